//! Every limit state of a footing, as a function of some of its numbers.
//!
//! A design is built from one check that the caller has validated. It serves the points at which a check would
//! have the same loads, load cases and methods, and leaves any other point to the caller.

use std::convert::Infallible;
use std::sync::Arc;

use super::arrangements::{Arrangements, Search};
use super::bearing::Margin;
use super::contact::Pressures;
use super::equilibrium::Equilibrium;
use super::footprint::Footprint;
use super::ground::Stratum;
use super::loads::{Actions, Load};
use super::method::{Beds, Method, Stop};
use super::plan::Rule;
use super::scores::{Measure, Resisting};
use super::settling::Settling;
use super::site::Site;
use super::situation::{Factors, Situation};
use super::sliding::{BaseStrength, Grip};
use super::variables::Variable;

/// The rows of [`Utilisations`].
pub const LIMIT_STATES: [&str; 8] =
    ["bearing", "sliding", "eccentricity", "overturning", "uplift", "contact", "settlement", "tilt"];
pub(super) const BEARING: usize = 0;
pub(super) const SLIDING: usize = 1;
pub(super) const ECCENTRICITY: usize = 2;
const OVERTURNING: usize = 3;
const UPLIFT: usize = 4;
const CONTACT: usize = 5;
const SETTLEMENT: usize = 6;
/// The rows that take a solve: bearing, settlement and tilt.
pub const SOLVED: [usize; 3] = [BEARING, SETTLEMENT, SETTLEMENT + 1];
/// In kN; no load may be heavier.
const GREATEST_LOAD: f64 = 1e12;

/// The greatest utilisation of each of [`LIMIT_STATES`]; 0 for one that does not arise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Utilisations {
    pub rows: [f64; 8],
    /// The bound on the relative error of each, where a method states one.
    pub errors: [Option<f64>; 8],
    /// The first row to reach the greatest utilisation of those that need no solve.
    pub least_stable: usize,
    /// Whether the settlement was worked out.
    pub is_settled: bool,
}

impl Utilisations {
    #[inline]
    pub fn greatest(&self) -> f64 {
        Self::greatest_of(&self.rows)
    }

    #[inline]
    pub(super) fn greatest_of(rows: &[f64; 8]) -> f64 {
        rows.iter().fold(0.0, |most, &row| if row > most { row } else { most })
    }

    #[inline]
    fn note_stability(&mut self, row: usize, utilisation: f64) {
        if utilisation > self.rows[row] {
            if utilisation > self.rows[self.least_stable] {
                self.least_stable = row;
            }
            self.rows[row] = utilisation;
        }
    }
}

/// A situation, and how its worst cases are found.
#[derive(Clone)]
pub struct Cases {
    pub situation: Arc<Situation>,
    pub search: Search,
}

/// A situation for bearing, sliding and eccentricity, or for some of them.
#[derive(Clone)]
pub struct Strength {
    pub cases: Cases,
    pub bears: bool,
    pub slides: bool,
    pub rule: Option<Rule>,
}

impl Strength {
    #[inline(always)]
    pub(super) fn grips(&self, strengths: [Option<BaseStrength>; 2]) -> [Option<Grip>; 2] {
        let factors = &self.cases.situation.factors;
        let grip =
            |strength: Option<BaseStrength>| Some(Grip::new(strength.filter(|_| self.slides)?, factors));
        [grip(strengths[0]), grip(strengths[1])]
    }
}

/// All of a check but its bearing methods.
#[derive(Clone)]
pub struct Brief {
    pub site: Site,
    /// Those of the layers; none for uniform soil, which is one stratum with the cohesion at the base.
    pub thicknesses: Vec<f64>,
    /// As for [`Site::bearing_layers`].
    pub soils: Option<Vec<usize>>,
    /// Without the weights of the footing.
    pub loads: Vec<Load>,
    /// The places of the permanent loads that vary. Their direction settles which share a factor.
    pub watched: Vec<usize>,
    pub strength: Vec<Strength>,
    /// Whether the bearing factor divides only q_net.
    pub is_net: bool,
    /// Whether the resistances are worked out from loads with no partial factors.
    pub unfactored: bool,
    pub overturning: Vec<Arc<Situation>>,
    pub uplift: Vec<Arc<Situation>>,
    pub service: Option<Cases>,
    /// 0 if there is no such limit.
    pub min_contact: f64,
    pub settling: Option<Settling>,
}

impl Brief {
    pub(super) fn is_uniform(&self) -> bool {
        self.thicknesses.is_empty()
    }

    pub(super) fn margin(&self, factors: &Factors, is_undrained: bool) -> Margin {
        let own = factors.bearing_undrained.filter(|_| is_undrained);
        Margin { factor: own.unwrap_or(factors.bearing), is_net: self.is_net }
    }

