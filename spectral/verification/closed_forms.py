"""The checks against closed forms: each theory, in each analysis that has one."""

from functools import partial

from spectral.verification import formulas
from spectral.verification.checks import Check, Group, closed_form
from spectral.verification.models import Model, Tables
from spectral.verification.named_forms import FRAME_FRF, HISTORY, PLATE_FRF, ROOTS, NamedForm

# The accuracy that the manual states for shapes, and for an exact element's own waves.
SHAPES = 1e-8
WAVES = 1e-9
BENDING = {"dofs": ["uy", "rz"]}
ALUMINIUM = {"E": 72.2e9, "nu": 0.33, "density": 2800}
UNDAMPED = {"materials": {"aluminium": ALUMINIUM}}
STEEL = {"E": 200e9, "nu": 0.3, "density": 8000}


def closed_form_groups() -> list[Group]:
    """The groups, from the simplest theory up."""
    return [*_rods(), *_euler_beams(), *_thick_beams(), *_endless_beams(), *_plates()]


def _rods() -> list[Group]:
    probes = {"displacement": "m", "tension": "N"}
    rod = NamedForm(Model("rod_echoes"), "rod", probes)
    lossy = Model("rod_echoes", {"materials": {"steel": STEEL | {"loss_factor": 0.01}}})
    return [
        closed_form(
            "Clamped-free rod; FRF from 1 Hz to 1 MHz, with a loss factor",
            "Standing waves, and d'Alembert's sum of echoes: analytic.Rod.",
            *NamedForm(lossy, "rod", probes).frf(1, 1e6),
            *rod.history(duration=0.002, step=2e-6),
            Check("field in time (m)", partial(formulas.rod_field, HISTORY), HISTORY),
            *rod.modes(200),
        ),
        closed_form(
            "Clamped rod on a dashpot of 90 % of its impedance",
            "s L / c = ln(1/19) / 2 + i pi (n - 1/2).",
            Check("eigenvalues 1-12 (rad/s)", partial(formulas.rod_on_dashpot, 12), ROOTS),
        ),
    ]


def _euler_beams() -> list[Group]:
    beam = NamedForm(Model("cantilever", BENDING), "euler_beam", {"tip": "m", "root moment": "N m"})
    shaft: Tables = {
        "sections": {"bar": {"shape": "circle", "diameter": 0.04}},
        "nodes": {"root": [0, 0, 0], "tip": [1.3, 0, 0]},
        "supports": {},
    }
    source = "The roots and waves of the end conditions, and the sum of modes: analytic.EulerBeam."
    return [
        closed_form(
            "Euler-Bernoulli cantilever with a loss factor; FRF from 1 mHz to 5 kHz",
            source,
            *beam.frf(1e-3, 5e3),
            *beam.history(duration=0.5, step=0.001),
            *beam.modes(1000),
            Check("shapes 1-20 (kg^-0.5)", partial(formulas.cantilever_shapes, 20), SHAPES),
        ),
        closed_form(
            "The same cantilever; FRF from 5 kHz to 47 MHz, where kL = 10,000",
            source,
            *NamedForm(beam.model, "euler_beam", {"tip": "m"}).frf(5e3, 4.7e7),
        ),
        closed_form(
            "Free shaft in space: six rigid-body modes, pairs in bending, twist, stretch",
            "analytic.EulerBeam and analytic.Rod.",
            *NamedForm(Model("cantilever", shaft), "euler_beam", {}).modes(60),
        ),
    ]


def _thick_beams() -> list[Group]:
    place = {"member": "beam", "at": 0.09, "dof": "uy"}
    tables: Tables = {
        "materials": {"metal": STEEL | {"loss_factor": 0.01}},
        "supports": {"a": "pinned", "b": "pinned"},
        "loads": [place | {"signal": {"shape": "hann", "duration": 2e-4}}],
        "probes": [place | {"name": "drive"}],
    }

    def checks(theory: str) -> list[Check]:
        model = Model("clamped_timoshenko_beam", tables, {"theory": theory})
        beam = NamedForm(model, "timoshenko_beam", {"drive": "m"})
        return [*beam.frf(1, 1e6), *beam.history(duration=0.004, step=1e-5), *beam.modes(200)]

    source = "The series of sines: analytic.TimoshenkoBeam."
    return [
        closed_form("Pinned Rayleigh beam; FRF from 1 Hz to 1 MHz", source, *checks("rayleigh")),
        closed_form(
            "Pinned Timoshenko beam, in both spectra; FRF from 1 Hz to 1 MHz",
            source,
            *checks("timoshenko"),
            Check("wavenumbers (rad/m)", partial(formulas.timoshenko_wavenumbers, 50), WAVES),
        ),
    ]


def _endless_beams() -> list[Group]:
    tables = BENDING | UNDAMPED | {"supports": {"root": "anechoic", "tip": "anechoic"}}
    probes = [{"name": "drive", "node": "tip"}, {"name": "far", "node": "root"}]
    model = Model("cantilever", tables | {"probes": [probe | {"dof": "uy"} for probe in probes]})
    beam = NamedForm(model, "endless_beam", {"drive": "m", "far": "m"})
    return [
        closed_form(
            "Endless beam; FRF from 0.1 Hz to 100 kHz",
            "Outgoing waves, and their Fourier integral: analytic.EndlessBeam.",
            *beam.frf(0.1, 1e5),
            *beam.history(duration=0.1, step=5e-4),
        ),
        closed_form(
            "Reflection at a step in the section, from 200 Hz to 20 kHz",
            "Continuity at the step: analytic.rod_step and analytic.beam_step.",
            Check("rod, 4 times the area", formulas.rod_reflection, FRAME_FRF),
            Check("beam, twice the depth", formulas.beam_reflection, FRAME_FRF),
        ),
    ]


def _plates() -> list[Group]:
    probes = {"drive": "m", "far": "m"}
    sheet = {"panels": [{"width": 2.8, "thickness": 0.01, "material": "aluminium"}]}

    def endless(edge: str, reference: str) -> NamedForm:
        tables = UNDAMPED | {"plate": sheet | {"edges": [edge, edge]}}
        return NamedForm(Model("plate_rectangle", tables), reference, probes)

    rectangle = NamedForm(Model("plate_rectangle"), "simply_supported_plate", probes)
    strip = endless("simply-supported", "simply_supported_strip")
    plate = endless("anechoic", "endless_plate")
    return [
        closed_form(
            "Simply supported rectangle with a loss factor; FRF from 1 to 500 Hz",
            "Navier's normal modes: analytic.SimplySupportedPlate.",
            *rectangle.frf(1, 500, PLATE_FRF),
            *rectangle.history(duration=0.25, step=0.002),
            Check("field, 60 Hz (m)", partial(formulas.rectangle_field, 60, PLATE_FRF), PLATE_FRF),
            *rectangle.modes(100),
        ),
        closed_form(
            "Undamped, endless, simply supported strip; FRF from 1 to 500 Hz",
            "Sines across the strip, and outgoing waves along it: analytic.SimplySupportedStrip.",
            *strip.frf(1, 500, PLATE_FRF),
            *strip.history(duration=0.25, step=0.002),
            Check("cut-on 1-10 (Hz)", partial(formulas.strip_cut_ons, 10), ROOTS),
        ),
        closed_form(
            "Undamped, endless plate; FRF from 1 to 500 Hz",
            "Hankel functions, and their Fourier integral: analytic.EndlessPlate.",
            *plate.frf(1, 500, PLATE_FRF),
            *plate.history(duration=0.1, step=0.001),
        ),
    ]
