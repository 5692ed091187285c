"""One footing at a time."""

import csv
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import peers
import zelnet
from timing import Row, best_times

REFERENCE = Path(__file__).resolve().parents[1] / "data" / "strip_reference.csv"
FOOTING = {"width": 2.0, "depth": 1.0, "phi": 30.0, "cohesion": 10.0, "unit_weight": 18.0}
SOIL = {"model": "hyperbolic", "phi_ref": 41.3, "phi_drop": 5.8, "a2": 0.0036, "m": 0.5}
LOAD_TEST = {"width": 3, "depth": 0.76, "unit_weight": 15.5, "dilation": 12, "max_settlement": 0.15}


def reference_cases() -> list[dict[str, object]]:
    with REFERENCE.open(newline="") as file:
        rows = list(csv.DictReader(file))
    inputs = zelnet.CharacteristicsInput.model_fields
    return [
        {
            name: text if name == "base" else float(text)
            for name, text in row.items()
            if text and name in inputs
        }
        for row in rows
    ]


def _net_times(shape: str) -> list[float]:
    """The time of geolysis, then that of each reference row."""
    march = partial(zelnet.solve, "characteristics", engine="net", shape=shape)
    return best_times(peers.geolysis, *(partial(march, **case) for case in reference_cases()))


def nets() -> Iterator[Row]:
    peer, *strips = _net_times("strip")
    yield Row("Strip net, median reference row", statistics.median(strips), peers.GEOLYSIS, peer, 1)
    yield Row("Strip net, slowest reference row", max(strips), peers.GEOLYSIS, peer, 10)
    peer, *circles = _net_times("circle")
    yield Row("Circle net, median of the same rows", statistics.median(circles), peers.GEOLYSIS, peer, 10)


def _beside_lythos(subject: str, call: Callable[[], object], limit: float | None) -> Row:
    time, peer = best_times(call, peers.lythos, rounds=15)
    return Row(subject, time, peers.LYTHOS, peer, limit)


def formulas() -> Iterator[Row]:
    for name in ("terzaghi", "meyerhof", "hansen", "vesic", "ec7", "is6403", "transition"):
        yield _beside_lythos(f"`solve`, `{name}`", partial(zelnet.solve, name, **FOOTING), 1)


def tables() -> Iterator[Row]:
    for shape in ("strip", "circle"):
        solve = partial(zelnet.solve, "characteristics", engine="table", shape=shape, **FOOTING)
        yield _beside_lythos(f"`solve` on the table, {shape}", solve, 1)
    fixed = {name: value for name, value in FOOTING.items() if name not in ("width", "phi")}
    prepared = zelnet.prepare("characteristics", vary=("width", "phi"), engine="table", **fixed)
    yield _beside_lythos("Prepared call on the table", lambda: prepared(2.0, 30.0), 0.1)
    yield _beside_lythos("Its gradient", lambda: prepared.gradient(2.0, 30.0), None)


def curves() -> Iterator[Row]:
    simple = partial(zelnet.solve, "zel-simple", width=2.0, depth=1.0, phi=35.0, unit_weight=18.0)
    yield _beside_lythos("`solve`, `zel-simple`", simple, 1)
    for ground, changes in (("embedded", {}), ("on bare sand", {"depth": 0.0})):
        for shape, limit in (("strip", 40), ("circle", 200)):
            curve = partial(zelnet.solve, "zel", shape=shape, soil=SOIL, **LOAD_TEST | changes)
            time, peer = best_times(curve, peers.geolysis)
            label = f"`zel` curve of {len(curve().settlement)} points, {shape} {ground}"
            yield Row(label, time, peers.GEOLYSIS, peer, limit)
