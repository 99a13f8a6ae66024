"""Random frames, and their modes from high-order finite elements that share no product code."""

import itertools

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg

DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]


def _member(section, theory, length, hinges, degree):
    """K and M of one element whose six fields are polynomials, with the 12 end dofs first."""
    points, weights = legendre.leggauss(degree + 2)
    points, weights = np.append(points, [-1, 1]), np.append(weights * length / 2, [0, 0])
    terms, sheared = degree + 1, theory == "timoshenko"
    size = terms * (6 if sheared else 4)

    def field(number, derivative=0):
        values = np.zeros((len(points), size))
        if number * terms < size:
            series = legendre.legder(np.eye(terms), derivative, scl=2 / length)
            values[:, number * terms : (number + 1) * terms] = legendre.legval(points, series).T
        return values

    def energy(*pairs):
        return sum(factor * values.T * weights @ values for factor, values in pairs)

    u, v, w, twist, shear_y, shear_z = map(field, range(6))
    rz, ry = field(1, 1) - shear_y, shear_z - field(2, 1)
    K = energy(
        (section["EA"], field(0, 1)),
        (section["GJ"], field(3, 1)),
        (section["EIz"], field(1, 2) - field(4, 1)),
        (section["EIy"], field(2, 2) - field(5, 1)),
        (section["kGAy"], shear_y),
        (section["kGAz"], shear_z),
    )
    mass, (y, z) = section["mass"], section["mass_offset"]
    M = energy(
        (mass, u),
        (mass, v - z * twist),
        (mass, w + y * twist),
        (section["polar_inertia"] - mass * (y * y + z * z), twist),
        (section["rotary_inertia_y"] * (theory != "euler"), ry),
        (section["rotary_inertia_z"] * (theory != "euler"), rz),
    )
    ends = np.array([values[end] for end in (-2, -1) for values in (u, v, w, twist, ry, rz)])
    joined = [i for i in range(12) if i % 6 < 4 or ("start", "end")[i // 6] not in hinges]
    nodal, inner = np.zeros((size, 12)), linalg.null_space(ends[joined])
    nodal[:, joined] = np.linalg.pinv(ends[joined])
    basis = np.hstack([nodal, inner])
    return basis.T @ K @ basis, basis.T @ M @ basis


def matrices(tables, degree=16):
    """K (complex, with loss factors), C and M of a space frame, and which dofs are free."""
    first = {name: 6 * i for i, name in enumerate(tables["nodes"])}
    size, blocks = 6 * len(first), []
    for member in tables["members"]:
        start, end = (np.array(tables["nodes"][name], float) for name in member["nodes"])
        length = np.linalg.norm(end - start)
        x = (end - start) / length
        z = np.cross(x, member["orientation"])
        z /= np.linalg.norm(z)
        section = tables["sections"][member["section"]]
        K, M = _member(section, member["theory"], length, member["hinges"], degree)
        turn = linalg.block_diag(*[np.array([x, np.cross(z, x), z])] * 4, np.eye(len(K) - 12))
        at = [first[name] + i for name in member["nodes"] for i in range(6)]
        at += range(size, size + len(K) - 12)
        size += len(K) - 12
        material = tables["materials"][member["material"]]
        blocks.append((np.ix_(at, at), turn.T @ K @ turn, turn.T @ M @ turn, material))

    K, C, M = np.zeros((3, size, size), dtype=complex)
    for at, stiffness, mass, material in blocks:
        stiffness = stiffness * (1 + 1j * material.get("loss_factor", 0))
        rayleigh = material.get("rayleigh", {})
        K[at] += stiffness
        C[at] += rayleigh.get("alpha", 0) * mass + rayleigh.get("beta", 0) * stiffness
        M[at] += mass
    for spring in tables["springs"]:
        i = first[spring["node"]] + DOFS.index(spring["dof"])
        K[i, i] += spring.get("stiffness", 0)
        C[i, i] += spring.get("damping", 0)
    for point in tables["masses"]:
        at = first[point["node"]] + np.arange(6)
        M[at, at] += np.repeat([point["mass"], point["inertia"]], 3)
    free = np.ones(size, dtype=bool)
    for name, support in tables["supports"].items():
        free[first[name] : first[name] + (6 if support == "clamped" else 3)] = False
    return *(matrix[np.ix_(free, free)] for matrix in (K, C, M)), free


def undamped(tables, count, degree=16):
    """ω² (rad²/s²), and mass-normalised shapes (mode, node, dof)."""
    K, _, M, free = matrices(tables, degree)
    shift, last = 1e4, len(K) - 1
    inverse, vectors = linalg.eigh(
        M.real, K.real + shift * M.real, subset_by_index=[last - count + 1, last]
    )
    shapes = np.zeros((count, len(free)))
    shapes[:, free] = (vectors / np.sqrt(inverse)).T[::-1]
    return 1 / inverse[::-1] - shift, shapes[:, : 6 * len(tables["nodes"])].reshape(count, -1, 6)


def damped(tables, degree=12):
    """All eigenvalues (rad/s), by rising modulus."""
    K, C, M, _ = matrices(tables, degree)
    shift = 100.0
    solved = np.linalg.solve(
        K + shift * C + shift**2 * M, np.hstack([M * shift, C + 2 * shift * M])
    )
    companion = np.vstack([np.eye(len(K), 2 * len(K), len(K)) / shift, -solved])
    if not companion.imag.any():
        companion = companion.real
    inverse = np.linalg.eigvals(companion)
    s = shift + 1 / inverse[inverse != 0]
    return s[np.argsort(abs(s))]


def plate_squares(tables, m, terms=22):
    """ω² (rad²/s²) of a two-panel plate with m half-waves, from one polynomial across each."""
    plate, (points, weights) = tables["plate"], legendre.leggauss(terms + 1)
    k, blocks, ends = m * np.pi / plate["length"], [], []
    for panel in plate["panels"]:
        material, h, width = (
            tables["materials"][panel["material"]],
            panel["thickness"],
            panel["width"],
        )
        series = [legendre.legder(np.eye(terms), n, scl=2 / width) for n in range(3)]
        w, slope, bend = (legendre.legval(points, c) * np.sqrt(weights * width / 2) for c in series)
        nu, mixed = material["nu"], bend - material["nu"] * k * k * w
        K = mixed @ mixed.T + (1 - nu**2) * k**4 * w @ w.T + 2 * (1 - nu) * k * k * slope @ slope.T
        blocks.append(
            (material["E"] * h**3 / (12 * (1 - nu**2)) * K, material["density"] * h * w @ w.T)
        )
        ends.append([[legendre.legval(end, c) for c in series[:2]] for end in (-1, 1)])
    ends, held = np.array(ends), {"free": [], "clamped": [0, 1], "guided": [1]}
    edges = linalg.block_diag(*(ends[i, i, held[edge]] for i, edge in enumerate(plate["edges"])))
    basis = linalg.null_space(np.vstack([edges, np.hstack([ends[0, 1], -ends[1, 0]])]))
    K, M = (basis.T @ linalg.block_diag(*parts) @ basis for parts in zip(*blocks, strict=True))
    return 1 / linalg.eigvalsh(M, K)[-10:]


def _section(random, round_one):
    def about(value):
        return float(value * random.uniform(0.4, 2.5))

    offset = random.uniform(-0.04, 0.04, 2) * random.integers(0, 2, 2) * (not round_one)
    section = {"EA": about(4e8), "GJ": about(3e5), "mass": about(15.0), "polar_inertia": about(0.4)}
    for key, value in (("EI", 6e5), ("kGA", 6e7), ("rotary_inertia_", 0.03)):
        section[key + "y"] = about(value)
        section[key + "z"] = section[key + "y"] if round_one else about(value)
    return section | {"mass_offset": offset.tolist()}


def random_frame(seed, symmetric=False, most_nodes=5):
    """A space frame, supported or free. A symmetric one is a hub on equal legs."""
    random = np.random.default_rng(seed)
    theories = ["timoshenko", "rayleigh", "euler"]
    if symmetric:
        angles = np.linspace(0, 2 * np.pi, random.integers(3, most_nodes + 1), endpoint=False)
        places = [[0, 0, random.choice([0.0, 1.5])]] + [
            [2 * np.cos(a), 2 * np.sin(a), 0] for a in angles
        ]
        pairs = [(0, leg + 1) for leg in range(len(angles))]
        support = random.choice(["clamped", "pinned", "free"])
        supports = {f"n{leg}": str(support) for _, leg in pairs if support != "free"}
    else:
        places = random.uniform(-2, 2, (random.integers(2, most_nodes + 1), 3))
        pairs = [(int(random.integers(node)), node) for node in range(1, len(places))]
        pairs += [p for p in itertools.combinations(range(len(places)), 2) if p not in pairs][:1]
        held = range(random.integers(0, 3))
        supports = {f"n{i}": str(random.choice(["clamped", "pinned"])) for i in held}
    kinds = [0] * len(pairs) if symmetric else range(len(pairs))
    theory = random.choice(theories, len(pairs)).tolist()
    hinges = [["start"] * (not symmetric and random.random() < 0.3) for _ in pairs]
    nodes = {f"n{i}": [float(x) for x in place] for i, place in enumerate(places)}
    return {
        "nodes": nodes,
        "materials": {f"m{i}": {"E": 2e11, "nu": 0.3, "density": 7800.0} for i in set(kinds)},
        "sections": {f"s{i}": _section(random, symmetric) for i in set(kinds)},
        "members": [
            {
                "nodes": [f"n{a}", f"n{b}"],
                "section": f"s{i}",
                "material": f"m{i}",
                "theory": theory[i],
                "hinges": hinges[i],
                "orientation": [0, 0, 1] if symmetric else random.standard_normal(3).tolist(),
            }
            for i, (a, b) in zip(kinds, pairs, strict=True)
        ],
        "supports": supports,
        "masses": [{"node": "n0", "mass": 20.0, "inertia": 0.5}],
        "springs": [{"node": "n0", "dof": "uz", "stiffness": float(random.choice([0, 1e6]))}],
    }


def with_damping(tables, seed):
    """The frame with heavy dashpots, and materials damped in any of the three ways."""
    random = np.random.default_rng(seed)
    laws = [{}, {"loss_factor": 0.2}, {"rayleigh": {"alpha": 60.0}}, {"rayleigh": {"beta": 2e-4}}]
    materials = {name: m | laws[random.integers(4)] for name, m in tables["materials"].items()}
    dashpots = [
        {
            "node": name,
            "dof": DOFS[random.integers(6)],
            "damping": float(10 ** random.uniform(2, 4.5)),
        }
        for name in list(tables["nodes"])[-2:]
    ]
    return tables | {"materials": materials, "springs": tables["springs"] + dashpots}
