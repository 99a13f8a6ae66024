"""An independent frequency response of a frame: dense assembly and solution in 100 digits.

It reads a case's tables as a user writes them, and shares no code with the product.
"""

from itertools import pairwise

import numpy as np
from precise import element, flint_matrix, mp, solved, to_mpmath
from textbook_sections import for_theory

DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]
ORDER = {"velocity": 1, "acceleration": 2}


def _cross(a, b):
    return mp.matrix([a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in (0, 1, 2)])


def _state_matrix(motions, section, material, s):
    """A of y' = Ay, with y the displacements and then the forces of the local `motions`.

    The slope of w stands for motion 4.
    """
    rayleigh, loss = material.get("rayleigh", {}), mp.mpf(material.get("loss_factor", 0))
    stiff = (1 + 1j * loss * (s != 0)) * (1 + rayleigh.get("beta", 0) * s)
    s2, A = s * (s + rayleigh.get("alpha", 0)), mp.zeros(12)
    for i, name in enumerate(("EA", "kGAy", "kGAz", "GJ", "EIy", "EIz")):
        A[i, 6 + i] = 0 if np.isinf(section[name]) else 1 / (section[name] * stiff)
    turning = ["polar_inertia", "rotary_inertia_y", "rotary_inertia_z"]
    for i, name in enumerate(["mass"] * 3 + turning):
        A[6 + i, i] = section[name] * s2
    A[1, 5] = A[2, 4] = 1
    A[11, 7] = A[10, 8] = -1
    y, z = section["mass_offset"]
    A[7, 3] = A[9, 1] = -s2 * section["mass"] * z
    A[8, 3] = A[9, 2] = s2 * section["mass"] * y
    kept = [*motions, *(6 + motion for motion in motions)]
    return mp.matrix([[A[i, j] for j in kept] for i in kept])


def _geometry(tables, member):
    """The length, and the matrix from global dofs to those of `_state_matrix`."""
    places = [tables["nodes"][node] for node in member["nodes"]]
    start, end = (np.array([mp.mpf(v) for v in (*place, 0)[:3]]) for place in places)
    length = mp.norm(list(end - start))
    x = (end - start) / length
    if len(places[0]) == 3:
        z = _cross(x, member.get("orientation", [0, 1, 0] if x[0] or x[2] else [1, 0, 0]))
        z = np.array(list(z / mp.norm(z)))
    else:
        z = np.array([0, 0, 1])
    axes = np.kron(np.eye(2, dtype=int), np.array([x, list(_cross(z, x)), z], dtype=object))
    axes[4] *= -1
    return length, axes


def _endless(kept, section, material, s, sign):
    """The matrix of a member that goes on for ever towards `sign` × ∞, from its decaying waves."""
    roots, waves = mp.eig(_state_matrix(kept, section, material, s + abs(s) * mp.mpf(10) ** -50))
    outgoing, n = [j for j, root in enumerate(roots) if sign * root.real < 0], len(kept)
    states = mp.matrix([[waves[i, j] for j in outgoing] for i in range(2 * n)])
    return -sign * states[n:, :] * states[:n, :] ** -1


