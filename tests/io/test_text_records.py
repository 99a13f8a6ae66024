"""One small signal in the spellings that loggers, oscilloscopes and spreadsheets give it."""

import numpy as np
import pytest
from record_files import GROUND, oscillator, read

from spectral.errors import InputError
from spectral.io.records import read_records

TIME = [0, 0.002, 0.004, 0.006]
VALUES = [0, 1500, -250, 125]
STEP = {"step": 0.002}


def table(head, row, tail="", comma=False):
    """`row` is formatted with s and ms (time), i (index), n and kn (force)."""
    rows = [
        row.format(s=t, ms=round(1000 * t), i=i, n=float(v), kn=v / 1000)
        for i, (t, v) in enumerate(zip(TIME, VALUES, strict=True))
    ]
    body = "\n".join(rows)
    return head + (body.replace(".", ",") if comma else body) + "\n" + tail


SAME = {
    "bare": (table("", "{s},{n}"), {}),
    "bare spaces": (table("", "  {s}   {n}"), {}),
    "bare spaces with step": (table("", "{s} {n}"), STEP),
    "tabs": (table("t [ms]\tF [kN]\n", "{ms}\t{kn}"), {}),
    "pipes": (table("| t (ms) | F (kN) |\n|---|---|\n", "| {ms} | {kn} |"), {}),
    "decimal commas": (table("Prüfung 3\n\nZeit [s];Kraft [kN]\n", "{s};{kn}", comma=True), {}),
    "decimal commas, spaces": (table("t/s F/kN\n", "{s} {kn}", comma=True), {}),
    "decimal commas, quoted": (
        't,F (kN)\n0,0\n"0,002","1,5"\n"0,004","-0,25"\n"0,006","0,125"',
        {},
    ),
    "decimal commas, alone": (table("Kraft (kN)\n", "{kn}", comma=True), STEP),
    "decimal commas, bare": (table("", "{kn}", comma=True), {**STEP, "unit": "kN"}),
    "whole numbers": (table("time_ms,force_N\n", "{ms},{n:.0f}"), {}),
    "utf-16": (table("Time (s),Force (kN)\r\n", "{s},{kn}").encode("utf-16"), {}),
    "code page": (table("Zeit (µs);Kraft in kN\n", "{ms}000;{kn}").encode("cp1252"), {}),
    "unit row": (table("Time,Force\nms,kN\n", "{ms},{kn}"), {"column": "force (kN)"}),
    "unit row in brackets": (table("Time  Force\n(ms)  (kN)\n----  -----\n", "{ms} {kn}"), {}),
    "unit column": (table("Time,Value,Unit\n", "{s},{kn},kN"), {}),
    "units in cells": (table("Time,Force\n", "{ms} ms,{kn} kN"), {}),
    "units in preamble": (table("# Units: kN\n# dt = 2 ms\n", "{kn}"), {}),
    "units in a title": (table("Hammer force in kN\nSample rate: 0.5 kHz\n\n", "{kn}"), {}),
    "units in a title, timed": (table("Run 4. Time in ms, force in kN.\n", "{ms} {kn}"), {}),
    "spaced headings": (table("Time (ms) Hammer force (kN)\n", "{ms} {kn}"), {}),
    "commented headings": (table("# run 4\n# time(ms) force(kN)\n", "{ms} {kn}", "# end"), {}),
    "empty comments": (table("# run 4\n#\n# t (ms),F (kN)\n#,\n", "{ms},{kn}", "#"), {}),
    "banners": (table(f"{'*' * 30}\nRun 4\n{'*' * 30}\n", "{n}"), STEP),
    "year above comments": (table("2024\n# t (ms);F (kN)\n", "{ms};{kn}"), {}),
    "spaced slashes": (table("t / ms Hammer / kN\n", "{ms} {kn}"), {"column": "hammer"}),
    "date above quotes": (
        table('Date: 2024-05-01 10:22:01\n"t / ms", "F / N"\n', '"{ms}", "{n:.0f}"'),
        {},
    ),
    "broken headings": (table('"Time\n(ms)","Force\n(kN)"\n', "{ms},{kn}"), {}),
    "title with a year": (table("1940 El Centro\n", "{n}"), STEP),
    "numbers in preamble": (table("2024-03-01\nGain,10\n\nTime,Force\n", "{s},{n}"), {}),
    "empty rows": (table("t,F\n,\n", "{s},{n}\n,\n"), {}),
    "comments": (table("t,F\n", "{s},{n}\n# 12, 13"), {}),
    "footer": (table("t,F\n", "{s},{n},", "\nMax,1500\nEnd of log"), {}),
    "index": (table("Sample,Time (s),Force (N)\n", "{i},{s},{n}"), {}),
    "unnamed index": (table(",t,F\n", "{i},{s},{n}"), {}),
    "index and step": (table("", "{i},{n}"), STEP),
    "time last": (table("Force (kN),Time (ms)\n", "{kn},{ms}"), {}),
    "text column": (table("t,state,F\n", "{s},OK,{n}"), {}),
    "own time": (table("t (s),a (N),t (ms),b (kN)\n", "{i},7,{ms},{kn}"), {"column": "B"}),
    "by number": (table("", "{s},7.5,{n}"), {"column": 3}),
    "fortran": ("0.0D0 0.0D0\n2.0D-03 1.5D+03\n4.0d-03-2.5d+02\n6.0D-03 0.125+003\n", {}),
    "run together": (table("", "{s:.3E}{n:.3E}"), {}),
    "minus sign": (table("", "{s};{n}").replace("-", "−"), {}),
    "thousands": (table("t;F\n", "{s};{n:,.1f}"), {}),
    "thousands, quoted": (table("t,F\n", '{s},"{n:,.0f}"'), {}),
    "thousands, spaced": ("t;F\n0;0\n0,002;1 500,0\n0,004;-250,0\n0,006;125,0", {}),
    "late start": (table("t (ms),F\n", "170000000000{ms},{n}"), {}),
    "epoch": (table("timestamp,F\n", "1700000000.00{ms},{n}"), {}),
    "iso": (table("when,F\n", "2024-03-01T10:00:00.00{ms}+01:00,{n}"), {}),
    "date and clock": (table("Date Time Force\n", "01/03/2024 10:00:00.00{ms} {n}"), {}),
    "midnight": ("23:59:59,996;0\n23:59:59,998;1500\n00:00:00,000;-250\n00:00:00,002;125", {}),
    "repeated times": (table("Time,F\n", "10:00:00,{n}"), STEP),
    "campbell": (
        table(
            '"TOA5","rig"\n"TIMESTAMP","RECORD","F"\n"TS","RN","kN"\n"","","Smp"\n',
            '"2024-03-01 10:00:00.00{ms}",{i},{kn}',
        ),
        {},
    ),
    "tektronix": (
        "Record Length,4.000000e+00,,-0.002,0,\nSample Interval,2.0e-03,,0,1.5,\n"
        "Vertical Units,kN,,0.002,-0.25,\n,,,0.004,0.125,\n",
        {},
    ),
    "rigol": (
        table("X,CH1,Start,Increment,\nSequence,Volt,-6.0e-03,2.0e-03\n", "{i},{kn},"),
        {"unit": "kN"},
    ),
    "keysight": (table("x-axis,1\nsecond,Volt\n", "{s:+E},{kn:+E}"), {"unit": "1000 N"}),
    "wide characters": (table("時間（ms）,荷重【kN】\n", "{ms},{kn}").replace("5", "５"), {}),
    "camel case": (table("timeMs,forceKN\n", "{ms},{kn}"), {}),
    "title case": (table("Time Ms,Force K N\n", "{ms},{kn}"), {}),
    "compass": (table("Time,NS,EW\n", "{s},{n},7"), {"column": "ns"}),
    "unit inside": (table("t_ms_raw,force_kN_filtered\n", "{ms},{kn}"), {"column": 2}),
    "rows in quotes": (table('"t,F (kN)"\n', '"{s},{kn}"'), {}),
    "wrapped": ("0 1500 -250\n125\n", {**STEP, "wrapped": True}),
    "one row": ("0,1500,-250,125\n", {**STEP, "wrapped": True}),
}


