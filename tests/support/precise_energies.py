"""An independent reference for every theory: its state matrix, from its energies, in 100 digits.

It reads a member's tables as a user writes them, with sections by stiffness or by matrices, and
shares no code with the product. A strain that is held at zero gets a huge stiffness.
"""

from itertools import product

import numpy as np
from precise import mp

DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]
RIGID = mp.mpf(10) ** 45
STIFFNESSES = ["EA", "kGAy", "kGAz", "GJ", "EIy", "EIz"]


class _Hessian:
    """That of the energy per length, on the `fields` and then on their derivatives."""

    def __init__(self, fields):
        self.keys = [*fields, *(field + "'" for field in fields)]
        self.matrix = mp.zeros(len(self.keys))

    def add(self, factor, matrix, strains):
        rows = [
            [(self.keys.index(key), weight) for key, weight in strain.items() if key in self.keys]
            for strain in strains
        ]
        for (first, second), entry in np.ndenumerate(np.atleast_2d(np.array(matrix, object))):
            for (i, a), (j, b) in product(rows[first], rows[second]) if entry else ():
                self.matrix[i, j] += mp.mpf(1) * factor * entry * a * b


def _section_matrices(section, theory):
    if "stiffness_matrix" in section:
        K, M = (np.array(section[key], object) for key in ("stiffness_matrix", "mass_matrix"))
    else:
        K = np.diag([section.get(key, 0) for key in STIFFNESSES]).astype(object)
        m, (y, z) = mp.mpf(section["mass"]), section.get("mass_offset", (0, 0))
        turning = ("polar_inertia", "rotary_inertia_y", "rotary_inertia_z")
        M = np.diag([m, m, m, *(section.get(key, 0) for key in turning)])
        M[1, 3] = M[3, 1] = -m * z
        M[2, 3] = M[3, 2] = m * y
        K[4, 5] = K[5, 4] = -section.get("EIyz", 0)
        M[4, 5] = M[5, 4] = -section.get("rotary_inertia_yz", 0)
    if theory != "timoshenko":
        K[1, 1] = K[2, 2] = RIGID
    if theory == "euler":
        M[4:] = M[:, 4:] = 0
    return K, M


def _mindlin_herrmann(H, modulus, inertia, EA, mass, polar, nu):
    """Beyond the plain rod, with the coefficients from Rayleigh's and from Lamé's wave."""
    mu = EA / (2 * (1 + nu))
    lame, ratio = 2 * mu * nu / (1 - 2 * nu), (1 - 2 * nu) / (2 - 2 * nu)
    kappa = mp.findroot(lambda x: (2 - x) ** 4 - 16 * (1 - x) * (1 - ratio * x), 0.85)
    gamma = 8 / (mp.besseljzero(1, 1, derivative=1) ** 2 * (2 - kappa))
    elastic = [[lame + 2 * mu - EA, 2 * lame], [2 * lame, 4 * (lame + mu)]]
    H.add(modulus, elastic, [H.stretch, {"lateral": 1}])
    H.add(modulus, kappa * gamma * mu * polar / mass, [{"lateral'": 1}])
    H.add(inertia, gamma * polar, [{"lateral": 1}])


