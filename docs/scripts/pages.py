"""Generated parts of the manual's pages."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [" | ".join(cells) for cells in (header, *rows)]
    return "".join(
        [f"| {lines[0]} |\n", "|---" * len(header) + "|\n", *(f"| {line} |\n" for line in lines[1:])]
    )


def with_part(page: str, name: str, text: str) -> str:
    """The page with `text` between the markers of this name."""
    start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->\n"
    before, rest = page.split(start)
    return before + start + text + end + rest.split(end)[1]
