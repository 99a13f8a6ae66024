"""The modes of large frames from two factorisations, against the search by counting."""

import itertools

import numpy as np
import pytest
from mode_models import EI, MASS, beam, cantilever_roots

import spectral
from spectral.analyses.eigen import arnoldi_modes
from spectral.solvers import arnoldi

pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")


def tower(seed, storeys=3, columns=3, regular=False, **keys):
    """A space frame whose members all have these `keys`. Unless it is `regular`, its nodes stray
    and its sections differ."""
    random, stray = np.random.default_rng(seed), 0.0 if regular else 0.15
    grid = list(itertools.product(range(storeys + 1), range(columns), range(columns)))
    name = "n{}_{}_{}".format
    nodes = {
        name(*p): (
            np.array([4.0 * p[1], 3.0 * p[0], 4.0 * p[2]]) + stray * random.random(3)
        ).tolist()
        for p in grid
    }
    pairs = [
        [name(*p[:axis], p[axis] - 1, *p[axis + 1 :]), name(*p)]
        for p in grid
        for axis in range(3)
        if p[0] and p[axis]
    ]
    sizes = 0.15 + stray * random.random((len(pairs), 2))
    return {
        "materials": {"steel": {"E": 2.1e11, "nu": 0.3, "density": 7850.0}},
        "nodes": nodes,
        "sections": {
            f"s{i}": {"shape": "rectangle", "width": width, "height": height}
            for i, (width, height) in enumerate(sizes.tolist())
        },
        "members": [
            {"nodes": pair, "section": f"s{i}", "material": "steel"} | keys
            for i, pair in enumerate(pairs)
        ],
        "supports": {name(*p): "clamped" for p in grid if not p[0]},
        "loads": [
            {"node": name(*p), "dof": "uy", "amplitude": -4e5 * (1 + p[1]), "load_case": "dead"}
            for p in grid
            if p[0] == storeys
        ],
        "probes": [{"name": "inside", "member": "-".join(pairs[-1]), "at": 1.3, "dof": "uy"}],
    }


def changed(tables, step, **keys):
    """With these keys in one member of every `step`."""
    members = [m | keys if i % step == 1 else m for i, m in enumerate(tables["members"])]
    return tables | {"members": members}


def jointed(seed):
    tables = changed(tower(seed), 7, releases={"start": {"rz": 2e6}, "end": {"ry": 0.0}})
    return changed(tables, 5, offsets=[[0.1, 0.05, 0.0], [0.0, -0.1, 0.1]]) | {
        "rigid_links": [{"nodes": ["n3_0_0", "n3_1_0"]}],
        "masses": [{"node": "n2_1_1", "mass": 4000.0, "inertia": 300.0, "offset": [0.3, 0, 0.2]}],
        "springs": [{"node": "n2_0_0", "dof": "ux", "stiffness": 3e6}],
    }


def coupled(seed):
    tables = tower(seed, warping=True)
    section = {"shape": "channel", "width": 0.15, "height": 0.3, "web_thickness": 0.02}
    section["flange_thickness"] = 0.02
    return tables | {"sections": dict.fromkeys(tables["sections"], section)}


def bedded(seed):
    tables = tower(seed, axial_force=-2e5)
    bed = {"dof": "uy", "stiffness": 2e6, "shear": 1e5}
    return tables | {
        "foundations": [bed | {"member": "-".join(m["nodes"])} for m in tables["members"][::6]]
    }


def with_arcs(seed):
    tables = tower(seed)
    for member in tables["members"][2::9]:
        middle = np.mean([tables["nodes"][node] for node in member["nodes"]], axis=0)
        member["through"] = (middle + 0.4).tolist()
    return tables


def braced(seed, regular=False):
    """Slender braces, whose own clamped modes lie among the lowest."""
    tables = tower(seed, regular=regular, theory="euler")
    tables["sections"]["rod"] = {"shape": "circle", "diameter": 0.012}
    brace = {"section": "rod", "material": "steel", "theory": "euler"}
    tables["members"] += [brace | {"nodes": [f"n{i}_0_0", f"n{i + 1}_1_0"]} for i in range(3)]
    return tables


