//! The cone program of a pad's lower bound.

use std::array::from_fn;
use std::collections::{HashMap, HashSet};

use super::degree;
use crate::assembly::{BOUNDARY_SHARE, TRACE};
use crate::bernstein::{self, Powers, count_in, index};
use crate::cone::solid::{Node, Solid, stress};
use crate::cone::{dot, times};
use crate::domain::Boundary;
use crate::lower::{Columns, Range, lateral_range};
use crate::pad::assembly::{Assembly, Contact};
use crate::pad::mesh::{Across, Face, Mesh, Place};
use crate::pad::seed::{Seed, sown, unknowns};
use crate::pad::simplex::{centroid, girth, is_ring};
use crate::space::Spatial;

pub struct Builder<'a, const V: usize> {
    mesh: &'a Mesh<'a, V>,
    seed: Option<&'a Seed>,
    pub assembly: Assembly<'a, V>,
    /// The share of its cell that each control point of the stress stands for.
    pub shares: Vec<f64>,
    pub columns: Option<Columns>,
    /// The nodes on the faces, by the lesser of their two cells, its corner, and their place.
    nodes: HashMap<(usize, usize, Place), Node>,
    /// Where the push of each control point across each face ends up. At the footing it passes on to the footing.
    /// Any other boundary pushes back as hard, however its faces move within it, so that counts as nowhere.
    pub pushed: Vec<[Node; V]>,
    /// The nodes that carry the weight of each cell.
    pub inner: Vec<Vec<Node>>,
    /// Whether each control point has no stress, and so is left out of the equations.
    pub unstressed: Vec<bool>,
    /// The points that stand for the ground outside the mesh.
    pub outer: Vec<usize>,
    /// Each cell that touches the footing, with the points of contact at each of its control points.
    pub contacts: Vec<(usize, Vec<std::ops::Range<usize>>)>,
}

impl<'a, const V: usize> Builder<'a, V> {
    /// Writes the program. `scale` is a guess at the pressure.
    pub fn build(mesh: &'a Mesh<'a, V>, seed: Option<&'a Seed>, scale: f64) -> Self {
        let domain = &mesh.site.domain;
        let mut builder = Self {
            mesh,
            seed,
            assembly: Assembly::new(&mesh.site, scale, seed.map(|seed| seed.load)),
            columns: Columns::new(domain, scale).filter(|_| !domain.ends_at_stratum()),
            shares: Vec::new(),
            nodes: HashMap::new(),
            pushed: Vec::new(),
            inner: Vec::new(),
            unstressed: unstressed(mesh),
            outer: Vec::new(),
            contacts: Vec::new(),
        };
        (0..mesh.cells.len()).for_each(|cell| builder.add_cell(cell));
        for (face, across) in mesh.faces() {
            if let Across::Boundary(boundary) = across {
                builder.add_boundary(face, boundary);
            }
        }
        builder
    }

    fn is_unstressed(&self, cell: usize, powers: Powers<V>) -> bool {
        self.unstressed[cell * count_in(V, degree::<V>()) + index(powers)]
    }

    fn node(&mut self, face: Face, powers: Powers<V>) -> Node {
        let cell = &self.mesh.cells[face.cell];
        let (mut owner, mut directions) = (face, axes::<V>().to_vec());
        match cell.across[face.corner] {
            Across::Soil(other) if other.cell < face.cell => owner = other,
            Across::Boundary(Boundary::Axis) if !is_ring::<V>() => {
                directions = vec![self.mesh.normal(face).cross(Spatial::Z).unit(), Spatial::Z];
            }
            Across::Boundary(Boundary::Stratum) => directions.clear(),
            _ => {}
        }
        let key = (owner.cell, owner.corner, cell.place(powers));
        self.nodes.entry(key).or_insert_with(|| self.assembly.program.node(&directions)).clone()
    }

