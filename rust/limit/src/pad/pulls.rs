//! How fast the load of a solved program changes as each vertex of its mesh moves.
//!
//! At an optimum that is the rate of the Lagrangian with the stresses and velocities held. Each cell's part of it
//! is linear in the cell's volume and in the normals of its faces. The rates only steer the mesh, and prove nothing.

use super::mesh::{Face, Mesh};
use super::simplex::{Simplex, centroid};
use crate::bernstein::{self, count_in};
use crate::cone::solid::stress;
use crate::cone::{Iterate, Jordan, dot};
use crate::domain::Boundary;
use crate::space::{Spatial, traction};

/// The power of the forces that one cell puts on the nodes.
pub struct CellPower<const V: usize> {
    /// For each unit of the outward normal of each face.
    pub by_normal: [Spatial; V],
    /// For each unit of volume.
    pub by_volume: f64,
}

impl<const V: usize> CellPower<V> {
    /// Its rate with each corner.
    fn rates(&self, shape: &Simplex<V>) -> [Spatial; V] {
        shape.gradients.map(|own| {
            let of_face = |(&other, by): (&Spatial, Spatial)| other * own.dot(by) - own * other.dot(by);
            let of_faces: Spatial = shape.gradients.iter().zip(self.by_normal).map(of_face).sum();
            (of_faces * (V - 1) as f64 + own * self.by_volume) * shape.volume
        })
    }
}

/// The rate of the load with each vertex, where the stresses have a `degree` and the footing turns with a `spin`.
pub fn pulls<const V: usize>(
    mesh: &Mesh<'_, V>,
    degree: usize,
    found: &Iterate<7, 12>,
    spin: Spatial,
    power: impl Fn(usize) -> CellPower<V>,
) -> Vec<Spatial> {
    let mut pulls = vec![Spatial::ZERO; mesh.vertices.len()];
    let mut pull = |cell: usize, shares: [f64; V], rate: Spatial| {
        for (vertex, share) in mesh.cells[cell].vertices.into_iter().zip(shares) {
            pulls[vertex] = pulls[vertex] + rate * share;
        }
    };
    let point = |cell: usize, powers| 1 + cell * count_in(V, degree) + bernstein::index::<V>(powers);
    // A point that moves down gains cohesion.
    for cell in 0..mesh.cells.len() {
        let gain = mesh.band(cell).cohesion_gradient * mesh.band(cell).phi.cos();
        for powers in bernstein::points(degree) {
            let shear = dot(Jordan::IDENTITY, found.plastic[point(cell, powers)].flow);
            pull(cell, bernstein::position(powers), Spatial::Z * (gain * shear));
        }
    }
    // A force that moves along the footing changes its lever arm.
    for face @ Face { cell, corner } in mesh.faces_on(&[Boundary::Base, Boundary::Wall]) {
        let share = mesh.normal(face) * (1.0 / count_in(V - 1, degree) as f64);
        for powers in bernstein::on_face(degree, corner) {
            let force = traction(stress(found.stress[point(cell, powers)]), share);
            pull(cell, bernstein::position(centroid(powers, Some(corner))), spin.cross(force));
        }
    }
    for (index, cell) in mesh.cells.iter().enumerate() {
        for (vertex, rate) in cell.vertices.into_iter().zip(power(index).rates(&cell.shape)) {
            pulls[vertex] = pulls[vertex] - rate;
        }
    }
    pulls
}
