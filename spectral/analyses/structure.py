"""A structure that gives responses at any s: the one place where the response analyses choose
between a frame, a periodic frame and a plate.

Each kind imports its solvers only when it is used, which keeps the start of a run short.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from spectral.analyses.fields.combined_field import CombinedField
from spectral.analyses.fields.field_places import Places
from spectral.analyses.transfers.combined_transfer import CombinedTransfer
from spectral.analyses.transfers.load_groups import LoadGroups
from spectral.analyses.transfers.transfer import Transfer
from spectral.context import Context
from spectral.model import Case, Load, Probe, WaveField, Wavenumbers
from spectral.model.attachments import sites_of
from spectral.model.case_tables import modal_ratio
from spectral.sections.taper import needs_refinement

# The relative error from rounding at which a frame's frequency goes to the pivoting solver.
FRAME_ACCURACY = 2e-9
# Up to this k_x × a plate's size, most samples of a sum lie in its tails, whatever the frequency.
_CHEAP_PHASE = 300.0
# The shares of a plate's length and width at which the witness's load and its probe lie.
_WITNESS_PLACES = ((2**0.5 - 1, 3**0.5 - 1), (3**0.5 - 1, 2**0.5 - 1))


@dataclass(frozen=True)
class LoadedStructure(ABC):
    """The model of a `case`, under `groups` of its load numbers. A group's loads act together."""

    case: Case
    groups: list[list[int]]
    #: The relative accuracy asked of each value of a steady field, as a share of its tolerance.
    field_accuracy: ClassVar[float]
    #: The name under which a frequency response's errors are stored.
    error_name: ClassVar[str]

    @property
    def costly_above(self) -> float:
        """The ω (rad/s) beyond which a solve costs in proportion to its frequency."""
        return inf

    def transfer(
        self, context: Context, accuracy: float, wavenumbers: Wavenumbers | None = None
    ) -> Transfer:
        """The transfer function from the groups to the probes, to a relative `accuracy`."""
        groups, ratio = LoadGroups(self.case, self.groups), modal_ratio(self.case)

        def build(case: Case) -> Transfer:
            basic = type(self)(case, groups.basic)
            if not ratio:
                return basic.basic_transfer(context, accuracy, wavenumbers)
            from spectral.analyses.transfers.modal_damping import UNDAMPED_SHARE, ModalTransfer

            undamped = basic.basic_transfer(context.quiet(), UNDAMPED_SHARE * accuracy, wavenumbers)
            return ModalTransfer(case, groups.basic, undamped, accuracy)

        altered = any(probe.absolute or probe.low_pass for probe in self.case.probes)
        if groups.are_plain and not (ratio or altered):
            return build(self.case)
        return CombinedTransfer(self.case, groups, build, accuracy)

    def places(self, analysis: WaveField, context: Context) -> Places:
        """The places of a field, which give its values under each group."""
        groups = LoadGroups(self.case, self.groups)
        basic = type(self)(self.case, groups.basic).basic_places(analysis, context)
        if modal_ratio(self.case):
            from spectral.analyses.fields.modal_field import ModalField

            return ModalField(self.case, groups, basic)
        return basic if groups.are_plain else CombinedField(groups, basic)

    def with_witness(self) -> "LoadedStructure":
        """The same structure with the `witness` as a last group and a last probe, if it has one."""
        case, witness = self.case, self.witness()
        if witness is None:
            return self
        more = {"loads": (*case.loads, witness[0]), "probes": (*case.probes, witness[1])}
        # The entries of `initial` are numbered after the loads.
        groups = [[n + (n >= len(case.loads)) for n in numbers] for numbers in self.groups]
        return type(self)(case.model_copy(update=more), [*groups, [len(case.loads)]])

    def causes_of_error(self) -> list[tuple[str, str]]:
        """Why a frequency response may miss its tolerance with no warning from its `transfer`:
        each warning's name, and its explanation."""
        cause = "It is tiny there beside the modes that add up to it"
        return [("modal_tolerance", cause)] if modal_ratio(self.case) else []

    def sample_accuracy(self, tolerance: float, smoothness: float) -> float:
        """The relative accuracy to ask of the solves to which a surrogate is fitted, to this
        `tolerance`. Errors that vary at random with the frequency should mostly be below
        `smoothness`.
        """
        return self.steady_accuracy(smoothness)

    @abstractmethod
    def witness(self) -> tuple[Load, Probe] | None:
        """A load that drives every mode, and a probe that reads every mode."""

    @abstractmethod
    def basic_transfer(
        self, context: Context, accuracy: float, wavenumbers: Wavenumbers | None
    ) -> Transfer:
        """`transfer`, for groups whose loads are real and act at once."""

    @abstractmethod
    def basic_places(self, analysis: WaveField, context: Context) -> Places:
        """`places`, for groups whose loads are real and act at once."""

    @abstractmethod
    def steady_accuracy(self, tolerance: float) -> float:
        """The relative accuracy to ask of a frequency response that states this `tolerance`."""


