"""What lies under a network: the world or a plain grid, and a scale bar."""

from collections.abc import Iterable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import MaxNLocator

from engine.arrays import Floats
from engine.places.gazetteer import gazetteer
from engine.places.outlines import rings_within
from engine.presentation.numbers import Numbers
from engine.presentation.palette import Palette
from engine.presentation.viewport import Viewport

# The outlines are good to about 4 km. Closer in than this they would put stores in the sea.
_OUTLINES_FROM_DEGREES_PER_PIXEL = 0.0018


class LabelRoom:
    """Keeps labels from overlapping, by estimated boxes in pixels."""

    def __init__(self, size: tuple[float, float]) -> None:
        self.size = size
        self.taken: list[tuple[float, float, float, float]] = []

    def reserve(self, x: float, y: float, width: float, height: float) -> None:
        self.taken.append((x - width / 2, y - height / 2, x + width / 2, y + height / 2))

    def beside(self, x: float, y: float, text: str, needed: bool) -> tuple[float, float] | None:
        """Take the first free space for a label around a marker, and return its offset.

        If there is none, a label that is `needed` goes under the marker all the same.
        """
        aside = 3.3 * len(text) + 11
        offsets = ((0, -16), (0, 16), (aside, 0), (-aside, 0), (aside - 9, 16), (9 - aside, -16))
        for across, up in offsets:
            if self.claim(x + across, y + up, text):
                return across, up
        if not needed:
            return None
        self.reserve(x, y + offsets[0][1], 2 * aside, 14)
        return offsets[0]

    def claim(self, x: float, y: float, text: str) -> bool:
        """Take the space for a label centred here, if it is free and inside the map."""
        half = sum(3.3 if letter < "\u1100" else 5.6 for letter in text) + 3
        if not (half < x < self.size[0] - half and 8 < y < self.size[1] - 8):
            return False
        if any(
            x - half < r and x + half > left and y - 6 < t and y + 6 > b
            for left, b, r, t in self.taken
        ):
            return False
        self.reserve(x, y, 2 * half, 12)
        return True


def draw_ground(
    axes: Axes, view: Viewport, size: tuple[float, float], numbers: Numbers, palette: Palette
) -> list[Artist]:
    low, high = view.box(size)
    if not view.geographic or view.per_pixel < _OUTLINES_FROM_DEGREES_PER_PIXEL:
        axes.set_facecolor(palette.land)
        return _grid(axes, view, low, high, numbers, palette)
    axes.set_facecolor(palette.sea)
    styles = {
        "countries": (palette.land, palette.border, 0.6),
        "states": ("none", palette.border, 0.25),
        "lakes": (palette.sea, palette.border, 0.3),
    }
    artists: list[Artist] = []
    for layer, (face, edge, width) in styles.items():
        rings = list(rings_within(layer, low, high, 2 * view.per_pixel))
        shapes = PolyCollection(rings, facecolors=face, edgecolors=edge, linewidths=width, zorder=0)
        artists.append(axes.add_collection(shapes, autolim=False))
    return artists


def draw_towns(
    axes: Axes, view: Viewport, room: LabelRoom, known: Iterable[str], palette: Palette
) -> list[Artist]:
    """Name a few large towns for bearings, other than those that name a retailer."""
    low, high = view.box(room.size)
    artists: list[Artist] = []
    skipped = set(known)
    for name, point in gazetteer().largest_within(low, high, 40):
        x, y = (point - low) / view.steps
        if name not in skipped and len(artists) < 10 and room.claim(x, y, name):
            room.reserve(x, y, 130, 60)
            style = {"color": palette.muted, "size": "small", "style": "italic", "zorder": 3.5}
            artists.append(axes.text(*point, name, style, ha="center", va="center"))
    return artists


def draw_scale_bar(
    axes: Axes,
    view: Viewport,
    size: tuple[float, float],
    unit: str,
    numbers: Numbers,
    palette: Palette,
) -> list[Artist]:
    distance, pixels = view.scale_bar(unit, min(110, size[0] / 4))
    right, bottom, tick = 1 - 14 / size[0], 22 / size[1], 4 / size[1]
    left = right - pixels / size[0]
    x, y = [left, left, right, right], [bottom + tick, bottom, bottom, bottom + tick]
    lines = axes.plot(
        x,
        y,
        color=palette.ink,
        lw=1,
        transform=axes.transAxes,
        scalex=False,
        scaley=False,
        zorder=9,
    )
    text = f"{numbers.number(distance)} {unit}"
    style = {"color": palette.ink, "transform": axes.transAxes, "zorder": 9}
    return [
        *lines,
        axes.text((left + right) / 2, bottom + tick, text, style, ha="center", va="bottom"),
    ]


def _grid(
    axes: Axes, view: Viewport, low: Floats, high: Floats, numbers: Numbers, palette: Palette
) -> list[Artist]:
    ticks = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low[1], high[1])
    step = float(ticks[1] - ticks[0])
    wide = step * max(1, round((high[0] - low[0]) / step / 12))
    xs = np.arange(np.ceil(low[0] / wide), high[0] / wide) * wide
    ys = np.arange(np.ceil(low[1] / step), high[1] / step) * step
    lines = [[(x, low[1]), (x, high[1])] for x in xs] + [[(low[0], y), (high[0], y)] for y in ys]
    grid = LineCollection(lines, colors=palette.line, linewidths=0.6, zorder=0)
    artists: list[Artist] = [axes.add_collection(grid, autolim=False)]
    if not view.geographic:
        (dx, dy), style = 3 * view.steps, {"color": palette.muted, "size": "small", "clip_on": True}
        artists += [
            axes.text(x + dx, low[1] + dy, numbers.number(x, 9), style)
            for x in xs
            if x > low[0] + 12 * dx
        ]
        artists += [
            axes.text(low[0] + dx, y + dy, numbers.number(y, 9), style)
            for y in ys
            if y > low[1] + 6 * dy
        ]
    return artists
