"""Deciding what each column of a store list is: by its heading, or else by its values."""

from collections.abc import Mapping

from engine.errors import suggestion
from engine.importing.cells import is_number, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.coordinates import looks_like_pair, parse_angle
from engine.importing.geocode import make_query
from engine.importing.table import Table
from engine.importing.vocabulary import EXACT_WEAK, WITHIN, is_supplier, recognise
from engine.model.retailers import OVERRIDES
from engine.model.settings import RETAILER_FIELDS
from engine.places.gazetteer import gazetteer

FIELDS = {
    "name": "Name",
    "id": "Id",
    **{key: RETAILER_FIELDS[key][0] for key in ("lat", "lon")},
    "coordinates": "Latitude, longitude",
    **{key: RETAILER_FIELDS[key][0] for key in ("x", "y", "mean", "sd")},
    "cv": "Deviation in %",
    "city": "Town",
    "region": "State or region",
    "country": "Country",
    "postcode": "Postcode",
    "address": "Address",
    "role": "Supplier mark",
    **{key: RETAILER_FIELDS[key][0] for key in OVERRIDES},
}
HISTORY_FIELDS = {"history_name": "Store", "history_period": "Period", "history_units": "Units"}
# The ways to say where a store is, best first.
LOCATIONS = (("lat", "lon"), ("coordinates",), ("x", "y"))
TOWN_FIELDS = ("city", "postcode", "address")
_AMOUNTS = ("mean", "sd", "cv", *OVERRIDES)
_TICKS = {"x", "yes", "y", "true", "1", "ja", "oui", "si", "sí", "sim"}

Columns = dict[str, int]


def chosen_columns(table: Table, choices: Choices, fields: Mapping[str, str]) -> Columns:
    for field in choices.columns:
        if field not in FIELDS and field not in HISTORY_FIELDS:
            known = [*FIELDS, *HISTORY_FIELDS]
            raise Question(f"'{field}' is not a field. {suggestion(field, known)}", "columns")
    return {
        f: table.column_named(name) for f, name in choices.columns.items() if name and f in fields
    }


def find_columns(
    table: Table, choices: Choices, notes: list[Remark], doubts: list[Remark]
) -> Columns:
    """The column for each field. Where two columns fit equally, `doubts` gains a question."""
    chosen = chosen_columns(table, choices, FIELDS)
    ranked: dict[str, list[tuple[int, int]]] = {}
    for column, heading in enumerate(table.headings):
        field, score = recognise(heading)
        if column not in chosen.values() and field and _values_fit(table, column, field, score):
            ranked.setdefault(field, []).append((-score, column))
    if choices.mean is not None:  # a stated demand beats a heading that only hints at one
        ranked["mean"] = [entry for entry in ranked.get("mean", []) if -entry[0] >= WITHIN]
    ranked = {f: sorted(found) for f, found in ranked.items() if found and f not in choices.columns}
    columns = {field: found[0][1] for field, found in ranked.items()} | chosen

    guessed = _by_values(table, columns, choices)
    if guessed:
        told = ", ".join(
            f"{table.title(column)} as {FIELDS[f].lower()}" for f, column in guessed.items()
        )
        notes.append(Remark(f"Going by the values, took {told}.", "columns"))
    columns |= guessed
    complete = [group for group in LOCATIONS if all(field in columns for field in group)]
    kept = next((g for g in complete if set(g) & set(chosen)), complete[0] if complete else None)
    if kept is not None:
        unused = {field for group in LOCATIONS for field in group} - set(kept)
        columns = {field: column for field, column in columns.items() if field not in unused}
    if "sd" in columns and "cv" in columns:
        del columns["sd" if "cv" in chosen else "cv"]
    for field in ("lat", "lon", "x", "y", "coordinates", *_AMOUNTS):
        found = ranked.get(field, [])
        if field in columns and len(found) > 1 and found[0][0] == found[1][0]:
            rivals = " or ".join(
                table.title(column) for score, column in found if score == found[0][0]
            )
            doubts.append(Remark(f"{FIELDS[field]} could be {rivals}.", "columns", field))
    return columns


def marks_supplier(text: str, heading: str) -> bool:
    """A role such as "Plant", or a tick under a heading such as "Supplier"."""
    return is_supplier(text) or (text.lower() in _TICKS and "supplier" in heading.lower())


