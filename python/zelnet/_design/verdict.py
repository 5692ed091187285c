"""What a design check returns: the verdict, and every number on the way to it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from zelnet import _upward
from zelnet._design.arrangements import Arrangements
from zelnet._design.load_cases import LoadCase
from zelnet._design.loads import Load
from zelnet._design.situations import Situations
from zelnet._design.states import UTILISATION, LimitState, Settlement, Sliding, percent
from zelnet._ground import Ground, Plan
from zelnet._result import plain
from zelnet._schema import MethodInput
from zelnet._standards import Standard


class Slab(NamedTuple):
    """A slice of the footing or of the soil on it."""

    material: Literal["concrete", "soil"]
    height: float
    unit_weight: float
    """In kN/m³; buoyant below the water table."""


class Attempt(NamedTuple):
    """One width that a search tried."""

    width: float
    utilisation: float
    governing: str
    """The limit state with that utilisation, or the method's reason for refusing the width."""


@dataclass(frozen=True, kw_only=True)
class Sizing:
    """How `size` came to its width."""

    attempts: tuple[Attempt, ...]
    """From the narrowest to the widest. Only the answer is sure to have been put to every check."""
    step: float | None = None
    """What the width had to be a multiple of, in m."""
    ratio: float | None = None
    """The length over the width, if that was fixed."""
    load: float | None = None
    """The one working load, if there was no list of loads."""
    factor_of_safety: float | None = None
    """The factor of safety that went with it."""
    sizes: tuple[float, ...] = ()
    """The widths that were on offer, in m, if they were stated."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Check:
    """The verdict on one footing under its loads and a standard. Nothing is rounded."""

    method: str
    """The name of the method that gave the bearing resistance."""
    standard: Standard
    """The standard, with any factor of safety that was given."""
    inputs: MethodInput
    """The footing and the unfactored ground."""
    loads: tuple[Load, ...]
    """Those given, each with a name, then the weights of the footing and of the soil on it."""
    states: tuple[LimitState, ...]
    """Every comparison that was worked out in full, in the order of the load cases."""
    arrangements: int
    """How many load cases bearing, sliding and eccentricity have. Where there are many, `states` has
    only the worst."""
    exhaustive: bool = True
    """False if there were too many to try them all, and the worst were found by a search."""
    thickness: float | None = None
    """That of the footing, in m, if its weight was added."""
    slabs: tuple[Slab, ...] = ()
    """From the top down. Each weighs its height times its unit weight times the area of the base."""
    warnings: tuple[str, ...] = ()
    """Where the verdict may be unsafe or not what was meant, the method's own warnings included."""
    notes: tuple[str, ...] = ()
    """How the input was read."""
    sizing: Sizing | None = None
    """The search, if this comes from `size`."""
    _situations: Situations | None = field(default=None, compare=False)

    @cached_property
    def ground(self) -> Ground:
        """The unfactored layers, the water and the stresses."""
        return Ground.of(self.inputs)

    @property
    def checks(self) -> Mapping[str, Any]:
        """The governing `LimitState` of "bearing", "sliding" and "eccentricity".

        It has "overturning" and "uplift" if a load acts that way, and any of "contact", "settlement" and
        "tilt" that is limited.
        """
        return _governing(self.states)

    @property
    def combinations(self) -> Mapping[str, Mapping[str, Any]]:
        """The same within each combination, by its name, apart from those in `equilibrium`."""
        return {
            name: states for name, states in self._by_combination().items() if name not in self.equilibrium
        }

    @property
    def equilibrium(self) -> Mapping[str, Mapping[str, Any]]:
        """The same for the standard's combinations that serve only overturning or uplift, such as EQU."""
        names = {each.name for each in self.standard.equilibrium}
        return {name: states for name, states in self._by_combination().items() if name in names}

    def _by_combination(self) -> dict[str, dict[str, LimitState]]:
        names = dict.fromkeys(state.combination for state in self.states)
        return {name: _governing(s for s in self.states if s.combination == name) for name in names}

    @cached_property
    def pressures(self) -> Mapping[str, LoadCase]:
        """For the structural designer, the cases with the worst contact pressure, out of every arrangement.

        "ultimate" and "service" have the greatest `max_pressure` under those loads, and "least contact" has
        the least `contact` under the service loads. Without unfactored loads there is only the first.
        """
        if self._situations is None:
            return {}
        base, kinds = Arrangements(Plan.of(self.inputs), self.loads), {load.kind for load in self.loads}

        def cases(*situations: Any) -> list[LoadCase]:
            return [each.case for situation in situations for each in base.worst_by(situation, "pressures")]

        found = {"ultimate": max(cases(*self._situations.strength), key=lambda case: case.max_pressure)}
        if "service" in kinds or "design" not in kinds:
            service = cases(self._situations.service)
            found["service"] = max(service, key=lambda case: case.max_pressure)
            found["least contact"] = min(service, key=lambda case: case.contact)
        return found

    @property
    def not_checked(self) -> tuple[str, ...]:
        """What an engineer must still consider."""
        found = [] if Settlement in map(type, self.states) else ["settlement"]
        drained = {state.drained for state in self.states if type(state) is Sliding}
        soil = self.ground.stratum_at(vars(self.inputs).get("depth") or 0.0)
        if drained == {False}:
            found.append("the drained condition under the base")
        elif drained == {True} and (soil.cohesion or soil.undrained_strength):
            found.append("the undrained condition under the base")
        named = {load.combination for load in self.loads if load.kind == "design"}
        if (
            named
            and self.standard.bearing != "net"
            and (unnamed := [x.name for x in self.standard.equilibrium if x.name not in named])
        ):
            found.append(f"design loads for {' and '.join(unnamed)}")
        return (*found, "overall stability", "torsion", "the footing's own strength")

    @property
    def layers(self) -> tuple[LimitState, ...]:
        """On layers, the governing case of bearing for each layer and condition that was checked."""
        return tuple(_governing((state for state in self.states if state.where), "where").values())

    @property
    def governing(self) -> LimitState:
        """The limit state with the greatest utilisation."""
        return max(self.states, key=UTILISATION)

    @property
    def utilisation(self) -> float:
        """The greatest of all; infinite under net uplift or a resultant off the base."""
        return self.governing.utilisation

    @property
    def passes(self) -> bool:
        """Whether every utilisation is at most 1."""
        return self.governing.passes

    def describe(self, case: LoadCase) -> str:
        """A load case as a sum, such as "1.35 × G1 + 1.5 × Q1"."""
        terms = zip(case.factors, self.loads, strict=True)
        text = " + ".join(f"{factor:g} × {load.name}" for factor, load in terms if factor)
        return text.replace("+ -", "− ") or "no load"

    def report(self, path: str | PathLike[str] | None = None, **heading: str | None) -> str:
        """A calculation sheet as self-contained HTML, also written to `path` if one is given.

        `heading` takes `title`, `project`, `footing`, `author`, `checker`, `date` and `notes`. With
        `units="us"` the sheet is in feet, kips, ksf, pcf and inches, and `working="short"` gives one page.
        """
        sheet: str = _upward.check_sheets().report(self, path, **heading)
        return sheet

    def _repr_html_(self) -> str:
        table: str = _upward.check_sheets().notebook_table(self)
        return table

    def to_dict(self) -> dict[str, Any]:
        """The verdict as plain values for `json.dumps`, with None for what is infinite."""
        document = {
            "passes": self.passes,
            "utilisation": self.utilisation,
            "governing": self.governing.name,
            "checks": {name: _state_dict(state) for name, state in self.checks.items()},
            "layers": [_state_dict(state) for state in self.layers],
            "combinations": {
                combination: {name: _state_dict(state) for name, state in states.items()}
                for combination, states in self.combinations.items()
            },
            "pressures": {
                name: _case_dict(case) | _pressure_dict(case) for name, case in self.pressures.items()
            },
            "not_checked": self.not_checked,
        }
        rest = {
            x.name: getattr(self, x.name) for x in fields(self) if x.name not in ("states", "_situations")
        }
        found: dict[str, Any] = _finite(plain(document | rest))
        return found

    def __repr__(self) -> str:
        states = ", ".join(f"{name} {percent(state.utilisation)}" for name, state in self.checks.items())
        verdict = "passes" if self.passes else "fails"
        width = f"width={getattr(self.inputs, 'width', math.nan):.5g} m"
        warnings = f", warnings={self.warnings!r}" if self.warnings else ""
        return f"Check({verdict} {self.standard.name} by {self.method}, {width}: {states}{warnings})"


