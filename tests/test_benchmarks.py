"""The benchmarks and the scripts are too slow to run here, but must not fall behind a renaming."""

import ast
import pkgutil

from manual_pages import ROOT


def test_all_that_they_import_from_the_package_exists():
    names = {
        f"{node.module}:{alias.name}"
        for path in (*ROOT.glob("benchmarks/*.py"), *ROOT.glob("scripts/*.py"))
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("spectral.")
        for alias in node.names
    }
    assert names
    assert all(pkgutil.resolve_name(name) is not None for name in names)
