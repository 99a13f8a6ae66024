"""The guided waves of an undamped cross-section of walls.

Curve n is the nth mode of the cross-section at each k_x, and may fall as well as rise. It is
sampled, more closely round its turning points, and cut there into branches that have one k_x at
each frequency. The Wittrick–Williams count tells on which side of a curve a point lies, so
bisection takes no branch for another. Newton's method then refines each point, and gives its speed.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import Eigenvalues
from spectral.analyses.eigen.wall_shapes import add_wall_axes
from spectral.analyses.waves.branches import Branches
from spectral.analyses.waves.guided_waves import STEPS_A_HALF_WAVE, GuidedWaves, narrowest
from spectral.analyses.waves.wall_section import WallSection
from spectral.arrays import Complexes, Floats, Integers
from spectral.context import Context
from spectral.model import Case, Plate
from spectral.output import Output
from spectral.warning_names import named

# Curves are followed to this multiple of the highest frequency, in case one dips back below it.
_BEYOND = 1.2513
# The first samples are a geometric series, from this k_x × the section's size and with this ratio,
# together with this many evenly spaced ones.
_LONGEST, _RATIO, _EVEN = 3e-3, 1.3, 24
# Each round cuts the steps beside a turning point in four. The first few do so to all steps in
# which a curve or its neighbour falls, since two curves that cross there turn twice.
_ROUNDS, _WIDE_ROUNDS = 9, 1
# The first rounds also cut the steps where a curve nearly levels out. The depth of a fall that can
# hide there goes as the cube of the step, and is then about `_LEVEL`.
_LEVELLING_ROUNDS = 3
# A relative change of ω that is no more than this beyond its rounding is taken for none.
_LEVEL = 2e-9
# Bisection narrows the first ratio between two wavenumbers to 1 + the second.
_RANGE, _NARROW = 1e-12, 1e-7
# Fractions of the first cut-on: the section is nearly rigid below the first, and the second
# stands in for 0 Hz.
_SLOW, _NEAR_REST = 0.05, 1e-6
# The most steps across a wall at which shapes are stored.
_MOST_STEPS = 400


class _Stretch(NamedTuple):
    """A monotonic part of one `curve`: samples `k` (rad/m), by rising `omega` (rad/s)."""

    curve: int
    k: Floats
    omega: Floats

    @property
    def direction(self) -> int:
        """−1 for a backward wave, whose crests move against its energy, and else 1."""
        return 1 if self.k[-1] > self.k[0] else -1


class WallWaves(GuidedWaves):
    """Those of walls: every branch that propagates anywhere up to `top` (rad/s), and at least
    one."""

    section: WallSection
    _batch = 5_000

    def __init__(self, case: Case, plate: Plate, top: float, context: Context) -> None:
        super().__init__(case, plate, context)
        self.section = WallSection(case, plate, context)
        cut_ons, self._ceiling = self._first_cut_ons(_BEYOND * top, self.section.rigid, 1)
        self._first = float(cut_ons.s.imag[0])
        curves = self._curves(cut_ons)
        every = [each for n, curve in enumerate(curves) for each in _stretches(n, curve)]
        self._stretches = [each for each in every if each.omega[0] <= top] or every[:1]
        self.cut_on = np.array([each.omega[0] for each in self._stretches])

    def _curves(self, cut_ons: Eigenvalues) -> list[Floats]:
        """k, ω and its relative error (3, sample) of each curve, cut off at the ceiling."""
        section, ceiling = self.section, self._ceiling
        last = 1.01 * float(section.bound.undamped(ceiling))
        first = min(_LONGEST / section.geometry.extent, last / 10)
        grid = np.union1d(
            first * _RATIO ** np.arange(np.log(0.15 * last / first) / np.log(_RATIO)),
            np.linspace(0, last, _EVEN + 1)[1:],
        )
        under = section.count(np.full(len(grid), ceiling), grid).count.max()
        starts = [(0.0, 0.0)] * section.rigid + [*zip(cut_ons.s.imag, cut_ons.error, strict=True)]
        starts += [(ceiling, 0.0)] * (under - len(starts))
        curves = [np.array([[0.0], [omega], [error]]) for omega, error in starts]
        wanted: list[Floats] = [grid] * len(starts)
        hidden = False
        for done in range(_ROUNDS + 1):
            k, curve = np.concatenate(wanted), np.arange(len(curves)).repeat(list(map(len, wanted)))
            if not len(k):
                break
            self._context.progress(0, None)
            omega, error = section.on_branches(k, curve, ceiling)
            # The longest waves of rigid motions are always hidden, and never fall.
            hidden |= bool(np.isnan(omega[curve >= section.rigid]).any())
            samples = np.array([k, omega, error])
            for n, known in enumerate(curves):
                both = np.hstack([known, samples[:, (curve == n) & (omega > 0)]])
                curves[n] = both[:, np.unique(both[0], return_index=True)[1]]
            wanted = [_finer(curves, n, ceiling, done) for n in range(len(curves))]
        if hidden:
            text = "Rounding hides parts of the curves, so a backward wave may be missing."
            self.warnings.append(named("eigenvalue_rounding", f"{text} {narrowest(section.plate)}"))
        return curves

    def branches(self, omega: Floats) -> Branches:
        low, high = np.array([each.omega[[0, -1]] for each in self._stretches]).T[:, :, None]
        propagating = ((omega > low) | (low == 0)) & (omega < high)
        solved = np.where(omega > 0, omega, _NEAR_REST * self._first)
        k, speed = self._solve_all(solved, propagating, judged=omega > 0)
        # A bending wave's group speed is twice its phase speed, and both tend to 0 at 0 Hz.
        speed[:, omega == 0] *= (speed * k < 1.5 * solved)[:, omega == 0]
        k[:, omega == 0] *= 0
        return Branches(list(self._names()), self.cut_on, k + 0j, speed, propagating)

    def _names(self) -> Iterator[str]:
        curves = [each.curve for each in self._stretches]
        for row, stretch in enumerate(self._stretches):
            part = f".{curves[: row + 1].count(stretch.curve)}" * (curves.count(stretch.curve) > 1)
            yield f"branch {stretch.curve + 1}{part}" + ", backward" * (stretch.direction < 0)

    def _solve(self, omega: Floats, branch: Integers) -> tuple[Floats, Floats, Floats]:
        # The curve lies under the point at the first wavenumber, and over it at the second.
        under, over, rise = np.empty((3, len(branch)))
        for number in np.unique(branch):
            _, k, known = self._stretches[number]
            after = np.searchsorted(known, omega[own := branch == number])
            under[own], over[own], rise[own] = k[after - 1], k[after], np.diff(known)[after - 1]
        chord = rise / (over**2 - under**2)
        curve = np.array([each.curve for each in self._stretches])[branch]
        under, over = np.maximum(under, _RANGE * over), np.maximum(over, _RANGE * under)
        while len(at := np.flatnonzero(abs(over / under - 1) > _NARROW)):
            middle = np.sqrt(under[at] * over[at])
            passed = self.section.branches_under(omega[at], middle, _SLOW * self._first) > curve[at]
            under[at[passed]], over[at[~passed]] = middle[passed], middle[~passed]
        k = np.sqrt(under * over)
        slope = np.where(omega < _SLOW * self._first, omega / k**2, chord)
        found = self.section.refine_on_branch(omega, k, slope=slope)
        # Newton's method may have gone over to another branch, if rounding misled the count.
        strayed = abs(found.k - k) * abs(found.slope) * k > 1e-3 * omega
        error = np.where(strayed | (found.slope * chord <= 0), 1, found.error)
        return found.k * np.sign(chord), 2 * found.k * abs(found.slope), error

    def add_shapes(self, output: Output, omega: Floats, k: Floats) -> None:
        section, axes = self.section, ("branch", "wall", "point", "dof")
        half_waves = int(section.bound.undamped(omega.max()) * max(section.plate.widths) / np.pi)
        points = 1 + min(STEPS_A_HALF_WAVE * max(half_waves, 2), _MOST_STEPS)
        add_wall_axes(output, section.geometry, points)
        output.add("cut_on_shape", self._cut_on_shapes(points), axes, "1")
        output.add("shape", self._top_shapes(omega, k, points), axes, "1")

    def _cut_on_shapes(self, points: int) -> Complexes:
        """`WallSection.motions` at each branch's lowest frequency, or a little above 0 Hz."""
        k = np.array([each.k[0] for each in self._stretches])
        omega, rigid = self.cut_on.copy(), np.flatnonzero(self.cut_on == 0)
        if len(rigid):
            omega[rigid] = _SLOW / 5 * self._first
            k[rigid] = self._solve(omega[rigid], rigid)[0]
        direction = np.array([each.direction for each in self._stretches])
        return self.section.motions_at(omega, k * direction, points)

    def _top_shapes(self, omega: Floats, k: Floats, points: int) -> Complexes:
        """The same at the highest of the `omega` (frequency,) at which each branch has a `k`
        (branch, frequency), or NaN if it has none."""
        reached = np.where(abs(k) > 0, omega, 0.0)
        row = np.flatnonzero(reached.any(axis=1))
        shapes = np.full((len(k), len(self.section.plate.walls), points, 3), np.nan + 0j)
        if len(row):
            column = reached[row].argmax(axis=1)
            shapes[row] = self.section.motions_at(omega[column], k[row, column], points)
        return shapes


