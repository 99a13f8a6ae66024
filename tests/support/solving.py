"""Running one analysis of a model."""

from spectral.analyses.run import run_analysis
from spectral.context import Context
from spectral.model import Case


def solve(tables, kind="modes", threads=1, **keys):
    """The product's output for a model given as plain tables."""
    case = Case(**tables, analyses={"it": {"type": kind, **keys}})
    return run_analysis(case, "it", Context(threads))
