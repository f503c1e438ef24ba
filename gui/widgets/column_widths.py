"""How wide a table's columns should be, for their font, their contents and the room there is."""

from collections.abc import Sequence
from dataclasses import dataclass

_FIRST_LINES, _SPREAD_LINES = 30, 30


@dataclass
class Need:
    """A column's width in pixels: `full` shows everything, and `least` cuts words but no figure."""

    full: int
    least: int


def sampled_lines(count: int) -> list[int]:
    """Choose the rows to measure: the first screenful, and a few from all through the rest."""
    spread = range(count - 1, 0, -max(count // _SPREAD_LINES, 1))
    return sorted({*range(min(count, _FIRST_LINES)), *spread})


def in_two_lines(heading: str) -> str:
    """Break a heading at the space nearest its middle."""
    spaces = [place for place, letter in enumerate(heading) if letter == " "]
    if "\n" in heading or not spaces:
        return heading
    place = min(spaces, key=lambda place: max(place, len(heading) - place - 1))
    return f"{heading[:place]}\n{heading[place + 1 :]}"


def shared_out(needs: Sequence[Need], room: int, air: int) -> list[int]:
    """Share out a table's width among its columns.

    The widest words are cut first, but only if that brings every column into the room. Where there
    is room to spare, each column gets up to `air` more than it needs.
    """
    if needs and (spare := room - sum(need.full for need in needs)) >= 0:
        return [need.full + min(air, spare // len(needs)) for need in needs]
    for cap in range(max((need.full for need in needs), default=0), 0, -1):
        widths = [max(min(need.full, cap), need.least) for need in needs]
        if sum(widths) <= room:
            return widths
    return [need.full for need in needs]
