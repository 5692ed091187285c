//! What a pad's solution says about its own mesh.

use super::mesh::Mesh;
use super::refine::Losses;
use super::simplex::{edges, is_ring};
use crate::bernstein::{self, index, raised};
use crate::cone::{Iterate, Plastic, times};
use crate::pad::seed::{Seed, joined};
use crate::search::Request;
use crate::survey::{is_at_apex, power_share, shortfall};

/// The share of the bracket's gap that may be spent, as plastic power, at the outer boundary.
const OUTER_SHARE: f64 = 0.1;

pub type Survey = crate::survey::Survey<Losses, Seed>;

/// From a solution whose stresses in the cells are of a `degree`, the share of its cell that each of
/// those points stands for, and the points that stand at the outer boundary.
pub fn survey<const V: usize>(
    mesh: &Mesh<'_, V>,
    degree: usize,
    found: &Iterate<7, 12>,
    shares: &[f64],
    outer: &[usize],
    request: Request,
) -> Survey {
    let count = bernstein::count_in(V, degree);
    let cells = found.blended().plastic[1..].chunks(count).take(mesh.cells.len());
    Survey {
        losses: cells
            .map(|points| losses::<V>(degree, request.scale, |powers| Some(points[index(powers)])))
            .collect(),
        load: found.stress[0][0],
        pulls: Vec::new(),
        is_cramped: power_share(&found.plastic, outer) > OUTER_SHARE * request.open,
        seed: found.seed.as_ref().map(|all| {
            let values =
                all[1..].iter().zip(shares).map(|(&(unknowns, flow), &share)| joined(unknowns, flow, share));
            Seed { degree, stress: values.collect(), load: all[0].0[0] }
        }),
    }
}

/// The losses along each edge of a cell, between those of its control points that have a `state`.
pub fn losses<const V: usize>(
    degree: usize,
    scale: f64,
    state: impl Fn([usize; V]) -> Option<Plastic<12>>,
) -> Losses {
    let mut losses = [0.0; 6];
    for powers in bernstein::points(degree - 1) {
        for (loss, ends) in losses.iter_mut().zip(edges::<V>()) {
            let stressed = |corner| state(raised(powers, corner)).filter(|&point| !is_at_apex(point, scale));
            if let [Some(a), Some(b)] = ends.map(stressed) {
                let [a, b] = if is_ring::<V>() { [a, b] } else { of_one_size(a, b) };
                *loss += shortfall(a, b, scale);
            }
        }
    }
    losses
}

/// Two points with their stresses scaled to the same size, so that only the turn from one to the other is a loss.
///
/// Otherwise sand that heaves freely, beside sand that is loaded, would seem to lose more than all the rest.
fn of_one_size(a: Plastic<12>, b: Plastic<12>) -> [Plastic<12>; 2] {
    let mean = (a.radius() * b.radius()).sqrt();
    [a, b].map(|point| Plastic { slack: times(point.slack, mean / point.radius()), ..point })
}
