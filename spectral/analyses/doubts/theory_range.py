"""The frequency at which each theory's waves become 10 % too fast, by closed forms.

A theory is compared with the next better one at equal wavelength, so the same 10 % is the error of
a natural frequency. A bending wave's phase speed at equal frequency is then about 5 % off, and its
group speed about 15 %.
"""

from collections.abc import Iterator
from math import inf, nan, pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectral.analyses.doubts.frame_facts import (
    BENDING_XY,
    BENDING_XZ,
    STRETCHING,
    FrameFacts,
)
from spectral.analyses.doubts.laminates import equilibrium_shear
from spectral.analyses.doubts.magnitudes import is_nominal
from spectral.arrays import Booleans, Floats
from spectral.model import Case, Member, Plate
from spectral.model.analyses import AnyAnalysis, Bands, DampedModes, Dispersion, Modes, Scattering
from spectral.model.case_tables import anechoic_ends, member_key
from spectral.model.values import DOFS
from spectral.sections.laminate import laminates
from spectral.sections.properties import columns_of

_TOO_FAST = 1.1
_USUAL_NU, _USUAL_SHEAR_COEFFICIENT = 0.3, 5 / 6
# Timoshenko's first branch stays within 2 % of Lamb's A0 wave in plane stress. His second passes
# the A1 wave by 10 % at this multiple of its cut-on frequency.
_TIMOSHENKO_REACH = 2.5
# By Poisson's ratio, the k × radius at which Love's rod is 10 % off the Pochhammer–Chree speed.
_LOVE_REACH = ((0.3, 0.4, 0.49), (2.1, 2.6, 4.6))
# A round bar has a further axial wave from this ω × radius / shear speed, the first zero of J₁.
_SECOND_AXIAL_WAVE = 3.83
_LOWER = "Trust the result only at lower frequencies"
# A member holds no wave until it spans about this phase (rad), a quarter of a wavelength.
_LEAST_PHASE = 1.5
# A modulus (Pa) below this belongs to a model without dimensions, whose theory is its subject.
_TEXTBOOK_MODULUS = 300.0


class TheoryLimit(NamedTuple):
    """The frequency above which the theory of one `place` has a `fault`, and what to do then."""

    hertz: float
    place: str
    fault: str
    remedy: str


class Members(NamedTuple):
    """The members that are judged. Each array's first axis is the member.

    `column` has their `Properties` by name. `mass` (kg/m) includes added mass. `runs` (member,
    motion) is how far (m) a wave can run, and 0 for a motion at rest. `beds` (member, local x y z,
    2) holds a stiffness (N/m²) and a tension (N), which add (stiffness + tension·k²) to mω².
    """

    column: dict[str, Floats]
    mass: Floats
    nu: Floats
    runs: Floats
    beds: Floats


def theory_limits(
    case: Case, frame: FrameFacts, analysis: AnyAnalysis, preload: Floats | float = 0.0
) -> Iterator[TheoryLimit]:
    """The lowest limit of each kind of panel or member among an analysis's motions, in order.

    `preload` (member,) has the axial forces in N that add to the members' own.
    """
    if analysis.type in ("static", "buckling"):  # which have no waves
        return
    if case.plate is None:
        yield from _member_limits(case, frame, analysis, preload)
        return
    carried = _member_limits(case, frame, analysis, preload) if case.members else ()
    yield from sorted([*_panel_limits(case, case.plate), *carried])


def _member_limits(
    case: Case, frame: FrameFacts, analysis: AnyAnalysis, preload: Floats | float
) -> Iterator[TheoryLimit]:
    table = frame.table[frame.make]
    column, members = columns_of(table), case.members
    judged = Members(
        _about_principal_axes(column, frame.kept[:, BENDING_XY] & frame.kept[:, BENDING_XZ]),
        column["mass"] + np.array([member.added_mass for member in members]),
        np.where(np.isnan(column["nu"]), _USUAL_NU, column["nu"]),
        _runs(case, frame, analysis),
        _beds(case, frame, preload),
    )
    theory = np.array([member.theory for member in members], dtype=str)
    rod = np.array([member.rod or "" for member in members], dtype=str)
    with np.errstate(all="ignore"):
        limits = [_rod_limits(judged, rod), *(_beam_limits(judged, theory, axis) for axis in "yz")]
        sizes = np.array([column[name] for name in ("mass", "EA", "EIy", "EIz")])
        textbook = (is_nominal(sizes) | ~np.isfinite(sizes)).all(axis=0)
    textbook |= (column["E"] < _TEXTBOOK_MODULUS) | (column["mass"] == 0)
    hertz = np.nan_to_num(limits, nan=inf, posinf=inf)
    hertz[:, textbook | np.isin(theory, list(case.theories))] = inf
    lowest = hertz.min(axis=0)
    order = np.argsort(lowest, kind="stable")
    for index in order[np.sort(np.unique(frame.make[order], return_index=True)[1])].tolist():
        if lowest[index] < inf:
            fault = _fault(case, members[index], stretching=hertz[0, index] == lowest[index])
            yield TheoryLimit(float(lowest[index]), member_key(case, index), *fault)


