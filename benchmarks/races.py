"""The product beside its peers, at equal accuracy."""

import sys
import tempfile
from pathlib import Path

import models
import numpy as np
from peers import dynamic_stiffness, finite_elements, opensees, plate_sum
from peers.scipy_loop import Loop
from timing import (
    HERE,
    THREADS,
    Race,
    agreement,
    best,
    command,
    on_each_thread_count,
    peer_best,
    process,
    product,
)

PLANE = models.building(20, 5, loss_factor=0.02)
SPACE = models.building(10, 9, 9, loss_factor=0.02)
TIMOSHENKO = models.building(10, 3, theory="timoshenko", rayleigh={"alpha": 0.3, "beta": 2e-5})
SOLVERS = {"band": "LAPACK band", "superlu": "SuperLU"}
_PEER_PROCESS = """
import sys, numpy, models
from peers.scipy_loop import Loop
solve = getattr(Loop(models.building(20, 5, loss_factor=0.02)), sys.argv[1])
numpy.save(sys.argv[3], solve(numpy.linspace(1, 500, int(sys.argv[2]))))
"""


def _faster_loop(tables, frequencies):
    """Seconds and response of the SciPy loop with its faster solver, and that solver's name."""
    loop = Loop(tables)
    runs = [(*peer_best(lambda n=name: getattr(loop, n)(frequencies)), name) for name in SOLVERS]
    return min(runs, key=lambda run: run[0])


def _per_frequency(work, tables, count):
    ours, result = on_each_thread_count(models.with_frequencies(tables, count))
    theirs, response, solver = _faster_loop(tables, result["frequency"])
    difference = agreement(result["response"][0], response, 1e-7)
    ours = [seconds / count for seconds in ours]
    return Race(work, f"NumPy, {SOLVERS[solver]}", theirs / count, ours, difference)


def plane_frame():
    """The FRF of a 20-storey, 5-bay frame."""
    race = _per_frequency("FRF, 20 × 5 frame, per frequency", PLANE, 4000)
    yield race

    frequencies = np.linspace(1, 500, 4)
    respond = dynamic_stiffness.prepare(PLANE)
    theirs, response = peer_best(lambda: respond(frequencies))
    result = product(models.with_frequencies(PLANE, 4), budget=0.1)[1]
    difference = agreement(result["response"][0], response, 1e-7)
    yield Race("the same", "PyDynSM", theirs / len(frequencies), race.ours, difference)

    count, tables = 100_000, models.with_frequencies(PLANE, 100_000)
    runs = [command(tables, "--threads", n, repeats=3, read="response") for n in THREADS]
    solver = next(name for name, words in SOLVERS.items() if words in race.peer)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "response.npy")
        run = [sys.executable, "-c", _PEER_PROCESS, solver, count, file]
        theirs = min(
            process(run, PYTHONPATH=str(HERE), OPENBLAS_NUM_THREADS=str(n))[0] for n in THREADS
        )
        difference = agreement(runs[0][2][0], np.load(file), 1e-7)
    work = "the same, whole process, 100,000 frequencies"
    yield Race(work, race.peer, theirs, [run[0] for run in runs], difference)


def space_frame():
    """The FRF of a 10-storey frame of 9 × 9 bays."""
    yield _per_frequency("FRF, space frame of 6,000 dofs, per frequency", SPACE, 32)


def impact(plot):
    """2 s after a blow. The peer tries meshes and steps, and its fastest good run counts."""

    def case(tolerance):
        keys = {"duration": 2.0, "step": 0.002, "tolerance": tolerance}
        return models.with_analysis(TIMOSHENKO, "time_response", **keys)

    exact = product(case(1e-7), budget=0.1)[1]["response"][0]

    def error(history):
        return abs(history - exact).max() / abs(exact).max()

    tried = []
    for elements in (2, 3, 4, 6, 8, 12):
        for substeps in (2, 3, 4, 6, 8, 11, 16, 22, 32):
            arguments = (TIMOSHENKO, elements, 0.002 / substeps, 1000 * substeps)
            seconds, history = best(lambda a=arguments: opensees.history(*a), budget=1e-3)
            tried.append((seconds, error(history[::substeps]), elements, substeps))
            good = [run for run in tried if run[1] <= 1e-3]
            stalled = substeps > 4 and tried[-1][1] > max(0.9 * tried[-2][1], 1e-3)
            if stalled or (good and seconds >= min(good)[0]):
                break
    theirs, difference, elements, substeps = min(good)
    ours, result = on_each_thread_count(case(1e-3))
    agreement(exact, result["response"][0], 1e-3, of_peak=True)
    runs = [product(case(tolerance), budget=0.5) for tolerance in (1e-2, 1e-3, 1e-4, 1e-5)]
    _plot_errors([(seconds, error(run["response"][0])) for seconds, run in runs], tried, plot)
    peer = f"OpenSeesPy, {elements} elements a member, {2000 / substeps:.0f} µs step"
    yield Race("2 s impact history, 10 × 3 frame, to 1e-3", peer, theirs, ours, difference)


def _plot_errors(ours, theirs, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    axes.loglog(*zip(*ours, strict=True), "ko-", label="Spectral, tolerance 1e-2 to 1e-5")
    for elements in sorted({run[2] for run in theirs}):
        points = [run[:2] for run in theirs if run[2] == elements]
        axes.loglog(*zip(*points, strict=True), ".-", label=f"OpenSeesPy, {elements} a member")
    axes.axhline(1e-3, color="grey", linestyle=":")
    axes.set(xlabel="Run time (s)", ylabel="Error, as a share of the peak")
    axes.set_title("2 s impact history of a 10-storey, 3-bay frame")
    axes.legend(fontsize="small", loc="lower right")
    figure.savefig(path, dpi=110)


def natural_frequencies():
    """The first 100, beside the coarsest mesh that gives them all to 1e-5."""
    tables = models.with_analysis(TIMOSHENKO, "modes", count=100, shapes=False)
    ours, result = on_each_thread_count(tables)
    exact = result["frequency"]

    def error(elements):
        return abs(finite_elements.frequencies(TIMOSHENKO, elements, 100) / exact - 1).max()

    # The error falls as the square of the element's length.
    elements = int(0.97 * 32 * (error(32) / 1e-5) ** 0.5)
    while error(elements) > 1e-5:
        elements += 1
    peers = {"`eigsh`": finite_elements, "OpenSeesPy": opensees}
    runs = [
        (*peer_best(lambda peer=peer: peer.frequencies(TIMOSHENKO, elements, 100)), name)
        for name, peer in peers.items()
    ]
    theirs, found, name = min(runs, key=lambda run: run[0])
    work, peer = "first 100 frequencies, that frame", f"{name}, {elements} elements a member"
    yield Race(work, peer, theirs, ours, agreement(exact, found, 1e-5))


def plate():
    """The strip's fixed sum of 512 wavenumbers at 1,024 frequencies."""
    fixed = {"period": 150.0, "count": 512}
    tables = models.with_frequencies(models.strip(), 1024, stop=64.0, wavenumbers=fixed)
    ours, result = on_each_thread_count(tables)
    theirs, response = peer_best(lambda: plate_sum.response(tables, result["frequency"], **fixed))
    difference = agreement(result["response"][0], response, 1e-7)
    yield Race("plate strip, 512 × 1,024 grid", "batched NumPy", theirs, ours, difference)
