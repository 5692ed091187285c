"""What `size` asks of each width: to carry one load, or to pass a check."""

import copy
import math
from collections.abc import Iterable
from typing import Annotated, Any

from zelnet._batch.rounding import Limits
from zelnet._design.applied_load import AppliedLoad
from zelnet._design.basis import Basis
from zelnet._design.bearing import Support, supports
from zelnet._design.bearing_method import BearingMethod
from zelnet._design.core_check import Designs
from zelnet._design.findings import verdict_on
from zelnet._design.limit_states import LimitStates
from zelnet._design.states import LimitState, percent
from zelnet._design.verdict import Attempt, Check, Sizing
from zelnet._design.widths import Resolution, Scan, Trial, Widths, could_reach, interpolate
from zelnet._errors import ConvergenceError, InputError, ZelnetError
from zelnet._ground.rules import doubts
from zelnet._method import has_kernel
from zelnet._result import Result
from zelnet._schema import Schema, field_specs
from zelnet.fields import quantity

# So that the width still passes when a caller rounds the same check differently.
_ROUNDING = 1 + 1e-12
_ONE_LOAD = Resolution(window=1 + 1e-4, answer=1 + 1e-10)
# A utilisation can level off just above 1, where a narrower window would take a very long scan.
_LOADS = Resolution(window=1 + 5e-3, answer=1 + 1e-10)
_SLACK = 1e-9
_USUAL_WIDTH = 2.0
# A scan gives way after this many widths that do not converge. One of the core's nets counts for more,
# because it has been refined to its limit before it fails.
_SLOW_REFUSALS, _REFUSED_NET = 100, 25
_NEAR_MISS = 0.01


class NoWidthError(InputError):
    """The inputs are sound, but no footing on offer is adequate."""


class _TooSlow(Exception):
    """Ends a scan."""


class Demand(Schema):
    load: Annotated[float, quantity("Working load; per metre run for a strip", "kN", gt=0)]
    factor_of_safety: Annotated[float, quantity("Divides the net capacity", ge=1)] = 3.0


class _Requirement:
    def __init__(self, chosen: BearingMethod, widths: Widths, ratio: float | None) -> None:
        self.chosen, self.widths, self.ratio = chosen, widths, ratio
        self.has_kernel = has_kernel(chosen.method)
        self.is_costly = chosen.method.costly
        self.trials: dict[float, Trial] = {}
        self._refusals = 0

    def sides(self, width: float) -> dict[str, float]:
        if self.ratio is None:
            return {"width": width}
        return {"width": width, "length": float(f"{self.ratio * width:.15g}")}

    def judge(self, width: float) -> Trial:
        raise NotImplementedError

    def attempt(self, width: float) -> Trial:
        try:
            trial = self.judge(width)
        except ZelnetError as error:
            trial = Trial(width, error, governing=str(error))
        self.trials[width] = trial
        return trial

    def scan(self, resolution: Resolution) -> Trial | None:
        try:
            return Scan(self._counted_attempt, self.widths, resolution, not self.has_kernel).run()
        except _TooSlow:
            refused = next(reversed(self.trials.values()))
        if self._is_past_the_method(refused):
            raise refused.outcome
        return interpolate(self.attempt, self.widths, self._estimate(), _SLACK, patience=0)

    def _is_past_the_method(self, refused: Trial) -> bool:
        """Whether the footing has outgrown the method while still well short of the load.

        A width that only just missed its accuracy says nothing of wider ones.
        """
        solved = [trial for trial in self.trials.values() if not trial.refusal]
        if not solved or (refused.outcome.error_estimate or math.inf) < _NEAR_MISS:
            return False
        widest = max(solved, key=lambda trial: trial.width)
        return widest.width < refused.width and not could_reach(widest.share, refused.width / widest.width)

    def _counted_attempt(self, width: float) -> Trial:
        trial = self.attempt(width)
        if isinstance(trial.refusal, ConvergenceError):
            self._refusals += _REFUSED_NET if self.has_kernel else 1
            if self._refusals > _SLOW_REFUSALS:
                raise _TooSlow
        return trial

    def _estimate(self) -> float:
        """The width that the nearest trial points to, if the load goes as the square of the width."""
        solved = [trial for trial in self.trials.values() if 0 < trial.share < math.inf]
        if not solved:
            return _USUAL_WIDTH
        nearest = min(solved, key=lambda trial: abs(math.log(trial.share)))
        return min(nearest.width / math.sqrt(nearest.share), max(nearest.width, _USUAL_WIDTH))

    def sizing(self, **demand: Any) -> Sizing:
        attempts = tuple(
            Attempt(width, 1 / trial.share if trial.share else math.inf, trial.governing)
            for width, trial in sorted(self.trials.items())
        )
        return Sizing(attempts=attempts, step=self.widths.step, ratio=self.ratio, **demand)

    def why_none(self) -> ZelnetError:
        errors = {width: trial.refusal for width, trial in sorted(self.trials.items()) if trial.refusal}
        solved = [trial for trial in self.trials.values() if not trial.refusal]
        if not solved:
            return errors[min(errors, key=lambda width: abs(math.log(width)))]
        best = max(solved, key=lambda trial: (not trial.floor, trial.share))
        beyond = [error for width, error in errors.items() if width > best.width]
        if beyond and not isinstance(beyond[0], InputError):
            return beyond[0]
        return self.shortfall(best, f" (a wider one is refused: {beyond[0]})" if beyond else "")

    def shortfall(self, best: Trial, aside: str) -> InputError:
        raise NotImplementedError


