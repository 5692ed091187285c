"""From the entries of a schedule's table to the loads of each footing."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from zelnet._design.loads import ListedLoad, Load
from zelnet._errors import InputError
from zelnet._files import units
from zelnet._files.cases import from_text
from zelnet._files.grid import Note
from zelnet._files.schedule_axes import Axes
from zelnet._files.schedule_cases import (
    CATEGORY_OF,
    LIVE,
    SKIP,
    Alternatives,
    Entry,
    doubts_about_kinds,
)
from zelnet._files.schedule_columns import (
    COMPONENTS,
    GLOBAL,
    LABELS,
)
from zelnet._files.schedule_layout import Flagged
from zelnet._schema import field_specs, validated
from zelnet._standards.model import PERMANENT_CATEGORIES

_FURTHER_LABELS = frozenset(LABELS) - {"name", "kind"} | {"flagged_category"}
_ZEROS = (0.0,) * len(COMPONENTS)
_IN_ORDER: Callable[[Any], tuple[float, ...]] = itemgetter(*COMPONENTS)


@dataclass(kw_only=True)
class LoadReader:
    """Reads the loads of one table, and adds to `skipped` and `no_vertical` as it goes."""

    flagged: Flagged
    axes: Axes | None
    load_height: float | None
    is_export: bool
    is_placed: bool
    has_categories: bool
    has_cases: bool
    """Whether the table has a column for the type or the step of a case."""
    skipped: dict[str, None]
    no_vertical: dict[int, None]
    doubts: dict[str, None] = field(default_factory=dict)
    """The warnings and notes on the footing that was read last."""
    _sorts: dict[object, Load] = field(default_factory=dict)
    """A load for each kind and set of labels so far. The rest of its sort need no validation."""

    @property
    def vertical(self) -> str:
        """The column of the vertical force."""
        return self.axes.vertical if self.axes else "vertical"

    def start(self) -> None:
        """Move on to another footing."""
        self.doubts = {Note(self.axes.reading): None} if self.axes else {}

    def loads(self, entries: list[Entry]) -> list[ListedLoad]:
        """The loads of one footing. An error names its line."""
        kept, vertical = [], self.vertical
        self.start()
        for entry in entries:
            try:
                entry = self.flagged.applied(entry, self.has_cases)
            except InputError as error:
                raise _on_line(entry, error) from None
            if entry.kind == SKIP:
                self.skipped[entry.name] = None
                continue
            if vertical not in entry.values:
                self.no_vertical[entry.line] = None
            kept.append(entry)
        self.doubts |= dict.fromkeys(doubts_about_kinds(kept, self.has_cases))
        components = [key for key in GLOBAL if key != self.axes.torsion] if self.axes else COMPONENTS
        alternatives = Alternatives(components, self.is_export, self.doubts)
        loads = [self._load(entry) for entry in alternatives.of(kept, self.has_cases)]
        if self.is_placed and alternatives.has_corners:
            self.doubts[
                "an envelope or a spectrum does not say which footings are loaded together, so the "
                "differences in settlement may be understated; export the combinations themselves"
            ] = None
        return loads

    def _load(self, entry: Entry) -> ListedLoad:
        _, values, name, kind = entry
        labels = {} if _FURTHER_LABELS.isdisjoint(values) else self._labels(entry)
        components, sort = self.components(values), (kind, *labels.items())
        if sort not in self._sorts or not ListedLoad.takes([components], name):
            fields = dict(zip(COMPONENTS, components, strict=True))
            try:
                self._sorts[sort] = validated(Load, labels | fields | {"name": name, "kind": kind})
            except InputError as error:
                raise _on_line(entry, error) from None
        return tuple.__new__(ListedLoad, (self._sorts[sort], name, components))

    def _labels(self, entry: Entry) -> dict[str, Any]:
        labels = {name: entry.values[name] for name in LABELS if name in entry.values and name != "name"}
        if "source" in labels:
            labels["source"] = labels["source"].lower()
        category = labels.pop("category", None)
        if word := entry.values.get("flagged_category"):
            labels["category"] = CATEGORY_OF[word]
            if word == LIVE:
                self.doubts[Note("live loads take the factors of storage, the most severe floor load")] = None
        elif category and self.has_categories:
            labels["category"] = self._fitting(as_category(category), entry.kind)
        if "reversible" in labels:
            labels["reversible"] = from_text(field_specs(Load)["reversible"], labels["reversible"].strip())
        if entry.kind in ("design", "service"):
            labels.pop("group", None)
        return labels

    def _fitting(self, category: str, kind: str) -> str | None:
        """The category, unless it is no category of a load of this kind. That load then acts in full."""
        if kind in ("design", "service"):
            self.doubts[Note(f"a {kind} load is a whole combination, so its category is not used")] = None
        elif (category in PERMANENT_CATEGORIES) != (kind == "permanent"):
            self.doubts[f"{category} is no category of a {kind} load, so it is not used there"] = None
        else:
            self.doubts[Note("the column of categories selects the standard's factors, such as ψ0")] = None
            return category
        return None

    def components(self, values: Mapping[str, Any]) -> tuple[float, ...]:
        """Those of a row at the centre of the base, along the footing's sides."""
        if not (self.axes or self.load_height):
            return tuple(map(values.get, COMPONENTS, _ZEROS))
        found = self.axes.load(values) if self.axes else {name: values.get(name, 0.0) for name in COMPONENTS}
        if self.axes and values.get(self.axes.torsion):
            self.doubts[f"{self.axes.torsion.title()}, which twists a base, is not checked"] = None
        height = self.load_height
        if found["horizontal_width"] or found["horizontal_length"]:
            if height:
                self.doubts[Note(f"the moments include the horizontal loads times {height:g} m")] = None
                found["moment_width"] += height * found["horizontal_width"]
                found["moment_length"] += height * found["horizontal_length"]
            elif height is None and self.axes:
                # The reading is then in doubt, so a warning takes the place of its note.
                self.doubts.pop(self.axes.reading, None)
                doubt = "the forces are taken to act at the base; if higher, give --load-height"
                self.doubts[f"{self.axes.reading}; {doubt}"] = None
        return _IN_ORDER(found)


def as_category(cell: object) -> str:
    return re.sub(r"[ _]+", "-", units.fold(str(cell)))


def _on_line(entry: Entry, error: InputError) -> InputError:
    return InputError(f"line {entry.line}: {error}", error.field)
