//! A design on uniform soil at a block of points, with each load case worked out in vector lanes.
//!
//! The limit states are the functions that serve one point, so a point has the same bits here as alone. Any
//! point at which the base lifts, or which differs in kind from the first, is left to [`Design::utilisations`].

use super::bearing::{Margin, Support};
use super::footprint::{Footprint, presses, ratio};
use super::loads::{Actions, Load, Sums};
use super::method::uniform_soil;
use super::plan::Plan;
use super::prepared::{BEARING, Design, ECCENTRICITY, SLIDING, Strength, Utilisations};
use super::situation::Case;
use super::sliding::{BaseStrength, Grip};
use crate::Capacity;
use crate::batch::{Outputs, is_capacity};
use crate::lanes::vectorised;

/// The most points in a block.
pub(super) const BLOCK: usize = 128;
const LANES: usize = 4;
type Lanes = crate::lanes::Lanes<LANES>;
/// One number for each point.
type Column = [f64; BLOCK];
const EMPTY: Column = [0.0; BLOCK];

/// What resists in one situation.
#[derive(Clone)]
struct Resistance {
    soil: [Column; 11],
    /// The rate of each of `grips`. Those and the margin are the first point's, and are of one kind for all.
    rates: [Column; 2],
    grips: [Option<Grip>; 2],
    margin: Margin,
}

pub(super) struct Block {
    /// The number that the caller gave to each point.
    places: Vec<usize>,
    /// Whether the base slides as drained in each condition, and whether the soil has friction.
    kind: [Option<bool>; 3],
    /// The base and the loads of each few points.
    plans: Vec<Plan<Lanes>>,
    loads: Vec<Vec<Load<Lanes>>>,
    values: Vec<Column>,
    resistances: Vec<Resistance>,
    rows: [Column; 8],
    /// 1 for a point that is left, and otherwise 0.
    left: Column,
    /// For the load case in hand: the method's inputs, V or infinity if it is off the base, and the outputs.
    inputs: [Column; 7],
    effects: Column,
    outputs: [Column; 4],
}

#[inline(always)]
fn slot(column: &mut Column, group: usize) -> &mut [f64; LANES] {
    &mut column.as_chunks_mut().0[group]
}

/// Keeps the greater of each pair, as [`Design::utilisations`] does.
#[inline(always)]
fn raise(row: &mut Column, group: usize, used: Lanes) {
    let held = slot(row, group);
    *held = Lanes::read(held).at_least(used).0;
}

impl Block {
    /// `None` for a design that has layers, or that needs a search or a settlement.
    pub fn of(design: &Design) -> Option<Box<Self>> {
        (design.brief.is_uniform() && !design.is_long() && !design.beds.methods.is_empty()).then(|| {
            let plan = Plan { shape: design.brief.site.plan.shape, width: Lanes::ZERO, length: Lanes::ZERO };
            let load = Load { actions: Actions::of([Lanes::ZERO; 5]), reversible: false };
            let margin = Margin { factor: f64::NAN, is_net: false };
            let resistance = Resistance { soil: [EMPTY; 11], rates: [EMPTY; 2], grips: [None; 2], margin };
            let loads = design.brief.strength.first().map_or(0, |each| each.cases.situation.loads);
            Box::new(Self {
                places: Vec::with_capacity(BLOCK),
                kind: [None; 3],
                plans: vec![plan; BLOCK / LANES],
                loads: vec![vec![load; loads]; BLOCK / LANES],
                values: vec![EMPTY; design.variables()],
                resistances: vec![resistance; design.brief.strength.len()],
                rows: [EMPTY; 8],
                left: EMPTY,
                inputs: [EMPTY; 7],
                effects: EMPTY,
                outputs: [EMPTY; 4],
            })
        })
    }

    /// Takes in a point, unless it is left. There must be room for it.
    pub fn add(&mut self, design: &mut Design, place: usize, point: &[f64]) {
        let Some(strengths) = design.move_to(point) else { return };
        let (site, at) = (&design.brief.site, self.places.len());
        let is_drained = |strength: Option<BaseStrength>| Some(strength?.is_drained);
        let kind =
            [is_drained(strengths[0]), is_drained(strengths[1]), site.ground.strata[0].phi.map(|x| x > 0.0)];
        if at > 0 && kind != self.kind {
            return;
        }
        self.kind = kind;
        self.places.push(place);
        let (group, lane) = (at / LANES, at % LANES);
        (self.plans[group].width.0[lane], self.plans[group].length.0[lane]) =
            (site.plan.width, site.plan.length);
        for (Load { actions: all, .. }, Load { actions: own, .. }) in
            self.loads[group].iter_mut().zip(&design.loads)
        {
            (all.vertical.0[lane], all.across.0[lane], all.along.0[lane]) =
                (own.vertical, own.across, own.along);
            (all.moment_width.0[lane], all.moment_length.0[lane]) = (own.moment_width, own.moment_length);
        }
        let write = |columns: &mut [Column], values: &[f64]| {
            columns.iter_mut().zip(values).for_each(|(column, &value)| column[at] = value);
        };
        write(&mut self.values, &design.values);
        for (own, strength) in self.resistances.iter_mut().zip(&design.brief.strength) {
            let (factors, grips) = (&strength.cases.situation.factors, strength.grips(strengths));
            let (soil, is_undrained) = uniform_soil(site, &site.ground.strata[0], factors);
            write(&mut own.soil, &soil);
            write(&mut own.rates, &[0, 1].map(|each| grips[each].map_or(0.0, |grip| grip.rate)));
            if at == 0 {
                (own.grips, own.margin) = (grips, design.brief.margin(factors, is_undrained));
            }
        }
        let mut found = Utilisations::default();
        design.equilibrium(&mut found);
        design.contact(&mut found);
        write(&mut self.rows, &found.rows);
        self.left[at] = 0.0;
    }

