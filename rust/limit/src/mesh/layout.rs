//! The first mesh: rays and rings about each edge of the effective base.
//!
//! The stresses turn through a fan at an edge of the base, and far from it they vary with the angle
//! more than with the distance. A constrained Delaunay triangulation joins the rays to the outline
//! and to the boundaries between bands.

use std::f64::consts::PI;
use std::iter::successors;

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::Mesh;
use crate::domain::{Boundary, Domain, Segment};
use crate::{Problem, Vector};

/// The spacing of a first mesh.
#[derive(Clone, Copy, Debug)]
pub struct Fans {
    /// The rays in half a turn.
    pub rays: usize,
    /// The radius of the first ring, over the effective width.
    pub first_ring: f64,
    /// The radius of each ring over the one before.
    pub ratio: f64,
    /// How far the mesh reaches, in lengths of the likely mechanism.
    pub reach: f64,
}

impl<'a> Mesh<'a> {
    /// `None` if the ground's proportions defeat the triangulation.
    pub fn new(problem: &'a Problem, fans: Fans) -> Option<Self> {
        let mechanism = problem.rough_reach();
        Self::within(Domain::new(problem, fans.reach * mechanism), fans, mechanism)
    }

    /// The same in a given domain, for a mechanism that is likely to reach a given distance.
    pub fn within(domain: Domain<'a>, fans: Fans, mechanism: f64) -> Option<Self> {
        let (problem, mut layout) = (domain.problem, Layout::new(domain, Vec::new()));
        let [left, right] = domain.problem.effective_base();
        let farthest =
            Vector::new(domain.right - domain.left, domain.floor - domain.problem.surface()).length();
        let mut first = fans.first_ring * (right - left);
        // A crest all but at the edge needs rings of its own size, or no stress field can turn round it.
        if let Some(slope) = problem.slope {
            let distance = Vector::new(slope.crest - right, problem.surface()).length();
            if 0.0 < distance && distance < 0.4 * first {
                first = 0.6 * distance;
            }
        }
        let radii = successors(Some(first), |radius| Some(radius * fans.ratio));
        let radii: Vec<f64> = radii.take_while(|&radius| radius < farthest).collect();
        let sides = if domain.halved { vec![(right, 1.0)] } else { vec![(right, 1.0), (left, -1.0)] };
        let fan =
            |(x, sense)| Fan { centre: Vector::new(x, 0.0), sense, spacing: fans, radii: &radii, mechanism };
        let fans: Vec<Fan<'_>> = sides.into_iter().map(fan).collect();
        fans.iter().for_each(|fan| _ = layout.vertex(fan.centre));
        fans.iter().for_each(|&fan| layout.add_rays(fan));
        fans.iter().for_each(|&fan| layout.add_rings(fan));
        layout.add_slope();
        layout.triangulate().filter(Mesh::is_whole)
    }

    /// The same triangles in a larger domain, with a frame of new ones round them.
    pub fn enlarged(&self, domain: Domain<'a>) -> Option<Self> {
        let mut layout = Layout::new(domain, self.vertices.clone());
        layout.rays = self.edges.iter().map(|edge| self.end_vertices(edge.own)).collect();
        for line @ [a, b] in domain.outline() {
            if matches!(domain.boundary(line), Boundary::Side | Boundary::Floor) {
                let pieces = ((b - a).length() / domain.reach * 2.0).ceil();
                for piece in 1..pieces as usize {
                    layout.vertex_on(line, a.toward(b, piece as f64 / pieces), 0.1 * domain.reach);
                }
            }
        }
        layout.triangulate().filter(Mesh::is_whole)
    }
}

/// One edge of the effective base, which meshes the ground on its side of the load.
#[derive(Clone, Copy)]
struct Fan<'a> {
    spacing: Fans,
    radii: &'a [f64],
    /// How far the mechanism is likely to reach.
    mechanism: f64,
    centre: Vector,
    /// 1 on the right and −1 on the left.
    sense: f64,
}

