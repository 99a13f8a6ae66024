"""Saved points, resuming, and sweeps in this machine's processes."""

import signal
import subprocess
import sys
from collections import deque

import numpy as np
import pytest
import two_masses
from numpy.testing import assert_allclose, assert_array_equal
from swept_cases import frf, receptance, rod

import spectral
from spectral.analyses.sweep import Sweep
from spectral.api.parallel import local, worker
from spectral.api.sources import source_of
from spectral.cli.app import invoke
from spectral.errors import InputError, SpectralWarning
from spectral.io.case_file import dump_case
from spectral.io.packing import pack, unpack
from spectral.io.saved_points import SavedPoints
from spectral.model import Record
from spectral.output import Output

LENGTHS = np.arange(1.0, 7)
CASE = rod(frf([10, 200]), {"length": LENGTHS})
EXPECTED = receptance(LENGTHS[:, None], [10, 200])
KILLED_AT_POINT_4 = """
import os, signal, sys
from spectral.analyses.sweep import Sweep
from spectral.cli import main
solve = Sweep.solve
def dying(sweep, point, context):
    if point == 4:
        os.kill(os.getpid(), signal.SIGKILL)
    return solve(sweep, point, context)
Sweep.solve = dying
main()
"""


@pytest.fixture
def solved(monkeypatch):
    """The points that this process solves. It is interrupted at each one in `solved.stops`."""

    class Points(list):
        stops = ()

    points, solve = Points(), Sweep.solve

    def counting(sweep, point, context):
        if point in points.stops:
            raise KeyboardInterrupt
        points.append(point)
        return solve(sweep, point, context)

    monkeypatch.setattr(Sweep, "solve", counting)
    return points


def interrupt(case, path, solved):
    solved.stops = (3,)
    with pytest.raises(KeyboardInterrupt):
        spectral.run(case, output=path, threads=1)
    solved.stops = ()
    solved.clear()


def test_a_killed_run_resumes_without_solving_finished_points_again(tmp_path, solved, capsys):
    (tmp_path / "a.toml").write_text(dump_case(CASE))
    arguments = ["run", f"{tmp_path}/a.toml", "-o", f"{tmp_path}/a.h5", "--no-plots", "--threads=1"]
    killed = subprocess.run([sys.executable, "-c", KILLED_AT_POINT_4, *arguments], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert invoke([*arguments, "--resume"]) == 0
    assert solved == [4, 5]
    assert "4 of 6 points" in capsys.readouterr().err
    assert_allclose(spectral.open(tmp_path / "a.h5")["it"].at("end"), EXPECTED, rtol=1e-9)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.h5", "a.toml"]


def test_a_changed_case_record_or_version_is_refused(tmp_path, solved, monkeypatch):
    def recorded(last):
        record = Record(np.arange(2.0), np.array([0.0, last]))
        return rod(frf([10]), {"length": LENGTHS}, loads__0__signal={"record": record})

    interrupt(recorded(1), tmp_path / "a.h5", solved)
    for case, version in ((CASE, None), (recorded(2), None), (recorded(1), "0")):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="has changed"):
            if version:
                patch.setattr("spectral.io.saved_points.__version__", version)
            spectral.run(case, output=tmp_path / "a.h5", resume=True)
    spectral.run(recorded(1), output=tmp_path / "a.h5", threads=1, resume=True)
    assert solved == [3, 4, 5]


def test_points_are_used_only_when_asked_for(tmp_path, solved):
    interrupt(CASE, tmp_path / "a.h5", solved)
    with pytest.warns(SpectralWarning, match="Starting afresh"):
        spectral.run(CASE, output=tmp_path / "a.h5", threads=1)
    with pytest.warns(SpectralWarning, match="nothing to resume"):
        spectral.run(CASE, output=tmp_path / "a.h5", threads=1, resume=True)
    assert solved == [*range(6), *range(6)]
    with pytest.raises(InputError, match="needs `output`"):
        spectral.run(CASE, resume=True)


