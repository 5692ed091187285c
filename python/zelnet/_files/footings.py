"""Checking or sizing every footing of a job, whatever goes wrong with any one."""

import copy
from collections.abc import Iterable, Iterator, Set
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from zelnet import _display
from zelnet._batch.in_order import Workers
from zelnet._batch.rules import check_constants
from zelnet._design.applied_load import LOAD_FIELDS
from zelnet._design.basis import Options
from zelnet._design.bearing_layers import Layering
from zelnet._design.bearing_method import taken
from zelnet._design.building import Position, check_building, size_building
from zelnet._design.check import Checker, check
from zelnet._design.design_warnings import needs_categories
from zelnet._design.differential import Building, Limits
from zelnet._design.loads import ListedLoad
from zelnet._design.settlement import settlement_specs
from zelnet._design.settlement_curves import curve_fields
from zelnet._design.size import Sides, size
from zelnet._design.stated_sizes import StatedSizes
from zelnet._design.verdict import Check
from zelnet._errors import InputError, PluginError, ZelnetError
from zelnet._files.documents import with_implied
from zelnet._files.forces import check_forces
from zelnet._files.grid import Note
from zelnet._files.job import Job
from zelnet._files.schedule import Footing, Schedule
from zelnet._files.schedule_flags import MissingFlags
from zelnet._files.schedule_layout import Layout
from zelnet._files.schedule_rows import key_of
from zelnet._ground.values import STRENGTHS, WEIGHTS
from zelnet._method import Method
from zelnet._registry import find_standard
from zelnet._result import Result, notes_of
from zelnet._schema import FieldSpec, field_specs, suggestion

Outcome = Check | Result | ZelnetError
_Found = TypeVar("_Found", bound=Check | Result)
_OF_A_BUILDING = (*Position.model_fields, *Limits.model_fields)
FOR_SIZING = (*Sides.model_fields, *StatedSizes.model_fields)
_US_STEP = _display.FOOT / 4
_ONE_SIZE = ("square", "circle")


def keyword_specs(method: Method) -> dict[str, FieldSpec]:
    """Every keyword of `check` and `size` for a method, bar the loads and the standard."""
    own = {name: spec for name, spec in field_specs(method.Input).items() if name not in LOAD_FIELDS}
    later = settlement_specs() | dict(field_specs(Position)) | dict(field_specs(Limits))
    optional = {name: replace(spec, required=False) for name, spec in later.items() if name not in own}
    if "calibration" in optional:
        description = "A soil file that `zelnet calibrate` wrote, for settlement in place of soil"
        optional["calibration"] = replace(optional["calibration"], kind="string", description=description)
    layering = {name: spec for name, spec in field_specs(Layering).items() if name not in own}
    if "layers" in layering:
        soil = (*STRENGTHS, *WEIGHTS)
        own = {name: replace(spec, required=False) if name in soil else spec for name, spec in own.items()}
    else:
        del layering["load_spread"]
    sides = {**field_specs(Sides), **field_specs(StatedSizes)}
    return own | layering | dict(field_specs(Options)) | optional | sides | own


