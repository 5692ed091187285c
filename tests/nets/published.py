"""Values from elsewhere that the nets must meet. The tests and the validation page both read them."""

from dataclasses import dataclass
from decimal import Decimal

import zelnet


@dataclass(frozen=True)
class Value:
    label: str
    expected: str
    """As printed, so that its last digit is known."""
    inputs: dict
    output: str = "q_ult"
    paper: str = ""
    """Matar and Salençon's reading off their charts."""

    def computed(self, **changes):
        method = "characteristics" if self.output == "q_ult" else "matar-salencon"
        return getattr(zelnet.solve(method, **self.inputs | changes), self.output)

    def tolerance(self, share):
        """That share of the value, or half of its last digit if that is more."""
        return max(share * float(self.expected), 0.5 * 10.0 ** Decimal(self.expected).as_tuple().exponent)


LAYER = {"width": 40, "layer_thickness": 10, "cohesion": 1, "cohesion_gradient": 2.5, "unit_weight": 16}
SOFT = {"width": 40, "cohesion_gradient": 0.6, "unit_weight": 16}
STIFF = {"width": 4, "cohesion": 16, "unit_weight": 18, "surcharge": 18, "phi": 30}
CLAY = {"width": 1, "cohesion": 1, "unit_weight": 0, "phi": 0}
# With these, q_ult is Nγ, and Nq.
SAND = {"width": 1, "unit_weight": 2}
WEIGHTLESS = {"width": 1, "unit_weight": 0, "surcharge": 1}

N_GAMMA = {
    "smooth": ["0.08447", "0.2809", "1.579", "7.653", "43.19", "372.0"],
    "rough": ["0.1134", "0.4332", "2.839", "14.754", "85.56", "742.9"],
}

STRIPS = [
    *(
        Value(f"B 40, h 10, c 1, k 2.5, γ 16, φ {phi}", value, LAYER | {"phi": phi}, paper=paper)
        for phi, value, paper in [(0, "46.17", "46.2"), (4, "103.56", "102.4"), (10, "292.51", "293")]
    ),
    Value("B 4, h 10, c 1, k 2.5, γ 16, φ 0", "12.663", LAYER | {"phi": 0, "width": 4}, paper="12.6"),
    *(
        Value(f"B 40, k 0.6, γ 16, φ {phi}", value, SOFT | {"phi": phi}, paper=paper)
        for phi, value, paper in [(0, "6.0000", "6"), (4, "38.64", "38.5"), (10, "168.09", "168.3")]
    ),
    Value("B 4, c 16, γ 18, q 18, φ 30", "1625.7", STIFF),
    Value("mu_c of that footing", "1.212", STIFF, "mu_c", "1.20"),
    Value("mu_c at φ 0, F 22", "1.717", CLAY | {"cohesion_gradient": 22}, "mu_c", "1.72"),
    *(
        Value(
            f"N′c at φ {phi}, B/h {ratio}",
            value,
            CLAY | {"phi": phi, "layer_thickness": 1 / ratio},
            "n_c",
            paper,
        )
        for phi, ratio, value, paper in [
            (0, 2, "5.2711", ""),
            (0, 4, "6.2132", "6.25"),
            (0, 10, "9.1682", ""),
            (30, 1, "33.921", ""),
            (30, 2, "75.43", ""),
            (30, 4, "525.3", ""),
        ]
    ),
    *(
        Value(f"q/c at φ 0, F 4, {base}", value, CLAY | {"cohesion_gradient": 4, "base": base})
        for base, value in [("smooth", "7.8188"), ("rough", "9.1304")]
    ),
    *(
        Value(f"Nγ at φ {phi}, {base}", value, SAND | {"phi": phi, "base": base})
        for base, values in N_GAMMA.items()
        for phi, value in zip([5, 10, 20, 30, 40, 50], values, strict=True)
    ),
]

CIRCLE = {"shape": "circle"}
CIRCLES = [
    Value("Nc at φ 0, smooth (Shield 1955)", "5.69", CIRCLE | CLAY | {"base": "smooth"}),
    Value("Nc at φ 0, rough (Eason and Shield 1960)", "6.05", CIRCLE | CLAY),
    *(
        Value(f"q/c at φ 0, kB/c {k}, rough", value, CIRCLE | CLAY | {"cohesion_gradient": k})
        for k, value in [(1, "6.95"), (3, "8.21"), (5, "9.23")]
    ),
    Value(
        "Nc at φ 20, smooth (Cox, Eason and Hopkins 1961)",
        "20.1",
        CIRCLE | CLAY | {"phi": 20, "base": "smooth"},
    ),
    *(
        Value(f"{name} at φ {phi}, rough", value, CIRCLE | soil | {"phi": phi})
        for name, soil, values in [
            ("Nq", WEIGHTLESS, ["9.6", "37.2", "192.7"]),
            ("Nγ", SAND, ["2.4", "15.5", "123.7"]),
        ]
        for phi, value in zip([20, 30, 40], values, strict=True)
    ),
]
