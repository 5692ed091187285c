//! Vectors in the plane of a net: x outward, z down.

use std::ops::{Add, Mul, Neg, Sub};

use crate::lanes::Lanes;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Planar<T> {
    pub x: T,
    pub z: T,
}

pub type Pair = Planar<f64>;
/// One vector to a lane.
pub type Vector<const N: usize> = Planar<Lanes<N>>;

impl<const N: usize> Vector<N> {
    pub const ZERO: Self = Self { x: Lanes::ZERO, z: Lanes::ZERO };
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Neg<Output = T>> Planar<T> {
    #[inline(always)]
    pub const fn new(x: T, z: T) -> Self {
        Self { x, z }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> T {
        self.x * other.x + self.z * other.z
    }

    /// The product of the lengths and the sine of the turn from `self` to `other`.
    #[inline(always)]
    pub fn cross(self, other: Self) -> T {
        self.z * other.x - self.x * other.z
    }

    /// The vector whose dot product with another is `self.cross(other)`.
    #[inline(always)]
    pub fn normal(self) -> Self {
        Self::new(self.z, -self.x)
    }

    /// Turned, from z toward x, by the angle whose cosine and sine are given, and scaled with them.
    #[inline(always)]
    pub fn turned(self, cos: T, sin: T) -> Self {
        Self::new(self.x * cos + self.z * sin, self.z * cos - self.x * sin)
    }
}

impl<T: Add<Output = T>> Add for Planar<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, z: self.z + other.z }
    }
}

impl<T: Sub<Output = T>> Sub for Planar<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, z: self.z - other.z }
    }
}

impl<T: Copy + Mul<Output = T>> Mul<T> for Planar<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, scale: T) -> Self {
        Self { x: self.x * scale, z: self.z * scale }
    }
}
