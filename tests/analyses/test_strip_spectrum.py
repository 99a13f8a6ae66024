"""All the waves of a strip, against closed forms, transcendental equations and transfer
matrices."""

import csv
from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest
from assembled_matrix import dynamic_stiffness
from bundled import CASES
from numpy.testing import assert_allclose
from plate_problems import MASS, NU, SUPPORTED, THICKNESS, D, plate_case, solve
from strip_oracle import nearest_wave, transfer

import spectral
from spectral.analyses.waves.tracking import follow_waves
from spectral.assembly.plate import strip as meshing
from spectral.assembly.system import System
from spectral.cli.app import invoke
from spectral.context import Context
from spectral.elements.damping import Law
from spectral.elements.exact.elements import ExactElements
from spectral.errors import InputError
from spectral.solvers import aberth

SPEED = (D / MASS) ** 0.5
CLAMPED, FREE = ("clamped", "clamped"), ("free", "free")


def strip(edges, panels, hertz, **keys):
    return plate_case(edges, panels, [], [], type="dispersion", frequencies=list(hertz), **keys)


def outgoing(square):
    k = np.sqrt(square + 0j)
    return np.where(k.imag > 0, -k, k)


def rows_of(k, expected, reach, rtol):
    """Check that each wave is one whole row of `expected`, and that none is left. Returns which."""
    expected = np.where(abs(expected) <= reach, expected, np.nan)
    same = np.isclose(k[:, None], expected, rtol, 0, equal_nan=True).all(axis=2)
    assert (same.sum(axis=1) == 1).all()
    assert (same.sum(axis=0) == np.isfinite(expected).any(axis=1)).all()
    return same.argmax(axis=1)


@pytest.mark.parametrize("loss", [0, 0.05])
@pytest.mark.parametrize("hertz", [np.linspace(0, 120, 41), np.array([1500, 0, 700, 700])])
def test_simply_supported_branches_are_followed_through_cut_ons_and_crossings(hertz, loss):
    output = solve(strip(SUPPORTED, 2.8, hertz, material={"loss_factor": loss}, damped=True))
    across, speed = np.pi / 2.8 * np.arange(1, 40)[:, None], SPEED * np.sqrt(1 + 1j * loss)
    free = 2 * np.pi * hertz / speed
    expected = outgoing(np.vstack([free - across**2, -free - across**2]))
    k = output["complex_wavenumber"]
    row = rows_of(k, expected, output.attrs["max_wavenumber"], 1e-10)
    assert list(row[:6]) == list(range(6)) and len(row) > 20

    moves = output["wave_propagating"] == 1
    assert (moves == (abs(k.imag) < k.real / 2)).all() and not output["wave_backward"].any()
    assert_allclose(output["wave_group_speed"][moves], 1 / (0.5 / speed / k[moves]).real, rtol=1e-6)
    assert_allclose(
        (output["wave_phase_speed"] * k.real)[moves], (2 * np.pi * hertz + 0 * k.real)[moves]
    )
    assert np.isnan(output["wave_group_speed"][~moves]).all()
    listed = np.isfinite(k[:, hertz.argmax()])
    sines = np.sin(across[row[listed] % 39] * output["y"])
    assert_allclose(
        output["wave_shape"][listed], sines / abs(sines).max(axis=1)[:, None], atol=1e-7
    )
    assert output["complete"].all() and not output.warnings


def test_a_frequency_that_is_a_cut_on_or_a_crossing():
    # At 1.5, the second wave of the first family meets the first wave of the second.
    ratios = np.array([1, 1.5, 4, 7.5])
    output = solve(strip(SUPPORTED, 1.0, ratios * SPEED * np.pi / 2, max_wavenumber=14))
    squares = np.arange(1, 9)[:, None] ** 2
    for found, expected in zip(
        output["complex_wavenumber"].T,
        np.vstack([ratios - squares, -ratios - squares]).T,
        strict=True,
    ):
        expected = np.sort(expected[abs(expected) < (14 / np.pi) ** 2])
        assert_allclose(np.sort(found[np.isfinite(found)] ** 2) / np.pi**2, expected, atol=1e-10)
    assert not output.warnings


