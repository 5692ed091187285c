//! Fitting a net to its footing: finding the lines that touch the stratum and meet on the axis.

use std::cell::Cell;

use super::bracket::Bracket;
use super::layout::Layout;
use super::march::Trace;
use super::node::Point;
use super::plan::{Crossing, MOST_PERIODS, Plan, Touch};

const MOST_PROBES: usize = 70;
const MOST_STEPS: usize = 25;
const MOST_HALVINGS: usize = 5;
/// Scouting ends within this share of its target.
const SCOUT_TOLERANCE: f64 = 0.03;
/// A circle is scouted to this share of its radius, since its equations are singular on the axis.
const SCOUTED_RADIUS: f64 = 0.85;
/// The steps of a finite difference, in the unknowns. The second looks past a kink, such as where
/// the net first reaches a stratum, when the first has led nowhere.
const NUDGES: [f64; 2] = [-1e-6, 1e-3];
/// A net whose loaded boundary strays further than this is not a solution.
const MOST_STRAY: f64 = 0.02;
/// Unless it is under water: α lines that dip into the lighter soil may truly cross those above.
const MOST_WET_STRAY: f64 = 0.3;
/// A search that stalls this near its goal is kept, and its miss counts toward the error.
pub const MOST_MISS: f64 = 3e-3;
const LONGEST_STEP: f64 = 0.7;
/// How much smaller to try a net whose predicted size runs past the axis.
const RETREATS: [f64; 4] = [0.0, 0.01, 0.04, 0.16];
/// The slope of ln(extent) against the size that is assumed until it is known.
const FIRST_SLOPE: f64 = 1.5;

/// Marches a plan for one soil: at once, or later beside other cases.
pub trait Marcher {
    async fn march(&self, plan: Plan) -> (Plan, Trace);
}

/// The condition that a crossing must meet.
#[derive(Clone, Copy)]
pub enum Goal {
    /// The α line is level at this depth.
    Level(f64),
    /// The major principal stress is vertical on the axis.
    Axis(Option<Touch>),
}

impl Goal {
    /// An angle that falls along an α line and is zero at the goal.
    fn angle(&self, point: &Point) -> f64 {
        match self {
            Self::Level(_) => point.theta() - std::f64::consts::FRAC_PI_4 - 0.5 * point.slope.asin(),
            Self::Axis(_) => point.theta(),
        }
    }

    /// A distance that grows with the net and is 1 at the goal.
    fn extent(&self, point: &Point) -> f64 {
        match self {
            Self::Level(depth) => point.z / depth,
            Self::Axis(_) => -point.x,
        }
    }

    fn touch(&self) -> Option<Touch> {
        match self {
            Self::Level(_) => None,
            Self::Axis(touch) => *touch,
        }
    }
}

/// One march, and how far it ends from its goal.
pub struct Shot {
    pub plan: Plan,
    pub trace: Trace,
    unknowns: [f64; 2],
    residual: [f64; 2],
    /// The pressure on the base, corrected for the tip's distance from the axis.
    pub pressure: f64,
    /// Its square estimates the relative error that the residual leaves in `pressure`.
    pub miss: f64,
}

impl Shot {
    /// The depth of the lowest point of the last α line, for a net that ends on its goal.
    pub fn depth(&self) -> f64 {
        let lowest = self.trace.line.windows(2).map(|pair| {
            let (from, to) = (pair[0].inward()[1], pair[1].inward()[1]);
            if from <= 0.0 || to > 0.0 {
                return pair[0].z;
            }
            // The chord stands for an arc, whose dip changes evenly along it.
            let length = (pair[1].x - pair[0].x).hypot(pair[1].z - pair[0].z);
            let share = from / (from - to);
            let (down, up) = (0.5 * length * share * from, -0.5 * length * (1.0 - share) * to);
            (pair[0].z + down) * (1.0 - share) + (pair[1].z + up) * share
        });
        lowest.fold(0.0, f64::max) / (1.0 + self.residual[0])
    }

    /// What a false head would take off the pressure of a net that runs along the base to the
    /// centre: the shear on the axis, down to where it vanishes. On a circle that is negligible.
    pub fn unfitted_head(&self) -> f64 {
        match self.trace.line[..] {
            [.., below, base] if self.plan.topology.rough && !self.plan.topology.circle => {
                let shear = base.shear_stress();
                0.5 * shear * shear * below.z / (below.shear_stress() - shear)
            }
            _ => 0.0,
        }
    }
}