class LoadedFrame(LoadedStructure):
    """Members, masses, springs and matrices. Rounding is kept small, whatever the tolerance."""

    field_accuracy = 1e-5
    # The figure leaves out the error of any finite elements, so it has a narrower name.
    error_name = "rounding_error"

    def basic_transfer(
        self, context: Context, accuracy: float, wavenumbers: Wavenumbers | None
    ) -> Transfer:
        # A modal ratio sums solves at every |s|, which must all be those of one mesh.
        if needs_refinement(self.case) and not modal_ratio(self.case):
            from spectral.analyses.transfers.taper_transfer import TaperTransfer

            return TaperTransfer(self.case, self.groups, context, accuracy)

        from spectral.analyses.transfers.frame_transfer import FrameTransfer

        return FrameTransfer(self.case, self.groups, context, accuracy)

    def basic_places(self, analysis: WaveField, context: Context) -> Places:
        from spectral.analyses.fields.frame_field import FrameField
        from spectral.analyses.fields.section_field import SectionField

        kind = FrameField if analysis.quantity == "displacement" else SectionField
        return kind(self.case, analysis, self.groups, context)

    def sample_accuracy(self, tolerance: float, smoothness: float) -> float:
        if modal_ratio(self.case):
            return super().sample_accuracy(tolerance, smoothness)
        # Rounding is large only at the tops of peaks, where pivoting would cost far more than the
        # digits are worth.
        return min(tolerance, 1e-4) / 10

    def witness(self) -> tuple[Load, Probe]:
        from spectral.assembly.frame.witness import WitnessLoad, WitnessProbe

        return WitnessLoad.model_construct(), WitnessProbe.model_construct(name="witness")

    def steady_accuracy(self, tolerance: float) -> float:
        return min(tolerance, FRAME_ACCURACY) if modal_ratio(self.case) else FRAME_ACCURACY


class LoadedLattice(LoadedFrame):
    """A frame that repeats without end, and is loaded on one cell. In two or three directions, its
    integral over the phases is taken only as far as the tolerance asks."""

    error_name = "error_estimate"

    def basic_transfer(
        self, context: Context, accuracy: float, wavenumbers: Wavenumbers | None
    ) -> Transfer:
        from spectral.analyses.transfers.periodic_transfer import PeriodicTransfer

        if needs_refinement(self.case):
            from spectral.analyses.transfers.taper_transfer import TaperTransfer

            return TaperTransfer(self.case, self.groups, context, accuracy, PeriodicTransfer)
        return PeriodicTransfer(self.case, self.groups, context, accuracy)

    def causes_of_error(self) -> list[tuple[str, str]]:
        cause = (
            "It is nearly 0 there, or a band's edge is near, or the waves are far longer than a "
            "cell"
        )
        if len(self.case.periodic) > 1:
            cause += ", or they travel too far for the integral over the phases"
        return [("periodic_tolerance", f"{cause}. Add damping, or loosen the tolerance")]

    def sample_accuracy(self, tolerance: float, smoothness: float) -> float:
        return self.steady_accuracy(smoothness)

    def steady_accuracy(self, tolerance: float) -> float:
        # Sums of the values may cancel, so they get only a share of the tolerance.
        return tolerance / 4


