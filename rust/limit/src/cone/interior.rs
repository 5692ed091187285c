//! Mehrotra's (1992) predictor-corrector method with Nesterov-Todd scaling.
//!
//! The program is: maximise cᵀx with A x + f = 0 and s = G x + h in the cones. Its dual is: minimise
//! hᵀz − fᵀu with Aᵀu = Gᵀz + c and z in the cones, where u is the velocity and z the plastic strain
//! rate. Every iterate is strictly inside the cones; the equations are met in the limit.

use super::iterate::{Halt, Iterate, Plastic, Residuals, Target, rank};
use super::{Cone, Factor, Jordan, Program, Scaled, dot, plus, times};
use crate::processor::vectorised;
use crate::team::Worker;

const MOST_ITERATIONS: usize = 80;
/// The steps that may be spent on the equations once the gap is closed.
const MOST_CLOSING_STEPS: usize = 8;
/// The gap of the first iterate over its load, from a guess and from a seed.
const COLD_GAP: f64 = 10.0;
const WARM_GAP: f64 = 0.3;
/// An iterate that was kept on the way is dropped once the load is this many times its own.
const OUTGROWN: f64 = 3.0;
/// A predictor that goes less far than this is trusted only in proportion.
const SHORT_STEP: f64 = 0.1;
/// How far a step goes toward the nearest cone.
const STEP_SHARE: f64 = 0.97;
/// A cone that is no nearer than this does not shorten a step. It is under `STEP_SHARE`.
const FAR_ENOUGH: f64 = 0.9;
/// How far a step goes for a point that is held back while the others go on.
const HELD_SHARE: f64 = 0.8;
/// Such a point leaves a little imbalance. So none is held after this many steps, or within this factor of the gap.
const HELD_STEPS: usize = 25;
const HELD_GAP: f64 = 3.0;
/// A step that goes this far needs no further corrector.
const GOOD_STEP: f64 = 0.8;
/// A corrector brings each product of slack and flow within this factor of the central path.
const CENTRAL: f64 = 10.0;

/// Solves a program. It is `seeded` if it starts near its optimum.
///
/// If no stresses satisfy it, the velocities that come back are a mechanism that shows why.
pub fn solve<P: Cone<N, M>, const N: usize, const M: usize>(
    mut program: Program<P>,
    seeded: bool,
    target: Target,
    worker: &mut Worker<'_>,
) -> Result<Iterate<N, M>, Halt>
where
    [f64; M]: Jordan,
{
    let factor = P::Factor::new(&mut program, worker)?;
    let mut solver = Solver::new(&program, factor, seeded);
    vectorised(
        #[inline(always)]
        || solver.run(target, worker),
    )?;
    Ok(solver.now)
}

/// One point's part of a Newton step.
#[derive(Clone, Copy)]
struct Step<const N: usize, const M: usize> {
    /// c + Gᵀz − Aᵀu.
    misfit: [f64; N],
    /// What W⁻ᵀds + W dz should be.
    aim: [f64; M],
    stress: [f64; N],
    /// W⁻ᵀds.
    slack: [f64; M],
}

impl<const N: usize, const M: usize> Step<N, M> {
    /// W dz.
    #[inline(always)]
    fn flow(&self) -> [f64; M] {
        plus(self.aim, -1.0, self.slack)
    }
}

struct Solver<'a, P: Cone<N, M>, const N: usize, const M: usize> {
    program: &'a Program<P>,
    factor: P::Factor,
    now: Iterate<N, M>,
    scalings: Vec<P::Scaling>,
    steps: Vec<Step<N, M>>,
    /// A x + f.
    imbalance: Vec<f64>,
    /// The forces that a solve starts from, and then the velocities that it gives.
    solved: Vec<f64>,
    velocity_step: Vec<f64>,
    /// How many points may be held back in this step, so that they do not shorten it for all.
    held: usize,
}

