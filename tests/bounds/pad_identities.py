"""Pairs of seeded pads whose brackets must agree, whatever the true loads are.

python tests/bounds/pad_identities.py inscribed|exchanged [COUNT] [FIRST]

`inscribed` holds a square to carry at least the circle within it. `exchanged` turns a pad over about its
diagonal, with its loads, and compares the brackets of the first meshes.
"""

import sys

import pad_sweeps
import zelnet
from zelnet.methods.bounds import Bounds, BoundsInput


def first_bracket(**case):
    return Bounds().solve(BoundsInput(**case), enough=0.0)


def inscribed(number):
    """The square's upper bound over the circle's lower, as loads."""
    case = pad_sweeps.circle(number)
    square = zelnet.solve("bounds", **case | {"shape": "square", "rtol": 0.3})
    return square.q_upper * case["width"] ** 2 / zelnet.solve("bounds", **case).load


def turned_over(case):
    sides = {"width": case["length"], "length": case["width"]} if "length" in case else {}
    direction = {"load_direction": 90 - case["load_direction"]} if "load_direction" in case else {}
    offsets = {
        "eccentricity_width": case.get("eccentricity_length", 0),
        "eccentricity_length": case.get("eccentricity_width", 0),
    }
    return case | sides | direction | offsets


def exchanged(number):
    """The lesser upper bound over the greater lower."""
    case = pad_sweeps.pad(number)
    both = [first_bracket(**case), first_bracket(**turned_over(case))]
    return min(found.q_upper for found in both) / max(found.q_lower for found in both)


def verdict(identity, number):
    try:
        ratio = identity(number)
    except (zelnet.InputError, zelnet.ConvergenceError) as refusal:
        return f"refused: {refusal}"
    return f"{'holds' if ratio >= 1 else 'FAILS'} {ratio:.3f}"


if __name__ == "__main__":
    kind, *numbers = sys.argv[1:]
    count, first = [*map(int, numbers), *[20, 0][len(numbers) :]]
    for number in range(first, first + count):
        print(number, verdict({"inscribed": inscribed, "exchanged": exchanged}[kind], number), flush=True)
