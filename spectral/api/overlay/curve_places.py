"""Which entry of a matrix of responses a measured curve belongs to: its probe and its load case."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spectral.io.curves import Curve, single_input
from spectral.io.node_numbers import FunctionEnd, end_of
from spectral.model import Case, Probe
from spectral.output import LOAD_CASE


class CurvePlaces:
    """Places `curves` by the names in their labels, or else by their nodes and directions.

    `numbers` gives the model's nodes that a measurement may call by a number. With None, nodes and
    directions play no part. `several` says that there is more than one load case to choose from.
    """

    def __init__(
        self, case: Case, curves: Sequence[Curve], numbers: dict[str, int] | None, several: bool
    ) -> None:
        self._case, self._numbers = case, numbers
        self._nodes = {number: name for name, number in (numbers or {}).items()}
        self._probes = {probe.name for probe in case.probes}
        self._load_cases = {load.load_case for load in case.loads if load.load_case}
        # Once some points are known, an unknown one is surely another place.
        self._knows_responses = any(
            self._node(c.response) or c.response.point in self._probes for c in curves
        )
        self._knows_references = several or any(
            self._node(c.reference) or c.reference.point in self._load_cases
            for c in curves
            if c.per
        )

    def for_load_case(self, curve: Curve, load_case: str | None) -> Curve | None:
        """The curve, signed for a positive input. None if it is of another load case."""
        if load_case and (named := self._load_case(curve)):
            return curve if named == load_case else None
        source, end = single_input(self._case, load_case), curve.reference
        if self._numbers is None or not curve.per or source is None:
            return curve
        node, own = self._node(end), end_of(source.load, self._case, self._numbers)
        if source.load.ground:  # its sensor is on a support, or on the shaker's table
            there = node is None or node in self._case.supports
        elif node is None:
            if not self._knows_references:
                return curve
            there = not end.node
        else:
            there = node == own.name
        return _aligned(curve, end, own) if there else None

    def owner(self, curve: Curve) -> str | None:
        """The probe that is named as the curve's label starts, or as its point, such as "12+Z"."""
        fitting = [n for n in self._probes if f"{curve.label} ".startswith((f"{n} ", f"{n},"))]
        fitting = fitting or [*self._probes & {curve.response.point}]
        return max(fitting, key=len, default=None)

    def for_probe(self, curve: Curve, probe: Probe, has_own: bool) -> Curve | None:
        """The curve, signed for the probe's direction. None if it was measured elsewhere.

        A curve with no name or place suits any probe, unless that `has_own` curves named after it.
        """
        owner, node = self.owner(curve), self._node(curve.response)
        own = end_of(probe, self._case, {})
        if node is not None and node == own.name and owner in (None, probe.name):
            return _aligned(curve, curve.response, own) or (curve if owner else None)
        if owner is not None:
            return curve if owner == probe.name else None
        elsewhere = node is not None or (curve.response.node and self._knows_responses)
        return None if elsewhere or has_own else curve

    def _node(self, end: FunctionEnd) -> str | None:
        if self._numbers is None:
            return None
        return end.name if end.name in self._case.nodes else self._nodes.get(end.node)

    def _load_case(self, curve: Curve) -> str | None:
        """The load case that an exported curve's label names, or that is named as its reference."""
        if curve.reference.point in self._load_cases:
            return curve.reference.point
        stated = curve.label.partition(f", {LOAD_CASE} = ")[2]
        # A universal file's points follow the name.
        fitting = (n for n in self._load_cases if f"{stated} ".startswith(f"{n} "))
        return max(fitting, key=len, default=None)


def _aligned(curve: Curve, measured: FunctionEnd, own: FunctionEnd) -> Curve | None:
    """The curve, negated if its `measured` end faces backwards. None if the axes differ."""
    if not (measured.direction and own.direction):
        return curve
    if abs(measured.direction) != own.direction:
        return None
    signed = curve.domain == "time" or np.iscomplexobj(curve.values)
    return replace(curve, values=-curve.values) if signed and measured.direction < 0 else curve
