//! A root search that cannot leave its bracket.

use crate::{Error, Result};

/// Bisection alone would reach the last bit in half as many.
const MOST_STEPS: usize = 200;

/// A function's value `y` at `x`.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// Finds where a falling function crosses zero, between `low` (y ≥ 0) and `high` (y ≤ 0).
///
/// The function must fall at least as fast as −x, as g(x) − x does for a falling g, so that |y|
/// bounds the distance to the root. The steps are false position with the weights of Anderson and
/// Björck (1973), and bisection whenever three steps fail to halve the bracket.
pub fn falling_root(
    mut f: impl FnMut(f64) -> Result<f64>,
    low: Point,
    high: Point,
    tolerance: impl Fn(f64) -> f64,
) -> Result<f64> {
    let (mut far, mut near) = if low.y.abs() < high.y.abs() { (high, low) } else { (low, high) };
    let mut spans = [f64::INFINITY; 3];
    for step in 0..MOST_STEPS {
        let span = (far.x - near.x).abs();
        if near.y.abs().min(span) <= tolerance(near.x) {
            return Ok(near.x);
        }
        let secant = near.y / (near.y - far.y);
        let stalled = span > 0.5 * std::mem::replace(&mut spans[step % 3], span);
        let share = if stalled || !(secant > 0.0 && secant < 1.0) { 0.5 } else { secant };
        let x = near.x + share * (far.x - near.x);
        let next = Point { x, y: f(x)? };
        if (next.y < 0.0) == (near.y < 0.0) {
            let weight = 1.0 - next.y / near.y;
            far.y *= if weight > 0.0 { weight } else { 0.5 };
        } else {
            far = near;
        }
        near = next;
    }
    Err(Error::diverged(format!("the iteration did not settle in {MOST_STEPS} steps")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn root_of(f: impl Fn(f64) -> f64, high: f64) -> f64 {
        let at = |x| Point { x, y: f(x) };
        falling_root(|x| Ok(f(x)), at(0.0), at(high), |_| 1e-13).unwrap()
    }

    #[test]
    fn finds_the_fixed_point_of_a_smooth_map() {
        let x = root_of(|x| x.cos() - x, 1.5);
        assert!((x.cos() - x).abs() < 1e-13);
    }

    #[test]
    fn closes_on_a_jump() {
        let x = root_of(|x| if x < 0.3 { 1e6 - x } else { -x }, 1.0);
        assert!((x - 0.3).abs() < 1e-12);
    }
}
