"""The bearing resistance: which soils a method is solved on, and what each of them resists."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from zelnet import _core
from zelnet._batch.outcome import Floats
from zelnet._batch.rules import rules_of
from zelnet._design import bearing_layers as layered
from zelnet._design.applied_load import SIDEWAYS, AppliedLoad, can_take
from zelnet._design.bearing_layers import BearingLayer, LayeredFooting
from zelnet._design.bearing_method import BearingMethod
from zelnet._design.footprint import REASONS, Footprint
from zelnet._design.load_cases import record
from zelnet._design.states import Bearing, Spread
from zelnet._errors import InputError
from zelnet._ground import Ground, Plan, overburden
from zelnet._ground.drainage import bearing_strata, conditions, is_mohr_coulomb, layers_under
from zelnet._ground.values import values_of
from zelnet._result import Result
from zelnet._schema import field_specs, validated
from zelnet._schema.base import with_fields
from zelnet._solve import is_left_to_core, run
from zelnet._standards import Combination, Standard

FALLBACK_METHOD = "ec7"
"""It takes the layers that the chosen method has no fields for."""
UNLEVEL = ("ground_slope", "slope_angle", "base_tilt", "seismic_kh", "seismic_kv")
SHARED_WITH_FALLBACK = ("shape", "water_depth", "water_unit_weight")
# Above this utilisation, the errors in docs/validation-checks.md could turn a pass into a failure.
_DOUBTFUL = 0.6
# In widths: a drained layer deeper than this has hardly lessened the load of the soil above it.
_MECHANISM_DEPTH = 1.5
# Load cases in one direction have the same eccentricity and inclination, but for rounding in the last
# bits. Adding this number drops those bits, so that the cases share one solve.
_COARSE = 4096.0


class Support:
    """One soil on which the method is solved. Unless that is quick, it solves no case twice.

    `inputs` are laid over the method's fixed ones. `labels` are the fields of a `Bearing` that say which.
    """

    def __init__(
        self,
        method: BearingMethod,
        load: AppliedLoad,
        inputs: Mapping[str, Any],
        strength: tuple[float, float] | None = None,
        **labels: Any,
    ) -> None:
        """`strength` has φ and c on top of a deeper layer."""
        self.method, self.load, self.inputs, self.labels = method, load, inputs, labels
        self.spread: Spread | None = labels.get("spread")
        self.core = _core.Support(load.core, self.spread, strength)
        self._fixed = {**method.given, **inputs}
        self._first: Any = None
        """The first case that was solved, if others can be copied from it."""
        self._varied: set[str] = set()
        self.has_weaker_cover = self.is_undrained = False
        self._results: dict[tuple[float, ...], tuple[Result, bool]] = {}
        """Each with whether the method went as far as it could."""

    def solve(self, loads: Mapping[str, float], enough: float = math.inf) -> Result:
        # A model of the core is given each case's own loads, so that a prepared check has the same bits.
        if loads and self.method.is_quick:
            return self._solve_quickly(loads)
        key = tuple([value + _COARSE for value in loads.values()])
        result, is_final = self._results.get(key, (None, False))
        if result is None or not (is_final or result.q_ult >= enough):
            result = self.method.solve({**self.inputs, **loads}, enough)
            self._results[key] = result, not self.method.stops_early or result.q_ult < enough
        return result

    def _solve_quickly(self, loads: Mapping[str, float]) -> Result:
        method, given, first = self.method.method, {**self._fixed, **loads}, self._first
        if first is not None and loads.keys() == self._varied:
            try:
                return method.solve(with_fields(first, {**vars(first), **loads}, given))
            except InputError:
                pass  # The model holds the loads to their ranges, but the schema words the refusal.
        case = validated(method.Input, given)
        if is_left_to_core(method) and rules_of(method.Input).need_no_validation(loads):
            self._first, self._varied = case, set(loads)
        return run(method, case)

    def allowable(self, factor_of_safety: float) -> float:
        """The working load that it may carry, centrally."""
        return self._resistance(self.solve({}), factor_of_safety, True)

    def _factor(self, combination: Combination) -> float | None:
        """The bearing factor, where it is not the combination's own."""
        if self.method.method.is_allowable:
            return 1.0
        return combination.bearing_undrained if self.is_undrained else None

    def _resistance(self, result: Any, factor: float, is_net: bool) -> float:
        if result.load is None:
            raise InputError(f"method={result.method!r}: it gives no load to check against", "method")
        return self.core.resistance(factor, is_net, result.q_ult, result.q_net, result.load)

    def bearing(
        self,
        standard: Standard,
        footprint: Footprint,
        unit: str,
        reason: str | None = None,
        enough: float = math.inf,
    ) -> Bearing:
        """With a `reason`, the case is known to fail and is not solved."""
        case, resistance, area = footprint.case, 0.0, 0.0
        result: Any = None
        factor, effect = self._factor(case.combination), case.actions.vertical
        loads = None if reason or footprint.core.is_idle else self.core.inputs(footprint.core)
        if isinstance(loads, tuple):
            reason, area = REASONS[loads[0]], loads[1]
        elif loads is not None:
            result, is_net = self.solve(loads, enough), standard.bearing == "net"
            resistance = max(self._resistance(result, factor or case.combination.bearing, is_net), 0.0)
            area = result.load / result.q_ult if result.q_ult else footprint.core.area
            reason = None if resistance > 0 else "the ground has no capacity under this load"
        return record(
            Bearing,
            {
                "effect": effect,
                "resistance": resistance,
                "unit": unit,
                "utilisation": math.inf if reason else effect / resistance if resistance else 0.0,
                "case": case,
                "reason": reason,
                "result": result,
                "area": area,
                "factor": factor,
                **self.labels,
            },
        )

    def pressure_for(self, standard: Standard, state: Bearing, utilisation: float) -> float:
        """The `q_ult` at which a case would have this lesser utilisation. Resistance is linear in it."""
        result: Any = state.result
        if not (utilisation and result.q_ult and state.resistance):
            return math.inf
        factor, is_net = state.factor or state.case.combination.bearing, standard.bearing == "net"
        doubled = self.core.resistance(
            factor, is_net, 2 * result.q_ult, result.q_net + result.q_ult, 2 * result.load
        )
        return float(
            result.q_ult
            * (1 + (state.effect / utilisation - state.resistance) / (doubled - state.resistance))
        )

    def for_search(self, combination: Combination) -> tuple[Any, ...]:
        """What the core needs to find the worst of many cases."""
        return self.core, self._factor(combination) or combination.bearing, self._kernel, self._capacities

    @cached_property
    def _kernel(self) -> _core.Kernel | None:
        fields = self.load.fields
        return self.method.kernel(self.inputs, fields) if fields else None

    def _capacities(self, loads: Mapping[str, Floats]) -> list[Floats]:
        found = self.method.solve_many(self.inputs, loads) if loads else self.solve({})
        return [np.array(each, dtype=float, ndmin=1) for each in (found.q_ult, found.q_net, found.load)]


