"""Scattering as a user meets it: the bundled case, sweeps, summaries, figures and files."""

import csv

import numpy as np
import pytest
from junctions import BAR, line

import spectral as sp
from spectral.cli.app import invoke
from spectral.io.bundled import bundled_cases

LEFT, RIGHT = "left: bending y", "right: bending y"


def crack(**keys):
    tables = sp.load(bundled_cases()["cracked_beam"]).as_given()
    tables["members"] = [member | {"theory": "euler"} for member in tables["members"]]
    return sp.Case(**tables | {"analyses": {"crack": sp.Scattering(**keys)}})


def reflected(hertz, length):
    b = (12 * 2700 * (2 * np.pi * np.asarray(hertz)) ** 2 / 70e9 / 0.01**2) ** 0.25 * length / 4
    return b**2 / (b**2 + (1 + b) ** 2)


def test_summary_figures_archive_and_table(tmp_path):
    sp.run(crack(frequencies=[0, 100, "2 kHz"]), output=tmp_path / "crack.h5")
    found, expected = sp.open(tmp_path / "crack.h5")["crack"], reflected([100, 2000], 0.02)
    assert f"{expected[1]:.6g}" in repr(found) and found.measured_by[0].tolist() == ["", "uy", "uy"]
    assert found.power[2, 0, 1:] == pytest.approx(1 - expected)
    assert [axes.get_title() for axes in found.plot().axes] == [f"from {LEFT}", f"from {RIGHT}"]
    (axes,) = found.plot("decibels", incident=RIGHT, outgoing=RIGHT).axes
    assert axes.lines[0].get_ydata()[1:] == pytest.approx(10 * np.log10(expected))

    assert invoke(["export", str(tmp_path / "crack.h5"), "-o", str(tmp_path)]) == 0
    rows = list(csv.reader((tmp_path / "crack_crack.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0][:4] == ["incident", "outgoing", "frequency (Hz)", "power (1)"]
    assert float(rows[3][3]) == pytest.approx(expected[1])
    assert invoke(["export", str(tmp_path / "crack.h5"), "--format", "uff", "-o", str(tmp_path)])


@pytest.mark.parametrize("hertz", [[500], [100, 500]])
def test_a_sweep_with_a_point_that_fails(hertz):
    with pytest.warns(sp.SpectralWarning, match="sweep_point_failed"):
        found = sp.run(crack(frequencies=hertz, sweep={"length": [-0.01, 0.01, 0.04]}))["crack"]
    expected = reflected(hertz, np.array([[0.01], [0.04]]))
    assert found.power[1:, 0, 0] == pytest.approx(expected)
    assert f"{expected[1, -1]:.6g}" in repr(found)
    assert found.plot().axes[1].get_title() == f"{LEFT} → {RIGHT}"
    assert len(found.plot(length=1).axes) == 2


def test_a_sweep_that_changes_the_branches():
    section = {"A": 6e-4, "Iy": 4e-8, "Iz": 2e-8, "Iyz": "=product", "J": 3e-8}
    nodes = {"a": [-1, 0, 0], "o": [0, 0, 0], "b": [1, 0, 0]}
    tables = line(second={"section": "other"}, sections={"bar": BAR, "other": section}, nodes=nodes)
    analysis = sp.Scattering(frequencies=[10, 20], sweep={"product": [0, 1e-8]})
    found = sp.run(sp.Case(**tables, parameters={"product": 0}, analyses={"s": analysis}))["s"]
    assert "b: bending y" in found.outgoing[0] and "b: bending 1" in found.outgoing[1]
    assert "wave 1 reflected" in repr(found) and found.plot().axes and found.plot(product=1).axes


def test_a_plate_is_refused():
    tables = sp.load(bundled_cases()["strip_dispersion"]).as_given()
    with pytest.raises(sp.InputError, match="scattering is for frames, not for a plate"):
        sp.Case(**tables | {"analyses": {"s": sp.Scattering(frequencies=[1])}})
