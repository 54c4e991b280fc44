"""Where the page's scripts and styles are."""

from pathlib import Path


def assets_folder() -> Path:
    """A wheel holds the assets inside the package; a checkout has them at its top."""
    packaged = Path(__file__).parent / "assets"
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "assets"
