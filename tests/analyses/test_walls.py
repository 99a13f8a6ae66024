"""Cross-sections of walls, against finite strips, beams, panels and themselves."""

import numpy as np
import pytest
from finite_strips import FiniteStrips
from scipy.integrate import simpson
from wall_sections import METAL, box, girder, section, solve, turned

import spectral as sp
from spectral.analyses.structure import loaded_structure
from spectral.analyses.waves.wall_section import WallSection
from spectral.analyses.waves.wall_waves import WallWaves
from spectral.assembly.plate.panels import WavenumberBound
from spectral.context import Context
from spectral.solvers.roots import Roots

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")
E, RHO, G = METAL["E"], METAL["density"], METAL["E"] / 2.6
HELD = {"a": "pinned", "d": ["uz"]}


def named(*probes):
    return [probe | {"name": f"probe {number}"} for number, probe in enumerate(probes)]


MOTIONS = [{"node": "c", "x": 0.8, "dof": dof} for dof in ("ux", "uy", "uz", "rx")]
MOTIONS += [
    {"wall": "c-a", "at": 0.004, "x": 0.7, "dof": "ux"},
    {"wall": "c-a", "at": 0.1, "x": 0.2},
]
STRESSES = [
    {"wall": "c-b", "x": 0.33, "component": component, "at": at, "quantity": quantity, **face}
    for at, quantity, face in (
        (0.1, "stress", {}),
        (0.1, "stress", {"face": "middle"}),
        (0.005, "strain", {"face": "bottom"}),
        (0.1, "force", {}),
        (0.07, "moment", {}),
    )
    for component in ("xx", "yy", "xy")
]


def response(tables, hertz, tolerance=1e-7):
    return solve(tables, "frequency_response", frequencies=hertz, tolerance=tolerance).response


@pytest.mark.parametrize("supports", [{}, HELD])
def test_no_mode_is_missed(supports):
    tables = girder(length=1.1, supports=supports)
    found = solve(tables | {"accept": ["theory_range"]}, "modes", count=50)
    hertz, half_waves = FiniteStrips(tables).modes(50, 16)
    assert found.frequency == pytest.approx(hertz, rel=1e-7, abs=1e-2 * (not supports))
    assert found.half_waves.tolist() == half_waves.tolist()
    assert 0 in half_waves
    assert found.attrs["rigid_modes"] == (not supports)


def test_shapes_have_unit_mass_and_give_the_effective_masses():
    tables = box(0.2, 0.1, 0.004, length=1.5) | {"probes": named(*MOTIONS[:3])}
    tables["probes"] = [probe | {"x": 0.375} for probe in tables["probes"]]
    found = solve(tables, "modes", count=6)
    widths = np.array([0.2, 0.1, 0.2, 0.1])

    def over_mass(values):
        across = simpson(values, dx=1 / (values.shape[3] - 1), axis=3)
        return RHO * 0.004 * np.einsum("mwd,w->md", simpson(across, x=found.x, axis=2), widths)

    assert over_mass(found.shape**2).sum(axis=1) == pytest.approx(1, rel=1e-3)
    assert found.effective_mass == pytest.approx(over_mass(found.shape) ** 2, abs=1e-3)
    assert found.effective_mass[0, 0] == pytest.approx(RHO * 0.004 * 0.6 * 1.5)
    quarter = len(found.x) // 4
    assert found.position[2, quarter, 0] == pytest.approx([0.375, 0.2, 0.1])
    assert found.probe_shape == pytest.approx(found.shape[:, 2, quarter, 0], abs=1e-9)


def test_damped_modes():
    tables = girder(length=0.4, supports={"a": ["uy", "uz"]}, loss=0.03)
    found = solve(tables | {"accept": ["theory_range"]}, "damped_modes", count=8)
    assert found.eigenvalue == pytest.approx(FiniteStrips(tables).damped_modes(8, 5), rel=1e-7)
    assert found.attrs["complete"]