def test_a_file_cut_or_damaged_at_any_byte_gives_only_whole_points(tmp_path):
    def reopened():
        saved = SavedPoints(tmp_path / "a.h5", source)
        saved.resume()
        return saved, saved.parts("it")

    source, ends = source_of(CASE), []
    saved, parts = reopened()
    for point in range(2):
        parts[point] = Output("made", attrs={"point": point})
        ends.append(saved.path.stat().st_size)
    saved.close(remove=False)
    whole = saved.path.read_bytes()
    for place in range(len(whole)):
        flipped = whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]
        for data in (whole[:place], flipped):
            saved.path.write_bytes(data)
            saved, parts = reopened()
            parts[7] = Output("made", attrs={"point": 7})
            saved.close(remove=False)
            saved, parts = reopened()
            assert [part.attrs["point"] for part in parts.values()] == [0] * (place >= ends[0]) + [
                7
            ]
            saved.close(remove=False)


def test_two_runs_do_not_share_a_file(tmp_path):
    saved = SavedPoints(tmp_path / "a.h5", source_of(CASE))
    with pytest.raises(InputError, match="another run"):
        spectral.run(CASE, output=tmp_path / "a.h5")
    assert saved.path.exists()
    saved.close(remove=True)


def test_packing_keeps_every_kind_of_value():
    output = Output("made", attrs={"n": np.int64(3), "x": 0.1, "name": "é"}, warnings=["Mind."])
    output.add("long", (np.arange(30_000) * 1j).reshape(100, 300).T, ("a", "b"), "m")
    output.add("text", np.array(["", "µm"], dtype=object), ("c",))
    output.add("word", "one", ())
    output.add("empty", np.zeros((0, 2), bool), ("d", "c"))
    back = unpack(pack(output))
    assert (back.type, back.attrs, back.warnings) == (output.type, output.attrs, output.warnings)
    for name, variable in output.variables.items():
        assert (back.variables[name].dims, back.variables[name].units) == (
            variable.dims,
            variable.units,
        )
        assert_array_equal(back[name], variable.values)


def test_many_small_points_go_to_processes(solved, monkeypatch):
    monkeypatch.setattr(local, "WORTH_A_PROCESS", 1e-9)
    monkeypatch.setattr(local, "_SMALL_SECONDS", np.inf)
    assert_allclose(spectral.run(CASE, threads=2)["it"].at("end"), EXPECTED, rtol=1e-9)
    assert solved == [0, 1]


@pytest.mark.parametrize("missing", [False, True])
def test_points_are_left_over_when_processes_die_or_cannot_start(monkeypatch, tmp_path, missing):
    if missing:
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    else:
        monkeypatch.setattr(worker, "__name__", "spectral.version")  # which ends at once
    waiting = deque(range(6))
    assert not list(local.in_processes(worker.job_of(source_of(CASE), "it"), waiting, 2))
    assert sorted(waiting) == list(range(6))


def test_a_sweep_of_load_cases_resumes(tmp_path, solved):
    loads = [two_masses.force(0, "a", amplitude="=p"), two_masses.force(1, "b", amplitude="=p")]
    sweep = frf(two_masses.HERTZ.tolist()) | {"sweep": {"p": LENGTHS}}
    case = two_masses.chain(loads, analysis=sweep, parameters={"p": 1.0})
    interrupt(case, tmp_path / "a.h5", solved)
    with spectral.run(case, output=tmp_path / "a.h5", threads=1, resume=True) as results:
        assert solved == [3, 4, 5]
        assert results["frf"].dims["response"] == ("p", "load_case", "probe", "frequency")
        expected = np.multiply.outer(LENGTHS, two_masses.receptances().swapaxes(0, 1))
        assert_allclose(results["frf"].response, expected, rtol=1e-9)
