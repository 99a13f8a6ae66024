"""Which part of a long or crowded frame is worth enlarging."""

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Spring
from spectral.model.geometry import member_axes, node_places
from spectral.model.joints import Bush
from spectral.plots.rigid_parts import drawn_places, nodes_of
from spectral.plots.structure.frame_page import PAGE_POINTS
from spectral.plots.symbols import spacing
from spectral.plots.view import view_of

# Nodes that lie closer than this on the page, in points of type, cannot be read.
_CLOSEST = 16.0
# A frame is slender if it is this many times as long as it is wide.
_SLENDER = 8.0
# Fewer attachments, or members in a slender frame, need no second look.
_MANY = 30
# The window's length and breadth, in bays.
_BAYS, _BAYS_IN_SPACE = (9.0, 3.4), (7.0, 4.0)


def detail_window(case: Case) -> Floats | None:
    """The corners (2, 2) in m of the part of the page to enlarge, or None if the whole frame is
    legible.

    The part spans a few bays, centred on the spring or mass nearest to the first load or probe.
    """
    view = view_of(case)
    nodes = dict(zip(case.nodes, view(node_places(case)), strict=True))
    springs: list[Spring | Bush] = [*case.springs, *case.bushes]
    sprung = [nodes_of(part)[0] for part in springs]
    rows = (sprung, [mass.node for mass in case.masses])
    attached = next((names for names in rows if len(names) >= _MANY), [])
    places = drawn_places(case)
    spread = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
    slender = len(case.members) > _MANY and spread[0] > _SLENDER * spread[1]
    if not (slender or attached):
        return None
    bay = spacing(node_places(case))
    if len(case.members) > _MANY:
        bay = max(bay, float(np.median(member_axes(case)[0])))
    if bay * PAGE_POINTS >= _CLOSEST * view.size:
        return None
    busy = np.array([nodes[name] for name in attached or nodes])
    marked = [load.node for load in case.loads] + [probe.node for probe in case.probes]
    first = next(filter(None, marked), None)
    aim = nodes[first] if first else busy.mean(axis=0)
    centre = busy[np.linalg.norm(busy - aim, axis=1).argmin()]
    width, height = np.ptp(view(places), axis=0)
    bays = _BAYS_IN_SPACE if view.in_space else _BAYS
    half = bay / 2 * np.array(bays[::-1] if height > 1.5 * width else bays)
    near = np.array([at for at in nodes.values() if (abs(at - centre) <= half * 1.5).all()])
    return np.asarray((near.min(axis=0) + near.max(axis=0)) / 2 + np.array([-half, half]))