def massless(seed):
    tables = tower(seed)
    tables["materials"]["steel"]["density"] = 0.0
    return tables | {"masses": [{"node": node, "mass": 900.0} for node in tables["nodes"]]}


def free(seed):
    tables = tower(seed, storeys=3)
    return tables | {"supports": {}}


FRAMES = {
    "euler": lambda seed: tower(seed, theory="euler"),
    "timoshenko": tower,
    "love": lambda seed: tower(seed, rod="love"),
    "mindlin-herrmann": lambda seed: changed(tower(seed), 4, rod="mindlin-herrmann"),
    "warping": coupled,
    "joints": jointed,
    "foundations": bedded,
    "arcs": with_arcs,
    "trusses": lambda seed: changed(tower(seed), 11, theory="truss"),
    "tapers": lambda seed: changed(tower(seed), 40, section=["s0", "s1"]),
    "finite elements": lambda seed: changed(tower(seed), 3, elements=2),
    "massless": massless,
    "free": free,
    "symmetric": lambda seed: tower(seed, regular=True),
    "braces": braced,
    "equal braces": lambda seed: braced(seed, regular=True),
}


@pytest.fixture
def outcomes(monkeypatch):
    """What each search has found, or None where it gave up. Small frames are searched too."""
    monkeypatch.setattr(arnoldi_modes, "_SET_UP", -np.inf)
    found, search = [], arnoldi_modes._search

    def watched(*arguments):
        found.append(None)
        found[-1] = search(*arguments)
        return found[-1]

    monkeypatch.setattr(arnoldi_modes, "_search", watched)
    return found


def solve(tables, kind="modes", **keys):
    return spectral.run(spectral.Case(**tables, analyses={"it": {"type": kind, **keys}}))["it"]


def counted(tables, kind="modes", **keys):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(arnoldi_modes, "_SET_UP", np.inf)
        return solve(tables, kind, **keys)


def assert_alike(found, expected, names, tolerance=1e-7):
    for name in names:
        assert found[name].shape == expected[name].shape
        assert abs(found[name] - expected[name]).max() <= tolerance * abs(expected[name]).max()


SHAPES = ("shape", "node_shape", "probe_shape", "effective_mass", "strain_energy_share")


@pytest.mark.sampled(4)
@pytest.mark.parametrize(("seed", "name"), list(enumerate(FRAMES)))
def test_it_agrees_with_the_count(seed, name, outcomes):
    tables = FRAMES[name](seed)
    found, expected = solve(tables, count=12), counted(tables, count=12)
    assert outcomes and all(outcomes)
    assert found["frequency"] == pytest.approx(expected["frequency"], rel=2e-10, abs=0)
    assert found.attrs["rigid_modes"] == expected.attrs["rigid_modes"]
    assert found.warnings == expected.warnings
    assert_alike(found, expected, SHAPES)


@pytest.mark.parametrize("name", ["timoshenko", "free", "braces"])
def test_all_modes_below_a_frequency(name, outcomes):
    tables = FRAMES[name](20)
    expected = solve(tables, count=11, shapes=False, method="count")["frequency"]
    assert not outcomes
    found = solve(tables, below=expected[-1] * (1 - 1e-8), shapes=False)["frequency"]
    assert outcomes[0]
    assert found == pytest.approx(expected[expected < expected[-1] * (1 - 1e-8)], rel=2e-10, abs=0)


def test_fewer_modes_than_a_free_frame_has_rigid_ones(outcomes):
    found = solve(free(27), count=3)
    assert outcomes[0]
    assert not found["frequency"].any()
    assert found["effective_mass"] == pytest.approx(found.attrs["total_mass"] * np.eye(3), abs=1e-6)


def test_under_a_preload(outcomes):
    tables, keys = tower(21), {"count": 6, "preload": "dead"}
    found, expected = solve(tables, **keys), counted(tables, **keys)
    assert outcomes and all(outcomes)
    assert found["frequency"] == pytest.approx(expected["frequency"], rel=2e-10)
    assert_alike(found, expected, SHAPES)