class CarryLoad(_Requirement):
    """load / area <= q_net / factor_of_safety + overburden."""

    def __init__(self, chosen: BearingMethod, widths: Widths, ratio: float | None, demand: Demand) -> None:
        super().__init__(chosen, widths, ratio)
        self.demand = demand

    def find(self) -> Result:
        if self.is_costly:
            found = interpolate(self.attempt, self.widths, _USUAL_WIDTH, _SLACK)
        else:
            found = self.scan(_ONE_LOAD)
        if found is None:
            raise self.why_none()
        # A plugin may keep the result that it returned.
        result: Result = copy.copy(found.outcome)
        vars(result)["sizing"] = self.sizing(**self.demand.model_dump())
        return result

    def judge(self, width: float) -> Trial:
        """The outcome is the result for the soil under the base, whichever layer governs."""
        footing = self.chosen.footing(sides := self.sides(width))
        soils = supports(self.chosen, AppliedLoad(self.chosen.method, frozenset()), footing, sides)
        shares = {each: each.allowable(self.demand.factor_of_safety) / self.demand.load for each in soils}
        result = min((each for each in soils if not each.spread), key=shares.__getitem__).solve({})
        worst = min(soils, key=shares.__getitem__)
        if self.chosen.layering:
            result = _on_layers(result, worst, doubts(footing, self.chosen.drainage(footing)))
        share = max(shares[worst], 0.0)
        carries = share >= (_ROUNDING if self.widths.step is None else 1)
        return Trial(width, result, share, carries, "bearing", error_estimate=result.error_estimate)

    def shortfall(self, best: Trial, aside: str) -> InputError:
        load, safety, widest = self.demand.load, self.demand.factor_of_safety, self.widths.greatest
        message = f"load={load:g}: no width up to {widest:g} m carries it with factor_of_safety={safety:g}"
        if best.share:
            unit = "kN/m" if getattr(best.outcome.inputs, "shape", "strip") == "strip" else "kN"
            message += f"; the most allowed is {best.share * load:.4g} {unit}, at width={best.width:.5g}"
        else:
            message += "; the footing has no capacity"
        return NoWidthError(message + aside, "load")


