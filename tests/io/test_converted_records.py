"""A ground velocity or displacement in place of the acceleration, against closed forms."""

import numpy as np
import pytest
from record_files import FORCE, GROUND, oscillator, read

import spectral
from spectral.api.overlay.matching import lay_over
from spectral.errors import InputError
from spectral.io.curves import Curve
from spectral.output import Output

TIME = np.linspace(0, 2, 401)
OMEGA = np.pi
# The ground moves by sin⁴(ωt), from rest to rest.
SINE, COSINE = np.sin(OMEGA * TIME), np.cos(OMEGA * TIME)
MOTION = (SINE**4, 4 * OMEGA * SINE**3 * COSINE, 4 * OMEGA**2 * SINE**2 * (3 * COSINE**2 - SINE**2))


def table(heading, values, form=".17g"):
    return f"t,{heading}\n" + "".join(
        f"{t:.3f},{v:{form}}\n" for t, v in zip(TIME, values, strict=True)
    )


@pytest.mark.parametrize(
    ("heading", "order", "said"),
    [
        ("d (cm)", 0, "differentiated twice"),
        ("v (cm/s)", 1, "differentiated"),
        ("a (gal)", 2, "gal"),
    ],
)
def test_any_motion_gives_the_acceleration(tmp_path, heading, order, said):
    content = table(heading, 100 * MOTION[order])
    record, summary, warnings = read(tmp_path, content, GROUND, convert=True)
    np.testing.assert_allclose(record.values, MOTION[2], atol=2e-3 * np.abs(MOTION[2]).max())
    assert f"{said}, peak" in summary
    assert not warnings


def test_a_nearly_free_mass_stays_behind_by_the_ground_displacement(tmp_path):
    (tmp_path / "d.csv").write_text(table("d (m)", MOTION[0]))
    signal = {"file": str(tmp_path / "d.csv"), "convert": True}
    analyses = {"t": {"type": "time_response", "duration": 2.0, "step": 0.005, "tolerance": 1e-6}}
    case = oscillator([{**GROUND, "signal": signal}], analyses=analyses)
    case = case.model_copy(update={"masses": [spectral.Mass(node="m", mass=1e10)]})
    absolute = spectral.run(case)["t"]["response"][0] + MOTION[0]
    # It keeps the ground's first velocity, which the spline finds to be nearly zero.
    np.testing.assert_allclose(absolute, absolute[-1] * TIME / 2, atol=1e-6)
    assert abs(absolute[-1] / 2) < 1e-4 * np.abs(MOTION[1]).max()


@pytest.mark.parametrize("order", [1, 2])
def test_a_measured_acceleration_is_integrated_from_rest_on_request(order):
    expected, output = MOTION[2 - order], Output("time_response")
    output.add_axis("time", TIME, "s")
    output.add_axis("probe", ["u"])
    output.add("unit", [("m/s", "m")[order - 1]], ("probe",))
    output.add("response", expected[None], ("probe", "time"), "SI")
    case, curves = oscillator([FORCE]), [Curve("a", "time", TIME, MOTION[2], "m/s^2")]
    assert "--convert" in lay_over(case, {"a": output}, curves).reasons[0]
    (found,) = lay_over(case, {"a": output}, curves, convert=True).pairings["a"][0][0]
    np.testing.assert_allclose(found.values, expected, atol=1e-3 * np.abs(expected).max())


@pytest.mark.parametrize(
    ("heading", "keys"), [("v (m/s)", {}), ("Velocity", {}), ("x", {"unit": "cm/s"})]
)
def test_the_hint_for_a_velocity_is_to_convert_it(tmp_path, heading, keys):
    with pytest.raises(InputError, match="convert = true to differentiate") as caught:
        read(tmp_path, table(heading, MOTION[1]), GROUND, **keys)
    assert "unit =" not in str(caught.value)


@pytest.mark.parametrize("heading", ["v (m/s)", "Velocity"])
def test_a_velocity_that_is_only_renamed_gets_a_warning(tmp_path, heading):
    (warning,) = read(tmp_path, table(heading, MOTION[1]), GROUND, unit="m/s^2")[2]
    assert "convert = true" in warning


def test_convert_needs_a_known_motion_and_a_ground_load(tmp_path):
    with pytest.raises(InputError, match="Give its unit"):
        read(tmp_path, table("x", MOTION[0]), GROUND, convert=True)
    with pytest.raises(InputError, match="is for a ground motion"):
        read(tmp_path, None, FORCE, unit="m", convert=True)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (table("v (m/s)", COSINE), "record_not_at_rest"),
        (table("d (m)", MOTION[0], ".3f"), "record_rough"),
    ],
)
def test_a_derivative_that_may_mislead_gets_a_warning(tmp_path, content, name):
    (warning,) = read(tmp_path, content, GROUND, convert=True)[2]
    assert name in warning
