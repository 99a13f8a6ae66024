"""VTK files, read back by meshio, beside closed forms."""

from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from shown_models import STEEL, cantilevers, track

import spectral
from spectral.cli.app import invoke

pytestmark = [
    pytest.mark.filterwarnings("ignore::spectral.SpectralWarning"),
    pytest.mark.usefixtures("in_own_folder"),
]
E, G, RHO = 2.1e11, 2.1e11 / 2.6, 7850.0
BAR = {"shape": "circle", "diameter": 0.1}
AREA, MOMENT = np.pi * 0.1**2 / 4, np.pi * 0.1**4 / 64
PULL = {"node": "s1", "dof": "ux", "amplitude": 1e3}


def exported(tables, *options, **analyses):
    results = spectral.run(spectral.Case(**tables, analyses=analyses))
    results.save("a.h5")
    assert invoke(["export", "a.h5", "--format", "vtk", *options]) == 0
    return results


def series(path):
    steps = ElementTree.parse(path).iter("DataSet")
    return {float(step.get("timestep")): meshio.read(step.get("file")) for step in steps}


def test_the_model_has_its_parts_and_a_refusal_names_the_analysis(capsys):
    exported(track(4), frf={"type": "frequency_response", "frequencies": [10]})
    assert "passed over frf: frequency response has no VTK form" in capsys.readouterr().err
    model = meshio.read("a.model.vtu")
    assert np.bincount(np.concatenate(model.cell_data["kind"])).tolist() == [8, 6, 8]
    assert model.point_data["mass"].sum() == 600
    held = model.point_data["held_translation"].all(axis=1)
    assert model.points[held, 0] == pytest.approx([0, 1.8])
    assert np.ptp(meshio.read("a.model.surface.vtu").points, axis=0) == pytest.approx(
        [1.8, 0.3, 0.2]
    )


def test_each_load_case_of_each_point_has_its_static_shape():
    tables = cantilevers({"s": BAR}, theory="euler") | {"parameters": {"span": 2.0}}
    tables["nodes"]["s1"] = ["= span", 0, 0]
    tables["loads"] = [
        PULL | {"dof": "uy", "load_case": "../bend"},
        PULL | {"dof": "rx", "load_case": "twist"},
    ]
    static = {"type": "static", "load_cases": ["../bend", "twist"], "sweep": {"span": [2, 3]}}
    exported(tables, st=static)
    for number, span in ((1, 2), (2, 3)):
        bent = meshio.read(f"a_st_case-bend.{number}.vtu")
        x = bent.points[:, 0]
        assert bent.field_data["parameter.span"] == x.max() == span
        expected = 1e3 * x**2 * (3 * span - x) / (6 * E * MOMENT)
        assert bent.point_data["displacement"][:, 1] == pytest.approx(expected)
        assert bent.point_data["force_rz"][:-2] == pytest.approx(1e3 * (span - x[:-2]), abs=1e-6)
    skin = meshio.read("a_st_case-twist.2.surface.vtu")
    x, y, z = skin.points.T
    expected = 1e3 * x / (G * 2 * MOMENT) * np.array([0 * x, -z, y])
    assert skin.point_data["displacement"] == pytest.approx(expected.T, rel=1e-6, abs=1e-12)


def test_modes_are_steps_and_a_steady_field_is_complex():
    tables = cantilevers({"s": BAR}) | {"dofs": ["ux"], "loads": [PULL]}
    tables["materials"] = {"steel": STEEL["steel"] | {"loss_factor": 0.1}}
    field = {"type": "field", "frequencies": [900, 300], "points": 7}
    exported(tables, modes={"type": "modes", "count": 2}, field=field)
    modes = series("a_modes.pvd")
    assert list(modes) == [1, 2]
    for number, mode in modes.items():
        k = (number - 0.5) * np.pi / 2
        assert mode.field_data["frequency"] == pytest.approx(k * (E / RHO) ** 0.5 / (2 * np.pi))
        expected = np.sin(k * mode.points[:, 0]) / (RHO * AREA) ** 0.5
        assert abs(mode.point_data["displacement"][:, 0]) == pytest.approx(abs(expected), abs=1e-9)
    steps = series("a_field.pvd")
    assert list(steps) == [300, 900]
    for hertz, step in steps.items():
        modulus = E * (1 + 0.1j)
        k = 2 * np.pi * hertz * (RHO / modulus) ** 0.5
        expected = 1e3 * np.sin(k * step.points[:, 0]) / (modulus * AREA * k * np.cos(2 * k))
        found = step.point_data["displacement_real"] + 1j * step.point_data["displacement_imag"]
        assert found[:, 0] == pytest.approx(expected, rel=1e-9, abs=1e-20)


def test_a_history_is_a_series_in_time():
    pulse = PULL | {"signal": {"shape": "hann", "duration": 4e-4}}
    tables = cantilevers({"s": BAR}) | {"dofs": ["ux"], "loads": [pulse]}
    field = {"type": "field", "duration": 3e-4, "step": 1e-4, "points": 9}
    exported(tables, wave=field | {"quantity": "force", "dof": "ux"})
    steps = series("a_wave.pvd")
    assert list(steps) == pytest.approx([0, 1e-4, 2e-4, 3e-4])
    for time, step in steps.items():
        since = np.maximum(0, time - (2 - step.points[:9, 0]) / (E / RHO) ** 0.5)
        expected = 1e3 * np.sin(np.pi * since / 4e-4) ** 2
        assert step.point_data["force"][:9] == pytest.approx(expected, abs=1.0)


def test_a_plates_mode_lies_on_its_surface(capsys):
    panel = {"width": 0.5, "thickness": 0.002, "material": "steel"}
    plate = {"length": 1.5, "edges": ["simply-supported"] * 2, "panels": [panel, panel]}
    modes = {"type": "modes", "count": 1}
    exported({"materials": STEEL, "plate": plate}, modes=modes, bare=modes | {"shapes": False})
    assert "passed over bare: it has no shapes" in capsys.readouterr().err
    (mode,) = series("a_modes.pvd").values()
    x, y, _ = mode.points.T
    expected = 2 * np.sin(np.pi * x / 1.5) * np.sin(np.pi * y) / (RHO * 0.002 * 1.5) ** 0.5
    assert abs(mode.point_data["displacement"][:, 2]) == pytest.approx(expected, abs=1e-9)
    first, second, third = mode.points[mode.cells_dict["triangle"]].swapaxes(0, 1)
    areas = np.cross(second - first, third - first)[:, 2] / 2
    assert np.bincount(mode.cell_data["panel"][0], areas) == pytest.approx([0, 0.75, 0.75])
    model = meshio.read("a.model.vtu")
    assert np.ptp(model.points, axis=0) == pytest.approx([1.5, 1, 0.002])
    assert np.bincount(model.cell_data["panel"][0]).tolist() == [0, 12, 12]
    assert not list(Path().glob("*surface*"))


def test_a_point_of_a_sweep_with_no_modes_has_no_file():
    """The first frequency of a square plate is π·√(D/ρh)/a², which is over 4 Hz for each mm."""
    panel = {"width": 1, "thickness": "=h", "material": "steel"}
    plate = {"length": 1, "edges": ["simply-supported"] * 2, "panels": [panel]}
    modes = {"type": "modes", "below": 8, "sweep": {"h": [0.01, 0.001]}}
    exported({"parameters": {"h": 0.01}, "materials": STEEL, "plate": plate}, modes=modes)
    assert [path.name for path in Path().glob("*.pvd")] == ["a_modes.2.pvd"]
