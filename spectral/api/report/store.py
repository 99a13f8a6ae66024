"""Arrays and texts, packed small for a file that is mailed. `assets/store.js` unpacks them."""

import base64
import zlib
from typing import Any

import numpy as np

from spectral.arrays import Numbers

#: Values are rounded to one of this many steps on each side of zero.
LEVELS = 2047
#: What stands for NaN among those steps.
MISSING = -32768


class Store:
    """Packed `items`, each known by its position. Equal ones are kept once."""

    def __init__(self) -> None:
        self.items: list[tuple[str, str]] = []
        #: Their size in the file, in bytes.
        self.size = 0
        self._numbers: dict[tuple[str, str], int] = {}

    def array(self, values: Any, dtype: str) -> int:
        """Keep numbers, flattened, as "i2", "u4", "f4" or "f8".

        Smooth ones compress far better as differences, with their bytes sorted by significance.
        """
        flat = np.ascontiguousarray(values, f"<{dtype}").ravel()
        words = flat.view(f"<u{min(flat.itemsize, 4)}")
        steps = np.diff(words, prepend=words.dtype.type(0))
        return self._keep(dtype, steps.view(np.uint8).reshape(-1, words.itemsize).T.tobytes())

    def curve(self, values: Any) -> int:
        """Keep numbers in single precision, unless that would lose some or merge neighbours."""
        values = np.asarray(values, dtype=float)
        values = np.where(np.isfinite(values), values, np.nan)
        sizes = abs(values[np.isfinite(values) & (values != 0)])
        extreme = len(sizes) and not 1e-37 < sizes.min() <= sizes.max() < 1e37
        narrow = len(sizes) and 0 < np.ptp(sizes) < 1e-2 * sizes.max()
        return self.array(values, "f8" if extreme or narrow else "f4")

    def rounded(self, values: Numbers, peak: float) -> dict[str, Any]:
        """Keep real or complex `values` (station,) in steps of 1/`LEVELS` of their `peak`."""
        found: dict[str, Any] = {"step": peak / LEVELS}
        for key, part in (("re", values.real), ("im", values.imag)):
            steps = np.rint(part / (peak or 1.0) * LEVELS)
            steps = np.where(np.isfinite(steps), steps, MISSING)
            if steps.any():
                found[key] = self.array(steps, "i2")
        return found

    def text(self, text: str) -> int:
        """Keep a text."""
        return self._keep("text", text.encode("utf-8", "replace"))

    def picture(self, png: bytes) -> int:
        """Keep an image."""
        return self._keep("png", png)

    def _keep(self, kind: str, raw: bytes) -> int:
        item = kind, base64.b64encode(zlib.compress(raw)).decode()
        if item not in self._numbers:
            self._numbers[item] = len(self.items)
            self.items.append(item)
            self.size += len(item[1])
        return self._numbers[item]
