"""What lines of constant y read from loads across a strip, as functions of s and k_x.

With w the deflection and h the thickness, the moments are −D(w_xx + ν·w_yy), −D(w_yy + ν·w_xx)
and −D(1 − ν)·w_xy. Stress and strain are those of the face towards which w points.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.assembly.loading import Loading
from spectral.assembly.mesh import SAME_PLACE
from spectral.assembly.readings import Readings
from spectral.assembly.response import Response
from spectral.assembly.strip import mesh_strip, panel_properties
from spectral.assembly.system import System
from spectral.context import Context
from spectral.elements.damping import factors
from spectral.model import Case, Plate

# Among the twelve states of a member.
_DEFLECTION, _SLOPE, _MOMENT = 1, 5, 11
_ALONG_W = np.eye(6)[_DEFLECTION]
_VANISHING = {
    "simply-supported": (_DEFLECTION, _MOMENT),
    "clamped": (_DEFLECTION, _SLOPE),
    "guided": (_SLOPE,),
    "free": (_MOMENT,),
}
_ONE_THREAD = Context(threads=1)

#: A unit force spread evenly between two places y (m), which may be the same.
Profile = tuple[float, float]


class Line(NamedTuple):
    """The "displacement" at `y` (m), or a `component` of the "moment", "stress" or "strain"."""

    y: float
    quantity: str = "displacement"
    component: str | None = None


class _Share(NamedTuple):
    """`weight` × (∂/∂x)^`order` of a `state` × (the damping's factor on E)^`stiffened`."""

    state: int
    weight: float
    order: int = 0
    stiffened: int = 0


def edge_at(plate: Plate, y: float) -> str | None:
    """The kind of edge at `y` (m), if there is one."""
    for edge, place in zip(plate.edges, (0, plate.width), strict=True):
        if abs(y - place) <= SAME_PLACE * plate.width:
            return edge
    return None


def _shares(line: Line, rigidity: float, nu: float, thickness: float) -> list[_Share]:
    """A line's reading from the strip's states, whose moment is D(w_yy + ν·w_xx)."""
    if line.quantity == "displacement":
        return [_Share(_DEFLECTION, 1.0)]
    if line.quantity == "strain":
        half = thickness / 2
        return {
            "xx": [_Share(_DEFLECTION, -half, 2)],
            "yy": [_Share(_DEFLECTION, half * nu, 2), _Share(_MOMENT, -half / rigidity, 0, -1)],
            "xy": [_Share(_SLOPE, -thickness, 1)],
        }[line.component or ""]
    scale = 6 / thickness**2 if line.quantity == "stress" else 1.0
    twist = scale * rigidity * (1 - nu)
    return {
        "xx": [_Share(_DEFLECTION, -twist * (1 + nu), 2, 1), _Share(_MOMENT, -scale * nu)],
        "yy": [_Share(_MOMENT, -scale)],
        "xy": [_Share(_SLOPE, -twist, 1, 1)],
    }[line.component or ""]


class StripSpectra:
    """The spectra of `lines` under `profiles`. A line on a seam reads the panel before it.

    `gap` is as in `mesh_strip`, and `accuracy` is the relative rounding that is allowed.
    """

    def __init__(
        self,
        case: Case,
        plate: Plate,
        profiles: Sequence[Profile],
        lines: Sequence[Line],
        gap: float,
        accuracy: float,
    ) -> None:
        cuts = [y for profile in profiles for y in profile]
        mesh = mesh_strip(case, plate, cuts, [line.y for line in lines], gap)
        loading = Loading(mesh, len(profiles))
        for number, (start, stop) in enumerate(profiles):
            if start == stop:
                loading.add_point(number, 0, start, _ALONG_W)
            else:
                loading.add_uniform(
                    number, _ALONG_W[None] / (stop - start), np.array([start, stop])
                )

        seams = np.cumsum([panel.width for panel in plate.panels])[:-1] + SAME_PLACE * plate.width
        readings, numbers = Readings(loading), dict[tuple[float, int], int]()
        self._shares: list[tuple[int, int, _Share, Floats]] = []
        for row, line in enumerate(lines):
            panel = plate.panels[int(np.searchsorted(seams, line.y))]
            rigidity, _, nu, *damping = panel_properties(case, panel)
            for share in _shares(line, rigidity, nu, panel.thickness):
                if (line.y, share.state) not in numbers:
                    numbers[line.y, share.state] = readings.count
                    held = share.state in _VANISHING.get(edge_at(plate, line.y) or "", ())
                    readings.add_state(0, line.y, np.eye(12)[share.state] * (not held))
                self._shares.append((row, numbers[line.y, share.state], share, np.array(damping)))
        self._plain = all(line.quantity == "displacement" for line in lines)
        self._plain &= readings.count == len(lines)
        self._lines, self._accuracy = len(lines), accuracy
        self.system = System(mesh)
        self._response = Response(self.system, readings)
        #: Readings inside elements, which are slow.
        self.uncut = len(readings.inside)

    def __call__(self, s: Complexes, k: Complexes) -> tuple[Complexes, Floats]:
        """Spectra (line × profile, point, node) at `s` (point,) and `k` (node,), on one thread,
        and their relative rounding (point, node). They are NaN where the strip is singular."""
        solved = self._response(s.repeat(len(k)), np.tile(k, len(s)), self._accuracy, _ONE_THREAD)
        spectra = states = solved.values.reshape(len(solved.values), -1, len(s), len(k))
        if not self._plain:
            spectra = np.zeros((self._lines, *states.shape[1:]), dtype=complex)
            for row, reading, share, damping in self._shares:
                stiff = factors(damping, s[:, None])[0] ** share.stiffened
                spectra[row] += states[reading] * (share.weight * stiff * (-1j * k) ** share.order)
        return spectra.reshape(-1, len(s), len(k)), solved.error.reshape(len(s), len(k))