@pytest.mark.parametrize("name", SAME)
def test_every_spelling_gives_the_same_record(tmp_path, name):
    content, keys = SAME[name]
    record, _, warnings = read(tmp_path, content, **keys)
    np.testing.assert_allclose(record.time, TIME, rtol=1e-12)
    np.testing.assert_allclose(record.values, VALUES, rtol=1e-12)
    assert not warnings or name == "title with a year"


REFUSED = {
    "gap": ("t,F\n0,1.5\n0.1,\n0.2,3\n", {}, "line 3.*gap"),
    "nan": ("t,F\n0,1.5\n0.1,NaN\n0.2,3\n", {}, "line 3.*NaN"),
    "nan first": ("NaN\n1.5\n2\n3\n", STEP, "line 1.*NaN"),
    "spreadsheet error": ("F\n1.5\n#N/A\n2\n3\n", STEP, "line 3.*#N/A"),
    "bad first row": ("t,F\n0,x1\n0.1,2\n0.2,3\n", {}, "line 2.*x1"),
    "bad first time": ("t,F\nabout 0.0,1\n0.1,2\n0.2,3\n", {}, "line 2.*about"),
    "time against rate": (table("Sample rate: 500 Hz\nTime,F\n", "{ms},{n}"), {}, "no unit.*0.002"),
    "missing time": ("t,F\n0,1.5\n,2\n0.2,3\n", {}, "line 3.*gap"),
    "backwards": ("0,1.5\n0.1,2\n0.05,3\n0.2,3\n0.3,1\n", {}, "line 3.*backwards"),
    "repeated": ("t,F\n0,1.5\n0.1,2\n0.1,3\n", {}, "line 4.*repeated.*step"),
    "two tables": (table("t,F\n", "{s},{n}") * 2, {}, "line 6.*interrupts"),
    "count": (table("Number of samples: 5\nt,F\n", "{s},{n}"), {}, "line 1.*5 samples.*4"),
    "volts": (table("t (s),F (V)\n", "{s},{n}"), {}, 'line 1.*"V".*unit ='),
    "mass": (table("t,F_kg\n", "{s},{n}"), {}, "line 1.*force.*mass"),
    "wrong key": (table("", "{s},{n}"), {"unit": "mm"}, "unit: .*length"),
    "spectrum": (table("Frequency (Hz),F (N)\n", "{i},{n}"), {}, "line 1.*spectrum.*time"),
    "several": (table("t,a,b\n", "{s},{n},{n}"), {}, '2 "a", 3 "b".*column'),
    "unknown column": (table("t,a\n", "{s},{n}"), {"column": "b"}, 'no column "b"'),
    "time as signal": (table("t,a\n", "{s},{n}"), {"column": 1}, "is the time"),
    "no step": (table("", "{n}"), {}, "step"),
    "index or time": (table("", "{i},{n}"), {}, "number the rows.*step"),
    "other step": (table("t (s),F\n", "{s},{n}"), {"step": 0.01}, "0.002 s.*0.01 s"),
    "wrapped unsaid": ("1.5 2\n-3 4\n1 7\n", STEP, "column.*wrapped"),
    "wrapped with times": (table("", "{s} {n}"), {**STEP, "wrapped": True}, "rises as times"),
    "wrapped with a gap": ("1 2 3\n4 5\n7 -8 9\n", {**STEP, "wrapped": True}, "line 2.*gap"),
    "comma or thousands": ("t\tF\n0\t1,234\n1\t2,345\n", {}, 'line 2.*"1,234".*decimal'),
    "point or thousands": ("t;F\n0,5;1.234\n1,5;2.345\n", {}, 'line 2.*"1.234".*decimal'),
    "one number or two": ("1,5\n2,25\n3,75\n", STEP, "line 1.*decimal"),
    "commas twice over": ("t,F\n0,0,1,5\n0,1,2,5\n", {}, "4 values under 2 headings"),
    "unquoted thousands": ("t,F\n0,5.5\n0.1,1,500.5\n0.2,7.5\n", {}, "line 3.*3 values"),
    "epoch with no unit": (table("time,F\n", "170000000000{ms},{n}"), {}, "no unit"),
    "one sample": ("t,F\n0,1.5\n", {}, "two samples"),
    "empty": ("", {}, "no rows of numbers"),
    "xls": (b"\xd0\xcf\x11\xe0", {}, "Excel"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, name):
    content, keys, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, **keys)


