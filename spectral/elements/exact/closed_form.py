"""What the closed forms of the rod and the beam share. They are short cuts past the engine."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spectral.arrays import Floats
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.lanes.jit import inlined
from spectral.lanes.numbers import Lanes

#: One element's parameters, by name: a NumPy record, or an array of them.
Record = Any


def records(length: Floats, **more: Floats) -> NDArray[Any]:
    """A record for each element: its `length`, and `more`."""
    columns = {"length": length, **more}
    table = np.column_stack(list(columns.values()))
    return np.ascontiguousarray(table, float).view([(name, float) for name in columns])[:, 0]


def restraints(channel: Channel, entry: int, prefix: str) -> dict[str, Floats]:
    """The parts (element,) of one diagonal `entry` of H that `restraint` takes, under their names
    with a `prefix`.
    """
    nothing = np.zeros(len(channel.curvature))
    own = dict.fromkeys(Law, nothing) | {
        law: H[:, entry, entry] for law, H in channel.terms.items()
    }
    return {
        prefix + "elastic": own[Law.ELASTIC],
        prefix + "constant": own[Law.PRELOAD] + own[Law.FOUNDATION],
        prefix + "loss": own[Law.FOUNDATION_LOSS],
        prefix + "viscous": own[Law.VISCOUS],
    }


@inlined
def restraint(
    modulus: Lanes,
    loss: Lanes,
    s: Lanes,
    elastic: float,
    constant: float,
    lost: float,
    viscous: float,
) -> Lanes:
    """A diagonal entry of H without its inertia: the stiffness that holds a field to the ground.
    `loss` is what multiplies a loss factor: i, or 0 at s = 0.
    """
    return modulus * elastic + constant + loss * lost + s * viscous
