"""The free waves of an undamped member, as the eigenvalues of its theory's state matrix."""

from typing import NamedTuple

import numpy as np

from spectral.analyses.waves.branches import Branches
from spectral.arrays import Booleans, Complexes, Floats, Numbers
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.elements.exact.semi_infinite import outgoing_waves
from spectral.elements.linear_algebra import range_rows
from spectral.model import Case

_BATCH = 50_000
# A root that is nearer to an axis than this (rad) lies on it.
_ON_AXIS = 1e-7
# The limits at 0 Hz are taken at this share of the lowest cut-off, or of 1 rad/s.
_NEAR_REST = 1e-7
_BISECTIONS = 50
# The names of the waves of a channel, by its fields: those from 0 Hz, and those that follow.
_NAMES = {
    ("ux",): ["axial"],
    ("rx",): ["torsion"],
    ("lateral",): ["lateral"],
    ("ux", "lateral"): ["axial", "lateral"],
    ("rx", "warp"): ["torsion", "warping"],
}
_ARC_PLANES = {
    frozenset(("ux", "uy", "rz")): "in-plane",
    frozenset(("uz", "rx", "ry")): "out-of-plane",
}


class FreeWaves(NamedTuple):
    """A channel's n waves exp(iωt − ikx) that carry power, or decay, towards +x.

    `wavenumber` in rad/m and `propagating` are (frequency, n). The states [q, f] of those waves are
    the columns of `forward` (frequency, 2n, n), and those of the waves exp(iωt + ikx) of
    `backward`.
    """

    wavenumber: Complexes
    forward: Complexes
    backward: Complexes
    propagating: Booleans


def member_branches(case: Case, member: int, omega: Floats) -> list[Branches]:
    """The branches of each channel that has mass, at the member's middle and at `omega` (rad/s)."""
    properties = MemberProperties(case, damped=False, only=[member])
    channels = [
        properties.channel(kind, np.array([member]), np.array([[0.5]]))[0, 0]
        for kind in properties.kinds_of(member)
        if kind.form != "link"
    ]
    named = zip(channels, named_cut_ons(case, member, channels), strict=True)
    return [_branches(channel, omega, *each) for channel, each in named if each[0]]


def named_cut_ons(
    case: Case, member: int, channels: list[Channel]
) -> list[tuple[list[str], Floats]]:
    """For each of a member's undamped `channels`, the names of its branches and their cut-ons in
    rad/s. One with no mass has none."""
    theory = case.members[member].theory
    found: list[tuple[list[str], Floats]] = []
    for channel in channels:
        if not channel.term(Law.INERTIA).any():
            found.append(([], np.zeros(0)))
            continue
        cut_on = _cut_ons(channel, _cut_offs(channel))
        title = theory if len(channels) == 1 else channel.fields[0]
        numbered = [f"{title} {n + 1}" for n in range(channel.size)]
        found.append((numbered if theory in case.theories else _names(channel, cut_on), cut_on))
    # Coupled channels may have the same words for their waves.
    if len(names := [name for each, _ in found for name in each]) > len(set(names)):
        numbers = iter(range(1, len(names) + 1))
        found = [([f"coupled {next(numbers)}" for _ in each], cut_on) for each, cut_on in found]
    return found


def _branches(channel: Channel, omega: Floats, names: list[str], cut_on: Floats) -> Branches:
    cut_offs = _cut_offs(channel)
    near_rest = _NEAR_REST * np.nanmin(np.append(cut_offs[cut_offs > 0], np.inf))
    near_rest = near_rest if np.isfinite(near_rest) else _NEAR_REST
    points = np.where(omega > 0, omega, near_rest)
    batches = [_waves(channel, points[at : at + _BATCH]) for at in range(0, len(omega), _BATCH)]
    k, speed, propagating = (np.concatenate(parts).T for parts in zip(*batches, strict=True))
    if (at_rest := omega == 0).any():
        # What follows a power of the frequency vanishes with it.
        higher = _waves(channel, np.array([4 * near_rest]))
        for values, further in zip((k, speed), higher, strict=False):
            values[np.ix_(abs(further[0]) > 1.1 * abs(values[:, at_rest.argmax()]), at_rest)] = 0
    speed[~propagating] = np.nan
    return Branches(names, cut_on, k + 0, speed, propagating)


def free_waves(channel: Channel, omega: Floats) -> FreeWaves:
    """The waves of an undamped channel at `omega` (rad/s), in the order of their branches.

    Those that propagate come first, from the shortest, and then the others, from the slowest to
    decay.
    """
    k, forward, backward = paired_waves(channel.state_matrix(1j * omega).real)
    propagating = abs(k.imag) < _ON_AXIS * abs(k)
    k = np.where(propagating, k.real, np.where(abs(k.real) < _ON_AXIS * abs(k), 1j * k.imag, k))
    # Of a complex pair, the one with Re k > 0 comes first.
    rank = np.where(propagating, abs(k), np.minimum(-abs(k) + 1e-6 * k.real, 0))
    order = np.argsort(-rank, axis=1, kind="stable")
    return FreeWaves(
        np.take_along_axis(k, order, axis=1),
        np.take_along_axis(forward, order[:, None], axis=2),
        np.take_along_axis(backward, order[:, None], axis=2),
        np.take_along_axis(propagating, order, axis=1),
    )


