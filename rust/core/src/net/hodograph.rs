//! The kinematic approach: the cells of a strip's net as rigid blocks that slide on one another.
//!
//! The velocity jumps at the dilation angle ψ to each side of a cell, which fixes every block's
//! velocity from the footing's. A side of length L with a jump v dissipates
//! (τ cos ψ − σn sin ψ) v L (Veiskarami et al. 2015). The soil is the kernel's weightless one, so the
//! work against gravity and the surcharge is part of that sum.
//!
//! With ψ = φ the normal stress drops out. The load then owes nothing to the net's stresses, and it
//! is an upper bound wherever no jump runs against its shear stress.

use super::mesh::Mesh;
use super::node::Point;
use super::soil::Coulomb;
use crate::plane::Pair;

/// Work at unit velocity of the footing, as pressures on its base.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balance {
    pub pressure: f64,
    /// The part from jumps that run against their shear stress, as a positive number.
    pub negative: f64,
}

/// One side of a block.
struct Side {
    /// The unit vector of the jump from the neighbour's velocity to the block's.
    jump: Pair,
    /// The dissipation for a unit jump.
    resistance: f64,
}

struct Blocks<'a> {
    soil: &'a Coulomb<1>,
    sin: f64,
    cos: f64,
}

impl Blocks<'_> {
    /// A side along which the block slides from `from` toward `to`. `hand` is 1 where the block lies
    /// to the side that x is of z, and −1 on the other.
    fn side(&self, from: &Point, to: &Point, hand: f64) -> Side {
        let chord = Pair::new(to.x - from.x, to.z - from.z);
        let (length, friction) = (chord.x.hypot(chord.z), &self.soil.friction);
        let normal = |point: &Point| point.mean_stress - point.radius() * friction.sin.0[0];
        let normal_stress = 0.5 * (normal(from) + normal(to));
        let cohesion = self.soil.cohesion.value(0.5 * (from.z + to.z));
        let shear = cohesion + normal_stress * friction.tan.0[0];
        Side {
            jump: chord.turned(self.cos, hand * self.sin) * length.recip(),
            resistance: (shear * self.cos - normal_stress * self.sin) * length,
        }
    }
}

/// Lays the hodograph over a net, for a dilation angle in radians.
pub fn balance(mesh: &Mesh, soil: &Coulomb<1>, dilation: f64) -> Balance {
    let blocks = Blocks { soil, sin: dilation.sin(), cos: dilation.cos() };
    let offset = mesh.lines.len() as isize;
    // The velocity beyond the α line in hand, by β line: at first, the soil at rest.
    let mut beyond = vec![Pair::default(); mesh.lines.len() + mesh.topology.last_beta + 1];
    let mut total = Balance::default();
    for pair in mesh.lines.windows(2).rev() {
        let (inner, outer) = (&pair[0], &pair[1]);
        let mut behind = Pair::new(0.0, 1.0);
        // A line that starts on the stratum has one more block, which slides along the stratum.
        let lowest = outer.first_beta + isize::from(outer.first_beta <= inner.first_beta);
        for beta in (lowest..=outer.last_beta()).rev() {
            let (Some(corner), Some(ahead), Some(above)) = (
                outer.at(beta),
                outer.at(beta - 1).or(inner.at(beta - 1)),
                inner.at(beta).or(inner.at(beta - 1)),
            ) else {
                continue;
            };
            let on_smooth_base = !mesh.topology.rough && beta > inner.last_beta();
            let first = blocks.side(corner, ahead, 1.0);
            let second = if on_smooth_base {
                Side { jump: Pair::new(1.0, 0.0), resistance: 0.0 }
            } else {
                blocks.side(corner, above, -1.0)
            };
            let velocity = &mut beyond[(beta + offset) as usize];
            let gap = behind - *velocity;
            let jumps =
                [second.jump, first.jump].map(|other| gap.cross(other) / first.jump.cross(second.jump));
            for (side, jump) in [&first, &second].into_iter().zip(jumps) {
                total.pressure += side.resistance * jump;
                total.negative += side.resistance * (-jump).max(0.0);
            }
            *velocity = *velocity + first.jump * jumps[0];
            behind = *velocity;
        }
    }
    total
}
