"""Matplotlib figures that show users' text as typed, and turning them into picture files."""

import io
import logging
import warnings
from functools import cache

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from engine.presentation.text import printable

# Tried in turn for each letter. Windows ships the first group; Linux may have the second.
_FALLBACK_FONTS = (
    *("Malgun Gothic", "Microsoft YaHei", "Yu Gothic", "Nirmala UI", "Leelawadee UI"),
    *("Noto Sans CJK JP", "NanumGothic", "Noto Sans Devanagari", "Noto Sans Thai"),
)


@cache
def _configure() -> None:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    first = "Segoe UI" if "Segoe UI" in installed else "DejaVu Sans"
    fonts = [first, "DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
    matplotlib.rcParams["font.family"] = list(dict.fromkeys(fonts))
    matplotlib.rcParams["font.size"] = 8.5 if first == "Segoe UI" else 8
    matplotlib.rcParams["text.parse_math"] = False  # or "Save $$ Mart" would be read as TeX
    # A letter that no font has is drawn as a box, which says so well enough.
    warnings.filterwarnings("ignore", "Glyph .* missing from")
    # A font that lacks a weight is drawn in its nearest one, which is no news to a planner.
    logging.getLogger(font_manager.__name__).setLevel(logging.ERROR)


def new_figure(width_in: float = 6.4, height_in: float = 4.0) -> Figure:
    _configure()
    return Figure(figsize=(width_in, height_in), dpi=100)


def label(text: str, most: int = 28) -> str:
    """A user's text, short enough for a plot."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most - 1]}…"


def picture(figure: Figure, kind: str = "png", dpi: float = 200) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi)
    return buffer.getvalue()
