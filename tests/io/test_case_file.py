"""Case files as editors save them, their syntax errors, and writing them back."""

import numpy as np
import pytest
from scipy import sparse
from valid_cases import BEAM, changed

import spectral
from spectral.errors import InputError
from spectral.io.case_file import dump_case, parse_case, read_text
from spectral.io.text import decode
from spectral.model import Case, Matrices, Record, Section, Signal, limits

TEXT = """title = "Träger für 20 °C"
[nodes]
a = ["3 µm", 0]
[[masses]]
node = "a"
mass = 2
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("encoding", "mark"),
    [(f"utf-{bits}", mark) for bits in ("8", "16-le", "16-be", "32-le", "32-be") for mark in (0, 1)]
    + [("cp1252", 0), ("cp850", 0), ("mac_roman", 0)],
)
def test_any_encoding_and_line_end(tmp_path, encoding, mark, newline):
    path = tmp_path / "case.toml"
    path.write_bytes(("\ufeff" * mark + TEXT.replace("\n", newline)).encode(encoding))
    assert read_text(path) == TEXT
    assert spectral.load(path).nodes["a"] == (3e-6, 0)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Время;Сила", "cp1251"),
        ("はりの振動", "cp932"),
        ("悬臂梁振动", "gbk"),
        ("외팔보 진동", "cp949"),
    ],
)
def test_other_scripts(text, encoding):
    assert decode(text.encode(encoding), "f") == text


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode(b"#\xff\n" + TEXT.encode(), "f").endswith(TEXT)


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"PK\x03\x04\x00\x00abcdefgh", "not a text file"), ("abc".encode("utf-16")[:-1], "damaged")],
)
def test_what_is_not_text_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        decode(data, "f")


def test_pasted_spaces_are_spaces_outside_quotes():
    case = parse_case(TEXT.replace(" ", "\xa0"), "f")
    assert case.title == "Träger\xa0für\xa020\xa0°C"
    assert case.masses[0].mass == 2


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("inertia = 2,5", "decimal point"),
        ("inertia = .5", "digit on each side"),
        ("inertia = 2 kg*m^2", "unit goes in quotes"),
        ("inertia = 2.5e3kg", "unit goes in quotes"),
        ("inertia = 2 * span", "arithmetic goes in quotes"),
        ("inertia = 1.0D3", "exponent"),
        ("dof = “uy”", "straight quotes"),
        ("dof = uy", "keyword goes in quotes"),
        (r'file = "C:\Users\data.csv"', "single quotes"),
        ("mass = 3", "only once"),
        ("inertia: 3", "write ="),
    ],
)
def test_syntax_error_names_file_and_line(line, hint):
    with pytest.raises(InputError, match=rf"(?s)^rig\.toml: line 7: .*Hint: .*{hint}"):
        parse_case(f"{TEXT}{line}\n", "rig.toml")


def test_files_that_hold_no_case(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CASE_FILE_BYTES", 5000)
    for name, text in {"empty": "", "big": "#" * 5001, "deep": "a=" + "[" * 4000}.items():
        (tmp_path / name).write_text(text)
    causes = {"empty": "no structure", "big": "at most", "deep": "nested", "absent": "no such file"}
    for name, cause in (causes | {".": "directory"}).items():
        with pytest.raises(InputError, match=cause):
            spectral.load(tmp_path / name)


def test_a_case_from_python_is_written_with_its_expressions():
    record = Record([0, 1], [0, 1])
    dofs = [(node, dof) for node in ("root", "tip") for dof in ("ux", "uy", "rz")]
    changes = {
        "parameters": {"d": "2 in"},
        "sections.bar": Section(shape="circle", diameter="=d"),
        "matrices": [Matrices(dofs=dofs, K=sparse.eye_array(6), M=np.eye(6) / 3)],
        "analyses.frf.frequencies": np.geomspace(1, 2, 5),
        "loads.0.signal": Signal(record=record, delay="5 ms"),
    }
    case = Case(**changed(BEAM, changes))
    again = parse_case(dump_case(case), "f").with_records({0: record})
    assert again.with_parameters(d=0.1).sections["bar"].diameter == 0.1
    assert (again.loads[0].signal.record, again.loads[0].signal.delay) == (record, 0.005)
    assert again.model_copy(update={"loads": case.loads}) == case