    pub(super) fn restack(&mut self, place: usize, thickness: f64) {
        self.thicknesses[place] = thickness;
        let mut level = 0.0;
        for (stratum, thickness) in self.site.ground.strata.iter_mut().zip(&self.thicknesses) {
            (stratum.top, stratum.bottom) = (level, level + thickness);
            level = stratum.bottom;
        }
    }

    /// Whether a load presses or lifts more than it pushes, and whether it pushes at all.
    fn directions(&self) -> impl Iterator<Item = [bool; 2]> {
        let actions = self.watched.iter().map(|&place| self.loads[place].actions);
        actions.map(|own| [own.vertical.abs() > own.horizontal(), own.horizontal() > 0.0])
    }
}

/// What the situations and the methods of a design depend on.
#[derive(Clone, Copy, Default, PartialEq)]
struct Makeup {
    /// As for [`Resisting`].
    components: [bool; 4],
    weights: [bool; 5],
    may_lift: bool,
    limits_contact: bool,
}

#[derive(Clone)]
pub struct Design {
    pub(super) brief: Brief,
    variables: Vec<Variable>,
    pub(super) beds: Beds,
    makeup: Makeup,
    directions: Vec<[bool; 2]>,
    /// The loads at the point in hand, with the weights of the footing; and the water on its base.
    pub(super) loads: Vec<Load>,
    water: f64,
    /// Kept between calls, so that a call allocates nothing.
    pub(super) values: Vec<f64>,
    footprints: Vec<Footprint>,
}

