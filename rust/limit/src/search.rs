//! Refining each bound on its own mesh until the two are close enough.

use std::ops::ControlFlow;

use crate::Problem;
use crate::cone::Halt;
use crate::lower::Lower;
use crate::space::Spatial;
use crate::survey::Survey;
use crate::team::{Poll, Worker, both};
use crate::track::{Surveyed, Track};
use crate::upper::{Mechanism, Upper};

const MOST_ROUNDS: usize = 30;
/// A bound rests for a round sooner than grow by less.
const LEAST_GROWTH: f64 = 1.2;
/// The share of `rtol` that the last round aims at.
const AIM: f64 = 0.9;
/// The share of the bracket's gap that a cone program may leave open.
const SOLVER_GAP: f64 = 0.04;
/// The gap to which a trial is solved.
const TRIAL_GAP: f64 = 0.12;
/// A first mesh gets a trial for each of these that its gap over `rtol` exceeds. A wide gap means a large last
/// mesh, beside which the trials cost little.
const TRIALS: [f64; 4] = [2.5, 3.2, 4.1, 5.3];
/// A round that leaves more than this share of the gap has stalled.
const STALLED: f64 = 0.75;

/// How fast meshes of one kind are refined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The most that a mesh grows in a round, and in one that is likely to be the last.
    pub growth: f64,
    pub last_growth: f64,
    /// The gap falls as the cells to this power.
    pub rate: f64,
    /// The cone programs are solved no more loosely than suits a bracket with this gap.
    pub widest: f64,
    /// The work of a cell of the lower bound, over that of one of the upper.
    pub lower_cost: f64,
    /// The most that the gap is, over the losses, while both meshes resolve the same mechanism.
    pub gap_by_loss: f64,
}

impl Pace {
    pub const PLANE: Self =
        Self { growth: 2.0, last_growth: 2.8, rate: 1.3, widest: 0.3, lower_cost: 1.0, gap_by_loss: 0.8 };
    pub const RINGS: Self = Self { gap_by_loss: 0.45, ..Self::PLANE };
    pub const SPACE: Self =
        Self { growth: 2.1, last_growth: 2.6, rate: 1.1, widest: 1.5, lower_cost: 2.0, gap_by_loss: 0.4 };
}

/// A mesh, as the search sees it.
pub(crate) trait Grid: Sized + Send {
    /// What a cell costs its bound, by the edge along which the field varies too fast.
    type Losses: Copy + Default + Send + AsRef<[f64]> + AsMut<[f64]>;
    type Seed: Send;

    const PACE: Pace;

    fn count(&self) -> usize;
    /// Adds about `count` cells where they save most, and carries the seed over to them.
    ///
    /// The share `evenness` of a cell's loss is put on its longer edges, which keeps it stout.
    fn finer(
        &self,
        losses: &[Self::Losses],
        seed: Option<&Self::Seed>,
        evenness: f64,
        count: usize,
    ) -> (Self, Option<Self::Seed>);
    /// The mesh with its vertices moved after their pulls, and without those that it can spare, if it has any
    /// pulls. The survey is carried over to it.
    fn tidied(&self, _: &Survey<Self::Losses, Self::Seed>) -> Option<Surveyed<Self>> {
        None
    }
    /// A mesh of more ground, if there can be one.
    fn wider(&self) -> Option<Self>;
    fn centre(&self, cell: usize) -> Spatial;
    /// The cell that holds a point. The search may start from the cell `near`.
    fn locate(&self, point: Spatial, near: usize) -> Option<usize>;
    /// Those of a cell's edges.
    fn lengths(&self, cell: usize) -> Self::Losses;
}

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The relative gap to reach.
    pub rtol: f64,
    /// A lower bound at which to stop, whatever the gap, once there is an upper bound too.
    pub enough: f64,
    /// About the largest mesh of either bound, in triangles or in tetrahedra.
    pub most_triangles: usize,
    /// Whether the upper bound has a thread of its own. The result is the same.
    pub threaded: bool,
}

/// The best that has been proved of the vertical load over the area of the base.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    /// Zero until a stress field has passed.
    pub lower: f64,
    /// Infinite until a mechanism has passed.
    pub upper: f64,
}

impl Bracket {
    const OPEN: Self = Self { lower: 0.0, upper: f64::INFINITY };

