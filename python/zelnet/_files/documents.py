"""JSON that users keep, such as a fitted soil. A file written by one release opens in every later one."""

import json
from collections.abc import Container, Mapping
from typing import Any

from zelnet._core import __version__
from zelnet._errors import InputError
from zelnet._files.disk import MEGABYTE, read_bytes
from zelnet._files.encoding import decode
from zelnet._schema import suggestion

SOIL_FORMAT = "zelnet-soil"
SOIL_VERSION = 1
_ENTRIES = ("format", "version", "written_by", "soil", "dilation", "fit")
_MAX_BYTES = 20 * MEGABYTE


class StoredSoil(dict[str, Any]):
    """The soil of a soil file. Its parameters were fitted at the dilation angle that comes with it."""

    dilation: Any = None


def with_implied(inputs: dict[str, Any], fields: Container[str]) -> dict[str, Any]:
    """Add a soil file's dilation angle to inputs that give none, if it is among the method's `fields`."""
    soil = inputs.get("soil")
    if isinstance(soil, StoredSoil) and soil.dilation is not None and "dilation" in fields:
        return {"dilation": soil.dilation} | inputs
    return inputs


def soil_document(soil: Mapping[str, Any], dilation: float | None, record: Mapping[str, Any]) -> str:
    """The text of a soil file. `record` tells a reader where the soil came from; zelnet does not use it."""
    document = {
        "format": SOIL_FORMAT,
        "version": SOIL_VERSION,
        "written_by": f"zelnet {__version__}",
        "soil": soil,
        "dilation": dilation,
        "fit": record,
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def load(text: str) -> Any:
    """The value of JSON given in place or by a file's name. A soil file yields its soil."""
    if text.lstrip().startswith(("{", "[")):
        return _unwrap(_parse(text))
    data = read_bytes(text, _MAX_BYTES)
    try:
        return _unwrap(_parse(decode(data).content))
    except InputError as error:
        raise InputError(f"{text}: {error}") from None


def _parse(text: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {key!r} comes twice")
        found[key] = value
    return found


def _unwrap(document: Any) -> Any:
    if not isinstance(document, dict) or document.get("format") != SOIL_FORMAT:
        return document
    version = document.get("version")
    if isinstance(version, bool) or version not in range(1, SOIL_VERSION + 1):
        raise InputError(
            f"the soil file has version {version!r}, and this zelnet reads up to version {SOIL_VERSION}; "
            "a later file needs a later zelnet"
        )
    if not isinstance(document.get("soil"), dict):
        raise InputError("the soil file has no entry 'soil'")
    if unknown := [key for key in document if key not in _ENTRIES]:
        raise InputError(
            f"the soil file's entry {unknown[0]!r} is unknown, {suggestion(unknown[0], _ENTRIES)}"
        )
    soil = StoredSoil(document["soil"])
    soil.dilation = document.get("dilation")
    return soil
