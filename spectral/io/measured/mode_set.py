"""Modes from a test, whatever file they came in."""

from dataclasses import dataclass, field

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.errors import InputError


@dataclass(frozen=True)
class Sensors:
    """The channels of a test, each at a numbered `node` (channel,).

    `position` (channel, 3) is in m, or NaN if the file has no geometry. A channel reads a
    translation along its unit `direction` (channel, 3), or the `rotation` (channel,) about it.
    """

    node: Integers
    position: Floats
    direction: Floats
    rotation: Booleans


@dataclass
class MeasuredModes:
    """Each mode's `number`, natural `frequency` (Hz) and `damping_ratio`, all (mode,).

    `shapes` (mode, channel) are to any scale. What was not measured is NaN. The `channels` are
    probes by name, or sensors by place.
    """

    name: str
    number: Integers
    frequency: Floats
    damping_ratio: Floats
    shapes: Complexes
    channels: list[str] | Sensors
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not len(self.frequency):
            raise InputError(f"{self.name}: holds no mode")
        if len(set(self.number.tolist())) < len(self.number) or self.number.min() < 1:
            self.number = np.arange(1, len(self.number) + 1)
