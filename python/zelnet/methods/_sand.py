"""The density index, which more than one method takes."""

from typing import Any

from pydantic import BeforeValidator


def _refuse_percent(value: Any) -> Any:
    if isinstance(value, int | float) and 1 < value <= 100:
        raise ValueError(f"it looks like a percentage; give {value:g} percent as {value / 100:g}")
    return value


# It only rewords the refusal of values that the field's bounds refuse anyway.
PERCENT_HINT = BeforeValidator(_refuse_percent)
DENSITY_INDEX = "Density index (relative density) of the sand, as a fraction"
