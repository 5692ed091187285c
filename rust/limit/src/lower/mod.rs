//! The lower bound: a stress field in equilibrium and nowhere past yield.
//!
//! The stress is a polynomial in each triangle, and may jump between triangles (Makrodimopoulos and
//! Martin 2006, here to a higher degree). Each coefficient of its divergence balances the body force, and
//! the tractions match at each control point of each edge.

pub mod check;
mod extension;
mod program;
#[cfg(test)]
mod tests;

pub use extension::{Columns, Range, lateral_range};
use program::Builder;

use crate::Problem;
use crate::assembly::in_triangles;
use crate::cone::{self, Halt, Target, Triple};
use crate::mesh::{Fans, Mesh};
use crate::search::{Bound, Request};
use crate::seed::Seed;
use crate::survey::{OUTER_SHARE, Survey, contact_loss, losses, power_share};
use crate::team::Worker;

/// That of the stress.
const DEGREE: usize = 3;

/// A stress field that claims to be admissible.
#[derive(Clone, Debug)]
pub struct StressField {
    /// The control values of one triangle after another.
    pub stress: Vec<Triple>,
    /// `None` where the mesh rests on a rigid floor.
    pub columns: Option<Columns>,
}

/// The greatest load that has been proved safe.
#[derive(Debug, Default)]
pub struct Lower {
    pub load: f64,
    /// The depth of a rigid floor that its field rests on, if that is no stratum.
    pub propped_at: Option<f64>,
}

impl Lower {
    pub fn first_mesh(problem: &Problem) -> Option<Mesh<'_>> {
        Mesh::new(problem, Fans { rays: 12, first_ring: 0.15, ratio: 2.6, reach: 8.0 })
            .map(|mesh| mesh.graded().fanned())
    }
}

impl Bound<Mesh<'_>> for Lower {
    /// Long thin triangles suit a stress field, which varies little along the rays.
    const EVENNESS: f64 = 0.0;

    fn improve(
        &mut self,
        mesh: &Mesh<'_>,
        seed: Option<&Seed>,
        request: Request,
        worker: &mut Worker<'_>,
    ) -> Result<Survey, Halt> {
        let (field, survey) = solve(mesh, seed, request, worker)?;
        let propped = field.columns.is_none() && !mesh.domain.ends_at_stratum();
        // A rigid floor that the ground does not have may bear on the result only if no flow nears it.
        let counts = |&load: &f64| load > self.load && !(propped && survey.is_cramped);
        if let Some(load) = field.proven_load(mesh).filter(counts) {
            *self = Self { load, propped_at: propped.then_some(mesh.domain.floor) };
        }
        Ok(survey)
    }
}

/// Finds the best stress field on a mesh.
fn solve(
    mesh: &Mesh<'_>,
    seed: Option<&Seed>,
    Request { scale, gap, .. }: Request,
    worker: &mut Worker<'_>,
) -> Result<(StressField, Survey), Halt> {
    let Builder { assembly, columns, outer, contacts, .. } = Builder::build(mesh, seed, scale);
    let target = Target { gap, earlier_gap: gap, imbalance: 0.1 * check::TOLERANCE, misfit: 10.0 * gap };
    let found = cone::solve(assembly.program, seed.is_some(), target, worker)?;
    let mut losses = losses(mesh, DEGREE, &found.plastic, scale);
    for (side, points) in contacts {
        losses[side.triangle][side.side] += contact_loss(DEGREE, &found.plastic[points], scale);
    }
    let survey = Survey {
        losses,
        seed: found.seed.as_ref().map(|stress| Seed::of_plane(mesh, DEGREE, stress)),
        load: found.stress[0][0],
        pulls: Vec::new(),
        is_cramped: power_share(&found.plastic, &outer) > OUTER_SHARE,
    };
    Ok((StressField { stress: in_triangles(mesh, DEGREE, &found.stress).to_vec(), columns }, survey))
}
