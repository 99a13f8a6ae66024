"""A plane Timoshenko frame in OpenSeesPy."""

import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

from peers.tables import Frame


def _build(frame, elements):
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    places, chains = frame.meshed(elements)
    for node, place in enumerate(places.tolist()):
        ops.node(node, *place)
    for node in frame.clamped:
        ops.fix(node, 1, 1, 1)
    for member, chain in enumerate(chains.tolist()):
        area, moment = frame.A[member], frame.Iz[member]
        section = (frame.E, frame.G, area, moment, frame.shear_coefficient * area)
        mass = ("-mass", frame.density * area, "-cMass")
        for tag, ends in enumerate(pairwise(chain), member * elements):
            ops.element("ElasticTimoshenkoBeam", tag, *ends, *section, 1, *mass)
    ops.constraints("Plain")
    ops.numberer("RCM")
    return ops


def history(tables, elements, step, steps):
    """The probe's displacement at 0, `step`, … by Newmark's average acceleration."""
    frame = Frame(tables)
    ops = _build(frame, elements)
    time = np.arange(0, frame.pulse + 2 * step, step)
    pulse = np.sin(np.pi * np.minimum(time / frame.pulse, 1)) ** 2
    ops.timeSeries("Path", 1, "-dt", step, "-values", *pulse.tolist())
    ops.pattern("Plain", 1, 1)
    ops.load(frame.load[0], frame.amplitude, 0.0, 0.0)
    damping = frame.material["rayleigh"]
    ops.rayleigh(damping["alpha"], 0.0, damping["beta"], 0.0)
    ops.system("BandSPD")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "probe.txt")
        where = ("-node", frame.probe[0], "-dof", 1, "disp")
        ops.recorder("Node", "-file", str(file), "-precision", 9, *where)
        ops.analyze(steps, step)
        ops.wipe()
        return np.append(0.0, np.loadtxt(file))


def frequencies(tables, elements, count):
    """The lowest natural frequencies, in Hz."""
    return np.sqrt(_build(Frame(tables), elements).eigen(count)) / (2 * np.pi)
