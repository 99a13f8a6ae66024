"""A space frame's responses by modal superposition with a static correction, on a NumPy mesh."""

import numpy as np
from scipy.signal import cont2discrete, lfilter

from peers import space_elements
from peers.tables import Frame


def _modal_terms(tables, elements, count, whole_blocks, shaken):
    """The modes' ω (rad/s), their residues at the probe, and the static part that they leave out.

    The load is the tables' own or, if the frame is `shaken`, a unit ground acceleration along x.
    """
    frame = Frame(tables)
    K, M, dofs = space_elements.matrices(tables, elements)
    load, probe = (dofs == 6 * node + dof for node, dof in (frame.load, frame.probe))
    force = -(M @ (dofs % 6 == 0).astype(float)) if shaken else frame.amplitude * load
    factor = space_elements.factorised(K, whole_blocks)
    hertz, shapes = space_elements.lowest_modes(K, M, count, factor)
    omega, residues = 2 * np.pi * hertz, shapes[probe][0] * (force @ shapes)
    return omega, residues, factor.solve(force)[probe][0] - np.sum(residues / omega**2)


def frequency_response(tables, hertz, elements, count, whole_blocks):
    """The probe's amplitude at `hertz`, from `count` modes with the material's loss factor."""
    omega, residues, rest = _modal_terms(tables, elements, count, whole_blocks, shaken=False)
    modulus = 1 + 1j * tables["materials"]["steel"]["loss_factor"]
    return 1 / (modulus * omega**2 - (2 * np.pi * hertz[:, None]) ** 2) @ residues + rest / modulus


def ground_response(tables, ground, step, ratio, elements, count, whole_blocks):
    """The probe's motion relative to the `ground`, whose acceleration is straight between samples.

    Each mode has this damping `ratio`, and is stepped exactly.
    """
    omega, residues, rest = _modal_terms(tables, elements, count, whole_blocks, shaken=True)
    history = rest * ground
    for own, residue in zip(omega, residues, strict=True):
        above, below, _ = cont2discrete(([1], [1, 2 * ratio * own, own**2]), step, "foh")
        history += residue * lfilter(above[0], below, ground)
    return history
