"""Histories, fields and shape functions of every theory."""

import numpy as np
import precise_theories
import pytest
from mixed_frames import DAMPING, bed, frame, line, member, random_frame
from precise_energies import DOFS
from solving import solve

import spectral as sp

PERIOD, SAMPLES, CENTRE, CYCLES = 0.5, 2**15, 300.0, 4
BURST = {"shape": "tone_burst", "frequency": CENTRE, "cycles": CYCLES}
BRAKED = {"rayleigh": {"alpha": 80.0, "beta": 0.0}}
PUSH = {"node": "b", "dof": "uy"}


def fourier_history(tables, count):
    """The response to the burst, as a sum along the real frequency axis."""
    t = np.arange(SAMPLES) * PERIOD / SAMPLES
    phase = np.pi * CENTRE * t
    spectrum = np.fft.rfft(np.sin(2 * phase) * np.sin(phase / CYCLES) ** 2 * (t < CYCLES / CENTRE))
    hertz = np.arange(1, 3000) / PERIOD
    response = solve(tables, "frequency_response", frequencies=hertz.tolist())["response"]
    return np.fft.irfft(np.pad(response * spectrum[1:3000], ((0, 0), (1, 0))), SAMPLES)[:, :count]


def history_error(tables):
    driven = tables | {"loads": [load | {"signal": BURST} for load in tables["loads"]]}
    step = PERIOD / SAMPLES
    found = solve(driven, "time_response", duration=2000 * step, step=step, tolerance=1e-4)
    expected = fourier_history(tables, len(found["time"]))
    return (abs(found["response"] - expected).max(axis=1) / abs(expected).max(axis=1)).max()


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("seed", "support"), [(0, "clamped"), (1, "clamped"), (0, "anechoic")])
def test_a_history_is_the_fourier_sum(seed, support):
    tables = random_frame(seed, support)
    tables["materials"]["m"] = {"nu": 0.33} | BRAKED
    if support == "anechoic":
        # An endless member stays behind the ground for good, which no periodic sum can show.
        tables["loads"] = [load for load in tables["loads"] if "ground" not in load]
    assert history_error(tables) < 1e-4


def test_a_history_where_the_bed_alone_has_a_loss_factor():
    more = {"loads": [PUSH], "probes": [PUSH | {"name": "it"}]}
    tables = line(2, {"a": "clamped"}, [bed(stiffness=5e7, loss_factor=0.3)], tables=more)
    assert history_error(tables) < 1e-4


def field_error(tables, hertz):
    """The largest error of a field at each member's first third, as a share of its peak."""
    found = solve(tables, "field", frequencies=[hertz], points=4)
    beams = [each for each in tables["members"] if each["theory"] != "truss"]
    probes = [
        {
            "member": each["name"],
            "at": precise_theories.length_of(tables, each) / 3,
            "dof": str(dof),
        }
        for each in beams
        for dof in found["dof"]
    ]
    expected = precise_theories.response(tables | {"probes": probes}, hertz)
    error = found["displacement"][0, : len(beams), 1].ravel() - expected
    return abs(error).max() / abs(expected).max()


@pytest.mark.sampled(2)
@pytest.mark.parametrize("seed", range(4))
def test_a_field(seed):
    assert field_error(random_frame(seed), 420.0) < 1e-9


@pytest.mark.parametrize(
    "keys",
    [
        {"section": "angle", "warping": True, "axial_force": -1e4, "rod": "love"},
        {"section": "blade", "added_mass": 5.0},
        {"section": "channel", "through": [1, -0.4, 0], "rod": "mindlin-herrmann"},
    ],
)
@pytest.mark.parametrize("hertz", [0, 700.0])
def test_shape_functions_give_the_motion_inside_from_that_of_the_ends(keys, hertz):
    further = ["warp"] * ("warping" in keys) + ["lateral"] * ("through" in keys)
    places = [{"node": "a"}, {"node": "b"}, {"member": "ab", "at": 0.7}]
    tables = frame(
        {"a": [0, 0, 0], "b": [2, 0, 0]},
        [member("a", "b", **keys)],
        DAMPING,
        [place | {"dof": dof} for place in places for dof in DOFS],
        supports=dict.fromkeys("ab", further) if further else {},
        foundations=[bed("uz", member="ab")],
        springs=[{"node": "a", "dof": dof, "stiffness": 1e6} for dof in DOFS],
        loads=[{"node": "b", "dof": dof} for dof in DOFS],
    )
    moved = precise_theories.response(tables, hertz).reshape(3, 6)
    arc = tables["members"][0]
    at = [0, precise_theories.length_of(tables, arc), 0.7]
    start, end, inside = (
        precise_theories.axes_of(tables, arc, x) @ each for x, each in zip(at, moved, strict=True)
    )
    shapes = sp.shape_functions(sp.Case(**tables), "ab", 0.7, 2j * np.pi * hertz)
    assert shapes @ np.append(start, end) == pytest.approx(inside, abs=1e-10 * abs(inside).max())
