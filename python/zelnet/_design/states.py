"""The record of each limit state: its effect, its resistance and the case that gave them."""

import math
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, ClassVar, Literal, NamedTuple

from zelnet import _core
from zelnet._design.load_cases import LoadCase
from zelnet._design.loads import Actions
from zelnet._ground import Plan
from zelnet._result import Result
from zelnet._settlement.contract import SettlementResult

UTILISATION = attrgetter("utilisation")


@dataclass(frozen=True, kw_only=True)
class LimitState:
    """One comparison of an effect with a resistance, under one load case."""

    name: ClassVar[str]
    """Which it is: bearing, sliding, eccentricity, overturning, uplift, contact, settlement or tilt."""
    effect: float
    """What the loads bring about, such as V, H, the eccentricity or the settlement."""
    resistance: float
    """The design resistance, or the limit."""
    unit: str
    """That of both, such as kN, kN/m or m."""
    utilisation: float
    """The effect over the resistance; infinite where nothing resists."""
    case: LoadCase
    """The loads and their factors."""
    reason: str | None = None
    """Why the utilisation is infinite, such as net uplift; or why equilibrium is lost."""

    @property
    def passes(self) -> bool:
        """Whether the utilisation is at most 1."""
        return self.utilisation <= 1

    @property
    def combination(self) -> str:
        """The name of the combination."""
        return self.case.combination.name

    @property
    def where(self) -> str:
        """The layer and the condition, if the ground has several to check; otherwise empty."""
        return ""

    def __repr__(self) -> str:
        outcome = self.reason or f"{self.effect:.5g} against {self.resistance:.5g} {self.unit}"
        case = ", ".join(filter(None, [self.combination, self.where]))
        return f"{type(self).__name__}({percent(self.utilisation)} in {case}: {outcome})"


class Spread(NamedTuple):
    """The footing on top of a deeper layer: enlarged by the spread of its load, or punched down to it."""

    drop: float
    """From the base down to the layer, in m."""
    plan: Plan
    """Its `shape`, `width` and `length`."""
    weight: float
    """The effective weight of the ground that it carries besides the load, in kN."""
    shear: float | None = None
    """In punching, what resists on the sides of the block of soil under the footing, in kN."""

    def carried(self, actions: Actions) -> Actions:
        """The actions on it, from those on the base. The ground beside a punched block holds it upright."""
        return Actions(*_core.Support.carried(self, actions))


@dataclass(frozen=True, kw_only=True, repr=False)
class Bearing(LimitState):
    """V against `result.load` over the bearing factor.

    Where the standard's `bearing` is "net", the resistance is `area` times the lesser of `q_ult` and
    q_net / factor + (q_ult − q_net).
    """

    name = "bearing"
    result: Result | None = None
    """The method's own result, whose `inputs` hold the factored soil. None if nothing could be solved."""
    area: float = 0.0
    """What `q_ult` acts on, in m²: the effective area for the formulas."""
    factor: float | None = None
    """The bearing factor, where it is not the combination's `bearing`."""
    layer: str | None = None
    """The layer that a method of uniform soil was solved on, such as "layer 3 (stiff clay)"."""
    drainage: Literal["drained", "undrained"] | None = None
    """The condition that was solved, on layers."""
    spread: Spread | None = None
    """The footing on a deeper layer. Its `weight` lessens the resistance, and any `shear` adds to it."""

    @property
    def where(self) -> str:
        punches = self.spread is not None and self.spread.shear is not None
        return ", ".join(filter(None, [self.layer, self.drainage, "punching" * punches]))


@dataclass(frozen=True, kw_only=True, repr=False)
class Sliding(LimitState):
    """H against V tan δ or A′ times the adhesion, over the sliding factor."""

    name = "sliding"
    drained: bool
    """Whether φ under the base is above 0."""
    strength: float
    """δ in degrees if drained, and otherwise the adhesion in kPa; unfactored."""
    design_strength: float
    """The same after the factor on tan φ or on cu."""
    area: float
    """The effective area A′, in m²."""
    factor: float | None = None
    """The sliding factor, where it is not the combination's `sliding`."""
    most: float | None = None
    """The share of V to which the standard limits an undrained resistance, if it does."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Eccentricity(LimitState):
    """The resultant's distance from the centre against its limit in the same direction."""

    name = "eccentricity"
    along: Literal["width", "length", "radius", "both"]
    """With "both", the utilisation is 6 eB/B + 6 eL/L for the kern, and otherwise 3 √((eB/B)² + (eL/L)²)."""


class Contribution(NamedTuple):
    """One load's part in overturning or uplift."""

    name: str
    factor: float
    amount: float
    """Unfactored: a force, or a moment about the edge."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Equilibrium(LimitState):
    """What disturbs the footing against what holds it in place, over the factor `equilibrium`.

    `case.factors` has the high factor of a permanent load that both disturbs and restores.
    """

    disturbing: tuple[Contribution, ...]
    restoring: tuple[Contribution, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Overturning(Equilibrium):
    name = "overturning"
    edge: str
    """The edge that the base turns about, such as "+width", toward which a positive `moment_width`
    turns it."""
    lever: float
    """From the centre to that edge, in m."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Uplift(Equilibrium):
    name = "uplift"


@dataclass(frozen=True, kw_only=True, repr=False)
class BaseContact(LimitState):
    """`min_contact` against the share of the base that is in contact under the service loads.

    With the whole base in contact, the utilisation is `min_contact` times the eccentricity over the kern's.
    """

    name = "contact"


@dataclass(frozen=True, kw_only=True, repr=False)
class Settlement(LimitState):
    """The settlement under the service loads against its limit."""

    name = "settlement"
    pressure: float
    """V over the effective area, in kPa."""
    result: Any = None
    """The governing `SettlementResult`; or for a `soil`, the `Result` with the curve that was read."""
    results: tuple[SettlementResult, ...] = ()
    """One for each settlement method that could govern."""
    beside: tuple[SettlementResult, ...] = ()
    """Those of the other methods that the data allow, if `settlement_method` named one."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Tilt(LimitState):
    """The rotation of the base under the service loads against its limit."""

    name = "tilt"
    result: SettlementResult | None = None
    """That of the method with most tilt."""


def percent(utilisation: float) -> str:
    """A utilisation to a tenth of a percent. One that fails is never shown as 100.0%."""
    if utilisation == math.inf:
        return "unbounded"
    return f"{max(utilisation, 1.001) if utilisation > 1 else utilisation:.1%}"
