"""What a user sees of dispersion and fields: figures, animations, summaries and files."""

import csv
import tracemalloc

import h5py
import numpy as np
import pytest
import xarray
from finite_models import STEEL, cantilever
from numpy.testing import assert_allclose
from PIL import Image, ImageSequence
from plate_problems import SUPPORTED, plate_case

import spectral
from spectral.analyses import field
from spectral.io.archive import LAZY_BYTES
from spectral.io.export.tables import write_tables
from spectral.plots.colour_scales import SIGNED
from spectral.plots.figures import drawings_of
from spectral.plots.files import save

PULSE = {"shape": "hann", "duration": 0.002}
TIP = {"loads": [{"node": "b", "dof": "uy", "signal": PULSE}]}
TIMES = {"type": "field", "duration": 0.004, "step": 0.001}


def frame(tables, **analysis):
    return spectral.Case(**tables, analyses={"it": analysis})


def plate(**keys):
    grid = {"x": {"start": 0, "stop": 2, "count": 9}, "y": [0, 0.2, 0.5, 1]}
    return plate_case(SUPPORTED, 1.0, [{"point": (0.5, 0.5), "signal": PULSE}], [], **grid | keys)


def elbow():
    tables = cantilever() | TIP
    tables["nodes"]["c"] = [2.0, 1.0]
    tables["members"].append(tables["members"][0] | {"name": "n", "nodes": ["b", "c"]})
    return tables


def drawings(case):
    result = spectral.run(case, threads=1)["it"]
    return result, dict(drawings_of(case, "it", result._output))


@pytest.mark.sampled(2)
@pytest.mark.parametrize(
    ("case", "parts"),
    [
        (frame(cantilever() | TIP, **TIMES), ["distance-time", "snapshots", ""]),
        (frame(elbow(), **TIMES), ["snapshots", ""]),
        (plate(**TIMES), ["snapshots", ""]),
        (plate(**TIMES, y=[0.5]), ["distance-time", "snapshots", ""]),
    ],
    ids=["beam", "frame", "plate", "line on a plate"],
)
def test_a_field_in_time_is_animated(case, parts, tmp_path):
    _, drawn = drawings(case)
    assert list(drawn) == parts
    with Image.open(save(drawn[""], tmp_path / "a.h5", ["it"], "png")) as gif:
        frames = [np.asarray(each.convert("RGB"), int) for each in ImageSequence.Iterator(gif)]
    assert len(frames) == 5
    below_the_clock = slice(len(frames[0]) // 4, None)
    assert (abs(frames[0] - frames[-1])[below_the_clock].max(axis=2) > 50).sum() > 300
    if case.plate and len(parts) == 2:
        middle = frames[0][len(frames[0]) // 2, frames[0].shape[1] // 2]
        assert middle.tolist() == list(SIGNED(0.5, bytes=True)[:3])


def test_the_distance_time_diagram_has_time_upward():
    result, drawn = drawings(frame(cantilever() | TIP, **TIMES))
    (image,) = drawn["distance-time"].axes[0].images
    assert_allclose(image.get_extent(), [0, 2, 0, 0.004])
    assert image.origin == "lower"
    assert_allclose(image.get_array()[-1, -1], result.displacement[-1, 0, -1, 1])


def test_operating_shapes_show_only_what_moves():
    tables = cantilever() | TIP | {"supports": {}}
    with pytest.warns(spectral.SpectralWarning, match="0 Hz"):
        result, drawn = drawings(frame(tables, type="field", frequencies=[0, 200]))
    still, moving = drawn["shapes"].axes
    assert still.get_title() == "0 Hz: no value" and not still.lines
    shape = result.displacement[1, 0, :, 1].real
    assert_allclose(moving.lines[-1].get_ydata(), shape / abs(shape).max())


def test_a_field_in_which_nothing_moves_says_so_and_has_no_animation():
    load = {"node": "b", "dof": "uy", "signal": PULSE | {"delay": 1.0}}
    with pytest.warns(spectral.SpectralWarning, match="Nothing moves"):
        _, drawn = drawings(
            frame(cantilever() | {"loads": [load], "accept": ["unused_load"]}, **TIMES)
        )
    assert list(drawn) == ["snapshots"]


@pytest.mark.parametrize("spacing", [{}, {"spacing": "log"}])
def test_dispersion_marks_the_cut_off_and_dashes_what_decays(spacing):
    hertz = {"start": 10, "stop": 4.5e4, "count": 40} | spacing
    result, drawn = drawings(frame(cantilever(), type="dispersion", frequencies=hertz))
    numbers = drawn[""].axes[0]
    assert [text.get_text() for text in numbers.texts] == [f"{result.cut_on[2]:.5g} Hz"]
    dashed = next(line for line in numbers.lines if line.get_linestyle() == "--")
    assert (np.isfinite(dashed.get_ydata()) == (result.frequency < result.cut_on[2])).all()
    assert numbers.get_yscale() == ("symlog" if spacing else "linear")


@pytest.mark.filterwarnings("ignore:.*No results:spectral.SpectralWarning")
def test_sweeps_are_summarised_by_point_and_drawn_at_the_first_that_was_solved():
    tables = cantilever(theory="euler") | TIP | {"parameters": {"h": 0.1}}
    tables["sections"] = {"bar": {"shape": "rectangle", "width": 0.05, "height": "=h"}}
    keys = {"frequencies": [0], "sweep": {"h": [0, 0.1]}}
    analyses = {kind: {"type": kind} | keys for kind in ("field", "dispersion")}
    results = spectral.run(spectral.Case(**tables, analyses=analyses), threads=1)
    assert f"{8 / (STEEL['E'] * 0.05 * 0.1**3 / 4):.6g}" in repr(results["field"])
    assert f"{(STEEL['E'] / STEEL['density']) ** 0.5:.6g}" in repr(results["dispersion"])
    for result in results.values():
        assert "h = 0.1" in result.plot().get_suptitle()


def test_a_large_field_streams_into_chunks_that_others_can_open(tmp_path, monkeypatch):
    monkeypatch.setattr(field, "ROOM", 20_000)
    hertz = {"start": 0, "stop": 100, "count": 1500}
    spectral.run(frame(cantilever() | TIP, type="field", frequencies=[0, 1]), threads=1)
    case = frame(cantilever(theory="euler") | TIP, type="field", frequencies=hertz, points=401)
    tracemalloc.start()
    results = spectral.run(case, output=tmp_path / "big.h5", threads=1)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    with h5py.File(tmp_path / "big.h5") as file:
        stored = file["it/displacement"]
        assert stored.chunks and max(LAZY_BYTES, 2 * most) < stored.nbytes
    static = 8 / (STEEL["E"] * 0.05 * 0.08**3 / 4)
    with xarray.open_dataset(tmp_path / "big.h5", group="it", engine="h5netcdf") as data:
        assert_allclose(data.displacement.sel(frequency=0, member="m", dof="uy")[-1], static)
    assert_allclose(results["it"].read("displacement", frequency=0, point=-1, dof=1), static)


def test_a_frames_field_is_exported_in_metres_and_radians(tmp_path):
    case = frame(cantilever(theory="euler") | TIP, type="field", frequencies=[0], points=2)
    path = write_tables("it", spectral.run(case, threads=1)["it"]._output, tmp_path)[0]
    *_, tip = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    found = [float(tip[f"displacement {name}"]) for name in ("uy real (m)", "rz real (rad)")]
    assert_allclose(found, np.array([8 / 3, 2]) / (STEEL["E"] * 0.05 * 0.08**3 / 12))
