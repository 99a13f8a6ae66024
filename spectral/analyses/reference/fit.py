"""What a closed form amounts to once it is fitted to a case."""

from collections.abc import Callable
from typing import Any, NamedTuple

from spectral.analytic.structure import UniformStructure
from spectral.errors import InputError
from spectral.model import Load, Probe
from spectral.sections.properties import Damping

# Two values that differ by less than this share are the same one, in other units or arithmetic.
SAME = 1e-9


class Link(NamedTuple):
    """A probe's reading under one load: `factor` times a `structure`'s answer along `path`.

    `path` holds the place of the probe, the place of the load, the quantity and the kind of load.
    """

    structure: UniformStructure[Any]
    path: tuple[Any, Any, str, str]
    factor: float


class Fit(NamedTuple):
    """Every uncoupled structure in a model, and the link from a load to a probe, if any."""

    structures: Callable[[], list[UniformStructure[Any]]]
    link: Callable[[Probe, Load], Link | None]


def require(holds: object, reason: str) -> None:
    """Refuse the model, for `reason`, unless the condition holds."""
    if not holds:
        raise InputError(reason)


def shared_loss_factor(dampings: set[Damping]) -> float:
    """The one loss factor of a model's materials."""
    rayleigh = any(damping.alpha or damping.beta for damping in dampings)
    require(not rayleigh, "the model has Rayleigh damping, and it takes a loss factor only")
    prony = any(damping.prony for damping in dampings)
    require(not prony, "a material has Prony terms, and it takes a loss factor only")
    require(len(dampings) == 1, "the materials differ in loss factor")
    return next(iter(dampings)).loss_factor
