//! Refinement by bisecting edges. Cutting every cell round an edge keeps the faces matched.

use std::array::from_fn;
use std::collections::{BTreeMap, HashMap};

use super::mesh::{Across, Mesh};
use super::simplex::{Simplex, edges, is_ring};
use super::survey::Survey;
use crate::pad::seed::Seed;
use crate::search::{Grid, Pace};
use crate::space::Spatial;

/// A refinement adds its cells in this many passes, so that the worst places are cut again.
const PASSES: usize = 6;
/// The passes in which vertices are taken out before that.
const COARSENINGS: usize = 3;
/// The most steps from cell to cell toward a point, before all the cells are tried.
const LONGEST_WALK: usize = 200;

/// The load that a cell costs its bound, by edge. A triangle has the first three.
pub type Losses = [f64; 6];

/// Its vertices, the lesser first.
pub type Edge = [usize; 2];

pub fn edge<const V: usize>(vertices: &[usize; V], [from, to]: [usize; 2]) -> Edge {
    [vertices[from].min(vertices[to]), vertices[from].max(vertices[to])]
}

/// Cuts a cell through the new vertices on its edges, the earliest first.
pub fn split<const V: usize>(
    vertices: [usize; V],
    middles: &HashMap<Edge, usize>,
    pieces: &mut Vec<[usize; V]>,
) {
    let cut = |&ends: &[usize; 2]| Some((*middles.get(&edge(&vertices, ends))?, ends));
    let Some((middle, ends)) = edges::<V>().iter().filter_map(cut).min() else {
        return pieces.push(vertices);
    };
    for end in ends {
        split(from_fn(|corner| if corner == end { middle } else { vertices[corner] }), middles, pieces);
    }
}

/// A cell while the mesh is being changed.
#[derive(Clone, Copy)]
pub struct Piece<const V: usize> {
    pub vertices: [usize; V],
    /// Its cell in the mesh that it comes from.
    pub origin: usize,
    pub losses: Losses,
}

/// A mesh in the middle of its refinement.
struct Pieces<const V: usize> {
    vertices: Vec<Spatial>,
    pieces: Vec<Piece<V>>,
}

impl<const V: usize> Pieces<V> {
    fn shape(&self, vertices: [usize; V]) -> Simplex<V> {
        Simplex::new(vertices.map(|vertex| self.vertices[vertex]))
    }

    /// The edges with the pieces round each, from the one that saves most for each piece that it adds.
    fn ranked(&self, evenness: f64) -> Vec<(Edge, Vec<usize>)> {
        let mut scores = BTreeMap::<Edge, (f64, Vec<usize>)>::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let cubes =
                lengths(piece.vertices.map(|vertex| self.vertices[vertex])).map(|length| length.powi(3));
            let by_length = piece.losses.iter().sum::<f64>() / cubes.iter().sum::<f64>();
            for (own, &ends) in edges::<V>().iter().enumerate() {
                let (score, round) = scores.entry(edge(&piece.vertices, ends)).or_default();
                *score += (1.0 - evenness) * piece.losses[own] + evenness * by_length * cubes[own];
                round.push(index);
            }
        }
        let mut ranked: Vec<_> = scores
            .into_iter()
            .map(|(edge, (score, round))| (score / round.len() as f64, edge, round))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, edge, round)| (edge, round)).collect()
    }

    /// Adds up to `count` pieces or so, and cuts none twice.
    fn bisect(&mut self, evenness: f64, count: usize) {
        let (before, mut seen) = (self.pieces.len(), 0);
        let mut is_cut = vec![false; before];
        for ([from, to], round) in self.ranked(evenness) {
            seen += round.len();
            if !round.iter().any(|&index| is_cut[index]) {
                self.vertices.push(self.vertices[from].toward(self.vertices[to], 0.5));
                for index in round {
                    let [first, second] = [from, to].map(|end| self.half(self.pieces[index], end));
                    (self.pieces[index], is_cut[index]) = (first, true);
                    self.pieces.push(second);
                }
            }
            // An edge far down the list waits for a later pass, when the better ones beside it are free.
            if self.pieces.len() >= before + count || seen >= 3 * count {
                return;
            }
        }
    }

    /// The half that has the newest vertex in place of `end`. Its losses are its volume times a quadratic form in each edge.
    fn half(&self, piece: Piece<V>, end: usize) -> Piece<V> {
        let vertices =
            piece.vertices.map(|vertex| if vertex == end { self.vertices.len() - 1 } else { vertex });
        let (gradients, mut losses) = (self.shape(piece.vertices).gradients, [0.0; 6]);
        for (loss, &[from, to]) in losses.iter_mut().zip(edges::<V>()) {
            let along = gradients
                .map(|gradient| gradient.dot(self.vertices[vertices[to]] - self.vertices[vertices[from]]));
            let terms =
                edges::<V>().iter().zip(piece.losses).map(|(&[i, j], loss)| -along[i] * along[j] * loss);
            *loss = 0.5 * terms.sum::<f64>().max(0.0);
        }
        Piece { vertices, losses, ..piece }
    }
}

