"""Data that ships with the program: examples, map outlines, towns, icons and the manual."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def manual_folder() -> Path:
    """The docs folder, which a wheel or a bundle carries in here and a checkout keeps beside."""
    packed = FOLDER / "docs"
    return packed if packed.is_dir() else FOLDER.parent / "docs"
