//! Convex polygons in plan: the base of a pad, and the part of it that stays in contact.

use std::f64::consts::PI;

use super::{Plan, Role};
use crate::space::Spatial;

/// How far rounding can move a point, in widths of the footing.
pub const ROUNDING: f64 = 1e-10;
/// The share of `rtol` that the polygons which stand for a circle may use up.
const POLYGON_SHARE: f64 = 0.25;
/// A base with more than this share in contact is meshed as if none of it lifted.
const NEARLY_ALL: f64 = 0.9;
/// A line of lifting that is within this angle of an axis is meshed along it, or the walls would cut slivers.
const SLIGHT_SKEW: f64 = 0.15;

/// A plane, with its unit normal pointing out of the region that it bounds.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub normal: Spatial,
    pub offset: f64,
}

impl Plane {
    pub fn beyond(&self, point: Spatial) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// −1 within, 1 beyond, and 0 on the plane.
    pub fn side(&self, point: Spatial) -> i8 {
        let (beyond, slack) = (self.beyond(point), ROUNDING * (1.0 + point.length()));
        i8::from(beyond > slack) - i8::from(beyond < -slack)
    }

    pub fn holds(&self, points: &[Spatial]) -> bool {
        points.iter().all(|&point| self.side(point) == 0)
    }
}

/// Corners at the level of the base, in the order that turns from x to y.
#[derive(Clone, Debug)]
pub struct Outline(pub Vec<Spatial>);

impl Outline {
    /// A base, seen from axes that are turned by an angle.
    ///
    /// A circle becomes a polygon within it for the lower bound, and one around it for the upper. With n sides
    /// their areas differ by (π/n)², and their loads by up to 1.5 times that.
    pub fn new(plan: Plan, turn: f64, role: Role, rtol: f64) -> Self {
        let Plan::Rectangle { length } = plan else {
            let sides = 4.0 * (0.25 * PI * (1.5 / (POLYGON_SHARE * rtol)).sqrt()).ceil().clamp(4.0, 16.0);
            let radius = if role == Role::Lower { 0.5 } else { 0.5 / (PI / sides).cos() };
            let corner = |step| (Spatial::X * radius).turned(2.0 * PI * step as f64 / sides);
            return Self((0..sides as usize).map(corner).collect());
        };
        let corners = [[0.5, -0.5], [0.5, 0.5], [-0.5, 0.5], [-0.5, -0.5]];
        Self(corners.map(|[x, y]| Spatial::new(x, y * length, 0.0).turned(-turn)).to_vec())
    }

    pub fn sides(&self) -> impl Iterator<Item = [Spatial; 2]> {
        self.0.iter().zip(self.0.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
    }

    /// The vertical planes through the sides.
    pub fn planes(&self) -> Vec<Plane> {
        let plane = |[from, to]: [Spatial; 2]| {
            let normal = (to - from).cross(Spatial::Z).unit();
            Plane { normal, offset: normal.dot(from) }
        };
        self.sides().map(plane).collect()
    }

    pub fn area(&self) -> f64 {
        self.sides().map(|[from, to]| 0.5 * from.cross(to).z).sum()
    }

    pub fn centroid(&self) -> Spatial {
        let moment: Spatial = self.sides().map(|[from, to]| (from + to) * from.cross(to).z).sum();
        moment * (1.0 / (6.0 * self.area()))
    }

    /// The part where a linear `height` is positive. A corner where it is within `near` of zero is not cut.
    fn clipped(&self, height: impl Fn(Spatial) -> f64, near: f64) -> Self {
        let mut corners = Vec::new();
        for [from, to] in self.sides() {
            let [start, end] = [from, to].map(&height);
            corners.extend((start >= -near).then_some(from));
            if start.min(end) < -near && start.max(end) > near {
                corners.push(from.toward(to, start / (start - end)));
            }
        }
        Self(corners)
    }

    /// The part, on one side of a line, that is centred on the load: where a rigid base stays in contact.
    ///
    /// The line is 1 + k·(x − load) = 0. The integral of that height's positive part is convex in k, and is least
    /// when the part is centred, so each component of k can be found by halving.
    pub fn in_contact(&self, load: Spatial, mirrored: bool) -> Self {
        let part = |k: Spatial, near: f64| self.clipped(|point| 1.0 + k.dot(point - load), near);
        let offset = |k: Spatial| part(k, 0.0).centroid() - load;
        let with_x = |x: f64| {
            Spatial::new(x, if mirrored { 0.0 } else { root(|y| offset(Spatial::new(x, y, 0.0)).y) }, 0.0)
        };
        let k = with_x(root(|x| offset(with_x(x)).x));
        let [x, y] = [k.x, k.y].map(|part| if part.abs() < SLIGHT_SKEW * k.length() { 0.0 } else { part });
        let contact = part(Spatial::new(x, y, 0.0), 0.1);
        if contact.0.len() >= 3 && contact.area() < NEARLY_ALL * self.area() { contact } else { self.clone() }
    }
}

/// Where a function of a component of k turns from negative to positive.
fn root(rising: impl Fn(f64) -> f64) -> f64 {
    let [mut low, mut high] = [-1e3, 1e3];
    for _ in 0..30 {
        let middle = 0.5 * (low + high);
        *(if rising(middle) < 0.0 { &mut low } else { &mut high }) = middle;
    }
    0.5 * (low + high)
}
