"""A closed form for the bending waves that a crack scatters."""

import numpy as np

from spectral.verification.checks import Group, closed_form
from spectral.verification.models import Model, Run

# Those of the bundled case, in SI.
_RIGIDITY, _MASS, _EXTRA_LENGTH = 70e9 * 0.02 * 0.01**3 / 12, 2700 * 0.02 * 0.01, 0.02


def scattering_group() -> Group:
    """An Euler–Bernoulli beam with a rotational spring in it."""
    hertz = np.geomspace(1, 1e4, 9)
    b = (_MASS * (2 * np.pi * hertz) ** 2 / _RIGIDITY) ** 0.25 * _EXTRA_LENGTH / 4
    reflection = -1j * b / (1 + b + 1j * b)
    model = Model("cracked_beam", each_member={"theory": "euler"})
    run = Run(model, {"type": "scattering", "frequencies": hertz.tolist()})

    return closed_form(
        "Bending waves at a crack",
        "A spring K in a beam reflects r = -ib / (1 + b + ib), where b = kEI / 4K.",
        run.check("reflected amplitude", reflection, 1e-9, "amplitude", 0, 0),
        run.check("transmitted power", 1 - abs(reflection) ** 2, 1e-9, "power", 0, 2),
    )