fn lengths<const V: usize>(corners: [Spatial; V]) -> Losses {
    from_fn(|own| edges::<V>().get(own).map_or(0.0, |&[from, to]| (corners[to] - corners[from]).length()))
}

/// A mesh that can be laid out again on more ground.
pub trait Widen: Sized {
    fn widened(&self) -> Option<Self>;
}

impl<const V: usize> Grid for Mesh<'_, V>
where
    Self: Widen,
{
    type Losses = Losses;
    type Seed = Seed;

    const PACE: Pace = if is_ring::<V>() { Pace::RINGS } else { Pace::SPACE };

    fn count(&self) -> usize {
        self.cells.len()
    }

    fn finer(
        &self,
        losses: &[Losses],
        seed: Option<&Seed>,
        evenness: f64,
        count: usize,
    ) -> (Self, Option<Seed>) {
        let mut finer = Pieces { vertices: self.vertices.clone(), pieces: self.pieces(losses).collect() };
        let goal = self.cells.len() + count;
        for _ in 0..4 * PASSES {
            let Some(left) = goal.checked_sub(finer.pieces.len()).filter(|&left| left > count / 50) else {
                break;
            };
            finer.bisect(evenness, left.min(count.div_ceil(PASSES)));
        }
        // The pieces of one cell are kept together, so that neighbours stay near each other in memory.
        finer.pieces.sort_by_key(|piece| piece.origin);
        let within = |piece: &Piece<V>| {
            let shares = |vertex: usize| self.cells[piece.origin].shape.shares(finer.vertices[vertex]);
            (
                piece.origin,
                piece
                    .vertices
                    .map(|vertex| shares(vertex).map(|share| if share < 1e-9 { 0.0 } else { share })),
            )
        };
        let seed = seed.map(|seed| seed.refined(finer.pieces.iter().map(within)));
        let corners: Vec<_> = finer.pieces.iter().map(|piece| piece.vertices).collect();
        (Self::connect(self.site.clone(), finer.vertices, &corners), seed)
    }

    fn tidied(&self, survey: &Survey) -> Option<(Self, Survey)> {
        if survey.pulls.is_empty() {
            return None;
        }
        let (mut mesh, mut survey) = (self.shifted(&survey.pulls, &survey.losses), survey.clone());
        for _ in 0..COARSENINGS {
            let (coarser, pieces) = mesh.coarsened(&survey.losses);
            survey.seed = survey.seed.map(|seed| seed.of_cells::<V>(pieces.iter().map(|piece| piece.origin)));
            (mesh, survey.losses) = (coarser, pieces.iter().map(|piece| piece.losses).collect());
        }
        mesh.is_whole().then_some((mesh, Survey { pulls: Vec::new(), ..survey }))
    }

    fn wider(&self) -> Option<Self> {
        self.widened()
    }

    fn centre(&self, cell: usize) -> Spatial {
        self.cells[cell].shape.centre()
    }

    fn locate(&self, point: Spatial, near: usize) -> Option<usize> {
        self.find(point, near)
    }

    fn lengths(&self, cell: usize) -> Losses {
        lengths(self.cells[cell].shape.corners)
    }
}

impl<const V: usize> Mesh<'_, V> {
    /// The cells as they are.
    pub fn pieces(&self, losses: &[Losses]) -> impl Iterator<Item = Piece<V>> {
        let piece =
            |(origin, &losses): (usize, _)| Piece { vertices: self.cells[origin].vertices, origin, losses };
        losses.iter().enumerate().map(piece)
    }

    /// The cell that holds a point, by a walk from the cell `near`.
    pub fn find(&self, point: Spatial, mut near: usize) -> Option<usize> {
        if point.z > self.site.domain.floor || self.site.rim.iter().any(|plane| plane.side(point) > 0) {
            return None;
        }
        let outside = |cell: usize| {
            let shares = self.cells[cell].shape.shares(point);
            (0..V).filter(|&corner| shares[corner] < -1e-9).min_by(|&a, &b| shares[a].total_cmp(&shares[b]))
        };
        for _ in 0..LONGEST_WALK {
            let Some(corner) = outside(near) else { return Some(near) };
            let Across::Soil(face) = self.cells[near].across[corner] else { break };
            near = face.cell;
        }
        (0..self.cells.len()).find(|&cell| outside(cell).is_none())
    }
}
