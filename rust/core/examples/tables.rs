//! Writes the tables afresh from the nets, in about a quarter of an hour on two cores.
//!
//! ```text
//! cargo run --release -p zelnet-core --example tables [-- strip-rough circle-smooth ...]
//! ```
//!
//! Nets are solved at the Chebyshev points of a few patches, whose polynomials give the spline's
//! samples. More nets, at points that had no part in that, give the table's error.

use std::f64::consts::PI;
use std::sync::Mutex;
use std::thread;

use zelnet_core::characteristics::table::Table;
use zelnet_core::characteristics::table::grid::{
    CELLS_ACROSS, CELLS_ALONG, HEADER, Layer, Place, REACH, unstretched,
};
use zelnet_core::characteristics::{Answer, Problem, STEEPEST_CIRCLE, STEEPEST_STRIP};
use zelnet_core::spline::coefficients;

/// The patches meet at this `along`. Below it the mechanism is a thin layer, and nets are slow.
const THIN: f64 = 0.15;
/// The stated error is this multiple of the worst that was found.
const SAFETY: f64 = 1.5;

/// Gauss-Seidel sweeps, each of which gains a factor of three or more.
const SWEEPS: usize = 40;

/// How one table is made.
#[derive(Clone, Copy)]
struct Job {
    circle: bool,
    rough: bool,
    rtol: f64,
    /// The degrees along and across, of the thin patch and of the other.
    degrees: [[usize; 2]; 2],
    checks: usize,
}

impl Job {
    fn named(name: &str) -> Self {
        let rough = name.ends_with("rough");
        if name.starts_with("circle") {
            Self {
                circle: true,
                rough,
                rtol: 1.5e-5,
                degrees: [[6, 7], if rough { [32, 22] } else { [20, 14] }],
                checks: 300,
            }
        } else {
            Self {
                circle: false,
                rough,
                rtol: 2e-6,
                degrees: [[18, 8], if rough { [64, 44] } else { [32, 20] }],
                checks: 400,
            }
        }
    }

    fn problem(&self, place: &Place) -> Problem {
        let (tau, v) = place.inverse();
        let phi = tau * if self.circle { STEEPEST_CIRCLE } else { STEEPEST_STRIP }.to_radians();
        Problem {
            circle: self.circle,
            rough: self.rough,
            phi,
            surface: v,
            gradient: (1.0 - v) / REACH,
            ..Problem::default()
        }
    }

    /// The nets at some places, on every core.
    fn solve(&self, places: &[Place]) -> Vec<Answer> {
        let mut answers = vec![Answer::default(); places.len()];
        let queue = Mutex::new(places.iter().zip(&mut answers));
        let next = || queue.lock().expect("no worker panics with the lock").next();
        thread::scope(|scope| {
            for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
                scope.spawn(|| {
                    while let Some((place, answer)) = next() {
                        let problem = self.problem(place);
                        *answer =
                            problem.solve(self.rtol).unwrap_or_else(|| panic!("no net fits {problem:?}"));
                        if answer.error > 2.0 * self.rtol {
                            eprintln!("  only to {:.0e}: {place:?}", answer.error);
                        }
                    }
                });
            }
        });
        answers
    }
}

/// A polynomial through the nets at the Chebyshev-Lobatto points of a rectangle.
struct Patch {
    cohesive: bool,
    along: Vec<f64>,
    across: Vec<f64>,
    answers: Vec<Answer>,
}

impl Patch {
    fn new(job: &Job, cohesive: bool, span: [f64; 2], degrees: [usize; 2]) -> Self {
        let (along, across) = (lobatto(span, degrees[0]), lobatto([0.0, 1.0], degrees[1]));
        let row = |&along: &f64| across.iter().map(move |&across| Place { cohesive, along, across });
        let answers = job.solve(&along.iter().flat_map(row).collect::<Vec<_>>());
        Self { cohesive, along, across, answers }
    }

    fn at(&self, layer: Layer, along: f64, across: f64) -> f64 {
        // A flag would ring in a polynomial, so it is interpolated linearly.
        let weights = if matches!(layer, Layer::Folded) { hats } else { barycentric };
        let (down, over) = (weights(&self.along, along), weights(&self.across, across));
        let terms = down.iter().flat_map(|a| over.iter().map(move |b| a * b)).zip(&self.answers);
        let value = |answer: &Answer| match layer {
            Layer::Load => answer.pressure.ln(),
            Layer::Depth => answer.depth,
            Layer::Folded => f64::from(u8::from(answer.folded)),
        };
        terms.map(|(weight, answer)| weight * value(answer)).sum()
    }
}

fn lobatto([from, to]: [f64; 2], degree: usize) -> Vec<f64> {
    (0..=degree).map(|k| from + (to - from) * 0.5 * (1.0 - (PI * k as f64 / degree as f64).cos())).collect()
}

fn barycentric(nodes: &[f64], x: f64) -> Vec<f64> {
    let weight = |(k, &node): (usize, &f64)| {
        let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
        sign * if k == 0 || k + 1 == nodes.len() { 0.5 } else { 1.0 }
            / if x == node { 1e-200 } else { x - node }
    };
    let weights: Vec<f64> = nodes.iter().enumerate().map(weight).collect();
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / sum).collect()
}

