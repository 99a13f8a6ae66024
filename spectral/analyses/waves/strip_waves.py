"""The guided waves of an undamped plate strip.

Branch n is the nth mode of the cross-section at each k_x. The Wittrick–Williams count of the modes
below ω tells on which side of it a point lies, so bisection in k_x misses no branch and takes none
for another. Newton's method then refines each point, and gives its group speed.
"""

import numpy as np

from spectral.analyses.eigen.eigenproblem import TRUSTED_CONDITION, Eigenvalues
from spectral.analyses.waves.branches import Branches
from spectral.analyses.waves.cross_section import CrossSection, unit_peak
from spectral.arrays import Floats, Integers
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case, Plate, limits
from spectral.sections.laminate import uniaxial
from spectral.warning_names import named

_BATCH = 20_000
# Bisection starts from this ratio between the least and the greatest wavenumber.
_RANGE, _HALVINGS = 1e-14, 50
# A count is lost in rounding if it is still doubtful at this share of ω from a branch. Empirical.
_BESIDE = 0.013
WORTH_A_WARNING = 1e-6
# Shares of the greatest wavenumber at which branches are searched for a falling stretch.
_SEARCHED = np.append(0, np.geomspace(1e-3, 1, 40))


def first_cut_ons(
    section: CrossSection, top: float, rigid: int, least: int
) -> tuple[Eigenvalues, float]:
    """The cut-ons that follow the `rigid` ones, up to `top` (rad/s) and at `least` so many, and the
    ω up to which they were sought."""
    # No strip cuts on far below a uniform one of its softest panel. This is no round number.
    reach = max(1.0013 * top, 0.917 * section.bound.lowest_frequency(1 / section.plate.width))
    wanted = rigid + least if least else 1
    while (count := section.count(np.array([reach]), np.zeros(1)).count[0]) < wanted:
        reach *= 3
    if count > limits.BRANCHES:
        raise InputError(
            f"frequencies: {count:,} branches cut on below {top / (2 * np.pi):g} Hz. "
            f"The limit is {limits.BRANCHES:,}."
        )
    found = section.cut_ons(reach, rigid)
    if not np.isfinite(found.error).all():
        cause = "rounding hides the frequencies at which waves cut on"
        raise InputError(f"plate: {cause}. {narrowest(section.plate)}")
    return found, reach


def narrowest(plate: Plate) -> str:
    """Advice where rounding is large. A part's stiffness goes as the inverse cube of its width."""
    part = int(np.argmin(plate.widths))
    return (
        f"The narrowest part is plate.{plate.parts_key}[{part + 1}], of {plate.widths[part]:.3g} "
        "m. If that is a sliver, merge it with its neighbour."
    )


def rounding_warnings(omega: Floats, error: Floats) -> list[str]:
    """A warning if points at `omega` (rad/s) on branches have a large relative `error`."""
    if not (rough := ~(error <= WORTH_A_WARNING)).any():
        return []
    hertz = omega[rough] / (2 * np.pi)
    text = (
        f"Rounding leaves {rough.sum()} wavenumbers or speeds, from {hertz.min():.6g} "
        f"to {hertz.max():.6g} Hz, good only to {np.fmin(error[rough], 1).max():.0e}."
    )
    return [named("eigenvalue_rounding", text)]


