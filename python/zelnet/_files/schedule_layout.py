"""What the flags of a command say of a load schedule, and of its loads by name."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from zelnet._errors import InputError
from zelnet._files.headings import squash
from zelnet._files.schedule_cases import (
    CATEGORY_OF,
    KINDS,
    SKIP,
    Entry,
    is_named,
)
from zelnet._schema import Schema, shown
from zelnet._standards.model import PERMANENT_CATEGORIES, Category
from zelnet.fields import quantity


class Layout(Schema):
    """What a schedule does not say of itself."""

    forces: Annotated[
        Literal["reactions", "applied"] | None,
        Field(description="Whether columns Fx to Mz act on the structure or on the footing"),
    ] = None
    up: Annotated[
        Literal["x", "y", "z", "-x", "-y", "-z"] | None,
        Field(description="For those columns, the axis that points up"),
    ] = None
    width_along: Annotated[
        Literal["x", "y", "z"] | None, Field(description="The axis along the width; the first level one")
    ] = None
    load_height: Annotated[
        float | None, quantity("How far above the base the schedule's loads act", "m", ge=0, le=1e3)
    ] = None
    kinds: Mapping[str, Literal["permanent", "variable", "design", "service", "skip", "live", Category]] = {}
    """By a load's name, which may have * and ? in it. "*" alone serves the rows that state no kind."""
    exclusive: tuple[str, ...] = ()
    """Each lists, between commas, the names of variable loads that never act together."""
    reversible: tuple[str, ...] = ()
    columns: Mapping[str, str] = {}
    ignore: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None


class Flagged:
    """The labels that flags give to loads. `unmatched` has the patterns that no load has met so far."""

    def __init__(self, layout: Layout) -> None:
        self.of = lru_cache(None)(self._from_flags)
        self._patterns: list[tuple[str, str, str]] = [
            ("kind", pattern, kind) for pattern, kind in layout.kinds.items() if pattern != "*"
        ]
        self._patterns += [
            ("exclusive", part.strip(), text) for text in layout.exclusive for part in text.split(",")
        ]
        self._patterns += [
            ("reversible", part.strip(), "yes") for text in layout.reversible for part in text.split(",")
        ]
        self.has_patterns = bool(self._patterns)
        self.unmatched = dict.fromkeys((flag, pattern) for flag, pattern, _ in self._patterns)
        self._unstated = layout.kinds.get("*")

    def applied(self, entry: Entry, has_cases: bool) -> Entry:
        """The entry with its kind, and with the labels that flags give it."""
        line, values, name, _ = entry
        labels, cell = dict(self.of(name)) if self._patterns else {}, values.get("kind")
        kind = labels.pop("kind", None)
        if has_cases and entry.is_mode:
            kind = SKIP
        elif kind is None and cell is not None:
            if (kind := KINDS.get(cell) or KINDS.get(squash(cell))) is None:
                raise InputError(
                    f"kind={shown(cell)}: it should be permanent, variable, design, service or skip", "kind"
                )
        elif (kind := kind or self._unstated) is None:
            raise InputError(f"the load {shown(name)} has no kind; give --kind NAME=KIND", "kind")
        if kind in CATEGORY_OF:
            labels["flagged_category"] = kind
            kind = "permanent" if kind in PERMANENT_CATEGORIES else "variable"
        return tuple.__new__(Entry, (line, {**values, **labels} if labels else values, name, kind))

    def _from_flags(self, name: str) -> dict[str, str]:
        """What each flag says of the loads so named. The first pattern that matches counts."""
        found: dict[str, str] = {}
        for flag, pattern, value in self._patterns:
            if flag not in found and is_named(name, pattern):
                self.unmatched.pop((flag, pattern), None)
                found[flag] = value
        return found
