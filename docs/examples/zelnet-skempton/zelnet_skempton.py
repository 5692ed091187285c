"""Skempton's undrained bearing capacity of clay, as a zelnet plugin."""

import zelnet
from zelnet import fields

DEEPEST = 2.5
"""The depth over width past which the factor stops growing."""


class SkemptonInput(zelnet.MethodInput):
    """A footing in saturated clay, whose undrained strength is `cohesion`."""

    width: fields.Width
    shape: fields.Shape = "strip"
    depth: fields.Depth = 0.0
    cohesion: fields.Cohesion
    unit_weight: fields.UnitWeight


class SkemptonResult(zelnet.Result):
    """A capacity in total stress, with the factor behind it."""

    n_c: float


class Skempton(zelnet.Method):
    """Undrained capacity of clay, rising with embedment."""

    name = "skempton"
    Input = SkemptonInput
    source = "Skempton (1951)"

    def solve(self, case: SkemptonInput) -> SkemptonResult:
        embedment = case.depth / case.width
        n_c = 5.0 * (1 + 0.2 * min(embedment, DEEPEST)) * (1.0 if case.shape == "strip" else 1.2)
        warnings = (f"depth is over {DEEPEST} widths, so n_c is at its limit",) if embedment > DEEPEST else ()
        q_ult = n_c * case.cohesion + case.unit_weight * case.depth
        return SkemptonResult(q_ult=q_ult, n_c=n_c, warnings=warnings)


@zelnet.hookimpl
def zelnet_methods() -> list[zelnet.Method]:
    return [Skempton()]
