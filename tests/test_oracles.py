"""The independent references share no code with the product, however indirectly."""

import ast
import sys
from pathlib import Path

import pytest

SUPPORT = Path(__file__).parent / "support"
LIBRARIES = {"flint", "mpmath", "numpy", "pint", "scipy", *sys.stdlib_module_names} - {"importlib"}
ORACLES = {
    "finite_strips",
    "integrated_member",
    "plain_case",
    "strip_ritz",
    "textbook_sections",
    *(path.stem for pattern in ("precise*.py", "*_oracle.py") for path in SUPPORT.glob(pattern)),
}


def imports_of(source):
    """The top-level names of all that is imported, inside functions too."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names.add(node.module or "")
    return {name.partition(".")[0] for name in names}


@pytest.mark.parametrize("name", sorted(ORACLES))
def test_an_oracle_imports_only_libraries_and_other_oracles(name):
    assert imports_of((SUPPORT / f"{name}.py").read_text("utf-8")) <= LIBRARIES | ORACLES


def test_an_import_is_seen_wherever_it_is():
    source = "import numpy.linalg, solving\ndef f():\n    from spectral.sections import members"
    assert imports_of(source) - LIBRARIES - ORACLES == {"solving", "spectral"}