@pytest.mark.parametrize("widths", [100, 1000])
def test_a_long_box_is_a_beam(widths):
    b, h, t, length = 0.2, 0.1, 0.002, 0.2 * widths
    area, inertia = 2 * t * (b + h), b * t * h**2 / 2 + t * h**3 / 6 + b * t**3 / 6
    twist = 2 * (b * h) ** 2 * t / (b + h) + area * t**2 / 3  # Bredt's, and that of the walls
    probes = [{"node": "c", "x": length / 2, "dof": "uz"}, {"node": "a", "x": 0, "dof": "ux"}]
    tables, error = box(b, h, t, length=length), 10 / widths**2

    first = solve(tables, "modes", count=2).frequency[1]
    assert first == pytest.approx(np.pi / 2 / length**2 * (E * inertia / RHO / area) ** 0.5, error)

    weight = tables | {"loads": [{"gravity": [0, 0, -9.81]}], "probes": named(probes[0])}
    sag = 5 * RHO * area * 9.81 * length**4 / (384 * E * inertia)
    assert solve(weight, "static").response == pytest.approx([-sag], rel=error)

    # Shear flows along the walls of a whole span are a uniform torque, of 2bh for each N/m.
    ways = {"a-b": ("uy", 1), "b-c": ("uz", 1), "c-d": ("uy", -1), "d-a": ("uz", -1)}
    flows = [{"wall": wall, "dof": dof, "pressure": size} for wall, (dof, size) in ways.items()]
    torqued = tables | {"loads": flows, "probes": named(probes[0])}
    angle = 2 * b * h * length**2 / (8 * G * twist)
    assert solve(torqued, "static").response == pytest.approx([angle * b / 2], rel=100 * error)

    # A free rod's end moves by −cot(kL)/(EAk). The diaphragm stops Poisson's contraction there,
    # which is an effect of the first order in width/length.
    pushes = [{"wall": wall, "x": 0, "dof": "ux", "per_length": t / area} for wall in ways]
    k = 2.2 / length
    pushed = tables | {"loads": pushes, "probes": named(probes[1])}
    moved = response(pushed, [k * (E / RHO) ** 0.5 / (2 * np.pi)], 1e-6)[0, 0]
    assert moved == pytest.approx(-1 / (np.tan(2.2) * E * area * k), rel=0.5 / widths)


@pytest.mark.sampled(3)
@pytest.mark.parametrize(
    "load",
    [
        {"node": "d", "x": 0.0, "dof": "ux"},
        {"node": "d", "x": [0.2, 0.5], "dof": "uy", "per_length": 3.0},
        {"node": "d", "x": 0.4, "dof": "rx"},
        {"wall": "b-d", "x": [0.1, 0.6], "dof": "uz", "pressure": 5.0},
    ],
)
def test_responses_between_diaphragms(load):
    tables = girder(length=1.1, supports={"d": ["uz"]}, loss=0.02)
    tables |= {"loads": [load], "probes": named(*MOTIONS, *STRESSES)}
    found, expected = response(tables, [900])[:, 0], FiniteStrips(tables).response(900, 90)
    assert found[:6] == pytest.approx(expected[:6], rel=1e-6, abs=0)
    for kind in range(6, len(found), 3):
        own = slice(kind, kind + 3)
        assert found[own] == pytest.approx(expected[own], abs=1e-4 * abs(expected[own]).max())


def test_stresses_under_a_pressure_that_also_stretches_the_wall():
    tables = girder(length=1.1, supports=HELD) | {"probes": named(*STRESSES[:3], *STRESSES[6:9])}
    tables["loads"] = [{"wall": "c-b", "dof": dof, "pressure": 1e4} for dof in ("ux", "uz")]
    found, expected = solve(tables, "static").response, FiniteStrips(tables).response(0, 150).real
    for own in (slice(3), slice(3, 6)):
        assert found[own] == pytest.approx(expected[own], abs=1e-3 * abs(expected[own]).max())


def test_an_endless_section_is_a_long_damped_one():
    loads = [{"node": "d", "x": 0.1, "dof": "ux"}, {"wall": "a-b", "x": [-0.1, 0.2], "pressure": 9}]
    endless = girder(loss=0.25) | {"loads": loads, "probes": named(*MOTIONS, *STRESSES[:3])}
    long = girder(loss=0.25, length=160.0)
    for key in ("loads", "probes"):
        long[key] = [item | {"x": np.add(item["x"], 80).tolist()} for item in endless[key]]
    assert response(endless, [1500]) == pytest.approx(response(long, [1500]), rel=1e-6, abs=0)


