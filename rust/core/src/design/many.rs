//! A design at many points, on several threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Builder, scope, sleep};
use std::time::Duration;

use super::block::{BLOCK, Block};
use super::prepared::{Design, Utilisations};
use crate::batch::{Cancel, cancelled};

/// A thread takes up to so many points at a time.
const LARGEST_CHUNK: usize = 1024;
/// So few points that, unless each is a long calculation, a thread takes longer to start than they do.
const FEW_POINTS: usize = 512;
/// With fewer, a block takes longer to set up than it saves.
const SMALLEST_BLOCK: usize = 16;
/// That of a main thread, so that what solves alone solves here.
const STACK_BYTES: usize = 8 << 20;
const NAP: Duration = Duration::from_micros(100);

impl Design {
    /// Fills `into` with the `rows` of each point in turn, or with its greatest utilisation if there are none.
    ///
    /// A column has one value for all the points, or one for each. A point that the design does not serve gets
    /// NaN. Once [`cancelled`] is true, the rest may be left out.
    pub fn fill(&self, columns: &[&[f64]], rows: &[usize], into: &mut [f64], threads: usize) {
        let stride = rows.len().max(1);
        let count = into.len() / stride;
        let threads = if count > FEW_POINTS || self.is_long() { threads.clamp(1, count.max(1)) } else { 1 };
        let chunk = (if threads > 1 { count / threads / 16 } else { count }).clamp(1, LARGEST_CHUNK);
        let queue = Mutex::new(into.chunks_mut(chunk * stride).enumerate());
        let work = || {
            let block = if chunk < SMALLEST_BLOCK { None } else { Block::of(self) };
            let mut worker =
                Worker { design: self.clone(), block, columns, rows, point: vec![0.0; columns.len()] };
            while let Some((number, slots)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                for (first, slots) in (number * chunk..).step_by(BLOCK).zip(slots.chunks_mut(BLOCK * stride))
                {
                    if !worker.fill(first, slots) {
                        return;
                    }
                }
            }
        };
        share(work, threads);
    }
}

/// What one thread works in.
struct Worker<'a> {
    design: Design,
    block: Option<Box<Block>>,
    columns: &'a [&'a [f64]],
    rows: &'a [usize],
    point: Vec<f64>,
}

impl Worker<'_> {
    /// Fills the slots of up to a block of points, from the one at `first`. It is false once [`cancelled`] is true.
    fn fill(&mut self, first: usize, slots: &mut [f64]) -> bool {
        let Self { design, block, columns, rows, point } = self;
        let stride = rows.len().max(1);
        let read = |point: &mut [f64], place: usize| {
            point.iter_mut().zip(*columns).for_each(|(x, all)| *x = all[(first + place).min(all.len() - 1)]);
        };
        let write = |slots: &mut [f64], found: &[f64; 8]| match rows {
            [] => slots[0] = Utilisations::greatest_of(found),
            _ => slots.iter_mut().zip(*rows).for_each(|(slot, &row)| *slot = found[row]),
        };
        slots.fill(f64::NAN);
        if let Some(own) = block {
            for place in 0..slots.len() / stride {
                read(point, place);
                own.add(design, place, point);
            }
            if !own.solve(design, |place, found| write(&mut slots[place * stride..], found)) {
                *block = None;
            }
        }
        for (place, slots) in slots.chunks_mut(stride).enumerate().filter(|(_, slots)| slots[0].is_nan()) {
            if cancelled() {
                return false;
            }
            read(point, place);
            if let Ok(found) = design.utilisations(point, true, false) {
                write(slots, &found.rows);
            }
        }
        !cancelled()
    }
}

/// Runs `work` on this thread and on others. Only this one polls for a stop, so it does so until they end.
fn share(work: impl Fn() + Sync, threads: usize) {
    struct Running<'a>(&'a AtomicUsize);
    impl Drop for Running<'_> {
        fn drop(&mut self) {
            self.0.fetch_sub(1, Ordering::Relaxed);
        }
    }
    let (flag, running) = (Cancel::current(), AtomicUsize::new(0));
    scope(|scope| {
        for _ in 1..threads {
            running.fetch_add(1, Ordering::Relaxed);
            let (held, flag, work) = (Running(&running), &flag, &work);
            // If a thread cannot start, the others do its share.
            drop(Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let _held = held;
                flag.watch(work);
            }));
        }
        work();
        while running.load(Ordering::Relaxed) > 0 && !cancelled() {
            sleep(NAP);
        }
    });
}
