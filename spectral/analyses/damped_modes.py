"""Complex eigenvalues and shapes, for any amount and any distribution of damping."""

from collections.abc import Iterator

import numpy as np

from spectral.analyses.eigen.arnoldi_modes import arnoldi_modes
from spectral.analyses.eigen.complex_roots import RootSearch, complex_roots, material_dampings
from spectral.analyses.eigen.eigenproblem import TOLERANCE, Eigenproblem, Eigenvalues
from spectral.analyses.eigen.mode_shapes import add_shapes
from spectral.analyses.eigen.natural_frequencies import natural_frequencies
from spectral.analyses.eigen.resonances import (
    CLEAR_OF_ROOT,
    free_vibrations,
    refine_eigenvalues,
    refine_soft_modes,
    root_rounding,
)
from spectral.assembly.vibrations import Vibrations
from spectral.context import Context
from spectral.errors import SpectralError
from spectral.model import Case, DampedModes
from spectral.model.case_tables import modal_ratio
from spectral.output import Output
from spectral.warning_names import named

# The search gives up at this multiple of the highest undamped frequency found: the first if the
# model has further modes, and the second if it has not. Both are generous guesses.
_BEYOND_SOME, _BEYOND_ALL = 1e3, 1e6
# Where it gives up (rad/s) if the model has no undamped modes.
_FARTHEST = 1e12
# The factorisations that a search takes, for the forecast of its time: fixed, and for each mode.
_SOLVES, _SOLVES_PER_MODE = 300, 80
# Roots are never placed less closely than this before they are refined.
_LOOSEST = 1e-6
# A plate's modes with no half-wave are sought to this multiple of the last of the others.
_JUST_BEYOND = 1.013


def damped_modes(case: Case, analysis: DampedModes, context: Context) -> Output:
    """The `count` oscillating eigenvalues of smallest modulus, and the real ones among them."""
    problem, count = Eigenproblem(case, context, damped=True), analysis.count
    rigid, found, vibrations = _search(problem, analysis)
    if problem.has_uniform_modes:
        uniform = Eigenproblem(case, context, damped=True, uniform=True)
        listed = abs(found.oscillating.s)
        within = _JUST_BEYOND * listed[-1] if len(listed) >= count else found.radius
        rigid, more, others = _search(uniform, analysis, within)
        found = found.joined(more)
        vibrations = vibrations and others and vibrations.joined(others)
    spectrum = found.oscillating.lowest(count)
    # Where a mode escapes all damping, its real part is rounding of either sign.
    s = spectrum.s[:count] * np.exp(1j * np.arcsin(ratio := modal_ratio(case)))
    s.real[(s.real > 0) & (s.real < 1e-10 * abs(s))] = 0
    reach = abs(s[-1]) if len(s) == count else found.radius
    real = found.real.pick(abs(found.real.s) <= reach)

    output = Output(analysis.type)
    output.attrs = {"rigid_modes": rigid, "complete": int(found.doubtful >= reach)}
    if np.isfinite(reach):
        output.attrs["searched_to"] = float(reach)
    output.add_axis("mode", np.arange(1, len(s) + 1), "1")
    output.add("eigenvalue", s, ("mode",), "rad/s")
    output.add("damping_ratio", 0.0 - s.real / abs(s), ("mode",), "1")
    output.add("real_root", real.s.real, ("overdamped",), "rad/s")
    output.warnings += _warnings(found, len(s), count, reach)
    output.warnings += spectrum.warnings() + real.warnings("real root")
    if vibrations:
        add_shapes(
            output, case, problem.system.mesh, vibrations, len(s), analysis.fill, context.threads
        )
        # A modal ratio leaves the undamped shapes, and 2λ + 2ζω is 2i times the damped frequency.
        output["modal_a"][:] *= np.sqrt(1 - ratio**2)
    return output


def _search(
    problem: Eigenproblem, analysis: DampedModes, within: float | None = None
) -> tuple[int, RootSearch, Vibrations | None]:
    """The number of rigid motions, the lowest roots, and their vibrations if they are asked for."""
    rigid = problem.rigid_motions().shape[1]
    found = _find_roots(problem, rigid, analysis.count, within)
    spectrum = found.oscillating.lowest(analysis.count)
    if problem.system.damped:
        spectrum = refine_soft_modes(problem, spectrum)
    vibrations = free_vibrations(problem, spectrum) if analysis.shapes else None
    return rigid, found._replace(oscillating=spectrum), vibrations


