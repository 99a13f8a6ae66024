"""From a theory's energies to its first-order equations: the Legendre transform.

Of the theory's strains, one for each field is chosen to define that field's derivative. Those
give the slope of rigid motions exactly, with no large stiffnesses to cancel. All other energies
are then written on the fields and on those strains.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from spectral.arrays import Floats
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.elements.linear_algebra import symmetric_inverse
from spectral.elements.theories.energies import CANCELLED, Energies, Strain
from spectral.errors import InputError
from spectral.model.values import DOFS


def is_elastic(energies: Energies) -> bool:
    """Whether anything strains. A truss bar's sideways motion does not."""
    return bool(energies.constraints) or any(term.law == Law.ELASTIC for term in energies.terms)


def channel_of(energies: Energies, damping: Floats) -> Channel:
    """The equations of a theory, for sections with these `damping` rows (..., column).

    A further field that is elastically tied to the dofs, such as a second layer's displacement, is
    replaced by its difference from them: a slip. Rigid motions then leave it at zero, and a small
    inertia is never added to its large stiffness. `Channel.basis` undoes the change.
    """
    channel, fields = _transformed(energies, damping), energies.fields
    extra = np.array([field not in DOFS for field in fields])
    if not extra.any():
        return channel
    stiffness = channel.on_fields(Law.ELASTIC).reshape(-1, len(fields), len(fields))[0]
    if not stiffness[np.ix_(extra, ~extra)].any():
        return channel
    scale = np.sqrt(np.where(stiffness.diagonal() > 0, stiffness.diagonal(), 1))
    scaled = (stiffness / np.outer(scale, scale))[extra]
    carried = -np.linalg.pinv(scaled[:, extra], CANCELLED) @ scaled[:, ~extra]
    basis = np.eye(len(fields))
    basis[np.ix_(extra, ~extra)] = carried * (abs(carried) > CANCELLED)
    basis *= scale / scale[:, None]
    meanings = {
        field + prime: {other + prime: weight for other, weight in zip(fields, row, strict=True)}
        for field, row in zip(fields, basis.tolist(), strict=True)
        for prime in ("", "'")
    }
    return replace(_transformed(energies.substituted(meanings), damping), basis=basis)


def _transformed(energies: Energies, damping: Floats) -> Channel:
    fields, n, shape = energies.fields, len(energies.fields), damping.shape[:-1]
    slope, flexible = _kinematics(energies, shape)
    terms: dict[Law, Floats] = {}
    for law, coefficient, first, second in energies.terms:
        total = terms.setdefault(law, np.zeros((*shape, 2 * n, 2 * n)))
        left = _weights(first, fields, slope)
        right = left if second is first else _weights(second, fields, slope)
        for i, a in left.items():
            for j, b in right.items():
                half = 0.5 * coefficient * a * b
                total[..., i, j] += half
                total[..., j, i] += half

    elastic = terms.pop(Law.ELASTIC, np.zeros((*shape, 2 * n, 2 * n)))
    compliance = flexible @ symmetric_inverse(flexible.T @ elastic[..., n:, n:] @ flexible)
    compliance = compliance @ flexible.T
    coupling, rest = np.zeros_like(slope), elastic[..., :n, :n]
    if elastic[..., n:, :n].any():
        # Left free, the strains relax to coupling·q. From now on they are counted from there.
        coupling = -compliance @ elastic[..., n:, :n]
        relaxed = rest + elastic[..., :n, n:] @ coupling
        rest = relaxed * (abs(relaxed) > CANCELLED * abs(rest))
        shift = np.tile(np.eye(2 * n), (*shape, 1, 1))
        shift[..., n:, :n] = coupling
        terms = {law: shift.swapaxes(-1, -2) @ matrix @ shift for law, matrix in terms.items()}
    if rest.any():
        terms[Law.ELASTIC] = np.zeros_like(elastic)
        terms[Law.ELASTIC][..., :n, :n] = (rest + rest.swapaxes(-1, -2)) / 2
    curvature = np.broadcast_to(energies.curvature, shape)
    return Channel(
        fields, slope + coupling, compliance, terms, damping, curvature, coupling, np.eye(n)
    )


def _kinematics(energies: Energies, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The slope (..., n, n) of motions that leave the defining strains at zero, and a basis
    (n, any) of the strains that no constraint forbids."""
    fields, n = energies.fields, len(energies.fields)
    slope = np.zeros((*shape, n, n))
    if not is_elastic(energies):
        return slope, np.zeros((n, 0))
    strains = [*energies.constraints]
    strains += [term.first for term in energies.terms if term.law == Law.ELASTIC]
    rates = tuple(tuple(float(strain.get(f + "'", 0)) for f in fields) for strain in strains)
    chosen, inverse = _defining_strains(rates)
    if chosen[: len(energies.constraints)] != list(range(len(energies.constraints))):
        raise InputError(
            "theories: with the motions that this model keeps, a constraint ties no derivative. "
            "Keep all the fields that it names, or leave it out."
        )
    for row, number in enumerate(chosen):
        for column, field in enumerate(fields):
            if field in strains[number]:
                weight = np.asarray(strains[number][field])[..., None]
                slope[..., column] -= weight * inverse[:, row]
    return slope, inverse[:, np.array(chosen) >= len(energies.constraints)]


@cache
def _defining_strains(rates: tuple[tuple[float, ...], ...]) -> tuple[list[int], Floats]:
    """The first strains whose weights on the derivatives, `rates` (strain, n), are independent,
    and the inverse (n, n) of those weights."""
    weights, chosen = np.array(rates), list[int]()
    rows = weights / np.maximum(abs(weights).max(axis=1, keepdims=True), 1e-300)
    for number in range(len(rows)):
        if np.linalg.matrix_rank(rows[[*chosen, number]]) > len(chosen):
            chosen.append(number)
    return chosen, np.linalg.inv(weights[chosen])


def _weights(strain: Strain, fields: tuple[str, ...], slope: Floats) -> dict[int, Floats | float]:
    """A strain's non-zero weights on [q, q' − slope·q], by their place in it."""
    n = len(fields)
    weights = {i: strain[field] for i, field in enumerate(fields) if field in strain}
    for i, field in enumerate(fields):
        if field + "'" in strain:
            weights[n + i] = rate = strain[field + "'"]
            for j in np.flatnonzero(slope[..., i, :].reshape(-1, n).any(axis=0)).tolist():
                part = rate * slope[..., i, j]
                total = weights.get(j, 0.0) + part
                weights[j] = total * (abs(total) > CANCELLED * abs(part))
    return weights
