"""Turning a file's bytes into text."""

import codecs
from typing import NamedTuple

from zelnet._errors import InputError
from zelnet._extras import require

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_SAMPLE = 100_000
_ADVICE = "save it as UTF-8 or name its encoding with --encoding"


class Text(NamedTuple):
    content: str
    encoding: str
    guessed: bool = False


def decode(data: bytes, encoding: str | None = None) -> Text:
    """Decode by the byte-order mark, the given encoding, UTF-8, or the likeliest Windows code page."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data):
        return Text(_strictly(data, known), known)
    lenient = data.decode("utf-8", "replace")
    faults = lenient.count("\ufffd") - data.count("\ufffd".encode())
    # Text in a code page is seldom valid UTF-8, so a file that mostly is has been damaged.
    if not faults or len(lenient) - len(lenient.encode("ascii", "ignore")) > 3 * faults:
        return Text(_strictly(data, "utf-8"), "utf-8")
    page = _code_page(data)
    return Text(_strictly(data, page), page, guessed=True)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:1000]
    for start, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4 > head[1 - start :: 2].count(0):
            return name
    return None


def _code_page(data: bytes) -> str:
    detector = require("charset_normalizer", "files")
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    matches = detector.from_bytes(sample.rpartition(b"\n")[0] or sample, cp_isolation=_CODE_PAGES)
    best = matches.best()
    # A few accents fit many pages equally well, and the Western one is by far the commonest.
    if best is None or any(_WESTERN in m.could_be_from_charset and m.chaos <= best.chaos for m in matches):
        return _WESTERN
    return str(best.encoding)


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(
            f"encoding={encoding!r}: unknown encoding; try utf-8 or cp1252", "encoding"
        ) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not valid {encoding} text; {_ADVICE}") from None