def response(tables, frequency):
    """Each probe's value. Members bend and twist; there are no trusses."""
    in_space = len(next(iter(tables["nodes"].values()))) == 3
    dofs = tables.get("dofs", DOFS if in_space else ["ux", "uy", "rz"])
    s, kept = 2j * mp.pi * mp.mpf(frequency), [DOFS.index(dof) for dof in dofs]
    supports, probes = tables.get("supports", {}), tables["probes"]
    every_load = [{"amplitude": 1} | load for load in tables["loads"]]
    terms, forces, pieces, names = [], [], {}, {}

    def unknown(*name):
        return {names.setdefault(name, len(names)): 1}

    def add(rows, matrix, loads):
        terms.append((rows, matrix))
        forces.extend(zip(rows, loads, strict=True))

    ground = np.zeros(6)
    for load in every_load:
        if "ground" in load:
            ground[DOFS.index(load["ground"])] += load["amplitude"]
        elif "node" in load:
            forces.append((unknown(load["node"], load["dof"]), load["amplitude"]))
    for mass in tables.get("masses", ()):
        inertia = [mass["mass"]] * 3 + list(np.broadcast_to(mass.get("inertia", 0), 3))
        for i in kept:
            add([unknown(mass["node"], DOFS[i])], [[inertia[i] * s**2]], [-inertia[i] * ground[i]])
    for spring in tables.get("springs", ()):
        rows = [unknown(node, spring["dof"]) for node in spring.get("nodes") or [spring["node"]]]
        rate = spring.get("stiffness", 0) + s * spring.get("damping", 0)
        add(rows, [[rate, -rate], [-rate, rate]], [0] * len(rows))

    for member in tables["members"]:
        (length, axes), section = _geometry(tables, member), for_theory(tables, member)
        material = tables["materials"][member["material"]]
        loads = [load for load in every_load if load.get("member") == member["name"]]
        marks = {x.get("at") for x in (*loads, *probes) if x.get("member") == member["name"]}
        cuts = [0, *sorted(x for x in marks if x), length]

        def station(x, member=member, axes=axes, length=length):
            end = {0: 0, length: 1}.get(x)
            hinges = member.get("hinges", ())
            free = range(6) if end is None else (4, 5) * (("start", "end")[end] in hinges)
            return [
                unknown(member["name"], x, i)
                if i in free
                else {
                    next(iter(unknown(member["nodes"][end], DOFS[j]))): axes[i, j]
                    for j in kept
                    if axes[i, j]
                }
                for i in kept
            ]

        uniform = sum(axes[:, DOFS.index(q["dof"])] * q.get("per_length", 0) for q in loads)
        shaken = -section["mass"] * (axes @ ground)
        y, z = section["mass_offset"]
        shaken[3] = shaken[2] * y - shaken[1] * z
        for start, end in pairwise(cuts):
            matrix, spread = element(_state_matrix(kept, section, material, s), end - start)
            nodal = spread * mp.matrix(list((uniform + shaken)[kept]))
            add(station(start) + station(end), matrix.tolist(), list(nodal))
            pieces[member["name"], end] = (station(start) + station(end), matrix, nodal, axes)
        for node, x, sign in zip(member["nodes"], (0, length), (-1, 1), strict=True):
            if supports.get(node) == "anechoic":
                matrix = _endless(kept, section, material, s, sign)
                alpha = material.get("rayleigh", {}).get("alpha", 0)
                left_behind = mp.matrix(list((axes @ ground)[kept])) / -(s * (s + alpha))
                add(station(x), matrix.tolist(), list(matrix * left_behind))
        for load in loads:
            if "at" in load:
                pushes = axes[kept, DOFS.index(load["dof"])] * load["amplitude"]
                forces.extend(zip(station(load["at"]), pushes, strict=True))

    D, f = mp.zeros(len(names)), mp.zeros(len(names), 1)
    for rows, matrix in terms:
        for row, entries in zip(rows, matrix, strict=False):
            for column, entry in zip(rows, entries, strict=False):
                for i, a in row.items():
                    for j, b in column.items():
                        D[i, j] += a * entry * b
    for row, force in forces:
        for i, a in row.items():
            f[i] += a * force
    held, g = D.copy(), f.copy()
    for name, i in names.items():
        support = supports.get(name[0], [])
        fixed = {"clamped": DOFS, "pinned": DOFS[:3], "anechoic": []}.get(str(support), support)
        if (len(name) == 2 and name[1] in fixed) or not D[i, i]:
            held[i, :], g[i] = 0, 0
            held[i, i] = 1
    u = to_mpmath(solved(flint_matrix(held.tolist()), flint_matrix(g.tolist())).tolist())

    def read(probe):
        if "node" in probe:
            values = D * u - f if probe.get("quantity") == "reaction" else u
            return values[names[probe["node"], probe["dof"]]]
        rows, matrix, nodal, axes = pieces[probe["member"], probe["at"]]
        d = mp.matrix([sum(u[i] * a for i, a in row.items()) for row in rows])
        n, dof = len(kept), DOFS.index(probe["dof"])
        if probe.get("quantity") == "force":
            return (matrix * d - nodal)[n + kept.index(dof)] * (-1 if dof == 4 else 1)
        return sum(d[n + i] * axes[motion, dof] for i, motion in enumerate(kept))

    return np.array([complex(read(p) * s ** ORDER.get(p.get("quantity"), 0)) for p in probes])