class Project:
    """The footings of a job and its schedule. `action` is "check" or "size"; `only` names one footing."""

    def __init__(self, action: str, method: Method, job: Job, only: str | None) -> None:
        self.action, self.method, self._shared = action, method, job.shared
        self.warnings, self._specs = list(job.warnings), keyword_specs(method)
        self._usual_shape = self._specs["shape"].default if "shape" in self._specs else "strip"
        self._checker = Checker(method.name)
        self._check_shared()
        self.missing: MissingFlags | None = None
        """The flags that some footings of the schedule lack."""
        footings = dict(job.footings)
        if job.schedule is not None:
            self._add_schedule(footings, job, only)
        elif job.layout:
            name = next(iter(job.layout))
            raise InputError(f"{name}: it is for a schedule, and none is named", name)
        self.is_single = not footings or only is not None
        self.building: Building | None = None
        """The verdict on the whole, once footings with positions have been worked out."""
        self._only = only
        self.is_building = self._has_positions_to_settle(footings.values())
        if "load" in job.shared.keywords and footings:
            raise InputError("load: it is for one footing; several need loads of their own", "load")
        if only is not None and footings:
            if key_of(only) not in footings:
                names = [footing.name for footing in footings.values()]
                raise InputError(
                    f"footing={only!r}: there is none, {suggestion(only, names[:50])}", "footing"
                )
            if not self.is_building:
                footings = {only: footings[key_of(only)]}
        self.footings = list(footings.values()) or [Footing(only or job.heading.get("footing", "footing"))]
        for_sizing = [name for name in FOR_SIZING if name not in method.Input.model_fields]
        self._idle = ["width"] if action == "size" else for_sizing
        if not self.is_building:
            self._idle += [name for name in _OF_A_BUILDING if name not in method.Input.model_fields]
        given = {name for footing in (job.shared, *self.footings) for name in footing.keywords}
        for name in (name for name in self._idle if name in given):
            why = (
                "without a settlement_limit on layers, and the x of each footing"
                if name in _OF_A_BUILDING
                else f"by zelnet {action}"
            )
            self.warnings.append(f"{name} is not used {why}")

    def _has_positions_to_settle(self, footings: Iterable[Footing]) -> bool:
        given = {name for footing in (self._shared, *footings) for name in footing.keywords}
        is_placed = any(
            name in given and name not in self.method.Input.model_fields for name in Position.model_fields
        )
        return is_placed and "settlement_limit" in given and _is_settled(given)

    def _check_shared(self) -> None:
        """A bad value that all footings share is one mistake, not one in each."""
        keywords = self._shared.keywords
        self._standard = find_standard(keywords.get("standard", "allowable"))
        schemas: tuple[Any, ...] = (self.method.Input, Layering, Options, Sides, StatedSizes, Limits)
        for schema in schemas:
            yields = schema in (Layering, StatedSizes)
            own = schema.model_fields.keys() - (self.method.Input.model_fields if yields else {})
            given = {name: value for name, value in keywords.items() if name in own}
            to_come = [
                name for name, spec in field_specs(schema).items() if spec.required and name not in given
            ]
            check_constants(schema, given, to_come)

    def _add_schedule(self, footings: dict[str, Footing], job: Job, only: str | None) -> None:
        assert job.schedule is not None
        names = [
            combination.name for combination in (*self._standard.combinations, *self._standard.equilibrium)
        ]
        read = partial(
            Schedule,
            job.schedule,
            layout=Layout(**job.layout),
            combinations=names,
            only=only,
            by_category=needs_categories(self._standard),
        )
        # Unless a settlement method is called for, a column such as x or years may hold anything.
        later = {*settlement_specs(), *_OF_A_BUILDING} - {*curve_fields(), *self.method.Input.model_fields}
        given = {name for footing in (self._shared, *footings.values()) for name in footing.keywords}
        # A column of sizes is far likelier to describe the footings than to list the widths on offer.
        specs = {name: x for name, x in self._specs.items() if x is not field_specs(StatedSizes)["sizes"]}
        if not _is_settled(given):
            schedule = read({name: spec for name, spec in specs.items() if name not in later})
            given |= schedule.columns
        if _is_settled(given):
            schedule = read(specs)
        self.warnings += schedule.warnings
        self.missing = schedule.missing
        for name in sorted(schedule.columns & self._shared.keywords.keys()):
            self.warnings.append(
                f"{name} has a column too; the shared value serves where its cells are empty"
            )
        for key, listed in schedule.footings.items():
            footings[key] = _merged(footings[key], listed) if key in footings else listed

    def outcomes(self, workers: Workers) -> Iterator[tuple[str, Outcome]]:
        """Each footing's name with its outcome."""
        if self.is_building:
            return self._together(workers)
        return ((footing.name, self.outcome(footing)) for footing in self.footings)

    def outcome(self, footing: Footing) -> Outcome:
        """The result of a footing that stands alone, or the error that kept it from having one."""
        try:
            return footing.error or self._work_out(footing)
        except ZelnetError as error:
            return error
        except Exception as error:
            return PluginError(f"Method '{self.method.name}' failed with {error!r}")

    def bare(self) -> "Project":
        """A copy that is quick to send to a worker, as it lacks the footings."""
        bare = copy.copy(self)
        bare.footings, bare.warnings, bare.missing = [], [], None
        return bare

    def _together(self, workers: Workers) -> Iterator[tuple[str, Outcome]]:
        """Each footing's settlement depends on the others, so an error in any one stops them all."""
        limits: dict[str, float] = {}
        footings = []
        for footing in self.footings:
            if error := footing.error:
                raise InputError(f"{footing.name}: {error}", error.field)
            keywords = self._keywords(footing)
            if self.action == "size" and _display.is_us() and "sizes" not in keywords:
                keywords.setdefault("step", _US_STEP)
            for name, value in taken(keywords, Limits.model_fields).items():
                limits[name] = min(value, limits.get(name, value))
            footings.append(keywords | {"name": footing.name, "loads": self._loads(footing)})
        action = size_building if self.action == "size" else check_building
        whole = action(self.method.name, footings=footings, executor=workers, **limits)
        checks = {
            footing.name: _with_remarks(footing, whole.checks[footing.name]) for footing in self.footings
        }
        self.building = replace(whole, checks=checks)
        yield from (
            item for item in checks.items() if self._only is None or key_of(item[0]) == key_of(self._only)
        )

    def _work_out(self, footing: Footing) -> Check | Result:
        keywords = self._keywords(footing)
        loads = self._loads(footing)
        if not loads and "load" not in keywords:
            raise InputError("loads: there are none; give one, such as --permanent 800", "loads")
        if self.action == "check" and loads:
            return _with_remarks(footing, self._checker.check(keywords, loads, footing.keywords))
        action: Any = size if self.action == "size" else check
        found: Check | Result = action(self.method.name, **keywords, **({"loads": loads} if loads else {}))
        return _with_remarks(footing, found)

    def _loads(self, footing: Footing) -> list[Any]:
        return [*self._shared.loads, *[x.load() if type(x) is ListedLoad else x for x in footing.loads]]

    def _keywords(self, footing: Footing) -> dict[str, Any]:
        keywords = self._shared.keywords | footing.keywords
        if keywords.get("shape") in (*_ONE_SIZE, "strip"):
            # Among mixed shapes, a shared length or ratio is for rectangles, and a square repeats its side.
            for name in {"length", "ratio"} & keywords.keys():
                shared = name not in footing.keywords and "shape" in footing.keywords
                if shared or (name == "length" and keywords[name] == footing.keywords.get("width")):
                    del keywords[name]
        if self.action == "check" and "ratio" in self._idle and "ratio" in keywords:
            # A ratio implies a rectangle when sizing, so the same job must not be checked as a strip.
            keywords.setdefault("shape", "rectangle")
        shape = keywords.get("shape", "rectangle" if "ratio" in keywords else self._usual_shape)
        check_forces(self._shared.forces | footing.forces, shape)
        keywords = {name: value for name, value in keywords.items() if name not in self._idle}
        return with_implied(keywords, self._specs)