def paired_waves(A: Numbers) -> tuple[Complexes, Complexes, Complexes]:
    """From state matrices (frequency, 2n, 2n), k (frequency, n) in rad/m of the waves towards +x,
    their states (frequency, 2n, n), and those of the opposite waves."""
    n = A.shape[-1] // 2
    every_root, every_state = (part.astype(complex) for part in np.linalg.eig(A))
    roots, states = outgoing_waves(every_root, every_state)
    # The opposite wave, with its halves swapped, is a left eigenvector. Rayleigh's quotient then
    # restores the digits of a small root, which the largest one swamps.
    opposite = abs(roots[:, :, None] + every_root[:, None]).argmin(axis=2)
    backward = np.take_along_axis(every_state, opposite[:, None], axis=2)
    left = np.concatenate([backward[:, n:], -backward[:, :n]], axis=1)
    with np.errstate(all="ignore"):
        refined = (left * (A @ states)).sum(axis=1) / (left * states).sum(axis=1)
    return 1j * np.where(abs(refined - roots) < 1e-3 * abs(roots), refined, roots), states, backward


def _waves(channel: Channel, omega: Floats) -> tuple[Complexes, Floats, Booleans]:
    """k, the group speed and whether it propagates, each (frequency, branch).

    The group speed is the power over the energy per length.
    """
    n, (k, states, _, propagating) = channel.size, free_waves(channel, omega)
    motion = np.concatenate([states[:, :n], channel.strain_matrix(1j * omega) @ states], axis=1)
    energy = omega[:, None] * (motion.conj() * (channel.term(Law.INERTIA) @ motion)).real.sum(
        axis=1
    )
    power = abs((states[:, :n].conj() * states[:, n:]).imag.sum(axis=1))
    return k, np.divide(power, energy, out=np.zeros_like(power), where=energy > 0), propagating


def critical_frequencies(channel: Channel) -> Floats:
    """The ω in rad/s at which a wave of an undamped channel starts or stops to propagate."""
    cut_offs = _cut_offs(channel)
    found = np.hstack([cut_offs, _cut_ons(channel, cut_offs), channel.accumulation_frequency()])
    return np.unique(found[np.isfinite(found) & (found > 0)])


def _cut_offs(channel: Channel) -> Floats:
    """The rising ω (n,) in rad/s at which the member resonates with k = 0. NaN pads them."""
    n, strained = channel.size, range_rows(channel.compliance)
    strained = strained[strained.any(axis=1)]
    # Uniform fields have the strain −slope·q, which a constraint may forbid.
    forbidden = _null_space(strained).T @ channel.slope
    fields = _null_space(forbidden[forbidden.any(axis=1)])
    state = np.vstack([fields, -channel.slope @ fields])
    forces = np.linalg.solve(strained @ channel.compliance @ strained.T, strained @ state[n:])
    stiffness = (strained @ state[n:]).T @ forces + state.T @ channel.hessian(np.zeros(()) + 0j)[
        1
    ].real @ state
    mass = state.T @ channel.term(Law.INERTIA) @ state

    # Shifted by a typical ratio, the pencil is definite even with rigid or massless fields.
    heavy = mass.diagonal() > 0
    shift = float(abs(stiffness.diagonal()[heavy] / mass.diagonal()[heavy]).max(initial=0)) or 1.0
    shifted = stiffness + shift * mass
    scale = np.sqrt(np.where(shifted.diagonal() > 0, shifted.diagonal(), 1))
    flexibility = np.linalg.pinv(shifted / np.outer(scale, scale), 1e-14)
    ratios = np.linalg.eigvals(flexibility @ (shift * mass / np.outer(scale, scale))).real
    squares = np.sort(1 / ratios[ratios > 1e-13] - 1)
    omega = np.sqrt(shift * np.where(squares > 1e-13, squares, 0))
    return np.pad(omega, (0, n - len(omega)), constant_values=np.nan)


def _null_space(rows: Floats) -> Floats:
    """Orthonormal columns that the `rows` (row, n) take to zero."""
    if not len(rows):
        return np.eye(rows.shape[1])
    _, values, vectors = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True))
    null = vectors[(values > 1e-12).sum() :].T
    return np.asarray(null * (abs(null) > 1e-15))


def _cut_ons(channel: Channel, cut_offs: Floats) -> Floats:
    """The ω (n,) in rad/s above which each branch propagates.

    It is the cut-off, unless the branch's frequency first falls with k, as on a foundation under
    compression. Then it is the least frequency, where the group speed is zero.
    """
    cut_on = cut_offs.copy()
    for branch in np.flatnonzero(cut_offs > 0):
        low, high = 0.0, float(cut_offs[branch]) * (1 - 1e-6)
        if _waves(channel, np.array([high]))[2][0, branch]:
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                found = _waves(channel, np.array([middle]))[2][0, branch]
                low, high = (low, middle) if found else (middle, high)
            cut_on[branch] = low
    return cut_on


def _names(channel: Channel, cut_on: Floats) -> list[str]:
    fields = set(channel.fields)
    if channel.fields in _NAMES:
        return _NAMES[channel.fields]
    if channel.curvature or "ux" in fields:
        title = _ARC_PLANES.get(frozenset(fields - {"warp", "lateral"}), "coupled")
        return [f"{title} {number + 1}" for number in range(channel.size)]
    first = len(fields & {"uy", "uz", "rx"})
    if channel.size == 2:
        names, planes = [f"bending {channel.fields[0][1]}"], [channel.fields[0][1]]
    else:
        title = "bending-torsion" if "rx" in fields else "bending"
        names = [f"{title} {number + 1}" for number in range(first)]
        planes = [str(number + 1) for number in range(channel.size - first)]
        planes = planes if len(planes) > 1 else [channel.fields[0][1]]
    kinds = np.where(np.isnan(cut_on[first:]), "near field", "shear")
    return names + [f"{kind} {plane}" for kind, plane in zip(kinds, planes, strict=True)]
