"""The checks behind `spectral verify`. They are no part of the public API."""

from spectral.verification.bands import pinned_spans_group
from spectral.verification.checks import Group
from spectral.verification.closed_forms import closed_form_groups
from spectral.verification.further_theories import further_theory_groups
from spectral.verification.nafems import nafems_group
from spectral.verification.preloads import preload_groups
from spectral.verification.random_vibration import white_noise_group
from spectral.verification.scattering import scattering_group
from spectral.verification.tables import table_groups


def all_groups() -> list[Group]:
    """Every group of checks, with those of one kind together. Nothing is solved yet."""
    closed_forms = [*closed_form_groups(), *further_theory_groups(), white_noise_group()]
    closed_forms += [scattering_group(), pinned_spans_group()]
    return [*closed_forms, *preload_groups(), nafems_group(), *table_groups()]
