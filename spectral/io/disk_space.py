"""Whether results will fit on the disk, asked before the work of finding them."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from spectral.errors import SpectralError
from spectral.model import Case, WaveField
from spectral.model.checks.sizes import stored_values


def require_room(path: Path, needed: int) -> None:
    """Refuse to write `needed` bytes beside `path` if its disk has fewer free."""
    try:
        free = shutil.disk_usage(path.resolve().parent).free
    except OSError:  # some network drives do not say, and a write that fails is still reported
        return
    if needed > free:
        raise SpectralError(
            f"cannot write {path}: the results need {_shown(needed)}, and its disk has "
            f"{_shown(free)} free. Free some space, write elsewhere, or ask for fewer values"
        )


def least_bytes(case: Case, names: Sequence[str]) -> int:
    """The size of the responses and the fields that the analyses with these `names` will store."""
    given, total = case.as_given() if any(a.sweep for a in case.analyses.values()) else {}, 0
    for name in names:
        analysis = case.analyses[name]
        each = 16 if getattr(analysis, "frequencies", None) else 8  # complex or real
        if isinstance(analysis, WaveField) and case.plate is None:
            each *= len(case.kept_dofs)
        total += each * stored_values(case, name, given)
    return total


def _shown(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"
