import csv
from pathlib import Path

import pytest


def _number(text):
    return text if text in ("rough", "smooth") else float(text)


with (Path(__file__).parent.parent / "data" / "strip_reference.csv").open() as file:
    ROWS = [{name: _number(text) for name, text in row.items() if text} for row in csv.DictReader(file)]


@pytest.fixture(params=range(len(ROWS)))
def reference(request):
    """The inputs of one independently computed strip, its q_ult, and that value's own error."""
    case = dict(ROWS[request.param])
    return case, case.pop("q_ult"), case.pop("reference_error")
