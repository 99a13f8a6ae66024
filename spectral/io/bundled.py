"""The cases that come with the package."""

from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def bundled_cases() -> dict[str, Path]:
    """Each case file by name. A wheel has them inside the package, and a checkout beside it."""
    folder = PACKAGE / "cases" if (PACKAGE / "cases").is_dir() else PACKAGE.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}
