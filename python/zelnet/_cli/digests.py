"""What is kept of each footing of a schedule, and the table of results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from zelnet import _display
from zelnet._cli.output import json_text
from zelnet._design.differential import Building
from zelnet._design.sizing import NoWidthError
from zelnet._design.states import Equilibrium, LimitState
from zelnet._design.verdict import Check
from zelnet._errors import InputError, MissingExtraError, ZelnetError
from zelnet._files.footings import Outcome, Project
from zelnet._files.grid import Row
from zelnet._files.schedule import Footing
from zelnet._files.wording import translated
from zelnet._reports.design import footing_page
from zelnet._reports.document import Cover
from zelnet._reports.summary import Entry, entry_of
from zelnet._result import notes_of

STATES = ("bearing", "sliding", "eccentricity", "settlement")
# In a table these come last, so that the columns before them stay where programs expect them.
LATER_STATES = ("overturning", "uplift", "contact", "tilt")
_COLUMNS = ("footing", "verdict", "utilisation", "governing", "combination", "loads", "shape")


class Digest(NamedTuple):
    """It is small and plain, so that thousands fit in memory and any worker can send one."""

    entry: Entry
    error: ZelnetError | None
    row: Row | None
    document: str | None
    """Its member of the JSON object."""


@dataclass(frozen=True)
class Digester:
    """Makes of each footing what the outputs need, and no more."""

    units: str
    cover: Cover | None
    wants_row: bool
    wants_json: bool

    def worked_out(self, project: Project, item: tuple[int, Footing]) -> tuple[Digest, bytes]:
        place, footing = item
        return self.of(place, footing.name, project.outcome(footing))

    def of(self, place: int, name: str, found: Any) -> tuple[Digest, bytes]:
        """With the footing's sheet, if it is to have one."""
        error = _plain(found) if isinstance(found, ZelnetError) else None
        document = row = None
        if self.wants_json:
            fields = {"passes": False, "error": str(error)} if error else found.to_dict()
            document = json_text({name: fields})[2:-2]
        if self.wants_row:
            with _display.printing_in(self.units):
                row = row_of(name, found)
        entry = entry_of(name, found, self.units, for_sheet=self.cover is not None)
        page = footing_page(self.cover, place, name, found) if self.cover and not error else ""
        return Digest(entry, error, row, document), page.encode()


def _plain(error: ZelnetError) -> ZelnetError:
    """Without its traceback, which holds the whole calculation. A plugin's own class may not unpickle."""
    if isinstance(error, InputError):
        return (NoWidthError if isinstance(error, NoWidthError) else InputError)(str(error), error.field)
    return (MissingExtraError if isinstance(error, MissingExtraError) else ZelnetError)(str(error))


def loads_of(found: Check, state: LimitState) -> str:
    if not isinstance(state, Equilibrium):
        return found.describe(state.case)
    sides = (
        dict.fromkeys(f"{x.factor:g} × {x.name}" for x in parts)
        for parts in (state.disturbing, state.restoring)
    )
    return " against ".join(" + ".join(side) or "nothing" for side in sides)


def table(rows: Sequence[Any], building: Building | None) -> Iterator[Row]:
    """A building adds each footing's settlement, and fails those in a pair that is over a limit."""
    sides = [_display.titled(name, "m") for name in ("width", "length")]
    header = [*_COLUMNS, *sides, *STATES, "warnings", "error", *LATER_STATES, "notes"]
    if building is None:
        yield from (header, *rows)
        return
    yield [*header, _display.titled("settlement", "m", "settlement"), "differential"]
    settlements, used = building.settlements, building.between
    for name, verdict, *rest in rows:
        sunk = _display.amount(settlements[name], "m", "settlement")
        yield [name, "fails" if used[name] > 1 else verdict, *rest, sunk, used[name]]


def row_of(name: str, found: Outcome) -> Row:
    if isinstance(found, ZelnetError):
        blanks = [None] * (len(_COLUMNS) + len(STATES) + 1)
        return [name, "error", *blanks, translated(str(found)), *[None] * (len(LATER_STATES) + 1)]
    worst: list[Any] = [None] * 4
    checks, passes = (found.checks, found.passes) if isinstance(found, Check) else ({}, True)
    if isinstance(found, Check):
        state = found.governing
        worst = [state.utilisation, state.name, state.combination, loads_of(found, state)]
    sides = [_side(getattr(found.inputs, side, None)) for side in ("width", "length")]
    used, later = (
        [checks[x].utilisation if x in checks else None for x in names] for names in (STATES, LATER_STATES)
    )
    warnings, notes = ("; ".join(map(translated, texts)) for texts in (found.warnings, notes_of(found)))
    shape = getattr(found.inputs, "shape", "strip")
    return [
        name,
        "passes" if passes else "fails",
        *worst,
        shape,
        *sides,
        *used,
        warnings,
        None,
        *later,
        notes,
    ]


def _side(length: float | None) -> float | None:
    """Thirteen figures take off the rounding of a conversion, so that 6 ft is exactly that."""
    return float(f"{_display.amount(length, 'm'):.13g}") if length and _display.is_us() else length
