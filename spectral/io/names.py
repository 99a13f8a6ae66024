"""File names made from users' names, which must never act as paths."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_BYTES = 80
WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def safe_name(text: str) -> str:
    """`text` as part of a file name on any system: letters, digits, "_" and "-" alone."""
    name = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", text))
    name = name.encode()[:LONGEST_BYTES].decode(errors="ignore").strip("_-") or "unnamed"
    return f"{name}_" if WINDOWS_DEVICES.fullmatch(name) else name


def safe_stem(stem: str) -> str:
    """The start of a file's name, which is left at its full length if it is safe already."""
    return stem if re.fullmatch(r"\w[\w-]*", stem) else safe_name(stem)


def safe_names(texts: Iterable[str]) -> dict[str, str]:
    """A safe name for each text. Names that would be alike, letter case aside, are numbered."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for text in dict.fromkeys(texts):
        name = stem = safe_name(text)
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name.casefold())
        names[text] = name
    return names
