//! The geometry and ground conditions that every method shares.

use std::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_4};

use crate::net::soil::Profile;
use crate::{Capacity, Error, Result, Setter};

/// kN/m³.
pub const WATER_UNIT_WEIGHT: f64 = 9.81;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Strip,
    Circle,
    Square,
    Rectangle,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Base {
    #[default]
    Rough,
    Smooth,
}

/// A footing and the weight of the ground around it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Footing {
    pub shape: Shape,
    /// Full width, or the diameter of a circle.
    pub width: f64,
    /// The other side of a rectangle.
    pub length: Option<f64>,
    /// From the ground surface to the base.
    pub depth: f64,
    /// Extra pressure on the ground beside the footing.
    pub surcharge: f64,
    pub unit_weight: f64,
    /// From the ground surface; `None` is dry.
    pub water_depth: Option<f64>,
    /// `None` is the same as `unit_weight`.
    pub saturated_unit_weight: Option<f64>,
}

impl Footing {
    /// Checks the rules that tie one field to another.
    #[inline]
    pub fn check(&self) -> Result<()> {
        match (self.shape, self.length) {
            (Shape::Rectangle, None) => Err(Error::input("length", "a rectangle needs a length")),
            (Shape::Rectangle, _) | (_, None) => self.check_water(),
            _ => Err(Error::input("length", "only shape='rectangle' has one")),
        }
    }

    #[inline]
    fn check_water(&self) -> Result<()> {
        if self.water_depth.is_none() || self.submerged_unit_weight() >= 0.0 {
            return Ok(());
        }
        let weight = self.saturated_unit_weight.unwrap_or(self.unit_weight);
        Err(Error::input(
            "saturated_unit_weight",
            format!(
                "soil of {weight} kN/m³ would float; with a water table it must be at least \
                 {WATER_UNIT_WEIGHT} kN/m³ (it defaults to unit_weight)"
            ),
        ))
    }

    /// Effective unit weight below the water table.
    #[inline]
    pub fn submerged_unit_weight(&self) -> f64 {
        self.saturated_unit_weight.unwrap_or(self.unit_weight) - WATER_UNIT_WEIGHT
    }

    /// Effective vertical stress beside the base, surcharge included.
    #[inline]
    pub fn overburden(&self) -> f64 {
        let dry = self.water_depth.map_or(self.depth, |w| w.min(self.depth));
        self.surcharge + self.unit_weight * dry + self.submerged_unit_weight() * (self.depth - dry)
    }

    /// The share of the soil within `reach` below the base that lies above the water table.
    #[inline]
    pub fn dry_share(&self, reach: f64) -> f64 {
        self.water_depth.map_or(1.0, |water| ((water - self.depth) / reach).clamp(0.0, 1.0))
    }

    /// The mean effective unit weight within `reach` below the base.
    #[inline]
    pub fn effective_unit_weight(&self, reach: f64) -> f64 {
        let dry = self.dry_share(reach);
        (1.0 - dry) * self.submerged_unit_weight() + dry * self.unit_weight
    }

    /// Area of the base; per metre run for a strip.
    #[inline]
    pub fn area(&self) -> f64 {
        self.width
            * match self.shape {
                Shape::Strip => 1.0,
                Shape::Circle => FRAC_PI_4 * self.width,
                Shape::Square | Shape::Rectangle => self.length.unwrap_or(self.width),
            }
    }

    /// The unit of length of a net: half the width, or the radius of the circle of equal area.
    #[inline]
    pub fn half_width(&self) -> f64 {
        self.width * if self.shape == Shape::Square { 0.5 * FRAC_2_SQRT_PI } else { 0.5 }
    }

    /// The effective vertical stress against depth below the base, in half-widths.
    pub fn overburden_profile(&self) -> Profile<1> {
        let length = self.half_width();
        let (dry, submerged) = (self.unit_weight * length, self.submerged_unit_weight() * length);
        let profile = |gradient| Profile::dry(self.overburden(), gradient);
        match self.water_depth.map(|water| (water - self.depth) / length) {
            None => profile(dry),
            Some(..=0.0) => profile(submerged),
            Some(depth) => profile(dry).with_water(depth, dry - submerged),
        }
    }

    /// The capacity from a closed form for the pressure on the whole base.
    #[inline]
    pub fn capacity(&self, q_ult: f64) -> Capacity {
        Capacity { q_ult, q_net: q_ult - self.overburden(), load: q_ult * self.area(), error_estimate: None }
    }

    /// The setter of one of these fields, for a model that holds a footing.
    pub fn setter<M: AsMut<Self>>(field: &str) -> Option<Setter<M>> {
        Some(match field {
            "width" => |m, v| m.as_mut().width = v,
            "length" => |m, v| m.as_mut().length = Some(v),
            "depth" => |m, v| m.as_mut().depth = v,
            "surcharge" => |m, v| m.as_mut().surcharge = v,
            "unit_weight" => |m, v| m.as_mut().unit_weight = v,
            "water_depth" => |m, v| m.as_mut().water_depth = Some(v),
            "saturated_unit_weight" => |m, v| m.as_mut().saturated_unit_weight = Some(v),
            _ => return None,
        })
    }
}
