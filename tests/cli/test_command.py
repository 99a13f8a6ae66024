"""The command, as a user meets it."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import made_outputs
import numpy as np
import pytest
import pyuff

import spectral
from spectral.api.overlay.matching import Measurement, curves_in, lay_over
from spectral.cli.app import invoke

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
RUN = ["run", "beam.toml", "--no-plots"]
ARCHIVE = Path("output/beam.h5")


@pytest.fixture(autouse=True)
def outcomes(tmp_path, monkeypatch):
    """A case in the working folder, and what the solver raises or returns for each analysis."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SPECTRAL_DEBUG", raising=False)
    Path("beam.toml").write_text(made_outputs.BEAM + made_outputs.SECOND)
    outcomes = {"frf": made_outputs.response(), "other": made_outputs.response("time")}

    def solve(case, name, context):
        if isinstance(outcome := outcomes[name], BaseException):
            raise outcome
        return outcome

    monkeypatch.setattr("spectral.analyses.run.run_analysis", solve)
    return outcomes


def listing(folder="output"):
    return sorted(path.name for path in Path(folder).iterdir())


def test_version(capsys):
    assert invoke(["--version"]) == 0
    assert capsys.readouterr().out == f"spectral {spectral.__version__}\n"


def test_a_second_run_removes_its_stale_plots_and_no_other_file():
    assert invoke(["run", "beam.toml"]) == 0
    assert listing() == ["beam.frf.png", "beam.h5", "beam.model.png", "beam.other.png"]
    Path("output/beam.frf.png").rename("output/beam.kept.png")
    assert invoke(RUN) == 0
    assert listing() == ["beam.h5", "beam.kept.png"]


