//! The iteration between capacity, mean stress and dilation (Veiskarami et al. 2015, section 3).

use super::sand::{Angles, MOST_DILATANCY, Sand};
use crate::Result;
use crate::formulas::root::{Point, falling_root};

/// What a chart gives at one pair of angles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub q_ult: f64,
    /// Before the shape factor; `None` where there is overburden, and so no one factor.
    pub n_gamma: Option<f64>,
    /// Relative; `None` for a closed form.
    pub error: Option<f64>,
}

/// One pass from assumed angles to the dilatancy that they lead to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Round {
    pub angles: Angles,
    pub reading: Reading,
    pub mean_stress: f64,
    /// I_R at `mean_stress`.
    pub dilatancy: f64,
}

/// The search for the I_R that reproduces itself.
pub struct Iteration<'a> {
    pub sand: &'a Sand,
    /// The most rounds of plain substitution, before the bracketed search takes over.
    pub plain_rounds: usize,
    /// On I_R.
    pub tolerance: f64,
}

impl Iteration<'_> {
    /// Starts from ψ = 0 and hands every round to `record`. The last is the one returned.
    pub fn run(
        &self,
        chart: impl Fn(Angles) -> Result<Reading>,
        mut record: impl FnMut(Round),
    ) -> Result<Round> {
        let mut round = |assumed: f64| {
            let angles = self.sand.angles(assumed);
            let reading = chart(angles)?;
            let mean_stress = angles.mean_stress(reading.q_ult);
            let round = Round { angles, reading, mean_stress, dilatancy: self.sand.dilatancy(mean_stress) };
            record(round);
            Ok(round)
        };
        let mut latest = None;
        let root =
            self.settle(|assumed| Ok(latest.insert((assumed, round(assumed)?)).1.dilatancy - assumed))?;
        match latest {
            Some((assumed, last)) if assumed == root => Ok(last),
            _ => round(root),
        }
    }

    /// The zero of `change`, which is at least 0 at I_R = 0 and at most 0 at the upper limit.
    ///
    /// Substitution overshoots at every round, and goes on only while each one halves the change.
    fn settle(&self, mut change: impl FnMut(f64) -> Result<f64>) -> Result<f64> {
        let mut low = Point { x: 0.0, y: change(0.0)? };
        let (mut latest, mut high) = (low, None);
        for _ in 1..self.plain_rounds {
            if latest.y.abs() <= self.tolerance {
                return Ok(latest.x);
            }
            let x = latest.x + latest.y;
            let before = std::mem::replace(&mut latest, Point { x, y: change(x)? });
            if latest.y > 0.0 {
                low = latest;
            } else {
                high = Some(latest);
            }
            if latest.y.abs() > 0.5 * before.y.abs() {
                break;
            }
        }
        let high = match high {
            Some(high) => high,
            None => Point { x: MOST_DILATANCY, y: change(MOST_DILATANCY)? },
        };
        falling_root(change, low, high, |_| self.tolerance)
    }
}