    /// The nodes for the coefficients of a cell's divergence, and for a ring the node of each hoop stress.
    ///
    /// In a ring, r times the radial divergence must equal r σθ. That is one degree higher, so each
    /// coefficient of the divergence acts in the radial equations of three control points.
    fn inner_nodes(&mut self, cell: usize) -> (Vec<Node>, Vec<Node>) {
        let (program, shape, degree) =
            (&mut self.assembly.program, &self.mesh.cells[cell].shape, degree::<V>());
        let divergence = bernstein::points::<V>(degree - 1);
        if !is_ring::<V>() {
            return (divergence.map(|_| program.node(axes::<V>())).collect(), Vec::new());
        }
        let over_radius = Spatial::X * (1.0 / shape.centre().x);
        let hoops: Vec<Node> = bernstein::points::<V>(degree).map(|_| program.node(&[over_radius])).collect();
        let node = |powers: Powers<V>| {
            let radial = |corner: usize| {
                let weight = (powers[corner] + 1) as f64 / degree as f64 * shape.corners[corner].x;
                hoops[index(bernstein::raised(powers, corner))].along(|direction| direction * weight)
            };
            (0..V).map(radial).chain([program.node(&[Spatial::Z])]).sum()
        };
        (divergence.map(node).collect(), hoops)
    }

    /// A control point pushes across each face of its cell: on a node of that face if it lies on it, and
    /// otherwise on the coefficient of the divergence that lies that way.
    fn add_cell(&mut self, cell: usize) {
        let (shape, band, degree) = (&self.mesh.cells[cell].shape, self.mesh.band(cell), degree::<V>());
        let (inner, hoops) = self.inner_nodes(cell);
        let share = shape.volume / inner.len() as f64;
        for (node, powers) in inner.iter().zip(bernstein::points(degree - 1)) {
            self.assembly
                .program
                .load(node, Spatial::Z * (band.body_force.z * share * girth::<V>(shape.at(powers))));
        }
        let point = |powers: Powers<V>| {
            if self.is_unstressed(cell, powers) {
                self.pushed.push(from_fn(|_| Node::default()));
                return Solid::shear(TRACE * self.assembly.scale);
            }
            let (at, cohesion) =
                (shape.at(powers), shape.weighted_control(powers, |at| band.cohesion_at(at.z)));
            let point = self.assembly.soil(band, at, cohesion, girth::<V>(at));
            let mut point = sown(point, self.seed.map(|seed| seed.at(cell, powers)), share);
            let mut nodes: [Node; V] = from_fn(|corner| match bernstein::lowered(powers, corner) {
                Some(lower) => inner[index(lower)].clone(),
                None => self.node(Face { cell, corner }, powers),
            });
            for (corner, node) in nodes.iter_mut().enumerate() {
                point = point.pushing(node, shape.normal(corner) * (1.0 / count_in(V - 1, degree) as f64));
                match self.mesh.cells[cell].across[corner] {
                    Across::Boundary(Boundary::Base | Boundary::Wall) if powers[corner] == 0 => {
                        *node = self.assembly.footing(shape.at(centroid(powers, Some(corner))));
                    }
                    Across::Boundary(_) if powers[corner] == 0 => *node = Node::default(),
                    _ => {}
                }
            }
            self.pushed.push(nodes);
            let hoop = |radial: Spatial| times(Spatial::Y.dyad(Spatial::Y), radial.x * share);
            hoops.get(index(powers)).into_iter().fold(point, |point, node| point.acting(node, hoop))
        };
        let points: Vec<Solid> = bernstein::points(degree).map(point).collect();
        let shares: Vec<f64> = bernstein::points(degree)
            .map(|powers| if self.is_unstressed(cell, powers) { f64::INFINITY } else { share })
            .collect();
        self.shares.extend(shares);
        self.inner.push(inner);
        self.assembly.program.element(points);
    }

