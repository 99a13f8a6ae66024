"""The names, arguments and flags that later releases must keep. Adding one is a decision."""

import inspect
import re

import pytest
import typer
from manual_pages import ROOT

import spectral
import spectral.analytic
from spectral.api.sources import source_of
from spectral.cli.app import app
from spectral.io.archive import Archive
from spectral.output import Output

TABLES = """
    Bush Case Constraint Damping Foundation Import Initial Load Mass Material Matrices Member Panel
    Periodic Plate Ply Probe PronyTerm Range Rayleigh Record RigidLink Section Signal Spring Support
    Theory Wall
    Bands Buckling DampedModes Dispersion FrequencyResponse Modes RandomResponse Scattering Static
    TimeResponse WaveField Wavenumbers
"""
OTHERS = "InputError Result Results SpectralError SpectralWarning __version__"
FUNCTIONS = {
    "compare": "result measured min_mac distance point",
    "example": "name",
    "load": "path keys",
    "open": "path",
    "plot_model": "case ax",
    "run": "case analyses output threads scheduler resume",
    "section_properties": "section",
    "shape_functions": "case member x s",
}
CLOSED_FORMS = """
    EndlessBeam EndlessPlate EulerBeam History Pulse Rod Scattering SimplySupportedPlate
    SimplySupportedStrip TimoshenkoBeam beam_step modal_response rod_step
"""
MEMBERS = {
    "Result": "accepted_warnings at attrs dims name plot plot_against read to_xarray "
    "type units warnings",
    "Results": "accepted_warnings case close failures get items keys report save values warnings",
}
FLAGS = {
    "run": "--output -o --no-plots --threads --scheduler --resume --analyses -a",
    "check": "--output -o --format --no-plots",
    "import": "--output -o --units --subcase --spc --mpc --skip --interface --finite-elements "
    "--force",
    "show": "--case",
    "plot": "--output -o --format --against --column --unit --step --decimal --columns --convert "
    "--load-case",
    "report": "--output -o --load-case --open",
    "compare": "--analysis --min-mac --distance --output -o --format --no-plots --csv",
    "export": "--output -o --format --load-case",
    "example": "--output -o --force",
    "verify": "--markdown",
}


def test_the_public_names_are_these():
    assert set(spectral.__all__) == {*TABLES.split(), *OTHERS.split(), *FUNCTIONS}
    assert set(spectral.analytic.__all__) == set(CLOSED_FORMS.split())
    assert all(hasattr(spectral, name) for name in spectral.__all__)
    assert set(spectral.model.__all__) <= set(spectral.__all__) <= set(dir(spectral))
    assert not hasattr(spectral, "nothing")


def test_the_functions_take_these_arguments():
    found = {name: inspect.signature(getattr(spectral, name)).parameters for name in FUNCTIONS}
    assert {name: " ".join(arguments) for name, arguments in found.items()} == FUNCTIONS


def test_results_have_these_members():
    source = source_of(spectral.example("cantilever"))
    results = spectral.Results(Archive(source, {"modes": Output("modes")}))
    for thing in (results, results["modes"]):
        names = {name for name in object.__dir__(thing) if not name.startswith("_")}
        assert names == set(MEMBERS[type(thing).__name__].split())


def test_the_command_has_these_flags():
    commands = typer.main.get_command(app).commands
    found = {
        name: {flag for option in command.params for flag in option.opts if flag.startswith("-")}
        for name, command in commands.items()
    }
    assert found == {name: set(flags.split()) for name, flags in FLAGS.items()}


def test_the_manual_names_every_function_member_and_flag():
    text = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/reference/*.md"))
    words = " ".join([*FUNCTIONS, *MEMBERS.values(), *FLAGS.values(), CLOSED_FORMS]).split()
    wanted = set(words) - set(dir(dict))
    assert {word for word in wanted if not re.search(rf"[`. ]{word}[`( ]", text)} == set()


def test_a_notebook_shows_the_users_line_and_the_faults_alone(monkeypatch):
    monkeypatch.delenv("SPECTRAL_DEBUG", raising=False)
    with pytest.raises(spectral.InputError) as caught:
        spectral.Material(E="210 mm", density=-1)
    line, *faults = caught.value._render_traceback_()
    assert line.endswith('spectral.Material(E="210 mm", density=-1)')
    assert faults == [f"InputError: {fault}" for fault in caught.value.faults]
    monkeypatch.setenv("SPECTRAL_DEBUG", "1")
    assert "table.py" in "".join(caught.value._render_traceback_())
