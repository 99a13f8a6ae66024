"""Names for array types.

Numbers are always double precision, but NumPy's hints forget that after most arithmetic.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]