def _is_settled(given: Set[str]) -> bool:
    """Whether these keywords call for a settlement method. A `soil` is read as a curve instead."""
    return not given.isdisjoint(("settlement_method", "tilt_limit")) or (
        "settlement_limit" in given and "soil" not in given
    )


def _with_remarks(footing: Footing, found: _Found) -> _Found:
    """With how its loads were read."""
    if not (messages := (*footing.notes, *_unit_notes(footing, found))):
        return found
    notes = [str(text) for text in messages if isinstance(text, Note)]
    warnings = [text for text in messages if not isinstance(text, Note)]
    return replace(found, warnings=(*warnings, *found.warnings), notes=(*notes, *notes_of(found)))


def _merged(described: Footing, listed: Footing) -> Footing:
    """One footing from the job's table for it and its rows of the schedule."""
    error = described.error or listed.error
    for name, value in listed.keywords.items():
        if described.keywords.get(name, value) != value:
            error = error or InputError(f"{name}: the job file and the schedule give different values", name)
    keywords, loads = described.keywords | listed.keywords, described.loads + listed.loads
    forces = described.forces | listed.forces
    return replace(listed, name=described.name, keywords=keywords, loads=loads, error=error, forces=forces)


def _unit_notes(footing: Footing, found: Check | Result) -> Iterator[str]:
    shape = getattr(found.inputs, "shape", "strip")
    if footing.per_run and shape != "strip":
        raise InputError(f"shape={shape!r}: the schedule's loads are per metre run, as for a strip", "shape")
    if footing.per_run is False and shape == "strip":
        yield "the footing is a strip, so the schedule's loads are taken per metre run; is shape missing?"
