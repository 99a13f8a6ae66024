"""The guided waves of an undamped plate strip.

Branch n is the nth mode of the cross-section at each k_x. The Wittrick–Williams count of the modes
below ω tells on which side of it a point lies, so bisection in k_x misses no branch and takes none
for another. Newton's method then refines each point, and gives its group speed.
"""

import numpy as np

from spectral.analyses.eigen.eigenproblem import TRUSTED_CONDITION
from spectral.analyses.waves.branches import Branches
from spectral.analyses.waves.guided_waves import STEPS_A_HALF_WAVE, GuidedWaves
from spectral.analyses.waves.strip_section import StripSection, unit_peak
from spectral.arrays import Floats, Integers
from spectral.context import Context
from spectral.model import Case, Plate
from spectral.output import Output
from spectral.sections.laminate import uniaxial
from spectral.warning_names import named

# Bisection starts from this ratio between the least and the greatest wavenumber.
_RANGE, _HALVINGS = 1e-14, 50
# A count is lost in rounding if it is still doubtful at this share of ω from a branch. Empirical.
_BESIDE = 0.013
# Shares of the greatest wavenumber at which branches are searched for a falling stretch.
_SEARCHED = np.append(0, np.geomspace(1e-3, 1, 40))
# The limits on the steps across the width at which shapes are stored.
_FEWEST_STEPS, _MOST_STEPS = 100, 4000


class StripWaves(GuidedWaves):
    """Those of a row of panels: every branch that cuts on up to `top` (rad/s), and at least one."""

    section: StripSection
    _batch = 20_000

    def __init__(self, case: Case, plate: Plate, top: float, context: Context) -> None:
        super().__init__(case, plate, context)
        self.section, self._top = StripSection(case, plate, context), top
        self._lines = _rigid_lines(self.section)
        rigid = len(self._lines)
        cut_ons, _ = self._first_cut_ons(top, rigid, int(not rigid))
        cut_on = np.append(np.zeros(rigid), cut_ons.s.imag)
        self.cut_on = cut_on[: max(1, int((cut_on <= top).sum()))]
        self.warnings += self._backward_waves()

    def branches(self, omega: Floats) -> Branches:
        cut_on = self.cut_on[:, None]
        propagating = (omega > cut_on) | (cut_on == 0)
        k, speed = self._solve_all(omega, propagating & (omega > 0), judged=omega > 0)
        k[propagating & (omega == 0)] = 0
        speed[: len(self._lines), omega == 0] = np.sqrt(self._rigid_terms()[1])[:, None]
        names = [f"branch {number + 1}" for number in range(len(cut_on))]
        return Branches(names, self.cut_on, k + 0j, speed, propagating)

    def _solve(self, omega: Floats, branch: Integers) -> tuple[Floats, Floats, Floats]:
        k = self._bisect(omega, branch)
        condition = self.section.count(omega * (1 + _BESIDE), k).condition
        lost = ~(condition < _BESIDE * TRUSTED_CONDITION)
        # Rounding hides the longest waves, whose section is nearly rigid. Start those from that
        # limit.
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
        """A warning if ω falls with k anywhere. That needs a stepped plate, or Mindlin's theory."""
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

    def add_shapes(self, output: Output, omega: Floats, k: Floats) -> None:
        width, last = self.section.plate.width, k[:, omega.argmax()]
        half_waves = max(len(last), int(np.nan_to_num(last[0]) * width / np.pi))
        steps = min(max(STEPS_A_HALF_WAVE * half_waves, _FEWEST_STEPS), _MOST_STEPS)
        y, elastic = np.linspace(0, width, steps + 1), self.cut_on[len(self._lines) :]
        at_cut_on = self._shapes(self._lines @ [np.ones(len(y)), y], elastic, 0 * elastic, y)
        at_top, guided = np.full(at_cut_on.shape, np.nan), np.isfinite(last)
        if self._top:
            top = np.full(guided.sum(), self._top)
            at_top[guided] = self._shapes(at_top[:0], top, last[guided], y)
        else:
            at_top[guided] = at_cut_on[guided]
        output.add_axis("y", y, "m")
        output.add("cut_on_shape", at_cut_on, ("branch", "y"), "1")
        output.add("shape", at_top, ("branch", "y"), "1")

    def _shapes(self, first: Floats, omega: Floats, k: Floats, y: Floats) -> Floats:
        """The `first` shapes (any, y), and then those at the points `omega`, `k` on branches. Each
        peaks at ±1, and its first lobe is positive."""
        shapes = np.vstack([first, self.section.shapes(omega, k, y)]) if len(k) else first
        shapes = unit_peak(shapes).real
        lobe = np.argmax(abs(shapes) > 0.1, axis=1)
        return np.asarray(shapes * np.sign(shapes[np.arange(len(shapes)), lobe])[:, None])


def _twist_relief(section: StripSection) -> float:
    """How much transverse shear lowers a strip's torsional rigidity 4∫D₆₆ dy, in N·m².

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


def _rigid_lines(section: StripSection) -> Floats:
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
