"""Materials and cases for thick, orthotropic and laminated plates."""

import spectral as sp

STEEL = {"E": 2.1e11, "nu": 0.3, "density": 7850.0}
CARBON = {"Ex": 1.35e11, "Ey": 1e10, "nu_xy": 0.3, "Gxy": 5e9, "Gxz": 5e9, "Gyz": 3.4e9}
CARBON["density"] = 1560.0
SUPPORTED = ("simply-supported",) * 2


def thick_plate(panels, edges=SUPPORTED, length=1.0, material=STEEL, theory="mindlin", **tables):
    """A case with `panels` of (width, thickness), and the analysis `it`."""
    rows = [{"width": b, "thickness": h, "material": "m"} for b, h in panels]
    plate = {"panels": rows, "edges": edges, "length": length, "theory": theory}
    analyses = {"it": tables.pop("it", {"type": "modes", "count": 1})}
    return sp.Case(materials={"m": material}, plate=plate, analyses=analyses, **tables)
