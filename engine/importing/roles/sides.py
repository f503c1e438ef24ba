"""Keeping a store's place to the columns of one party, where a table describes several."""

from engine.importing.choices import Remark
from engine.importing.headings import qualifiers
from engine.importing.headings.fields import COORDINATE_FIELDS, PLACE_FIELDS, TOWN_FIELDS
from engine.importing.headings.qualifiers import Side, side_of
from engine.importing.headings.splitting import heading_words
from engine.importing.roles.weighing import Candidate
from engine.importing.tables.table import FileTable

# Coordinates that stand beside more towns than this, on average, are not those towns'.
_TOWNS_AT_A_POINT = 1.3
_COMPARED_ROWS = 5_000


def keep_to_one_side(
    table: FileTable,
    ranked: dict[str, list[Candidate]],
    chosen: dict[str, int],
    notes: list[Remark],
) -> None:
    """Drop candidates that would mix two places, such as a delivery town and a billing postcode."""
    locating = (*TOWN_FIELDS, *COORDINATE_FIELDS)
    leading = [chosen[field] for field in locating if field in chosen]
    options = leading or [column for field in locating for _, column in ranked.get(field, [])]
    if not options:
        return
    lead = min(options, key=lambda column: side_of(table.headings[column]).value)
    side = side_of(table.headings[lead])
    for field in ranked.keys() & PLACE_FIELDS:
        ranked[field] = [
            candidate
            for candidate in ranked[field]
            if side_of(table.headings[candidate.column]) in (side, Side.UNSTATED)
            or (
                side is Side.UNSTATED
                and field in COORDINATE_FIELDS
                and _differs_by_row(table, candidate.column)
            )
        ]
    if side is Side.ORIGIN and not leading:
        text = (
            f"The stores were placed by {table.title(lead)}, which may be where the goods come "
            "from. No column says where they go."
        )
        notes.append(Remark(text, "columns", "city", doubt=True))
    towns = [chosen["city"]] if "city" in chosen else []
    towns += [column for _, column in ranked.get("city", [])]
    if towns:
        _follow_town(table, ranked, towns[0])
        if side is Side.DESTINATION or "city" in chosen or len(towns) > 1:
            _drop_foreign_points(table, ranked, towns[0], notes)


def may_buy(heading: str) -> bool:
    """False of a vendor's name or a salesperson's number, which stand for no store."""
    bystander = qualifiers.BYSTANDERS & set(heading_words(heading))
    return side_of(heading) is not Side.ORIGIN and not bystander


def numbers_buyers(heading: str) -> bool:
    """True of "Store No", "Ship-to" and a bare "Id", but not of "Batch No"."""
    parts = set(heading_words(heading))
    return (
        bool(parts & qualifiers.STORES)
        or parts <= qualifiers.NUMBERS
        or side_of(heading) is Side.DESTINATION
    )


def _differs_by_row(table: FileTable, column: int) -> bool:
    """Origins are few. In a list of depots, though, "Depot latitude" places each row."""
    cells = table.sample(column)
    return len(set(cells)) == len(cells) > 1


def _follow_town(table: FileTable, ranked: dict[str, list[Candidate]], town: int) -> None:
    """Beside "Order City", "Order State" is the state and "Customer Zip" is not the postcode."""
    parties = {
        heading_words(heading)[0]
        for heading in table.headings
        if heading_words(heading)[1:] == heading_words(table.headings[town])[1:] != ()
    }
    others = parties - set(heading_words(table.headings[town])[:1])
    for field in ranked.keys() & {"region", "country", "postcode", "address"}:
        ranked[field] = [
            candidate
            for candidate in ranked[field]
            if not others & set(heading_words(table.headings[candidate.column])[:1])
        ]


def _drop_foreign_points(
    table: FileTable, ranked: dict[str, list[Candidate]], town: int, notes: list[Remark]
) -> None:
    """A plain "Latitude" beside a delivery town may be that of the warehouse."""
    for _, column in ranked.get("lat", [])[:1]:
        cells = (table.columns[own][:_COMPARED_ROWS] for own in (column, town))
        pairs = {pair for pair in zip(*cells, strict=True) if "" not in pair}
        unstated = side_of(table.headings[column]) is Side.UNSTATED
        if unstated and len(pairs) > _TOWNS_AT_A_POINT * len({point for point, _ in pairs}):
            ranked["lat"], ranked["lon"] = [], []
            text = f"The coordinates were not used: they do not follow {table.title(town)}."
            notes.append(Remark(text, "columns", "lat"))
