"""A random response's spectral densities, as curves for dataset 58."""

from collections.abc import Iterator

import numpy as np

from spectral.io.curves import Curve
from spectral.io.labels import probe_units, select, si_point_label, sweep_points
from spectral.io.load_cases import acting_loads
from spectral.io.node_numbers import end_of, node_numbers
from spectral.model import Case
from spectral.model.relative_motion import is_relative, reads_translation
from spectral.output import Output


def density_curves(output: Output, case: Case) -> Iterator[Curve]:
    """A curve for each probe, at each point of a sweep that succeeded.

    Its `unit` is the probe's own, and its values are in the square of that per Hz.
    """
    probes, numbers = {probe.name: probe for probe in case.probes}, node_numbers(case)
    loads = acting_loads(case, output)
    for point in sweep_points(output):
        alone = select(output, point)
        spectra = np.asarray(alone["psd"])
        if np.isnan(spectra).all():
            continue
        # The format has six digits for a frequency. Of those that they merge, the highest is kept.
        written = np.array([float(f"{each:.5e}") for each in np.asarray(alone["frequency"])])
        hertz, place = np.unique(written, return_inverse=True)
        for name, unit, psd in zip(alone["probe"], probe_units(output), spectra, strict=True):
            probe, values = probes[str(name)], np.full(len(hertz), np.nan)
            np.fmax.at(values, place, psd)
            label = ", ".join(filter(None, (probe.name, si_point_label(output, point))))
            end = end_of(probe, case, numbers)
            relative = is_relative(loads, probe) if reads_translation(probe) else None
            yield Curve(label, "frequency", hertz, values, unit, "", end, end, relative)