class StripWaves:
    """The branches that cut on up to `top` (rad/s), and at least one.

    `cut_on` (branch,) is in rad/s.
    """

    def __init__(self, case: Case, plate: Plate, top: float, context: Context) -> None:
        require_guide(case, plate)
        self.section = section = CrossSection(case, plate, context)
        self._context, self._top = context, top
        self._lines = _rigid_lines(section)
        rigid = len(self._lines)
        spectrum, _ = first_cut_ons(section, top, rigid, int(not rigid))
        cut_on = np.append(np.zeros(rigid), spectrum.s.imag)
        self.cut_on = cut_on[: max(1, int((cut_on <= top).sum()))]
        self.warnings = spectrum.pick(spectrum.error > WORTH_A_WARNING).warnings("cut-on")
        self.warnings += self._backward_waves()

    def branches(self, omega: Floats) -> Branches:
        """The wavenumbers and group speeds at `omega` (rad/s). NaN below a cut-on."""
        cut_on = self.cut_on[:, None]
        propagating = (omega > cut_on) | (cut_on == 0)
        k, speed = np.where(propagating, np.zeros((2, 1, 1)), np.nan)
        speed[: len(self._lines), omega == 0] = np.sqrt(self._rigid_terms()[1])[:, None]
        branch, column = np.nonzero(propagating & (omega > 0))
        error = np.zeros(len(branch))
        for start in range(0, len(branch), _BATCH):
            part = slice(start, start + _BATCH)
            at = (branch[part], column[part])
            k[at], speed[at], error[part] = self._solve(omega[at[1]], at[0])
            self._context.progress(min(part.stop, len(branch)), len(branch))
        self.warnings += rounding_warnings(omega[column], error)
        names = [f"branch {number + 1}" for number in range(len(cut_on))]
        return Branches(names, self.cut_on, k + 0j, speed, propagating)

    def _solve(self, omega: Floats, branch: Integers) -> tuple[Floats, Floats, Floats]:
        """k, dω/dk and their relative error, on each `branch` at its `omega`."""
        k = self._bisect(omega, branch)
        condition = self.section.count(omega * (1 + _BESIDE), k).condition
        lost = ~(condition < _BESIDE * TRUSTED_CONDITION)
        # That is the fate of the longest waves, for which the section is all but rigid.
        long = lost & (branch < len(self._lines))
        bending, twist = (term[branch[long]] for term in self._rigid_terms())
        root = np.hypot(twist, 2 * np.sqrt(bending) * omega[long])
        k[long] = omega[long] * np.sqrt(2 / (twist + root))
        found = self.section.refine_on_branch(omega, k)
        unreliable = lost & ~(long & (abs(found.k - k) < 0.05 * k))
        return found.k, 2 * found.k * found.slope, np.where(unreliable, 1, found.error)

    def _bisect(self, omega: Floats, branch: Integers) -> Floats:
        """The wavenumber (rad/m) of each `branch` at its `omega` (rad/s), by bisection in ln k."""
        high = 1.01 * self.section.bound.undamped(omega)
        low = _RANGE * high
        for _ in range(_HALVINGS):
            k = np.sqrt(low * high)
            beyond = self.section.count(omega, k).count <= branch
            low, high = np.where(beyond, low, k), np.where(beyond, k, high)
        return np.asarray(np.sqrt(low * high))

    def _rigid_terms(self) -> tuple[Floats, Floats]:
        """a and b of ω² = ak⁴ + bk², from bending and twist, for each branch from 0 Hz.

        They come from Rayleigh's quotient, with a cross-section that stays rigid.
        """
        section, (level, tilt) = self.section, self._lines.T[:, :, None]
        middle = level + tilt * (section.starts + section.widths / 2)
        squares = (middle**2 + (tilt * section.widths) ** 2 / 12) * section.widths
        panels, turns = section.panels, tilt**2 * section.widths
        inertia = squares @ panels.mass
        twist = 4 * turns @ panels.bending[:, 2, 2]
        if section.plate.theory == "mindlin":
            inertia += turns @ panels.rotary_inertia
            twist -= tilt[:, 0] ** 2 * _twist_relief(section)
        return squares @ uniaxial(panels.bending) / inertia, twist / inertia

    def _backward_waves(self) -> list[str]:
        """A warning if ω falls with k anywhere, which takes panels that differ, or that shear."""
        section = self.section
        if (len(section.widths) == 1 and section.plate.theory == "kirchhoff") or not self._top:
            return []
        k = _SEARCHED * section.bound.undamped(self._top)
        s, _, place = section.frequencies(k, 1.1 * self._top, len(self._lines))
        if not len(s):
            return []
        _, _, slope, error = section.refine_on_branch(s.imag, k[place], at_fixed_k=True)
        hertz = s.imag[(slope < 0) & (error < 0.1)] / (2 * np.pi)
        if not len(hertz):
            return []
        return [
            named(
                "backward_waves",
                f"From about {hertz.min():.4g} to {hertz.max():.4g} Hz, a branch falls as its "
                "wavenumber rises. Those backward waves, and the forward waves of that branch "
                'below its cut-on, are in "complex_wavenumber" only, and not in "wavenumber".',
            )
        ]

    def cut_on_shapes(self, y: Floats) -> Floats:
        """Deflections (branch, y) at zero wavenumber."""
        omega = self.cut_on[len(self._lines) :]
        return self._shapes(self._lines @ [np.ones(len(y)), y], omega, 0 * omega, y)

    def top_shapes(self, k: Floats, y: Floats) -> Floats:
        """The same at the highest frequency, where the wavenumbers are `k` (branch,) or NaN."""
        if not self._top:
            return self.cut_on_shapes(y) + 0 * k[:, None]
        shapes, guided = np.full((len(k), len(y)), np.nan), np.isfinite(k)
        shapes[guided] = self._shapes(shapes[:0], np.full(guided.sum(), self._top), k[guided], y)
        return shapes

    def _shapes(self, first: Floats, omega: Floats, k: Floats, y: Floats) -> Floats:
        """Shapes that follow the `first`. Each peaks at ±1, and its first lobe is positive."""
        shapes = np.vstack([first, self.section.shapes(omega, k, y)]) if len(k) else first
        shapes = unit_peak(shapes).real
        lobe = np.argmax(abs(shapes) > 0.1, axis=1)
        return np.asarray(shapes * np.sign(shapes[np.arange(len(shapes)), lobe])[:, None])


