"""Large space frames at low frequency, where plain finite elements are at their best.

The frames are irregular: every member is an Euler–Bernoulli beam with a section of its own.
"""

import time

import models
from peers import space_elements
from timing import (
    THREADS,
    Race,
    agreement,
    command,
    duration,
    on_each_thread_count,
    peer_best,
    table,
)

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
        yield Race(work, peer, theirs, ours, 2, agreement(result["frequency"], found, 1e-4))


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
