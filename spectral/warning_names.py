"""The stable names of warnings, by which a case can accept them.

A warning is plain text that ends with its name in square brackets, so the name passes unchanged
through sweeps, workers and archives.
"""

import re
from collections.abc import Iterable, Sequence

#: What each name warns of. A released name keeps its meaning.
#: docs/reference/warnings.md has a row for each.
WARNINGS: dict[str, str] = {
    # The model
    "unjoined_node": "A node lies on a member or a wall that it does not join",
    "coincident_nodes": "Two nodes are in one place, with nothing between them",
    "overlapping_walls": "Two walls cross with no common node, or join the same two nodes",
    "loose_part": "A part is connected neither to the rest nor to the ground",
    "spring_across_gap": "A spring's two forces are out of line, which breaks moment equilibrium",
    "counted_twice": "A member is given twice, or a part is on both faces of a periodic cell",
    "unpaired_nodes": "Two nodes are one translation apart, and are not paired",
    "separate_cells": "No wave gets from one periodic cell to the next",
    "released_member": "Releases leave a member free to slide, spin or swing",
    "link_locks": "A rigid link makes a support hold other nodes, or a rotation",
    "idle_part": "A spring ends at nothing, or a support or inertia is out of the frame's plane",
    "rotation_held": "`dofs` clamps the rotation of a beam's pinned or free end",
    "unused_load": "No analysis uses a load, or its signal comes after the analysis ends",
    "held_load": "All the loads of a response act on supports, so nothing moves",
    "oscillating_gravity": "A steady response takes gravity as a harmonic load",
    "gravity_direction": "Gravity points up, or sideways to `up`",
    "mass_left_at_rest": "An initial velocity moves members, and not a point mass that they carry",
    "nearly_upright": "A slight lean turns a member's section, as it has no `orientation`",
    "z_up": "A frame seems to have z upward, but its sections assume y",
    "sideways_bending_held": "A model in one plane stiffens an angle, which also bends sideways",
    "rayleigh_skips_masses": "A material's Rayleigh α leaves heavy point masses undamped",
    "static_moduli": "An undamped analysis uses a Prony material's much lower static modulus",
    "neutral_axis": "A probe of stress or strain lies where bending gives none",
    "theory_range": "A theory's waves are over 10 % too fast at frequencies that matter",
    "narrow_panel": "A panel or a wall is too thick for its width to be a plate",
    "attached_on_support": "A mass or a spring is fixed to a plate where a support holds it still",
    "attached_node_free": "A frame on a plate is free to drift sideways",
    "attached_aside": "A spring joins a point of a plate to a node that is not over it",
    "soft_core": "A laminate is far softer in shear than its shear coefficient makes it",
    "poisson_swapped": "An orthotropic material's nu_xy looks like its nu_yx",
    "beside_point_load": "A probe of a Mindlin plate is almost under a point load",
    "idle_foundation": "A foundation lies under a motion that `dofs` drops",
    "warping_unused": "A section has a warping constant, and none of its members has `warping`",
    "field_interrupted": "Warping or another further field stops at a node within one beam",
    "arc_turns_section": "An arc lays a shape on its side, or turns a section where it begins",
    "tight_arc": "An arc's radius is under three times its depth",
    "bend_ovalises": "A thin tube in an arc is far more flexible than beam theory has it",
    "shear_sign": "A rotation in your own theory has the opposite sign to the frame's",
    "theory_without_dofs": "Your own theory has no dof for a support or a mass to act on",
    # Its values and units
    "cycles_or_radians": "Hz, rpm and rad/s may be confused, which puts a value out by 2π",
    "implausible_value": "A value is far outside engineering, and probably in the wrong unit",
    "matrix_set_free": "A weak support in a given K is taken for rounding, and is removed",
    # Imported decks
    "import_units": "A deck's units were assumed, or differ from those that it states",
    "import_left_out": "A subcase, a set, a skipped card or some damping of a deck is not used",
    "import_held_load": "A load acts on a dof that the import held because it has no stiffness",
    # Records and measurements
    "record_unit_assumed": "A ground motion or a WAV file has no unit, so SI was assumed",
    "record_unit_conflict": "A record's unit contradicts what its file says",
    "record_unit_unused": "A unit in a record's file fits no column, and was not used",
    "record_scaled_twice": "A record with a unit also has an amplitude that may be a conversion",
    "record_factor_unapplied": "A factor in a record's heading or preamble was not applied",
    "record_step_doubtful": "A record's time step has no unit, or was rounded in its file",
    "record_step_overridden": "The key `step` overrides a record's own times, which differ from it",
    "record_gap": "Samples seem to be missing from a record",
    "record_ends_early": "A record's column ends before the others",
    "record_line_skipped": "A line or a point that may be a sample was left out of a record",
    "record_column_skipped": "A column with no readable number was left out of a record's file",
    "record_suspect_value": "A record's sample may be a count, or a logger's mark for a gap",
    "record_flagged": "A record's header flags a problem with it",
    "record_not_at_rest": "A differentiated ground motion does not start and end at rest",
    "record_rough": "A differentiated ground motion may be mostly noise",
    "measured_unit_assumed": "A measured curve, its input or its phase has no unit",
    "measured_unit_conflict": "A measured curve's unit contradicts its label or its data type",
    "measured_absolute_motion": "A measured motion may differ from its probe's by the ground's",
    "measured_curves_joined": "A measured table's frequencies start again within one curve",
    "measured_place_assumed": "A measurement's nodes are not those of the probes and the loads",
    "measured_time_shifted": "A measured history was moved to start at 0",
    "measured_curve_skipped": "A measured curve was not drawn",
    "sensor_left_out": "A measured node is far from the model, or a column names no probe",
    "sensor_ambiguous": "A measured node is equally near to several nodes of the model",
    "mode_unpaired": "A measured mode matches no computed one",
    "paired_by_frequency": "Measured shapes are lacking, or too coarse to decide a pairing",
    # Responses
    "band_limited": "A history or a field misses its tolerance at the bandwidth limit",
    "history_rounding": "Rounding or wrap-around keeps a history from its tolerance",
    "zero_response": "A history or a field cannot be told from zero within the duration",
    "loss_factor_offset": "With a loss factor, a response is measured from its load's start",
    "impulse_left_out": "An ideal impulse passes straight into a probe, and the samples omit it",
    "peak_between_samples": "A history's true peak is more than 5% above its largest sample",
    "peak_unsettled": "A history's true peak misses the tolerance that its samples meet",
    "probe_rounding": "Rounding may change a probe by more than 1e-6 of its value",
    "response_rounding": "Rounding costs digits of the solves from which a history is made",
    "response_unbounded": "A frame has no finite response at a frequency, which gets NaN",
    "free_motion": "A free motion leaves some or all of the values at 0 Hz undefined, as NaN",
    "random_unbounded": "Random loads drive an undamped resonance, so an RMS is infinite",
    "random_tolerance": "An RMS misses its tolerance",
    "random_outside": "A random response is reported only where its loads have no power",
    "partial_power": "A power probe inside a truss bar leaves out its sideways motion",
    "stability_unknown": "Rounding hides whether the axial forces buckle a frame",
    "undetermined_reaction": "Rigid links tie supports together, so their reactions get NaN",
    "lateral_buckling": "A preload's moments may cause lateral buckling, which is not modelled",
    "preload_unresolved": "A preload's axial forces could not be resolved to their tolerance",
    "section_buckling": "A section buckles in twist or shear, at one factor for all wavelengths",
    "fixed_wavenumber_sum": "A plate's fixed sum of wavenumbers has no error control",
    "modal_tolerance": "A response with a modal damping ratio misses its tolerance",
    "periodic_tolerance": "An endless periodic structure's response misses its tolerance",
    "plate_tolerance": "A plate's wavenumber sum misses its tolerance at some frequencies",
    "plate_unbounded": "A plate has no finite response at a frequency, which gets NaN",
    "field_tolerance": "A field misses its tolerance at some frequencies",
    "field_unbounded": "A field has no finite value at a frequency, which gets NaN",
    "taper_unresolved": "A taper could not be refined to its tolerance",
    "reference_inexact": "A closed form's series is itself short of the tolerance",
    # Modes and waves
    "fewer_modes": "The model has fewer modes than were asked for",
    "modes_incomplete": "It could not be shown that no mode is missing",
    "real_roots_crowded": "Real roots that accumulate at −1/β, or in creep, are not listed",
    "eigenvalue_rounding": "Rounding costs digits of eigenvalues, cut-ons or wavenumbers",
    "shape_rounding": "Rounding spoils or hides mode shapes",
    "taper_dispersion": "The dispersion of a taper is that of its middle section",
    "backward_waves": "A strip has backward waves, which only its list of all waves holds",
    "waves_incomplete": "It could not be shown that no wave of a strip is missing",
    "no_incident_wave": "No wave propagates at any frequency of a scattering analysis",
    "scattering_rounding": "Rounding may change a share of scattered power by more than 1e-6",
    "damped_port": "Damping beyond an anechoic end keeps the shares of power from summing to 1",
    "port_held": "`dofs` holds an anechoic end in some of its member's motions, so it reflects",
    "modes_not_exported": "A UFF file lacks rigid-body or overdamped modes, for synthesis",
    "fields_not_exported": "A UFF file lacks the further fields of mode shapes",
    # The run
    "solver_not_cached": "The compiled solver cannot be kept on disk, so each start compiles it",
    "sweep_point_failed": "Some points of a sweep have no results, and hold NaN",
    "more_warnings": "There are more warnings than are printed",
    "nothing_to_resume": "A run was to resume, and found no saved points",
    "saved_points_unused": "A run starts afresh beside the saved points of an earlier one",
    "no_workers": "The scheduler has no workers, so the run waits",
}


