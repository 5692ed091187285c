//! The superposition formula of Matar and Salençon (1979), and its correction factor.

use super::{Answer, Characteristics, NO_NET, Problem, Solution};
use crate::{Error, Result};

/// The factors are not refined beyond this, since Nγ needs a soil with no strength at the surface.
const FINEST_FACTORS: f64 = 1e-6;
/// The tolerance on the load of the net from which only the depth is wanted.
const DEPTH_RTOL: f64 = 2e-5;

#[derive(Clone, Copy, Debug)]
pub struct Superposition {
    pub q_superposition: f64,
    pub mu_c: f64,
    pub n_c: f64,
    pub n_gamma: f64,
    /// The depth that the mechanism would have with no stratum, in metres: the paper's h₀.
    pub mechanism_depth: f64,
    /// A bound on the relative error of the factors.
    pub error: f64,
}

impl Characteristics {
    /// Adds the loads that the surface strength and its gradient would each carry alone.
    pub fn superposition(&self, solution: &Solution) -> Result<Superposition> {
        let (whole, exact) = (self.problem()?, &solution.answer);
        let part = |part: Problem, rtol: f64| -> Result<Answer> {
            if part == whole {
                return Ok(exact.clone());
            }
            if let Ok(Some(table)) = (Self { rtol, ..*self }).table_for(&part) {
                return Ok(table.answer(&part));
            }
            let answer = part.solve(rtol).filter(|answer| answer.error.is_finite());
            answer.ok_or_else(|| Error::diverged(NO_NET))
        };
        // A part that the soil lacks is solved at unit strength, for the sake of its factor.
        let or_unit = |strength: f64| if strength > 0.0 { strength } else { 1.0 };
        let (surface, gradient) = (or_unit(whole.surface), or_unit(whole.gradient));
        let rtol = self.rtol.max(FINEST_FACTORS);
        let uniform = part(Problem { surface, gradient: 0.0, water: None, ..whole }, rtol)?;
        let rising = part(Problem { surface: 0.0, gradient, ..whole }, rtol)?;
        let unlimited = part(Problem { stratum: None, ..whole }, self.rtol.max(DEPTH_RTOL))?;

        let error = uniform.error.max(rising.error);
        let mut sum =
            whole.surface / surface * uniform.pressure + whole.gradient / gradient * rising.pressure;
        // Superposition is a lower bound, so any excess within the numerical error is that error.
        if sum < exact.pressure * (1.0 + error + exact.error) {
            sum = sum.min(exact.pressure);
        }
        Ok(Superposition {
            q_superposition: self.footing.overburden() + sum,
            mu_c: if sum > 0.0 { exact.pressure / sum } else { 1.0 },
            n_c: uniform.pressure / surface,
            n_gamma: rising.pressure / gradient * whole.phi.tan(),
            mechanism_depth: unlimited.depth * self.footing.half_width(),
            error,
        })
    }
}
