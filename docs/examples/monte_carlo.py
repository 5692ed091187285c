"""The probability that a strip footing fails, from a million exact solutions.

Each sample is a uniform soil: the variation of strength from place to place is not modelled.
"""

from statistics import NormalDist

import numpy as np
import zelnet

SAMPLES = 1_000_000
random = np.random.default_rng(2024)


def lognormal(mean, variation):
    """Samples with this mean and coefficient of variation. Unlike normal ones, none is negative."""
    sigma = np.sqrt(np.log1p(variation**2))
    return random.lognormal(np.log(mean) - sigma**2 / 2, sigma, SAMPLES)


load = lognormal(600.0, 0.2)  # kN/m
capacity = zelnet.solve_many(
    "characteristics",
    width=2.0,
    depth=1.0,
    phi=np.degrees(np.arctan(lognormal(np.tan(np.radians(30.0)), 0.1))),
    cohesion=lognormal(5.0, 0.4),
    unit_weight=random.normal(18.0, 0.8, SAMPLES),
).load

probability = np.mean(capacity < load)
margin = 1.96 * np.sqrt(probability * (1 - probability) / SAMPLES)
print(f"Mean capacity over mean load: {capacity.mean() / load.mean():.2f}")
print(f"Probability of failure: {probability:.2e} ± {margin:.1e} (95% confidence)")
print(f"Reliability index: {-NormalDist().inv_cdf(probability):.2f}")