def named(name: str, text: str) -> str:
    """The warning `text`, marked with a `name` from `WARNINGS`."""
    if name not in WARNINGS:
        raise KeyError(f"{name} is not listed in WARNINGS")
    return f"{text} [{name}]"


def name_of(warning: str) -> str | None:
    """The name that ends a warning, if it has one."""
    found = re.search(r" \[(\w+)\]\Z", warning)
    return found[1] if found and found[1] in WARNINGS else None


def named_like(warning: str, text: str) -> str:
    """The sentence `text`, which stands for more of `warning`, marked with the same name."""
    name = name_of(warning)
    return named(name, text) if name else text


def name_and_place(entry: str) -> tuple[str, str]:
    """The two parts of an entry of `accept`: "name", or "name: place"."""
    name, _, place = entry.partition(":")
    return name.strip(" []").lower(), place.strip()


def is_accepted(warning: str, accept: Sequence[str], analysis: str = "") -> bool:
    """Whether an entry of a case's `accept` covers a warning, of the case or of an `analysis`.

    An entry's place is the analysis's name, or the key path that begins the warning, or the
    table that holds that key.
    """
    name = name_of(warning)
    return any(
        not place
        or place == analysis
        or warning.startswith((f"{place}:", f"{place}.", f"{place} ("))
        for wanted, place in map(name_and_place, accept)
        if wanted == name
    )


def sift(
    warnings: Iterable[str], accept: Sequence[str], analysis: str = ""
) -> tuple[list[str], list[str]]:
    """The warnings that stand, and those that `accept` covers."""
    standing: list[str] = []
    accepted: list[str] = []
    for warning in warnings:
        (accepted if is_accepted(warning, accept, analysis) else standing).append(warning)
    return standing, accepted
