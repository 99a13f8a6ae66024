"""Cells of periodic structures, as the tables of a case, with closed forms for some."""

import numpy as np

import spectral

EI, MASS, SPAN = 6.4e6, 60.0, 0.6


def beam_cell(pinned=False, length=SPAN, **member):
    """A span of an endless Euler beam, which may lie on pins."""
    return {
        "dofs": ["uy", "rz"],
        "sections": {"s": {"EIz": EI, "mass": MASS}},
        "nodes": {"a": [0, 0], "b": [length, 0]},
        "supports": {"a": ["uy"], "b": ["uy"]} if pinned else {},
        "members": [{"nodes": ["a", "b"], "section": "s", "theory": "euler", **member}],
        "periodic": [{"pairs": [["a", "b"]]}],
    }


def beam_phase(s, length=SPAN):
    """kL of that beam at `s` in rad/s."""
    return length * (-MASS * s * s / EI + 0j) ** 0.25


def mead_cosh(s):
    """cosh of the propagation constant of the beam on pins."""
    x = beam_phase(s)
    return (np.sinh(x) * np.cos(x) - np.cosh(x) * np.sin(x)) / (np.sinh(x) - np.sin(x))


def chain_cell(masses, springs, ground=0.0):
    """Each mass is followed by a spring. Each also has one to the `ground`."""
    names = [f"n{i}" for i in range(len(masses) + 1)]
    links = [
        {"nodes": names[i : i + 2], "dof": "ux", "stiffness": float(k)}
        for i, k in enumerate(springs)
    ]
    grounded = [{"node": name, "dof": "ux", "stiffness": ground} for name in names[:-1] if ground]
    return {
        "dofs": ["ux"],
        "nodes": {name: [i, 0] for i, name in enumerate(names)},
        "masses": [
            {"node": name, "mass": float(m)} for name, m in zip(names, masses, strict=False)
        ],
        "springs": links + grounded,
        "periodic": [{"pairs": [[names[0], names[-1]]]}],
    }


STEEL = {"E": 2.1e11, "nu": 0.3, "density": 7850.0}


def random_cell(seed, copies=1):
    """A ladder of unlike members, with one or two rails, a resonator and perhaps a bed of springs.
    The same structure has so many `copies` of that in its cell."""
    random = np.random.default_rng(seed)
    rails, space = int(random.integers(1, 3)), random.random() < 0.25
    places = {f"f{r}": [0.0, 0.4 * r] for r in range(rails)}
    places |= {
        f"m{r}": [random.uniform(0.3, 0.7), 0.4 * r + random.uniform(-0.1, 0.1)]
        for r in range(rails)
    }
    places["tip"] = [random.uniform(0, 1), -0.3]
    links = [(f"f{r}", f"m{r}", 0) for r in range(rails)] + [
        (f"m{r}", f"f{r}", 1) for r in range(rails)
    ]
    links += [("m0", "tip", 0)] + [("f0", "f1", 0), ("m1", "f0", 1)] * (rails - 1)
    choices = [{}, {"theory": "euler"}, {"elements": 3}, {"axial_force": 2e4}, {"hinges": ["end"]}]
    keys = [choices[i] for i in random.integers(0, len(choices) - space, len(links))]
    heights, mass, bed = (
        random.uniform(0.02, 0.06, len(links)),
        random.uniform(0.1, 5),
        random.random() < 0.5,
    )
    nodes = {
        f"{name}_{n}": [x + n, y, *[0.0] * space]
        for n in range(copies + 1)
        for name, (x, y) in places.items()
        if n < copies or name[0] == "f"
    }
    every = range(copies)
    return {
        "materials": {"steel": STEEL},
        "sections": {
            f"s{i}": {"shape": "rectangle", "width": 0.04, "height": float(h)}
            for i, h in enumerate(heights)
        },
        "nodes": nodes,
        "members": [
            {
                "nodes": [f"{a}_{n}", f"{b}_{n + step}"],
                "section": f"s{i}",
                "material": "steel",
                **keys[i],
            }
            for n in every
            for i, (a, b, step) in enumerate(links)
        ],
        "masses": [{"node": f"tip_{n}", "mass": mass} for n in every],
        "springs": [
            {"node": f"m0_{n}", "dof": dof, "stiffness": 3e7}
            for n in every
            for dof in ("ux", "uy")
            if bed
        ],
        "periodic": [{"pairs": [[f"f{r}_0", f"f{r}_{copies}"] for r in range(rails)]}],
    }


def beam_hertz(phase):
    """The frequency at which a span of `beam_cell` has this kL."""
    return (phase / SPAN) ** 2 * np.sqrt(EI / MASS) / (2 * np.pi)


def bands_of(tables, **keys):
    """The result of one `bands` analysis."""
    case = spectral.Case(**tables | {"analyses": {"it": {"type": "bands", **keys}}})
    return spectral.run(case)["it"]


def two_chains(coupling):
    """A chain whose band rises, beside one whose band falls through it."""
    at = [[node, dof] for node in "ab" for dof in ("ux", "uy")]
    strains = np.array([[1, 0, -1, 0], [0, 2, 0, 2], [coupling**0.5, coupling**0.5, 0, 0]])
    return {
        "dofs": ["ux", "uy"],
        "nodes": {"a": [0, 0], "b": [1, 0]},
        "masses": [{"node": "a", "mass": 1.0}],
        "matrices": [{"dofs": at, "K": strains.T @ strains}],
        "periodic": [{"pairs": [["a", "b"]]}],
    }
