//! The geometry and ground conditions that every method shares.

use std::f64::consts::FRAC_PI_4;

use crate::{Error, Result, Setter};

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
