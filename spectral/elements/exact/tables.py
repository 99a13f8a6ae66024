"""A channel's equations as the arrays that the compiled engine reads, and its work space.

The engine's state is [q, p, f]: n fields, r intensities of the loads along the element, and n
section forces. The loads obey linear equations of their own, so they are solved with the rest.
"""

from typing import Any, NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.lanes.layout import LANES, aligned

#: The most times that a piece is doubled. By then, rounding has long taken the waves' phase.
MOST_DOUBLINGS = 60


class LoadStates(NamedTuple):
    """The load on the fields is `on_fields` (element, n, r) times p, where p' = (W − s·slowness)·p.

    The `rates` W (element, r, r) turn a load on an arc, or make it vary. The `slowness` (element,)
    in s/m makes it travel.
    """

    on_fields: Floats
    rates: Floats
    slowness: Floats


class Equations(NamedTuple):
    """Distinct elements with `fields` n and `states` 2n + r, as arrays over the element.

    `constant` (element, state, state) is the state matrix if H is zero and the modulus factor 1.
    H has the entries (`term_row`, `term_column`), each the `term_weight` (element, term) times
    the function of its `term_law`. `gradient` says whether any involves a strain. The state matrix
    can be non-zero at (`row`, `column`) alone, in rising rows. `scale` (element, n) is the root of
    each field's static stiffness, roughly. `slowness` is that of the loads.
    """

    fields: int
    states: int
    gradient: bool
    length: Floats
    damping: Floats
    constant: Floats
    term_law: Integers
    term_row: Integers
    term_column: Integers
    term_weight: Floats
    row: Integers
    column: Integers
    scale: Floats
    slowness: Floats


def equations_of(channel: Channel, length: Floats, loads: LoadStates) -> Equations:
    """The tables for elements of these `length`s (element,) in m."""
    n, states = channel.size, 2 * channel.size + loads.on_fields.shape[2]
    q, p, f = slice(n), slice(n, -n), slice(-n, None)
    constant = np.zeros((len(length), states, states))
    constant[:, q, q], constant[:, q, f] = channel.slope, channel.compliance
    constant[:, f, f], constant[:, f, p] = -channel.slope.swapaxes(1, 2), -loads.on_fields
    constant[:, p, p] = loads.rates

    terms = np.stack([channel.term(law) for law in Law], axis=1)
    law, row, column = np.nonzero(terms.any(axis=0))
    used, H = np.asarray(constant.any(axis=0)), np.asarray(terms.any(axis=(0, 1)))
    for _ in range(n * channel.has_gradient_terms):
        used[q, f] |= used[q, f] @ H[n:, n:] @ used[q, f]
    used[q, q] |= used[q, f] @ H[n:, :n]
    used[p, p] |= np.eye(states - 2 * n, dtype=bool) & loads.slowness.any()
    used[f, f] |= used[q, q].T
    used[f, q] |= H[:n, :n] | H[:n, n:] @ used[q, f] @ H[n:, :n]
    arrays: list[Any] = [length, channel.damping, constant, law, row, column]
    arrays += [terms[:, law, row, column], *np.nonzero(used), _static_scale(channel, length)]
    arrays.append(loads.slowness)
    # Arrays of one layout need one compilation.
    packed = [np.array(array, order="C") for array in arrays]
    return Equations(n, states, channel.has_gradient_terms, *packed)


def _static_scale(channel: Channel, length: Floats) -> Floats:
    """1/√flexibility (element, n), from the controllability Gramian with all signs left out."""
    reach = length / np.maximum(1, abs(channel.curvature) * length)
    step = abs(channel.slope - channel.coupling) * reach[:, None, None]
    total = flexibility = np.diagonal(channel.compliance, axis1=1, axis2=2) * reach[:, None]
    for _ in range(channel.size - 1):
        flexibility = np.einsum("eij,ej->ei", step**2, flexibility)
        total = total + flexibility
    return np.asarray(np.where(total > 0, total, total.max(axis=1, keepdims=True)) ** -0.5)


class Work(NamedTuple):
    """The engine's scratch `space` (item, 2, LANES), and the first item of each of its matrices.

    The rows of all matrices are `stride` items apart. The vectors are single rows.
    """

    space: Floats
    stride: int
    state: int  # the state matrix, scaled
    scattering: int  # of the current piece
    first: int  # scratch
    second: int  # scratch
    laws: int  # the function of each law, over the modulus factor
    scale: int  # of each state
    port: int  # for each field, y in its forward wave q + y·f
    excess: int  # the transmission of each field into itself, less 1
    rates: int  # a scratch vector
    middle: int  # for each doubling that is kept, the waves where the halves meet

    @classmethod
    def for_equations(cls, equations: Equations, kept_doublings: int = 1) -> "Work":
        """Allocate, without clearing."""
        states = equations.states
        stride = max(states + 2 * equations.fields, len(Law))
        matrices = stride * states * np.arange(5)
        starts = [*matrices.tolist(), *(matrices[-1] + stride * np.arange(1, 6)).tolist()]
        space = aligned(starts[-1] + kept_doublings * stride * states, 2, LANES)
        return cls(space, stride, *starts)
