"""The properties of a plate's panels, by name."""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.assembly.plate.strip import panel_properties
from spectral.model import Case, Plate


class PanelTable(NamedTuple):
    """Each panel's flexural `rigidity` D (N m), `mass` per area (kg/m²) and Poisson's ratio `nu`,
    of shape (panel,), and its `damping` (panel, column), in the rows of `elements.damping`."""

    rigidity: Floats
    mass: Floats
    nu: Floats
    damping: Floats

    @property
    def loss_factor(self) -> Floats:
        """Each panel's η."""
        return self.damping[:, 0]


def panel_table(case: Case, plate: Plate) -> PanelTable:
    """The panels in their order across the plate."""
    rigidity, mass, nu, *damping = np.array([panel_properties(case, p) for p in plate.panels]).T
    return PanelTable(rigidity, mass, nu, np.column_stack(damping))