def _governing(states: Iterable[LimitState], by: str = "name") -> dict[str, LimitState]:
    worst: dict[str, LimitState] = {}
    for state in states:
        other = worst.setdefault(key := getattr(state, by), state)
        used, most = state.utilisation, other.utilisation
        if used > most or (0 < used == most and state.resistance < other.resistance):
            worst[key] = state
    return worst


def _state_dict(state: LimitState) -> dict[str, Any]:
    own = {item.name: getattr(state, item.name) for item in fields(state) if item.name != "case"}
    if spread := own.get("spread"):
        own["spread"] = spread._asdict() | {"plan": spread.plan._asdict()}
    own |= {
        name: {result.method: result.settlement for result in own[name]}
        for name in ("results", "beside")
        if name in own
    }
    own |= {
        name: [part._asdict() for part in own[name]] for name in ("disturbing", "restoring") if name in own
    }
    return {"passes": state.passes, **own, **_case_dict(state.case)}


def _case_dict(case: LoadCase) -> dict[str, Any]:
    sums = {"actions": case.actions._asdict(), "resisted": case.resisted._asdict()}
    return {"combination": case.combination.name, "factors": case.factors, **sums}


def _pressure_dict(case: LoadCase) -> dict[str, float]:
    return {name: getattr(case, name) for name in ("max_pressure", "min_pressure", "contact")}


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # The pickles of earlier releases look for these here.
        if name not in ("Bearing", "Eccentricity"):
            raise AttributeError(name)
        return getattr(import_module("zelnet._design.states"), name)
