"""Cases of thin plates, given and seeded."""

import numpy as np

from spectral.analyses.run import run_analysis
from spectral.context import Context
from spectral.model import Case

E, NU, DENSITY, THICKNESS = 7.22e10, 0.33, 2800.0, 0.01
D, MASS = E * THICKNESS**3 / (12 * (1 - NU**2)), DENSITY * THICKNESS
SUPPORTED, ENDLESS = ("simply-supported",) * 2, ("anechoic",) * 2


def plate_case(edges, panels, loads, probes, length=None, material=None, **analysis):
    """`panels` is a width, or (width, thickness, optional changes to the material) for each.

    A load or a probe may be just its point. The one analysis is named "it".
    """
    panels = [(panels, THICKNESS)] if np.isscalar(panels) else panels
    base = {"E": E, "nu": NU, "density": DENSITY} | (material or {})
    tables = [{"width": p[0], "thickness": p[1], "material": f"m{i}"} for i, p in enumerate(panels)]
    loads, probes = (
        [item if isinstance(item, dict) else {"point": item} for item in items]
        for items in (loads, probes)
    )
    kind = "frequency_response" if "frequencies" in analysis else "time_response"
    return Case(
        materials={f"m{i}": base | dict(*panel[2:]) for i, panel in enumerate(panels)},
        plate={"edges": edges, "panels": tables, "length": length},
        loads=loads,
        probes=[{"name": f"p{i}"} | probe for i, probe in enumerate(probes)],
        analyses={"it": {"type": kind} | analysis},
    )


def solve(case, threads=1):
    return run_analysis(case, "it", Context(threads=threads))


def random_case(rng, tolerance=1e-6):
    """Any edges, panels, damping, loads and probes, in a plate about a metre wide."""
    panels = []
    for _ in range(rng.integers(1, 4)):
        material = {"nu": rng.uniform(0, 0.5), "E": E * 3 ** rng.uniform(-1, 1)}
        panels.append((rng.uniform(0.2, 0.6), THICKNESS * 2 ** rng.uniform(-1, 1), material))
    dampings = [{}, {}, {"loss_factor": 1e-4}, {"loss_factor": 0.05}, {"loss_factor": 1.5}]
    material = rng.choice([*dampings, {"rayleigh": {"alpha": 20.0, "beta": 1e-4}}])
    edges = rng.choice(["simply-supported", "clamped", "free", "guided"], 2).tolist()
    seams = np.cumsum([0] + [panel[0] for panel in panels]).tolist()

    def across():
        return rng.choice(seams[1:-1] or seams) if rng.random() < 0.3 else rng.uniform(0, seams[-1])

    y0, y1 = sorted(rng.uniform(0, seams[-1], 2))
    loads = [
        {"point": (0.3, across()), "amplitude": -2.0},
        {"line": ((0.1, y0), (0.4, y0)), "per_length": 3.0},
        {"line": ((0.2, y1), (0.2, y0)), "per_length": 5.0},
        {"patch": ((0.35, y0), (0.15, y1)), "pressure": 40.0},
    ]
    probes = [{"point": (rng.uniform(0.8, 1.4), across())}]
    probes.append({"point": (1.0, across()), "quantity": rng.choice(["velocity", "acceleration"])})
    for component in ("xx", "yy", "xy"):
        kind = {"quantity": rng.choice(["moment", "stress", "strain"]), "component": component}
        probes.append({"point": (rng.uniform(0.8, 1.4), rng.uniform(0, seams[-1]))} | kind)
    return plate_case(
        edges,
        panels,
        [loads[i] for i in rng.choice(4, rng.integers(1, 4), replace=False)],
        probes,
        rng.choice([None, 1.5]),
        material,
        frequencies=sorted(10 ** rng.uniform(0.5, 3, 3)),
        tolerance=tolerance,
    )
