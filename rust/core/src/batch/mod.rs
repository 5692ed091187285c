//! Solving many cases of one model.
//!
//! Threads live for one batch only, so a forked child inherits no pool to hang on.

mod cancel;
mod queue;
mod source;
#[cfg(test)]
mod tests;

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::{Builder, scope};

use cancel::POLL_INTERVAL;
pub use cancel::{Cancel, cancelled, interruptible};
pub use queue::Outputs;
use queue::Queue;
pub use source::{Source, sources};

use crate::{Capacity, Column, Error, Model, Result};

/// So few cases that, unless they march, a thread takes longer to start than they do to solve.
const FEW_CASES: usize = 2048;
/// How many cases of a larger batch are asked whether they march.
const SAMPLES: usize = 128;
/// That of a main thread, so that what solves alone solves in a batch.
const STACK_BYTES: usize = 8 << 20;

/// A case that gave no capacity. Its outputs are NaN.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub index: usize,
    pub error: Error,
}

/// Variations of one case.
pub struct Batch<'a, M> {
    pub model: &'a M,
    /// Each as long as the outputs.
    pub columns: &'a [Column<'a, M>],
    pub threads: usize,
    /// Gives up after a failure. The first failure listed is still that of the lowest index.
    pub stop_at_failure: bool,
}

/// The cases that one thread has solved, on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct Tally(AtomicUsize);

impl Tally {
    fn get(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    /// Only its own thread adds to it, so this needs no atomic addition.
    #[inline]
    fn add(&self, cases: usize) {
        self.0.store(self.get() + cases, Ordering::Relaxed);
    }
}

impl<M: Model> Batch<'_, M> {
    /// Fills `outputs`, and returns the failures in order of index.
    ///
    /// Some 25 times a second, `poll` is called on this thread with the number of cases done. If it
    /// returns an error, the batch stops and returns that.
    pub fn solve<E>(
        &self,
        outputs: Outputs<'_>,
        poll: impl FnMut(usize) -> std::result::Result<(), E>,
    ) -> std::result::Result<Vec<Failure>, E> {
        let count = outputs.q_ult.len();
        let marches = self.marches(count);
        let useful = if marches { count } else { count.div_ceil(FEW_CASES) };
        let workers = self.threads.min(useful).max(1);
        let queue = Queue::new(outputs, workers);
        let mut failures = if marches || count > FEW_CASES {
            self.supervise(&queue, workers, poll)?
        } else {
            self.work(&queue, &Tally::default())
        };
        failures.sort_unstable_by_key(|failure| failure.index);
        Ok(failures)
    }

    fn marches(&self, count: usize) -> bool {
        let stride = if count > FEW_CASES { count / SAMPLES } else { 1 };
        let mut case = self.model.clone();
        (0..count).step_by(stride).any(|index| {
            self.columns.iter().for_each(|column| (column.set)(&mut case, column.values[index]));
            case.marches()
        })
    }

    /// Leaves the work to other threads, so that this one is free to poll.
    fn supervise<E>(
        &self,
        queue: &Queue<'_>,
        workers: usize,
        mut poll: impl FnMut(usize) -> std::result::Result<(), E>,
    ) -> std::result::Result<Vec<Failure>, E> {
        let cancel = Cancel::default();
        let tallies: Vec<Tally> = (0..workers).map(|_| Tally::default()).collect();
        // Nothing is sent: the channel closes when the last worker returns or panics.
        let (alive, ended) = channel::<()>();
        scope(|scope| {
            let spawn = |tally| {
                let (alive, cancel) = (alive.clone(), &cancel);
                let work = move || {
                    let _alive = alive;
                    cancel.watch(|| self.work(queue, tally))
                };
                Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
            };
            let started: Vec<_> = tallies.iter().map_while(spawn).collect();
            drop(alive);
            if started.is_empty() {
                return Ok(self.work(queue, &tallies[0]));
            }
            while ended.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let done = tallies.iter().map(Tally::get).sum();
                poll(done).inspect_err(|_| cancel.set())?;
            }
            let joined = started.into_iter().map(|worker| worker.join());
            Ok(joined.flat_map(|found| found.unwrap_or_else(|panic| resume_unwind(panic))).collect())
        })
    }

    fn work(&self, queue: &Queue<'_>, tally: &Tally) -> Vec<Failure> {
        let mut failures = Vec::new();
        while !cancelled()
            && let Some((start, mut outputs)) = queue.next()
        {
            let count = outputs.q_ult.len();
            let columns = self.columns_of(self.columns.iter().map(|column| &column.values[start..][..count]));
            let fail = |index, error| failures.push(Failure { index: start + index, error });
            if self.model.bulk(&columns, &mut outputs) {
                self.solve_leftovers(&columns, &mut outputs, tally, fail);
            } else {
                self.solve_each(&columns, count, |index| index, &mut outputs, tally, fail);
            }
            if self.stop_at_failure && !failures.is_empty() {
                queue.close();
            }
        }
        failures
    }

    /// The batch's columns, with other values.
    fn columns_of<'a>(&'a self, values: impl Iterator<Item = &'a [f64]>) -> Vec<Column<'a, M>> {
        self.columns.iter().zip(values).map(|(column, values)| Column { values, ..*column }).collect()
    }

    /// Solves the cases for which [`Model::bulk`] wrote no capacity.
    fn solve_leftovers(
        &self,
        columns: &[Column<'_, M>],
        outputs: &mut Outputs<'_>,
        tally: &Tally,
        fail: impl FnMut(usize, Error),
    ) {
        let (count, solved) =
            (outputs.q_ult.len(), outputs.q_ult.iter().filter(|&&q| is_capacity(q)).count());
        tally.add(solved);
        if solved == count {
            return;
        }
        let left: Vec<usize> = (0..count).filter(|&index| !is_capacity(outputs.q_ult[index])).collect();
        let picked = |column: &Column<'_, M>| left.iter().map(|&index| column.values[index]).collect();
        let values: Vec<Vec<f64>> = columns.iter().map(picked).collect();
        let columns = self.columns_of(values.iter().map(Vec::as_slice));
        self.solve_each(&columns, left.len(), |case| left[case], outputs, tally, fail);
    }

    /// Solves `count` cases, whose outputs go where `index_of` says.
    fn solve_each(
        &self,
        columns: &[Column<'_, M>],
        count: usize,
        index_of: impl Fn(usize) -> usize,
        outputs: &mut Outputs<'_>,
        tally: &Tally,
        mut fail: impl FnMut(usize, Error),
    ) {
        let expected = tally.get() + count;
        self.model.capacities(
            columns,
            count,
            #[inline(always)]
            |case, answer| {
                let index = index_of(case);
                match sound(answer) {
                    Ok(capacity) => outputs.write(index, &capacity),
                    Err(error) => {
                        outputs.blank(index);
                        fail(index, error);
                    }
                }
                tally.add(1);
            },
        );
        assert!(tally.get() == expected || cancelled(), "a model must answer each case once");
    }
}

#[inline]
pub(crate) fn is_capacity(q_ult: f64) -> bool {
    (0.0..=f64::MAX).contains(&q_ult)
}

/// Turns a capacity that is negative, infinite or NaN into an error.
#[inline]
pub fn sound(answer: Result<Capacity>) -> Result<Capacity> {
    match answer {
        Ok(capacity) if !is_capacity(capacity.q_ult) => Err(unsound(capacity.q_ult)),
        _ => answer,
    }
}

#[cold]
fn unsound(q_ult: f64) -> Error {
    Error::diverged(format!("the calculation gave q_ult={q_ult}, which is not a capacity"))
}
