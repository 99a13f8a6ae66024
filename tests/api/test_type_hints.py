"""What a type checker makes of a user's program."""

import ast
import os
import re
import subprocess
import sys

import pytest
from constructor_hints import STUB, stub

PROGRAM = """
import numpy as np
import spectral as sp

steel = sp.Material(E="210 GPa", nu=0.3, density=7850, rayleigh={"alpha": 1})
case = sp.Case(
    materials={"steel": steel},
    sections={"bar": {"shape": "circle", "diameter": "10 mm"}},
    nodes={"root": (0, 0), "end": ["1 m", 0]},
    members=[sp.Member(nodes=["root", "end"], section="bar", material="steel")],
    supports={"root": "clamped", "end": ["uy"]},
    analyses={
        "a": sp.FrequencyResponse(frequencies=sp.Range(0, "1 kHz", 11)),
        "b": sp.FrequencyResponse(frequencies=np.linspace(0, 1, 3), sweep={"h": ["1 mm", 2]}),
    },
)
modulus: float | None = steel.E
loaded: sp.Case = sp.load("case.toml").with_parameters(h="2 mm")
member: sp.Member = sp.run(case).case.members[0]
loaded.materials["steel"] = steel
text: str | None = steel.E  # wrong
sp.Material(width=3)  # wrong
sp.Material(E=[3])  # wrong
sp.Probe(node="end")  # wrong
sp.Section(shape="blob")  # wrong
sp.Case(members=[steel])  # wrong
"""


def test_the_stub_has_every_table_and_key():
    same = ast.dump(ast.parse(STUB.read_text("utf-8"))) == ast.dump(ast.parse(stub()))
    assert same, "a table has changed: run `make signatures`"


@pytest.mark.slow
def test_mypy_takes_units_and_finds_mistakes(tmp_path):
    pytest.importorskip("mypy")
    (program := tmp_path / "program.py").write_text(PROGRAM, "utf-8")
    root = STUB.parents[2]
    command = [sys.executable, "-m", "mypy", "--strict", program]
    env = os.environ | {"MYPYPATH": str(root)}
    said = subprocess.run(command, cwd=root, env=env, capture_output=True, text=True).stdout
    flagged = {int(line) for line in re.findall(r"program\.py:(\d+): error", said)}
    lines = enumerate(PROGRAM.split("\n"), 1)
    assert flagged == {number for number, line in lines if line.endswith("# wrong")}, said