@pytest.mark.parametrize(("decimal", "first"), [(",", 1.234), (".", 1234)])
def test_decimal_settles_a_comma(tmp_path, decimal, first):
    record, _, _ = read(tmp_path, "t\tF\n0\t1,234\n1\t2,345\n", decimal=decimal)
    assert record.values[0] == first


def test_uneven_times_are_kept(tmp_path):
    record, summary, _ = read(tmp_path, "5.0,1.5\n5.1,2\n5.3,3\n5.4,0\n")
    np.testing.assert_allclose(record.time, [0, 0.1, 0.3, 0.4])
    assert "uneven" in summary


def test_rounded_times_become_even(tmp_path):
    record, _, _ = read(tmp_path, "".join(f"{i / 256:.3f},{i % 7}.5\n" for i in range(500)))
    np.testing.assert_allclose(record.time, np.arange(500) / 256, atol=1e-5)


def test_missing_rows_and_empty_lines_are_warned_of(tmp_path):
    rows = "".join(f"{i / 10},1.5\n" for i in range(40) if i != 20)
    assert "line 21: there is a gap" in read(tmp_path, rows)[2][0]
    assert "line 3: an empty line" in read(tmp_path, "1\n2\n\n4\n5\n", **STEP)[2][0]


def test_a_damaged_first_sample_of_a_lone_column_is_warned_of(tmp_path):
    assert "line 2" in read(tmp_path, "F (kN)\nabout 0.25\n1.5\n2\n", **STEP)[2][0]