def _twist_relief(section: CrossSection) -> float:
    """What shear takes from a strip's torsional rigidity 4∫D₆₆ dy, in N·m².

    At a unit rate of twist, the shear strain γ along x minimises ∫ D₆₆(2 − γ')² + κGh·γ² dy. It
    lies in a boundary layer beside each free edge and each seam.
    """
    rigidity, count = section.panels.bending[:, 2, 2], len(section.widths)
    rate = np.sqrt(section.panels.shear[:, 0] / rigidity)
    half = np.tanh(rate * section.widths / 2)
    start, end = np.eye(count, count + 1), np.eye(count, count + 1, 1)
    halves = ((end + start, half), (end - start, 1 / half))
    stiffness = sum(rows.T * (rigidity * rate * share / 2) @ rows for rows, share in halves)
    free = np.ones(count + 1, dtype=bool)
    free[[0, -1]] = [edge == "free" for edge in section.plate.edges]
    load = (2 * rigidity @ (end - start))[free]
    return float(load @ np.linalg.solve(np.asarray(stiffness)[np.ix_(free, free)], load))


def _rigid_lines(section: CrossSection) -> Floats:
    """Rows (a, b) of the deflections a + by that the edges leave free: the branches from 0 Hz."""
    edges, weights = section.plate.edges, section.panels.mass * section.widths
    if set(edges) == {"free"}:
        centre = weights @ (section.starts + section.widths / 2) / weights.sum()
        return np.array([[1.0, 0.0], [-centre, 1.0]])
    if set(edges) <= {"free", "guided"}:
        return np.array([[1.0, 0.0]])
    if set(edges) == {"free", "simply-supported"}:
        return np.array([[-section.plate.width * (edges[0] == "free"), 1.0]])
    return np.zeros((0, 2))


def require_guide(case: Case, plate: Plate) -> None:
    """Refuse a plate that has no guided waves."""
    if "anechoic" in plate.edges:
        raise InputError(
            "plate.edges: waves leave through an anechoic edge, so the strip has no set of guided "
            "branches to list. Give it another edge, or ask for a field."
        )
    if not any(case.materials[ply.material].density for ply in plate.plies):
        raise InputError(f"plate.{plate.parts_key}: the plate has no mass, so it carries no waves.")
