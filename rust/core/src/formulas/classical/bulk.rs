//! Many cases at once, side by side in vector lanes.

use super::area::EffectiveBase;
use super::factors::{Factors, Setting};
use super::{AppliedLoad, Classical, Eccentricity, Subsoil};
use crate::batch::{Outputs, Source, sources};
use crate::formulas::terms::{Strength, Terms};
use crate::lanes::vectorised;
use crate::{Column, Footing, Shape, inputs};

const LANES: usize = 8;
type Lanes = crate::lanes::Lanes<LANES>;

impl Classical {
    /// See [`crate::Model::bulk`].
    pub(super) fn solve_in_lanes(&self, columns: &[Column<'_, Self>], outputs: &mut Outputs<'_>) -> bool {
        let mut first = *self;
        for column in columns {
            column.values.first().inspect(|&&value| (column.set)(&mut first, value));
        }
        let Self { footing, eccentricity, applied, .. } = first;
        let varied = [
            ("width", footing.width),
            ("length", footing.length.unwrap_or(0.0)),
            ("eccentricity_width", eccentricity.along_width),
            ("eccentricity_length", eccentricity.along_length),
            ("depth", footing.depth),
            ("surcharge", footing.surcharge),
            ("unit_weight", footing.unit_weight),
            ("water_depth", footing.water_depth.unwrap_or(0.0)),
            ("saturated_unit_weight", footing.saturated_unit_weight.unwrap_or(0.0)),
            ("phi", first.phi),
            ("cohesion", first.cohesion),
            ("vertical_load", applied.vertical.unwrap_or(0.0)),
            ("horizontal_width", applied.along_width),
            ("horizontal_length", applied.along_length),
        ];
        let Some(varied) = sources(columns, varied) else { return false };
        let (offsets, horizontal) = (&varied[2..4], &varied[12..]);
        let is_eccentric = eccentricity != Eccentricity::default() || offsets.iter().any(Source::varies);
        let is_pushed = horizontal.iter().any(Source::varies);
        // The rules between fields are tried on the first case, which must stand for the rest.
        let is_alike = !is_pushed || applied.vertical.is_some();
        let is_sound = first.check().is_ok() && inputs::all_in_range(self, columns);
        if !(is_alike && is_sound) || first.density_index.is_some() || first.load_inclination != 0.0 {
            return false;
        }
        let leans = is_pushed || !first.is_upright();
        vectorised(
            #[inline(always)]
            || {
                for start in (0..outputs.q_ult.len()).step_by(LANES) {
                    outputs.write_lanes(start, first.figures(&varied, start, is_eccentric, leans));
                }
            },
        );
        true
    }

    /// The four outputs of the cases from `start`.
    #[inline(always)]
    fn figures(
        &self,
        varied: &[Source<'_>; 14],
        start: usize,
        is_eccentric: bool,
        leans: bool,
    ) -> [Lanes; 4] {
        let [width, length, along_width, along_length, ground @ .., vertical, across, along] = varied;
        let width: Lanes = width.lanes(start);
        let length = if self.footing.shape == Shape::Rectangle { length.lanes(start) } else { width };
        let (subsoil, stress) = self.subsoils(ground, start, width.at_most(length));
        let base = match self.footing.shape {
            _ if is_eccentric => {
                self.bases(width, length, along_width.lanes(start), along_length.lanes(start))
            }
            Shape::Strip => EffectiveBase::strip(width),
            Shape::Circle => EffectiveBase::circle(width),
            _ => EffectiveBase::rectangle(width, length),
        };
        let (setting, factors, terms, added) = self.upright(&subsoil, &base);
        let carried = if leans {
            let loads = [vertical.lanes(start), across.lanes(start), along.lanes(start)];
            self.leaning(&{ setting }, &{ base }, factors.bearing.c, terms, &loads)
        } else {
            terms.sum()
        };
        let q_ult = (carried + added).zip(base.area, |q_ult, area| if area > 0.0 { q_ult } else { f64::NAN });
        [q_ult, q_ult - stress, q_ult * base.area, Lanes::splat(f64::NAN)]
    }

    /// With the effective overburden. `least` is the shorter side.
    #[inline(always)]
    fn subsoils(&self, ground: &[Source<'_>; 7], start: usize, least: Lanes) -> (Subsoil<Lanes>, Lanes) {
        let [depth, surcharge, unit_weight, water_depth, saturated, phi, cohesion] = ground;
        let (depth, surcharge): (Lanes, Lanes) = (depth.lanes(start), surcharge.lanes(start));
        let unit_weight: Lanes = unit_weight.lanes(start);
        let (mut stress, mut weight) = (surcharge + unit_weight * depth, unit_weight);
        let mut overburden = stress;
        if self.footing.water_depth.is_some() {
            let (water_depth, saturated): (Lanes, Lanes) = (water_depth.lanes(start), saturated.lanes(start));
            for lane in 0..LANES {
                let footing = Footing {
                    depth: depth.0[lane],
                    surcharge: surcharge.0[lane],
                    unit_weight: unit_weight.0[lane],
                    water_depth: Some(water_depth.0[lane]),
                    saturated_unit_weight: self.footing.saturated_unit_weight.and(Some(saturated.0[lane])),
                    ..self.footing
                };
                // Soil that would float is left to be refused.
                let floats = footing.submerged_unit_weight() < 0.0;
                stress.0[lane] = footing.overburden();
                overburden.0[lane] = if floats { f64::NAN } else { self.formula.overburden(&footing) };
                weight.0[lane] = self.formula.unit_weight(&footing, least.0[lane]);
            }
        }
        let soil = Strength::new(cohesion.lanes(start), phi.lanes(start));
        let bearing = self.formula.bearing(soil);
        (Subsoil { soil, bearing, overburden, unit_weight: weight, embedment: depth / least }, stress)
    }

    /// The area is 0 in a lane that is to be refused.
    #[inline(always)]
    fn bases(&self, width: Lanes, length: Lanes, across: Lanes, along: Lanes) -> EffectiveBase<Lanes> {
        let left = |side: f64, eccentricity: f64| (side - 2.0 * eccentricity).max(0.0);
        match self.footing.shape {
            Shape::Strip => EffectiveBase::strip(
                width.zip(across, left).zip(along, |left, e| if e == 0.0 { left } else { 0.0 }),
            ),
            Shape::Circle => self.lenses(width, across, along),
            _ => EffectiveBase::rectangle(width.zip(across, left), length.zip(along, left)),
        }
    }

    #[inline(never)]
    fn lenses(&self, diameter: Lanes, across: Lanes, along: Lanes) -> EffectiveBase<Lanes> {
        let mut all = EffectiveBase::strip(Lanes::ZERO);
        for lane in 0..LANES {
            let eccentricity = Eccentricity { along_width: across.0[lane], along_length: along.0[lane] };
            let footing = Footing { width: diameter.0[lane], ..self.footing };
            if let Ok(own) = eccentricity.effective_base(&footing, self.eccentric_circle) {
                (all.width.0[lane], all.aspect.0[lane], all.area.0[lane]) = (own.width, own.aspect, own.area);
                [all.across[0].0[lane], all.across[1].0[lane]] = own.across;
            }
        }
        all
    }

    /// The sum of the `terms` with the factors for tilt, slope and inclination, which take a lane at a time.
    #[inline(never)]
    fn leaning(
        &self,
        setting: &Setting<Lanes>,
        base: &EffectiveBase<Lanes>,
        n_c: Lanes,
        terms: Terms<Lanes>,
        [vertical, across, along]: &[Lanes; 3],
    ) -> Lanes {
        let (mut case, mut found, one) = (*self, terms.sum(), Terms::same(1.0));
        for lane in 0..LANES {
            let at = |lanes: &Lanes| lanes.0[lane];
            case.applied = AppliedLoad {
                vertical: Some(at(vertical)),
                along_width: at(across),
                along_length: at(along),
            };
            // The bounds on some factors would turn the NaN of a refused lane into a number.
            if case.is_upright() || at(&found).is_nan() {
                continue;
            }
            let Strength { cohesion, phi, sin, cos, tan } = &setting.soil;
            let setting = Setting {
                formula: self.formula,
                soil: Strength {
                    cohesion: at(cohesion),
                    phi: at(phi),
                    sin: at(sin),
                    cos: at(cos),
                    tan: at(tan),
                },
                shape: setting.shape,
                aspect: at(&setting.aspect),
                embedment: at(&setting.embedment),
                depth_factor: self.depth_factor,
            };
            let base = EffectiveBase {
                width: at(&base.width),
                length: None,
                aspect: setting.aspect,
                area: at(&base.area),
                across: [at(&base.across[0]), at(&base.across[1])],
            };
            let bearing = Terms { c: at(&n_c), ..one };
            let factors =
                Factors { bearing, shape: one, depth: one, inclination: one, base: one, ground: one };
            let terms = Terms { c: at(&terms.c), q: at(&terms.q), gamma: at(&terms.gamma) };
            found.0[lane] =
                case.leaning_failure(&setting, &base, factors, terms).map_or(f64::NAN, |x| x.q_ult);
        }
        found
    }
}