def test_a_unit_that_fits_no_column_is_warned_of(tmp_path):
    warnings = read(tmp_path, table("left hand time, load cell, all kN\n", "{s} {kn}"))[2]
    assert 'line 1: this line does not fit the columns, so its "kN"' in warnings[0]


def test_ground_motion_units(tmp_path):
    record, summary, warnings = read(tmp_path, "t,accel_g\n0,0\n0.1,-2\n", GROUND)
    assert record.values[1] == pytest.approx(-2 * 9.80665)
    assert not warnings
    assert "2 samples, step 0.1 s, in g, peak -19.6133 m/s^2" in summary
    assert "m/s² was assumed" in read(tmp_path, "0,0.5\n0.1,-2\n", GROUND)[2][0]
    with pytest.raises(InputError, match="Velocity"):
        read(tmp_path, "t,Velocity\n0,0\n0.1,-2\n", GROUND)


def test_a_unit_never_counts_twice(tmp_path):
    load = {**GROUND, "amplitude": "0.3 g"}
    assert not read(tmp_path, "0,0.5\n0.1,1\n", load)[2]
    with pytest.raises(InputError, match="twice"):
        read(tmp_path, None, load, unit="g")
    assert "amplitude" in read(tmp_path, None, {**GROUND, "amplitude": 9.81}, unit="g")[2][0]


def test_all_faults_come_at_once(tmp_path):
    case = oscillator([{**GROUND, "signal": {"file": name}} for name in "ab"])
    with pytest.raises(InputError) as caught:
        read_records(case, tmp_path)
    places = [fault.split(": no such file")[0] for fault in caught.value.faults]
    assert places == ["loads[1].signal: a", "loads[2].signal: b"]


ROWS = "0,0.5\n2,1.5\n4,-2.5\n6,1.25\n8,0.75\n"