def _without_level_steps(curve: Floats) -> Floats:
    """k and ω (2, sample) where ω has surely changed since the last sample that is kept."""
    kept, omega, error = [0], curve[1].tolist(), curve[2].tolist()
    for sample, value in enumerate(omega):
        if abs(value - omega[kept[-1]]) > (_LEVEL + error[sample] + error[kept[-1]]) * value:
            kept.append(sample)
    return curve[:2, kept]


def _turns(omega: Floats) -> Integers:
    """The samples at which `omega` turns."""
    return 1 + np.flatnonzero(np.diff(np.sign(np.diff(omega))))


def _levelling(k: Floats, omega: Floats) -> Integers:
    """The steps in which a curve may turn twice unseen, with those beside them.

    Its slope is least there. A slope that is a parabola and touches zero has a mean over that step
    of at most a sixth of its second difference. A half leaves a margin.
    """
    slope = abs(np.diff(omega) / np.diff(k))
    before, own, after = slope[:-2], slope[1:-1], slope[2:]
    steps = np.flatnonzero((own <= np.minimum(before, after)) & (4 * own < before + after))
    return np.unique(steps[:, None] + np.arange(3))


def _finer(curves: list[Floats], number: int, ceiling: float, rounds_done: int) -> Floats:
    """The k_x (rad/m) at which the next round samples the curve of that `number`."""
    k, omega = _without_level_steps(curves[number])
    turns = _turns(omega)
    turns = turns[omega[turns] < ceiling]
    firsts = np.append(turns - 1, turns)
    if rounds_done < _LEVELLING_ROUNDS:
        firsts = np.append(firsts, _levelling(k, omega))
    steps = [*zip(k[firsts], k[firsts + 1], strict=True)]
    for curve in curves[max(number - 1, 0) : number + 2] if rounds_done < _WIDE_ROUNDS else ():
        places, values = _without_level_steps(curve)
        falls = np.flatnonzero(np.diff(values) < 0)
        steps += zip(places[falls], places[falls + 1], strict=True)
    return np.unique([np.linspace(*step, 5)[1:-1] for step in steps])


def _stretches(number: int, curve: Floats) -> Iterator[_Stretch]:
    """The parts of a sampled curve between its turning points."""
    k, omega = _without_level_steps(curve)
    for first, last in pairwise(np.unique([0, *_turns(omega), len(k) - 1])):
        part, way = slice(first, last + 1), 1 if omega[last] > omega[first] else -1
        yield _Stretch(number, k[part][::way], omega[part][::way])
