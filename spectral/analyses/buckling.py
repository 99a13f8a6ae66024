"""Linear buckling: the factors on a preload at which a frame loses its stiffness.

The problem K·x = λ·(−G)·x is that of vibration, with minus the geometric stiffness G in the place
of the mass and λ = ω². So the Wittrick–Williams count finds every factor, as it does every
frequency.
"""

from functools import partial

import numpy as np

from spectral.analyses.eigen.arnoldi_modes import arnoldi_modes
from spectral.analyses.eigen.eigenproblem import TOLERANCE, Eigenproblem, Eigenvalues
from spectral.analyses.eigen.factorised_frame import FrameModes
from spectral.analyses.eigen.mode_shapes import add_shapes
from spectral.analyses.eigen.natural_frequencies import natural_frequencies
from spectral.analyses.eigen.resonances import free_vibrations
from spectral.assembly.frame.section_limit import SAMPLES, SectionLimit, section_limit
from spectral.assembly.mechanisms import describe_motion, held_still, rigid_motions
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations, mass_products
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Buckling, Case
from spectral.model.case import preload_of
from spectral.model.case_tables import member_key
from spectral.model.preload import Preload
from spectral.output import Output
from spectral.warning_names import named

# A rigid motion that meets a smaller share of the preload's stiffness meets only rounding.
_NEUTRAL = 1e-9
# A factor that takes the preload past this force (N) is the inverse of a zero that was rounded.
_ENDLESS_FORCE = 1e18
# Factors are counted up to this share of that at which a section gives way.
_JUST_BELOW = 1 - 1e-8
# A shape whose translations are under this share of its rotations times a member's length twists.
_TWIST_ALONE = 1e-6


def buckling(case: Case, analysis: Buckling, context: Context) -> Output:
    """The lowest positive load factors. The case's preload has `as_inertia` set."""
    preload = preload_of(case)
    assert preload and preload.as_inertia
    problem, limit = Eigenproblem(case, context, damped=False), section_limit(case, preload)
    count = analysis.count if _can_buckle(preload) else 0
    held = partial(_without_neutral_motions, preload=preload)
    found = arnoldi_modes(problem, count, held=held) if count else None
    if not found or abs(found.spectrum.s[-1]) ** 2 >= limit.factor * _JUST_BELOW:
        problem.system = held(problem.system)
        found = _by_counting(problem, preload, count, limit, analysis.shapes)
    system, _, spectrum, vibrations = found
    factors = abs(spectrum.s[:count]) ** 2
    local = analysis.count - len(factors) if np.isfinite(limit.factor) else 0

    output = Output("buckling")
    output.add_axis("mode", np.arange(1, len(factors) + local + 1), "1")
    output.add("load_factor", np.append(factors, [limit.factor] * local), ("mode",), "1")
    if analysis.shapes and vibrations:
        add_shapes(output, case, system.mesh, vibrations, len(factors), "static", context.threads)
        _finish_shapes(output, system, limit, local)
    output.warnings += _rounding_warnings(spectrum)
    output.warnings += _warnings(case, analysis, len(factors), limit)
    return output


def _by_counting(
    problem: Eigenproblem, preload: Preload, count: int, limit: SectionLimit, shapes: bool
) -> FrameModes:
    """Up to `count` buckling modes by the Wittrick–Williams algorithm, below the `limit` at which a
    section buckles by itself.
    """
    if count and np.isfinite(limit.factor):
        s = np.array([1j * np.sqrt(limit.factor * _JUST_BELOW)])
        count = min(count, int(problem.count_and_logdet(s, np.zeros(1, dtype=np.int64)).count[0]))
    spectrum = Eigenvalues.empty()
    if count:
        ceiling = np.sqrt(_ENDLESS_FORCE / _largest_force(problem.system, preload))
        spectrum = natural_frequencies(problem, 0, count, None, ceiling).lowest(count)
        spectrum = spectrum.pick(abs(spectrum.s) ** 2 < limit.factor * _JUST_BELOW)
    vibrations = free_vibrations(problem, spectrum) if shapes else None
    return FrameModes(problem.system, np.zeros((problem.system.size, 0)), spectrum, vibrations)


