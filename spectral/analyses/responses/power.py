"""The mean power that crosses a member's section in steady vibration.

With the fields q and their section forces f on the face whose outward normal is local +x, the power
towards +x is −½ Re Σ f·conj(iωq) = ½ω Im Σ conj(f)·q.
"""

import numpy as np

from spectral.analyses.messages import (
    WORTH_A_WARNING,
    listed_frequencies,
)
from spectral.analyses.structure import loaded_structure
from spectral.arrays import EPSILON, Floats
from spectral.context import Context
from spectral.model import Case
from spectral.model.case_tables import (
    further_fields,
    member_numbers,
    modal_ratio,
    probe_key,
)
from spectral.model.faults import listed
from spectral.model.geometry import member_axes
from spectral.model.probes import SectionState
from spectral.model.values import DOFS
from spectral.warning_names import name_of, named

# A power within so many times its error is 0, provided that the forces and motions are sound.
_LOST = 3.0
# A probe within this share of a member's length from its end reads the end forces.
_AT_END = 1e-9
# The motion that each neglected stiffness leaves unresisted.
_SLACK_MOTION = {"stretching": "ux", "torsion": "rx", "bending_xy": "uy", "bending_xz": "uz"}


def without_powers(case: Case) -> Case:
    """The case with a reading of 0 in place of each power, so that its probes keep their
    numbers."""
    probes = (
        SectionState.model_construct(name=probe.name, member=probe.member, at=probe.at, dof="-")
        if probe.quantity == "power"
        else probe
        for probe in case.probes
    )
    return case.model_copy(update={"probes": tuple(probes)})


def section_powers(
    case: Case, groups: list[list[int]], hertz: Floats, accuracy: float, context: Context
) -> tuple[Floats, Floats, list[str]]:
    """The power probes' values (probe, group, frequency) in W, their relative errors, and warnings.

    `groups` are of load numbers, and `accuracy` is asked of each force and motion.
    """

    numbers = [n for n, probe in enumerate(case.probes) if probe.quantity == "power"]
    members, states, firsts = member_numbers(case), list[SectionState](), []
    for probe in (case.probes[number] for number in numbers):
        firsts.append(len(states) // 2)
        states += [
            SectionState(
                name=probe.name,
                member=probe.member,
                at=probe.at,
                dof=field,
                quantity=half,
                cell=probe.cell,
            )
            for field in (*DOFS, *further_fields(case, case.members[members[probe.member or ""]]))
            for half in ("displacement", "force")
        ]
    power, error, apparent = np.zeros((3, len(numbers), len(groups), len(hertz)))
    omega = 2 * np.pi * hertz[moving := hertz > 0]
    if not len(omega):
        return power, error, []

    structure = loaded_structure(case.model_copy(update={"probes": tuple(states)}), groups)
    transfer = structure.transfer(context, accuracy)
    values, share = transfer.with_error(np.asarray(1j * omega, dtype=complex))
    products = omega / 2 * values[1::2].conj() * values[::2]
    errors = abs(products) * (share[1::2] + share[::2] + EPSILON)
    for total, terms in ((power, products.imag), (error, errors), (apparent, abs(products))):
        total[:, :, moving] = np.add.reduceat(terms, firsts)

    lost = (abs(power) <= _LOST * error) & (error <= WORTH_A_WARNING * apparent)
    lost |= transfer.conservative & np.isfinite(power)
    power[lost] = error[lost] = 0
    error = np.divide(error, np.maximum(abs(power), error), out=error, where=error != 0)
    warnings = [each for each in transfer.warnings if name_of(each) == "response_unbounded"]
    for number, first in zip(numbers, firsts, strict=True):
        warnings += _partial_power(case, number, abs(values[::2][first : first + len(DOFS)]))
    for number, own in zip(numbers, error, strict=True):
        # With a modal ratio or periodic pairs, errors are judged by the analysis's tolerance.
        if (rough := own > WORTH_A_WARNING).any() and not (modal_ratio(case) or case.periodic):
            text = (
                f"{probe_key(case, number)}: Rounding may change it by "
                f"{own[rough].max():.0e} of its value at "
                f"{listed_frequencies(hertz[rough.any(axis=0)])}. "
                "Nearly all the energy there swings to and fro, and little is carried on."
            )
            warnings.append(named("probe_rounding", text))
    return power, error, warnings


def _partial_power(case: Case, number: int, motion: Floats) -> list[str]:
    """A warning if the power probe of this `number` lies inside a member that moves in a way that
    it has no stiffness for. `motion` (dof, group, frequency) is the size of the motion there.

    Such a motion has no section forces, though its mass passes power from end to end.
    """
    probe = case.probes[number]
    index = member_numbers(case)[probe.member or ""]
    member = case.members[index]
    slack = {_SLACK_MOTION[word] for word in member.neglect if word in _SLACK_MOTION}
    slack |= {"uy", "uz"} if member.theory == "truss" else set()
    moves = motion[np.isin(DOFS, list(slack))] > WORTH_A_WARNING * motion.max(axis=0)
    if not moves.any() or not _AT_END < (probe.at or 0) / member_axes(case)[0][index] < 1 - _AT_END:
        return []
    text = (
        f"{probe_key(case, number)}: its member has no stiffness in {listed(sorted(slack))}, so "
        "the power that this motion carries is left out. Read it at an end of the member, or use "
        "a beam with all its stiffnesses."
    )
    return [named("partial_power", text)]
