"""What a check warns of. A warning with a topic becomes a note once the user names it in `allowed_for`."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from zelnet._design.load_cases import factors_on
from zelnet._design.loads import Labels, Load
from zelnet._design.states import UTILISATION, Bearing, Equilibrium, LimitState, Sliding
from zelnet._ground import Ground, Stratum
from zelnet._standards import Standard

TOPICS = (
    *("self-weight", "base-friction", "smooth-base", "inclined-load", "no-gap"),
    *("earth-thrust", "design-loads", "service-loads", "categories", "separate-actions", "spectrum"),
)
Doubt = tuple[str, str]
"""A topic, or "" for a warning that cannot be set aside, and the text."""

# EN 1997-1, 6.5.3: the undrained sliding resistance is at most this share of V if the base can open.
_OPEN_BASE = 0.4
# A sand with more than the first angle owes it to dilation, and slides at about the second.
_DENSE_SAND, _CRITICAL_STATE = 34.0, 30.0
# In degrees: no drained soil has less friction than this.
_LEAST_DRAINED = 5.0
# Beyond this share of V tan φ, a formula's inclination factors have exceeded the upper bound by 40%.
_STEEP_LOAD = 0.85
# The factor of safety that allowable stress design asks against overturning and uplift.
_USUAL_MARGIN = 1.5
_WORKING = r"sls|serv\w*|asd|unfactored|char\w*|working"
_ACTIONS = r"dead|live|imposed|wind|snow|self ?weight|sw|sdl|dl|ll|[gq]k?"
_NOT_FACTORED = re.compile(rf"(?<![a-z])({_WORKING})(?![a-z])")
_ONE_ACTION = re.compile(rf"\A({_ACTIONS})( ?load)?[ _-]?[\dxy]*\Z")
_HINT = re.compile(rf"\n(?:{_ACTIONS})|{_WORKING}")


def sorted_out(doubts: Iterable[Doubt], allowed_for: Collection[str]) -> tuple[list[str], list[str]]:
    """The warnings, and the notes on what the user has allowed for."""
    warnings, notes = [], []
    for topic, text in doubts:
        if topic in allowed_for:
            notes.append(f"the user has allowed for this ({topic}): {text}")
        else:
            warnings.append(
                f"{text}; if you have allowed for this, give allowed_for='{topic}'" if topic else text
            )
    return warnings, notes


def _names(loads: Iterable[Load]) -> str:
    names = list(dict.fromkeys(load.name for load in loads))
    return ", ".join(names[:5]) + f" and {len(names) - 5} more" * (len(names) > 5)


def about_design_loads(
    loads: Sequence[Load], kinds: Collection[str], unnamed: Collection[int], standard: Standard
) -> Iterator[Doubt]:
    if "design" not in kinds:
        return
    if "permanent" in kinds or "variable" in kinds:
        yield "", "the permanent and variable loads are added to each design load; it must not include them"
    if (
        unnamed
        and sum(loads[place].kind == "design" and loads[place].combination is None for place in unnamed) > 1
    ):
        yield "", "each design load is checked by itself, as a whole combination; they are not added"
    # One search of all the names clears most footings.
    if not _HINT.search("\n" + "\n".join([load.name for load in loads]).lower()):
        return
    patterns = [_ONE_ACTION] if standard.bearing == "net" else [_ONE_ACTION, _NOT_FACTORED]
    named = [x for place, x in enumerate(loads) if x.kind == "design" and place not in unnamed]
    if doubtful := [x for x in named if any(each.search(x.name.lower()) for each in patterns)]:
        yield (
            "design-loads",
            f"to judge by their names, the design loads {_names(doubtful)} are not factored combinations; "
            "give them as permanent, variable or service loads",
        )


def about_service_loads(kinds: Collection[str]) -> Iterator[Doubt]:
    if "service" in kinds and "design" not in kinds and len(kinds) > 1:
        yield (
            "service-loads",
            "each service load is checked by itself, as a whole combination; the permanent and variable "
            "loads are not added to it, so it must include them",
        )


def about_the_margin(state: Equilibrium, standard: Standard) -> Iterator[str]:
    if not any(state.name in x.limit_states for x in (*standard.combinations, *standard.equilibrium)):
        yield f"{standard.name} has no combination for {state.name}, so there may be no margin against it"
    elif (
        state.utilisation * _USUAL_MARGIN > 1
        and state.case.combination.equilibrium == 1
        and all(part.factor <= 1 for part in state.disturbing)
        and all(part.factor >= 1 for part in state.restoring)
    ):
        yield (
            f"in '{state.combination}' no factor gives a margin against {state.name}, and there is less "
            f"than the usual {_USUAL_MARGIN}"
        )


def needs_categories(standard: Standard) -> bool:
    """Whether a variable load's category settles which combinations it acts in."""
    return len(standard.combinations) > 1 and any(own.high for own in standard.combinations[0].categories)


