"""What the commands print and draw."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from zelnet import _display
from zelnet._errors import InputError, PluginError
from zelnet._extras import require
from zelnet._files.disk import check_destination, replacing
from zelnet._files.grid import Note
from zelnet._result import notes_of

_PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_DPI = 160


def say(message: str, err: bool = False) -> None:
    """Print a sentence that was worded in SI units."""
    if _display.is_us():
        from zelnet._files.wording import translated

        # A command that a message offers is in the user's own words.
        text, cue, command = message.partition(": zelnet ")
        message = translated(text) + cue + command
    click.echo(message, err=err)


def remarks() -> list[str]:
    """What `warn` has printed so far, which belongs on the sheets too."""
    context = click.get_current_context(silent=True)
    found: list[str] = context.meta.setdefault("zelnet.remarks", []) if context else []
    return found


def warn(message: str) -> None:
    """A warning, or a `Note`, on standard error."""
    remarks().append(message)
    say(f"{'Note' if isinstance(message, Note) else 'Warning'}: {message}", err=True)


def print_remarks(found: Any, endings: Mapping[str, str] | None = None) -> None:
    """With the result and not on standard error, so that whoever keeps the one keeps the other."""
    for kind, texts in (("Warning", found.warnings), ("Note", notes_of(found))):
        for text in texts:
            say(f"{kind}: {text}{(endings or {}).get(text, '')}")


def json_text(value: Any) -> str:
    try:
        return json.dumps(value, indent=2, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise PluginError(f"The method's result cannot be written as JSON: {error}") from None


def print_json(value: Any) -> None:
    click.echo(json_text(value))


def print_table(rows: Sequence[Sequence[str]], alignments: str, err: bool = False) -> None:
    """Print columns, each aligned by its character in `alignments`: < or >."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    line = "  ".join(f"{{:{side}{width}}}" for side, width in zip(alignments, widths, strict=True))
    click.echo("\n".join([line.format(*row).rstrip() for row in rows]), err=err)


def check_picture(path: str | None, sources: Sequence[str] = ()) -> None:
    """Refuse a picture that could not be written, before the work that it would show."""
    if path is None:
        return
    if Path(path).suffix.lower() not in _PICTURES:
        raise InputError(f"--plot {path}: the name must end in one of {', '.join(_PICTURES)}", "plot")
    require("matplotlib", "plot")
    check_destination(path, sources)


def save_picture(subject: Any, path: str | None, **options: Any) -> None:
    if path is None:
        return
    from zelnet import plots

    save_figure(plots.figure(subject, **options), path)


def save_figure(figure: Any, path: str) -> None:
    with replacing(path) as stream:
        figure.savefig(stream, format=Path(path).suffix[1:].lower(), dpi=_DPI, bbox_inches="tight")