    pub fn gap(&self) -> f64 {
        (self.upper - self.lower) / self.lower
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// Its gap is over `rtol` if the meshes reached their limit first, or if the lower bound was enough.
    pub bracket: Bracket,
    /// That of the upper bound. For a pad it is the section through the centre, in the direction of the load.
    pub mechanism: Mechanism,
    /// For a pad, the same on the level of the base, with y in place of z.
    pub plan: Option<Mechanism>,
    /// The depth of a rigid floor, if the lower bound had to rest on one that the problem lacks.
    pub propped_at: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// Level ground shears at this depth under its own inertia.
    Slides(f64),
    /// The ground fails with no load on the footing.
    Collapses,
    /// Even the first mesh is past the limit.
    TooLarge,
    /// The meshes reached their limit before both bounds were proved.
    Unfinished(Bracket),
    Stopped,
}

impl From<Halt> for Failure {
    fn from(_: Halt) -> Self {
        Self::Stopped
    }
}

/// What one round asks of a bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// A guess at the load.
    pub scale: f64,
    /// The relative gap of the bracket so far.
    pub open: f64,
    /// The relative gap to which the cone program is solved.
    pub gap: f64,
    /// Whether the solve is only to survey the mesh, and need prove nothing.
    pub is_trial: bool,
}

/// One of the two bounds, which keeps the best that it has proved.
pub(crate) trait Bound<G: Grid>: Default {
    /// See [`Grid::finer`].
    const EVENNESS: f64;

    fn improve(
        &mut self,
        mesh: &G,
        seed: Option<&G::Seed>,
        request: Request,
        worker: &mut Worker<'_>,
    ) -> Result<Survey<G::Losses, G::Seed>, Halt>;
}

/// Hears of the bracket so far, many times a second, on the thread that asked for it.
pub type Watch<'a> = &'a mut dyn FnMut(Bracket) -> ControlFlow<()>;

/// Brackets the collapse load of a strip.
pub fn solve(problem: &Problem, effort: Effort, watch: Watch<'_>) -> Result<Solution, Failure> {
    if let Some(depth) = problem.slides_at() {
        return Err(Failure::Slides(depth));
    }
    if problem.face_ravels() {
        return Err(Failure::Collapses);
    }
    search([Lower::first_mesh(problem), Upper::first_mesh(problem)], problem.rough_load(), effort, watch)
}

/// Brackets a load that is about `guess`, from a first mesh for the lower bound and one for the upper.
pub(crate) fn search<G: Grid>(
    [of_lower, of_upper]: [Option<G>; 2],
    guess: f64,
    Effort { rtol, enough, most_triangles, threaded }: Effort,
    watch: Watch<'_>,
) -> Result<Solution, Failure>
where
    Lower: Bound<G>,
    Upper: Bound<G>,
{
    let mut lower = Track::<G, Lower>::new(of_lower, most_triangles);
    let mut upper = Track::<G, Upper>::new(of_upper, most_triangles);
    let mut bracket = Bracket::OPEN;
    let mut poll = |bracket| if watch(bracket).is_break() { Err(Halt) } else { Ok(()) };
    for _ in 0..MOST_ROUNDS {
        let whole = request(G::PACE, guess, bracket, rtol);
        both(
            threaded,
            &mut || poll(bracket),
            |worker| lower.advance(whole, worker),
            |worker| upper.advance(whole, worker),
        )?;
        if upper.bound.collapses {
            return Err(Failure::Collapses);
        }
        let before = bracket.gap();
        bracket = Bracket { lower: lower.bound.load, upper: upper.bound.load.unwrap_or(f64::INFINITY) };
        if bracket.lower > bracket.upper {
            return Err(Failure::Unfinished(Bracket::OPEN));
        }
        let gap = bracket.gap();
        if gap <= rtol || bracket.lower >= enough && gap.is_finite() {
            break;
        }
        let trials = TRIALS.iter().filter(|&&factor| gap.is_finite() && gap > factor * rtol).count();
        if trials > 0 && (lower.is_untried() || upper.is_untried()) {
            let trial = Request { gap: TRIAL_GAP, is_trial: true, ..request(G::PACE, guess, bracket, rtol) };
            both(
                threaded,
                &mut || poll(bracket),
                |worker| lower.try_out(trials, trial, worker),
                |worker| upper.try_out(trials, trial, worker),
            )?;
        }
        if gap > STALLED * before {
            exchange(&mut lower, &mut upper, gap);
        }
        if !plan(&mut lower, &mut upper, gap / rtol, threaded, &mut || poll(bracket))? {
            break;
        }
    }
    let Upper { mechanism, plan, .. } = upper.bound;
    let solution = Solution { bracket, mechanism, plan, propped_at: lower.bound.propped_at };
    if bracket.gap().is_finite() { Ok(solution) } else { Err(Failure::Unfinished(bracket)) }
}