def halves(edges, free):
    """The equations in k of the symmetric and antisymmetric waves of a uniform strip 1 m wide, for
    the square `free` of the plate's wavenumber. They are Papkovich and Fadle's at rest."""

    def equation(k, odd):
        if not free:
            return mp.sinh(k) / k + (-1) ** odd * (1 if edges == CLAMPED else (NU - 1) / (3 + NU))
        a, b = mp.sqrt(k * k + free), mp.sqrt(k * k - free)
        ends = [
            (mp.sinh(x / 2) / x, mp.cosh(x / 2)) if odd else (mp.cosh(x / 2), x * mp.sinh(x / 2))
            for x in (a, b)
        ]
        weights = [1, 1] if edges == CLAMPED else [(x * x - NU * k * k) ** 2 for x in (a, b)]
        return weights[0] * ends[0][0] * ends[1][1] - weights[1] * ends[1][0] * ends[0][1]

    return [lambda k, odd=odd: equation(k, odd) for odd in (0, 1)]


@pytest.mark.parametrize("edges", [CLAMPED, FREE], ids=["clamped", "free"])
def test_uniform_strips_against_their_transcendental_equations(edges):
    hertz, reach = np.array([0, 9, 130, 400]), 19
    output = solve(strip(edges, 1.0, hertz, max_wavenumber=reach))
    rim = reach * np.exp(1j * np.linspace(0, np.pi, 150))
    for k, free in zip(output["complex_wavenumber"].T, 2 * np.pi * hertz / SPEED, strict=True):
        equations, k = halves(edges, free), k[np.isfinite(k) & (k != 0)]
        turns = [np.unwrap([float(mp.arg(f(mp.mpc(x)))) for x in rim]) for f in equations]
        spurious = edges == CLAMPED and not free  # k = 0
        assert len(k) + spurious == round(
            sum(angle[-1] - angle[0] for angle in turns) / (2 * np.pi)
        )
        assert abs(k[:, None] - k + np.eye(len(k))).min() > 1e-4 and (k.imag <= 0).all()
        with mp.workdps(30):
            for root in map(mp.mpc, k):
                assert min(abs(f(root) / mp.diff(f, root)) for f in equations) < 1e-11 * abs(root)
    if edges == CLAMPED:
        static = output["complex_wavenumber"][:, 0]
        first = static[np.argsort(abs(static))[:2]]
        assert_allclose(np.sort(first), [-2.250729 - 4.212392j, 2.250729 - 4.212392j], atol=1e-6)


def test_branches_stay_continuous_where_roots_merge_whatever_the_frequencies():
    fine, coarse = (
        solve(strip(CLAMPED, 1.0, np.linspace(0, 400, count), max_wavenumber=19))[
            "complex_wavenumber"
        ]
        for count in (401, 3)
    )
    assert (abs(fine[:, 0].real) > 1).sum() == 10 and (fine[:3, -1].imag == 0).all()
    # At a merger or a cut-on, k moves as the root of the change in frequency. Families lie π apart.
    assert np.nanmax(abs(np.diff(fine, axis=1))) < np.pi / 3
    assert not (fine.real[:, 1:] * fine.real[:, :-1] < 0).any()
    gaps = np.diff(np.isfinite(fine).astype(int), axis=1) != 0
    assert (np.fmax(abs(fine[:, 1:]), abs(fine[:, :-1]))[gaps] > 18.5).all()
    assert_allclose(coarse[:3, 1:], fine[:3, 200::200], rtol=1e-10)


def test_a_free_strip_near_rest_has_the_waves_of_a_beam_and_a_shaft():
    hertz = np.array([0, 1e-6, 1e-3])
    output = solve(strip(FREE, 0.1, hertz))
    beta = (2 * np.pi * hertz / SPEED) ** 0.5 / (1 - NU**2) ** 0.25
    twist = (24 * (1 - NU)) ** 0.5 * SPEED / 0.1
    expected = [beta, 2 * np.pi * hertz / twist, -1j * beta]
    assert_allclose(output["complex_wavenumber"][:3], expected, rtol=1e-6)
    assert_allclose(output["wave_group_speed"][:3, 0], [0, twist, np.nan], rtol=1e-6)
    assert_allclose(output["wave_group_speed"][1], twist, rtol=1e-6)
    assert not output.warnings


