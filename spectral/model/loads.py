"""Loads on frames and plates."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, model_validator

from spectral.arrays import Floats
from spectral.model.signals import Signal
from spectral.model.table import Table
from spectral.model.values import (
    DOFS,
    AnyCase,
    AsList,
    AsOne,
    Coordinate,
    FieldName,
    InContext,
    ListOrOne,
    NotNegative,
    Point,
    Positive,
    force_unit,
    is_rotation,
    keyword,
    measured_in,
    motion_unit,
    with_units,
)

SIZE_KEYS = ("amplitude", "per_length", "pressure", "unbalance")
#: The keys that place a load or a probe on a row of panels.
PLATE_KEYS = ("point", "line", "patch")
MOTIONS = ("displacement", "velocity", "acceleration")
#: The signals that a moving force can have.
MOVING_SHAPES = ("step", "sine")

_FORCE = ("amplitude", "unbalance")
# Each kind of load, under the key that marks it: its description, and its needed and optional keys.
KINDS = {
    "ground": ("a ground acceleration", (), ("amplitude",)),
    "gravity": ("gravity", (), ()),
    "support": ("the motion of a support", ("dof", "motion"), ("amplitude",)),
    "path": ("a moving force", ("speed", "dof"), ("amplitude", "axles", "axes")),
    "point": ("a load at a point of a plate", (), (*_FORCE, "dof")),
    "line": ("a load on a line of a plate", ("per_length",), ("dof",)),
    "patch": ("a load on a patch of a plate", ("pressure",), ("dof",)),
    "node": ("a load at a node", ("dof",), _FORCE),
    "per_length": ("a load along a member", ("member", "dof"), ("span", "axes")),
    "member": ("a load inside a member (with no per_length)", ("at", "dof"), (*_FORCE, "axes")),
}

Axle = tuple[Annotated[Coordinate, NotNegative], Annotated[float, measured_in("N")]]
_AsRows = BeforeValidator(lambda rows: rows.tolist() if isinstance(rows, np.ndarray) else rows)


def deflection_as_uz(table: Any) -> Any:
    """A load or a probe with "uz" in place of "w", a plate's own name for its deflection."""
    on_plate = isinstance(table, dict) and table.keys() & set(PLATE_KEYS)
    return table | {"dof": "uz"} if on_plate and keyword(table.get("dof")) == "w" else table


def _units(table: Mapping[str, Any]) -> dict[str, str]:
    """The SI unit of each key that can give the size of this load."""
    dof = table.get("dof")
    amplitude = force = force_unit(dof)
    if table.get("ground") or table.get("gravity"):
        amplitude = "m/s^2"
    elif table.get("support") is not None:
        rate = {"velocity": "/s", "acceleration": "/s^2"}.get(str(keyword(table.get("motion"))), "")
        amplitude = motion_unit(dof) + rate
    unbalance = "kg m^2" if is_rotation(dof) else "kg m"
    return dict(zip(SIZE_KEYS, (amplitude, f"{force}/m", "Pa", unbalance), strict=True))


