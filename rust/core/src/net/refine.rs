//! Fitting ever finer nets until their extrapolated load is accurate enough.

use std::cell::Cell;

use super::fit::{Goal, MOST_MISS, Marcher, Search, Shot, Track};
use super::layout::{Layout, Outline, VARIANTS};
use super::limit::{AXIAL, EVEN, LINEAR, Sequence};
use super::march::Trace;
use super::plan::{Plan, Touch};

pub const RESOLUTIONS: [usize; 18] =
    [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768];
/// The nodes that one problem may march in all: some ten seconds' work.
const NODE_BUDGET: usize = 80_000_000;
/// A series is given up if no net fits at so many resolutions: at its start, and later on.
const MOST_FALSE_STARTS: usize = 7;
const MOST_FAILURES: usize = 2;
/// A net whose load jumps by this share beyond the trend has closed on a false root.
const JUMP: f64 = 0.01;
/// The share of the tolerance left to the fit of each net.
const FIT_SHARE: f64 = 0.005;
/// What rounding leaves in an extrapolated load.
const ROUNDING: f64 = 1e-11;

/// The nets behind a load, so that a slightly different problem can be solved on the same ones.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub layout: Layout,
    pub stratum: Option<f64>,
    pub water: Option<f64>,
    pub resolutions: Vec<usize>,
}

/// The limit of a sequence of nets.
#[derive(Clone, Debug)]
pub struct Limit {
    /// The mean pressure on the base, less the overburden.
    pub pressure: f64,
    pub error: f64,
    /// The depth of the mechanism.
    pub depth: f64,
    /// Whether lines of one family cross one another.
    pub folded: bool,
    pub recipe: Recipe,
    /// The finest net.
    pub plan: Plan,
}

/// A net that follows its footing from one resolution to the next.
struct Fitter<'a, M> {
    marcher: &'a M,
    layout: Layout,
    stratum: Option<f64>,
    /// The depth of a water table that the net is known to cross.
    water: Option<f64>,
    tolerance: f64,
    budget: &'a Cell<usize>,
    skim: Track,
    touch: Track,
    tip: Track,
}

impl<'a, M: Marcher> Fitter<'a, M> {
    fn new(marcher: &'a M, layout: Layout, rtol: f64, budget: &'a Cell<usize>) -> Self {
        Self {
            marcher,
            layout,
            stratum: None,
            water: None,
            skim: Track::default(),
            tolerance: (FIT_SHARE * rtol).sqrt().min(MOST_MISS),
            budget,
            touch: Track::default(),
            tip: Track::default(),
        }
    }

    /// A fitter for the nets of a recipe.
    fn following(marcher: &'a M, recipe: &Recipe, rtol: f64, budget: &'a Cell<usize>) -> Self {
        Self {
            water: recipe.water,
            stratum: recipe.stratum,
            ..Self::new(marcher, recipe.layout, rtol, budget)
        }
    }

    async fn fit(&mut self, resolution: usize) -> Option<Shot> {
        let (marcher, tolerance, budget) = (self.marcher, self.tolerance, self.budget);
        let search = |layout, goal| Search { marcher, layout, resolution, goal, tolerance, budget };
        if let Some(depth) = self.water {
            let dry = Layout { skim: None, ..self.layout };
            let found = search(dry, Goal::Level(depth)).run(&mut self.skim).await;
            self.layout.skim = found.map(|(at, _)| at.alpha).or(self.layout.skim);
        }
        let mut touch = None;
        if let Some(depth) = self.stratum {
            let (at, _) = search(self.layout, Goal::Level(depth)).run(&mut self.touch).await?;
            touch = Some(Touch { depth, at });
        }
        Some(search(self.layout, Goal::Axis(touch)).run(&mut self.tip).await?.1)
    }

    /// The first net that fits, with the layout anchored to it, and its place in [`RESOLUTIONS`].
    async fn first(&mut self) -> Option<(usize, Shot)> {
        let mut anchored = false;
        let mut level = 0;
        while level < MOST_FALSE_STARTS {
            let Some(shot) = self.fit(RESOLUTIONS[level]).await else {
                level += 1;
                continue;
            };
            let end = shot.plan.coordinate(shot.plan.topology.surface);
            let astray = (end - self.layout.anchor).abs() > 0.35 * self.layout.segment;
            if anchored || !astray {
                return Some((level, shot));
            }
            (self.layout.anchor, anchored) = (end, true);
        }
        None
    }

