//! The check of a pad's velocity field, and its balance of power, from its polynomials alone.
//!
//! As in the plane, any strain that the flow rule forbids is charged for, and the charge is added to the bound.

use super::{VelocityField, degree};
use crate::bernstein::{self, count_in};
use crate::cone::plus;
use crate::domain::Boundary;
use crate::pad::mesh::{Across, Face, Mesh};
use crate::pad::simplex::{centroid, girth, is_ring};
use crate::space::{Spatial, principal};
use crate::upper::check::PRESSURE;
use crate::upper::{Proof, Strength};

/// What the soil dissipates less the work of its weight and the surcharge, and then the charge.
type Power = [f64; 2];

impl VelocityField {
    /// What the field proves of the pressure, if it passes.
    pub fn proof<const V: usize>(&self, mesh: &Mesh<'_, V>) -> Option<Proof> {
        let of_cells = (0..mesh.cells.len()).map(|cell| self.power_in(mesh, cell));
        let of_faces = mesh.faces().map(|(face, across)| self.power_across(mesh, face, across));
        let of_slivers = [-mesh.site.sliver_force() * self.footing.velocity.z, 0.0];
        let power = of_cells.chain(of_faces).fold(of_slivers, |sum, power| plus(sum, 1.0, power));
        let sound = mesh.is_whole() && self.is_symmetric(mesh) && self.has_its_hoop_strain(mesh);
        Proof::of(power, self.unit_power(mesh) * mesh.site.area()).filter(|_| sound)
    }

    /// Whether the footing moves as its mirror images do.
    fn is_symmetric<const V: usize>(&self, mesh: &Mesh<'_, V>) -> bool {
        let mut normals =
            mesh.site.mirrors.iter().map(|mirror| mirror.normal).chain(is_ring::<V>().then_some(Spatial::Y));
        normals.all(|normal| {
            self.footing.velocity.dot(normal) == 0.0 && self.footing.spin.cross(normal) == Spatial::ZERO
        })
    }

    /// Whether the velocity of each ring is r times its hoop strain rate outward, and nothing round the axis.
    fn has_its_hoop_strain<const V: usize>(&self, mesh: &Mesh<'_, V>) -> bool {
        let fastest = self.velocity.iter().map(|velocity| velocity.length()).fold(0.0, f64::max);
        let agrees = |cell: usize, powers: [usize; V]| {
            let (shares, radius) = (bernstein::position(powers), mesh.cells[cell].shape.at(powers).x);
            let terms = bernstein::points(degree::<V>() - 1)
                .map(|own| self.strain(mesh, cell, own)[1] * bernstein::value(own, shares));
            (self.velocity_at(cell, shares).across(Spatial::Z) - Spatial::X * (radius * terms.sum::<f64>()))
                .length()
                <= 1e-9 * fastest
        };
        !is_ring::<V>()
            || (0..mesh.cells.len())
                .all(|cell| bernstein::points(degree::<V>()).all(|powers| agrees(cell, powers)))
    }

    fn charge_rate<const V: usize>(&self, mesh: &Mesh<'_, V>, at: Spatial) -> f64 {
        PRESSURE * (self.pressure + mesh.site.overburden(at.z))
    }

    fn power_in<const V: usize>(&self, mesh: &Mesh<'_, V>, cell: usize) -> Power {
        let (band, shape, degree) = (mesh.band(cell), &mesh.cells[cell].shape, degree::<V>());
        let (sin, cos) = band.phi.sin_cos();
        let sinking = bernstein::points::<V>(degree)
            .map(|powers| self.at(cell, powers).z * girth::<V>(shape.at(centroid(powers, None))));
        let mut power =
            [-band.body_force.z * sinking.sum::<f64>() * shape.volume / count_in(V, degree) as f64, 0.0];
        for powers in bernstein::points::<V>(degree - 1) {
            let (rates, centroid) = (principal(self.strain(mesh, cell, powers)), centroid(powers, None));
            let (at, weight) = (shape.at(centroid), girth::<V>(shape.at(centroid)));
            let cohesion = cos * shape.weighted_mean(centroid, |at| band.cohesion_at(at.z)) / weight;
            let (shear, dilation) = (rates.iter().map(|rate| rate.abs()).sum(), rates.iter().sum());
            let own = Strength { cohesion, friction: sin, tension: true }.power(
                shear,
                dilation,
                self.charge_rate(mesh, at),
            );
            power = plus(power, weight * shape.volume / count_in(V, degree - 1) as f64, own);
        }
        power
    }

    pub(super) fn power_across<const V: usize>(
        &self,
        mesh: &Mesh<'_, V>,
        face: Face,
        across: Across,
    ) -> Power {
        let (cell, normal, mut power) = (&mesh.cells[face.cell], mesh.normal(face).unit(), [0.0; 2]);
        let share = mesh.normal(face).length() / count_in(V - 1, degree::<V>()) as f64;
        for powers in bernstein::on_face::<V>(degree::<V>(), face.corner) {
            let (velocity, centroid) = (self.at(face.cell, powers), centroid(powers, Some(face.corner)));
            let middle = cell.shape.at(centroid);
            let slip = |strength: Strength, beyond: Spatial| {
                let jump = beyond - velocity;
                strength.power(jump.across(normal).length(), jump.dot(normal), self.charge_rate(mesh, middle))
            };
            let soil = |of_band: usize| {
                let band = mesh.band(of_band);
                let cohesion =
                    cell.shape.weighted_mean(centroid, |at| band.cohesion_at(at.z)) / girth::<V>(middle);
                Strength { cohesion, friction: band.phi.tan(), tension: true }
            };
            let own = match across {
                Across::Soil(other) => {
                    let beyond = self.at(other.cell, mesh.cells[other.cell].powers_of(cell, powers));
                    if beyond == velocity {
                        continue;
                    }
                    // A slip may pass through either soil.
                    let [a, b] = [face, other].map(|side| slip(soil(side.cell), beyond));
                    if a[0] + a[1] <= b[0] + b[1] { a } else { b }
                }
                Across::Boundary(boundary @ (Boundary::Base | Boundary::Wall)) => {
                    let (cohesion, friction) = mesh.site.domain.contact_strength(boundary);
                    slip(
                        Strength { cohesion, friction, tension: false },
                        self.footing.at(cell.shape.at(powers)),
                    )
                }
                Across::Boundary(Boundary::Surface) => [-mesh.site.problem().surcharge.z * velocity.z, 0.0],
                Across::Boundary(Boundary::Axis) => {
                    [0.0, self.charge_rate(mesh, middle) * velocity.dot(normal).abs()]
                }
                Across::Boundary(Boundary::Stratum | Boundary::Side | Boundary::Floor) => {
                    slip(soil(face.cell), Spatial::ZERO)
                }
                Across::Gap => [f64::NAN; 2],
            };
            power = plus(power, share * girth::<V>(middle), own);
        }
        power
    }
}
