"""Measured curves, against the closed-form receptance of one oscillator."""

import numpy as np
import pytest
from record_files import FORCE, GROUND, INCH_POUND, dataset58, oscillator

from spectral.errors import InputError
from spectral.io.curves import comparable
from spectral.io.measured import read_measured

HERTZ = np.arange(6) * 0.5
OMEGA = 2 * np.pi * HERTZ
H = 1 / (100 - OMEGA**2 + 2j * OMEGA)
V = 1j * OMEGA * H
CASE = oscillator([{**FORCE, "amplitude": 3.0}])


def measure(folder, content, **keys):
    (folder / "m").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_measured(folder / "m", **keys)


def csv(head, *columns):
    rows = (",".join(map(repr, row)) for row in np.column_stack(columns).tolist())
    return "\n".join([head, *rows])


def frf(values, **keys):
    return dataset58(values.view(float).tolist(), len(values), kind=4, form=5, **keys)


@pytest.mark.parametrize(
    "content",
    [
        csv("Frequency (Hz),Real (m/N),Imag (m/N)", HERTZ, H.real, H.imag),
        csv("omega [rad/s],Re(H) [mm/kN],Im(H) [mm/kN]", OMEGA, 1e6 * H.real, 1e6 * H.imag),
        csv("f,Mag,Phase,Coherence\nHz,(m/s)/N,deg,-", HERTZ, abs(V), np.angle(V, True), HERTZ),
        csv("Freq,|H| (m/N),phase (rad)", HERTZ, abs(H), np.angle(H)),
        csv(
            "Freq,H (dB re 1e-6 m/N),Phase (°)", HERTZ, 20 * np.log10(abs(H) * 1e6), np.angle(H, 1)
        ),
        csv(
            "f (Hz),re (g/N),im (g/N)",
            HERTZ,
            *(-(OMEGA**2) * p / 9.80665 for p in (H.real, H.imag)),
        ),
        frf(V, over=(0, "(m/s)/N")),
        csv("Imag (m/s)/N,Real (m/s)/N,Frequency", V.imag, V.real, HERTZ),
        frf(V, over=(0, "m/Ns")),
        frf(V, over=(11, "mm/s"), under=(13, "mN")),
        frf(-(OMEGA**2) * H, over=(1, "(1/N)*(m/s²)")),
        frf(-(OMEGA**2) * H, over=(12, "NONE"), under=(13, "NONE")),
        INCH_POUND + frf(H * 4.4482216152605 / 0.0254, over=(8, "NONE"), under=(13, "NONE")),
    ],
)
def test_every_form_gives_the_same_receptance(tmp_path, content):
    (curve,), warnings = measure(tmp_path, content)
    drawn = comparable(curve, "frequency", "m", CASE)
    np.testing.assert_allclose(drawn.abscissa[-5:], HERTZ[1:])
    np.testing.assert_allclose(drawn.values[-5:], 3 * H[1:], rtol=1e-5)
    assert np.isfinite(drawn.values).all()
    assert not warnings


PARTS = csv("", HERTZ, H.real, H.imag)


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (PARTS, {"columns": "frequency, real (m/N), imag (m/N)"}),
        (
            csv("a,b,c,d", OMEGA, HERTZ, abs(H), np.angle(H)),
            {"columns": "omega,-,mag,phase (rad)", "unit": "m/N"},
        ),
        ("Frequency,A (Real),A (Imag.)" + PARTS, {"unit": "m/N"}),
        ("AxisUnit,Hz\n\nName,A\nUnit,m/N\n\n',A (Real),A (Imag.)\n',m/N,m/N\n" + PARTS, {}),
    ],
)
def test_columns_that_are_declared_or_told_by_the_preamble(tmp_path, content, keys):
    (curve,), warnings = measure(tmp_path, content, **keys)
    np.testing.assert_allclose([curve.abscissa, curve.values], [HERTZ, H])
    assert (curve.unit, curve.per, warnings) == ("m", "N", [])


@pytest.mark.parametrize("keys", [{}, {"unit": "m/N"}, {"columns": "frequency,real"}])
def test_a_table_with_no_headings_asks_for_its_columns(tmp_path, keys):
    with pytest.raises(InputError, match="--columns"):
        measure(tmp_path, PARTS, **keys)


def test_the_unit_is_trusted_over_the_label(tmp_path):
    (curve,), (warning,) = measure(tmp_path, frf(V, over=(0, "(m/s)/N"), label="Receptance"))
    assert (curve.kind, curve.per) == ("velocity", "N")
    assert "Receptance" in warning


def test_a_magnitude_stays_real(tmp_path):
    (curve,), _ = measure(tmp_path, csv("Frequency,H", HERTZ, abs(H)), unit="m/N")
    drawn = comparable(curve, "frequency", "m/s", CASE)
    np.testing.assert_allclose(drawn.values, 3 * abs(V))
    assert not np.iscomplexobj(drawn.values)


def test_histories_keep_their_trigger_and_lose_their_clock(tmp_path):
    curves, warnings = measure(tmp_path, "t (ms),a (g),spare (V)\n-1,0,0\n0,1,0\n1,2,0\n")
    np.testing.assert_allclose(curves[0].abscissa, [-1e-3, 0, 1e-3], atol=1e-15)
    assert (len(curves), curves[0].values[1]) == (1, 9.80665)
    assert "left out" in warnings[0]
    (curve,), (warning,) = measure(tmp_path, "t (s),u (mm)\n58.1,0\n58.2,1\n")
    assert curve.abscissa[0] == 0
    assert "58.1" in warning
    with pytest.raises(InputError, match="add a probe of the displacement"):
        comparable(curve, "time", "m/s", CASE)


@pytest.mark.parametrize(
    ("domain", "unit", "case", "message"),
    [
        ("time", "m", CASE, "function of frequency"),
        ("frequency", "N", CASE, "displacement.*force"),
        ("frequency", "m", oscillator([FORCE, FORCE]), "single load"),
        ("frequency", "m", oscillator([GROUND]), "single load"),
    ],
)
def test_what_cannot_be_compared_says_why(tmp_path, domain, unit, case, message):
    (curve,), _ = measure(tmp_path, frf(H, over=(0, "m/N")))
    with pytest.raises(InputError, match=message):
        comparable(curve, domain, unit, case)


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("Frequency,Real,Imag", "no unit"),
        ("Frequency,Mag (dB),Phase (deg)", "reference"),
        ("Frequency,a (m/N),Phase (deg)", "negative"),
        ("Frequency,Real (m/N),Imag (mm/N)", "differ in unit"),
    ],
)
def test_doubtful_spectra_are_refused(tmp_path, head, message):
    with pytest.raises(InputError, match=message):
        measure(tmp_path, csv(head, HERTZ, H.real, H.imag))