def supports(
    method: BearingMethod, load: AppliedLoad, footing: Any, changes: Mapping[str, Any]
) -> list[Support]:
    """Each soil to solve on. `changes` are the sides of the footing, and any design values of the soil."""
    if not isinstance(footing, LayeredFooting) and is_mohr_coulomb(footing):
        return [Support(method, load, changes)]
    design: Any = method.footing(changes)
    if isinstance(design, LayeredFooting):
        return _spread_supports(method, load, design)
    ground, found = Ground.of(design), []
    for drainage in conditions(bearing_strata(design, ground), method.drainage(footing)):
        chosen: dict[str, Any] = {"drainage": drainage}
        if "drainage" not in vars(design):
            layers = layers_under(ground, drainage)
            if drainage == "drained":
                layers = tuple(
                    x.model_copy(update={"undrained_strength": None}) if x.phi else x for x in layers
                )
            chosen = {"layers": type(design.layers)(layers)}
        found.append(Support(method, load, {**changes, **chosen}, drainage=drainage))
    return found


def _spread_supports(method: BearingMethod, load: AppliedLoad, footing: LayeredFooting) -> list[Support]:
    ground, specs = Ground.of(footing), field_specs(method.method.Input)
    site = layered.site_of(footing, ground)
    layers = layered.bearing_layers(site, ground, method.has_own_strength)
    if not any(
        each.is_under_base and layered.can_describe(specs, each, method.has_own_strength) for each in layers
    ):
        raise InputError(
            f"layers: {method.method.name} has no field for the {layers[0].drainage} strength of "
            f"{layers[0].stratum.label}, on which the footing stands; use another method",
            "layers",
        )
    return [
        _spread_support(method, load.components, footing, site, layer, punches)
        for layer in layers
        for punches in (False, True)
        if not punches or layer.may_be_punched
    ]