fn hats(nodes: &[f64], x: f64) -> Vec<f64> {
    let k = nodes.partition_point(|&node| node <= x).clamp(1, nodes.len() - 1);
    let mut weights = vec![0.0; nodes.len()];
    weights[k] = (x - nodes[k - 1]) / (nodes[k] - nodes[k - 1]);
    weights[k - 1] = 1.0 - weights[k];
    weights
}

/// The coefficients of the spline through samples at 0 to `cells`. Its third derivative is continuous
/// at the last knot but one, and at the second unless it is to start `flat`.
fn fitted(cells: usize, flat: bool, sample: impl Fn(usize) -> f64) -> Vec<f64> {
    let y: Vec<f64> = (0..=cells).map(sample).collect();
    let mut c = vec![0.0; cells + 3];
    // That continuity fixes the coefficient of the knot, from its samples alone.
    let first = if flat { 1 } else { 3 };
    (c[2], c[cells]) = (coefficients(&y[..3])[0], coefficients(&y[cells - 2..])[0]);
    for _ in 0..SWEEPS {
        for k in first..cells {
            c[k] = 0.25 * (6.0 * y[k - 1] - c[if k == 1 { 2 } else { k - 1 }] - c[k + 1]);
        }
    }
    for k in (0..first.min(2)).rev() {
        c[k] = 6.0 * y[k] - 4.0 * c[k + 1] - c[k + 2];
    }
    for k in cells + 1..cells + 3 {
        c[k] = 6.0 * y[k - 2] - 4.0 * c[k - 1] - c[k - 2];
    }
    c
}

fn sheet(layer: Layer, [thin, main]: &[Patch; 2]) -> Vec<f64> {
    let row = |index: usize| {
        let along = index as f64 / CELLS_ALONG as f64;
        let patch = if along < THIN { thin } else { main };
        fitted(CELLS_ACROSS, false, |column| {
            let share = column as f64 / CELLS_ACROSS as f64;
            patch.at(layer, along, if patch.cohesive { share } else { unstretched(share) })
        })
    };
    let rows: Vec<_> = (0..=CELLS_ALONG).map(row).collect();
    let columns: Vec<_> =
        (0..CELLS_ACROSS + 3).map(|k| fitted(CELLS_ALONG, true, |index| rows[index][k])).collect();
    (0..CELLS_ALONG + 3).flat_map(|index| columns.iter().map(move |column| column[index])).collect()
}

/// The errors to state for a table, from points that fill both halves evenly.
fn check(job: &Job, table: &Table) -> [f64; HEADER] {
    // The additive sequence of the plastic number.
    let place = |k: usize| Place {
        cohesive: k.is_multiple_of(2),
        along: (0.5 + 0.754_877_666_2 * (k / 2) as f64).fract(),
        across: (0.5 + 0.569_840_291 * (k / 2) as f64).fract(),
    };
    // As many again go to the steepest angles at small F, and to the middle of the diagonal.
    let drawn = |place: Place, from: f64| Place {
        along: from + (1.0 - from) * place.along,
        across: 0.85 + 0.15 * place.across,
        ..place
    };
    let even = (2..job.checks + 2).map(place);
    let close = even.clone().enumerate().map(|(k, place)| drawn(place, if k % 4 < 2 { 0.85 } else { 0.3 }));
    let places: Vec<_> = even.chain(close).collect();
    let mut worst = [0.0_f64; HEADER];
    for (place, net) in places.iter().zip(job.solve(&places)) {
        let problem = job.problem(place);
        let error = (table.answer(&problem).pressure / net.pressure - 1.0).abs();
        let region = &mut worst[usize::from(table.near_corner(&problem))];
        *region = region.max(error);
    }
    eprintln!("  worst error {:.1e}, and {:.1e} near the corner", worst[0], worst[1]);
    worst.map(|error| SAFETY * error + job.rtol)
}

fn main() -> std::io::Result<()> {
    let asked: Vec<String> = std::env::args().skip(1).collect();
    for name in ["strip-smooth", "strip-rough", "circle-smooth", "circle-rough"] {
        if !asked.is_empty() && !asked.iter().any(|wanted| wanted == name) {
            continue;
        }
        eprintln!("{name}");
        let job = Job::named(name);
        let spans = [[0.0, THIN], [THIN, 1.0]];
        let halves =
            [false, true].map(|half| [0, 1].map(|k| Patch::new(&job, half, spans[k], job.degrees[k])));
        let layers = [Layer::Load, Layer::Depth, Layer::Folded];
        let sheets =
            layers.into_iter().flat_map(|layer| halves.iter().flat_map(move |half| sheet(layer, half)));
        let numbers = [0.0; HEADER].into_iter().chain(sheets);
        let mut file: Vec<u8> = numbers.flat_map(|number| (number as f32).to_le_bytes()).collect();
        let errors = check(&job, &Table::new(file[..].try_into().expect("the grid's length"), job.circle));
        file[..4 * HEADER].copy_from_slice(errors.map(|error| (error as f32).to_le_bytes()).as_flattened());
        std::fs::write(format!("{}/src/characteristics/table/{name}.bin", env!("CARGO_MANIFEST_DIR")), file)?;
    }
    Ok(())
}
