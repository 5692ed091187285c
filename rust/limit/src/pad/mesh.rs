//! Cells that fill a site, each within one band.

use std::collections::HashMap;

use super::simplex::{Simplex, girth};
use super::site::Site;
use crate::Band;
use crate::bernstein::Powers;
use crate::domain::Boundary;
use crate::space::Spatial;

/// The face of a cell that is opposite one of its corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Face {
    pub cell: usize,
    pub corner: usize,
}

impl Face {
    /// Whether this is the one of its two sides by which a mesh lists it.
    pub fn is_listed(self, across: Across) -> bool {
        !matches!(across, Across::Soil(other) if other.cell < self.cell)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Across {
    Soil(Face),
    Boundary(Boundary),
    /// Nothing, where there should be soil.
    Gap,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell<const V: usize> {
    pub vertices: [usize; V],
    pub shape: Simplex<V>,
    pub across: [Across; V],
    pub band: usize,
}

#[derive(Clone, Debug)]
pub struct Mesh<'a, const V: usize> {
    pub site: Site<'a>,
    pub vertices: Vec<Spatial>,
    pub cells: Vec<Cell<V>>,
}

/// A control point as all the cells that share it know it: each vertex as often as its power, in order.
pub type Place = [u32; 5];

impl<const V: usize> Cell<V> {
    pub fn place(&self, powers: Powers<V>) -> Place {
        let vertices =
            (0..V).flat_map(|corner| std::iter::repeat_n(self.vertices[corner] as u32, powers[corner]));
        let mut place = [u32::MAX; 5];
        vertices.enumerate().for_each(|(index, vertex)| place[index] = vertex);
        place.sort_unstable();
        place
    }

    /// The powers here of a control point that lies on a neighbour.
    pub fn powers_of(&self, other: &Self, powers: Powers<V>) -> Powers<V> {
        self.vertices.map(|vertex| {
            other.vertices.iter().position(|&own| own == vertex).map_or(0, |corner| powers[corner])
        })
    }
}

impl<'a, const V: usize> Mesh<'a, V> {
    pub fn connect(site: Site<'a>, vertices: Vec<Spatial>, corners: &[[usize; V]]) -> Self {
        let (mut cells, mut open) = (Vec::<Cell<V>>::with_capacity(corners.len()), HashMap::new());
        for (cell, &own) in corners.iter().enumerate() {
            let shape = Simplex::new(own.map(|vertex| vertices[vertex]));
            cells.push(Cell {
                vertices: own,
                shape,
                across: [Across::Gap; V],
                band: site.problem().band_at(shape.centre().z),
            });
            for corner in 0..V {
                let (face, mut key) = (Face { cell, corner }, own);
                key[corner] = usize::MAX;
                key.sort_unstable();
                if let Some(other) = open.insert(key, face) {
                    cells[cell].across[corner] = Across::Soil(other);
                    cells[other.cell].across[other.corner] = Across::Soil(face);
                }
            }
        }
        for Cell { shape, across, .. } in &mut cells {
            for (corner, across) in
                across.iter_mut().enumerate().filter(|(_, across)| **across == Across::Gap)
            {
                let others: Vec<Spatial> = (1..V).map(|turn| shape.corners[(corner + turn) % V]).collect();
                *across = site.boundary(&others).map_or(Across::Gap, Across::Boundary);
            }
        }
        Self { site, vertices, cells }
    }

    pub fn band(&self, cell: usize) -> &'a Band {
        &self.site.problem().bands[self.cells[cell].band]
    }

    pub fn normal(&self, Face { cell, corner }: Face) -> Spatial {
        self.cells[cell].shape.normal(corner)
    }

    /// Every face, once.
    pub fn faces(&self) -> impl Iterator<Item = (Face, Across)> {
        let all = (0..self.cells.len()).flat_map(|cell| (0..V).map(move |corner| Face { cell, corner }));
        let with_across = all.map(|face| (face, self.cells[face.cell].across[face.corner]));
        with_across.filter(|&(face, across)| face.is_listed(across))
    }

    /// The faces on boundaries of the chosen kinds.
    pub fn faces_on(&self, kinds: &[Boundary]) -> impl Iterator<Item = Face> {
        let chosen = |across| matches!(across, Across::Boundary(kind) if kinds.contains(&kind));
        self.faces().filter(move |&(_, across)| chosen(across)).map(|(face, _)| face)
    }

    /// Whether the cells fill the site, with no gap, none turned over and none across a change of soil.
    ///
    /// If neighbours lie on opposite sides of their face, the cells cover every point equally often, and the
    /// area of the base tells how often.
    pub fn is_whole(&self) -> bool {
        let sound = |(face, across): (Face, Across)| match across {
            Across::Soil(other) => {
                self.normal(face).dot(self.normal(other)) < 0.0
                    && self.cells[other.cell].across[other.corner] == Across::Soil(face)
            }
            _ => across != Across::Gap,
        };
        let in_band = |cell: &Cell<V>| {
            let span = self.site.problem().spans().nth(cell.band).map(|(band, bottom)| band.top..=bottom);
            cell.shape.volume > 0.0
                && span.is_some_and(|span| cell.shape.corners.iter().all(|corner| span.contains(&corner.z)))
        };
        let area = |face: Face| {
            let middle = self.cells[face.cell].shape.at(super::simplex::centroid([0; V], Some(face.corner)));
            -self.normal(face).z * girth::<V>(middle)
        };
        let base: f64 = self.faces_on(&[Boundary::Base]).map(area).sum();
        (base / self.site.meshed_area() - 1.0).abs() < 1e-8
            && self.faces().all(sound)
            && self.cells.iter().all(in_band)
    }
}
