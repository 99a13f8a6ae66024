"""Small Nastran decks and SubDyn files, written for the tests."""

from pathlib import Path

import numpy as np

import spectral

E, G, RHO = 2e11, 8e10, 8000.0
STEEL = "MAT1,1,2.+11,8.+10,,8000."
MASSLESS = "MAT1,1,2.+11,8.+10"
# A cantilever's roots of cos x cosh x = −1.
ROOTS = np.array([1.8751040687119611, 4.694091132974175])


def write(bulk, control="", name="deck.bdf"):
    """Write a deck into the working folder. With no `control`, it is bulk data alone."""
    head = f"{control}\nBEGIN BULK\n" if control else ""
    lines = (line.strip() if "," in line else line for line in (head + bulk).split("\n"))
    Path(name).write_text("\n".join(lines) + "\nENDDATA\n")
    return name


def load(bulk, control="", **keys):
    """The case of a deck in SI."""
    return spectral.load(write(bulk, control), **{"units": ("m", "N")} | keys)


def frequencies(case, count):
    """The lowest natural frequencies in rad/s."""
    analyses = {"modes": spectral.Modes(count=count, shapes=False)}
    found = spectral.run(case.model_copy(update={"analyses": analyses}))["modes"]
    return 2 * np.pi * found.frequency


def deflections(case, analysis="static"):
    """Each node's motions (load case, 6) in a static analysis."""
    found = spectral.run(case, analyses=[analysis])[analysis]
    motions = np.zeros((len(case.analyses[analysis].load_cases), len(case.nodes), 6))
    dofs = [["ux", "uy", "uz", "rx", "ry", "rz"].index(dof) for dof in found["dof"]]
    motions[..., dofs] = found["node_displacement"]
    return {str(name): motions[:, index] for index, name in enumerate(found["node"])}


def subdyn(joints, members, reactions, *, layout="new", model=3, interface=(), **tables):
    """The text of a SubDyn file in the "old", "middle" or "new" layout, from its tables' rows."""
    spin = {"old": "COSMID", "middle": "MType COSMID", "new": "MType MSpin/COSMID"}[layout]
    tubes = tables.get("circular", ["1 2e11 8e10 8000 0.2 0.01"])
    parts = [
        ("NJoints", "JointID JointXss JointYss JointZss", joints),
        ("NReact", "RJointID RctTDXss", reactions),
        ("NInterf", "IJointID " + "TPID " * (layout == "new") + "ItfTDXss", interface),
        ("NMembers", f"MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2 {spin}", members),
        ("NPropSets", "PropSetID YoungE ShearG MatDens XsecD XsecT", tubes),
    ]
    if layout == "new":
        parts += [("NPropSets", "PropSetID YoungE XsecSa XsecSb", tables.get("rectangular", ()))]
    parts += [("NXPropSets", "PropSetID YoungE XsecA", tables.get("arbitrary", ()))]
    for count, key in (("Cable", "cables"), ("Rigid", "rigid"), ("Spring", "springs")):
        parts += [(f"N{count}PropSets", "PropSetID k", tables.get(key, ()))] * (layout != "old")
    parts += [("NCOSMs", "COSMID COSM11", tables.get("cosines", ()))]
    parts += [("NCmass", "CMJointID JMass", tables.get("masses", ()))]
    lines = ["--- SubDyn input file ---", "A test structure", "--- FEA ---"]
    lines += [f"{model} FEMMod - model", "2 NDiv - parts", "4 Nmodes - kept", "1 1 JDampings - %"]
    for count, heading, rows in parts:
        lines += ["--- TABLE ---", f"  {len(rows)}  {count} - rows", heading, "(-) (-)", *rows]
    return "\n".join([*lines, "--- OUTPUT ---", "True SumPrint", "END", ""])
