"""The `Check` of one footing: its limit states, with the warnings and notes that they call for."""

from collections.abc import Iterator, Sequence

from zelnet._design import bearing, design_warnings
from zelnet._design.bearing_layers import LayeredFooting
from zelnet._design.design_warnings import Doubt
from zelnet._design.limit_states import LimitStates
from zelnet._design.load_cases import record
from zelnet._design.states import Bearing, Eccentricity, Equilibrium, LimitState, Sliding
from zelnet._design.verdict import Check, Sizing
from zelnet._ground.drainage import has_shared_layers
from zelnet._ground.rules import doubts
from zelnet._result import notes_of
from zelnet._settlement.curves import soil_warnings

# Below this utilisation, a deeper layer or a loss of equilibrium is too remote for its warnings to matter.
_REMOTE = 0.5
# These have no result of a method, and so neither warnings nor notes.
_PLAIN = frozenset((Sliding, Eccentricity))


def verdict_on(limits: LimitStates, sizing: Sizing | None = None) -> Check:
    states = limits.states(side_by_side=True)
    warnings, allowed = warnings_of(limits, states)
    fields = {
        "method": limits.basis.method.name,
        "standard": limits.standard,
        "inputs": limits.footing,
        "loads": limits.loads,
        "states": tuple(states),
        "arrangements": sum([each.count for each in limits.situations.strength]),
        "exhaustive": limits.is_exhaustive,
        "thickness": limits.basis.options.thickness,
        "slabs": limits.slabs,
        "warnings": tuple(warnings),
        "notes": tuple(dict.fromkeys([*limits.basis.notes(), *_notes(limits, states), *allowed])),
        "sizing": sizing,
        "_situations": limits.situations,
        "ground": limits.ground,
    }
    return record(Check, fields)


def warnings_of(limits: LimitStates, states: Sequence[LimitState]) -> tuple[list[str], list[str]]:
    """The warnings about the inputs and these states, and the notes on those that are allowed for."""
    found = dict.fromkeys([*limits.basis.doubts(), *_doubts(limits, states)])
    return design_warnings.sorted_out(found, limits.basis.allowed_for)


def _doubts(limits: LimitStates, states: Sequence[LimitState]) -> Iterator[Doubt]:
    yield from (("", text) for text in _warnings(limits, states))
    options, soil = limits.basis.options, limits.ground.stratum_at(limits.depth)
    phi = soil.phi or 0.0
    yield from design_warnings.about_friction(soil)
    if limits.basis.load.is_inclined:
        yield from design_warnings.about_the_base(states, limits.given, phi, options.base_friction)
    if not limits.basis.method.is_allowable:
        yield from design_warnings.about_roughness(limits.given, phi, options.base_friction)
    if options.thickness is None:
        yield from design_warnings.about_weight(limits.given, limits.ground)


def _warnings(limits: LimitStates, states: Sequence[LimitState]) -> Iterator[str]:
    for field in limits.doubtful:
        yield f"{field} is not factored; if it is a strength, the check errs on the unsafe side"
    if not limits.is_exhaustive:
        yield (
            "there are too many variable loads to try every arrangement, so the worst was found by a "
            "search, which can fall slightly short of it"
        )
    for state in [each for each in states if type(each) not in _PLAIN]:
        if (result := vars(state).get("result")) is None:
            if isinstance(state, Equilibrium) and state.utilisation > _REMOTE:
                yield from design_warnings.about_the_margin(state, limits.standard)
        elif not vars(state).get("spread"):
            for each in vars(state).get("results") or (result,):
                yield from each.warnings
        elif state.utilisation > _REMOTE:
            yield from (f"on {vars(state)['layer']}: {text}" for text in result.warnings)
    if limits.basis.curves and states and limits.from_curve.result:
        soil = getattr(limits.from_curve.result.inputs, "soil", None)
        yield from soil_warnings(soil, limits.ground.stratum_at(limits.depth))
    if (method := limits.basis.bearing_method).layering or has_shared_layers(limits.footing):
        yield from doubts(limits.footing, method.drainage(limits.footing))
    if isinstance(limits.footing, LayeredFooting):
        yield from bearing.model_warnings(method, limits.footing)
        yield from _layer_warnings(limits, [state for state in states if isinstance(state, Bearing)])
    if limits.given.get("base_tilt"):
        yield "with base_tilt, V and H are taken as normal and parallel to the base"
    if limits.slabs and (limits.given.get("seismic_kh") or limits.given.get("seismic_kv")):
        yield "the inertia of the footing and of the soil on it is not added; include it in the loads"


def _layer_warnings(limits: LimitStates, states: Sequence[Bearing]) -> Iterator[str]:
    worst = {state.where: state for state in sorted(states, key=lambda state: state.utilisation)}
    greatest = max((state.utilisation for state in states), default=0.0)
    for state in worst.values():
        supports = limits.by_name[state.combination].supports
        support = next(each for each in supports if each.labels.items() <= vars(state).items())
        yield from bearing.layer_warnings(support, state, state.utilisation == greatest)


def _notes(limits: LimitStates, states: Sequence[LimitState]) -> Iterator[str]:
    for state in [each for each in states if type(each) not in _PLAIN]:
        if result := vars(state).get("result"):
            yield from notes_of(result)
        for other in vars(state).get("beside", ()):
            if other.settlement > state.resistance:
                yield (
                    f"by {other.method} the footing settles {1000 * other.settlement:.1f} mm, which is "
                    "over the limit"
                )
    if limits.settled:
        yield from limits.settled.notes()
    if isinstance(limits.footing, LayeredFooting):
        yield from bearing.layer_notes(
            limits.basis.bearing_method, limits.footing, limits.unfactored_supports
        )
