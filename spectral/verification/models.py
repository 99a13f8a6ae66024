"""The bundled cases, changed to suit a check, and solved once each."""

import tomllib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from spectral.analyses.run import run_analysis
from spectral.arrays import Numbers
from spectral.context import Context
from spectral.errors import SpectralError
from spectral.io.bundled import bundled_cases
from spectral.model import Case
from spectral.output import Output
from spectral.verification.checks import Check, each_value

Tables = dict[str, Any]


@dataclass(frozen=True)
class Model:
    """A bundled case, with whole `tables` replaced and the keys of `each_member` added."""

    case: str
    tables: Tables = field(default_factory=dict)
    each_member: Tables = field(default_factory=dict)

    def build(self, analysis: Tables) -> Case:
        """The case with one analysis, which is named after its type."""
        given = tomllib.loads(bundled_cases()[self.case].read_text("utf-8")) | self.tables
        if self.each_member:
            given["members"] = [member | self.each_member for member in given["members"]]
        return Case(**given | {"analyses": {analysis["type"]: analysis}})


@dataclass(frozen=True)
class Run:
    """One analysis of a model, which several checks may read."""

    model: Model
    analysis: Tables

    @cached_property
    def output(self) -> Output:
        """The results. These models call for no warning, so one is a failure."""
        output = run_analysis(self.model.build(self.analysis), self.analysis["type"], Context())
        if output.warnings:
            raise SpectralError(f"the analysis warned: {' '.join(output.warnings)}")
        return output

    def check(
        self, name: str, expected: Numbers, tolerance: float, dataset: str, *index: int
    ) -> Check:
        """A check of each value of a `dataset`, or of its part at `index`."""
        return Check(name, lambda: each_value(expected, self.output[dataset][index]), tolerance)
