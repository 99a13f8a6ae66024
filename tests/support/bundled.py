"""`test_NAME` in tests/cases/ checks the numbers of cases/NAME.toml."""

import warnings
from pathlib import Path

import numpy as np
from plain_case import PlainCase

import spectral
from spectral.warning_names import name_of

CASES = Path(__file__).parents[2] / "cases"


def bundled_case(check):
    """Make a test that solves the case once, and calls `check(tables, results)`.

    The check pops each analysis that it judges from `results`, and none may be left. The case must
    also draw, and raise just the warnings that it accepts.
    """
    path = CASES / f"{check.__name__.removeprefix('test_')}.toml"

    def test():
        tables = PlainCase(path)
        with warnings.catch_warnings(action="error", category=spectral.SpectralWarning):
            results = spectral.run(path, threads=1)
            assert all(result.plot().axes for result in results.values())
        assert results.case.title
        assert list(results) == list(tables["analyses"])
        raised = [text for each in (results, *results.values()) for text in each.accepted_warnings]
        assert set(map(name_of, raised)) == set(tables.get("accept", ()))
        check(tables, unchecked := dict(results))
        assert not unchecked, f"nothing checks the numbers of {', '.join(unchecked)}"

    test.case = path
    return test


def assert_near(found, expected, tolerance, axis=-1):
    """Each row along `axis` agrees, to a share of its largest value."""
    found, expected = np.asarray(found), np.asarray(expected)
    assert found.shape == expected.shape
    error = abs(found - expected).max(axis) / abs(expected).max(axis)
    assert (error <= tolerance).all(), f"errors of {error}"