impl Fan<'_> {
    /// Between one ray and the next.
    fn angle(&self) -> f64 {
        PI / self.spacing.rays as f64
    }
}

struct Layout<'a> {
    domain: Domain<'a>,
    /// The outline, then the boundaries between bands, then the verticals that bound any seepage.
    lines: Vec<Segment>,
    outline: usize,
    vertices: Vec<Vector>,
    rays: Vec<[usize; 2]>,
}

impl<'a> Layout<'a> {
    fn new(domain: Domain<'a>, vertices: Vec<Vector>) -> Self {
        let mut lines = domain.outline();
        let outline = lines.len();
        lines.extend(domain.levels());
        lines.extend(domain.verticals());
        let mut layout = Self { domain, lines, outline, vertices, rays: Vec::new() };
        layout.lines.concat().into_iter().for_each(|end| _ = layout.vertex(end));
        layout
    }

    fn vertex(&mut self, point: Vector) -> usize {
        self.vertex_near(point, rounding(point), |_| true)
    }

    /// The nearest of the `allowed` vertices if it is `within` a distance, or else a new one.
    fn vertex_near(&mut self, point: Vector, within: f64, allowed: impl Fn(Vector) -> bool) -> usize {
        let distances = self.vertices.iter().map(|&vertex| (vertex - point).length()).enumerate();
        let near = distances.filter(|&(index, distance)| distance <= within && allowed(self.vertices[index]));
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index).unwrap_or_else(|| {
            self.vertices.push(point);
            self.vertices.len() - 1
        })
    }

    fn vertex_on(&mut self, line: Segment, point: Vector, within: f64) -> usize {
        self.vertex_near(point, within, |vertex| lies_on(line, vertex))
    }

    /// Whether a point is in the soil and further than `gap` from every line.
    fn is_clear(&self, point: Vector, gap: f64) -> bool {
        self.domain.contains(point) && self.lines.iter().all(|&line| distance(line, point) > gap)
    }

    fn add_rays(&mut self, fan: Fan<'_>) {
        for ray in 0..2 * fan.spacing.rays {
            let (sin, cos) = (ray as f64 * fan.angle()).sin_cos();
            let direction = Vector::new(fan.sense * cos, sin);
            let probe = 1e-6;
            if self.is_clear(fan.centre + direction * probe, 0.4 * fan.angle() * probe) {
                // Beyond the mechanism every other ray ends, and a ring later every other one again.
                let end = fan.mechanism
                    * [1.0, fan.spacing.ratio, f64::INFINITY][ray.trailing_zeros().min(2) as usize];
                let is_plumb = 2 * ray == fan.spacing.rays;
                self.add_ray(fan, direction, if is_plumb { end.min(self.clear_depth(fan)) } else { end });
            }
        }
    }

    /// The depth to which the ray straight down is clear of the axis, and of any other vertical line.
    ///
    /// Below it the ray would have no room for rings, and one long edge would cut the mechanism in two.
    fn clear_depth(&self, fan: Fan<'_>) -> f64 {
        let offsets = self.domain.verticals().into_iter().map(|[top, _]| top.x - fan.centre.x);
        let axis = self.domain.halved.then_some(fan.centre.x - self.domain.left);
        offsets.chain(axis).fold(f64::INFINITY, f64::min) / (0.3 * fan.angle())
    }

    /// Follows a ray through the rings and the bands, until it ends or leaves its fan's ground.
    fn add_ray(&mut self, fan: Fan<'_>, direction: Vector, end: f64) {
        let (mut last, mut reached) = (self.vertex(fan.centre), 0.0);
        let close = fan.spacing.ratio.powf(0.35);
        for (radius, line, point) in self.crossings(fan, direction) {
            let rings = fan
                .radii
                .iter()
                .filter(|&&ring| reached * close < ring && ring * close < radius && ring <= end);
            for &ring in rings {
                let (point, gap) = (fan.centre + direction * ring, 0.3 * fan.angle() * ring);
                if self.is_clear(point, gap) {
                    let next = self.vertex(point);
                    self.rays.push([std::mem::replace(&mut last, next), next]);
                }
            }
            if radius > end {
                return;
            }
            let within = 0.3 * fan.angle() * radius;
            let next = match line {
                Some(line) => self.vertex_on(self.lines[line], point, within),
                None => self.vertex_on_divide(point, within),
            };
            self.rays.push([std::mem::replace(&mut last, next), next]);
            if line.is_none_or(|line| line < self.outline) {
                return;
            }
            reached = radius;
        }
    }

    /// Where a ray meets each line, or the vertical that divides the two fans, nearest first.
    fn crossings(&self, fan: Fan<'_>, direction: Vector) -> Vec<(f64, Option<usize>, Vector)> {
        let divide = [0.0, self.domain.floor].map(|z| Vector::new(self.domain.problem.eccentricity, z));
        let lines = self
            .lines
            .iter()
            .enumerate()
            .filter(|(_, [a, b])| !(self.domain.halved && a.x == self.domain.left && b.x == a.x));
        let crossing = |(line, [a, b]): (Option<usize>, Segment)| {
            let over = 1.0 / direction.cross(b - a);
            let (radius, share) =
                ((a - fan.centre).cross(b - a) * over, (a - fan.centre).cross(direction) * over);
            let meets = radius > 1e-9 && (-1e-9..=1.0 + 1e-9).contains(&share);
            meets.then(|| (radius, line, a.toward(b, share)))
        };
        let all = lines.map(|(index, &line)| (Some(index), line)).chain([(None, divide)]);
        let mut found: Vec<_> = all.filter_map(crossing).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found
    }

    /// A vertex under the load, which moves to a level that is close by.
    fn vertex_on_divide(&mut self, point: Vector, within: f64) -> usize {
        let levels = self.domain.problem.bands.iter().map(|band| band.top).chain([self.domain.floor]);
        let near = levels.filter(|&z| 0.0 < z && z <= self.domain.floor && (z - point.z).abs() < within);
        match near.min_by(|a, b| (a - point.z).abs().total_cmp(&(b - point.z).abs())) {
            Some(z) => self.vertex_near(Vector::new(point.x, z), within, |vertex| vertex.z == z),
            None => self.vertex(point),
        }
    }

    /// Puts vertices where the rings cut the lines, unless the rays left some there.
    fn add_rings(&mut self, fan: Fan<'_>) {
        let divide = self.domain.problem.eccentricity;
        for line @ [a, b] in self.lines.clone() {
            let (along, length) = ((b - a).unit(), (b - a).length());
            let (foot, offset) = ((fan.centre - a).dot(along), (fan.centre - a).cross(along));
            for &radius in fan.radii.iter().filter(|&&radius| radius > offset.abs()) {
                let half_chord = (radius * radius - offset * offset).sqrt();
                for share in [(foot - half_chord) / length, (foot + half_chord) / length] {
                    let point = a.toward(b, share);
                    let is_own = fan.sense * (point.x - divide) >= 0.1 * radius.min(1.0);
                    if 0.0 < share && share < 1.0 && (is_own || self.is_on_bare_axis(fan, point)) {
                        self.vertex_on(line, point, 0.3 * radius);
                    }
                }
            }
        }
        if !self.domain.halved {
            self.vertex(Vector::new(divide, 0.0));
        }
    }

    /// Whether a point is on the axis below the last ray that meets it, where the mechanism may yet reach.
    ///
    /// With no vertex there, one long edge would keep the ground under the footing from failing any deeper.
    fn is_on_bare_axis(&self, fan: Fan<'_>, point: Vector) -> bool {
        let Domain { halved, creased, left, .. } = self.domain;
        let last_ray = (fan.centre.x - left) / fan.angle().tan();
        halved
            && !creased
            && point.x == left
            && (last_ray..fan.mechanism * fan.spacing.ratio).contains(&point.z)
    }

    /// Adds rings about the toe of a slope, and about a crest that is close to a wall.
    fn add_slope(&mut self) {
        let Some(slope) = self.domain.problem.slope else { return };
        let (crest, setback) = (Vector::new(slope.crest, self.domain.problem.surface()), slope.crest - 0.5);
        let face = slope.toe - crest;
        self.add_circles(slope.toe, 0.25 * face.z, (2.0 * face.length()).max(slope.toe.x));
        if setback > 0.0 {
            self.add_circles(crest, 1.5 * setback, (-0.5 * crest.z).min(0.06));
        }
    }

    /// Adds rings of doubling radius, wherever the fans are coarser than they are.
    fn add_circles(&mut self, centre: Vector, first: f64, last: f64) {
        for radius in successors(Some(first), |radius| Some(2.0 * radius)).take_while(|&radius| radius < last)
        {
            for line @ [a, b] in self.lines.clone() {
                let (along, length) = ((b - a).unit(), (b - a).length());
                let (foot, offset) = ((centre - a).dot(along), (centre - a).cross(along));
                let half_chord = (radius * radius - offset * offset).sqrt();
                for share in [(foot - half_chord) / length, (foot + half_chord) / length] {
                    if 0.0 < share && share < 1.0 {
                        self.vertex_on(line, a.toward(b, share), 0.4 * radius);
                    }
                }
            }
            for step in 1..10 {
                let (sin, cos) = (f64::from(step) * PI / 6.0).sin_cos();
                let (point, gap) = (centre + Vector::new(cos, sin) * radius, 0.2 * radius);
                let off_rays =
                    self.rays.iter().all(|ray| distance(ray.map(|end| self.vertices[end]), point) > gap);
                if off_rays && self.is_clear(point, gap) {
                    self.vertex_near(point, 2.0 * gap, |_| true);
                }
            }
        }
    }

    fn triangulate(self) -> Option<Mesh<'a>> {
        let mut triangulation = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let insert = |vertex: &Vector| {
            triangulation.insert(spade::mitigate_underflow(Point2::new(vertex.x, vertex.z))).ok()
        };
        let handles: Vec<_> = self.vertices.iter().map(insert).collect::<Option<_>>()?;
        let mut edges = Vec::new();
        for &line @ [a, b] in &self.lines {
            let mut on: Vec<usize> =
                (0..self.vertices.len()).filter(|&index| lies_on(line, self.vertices[index])).collect();
            on.sort_by(|&i, &j| (self.vertices[i] - self.vertices[j]).dot(b - a).total_cmp(&0.0));
            edges.extend(on.windows(2).map(|ends| [ends[0], ends[1]]));
        }
        // A piece of a ray that would cross a line or another ray is left out.
        for &[from, to] in edges.iter().chain(&self.rays).filter(|[from, to]| from != to) {
            triangulation.try_add_constraint(handles[from], handles[to]);
        }
        let vertices: Vec<Vector> = triangulation
            .vertices()
            .map(|vertex| Vector::new(vertex.position().x, vertex.position().y))
            .collect();
        let mut corners: Vec<[usize; 3]> = triangulation
            .inner_faces()
            .map(|face| face.vertices().map(|vertex| vertex.fix().index()))
            .collect();
        corners.retain(|&[a, b, c]| {
            self.domain.contains(vertices[a].toward(vertices[b], 0.5).toward(vertices[c], 1.0 / 3.0))
        });
        Some(Mesh::connect(self.domain, vertices, &corners))
    }
}

/// How far rounding can move a point.
fn rounding(point: Vector) -> f64 {
    1e-11 * (1.0 + point.length())
}

fn lies_on(line: Segment, point: Vector) -> bool {
    distance(line, point) <= rounding(point)
}

fn distance([a, b]: Segment, point: Vector) -> f64 {
    let share = (point - a).dot(b - a) / (b - a).dot(b - a);
    (point - a.toward(b, if share > 0.0 { share.min(1.0) } else { 0.0 })).length()
}
