"""Runs on a real Dask scheduler with two worker processes, all started here on loopback."""

import os
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager

import distributed
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from swept_cases import frf, receptance, rod
from valid_cases import BEAM, PLATE, changed

import spectral
from spectral.api.runner import Observer, run_source
from spectral.api.sources import source_of
from spectral.cli.app import invoke
from spectral.errors import InputError, SpectralError
from spectral.io.case_file import dump_case
from spectral.model import Case

pytestmark = pytest.mark.filterwarnings("ignore::spectral.errors.SpectralWarning")

LENGTHS = np.linspace(1, 3, 40)
SWEEP = rod(frf([10, 200]), {"length": LENGTHS})
HERTZ = np.linspace(1, 500, 300)
# A bare worker, since the `dask worker` command would also start a nanny and a dashboard.
WORKER = """
import asyncio, os, sys, distributed
async def work():
    async with distributed.Worker(
        sys.argv[1], host="127.0.0.1", nthreads=2, memory_limit=0, dashboard=False,
        dashboard_address="127.0.0.1:0", local_directory=".", death_timeout=120, name=os.getpid(),
    ) as worker:
        await worker.finished()
asyncio.run(work())
"""


@contextmanager
def scheduler():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, scheduler_kwargs={"dashboard": False}, **options
    ) as cluster:
        yield cluster