def test_an_endless_panel_that_is_free_to_slide_has_a_static_answer():
    nodes = {"a": [0, 0], "b": [0.2, 0], "c": [0.5, 0], "B": [0.2, 0.03]}
    walls, supports = [("a", "b", 0.003), ("b", "c", 0.003), ("b", "B", 0.004)], {}
    supports = dict.fromkeys("ac", "simply-supported")
    found = []
    for length, x in ((None, 0.0), (60.0, 30.0)):
        tables = section(nodes, walls, length, supports)
        tables["loads"] = [{"node": "b", "x": x, "dof": "uz"}]
        tables["probes"] = named({"node": "B", "x": x + 0.1, "dof": "uz"})
        found.append(response(tables, [0.0])[0, 0])
    assert found[0] == pytest.approx(found[1], rel=1e-6)


@pytest.mark.parametrize("length", [None, 0.9])
def test_a_flat_row_of_walls_is_a_row_of_panels(length):
    ply = {"thickness": 0.002, "material": "fibre"}
    layups = [
        {"thickness": 0.005, "material": "fibre"},
        {"plies": [ply, ply | {"angle": "90 deg"}, ply]},
    ]
    walls = section({"a": [0, 0], "b": [0.2, 0], "c": [0.5, 0]}, [], length, {"a": "clamped"}, 0.01)
    walls["plate"]["walls"] = [
        {"nodes": list(ends)} | own for ends, own in zip(("ab", "bc"), layups, strict=True)
    ]
    panels = [{"width": width} | own for width, own in zip((0.2, 0.3), layups, strict=True)]
    flat = walls | {"plate": {"edges": ["clamped", "free"], "panels": panels, "length": length}}
    readings = [
        {},
        {"quantity": "stress", "component": "xy"},
        {"quantity": "strain", "component": "yy"},
    ]
    walls["loads"] = [{"wall": "b-c", "x": [0.1, 0.3], "span": [0.05, 0.2], "pressure": 7}]
    walls["probes"] = named(*({"wall": "b-c", "at": 0.1, "x": 0.25} | each for each in readings))
    flat["loads"] = [{"patch": [[0.1, 0.25], [0.3, 0.4]], "pressure": 7}]
    flat["probes"] = named(*({"point": [0.25, 0.3]} | each for each in readings))
    assert response(walls, [0, 350]) == pytest.approx(response(flat, [0, 350]), rel=1e-6, abs=0)


def test_turning_the_section_or_reversing_a_wall_changes_nothing():
    stress = {"wall": "b-d", "at": 0.05, "x": 0.6, "quantity": "stress", "component": "xx"}
    tables = girder(length=1.1, supports={"a": "pinned"}, loss=0.01)
    tables |= {
        "loads": [{"wall": "a-b", "pressure": 1}],
        "probes": named(MOTIONS[0], MOTIONS[3], stress),
    }
    expected = response(tables, [700])
    assert response(turned(tables, 2.0), [700]) == pytest.approx(expected, rel=1e-8, abs=0)
    for wall in tables["plate"]["walls"]:
        wall["nodes"].reverse()
    tables["loads"] = [{"wall": "b-a", "pressure": -1}]
    tables["probes"][2] |= {"wall": "d-b", "at": 0.12, "face": "bottom"}
    assert response(tables, [700]) == pytest.approx(expected, rel=1e-8, abs=0)