@pytest.mark.parametrize(
    ("heading", "seconds", "newtons"),
    [
        ("Time [sec],Load [kips]", 1, 4448.2216152605),
        ("Time millisec,Force tf", 1e-3, 9806.65),
        ("time_h,FkN", 3600, 1000),
        ("t_minutes,force_ozf", 60, 4.4482216152605 / 16),
        ("Y unit,kN\nX unit,ms\nTime,Force", 1e-3, 1000),
        ("X unit,ms\nY unit,kN\nTime,Force", 1e-3, 1000),
    ],
)
def test_a_unit_in_a_rarer_spelling_is_used(tmp_path, heading, seconds, newtons):
    record, _, _ = read(tmp_path, f"{heading}\n{ROWS}")
    assert (record.time[1], record.values[1]) == pytest.approx((2 * seconds, 1.5 * newtons))


@pytest.mark.parametrize(
    ("heading", "scale"),
    [("a (ms-2)", 1), ("acc_cms2", 0.01), ("a %g", 0.0980665), ("a (milli-g)", 0.00980665)],
)
def test_an_acceleration_in_a_rarer_spelling_is_used(tmp_path, heading, scale):
    record, _, warnings = read(tmp_path, f"t,{heading}\n{ROWS}", GROUND)
    assert (record.values[1], warnings) == (pytest.approx(1.5 * scale), [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"T (s),PSA (g)\n{ROWS}", "line 1.*spectrum"),
        (f"f,Amplitude\n{ROWS}", "line 1.*spectrum"),
        (f"Sample count: 6\nt,F\n{ROWS}", "line 1.*6 samples"),
        (f"t,Force tonnes\n{ROWS}", "line 1.*mass"),
        (ROWS.replace("1.25", "9.9E+37"), "line 4.*overload"),
        ("\n".join(reversed(ROWS.split())), "line 2.*backwards"),
    ],
)
def test_what_would_pass_for_a_sound_record_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"t,Force x1000 (N)\n{ROWS}", 'line 1: the "x1000"'),
        (f"Scale factor: 0.25\nt,F\n{ROWS}", 'line 1: "Scale factor: 0.25"'),
        ("t,Force,Spare\n" + ROWS.replace(",", ",NaN,"), 'line 2: column "Force" holds "NaN"'),
        (ROWS.replace("1.25", "-9999"), 'line 4: "-9999"'),
    ],
)
def test_a_factor_or_a_mark_that_is_not_acted_on_gets_a_warning(tmp_path, text, words):
    (warning,) = read(tmp_path, text)[2]
    assert words in warning


SIZED = {
    "count and step": table("title\n4 0.002\n", "{n}"),
    "step and count": table("2.E-3, 4\n", "{n}"),
    "over two columns": table("4 0.002\n", "{s} {n}"),
    "step first, over two columns": table("0.002 4\n", "{s} {n}"),
    "on two lines": table("4\n0.002\n", "{n}"),
    "before a title": table("4 0.002 El Centro NS\n", "{n}"),
    "before a title, over two columns": table("4 0.002 NPTS, DT\n", "{s} {n}"),
    "entry above another": table("Trigger time (ms),auto\nGain,20\n\n", "{s},{n}"),
    "bare exponent": table("DT= 2.E-3\n", "{n}"),
    "unit in brackets": table("dt = 2 (ms)\n", "{n}"),
    "entry with a unit": table("Start time (ms),250\n", "{s},{n}"),
    "entry with a clock": table("Time (ms),10:22:01\n", "{s},{n}"),
    "entry with a colon": table("Frequency: high\n", "{s} {n}"),
    "spaces over commas": table("4 0.002\n", "{s},{n}"),
    "entry over a lone column": table("dt = 0.002\nRange: 10 kN\n", "{n}"),
    "list of entries": table("Operator,Smith\nLoad,hammer\n\n", "{s},{n}"),
    "entry above the headings": table("Test time,Load cell (kN)\na,b\n", "{s},{n}"),
    "table above the headings": table("Channel (V),Range (kN)\n\na,b\n", "{s},{n}"),
}


