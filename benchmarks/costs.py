"""Growth with size, start-up, memory, and where the time goes."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

import models
import numpy as np
from races import PLANE, SPACE, TIMOSHENKO
from scipy.linalg.blas import zgemm
from threadpoolctl import threadpool_limits
from timing import (
    COMMAND,
    HERE,
    THREADS,
    analysis,
    best,
    command,
    duration,
    in_turn,
    process,
    product,
    table,
    times,
)

import spectral
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.system import System
from spectral.context import on_threads
from spectral.elements.contract import Points
from spectral.lanes.jit import kernel
from spectral.solvers.ldl import Workspace, assemble, factorise

HEADINGS = ["Measure", "Measured"]


def growth():
    """What ten times the work costs."""

    def history(samples):
        keys = {"duration": samples * 0.002, "step": 0.002}
        return models.with_analysis(TIMOSHENKO, "time_response", **keys)

    def chain(members):
        return models.with_frequencies(models.chain(members), 10_000)

    pairs = {
        "frequencies (10,000 to 100,000)": [
            models.with_frequencies(PLANE, count) for count in (10_000, 100_000)
        ],
        "samples (10,000 to 100,000, same step)": [history(10_000), history(100_000)],
        "members of a chain (100 to 1,000)": [chain(100), chain(1000)],
        "members of a chain (1,000 to 10,000)": [chain(1000), chain(10_000)],
    }
    rows = []
    for name, (small, large) in pairs.items():
        # Ten short runs take as long as the long one, and so are as open to noise.
        short = analysis(small)
        (ten, _), (longest, _) = in_turn(
            [lambda f=short: [f() for _ in range(10)], analysis(large)]
        )
        rows.append([f"Time for ten times the {name}", times(10 * longest / ten)])
    set_up = product(models.with_frequencies(large, 4))[0]
    share = f"{duration(set_up)}, {set_up / longest:.0%} of the run"
    rows.append(["Set-up of 10,000 members, beside 10,000 frequencies", share])
    small, large = (command(tables)[1] for tables in next(iter(pairs.values())))
    memory = f"{large / small:.2f}× ({small:.0f} to {large:.0f} MB)"
    rows.append(["Memory for ten times the frequencies", memory])
    return table(HEADINGS, rows)


def whole_runs():
    """Whole processes, as a user starts them."""
    small = models.with_frequencies(models.building(1, 1, loss_factor=0.02), 500)
    asking = min(process([*COMMAND, "--help"])[0] for _ in range(5))
    with tempfile.TemporaryDirectory() as folder:
        first = command(small, NUMBA_CACHE_DIR=folder)[0]
        modes = models.with_analysis(small, "modes", count=5)
        first_shapes = command(modes, NUMBA_CACHE_DIR=str(Path(folder, "shapes")))[0]
        case = shutil.copy(HERE.parent / "cases" / "plate_strip.toml", folder)
        deck = Path(folder, "grid.bdf")
        deck.write_text(models.nastran_grid(100_000))
        reading = best(lambda: spectral.load(deck, units=("m", "N")))[0]
        strip = process([*COMMAND, "run", case, "-o", Path(folder, "strip.h5")])[0]
    grid = {
        "x": {"start": -5.0, "stop": 5.0, "count": 256},
        "y": {"start": 0, "stop": 2.8, "count": 64},
    }
    field = models.with_analysis(models.strip(), "field", duration=0.511, step=0.001, **grid)
    seconds, memory, _ = command(field)
    rows = [
        ["`spectral --help`", duration(asking)],
        ["A small case, no plots", duration(command(small, repeats=5)[0])],
        ["The same, first ever, with compiling", duration(first)],
        ["Its modes and shapes, first ever", duration(first_shapes)],
        ["`cases/plate_strip.toml`, with plots", duration(strip)],
        ["`spectral.load` of a Nastran deck of 100,000 cards", duration(reading)],
        ["A 256 × 64 × 512 plate field", f"{memory:.0f} MB, {duration(seconds)}"],
    ]
    return table(HEADINGS, rows)


def modes_beside_frequencies():
    """What 100 modes cost, counted in FRF frequencies of the same frame."""
    response = models.with_frequencies(TIMOSHENKO, 4000, stop=140.0)
    modes = models.with_analysis(TIMOSHENKO, "modes", count=100, shapes=False)
    shapes = models.with_analysis(TIMOSHENKO, "modes", count=100)
    (frf, _), (bare, _), (whole, _) = in_turn([analysis(x) for x in (response, modes, shapes)])
    rows = [
        ["4,000 FRF frequencies of the 10 × 3 frame", duration(frf)],
        ["Its first 100 natural frequencies", duration(bare)],
        ["The same with their shapes", duration(whole)],
    ]
    return table(HEADINGS, rows)


def theories():
    """What a frequency response costs with each theory, beside the same frame of plain members."""
    space = models.building(5, 2, 2, theory="timoshenko", loss_factor=0.02)
    plane = models.building(20, 5, theory="timoshenko", loss_factor=0.02)
    channels = models.with_offsets(space, 0, 0.3)
    variants = [
        ("Space frame of bending–torsion members", space, channels),
        ("The same, coupled in both planes", space, models.with_offsets(space, 0.2, 0.3)),
        ("The first, with warping too", space, models.with_members(channels, warping=True)),
        ("Plane frame on foundations", plane, models.with_foundations(plane)),
        ("Plane frame in compression", plane, models.with_members(plane, axial_force=-2e4)),
    ]
    rows = []
    for name, *frames in variants:
        runs = [analysis(models.with_frequencies(each, 4000), threads=1) for each in frames]
        (plain, _), (other, _) = in_turn(runs)
        rows.append([name, f"{other / plain:.2f}× ({duration(other)})"])
    return table(HEADINGS, rows)


def bands():
    """The waves, the gaps and the modes of a periodic cell."""
    cell = models.girder_cell(5)
    waves = {"frequencies": {"start": 0, "stop": 500, "count": 1000}}
    modes = {"phases": {"start": 0, "stop": np.pi, "count": 61}, "count": 10, "shapes": False}
    first, second = (product(models.with_analysis(cell, "bands", **k))[0] for k in (waves, modes))
    rows = [
        ["Bands of a cell of 20 members: 1,000 frequencies, with gaps", duration(first)],
        ["Its first 10 frequencies at 61 phases", duration(second)],
    ]
    return table(HEADINGS, rows)


def threads():
    """What a second thread gains, beside the most that the machine gives."""
    square = _square(500)

    def multiply(count):
        with on_threads(lambda _: square @ square, range(40), count) as products:
            return sum(1 for _ in products)

    frf = models.with_frequencies(PLANE, 20_000)
    runs = [analysis(frf, count) for count in THREADS] + [partial(multiply, n) for n in THREADS]
    with threadpool_limits(1):
        seconds = np.reshape([run[0] for run in in_turn(runs, budget=30)], (2, 2))
    ours, machine = (f"{one / two:.2f}×" for two, one in seconds)
    rows = [
        ["Two threads over one: 20,000 frequencies of the 20 × 5 frame", ours],
        ["The same for independent matrix products", machine],
    ]
    return table(HEADINGS, rows)


def _square(size):
    return np.asfortranarray(np.random.default_rng(0).normal(size=(size, size)) * (1 + 1j))


@kernel
def _stages(pattern, work, matrix, sizes, values, and_factorise):
    for block in range(len(values)):
        assemble(matrix, sizes, values, block * values.shape[1], work)
        if and_factorise:
            factorise(pattern, work)


def _profile(name, tables, batch, count, peak):
    system = System(mesh_frame(spectral.Case(**tables), Layout()))
    s = 2j * np.pi * np.linspace(1, 500, batch)
    points = Points(s, 0 * s)
    elements, (values, _) = best(lambda: system.evaluate(points))
    work = Workspace.for_pattern(system.pattern)
    arguments = (system.pattern, work, system.matrix, system.sizes, values)
    _stages(*arguments, True)
    assembly = best(lambda: _stages(*arguments, False))[0]
    factor = best(lambda: _stages(*arguments, True))[0] - assembly
    whole = product(models.with_frequencies(tables, count), threads=1)[0] * batch / count
    rate = 8 * system.pattern.operations * batch / factor / 1e9
    shares = np.array([elements, assembly, factor, whole - elements - assembly - factor]) / whole
    return [name, f"{rate:.1f}", f"{rate / peak:.0%}", *(f"{share:.0%}" for share in shares)]


def profile():
    """One thread's rate of factorising, and the shares of an FRF's time."""
    square = _square(1000)
    with threadpool_limits(1):
        peak = 8 * 1000**3 / best(lambda: zgemm(1.0, square, square))[0] / 1e9
    rows = [_profile("20 × 5 frame", PLANE, 160, 20_000, peak)]
    rows.append(_profile("Space frame", SPACE, 4, 32, peak))
    headings = [
        "Model",
        "GFLOP/s",
        f"Of `zgemm`'s {peak:.0f}",
        "Elements",
        "Assembly",
        "Factorising",
    ]
    return table([*headings, "Solving, checking, set-up"], rows)