def energies(fields, s, member, section=None, material=None, beds=(), curvature=0, theory=None):
    """The Hessian (2n, 2n) at s, and the mass matrix (n, n) on the fields."""
    s, material, c = mp.mpc(s), material or {}, mp.mpf(curvature)
    rayleigh, loss = material.get("rayleigh", {}), 1j * (s != 0)
    modulus = (1 + loss * mp.mpf(material.get("loss_factor", 0))) * (
        1 + rayleigh.get("beta", 0) * s
    )
    terms = [(mp.mpf(term["weight"]), mp.mpf(term["time"])) for term in material.get("prony", ())]
    modulus *= 1 + sum(weight * s / (s + 1 / time) for weight, time in terms)
    inertia = s * (s + rayleigh.get("alpha", 0))
    H, mass = _Hessian(fields), _Hessian(fields)
    H.stretch, twist = {"ux'": 1, "uy": -c}, {"rx'": 1, "ry": -c}
    if theory:
        H.add(modulus, theory["stiffness"], theory["strains"])
        for held in theory.get("constraints", ()):
            H.add(modulus, RIGID, [held])
        mass.add(1, theory["mass"], [{field: 1} for field in theory["fields"]])
        H.add(member.get("axial_force", 0), np.eye(2), [{"uy'": 1}, {"uz'": 1}])
    else:
        K, M = _section_matrices(section, member.get("theory", "timoshenko"))
        shears = [{"uy'": 1, "ux": c, "rz": -1}, {"uz'": 1, "ry": 1}]
        H.add(modulus, K, [H.stretch, *shears, twist, {"ry'": 1, "rx": c}, {"rz'": 1}])
        mass.add(1, M, [{dof: 1} for dof in DOFS])
        slopes = [{"uy'": 1}, {"uz'": 1}, {"rx'": 1}]
        H.add(mp.mpf(member.get("axial_force", 0)) / M[0, 0], M[1:4, 1:4], slopes)
        polar = M[3, 3] - (M[1, 3] ** 2 + M[2, 3] ** 2) / M[0, 0]
        nu = mp.mpf(material.get("nu", 0))
        if member.get("warping") and "warp" in fields:
            H.add(modulus, np.diag([section["ECw"], RIGID]), [{"warp'": 1}, twist | {"warp": -1}])
            # Only a section that comes from a shape has this inertia.
            mass.add(section.get("warping_inertia", 0), 1, [{"warp": 1}])
        if member.get("rod") == "love":
            H.add(inertia, nu**2 * polar, [H.stretch])
        if member.get("rod") == "mindlin-herrmann" and "lateral" in fields:
            _mindlin_herrmann(H, modulus, inertia, mp.mpf(K[0, 0]), M[0, 0], polar, nu)
    mass.add(member.get("added_mass", 0), np.eye(3), [{dof: 1} for dof in DOFS[:3]])
    for bed in beds:
        spring = bed.get("stiffness", 0) * (1 + loss * mp.mpf(bed.get("loss_factor", 0)))
        H.add(spring + s * bed.get("damping", 0), 1, [{bed["dof"]: 1}])
        H.add(bed.get("shear", 0), 1, [{bed["dof"] + "'": 1}])
    return H.matrix + inertia * mass.matrix, mass.matrix[: len(fields), : len(fields)]


def strip_energies(theory, s, k, plate, material):
    """The Hessian of a strip at k_x, whose `plate` has a laminate's stiffnesses and inertias."""
    k, unit = mp.mpc(k), energies(["ux"], s, {}, {"EA": 1, "mass": 1}, material)[0]
    inertia, modulus = unit[0, 0], unit[1, 1]
    if theory == "membrane":
        H = _Hessian(["ux", "uz"])
        H.add(modulus, plate["membrane"], [{"uz": -k}, {"ux'": 1}, {"uz'": 1, "ux": k}])
        H.add(inertia, plate["mass"] * np.eye(2), [{"ux": 1}, {"uz": 1}])
        return H.matrix
    H = _Hessian(["uy", "rz", "rx"][: 2 if theory == "kirchhoff" else 3])
    # The normal's slope along x, as the weight of the deflection in it.
    slope = 0 if theory == "short-wave-mindlin" else k
    twist = {"uy'": slope, "rx'": -1, "rz": k}
    H.add(modulus, plate["bending"], [{"uy": -k * slope, "rx": k}, {"rz'": 1}, twist])
    H.add(inertia, plate["mass"], [{"uy": 1}])
    if theory == "kirchhoff":
        H.add(modulus, RIGID, [{"uy'": 1, "rz": -1}])
        return H.matrix
    H.add(modulus, np.diag(plate["shear"]), [{"uy": k - slope, "rx": 1}, {"uy'": 1, "rz": -1}])
    H.add(inertia, plate["rotary_inertia"] * np.eye(2), [{"uy": slope, "rx": -1}, {"rz": 1}])
    return H.matrix


def state_matrix(hessian):
    """A of [q, f]' = A·[q, f], by Hamilton's equations."""
    n = hessian.rows // 2
    K0, K1, flexible = hessian[:n, :n], hessian[n:, :n], hessian[n:, n:] ** -1
    A = mp.zeros(2 * n)
    A[:n, :n], A[:n, n:] = -flexible * K1, flexible
    A[n:, :n], A[n:, n:] = K0 - K1.T * flexible * K1, K1.T * flexible
    return A