def _values_fit(table: Table, column: int, field: str, score: int) -> bool:
    cells = table.sample(column)
    if field == "role":
        return any(
            marks_supplier(text, table.headings[column]) for text in set(table.texts(column))
        )
    if field == "coordinates":
        return _mostly_pairs(cells)
    if field in ("lat", "lon"):
        return score >= EXACT_WEAK or _degrees(cells, 1e12) is not None
    if field in (*_AMOUNTS, "x", "y"):
        named = score > EXACT_WEAK or table.headings[column].lower() == field
        return named or table.numeric(column) or (field == "cv" and bool(cells))
    if field in ("city", "region", "country", "address"):
        return bool(cells) and not table.numeric(column)
    return bool(cells) and not _mostly_pairs(cells)


def _by_values(table: Table, known: Columns, choices: Choices) -> Columns:
    """Columns that no heading names. Demand is guessed only if the headings tell nothing at all."""
    free = [c for c in range(len(table.columns)) if c not in known.values() and table.sample(c)]
    guessed: Columns = {}
    located = any(all(field in known for field in group) for group in LOCATIONS)
    declined = any(field in choices.columns for group in LOCATIONS for field in group)
    blind = not set(known) - {"name", "id"}
    if not located and not declined:
        guessed = _coordinates_by_values(table, free, blind, any(f in known for f in TOWN_FIELDS))
    free = [column for column in free if column not in guessed.values()]
    numeric = [column for column in free if table.numeric(column)]
    if blind and guessed:
        later = [column for column in numeric if column > max(guessed.values())]
        if len(later) <= 2 and (not table.header_row or choices.mean is None):
            guessed |= dict(zip(("mean", "sd"), later, strict=False))
    if not {"name", "id", "city"} & set(known):
        texts = [c for c in free if c not in numeric and not _mostly_pairs(table.sample(c))]
        leading = [c for c in numeric if blind and c < min(guessed.values(), default=0)]
        guessed |= dict(zip(["name"], texts or leading, strict=False))
    name = (known | guessed).get("name")
    placed = located or any(
        f in known | guessed for f in ("lat", "lon", "x", "coordinates", *TOWN_FIELDS)
    )
    if not placed:
        for column in (*free, *([] if name is None else [name])):
            if field := _town_field(table.sample(column)[:30]):
                guessed[field] = column
                break
    return {field: column for field, column in guessed.items() if field not in choices.columns}


def _coordinates_by_values(table: Table, free: list[int], blind: bool, has_towns: bool) -> Columns:
    for column in free:
        if _mostly_pairs(table.sample(column)):
            return {"coordinates": column}
    neighbours = [(column, column + 1) for column in free if column + 1 in free]
    for first, second in neighbours:
        a, b = (_degrees(table.sample(column), 180) for column in (first, second))
        if a is None or b is None:
            continue
        # Prices and ratings have decimals too, so beside named towns only fine ones count.
        coarse = 100 if has_towns else 1
        if (
            sum(abs(value * coarse - round(value * coarse)) > 1e-6 for value in a + b)
            > len(a + b) / 2
        ):
            swapped = sum(abs(value) > 90 for value in a) > sum(abs(value) > 90 for value in b)
            return {"lon": first, "lat": second} if swapped else {"lat": first, "lon": second}
    if blind and not table.header_row:
        numeric = [column for column in free if table.numeric(column)]
        if len(numeric) in (2, 3, 4, 5):
            first, second = numeric[len(numeric) == 5 :][:2]
            return {"x": first, "y": second}
    return {}


def _degrees(cells: list[object], most: float) -> list[float] | None:
    """The cells as angles, if nearly all are angles of at most this size."""
    values = []
    for cell in cells:
        try:
            values.append(parse_angle(text_of(cell))[0])
        except ValueError:
            continue
    values = [value for value in values if abs(value) <= most]
    return values if values and len(values) >= 0.7 * len(cells) else None


def _mostly_pairs(cells: list[object]) -> bool:
    return bool(cells) and sum(map(looks_like_pair, cells[:30])) > len(cells[:30]) / 2


def _town_field(cells: list[object]) -> str:
    """Whether most of the cells name a town, as a "city" or within an "address"."""
    texts = [text_of(cell) for cell in cells if not is_number(cell)]
    readings = {
        "city": (make_query(text, "", "", "", "") for text in texts),
        "address": (make_query("", "", "", "", text) for text in texts),
    }
    for field, queries in readings.items():
        if sum(bool(gazetteer().named(query.city)) for query in queries) >= 0.7 * max(
            len(cells), 1
        ):
            return field
    return ""
