"""Keeping a store's place to the columns of one party, where a table describes several."""

from collections.abc import Callable

import numpy as np

from engine.importing.cells.angles import read_angles, read_pairs
from engine.importing.choices import Choices, Remark
from engine.importing.headings import qualifiers
from engine.importing.headings.fields import COORDINATE_FIELDS, PLACE_FIELDS, TOWN_FIELDS
from engine.importing.headings.qualifiers import Side, side_of
from engine.importing.headings.splitting import heading_words
from engine.importing.roles.weighing import Candidate
from engine.importing.tables.table import FileTable
from engine.places.gazetteer import gazetteer, km_between

# Coordinates that stand beside more towns than this, on average, are not those towns'.
_TOWNS_AT_A_POINT = 1.3
_COMPARED_ROWS = 5_000
# Coordinates are at a town if they are this near it. So many rows are checked for that.
_NEAR_KM, _CHECKED_ROWS = 50, 100

Ranked = dict[str, list[Candidate]]


def of_one_party(
    table: FileTable, ranked: Ranked, chosen: dict[str, int], choices: Choices
) -> tuple[Ranked, list[Remark]]:
    """Drop candidates that would mix two places, such as a delivery town and a billing postcode."""
    locating = (*TOWN_FIELDS, *COORDINATE_FIELDS)
    answered = {chosen[field]: field for field in locating if field in chosen}
    options = answered or {c: field for field in locating for _, c in ranked.get(field, [])}
    if not options:
        return ranked, []
    lead = min(options, key=lambda column: side_of(table.headings[column]).value)
    side, remarks = side_of(table.headings[lead]), []

    def is_on_side(field: str, column: int) -> bool:
        if side_of(table.headings[column]) in (side, Side.UNSTATED):
            return True
        is_own_point = field in COORDINATE_FIELDS and _differs_by_row(table, column)
        return side is Side.UNSTATED and is_own_point

    ranked = _keeping(ranked, is_on_side)
    if side is Side.ORIGIN and not answered:
        text = (
            f"The stores were placed by {table.title(lead)}, which may be where the goods come "
            "from. No column says where they go."
        )
        remarks.append(Remark.of_fallback(text, options[lead]))
    towns = [chosen[field] for field in TOWN_FIELDS if field in chosen]
    is_chosen, towns = bool(towns), towns + [column for _, column in ranked.get("city", [])]
    if not towns:
        return ranked, remarks
    others = _other_parties(table, towns[0])

    def follows_town(field: str, column: int) -> bool:
        is_rival = field == "city" and not is_chosen  # the planner is asked about that
        return is_rival or others.isdisjoint(heading_words(table.headings[column])[:1])

    ranked = _keeping(ranked, follows_town)
    is_foreign = False
    if is_chosen and not choices.fill_from_towns:
        is_foreign = _points_lie_elsewhere(table, ranked, chosen, choices)
    if side is Side.DESTINATION or is_chosen or len(towns) > 1:
        is_foreign |= _points_are_shared(table, ranked, towns[0])
    if is_foreign:
        ranked = _keeping(ranked, lambda field, _: field not in ("lat", "lon", "coordinates"))
        text = f"The coordinates were not used: they do not follow {table.title(towns[0])}."
        remarks.append(Remark(text, "columns", "lat"))
    return ranked, remarks


def _keeping(ranked: Ranked, test: Callable[[str, int], bool]) -> Ranked:
    """Keep those candidates for a place that pass a test of their field and column."""
    return {
        field: [own for own in found if field not in PLACE_FIELDS or test(field, own.column)]
        for field, found in ranked.items()
    }


def may_buy(heading: str) -> bool:
    """Say whether a heading could name a store, as a vendor's or a salesperson's could not."""
    bystander = qualifiers.BYSTANDERS & set(heading_words(heading))
    return side_of(heading) is not Side.ORIGIN and not bystander


def numbers_buyers(heading: str) -> bool:
    """Say whether a heading numbers stores, as "Ship-to" and "Id" do and "Batch No" does not."""
    parts = set(heading_words(heading))
    return (
        bool(parts & qualifiers.STORES)
        or parts <= qualifiers.NUMBERS
        or side_of(heading) is Side.DESTINATION
    )


def _differs_by_row(table: FileTable, column: int) -> bool:
    """Say whether each row has a value of its own, as in a list of depots. Origins are few."""
    cells = table.sample(column)
    return len(set(cells)) == len(cells) > 1


def _other_parties(table: FileTable, town: int) -> set[str]:
    """Find the first words of a town's rivals, such as "Customer City" beside "Order City"."""
    own = heading_words(table.headings[town])
    headings = map(heading_words, table.headings)
    return {parts[0] for parts in headings if parts[1:] == own[1:] != ()} - set(own[:1])


def _points_are_shared(table: FileTable, ranked: Ranked, town: int) -> bool:
    """Say whether a plain "Latitude" stands beside many towns, as a warehouse's would."""
    for _, column in ranked.get("lat", [])[:1]:
        cells = (table.columns[own][:_COMPARED_ROWS] for own in (column, town))
        pairs = {pair for pair in zip(*cells, strict=True) if "" not in pair}
        if side_of(table.headings[column]) is Side.UNSTATED:
            return len(pairs) > _TOWNS_AT_A_POINT * len({point for point, _ in pairs})
    return False


def _points_lie_elsewhere(
    table: FileTable, ranked: Ranked, chosen: dict[str, int], choices: Choices
) -> bool:
    """Say whether coordinates compete with the place that the planner chose, and so must yield.

    Coordinates that lie at the chosen towns only place them more finely, so they stay.
    """
    found = {field: own[0].column for field, own in ranked.items() if own}
    if not (found.keys() >= {"lat", "lon"} or "coordinates" in found) or choices.repair:
        return False
    if "city" not in chosen:
        return choices.group is None
    sample, near = table.only(range(0, len(table), len(table) // _CHECKED_ROWS + 1)), []
    if found.keys() >= {"lat", "lon"}:
        lon, lat = (
            read_angles(sample.columns[found[key]], table.headings[found[key]], key)
            for key in ("lon", "lat")
        )
    else:
        pairs = found["coordinates"]
        lon, lat = read_pairs(sample.columns[pairs], table.headings[pairs])
    for name, x, y in zip(sample.texts(chosen["city"]), lon.values, lat.values, strict=True):
        if (towns := gazetteer().named(name)) and not np.isnan(x + y):
            near.append(any(km_between(town.point, (x, y)) < _NEAR_KM for town in towns))
    return sum(near) < len(near) / 2