fn request(pace: Pace, guess: f64, bracket: Bracket, rtol: f64) -> Request {
    let scale = [bracket.upper, bracket.lower].into_iter().find(|load| load.is_normal());
    // A round halves the gap or so, and only the last needs its full accuracy.
    let gap = SOLVER_GAP * rtol.min(pace.widest / 3.0).max(0.3 * bracket.gap().min(pace.widest));
    Request { scale: scale.unwrap_or(guess), open: bracket.gap().min(0.3), gap, is_trial: false }
}

/// Puts whatever part of the gap the losses do not explain where the other bound has its losses.
///
/// A mesh that is coarse where the ground really fails sees no loss there, and refines some other mechanism.
fn exchange<G: Grid>(lower: &mut Track<G, Lower>, upper: &mut Track<G, Upper>, gap: f64)
where
    Lower: Bound<G>,
    Upper: Bound<G>,
{
    let own = [lower.loss(), upper.loss()];
    let unexplained = gap / G::PACE.gap_by_loss - own[0] - own[1];
    if unexplained > 0.0 && gap.is_finite() {
        let [of_lower, of_upper] = [lower.marks(), upper.marks()];
        lower.learn(of_upper, (0.5 * unexplained).min(0.5 * own[0]));
        upper.learn(of_lower, unexplained.min(2.0 * own[1]));
    }
}

/// Chooses the next meshes, when the gap is `excess` times too wide. False if neither can grow.
fn plan<G: Grid>(
    lower: &mut Track<G, Lower>,
    upper: &mut Track<G, Upper>,
    excess: f64,
    threaded: bool,
    poll: Poll<'_>,
) -> Result<bool, Halt>
where
    Lower: Bound<G>,
    Upper: Bound<G>,
{
    let pace = G::PACE;
    let costs = [pace.lower_cost * lower.count() as f64, upper.count() as f64];
    let wanted = growths(pace, [lower.loss(), upper.loss()], costs, excess);
    for [of_lower, of_upper] in [wanted, [pace.growth; 2]] {
        both(threaded, poll, |worker| lower.plan(of_lower, worker), |worker| upper.plan(of_upper, worker))?;
        if lower.has_next() || upper.has_next() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The factors on the two meshes that close the gap with the least work, when it is `excess` times too wide.
///
/// Each bound's part of the gap is taken as proportional to its loss, and to fall as one over its cells;
/// the pace's rate allows for how it really falls.
fn growths(pace: Pace, losses: [f64; 2], costs: [f64; 2], excess: f64) -> [f64; 2] {
    let parts = losses.map(|loss| loss / (losses[0] + losses[1]) * (excess / AIM).powf(1.0 / pace.rate));
    if !parts.iter().all(|part| part.is_normal()) {
        return [pace.growth; 2];
    }
    let whole: f64 = (0..2).map(|bound| (parts[bound] * costs[bound]).sqrt()).sum();
    let mut growths = [0, 1].map(|bound| (parts[bound] / costs[bound]).sqrt() * whole);
    let (less, more) = if growths[0] < growths[1] { (0, 1) } else { (1, 0) };
    if growths[more] > pace.last_growth {
        // Two rounds of one size cost less than a large one and a small one after it.
        let next = pace.growth.min(growths[more].sqrt());
        growths = growths.map(|growth| growth * next / growths[more]);
    } else if growths[less] < LEAST_GROWTH && parts[less] < 0.8 {
        growths[more] = (parts[more] / (1.0 - parts[less])).clamp(LEAST_GROWTH, pace.last_growth);
    } else {
        growths = growths.map(|growth| growth.max(LEAST_GROWTH));
    }
    growths.map(|growth| if growth < LEAST_GROWTH { 1.0 } else { growth })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::hillside;

    const EFFORT: Effort = Effort { rtol: 0.05, enough: f64::INFINITY, most_triangles: 5000, threaded: true };

    #[test]
    fn a_second_thread_changes_nothing() {
        let on = |threaded| {
            solve(&hillside(), Effort { threaded, ..EFFORT }, &mut |_| ControlFlow::Continue(())).unwrap()
        };
        assert!(on(true) == on(false));
    }

    #[test]
    fn the_watcher_stops_both_threads_and_is_not_asked_again() {
        let mut calls = 0;
        let mut watch = |_| {
            calls += 1;
            if calls < 25 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        assert_eq!(solve(&hillside(), Effort { rtol: 1e-4, ..EFFORT }, &mut watch), Err(Failure::Stopped));
        assert_eq!(calls, 25);
    }

    #[test]
    fn the_bound_that_loses_more_grows_more() {
        let pace = Pace::PLANE;
        let [lower, upper] = growths(pace, [1.0, 4.0], [500.0; 2], 1.5);
        assert!(lower < upper && upper <= pace.last_growth);
        assert_eq!(growths(pace, [f64::NAN, 1.0], [500.0; 2], f64::INFINITY), [pace.growth; 2]);
    }
}