impl Design {
    /// `None` if the situations are not those of the brief's own loads.
    pub fn new(brief: Brief, methods: Vec<Method>, variables: Vec<Variable>) -> Option<Self> {
        let mut design = Self {
            directions: brief.directions().collect(),
            brief,
            variables,
            beds: Beds::new(methods),
            makeup: Makeup::default(),
            loads: Vec::new(),
            water: 0.0,
            values: Vec::new(),
            footprints: Vec::new(),
        };
        design.makeup = design.weigh()?;
        let fits = design.brief.strength.iter().all(|each| each.cases.situation.loads == design.loads.len());
        fits.then_some(design)
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    /// Unless it `is_patient`, it starts no long calculation. If it `spares_settlement`, that is left out for a
    /// footing that fails anyway.
    pub fn utilisations(
        &mut self,
        point: &[f64],
        is_patient: bool,
        spares_settlement: bool,
    ) -> Result<Utilisations, Stop> {
        if !is_patient && self.is_long() {
            return Err(Stop::Long);
        }
        let strengths = self.move_to(point).ok_or(Stop::Unfit)?;
        let mut found = Utilisations { least_stable: SLIDING, ..Utilisations::default() };
        for place in 0..self.brief.strength.len() {
            self.strength(place, strengths, is_patient, &mut found)?;
        }
        self.equilibrium(&mut found);
        self.contact(&mut found);
        if self.brief.settling.is_some() && !(spares_settlement && found.greatest() > 1.0) {
            self.settlement(&mut found)?;
        }
        Ok(found)
    }

    pub(super) fn is_long(&self) -> bool {
        let is_scored = |each: &Strength| !matches!(each.cases.search, Search::Listed);
        self.brief.settling.is_some() || self.brief.strength.iter().any(is_scored)
    }

    pub(super) fn move_to(&mut self, point: &[f64]) -> Option<[Option<BaseStrength>; 2]> {
        self.values.clear();
        for (variable, &value) in self.variables.iter().zip(point) {
            self.values.push(variable.set(&mut self.brief, value)?);
        }
        self.beds.start(&self.values);
        let is_alike =
            self.weigh()? == self.makeup && self.brief.directions().eq(self.directions.iter().copied());
        if !is_alike || self.brief.site.ground.floats() {
            return None;
        }
        // The strength of uniform soil under the base is its cohesion, whatever the gradient.
        let is_uniform = self.brief.is_uniform();
        let gradient = self.brief.site.ground.strata[0].cohesion_gradient.take_if(|_| is_uniform);
        let strengths = self.brief.site.base_strengths();
        if is_uniform {
            self.brief.site.ground.strata[0].cohesion_gradient = gradient;
        }
        strengths
    }

    /// Adds the weights of the footing to the loads. `None` if a check would refuse the loads.
    fn weigh(&mut self) -> Option<Makeup> {
        let (brief, weights) = (&self.brief, self.brief.site.weights());
        let weight =
            |vertical| Load { actions: Actions { vertical, ..Actions::default() }, reversible: false };
        self.loads.clone_from(&brief.loads);
        self.loads.extend(weights.loads.into_iter().flatten().map(weight));
        self.water = weights.water;
        let (mut acts, mut may_lift) = ([false; 5], self.water != 0.0);
        for load in &self.loads {
            acts.iter_mut().zip(load.actions.parts()).for_each(|(acts, part)| *acts |= part != 0.0);
            may_lift |= load.may_lift();
        }
        let is_sound = self.loads.iter().all(|load| load.actions.vertical.abs() <= GREATEST_LOAD);
        (is_sound && acts.contains(&true)).then(|| Makeup {
            components: [acts[1], acts[2], acts[3], acts[4]],
            weights: weights.loads.map(|each| each.is_some()),
            may_lift,
            limits_contact: brief.min_contact > 0.0,
        })
    }

    fn strength(
        &mut self,
        place: usize,
        strengths: [Option<BaseStrength>; 2],
        is_patient: bool,
        found: &mut Utilisations,
    ) -> Result<(), Stop> {
        let Self { brief, beds, loads, footprints, makeup, .. } = self;
        let (own @ Strength { cases, bears, rule, .. }, unfactored) =
            (&brief.strength[place], brief.unfactored);
        let (situation, factors, grips) = (&*cases.situation, &cases.situation.factors, own.grips(strengths));
        if *bears {
            let uniform: Option<Stratum> = brief.is_uniform().then(|| brief.site.ground.strata[0]);
            beds.make(&brief.site, uniform, brief.soils.as_deref(), factors)?;
        }
        let supports = 0..if *bears { beds.beds.len() } else { 0 };
        let support = |beds: &Beds, place: usize| {
            (beds.beds[place].support, brief.margin(factors, beds.beds[place].is_undrained))
        };
        let arrangements =
            Arrangements { situation, search: &cases.search, loads, plan: brief.site.plan, unfactored };
        let worst = arrangements.worst(|many| {
            let supports: Vec<_> = supports.clone().map(|place| support(beds, place)).collect();
            let grips: Vec<_> = grips.into_iter().flatten().collect();
            Resisting {
                supports: &supports,
                grips: &grips,
                rule: *rule,
                components: makeup.components,
                unfactored,
            }
            .scores(many, |place, loads| loads.iter().map(beds.solver(place, is_patient)).collect())
        })?;
        footprints.clear();
        for case in &*worst {
            let footprint = arrangements.footprint(case);
            for grip in grips.iter().flatten() {
                found.note_stability(SLIDING, grip.utilisation(&footprint));
            }
            rule.inspect(|&rule| found.note_stability(ECCENTRICITY, footprint.offset(rule)));
            footprints.push(footprint);
        }
        for place in supports {
            let ((support, margin), mut solve) = (support(beds, place), beds.solver(place, is_patient));
            for footprint in &*footprints {
                let mut error = None;
                let used = support
                    .utilisation(margin, footprint, |x| solve(x).inspect(|x| error = x.error_estimate))?;
                if used > found.rows[BEARING] {
                    (found.rows[BEARING], found.errors[BEARING]) = (used, error);
                }
            }
        }
        Ok(())
    }

    pub(super) fn equilibrium(&self, found: &mut Utilisations) {
        let under = |situation| Equilibrium { situation, loads: &self.loads, water: self.water };
        for balance in
            self.brief.overturning.iter().filter_map(|each| under(each).overturning(self.brief.site.plan))
        {
            found.note_stability(OVERTURNING, balance.utilisation());
        }
        for balance in self.brief.uplift.iter().filter_map(|each| under(each).uplift()) {
            found.note_stability(UPLIFT, balance.utilisation());
        }
    }

    /// The service cases that are the worst by some measure.
    fn in_service(&self, measure: Measure) -> Vec<Footprint> {
        let Some(Cases { situation, search }) = &self.brief.service else { return Vec::new() };
        let all = Arrangements {
            situation,
            search,
            loads: &self.loads,
            plan: self.brief.site.plan,
            unfactored: false,
        };
        let Ok(worst) = all.worst(|many| Ok::<_, Infallible>(measure.scores(many)));
        worst.iter().map(|case| all.footprint(case)).collect()
    }

    pub(super) fn contact(&self, found: &mut Utilisations) {
        if self.makeup.limits_contact {
            for case in self.in_service(Measure::Contact) {
                let loss = Pressures::under(case.plan, case.sums.design).loss_of_contact();
                found.note_stability(CONTACT, self.brief.min_contact * loss);
            }
        }
    }

    fn settlement(&mut self, found: &mut Utilisations) -> Result<(), Stop> {
        let cases = self.in_service(Measure::Settlement);
        if let Some(settling) = &mut self.brief.settling {
            for (row, used) in (SETTLEMENT..).zip(settling.utilisations(&self.brief.site, &cases)?) {
                (found.rows[row], found.errors[row]) = used;
            }
        }
        found.is_settled = true;
        Ok(())
    }
}
