"""Loads on frames and plates."""

from typing import Annotated, Literal

from spectral.model.signals import Signal
from spectral.model.values import AnyCase, Coordinate, Dof, Point, Table


class Load(Table):
    """A load along a global dof, or along a plate's deflection.

    On a frame it acts at a `node`, `at` a place in a `member`, `per_length` of a `member`, or
    as an acceleration of the `ground`. On a plate it acts at a `point`, `per_length` of a `line`
    between two points, or as a `pressure` on the `patch` between two opposite corners.
    """

    node: str | None = None
    member: str | None = None
    at: Coordinate | None = None
    ground: Annotated[Literal["ux", "uy", "uz"], AnyCase] | None = None
    point: Point | None = None
    line: tuple[Point, Point] | None = None
    patch: tuple[Point, Point] | None = None
    dof: Dof | None = None
    amplitude: float = 1.0
    per_length: float | None = None
    pressure: float | None = None
    signal: Signal | None = None
