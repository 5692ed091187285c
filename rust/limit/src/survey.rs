//! What a solution says about its own mesh: where to refine it, and whether it is too small.

use crate::assembly::{TRACE, in_triangles};
use crate::bernstein::{self, index, raised};
use crate::cone::{Jordan, Plastic, dot, plus};
use crate::domain::Boundary;
use crate::mesh::{Losses, Mesh};
use crate::seed::Seed;
use crate::space::Spatial;

/// The most of the plastic power that may be spent at the outer boundary of a plane mesh.
pub const OUTER_SHARE: f64 = 2e-3;

#[derive(Clone, Debug)]
pub struct Survey<L = Losses, S = Seed> {
    /// Those of each cell.
    pub losses: Vec<L>,
    /// That of the program, in the units of the losses.
    pub load: f64,
    /// Whether the outer boundary plays a part, so that the domain should grow.
    pub is_cramped: bool,
    pub seed: Option<S>,
    /// How fast the bound improves as each vertex moves. It is empty for a mesh whose vertices stay.
    pub pulls: Vec<Spatial>,
}

/// The points of the triangles that touch a boundary of these kinds. The load's point comes before them.
pub fn points_touching(mesh: &Mesh<'_>, degree: usize, kinds: &[Boundary]) -> Vec<usize> {
    let (on, count) = (mesh.vertices_on(kinds), bernstein::count(degree));
    let touching = (0..mesh.triangles.len())
        .filter(|&index| mesh.triangles[index].vertices.iter().any(|&vertex| on[vertex]));
    touching.flat_map(|triangle| (0..count).map(move |point| 1 + triangle * count + point)).collect()
}

/// The share of the plastic power that is spent at some points.
pub fn power_share<const M: usize>(all: &[Plastic<M>], points: &[usize]) -> f64
where
    [f64; M]: Jordan,
{
    points.iter().map(|&point| all[point].power()).sum::<f64>() / all.iter().map(Plastic::power).sum::<f64>()
}

/// The losses of each triangle, from all the points of a program whose load is about `scale`.
pub fn losses(mesh: &Mesh<'_>, degree: usize, all: &[Plastic<3>], scale: f64) -> Vec<Losses> {
    let triangles = in_triangles(mesh, degree, all).chunks(bernstein::count(degree));
    triangles.map(|points| [0, 1, 2].map(|side| loss(degree, side, points, scale))).collect()
}

/// The power lost between two neighbouring control points.
///
/// At each the stress does all the work on the strain rate that any admissible stress could. Between
/// them it does less, by z·s of one's flow and the other's slack, and that is what keeps a bound from
/// the true load.
pub fn shortfall<const M: usize>(a: Plastic<M>, b: Plastic<M>, scale: f64) -> f64
where
    [f64; M]: Jordan,
{
    if is_at_apex(a, scale) || is_at_apex(b, scale) {
        return 0.0;
    }
    dot(plus(a.flow, -1.0, b.flow), plus(b.slack, -1.0, a.slack)).max(0.0)
}

/// At the apex of a cone any flow is possible, so it tells nothing.
pub fn is_at_apex<const M: usize>(point: Plastic<M>, scale: f64) -> bool
where
    [f64; M]: Jordan,
{
    point.radius() < 1e3 * TRACE * scale
}

/// The loss along an edge of the footing, whose `points` belong to one control point after another.
pub fn contact_loss(degree: usize, points: &[Plastic<3>], scale: f64) -> f64 {
    points.iter().zip(&points[points.len() / (degree + 1)..]).map(|(&a, &b)| shortfall(a, b, scale)).sum()
}

/// The loss within a triangle in the direction of one side.
fn loss(degree: usize, side: usize, points: &[Plastic<3>], scale: f64) -> f64 {
    let between = |powers: [usize; 3]| {
        let [a, b] = [1, 2].map(|turn| points[index(raised(powers, (side + turn) % 3))]);
        shortfall(a, b, scale)
    };
    bernstein::points(degree - 1).map(between).sum()
}