class LoadedPlate(LoadedStructure):
    """A plate, whose sum over wavenumbers is taken only as far as the tolerance asks."""

    field_accuracy = 0.5
    error_name = "error_estimate"

    def basic_transfer(
        self, context: Context, accuracy: float, wavenumbers: Wavenumbers | None
    ) -> Transfer:
        from spectral.analyses.attachments.attached_transfer import AttachedTransfer
        from spectral.analyses.attachments.parts import needs_coupling
        from spectral.analyses.transfers.plate_transfer import PlateTransfer

        kind = AttachedTransfer if needs_coupling(self.case, self.groups) else PlateTransfer
        return kind(self.case, self.groups, context, accuracy, wavenumbers)

    def basic_places(self, analysis: WaveField, context: Context) -> Places:
        from spectral.analyses.attachments.attached_field import AttachedField
        from spectral.analyses.attachments.parts import needs_coupling
        from spectral.analyses.fields.plate_field import PlateField

        kind = AttachedField if needs_coupling(self.case, self.groups) else PlateField
        return kind(self.case, analysis, self.groups, context)

    def sample_accuracy(self, tolerance: float, smoothness: float) -> float:
        # A footprint's rule has an error that is smooth in frequency, and its last digits are dear.
        if any(site.size for site in sites_of(self.case)):
            return max(smoothness, min(tolerance, 1e-4) / 100)
        return smoothness

    def witness(self) -> tuple[Load, Probe] | None:
        plate = self.case.plate
        if plate is None or plate.length is None:
            return None
        # No nodal line of a uniform plate passes through irrational shares of its sides.
        load, probe = ((x * plate.length, y * plate.width) for x, y in _WITNESS_PLACES)
        return Load(point=load), Probe(name="witness", point=probe)

    def steady_accuracy(self, tolerance: float) -> float:
        return tolerance


class LoadedWalls(LoadedPlate):
    """A plate that is a cross-section of walls."""

    @property
    def costly_above(self) -> float:
        from spectral.assembly.plate.panels import WavenumberBound

        case, plate = self.case, self.case.plate
        assert plate is not None
        given = [*(load.x for load in case.loads), *(probe.x for probe in case.probes)]
        places = [x for each in given if each is not None for x in np.ravel(each).tolist()]
        reach = plate.length or max(places, default=0.0) - min(places, default=0.0)
        # A membrane's waves do not disperse, so their number grows as fast as the frequency.
        return WavenumberBound(case, plate).lowest_frequency(_CHEAP_PHASE / max(reach, plate.width))

    def basic_transfer(
        self, context: Context, accuracy: float, wavenumbers: Wavenumbers | None
    ) -> Transfer:
        from spectral.analyses.transfers.wall_sum import WallTransfer

        return WallTransfer(self.case, self.groups, context, accuracy, wavenumbers)

    def basic_places(self, analysis: WaveField, context: Context) -> Places:
        from spectral.analyses.fields.wall_field import WallField

        return WallField(self.case, analysis, self.groups, context)

    def witness(self) -> tuple[Load, Probe] | None:
        plate = self.case.plate
        if plate is None or plate.length is None:
            return None
        width, wall = max(zip(plate.widths, (wall.label for wall in plate.walls), strict=True))
        load, probe = ((x * plate.length, y * width) for x, y in _WITNESS_PLACES)
        return (
            Load(wall=wall, x=load[0], at=load[1]),
            Probe(name="witness", wall=wall, x=probe[0], at=probe[1]),
        )


def loaded_structure(case: Case, groups: list[list[int]]) -> LoadedStructure:
    """The case's frame, periodic frame or plate, under `groups` of load numbers."""
    if case.plate and case.plate.walls:
        return LoadedWalls(case, groups)
    kind = LoadedPlate if case.plate else LoadedLattice if case.periodic else LoadedFrame
    return kind(case, groups)