def _about_principal_axes(column: dict[str, Floats], free: Booleans) -> dict[str, Floats]:
    """Properties (member,) with principal moments, for members that are `free` in both planes."""
    turned = dict(column)
    for name in ("EI", "rotary_inertia_"):
        y, z, product = (column[name + axes] for axes in ("y", "z", "yz"))
        half = (z - y) / 2
        shift = np.where(
            free & (product != 0), np.copysign(np.hypot(half, product), half) - half, 0
        )
        turned |= {name + "y": y - shift, name + "z": z + shift}
    return turned


def _runs(case: Case, frame: FrameFacts, analysis: AnyAnalysis) -> Floats:
    """The length (member, motion) in m that a wave can travel: that of all members of the same
    make, up to the model's size. It is 0 for a motion at rest.
    """
    free = isinstance(analysis, Modes | DampedModes | Dispersion | Scattering | Bands)
    moving, make = frame.kept if free else frame.excited_in(analysis), frame.make
    if isinstance(analysis, Dispersion):
        only = frame.member_numbers[analysis.member] if analysis.member else 0
        return np.where(moving & (np.arange(len(make)) == only)[:, None], inf, 0.0)
    if case.periodic:
        return np.where(moving, inf, 0.0)
    runs = np.zeros((len(frame.examples), moving.shape[1]))
    np.add.at(runs, make, moving * frame.lengths[:, None])
    runs = np.minimum(runs, frame.extent)
    if open_ends := set(anechoic_ends(case)):
        for index, member in enumerate(case.members):
            if not open_ends.isdisjoint(member.nodes):
                runs[make[index], moving[index]] = inf
    return np.asarray(runs[make])


def _beds(case: Case, frame: FrameFacts, preload: Floats | float) -> Floats:
    """The foundations and the tension of each member, as in `Members`.

    Compression is left out, since near buckling any two theories differ by over 10 %.
    """
    sums = np.zeros((len(case.members), 3, 2))
    forces = np.add([member.axial_force for member in case.members], preload)
    sums[:, 1:, 1] = np.maximum(forces, 0)[:, None]
    for bed in case.foundations:
        if bed.dof in DOFS[:3]:
            sums[frame.member_numbers[bed.member], DOFS.index(bed.dof)] += bed.stiffness, bed.shear
    return sums


def _fault(case: Case, member: Member, stretching: bool) -> tuple[str, str]:
    """What is wrong with a member's theory past its limit, and the remedy."""
    if not stretching and member.theory == "timoshenko":
        fault = "it is too thick for any beam theory: some bending waves are over 10 % too fast"
        return fault, _LOWER
    if not stretching:
        fault = f'it is too thick for theory = "{member.theory}": its bending waves are over 10 % '
        return fault + "faster than Timoshenko's", 'Use theory = "timoshenko"'
    if member.rod == "mindlin-herrmann":
        fault = "a bar this thick carries further axial waves, which no rod theory gets right"
        return fault, _LOWER
    fault = "its axial waves are over 10 % too fast, as a rod this thick has lateral inertia"
    if member.rod == "love":
        fault = 'it is too thick for rod = "love": its axial waves are over 10 % off in speed'
    # Where the plain rod fails, Love's is about as far from elasticity.
    by_matrices = case.sections[member.section_names[0]].kind == "matrices"
    return fault, _LOWER if by_matrices else 'Use rod = "mindlin-herrmann"'


def _known(value: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isfinite(value) & (value > 0), value, otherwise)


def _rod_limits(members: Members, rod: NDArray[np.str_]) -> Floats:
    """The frequencies (member,) in Hz at which each one's `rod` theory fails, or NaN."""
    column, mass, nu, runs, beds = members
    squared_radius = sum(_known(column[name] / column["EA"], 0.0) for name in ("EIy", "EIz"))
    lateral = column["mass"] * nu * nu * squared_radius
    radius = np.sqrt(2 * squared_radius)  # of the round bar that is like it
    love, (stiffness, tension), run = rod == "love", beds[:, 0].T, runs[:, STRETCHING]
    plain_k = np.sqrt((_TOO_FAST**2 - 1) * mass / lateral)
    k = np.where(love, np.interp(nu, *_LOVE_REACH) / radius, plain_k)
    k2 = np.maximum(k, _LEAST_PHASE / run) ** 2
    omega = np.sqrt(((column["EA"] + tension) * k2 + stiffness) / (mass + love * lateral * k2))
    shear_speed = np.sqrt(column["EA"] / column["mass"] / (2 + 2 * nu))
    omega = np.where(rod == "mindlin-herrmann", _SECOND_AXIAL_WAVE * shear_speed / radius, omega)
    return np.where((lateral > 0) & (run > 0), omega / (2 * pi), nan)


