//! Uniform cubic B-splines.

/// The weights of four successive coefficients at the share `t` of a cell.
#[inline(always)]
pub fn weights(t: f64) -> [f64; 4] {
    const SIXTH: f64 = 1.0 / 6.0;
    let s = 1.0 - t;
    let (t3, s3) = (t * t * t, s * s * s);
    [s3 * SIXTH, 4.0 * SIXTH - t * t + 0.5 * t3, 4.0 * SIXTH - s * s + 0.5 * s3, t3 * SIXTH]
}

/// The derivatives of [`weights`] by `t`.
#[inline(always)]
pub fn slopes(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [-0.5 * s * s, t * (1.5 * t - 2.0), s * (2.0 - 1.5 * s), 0.5 * t * t]
}

#[inline(always)]
pub fn dot(a: [f64; 4], b: [f64; 4]) -> f64 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

/// Coefficients whose spline follows evenly spaced samples to fourth order: one for each sample
/// but the first and last.
pub fn coefficients(samples: &[f64]) -> Vec<f64> {
    samples.windows(3).map(|near| (8.0 * near[1] - near[0] - near[2]) / 6.0).collect()
}
