"""Names for array types.

Numbers are always double precision, but NumPy's hints forget that after most arithmetic.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
#: Real where they can be, as the shapes of undamped modes are, and otherwise complex.
Numbers = NDArray[Any]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]

#: The spacing of floating-point numbers at 1, which is twice the error of one rounding.
EPSILON = float(np.finfo(float).eps)
