"""Calibrate on the two small Texas A&M footings of 1994, and predict the two large ones.

The loads are second-hand, from Table 2 of Veiskarami et al. (2010).
"""

import zelnet

SITE = {"shape": "square", "unit_weight": 15.5, "dilation": 12}
SOIL = {"model": "hyperbolic", "phi_ref": 41.3, "phi_drop": 5.8, "a2": 0.0036, "m": 0.5}
SMALL = [
    {"width": 1.0, "depth": 0.71, "settlement": [0.10], "load": [1600]},
    {"width": 1.5, "depth": 0.76, "settlement": [0.15], "load": [3000]},
]
LARGE = [
    {"width": 2.5, "depth": 0.76, "settlement": [0.15], "load": [7300]},
    {"width": 3.0, "depth": 0.76, "settlement": [0.15], "load": [10200]},
]


def predict(fit: tuple[str, ...] = ("phi_ref", "phi_drop")) -> tuple[zelnet.Calibration, list[float]]:
    """The calibration, and its load in kN for each of the four footings."""
    found = zelnet.calibrate("zel", fit=fit, tests=SMALL, soil=SOIL, **SITE)
    curves = [
        zelnet.solve(
            "zel",
            width=t["width"],
            depth=t["depth"],
            max_settlement=t["settlement"][0],
            soil=found.soil,
            **SITE,
        )
        for t in SMALL + LARGE
    ]
    return found, [curve.load for curve in curves]


if __name__ == "__main__":
    calibration, loads = predict()
    print(calibration)
    for test, load in zip(SMALL + LARGE, loads, strict=True):
        print(f"{test['width']} m: {load:.0f} kN, {load / test['load'][0] - 1:+.0%} on the measured load")