class PassCheck(_Requirement):
    """Every limit state of a check."""

    def __init__(self, basis: Basis, widths: Widths, ratio: float | None) -> None:
        super().__init__(basis.bearing_method, widths, ratio)
        self.basis = basis
        self._footings: dict[float, LimitStates] = {}
        self._watched: set[tuple[str, tuple[float, ...]]] | None = None
        """The cases whose bearing is solved; None for all of them."""
        self._settled: dict[float, InputError | None] = {}
        """The widths whose settlement was asked for, with any refusal."""
        self._designs: Designs | None = None
        """With these, the core judges a width by itself."""

    def find(self) -> Check:
        if self.is_costly or self.basis.curves or "rtol" in self.chosen.method.Input.model_fields:
            found = self._in_few_solves()
        else:
            specs = field_specs(self.chosen.method.Input)
            self._designs = Designs({name: Limits.of(specs[name]) for name in self.sides(1.0)})
            found = self.scan(_LOADS)
        # A want of data is no reason for a wider footing.
        for width, refusal in sorted(self._settled.items())[: None if found else 1]:
            if refusal and (found is None or width < found.width):
                raise refusal
        if found is None:
            raise self.why_none()
        return verdict_on(self._footing(found.width), self.sizing())

    def _in_few_solves(self) -> Trial | None:
        """First stability, which costs no solve. Then bearing, in only the cases seen to govern it; each
        answer is put to all the cases, and one that it fails is watched from there on."""
        self._watched = set()
        found = interpolate(self.attempt, self.widths, self.widths.least, _SLACK)
        if found is None:
            return None
        # The last combination for bearing is the one that factors the soil, where any does.
        cases = [each.case for each in self._footing(found.width).footprints(bearing=False)]
        last = self._footing(found.width).bearing_combinations[-1]
        heaviest = max((c for c in cases if c.combination.name == last), key=lambda c: c.actions.vertical)
        watched, start = {(last, heaviest.factors)}, max(found.width, _USUAL_WIDTH)
        self.trials = {width: trial for width, trial in self.trials.items() if not trial.carries}
        while True:
            self._watched, widths = watched, Widths(found.width, self.widths.greatest, self.widths.step)
            if (found := interpolate(self.attempt, widths, start, _SLACK)) is None:
                return None
            self._watched = None
            if (found := self.attempt(found.width)).carries:
                return found
            if found.refusal:
                raise found.refusal
            key = (found.outcome.combination, found.outcome.case.factors)
            if key in watched:
                return interpolate(self.attempt, widths, found.width, _SLACK)
            watched, start = watched | {key}, found.width

    def _footing(self, width: float) -> LimitStates:
        if width not in self._footings:
            self._footings[width] = LimitStates(self.basis, self.sides(width))
        return self._footings[width]

    def judge(self, width: float) -> Trial:
        if self._designs is not None and (trial := self._judge_in_core(self._designs, width)):
            return trial
        return self._judge_in_full(width)

    def _judge_in_core(self, designs: Designs, width: float) -> Trial | None:
        """The same trial with no records, so it has no outcome."""
        if not designs:
            footing = self._footing(width)
            # Where the core cannot work out the settlement, it still finds the widths that fail without it.
            if not (designs.add(footing, settles=True) or designs.add(footing, settles=False)):
                self._designs = None
                return None
        if not (found := designs[0].trial(tuple(self.sides(width).values()))):
            return None
        utilisation, governing, error, unstable, is_settled = found
        if is_settled:
            self._settled[width] = None
        elif self.basis.settling and utilisation <= 1:
            return None
        share = 1 / utilisation if utilisation > 0 else math.inf
        return Trial(width, None, share, utilisation <= 1, governing, unstable, error)

    def _judge_in_full(self, width: float) -> Trial:
        footing, watched = self._footing(width), self._watched
        footprints = footing.footprints(bearing=watched != set())
        states = [state for each in footprints for state in footing.stability(each)] + footing.equilibrium()
        unstable = not all(state.passes for state in states)
        if watched != set() and not unstable:
            governing = [
                f for f in footprints if (f.case.combination.name, f.case.factors) in (watched or ())
            ]
            footing.refine(governing or footprints)
            solved = [state for each in governing or footprints for state in footing.bearing(each)]
            if self.basis.curves or (self.basis.settling and all(state.passes for state in solved)):
                solved += self._settlement(width)
            # Interpolation is steered by these alone, as they follow a power of the width.
            states = solved if watched else solved + states
        return _trial(width, states, unstable)

    def _settlement(self, width: float) -> list[LimitState]:
        self._settled[width] = None
        try:
            return self._footing(width).settlement()
        except InputError as error:
            self._settled[width] = None if self.basis.curves else error
            raise

    def shortfall(self, best: Trial, aside: str) -> InputError:
        state = best.outcome or self._judge_in_full(best.width).outcome
        how = state.reason or f"its utilisation is never below {percent(state.utilisation)}"
        message = (
            f"loads: no width up to {self.widths.greatest:g} m passes {state.name} in {state.combination}"
        )
        return NoWidthError(f"{message}; {how}{aside}", "loads")


def _trial(width: float, states: list[LimitState], unstable: bool) -> Trial:
    worst = max(states, key=lambda state: state.utilisation)
    result: Any = getattr(worst, "result", None)
    share = 1 / worst.utilisation if worst.utilisation > 0 else math.inf
    return Trial(width, worst, share, worst.passes, worst.name, unstable, result and result.error_estimate)


def _on_layers(result: Result, governing: Support, warnings: Iterable[str]) -> Result:
    if governing.spread:
        warnings = (
            *warnings,
            f"the width is set by {governing.labels['layer']}, and this result is "
            "that of the layer under the base; give loads, a list, for a check that shows every layer",
        )
    found = copy.copy(result)
    vars(found)["warnings"] = tuple(dict.fromkeys([*result.warnings, *warnings]))
    return found
