"""Run the benchmarks, and print their tables. Give names to run only some.

Nothing else should be running. The whole set takes about twenty minutes.
"""

import os
import platform
import sys
import warnings
from importlib.metadata import version

import buildings
import cliffs
import costs
import lanczos
import races
from timing import HERE, duration, table, times

import spectral

PLOT = HERE.parent / "output" / "error_against_time.png"
RACES = {
    "plane": races.plane_frame,
    "space": races.space_frame,
    "impact": lambda: races.impact(PLOT),
    "modes": races.natural_frequencies,
    "plate": races.plate,
    "building": buildings.modes,
    "sweep": buildings.frequency_response,
    "earthquake": buildings.earthquake,
}
TABLES = {
    "count": costs.modes_beside_frequencies,
    "theories": costs.theories,
    "bands": costs.bands,
    "threads": costs.threads,
    "profile": costs.profile,
    "growth": costs.growth,
    "tenfold": buildings.growth,
    "cliffs": cliffs.cliffs,
    "runs": costs.whole_runs,
}


def race_row(race):
    two, one = race.ours
    ratios = (times(race.theirs / two), times(race.theirs / one), f"{one / two:.2f}×")
    seconds = (duration(race.theirs), duration(two))
    return [race.work, race.peer, *seconds, *ratios, f"{race.difference:.0e}"]


def main(names):
    known = [*RACES, *TABLES, "lanczos"]
    if set(names) - set(known):
        sys.exit(f"The benchmarks are: {', '.join(known)}.")
    names = names or known
    # The peers solve the same idealised models, so none of these bears on a comparison.
    reservations = r".*(fixed sum|\[theory_range\]|\[loss_factor_offset\])"
    warnings.filterwarnings("ignore", reservations, spectral.SpectralWarning)
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {packages}\n")
    rows = [race_row(race) for name in RACES if name in names for race in RACES[name]()]
    if rows:
        headings = ["Work", "Peer", "Peer's time", "Our time", "Lead", "Lead on one thread"]
        print(table([*headings, "Two threads over one", "Difference"], rows), end="\n\n")
    for name in TABLES:
        if name in names:
            print(TABLES[name](), end="\n\n", flush=True)
    if "lanczos" in names:
        lanczos.main()


if __name__ == "__main__":
    main(sys.argv[1:])
