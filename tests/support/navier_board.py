"""The case of the board that `navier_oracle` solves."""

from navier_oracle import NU, RHO, A, B, E, H

import spectral as sp


def board(length=A, material=None, edges=("simply-supported",) * 2, **tables):
    plate = {"edges": list(edges), "panels": [{"width": B, "thickness": H, "material": "m"}]}
    return sp.Case(
        materials={"m": {"E": E, "nu": NU, "density": RHO, **(material or {})}},
        plate=plate | ({"length": length} if length else {}),
        **tables,
    )