def _spread_support(
    method: BearingMethod,
    components: frozenset[str],
    footing: LayeredFooting,
    site: _core.Site,
    layer: BearingLayer,
    punches: bool,
) -> Support:
    plan, drop = Plan.of(footing), layer.depth - footing.depth
    if drop and not punches:
        moments = {moment for force, moment in SIDEWAYS.items() if force in components}
        components = components | (moments - {"moment_length"} if plan.shape == "strip" else moments)
    specs = field_specs(method.method.Input)
    if not (
        layered.can_describe(specs, layer, method.has_own_strength) and can_take(method.method, components)
    ):
        method = _fallback(method, footing, layer)
        specs = field_specs(method.method.Input)
    wider = Plan(plan.shape, *site.sides_at(layer.depth, punches))
    inputs = layered.overburden_inputs(specs, site, layer.stratum, layer.depth) | {"width": wider.width}
    inputs |= {} if method.has_own_strength else layered.strength_inputs(specs, layer)
    inputs |= {"length": wider.length} if plan.shape == "rectangle" else {}
    if footing.layer_thickness is not None and "layer_thickness" in specs:
        inputs["layer_thickness"] = footing.layer_thickness - drop
    spread = None
    if drop:
        spread = Spread(drop, wider, *site.spread(layer.depth, punches, overburden(method.case(inputs))))
    labels = {"layer": layer.stratum.label, "drainage": layer.drainage, "spread": spread}
    strength = None if punches else (layer.phi, layer.cohesion)
    support = Support(method, AppliedLoad(method.method, components), inputs, strength, **labels)
    support.is_undrained = layer.drainage == "undrained"
    support.has_weaker_cover = not drop and layer.has_weaker_cover
    return support


def _fallback(method: BearingMethod, footing: LayeredFooting, layer: BearingLayer) -> BearingMethod:
    if unlevel := [name for name in UNLEVEL if getattr(footing, name, None)]:
        raise InputError(
            f"layers: {method.method.name} cannot check {layer.stratum.label}, and {FALLBACK_METHOD}, which "
            f"would stand in, cannot be given {unlevel[0]}; use another method",
            "layers",
        )
    return BearingMethod(FALLBACK_METHOD, {name: getattr(footing, name) for name in SHARED_WITH_FALLBACK})


def layer_warnings(support: Support, state: Bearing, governs: bool) -> Iterator[str]:
    """Where the check of a layer errs on the unsafe side."""
    if state.spread and state.passes and state.spread.shear is not None:
        is_near = state.spread.drop < _MECHANISM_DEPTH * state.spread.plan.width
        if state.utilisation > _DOUBTFUL and (governs or is_near):
            yield (
                f"{state.layer} is weaker than the soil above it, and a failure through both can come at "
                "a load up to 30% below either check; confirm it with the method bounds"
            )
    elif state.spread and state.passes and (governs or state.utilisation > _DOUBTFUL):
        yield (
            f"{state.layer} is checked by spreading the load, which can overestimate the resistance of a "
            "weak layer under a thin or loose one; confirm it with the method bounds, or lessen load_spread"
        )
    gain = max(getattr(state.result, name, None) or 1.0 for name in ("d_c", "d_q", "d_gamma"))
    if support.has_weaker_cover and 1 / gain < state.utilisation <= 1:
        yield (
            f"the depth factors take the ground above the base to be as strong as {state.layer}, which it is "
            "not, and bearing may fail without them; give depth_factor='none'"
        )


def model_warnings(method: BearingMethod, footing: LayeredFooting) -> Iterator[str]:
    """A soil model stands in for the layer under the base, which may say that it is weaker."""
    under_base, soil = Ground.of(footing).stratum_at(footing.depth), method.given.get("soil")
    angle = method.given.get("phi_cs") or values_of(soil).get("phi_ref")
    if (
        method.has_own_strength
        and under_base.phi
        and isinstance(angle, int | float)
        and under_base.phi < angle - 2
    ):
        yield (
            f"{method.method.name} takes a friction angle of {angle:g}° from its own inputs, but "
            f"{under_base.label} has phi={under_base.phi:g}"
        )


def layer_notes(method: BearingMethod, footing: LayeredFooting, found: list[Support]) -> Iterator[str]:
    """What a method of uniform soil made of the layers."""
    name, fields = method.method.name, method.method.Input.model_fields
    for support in found:
        layer = f"{support.labels['layer']}, {support.labels['drainage']}"
        if support.method is not method:
            yield f"{name} cannot describe {layer}, so {FALLBACK_METHOD} checks it"
        elif method.has_own_strength:
            yield f"{name} takes the strength of {support.labels['layer']} from its own inputs"
    if not method.has_own_strength:
        strata = bearing_strata(footing, Ground.of(footing))
        for field in ("cohesion", "cohesion_gradient"):
            if field not in fields and any(
                getattr(each, field) and (each.phi or field != "cohesion") for each in strata
            ):
                yield f"{name} takes no {field}, so that of the layers is left out, which is on the safe side"


def mark_undrained(found: list[Support], footing: Any, ground: Ground) -> None:
    """For a method that sees all the ground at once, the undrained factor needs all of it to be undrained."""
    strata = bearing_strata(footing, ground)
    for support in (each for each in found if "layer" not in each.labels):
        drainage = support.labels.get("drainage", "drained")
        support.is_undrained = all(each.has_strength and not each.under(drainage).phi for each in strata)
