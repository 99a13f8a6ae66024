"""Numbers as Fortran programs write them."""

import re

_REAL = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?", re.I | re.A)
# Far past any physical value, and small enough for a sixth power.
_LARGEST = 1e45


def fortran_real(text: str) -> float | None:
    """The value of a number such as `1.5D3` or `1.-3`, or None if the text is no number."""
    try:
        value = float(text)
    except ValueError:
        if not (found := _REAL.fullmatch(text)):
            return None
        value = float(f"{found[1]}e{found[2] or found[3]}")
    return value if abs(value) < _LARGEST and "_" not in text else None


def whole_number(text: str) -> int | None:
    """The value of an integer such as `-12`, or None if the text is none."""
    digits = text[1:] if text[:1] in "+-" else text
    return int(text) if digits.isdecimal() and len(digits) < 19 else None
