"""Recognising the columns of a store list from their values, where the headings do not tell."""

from collections.abc import Callable

import numpy as np

from engine.importing.cells.angles import looks_like_pair, parse_angle
from engine.importing.cells.values import is_number, text_of
from engine.importing.headings import qualifiers
from engine.importing.headings.vocabulary import recognise
from engine.importing.tables.table import SAMPLED_ROWS, FileTable
from engine.places.addresses import make_query
from engine.places.gazetteer import gazetteer
from engine.places.slips import could_be_stores

_SAMPLED = 30
# The share of a column's cells that must be angles or towns; and that must be regions.
_FITTING_SHARE = 0.7
_REGION_SHARE = 0.8


def guess_columns(
    table: FileTable, known: dict[str, int], located: bool, has_towns: bool, dated: bool = False
) -> dict[str, int]:
    """Fields for columns that no heading names. Demand is guessed only if there are no headings."""
    free = [c for c in range(len(table.columns)) if c not in known.values() and table.sample(c)]
    free = [column for column in free if not _is_never_a_store(table.headings[column])]
    numeric = [column for column in free if table.numeric(column)]
    texts = [column for column in free if column not in numeric]
    guessed: dict[str, int] = {}
    if not table.header_row and numeric[:1] == free[:1] != [] and _counts_up(table, free[0]):
        guessed["id"] = numeric.pop(0)
        free.pop(0)
    name_column = [known["name"]] if "name" in known else []
    places = (
        {} if located else _places(table, free, numeric, texts + name_column, has_towns or dated)
    )
    guessed |= places
    texts = [c for c in texts if c not in places.values() and not mostly_pairs(table, c)]
    town = (known | guessed).get("city")
    if not located and "region" not in known and town is not None:
        regions = [
            c
            for c in texts
            if c > town and _share(table, c, gazetteer().is_region) >= _REGION_SHARE
        ]
        if regions:
            guessed["region"] = regions[0]
    if not dated and not {"name", "id", "city"} & set(known):
        names = [column for column in texts if column not in guessed.values()]
        if "id" not in guessed:
            names += [column for column in numeric if column < min(places.values(), default=0)]
        if names:
            guessed["name"] = names[0]
    later = [column for column in numeric if places and column > max(places.values())]
    if not table.header_row and len(later) <= 2:
        guessed |= dict(zip(("mean", "sd"), later, strict=False))
    return guessed


def is_history(table: FileTable) -> bool:
    """Whether a table has a column of periods, and names its stores again and again."""
    fields = [recognise(heading, history=True)[0] for heading in table.headings]
    stores = [table.coded(c).labels for c, field in enumerate(fields) if field in ("name", "id")]
    return (
        bool({"date", "week", "month"} & set(fields) and stores)
        and max(map(len, stores)) < len(table) / 2
    )


def holds_towns(table: FileTable, column: int) -> bool:
    return "city" in _town_column(table, [column])


def _is_never_a_store(heading: str) -> bool:
    return (
        qualifiers.counts_rows(heading)
        or qualifiers.numbers_documents(heading)
        or qualifiers.side_of(heading) is qualifiers.Side.ORIGIN
    ) and not heading.startswith("Unnamed")


def mostly_pairs(table: FileTable, column: int) -> bool:
    return _share(table, column, looks_like_pair) > 0.5


def angles(table: FileTable, column: int, most: float = np.inf) -> np.ndarray | None:
    """Some of a column as degrees, with NaN for other cells, if most are angles up to `most`."""
    cells = table.columns[column][:: len(table) // SAMPLED_ROWS + 1]
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        try:
            values[row] = parse_angle(text_of(cell))[0]
        except ValueError:
            continue
    usable = np.abs(values) <= most
    return values if usable.sum() >= max(_FITTING_SHARE * len(table.sample(column)), 1) else None


def _places(
    table: FileTable, free: list[int], numeric: list[int], texts: list[int], has_towns: bool
) -> dict[str, int]:
    for column in free:
        if mostly_pairs(table, column):
            return {"coordinates": column}
    if has_towns or is_history(table):  # prices and ratios can look just like coordinates
        return {}
    found = _degree_columns(table, free)
    if not found and (table.header_row or len(numeric) < 3):
        found = _town_column(table, texts)
    if not found and not table.header_row and 2 <= len(numeric) <= 5:
        found = _bare_number_columns(table, numeric)
    return found


def _degree_columns(table: FileTable, free: list[int]) -> dict[str, int]:
    """The first two neighbouring columns of fractional degrees that could place stores."""
    for first in (column for column in free if column + 1 in free):
        a, b = angles(table, first, 180), angles(table, first + 1, 180)
        if a is None or b is None:
            continue
        if np.nanmean(np.r_[a, b] % 1 > 0) > 0.5 and could_be_stores(b, a):
            swapped = (np.abs(a) > 90).sum() > (np.abs(b) > 90).sum()
            return {"lon": first, "lat": first + 1} if swapped else {"lat": first, "lon": first + 1}
    return {}


def _town_column(table: FileTable, texts: list[int]) -> dict[str, int]:
    def is_town(text: str) -> object:
        return gazetteer().named(make_query(text, "", "", "", "").city)

    def is_address(text: str) -> object:
        return gazetteer().named(make_query("", "", "", "", text).city)

    for column in texts:
        for field, test in (("city", is_town), ("address", is_address)):
            if _share(table, column, test) >= _FITTING_SHARE:
                return {field: column}
    return {}


def _bare_number_columns(table: FileTable, numeric: list[int]) -> dict[str, int]:
    """ZIP codes, or else x and y; of five columns of numbers, the first names the store."""
    leading = list(map(text_of, table.columns[numeric[0]][:_SAMPLED]))
    if all(len(text) == 5 and gazetteer().zip_point(text) for text in leading):
        return {"postcode": numeric[0]}
    return dict(zip("xy", numeric[1:] if len(numeric) == 5 else numeric, strict=False))


def _share(table: FileTable, column: int, test: Callable[[str], object]) -> float:
    texts = [text_of(cell) for cell in table.sample(column)[:_SAMPLED]]
    return sum(not is_number(text) and bool(test(text)) for text in texts) / max(len(texts), 1)


def _counts_up(table: FileTable, column: int) -> bool:
    """Whether a column runs 1, 2, 3, and so numbers the rows."""
    texts = list(map(text_of, table.columns[column][:_SAMPLED]))
    start = int(texts[0]) if texts[0].isdecimal() and len(texts[0]) < 10 else 0
    return (
        len(texts) > 2
        and len(table.columns) > 2
        and texts == [str(start + row) for row in range(len(texts))]
    )