class Load(Table):
    """A load along a global dof, or along a plate's deflection.

    On a frame it acts at a `node`, `at` a place in a `member`, or `per_length` of a `member`, where
    two values vary linearly over its `span`. It may instead be `gravity`, an acceleration of the
    `ground`, the `motion` of a `support`, or a force that travels along a `path` at a `speed`.
    On a plate it acts at a `point`, `per_length` of a `line` between two points, or as a `pressure`
    on the `patch` between two opposite corners.
    On a cross-section it acts at `x`, or from one x to another, on a `node` or a `wall`. It covers
    the wall's width or a `span` of it, unless it lies `at` one place, and is along the wall's
    normal unless it has a `dof`.

    >>> force = sp.Load(node="tip", dof="uy", amplitude="-2 kN")
    >>> weight = sp.Load(gravity=(0, -9.81), load_case="dead")
    >>> axle = sp.Load(path=["span"], speed="80 km/h", dof="uy", amplitude="-100 kN")
    """

    node: str | None = None
    member: str | None = None
    at: Coordinate | None = None
    ground: Annotated[Literal["ux", "uy", "uz"], AnyCase] | None = None
    point: Point | None = None
    line: tuple[Point, Point] | None = None
    patch: tuple[Point, Point] | None = None
    dof: FieldName | None = None
    amplitude: InContext = 1.0
    per_length: (
        Annotated[
            Annotated[InContext, AsOne] | Annotated[tuple[InContext, InContext], AsList], ListOrOne
        ]
        | None
    ) = None
    pressure: InContext | None = None
    signal: Signal | None = None
    load_case: str | None = None
    span: tuple[Coordinate, Coordinate] | None = None
    axes: Annotated[Literal["global", "local"], AnyCase] = "global"
    gravity: tuple[Annotated[float, measured_in("m/s^2")], ...] | None = None
    phase: Annotated[float, measured_in("rad")] = 0.0
    unbalance: InContext | None = None
    support: str | None = None
    motion: Annotated[Literal["displacement", "velocity", "acceleration"], AnyCase] | None = None
    path: tuple[str, ...] | None = None
    speed: Annotated[float, measured_in("m/s"), Positive] | None = None
    axles: Annotated[tuple[Axle, ...], _AsRows] | None = None
    wall: str | None = None
    x: Annotated[Annotated[Coordinate, AsOne] | Annotated[Point, AsList], ListOrOne] | None = None

    @property
    def unit(self) -> str:
        """The SI unit of the load's size times its signal."""
        key = next(key for key in reversed(SIZE_KEYS) if getattr(self, key) is not None)
        return _units(dict(self))[key]

    @model_validator(mode="before")
    @classmethod
    def _mark_units(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        units, signal = _units(table), table.get("signal")
        if isinstance(signal, dict) and keyword(signal.get("shape")) == "impulse":
            units = {key: "m/s" if unit == "m/s^2" else f"{unit} s" for key, unit in units.items()}
        table = deflection_as_uz(table)
        own_field = motion_unit(table.get("dof")) == "SI"  # whose force may be of any kind
        return with_units(table, dict.fromkeys(units) if own_field else units)

    def _faults(self) -> Iterator[tuple[str, str]]:
        key = next((key for key in ("wall", *KINDS) if getattr(self, key) is not None), None)
        if key is None:
            yield "", "needs a place: node, member or ground, or on a plate point, line or patch"
            return
        on_walls = key == "wall" or (key == "node" and self.x is not None)
        kind, needed, optional = self._kind_on_walls() if on_walls else KINDS[key]
        yield from self._takes(kind, needed, (key, "signal", "load_case", "phase", *optional))
        if self.line and self.line[0] == self.line[1]:
            yield "line", "has zero length"
        if isinstance(self.x, tuple) and self.x[0] >= self.x[1]:
            yield "x", "must rise: it is [from, to]"
        if on_walls and self.pressure is not None and is_rotation(self.dof):
            yield "dof", "a pressure is a force, so dof must be ux, uy or uz"
        if (self.line or on_walls) and isinstance(self.per_length, tuple):
            yield "per_length", "must be one value: a load on a line of a plate is uniform"
        if self.patch and any(a == b for a, b in zip(*self.patch, strict=True)):
            yield "patch", "has no area: give two opposite corners"
        if self.span and self.span[0] >= self.span[1]:
            yield "span", "must rise: it is [from, to], measured from the member's first node"
        if self.gravity is not None and not any(self.gravity):
            yield "gravity", "has no direction"
        if self.load_case is not None and not (
            self.load_case.strip() and self.load_case.isprintable()
        ):
            yield "load_case", "must not be empty or hold control characters"
        for other in ("unbalance", "axles"):
            if getattr(self, other) is not None and "amplitude" in self.model_fields_set:
                yield other, "takes the place of amplitude: give one of the two"
        if self.path is not None:
            yield from self._moving_faults()

    def _kind_on_walls(self) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        """The entry of `KINDS` for a load on walls: at a point, on a line or on a patch."""
        along = self.x is None or isinstance(self.x, tuple)
        across = self.wall is not None and self.at is None
        place = ("x", "dof", *(("span" if across else "at",) if self.wall is not None else ()))
        needed = ("dof",) * (self.wall is None)
        if along and across:
            return "a load on a patch of a wall (with no at, and no single x)", ("pressure",), place
        if along or across:
            line = "along x (with no single x)" if along else "across a wall (with no at)"
            return f"a load on a line {line}", (*needed, "per_length"), place
        return "a load at a point (with a single x)", needed, (*place, *_FORCE)

    def _moving_faults(self) -> Iterator[tuple[str, str]]:
        yield from ((key, "is empty") for key in ("path", "axles") if getattr(self, key) == ())
        if self.axles and self.dof not in (None, *DOFS[:3]):
            yield "axles", "are forces, so dof must be ux, uy or uz"
        if self.signal and self.signal.shape not in MOVING_SHAPES:
            cause = 'a moving force is constant ("step") or harmonic ("sine")'
            yield "signal", f"{cause}. Give each harmonic of a walker as a load on the same path"


def amplitude_of(load: Load) -> float:
    """The number that multiplies a load's signal."""
    along = max(load.per_length, key=abs) if isinstance(load.per_length, tuple) else load.per_length
    sizes = (along, load.pressure, load.unbalance, load.amplitude)
    return next(size for size in sizes if size is not None)


def point_size(load: Load) -> float:
    """The amplitude of a load at one place, or its unbalance, which ω² is still to multiply."""
    return load.amplitude if load.unbalance is None else load.unbalance


def frame_acceleration(load: Load) -> Floats:
    """The acceleration (3,) in m/s² of the frame of reference that a load stands for: the ground's,
    or minus gravity. It is 0 for other loads.
    """
    if load.gravity:
        return -np.array((*load.gravity, 0.0)[:3])
    return load.amplitude * np.equal(DOFS[:3], load.ground or "")
