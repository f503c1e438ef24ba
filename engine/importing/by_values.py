"""Recognising the columns of a store list from their values, where the headings do not tell."""

from collections.abc import Callable

import numpy as np

from engine.importing.cells import is_number, text_of
from engine.importing.coordinates import looks_like_pair, parse_angle
from engine.importing.geocode import make_query
from engine.importing.repairs import could_be_stores
from engine.importing.table import Table
from engine.importing.vocabulary import recognise
from engine.places.gazetteer import gazetteer

_SAMPLED = 30


def guess_columns(
    table: Table, known: dict[str, int], located: bool, has_towns: bool
) -> dict[str, int]:
    """Fields for columns that no heading names. Demand is guessed only if there are no headings."""
    free = [c for c in range(len(table.columns)) if c not in known.values() and table.sample(c)]
    numeric = [column for column in free if table.numeric(column)]
    texts = [column for column in free if column not in numeric]
    guessed: dict[str, int] = {}
    if not table.header_row and numeric[:1] == free[:1] != [] and _counts_up(table, free[0]):
        guessed["id"] = numeric.pop(0)
        free.pop(0)
    places = (
        {}
        if located
        else _places(
            table, free, numeric, texts + [known[f] for f in ("name",) if f in known], has_towns
        )
    )
    guessed |= places
    texts = [
        column
        for column in texts
        if column not in places.values() and not mostly_pairs(table, column)
    ]
    if not located and "region" not in known and "city" in known | guessed:
        regions = (
            c
            for c in texts
            if _share(table, c, gazetteer().is_region) >= 0.8 and c > (known | guessed)["city"]
        )
        guessed |= dict(zip(["region"], regions, strict=False))
    if not {"name", "id", "city"} & set(known):
        leading = [
            c for c in numeric if c < min(places.values(), default=0) and "id" not in guessed
        ]
        guessed |= dict(
            zip(["name"], [c for c in texts if c not in guessed.values()] or leading, strict=False)
        )
    later = [column for column in numeric if places and column > max(places.values())]
    if not table.header_row and len(later) <= 2:
        guessed |= dict(zip(("mean", "sd"), later, strict=False))
    return guessed


def is_history(table: Table) -> bool:
    """Whether a table has a column of periods, and names its stores again and again."""
    fields = [recognise(heading, history=True)[0] for heading in table.headings]
    stores = [set(table.texts(c)) for c, field in enumerate(fields) if field in ("name", "id")]
    return (
        bool({"date", "week", "month"} & set(fields) and stores)
        and max(map(len, stores)) < len(table) / 2
    )


def mostly_pairs(table: Table, column: int) -> bool:
    return _share(table, column, looks_like_pair) > 0.5


def angles(table: Table, column: int, most: float = np.inf) -> np.ndarray | None:
    """Some of a column as degrees, with NaN for other cells, if most are angles up to `most`."""
    cells = table.columns[column][:: len(table) // 200 + 1]
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        try:
            values[row] = parse_angle(text_of(cell))[0]
        except ValueError:
            continue
    usable = np.abs(values) <= most
    return values if usable.sum() >= max(0.7 * len(table.sample(column)), 1) else None


def _places(
    table: Table, free: list[int], numeric: list[int], texts: list[int], has_towns: bool
) -> dict[str, int]:
    for column in free:
        if mostly_pairs(table, column):
            return {"coordinates": column}
    if has_towns or is_history(table):  # prices and ratios can look just like coordinates
        return {}
    for first in (column for column in free if column + 1 in free):
        a, b = angles(table, first, 180), angles(table, first + 1, 180)
        if (
            a is not None
            and b is not None
            and np.nanmean(np.r_[a, b] % 1 > 0) > 0.5
            and could_be_stores(b, a)
        ):
            swapped = (np.abs(a) > 90).sum() > (np.abs(b) > 90).sum()
            return {"lon": first, "lat": first + 1} if swapped else {"lat": first, "lon": first + 1}
    if table.header_row or len(numeric) < 3:
        for column in texts:
            if (
                _share(
                    table,
                    column,
                    lambda text: gazetteer().named(make_query(text, "", "", "", "").city),
                )
                >= 0.7
            ):
                return {"city": column}
            if (
                _share(
                    table,
                    column,
                    lambda text: gazetteer().named(make_query("", "", "", "", text).city),
                )
                >= 0.7
            ):
                return {"address": column}
    if not table.header_row and 2 <= len(numeric) <= 5:
        if all(
            len(text) == 5 and gazetteer().zip_point(text)
            for text in table.texts(numeric[0])[:_SAMPLED]
        ):
            return {"postcode": numeric[0]}
        return dict(zip("xy", numeric[len(numeric) == 5 :], strict=False))
    return {}


def _share(table: Table, column: int, test: Callable[[str], object]) -> float:
    texts = [text_of(cell) for cell in table.sample(column)[:_SAMPLED]]
    return sum(not is_number(text) and bool(test(text)) for text in texts) / max(len(texts), 1)


def _counts_up(table: Table, column: int) -> bool:
    """Whether a column runs 1, 2, 3, and so numbers the rows."""
    texts = table.texts(column)[:_SAMPLED]
    start = int(texts[0]) if texts[0].isdecimal() and len(texts[0]) < 10 else 0
    return (
        len(texts) > 2
        and len(table.columns) > 2
        and texts == [str(start + row) for row in range(len(texts))]
    )
