"""Handing a whole check to the core, as a function of some of its numbers.

The core's `Design` is built from a check that Python has validated at one point. It serves every point that
has the same loads, load cases and methods, and gives None for the rest, so that Python words any refusal.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from zelnet import _core
from zelnet._batch.paths import is_extended, steps
from zelnet._batch.rounding import Limits
from zelnet._design.arrangements import search
from zelnet._design.basis import Options
from zelnet._design.bearing import SHARED_WITH_FALLBACK, UNLEVEL, Support
from zelnet._design.bearing_layers import LayeredFooting, soil_numbers
from zelnet._design.limit_states import LimitStates
from zelnet._design.loads import Load
from zelnet._design.states import Overturning, Uplift
from zelnet._errors import InputError
from zelnet._ground import Ground
from zelnet._ground.values import STRENGTHS, WEIGHTS
from zelnet._settlement.layer_sum import SOFTEST

# Each makeup of the loads and the layers needs a design of its own. Few studies meet more than three.
_MOST_DESIGNS = 32
_OF_A_STRATUM = (*STRENGTHS, *WEIGHTS, "thickness")


@dataclass
class _Brief:
    """The fields of the core's struct of this name."""

    site: _core.Site
    thicknesses: list[float]
    soils: list[int] | None
    loads: tuple[Load, ...]
    watched: list[int]
    strength: list[tuple[Any, ...]]
    is_net: bool
    unfactored: bool
    overturning: list[_core.Situation]
    uplift: list[_core.Situation]
    service: tuple[_core.Situation, _core.Search | None] | None
    min_contact: float
    settling: tuple[Any, float | None, float | None] | None


class Designs(list[_core.Design]):
    """Those built so far. `variables` has the limits of each number that varies, by its name or path."""

    def __init__(self, variables: Mapping[str, Limits]) -> None:
        super().__init__()
        self._variables = [(steps(name), limits) for name, limits in variables.items()]

    def add(self, states: LimitStates, settles: bool) -> _core.Design | None:
        """One more, for a point that no other serves. Unless it `settles`, it leaves the settlement out."""
        if len(self) >= _MOST_DESIGNS or not _has_models(states):
            return None
        try:
            design = self._design(states, settles)
        except InputError:
            return None
        self.extend([design] if design else [])
        return design

    def _design(self, states: LimitStates, settles: bool) -> _core.Design | None:
        settling = None
        if settles and states.settled:
            if (case := states.settled.model_case(states.service_cases[0])) is None:
                return None
            settling = case, states.basis.options.settlement_limit, states.basis.options.tilt_limit
        roles = {_role(support): support for each in states.resisting for support in each.supports}
        has_fallback = any(each.method is not states.basis.bearing_method for each in roles.values())
        variables = [_variable(states, *each, has_fallback, settling is not None) for each in self._variables]
        if None in variables:
            return None
        others = [each[2] if each and each[4] else None for each in variables]
        methods = [_method(states, role, support, others) for role, support in roles.items()]
        if None in methods:
            return None
        varied = {int(path[1]) for path, _ in self._variables if path[0] == "loads"}
        return _core.Design.of(_brief(states, varied, settling), methods, variables)


def _has_models(states: LimitStates) -> bool:
    """Whether the core knows all that the check would ask of its method."""
    basis, footing = states.basis, states.footing
    has_own_layers = not isinstance(footing, LayeredFooting) and vars(footing).get("layers") is not None
    return basis.bearing_method.is_quick and not (basis.curves or basis.method.is_allowable or has_own_layers)


def _role(support: Support) -> tuple[str, bool, bool] | None:
    if "layer" not in support.labels:
        return None
    spread = support.spread
    return support.labels["drainage"], spread is None, spread is not None and spread.shear is not None


def _method(
    states: LimitStates, role: tuple[str, bool, bool] | None, support: Support, others: list[str | None]
) -> tuple[Any, ...] | None:
    method, own = support.method, states.basis.bearing_method
    has = method.method.Input.model_fields.keys() - (STRENGTHS if method.has_own_strength else ())
    # Whether a method can stand on the layer under the base at all is a question for Python.
    if method is not own and role and role[1] and not own.has_own_strength:
        return None
    fields = [name if name in has else None for name in (*_core.LOAD_FIELDS, *_core.SOIL_FIELDS)]
    fields += [name if method is own or name in SHARED_WITH_FALLBACK else None for name in others]
    kernel = method.kernel(support.inputs, list(filter(None, fields)))
    is_complete = has >= {"depth", "surcharge", "unit_weight"}
    return (role, support.load.core, kernel, fields) if kernel and is_complete else None


def _variable(
    states: LimitStates, path: tuple[str, ...], limits: Limits, has_fallback: bool, settles: bool
) -> tuple[str, int, str, Limits, bool] | None:
    """Its list, its place there, its field, its limits and whether it goes straight to the method."""
    name = path[-1]
    if len(path) == 1:
        is_own = name in states.basis.method.Input.model_fields and name not in Options.model_fields
        if name == "roughness" or (has_fallback and name in UNLEVEL):
            return None
        return "", 0, name, limits, is_own and name not in _core.SOIL_FIELDS
    if len(path) != 3 or path[0] not in ("loads", "layers"):
        return None
    if path[0] == "loads" and is_extended(states.basis.loads[int(path[1])]):
        return None
    if path[0] == "layers":
        layer = states.ground.strata[int(path[1])].record
        if states.basis.bearing_method.has_own_strength or not _is_free(layer, name, settles):
            return None
        if name in ("modulus", "undrained_modulus"):
            least = math.nextafter(SOFTEST, math.inf)
            limits = limits._replace(least=least, lowest=least)
    return path[0], int(path[1]), name, limits, False


def _is_free(layer: Any, name: str, settles: bool) -> bool:
    """Whether the core knows every rule on this property of a layer."""
    if is_extended(layer):
        return False
    if name == "modulus_gradient":
        return settles and (layer.modulus or 0.0) > SOFTEST
    if layer.phi is None and name in ("cohesion", "cohesion_gradient"):
        return name != "cohesion" and layer.undrained_strength is not None
    return settles or name in _OF_A_STRATUM


def _brief(states: LimitStates, varied: set[int], settling: Any) -> _Brief:
    basis, ground, site, layers = states.basis, states.ground, states.site, []
    if isinstance(states.footing, LayeredFooting):
        layers = [stratum.record for stratum in ground.strata]
    elif vars(states.footing).get("cohesion_gradient"):
        # At the surface, uniform soil is one stratum whose cohesion is that given.
        site = states.site_on(Ground.of({**vars(states.footing), "depth": 0.0}))
    service = states.situations.service if settling or basis.options.min_contact else None
    return _Brief(
        site=site,
        thicknesses=[layer.thickness or math.inf for layer in layers],
        soils=soil_numbers(ground) if layers and basis.bearing_method.has_own_strength else None,
        loads=basis.loads,
        watched=[place for place in sorted(varied) if basis.loads[place].kind == "permanent"],
        strength=[
            ((situation.core, how), bool(supports), bool(grips), rule)
            for situation, supports, grips, rule, how in states.resisting
        ],
        is_net=basis.standard.bearing == "net",
        unfactored=basis.standard.resistance_at == "unfactored",
        overturning=[each.core for each in states.situations_of(Overturning)],
        uplift=[each.core for each in states.situations_of(Uplift)],
        service=(service.core, search(service)) if service else None,
        min_contact=basis.options.min_contact or 0.0,
        settling=settling,
    )