def test_splitting_a_panel_changes_nothing():
    hertz, edges = np.linspace(0, 150, 7), ("free", "guided")
    whole = solve(strip(edges, [(0.7, 0.01), (0.3, 0.02)], hertz))
    split = solve(strip(edges, [(0.2, 0.01), (0.5, 0.01), (0.299, 0.02), (0.001, 0.02)], hertz))
    one, other = (np.sort(each["complex_wavenumber"] * (1 + 2j), axis=0) for each in (whole, split))
    assert_allclose(one, other, rtol=1e-10)
    assert_allclose(whole["wave_shape"], split["wave_shape"], atol=1e-7)


def check_against_transfer_matrices(case, output):
    """The roots and the group speeds at the last frequency."""
    omega = 2 * np.pi * output["frequency"][-1]
    for k, speed in zip(
        output["complex_wavenumber"][:, -1], output["wave_group_speed"][:, -1], strict=True
    ):
        if np.isfinite(k):
            distance, slowness = nearest_wave(case, omega, k)
            assert distance < 1e-10 * abs(k)
            if np.isfinite(speed):
                assert_allclose(speed, 1 / slowness.real, rtol=1e-6)


def test_a_damped_strip_with_a_stiff_rib_against_transfer_matrices():
    panels = [
        (0.5, 0.002, {"loss_factor": 0.1}),
        (0.01, 0.04),
        (0.45, 0.002, {"loss_factor": 0.01}),
    ]
    case = strip(("clamped", "free"), panels, [20], damped=True, max_wavenumber=9)
    output = solve(case)
    check_against_transfer_matrices(case, output)
    k, y = output["complex_wavenumber"][:, 0], output["y"][10::30]
    assert len(k) > 3 and (k.imag < 0).all() and not output.warnings
    across, *inside = (transfer(case, 40 * np.pi, k[-1], at) for at in (None, *y))
    shape = np.array([complex(T[0, 2] * across[2, 3] - T[0, 3] * across[2, 2]) for T in inside])
    found = output["wave_shape"][-1, 10::30]
    assert_allclose(found, shape * np.vdot(shape, found) / np.vdot(shape, shape), atol=1e-6)


def backward_strip(hertz, **keys):
    panels = [
        (0.34, 0.003, {"nu": 0.49, "density": 1410}),
        (0.19, 0.017, {"nu": -0.5, "density": 17220}),
    ]
    return strip(("clamped", "guided"), panels, hertz, **keys)


def test_a_stepped_strip_with_a_backward_wave():
    case = backward_strip([5.3, 5.4, 5.379], max_wavenumber=2)
    output = solve(case)
    check_against_transfer_matrices(case, output)
    below, above, within = output["complex_wavenumber"].T
    assert below[0] == pytest.approx(-below[1].conjugate()) and below[0].real > 0 > below[0].imag
    assert within[0].real > 0 > within[1].real and above[1].real == 0
    assert output["wave_backward"].tolist() == [[0, 0, 0], [0, 0, 1]]
    assert (output["wave_group_speed"][:, 2] > 0).all() and output["wave_phase_speed"][1, 2] < 0


def test_the_search_needs_only_a_mesh(monkeypatch):
    """A compression N along a supported strip, solved by the engine, gives
    D(k² + q²)² − Nk² = mω². Its first branch falls from its cut-on."""
    thrust, plain = 3.5 * D * np.pi**2, meshing.strip_elements

    def compressed(*arguments):
        strips = plain(*arguments)
        softened = strips.channel.terms[Law.ELASTIC_K2].copy()
        softened[:, 0, 0] -= thrust
        terms = strips.channel.terms | {Law.ELASTIC_K2: softened}
        return ExactElements(replace(strips.channel, terms=terms), strips.length)

    monkeypatch.setattr(meshing, "strip_elements", compressed)
    case = strip(SUPPORTED, 1.0, [1])
    system = System(meshing.mesh_strip(case, case.plate, [0.4]))
    omega = SPEED * np.pi**2 * np.linspace(0.03, 1.5, 12)
    tracks = follow_waves(system, omega, 5.0, Context(threads=1))
    root = np.pi**2 * np.sqrt(0.75**2 - 1 + (omega / SPEED / np.pi**2) ** 2 + 0j)
    forward, backward = (outgoing(0.75 * np.pi**2 + sign * root) for sign in (1, -1))
    forward, backward = (
        abs(forward.real) + 1j * forward.imag,
        -abs(backward.real) + 1j * backward.imag,
    )
    assert ((backward.imag == 0).sum(), (backward.real == 0).sum()) == (3, 4)
    rows_of(tracks.wavenumber, np.array([forward, backward]), 5.0, 1e-10)


