//! The load cases of one design situation, and a search for the worst of them.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::sync::Arc;

use super::footprint::Footprint;
use super::loads::{Load, Sums};
use super::plan::Plan;
use super::situation::{Case, Pattern, Situation, Term};

/// The search improves so many of its first cases for each limit state.
const CLIMBERS: usize = 6;
/// Rounding alone is no gain, or a climber could step in place for ever.
const LEAST_GAIN: f64 = 1.0 + 1e-12;

/// Utilisations, with a row for each limit state and a column for each case.
pub type Scores = Vec<Vec<f64>>;
type Score<'a, E> = dyn FnMut(&[Footprint]) -> Result<Scores, E> + 'a;

/// How the worst cases of a situation are found.
#[derive(Clone, Debug)]
pub enum Search {
    /// There are so few that all of them are worked out in full.
    Listed,
    Scored {
        /// A pattern with up to this many cases has all of them scored.
        most: f64,
        /// Otherwise a search starts from the extreme case in each of these directions of V, H and M.
        directions: Arc<[[f64; 5]]>,
    },
}

/// The load cases of one situation on one footing.
#[derive(Clone, Copy)]
pub struct Arrangements<'a> {
    pub situation: &'a Situation,
    pub search: &'a Search,
    pub loads: &'a [Load],
    pub plan: Plan,
    /// Whether the resistances are worked out from loads with no partial factors.
    pub unfactored: bool,
}

/// The greatest score in one row, and the option from each group that gives it.
type Peak = (f64, Vec<usize>);

impl<'a> Arrangements<'a> {
    #[inline(always)]
    pub fn footprint(&self, case: &Case) -> Footprint {
        Footprint::new(self.plan, Sums::of(self.loads, case, self.unfactored))
    }

    /// All the cases if they are listed, and otherwise the worst for each row of `score`.
    #[inline]
    pub fn worst<E>(
        &self,
        mut score: impl FnMut(&[Footprint]) -> Result<Scores, E>,
    ) -> Result<Cow<'a, [Case]>, E> {
        match self.search {
            Search::Listed => Ok(self.situation.every_case().into()),
            Search::Scored { most, directions } => Ok(self.scored(&mut score, *most, directions)?.into()),
        }
    }

    fn scored<E>(
        &self,
        score: &mut Score<'_, E>,
        most: f64,
        directions: &[[f64; 5]],
    ) -> Result<Vec<Case>, E> {
        let (mut cases, mut peaks) = (Vec::new(), self.peaks(score, most, directions)?);
        if peaks.iter().any(|(_, (height, _))| *height == f64::INFINITY) {
            // A case that lifts the base is the worst in every row, and would hide what the others show.
            peaks.extend(self.peaks(&mut |many| score(many).map(bounded), most, directions)?);
        }
        for (pattern, (_, picks)) in peaks {
            let case = self.situation.case(pattern, &picks);
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
        Ok(cases)
    }

    /// For each row, the first pattern with the greatest score.
    fn peaks<E>(
        &self,
        score: &mut Score<'_, E>,
        most: f64,
        directions: &[[f64; 5]],
    ) -> Result<Vec<(usize, Peak)>, E> {
        let mut best: Vec<(usize, Peak)> = Vec::new();
        for (at, pattern) in self.situation.patterns.iter().enumerate() {
            let sums = pattern.options.iter().map(|option| self.sums(option)).collect();
            let mut table = Table { pattern, sums, plan: self.plan, score: &mut *score };
            let found =
                if pattern.count <= most { table.worst_of_all() } else { table.worst_by_search(directions) };
            for (row, peak) in found?.into_iter().enumerate() {
                match best.get_mut(row) {
                    None => best.push((at, peak)),
                    Some(held) if peak.0 > held.1.0 => *held = (at, peak),
                    Some(_) => {}
                }
            }
        }
        Ok(best)
    }

    fn sums(&self, option: &[Term]) -> Sums {
        option.iter().fold(Sums::default(), |sum, term| {
            let actions = self.loads[term.place].actions;
            let share = if self.unfactored { term.share } else { term.factor };
            sum + Sums { design: actions * term.factor, resisted: actions * share }
        })
    }
}

/// With 0 throughout for any case that is infinite in some row.
fn bounded(mut scores: Scores) -> Scores {
    for case in 0..scores[0].len() {
        if scores.iter().any(|row| row[case].is_infinite()) {
            scores.iter_mut().for_each(|row| row[case] = 0.0);
        }
    }
    scores
}

/// The first of the greatest values, and its place.
fn greatest(values: impl IntoIterator<Item = f64>) -> (usize, f64) {
    let places = values.into_iter().enumerate();
    places.fold((0, f64::NEG_INFINITY), |best, own| if own.1 > best.1 { own } else { best })
}

/// The sums of each option of one pattern.
struct Table<'a, 'b, E> {
    pattern: &'a Pattern,
    sums: Vec<Sums>,
    plan: Plan,
    score: &'a mut Score<'b, E>,
}

