//! Taking out the vertices whose cells lose little, so that those cells can be spent elsewhere.
//!
//! A vertex moves onto a neighbour. The cells that have both vanish, and the others round it stretch.

use std::array::from_fn;

use super::freedom::Freedom;
use super::mesh::Mesh;
use super::refine::{Losses, Piece};
use super::simplex::edges;
use crate::cone::{dot, plus, times};
use crate::space::Tensor;

/// The most loss that may be added for each cell that is saved, over the mean loss of a cell.
const PRICE: f64 = 0.5;
/// The share of the present loss round a vertex that is counted on to go with it.
const CREDIT: f64 = 0.8;
/// The least share of its volume that a cell may be left with.
const LEAST_VOLUME: f64 = 0.3;

/// The taking out of one vertex.
struct Removal<const V: usize> {
    vertex: usize,
    /// The cells round it that remain.
    pieces: Vec<Piece<V>>,
    /// The loss that it adds for each cell that it saves.
    price: f64,
}

struct Coarsening<'a, const V: usize> {
    mesh: &'a Mesh<'a, V>,
    losses: &'a [Losses],
    /// The cells round each vertex.
    round: Vec<Vec<usize>>,
}

impl<const V: usize> Coarsening<'_, V> {
    /// A cell's losses as a quadratic form in an edge.
    fn form(&self, cell: usize) -> Tensor {
        let gradients = self.mesh.cells[cell].shape.gradients;
        let term =
            |sum, (&[i, j], loss): (&[usize; 2], f64)| plus(sum, -loss, gradients[i].dyad(gradients[j]));
        edges::<V>().iter().zip(self.losses[cell]).fold([0.0; 6], term)
    }

    /// A cell after one vertex has moved onto another, unless that squeezes it too much.
    ///
    /// It loses by its own form, or by the `mean` one for a unit of the volume that it may now cover.
    fn stretched(&self, origin: usize, [from, to]: [usize; 2], mean: Tensor) -> Option<Piece<V>> {
        let (cell, at) = (&self.mesh.cells[origin], &self.mesh.vertices);
        let ratio = cell.shape.shares(at[to])[cell.vertices.iter().position(|&vertex| vertex == from)?];
        let vertices = cell.vertices.map(|vertex| if vertex == from { to } else { vertex });
        let forms = [times(mean, cell.shape.volume), self.form(origin)];
        let loss = |&[i, j]: &[usize; 2]| {
            let along = at[vertices[i]] - at[vertices[j]];
            forms.into_iter().map(|form| ratio * dot(form, along.dyad(along))).fold(0.0, f64::max)
        };
        (ratio > LEAST_VOLUME).then(|| Piece {
            vertices,
            origin,
            losses: from_fn(|own| edges::<V>().get(own).map_or(0.0, loss)),
        })
    }

    /// The cheapest way to take out a vertex, if there is any.
    fn removal(&self, vertex: usize) -> Option<Removal<V>> {
        let (Mesh { site, vertices, cells }, round) = (self.mesh, &self.round[vertex]);
        let volume: f64 = round.iter().map(|&cell| cells[cell].shape.volume).sum();
        let mean = round.iter().fold([0.0; 6], |sum, &cell| plus(sum, 1.0 / volume, self.form(cell)));
        let credit = CREDIT * round.iter().flat_map(|&cell| self.losses[cell]).sum::<f64>();
        let onto = |other: usize| {
            let remaining = round.iter().filter(|&&cell| !cells[cell].vertices.contains(&other));
            let pieces: Vec<_> =
                remaining.map(|&cell| self.stretched(cell, [vertex, other], mean)).collect::<Option<_>>()?;
            let added = pieces.iter().flat_map(|piece| piece.losses).sum::<f64>() - credit;
            let price = added / (round.len() - pieces.len()) as f64;
            (!pieces.is_empty()).then_some(Removal { vertex, pieces, price })
        };
        let mut others: Vec<usize> = round.iter().flat_map(|&cell| cells[cell].vertices).collect();
        others.sort_unstable();
        others.dedup();
        let freedom = Freedom::at(site, vertices[vertex]);
        others.retain(|&other| other != vertex && freedom.allows(vertices[other] - vertices[vertex]));
        others.into_iter().filter_map(onto).min_by(|a, b| a.price.total_cmp(&b.price))
    }
}

impl<const V: usize> Mesh<'_, V> {
    /// The mesh without the vertices that are cheap to take out, and its cells as pieces. No cell changes twice.
    pub fn coarsened(&self, losses: &[Losses]) -> (Self, Vec<Piece<V>>) {
        let mut round = vec![Vec::new(); self.vertices.len()];
        for (index, cell) in self.cells.iter().enumerate() {
            cell.vertices.iter().for_each(|&vertex| round[vertex].push(index));
        }
        let coarsening = Coarsening { mesh: self, losses, round };
        let most = PRICE * losses.iter().flatten().sum::<f64>() / losses.len() as f64;
        let removals = (0..self.vertices.len()).filter_map(|vertex| coarsening.removal(vertex));
        let mut removals: Vec<_> = removals.filter(|removal| removal.price < most).collect();
        removals.sort_by(|a, b| a.price.total_cmp(&b.price));
        let (mut pieces, mut is_changed) = (Vec::new(), vec![false; self.cells.len()]);
        for removal in removals {
            let round = &coarsening.round[removal.vertex];
            if !round.iter().any(|&cell| is_changed[cell]) {
                round.iter().for_each(|&cell| is_changed[cell] = true);
                pieces.extend(removal.pieces);
            }
        }
        pieces.extend(self.pieces(losses).filter(|piece| !is_changed[piece.origin]));
        pieces.sort_by_key(|piece| piece.origin);
        (self.of_pieces(&pieces), pieces)
    }

    /// Keeps only the vertices that the pieces have.
    fn of_pieces(&self, pieces: &[Piece<V>]) -> Self {
        let (mut numbers, mut vertices) = (vec![None; self.vertices.len()], Vec::new());
        let mut number = |vertex: usize| {
            *numbers[vertex].get_or_insert_with(|| {
                vertices.push(self.vertices[vertex]);
                vertices.len() - 1
            })
        };
        let corners: Vec<_> = pieces.iter().map(|piece| piece.vertices.map(&mut number)).collect();
        Self::connect(self.site.clone(), vertices, &corners)
    }
}
