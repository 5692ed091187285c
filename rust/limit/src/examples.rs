//! Problems for the tests.

use crate::search::Request;
use crate::{Band, Problem, Seepage, Slope, Vector};

pub const REQUEST: Request = Request { scale: 5.0, open: 0.1, gap: 1e-4, is_trial: false };

/// Weightless, with a cohesion of 1.
pub fn clay() -> Problem {
    Problem { bands: vec![Band { cohesion: 1.0, ..Band::default() }], roughness: 1.0, ..Problem::default() }
}

/// The hillside with groundwater that comes out on its face, which runs out to `toe`.
pub fn wet_hillside(toe: f64) -> Problem {
    let seepage = Some(Seepage { level: 0.0, water_weight: 0.2 });
    Problem { slope: Some(Slope { crest: 1.0, toe: Vector::new(toe, 0.4), seepage }), ..hillside() }
}

/// An embedded footing by a slope, on two soils, in an earthquake, under a leaning and eccentric load.
pub fn hillside() -> Problem {
    let body_force = Vector::new(0.05, 0.5);
    let upper = Band { top: -0.3, phi: 0.3, cohesion: 0.4, cohesion_gradient: 0.2, body_force };
    let lower = Band { top: 0.6, phi: 0.5, cohesion: 0.1, cohesion_gradient: 0.0, body_force };
    Problem {
        bands: vec![upper, Band { top: 0.0, cohesion: 0.46, ..upper }, lower],
        stratum: None,
        slope: Some(Slope { crest: 1.0, toe: Vector::new(3.0, 0.4), seepage: None }),
        surcharge: Vector::new(0.02, 0.2),
        lean: 0.1,
        eccentricity: -0.1,
        roughness: 0.7,
    }
}
