//! The coordinates and file layout of a table.
//!
//! On unlimited uniform soil the load is (c′ + 3k′) Q(τ, v), where c′ is the strength at the surface,
//! k′ its rise over a half-width, v = c′ / (c′ + 3k′) and τ is φ over its greatest value. Q is singular
//! at τ = v = 0, where it goes as a power of the distance times a function of the direction. So the
//! square is cut along its diagonal, and each half is stretched into a square of its own whose
//! coordinates are those two: `along`, from the greater of τ and v, and `across`, from their ratio.

use crate::lanes::Lanes;

/// The depth, in half-widths, at which the strength that scales the load is taken. It is that of a
/// deep mechanism, whose load would otherwise change too fast as v nears 1.
pub const REACH: f64 = 3.0;

/// Spline cells in each half.
pub const CELLS_ALONG: usize = 128;
pub const CELLS_ACROSS: usize = 56;
/// Coefficients in one row, and in one layer of one half.
pub const ROW: usize = CELLS_ACROSS + 3;
pub const SHEET: usize = (CELLS_ALONG + 3) * ROW;

/// A file is little-endian `f32`: the checked errors away from the singular corner and near it, then
/// for each layer the sheets of both halves.
pub const HEADER: usize = 2;
pub const FILE_LENGTH: usize = 4 * (HEADER + 3 * 2 * SHEET);

#[derive(Clone, Copy, Debug)]
pub enum Layer {
    /// ln Q.
    Load,
    /// Of the mechanism, in half-widths.
    Depth,
    /// Near 1 where characteristics cross, and near 0 elsewhere.
    Folded,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// Whether v > τ.
    pub cohesive: bool,
    /// ½ (g + g^¼), where g is the greater of τ and v.
    pub along: f64,
    /// τ / v in the cohesive half, and (v / τ)^¼ in the other.
    pub across: f64,
}

impl Place {
    /// One place to a lane.
    #[inline(always)]
    pub fn of<const N: usize>(tau: Lanes<N>, v: Lanes<N>) -> [Self; N] {
        let greater = tau.at_least(v);
        let ratio = -(-tau).at_least(-v) / greater.at_least(Lanes::splat(f64::MIN_POSITIVE));
        let (along, root) = ((greater + greater.sqrt().sqrt()) * 0.5, ratio.sqrt().sqrt());
        // Products in place of branches, which a batch would mispredict half the time.
        let half = v.zip(tau, |v, tau| if v > tau { 1.0 } else { 0.0 });
        let across = ratio * half + root * (-half + 1.0);
        std::array::from_fn(|lane| Self {
            cohesive: half.0[lane] > 0.0,
            along: along.0[lane],
            across: across.0[lane],
        })
    }

    /// The share of the spline's columns, and its derivative by `across`. They crowd toward the
    /// diagonal in the frictional half, where a deep mechanism's load changes fastest.
    #[inline(always)]
    pub fn column(&self) -> (f64, f64) {
        let (root, cube) = (self.across, self.across * self.across * self.across);
        let bend = [0.5, 0.0][usize::from(self.cohesive)];
        (root + bend * root * (cube - 1.0), 1.0 + bend * (4.0 * cube - 1.0))
    }

    /// τ and v.
    pub fn inverse(&self) -> (f64, f64) {
        let greater = unstretched(self.along).powi(4);
        if self.cohesive {
            (greater * self.across, greater)
        } else {
            (greater, greater * self.across.powi(4))
        }
    }
}

/// The r for which ½ (r + r⁴) is `share`, by Newton's method from above.
pub fn unstretched(share: f64) -> f64 {
    let step = |root: f64, _| root - (root.powi(4) + root - 2.0 * share) / (4.0 * root.powi(3) + 1.0);
    (0..12).fold((2.0 * share).min(1.0), step).min(1.0)
}
