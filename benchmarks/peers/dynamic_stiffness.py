"""The same exact elements in PyDynSM."""

import contextlib
import io

import numpy as np

from peers.tables import Frame


def prepare(tables):
    """A function from frequencies (Hz) to the FRF of a plane Euler–Bernoulli frame."""
    import pydynsm

    frame = Frame(tables)
    with contextlib.redirect_stdout(io.StringIO()):
        model = pydynsm.Assembler("frame")
        nodes = [model.CreateNode(x, z) for x, z in frame.places]
        for (a, b), area, moment in zip(frame.ends, frame.A, frame.Iz, strict=True):
            rod = {"rho": frame.density, "A": area, "E": frame.E}
            rod["ksi"] = frame.material["loss_factor"] / 2
            element = model.CreateElement([nodes[a], nodes[b]])
            element.SetSection("Rod", rod)
            element.SetSection("EulerBernoulli Beam", rod | {"Ib": moment, "Wb": 1.0})
        for node in frame.clamped:
            nodes[node].fix_node("x", "z", "phi_y")
        nodes[frame.load[0]].add_load(x=frame.amplitude)
        model.run_connectivity()

    def respond(frequencies):
        found = []
        for omega in 2 * np.pi * frequencies:
            free = model.SolveUfree(*model.GlobalConstrainedSystem(omega))
            found.append(model.FullDisplacement(free)[3 * frame.probe[0]])
        return np.array(found)

    return respond