    /// Refines from a first net until `enough` accepts the limit, or no finer net can be had.
    async fn refine(
        mut self,
        (mut level, mut first): (usize, Shot),
        outline: &Outline,
        enough: &mut impl FnMut(&Limit) -> bool,
    ) -> (Limit, bool) {
        self.water = outline.kink.filter(|&kink| kink < self.stratum.unwrap_or(1.05 * first.depth()));
        if self.water.is_some() {
            first = self.fit(RESOLUTIONS[level]).await.unwrap_or(first);
        }
        let mut series = Series::new(&self.layout);
        series.push(RESOLUTIONS[level], &first);
        let mut best = series.limit(&self, first, outline);
        let mut failures = 0;
        let mut done = enough(&best);
        while !done && level + 1 < RESOLUTIONS.len() && failures < MOST_FAILURES {
            level += 1;
            let shot = self.fit(RESOLUTIONS[level]).await;
            let Some(shot) = shot.filter(|shot| series.pressure.admits(shot.pressure.ln(), JUMP)) else {
                self.tip = Track::default();
                failures += 1;
                continue;
            };
            series.push(RESOLUTIONS[level], &shot);
            best = series.limit(&self, shot, outline);
            done = enough(&best);
        }
        (best, done)
    }
}

/// The loads and depths of successive nets.
struct Series {
    /// Of the logarithm, since the error of an exponential growth is in its exponent.
    pressure: Sequence,
    depth: Sequence,
    resolutions: Vec<usize>,
    /// The greatest error that a fit has left in the latest loads.
    slack: f64,
    /// The allowance for a false head too small to fit, as a share of the load.
    head: f64,
    omits_head: bool,
}

impl Series {
    fn new(layout: &Layout) -> Self {
        let terms = if layout.circle { AXIAL } else { EVEN };
        Self {
            // Kinks in an envelope leave a scatter that the higher terms would magnify.
            pressure: Sequence::new(if layout.kinked { &terms[..1] } else { terms }),
            depth: Sequence::new(if layout.circle { LINEAR } else { &EVEN[..1] }),
            resolutions: Vec::new(),
            slack: 0.0,
            head: 0.0,
            omits_head: layout.rough && !layout.false_head,
        }
    }

    fn push(&mut self, resolution: usize, shot: &Shot) {
        self.pressure.push(resolution, shot.pressure.ln());
        self.depth.push(resolution, shot.depth().ln());
        self.resolutions.push(resolution);
        self.slack = (0.5 * self.slack).max(shot.miss * shot.miss);
        if self.omits_head {
            self.head = shot.unfitted_head() / shot.pressure;
        }
    }

    fn pressure(&self) -> f64 {
        self.pressure.limit().exp() * (1.0 - self.head)
    }

    fn limit<M>(&self, fitter: &Fitter<M>, finest: Shot, outline: &Outline) -> Limit {
        let depth = fitter.stratum.unwrap_or(self.depth.limit().exp());
        let axial = outline.circle && !outline.kinked;
        let mut error = if axial { self.pressure.cautious_error() } else { self.pressure.error() };
        if outline.kinked || fitter.water.is_some() {
            error = error.max(self.pressure.scatter());
        }
        let doubt = if self.omits_head { outline.head_doubt() } else { 0.0 };
        Limit {
            pressure: self.pressure(),
            error: error + 10.0 * self.slack + doubt + ROUNDING,
            depth,
            folded: folded(&finest.trace) || (fitter.water.is_some() && finest.trace.stray > 1e-4),
            recipe: Recipe {
                layout: fitter.layout,
                stratum: fitter.stratum,
                water: fitter.water,
                resolutions: self.resolutions.clone(),
            },
            plan: finest.plan,
        }
    }
}

/// Whether an α line runs backward anywhere, as it does between β lines that have crossed.
fn folded(trace: &Trace) -> bool {
    let line = || trace.outer.iter().chain(&trace.line);
    let steps = line().zip(line().skip(1)).map(|(from, to)| {
        let [x, z] = from.inward();
        (to.x - from.x) * x + (to.z - from.z) * z
    });
    let (back, all) =
        steps.fold((0.0, 0.0), |(back, all), step: f64| (back - step.min(0.0), all + step.abs()));
    back > 1e-4 * all
}

/// The collapse load of a problem. The error may exceed `rtol`; `None` means that no net fits.
pub async fn collapse(marcher: &impl Marcher, outline: &Outline, rtol: f64) -> Option<Limit> {
    collapse_until(marcher, outline, rtol, |limit| limit.error <= rtol).await
}

