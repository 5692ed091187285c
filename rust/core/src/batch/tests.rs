use std::thread::yield_now;

use super::*;
use crate::Setter;

/// Squares its width. A few widths misbehave.
#[derive(Clone)]
struct Square {
    width: f64,
    marches: bool,
}

const ENDLESS: f64 = 0.25;
const PANICS: f64 = 0.5;

impl Model for Square {
    fn setter(_field: &str) -> Option<Setter<Self>> {
        Some(|model, width| model.width = width)
    }

    fn capacity(&self) -> Result<Capacity> {
        assert!(self.width != PANICS, "a bug in the model");
        while self.width == ENDLESS && !cancelled() {
            yield_now();
        }
        if self.width < 0.0 {
            return Err(Error::input("width", "negative"));
        }
        let q_ult = self.width * self.width;
        Ok(Capacity { q_ult, q_net: q_ult - 1.0, load: q_ult * 2.0, error_estimate: Some(self.width) })
    }

    fn marches(&self) -> bool {
        self.marches
    }
}

#[derive(Clone, Copy, Default)]
struct Trial {
    threads: usize,
    marches: bool,
    stop_at_failure: bool,
    interrupt: bool,
}

impl Trial {
    /// The four outputs and the indices that failed; `None` if interrupted.
    fn run(self, widths: &[f64]) -> Option<([Vec<f64>; 4], Vec<usize>)> {
        let columns = [Column { field: "width", set: Square::setter("width")?, values: widths }];
        let model = Square { width: 0.0, marches: self.marches };
        let Self { threads, stop_at_failure, .. } = self;
        let mut arrays = [(); 4].map(|()| vec![-7.0; widths.len()]);
        let [q_ult, q_net, load, error_estimate] = &mut arrays;
        let poll = |_| if self.interrupt { Err(()) } else { Ok(()) };
        let batch = Batch { model: &model, columns: &columns, threads, stop_at_failure };
        let failures = batch.solve(Outputs { q_ult, q_net, load, error_estimate }, poll).ok()?;
        Some((arrays, failures.iter().map(|failure| failure.index).collect()))
    }
}

fn counting(count: usize) -> Vec<f64> {
    (0..count).map(|index| index as f64).collect()
}

#[test]
fn every_case_lands_at_its_own_index() {
    for count in [0, 1, 5, 511, 513, 2049, 10_007] {
        for (threads, marches) in [(1, false), (1, true), (2, false), (3, true), (64, true)] {
            let widths = counting(count);
            let (arrays, failed) = Trial { threads, marches, ..Trial::default() }.run(&widths).unwrap();
            assert!(failed.is_empty());
            for (index, &x) in widths.iter().enumerate() {
                assert_eq!(arrays.each_ref().map(|array| array[index]), [x * x, x * x - 1.0, 2.0 * x * x, x]);
            }
        }
    }
}

#[test]
fn failures_are_listed_in_order_and_blanked() {
    let mut widths = counting(9000);
    (widths[3], widths[4000], widths[8999]) = (-1.0, f64::NAN, f64::INFINITY);
    let ([q_ult, ..], failed) = Trial { threads: 3, ..Trial::default() }.run(&widths).unwrap();
    assert_eq!(failed, [3, 4000, 8999]);
    assert_eq!((0..9000).filter(|&index| q_ult[index].is_nan()).collect::<Vec<_>>(), failed);
}

#[test]
fn stopping_early_still_finds_the_first_failure() {
    let mut widths = counting(50_000);
    widths[1023..].fill(-1.0);
    for threads in 1..6 {
        let (_, failed) = Trial { threads, stop_at_failure: true, ..Trial::default() }.run(&widths).unwrap();
        assert_eq!(failed[0], 1023);
        assert!(failed.len() <= threads * 512);
    }
}

#[test]
fn an_error_from_the_poll_stops_a_case_under_way() {
    for threads in [1, 2] {
        let trial = Trial { threads, marches: true, interrupt: true, ..Trial::default() };
        assert!(trial.run(&[ENDLESS; 3]).is_none());
    }
}

#[test]
#[should_panic(expected = "a bug in the model")]
fn a_panic_in_a_worker_reaches_the_caller() {
    Trial { threads: 2, marches: true, ..Trial::default() }.run(&[1.0, PANICS, 2.0]);
}