def test_ground_motion_is_the_inertia_of_every_wall():
    probes = named(*MOTIONS, MOTIONS[-1] | {"quantity": "acceleration"})
    tables = girder(length=1.1, supports=HELD, loss=0.01) | {"probes": probes}
    densities = {"metal": RHO, "fibre": 1600.0}
    for dof, normal in (("ux", 0.0), ("uy", 0.2 / np.hypot(0.2, 0.12))):
        pressures = [
            {
                "wall": "-".join(w["nodes"]),
                "dof": dof,
                "pressure": -densities[w["material"]] * w["thickness"],
            }
            for w in tables["plate"]["walls"]
        ]
        expected = response(tables | {"loads": pressures}, [400])
        expected[-1] += normal
        shaken = {
            "loads": [{"ground": dof}],
            "probes": [*probes[:-1], probes[-1] | {"absolute": True}],
        }
        assert response(tables | shaken, [400]) == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_field_holds_what_probes_read():
    tables = girder(length=1.1, loss=0.01) | {
        "probes": named(*MOTIONS[:3], STRESSES[8] | {"at": 0, "x": 0.8})
    }
    tables["loads"] = [{"node": "d", "x": 0.4, "dof": dof} for dof in ("ux", "uz")]
    expected, grid = (
        response(tables, [600])[:, 0],
        {"frequencies": [600], "x": [0.1, 0.8], "points": 3},
    )
    moved = solve(tables, "field", tolerance=1e-6, **grid)
    assert moved.position[1, 1, 0] == pytest.approx([0.8, 0.12, 0.2])
    assert moved.displacement[0, 1, 1, 0] == pytest.approx(expected[:3], rel=1e-5, abs=0)
    strained = solve(tables, "field", quantity="strain", component="xy", face="bottom", **grid)
    assert strained.strain[0, 1, 1, 0] == pytest.approx(expected[3], rel=1e-3, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("tables", [box(0.2, 0.1, 0.004), girder(supports={"a": "clamped"})])
def test_dispersion_has_every_crossing_of_the_strips_curves(tables):
    strips, top = FiniteStrips(tables), 4000.0
    every = solve(tables, "dispersion", frequencies=[top])
    backward = ["backward" in name for name in every.branch]
    assert any(backward)
    # Between its lowest frequency and that at k = 0, a curve that first falls is crossed twice.
    lowest, at_zero = every.cut_on[backward][-1], strips.frequencies(0, True)
    hertz = [300.0, (lowest + at_zero[at_zero > lowest][0]) / 2, top]
    found = solve(tables, "dispersion", frequencies=hertz)
    assert (found.wavenumber[:, 1].real < 0).any()
    for column, frequency in enumerate(hertz):
        there = found.propagating[:, column] == 1
        k, speed = found.wavenumber[there, column].real, found.group_speed[there, column]
        for own, own_speed in zip(k, speed, strict=True):
            below, at, above = (strips.frequencies(own + step, True) for step in (-1e-3, 0, 1e-3))
            curve = abs(at - frequency).argmin()
            assert at[curve] == pytest.approx(frequency, rel=1e-7)
            assert np.pi * (above - below)[curve] / 1e-3 == pytest.approx(own_speed, rel=1e-3)
        assert np.sign(k).sum() == (at_zero < frequency).sum()


def split_panel(sliver):
    """A stiffened panel, whose skin has one more node so many m from the blade."""
    nodes = {"a": [0, 0], "b": [0.2, 0], "e": [0.2 + sliver, 0], "c": [0.5, 0], "B": [0.2, 0.04]}
    walls = [(*ends, 0.002) for ends in ("ab", "bB", "be", "ec")]
    return section(nodes, walls, None, {"a": "clamped"})


def test_rounding_beside_a_narrow_wall_makes_no_turning_points():
    found, strips = (
        solve(split_panel(3e-4), "dispersion", frequencies=[100]),
        FiniteStrips(split_panel(0.1)),
    )
    assert found.branch.tolist() == ["branch 1", "branch 2"]
    for curve, k in enumerate(found.wavenumber[:, 0].real):
        assert strips.frequencies(k, True)[curve] == pytest.approx(100, rel=1e-6)
    with pytest.warns(sp.SpectralWarning) as heard:
        solve(split_panel(1e-4), "dispersion", frequencies=[100])
    assert any("a backward wave may be missing" in str(each.message) for each in heard)


@pytest.mark.parametrize("walls", [False, True])
def test_a_sliver_that_hides_the_cut_ons_is_named(walls):
    tables = split_panel(1e-7)
    panels = [{"width": b, "thickness": 0.002, "material": "metal"} for b in (0.15, 1e-7, 0.15)]
    tables |= {} if walls else {"plate": {"edges": ["clamped", "free"], "panels": panels}}
    with pytest.raises(sp.InputError, match=r"narrowest part is plate.(walls\[3|panels\[2)"):
        solve(tables, "dispersion", frequencies=[100])


@pytest.mark.parametrize("middle", [3.1, 4.0, 5.3])
def test_a_fall_far_shorter_than_the_first_samples_are_apart_is_found(middle, monkeypatch):
    """The first curve is replaced by a cubic that turns 0.02 rad/m to each side of `middle`."""

    def on_branches(self, k, branch, top):
        omega = 400 + (k - middle) ** 3 - 3 * 0.02**2 * (k - middle)
        return Roots(np.where(branch, top, np.minimum(omega, top)), 0 * k)

    monkeypatch.setattr(WallSection, "on_branches", on_branches)
    case = sp.Case(**split_panel(0.1))
    waves = WallWaves(case, case.plate, 600.0, Context(threads=1))
    assert waves.cut_on[1:3] == pytest.approx(400 - 2 * 0.02**3, abs=2e-6)


def test_the_four_longest_waves_of_a_box_are_a_beams():
    b, h, t, hertz = 0.2, 0.1, 0.002, np.array([0, 1e-4])
    area = 2 * t * (b + h)
    inertias = np.array(
        [p * t * q**2 / 2 + t * q**3 / 6 + p * t**3 / 6 for p, q in ((b, h), (h, b))]
    )
    twist = 2 * (b * h) ** 2 * t / (b + h) + area * t**2 / 3
    speeds = np.sqrt([G * twist / (inertias.sum() - area * t**2 / 12), E]) / RHO**0.5
    found, omega = solve(box(b, h, t), "dispersion", frequencies=hertz), 2 * np.pi * hertz[1]
    expected = [*(RHO * area * omega**2 / (E * inertias)) ** 0.25, *omega / speeds]
    assert found.wavenumber[:, 1] == pytest.approx(expected, rel=1e-4)
    assert found.group_speed[:, 0] == pytest.approx([0, 0, *speeds], rel=1e-4)
    assert abs(found.shape[[0, 1, 3]]).min(axis=(1, 2)) == pytest.approx(np.eye(3)[::-1], abs=1e-3)


@pytest.mark.parametrize(
    "moduli",
    [(1, 1, 0.49, 0.336), (1, 1, -0.5, 1), (30, 1, 0.3, 0.1), (1, 30, 0.17, 9), (1, 1, 0.9, 50)],
)
def test_no_wave_of_a_wall_lies_under_the_bound_that_limits_the_search(moduli):
    # So thick a wall is softest in its own plane.
    tables = section({"a": [0, 0], "b": [1, 0]}, [("a", "b", 50.0, "fibre")])
    constants = np.multiply(moduli, [1e9, 1e9, 1, 1e9]).tolist()
    tables["materials"]["fibre"] |= dict(zip(("Ex", "Ey", "nu_xy", "Gxy"), constants, strict=True))
    case, strips = sp.Case(**tables), FiniteStrips(tables, 20)
    for k in (0.3, 1.0, 3.0, 10.0, 30.0):
        lowest = 2 * np.pi * strips.frequencies(k)[0]
        assert WavenumberBound(case, case.plate).lowest_frequency(k) < lowest


@pytest.mark.parametrize("length", [None, 1.1])
def test_at_a_huge_real_s_a_patch_meets_only_the_mass_under_it(length):
    loads = [{"wall": "c-a", "x": [0.2, 0.9], "dof": "ux", "pressure": 3.0}]
    tables = girder(length=length) | {"loads": loads, "probes": named(MOTIONS[4] | {"at": 0.1})}
    transfer = loaded_structure(sp.Case(**tables), [[0]]).transfer(Context(threads=1), 1e-7)
    s = np.array([1e7, 1e10], dtype=complex)
    assert transfer(s)[0, 0] * s**2 == pytest.approx(3.0 / (RHO * 0.012), rel=1e-6)