impl<E> Table<'_, '_, E> {
    fn scores(&mut self, totals: impl IntoIterator<Item = Sums>) -> Result<Scores, E> {
        let many: Vec<_> = totals.into_iter().map(|sums| Footprint::new(self.plan, sums)).collect();
        (self.score)(&many)
    }

    fn total(&self, picks: &[usize]) -> Sums {
        picks.iter().fold(Sums::default(), |sum, &pick| sum + self.sums[pick])
    }

    fn worst_of_all(&mut self) -> Result<Vec<Peak>, E> {
        let mut totals = vec![Sums::default()];
        for group in &self.pattern.groups {
            let options = &self.sums[group.clone()];
            totals = totals.iter().flat_map(|&sum| options.iter().map(move |&own| sum + own)).collect();
        }
        let peaks = self.scores(totals)?.into_iter().map(greatest);
        Ok(peaks.map(|(case, height)| (height, self.pattern.picks(case))).collect())
    }

    /// The loads that a footing can carry form a nearly convex set. So the worst case is extreme in some
    /// direction of the space of V, H and M, or else near to one that is.
    fn worst_by_search(&mut self, directions: &[[f64; 5]]) -> Result<Vec<Peak>, E> {
        let starts = self.extremes(directions);
        let totals: Vec<_> = starts.iter().map(|picks| self.total(picks)).collect();
        let mut climbers: Vec<(usize, Peak)> = Vec::new();
        for (row, scores) in self.scores(totals)?.iter().enumerate() {
            let mut order: Vec<usize> = (0..starts.len()).collect();
            order.sort_by(|&a, &b| (scores[b] + 0.0).total_cmp(&(scores[a] + 0.0)));
            climbers.extend(order.iter().take(CLIMBERS).map(|&at| (row, (scores[at], starts[at].clone()))));
        }
        self.climb(&mut climbers)?;
        let rows = climbers.chunk_by(|a, b| a.0 == b.0);
        Ok(rows.map(|own| own[greatest(own.iter().map(|(_, peak)| peak.0)).0].1.clone()).collect())
    }

    /// The distinct cases that go furthest in each direction, which each group settles by itself.
    fn extremes(&self, directions: &[[f64; 5]]) -> Vec<Vec<usize>> {
        // A moment weighs as the force that makes it at about a third of the side.
        let scales = [1.0, 1.0, 1.0, 3.0 / self.plan.width, 3.0 / self.plan.length];
        let scaled = |sums: &Sums| std::array::from_fn(|part| sums.design.parts()[part] * scales[part]);
        let options: Vec<[f64; 5]> = self.sums.iter().map(scaled).collect();
        let weights: Vec<f64> = (0..options.len()).map(|option| (option as f64 + PI).sqrt()).collect();
        let furthest = |direction: &[f64; 5]| {
            let reach = |own: &[f64; 5]| own.iter().zip(direction).map(|(a, b)| a * b).sum();
            let groups = self.pattern.groups.iter();
            let picks: Vec<_> =
                groups.map(|x| x.start + greatest(options[x.clone()].iter().map(reach)).0).collect();
            // Equal picks have equal sums of these unrelated weights, which is quicker to test.
            (picks.iter().map(|&pick| weights[pick]).sum::<f64>(), picks)
        };
        let mut found: Vec<_> = directions.iter().map(furthest).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.dedup_by(|a, b| a.0 == b.0);
        found.into_iter().map(|(_, picks)| picks).collect()
    }

    /// Changes one load at a time in each climber, while that raises the score in its own row.
    fn climb(&mut self, climbers: &mut [(usize, Peak)]) -> Result<(), E> {
        let spans = self.pattern.groups.iter().enumerate();
        let groups: Vec<usize> = spans.flat_map(|(group, span)| span.clone().map(move |_| group)).collect();
        let mut moving: Vec<_> =
            climbers.iter_mut().filter(|(_, peak)| 0.0 < peak.0 && peak.0.is_finite()).collect();
        while !moving.is_empty() {
            // Climbers soon meet, and those that have met share their scores.
            let mut places: Vec<Vec<usize>> = moving.iter().map(|(_, peak)| peak.1.clone()).collect();
            places.sort_unstable();
            places.dedup();
            let mut totals = Vec::with_capacity(places.len() * groups.len());
            for picks in &places {
                let (total, options) = (self.total(picks), self.sums.iter().zip(&groups));
                totals.extend(options.map(|(&own, &group)| total + (own - self.sums[picks[group]])));
            }
            let scores = self.scores(totals)?;
            moving.retain_mut(|(row, (height, picks))| {
                let first = places.partition_point(|other| other < picks) * groups.len();
                let (option, reached) = greatest(scores[*row][first..][..groups.len()].iter().copied());
                let gains = reached > *height * LEAST_GAIN;
                if gains {
                    (picks[groups[option]], *height) = (option, reached);
                }
                gains
            });
        }
        Ok(())
    }
}