/// A crossing being followed from one resolution to the next.
#[derive(Clone, Debug, Default)]
pub struct Track {
    /// The unknowns, which are the net's size and ln(α − β), at the latest resolutions, with their spacings.
    history: Vec<(f64, [f64; 2])>,
    jacobian: Option<[[f64; 2]; 2]>,
}

impl Track {
    fn predict(&self, spacing: f64) -> Option<[f64; 2]> {
        match self.history[..] {
            [] => None,
            [.., (before, old), (last, new)] if before != last => {
                let share = (spacing - last) / (last - before);
                Some([0, 1].map(|k| new[k] + share * (new[k] - old[k])))
            }
            [.., (_, only)] => Some(only),
        }
    }
}

/// The search for one crossing at one resolution.
pub struct Search<'a, M> {
    pub marcher: &'a M,
    pub layout: Layout,
    pub resolution: usize,
    pub goal: Goal,
    /// The `miss` that is good enough.
    pub tolerance: f64,
    /// How many more nodes may be marched.
    pub budget: &'a Cell<usize>,
}

impl<M: Marcher> Search<'_, M> {
    /// Finds the crossing, from the track's earlier resolutions if it has any.
    pub async fn run(&self, track: &mut Track) -> Option<(Crossing, Shot)> {
        // The tip of a circle's net moves in proportion to the spacing, and the rest to its square.
        let spacing = (self.resolution as f64).powi(if self.nears_axis() { -1 } else { -2 });
        let predicted = track.predict(spacing);
        let found = if self.ends_on_base() {
            self.solve_size(predicted, track).await
        } else {
            self.solve_crossing(predicted, track).await
        };
        let shot = found?;
        let step = track.jacobian.map_or([0.0; 2], |jacobian| newton_step(&jacobian, shot.residual));
        let step = if step[0].hypot(step[1]) < LONGEST_STEP { step } else { [0.0; 2] };
        let unknowns = [0, 1].map(|k| shot.unknowns[k] + step[k]);
        track.history.retain(|(earlier, _)| *earlier != spacing);
        track.history.push((spacing, unknowns));
        Some((self.crossing(unknowns), shot))
    }

    async fn solve_size(&self, predicted: Option<[f64; 2]>, track: &mut Track) -> Option<Shot> {
        let mut bracket = Bracket::new(
            predicted.map_or(self.first_size(), |unknowns| unknowns[0]),
            track.jacobian.map_or(FIRST_SLOPE, |slopes| slopes[0][0]),
            if predicted.is_some() { RETREATS[1] } else { LONGEST_STEP },
        );
        for _ in 0..MOST_PROBES {
            let shot = self.shoot([bracket.size, 0.0]).await;
            let error = shot.as_ref().map(|shot| (shot.residual[0] / self.target()).ln_1p());
            let open = bracket.advance(error);
            if shot.as_ref().is_some_and(|shot| shot.miss <= self.tolerance) {
                track.jacobian = Some([[bracket.slope, 0.0], [0.0, 1.0]]);
                return shot;
            }
            if !open {
                break;
            }
        }
        None
    }

    async fn solve_crossing(&self, predicted: Option<[f64; 2]>, track: &mut Track) -> Option<Shot> {
        let mut near = None;
        if let Some(start) = predicted {
            near = self.newton(start, &mut track.jacobian).await;
        }
        if near.as_ref().is_none_or(|shot| shot.miss > self.tolerance) {
            *track = Track::default();
            if let Some(start) = self.scout().await {
                let again = self.newton(start, &mut track.jacobian).await;
                near = near.into_iter().chain(again).min_by(|a, b| a.miss.total_cmp(&b.miss));
            }
        }
        near.filter(|shot| shot.miss <= MOST_MISS)
    }

    fn first_size(&self) -> f64 {
        self.goal.touch().map_or(self.layout.anchor.exp_m1().ln() - 0.2, |_| 0.0)
    }

    /// Without a false head the last α line ends on the base, which leaves one unknown.
    fn ends_on_base(&self) -> bool {
        !self.layout.false_head && matches!(self.goal, Goal::Axis(_))
    }

    fn nears_axis(&self) -> bool {
        self.layout.circle && matches!(self.goal, Goal::Axis(_))
    }

    fn target(&self) -> f64 {
        if self.nears_axis() { 1.0 - self.layout.clearance / self.resolution as f64 } else { 1.0 }
    }

    /// The α line of an unknown that is roughly the logarithm of the net's size.
    fn alpha(&self, size: f64) -> f64 {
        match self.goal.touch() {
            Some(Touch { at, .. }) => at.alpha + (at.alpha - at.beta) * size.exp_m1(),
            None => size.exp().ln_1p(),
        }
    }

    fn crossing(&self, [size, gap]: [f64; 2]) -> Crossing {
        let alpha = self.alpha(size);
        let beta = if self.ends_on_base() { alpha } else { alpha - gap.exp() };
        Crossing { alpha, beta }
    }

    async fn march(&self, tip: Crossing) -> Option<(Plan, Trace)> {
        let touch = self.goal.touch();
        let (period, last) = touch.map_or((f64::INFINITY, MOST_PERIODS), |Touch { at, .. }| {
            let period = at.alpha - at.beta;
            (period, at.alpha + MOST_PERIODS * period)
        });
        if !(tip.beta > -1.0 && tip.alpha - tip.beta < period && 0.0 < tip.alpha && tip.alpha < last) {
            return None;
        }
        let mut plan = Plan::new(&self.layout, self.resolution, touch, tip);
        plan.topology.ends_on_axis = self.nears_axis() && tip.beta < tip.alpha;
        let nodes = plan.topology.nodes();
        self.budget.set(self.budget.get().saturating_sub(nodes));
        if self.budget.get() == 0 || crate::batch::cancelled() {
            return None;
        }
        Some(self.marcher.march(plan).await)
    }

    async fn shoot(&self, unknowns: [f64; 2]) -> Option<Shot> {
        let (plan, trace) = self.march(self.crossing(unknowns)).await?;
        let tip = trace.line.last()?;
        let angle = if self.ends_on_base() { 0.0 } else { self.goal.angle(tip) + trace.mismatch };
        let residual = [self.goal.extent(tip) - self.target(), angle];
        let mut pressure = trace.pressure;
        let mut miss = residual[0].abs().max(angle.abs());
        if let Goal::Axis(_) = self.goal {
            // The force is stationary in the tip's depth, as the axis carries no shear there.
            let gap = tip.x + 1.0;
            pressure += tip.vertical_stress() * if self.layout.circle { gap * gap } else { gap };
            let peak = (tip.vertical_stress() / trace.pressure).max(1.0);
            let turn = angle * (2.0 * tip.z.abs() * peak).sqrt().min(1.0);
            miss = (residual[0] * peak).hypot(turn);
            if self.layout.circle {
                // The last cells before the axis are coarse, and make the load first order in both.
                miss = (gap.abs().max(0.3 / self.resolution as f64) * peak * residual[0].hypot(turn)).sqrt();
            }
            let crosses_axis =
                self.layout.circle && trace.line.iter().rev().skip(1).any(|point| point.x <= -1.0);
            let most_stray = if self.layout.wet { MOST_WET_STRAY } else { MOST_STRAY };
            if crosses_axis || trace.stray > most_stray || trace.pressure <= 0.0 {
                return None;
            }
        }
        (pressure + miss + angle).is_finite().then_some(Shot {
            plan,
            trace,
            unknowns,
            residual,
            pressure,
            miss,
        })
    }

    /// Broyden's method, with a fresh Jacobian and shorter steps whenever it stalls. It returns
    /// its last shot, which may miss the tolerance.
    async fn newton(&self, start: [f64; 2], jacobian: &mut Option<[[f64; 2]; 2]>) -> Option<Shot> {
        let mut shot = None;
        for retreat in RETREATS {
            shot = self.shoot([start[0] - retreat, start[1]]).await;
            if shot.is_some() {
                break;
            }
        }
        let mut shot = shot?;
        let mut stalls = 0;
        for _ in 0..MOST_STEPS {
            if shot.miss <= self.tolerance || stalls == NUDGES.len() {
                break;
            }
            let fresh = jacobian.is_none();
            if fresh {
                *jacobian = self.differences(&shot, NUDGES[stalls]).await;
            }
            let Some(mut slopes) = jacobian.take() else { break };
            match self.descend(&shot, &slopes, if fresh { MOST_HALVINGS } else { 0 }).await {
                Some(next) => {
                    broyden_update(&mut slopes, &shot, &next);
                    *jacobian = Some(slopes);
                    (shot, stalls) = (next, 0);
                }
                None => stalls += usize::from(fresh),
            }
        }
        Some(shot)
    }

    /// A Newton step, halved until the step that would follow it is shorter.
    async fn descend(&self, shot: &Shot, slopes: &[[f64; 2]; 2], halvings: usize) -> Option<Shot> {
        let step = newton_step(slopes, shot.residual);
        let length = step[0].hypot(step[1]);
        let mut share = (LONGEST_STEP / length).min(1.0);
        for _ in 0..=halvings {
            if let Some(next) = self.shoot([0, 1].map(|k| shot.unknowns[k] + share * step[k])).await {
                let following = newton_step(slopes, next.residual);
                if following[0].hypot(following[1]) < (1.0 - 0.2 * share) * length {
                    return Some(next);
                }
            }
            share *= 0.5;
        }
        None
    }

    async fn differences(&self, shot: &Shot, nudge: f64) -> Option<[[f64; 2]; 2]> {
        let mut slopes = [[0.0; 2]; 2];
        for k in 0..2 {
            let mut unknowns = shot.unknowns;
            unknowns[k] += nudge;
            let nudged = self.shoot(unknowns).await?;
            for (row, slope) in slopes.iter_mut().enumerate() {
                slope[k] = (nudged.residual[row] - shot.residual[row]) / nudge;
            }
        }
        Some(slopes)
    }

    /// A first guess, from nets whose α lines all run to the base: a bracketed search for the line
    /// that has the goal's angle at the goal's distance.
    async fn scout(&self) -> Option<[f64; 2]> {
        let target = if self.nears_axis() { SCOUTED_RADIUS.min(self.target()).ln() } else { 0.0 };
        let mut bracket = Bracket::new(self.first_size(), FIRST_SLOPE, LONGEST_STEP);
        let mut best = None;
        for _ in 0..MOST_STEPS {
            let size = bracket.size;
            let sighted = self.sight(self.alpha(size)).await;
            let error = sighted.map(|(extent, _)| extent.ln() - target);
            if error.is_some_and(|error| error < SCOUT_TOLERANCE) {
                best = sighted.map(|(_, gap)| [size, gap.ln()]);
            }
            if error.is_some_and(|error| error.abs() < SCOUT_TOLERANCE) || !bracket.advance(error) {
                break;
            }
        }
        best
    }

    /// The extent at which an α line has the goal's angle, and α − β there.
    async fn sight(&self, alpha: f64) -> Option<(f64, f64)> {
        let (plan, trace) = self.march(Crossing { alpha, beta: alpha }).await?;
        let angle = |point| self.goal.angle(point);
        let after = trace.line.iter().position(|point| angle(point) <= 0.0)?;
        if self.layout.circle && trace.line[..=after].iter().any(|point| point.x < -1.0) {
            return None;
        }
        let (from, to) = (&trace.line[after.checked_sub(1)?], &trace.line[after]);
        let share = angle(from) / (angle(from) - angle(to));
        let between = |start: f64, end: f64| start + share * (end - start);
        let line = plan.topology.first_beta(plan.topology.last_alpha) + after;
        let beta = between(plan.coordinate(line - 1), plan.coordinate(line));
        let extent = between(self.goal.extent(from), self.goal.extent(to));
        (extent > 0.0 && extent.is_finite()).then_some((extent, alpha - beta))
    }
}

fn newton_step([[a, b], [c, d]]: &[[f64; 2]; 2], [first, second]: [f64; 2]) -> [f64; 2] {
    let determinant = a * d - b * c;
    [(b * second - d * first) / determinant, (c * first - a * second) / determinant]
}

fn broyden_update(slopes: &mut [[f64; 2]; 2], from: &Shot, to: &Shot) {
    let step = [0, 1].map(|k| to.unknowns[k] - from.unknowns[k]);
    let length = step[0] * step[0] + step[1] * step[1];
    for (row, slope) in slopes.iter_mut().enumerate() {
        let expected = slope[0] * step[0] + slope[1] * step[1];
        let surprise = (to.residual[row] - from.residual[row] - expected) / length;
        *slope = [0, 1].map(|k| slope[k] + surprise * step[k]);
    }
}
