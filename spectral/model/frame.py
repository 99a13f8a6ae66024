"""The parts of a frame."""

from typing import Annotated, Literal

from spectral.model.values import AnyCase, Count, Dof, NotNegative, Number, Table, measured_in

Support = Annotated[Literal["clamped", "fixed", "pinned", "anechoic"], AnyCase] | tuple[Dof, ...]
Inertia = Annotated[float, measured_in("kg*m^2"), NotNegative]
Matrix = tuple[tuple[float, ...], ...]


class Member(Table):
    """A straight member: one exact element, unless `elements` asks for finite ones.

    Two names under `section` taper it from the first to the last.
    """

    nodes: tuple[str, str]
    section: str | tuple[str, str]
    material: str | None = None
    name: str | None = None
    theory: Annotated[Literal["timoshenko", "rayleigh", "euler", "truss"], AnyCase] = "timoshenko"
    hinges: tuple[Annotated[Literal["start", "end"], AnyCase], ...] = ()
    orientation: tuple[Number, Number, Number] | None = None
    elements: Count | None = None
    mass_matrix: Annotated[Literal["consistent", "lumped"], AnyCase] = "consistent"
    substructure: str | None = None


class Spring(Table):
    """A spring and a dashpot side by side, from `node` to the ground or between two `nodes`."""

    dof: Dof
    node: str | None = None
    nodes: tuple[str, str] | None = None
    stiffness: Annotated[float, NotNegative] = 0.0
    damping: Annotated[float, NotNegative] = 0.0


class Mass(Table):
    """A point mass (kg) with its rotary inertia (kg·m²): one value, or three about x, y and z."""

    node: str
    mass: Annotated[float, measured_in("kg"), NotNegative] = 0.0
    inertia: Inertia | tuple[Inertia, Inertia, Inertia] = 0.0


class Matrices(Table):
    """A part given as symmetric K + sC + s²M in SI, with one (node, dof) pair for each row."""

    dofs: tuple[tuple[str, Dof], ...]
    K: Matrix | None = None
    C: Matrix | None = None
    M: Matrix | None = None
    name: str | None = None
