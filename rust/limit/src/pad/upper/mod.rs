//! The upper bound of a pad.
//!
//! In a ring the radial velocity is r times a polynomial of one degree less. That polynomial is the hoop strain
//! rate, so every strain rate is a polynomial, and nothing crosses the axis.

mod check;
mod program;

use program::Builder;

use super::mesh::{Face, Mesh};
use super::pulls::{CellPower, pulls};
use super::refine::Widen;
use super::simplex::is_ring;
use super::site::Motion;
use super::survey::{Survey, survey};
use super::views::views;
use crate::bernstein::{self, Powers, count_in};
use crate::cone::solid::stress;
use crate::cone::{self, Halt, Iterate, Target, plus};
use crate::domain::Boundary;
use crate::pad::seed::Seed;
use crate::search::{Bound, Request};
use crate::space::{Spatial, Tensor, traction};
use crate::team::Worker;
use crate::upper::{RIVALS, Upper};

/// That of the velocity.
pub const fn degree<const V: usize>() -> usize {
    if is_ring::<V>() { 4 } else { 3 }
}

/// A velocity field that claims to be admissible.
#[derive(Clone, Debug)]
pub struct VelocityField {
    /// The control values of one cell after another.
    pub velocity: Vec<Spatial>,
    /// The same of the hoop strain rate, in rings.
    pub hoop: Vec<f64>,
    pub footing: Motion,
    /// The pressure under the footing, to within a factor of a few.
    pub pressure: f64,
}

impl VelocityField {
    pub fn at<const V: usize>(&self, cell: usize, powers: Powers<V>) -> Spatial {
        self.velocity[cell * count_in(V, degree::<V>()) + bernstein::index(powers)]
    }

    /// The velocity at a point of a cell, by its barycentric coordinates.
    pub fn velocity_at<const V: usize>(&self, cell: usize, shares: [f64; V]) -> Spatial {
        bernstein::points(degree::<V>())
            .map(|powers| self.at(cell, powers) * bernstein::value(powers, shares))
            .sum()
    }

    /// A control value of the strain rate. Extension is positive.
    pub fn strain<const V: usize>(&self, mesh: &Mesh<'_, V>, cell: usize, powers: Powers<V>) -> Tensor {
        let near = |corner| self.at(cell, bernstein::raised(powers, corner));
        let hoop = if is_ring::<V>() {
            self.hoop[cell * count_in(V, degree::<V>() - 1) + bernstein::index(powers)]
        } else {
            0.0
        };
        // The gradients add up to zero, so differences lose nothing to a rigid motion.
        let term = |corner: usize| (near(corner) - near(0)).dyad(mesh.cells[cell].shape.gradients[corner]);
        (1..V).fold([0.0, hoop, 0.0, 0.0, 0.0, 0.0], |sum, corner| {
            plus(sum, degree::<V>() as f64, term(corner))
        })
    }

    /// The rate of work of a load whose vertical part is 1.
    pub fn unit_power<const V: usize>(&self, mesh: &Mesh<'_, V>) -> f64 {
        let [direction, offset] = mesh.site.line();
        self.footing.at(offset).dot(direction)
    }
}

impl<'a, const V: usize> Bound<Mesh<'a, V>> for Upper
where
    Mesh<'a, V>: Widen,
{
    const EVENNESS: f64 = if is_ring::<V>() { 0.5 } else { 0.25 };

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
            self.consider(field.proof(mesh), || views(mesh, &field));
        }
        Ok(survey)
    }
}

/// Finds the best mechanism on a mesh.
pub fn solve<const V: usize>(
    mesh: &Mesh<'_, V>,
    seed: Option<&Seed>,
    request @ Request { scale, open, gap, is_trial }: Request,
    worker: &mut Worker<'_>,
) -> Result<(VelocityField, Survey), Halt> {
    let Builder { assembly, shares, nodes, hoops, .. } = Builder::build(mesh, seed, scale);
    let (motion, count) = (assembly.motion(), count_in(V, degree::<V>() - 1));
    let misfit = if is_trial { gap } else { 2e-5 };
    let target = Target { gap, earlier_gap: RIVALS * open, imbalance: 10.0 * gap, misfit };
    worker.poll()?;
    let found = cone::solve(assembly.program, seed.is_some(), target, worker)?;
    let mut far = vec![false; mesh.vertices.len()];
    for face in mesh.faces_on(&[Boundary::Side, Boundary::Floor]) {
        (1..V).for_each(|turn| far[mesh.cells[face.cell].vertices[(face.corner + turn) % V]] = true);
    }
    let touching =
        (0..mesh.cells.len()).filter(|&cell| mesh.cells[cell].vertices.iter().any(|&vertex| far[vertex]));
    let outer: Vec<usize> =
        touching.flat_map(|cell| (1..=count).map(move |point| cell * count + point)).collect();
    let field = |found: &Iterate<7, 12>| VelocityField {
        velocity: nodes.iter().map(|node| found.velocity(node)).collect(),
        hoop: hoops.iter().map(|node| found.velocity(node).x).collect(),
        footing: motion(found),
        pressure: found.stress[0][0] / mesh.site.area(),
    };
    let mut survey = survey(mesh, degree::<V>() - 1, &found, &shares, &outer, request);
    if !is_ring::<V>() {
        let (found, field) = (found.blended(), field(found.blended()));
        let rises = pulls(mesh, degree::<V>() - 1, found, field.footing.spin, |cell| {
            cell_power(mesh, cell, found, &field)
        });
        survey.pulls = rises.into_iter().map(|rise| -rise).collect();
    }
    Ok((field(&found), survey))
}

/// Each slip and each surcharge counts with the cell that lists its face, and goes as the area of that face.
fn cell_power<const V: usize>(
    mesh: &Mesh<'_, V>,
    cell: usize,
    found: &Iterate<7, 12>,
    field: &VelocityField,
) -> CellPower<V> {
    let (degree, count) = (degree::<V>(), count_in(V, degree::<V>() - 1));
    let by_normal = |corner: usize| {
        let term = |(powers, &unknowns)| {
            traction(stress(unknowns), field.at(cell, bernstein::raised(powers, corner)))
        };
        let within: Spatial =
            bernstein::points::<V>(degree - 1).zip(&found.stress[1 + cell * count..]).map(term).sum();
        let face = Face { cell, corner };
        let (normal, across) = (mesh.normal(face), mesh.cells[cell].across[corner]);
        let spent = if face.is_listed(across) { field.power_across(mesh, face, across)[0] } else { 0.0 };
        -(within * (degree as f64 / ((V - 1) * count) as f64) + normal * (spent / normal.dot(normal)))
    };
    let sinking = bernstein::points::<V>(degree).map(|powers| field.at(cell, powers).z).sum::<f64>();
    let by_volume = mesh.band(cell).body_force.z * sinking / count_in(V, degree) as f64;
    CellPower { by_normal: std::array::from_fn(by_normal), by_volume }
}
