"""Every limit state of one footing of a given size."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from zelnet import _core
from zelnet._design import arrangements, bearing, self_weight
from zelnet._design.arrangements import Arrangements
from zelnet._design.basis import Basis
from zelnet._design.bearing import Support
from zelnet._design.bearing_layers import LayeredFooting
from zelnet._design.contact import pressures
from zelnet._design.design_soil import SoilFields, factored, reduces_soil
from zelnet._design.equilibrium import equilibrium
from zelnet._design.footprint import OFF_BASE, UPLIFT, Footprint
from zelnet._design.load_cases import Situation
from zelnet._design.loads import Labels
from zelnet._design.settlement import Settled
from zelnet._design.sliding import Grip, too_much_friction
from zelnet._design.states import (
    BaseContact,
    Bearing,
    LimitState,
    Overturning,
    Settlement,
    Sliding,
    Uplift,
)
from zelnet._design.verdict import Slab
from zelnet._errors import InputError
from zelnet._ground import Ground, Plan
from zelnet._ground.values import values_of
from zelnet._standards import Combination

# A costly method is solved for each distinct inclination and eccentricity of this many cases at most,
# or of twice as many if the soil on the footing, or another second group of permanent loads, doubles them.
MOST_COSTLY_CASES = 128


class Resisting(NamedTuple):
    """What resists in one situation, for each limit state that it serves."""

    situation: Situation
    supports: list[Support]
    grips: list[Grip]
    rule: str | None
    """The limit on the eccentricity."""
    search: _core.Search | None


class LimitStates:
    """Works out each limit state on request. `sides` are the inputs that are being sized."""

    def __init__(self, basis: Basis, sides: Mapping[str, Any]) -> None:
        self.basis, self.standard, self._sides = basis, basis.standard, sides
        self.footing: Any = basis.bearing_method.footing(sides)
        self.given = values_of(self.footing)
        self.plan, self.ground = Plan.of(self.footing), Ground.of(self.footing)
        self._check_plan()
        self.depth: float = self.given.get("depth") or 0.0
        self.site = self.site_on(self.ground)
        self.slabs: tuple[Slab, ...] = self_weight.slabs(self.site, self.ground)
        self._weights, self._water = self_weight.weights(self.site)
        self._weight_labels = list(map(Labels.of, self._weights))
        self._unit = "kN/m" if self.plan.shape == "strip" else "kN"
        self._add_loads()
        self._find_resistances()
        if basis.curves:
            basis.curves.check_soil(self.ground.stratum_at(self.depth))
        self.settled = (
            Settled(basis.settling, self.footing, self.site, self.ground) if basis.settling else None
        )

    @property
    def serves_other_loads(self) -> bool:
        """Whether nothing that it keeps from one check could change another."""
        return self.basis.bearing_method.is_quick and not (self.basis.settling or self.basis.curves)

    def under(self, loads: object) -> "LimitStates":
        """The same footing under other loads, if it `serves_other_loads`."""
        other = object.__new__(LimitStates)
        vars(other).update(vars(self), basis=self.basis.under(loads))
        other._check_plan()
        other._add_loads()
        if other.situations is not self.situations or other.basis.load is not self.basis.load:
            vars(other).pop("unfactored_supports", None)
            other._find_resistances()
        return other

    def _add_loads(self) -> None:
        self.loads = (*self.basis.loads, *self._weights)
        self.situations = self.basis.situations(self.loads, self._weight_labels)
        self._base = Arrangements(self.plan, self.loads, self._water)

    def _find_resistances(self) -> None:
        self.doubtful: list[str] = []
        """The fields that may be strengths, and that are not factored."""
        self.resisting = [self._resisting(situation) for situation in self.situations.strength]
        self.is_exhaustive = all(map(arrangements.is_exhaustive, self.situations.strength))
        self.by_name = {each.situation.combination.name: each for each in self.resisting}

    def site_on(self, ground: Ground) -> _core.Site:
        """The footing as the core sees it."""
        basis, given, options = self.basis, self.given, self.basis.options
        roughness = 0.0 if given.get("base") == "smooth" else _number(given.get("roughness"))
        is_wet = options.thickness is not None and ground.water_depth is not None
        return _core.Site(
            self.plan,
            ground,
            self.depth,
            basis.bearing_method.drainage(self.footing),
            thickness=options.thickness,
            concrete_unit_weight=options.concrete_unit_weight or self_weight.CONCRETE_UNIT_WEIGHT,
            factors_water_apart=is_wet and self_weight.factors_water_apart(self.standard),
            base_friction=options.base_friction,
            roughness=1.0 if roughness is None else roughness,
            critical_state=_number(given.get("phi_cs")) or None,
            undrained_sliding_limit=None
            if "no-gap" in basis.allowed_for
            else self.standard.undrained_sliding_limit,
            layer_thickness=_number(given.get("layer_thickness")),
            load_spread=_number(given.get("load_spread")) or 0.0,
        )

    def _check_plan(self) -> None:
        load, shape, length = self.basis.load, self.plan.shape, self.given.get("length")
        if shape == "rectangle" and length is None:
            raise InputError("length: a rectangle needs a length", "length")
        if shape in ("strip", "circle", "square") and length is not None:
            raise InputError("length: only shape='rectangle' has one", "length")
        if shape == "strip" and "moment_length" in load.components:
            raise InputError("loads: a strip has no moment_length; is shape missing?", "loads")
        if shape == "strip" and "horizontal_length" in load.components and not load.as_forces:
            raise InputError(f"loads: {load.method.name} takes no horizontal_length on a strip", "loads")

    def _resisting(self, situation: Situation) -> Resisting:
        combination, states = situation.combination, situation.limit_states
        if (grips := self.site.grips(situation.core)) is None:
            raise too_much_friction(self.basis.options.base_friction, self.ground.stratum_at(self.depth))
        supports = self._supports_in(combination) if "bearing" in states else []
        if combination.bearing_undrained:
            bearing.mark_undrained(supports, self.footing, self.ground)
        return Resisting(
            situation,
            supports,
            [Grip(each, combination, self._unit) for each in grips] if "sliding" in states else [],
            (combination.eccentricity or self.standard.eccentricity) if "eccentricity" in states else None,
            arrangements.search(situation),
        )

    @cached_property
    def unfactored_supports(self) -> list[Support]:
        return bearing.supports(self.basis.bearing_method, self.basis.load, self.footing, self._sides)

    @property
    def own_support(self) -> Support:
        return next(each for each in self.unfactored_supports if each.method is self.basis.bearing_method)

    def _supports_in(self, combination: Combination) -> list[Support]:
        if not reduces_soil(combination):
            return self.unfactored_supports
        method = self.basis.bearing_method
        changes = {**self._sides, **factored(self.footing, method.given | method.layering, combination)}
        if not method.has_plain_soil:
            is_layered = isinstance(self.footing, LayeredFooting)
            case = method.case(self.own_support.inputs) if is_layered else self.footing
            soil = SoilFields(method.method.name, case, combination)
            if not is_layered:
                soil.confirm(method.case(changes))
            self.doubtful += soil.doubtful
        return bearing.supports(method, self.basis.load, self.footing, changes)

    @property
    def bearing_combinations(self) -> list[str]:
        return [name for name, each in self.by_name.items() if each.supports]

    def footprints(self, bearing: bool = True) -> list[Footprint]:
        """The cases to work out in full, which include the worst for each limit state and each warning."""
        if bearing and self.basis.load.is_in_doubt:
            own = self.own_support
            own.load.confirm(lambda loads: own.method.solve({**own.inputs, **loads}), self.plan)
            self.basis.load.is_in_doubt = False
        if bearing and self.basis.method.costly and self.basis.load.components:
            return self._every_case()
        return [footprint for each in self.resisting for footprint in self._worst(each, bearing)]

    def _every_case(self) -> list[Footprint]:
        count, unfactored = (
            sum(x.count for x in self.situations.strength),
            self.standard.resistance_at == "unfactored",
        )
        if count > MOST_COSTLY_CASES * max(each.doubling for each in self.situations.strength):
            raise InputError(
                f"loads: they make {count:,} cases, and {self.basis.method.name} is too slow for more than "
                f"{MOST_COSTLY_CASES}; add together variable loads that act together, or mark as exclusive "
                "those that never do",
                "loads",
            )
        return [case for each in self.situations.strength for case in self._base.every(each, unfactored)]

    def _worst(self, resisting: Resisting, bearing: bool) -> list[Footprint]:
        situation, supports, grips, rule, search = resisting
        unfactored = self.standard.resistance_at == "unfactored"
        if search is None:
            return self._base.every(situation, unfactored)
        found = self._base.core.worst_for_strength(
            situation.core,
            search,
            unfactored,
            self.standard.bearing == "net",
            [each.for_search(situation.combination) for each in supports if bearing],
            [each.core for each in grips],
            rule,
            self.basis.load.flags,
        )
        return self._base.footprints(situation, found)

    def bearing(self, footprint: Footprint) -> list[LimitState]:
        """One for each layer and condition, with whatever bound `refine` has left it."""
        return [
            self._bearing(each, footprint, 0.0)
            for each in self.by_name[footprint.case.combination.name].supports
        ]

    def refine(self, footprints: Sequence[Footprint]) -> None:
        """For a method that refines a lower bound, take each case only as far as it could still govern."""
        if not self.basis.bearing_method.stops_early:
            return
        cases = [
            (each, case) for case in footprints for each in self.by_name[case.case.combination.name].supports
        ]
        is_one_solve = len({support for support, _ in cases}) == 1 and (
            len(cases) == 1 or not self.basis.load.components
        )
        rough = [(self._bearing(*case, math.inf if is_one_solve else 0.0), case) for case in cases]
        greatest = 0.0
        for state, (support, footprint) in sorted(rough, key=lambda pair: -pair[0].utilisation):
            if state.result is not None and state.utilisation > greatest:
                enough = support.pressure_for(self.standard, state, greatest)
                greatest = max(greatest, self._bearing(support, footprint, enough).utilisation)

    def _bearing(self, support: Support, footprint: Footprint, enough: float) -> Bearing:
        try:
            return support.bearing(self.standard, footprint, self._unit, None, enough)
        except InputError as error:
            # A method may refuse a load that the base cannot hold, which is a failure and no bad input.
            holds = all(each.passes for each in self.stability(footprint) if type(each) is Sliding)
            if error.field == "load_inclination" and not holds:
                reason = "the base slides before the ground can fail"
            elif error.field in support.method.method._NO_CAPACITY:
                reason = str(error).removeprefix(f"{error.field}: ")
            else:
                raise
            return support.bearing(self.standard, footprint, self._unit, reason)

    def stability(self, footprint: Footprint) -> list[LimitState]:
        """Sliding and eccentricity, which need no solve and never get worse as a footing widens."""
        _, _, grips, rule, _ = self.by_name[footprint.case.combination.name]
        found: list[LimitState] = [each.sliding(footprint) for each in grips]
        return [*found, footprint.eccentricity(rule)] if rule else found

    def situations_of(self, kind: type[Overturning | Uplift]) -> list[Situation]:
        """There are none unless a load acts that way."""
        if kind is Overturning:
            acts = not self.basis.load.components.isdisjoint(("moment_width", "moment_length"))
        else:
            acts = self._base.core.may_lift()
        return self.situations.equilibrium(kind.name) if acts else []

    def equilibrium(self) -> list[LimitState]:
        """Overturning and uplift, and any limit on the base's contact."""
        kinds = (Overturning, Uplift)
        found = [equilibrium(kind, each, self._base) for kind in kinds for each in self.situations_of(kind)]
        return [*found, *([self._contact(least)] if (least := self.basis.options.min_contact) else [])]

    def _contact(self, least: float) -> BaseContact:
        cases = (each.case for each in self._base.worst_by(self.situations.service, "contact"))
        used = ((least * pressures(self.plan, case.actions).loss, case) for case in cases)
        utilisation, case = max(used, key=lambda pair: pair[0])
        reason = None if utilisation < math.inf else OFF_BASE if case.actions.vertical > 0 else UPLIFT
        return BaseContact(
            effect=least, resistance=case.contact, unit="", utilisation=utilisation, case=case, reason=reason
        )

    def settlement(self, side_by_side: bool = False) -> list[LimitState]:
        """Settlement and tilt, if they have limits."""
        found: list[LimitState] = [self.from_curve] if self.basis.curves else []
        return found + (self.settled.states(self.service_cases, side_by_side) if self.settled else [])

    @cached_property
    def service_cases(self) -> list[Footprint]:
        """Among them are those with the greatest and the least vertical load."""
        return self._base.worst_by(self.situations.service, "settlement" if self.settled else "curve")

    @cached_property
    def from_curve(self) -> Settlement:
        assert self.basis.curves is not None
        return self.basis.curves.settlement(self.footing, self.plan, self.service_cases)

    def states(self, side_by_side: bool = False) -> list[LimitState]:
        """All of them. `side_by_side` adds the settlement by the methods that do not govern."""
        self.refine(footprints := self.footprints())
        found: list[LimitState] = []
        for footprint in footprints:
            for support in self.by_name[footprint.case.combination.name].supports:
                found.append(self._bearing(support, footprint, 0.0))
            found += self.stability(footprint)
        if self.basis.method.is_allowable:
            found.sort(key=lambda state: state.name != "bearing")
        return found + self.equilibrium() + self.settlement(side_by_side)


def _number(value: object) -> float | None:
    """A plugin may mean something else by the name of a field."""
    return value if isinstance(value, float | int) else None