@contextmanager
def worker_process(address, folder):
    process = subprocess.Popen(
        [sys.executable, "-c", WORKER, address],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        stderr=subprocess.DEVNULL,
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    """A scheduler's address, its two workers in a folder of their own, and its state."""
    folder = tmp_path_factory.mktemp("workers")
    with (
        scheduler() as cluster,
        worker_process(cluster.scheduler_address, folder) as first,
        worker_process(cluster.scheduler_address, folder) as second,
    ):
        cluster.wait_for_workers(2, timeout=120)
        yield cluster.scheduler_address, (first, second), cluster.scheduler


class After(Observer):
    """Does something once, when so many parts have arrived. Keeps what it hears."""

    def __init__(self, parts=None, action=None):
        self.parts, self.action, self.counts, self.heard = parts, action, [], []

    def progress(self, done, total):
        self.counts.append(done)
        if done == self.parts:
            self.action()

    def note(self, text):
        self.heard.append(text)


def interrupt():
    raise KeyboardInterrupt


def assert_same(remote, here):
    assert (remote.dims, remote.units) == (here.dims, here.units)
    assert remote.warnings == here.warnings
    for name in here:
        if here[name].dtype.kind == "U":
            assert_array_equal(remote[name], here[name])
        else:
            rounding = 1e-12 * ("error" in name)
            assert_allclose(remote[name], here[name], rtol=1e-12, atol=rounding, err_msg=name)


def test_a_sweep_with_a_record_and_a_failed_point_equals_the_local_one(pool, tmp_path):
    (tmp_path / "blow.csv").write_text("time (s),force (N)\n0,0\n0.001,5\n0.002,0\n")
    history = {"type": "time_response", "duration": 0.004, "step": 1e-4}
    case = rod(history, {"length": [1, 0, 2]}, loads__0__signal={"file": "blow.csv"})
    (tmp_path / "a.toml").write_text(dump_case(case))
    arguments = ["run", f"{tmp_path}/a.toml", "-o", f"{tmp_path}/a.h5", "--no-plots"]
    assert invoke([*arguments, "--scheduler", pool[0]]) == 0
    assert_same(spectral.open(tmp_path / "a.h5")["it"], spectral.run(tmp_path / "a.toml")["it"])
    assert not (tmp_path / "a.h5.points").exists()


THIN = {"shape": "rectangle", "width": 0.05, "height": 0.005}
RANGES = {
    "reference": (BEAM, {"members.0.theory": "euler", "analyses.frf.reference": "euler_beam"}),
    "free": (BEAM, {"supports": {}, "analyses.frf.frequencies": HERTZ - 1}),
    "taper": (BEAM, {"sections.thin": THIN, "members.0.section": ["bar", "thin"]}),
    "preload": (
        BEAM,
        {
            "loads": [*BEAM["loads"], {"gravity": [-50, 0], "load_case": "weight"}],
            "analyses.frf.preload": "weight",
            "analyses.frf.frequencies": HERTZ[:70],
        },
    ),
    "plate": (PLATE, {"materials.steel.loss_factor": 0.02, "analyses.frf.frequencies": HERTZ[:70]}),
}


@pytest.mark.sampled(3)
@pytest.mark.parametrize("name", RANGES)
def test_a_frequency_range_in_pieces_equals_the_local_one(pool, name):
    base, changes = RANGES[name]
    case = Case(**changed(base, {"analyses.frf.frequencies": HERTZ} | changes))
    assert_same(spectral.run(case, scheduler=pool[0])["frf"], spectral.run(case)["frf"])


def test_interrupted_runs_resume_on_the_cluster_or_here(pool, tmp_path):
    source, path = source_of(rod(frf(HERTZ), {})), tmp_path / "a.h5"
    for parts in (2, 3):
        with pytest.raises(KeyboardInterrupt):
            run_source(source, path, 1, After(parts, interrupt), pool[0], resume=True)
    response = run_source(source, path, 1, last := After(), resume=True).outputs["it"]["response"]
    assert last.counts == [3, 4, 5]
    assert_allclose(response[0], receptance(2, HERTZ), rtol=1e-9)


def test_a_worker_of_another_version_is_named(pool, monkeypatch):
    monkeypatch.setattr("spectral.api.parallel.cluster.__version__", "0.0")
    with pytest.raises(SpectralError, match=r"a worker on .* has spectral .*, not 0.0"):
        spectral.run(SWEEP, scheduler=pool[0])


def test_results_survive_a_worker_that_is_killed_midway(pool):
    address, processes, state = pool
    killed = []

    def kill_the_busier():
        """Its tasks are lost, and so are the answers that have not been fetched."""
        loads = {w.name: len(w.processing) + len(w.has_what) for w in state.workers.values()}
        assert len(loads) == 2
        assert max(loads.values()) > 0
        killed.extend(each for each in processes if each.pid == max(loads, key=loads.get))
        killed[0].kill()

    archive = run_source(source_of(SWEEP), None, 1, After(5, kill_the_busier), address)
    assert not archive.failures
    assert killed[0].wait(60) < 0
    assert not archive.outputs["it"].warnings
    expected = receptance(LENGTHS[:, None], [10, 200])
    assert_allclose(archive.outputs["it"]["response"][:, 0], expected, rtol=1e-9)


def test_a_run_waits_for_a_worker_and_is_told_if_that_lacks_spectral(tmp_path):
    (tmp_path / "spectral.py").write_text("raise ImportError('not installed')")
    with scheduler() as cluster, ExitStack() as stack:

        class Joining(After):
            def warn(self, text):
                self.heard.append(text)
                stack.enter_context(worker_process(cluster.scheduler_address, tmp_path))

        archive = run_source(
            source_of(SWEEP), None, 1, heard := Joining(), cluster.scheduler_address
        )
    assert "has no workers: waiting" in heard.heard[0]
    assert "cannot import spectral (not installed)" in str(archive.failures["it"])


def test_losing_the_scheduler_is_an_error():
    with scheduler() as cluster:

        class Closing(After):
            def warn(self, text):
                threading.Timer(0.3, cluster.close).start()

        archive = run_source(source_of(SWEEP), None, 1, Closing(), cluster.scheduler_address)
    assert "was lost" in str(archive.failures["it"])


@pytest.mark.parametrize("mute", [False, True])
def test_an_unreachable_scheduler_is_an_error(tmp_path, monkeypatch, mute):
    monkeypatch.setattr("spectral.api.parallel.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:  # bound, so that nothing else takes the port
        reserved.bind(("127.0.0.1", 0))
        if mute:
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(SpectralError, match=f"cannot reach a Dask scheduler at {address}"):
            spectral.run(SWEEP, output=tmp_path / "a.h5", scheduler=address)
    assert not list(tmp_path.iterdir())


def test_a_blank_address_and_a_missing_dask_are_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="must be an address"):
        spectral.run(SWEEP, scheduler=" ")
    with pytest.raises(SpectralError, match="pip install"):
        spectral.run(SWEEP, scheduler="never used")
