//! Bounds for a pad: a square, a rectangle or a circle on level ground.
//!
//! The fields are those of the strip, on cells with V corners. Tetrahedra have four. A circle under a central
//! load has axial symmetry, and its cells are triangles that each stand for a ring: every force is then one for
//! a radian, and so is weighted by the radius.

mod assembly;
mod coarsen;
mod freedom;
mod lower;
mod mesh;
mod outline;
mod pulls;
mod refine;
mod seed;
mod shift;
mod simplex;
mod site;
mod survey;
mod sweep;
#[cfg(test)]
mod tests;
mod upper;
mod views;

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use mesh::Mesh;
use site::Symmetry;

use crate::Problem;
use crate::search::{Effort, Failure, Solution, Watch, search};
use crate::space::Spatial;

/// Directions that differ by less than this, in radians, are taken as one.
const SAME_DIRECTION: f64 = 1e-9;

/// The base of a pad, whose width or diameter is 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plan {
    Circle,
    /// The length is along y, and is at least 1.
    Rectangle {
        length: f64,
    },
}

/// A pad and the line of its load. Pairs are along x and along y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pad {
    pub plan: Plan,
    /// H / V.
    pub lean: [f64; 2],
    pub eccentricity: [f64; 2],
}

/// Which bound a mesh is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Lower,
    Upper,
}

impl Pad {
    /// Brackets the collapse load on the ground of a problem, which has no slope, inertia or load of its own.
    pub fn solve(&self, ground: &Problem, effort: Effort, watch: Watch<'_>) -> Result<Solution, Failure> {
        assert!(ground.is_symmetric(), "a pad needs level ground at rest");
        let (roles, guess) = ([Role::Lower, Role::Upper], self.rough_pressure(ground));
        if self.has_axial_symmetry() {
            search(roles.map(|role| Mesh::rings(ground, self, role)), guess, effort, watch)
        } else {
            let meshes = roles.map(|role| Mesh::swept(ground, self, role, effort.rtol));
            if meshes.iter().flatten().any(|mesh| mesh.cells.len() > effort.most_triangles) {
                return Err(Failure::TooLarge);
            }
            search(meshes, guess, effort, watch)
        }
    }

    pub fn has_axial_symmetry(&self) -> bool {
        self.symmetry().0 == Symmetry::Axial
    }

    /// The largest mesh whose factorisation keeps within about 1.5 GB. Less symmetry makes wider fronts.
    pub fn most_cells(&self) -> usize {
        match self.symmetry().0 {
            Symmetry::Axial => 8000,
            Symmetry::Eighth => 9000,
            Symmetry::Quarter => 6000,
            Symmetry::Half => 5500,
            Symmetry::None => 4500,
        }
    }

    /// The direction of the mechanism's section, from x toward y: that of H, or else of the eccentricity.
    pub fn bearing(&self) -> f64 {
        let [x, y] = if self.lean == [0.0; 2] { self.eccentricity } else { self.lean };
        if [x, y] == [0.0; 2] { 0.0 } else { (y / x).atan() }
    }

    pub fn area(&self) -> f64 {
        match self.plan {
            Plan::Circle => FRAC_PI_4,
            Plan::Rectangle { length } => length,
        }
    }

    /// The load with a vertical part of 1, and a point on its line.
    fn line(&self) -> [Spatial; 2] {
        [
            Spatial::new(self.lean[0], self.lean[1], 1.0),
            Spatial::new(self.eccentricity[0], self.eccentricity[1], 0.0),
        ]
    }

    /// The symmetry, and the direction to take as the x axis for it to hold.
    fn symmetry(&self) -> (Symmetry, f64) {
        let ([direction, offset], bearing) = (self.line(), self.bearing());
        let square = self.plan == Plan::Rectangle { length: 1.0 };
        if direction == Spatial::Z && offset == Spatial::ZERO {
            let of_rectangle = if square { Symmetry::Eighth } else { Symmetry::Quarter };
            return (if self.plan == Plan::Circle { Symmetry::Axial } else { of_rectangle }, 0.0);
        }
        let step = if square { FRAC_PI_4 } else { FRAC_PI_2 };
        let mirror = if self.plan == Plan::Circle { bearing } else { (bearing / step).round() * step };
        let in_plane = offset.turned(-bearing).y.abs() <= SAME_DIRECTION * offset.length();
        if in_plane && (mirror - bearing).abs() <= SAME_DIRECTION {
            (Symmetry::Half, mirror)
        } else {
            (Symmetry::None, 0.0)
        }
    }

    /// The pressure, to an order of magnitude.
    fn rough_pressure(&self, ground: &Problem) -> f64 {
        let length = if let Plan::Rectangle { length } = self.plan { length } else { 1.0 };
        let ([x, y], lean) = (self.eccentricity, self.lean[0].hypot(self.lean[1]));
        let strip = Problem { lean, eccentricity: x, ..ground.clone() };
        strip.rough_load() * (1.0 - 2.0 * y.abs() / length)
    }
}
