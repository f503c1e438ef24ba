"""Recognising the columns of a store list from their values, where the headings do not tell."""

from collections.abc import Callable

import numpy as np

from engine.importing.cells.angles import looks_like_pair, parse_angle
from engine.importing.cells.values import Cell, is_number, text_of
from engine.importing.choices import Choices, Remark
from engine.importing.headings import qualifiers
from engine.importing.headings.fields import (
    COORDINATE_FIELDS,
    FIELDS,
    TOWN_FIELDS,
    complete_locations,
)
from engine.importing.headings.vocabulary import recognise
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.table import SAMPLED_ROWS, FileTable
from engine.names import NameIndex
from engine.places.addresses import make_query
from engine.places.areas import area_field
from engine.places.gazetteer import gazetteer
from engine.places.names import fold, words
from engine.places.slips import could_be_stores

_SAMPLED = 30
_COMPASS = frozenset(words("north south east west central northeast northwest southeast southwest"))
# The share of a column's cells that must be angles or towns; and that must be regions.
_FITTING_SHARE = 0.7
_REGION_SHARE = 0.8


def with_guesses(roles: Roles, choices: Choices) -> Roles:
    """Add the fields that no heading names, but that some column's values suggest."""
    if not roles.of(*COORDINATE_FIELDS, *TOWN_FIELDS) and choices.updating:
        names = NameIndex([*choices.updating.retailers["name"], *choices.updating.retailers["id"]])
        for column in roles.of("name", "id") or roles.spare:
            if _share(roles.table, column, names.__contains__) > 0.5:  # they need no place
                return roles if roles.of("name", "id") else roles.with_columns(name=column)
    guessed = {f: c for f, c in _guesses(roles, choices).items() if f not in choices.columns}
    if not guessed:
        return roles
    told = ", ".join(f"{roles.table.title(c)} as {FIELDS[f].lower()}" for f, c in guessed.items())
    fallback = Remark.of_fallback(f"Going by the values, took {told}.", *guessed)
    return roles.with_columns(**guessed).adding(fallback)


def _guesses(roles: Roles, choices: Choices) -> dict[str, int]:
    """Guess at the place and the name. Demand is guessed only in a table without headings."""
    table = roles.table
    free = [c for c in roles.spare if table.sample(c) and not _is_never_a_store(table.headings[c])]
    guessed: dict[str, int] = {}
    if not table.header_row and free and table.numeric(free[0]) and counts_up(table, free[0]):
        guessed["id"] = free.pop(0)
    numeric = [column for column in free if table.numeric(column)]
    is_located = bool(complete_locations(roles.columns))
    places = {} if is_located else _places(roles, choices, free, numeric)
    guessed |= places
    texts = [
        c for c in free if c not in (*numeric, *places.values()) and not mostly_pairs(table, c)
    ]
    town = places.get("city", roles.columns.get("city"))
    if not is_located and "region" not in roles.columns and town is not None:
        for column in texts:
            if column > town and _holds_states_of(table, town, column):
                guessed.setdefault("region", column)
    if not roles.has_lines and not roles.of("name", "id", "city"):
        names = [column for column in texts if column not in guessed.values()]
        if "id" not in guessed:
            names += [column for column in numeric if column < min(places.values(), default=0)]
        if names:
            guessed["name"] = names[0]
    later = [column for column in numeric if places and column > max(places.values())]
    if not table.header_row and len(later) <= 2:
        guessed |= dict(zip(("mean", "sd"), later, strict=False))
    return guessed


def _is_history(table: FileTable) -> bool:
    """Whether a table has a column of periods, and names its stores again and again."""
    fields = [recognise(heading, history=True)[0] for heading in table.headings]
    stores = [table.coded(c).labels for c, field in enumerate(fields) if field in ("name", "id")]
    return (
        bool({"date", "week", "month"} & set(fields) and stores)
        and max(map(len, stores)) < len(table) / 2
    )


