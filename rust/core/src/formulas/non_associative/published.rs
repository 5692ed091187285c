//! Nγ of a strip from the fits in Table 1 of Veiskarami et al. (2015).

use super::sand::Angles;
use crate::Base;
use crate::formulas::terms::mix;

/// α and β of Nγ = α exp(β φ), with φ in degrees, at ψ/φ = 0, ¼, ½, ¾ and 1.
const SMOOTH: [[f64; 2]; 5] =
    [[0.088, 0.131], [0.069, 0.145], [0.054, 0.159], [0.042, 0.170], [0.036, 0.178]];
const ROUGH: [[f64; 2]; 5] = [[0.586, 0.111], [0.452, 0.125], [0.344, 0.139], [0.270, 0.151], [0.241, 0.157]];

/// Interpolates the values of Nγ, not α and β, between the curves on either side.
pub fn n_gamma(base: Base, angles: Angles) -> f64 {
    let curves = if base == Base::Smooth { &SMOOTH } else { &ROUGH };
    let place = 4.0 * angles.dilation / angles.phi_peak;
    let below = (place as usize).min(curves.len() - 2);
    let on = |[alpha, beta]: [f64; 2]| alpha * (beta * angles.phi_peak).exp();
    mix(on(curves[below]), on(curves[below + 1]), place - below as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_associated_rough_curve_gives_the_quoted_values() {
        for (phi, quoted, last_digit) in [(30.0, 26.8, 0.1), (50.0, 618.0, 1.0)] {
            let found = n_gamma(Base::Rough, Angles { phi_peak: phi, dilation: phi });
            assert!((found - quoted).abs() < 0.5 * last_digit, "{found}");
        }
    }
}