def _can_buckle(preload: Preload) -> bool:
    pushed = (preload.forces.samples(SAMPLES)[2] < 0).any()
    return bool(pushed or (np.linalg.eigvalsh(preload.arms) < 0).any())


def _largest_force(system: System, preload: Preload) -> float:
    """About the largest force (N) in a member or on a rigid arm."""
    on_arms = abs(preload.arms).max() / system.mesh.lever
    return float(abs(preload.forces.series).max(initial=0) + on_arms)


def _without_neutral_motions(system: System, preload: Preload) -> System:
    """The system with those rigid motions held that the preload neither resists nor drives."""
    motions, mesh = rigid_motions(system), system.mesh
    if not motions.size:
        return system
    work = mass_products(mesh, Vibrations.rigid(mesh, (system.basis @ motions).T)).real
    drives, mixtures = np.linalg.eigh(work)
    usual = _largest_force(system, preload) / system.mesh.lever
    if drives[-1] > _NEUTRAL * usual:
        free = describe_motion(system, motions @ mixtures[:, -1:])
        raise InputError(
            f"preload: the frame buckles under any share of these loads, since {free} is free to "
            "move and they tip it over. Add a support, or take out a release."
        )
    return held_still(system, motions @ mixtures[:, drives >= -_NEUTRAL * usual])


def _finish_shapes(output: Output, system: System, limit: SectionLimit, local: int) -> None:
    """Add a shape for each of the `local` modes at the `limit`, and scale all to a peak of 1."""
    shapes = ("node_shape", "shape", "further_shape", "probe_shape")
    names = [name for name in shapes if name in output.variables]
    for name in names:
        values, variable = output[name], output.variables[name]
        known = limit.twist and name != "probe_shape"
        more = np.full((local, *values.shape[1:]), 0.0 if known else np.nan)
        output.add(name, np.concatenate([values, more]), variable.dims, variable.units)
    mesh = system.mesh
    if local and limit.twist:
        # Any twist of that member is a mode, so these are the simplest.
        share = np.linspace(0, 1, output["shape"].shape[2])
        along = share * mesh.lengths[limit.member]
        axis = mesh.members.axes_at(np.array(limit.member), along)[:, 0]
        waves = np.sin(np.pi * np.outer(np.arange(1, local + 1), share))
        output["shape"][-local:, limit.member, :, 3:] = waves[..., None] * axis
    modes = len(output["node_shape"])
    vectors = [
        output[name].reshape(modes, -1, 2, 3) for name in shapes[:2] if modes and name in names
    ]
    if vectors:
        moved, turned = np.linalg.norm(np.concatenate(vectors, axis=1), axis=3).max(axis=1).T
        peak = np.where(moved > _TWIST_ALONE * system.mesh.lever * turned, moved, turned)
        for name in names:
            output[name].T[...] /= np.where(peak > 0, peak, 1)


def _rounding_warnings(spectrum: Eigenvalues) -> list[str]:
    if not (rough := spectrum.error > TOLERANCE).any():
        return []
    text = (
        f"Rounding leaves the load factor {abs(spectrum.s[rough][0]) ** 2:.6g}"
        + f" and {rough.sum() - 1} more" * int(rough.sum() > 1)
        + f" good only to {2 * spectrum.error.max():.0e}."
    )
    return [named("eigenvalue_rounding", text)]


def _warnings(case: Case, analysis: Buckling, found: int, limit: SectionLimit) -> list[str]:
    if found == analysis.count:
        return []
    if not np.isfinite(limit.factor):
        text = (
            f"The frame has only {found} of the {analysis.count} load factors asked for. No other "
            f'motion is softened by the axial forces of "{analysis.preload}".'
        )
        if not found:
            text = (
                f'No multiple of "{analysis.preload}" buckles the frame: these loads compress '
                "nothing that is free to give way. Check their signs, and the supports."
            )
        return [named("fewer_modes", text)]
    how, remedy = "shears", "It is a limit of Timoshenko's theory."
    if limit.twist:
        how, remedy = "twists", "Warping would stiffen it: for an open section, set warping = true."
    text = (
        f"{member_key(case, limit.member)}: At the factor "
        f"{limit.factor:.6g} its section {how} freely, in waves of any length, so that is the "
        f"factor of every mode from {found + 1} on. {remedy}"
    )
    return [named("section_buckling", text)]
