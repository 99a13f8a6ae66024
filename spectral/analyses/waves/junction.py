"""The waves that leave a frame through its ports, for each wave that comes in.

With D the stiffness of a port's endless part, an incoming wave [q, f] acts on the frame as the load
p = f + D·q. By reciprocity the same p, over the `reciprocal_work` N of the wave with its opposite,
reads the amplitude of that opposite wave from any outgoing motion. So with G the receptance between
the ports, which the shared solver gives, wave j leaves wave k with the amplitude pₖᵀ(G·pⱼ − qⱼ)/Nₖ.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectral.analyses.waves.cut_ons import critical_frequencies
from spectral.analyses.waves.port_waves import PortWaves, port_waves, reciprocal_work
from spectral.analyses.waves.ports import find_ports
from spectral.arrays import Booleans, Complexes, Floats
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.loading import Loading
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.probe_rounding import JudgedResponse
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case

_ACCURACY = 1e-10
# The equations are singular at a cut-on and at a trapped mode, so they are solved at these two
# relative distances below it. A share of power may go as the fourth root of the distance. Its
# change between the two is then the error of the first.
_BELOW, _FURTHER = 1e-12, 16e-12
# An amplitude that changes by this much between the two has no limit.
_UNBOUNDED = 0.1


class Scattered(NamedTuple):
    """`amplitude`, and `s_matrix` whose squared modulus is the share of power, are (frequency,
    incident, outgoing). The rest are (frequency, wave).

    Of each incident wave's power, a share is `absorbed` between the ports, and the `surplus` is
    what the shares leave of 1. `error` estimates that of a share. Those three and a row of
    `s_matrix` are NaN unless the wave is `propagating`.
    """

    amplitude: Complexes
    s_matrix: Complexes
    absorbed: Floats
    surplus: Floats
    error: Floats
    wavenumber: Complexes
    propagating: Booleans
    measured_by: NDArray[np.str_]


class Junction:
    """A frame between its `ports`, whose waves are numbered by port, channel and branch. `fields`
    are the names of the motions by which a wave may be measured."""

    def __init__(self, case: Case, context: Context) -> None:
        mesh = mesh_frame(case, Layout(resolution=context.resolution))
        self.ports, self.fields = find_ports(case, mesh), np.array(mesh.fields)
        self._channels = [channel for port in self.ports for channel in port.channels]
        if not self._channels:
            raise InputError(
                "supports: no member with an anechoic end moves mass in any kept dof, so there are "
                "no waves to scatter."
            )
        rows = mesh.connection[np.concatenate([each.dofs for each in self._channels])].toarray()
        loading = Loading(mesh, len(rows))
        loading.nodal[...] = rows
        readings = OutputOperator(loading)
        for row in rows:
            readings.add_sum(row)
        self._receptance = JudgedResponse(Response(System(mesh), readings))
        #: Whether any port has damping of its own.
        self.lossy_ports = any(channel.ends.lossy for channel in self._channels)
        inside = (part.group.damped for part in mesh.parts if not part.group.outside)
        self._damped = self.lossy_ports or any(inside)
        critical = [critical_frequencies(each.channel.undamped()) for each in self._channels]
        self._critical = np.unique(np.concatenate(critical))

    def __call__(self, omega: Floats, context: Context) -> Scattered:
        """The scattering at `omega` (rad/s) above 0. At a singular one, its limit from below."""
        singular = np.zeros(len(omega), dtype=bool)
        for critical in self._critical[::-1]:
            near = abs(omega - critical) < _BELOW * critical
            omega, singular = np.where(near, critical, omega), singular | near
        found = self._solved(omega * (1 - _BELOW * singular), context)
        singular |= np.isnan(found.amplitude).all(axis=(1, 2))
        if singular.any():
            below, further = (
                self._solved(omega[singular] * (1 - share), context) for share in (_BELOW, _FURTHER)
            )
            change = abs(abs(below.s_matrix) ** 2 - abs(further.s_matrix) ** 2).max(axis=2)
            np.maximum(below.error, np.nan_to_num(change), out=below.error)
            change = abs(below.amplitude - further.amplitude)
            below.amplitude[change > _UNBOUNDED * np.maximum(abs(further.amplitude), 1)] = np.nan
            for whole, part in zip(found, below, strict=True):
                whole[singular] = part
        return found

    def _solved(self, omega: Floats, context: Context) -> Scattered:
        receptance, rounding = self._receptance(1j * omega, _ACCURACY, context)
        each = [port_waves(channel, omega) for channel in self._channels]
        stiffness = _diagonal([c.ends.stiffness(1j * omega)[:, c.element] for c in self._channels])
        with np.errstate(all="ignore"):  # a wave that carries no power has no shares
            return self._scattered(
                each, stiffness, np.moveaxis(receptance, 2, 0), np.moveaxis(rounding, 2, 0)
            )

    def _scattered(
        self, each: list[PortWaves], stiffness: Complexes, receptance: Complexes, rounding: Floats
    ) -> Scattered:
        """From each channel's waves, and matrices (frequency, dof, dof) on the ports' dofs."""
        incoming = _states([waves.incoming for waves in each])
        outgoing = _states([waves.outgoing for waves in each])
        wavenumber = np.hstack([waves.wavenumber for waves in each])
        propagating = np.hstack([waves.propagating for waves in each])
        measured_by = np.hstack([waves.measured_by for waves in each])
        motion, force = np.split(incoming, 2, axis=1)
        load = force + stiffness @ motion
        total, work = receptance @ load, reciprocal_work(incoming, outgoing)
        scattered = (total - motion).swapaxes(1, 2) @ load
        amplitude = scattered / work[:, None]

        arriving = np.where(propagating, -_power(incoming), np.nan)
        ratio = np.sqrt(_power(outgoing)[:, None] / arriving[..., None])
        s_matrix = np.where(propagating[:, None], amplitude * ratio, 0 * arriving[..., None])
        net = _power(np.concatenate([total, load - stiffness @ total], axis=1))
        absorbed = np.maximum(-net / arriving, 0) * self._damped
        surplus = 1 - absorbed - (abs(s_matrix) ** 2).sum(axis=2)

        # Reciprocity makes `scattered` symmetric, with or without damping.
        uncertainty = abs(load).swapaxes(1, 2) @ (rounding * abs(receptance)) @ abs(load)
        uncertainty = np.maximum(uncertainty, abs(scattered - scattered.swapaxes(1, 2)))
        uncertainty *= ratio / abs(work[:, None])
        error = np.where(
            propagating[:, None], uncertainty * (2 * abs(s_matrix) + uncertainty), 0
        ).max(axis=2)
        error = np.maximum(error, abs(surplus) * (not self.lossy_ports))
        error = np.where(propagating, np.fmin(error, 1.0), np.nan)
        amplitude[~np.isfinite(amplitude)] = np.nan
        return Scattered(
            amplitude, s_matrix, absorbed, surplus, error, wavenumber, propagating, measured_by
        )


def _power(states: Complexes) -> Floats:
    """The mean power (frequency, wave), over ω/2, that states (frequency, 2n, wave) carry out."""
    motion, force = np.split(states, 2, axis=1)
    return np.asarray(-(motion.conj() * force).imag.sum(axis=1))


def _states(channels: list[Complexes]) -> Complexes:
    """The states (frequency, 2n, n) of the waves of several `channels`, with all their motions
    above all their forces."""
    halves = zip(*(np.split(np.nan_to_num(each), 2, axis=1) for each in channels), strict=True)
    return np.concatenate([_diagonal(list(half)) for half in halves], axis=1)


def _diagonal(blocks: list[Complexes]) -> Complexes:
    """Block-diagonal matrices, from square `blocks` (frequency, n, n)."""
    edges = np.cumsum([0] + [block.shape[1] for block in blocks])
    whole = np.zeros((len(blocks[0]), edges[-1], edges[-1]), dtype=complex)
    for block, start, stop in zip(blocks, edges, edges[1:], strict=False):
        whole[:, start:stop, start:stop] = block
    return whole
