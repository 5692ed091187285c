//! The points of a solid: six stresses within a Mohr-Coulomb cone, which act in any equations.

pub use super::semidefinite::{Pair, Unknowns, pair};
use super::semidefinite::{Scaling, halves, off_centre, unknowns};
use super::supernodal::Supernodal;
use super::{Cone, Iterate, Program, dot, plus, times};
use crate::space::{Spatial, Tensor, UNIT, principal};

/// A place where forces balance. Its velocity is the sum of each equation's multiplier times a direction.
///
/// A node with no equations takes any force, and never moves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node(Vec<(u32, Spatial)>);

impl Node {
    /// The same equations, each in the direction that a function of its own gives.
    pub fn along(&self, direction: impl Fn(Spatial) -> Spatial) -> Self {
        Self(self.0.iter().map(|&(equation, own)| (equation, direction(own))).collect())
    }
}

/// The node whose velocity is the sum of theirs.
impl std::iter::Sum for Node {
    fn sum<I: Iterator<Item = Self>>(nodes: I) -> Self {
        Self(nodes.flat_map(|node| node.0).collect())
    }
}

/// The force in one equation for each unit of a point's stress.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub equation: u32,
    /// The equation's place in the front that the point is added to.
    pub place: u32,
    pub force: Tensor,
}

#[derive(Clone, Debug)]
pub struct Solid {
    /// sin φ.
    friction: f64,
    /// c cos φ.
    cohesion: f64,
    damping: f64,
    start: Unknowns,
    first_flow: Pair,
    pub(super) rows: Vec<Row>,
}

impl Solid {
    /// A point that starts from a pressure all round. `scale` is about the most that it will carry.
    pub fn new(friction: f64, cohesion: f64, pressure: f64, scale: f64) -> Self {
        let (damping, start) = (super::damping(friction, cohesion / scale), unknowns(pressure, [0.0; 6]));
        Self { friction, cohesion, damping, start, first_flow: [0.0; 12], rows: Vec::new() }
    }

    /// A point with no friction, of which only a shear stress is to act.
    pub fn shear(strength: f64) -> Self {
        Self { damping: 1.0, ..Self::new(0.0, strength, 0.0, 1.0) }
    }

    /// Starts from the stress m I + D instead, with D cut back to a share of the strength if need be.
    pub fn starting_near(self, centre: f64, off_centre: Tensor, share: f64) -> Self {
        let ([least, _, greatest], most) =
            (principal(off_centre), share * (self.friction * centre + self.cohesion));
        let cut = (most / greatest.abs().max(least.abs())).min(1.0);
        if most > 0.0 { Self { start: unknowns(centre, times(off_centre, cut)), ..self } } else { self }
    }

    pub fn seeded(self, seed: Option<Unknowns>, share: f64) -> Self {
        seed.into_iter().fold(self, |point, seed| point.starting_near(seed[0], off_centre(seed), share))
    }

    pub fn flowing(self, first_flow: Pair) -> Self {
        Self { first_flow, ..self }
    }

    /// Puts the force σ·n on a node, where the normal's length is the area that it acts on.
    pub fn pushing(self, node: &Node, normal: Spatial) -> Self {
        self.acting(node, |direction| direction.dyad(normal))
    }

    /// Puts a force on a node, whose part in each direction is σ contracted with a tensor.
    pub fn acting(mut self, node: &Node, tensor: impl Fn(Spatial) -> Tensor) -> Self {
        self.rows.reserve_exact(node.0.len());
        for &(equation, direction) in &node.0 {
            let force = tensor(direction);
            match self.rows.iter_mut().find(|row| row.equation == equation) {
                Some(row) => row.force = plus(row.force, 1.0, force),
                None => self.rows.extend((force != [0.0; 6]).then_some(Row { equation, place: 0, force })),
            }
        }
        self
    }
}

/// σ.
#[inline(always)]
pub fn stress(x: Unknowns) -> Tensor {
    plus(off_centre(x), x[0], UNIT)
}

impl Default for Program<Solid> {
    fn default() -> Self {
        Self { points: Vec::new(), loads: Vec::new(), elements: Vec::new() }
    }
}

impl Program<Solid> {
    /// A node at which the forces balance in these directions.
    pub fn node(&mut self, directions: &[Spatial]) -> Node {
        let first = self.loads.len();
        self.loads.resize(first + directions.len(), 0.0);
        Node((first as u32..).zip(directions.iter().copied()).collect())
    }

    pub fn load(&mut self, node: &Node, force: Spatial) {
        node.0
            .iter()
            .for_each(|&(equation, direction)| self.loads[equation as usize] += direction.dot(force));
    }
}

impl Iterate<7, 12> {
    pub fn velocity(&self, node: &Node) -> Spatial {
        node.0.iter().map(|&(equation, direction)| direction * self.multipliers[equation as usize]).sum()
    }
}

impl Cone<7, 12> for Solid {
    type Scaling = Scaling;
    type Factor = Supernodal;

    const SEED_GAP: f64 = 1.0;
    const HELD: f64 = 0.003;
    const CORRECTORS: usize = 2;

    fn start(&self) -> Unknowns {
        self.start
    }

    fn first_flow(&self) -> Pair {
        self.first_flow
    }

    #[inline(always)]
    fn cohesion(&self) -> f64 {
        self.cohesion
    }

    #[inline(always)]
    fn scale(&self, x: Unknowns) -> Pair {
        let radius = times(UNIT, self.friction * x[0]);
        pair(plus(radius, 1.0, off_centre(x)), plus(radius, -1.0, off_centre(x)))
    }

    #[inline(always)]
    fn scale_back(&self, z: Pair) -> Unknowns {
        let [a, b] = halves(z);
        unknowns(self.friction * (a[0] + a[1] + a[2] + b[0] + b[1] + b[2]), plus(a, -1.0, b))
    }

    #[inline(always)]
    fn push(&self, x: Unknowns, forces: &mut [f64]) {
        let stress = stress(x);
        for row in &self.rows {
            forces[row.equation as usize] += dot(row.force, stress);
        }
    }

    #[inline(always)]
    fn strain(&self, velocity: &[f64]) -> Unknowns {
        let mut strain = [0.0; 6];
        for row in &self.rows {
            strain = plus(strain, velocity[row.equation as usize], row.force);
        }
        unknowns(strain[0] + strain[1] + strain[2], strain)
    }

    #[inline(always)]
    fn scaling(&self, s: Pair, z: Pair, _: f64) -> Scaling {
        Scaling::new(s, z, self.friction, self.damping)
    }
}
