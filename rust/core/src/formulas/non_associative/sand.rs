//! How a sand's strength and dilation fall with stress (Bolton 1986, plane strain).

/// Bolton's limit on the relative dilatancy index.
pub const MOST_DILATANCY: f64 = 4.0;
/// The limit that Veiskarami et al. (2015) put on the peak angle, in degrees.
pub const STEEPEST_PEAK: f64 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sand {
    /// The critical-state friction angle, in degrees.
    pub phi_cs: f64,
    /// From 0 to 1.
    pub density_index: f64,
    pub bolton_q: f64,
    pub bolton_r: f64,
}

/// The sand at one stress, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Angles {
    pub phi_peak: f64,
    pub dilation: f64,
}

impl Sand {
    /// I_R = Dr (Q − ln σm) − R, with σm in kPa.
    pub fn dilatancy(&self, mean_stress: f64) -> f64 {
        let margin = self.bolton_q - mean_stress.max(f64::MIN_POSITIVE).ln();
        (self.density_index * margin - self.bolton_r).clamp(0.0, MOST_DILATANCY)
    }

    /// φp − φcs = 5 I_R = 0.8 ψ. The limit on φp does not lower ψ.
    pub fn angles(&self, dilatancy: f64) -> Angles {
        Angles {
            phi_peak: (self.phi_cs + 5.0 * dilatancy).min(STEEPEST_PEAK),
            dilation: 5.0 * dilatancy / 0.8,
        }
    }
}

impl Angles {
    /// Davis (1968): tan φ* = sin φ cos ψ / (1 − sin φ sin ψ). In radians.
    pub fn davis(self) -> f64 {
        let (friction, (sin, cos)) = (self.phi_peak.to_radians().sin(), self.dilation.to_radians().sin_cos());
        (friction * cos).atan2(1.0 - friction * sin)
    }

    /// De Beer (1965): the mean stress along the slip surface is ¼ q_ult (1 − sin φ).
    pub fn mean_stress(self, q_ult: f64) -> f64 {
        0.25 * q_ult * (1.0 - self.phi_peak.to_radians().sin())
    }
}
