"""Walls, things on a plate and periodic cells, in VTK files beside closed forms, and in a
report."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from shown_models import STEEL

import spectral
from spectral.api.report import scenes
from spectral.api.report.store import Store
from spectral.cli.app import invoke
from spectral.scene.loads import add_loads
from spectral.scene.states import stations_at_rest
from spectral.scene.symbols import Symbols

pytestmark = [
    pytest.mark.filterwarnings("ignore::spectral.SpectralWarning"),
    pytest.mark.usefixtures("in_own_folder"),
]
E, NU, RHO, H = 2.1e11, 0.3, 7850.0, 0.002
D = E * H**3 / (12 * (1 - NU**2))
SHEET = {"thickness": H, "material": "steel"}
LAMINATE = {"plies": [SHEET | {"thickness": H / 2}] * 2}
# A simply supported square of 1 m, as two walls on a slope.
ACROSS, NORMAL = np.array([0, 0.8, 0.6]), np.array([0, -0.6, 0.8])
SLOPE = {
    "materials": STEEL,
    "plate": {
        "length": 1.0,
        "nodes": {"a": [0, 0], "b": [0.2, 0.15], "c": [0.8, 0.6]},
        "supports": {"a": "simply-supported", "c": "simply-supported"},
        "walls": [SHEET | {"nodes": ["a", "b"]}, LAMINATE | {"nodes": ["b", "c"]}],
    },
    "loads": [{"wall": wall, "pressure": -100.0} for wall in ("a-b", "b-c")],
    "probes": [{"name": "fold", "node": "b", "x": 0.5, "dof": "uz"}],
}
SQUARE = {"length": 1.0, "edges": ["simply-supported"] * 2, "panels": [LAMINATE | {"width": 1.0}]}
STIFFNESS, MASS = 2000.0, 0.5
CARRIED = {
    "materials": STEEL,
    "dofs": ["uz"],
    "plate": SQUARE,
    "nodes": {"damper": [0.31, 0.43, 0.1]},
    "masses": [{"node": "damper", "mass": MASS}],
    "springs": [{"point": [0.31, 0.43], "node": "damper", "dof": "uz", "stiffness": STIFFNESS}],
}
ROD = {
    "materials": STEEL,
    "dofs": ["ux"],
    "sections": {"s": {"shape": "circle", "diameter": 0.1}},
    "nodes": {"a": [0, 0], "b": [1, 0]},
    "members": [{"nodes": ["a", "b"], "section": "s", "material": "steel"}],
    "periodic": [{"pairs": [["a", "b"]]}],
}
MODES = {"type": "modes", "count": 2}
BANDS = {"type": "bands", "phases": [1.0, 2.0], "count": 1}


def exported(tables, **analyses):
    results = spectral.run(spectral.Case(**tables, analyses=analyses))
    results.save("a.h5")
    assert invoke(["export", "a.h5", "--format", "vtk"]) == 0
    return results


def steps(path):
    return [meshio.read(step.get("file")) for step in ElementTree.parse(path).iter("DataSet")]


def shown(results, name):
    """The names of the model's layers, and the labels of an analysis's states."""
    model = scenes.model_scene(results.case, Store())
    scene = scenes.result_scene(results.case, results[name]._output, Store(), 10**6)
    return {each["name"] for each in model["layers"]}, [each["label"] for each in scene["states"]]


def test_walls_are_slabs_and_their_modes_and_stresses_lie_on_them():
    stress = {"type": "field", "frequencies": [0], "x": [0.7, 0.2, 0.5], "points": 4}
    stress |= {"quantity": "stress", "component": "xx", "face": "bottom"}
    results = exported(SLOPE, modes=MODES, stress=stress)
    model = meshio.read("a.model.vtu")
    volumes = np.linalg.det(model.points[model.cells_dict["triangle"]]) / 6
    assert np.bincount(model.cell_data["wall"][0], volumes) == pytest.approx([0, H / 4, 3 * H / 4])
    assert abs(model.points @ NORMAL) == pytest.approx(H / 2)

    _, mode = steps("a_modes.pvd")  # the first slides along x
    x, s = mode.points[:, 0], mode.points @ ACROSS
    expected = 2 * np.sin(np.pi * x) * np.sin(np.pi * s) / (RHO * H) ** 0.5
    moved = mode.point_data["displacement"]
    moved = moved * np.sign(moved[:, 2].sum())
    assert moved == pytest.approx(np.outer(expected, NORMAL), abs=1e-7)

    # Navier's series. The load presses on the top face, and so stretches the bottom one.
    (field,) = steps("a_stress.pvd")
    m, n = np.arange(1, 400, 2)[:, None], np.arange(1, 400, 2)
    terms = 1600 / np.pi**4 * (m**2 + NU * n**2) / (m * n * (m**2 + n**2) ** 2)
    x, s = field.points[:, 0], field.points @ ACROSS
    moment = np.einsum("mp,mn,pn->p", np.sin(np.pi * m * x), terms, np.sin(np.pi * n * s[:, None]))
    expected = 6 * moment / H**2
    assert field.point_data["stress_real"] == pytest.approx(expected, abs=1e-4 * expected.max())

    layers, labels = shown(results, "modes")
    assert {"2 mm, steel", "2 mm, 2 plies", "simply-supported", "diaphragm", "probe"} <= layers
    assert labels[1] == f"mode 2, {np.pi * (D / RHO / H) ** 0.5:.6g} Hz"


def test_a_pressure_on_a_wall_points_at_its_top_face():
    case = spectral.Case(**SLOPE)
    symbols = Symbols(case, stations_at_rest(case))
    add_loads(symbols, case.loads)
    (arrows,) = symbols.layers()
    assert arrows.name == "pressure"
    assert (arrows.places @ NORMAL).min() > 0
    tips = arrows.places[arrows.places @ NORMAL < H]
    assert np.ptp(tips @ np.c_[[1, 0, 0], ACROSS], axis=0) == pytest.approx([1, 1])


def test_a_damper_moves_with_its_foot_on_the_plate():
    results = exported(CARRIED, modes=MODES)
    model = meshio.read("a.model.frame.vtu")
    assert model.points == pytest.approx(np.array([[0.31, 0.43, 0.1], [0.31, 0.43, 0]]))
    assert model.point_data["mass"].tolist() == [MASS, 0]
    assert not model.point_data["held_translation"].any()
    frames = steps("a_modes.frame.pvd")
    assert len(frames) == len(steps("a_modes.pvd")) == 2
    for frame in frames:
        damper, foot = frame.point_data["displacement"][:, 2]
        omega = 2 * np.pi * frame.field_data["frequency"][0]
        # The foot is interpolated on the plate's grid.
        assert foot == pytest.approx(damper * (1 - MASS * omega**2 / STIFFNESS), rel=1e-2)
    assert {"mass", "spring", "fixed to the plate"} <= shown(results, "modes")[0]


def test_a_mode_with_no_deflection_or_no_shape_says_so():
    thick = {"theory": "mindlin", "panels": [SHEET | {"width": 1.0, "thickness": 1.0}]}
    results = exported({"materials": STEEL, "plate": SQUARE | thick}, modes=MODES | {"count": 3})
    # A thick plate's twisting modes have ω² = G (10/h² + π²(m² + n²)/a²)/ρ, here with m + n = 1.
    hertz = (E / 2.6 / RHO * (10 + np.pi**2)) ** 0.5 / (2 * np.pi)
    assert shown(results, "modes")[1][1] == f"mode 2, {hertz:.6g} Hz, no deflection"
    results["modes"]._output["shape"][0] = np.nan
    assert shown(results, "modes")[1][0].endswith(", no shape")


def test_a_cells_waves_are_steps_with_their_phases():
    results = exported(ROD, bands=BANDS)
    for phase, wave in zip(BANDS["phases"], steps("a_bands.pvd"), strict=True):
        assert wave.field_data["phase_1"] == phase
        assert wave.field_data["frequency"] == pytest.approx(phase * (E / RHO) ** 0.5 / (2 * np.pi))
        ux = (wave.point_data["displacement_real"] + 1j * wave.point_data["displacement_imag"])[
            :, 0
        ]
        assert ux / ux[0] == pytest.approx(np.exp(-1j * phase * wave.points[:, 0]))
    layers, labels = shown(results, "bands")
    assert {"next cells", "periodic pair, [1, 0] m apart"} <= layers
    assert labels[1].endswith("Hz, phase 2 rad")


@pytest.mark.parametrize(("tables", "analysis"), [(SLOPE, MODES), (CARRIED, MODES), (ROD, BANDS)])
def test_each_kind_of_structure_has_a_whole_report(tables, analysis, monkeypatch):
    pytest.importorskip("plotly", reason="a report needs plotly")
    monkeypatch.setattr("spectral.api.report.charts._DOTS_AN_INCH", 20)
    spectral.run(spectral.Case(**tables, analyses={"found": analysis})).save("a.h5")
    assert invoke(["report", "a.h5"]) == 0
