//! Moving the vertices of a mesh the way that improves its bound.
//!
//! The mesh gives to the pulls on its vertices as an elastic body would. Each cell is as stiff as its loss is large,
//! and is strained in proportion to its own size each way, so that a thin one stays thin.

use super::freedom::Freedom;
use super::mesh::{Cell, Mesh};
use super::refine::Losses;
use crate::space::Spatial;

/// A cell's stiffness is this share of its own loss, and half as much again of the mean.
const STIFFNESS: f64 = 0.3;
/// How firmly a cell is held in its place, over how firmly it keeps its shape.
const ANCHORAGE: f64 = 0.03;
/// The most that a cell is strained. At 1 it could be flattened.
const MOST_STRAIN: f64 = 0.6;
/// The steps of the method of conjugate gradients.
const STEPS: usize = 30;

impl<const V: usize> Mesh<'_, V> {
    /// The same cells, with each vertex moved after its pull.
    pub fn shifted(&self, pulls: &[Spatial], losses: &[Losses]) -> Self {
        let mut shifts = Elastic::new(self, losses).response(pulls);
        self.limit(&mut shifts);
        let vertices = self.vertices.iter().zip(shifts).map(|(&vertex, shift)| vertex + shift).collect();
        let corners: Vec<_> = self.cells.iter().map(|cell| cell.vertices).collect();
        Self::connect(self.site.clone(), vertices, &corners)
    }

    /// Cuts back the shifts about each cell that they strain too much, by degrees so that its neighbours can follow.
    fn limit(&self, shifts: &mut [Spatial]) {
        for pass in 0..40 {
            let mut shares = vec![1.0_f64; shifts.len()];
            for cell in &self.cells {
                let over = strain(cell, shifts) / MOST_STRAIN;
                if over > 1.0 {
                    let share = if pass < 20 { (0.95 / over).max(0.7) } else { 0.0 };
                    cell.vertices.iter().for_each(|&vertex| shares[vertex] = shares[vertex].min(share));
                }
            }
            if shares.iter().all(|&share| share == 1.0) {
                return;
            }
            shifts.iter_mut().zip(shares).for_each(|(shift, share)| *shift = *shift * share);
        }
    }
}

/// How far each corner moves from the cell's own centre.
fn distortion<const V: usize>(cell: &Cell<V>, shifts: &[Spatial]) -> [Spatial; V] {
    let own = cell.vertices.map(|vertex| shifts[vertex]);
    let mean = own.into_iter().sum::<Spatial>() * (1.0 / V as f64);
    own.map(|shift| shift - mean)
}

/// The size of a distortion, in the cell's barycentric coordinates.
fn strain<const V: usize>(cell: &Cell<V>, shifts: &[Spatial]) -> f64 {
    let squares = |shift| cell.shape.gradients.map(|gradient| gradient.dot(shift).powi(2));
    distortion(cell, shifts).into_iter().flat_map(squares).sum::<f64>().sqrt()
}

struct Elastic<'a, const V: usize> {
    cells: &'a [Cell<V>],
    freedoms: Vec<Freedom>,
    /// The force for a unit of distortion along x, y and z: of each cell, and of all those round each vertex.
    of_cells: Vec<[Spatial; 3]>,
    of_vertices: Vec<[Spatial; 3]>,
}

impl<'a, const V: usize> Elastic<'a, V> {
    fn new(mesh: &'a Mesh<'_, V>, losses: &[Losses]) -> Self {
        let mean = losses.iter().flatten().sum::<f64>() / losses.len() as f64;
        let (mut of_cells, mut of_vertices) = (Vec::new(), vec![[Spatial::ZERO; 3]; mesh.vertices.len()]);
        for (cell, losses) in mesh.cells.iter().zip(losses) {
            let stiffness = STIFFNESS * (losses.iter().sum::<f64>() + 0.5 * mean);
            let force =
                |axis| cell.shape.gradients.iter().map(|&own| own * (stiffness * own.dot(axis))).sum();
            let forces = [Spatial::X, Spatial::Y, Spatial::Z].map(force);
            for vertex in cell.vertices {
                of_vertices[vertex] = [0, 1, 2].map(|axis| of_vertices[vertex][axis] + forces[axis]);
            }
            of_cells.push(forces);
        }
        let freedoms = mesh.vertices.iter().map(|&vertex| Freedom::at(&mesh.site, vertex)).collect();
        Self { cells: &mesh.cells, freedoms, of_cells, of_vertices }
    }

    fn free(&self, vectors: impl IntoIterator<Item = Spatial>) -> Vec<Spatial> {
        self.freedoms.iter().zip(vectors).map(|(freedom, vector)| freedom.part_of(vector)).collect()
    }

    /// The forces that hold the vertices at some shifts.
    fn forces(&self, shifts: &[Spatial]) -> Vec<Spatial> {
        let mut forces = vec![Spatial::ZERO; shifts.len()];
        for (cell, &[x, y, z]) in self.cells.iter().zip(&self.of_cells) {
            for (vertex, distortion) in cell.vertices.into_iter().zip(distortion(cell, shifts)) {
                let by = distortion + shifts[vertex] * ANCHORAGE;
                forces[vertex] = forces[vertex] + x * by.x + y * by.y + z * by.z;
            }
        }
        self.free(forces)
    }

    /// The shifts that some forces would cause if each vertex moved alone.
    fn alone(&self, forces: &[Spatial]) -> Vec<Spatial> {
        let shift = |(force, &[x, y, z]): (&Spatial, &[Spatial; 3])| {
            (y.cross(z) * force.x + z.cross(x) * force.y + x.cross(y) * force.z) * (1.0 / x.dot(y.cross(z)))
        };
        self.free(forces.iter().zip(&self.of_vertices).map(shift))
    }

    fn response(&self, pulls: &[Spatial]) -> Vec<Spatial> {
        let work = |a: &[Spatial], b: &[Spatial]| a.iter().zip(b).map(|(a, &b)| a.dot(b)).sum::<f64>();
        let plus = |a: &[Spatial], factor: f64, b: &[Spatial]| -> Vec<Spatial> {
            a.iter().zip(b).map(|(&a, &b)| a + b * factor).collect()
        };
        let (mut shifts, mut left) = (vec![Spatial::ZERO; pulls.len()], self.free(pulls.iter().copied()));
        let mut direction = self.alone(&left);
        let mut size = work(&left, &direction);
        for _ in 0..STEPS {
            let forces = self.forces(&direction);
            let length = size / work(&direction, &forces);
            if !length.is_finite() {
                break;
            }
            (shifts, left) = (plus(&shifts, length, &direction), plus(&left, -length, &forces));
            let alone = self.alone(&left);
            let next = work(&left, &alone);
            (direction, size) = (plus(&alone, next / size, &direction), next);
        }
        shifts
    }
}