@pytest.mark.parametrize("apart", [1e-3, 1e-8])
def test_the_matrix_where_its_two_roots_meet_on_the_negative_axis(apart):
    case = strip(FREE, 1.0, [1])
    s, k = 1j * apart * SPEED * np.exp(0.5j), -10j
    found = dynamic_stiffness(System(meshing.mesh_strip(case, case.plate)), s, k).toarray()
    across = transfer(case, -1j * s, k)
    at_start = np.array((across[:2, 2:] ** -1 * across[:2, :2]).tolist(), dtype=complex)
    assert_allclose(np.sort(found.diagonal().real)[::2], np.sort(at_start.diagonal().real), 1e-11)


def test_a_missing_root_is_found_out(monkeypatch):
    first = aberth.first_estimates
    monkeypatch.setattr(aberth, "first_estimates", lambda *given: first(*given)[:, :2])
    output = solve(strip(CLAMPED, 1.0, [10]))
    assert not output["complete"].any() and "could not be shown" in output.warnings[0]


def test_the_list_is_left_out_on_request_or_if_it_is_long_and_unasked():
    for case in (
        strip(FREE, 1.0, [10], max_wavenumber=0),
        strip(SUPPORTED, 3.0, [0, 1.3e4, *range(1, 300)]),
    ):
        result = spectral.run(case)["it"]
        assert "max_wavenumber asks for them" in repr(result)


def test_refusals():
    with pytest.raises(InputError, match="max_wavenumber: about 6,366 waves"):
        solve(strip(FREE, 1.0, [10], max_wavenumber="10 rad/mm"))
    bar = spectral.load(CASES / "timoshenko_dispersion.toml")
    for keys in {"damped": True}, {"max_wavenumber": 3}:
        with pytest.raises(InputError, match="is for a plate strip"):
            spectral.Case(
                **dict(bar)
                | {"analyses": {"it": {"type": "dispersion", "frequencies": [1]} | keys}}
            )


@pytest.mark.filterwarnings("ignore:.*a branch falls")
def test_summary_plot_and_export(tmp_path):
    results = spectral.run(backward_strip(np.linspace(5.37, 5.379, 40)), output=tmp_path / "a.h5")
    result = results["it"]
    assert all(word in repr(result) for word in ("backward", "complex", "no wave is missing"))
    lines = {}
    for line in result.plot("spectrum").axes[0].lines:
        lines.setdefault(line.get_linestyle(), []).extend(line.get_xdata())
    k = result.complex_wavenumber[:, -1]
    assert -k[1].real in lines["-."] and k[0].real in lines["-"]
    pair = k[k.real * k.imag != 0][0]
    assert (
        np.isclose(lines["--"], pair.imag).any() and np.isclose(lines["--"], abs(pair.real)).any()
    )
    assert len(result.plot("wave-shapes").axes) == np.isfinite(k).sum() - 1
    assert (
        invoke(["export", str(tmp_path / "a.h5"), "--format", "csv", "--output", str(tmp_path)])
        == 0
    )
    with (tmp_path / "a_it.complex_wavenumber.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert float(rows[79]["complex_wavenumber real (rad/m)"]) == k[1].real


def test_a_sweep_whose_points_have_few_waves_or_none():
    keys = {"max_wavenumber": "=reach", "sweep": {"reach": [0, 1, 4, 7]}}
    case = spectral.Case(
        parameters={"reach": 1},
        materials={"m": {"E": 7e10, "nu": NU, "density": 2700}},
        plate={
            "edges": SUPPORTED,
            "panels": [{"width": 1, "thickness": THICKNESS, "material": "m"}],
        },
        analyses={"it": {"type": "dispersion", "frequencies": [0]} | keys},
    )
    result = spectral.run(case, threads=1)["it"]
    expected = np.pi * np.array([[np.nan] * 4, [np.nan] * 4, [1, 1, np.nan, np.nan], [1, 1, 2, 2]])
    assert_allclose(1j * result.complex_wavenumber[..., 0], expected, rtol=1e-10)
    assert "branch 1" in repr(result) and result.plot() and result.plot("spectrum", reach=1)
