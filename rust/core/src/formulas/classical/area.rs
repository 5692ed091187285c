//! The part of a base that is centred on an eccentric load (Meyerhof 1953).

use std::f64::consts::FRAC_PI_4;

use crate::formulas::real::Real;
use crate::{Error, Footing, Result, Shape, choices, inputs};

choices! {
    /// The sides B′ and L′ of a circle under an eccentric load. Its area is that of the lens in each case.
    pub enum EccentricCircle {
        /// Those of the lens, with a warning that the rectangle carries less.
        #[default]
        Unstated = "unstated",
        /// The two axes of the lens.
        Lens = "lens",
        /// Those of the rectangle that has the area of the lens and the ratio of its axes.
        Rectangle = "rectangle",
    }
}

inputs! {
    /// The load's distance from the centre of the base.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Eccentricity {
        pub along_width: f64 as "eccentricity_width" [0.0..=1e4] = 0.0,
        pub along_length: f64 as "eccentricity_length" [0.0..=1e6] = 0.0,
    }
}

#[derive(Clone, Copy, Debug)]
pub struct EffectiveBase<T = f64> {
    /// B′, the shorter side.
    pub width: T,
    /// L′; `None` for a strip.
    pub length: Option<T>,
    /// B′/L′; 0 for a strip.
    pub aspect: T,
    /// Per metre run for a strip.
    pub area: T,
    /// The direction of B′: its parts along the width and along the length.
    pub across: [T; 2],
}

impl<T: Real> EffectiveBase<T> {
    #[inline(always)]
    pub fn strip(width: T) -> Self {
        let (zero, one) = (T::splat(0.0), T::splat(1.0));
        Self { width, length: None, aspect: zero, area: width, across: [one, zero] }
    }

    #[inline(always)]
    pub fn circle(diameter: T) -> Self {
        let (aspect, area) = (T::splat(1.0), diameter * FRAC_PI_4 * diameter);
        Self { length: Some(diameter), aspect, area, ..Self::strip(diameter) }
    }

    /// From what the load leaves of the width and of the length.
    #[inline(always)]
    pub fn rectangle(width: T, length: T) -> Self {
        let short = width.zip(length, |width, length| if length < width { length } else { width });
        let long = width.zip(length, |width, length| if length < width { width } else { length });
        let turned = width.zip(length, |width, length| if length < width { 1.0 } else { 0.0 });
        let across = [T::splat(1.0) - turned, turned];
        Self { width: short, length: Some(long), aspect: short / long, area: width * length, across }
    }
}

impl Eccentricity {
    #[inline(always)]
    pub fn effective_base(self, footing: &Footing, circle: EccentricCircle) -> Result<EffectiveBase> {
        let width = remainder("eccentricity_width", footing.width, self.along_width)?;
        if footing.shape == Shape::Strip {
            if self.along_length != 0.0 {
                return Err(Error::input(
                    "eccentricity_length",
                    "a strip has no length to be eccentric along",
                ));
            }
            return Ok(EffectiveBase::strip(width));
        }
        let length = remainder("eccentricity_length", length_of(footing), self.along_length)?;
        if footing.shape == Shape::Circle {
            return self.lens(footing.width, circle);
        }
        Ok(EffectiveBase::rectangle(width, length))
    }

    /// The overlap of a circle with its mirror image in the load.
    fn lens(self, diameter: f64, circle: EccentricCircle) -> Result<EffectiveBase> {
        let offset = self.radial();
        if offset == 0.0 {
            return Ok(EffectiveBase::circle(diameter));
        }
        let width = remainder("eccentricity_width", diameter, offset)?;
        let length = (width * (diameter + 2.0 * offset)).sqrt();
        let angle = 2.0 * length.atan2(2.0 * offset);
        let area = 0.25 * diameter * diameter * (angle - angle.sin());
        let scale = if circle == EccentricCircle::Rectangle { (area / (width * length)).sqrt() } else { 1.0 };
        Ok(EffectiveBase {
            width: scale * width,
            length: Some(scale * length),
            aspect: width / length,
            area,
            across: [self.along_width / offset, self.along_length / offset],
        })
    }

    /// Whether a linear contact pressure would be tensile at one edge.
    pub fn is_outside_kern(self, footing: &Footing) -> bool {
        let reach = match footing.shape {
            Shape::Circle => 8.0 * self.radial() / footing.width,
            _ => 6.0 * (self.along_width / footing.width + self.along_length / length_of(footing)),
        };
        reach > 1.0
    }

    fn radial(self) -> f64 {
        self.along_width.hypot(self.along_length)
    }
}

/// B, the shorter side of the whole base.
pub fn least_width(footing: &Footing) -> f64 {
    footing.width.min(length_of(footing))
}

fn length_of(footing: &Footing) -> f64 {
    footing.length.unwrap_or(footing.width)
}

#[inline]
fn remainder(field: &'static str, side: f64, eccentricity: f64) -> Result<f64> {
    let half = 0.5 * side;
    if eccentricity >= half {
        let problem = format!("{eccentricity} m puts the load off the base; it must be below {half} m");
        return Err(Error::input(field, problem));
    }
    Ok(side - 2.0 * eccentricity)
}
