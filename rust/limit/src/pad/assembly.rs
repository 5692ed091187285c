//! What the programs of a pad's two bounds have in common: the soil's points and the footing.

use super::simplex::girth;
use super::site::{Motion, Site};
use crate::Band;
use crate::assembly::{BOUNDARY_SHARE, TRACE};
use crate::cone::solid::{Node, Solid, Unknowns, pair, stress};
use crate::cone::{Iterate, Program, plus, times};
use crate::domain::Boundary;
use crate::space::{Spatial, traction};

/// A program that holds a rigid footing, free to slide, turn and lift. Its first point is the load.
pub struct Assembly<'a, const V: usize> {
    pub program: Program<Solid>,
    site: &'a Site<'a>,
    /// A guess at the pressure.
    pub scale: f64,
    /// The balance of the footing in each motion that it can make, as a force along z.
    motions: Vec<(Node, Motion)>,
}

/// A share of the base or of a wall.
pub struct Contact<'a> {
    pub boundary: Boundary,
    /// The soil's node.
    pub node: &'a Node,
    /// Out of the soil, and as long as this share is large.
    pub normal: Spatial,
    /// Where its force acts.
    pub centre: Spatial,
    /// What its stresses are weighted by.
    pub weight: f64,
    /// The stress in the soil there, if a seed has one.
    pub seed: Option<Unknowns>,
}

impl<'a, const V: usize> Assembly<'a, V> {
    /// The solver starts from `load`, which is the force on the meshed part of the base.
    pub fn new(site: &'a Site<'a>, scale: f64, load: Option<f64>) -> Self {
        let mut program = Program::<Solid>::default();
        let motions =
            site.symmetry.motions().into_iter().map(|motion| (program.node(&[Spatial::Z]), motion)).collect();
        let mut new = Self { program, site, scale, motions };
        // With sin φ = 1/2 no principal stress is under half the centre of its circle. So a load of twice σzz
        // is at least x₀, and becomes x₀ when that is greatest.
        let ([direction, offset], load) = (site.line(), load.unwrap_or(scale * site.area()));
        let vertical = Spatial::Z.dyad(Spatial::Z);
        // It starts with the flow that it will end with. Without that the first steps would hardly move.
        let point = Solid::new(0.5, 0.0, load, load)
            .starting_near(load, times(vertical, -0.499 * load), 1.0)
            .flowing(pair(times(vertical, 2.0), [0.0; 6]));
        new.program.element([
            point.acting(&new.footing(offset), |along| times(vertical, 2.0 * along.dot(direction)))
        ]);
        new.program.load(&new.footing(Spatial::ZERO), Spatial::Z * site.sliver_force());
        new
    }

    /// A point of the footing.
    pub fn footing(&self, at: Spatial) -> Node {
        self.motions.iter().map(|(node, motion)| node.along(|_| motion.at(at))).sum()
    }

    /// How the footing moves in a solution.
    pub fn motion(&self) -> impl Fn(&Iterate<7, 12>) -> Motion + use<V> {
        let motions = self.motions.clone();
        move |found| {
            let sum = |part: fn(&Motion) -> Spatial| {
                motions.iter().map(|(node, unit)| part(unit) * found.velocity(node).z).sum()
            };
            Motion { velocity: sum(|unit| unit.velocity), spin: sum(|unit| unit.spin) }
        }
    }

    /// The mean stress to start from: that of the ground's weight, and of the load spreading out.
    fn start(&self, at: Spatial) -> f64 {
        let outside = self.site.walls.iter().map(|wall| wall.beyond(at)).fold(0.0, f64::max);
        let (weight, spread) =
            (self.site.overburden(at.z), 0.2 * self.scale / (1.0 + 2.0 * outside.hypot(at.z)).powi(2));
        // Beside the footing, soil that is barely confined can take little of it.
        let problem = self.site.problem();
        let most = 30.0 * (weight + problem.bands[problem.band_at(at.z)].cohesion_at(at.z));
        weight + if outside > 0.0 && most > 0.0 { spread.min(most) } else { spread }
    }

    /// A stress in the soil, which is weighted by `weight`, as its `cohesion` is already.
    pub fn soil(&self, band: &Band, at: Spatial, cohesion: f64, weight: f64) -> Solid {
        let ((sin, cos), scale) = (band.phi.sin_cos(), self.scale * weight);
        Solid::new(sin, (cohesion * cos).max(TRACE * scale), self.start(at) * weight, scale)
    }

    /// The points of a contact. The first is a soil with the friction of the base and no cohesion, which takes
    /// no tension. A second, if the base has adhesion, adds only shear.
    pub fn contact(&self, contact: &Contact<'_>) -> Vec<Solid> {
        let (adhesion, friction) = self.site.domain.contact_strength(contact.boundary);
        let (adhesion, scale, normal) =
            (adhesion * contact.weight, self.scale * contact.weight, contact.normal.unit());
        let footing = self.footing(contact.centre);
        let between = |point: Solid, part: &dyn Fn(Spatial) -> Spatial| {
            point
                .pushing(&contact.node.along(part), -contact.normal)
                .pushing(&footing.along(part), contact.normal)
        };
        let (mut pressure, mut grip) = (self.start(contact.centre) * contact.weight, Spatial::ZERO);
        if let Some(force) = contact.seed.map(|seed| traction(stress(seed), normal)) {
            pressure = force.dot(normal).max(1e-3 * pressure);
            let shear = force.across(normal);
            grip = shear
                * (1.0
                    / (adhesion + pressure * friction)
                        .max(shear.length() / BOUNDARY_SHARE)
                        .max(f64::MIN_POSITIVE));
        }
        let sheared = |strength: f64| times(grip.dyad(normal), 2.0 * strength);
        let pressed = if friction > 0.0 {
            // The circle that touches the envelope at this pressure has its centre further along by `beyond`.
            let beyond = pressure * friction * friction;
            let along = if grip == Spatial::ZERO { grip } else { grip.unit() };
            let off_centre = plus(
                sheared(pressure * friction),
                beyond,
                plus(along.dyad(along), -1.0, normal.dyad(normal)),
            );
            let point = Solid::new(friction.atan().sin(), TRACE * scale, pressure, scale);
            between(point.starting_near(pressure + beyond, off_centre, 0.999), &|direction| direction)
        } else {
            between(Solid::new(0.5, TRACE * scale, pressure, scale), &|direction| {
                normal * direction.dot(normal)
            })
        };
        let stuck = || {
            between(Solid::shear(adhesion).starting_near(0.0, sheared(adhesion), 1.0), &|direction| {
                direction.across(normal)
            })
        };
        std::iter::once(pressed).chain((adhesion > 0.0).then(stuck)).collect()
    }

    /// Puts the surcharge on a node for a share of the surface, whose centroid is `at`.
    pub fn surcharge(&mut self, node: &Node, normal: Spatial, at: Spatial) {
        self.program.load(node, -normal * (self.site.problem().surcharge.z * girth::<V>(at)));
    }
}