@pytest.mark.sampled(2)
@pytest.mark.parametrize("name", ["euler", "timoshenko", "joints", "symmetric"])
def test_buckling(name, outcomes):
    tables, keys = FRAMES[name](500), {"count": 8, "preload": "dead"}
    found, expected = solve(tables, "buckling", **keys), counted(tables, "buckling", **keys)
    assert outcomes and all(outcomes)
    assert found["load_factor"] == pytest.approx(expected["load_factor"], rel=4e-10)
    assert_alike(found, expected, ["shape"])


def test_only_a_large_frame_takes_it_by_itself(monkeypatch):
    asked = []
    monkeypatch.setattr(arnoldi_modes, "_search", lambda problem, *_: asked.append(problem))
    solve(tower(0, storeys=2), count=2, shapes=False)
    assert not asked
    solve(tower(0, storeys=5, columns=4), count=2, shapes=False)
    assert asked


def test_first_guesses_of_damped_modes(outcomes):
    tables = tower(23)
    undamped = solve(tables, count=3, shapes=False, method="count")["frequency"]
    tables["materials"]["steel"]["loss_factor"] = 0.04
    found = solve(tables, "damped_modes", count=3, shapes=False)
    assert outcomes[0]
    expected = 2j * np.pi * undamped * np.sqrt(1 + 0.04j)
    assert found["eigenvalue"] == pytest.approx(expected, rel=2e-10)


def cantilevers(number, pieces):
    """So many equal cantilevers like `beam`, each of several members."""
    tables = beam()
    nodes = {f"{i}_{j}": [j / pieces, float(i)] for i in range(number) for j in range(pieces + 1)}
    pairs = [[f"{i}_{j}", f"{i}_{j + 1}"] for i in range(number) for j in range(pieces)]
    members = [tables["members"][0] | {"nodes": pair} for pair in pairs]
    supports = {f"{i}_0": "clamped" for i in range(number)}
    return tables | {"nodes": nodes, "members": members, "supports": supports}


def cantilever_frequencies(count):
    return cantilever_roots(count) ** 2 * np.sqrt(EI / MASS) / (2 * np.pi)


def test_a_mode_that_is_repeated_more_often_than_a_block_is_wide(outcomes):
    found = solve(cantilevers(11, 14), count=22)
    assert outcomes[0]
    assert found["frequency"] == pytest.approx(cantilever_frequencies(2).repeat(11), rel=1e-10)


def test_the_count_notices_a_lost_mode(monkeypatch, outcomes):
    honest = arnoldi.Arnoldi.ritz_values

    def careless(self):
        values, residual, mixtures = honest(self)
        return arnoldi.RitzValues(values[1:], residual[1:], mixtures[:, 1:])

    tables = tower(24)
    expected = counted(tables, count=4, shapes=False)["frequency"]
    monkeypatch.setattr(arnoldi.Arnoldi, "ritz_values", careless)
    assert solve(tables, count=4, shapes=False)["frequency"] == pytest.approx(expected, rel=1e-12)
    assert outcomes == [None]


def test_the_exact_elements_notice_a_wrong_series(monkeypatch, outcomes):
    monkeypatch.setattr(arnoldi_modes.RealStiffness, "polynomial", lambda _, series: series[:, :3])
    tables = tower(25)
    expected = counted(tables, count=6, shapes=False)["frequency"]
    assert solve(tables, count=6, shapes=False)["frequency"] == pytest.approx(expected, rel=1e-12)
    assert outcomes == [None]


@pytest.mark.parametrize("pieces", [110, 400])
def test_a_slender_chain_keeps_its_digits(pieces, outcomes):
    found = solve(cantilevers(1, pieces), count=3, shapes=False)
    assert found["frequency"] == pytest.approx(cantilever_frequencies(3), rel=1e-10)
    assert len(outcomes) == 1


def test_a_model_with_fewer_modes_than_were_asked_for(outcomes):
    tables = massless(26) | {"masses": [{"node": "n3_1_1", "mass": 900.0}]}
    found = solve(tables, count=5, shapes=False)
    assert outcomes == [None]
    assert len(found["frequency"]) == 3
    assert any("fewer_modes" in warning for warning in found.warnings)
