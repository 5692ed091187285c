"""The cheapest square pad for a column, by scipy's SLSQP on the exact capacity and its gradient.

Going deeper raises the capacity and so saves concrete, but costs digging.
"""

import numpy as np
import zelnet
from scipy.optimize import minimize

LOAD = 1500.0  # kN
FACTOR_OF_SAFETY = 3.0
SOIL = {"shape": "square", "phi": 28.0, "cohesion": 5.0, "unit_weight": 18.0}
CONCRETE = 220.0  # per m³
DIGGING = 45.0  # per m³ at the surface, and as much again for each metre down
WORKING_SPACE = 1.0  # m, added to the width of the pit
THICKNESS = 0.25  # as a share of the width

q_ult = zelnet.prepare("characteristics", vary=("width", "depth"), **SOIL)


def cost(x):
    width, depth = x
    return CONCRETE * THICKNESS * width**3 + DIGGING * (width + WORKING_SPACE) ** 2 * (depth + depth**2 / 2)


def allowable_pressure(width, depth):
    overburden = SOIL["unit_weight"] * depth
    return (q_ult(width, depth) - overburden) / FACTOR_OF_SAFETY + overburden


def margin(x):
    """Zero where the footing just carries the load."""
    width, depth = x
    return allowable_pressure(width, depth) * width**2 / LOAD - 1


def margin_gradient(x):
    width, depth = x
    overburden_slopes = np.array([0.0, SOIL["unit_weight"]])
    slopes = (q_ult.gradient(width, depth) - overburden_slopes) / FACTOR_OF_SAFETY + overburden_slopes
    return (slopes * width**2 + [2 * width * allowable_pressure(width, depth), 0.0]) / LOAD


start = (3.0, 1.0)
best = minimize(
    lambda x: cost(x) / cost(start),  # SLSQP works best with values near 1.
    start,
    method="SLSQP",
    bounds=[(0.5, 6.0), (0.3, 3.0)],
    constraints={"type": "ineq", "fun": margin, "jac": margin_gradient},
)
assert best.success, best.message
width, depth = best.x
print(f"Cheapest: {width:.2f} m square at {depth:.2f} m deep, for {cost(best.x):.0f}")

# A check by another route: size the footing at that depth, and on either side of it.
for trial in (depth - 0.25, depth, depth + 0.25):
    sized = zelnet.size("characteristics", load=LOAD, factor_of_safety=FACTOR_OF_SAFETY, depth=trial, **SOIL)
    price = cost((sized.inputs.width, trial))
    print(f"  at {trial:.2f} m deep it must be {sized.inputs.width:.2f} m wide, for {price:.0f}")
    assert price > 0.999 * cost(best.x)
