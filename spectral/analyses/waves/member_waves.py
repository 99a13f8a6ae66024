"""The named branches of an undamped member's dispersion diagram."""

import numpy as np

from spectral.analyses.waves.branches import Branches
from spectral.analyses.waves.cut_ons import cut_offs_of, cut_ons_of
from spectral.analyses.waves.free_waves import group_speeds
from spectral.arrays import Floats
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.model import Case

_BATCH = 50_000
# The limits at 0 Hz are taken at this share of the lowest cut-off, or of 1 rad/s.
_NEAR_REST = 1e-7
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


def member_branches(case: Case, member: int, omega: Floats) -> list[Branches]:
    """The branches of each channel that has mass, at the member's middle and at `omega` (rad/s)."""
    properties = MemberProperties(case, damped=False, only=[member])
    channels = [
        properties.channel(kind, np.array([member]), np.array([[0.5]]))[0, 0]
        for kind in properties.kinds_of(member)
        if kind.form != "transverse_mass"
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
        cut_on = cut_ons_of(channel)
        title = theory if len(channels) == 1 else channel.fields[0]
        numbered = [f"{title} {n + 1}" for n in range(channel.size)]
        found.append((numbered if theory in case.theories else _names(channel, cut_on), cut_on))
    # Coupled channels may have the same words for their waves.
    if len(names := [name for each, _ in found for name in each]) > len(set(names)):
        numbers = iter(range(1, len(names) + 1))
        found = [([f"coupled {next(numbers)}" for _ in each], cut_on) for each, cut_on in found]
    return found


def _branches(channel: Channel, omega: Floats, names: list[str], cut_on: Floats) -> Branches:
    """The branches of one channel at `omega` (rad/s), with their limits at 0 Hz."""
    cut_offs = cut_offs_of(channel)
    near_rest = _NEAR_REST * np.nanmin(np.append(cut_offs[cut_offs > 0], np.inf))
    near_rest = near_rest if np.isfinite(near_rest) else _NEAR_REST
    points = np.where(omega > 0, omega, near_rest)
    batches = [
        group_speeds(channel, points[at : at + _BATCH]) for at in range(0, len(omega), _BATCH)
    ]
    k, speed, propagating = (np.concatenate(parts).T for parts in zip(*batches, strict=True))
    if (at_rest := omega == 0).any():
        # A wavenumber or a speed that still grows with the frequency is 0 in the limit.
        higher = group_speeds(channel, np.array([4 * near_rest]))
        for values, further in zip((k, speed), higher, strict=False):
            values[np.ix_(abs(further[0]) > 1.1 * abs(values[:, at_rest.argmax()]), at_rest)] = 0
    speed[~propagating] = np.nan
    return Branches(names, cut_on, k + 0, speed, propagating)


def _names(channel: Channel, cut_on: Floats) -> list[str]:
    """The names of a built-in theory's branches, from the fields of their channel."""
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