def is_state(cell: Cell) -> bool:
    """Say whether a cell names a state. "West" and "ks" do somewhere, but seldom in a file."""
    text = text_of(cell)
    is_word = text.lower() in _COMPASS or (len(text) < 4 and text.islower())
    return not is_word and gazetteer().is_region(text)


def _holds_states_of(table: FileTable, town: int, column: int) -> bool:
    """Say whether a column names states that its towns are in. Most codes name some state."""
    cells = zip(table.columns[town][:_SAMPLED], table.columns[column], strict=False)
    return _share(table, column, is_state) >= _REGION_SHARE and any(
        fold(text_of(state)) in namesake.region_keys
        for name, state in cells
        for namesake in gazetteer().named(text_of(name))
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
    """Read a sample of a column as degrees, or return None unless most are angles up to `most`."""
    cells = table.columns[column][:: len(table) // SAMPLED_ROWS + 1]
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        try:
            values[row] = parse_angle(text_of(cell))[0]
        except ValueError:
            continue
    usable = np.abs(values) <= most
    return values if usable.sum() >= max(_FITTING_SHARE * len(table.sample(column)), 1) else None


def _places(roles: Roles, choices: Choices, free: list[int], numeric: list[int]) -> dict[str, int]:
    """Guess which columns place the rows, in a table whose headings give no coordinates."""
    table = roles.table
    # A planner who has chosen a town, or switched the coordinates off, wants no other guess.
    if choices.columns.keys() & {*COORDINATE_FIELDS, *TOWN_FIELDS}:
        return {}
    for column in free:
        if mostly_pairs(table, column):
            return {"coordinates": column}
    if roles.of(*TOWN_FIELDS):
        return {}
    texts = [column for column in free if column not in numeric]
    if roles.has_lines or _is_history(table):
        # Prices can look just like coordinates, and a rare remark like a town.
        return _town_column(table, [c for c in texts if "" not in table.columns[c][:_SAMPLED:2]])
    found = _degree_columns(table, free)
    if not found and (table.header_row or len(numeric) < 3):
        found = _town_column(table, texts + roles.of("name"))
    if not found and not table.header_row and 2 <= len(numeric) <= 5:
        found = _bare_number_columns(table, numeric)
    return found


def _degree_columns(table: FileTable, free: list[int]) -> dict[str, int]:
    """Find the first two neighbouring columns of fractional degrees that could place stores."""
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
        if area := area_field(map(text_of, table.sample(column))):
            return {area: column}
        for field, test in (("city", is_town), ("address", is_address)):
            if _share(table, column, test) >= _FITTING_SHARE:
                return {field: column}
    return {}


def _bare_number_columns(table: FileTable, numeric: list[int]) -> dict[str, int]:
    """Take bare numbers as ZIP codes, or else as x and y. Of five, the first names the store."""
    leading = list(map(text_of, table.columns[numeric[0]][:_SAMPLED]))
    if all(len(text) == 5 and gazetteer().zip_point(text) for text in leading):
        return {"postcode": numeric[0]}
    return dict(zip("xy", numeric[1:] if len(numeric) == 5 else numeric, strict=False))


def _share(table: FileTable, column: int, test: Callable[[str], object]) -> float:
    texts = [text_of(cell) for cell in table.sample(column)[:_SAMPLED]]
    return sum(not is_number(text) and bool(test(text)) for text in texts) / max(len(texts), 1)


def counts_up(table: FileTable, column: int) -> bool:
    """Whether a column runs 1, 2, 3, and so numbers the rows."""
    texts = list(map(text_of, table.columns[column][:_SAMPLED]))
    start = int(texts[0]) if texts[0].isdecimal() and len(texts[0]) < 10 else 0
    return (
        len(texts) > 2
        and len(table.columns) > 2
        and texts == [str(start + row) for row in range(len(texts))]
    )
