"""Third-party methods whose answers are known in closed form."""

import enum
import math
from typing import Annotated, Literal

import numpy as np
import zelnet
from pydantic import Field, field_validator, model_validator
from zelnet import fields

N_C = 2 + math.pi


class BareInput(zelnet.MethodInput):
    width: float
    cohesion: float


class Prandtl(zelnet.Method):
    name = "bare"
    Input = BareInput

    def solve(self, case):
        return zelnet.Result(q_ult=N_C * case.cohesion)


class Finish(enum.Enum):
    CAST = "cast"
    PRECAST = "precast"


class ClayInput(zelnet.MethodInput):
    width: fields.Width
    shape: fields.AnyShape = "strip"
    length: fields.Length = None
    depth: fields.Depth = 0.0
    cohesion: fields.Cohesion
    unit_weight: fields.UnitWeight = 18.0
    water_depth: fields.WaterDepth = None
    saturated_unit_weight: fields.SaturatedUnitWeight = None
    share: Annotated[float, Field(gt=0, lt=1)] = 0.5
    storeys: Annotated[int, Field(ge=1)] = 1
    drained: bool = False
    finish: Finish = Finish.CAST
    weights: tuple[float, ...] = (1.0,)


class Clay(zelnet.Method):
    name = "clay"
    Input = ClayInput

    def solve(self, case):
        extra = case.storeys + 10 * case.drained + 100 * (case.finish is Finish.PRECAST) + sum(case.weights)
        return zelnet.Result(q_ult=N_C * case.cohesion + case.share * case.width**2 + extra)


class ArrayClay(Clay):
    name = "array-clay"

    def __init__(self):
        self.calls = []

    def solve_arrays(self, cases):
        self.calls.append(cases)
        return self.solve(cases)


class GuardedInput(zelnet.MethodInput):
    """Has every kind of rule that bounds cannot express."""

    width: fields.Width
    depth: fields.Depth = 0.0
    cohesion: fields.Cohesion
    share: Annotated[float, Field(le=1)] = 1.0
    grade: Annotated[float, Field(multiple_of=5)] = 5.0

    @field_validator("share", mode="before")
    @classmethod
    def from_percent(cls, value):
        return value / 100 if value > 1 else value

    @model_validator(mode="after")
    def is_shallow(self):
        if self.depth > self.width:
            raise ValueError("depth must not exceed width")
        return self


class Guarded(zelnet.Method):
    name = "guarded"
    Input = GuardedInput

    def solve(self, case):
        return zelnet.Result(q_ult=N_C * case.cohesion * case.share + case.grade)

    solve_arrays = solve


class Faulty(zelnet.Method):
    name = "faulty"
    Input = BareInput

    def solve(self, case):
        if case.width == 3:
            raise zelnet.ConvergenceError("it wandered", 12.0, 0.5)
        return zelnet.Result(q_ult=np.nan if case.width == 2 else case.cohesion / (case.width - 1))


def curve(q_of_width, lowest=1e-6):
    """A method for a strip whose capacity is any function of its width."""

    class Input(zelnet.MethodInput):
        width: Annotated[float, Field(ge=lowest, le=1e4)]
        base: Literal["rough"] = "rough"

    def solve(self, case):
        return zelnet.Result(q_ult=q_of_width(case.width))

    return type("Curve", (zelnet.Method,), {"name": "curve", "Input": Input, "solve": solve})()


def assert_like_solve(name, **inputs):
    """Check a masked batch, case by case, against `solve`; return it."""
    many = zelnet.solve_many(name, on_error="mask", **inputs)
    columns = {key: np.broadcast_to(x, many.shape) for key, x in inputs.items() if isinstance(x, np.ndarray)}
    for index in np.ndindex(many.shape):
        case = inputs | {key: column.item(index) for key, column in columns.items()}
        found = [figure[index] for figure in (many.q_ult, many.q_net, many.load, many.error_estimate)]
        try:
            one = zelnet.solve(name, **case)
        except zelnet.ZelnetError as error:
            assert not many.ok[index] and np.isnan(found).all(), case
            assert type(many.errors[index]) is type(error) and str(many.errors[index]) in str(error)
        else:
            assert many.ok[index] and index not in many.errors, case
            expected = np.array([one.q_ult, one.q_net, one.load, one.error_estimate], dtype=float)
            np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-12, err_msg=str(case))
    assert len(many.errors) == np.count_nonzero(~many.ok)
    return many
