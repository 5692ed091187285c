//! The lower bound of a pad.
//!
//! In a ring the polynomial is r σ, since its divergence then balances the hoop stress with no 1/r.
//!
//! Beyond the mesh the ground is at rest, under the same pressure all round. Each face of the rim and the floor
//! adds a column of normal stress to it, which runs straight on; round a circle it fades as 1/r. The rim is
//! convex, so no two columns meet.

mod check;
mod program;

use program::Builder;

use super::mesh::Mesh;
use super::pulls::{CellPower, pulls};
use super::refine::Widen;
use super::simplex::is_ring;
use super::survey::{Survey, losses, survey};
use crate::bernstein;
use crate::cone::solid::{self, Node};
use crate::cone::{self, Halt, Iterate, Target, plus};
use crate::lower::check::TOLERANCE;
use crate::lower::{Columns, Lower};
use crate::pad::seed::Seed;
use crate::search::{Bound, Request};
use crate::space::{Spatial, Tensor, traction};
use crate::team::Worker;
use crate::upper::RIVALS;

/// That of the stress.
const fn degree<const V: usize>() -> usize {
    if is_ring::<V>() { 3 } else { 2 }
}

/// A stress field that claims to be admissible.
#[derive(Clone, Debug)]
pub struct StressField {
    /// The control values of one cell after another, weighted by the girth.
    pub stress: Vec<Tensor>,
    /// `None` where the mesh rests on the stratum.
    pub columns: Option<Columns>,
}

impl<'a, const V: usize> Bound<Mesh<'a, V>> for Lower
where
    Mesh<'a, V>: Widen,
{
    const EVENNESS: f64 = if is_ring::<V>() { 0.0 } else { 0.3 };

    fn improve(
        &mut self,
        mesh: &Mesh<'a, V>,
        seed: Option<&Seed>,
        request: Request,
        worker: &mut Worker<'_>,
    ) -> Result<Survey, Halt> {
        let (field, survey) = solve(mesh, seed, request, worker)?;
        worker.poll()?;
        if !request.is_trial {
            self.load = field.proven_pressure(mesh).map_or(self.load, |pressure| pressure.max(self.load));
        }
        Ok(survey)
    }
}

/// Finds the best stress field on a mesh.
pub fn solve<const V: usize>(
    mesh: &Mesh<'_, V>,
    seed: Option<&Seed>,
    request @ Request { scale, open, gap, is_trial }: Request,
    worker: &mut Worker<'_>,
) -> Result<(StressField, Survey), Halt> {
    let Builder { assembly, shares, columns, outer, contacts, unstressed, pushed, inner, .. } =
        Builder::build(mesh, seed, scale);
    let earlier_gap = if is_ring::<V>() { gap } else { RIVALS * open };
    let [imbalance, misfit] = if is_trial { [gap, 2.0 * gap] } else { [0.1 * TOLERANCE, 10.0 * gap] };
    let (motion, target) = (assembly.motion(), Target { gap, earlier_gap, imbalance, misfit });
    worker.poll()?;
    let found = cone::solve(assembly.program, seed.is_some(), target, worker)?;
    let (mut survey, blended) =
        (survey(mesh, degree::<V>(), &found, &shares, &outer, request), found.blended());
    if !is_ring::<V>() {
        let power = |cell| cell_power(mesh, cell, blended, &pushed, &inner[cell]);
        survey.pulls = pulls(mesh, degree::<V>(), blended, motion(blended).spin, power);
    }
    for (cell, points) in contacts {
        for kind in 0..2 {
            let state =
                |powers| Some(blended.plastic[points[bernstein::index::<V>(powers)].clone().nth(kind)?]);
            survey.losses[cell] = plus(survey.losses[cell], 1.0, losses(degree::<V>(), scale, state));
        }
    }
    let stress = |(&unknowns, unstressed)| if unstressed { [0.0; 6] } else { solid::stress(unknowns) };
    Ok((
        StressField { stress: found.stress[1..].iter().zip(unstressed).map(stress).collect(), columns },
        survey,
    ))
}

fn cell_power<const V: usize>(
    mesh: &Mesh<'_, V>,
    cell: usize,
    found: &Iterate<7, 12>,
    pushed: &[[Node; V]],
    inner: &[Node],
) -> CellPower<V> {
    let [count, on_face] = [V, V - 1].map(|corners| bernstein::count_in(corners, degree::<V>()));
    let by_normal = |corner: usize| {
        let term = |point: usize| {
            traction(solid::stress(found.stress[1 + point]), found.velocity(&pushed[point][corner]))
        };
        (cell * count..(cell + 1) * count).map(term).sum::<Spatial>() * (1.0 / on_face as f64)
    };
    let sinking = inner.iter().map(|node| found.velocity(node).z).sum::<f64>() / inner.len() as f64;
    CellPower { by_normal: std::array::from_fn(by_normal), by_volume: mesh.band(cell).body_force.z * sinking }
}