def about_categories(loads: Sequence[Load], standard: Standard) -> Iterator[Doubt]:
    combinations = standard.combinations
    variable = [load for load in loads if load.kind == "variable"]
    if not combinations[0].categories:
        return
    if [own for own in combinations[0].categories if own.high]:
        bare = [x for x in variable if not x.category and x.source != "ground"]
        bare = bare if needs_categories(standard) else []
        bare += [
            x for x in loads if x.kind == "permanent" and not (x.category or x.vertical or x.is_from_ground)
        ]
        if bare:
            how = "a permanent one is taken as dead load, and a variable one acts in every combination"
            yield (
                "categories",
                f"{_names(bare)} should have a category for {standard.name}, and has none; {how}",
            )
    if not any(load.category for load in variable):
        return
    known = {own.category for each in combinations for own in each.categories}
    if unknown := [load for load in variable if load.category and load.category not in known]:
        yield (
            "categories",
            f"{standard.name} has no combination for {unknown[0].category} loads, so {_names(unknown)} is "
            "taken as an ordinary variable load, in full; check that design situation separately",
        )
    actions: dict[object, dict[object, Load]] = {}
    for place, load in enumerate(variable):
        if factors_on(Labels.of(load), combinations[0]).psi < 1:
            actions.setdefault(load.category, {})[load.group or load.exclusive or place] = load
    for category, found in actions.items():
        if len(found) > 1 and not all(load.group for load in found.values()):
            yield (
                "separate-actions",
                f"the {category} loads {_names(found.values())} lead one at a time, with ψ0 on the others; "
                "if they are parts of one action, give them the same group",
            )
    if spectra := [
        x for x in variable if x.reversible and x.category == "seismic" and sum(map(bool, x.actions)) > 1
    ]:
        yield (
            "spectrum",
            f"the parts of {_names(spectra)} change sign together, but those of a response spectrum have no "
            "fixed signs; give each part as a reversible load of its own",
        )


def about_earth_thrust(loads: Sequence[Load], standard: Standard) -> Iterator[Doubt]:
    thrusts = [x for x in loads if (x.horizontal_width or x.horizontal_length) and x.is_from_ground]
    for combination in standard.combinations if thrusts else ():
        valued = {load.name for load in thrusts if load.combination == combination.name}
        bare = [x for x in thrusts if x.combination is None and x.name not in valued and x.kind != "design"]
        if bare and combination.tan_phi > 1:
            yield (
                "earth-thrust",
                f"{combination.name} factors tan φ, which raises an earth thrust, but {_names(bare)} keeps "
                f"its value; add a load of the same name with combination='{combination.name}', worked out "
                "at the factored angle",
            )


def about_weight(footing: Mapping[str, Any], ground: Ground) -> Iterator[Doubt]:
    """For a footing with no thickness."""
    if (depth := footing.get("depth") or 0.0) > 0:
        wet = ground.water_depth is not None and ground.water_depth < depth
        yield (
            "self-weight",
            "the overburden helps the bearing resistance, but the weight of the footing and of the soil "
            f"on it is not added{', nor the uplift of the water' * wet}; give thickness",
        )


def about_the_base(
    states: Sequence[LimitState], footing: Mapping[str, Any], phi: float, base_friction: float | None
) -> Iterator[Doubt]:
    """`phi` is the unfactored friction angle of the soil under the base."""
    sliding = [state for state in states if type(state) is Sliding and state.effect]
    if not sliding:
        return
    drained = max([state for state in sliding if state.drained], key=UTILISATION, default=None)
    is_peak = drained is not None and base_friction is None and drained.strength >= _DENSE_SAND
    if drained and is_peak and drained.utilisation * _tan(drained.strength) > _tan(_CRITICAL_STATE):
        yield (
            "base-friction",
            f"sliding takes δ = {drained.strength:g}°, but a base slides at the critical-state angle, "
            f"about {_CRITICAL_STATE:g}°, at which this one fails; give base_friction",
        )
    for state in sliding:
        if not state.drained and state.effect > _OPEN_BASE * state.case.actions.vertical:
            is_limited = state.most is not None
            yield (
                "no-gap",
                f"H exceeds 0.4 V, the most that {'the standard' if is_limited else 'EN 1997-1'} allows for "
                "undrained sliding where water or air can get under the base",
            )
    least = _STEEP_LOAD * _tan(phi)
    for each in states if phi else ():
        if type(each) is Bearing and each.drainage != "undrained" and not each.spread:
            (vertical, across, along, _, _), factor = each.case.resisted, each.case.combination.tan_phi
            if math.hypot(across, along) * factor > least * vertical and hasattr(each.result, "i_gamma"):
                yield (
                    "inclined-load",
                    "H is close to V tan φ, where a formula can overestimate the bearing resistance by 40%; "
                    "confirm it with the method bounds",
                )


def about_friction(soil: Stratum) -> Iterator[Doubt]:
    """The rules change at φ = 0, so a verdict can improve as the last of the friction is lost."""
    if 0 < (soil.phi or 0.0) < _LEAST_DRAINED and soil.cohesion:
        yield (
            "",
            f"with phi={soil.phi:g} the soil is checked as drained, with the factors for c′, and it slides "
            "by friction alone; if the cohesion is an undrained strength, give phi=0",
        )


def about_roughness(footing: Mapping[str, Any], phi: float, base_friction: float | None) -> Iterator[Doubt]:
    is_rough = footing.get("base") != "smooth" and footing.get("roughness") is None
    if base_friction is not None and base_friction < phi / 2 and is_rough:
        yield (
            "smooth-base",
            "base_friction is under half of φ, but the bearing resistance is that of a rough base, which can "
            "be twice that of a smooth one; use a method that takes base='smooth' or a roughness",
        )


def _tan(angle: float) -> float:
    return math.tan(math.radians(angle))
