"""Field types that every method shares, so that a quantity has one name, unit and range.

Units are metres, kilonewtons, kilopascals and degrees.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

WATER_UNIT_WEIGHT = 9.81


def quantity(description: str, unit: str = "", **bounds: Any) -> Any:
    """Describe a finite number, with its unit and pydantic's bounds `ge`, `gt`, `le` and `lt`."""
    return Field(
        description=description, json_schema_extra={"unit": unit}, strict=True, allow_inf_nan=False, **bounds
    )


Width = Annotated[
    float, quantity("Full width of the footing; the diameter of a circle", "m", ge=1e-6, le=1e4)
]
Length = Annotated[float | None, quantity("The other side of a rectangle", "m", ge=1e-6, le=1e6)]
Shape = Annotated[Literal["strip", "circle", "square"], Field(description="Shape of the footing in plan")]
AnyShape = Annotated[
    Literal["strip", "circle", "square", "rectangle"], Field(description="Shape of the footing in plan")
]
Base = Annotated[Literal["rough", "smooth"], Field(description="Roughness of the footing's base")]
Depth = Annotated[
    float, quantity("Ground surface to footing base; the soil above acts as surcharge", "m", ge=0, le=1e4)
]
Surcharge = Annotated[float, quantity("Extra pressure on the ground beside the footing", "kPa", ge=0, le=1e6)]
Phi = Annotated[float, quantity("Friction angle", "degrees", ge=0, le=55)]
Cohesion = Annotated[float, quantity("Cohesion at the level of the base", "kPa", ge=0, le=1e6)]
CohesionGradient = Annotated[
    float, quantity("Increase of cohesion per metre below the base", "kPa/m", ge=0, le=1e5)
]
UnitWeight = Annotated[float, quantity("Bulk unit weight of the soil", "kN/m³", ge=0, le=1e4)]
LayerThickness = Annotated[
    float | None,
    quantity("Footing base to a rough rigid stratum; unlimited if left out", "m", ge=1e-7, le=1e6),
]
WaterDepth = Annotated[
    float | None, quantity("Ground surface to the water table; dry if left out", "m", ge=0, le=1e6)
]
SaturatedUnitWeight = Annotated[
    float | None,
    quantity("Unit weight below the water table; unit_weight if left out", "kN/m³", ge=0, le=1e4),
]
DensityIndex = Annotated[
    float, quantity("Density index (relative density) of the sand, as a fraction", ge=0, le=1)
]
Rtol = Annotated[float, quantity("Relative accuracy asked of a net", ge=1e-9, le=0.1)]
Engine = Annotated[
    Literal["auto", "net", "table"],
    Field(description="net marches, table interpolates, auto takes the fastest that meets rtol"),
]
