"""The undamped modes of a plate that carries things, with none missed.

A Wittrick–Williams count brackets every frequency: the counts of the bare plate and of the held
frame, and what joining them adds. `modal_residues` then takes the frequencies to full accuracy,
and finds the shapes.
"""

from collections.abc import Callable

import numpy as np

from spectral.analyses.attachments.attached_shapes import add_attached_shapes
from spectral.analyses.attachments.coupling import added_modes
from spectral.analyses.attachments.modal_residues import ModalResidues, circles_around
from spectral.analyses.attachments.parts import bare_plate, held_frame, undamped
from spectral.analyses.attachments.sides import FrameSide, PlateSide
from spectral.analyses.eigen.eigenproblem import TOLERANCE
from spectral.analyses.eigen.mode_output import frequencies_output
from spectral.arrays import Floats, Integers
from spectral.context import Context
from spectral.errors import InputError, SpectralError
from spectral.model import Case, Modes
from spectral.output import Output
from spectral.solvers.roots import Brackets, RootCount, Roots
from spectral.warning_names import named

#: The modes of a bare plate, or of a frame.
ModeFinder = Callable[[Case, Modes, Context], Output]

# The relative width to which the count brackets each frequency, and the widest that is accepted.
_BRACKET, _WIDEST = 2e-6, 1e-2
# The relative accuracy of the plate's sums behind the count.
_ACCURACY = 1e-9
# No count is trusted this near to a frequency of either side.
_BESIDE_A_POLE = 1e-8
# Modes are counted up to one of these multiples of the last that is wanted, to see its neighbours.
_BEYOND = np.array([1.0713, 1.0571, 1.0437])


def attached_modes(case: Case, analysis: Modes, context: Context, find: ModeFinder) -> Output:
    """The modes that an `analysis` asks for. `find` gives those of each side."""
    case = undamped(case)
    rigid, roots, top = _bracketed(case, analysis, context.quiet(), find)
    omega = np.concatenate([np.zeros(rigid), roots.value])
    reach = np.concatenate([np.zeros(rigid), roots.error])
    below = 2 * np.pi * (analysis.below or np.inf)
    wanted = min(analysis.count or len(omega), int(np.sum(omega * (1 - reach) < below)))
    residues = ModalResidues(case, circles_around(omega, reach, top, wanted), context)

    refined, error = np.sqrt(abs(residues.eigenvalues)), residues.errors
    omega, reach = omega[: len(refined)], reach[: len(refined)]
    error = np.divide(error, 2 * omega**2, out=np.zeros(len(omega)), where=omega > 0)
    # The brackets are certain, so they overrule a value that strays from them.
    sound = (abs(refined - omega) <= (reach + error) * omega) & (error < reach)
    omega, error = np.where(sound, refined, omega), np.where(sound, error, reach)
    output = frequencies_output(case, analysis, omega)
    error = error[: len(output["mode"])]
    output.add("error_estimate", error, ("mode",), "1")
    if len(rough := np.flatnonzero(error > TOLERANCE)):
        text = (
            f"The sums over wavenumbers leave {len(rough)} mode{'s' * (len(rough) > 1)} good only "
            f"to {error.max():.0e}, from mode {rough[0] + 1}."
        )
        output.warnings.append(named("eigenvalue_rounding", text))
    if analysis.shapes:
        add_attached_shapes(
            output, case, residues, sound | (omega == 0) & np.isfinite(refined), context
        )
    return output


def _bracketed(
    case: Case, analysis: Modes, context: Context, find: ModeFinder
) -> tuple[int, Roots, float]:
    """The number of rigid modes, brackets on the other frequencies (rad/s), and the ω below which
    none is missing. That lies some way above the last mode that the `analysis` asks for."""
    frame, feet = held_frame(case)
    sides = [bare_plate(case), *([frame] if case.nodes else [])]

    def poles(**limit: float) -> Floats:
        asked = analysis.model_copy(update={"count": None, "below": None, "shapes": False, **limit})
        found = [find(side, asked, context)["frequency"] for side in sides]
        return np.asarray(2 * np.pi * np.sort(np.concatenate(found)))

    # Each site raises the number of a mode of the two sides by at most one.
    last = 2 * np.pi * (analysis.below or 0.0)
    if analysis.count is not None:
        lowest = poles(count=analysis.count + len(feet))
        if np.count_nonzero(lowest) < analysis.count + len(feet):
            raise InputError("modes: a plate that carries things needs a mass of its own.")
        last = max(lowest[analysis.count + len(feet) - 1], lowest[lowest > 0][0])
    known = poles(below=1.01 * _BEYOND[0] * last / (2 * np.pi))
    rigid, known = np.count_nonzero(known == 0), known[known > 0]
    plate_side = PlateSide(case, [], [], _ACCURACY, together=False)
    frame_side = FrameSide(case, [], [], _ACCURACY, context)

    def count_roots(omega: Floats, _: Integers) -> RootCount:
        context.progress(0, None)
        s, distance = 1j * omega + 0.0, abs(1 - (omega[:, None] / known) ** 2)
        added, log_determinant, sure = added_modes(
            plate_side(s, context, strict=False), frame_side(s, judged=True), len(feet)
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            log_determinant += np.log(distance).sum(axis=1)
        sure &= (distance > _BESIDE_A_POLE).all(axis=1)
        return RootCount(np.searchsorted(known, omega) + added, log_determinant, sure)

    brackets = Brackets(count_roots, np.zeros(1, dtype=np.int64))
    counts = brackets.read(last * _BEYOND, np.zeros(len(_BEYOND), dtype=np.int64))
    best = int(counts.trusted.argmax())
    index = np.arange(counts.below[best])
    roots = brackets.roots(0 * index, index, _BRACKET, _WIDEST) if counts.trusted[best] else None
    if roots is None or not (roots.error <= _WIDEST).all():
        raise SpectralError(
            "Rounding hides the modes. The stiffnesses on the plate differ too widely, or stiff "
            "springs lie almost at one point: soften the stiffest, or merge them."
        )
    return int(rigid), roots, float(last * _BEYOND[best])