    /// Hands `emit` the place and the rows of each point that is not left, and empties the block. It is false,
    /// with all of them left, if the method has no vector code for these inputs.
    pub fn solve(&mut self, design: &mut Design, mut emit: impl FnMut(usize, &[f64; 8])) -> bool {
        let is_solved =
            self.places.is_empty() || (0..self.resistances.len()).all(|at| self.strength(design, at));
        for (at, place) in self.places.drain(..).enumerate() {
            if is_solved && self.left[at] == 0.0 {
                emit(place, &std::array::from_fn(|row| self.rows[row][at]));
            }
        }
        is_solved
    }

    fn strength(&mut self, design: &mut Design, at: usize) -> bool {
        let (strength, method) = (&design.brief.strength[at], &mut design.beds.methods[0]);
        let (support, count) =
            (Support { loading: method.loading, spread: None, strength: None }, self.places.len());
        for (number, case) in strength.cases.situation.every_case().iter().enumerate() {
            vectorised(
                #[inline(always)]
                || self.stability(at, strength, case, design.brief.unfactored, &support),
            );
            if !strength.bears {
                continue;
            }
            if number == 0 || !support.loading.is_central() {
                let columns = self.inputs.iter().chain(&self.resistances[at].soil).chain(&self.values);
                let columns: Vec<_> = columns.map(|column| &column[..count]).collect();
                let [q_ult, q_net, load, error_estimate] = self.outputs.each_mut().map(|x| &mut x[..count]);
                if !method.solver.bulk(&columns, &mut Outputs { q_ult, q_net, load, error_estimate }) {
                    return false;
                }
            }
            vectorised(
                #[inline(always)]
                || self.bearing(support, self.resistances[at].margin),
            );
        }
        true
    }

    /// Sliding and eccentricity in one case, and the inputs for its bearing.
    #[inline(always)]
    fn stability(
        &mut self,
        at: usize,
        strength: &Strength,
        case: &Case,
        unfactored: bool,
        support: &Support,
    ) {
        let Resistance { rates, grips, .. } = &mut self.resistances[at];
        for group in 0..self.places.len().div_ceil(LANES) {
            let sums = Sums::of(&self.loads[group], case, unfactored);
            let footprint = Footprint::pressed(self.plans[group], sums);
            let lifts = sums.design.vertical.zip(sums.resisted.vertical, |a, b| f64::from(!presses(a, b)));
            raise(&mut self.left, group, lifts);
            for (grip, rates) in grips.iter().zip(&mut *rates) {
                if let Some(grip) = grip {
                    let used = grip.at_rate(Lanes::read(slot(rates, group))).utilisation(&footprint);
                    raise(&mut self.rows[SLIDING], group, used);
                }
            }
            if let Some(rule) = strength.rule {
                raise(&mut self.rows[ECCENTRICITY], group, footprint.offset(rule));
            }
            // A case that cannot be carried is solved under a central load, and that answer is not used.
            let area = footprint.area.zip(lifts, |area, lifts| if lifts == 0.0 { area } else { 0.0 });
            let carried =
                sums.resisted.zip(Actions::of([area; 5]), |x, area| if area > 0.0 { x } else { 0.0 });
            let vertical = carried.vertical.zip(area, |x, area| if area > 0.0 { x } else { 1.0 });
            let inputs = support.loading.inputs(Actions { vertical, ..carried });
            for (column, values) in self.inputs.iter_mut().zip(&inputs) {
                *slot(column, group) = values.0;
            }
            let effects =
                sums.design.vertical.zip(area, |x, area| if area > 0.0 { x } else { f64::INFINITY });
            *slot(&mut self.effects, group) = effects.0;
        }
    }

    #[inline(always)]
    fn bearing(&mut self, support: Support, margin: Margin) {
        let [q_ult, q_net, load, _] = &self.outputs;
        for at in 0..self.places.len().min(BLOCK) {
            let capacity =
                Capacity { q_ult: q_ult[at], q_net: q_net[at], load: load[at], error_estimate: None };
            let (used, held) =
                (ratio(self.effects[at], support.resistance(margin, &capacity)), self.rows[BEARING][at]);
            self.rows[BEARING][at] = if used > held { used } else { held };
            self.left[at] = if is_capacity(q_ult[at]) { self.left[at] } else { 1.0 };
        }
    }
}
