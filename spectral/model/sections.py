"""Cross-sections, by shape, by geometry or by stiffness."""

from typing import Annotated, Literal

from spectral.model.values import (
    AnyCase,
    Length,
    NotNegative,
    Number,
    Point,
    Positive,
    Table,
    measured_in,
)

SecondMoment = Annotated[float, measured_in("m^4"), Positive]
Force = Annotated[float, measured_in("N"), Positive]
Rigidity = Annotated[float, measured_in("N*m^2"), Positive]
InertiaPerLength = Annotated[float, measured_in("kg*m"), NotNegative]

SHAPE_KEYS = {
    "rectangle": ("width", "height"),
    "circle": ("diameter",),
    "tube": ("diameter", "thickness"),
    "box": ("width", "height", "thickness"),
    "i": ("width", "height", "flange_thickness", "web_thickness"),
    "channel": ("width", "height", "flange_thickness", "web_thickness"),
}


class Section(Table):
    """A cross-section. `height` lies along local y and `width` along local z, both overall."""

    shape: (
        Annotated[Literal["rectangle", "circle", "tube", "box", "i", "channel"], AnyCase] | None
    ) = None
    width: Length | None = None
    height: Length | None = None
    diameter: Length | None = None
    thickness: Length | None = None
    flange_thickness: Length | None = None
    web_thickness: Length | None = None

    A: Annotated[float, measured_in("m^2"), Positive] | None = None
    Iy: SecondMoment | None = None
    Iz: SecondMoment | None = None
    J: SecondMoment | None = None
    shear_coefficient: Annotated[Number, Positive] | None = None

    EA: Force | None = None
    EIy: Rigidity | None = None
    EIz: Rigidity | None = None
    GJ: Rigidity | None = None
    kGAy: Force | None = None
    kGAz: Force | None = None
    mass: Annotated[float, measured_in("kg/m"), NotNegative] | None = None
    polar_inertia: InertiaPerLength | None = None
    rotary_inertia_y: InertiaPerLength | None = None
    rotary_inertia_z: InertiaPerLength | None = None
    mass_offset: Point | None = None
