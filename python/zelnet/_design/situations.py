"""The design situations of a check: each combination of the standard, with the loads that act in it."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, lru_cache

from zelnet._design.load_cases import Situation
from zelnet._design.loads import Labels
from zelnet._errors import InputError
from zelnet._standards import Combination, Standard

UNFACTORED = Combination(name="service", description="Unfactored loads")
_STRENGTH = frozenset(("bearing", "sliding", "eccentricity"))
_ON_LOADS = ("name", "description", "categories", "permanent", "permanent_favourable", "variable")


class Same:
    """A standard as a key, by its identity. Hashing every factor would take as long as a check."""

    def __init__(self, standard: Standard) -> None:
        self.standard = standard

    def __hash__(self) -> int:
        return id(self.standard)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.standard is self.standard


@lru_cache(16)
def situations(
    labels: tuple[Labels, ...], names: tuple[str | None, ...], given: int, key: Same, is_allowable: bool
) -> "Situations":
    """The widths of a search and the footings of a schedule differ only in the sizes of their loads.

    `labels` end with those of any weights of the footing, which start at the place `given`. If bearing
    `is_allowable`, it is checked under working loads whatever the standard.
    """
    return Situations(labels, names, given, key.standard, is_allowable)


class Situations:
    """`names` are there only if some permanent or variable load has a value for one combination."""

    def __init__(
        self,
        loads: Sequence[Labels],
        names: Sequence[str | None],
        given: int,
        standard: Standard,
        is_allowable: bool,
    ) -> None:
        self._loads, self._standard, self._names = loads, standard, names
        self._own_weights = list(range(given, len(loads)))
        self._by_kind: dict[str, list[int]] = {"design": [], "service": [], "permanent": []}
        for place, load in enumerate(loads):
            self._by_kind.get(load.kind, self._by_kind["permanent"]).append(place)
        self._bears_in_service = is_allowable and standard.bearing != "net"
        self._equilibrium: dict[str, list[Situation]] = {}
        self.strength = list(self._strength())
        """Those for bearing, sliding and eccentricity."""

    def _strength(self) -> Iterator[Situation]:
        found: list[Situation] = []
        for combination in self._standard.combinations:
            if states := _STRENGTH.intersection(combination.limit_states) - {
                "bearing" * self._bears_in_service
            }:
                found += self._ultimate(combination, states)
        yield from _distinct(found)
        if self._bears_in_service:
            yield self._in_service(("bearing",))
            if self._has_two_sets:
                combination = self._standard.service or UNFACTORED
                yield Situation(self._loads, combination, ("bearing",), self._acting(combination), ())

    def equilibrium(self, state: str) -> list[Situation]:
        """A standard with no combination for overturning or uplift has them checked under those for
        bearing."""
        if state not in self._equilibrium:
            usual = self._standard.combinations
            chosen = [each for each in (*usual, *self._standard.equilibrium) if state in each.limit_states]
            chosen = chosen or [each for each in usual if "bearing" in each.limit_states]
            # A frame program has one name for both: the uplift of wind comes as EQU.
            named = {self._loads[place].combination for place in self._by_kind["design"]}
            chosen += [x for x in self._standard.equilibrium if x.name in named and x not in chosen]
            self._equilibrium[state] = _distinct(
                [x for each in chosen for x in self._ultimate(each, (state,))]
            )
        return self._equilibrium[state]

    @cached_property
    def service(self) -> Situation:
        return self._in_service(())

    def _ultimate(self, combination: Combination, states: Collection[str]) -> list[Situation]:
        design, service = self._by_kind["design"], self._by_kind["service"]
        wholes = [place for place in design if self._loads[place].combination in (None, combination.name)]
        if not combination.variable:
            # A design load holds its variable loads, which cannot be taken out.
            wholes = [place for place in wholes if self._loads[place].combination]
        elif not wholes and "bearing" not in combination.limit_states:
            wholes = design
        if self._standard.bearing == "net" and service and (design or not self._has_separate_loads):
            wholes = wholes + service
        elif design and not wholes:
            if not combination.variable:
                return []
            raise InputError(f"loads: no design load is for {combination.name}, which must pass too", "loads")
        elif service and not (design or self._has_separate_loads):
            advice = "give permanent and variable loads, or design loads, as well"
            raise InputError(f"loads: service loads do not serve {combination.name}; {advice}", "loads")
        found = [Situation(self._loads, combination, states, self._acting(combination), wholes)]
        if self._standard.bearing == "net" and self._has_two_sets:
            found.append(Situation(self._loads, combination, states, self._own_weights, service))
        return found

    @property
    def _has_two_sets(self) -> bool:
        """Whether the working loads are given both as whole combinations and one by one."""
        return bool(self._by_kind["service"]) and self._has_separate_loads and not self._by_kind["design"]

    @property
    def _has_separate_loads(self) -> bool:
        return len(self._by_kind["permanent"]) > len(self._own_weights)

    def _in_service(self, states: Collection[str]) -> Situation:
        """Design loads stand in for service loads. Permanent and variable loads are added only beside
        them."""
        combination = self._standard.service or UNFACTORED
        design, service = self._by_kind["design"], self._by_kind["service"]
        places = self._own_weights if service and not design else self._acting(combination)
        return Situation(self._loads, combination, states, places, service or design)

    def _acting(self, combination: Combination) -> list[int]:
        """The permanent and variable loads. One that names a combination replaces its namesake there."""
        places = self._by_kind["permanent"]
        if not self._names:
            return places
        families: dict[object, dict[str | None, list[int]]] = {}
        for place in places:
            load = self._loads[place]
            is_alone = place in self._own_weights or (self._names[place], load.combination) == (None, None)
            family = place if is_alone else (load.kind, self._names[place])
            families.setdefault(family, {}).setdefault(load.combination, []).append(place)
        return sorted(place for family in families.values() for place in self._value(family, combination))

    def _value(self, family: dict[str | None, list[int]], combination: Combination) -> list[int]:
        if found := family.get(combination.name) or family.get(None):
            return found
        if combination in self._standard.combinations and "bearing" in combination.limit_states:
            other, places = next(iter(family.items()))
            raise InputError(
                f"loads: {self._names[places[0]] or 'a load'} is for {other}, and has no value for "
                f"{combination.name}; give one of the same name for it, or one that names no combination",
                "loads",
            )
        # Otherwise the value on the least factored soil is the nearest to an unfactored one.
        named = [
            each
            for each in (*self._standard.combinations, *self._standard.equilibrium)
            if each.name in family
        ]
        return family[min(named, key=lambda each: each.tan_phi).name]


def _distinct(situations: list[Situation]) -> list[Situation]:
    """Without those that repeat an earlier one for want of the loads by which they differ, such as snow."""
    if len(situations) < 3 or not any(own.high == 0 for own in situations[-1].combination.categories):
        return situations
    found: dict[str, Situation] = {}
    for each in situations:
        rules = [value for name, value in each.combination if name not in _ON_LOADS]
        found.setdefault(repr(([pattern.groups for pattern in each.patterns], rules)), each)
    return list(found.values())
