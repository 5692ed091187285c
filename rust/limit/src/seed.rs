//! Stresses from one mesh for the solver to start from on the next.

use crate::assembly::in_triangles;
use crate::bernstein::{self, Powers};
use crate::cone::{Triple, plus};
use crate::mesh::Mesh;

/// N values at each point of an early iterate, which are well inside their cones.
#[derive(Clone, Debug)]
pub struct Seed<const N: usize = 3> {
    pub degree: usize,
    /// The control values of one cell after another.
    pub stress: Vec<[f64; N]>,
    pub load: f64,
}

impl Seed {
    /// From the stresses and flows at all the points of a program in the plane. It keeps the stresses.
    pub fn of_plane(mesh: &Mesh<'_>, degree: usize, all: &[(Triple, Triple)]) -> Self {
        Self {
            degree,
            stress: in_triangles(mesh, degree, all).iter().map(|point| point.0).collect(),
            load: all[0].0[0],
        }
    }
}

impl<const N: usize> Seed<N> {
    pub fn at<const V: usize>(&self, cell: usize, powers: Powers<V>) -> [f64; N] {
        self.stress[cell * bernstein::count_in(V, self.degree) + bernstein::index(powers)]
    }

    /// At the control point of a higher degree, or near it.
    pub fn near<const V: usize>(&self, cell: usize, mut powers: Powers<V>) -> [f64; N] {
        for _ in self.degree..powers.iter().sum() {
            powers[(0..V).max_by_key(|&corner| powers[corner]).unwrap_or(0)] -= 1;
        }
        self.at(cell, powers)
    }

    /// The control values of some of the cells.
    pub fn of_cells<const V: usize>(&self, cells: impl Iterator<Item = usize>) -> Self {
        let count = bernstein::count_in(V, self.degree);
        Self {
            stress: cells.flat_map(|cell| &self.stress[cell * count..][..count]).copied().collect(),
            ..*self
        }
    }

    /// The same polynomials on a finer mesh. Each of its cells comes as its parent, and its corners in that.
    pub fn refined<const V: usize>(&self, cells: impl Iterator<Item = (usize, [[f64; V]; V])>) -> Self {
        let (count, mut stress) = (bernstein::count_in(V, self.degree), Vec::new());
        for (parent, corners) in cells {
            let values = &self.stress[parent * count..][..count];
            stress.extend(bernstein::points(self.degree).map(|powers| blossom(values, powers, corners)));
        }
        Self { stress, ..*self }
    }
}

/// A control value on the cell with these corners, by de Casteljau's rule: one round of
/// interpolation at a corner for each of its powers.
fn blossom<const N: usize, const V: usize>(
    values: &[[f64; N]],
    powers: Powers<V>,
    corners: [[f64; V]; V],
) -> [f64; N] {
    let (mut values, mut degree) = (values.to_vec(), powers.iter().sum::<usize>());
    for shares in (0..V).flat_map(|corner| std::iter::repeat_n(corners[corner], powers[corner])) {
        degree -= 1;
        for lower in bernstein::points::<V>(degree) {
            let near = |corner| values[bernstein::index(bernstein::raised(lower, corner))];
            values[bernstein::index(lower)] =
                (0..V).fold([0.0; N], |sum, corner| plus(sum, shares[corner], near(corner)));
        }
    }
    values[0]
}
