"""The pad, the soils and the setting of a path that the tests of `prepare_check` share."""

import copy

from design_cases import permanent, variable

LOADS = [permanent(900), variable(400), variable(0, 0, 90, 0, 420)]
PAD = {"standard": "en1997-da1", "shape": "rectangle", "thickness": 0.7, "phi": 30, "unit_weight": 18}
SIDES = ("width", "length", "depth")
SAND = {"thickness": 2.0, "phi": 33, "unit_weight": 19, "modulus": 30_000}
CLAY = {"phi": 24, "cohesion": 5, "undrained_strength": 90, "unit_weight": 20, "mv": 1e-4}


def set_in(keywords, point):
    changed = copy.deepcopy(keywords)
    for name, value in point.items():
        holder, *rest = name.split(".")
        (changed[holder][int(rest[0])] if rest else changed)[rest[1] if rest else name] = value
    return changed