def _find_roots(problem: Eigenproblem, rigid: int, count: int, within: float | None) -> RootSearch:
    """Search the s-plane by the argument principle, with the undamped modes as first guesses.
    `within` limits |s| (rad/s), if it is given.
    """
    nothing = Eigenvalues.empty()
    if not problem.system.damped:
        spectrum = _undamped_modes(problem, rigid, count, within)
        return RootSearch(spectrum, nothing, np.inf, np.inf, np.inf)

    problem.system.expect(_SOLVES + _SOLVES_PER_MODE * count, problem.context)
    undamped = Eigenproblem(problem.case, problem.context, False, problem.uniform)
    try:
        free = undamped.rigid_motions().shape[1]
        guesses = _undamped_modes(undamped, free, count, within, rough=True)
    except SpectralError:
        # Dashpots alone hold some massless part, or rounding hides the undamped modes.
        return complex_roots(problem, rigid, count, nothing, within or _FARTHEST)
    beyond = _BEYOND_SOME if len(guesses.s) > count else _BEYOND_ALL
    limit = beyond * abs(guesses.s).max(initial=0) or _FARTHEST
    laws = material_dampings(problem.case)
    # No mode oscillates below α/2.
    limit += _BEYOND_SOME * max((law.alpha for law in laws), default=0)
    if problem.case.plate is not None and (beta := min(law.beta * (not law.prony) for law in laws)):
        # Stiffness damping alone is past critical above 2/β, and a plate has no other springs.
        limit = min(limit, 2.1 / beta)
    limit = min(limit, within or np.inf)
    # Nothing can be counted past a frequency at which modes accumulate, as in Love's rod.
    ceiling = problem.accumulation_frequency()
    highest = abs(guesses.s).max(initial=0)
    tolerance = _search_tolerance(undamped, guesses)
    found = complex_roots(
        problem,
        rigid,
        count,
        guesses,
        min(limit, ceiling - 0.2 * (ceiling - highest)) if ceiling < np.inf else limit,
        tolerance,
    )
    if tolerance == TOLERANCE:
        return found
    oscillating = refine_eigenvalues(problem, found.oscillating.lowest(count))
    return found._replace(oscillating=oscillating, real=refine_eigenvalues(problem, found.real))


def _search_tolerance(undamped: Eigenproblem, guesses: Eigenvalues) -> float:
    """How closely the fast solver's determinant can place the roots of a large model.

    Closer than that, it would take dozens of pivoted factorisations for each root. Refining the
    roots afterwards takes a few fast ones.
    """
    if not (undamped.large and len(guesses.s)):
        return TOLERANCE
    rounding = root_rounding(undamped, guesses.s, guesses.branch).max()
    return float(np.clip(CLEAR_OF_ROOT * rounding, TOLERANCE, _LOOSEST))


def _undamped_modes(
    problem: Eigenproblem, rigid: int, count: int, below: float | None, rough: bool = False
) -> Eigenvalues:
    """At least `count` undamped modes after the `rigid` ones, if the model has so many. If they may
    be `rough`, as first guesses, they are not refined.
    """
    found = arnoldi_modes(problem, rigid + count + 1)
    if found:
        return found.spectrum
    return natural_frequencies(problem, rigid, rigid + count, below, rough=rough)


def _warnings(found: RootSearch, listed: int, count: int, reach: float) -> Iterator[str]:
    if listed < count:
        where = f"have |s| below {reach:.3g} rad/s" if np.isfinite(reach) else "exist"
        text = f"Only {listed} of the {count} oscillating modes asked for {where}."
        yield named("fewer_modes", text)
    if found.doubtful == 0:
        yield named(
            "modes_incomplete",
            "Some eigenvalues lie too close to 0 to be told from it, and are not listed: a spring "
            "is very soft for the dashpots or the stiffnesses beside it.",
        )
    elif found.doubtful < reach:
        yield named(
            "modes_incomplete",
            "It could not be shown that no eigenvalue is missing beyond "
            f"|s| = {found.doubtful:.3g} rad/s: rounding hides strongly damped ones there, as it "
            "does when a dashpot absorbs a wave whole.",
        )
    if found.crowded < reach:
        yield named(
            "real_roots_crowded",
            f"Real roots beyond {-found.crowded:.4g} rad/s are not listed: stiffness-proportional "
            "damping crowds them towards −1/β, and a Prony material towards each of its rates of "
            "creep.",
        )