@pytest.mark.parametrize("name", SIZED)
def test_a_preamble_gives_no_sample_and_no_heading(tmp_path, name):
    record, _, warnings = read(tmp_path, SIZED[name])
    np.testing.assert_allclose([record.time, record.values], [TIME, VALUES], rtol=1e-12)
    assert not warnings


def test_a_count_and_a_step_above_wrapped_rows(tmp_path):
    text = "14 0.05\n" + "1.5 -2 3\n" * 4 + "4 5\n"
    with pytest.raises(InputError, match="Say wrapped"):
        read(tmp_path, text)
    record, _, _ = read(tmp_path, None, wrapped=True)
    assert (record.values[0], record.time[-1]) == (1.5, pytest.approx(0.65))


def test_a_first_sample_that_equals_the_count_is_kept(tmp_path):
    record, _, _ = read(tmp_path, "0.01 4\n0.02 7\n0.03 -2\n0.04 1\n0.05 0\n")
    assert record.values.tolist() == [4, 7, -2, 1, 0]


def test_pairs_of_time_and_value_along_the_rows(tmp_path):
    pairs = [f"{i / 50:.2f} {i % 3}.5" + " \n"[i % 3 == 2] for i in range(17)]
    record, _, _ = read(tmp_path, "".join(pairs))
    np.testing.assert_allclose(
        [record.time, record.values], [np.arange(17) / 50, np.arange(17) % 3 + 0.5]
    )


WAVY = "0.5 -1.5 2.5 1.5\n-0.5 1.5 0.5 2.5\n" * 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("9 0.002\n", "{n}"), "line 1.*9 samples.*4"),
        (table("9 0.002\n", "{s} {n}"), "line 1.*9 samples.*4"),
        (table("4 500\n", "{n}"), "line 1.*layout.*unknown"),
        (table("4 0.002 9.81\n", "{n}"), "line 1.*layout.*unknown"),
        (f"Station\n2016 2 14 7\n{WAVY}", "line 2.*layout.*unknown"),
        (f"{WAVY[:34]}1.5 2.5\n3.5 0.5\n{WAVY}", "layout.*unknown"),
        (f"Acceleration\n{WAVY}Velocity\n{WAVY}", "line 10.*layout.*unknown"),
    ],
)
@pytest.mark.parametrize("keys", [{}, STEP])
def test_a_layout_that_no_key_mends_gets_no_such_advice(tmp_path, text, words, keys):
    with pytest.raises(InputError, match=words) as caught:
        read(tmp_path, text, **keys)
    assert "wrapped" not in str(caught.value)


@pytest.mark.parametrize(
    "head",
    [
        "t,Force (N)^2",
        "t,Force [N]²",
        "t,(N)^2",
        "t,Force (kN)**2/Hz",
        "t,F (N)/Hz",
        "t,F\ns,(N)^2",
        "Units: (N)^2\nt,F",
    ],
)
def test_a_power_outside_the_brackets_belongs_to_the_unit(tmp_path, head):
    with pytest.raises(InputError, match=r"a force \(N\) is needed"):
        read(tmp_path, f"{head}\n{ROWS}")


@pytest.mark.parametrize("head", ["AxisUnit,Hz\n,F (N)", "x,F (FFT - (Peak))"])
def test_a_spectrum_with_no_frequency_heading_is_refused(tmp_path, head):
    with pytest.raises(InputError, match="spectrum"):
        read(tmp_path, f"{head}\n{ROWS}")


@pytest.mark.parametrize(
    ("text", "keys", "name"),
    [
        (table("dt = 2\n", "{n}"), {}, "record_step_doubtful"),
        (table("5000\n", "{kn}"), STEP, "record_suspect_value"),
    ],
)
def test_a_bare_step_or_a_wrong_count_gets_a_warning(tmp_path, text, keys, name):
    (warning,) = read(tmp_path, text, **keys)[2]
    assert name in warning
