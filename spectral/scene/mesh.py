"""Meshes that move with a structure. Each vertex follows a station: a place where results are
stored."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from spectral.arrays import Floats, Integers, Numbers

LINE_COLOUR = "#51606f"


@dataclass(frozen=True)
class Layer:
    """A mesh of one colour: vertices at `places` (vertex, 3) in m, and `cells` that are triangles
    (cell, 3) or lines (cell, 2).

    Each vertex follows a `station` (vertex,). In the role "structure" or "rigid" it moves as if on
    a rigid arm from there. In a "symbol" it only translates. A symbol that stretches, such as a
    spring, takes a `share` (vertex,) of its translation from an `other` station (vertex,).
    """

    name: str
    places: Floats
    cells: Integers
    station: Integers
    role: Literal["structure", "rigid", "symbol"] = "structure"
    colour: str = ""
    other: Integers | None = None
    share: Floats | None = None


class Stations(Protocol):
    """The stations of a structure, at `places` (station, 3) in m. The last stands for the fixed
    ground.

    Each other one lies on a member, node, panel or wall. `owner` (station,) is that part's index in
    `names`.
    """

    places: Floats
    names: list[str]
    owner: Integers

    def lines(self) -> Integers:
        """Pairs (line, 2) of neighbouring stations."""

    def surfaces(self) -> list[Layer]:
        """The meshes of the structure's surface."""

    def outline(self) -> Layer:
        """Lines that show the structure where it has no surface, or is thinner than a pixel."""


def chains(numbers: Integers) -> Integers:
    """The lines (line, 2) between neighbours along the last axis of vertex `numbers`."""
    return np.stack([numbers[..., :-1], numbers[..., 1:]], axis=-1).reshape(-1, 2)


def split(quads: Integers) -> Integers:
    """Quadrilaterals (..., 4) as triangles (triangle, 3) that face the same way."""
    return quads[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def sheets(numbers: Integers) -> Integers:
    """The triangles (triangle, 3) over grids of vertex `numbers` (..., row, column)."""
    near, far = numbers[..., :-1, :], numbers[..., 1:, :]
    return split(np.stack([near[..., :-1], near[..., 1:], far[..., 1:], far[..., :-1]], axis=-1))


def joined(layers: list[Layer]) -> Layer:
    """Several layers merged under the name and colour of the first. None may stretch."""
    starts = np.cumsum([0, *(len(layer.places) for layer in layers)])
    return Layer(
        layers[0].name,
        np.concatenate([layer.places for layer in layers]),
        np.concatenate([layer.cells + at for layer, at in zip(layers, starts, strict=False)]),
        np.concatenate([layer.station for layer in layers]),
        layers[0].role,
        layers[0].colour,
    )


def carried(layer: Layer, places: Floats, motion: Numbers) -> Numbers:
    """The small translations (vertex, 3) of a layer on rigid arms, from the `motion` (station, 6)
    of stations at `places` (station, 3)."""
    own = motion[layer.station]
    return np.asarray(own[:, :3] + np.cross(own[:, 3:], layer.places - places[layer.station]))
