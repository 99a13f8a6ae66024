"""Meshes whose vertices ride on stations: the places at which a result is known."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from spectral.arrays import Floats, Integers, Numbers

LINE_COLOUR = "#51606f"


@dataclass(frozen=True)
class Layer:
    """Vertices at `places` (vertex, 3) in m, joined by `cells`: triangles (cell, 3), or straight
    lines (cell, 2).

    Each vertex rides on a `station` (vertex,). In a "structure" or a "rigid" part it moves as if on
    a rigid arm from there. In a "symbol" it only translates: with its own station or, where
    stretched as in a spring, by a `share` (vertex,) with an `other` (vertex,).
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
    """The `places` (station, 3) in m of a structure. The last is the ground, which stays still.

    Each other belongs to the part whose number in `names` is its `owner` (station,).
    """

    places: Floats
    names: list[str]
    owner: Integers

    def lines(self) -> Integers:
        """Pairs (line, 2) of neighbouring stations."""

    def surfaces(self) -> list[Layer]:
        """The structure's skin."""

    def outline(self) -> Layer:
        """The lines that show it where it has no skin, or that is thinner than a pixel."""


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
    """Layers of one name, look and kind of cell, which do not stretch, as one."""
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