def _beam_limits(members: Members, theory: NDArray[np.str_], along: str) -> Floats:
    """The same for their `theory` of bending, in which they deflect `along` local "y" or "z"."""
    column, mass, nu, runs, beds = members
    about, motion, dof = ("z", BENDING_XY, 1) if along == "y" else ("y", BENDING_XZ, 2)
    rigidity, rotary, run = column["EI" + about], column["rotary_inertia_" + about], runs[:, motion]
    # What a section leaves out is estimated from its EA, as for a solid one.
    solid = _USUAL_SHEAR_COEFFICIENT * column["EA"] / (2 + 2 * nu)
    shear, own = _known(column["kGA" + along], _known(solid, inf)), rotary * (theory == "rayleigh")
    rotary = _known(rotary, _known(column["mass"] * rigidity / column["EA"], 0.0))
    hertz = _bending_limit(rigidity, mass, rotary, shear, own, run)
    bends, shears = (run > 0) & np.isfinite(rigidity), theory == "timoshenko"
    if (bedded := beds[:, dof].any(axis=1) & np.isfinite(hertz) & bends & ~shears).any():
        numbers = np.array([hertz, rigidity, mass, rotary, shear, own, *beds[:, dof].T]).T[bedded]
        rows, which = np.unique(numbers, axis=0, return_inverse=True)
        hertz[bedded] = np.array([_bedded_limit(*row) for row in rows.tolist()])[which.ravel()]
    hertz = np.where(shears, _TIMOSHENKO_REACH * np.sqrt(shear / rotary) / (2 * pi), hertz)
    return np.where(bends, hertz, nan)


@np.errstate(all="ignore")
def _bending_limit(
    rigidity: Floats | float,
    mass: Floats | float,
    rotary: Floats | float,
    shear: Floats | float,
    own_rotary: Floats | float,
    run: Floats | float = inf,
) -> Floats:
    """The frequency (Hz) at which a theory without shear is 10 % faster than Timoshenko's.

    The arguments are EI, ρA, ρI and κGA, or the same for a unit width of plate; the rotary inertia
    that the theory itself has; and the length (m) that waves have to run in.
    """
    a, own, b, q = rotary / mass, own_rotary / mass, rigidity / shear, _TOO_FAST**-2
    # The theory has ω² = EIk⁴ / ρA(1 + own·k²). Timoshenko's relation at qω² is quadratic in k².
    square, linear = a * b * q * q - q * (a + b) * own + own * own, 2 * own - q * (a + b + own)
    gap = np.sqrt(linear * linear - 4 * square * (1 - q)) - linear
    k2 = np.maximum(2 * (1 - q) / gap, (_LEAST_PHASE / run) ** 2)
    return np.where(gap > 0, k2 * np.sqrt(rigidity / mass / (1 + own * k2)) / (2 * pi), inf)


def _bedded_limit(
    bare: float, rigidity: float, mass: float, rotary: float, shear: float, own: float, *bed: float
) -> float:
    """`_bending_limit` with a foundation's stiffness (N/m²) and a tension (N) as its `bed`, by a
    search in k from the `bare` limit (Hz) upward.
    """
    stiffness, tension = bed
    k2 = 2 * pi * bare * sqrt(mass / rigidity) * np.geomspace(1, 1e4, 1000)
    lateral, turning = stiffness + tension * k2, rigidity * k2
    theory = (turning * k2 + lateral) / (mass + own * k2)
    # Timoshenko's relation is a·ω⁴ − b·ω² + c = 0.
    a, c = mass * rotary / shear, lateral * turning / shear + turning * k2 + lateral
    b = (mass * turning + rotary * lateral) / shear + rotary * k2 + mass
    timoshenko = 2 * c / (b + np.sqrt(abs(b * b - 4 * a * c)))
    return sqrt(theory[theory > _TOO_FAST**2 * timoshenko].min(initial=inf)) / (2 * pi)


def _panel_limits(case: Case, plate: Plate) -> Iterator[TheoryLimit]:
    """Those of straight-crested waves along x and along y, which are a beam's."""
    sections = laminates(case, [panel.layup for panel in plate.parts], plate.shear_coefficient)
    rigidity = sections.bending[:, [0, 1], [0, 1]]
    mass, rotary = sections.mass[:, None], sections.rotary_inertia[:, None]
    if plate.theory == "mindlin":
        hertz: Floats = _TIMOSHENKO_REACH * np.sqrt(sections.shear / rotary) / (2 * pi)
        fault, remedy = "any plate theory: some of its waves are over 10 % too fast", _LOWER
    else:
        shear = np.array([equilibrium_shear(case, part.layup) for part in plate.parts])
        hertz = _bending_limit(rigidity, mass, rotary, shear, 0.0)
        fault = "a thin plate: its waves are over 10 % faster than Mindlin's"
        remedy = _LOWER if plate.walls else 'Use theory = "mindlin"'
    judged = (sections.mass > 0) & (sections.face.max(axis=(1, 2)) >= _TEXTBOOK_MODULUS)
    seen = set()
    for index in np.flatnonzero(judged).tolist():
        if (make := (hertz[index].min(), h := sections.thickness[index])) not in seen:
            seen.add(make)
            place = f"plate.{plate.parts_key}[{index + 1}]"
            yield TheoryLimit(float(make[0]), place, f"{h:g} m is too thick for {fault}", remedy)