/// The same from nets fitted for `rtol` and refined until `enough` accepts their limit. It sees each
/// net once; if they stop fitting, a new series starts from the coarsest.
pub async fn collapse_until(
    marcher: &impl Marcher,
    outline: &Outline,
    rtol: f64,
    mut enough: impl FnMut(&Limit) -> bool,
) -> Option<Limit> {
    let budget = Cell::new(NODE_BUDGET);
    let mut best: Option<Limit> = None;
    for variant in VARIANTS {
        let fitter = |outline: &Outline| {
            Fitter::new(marcher, Layout::new(outline, variant).for_accuracy(outline, rtol), rtol, &budget)
        };
        match attempt(fitter, outline, &mut enough).await {
            Some((limit, true)) => return Some(limit),
            Some((limit, false)) => best = best.filter(|best| best.error < limit.error).or(Some(limit)),
            None => {}
        }
    }
    best
}

/// A bound on what a stratum adds to the load when it cuts this small share off the mechanism's depth.
/// Nets give about 2 share^2.4 for a circle at 35°, and less at smaller angles.
fn grazing_doubt(share: f64) -> f64 {
    3.0 * share.max(0.0).powf(2.4)
}

/// One series of nets, and whether its limit was accepted.
async fn attempt<'a, M: Marcher + 'a>(
    fitter: impl Fn(&Outline) -> Fitter<'a, M>,
    outline: &Outline,
    enough: &mut impl FnMut(&Limit) -> bool,
) -> Option<(Limit, bool)> {
    let mut unlimited = fitter(&Outline { stratum: None, ..*outline });
    let first = unlimited.first().await?;
    let (rough_depth, anchor) = (first.1.depth(), unlimited.layout.anchor);
    let depth = outline.stratum.unwrap_or(f64::INFINITY);
    let mut clear = None;
    if depth > 0.7 * rough_depth {
        let found = unlimited.refine(first, outline, enough).await;
        // A stratum that the net only just misses is marched too, in case the depth is a little out.
        if outline.stratum.is_none() || depth > 1.02 * found.0.depth {
            return Some(found);
        }
        let (mut limit, _) = found;
        limit.error += grazing_doubt(1.0 - depth / limit.depth);
        clear = Some(limit).filter(|limit| depth > 0.97 * limit.depth);
    }
    let mut layer = fitter(outline);
    layer.layout = Layout { anchor, ..layer.layout }.shrunk(depth / rough_depth);
    layer.stratum = Some(depth);
    let found = match layer.first().await {
        Some(first) => Some(layer.refine(first, outline, enough).await),
        None => None,
    };
    // The line that would touch such a stratum may lie too near a circle's axis to be marched.
    match clear {
        Some(limit) if found.as_ref().is_none_or(|(layer, done)| !done && limit.error < layer.error) => {
            let done = enough(&limit);
            Some((limit, done))
        }
        _ => found,
    }
}

/// The load on the nets of a recipe: a smooth function of the soil, fit for finite differences.
pub async fn repeat(marcher: &impl Marcher, recipe: &Recipe) -> Option<f64> {
    let budget = Cell::new(NODE_BUDGET);
    let mut fitter = Fitter::following(marcher, recipe, 1e-10, &budget);
    let mut series = Series::new(&recipe.layout);
    for &resolution in &recipe.resolutions {
        let shot = fitter.fit(resolution).await?;
        series.push(resolution, &shot);
    }
    Some(series.pressure())
}

/// The finest net with a recipe's layout that has at most this many nodes, or else its coarsest.
pub async fn finest(marcher: &impl Marcher, recipe: &Recipe, most_nodes: usize) -> Option<Plan> {
    let budget = Cell::new(NODE_BUDGET);
    let mut fitter = Fitter::following(marcher, recipe, 1e-8, &budget);
    let mut best: Option<Plan> = None;
    for resolution in RESOLUTIONS.into_iter().skip_while(|&coarse| coarse < recipe.resolutions[0]) {
        let nodes = |plan: &Plan| plan.topology.nodes() * resolution.pow(2) / plan.resolution.pow(2);
        if best.as_ref().is_some_and(|plan| nodes(plan) > most_nodes) {
            break;
        }
        best = fitter.fit(resolution).await.map(|shot| shot.plan).or(best);
    }
    best
}
