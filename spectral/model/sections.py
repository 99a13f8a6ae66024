"""Cross-sections, by designation, by shape, by geometry, by stiffness or by 6 × 6 matrices."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from spectral.model.catalogue import known_series, nearest_sizes, rolled_section
from spectral.model.matrices import Rows, definiteness_fault, small_matrix
from spectral.model.right_angles import quarter_turns, right_angle_fault
from spectral.model.table import Table
from spectral.model.values import (
    DOFS,
    AnyCase,
    Length,
    NotNegative,
    Number,
    Point,
    Positive,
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
    "tee": ("width", "height", "flange_thickness", "web_thickness"),
    "angle": ("width", "height", "thickness"),
}
SHEAR_COEFFICIENTS = ("shear_coefficient", "shear_coefficient_y", "shear_coefficient_z")
GEOMETRY_KEYS = ("A", "Iy", "Iz", "J", *SHEAR_COEFFICIENTS, "Cw", "Iyz")
OVERRIDES = (*GEOMETRY_KEYS, "mass_offset")  # given beside a shape, they replace its own
STIFFNESS_KEYS = (
    *("EA", "EIy", "EIz", "GJ", "kGAy", "kGAz", "ECw", "EIyz"),
    *("mass", "polar_inertia", "rotary_inertia_y", "rotary_inertia_z", "rotary_inertia_yz"),
    "mass_offset",
)
MATRIX_KEYS = ("stiffness_matrix", "mass_matrix")

# Each wall of a shape: its key, how many of it lie across an overall dimension, and that dimension.
FLANGED = (("flange_thickness", 2, "height"), ("web_thickness", 1, "width"))
WALLS = {
    "tube": (("thickness", 2, "diameter"),),
    "box": (("thickness", 2, "width"), ("thickness", 2, "height")),
    "i": FLANGED,
    "channel": FLANGED,
    "tee": (("flange_thickness", 1, "height"), ("web_thickness", 1, "width")),
    "angle": (("thickness", 1, "width"), ("thickness", 1, "height")),
}
Shape = Literal["rectangle", "circle", "tube", "box", "i", "channel", "tee", "angle"]


class Section(Table):
    """A cross-section. `height` lies along local y and `width` along local z, both overall.

    A `designation` such as "IPE 300" names a rolled section, and fills in its shape and dimensions.
    A `rotation` (rad) of a multiple of 90° turns a shape about local x, from y towards z, with all
    its numbers. Beside matrices, a shape only says how the section looks.

    >>> tube = sp.Section(shape="tube", diameter="60 mm", thickness="4 mm")
    >>> rolled = sp.Section(designation="IPE 300")
    >>> by_stiffness = sp.Section(EA=3e9, EIz=4e7, mass=120)
    """

    designation: str | None = None
    shape: Annotated[Shape, AnyCase] | None = None
    width: Length | None = None
    height: Length | None = None
    diameter: Length | None = None
    thickness: Length | None = None
    flange_thickness: Length | None = None
    web_thickness: Length | None = None
    rotation: Annotated[float, measured_in("rad")] | None = None

    A: Annotated[float, measured_in("m^2"), Positive] | None = None
    Iy: SecondMoment | None = None
    Iz: SecondMoment | None = None
    Iyz: Annotated[float, measured_in("m^4")] | None = None
    J: SecondMoment | None = None
    shear_coefficient: Annotated[Number, Positive] | None = None
    shear_coefficient_y: Annotated[Number, Positive] | None = None
    shear_coefficient_z: Annotated[Number, Positive] | None = None
    Cw: Annotated[float, measured_in("m^6"), NotNegative] | None = None

    EA: Force | None = None
    EIy: Rigidity | None = None
    EIz: Rigidity | None = None
    EIyz: Annotated[float, measured_in("N*m^2")] | None = None
    GJ: Rigidity | None = None
    kGAy: Force | None = None
    kGAz: Force | None = None
    ECw: Annotated[float, measured_in("N*m^4"), NotNegative] | None = None
    mass: Annotated[float, measured_in("kg/m"), NotNegative] | None = None
    polar_inertia: InertiaPerLength | None = None
    rotary_inertia_y: InertiaPerLength | None = None
    rotary_inertia_z: InertiaPerLength | None = None
    rotary_inertia_yz: Annotated[float, measured_in("kg*m")] | None = None
    mass_offset: Point | None = None

    stiffness_matrix: Annotated[Rows, small_matrix(("N", "N*m", "N*m^2"))] | None = None
    mass_matrix: Annotated[Rows, small_matrix(("kg/m", "kg", "kg*m"))] | None = None

    @property
    def kind(self) -> Literal["shape", "geometry", "stiffness", "matrices"]:
        """Which of the four ways gives this section."""
        if self.stiffness_matrix or self.mass_matrix:
            return "matrices"
        if self.shape is not None or self.designation is not None:
            return "shape"
        by_stiffness = any(getattr(self, key) is not None for key in STIFFNESS_KEYS[:-1])
        return "stiffness" if by_stiffness and self.A is None else "geometry"

    @model_validator(mode="after")
    def _fill_from_catalogue(self) -> Self:
        # These do not count as given, so they follow a later change of the designation.
        if self.designation and (rolled := rolled_section(self.designation)):
            vars(self).update(rolled.sizes, shape=rolled.shape)
        return self

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from self._product_faults()
        rule = "must be a multiple of 90°. For other angles, give a straight member an orientation"
        if cause := right_angle_fault(self.rotation or 0.0, rule):
            yield "rotation", cause
        if self.designation is not None:
            yield from self._designation_faults(self.designation)
        elif self.kind == "matrices":
            needed = (*MATRIX_KEYS, *SHAPE_KEYS.get(self.shape or "", ()))
            yield from self._takes("a section given by matrices", needed, ("ECw", "shape"))
            yield from self._matrix_faults()
            yield from self._wall_faults(self.shape or "")
        elif self.shape is not None:
            kind = f'a section of shape "{self.shape}"'
            yield from self._takes(kind, SHAPE_KEYS[self.shape], ("shape", "rotation", *OVERRIDES))
            yield from self._wall_faults(self.shape)
        elif self.kind == "stiffness":
            yield from self._takes("a section given by stiffness", (), STIFFNESS_KEYS)
            yield from self._inertia_faults()
        elif set(self._keys()) & set(GEOMETRY_KEYS[:4]):
            yield from self._takes("a section given by geometry", (), OVERRIDES)
        else:
            yield "", "needs a shape, or its geometry (A, Iz, …), or its stiffness (EA, EIz, …)"

    def _designation_faults(self, designation: str) -> Iterator[tuple[str, str]]:
        if (rolled := rolled_section(designation)) is None:
            hint = nearest_sizes(designation) or known_series()
            yield "designation", f'unknown rolled section "{designation[:80]}"{hint}'
            return
        own = {"shape": rolled.shape, **rolled.sizes}
        repeated = [key for key, value in own.items() if getattr(self, key) == value]
        kind = f'the rolled section "{rolled.designation}", whose shape and sizes are fixed'
        yield from self._takes(kind, (), ("designation", "rotation", *OVERRIDES, *repeated))

    def _product_faults(self) -> Iterator[tuple[str, str]]:
        """A product of inertia and the two moments beside it must belong to one set of axes."""
        rolled = rolled_section(self.designation) if self.designation else None
        is_angle = (rolled.shape if rolled else self.shape) == "angle"
        if is_angle and self.Iyz is None and (self.Iy or self.Iz):
            cause = "an angle's Iy, Iz and Iyz are about the axes along its legs, and go together"
            yield "Iyz", f"is missing: {cause}. Give all three, or none"
        for name in ("I", "EI", "rotary_inertia_"):
            about_y, about_z, product = (getattr(self, name + axes) for axes in ("y", "z", "yz"))
            if product is not None and None in (about_y, about_z):
                yield name + "yz", f"needs {name}y and {name}z beside it"
            elif product and abs(product) >= (most := about_y**0.5 * about_z**0.5):
                yield name + "yz", f"must be smaller in size than √({name}y·{name}z) = {most:.6g}"

    def _wall_faults(self, shape: str) -> Iterator[tuple[str, str]]:
        for key, count, across in WALLS.get(shape, ()):
            wall, overall = getattr(self, key), getattr(self, across)
            if wall and overall and count * wall >= overall:
                share = "half the" if count == 2 else "the"
                yield key, f"{wall:g} m is too thick: keep it under {share} {across}, {overall:g} m"

    def _matrix_faults(self) -> Iterator[tuple[str, str]]:
        for key in MATRIX_KEYS:
            if (matrix := getattr(self, key)) is None:
                continue
            if len(matrix) != len(DOFS):
                yield key, f"must be 6 × 6, not {len(matrix)} × {len(matrix)}"
            elif cause := definiteness_fault(matrix, may_be_singular=key == "mass_matrix"):
                yield key, cause

    def _inertia_faults(self) -> Iterator[tuple[str, str]]:
        if self.mass and self.mass_offset and self.polar_inertia is not None:
            least = self.mass * sum(offset * offset for offset in self.mass_offset)
            if self.polar_inertia < least * (1 - 1e-12):
                cause = "is about the shear centre, so it is at least mass × offset²"
                yield "polar_inertia", f"{cause} = {least:.6g} kg·m"


def turn_of(section: Section) -> complex:
    """The section's `rotation`, as an exact factor on a place y + iz."""
    return (1, 1j, -1, -1j)[quarter_turns(section.rotation or 0.0) or 0]


def overall_sizes(section: Section) -> tuple[float, float]:
    """A shape's sizes (m) along its member's local y and z, or zeros if there is no shape."""
    height, width = (size or section.diameter or 0.0 for size in (section.height, section.width))
    return (width, height) if turn_of(section).imag else (height, width)
