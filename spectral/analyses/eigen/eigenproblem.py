"""The free vibration of a frame or a finite plate, as both mode analyses see it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.assembly.condensed import condensed_system
from spectral.assembly.count import CountAndLogdet, count_and_logdet
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.mechanisms import require_resistance, rigid_motions
from spectral.assembly.mixed import MixedSystem, pivoted_logdet
from spectral.assembly.plate.panels import WavenumberBound
from spectral.assembly.plate.strip import mesh_strip
from spectral.assembly.plate.uniform import odd_dofs, uniform_mesh
from spectral.assembly.system import System
from spectral.context import Context
from spectral.elements.exact.elements import ExactElements
from spectral.errors import InputError
from spectral.model import Case
from spectral.model.case_tables import anechoic_ends
from spectral.warning_names import named

#: The relative accuracy of every eigenvalue.
TOLERANCE = 1e-10
#: Below this condition number, rounding cannot change the sign of a determinant.
TRUSTED_CONDITION = 0.5 / float(np.finfo(float).eps)
# Below this one, a determinant is good enough even close beside an eigenvalue.
_WELL_CONDITIONED = 1e-7 * TRUSTED_CONDITION
# A problem is `large` from so many unknowns and end forces.
_LARGE = 1000
# The scale of the end forces in the pivoting solver. It is smaller than for responses, lest the
# rounding in a soft spring hide a yet softer mode.
_FORCE_SCALE = 1e-6


class Eigenvalues(NamedTuple):
    """Eigenvalues `s` (rad/s) by rising modulus, their relative `error` and their `branch`."""

    s: Complexes
    error: Floats
    branch: Integers

    @classmethod
    def empty(cls) -> "Eigenvalues":
        """No eigenvalues."""
        return cls(np.zeros(0, dtype=complex), np.zeros(0), np.zeros(0, dtype=np.int64))

    def pick(self, chosen: Booleans | Integers | slice) -> "Eigenvalues":
        """The eigenvalues that a mask, indices or a slice choose."""
        return Eigenvalues(self.s[chosen], self.error[chosen], self.branch[chosen])

    def ordered(self) -> "Eigenvalues":
        """The same eigenvalues, by rising modulus."""
        return self.pick(np.argsort(abs(self.s), kind="stable"))

    def joined(self, other: "Eigenvalues") -> "Eigenvalues":
        """These eigenvalues and the `other` ones, in order."""
        return Eigenvalues._make(map(np.concatenate, zip(self, other, strict=True))).ordered()

    def lowest(self, count: int) -> "Eigenvalues":
        """The first `count` eigenvalues, and any within 1e-5 of the last of them."""
        size = abs(self.s)
        return self.pick(size <= (1 + 1e-5) * size[: max(count, 0)].max(initial=0))

    def warnings(self, name: str = "mode") -> list[str]:
        """A warning on the eigenvalues that miss the tolerance, if any do. `name` is what it calls
        one.
        """
        rough = self.error > TOLERANCE
        if not rough.any():
            return []
        return [
            named(
                "eigenvalue_rounding",
                f"Rounding leaves {rough.sum()} {name}{'s' * int(rough.sum() > 1)} good only to "
                f"{self.error.max():.0e}, the first at |s| = {abs(self.s[rough][0]):.6g} rad/s.",
            )
        ]


class Eigenproblem:
    """The transcendental eigenproblem D(s) x = 0 of a model's `system`, with or without damping.

    It falls into independent branches. A frame has the one branch 0. A plate's branch m − 1 has m
    half-waves along its length, and it is then `branched`. Its `uniform` modes, which have none,
    are a problem of their own, with one branch.
    """

    # These hold for a subclass that builds a `system` of its own.
    uniform = branched = False

    def __init__(self, case: Case, context: Context, damped: bool, uniform: bool = False) -> None:
        _refuse_endless(case)
        self.uniform, self.branched = uniform, case.plate is not None and not uniform
        self.case, self.context = case, context
        if case.plate is None:
            self._layout = Layout(damped=damped, resolution=context.resolution)
            self.system = System(mesh_frame(case, self._layout))
        else:
            mesh = mesh_strip(case, case.plate, damped=damped)
            self.system = System(uniform_mesh(mesh) if uniform else mesh)

    @property
    def has_uniform_modes(self) -> bool:
        """Whether this is a plate that also moves with no half-wave along x."""
        return self.branched and bool(odd_dofs(self.system.mesh).any())

    def cut_system(self, pieces: Integers) -> System:
        """The system of the same frame, with its members cut into so many equal `pieces`."""
        lengths = self.system.mesh.lengths
        cuts = {
            member: np.linspace(0, lengths[member], pieces[member] + 1)[1:-1].tolist()
            for member in np.flatnonzero(pieces > 1).tolist()
        }
        return System(mesh_frame(self.case, self._layout._replace(needed=cuts)))

    def accumulation_frequency(self) -> float:
        """The lowest ω (rad/s) below which infinitely many modes lie, as in Love's rod, or inf."""
        groups = (part.group for part in self.system.mesh.parts)
        exact = (group.kinds for group in groups if isinstance(group, ExactElements))
        return min((float(each.accumulation_frequency().min()) for each in exact), default=np.inf)

    def wavenumber(self, branch: Integers) -> Complexes:
        """k_x (rad/m) of each branch."""
        length = self.case.plate.length if self.case.plate and self.branched else None
        return (branch + 1) * (np.pi / length if length else 0.0) + 0j

    def count_and_logdet(self, s: Complexes, branch: Integers) -> CountAndLogdet:
        """The Wittrick–Williams count and the log-determinant at `s` (rad/s) on each `branch`, both
        (point,).

        Where rounding blurs them, long chains of finite elements are condensed first.
        """
        k = self.wavenumber(branch)
        found = count_and_logdet(self.system, s, k, self.context)
        blurred = np.flatnonzero(~(found.condition < _WELL_CONDITIONED))
        if len(blurred) and self._condensed:
            again = count_and_logdet(self._condensed, s[blurred], k[blurred], self.context)
            better = again.condition < np.nan_to_num(found.condition[blurred], nan=np.inf)
            for whole, part in zip(vars(found).values(), vars(again).values(), strict=True):
                whole[blurred[better]] = part[better]
        return found

    @cached_property
    def _condensed(self) -> System | None:
        return condensed_system(self.system)

    @property
    def large(self) -> bool:
        """Whether the pivoting solver is so slow that it is worth a detour to avoid it."""
        return sum(self.system.connection.shape) >= _LARGE

    def pivoted(self, s: Complexes, k: Complexes) -> MixedSystem:
        """The pivoting solver's factorisation at `s` (rad/s) and `k` (rad/m), both (point,)."""
        self.context.solved(len(s))
        return MixedSystem(self.system, s, k, _FORCE_SCALE)

    def pivoted_logdet(self, s: Complexes, k: Complexes) -> Complexes:
        """The pivoting solver's pole-free log-determinant at `s` (rad/s) and `k` (rad/m), both
        (point,), up to a constant.
        """
        return pivoted_logdet(self.system, s, k, self.context, _FORCE_SCALE)

    @cached_property
    def _bound(self) -> WavenumberBound:
        assert self.case.plate is not None
        return WavenumberBound(self.case, self.case.plate)

    def plate_floor(self) -> float:
        """A lower bound (rad/s) on a plate's undamped modes that have any half-waves along x."""
        return self._bound.lowest_frequency(self.wavenumber(np.zeros(1, dtype=np.int64)).real[0])

    def branches_below(self, omega: float) -> int:
        """How many of a plate's branches can have an undamped mode below `omega` (rad/s)."""
        spacing = self.wavenumber(np.zeros(1, dtype=np.int64)).real[0]
        return int(self._bound.undamped(omega) / spacing)

    def rigid_motions(self) -> Floats:
        """The motions (unknown, motion) that strain nothing. Refuses a mechanism."""
        at_rest = self.count_and_logdet(np.zeros(1, dtype=complex), np.zeros(1, dtype=np.int64))
        # A singular matrix has a condition number near 1/ε, give or take the rounding.
        regular = at_rest.condition[0] < 1e-3 * TRUSTED_CONDITION
        if regular or self.branched:
            return np.zeros((self.system.size, 0))
        require_resistance(self.system)
        return rigid_motions(self.system)


def _refuse_endless(case: Case) -> None:
    places = [f"supports.{node}" for node in anechoic_ends(case)]
    places += ["plate.edges"] * (case.plate is not None and "anechoic" in case.plate.edges)
    faults = [
        f"{place}: waves leave through an anechoic end and never return, so the model has no "
        "modes. Give it another support, or ask for a frequency response."
        for place in places
    ]
    if case.plate is not None and case.plate.length is None:
        faults.append(
            "plate.length: an endless plate has no modes. Give it a length, or ask for its "
            "dispersion, which lists the cut-on frequencies."
        )
    if faults:
        raise InputError(*faults)
