//! One bound with its meshes, from round to round of the search.

use crate::cone::Halt;
use crate::search::{Bound, Grid, Request};
use crate::space::Spatial;
use crate::survey::Survey;
use crate::team::Worker;

/// The places by which one bound tells the other where its losses are.
const MARKS: usize = 300;
/// The cells that those call for are added in this many goes, so that a large one is cut many times.
const GOES: usize = 3;
/// A trial that loses this many times as much as the solve before it has gone astray.
const ASTRAY: f64 = 1.5;

/// A cell that stands for a share of its bound's loss.
#[derive(Clone, Copy)]
pub struct Mark {
    centre: Spatial,
    /// Its longest edge.
    size: f64,
}

pub type Surveyed<G> = (G, Survey<<G as Grid>::Losses, <G as Grid>::Seed>);

pub struct Track<G: Grid, B> {
    pub bound: B,
    most_cells: usize,
    /// The mesh to solve next, if there is one.
    next: Option<(G, Option<G::Seed>)>,
    last: Option<Surveyed<G>>,
    /// Whether the mesh is as it was laid out, with no trial or refinement since.
    is_first: bool,
    /// Where the other bound has its losses, and how much of this one's loss, over the load, is put there.
    lesson: (Vec<Mark>, f64),
}

impl<G: Grid, B: Bound<G>> Track<G, B> {
    pub fn new(first: Option<G>, most_cells: usize) -> Self {
        Self {
            bound: B::default(),
            most_cells,
            next: first.map(|mesh| (mesh, None)),
            last: None,
            is_first: true,
            lesson: (Vec::new(), 0.0),
        }
    }

    pub fn advance(&mut self, request: Request, worker: &mut Worker<'_>) -> Result<(), Halt> {
        if let Some((mesh, seed)) = self.next.take() {
            let survey = self.bound.improve(&mesh, seed.as_ref(), request, worker)?;
            self.last = Some((mesh, survey));
        }
        self.lesson = (Vec::new(), 0.0);
        Ok(())
    }

    /// Whether trials would help: the mesh is a first one on enough ground, and can both move and grow.
    pub fn is_untried(&self) -> bool {
        let suits = |(_, survey): &Surveyed<G>| !survey.pulls.is_empty() && !survey.is_cramped;
        self.is_first && self.room_for(usize::MAX) > 0 && self.last.as_ref().is_some_and(suits)
    }

    /// Fits a first mesh to the mechanism, with no more cells, by a number of rough solves.
    pub fn try_out(&mut self, trials: usize, request: Request, worker: &mut Worker<'_>) -> Result<(), Halt> {
        if !self.is_untried() {
            return Ok(());
        }
        self.is_first = false;
        for _ in 0..trials {
            let Some(last) = &self.last else { break };
            let (mesh, seed) = Self::remeshed(last, 0, worker)?;
            let survey = self.bound.improve(&mesh, seed.as_ref(), request, worker)?;
            if !(0.0..ASTRAY * loss(&last.1)).contains(&loss(&survey)) {
                break;
            }
            self.last = Some((mesh, Survey { is_cramped: false, ..survey }));
        }
        Ok(())
    }

    /// Over the load.
    pub fn loss(&self) -> f64 {
        self.last.as_ref().map_or(0.0, |(_, survey)| loss(survey)) + self.lesson.1
    }

    pub fn count(&self) -> usize {
        self.last.as_ref().map_or(0, |(mesh, _)| mesh.count())
    }

    pub fn marks(&self) -> Vec<Mark> {
        let Some((mesh, survey)) = &self.last else { return Vec::new() };
        let (each, mut passed) = (cell_losses(survey).sum::<f64>() / MARKS as f64, 0.0);
        let mut marks = Vec::new();
        for (cell, loss) in cell_losses(survey).enumerate() {
            passed += loss;
            let size = mesh.lengths(cell).as_ref().iter().copied().fold(0.0, f64::max);
            marks.resize(
                ((passed / each + 0.5) as usize).min(MARKS),
                Mark { centre: mesh.centre(cell), size },
            );
        }
        marks
    }

    /// Has the next mesh refined at the other bound's marks too, as if they held a `loss`, over the load.
    pub fn learn(&mut self, marks: Vec<Mark>, loss: f64) {
        self.lesson = (marks, loss);
    }

    /// The cells to add toward a `count` of them, or none if too few fit to be worth a solve.
    fn room_for(&self, count: usize) -> usize {
        let added = count.min(self.most_cells).saturating_sub(self.count());
        if added > self.count() / 20 { added } else { 0 }
    }

    pub fn has_next(&self) -> bool {
        self.next.is_some()
    }

    /// Multiplies the cells by `growth`, and enlarges the domain if it is in the way.
    pub fn plan(&mut self, growth: f64, worker: &mut Worker<'_>) -> Result<(), Halt> {
        let Some(last @ (mesh, survey)) = &self.last else { return Ok(()) };
        let added = self.room_for((growth * mesh.count() as f64) as usize);
        if added > 0 {
            let taught = (added as f64 * self.lesson.1 / self.loss()) as usize / GOES;
            let mut next = Self::remeshed(last, added - GOES * taught, worker)?;
            for _ in (0..GOES).filter(|_| taught > 0) {
                next = next.0.finer(&losses_at(&next.0, &self.lesson.0), next.1.as_ref(), 0.0, taught);
                worker.poll()?;
            }
            (self.next, self.is_first) = (Some(next), false);
        }
        if survey.is_cramped && mesh.count() < self.most_cells {
            let wider = self.next.as_ref().map_or(mesh, |(finer, _)| finer).wider();
            self.is_first |= wider.is_some();
            self.next = wider.map(|wider| (wider, None)).or(self.next.take());
        }
        Ok(())
    }

    /// A better mesh with about `added` more cells, and its seed.
    fn remeshed(
        last: &Surveyed<G>,
        added: usize,
        worker: &mut Worker<'_>,
    ) -> Result<(G, Option<G::Seed>), Halt> {
        worker.poll()?;
        let tidied = last.0.tidied(&last.1);
        worker.poll()?;
        let (mesh, survey) = tidied.as_ref().unwrap_or(last);
        let added = last.0.count() + added - mesh.count();
        let finer = mesh.finer(&survey.losses, survey.seed.as_ref(), B::EVENNESS, added);
        worker.poll().map(|()| finer)
    }
}

fn cell_losses<L: AsRef<[f64]>, S>(survey: &Survey<L, S>) -> impl Iterator<Item = f64> {
    survey.losses.iter().map(|losses| losses.as_ref().iter().sum())
}

/// That of all the cells, over the load.
fn loss<L: AsRef<[f64]>, S>(survey: &Survey<L, S>) -> f64 {
    cell_losses(survey).sum::<f64>() / survey.load
}

/// The losses that a mesh would have at some marks. They grow as the square of an edge, as its own do.
fn losses_at<G: Grid>(mesh: &G, marks: &[Mark]) -> Vec<G::Losses> {
    let (mut losses, mut near) = (vec![G::Losses::default(); mesh.count()], 0);
    for mark in marks {
        let Some(cell) = mesh.locate(mark.centre, near) else { continue };
        near = cell;
        for (loss, length) in losses[cell].as_mut().iter_mut().zip(mesh.lengths(cell).as_ref()) {
            *loss += (length / mark.size).powi(2);
        }
    }
    losses
}