@pytest.mark.sampled(2)
@pytest.mark.parametrize(("ending", "start"), [("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_plot_redraws_with_no_case_file(outcomes, ending, start):
    outcomes["frf"] = ValueError()
    invoke(RUN)
    Path("beam.toml").rename("moved.toml")
    assert invoke(["plot", str(ARCHIVE), "--format", ending]) == 0
    assert Path(f"output/beam.other.{ending.lower()}").read_bytes().startswith(start)
    invoke(["run", str(ARCHIVE), "--no-plots"])
    assert listing() == ["beam.h5"]


@pytest.mark.parametrize(("error", "code"), [(spectral.InputError("why"), 2), (KeyError("why"), 1)])
def test_a_failing_analysis_loses_no_other(outcomes, capsys, error, code):
    outcomes["frf"] = error
    outcomes["other"].warnings.append("Take \x1b[31mcare.")
    assert invoke(RUN) == code
    said = capsys.readouterr().err
    assert "error: frf:" in said and "Traceback" not in said
    assert r"warning: other: Take \x1b[31mcare." in said
    assert invoke(["show", str(ARCHIVE)]) == 0
    shown = capsys.readouterr()
    assert "other: time response" in shown.out and "frf: failed" in shown.out
    assert "care." in shown.err


def test_when_all_fail_the_earlier_archive_stays(outcomes, capsys):
    invoke(RUN)
    before = ARCHIVE.read_bytes()
    outcomes.update(frf=MemoryError(), other=spectral.InputError("why"))
    assert invoke(RUN) == 1
    assert "still holds the earlier run" in capsys.readouterr().err
    assert ARCHIVE.read_bytes() == before and listing() == ["beam.h5"]


def test_a_failing_plot_loses_no_other(capsys):
    Path("output/beam.model.png").mkdir(parents=True)
    assert invoke(["run", "beam.toml"]) == 2
    assert "plot of the model" in capsys.readouterr().err
    assert {"beam.h5", "beam.frf.png", "beam.other.png"} < set(listing())


@pytest.mark.parametrize("output", ["beam.toml", ".", "beam.toml/a.h5", "new/" + "n" * 300])
def test_a_bad_output_path_is_refused_before_the_solve(outcomes, capsys, output):
    outcomes["frf"] = SystemExit(9)
    assert invoke([*RUN, "-o", output]) == 2
    assert output in capsys.readouterr().err
    assert Path("beam.toml").read_text().startswith("title")


def test_the_case_is_not_overwritten_whatever_its_name(capsys):
    Path("beam.toml").rename("beam.txt")
    assert invoke(["run", "beam.txt", "-o", str(Path("beam.txt").resolve())]) == 2
    assert "is an input" in capsys.readouterr().err


def test_a_record_named_as_on_windows_is_not_overwritten(capsys):
    Path("data").mkdir()
    Path("data/blow.csv").write_text("time (s),force (N)\n0,0\n1,2\n2,0\n")
    load = "[[loads]]\nnode = 'tip'\ndof = 'uy'\nsignal = { file = 'data\\blow.csv' }\n"
    Path("beam.toml").write_text(made_outputs.BEAM + load)
    assert invoke(["run", "beam.toml", "-o", "data/blow.csv"]) == 2
    assert "is an input" in capsys.readouterr().err


def test_an_analysis_named_model_has_a_plot_of_its_own(outcomes):
    Path("beam.toml").write_text(made_outputs.BEAM.replace("analyses.frf", "analyses.Model"))
    outcomes["Model"] = outcomes["other"]
    assert invoke(["run", "beam.toml"]) == 0
    assert listing() == ["beam.Model-2.png", "beam.h5", "beam.model.png"]


def test_check_weighs_and_draws(capsys):
    assert invoke(["check", "beam.toml"]) == 0
    assert "total mass 32 kg" in capsys.readouterr().out  # 8000 × 0.05 × 0.04 × 2
    assert listing() == ["beam.model.png"]


def test_show_gives_the_case_back(capsys):
    invoke(RUN)
    capsys.readouterr()
    assert invoke(["show", str(ARCHIVE), "--case"]) == 0
    assert capsys.readouterr().out == Path("beam.toml").read_text()


def test_an_export_reads_back_and_overlays_its_own_archive(outcomes):
    invoke(RUN)
    assert invoke(["export", str(ARCHIVE), "--format", "uff", "-o", "out"]) == 0
    exported = Path("out/beam_frf.uff")
    assert 58 in pyuff.UFF(str(exported)).get_set_types()
    assert invoke(["plot", str(ARCHIVE), "--against", str(exported)]) == 0
    assert listing() == ["beam.frf.against.png", "beam.h5"]
    case = made_outputs.beam_source().case
    for measured in (exported, ARCHIVE):
        curves = curves_in(Measurement(measured))[0]
        (paired,) = lay_over(case, {"frf": outcomes["frf"]}, curves).pairings["frf"]
        for probe in (0, 1):
            (curve,) = paired[probe]
            np.testing.assert_allclose(curve.values, outcomes["frf"]["response"][probe], rtol=1e-5)


def test_a_measurement_that_fits_no_probe_says_why(capsys):
    invoke(RUN)
    Path("gauge.csv").write_text("time (s),stress (MPa)\n0,0\n0.1,2\n0.2,0\n")
    assert invoke(["plot", str(ARCHIVE), "--against", "gauge.csv"]) == 2
    assert "is stress" in capsys.readouterr().err


def test_a_measurement_is_drawn_once_its_columns_are_declared():
    invoke(RUN)
    Path("frf.txt").write_text("1 2e-4 0\n2 3e-4 -1e-5\n3 1e-4 -2e-5\n")
    against = ["plot", str(ARCHIVE), "--against", "frf.txt"]
    assert invoke(against) == 2
    assert invoke([*against, "--columns", "frequency, real (m/N), imag (m/N)"]) == 0
    assert "beam.frf.against.png" in listing()


def test_an_example_comes_with_its_record_and_overwrites_nothing(monkeypatch, capsys):
    Path("package/cases/records").mkdir(parents=True)
    Path("package/cases/records/a.csv").write_text("0,1\n")
    case = 'title = "Shaken"\n[[loads]]\nsignal = { file = "records/a.csv" }\n'
    Path("package/cases/shaken.toml").write_text(case)
    monkeypatch.setattr("spectral.io.bundled.PACKAGE", Path("package"))
    assert invoke(["example"]) == 0
    assert "shaken  Shaken" in capsys.readouterr().out
    assert invoke(["example", "shakn"]) == 2
    assert "Did you mean shaken?" in capsys.readouterr().err
    assert invoke(["example", "shaken"]) == invoke(["example", "shaken"]) == 0
    Path("records/a.csv").write_text("mine")
    assert invoke(["example", "shaken"]) == 2
    assert Path("records/a.csv").read_text() == "mine"
    assert invoke(["example", "shaken", "--force"]) == 0
    assert Path("records/a.csv").read_text() == "0,1\n"


def command_with(body):
    """The real process, with `body` in place of the solver."""
    script = f"""
import resource, sys, time, types, numpy
from spectral.output import Output
def solve(case, name, context):
    output = Output("novel")
    {body}
    return output
sys.modules["spectral.analyses.run"] = types.SimpleNamespace(run_analysis=solve)
sys.modules["spectral.lanes.jit"] = types.SimpleNamespace(is_compiled=lambda: True)
from spectral.cli import main
main()
"""
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", script, *RUN], **pipes)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_leaves_the_earlier_archive_and_no_draft(name):
    if signal.getsignal(number := getattr(signal, name)) == signal.SIG_IGN:
        pytest.skip(f"{name} is ignored here, as in a background job")
    invoke(RUN)
    before = ARCHIVE.read_bytes()
    with command_with("print('solving', file=sys.stderr, flush=True); time.sleep(60)") as process:
        assert process.stderr.readline() == "solving\n"
        process.send_signal(number)
        assert process.stderr.read() == "stopped\n"
    assert process.returncode == -number
    assert ARCHIVE.read_bytes() == before and listing() == ["beam.h5"]


@posix
@pytest.mark.parametrize(
    "values",
    [
        "w = numpy.ones(10**5)",
        "w = context.allocate((10**5,), float); w[:] = 1",
        "w = context.allocate((10**7,), float); w[:] = 1",
    ],
)
def test_a_full_disk_leaves_the_earlier_archive_and_no_draft(values):
    invoke(RUN)
    before = ARCHIVE.read_bytes()
    limit = "resource.setrlimit(resource.RLIMIT_FSIZE, (10**5, 10**5))"
    with command_with(f"{limit}; {values}; output.add('w', w, ('x',))") as process:
        said = process.stderr.read()
    assert process.returncode == 1, said
    assert said.startswith("error: cannot write output/beam.h5: File too large")
    assert said.count("\n") == 1
    assert ARCHIVE.read_bytes() == before and listing() == ["beam.h5"]