    fn add_boundary(&mut self, face @ Face { cell, corner }: Face, boundary: Boundary) {
        let (site, shape, degree) = (&self.mesh.site, &self.mesh.cells[cell].shape, degree::<V>());
        let normal = shape.normal(corner) * (1.0 / count_in(V - 1, degree) as f64);
        let (mut points, mut spans) = (Vec::new(), vec![0..0; count_in(V, degree)]);
        for powers in bernstein::on_face::<V>(degree, corner) {
            let (node, at) = (self.node(face, powers), shape.at(powers));
            let (seed, weight) = (self.seed.map(|seed| unknowns(seed.at(cell, powers))), girth::<V>(at));
            if self.is_unstressed(cell, powers) {
                continue;
            }
            let range = match (boundary, self.columns) {
                (Boundary::Side, _) => lateral_range(self.mesh.band(cell), at.z, site.free_field(at.z)),
                (Boundary::Floor, Some(columns)) => {
                    columns.range.map(|column| site.overburden(at.z) + column)
                }
                (Boundary::Floor, None) => [site.overburden(at.z); 2],
                (Boundary::Base | Boundary::Wall, _) => {
                    let (centre, first) = (shape.at(centroid(powers, Some(corner))), points.len());
                    points.extend(self.assembly.contact(&Contact {
                        boundary,
                        node: &node,
                        normal,
                        centre,
                        weight,
                        seed,
                    }));
                    spans[index(powers)] = first..points.len();
                    continue;
                }
                (Boundary::Surface, _) => {
                    self.assembly.surcharge(&node, normal, at);
                    continue;
                }
                (Boundary::Axis | Boundary::Stratum, _) => continue,
            };
            let pressure = seed.map_or(site.overburden(at.z) * weight, |seed| {
                dot(stress(seed), normal.unit().dyad(normal.unit()))
            });
            self.add_support(&node, -normal, times(range, weight), pressure);
        }
        if !points.is_empty() {
            let first = self.assembly.program.element(points);
            self.contacts
                .push((cell, spans.into_iter().map(|span| first + span.start..first + span.end).collect()));
        }
    }

    /// Lets the ground outside push on a node with `force` times any stress in a range.
    fn add_support(&mut self, node: &Node, force: Spatial, [least, most]: Range, start: f64) {
        let (middle, shear) = (0.5 * (least + most), Spatial::X.dyad(Spatial::Z));
        self.assembly.program.load(node, force * middle);
        if most > least {
            let start = times(shear, 2.0 * (start - middle));
            let point = Solid::shear(0.5 * (most - least)).starting_near(0.0, start, BOUNDARY_SHARE);
            let point = point.acting(node, |direction| times(shear, direction.dot(force)));
            self.outer.push(self.assembly.program.element([point]));
        }
    }
}

/// The directions in which forces balance.
fn axes<const V: usize>() -> &'static [Spatial] {
    if is_ring::<V>() { &[Spatial::X, Spatial::Z] } else { &[Spatial::X, Spatial::Y, Spatial::Z] }
}

/// Whether each control point must have no stress: on the axis of a ring, or in sand at a surface that carries
/// nothing. Its cone would have no interior.
fn unstressed<const V: usize>(mesh: &Mesh<'_, V>) -> Vec<bool> {
    let unloaded = mesh.site.problem().surcharge.z == 0.0;
    let places = |face: Face| {
        bernstein::on_face(degree::<V>(), face.corner).map(move |powers| mesh.cells[face.cell].place(powers))
    };
    let bare: HashSet<Place> =
        mesh.faces_on(if unloaded { &[Boundary::Surface] } else { &[] }).flat_map(places).collect();
    let points = (0..mesh.cells.len())
        .flat_map(|cell| bernstein::points(degree::<V>()).map(move |powers| (cell, powers)));
    let is_unstressed = |(cell, powers): (usize, Powers<V>)| {
        let at = mesh.cells[cell].shape.at(powers);
        girth::<V>(at) == 0.0
            || mesh.band(cell).cohesion_at(at.z) == 0.0 && bare.contains(&mesh.cells[cell].place(powers))
    };
    points.map(is_unstressed).collect()
}