impl<'a, P: Cone<N, M>, const N: usize, const M: usize> Solver<'a, P, N, M>
where
    [f64; M]: Jordan,
{
    fn new(program: &'a Program<P>, factor: P::Factor, seeded: bool) -> Self {
        let (points, nodes) = (&program.points, vec![0.0; program.loads.len()]);
        let stress: Vec<_> = points.iter().map(P::start).collect();
        let gap = if seeded { WARM_GAP } else { COLD_GAP } * stress[0][0];
        let centre = gap / (rank::<M>() * points.len() as f64);
        let centred = |point: &P| {
            let slack = Self::slack(point, point.start());
            Plastic { slack, flow: plus(point.first_flow(), centre, slack.inverse()) }
        };
        let plastic = points.iter().map(centred).collect();
        let step = Step { misfit: [0.0; N], aim: [0.0; M], stress: [0.0; N], slack: [0.0; M] };
        Self {
            program,
            factor,
            now: Iterate { stress, plastic, earlier: None, seed: None, multipliers: nodes.clone() },
            scalings: vec![P::Scaling::default(); points.len()],
            steps: vec![step; points.len()],
            imbalance: nodes.clone(),
            solved: nodes.clone(),
            velocity_step: nodes,
            held: 0,
        }
    }

    #[inline(always)]
    fn slack(point: &P, x: [f64; N]) -> [f64; M] {
        plus(point.scale(x), point.cohesion(), Jordan::IDENTITY)
    }

    #[inline(always)]
    fn run(&mut self, target: Target, worker: &mut Worker<'_>) -> Result<(), Halt> {
        let mut closing_steps = 0;
        for iteration in 0..MOST_ITERATIONS {
            worker.poll()?;
            let left = self.residuals();
            if iteration > 1 {
                self.keep(left, target);
            }
            closing_steps += usize::from(left.is_closed(target));
            if left.is_solved(target) || left.is_impossible() || closing_steps > MOST_CLOSING_STEPS {
                break;
            }
            self.factor.factorise(&self.program.points, &self.scalings, worker)?;
            let is_early = iteration < HELD_STEPS && left.gap > HELD_GAP * target.gap * left.load;
            self.held = if is_early { (P::HELD * self.steps.len() as f64) as usize } else { 0 };
            let longest = self.step(left, target, worker)?;
            if !longest.iter().all(|&length| length > 1e-6) {
                break;
            }
            self.advance(longest.map(|length| (STEP_SHARE * length).min(1.0)));
        }
        Ok(())
    }

    fn keep(&mut self, left: Residuals, target: Target) {
        let (now, gap) = (&mut self.now, left.gap / left.load);
        // While the equations are far from met, the gap can be small and the load still climb a thousandfold.
        now.earlier.take_if(|earlier| left.load > OUTGROWN * earlier.stress[0][0]);
        now.seed.take_if(|seed| left.load > OUTGROWN * seed[0].0[0]);
        if now.earlier.is_none() && target.gap < target.earlier_gap && gap <= target.earlier_gap {
            now.earlier = Some(Box::new(Iterate { seed: None, ..now.clone() }));
        }
        if now.seed.is_none() && gap <= P::SEED_GAP {
            now.seed = Some(
                now.stress.iter().zip(&now.plastic).map(|(&stress, state)| (stress, state.flow)).collect(),
            );
        }
    }

    /// Finds the next step, and returns how far the stresses and the strains can go along it.
    #[inline(always)]
    fn step(&mut self, left: Residuals, target: Target, worker: &mut Worker<'_>) -> Result<[f64; 2], Halt> {
        let [primal, dual] = self.direction(f64::INFINITY, worker)?;
        // Aiming no lower than the target lets the last steps be whole, and a whole step meets the equations.
        let gap = (left.gap * (1.0 - primal.min(dual).min(1.0)).powi(2)).max(0.6 * target.gap * left.load);
        let centre = gap / (rank::<M>() * self.steps.len() as f64);
        // The error of a whole predictor says little of a step that is far shorter.
        let trust = (primal.min(dual) / SHORT_STEP).min(1.0);
        self.correct(centre, if left.is_closed(target) { 0.0 } else { trust });
        let allowed = (0.1 * left.imbalance).max(0.3 * target.imbalance * left.load);
        let mut longest = self.direction(allowed, worker)?;
        for _ in 0..P::CORRECTORS {
            if longest[0].min(longest[1]) > GOOD_STEP {
                break;
            }
            let kept = (self.steps.clone(), self.velocity_step.clone());
            self.recentre(centre, longest.map(|length| (1.5 * length + 0.1).min(1.0)));
            let next = self.direction(allowed, worker)?;
            if next[0].min(1.0) * next[1].min(1.0) < longest[0].min(1.0) * longest[1].min(1.0) {
                (self.steps, self.velocity_step) = kept;
                break;
            }
            longest = next;
        }
        Ok(longest)
    }

    /// Measures the iterate, scales its cones, and aims the next step at the optimum.
    #[inline(always)]
    fn residuals(&mut self) -> Residuals {
        let Iterate { stress, plastic, multipliers, .. } = &self.now;
        let mut left = Residuals { load: stress[0][0], ..Residuals::default() };
        let over_load = 1.0 / self.program.points[0].start()[0];
        self.imbalance.copy_from_slice(&self.program.loads);
        for (index, point) in self.program.points.iter().enumerate() {
            let (x, state @ Plastic { slack: s, flow: z }) = (stress[index], plastic[index]);
            point.push(x, &mut self.imbalance);
            let mut misfit = plus(point.scale_back(z), -1.0, point.strain(multipliers));
            misfit[0] += f64::from(index == 0);
            left.power += point.cohesion() * dot(Jordan::IDENTITY, z);
            left.gap += dot(s, z);
            left.misfit += misfit[0].abs() * x[0].abs() + total(&misfit) * state.radius();
            let scaling = point.scaling(s, z, over_load);
            (self.steps[index].misfit, self.steps[index].aim) = (misfit, times(scaling.lambda(), -1.0));
            self.scalings[index] = scaling;
        }
        left.power -= self.program.loads.iter().zip(multipliers).map(|(f, u)| f * u).sum::<f64>();
        left.imbalance = total(&self.imbalance);
        left
    }

    /// Aims at the central path, less `weight` times the second-order error of the predictor.
    #[inline(always)]
    fn correct(&mut self, centre: f64, weight: f64) {
        for (step, scaling) in self.steps.iter_mut().zip(&self.scalings) {
            let error = step.slack.product(step.flow());
            step.aim =
                plus(step.aim, 1.0, scaling.divide(plus(times(Jordan::IDENTITY, centre), -weight, error)));
        }
    }

    /// Gondzio's (1996) corrector: aims to mend the points that a longer step would take far from the central path.
    #[inline(always)]
    fn recentre(&mut self, centre: f64, [primal, dual]: [f64; 2]) {
        let (least, most) = (centre / CENTRAL, centre * CENTRAL);
        for (step, scaling) in self.steps.iter_mut().zip(&self.scalings) {
            let slack = plus(scaling.lambda(), primal, step.slack);
            let product = slack.product(plus(scaling.lambda(), dual, step.flow()));
            let lack = product.mapped(|value| (value.max(least).min(most) - value).max(-most));
            step.aim = plus(step.aim, 1.0, scaling.divide(lack));
        }
    }

    /// Solves for the Newton step, and returns how far the stresses and the strains can go along it.
    ///
    /// The solution is refined if rounding leaves an imbalance of more than `allowed`.
    #[inline(always)]
    fn direction(&mut self, allowed: f64, worker: &mut Worker<'_>) -> Result<[f64; 2], Halt> {
        let points = &self.program.points;
        for ((step, scaling), point) in self.steps.iter_mut().zip(&self.scalings).zip(points) {
            step.stress = scaling.stress(plus(step.misfit, 1.0, point.scale_back(scaling.to_flow(step.aim))));
        }
        self.velocity_step.fill(0.0);
        for pass in 0..if allowed.is_finite() { 3 } else { 1 } {
            worker.poll()?;
            self.solved.copy_from_slice(&self.imbalance);
            for (step, point) in self.steps.iter().zip(points) {
                point.push(step.stress, &mut self.solved);
            }
            if pass > 0 && total(&self.solved) <= allowed {
                break;
            }
            self.factor.solve(&mut self.solved);
            add(&mut self.velocity_step, 1.0, &self.solved);
            for ((step, scaling), point) in self.steps.iter_mut().zip(&self.scalings).zip(points) {
                step.stress = plus(step.stress, -1.0, scaling.stress(point.strain(&self.solved)));
            }
        }
        Ok(self.longest())
    }

    /// How far the stresses and the strains can go, if the points that are nearest their cones are held back.
    #[inline(always)]
    fn longest(&mut self) -> [f64; 2] {
        // Each list is in order, from the least.
        let (mut nearest, mut sum) = ([(); 2].map(|()| vec![FAR_ENOUGH; self.held + 1]), 0.0);
        for ((step, scaling), point) in self.steps.iter_mut().zip(&self.scalings).zip(&self.program.points) {
            step.slack = scaling.of_slack(point.scale(step.stress));
            for (list, direction) in nearest.iter_mut().zip([step.slack, step.flow()]) {
                let nearness = scaling.nearness(direction, list[0]);
                if nearness > list[0] {
                    let place = list.partition_point(|&other| other < nearness);
                    list[0] = nearness;
                    list[..place].rotate_left(1);
                }
            }
            sum += step.slack[0];
        }
        // The load itself is never held.
        let of_load = [self.steps[0].slack, self.steps[0].flow()];
        let longest = [0, 1].map(|side| 1.0 / self.scalings[0].nearness(of_load[side], nearest[side][0]));
        if sum.is_finite() { longest } else { [0.0; 2] }
    }

    #[inline(always)]
    fn advance(&mut self, [primal, dual]: [f64; 2]) {
        let Iterate { stress, plastic, multipliers, .. } = &mut self.now;
        for (index, (step, point)) in self.steps.iter().zip(&self.program.points).enumerate() {
            let scaling = &self.scalings[index];
            let own = |length: f64, direction| {
                // The margin keeps rounding from holding the very point that set the length.
                let allowed = 1.0001 * STEP_SHARE / length;
                let nearness = if self.held > 0 { scaling.nearness(direction, allowed) } else { allowed };
                if nearness > allowed { HELD_SHARE / nearness } else { length }
            };
            stress[index] = plus(stress[index], own(primal, step.slack), step.stress);
            plastic[index] = Plastic {
                slack: Self::slack(point, stress[index]),
                flow: plus(plastic[index].flow, own(dual, step.flow()), scaling.to_flow(step.flow())),
            };
        }
        add(multipliers, dual, &self.velocity_step);
    }
}

#[inline(always)]
fn add(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

#[inline(always)]
fn total(parts: &[f64]) -> f64 {
    parts.iter().map(|part| part.abs()).sum()
}
