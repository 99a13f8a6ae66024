"""Large space frames at low frequency, where plain finite elements are at their best.

The frames are irregular: every member is an Euler–Bernoulli beam with a section of its own.
"""

import itertools
import time

import models
import numpy as np
from peers import space_elements, superposition
from timing import (
    THREADS,
    Race,
    agreement,
    best,
    command,
    duration,
    on_each_thread_count,
    peer_best,
    product,
    table,
)

import spectral

MODES = 20
#: Storeys, and columns along each side. They have 400, 2,688 and 26,928 members.
SMALL, LARGE, TENFOLD = (10, 4), (28, 6), (66, 12)


def frame(storeys, columns, **damping):
    """Case tables for `storeys` of `columns` × `columns`, with these keys in the material.

    The y axis is up. One top corner is pushed along x, and the opposite one has the probe "roof".
    """
    return models.building(storeys, columns - 1, columns - 1, **damping)


def _with_modes(size):
    return models.with_analysis(frame(*size), "modes", count=MODES)


def modes():
    """Twenty modes with their shapes, beside a mesh that gives the frequencies to about 1e-5."""
    for size, elements in ((LARGE, 4), (SMALL, 6)):
        tables = _with_modes(size)
        ours, result = on_each_thread_count(tables)
        runs = [
            peer_best(lambda a=(tables, elements, MODES, whole): space_elements.modes(*a)[0], 6.0)
            for whole in (False, True)
        ]
        theirs, found = min(runs, key=lambda run: run[0])
        work = f"{MODES} modes with shapes, building of {len(tables['members']):,} members"
        peer = f"`eigsh`, {elements} elements a member"
        yield Race(work, peer, theirs, ours, agreement(result["frequency"], found, 1e-4))


def frequency_response():
    """2,000 frequencies to 1e-4, beside 300 modes, which fall short of that."""
    hertz = np.linspace(0.004, 8, 2000)
    model = frame(*LARGE, loss_factor=0.02)
    tables = models.with_analysis(model, "frequency_response", frequencies=hertz, tolerance=1e-4)
    ours, result = on_each_thread_count(tables)
    exact = models.with_analysis(model, "frequency_response", frequencies=hertz[::20])
    agreement(product(exact)[1]["response"], result["response"][:, ::20], 1e-4)
    runs = [
        peer_best(lambda a=(model, hertz, 4, 300, whole): superposition.frequency_response(*a))
        for whole in (False, True)
    ]
    theirs, found = min(runs, key=lambda run: run[0])
    work = "FRF of that building, 2,000 frequencies to 8 Hz, to 1e-4"
    peer = "300 modes and a static correction, 4 elements a member"
    yield Race(work, peer, theirs, ours, agreement(result["response"][0], found, 1e-2))


def earthquake():
    """The roof's sway under 20 s of shaking, beside the fewest modes and elements within 1e-3."""
    step, ratio, model = 0.01, 0.02, frame(*LARGE)
    noise = np.convolve(np.random.default_rng(1).normal(size=2001), np.hanning(9), "same")
    ground = noise * np.sin(np.linspace(0, np.pi, len(noise))) ** 2 / 2
    signal = {"record": spectral.Record(step * np.arange(len(ground)), ground)}
    shaken = model | {"damping": {"ratio": ratio}, "loads": [{"ground": "ux", "signal": signal}]}
    tables = models.with_analysis(shaken, "time_response", duration=20.0, step=step)
    ours, result = on_each_thread_count(tables)

    def history(*settings):
        return lambda: superposition.ground_response(model, ground, step, ratio, *settings)

    converged, runs = history(4, 100, True)(), []
    for elements, whole in itertools.product((1, 2), (False, True)):
        for count in (3, 6, 10, 15, 20, 30, 45, 70):
            found = best(history(elements, count, whole), 1e-9)[1]
            if abs(found - converged).max() <= 1e-3 * abs(converged).max():
                runs.append((*peer_best(history(elements, count, whole)), elements, count))
                break
    theirs, found, elements, count = min(runs, key=lambda run: run[0])
    work = "20 s earthquake history of that building, to 1e-3"
    peer = (
        f"{count} modes and a static correction, {elements} element{'s' * (elements > 1)} a member"
    )
    yield Race(work, peer, theirs, ours, agreement(result["response"][0], found, 2e-3, True))


def growth():
    """The time and memory of a whole process for those modes, and for ten times the members."""
    rows = []
    for size in (LARGE, TENFOLD):
        tables = _with_modes(size)
        seconds, memory, ours = command(tables, "--threads", THREADS[0], read="frequency")
        start = time.perf_counter()
        found = space_elements.modes(tables, 4, MODES, whole_blocks=True)[0]
        theirs = time.perf_counter() - start
        sizes = (f"{len(tables['members']):,}", f"{6 * size[0] * size[1] ** 2:,}")
        figures = (duration(seconds), f"{memory:,.0f} MB", duration(theirs))
        rows.append([*sizes, *figures, f"{agreement(ours, found, 1e-4):.0e}"])
    headings = ["Members", "Dofs", "Whole process", "Peak memory", "`eigsh` alone", "Difference"]
    return table(headings, rows)
