//! The upper bound: a velocity field that obeys the flow rule.
//!
//! The velocity is a polynomial in each triangle and continuous within each soil (Makrodimopoulos
//! and Martin 2007, here to a higher degree). It may slip along the footing, along a rigid stratum and
//! between soils. The program is written for stresses of one degree less, in equilibrium in the weak
//! sense, and the velocities are its multipliers.

pub mod check;
mod mechanism;
mod program;
#[cfg(test)]
mod tests;

pub use check::{Proof, Strength};
pub use mechanism::Mechanism;
use program::Builder;

use crate::assembly::Assembly;
use crate::cone::{self, Halt, Node, Target};
use crate::domain::Boundary;
use crate::mesh::{Fans, Mesh};
use crate::search::{Bound, Request};
use crate::seed::Seed;
use crate::survey::{OUTER_SHARE, Survey, losses, points_touching, power_share};
use crate::team::Worker;
use crate::{Problem, Vector};

/// That of the velocity.
const DEGREE: usize = 4;
/// The mesh is refined for every mechanism within this share of the bracket's gap of the best. A
/// coarse mesh makes a mechanism look strong, so the best alone could hide a better one for good.
pub const RIVALS: f64 = 0.5;

/// A velocity field that claims to be admissible.
#[derive(Clone, Debug)]
pub struct VelocityField {
    /// The control values of one triangle after another.
    pub velocity: Vec<Vector>,
    /// The velocity of the centre of the base, and the rate at which the footing turns toward +x.
    pub footing: Vector,
    pub turn: f64,
    /// The pressure under the footing, to within a factor of a few.
    pub pressure: f64,
}

/// The least load that has been proved to fail.
#[derive(Debug, Default)]
pub struct Upper {
    pub load: Option<f64>,
    pub mechanism: Mechanism,
    pub plan: Option<Mechanism>,
    /// Whether the ground has been proved to fail by itself.
    pub collapses: bool,
}

impl Upper {
    /// Keeps what a field proves, if that is the best so far. `views` gives its section and any plan.
    pub fn consider(&mut self, proof: Option<Proof>, views: impl FnOnce() -> (Mechanism, Option<Mechanism>)) {
        match proof {
            Some(Proof::Collapse) => self.collapses = true,
            Some(Proof::Load(load)) if self.load.is_none_or(|best| load < best) => {
                (self.load, (self.mechanism, self.plan)) = (Some(load), views());
            }
            _ => {}
        }
    }

    pub fn first_mesh(problem: &Problem) -> Option<Mesh<'_>> {
        Mesh::new(problem, Fans { rays: 8, first_ring: 0.02, ratio: 2.5, reach: 4.0 })
    }
}

impl Bound<Mesh<'_>> for Upper {
    /// Slip bands cross the rays, and stout triangles follow them best.
    const EVENNESS: f64 = 0.5;

    fn improve(
        &mut self,
        mesh: &Mesh<'_>,
        seed: Option<&Seed>,
        request: Request,
        worker: &mut Worker<'_>,
    ) -> Result<Survey, Halt> {
        let (field, survey) = solve(mesh, seed, request, worker)?;
        self.consider(field.proof(mesh), || (Mechanism::new(mesh, &field), None));
        Ok(survey)
    }
}

/// Finds the best mechanism on a mesh.
fn solve(
    mesh: &Mesh<'_>,
    seed: Option<&Seed>,
    Request { scale, open, gap, .. }: Request,
    worker: &mut Worker<'_>,
) -> Result<(VelocityField, Survey), Halt> {
    let Builder { assembly: Assembly { program, force, moment, .. }, nodes, .. } =
        Builder::build(mesh, seed, scale);
    let target = Target { gap, earlier_gap: RIVALS * open, imbalance: 10.0 * gap, misfit: 2e-5 };
    let found = cone::solve(program, seed.is_some(), target, worker)?;
    let survey = Survey {
        losses: losses(mesh, DEGREE - 1, &found.blended().plastic, scale),
        seed: found.seed.as_ref().map(|stress| Seed::of_plane(mesh, DEGREE - 1, stress)),
        load: found.stress[0][0],
        pulls: Vec::new(),
        is_cramped: power_share(
            &found.plastic,
            &points_touching(mesh, DEGREE - 1, &[Boundary::Side, Boundary::Floor]),
        ) > OUTER_SHARE,
    };
    let vector = |node: Node| Vector::new(found.velocity(node)[0], found.velocity(node)[1]);
    let (velocity, footing, turn) =
        (nodes.into_iter().map(vector).collect(), vector(force), vector(moment).x);
    Ok((VelocityField { velocity, footing, turn, pressure: found.stress[0][0] }, survey))
}
