"""A section force, or the strain or stress of a fibre, at even places along a frame's members."""

import numpy as np

from spectral.analyses.fields.frame_field import FrameField, Samples
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.assembly.frame.stresses import fibre_weights, modulus_factor
from spectral.assembly.output_operator import Weights
from spectral.context import Context
from spectral.model import Case, WaveField
from spectral.model.analyses import field_probe
from spectral.model.case import preload_of
from spectral.output import Output
from spectral.sections.taper import tapers


class SectionField(FrameField):
    """The `Places` of a frame's section force, strain or stress, read as a probe would read it."""

    dims = ("member", "point")
    order = (1, 0)

    def __init__(
        self, case: Case, analysis: WaveField, groups: list[list[int]], context: Context
    ) -> None:
        super().__init__(case, analysis, groups, context)
        self._probe = field_probe(analysis, member="", at=0.0)
        self.name, self.shape, self.lever = analysis.quantity, self.shape[:2], np.ones((1, 1))
        self.units = self.peak_unit = self._probe.unit
        self._properties = MemberProperties(case, damped=True)

    def _samples(self, numbers: Integers) -> Samples:
        member, x = self._places(numbers)
        # A uniform member has the same weights all along.
        even = [not (preload_of(self._case) or tapers(self._case, m)) for m in self._case.members]
        keys = member + 1j * np.where(np.take(even, member), 0, x)
        distinct, which = np.unique(keys, return_inverse=True)
        weights = [self._weights(int(each.real), each.imag) for each in distinct]

        def read(s: Complexes, states: Complexes) -> Complexes:
            table = np.empty((len(s), len(weights), states.shape[2]), dtype=complex)
            for index, each in enumerate(weights):
                table[:, index] = each(s) if callable(each) else each
                if self.name == "strain":
                    factor = modulus_factor(self._case, int(distinct[index].real), s)
                    table[:, index] /= factor[:, None]
            return np.asarray(np.einsum("spi,spi->ps", states, table[:, which]))

        return Samples(member, x, read)

    def _weights(self, member: int, x: float) -> Floats | Weights:
        fields = self._system.mesh.fields
        if self.name == "force":
            return np.append(np.zeros(len(fields)), np.equal(fields, self._probe.dof or ""))
        probe = self._probe.model_copy(update={"at": x})
        return fibre_weights(self._case, self._properties, fields, probe, member)

    def label(self, output: Output) -> None:
        self._label_members(output)
        output.attrs["quantity"], probe = self.name, self._probe
        if probe.dof:
            output.attrs["component"] = probe.dof
        elif probe.fibre:
            output.attrs["component"] = "at [{:g}, {:g}] m".format(*probe.fibre)
