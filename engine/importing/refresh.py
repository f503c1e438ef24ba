"""Reading next month's file in the way that the scenario's own was read."""

import csv
import io
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine.errors import InputError
from engine.importing.cells.dates import read_date
from engine.importing.cells.periods import shape_of
from engine.importing.choices import Choices, Grouping, TableKind
from engine.importing.sheets.source import Source
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable
from engine.names import NameIndex
from engine.scenario.scenario import Scenario
from engine.scenario.schema import axis_keys
from engine.scenario.schema.history import SEASON_KEYS
from engine.scenario.tables.retailers import Retailers

_OF_SALES = ("units", "period", "history_units", "history_period")
_OF_ANY_LAYOUT = ("country", "places", "group", "distribution", "marks")


def choices_for_update(
    scenario: Scenario, source: Source, history: Source | None, given: Mapping[str, Any]
) -> tuple[Choices, bool]:
    """Lay the planner's `given` choices over the remembered ones, and say if the file fits.

    It fits if it has the headings that the scenario remembers, or names the scenario's stores.
    Sales extend the history, unless the planner asks for other periods, groups or products.
    """
    past, asked = scenario.history, Choices(**given)
    tables = [table for own in (source, history) if own for table in _tables(own, asked)]
    kept, fits = _remembered(scenario, tables, history is not None)
    if past and not scenario.reading:  # as saved by an earlier release
        kept["group"] = _grouping(scenario.retailers)
    if scenario.products and kept["columns"].keys().isdisjoint(("product", "history_product")):
        heading = _heading_naming(tables, [product.name for product in scenario.products])
        kept["columns"] |= {"product": heading} if heading else {}
    if past:
        kept |= {key: getattr(past, key) for key in SEASON_KEYS if not scenario.all_year}
        kept["period"] = past.period if past.first_days else None
    both = {key: kept.get(key, {}) | given.get(key, {}) for key in ("columns", "places", "marks")}
    choices = Choices(**{**kept, **given, **both})
    by_product = any(choices.columns.get(key) for key in ("product", "history_product"))
    is_alike = all(getattr(choices, key) == kept.get(key) for key in ("period", "group"))
    stores = scenario.retailers
    names = [text for key in ("name", "id", "town") for text in stores[key]]
    return replace(
        choices,
        updating=scenario,
        extending=bool(past and is_alike and (scenario.products or not by_product)),
        known_sites=choices.known_sites or scenario.sites,
        known_suppliers=[supplier.name for supplier in scenario.suppliers],
    ), fits or bool(_heading_naming(tables, names))


def list_for(scenario: Scenario, source: Source, choices: Choices) -> Source | None:
    """Return the scenario's stores as a list, if the file has a column of sales for each of them.

    Such a file can only be read as the history of a list.
    """
    stores, keys = scenario.retailers, ("name", "id", *axis_keys(scenario.geographic))
    known = NameIndex([*stores["name"], *stores["id"]])
    for table in _tables(source, choices):
        if table.header_row and known.has_most_of(table.headings):
            text = io.StringIO()
            csv.writer(text).writerows([keys, *zip(*(stores[key] for key in keys), strict=True)])
            return Source("the scenario's stores", text.getvalue().encode())
    return None


def _tables(source: Source, choices: Choices) -> list[FileTable]:
    tables = []
    for name in source.sheet_names:
        with suppress(InputError):  # the reader will report it if that sheet matters
            tables.append(find_table(source.sheet(name, choices), choices.header_row))
    return tables


def _remembered(
    scenario: Scenario, tables: list[FileTable], has_history: bool
) -> tuple[dict[str, Any], bool]:
    """Return the remembered choices that apply to these tables, and whether all of them do."""
    if scenario.reading is None:
        return {"columns": {}}, False
    kept = scenario.reading.contents()
    kept.pop("measures", None)  # they are a finding, and no choice
    headings = {heading for table in tables for heading in table.headings}
    columns = kept.get("columns", {})
    found = {key: name for key, name in columns.items() if name in headings or name[:1] in "#"}
    is_alike = all(key in found for key in _OF_SALES if key in columns)
    if scenario.history and kept.get("kind") == TableKind.WIDE_HISTORY:
        shape = shape_of(scenario.history.periods[-1])
        is_alike &= any(read_date(text, True) or shape_of(text) == shape for text in headings)
    if is_alike and "history_name" in columns and not has_history:  # it came without its list
        columns = {key: name for key, name in columns.items() if key.startswith("history_")}
    if not is_alike or (scenario.history is None and found != columns):
        kept = {key: kept[key] for key in _OF_ANY_LAYOUT if key in kept}
        found = {}
    kept["columns"] = {key: name for key, name in found.items() if key in columns}
    kept["places"] = {text: tuple(point) for text, point in kept.get("places", {}).items()}
    kept["kind"] = kept.get("kind") and TableKind(kept["kind"])
    for key in ("sheet", "history_sheet"):
        kept[key] = kept.get(key) if kept.get(key) in [own.sheet.name for own in tables] else None
    if not set(kept.get("product_columns", ())) <= headings:
        del kept["product_columns"]
    return kept, any(columns.values()) and kept["columns"] == columns


def _heading_naming(tables: list[FileTable], names: list[str]) -> str:
    """Find a column whose values are mostly these names. Figures could be so by chance."""
    known = NameIndex(names)
    for table in tables:
        for column in range(len(table.columns)):
            texts = {str(cell) for cell in table.sample(column)}
            is_label = not table.numeric(column) or column == 0
            if is_label and known.has_most_of(texts):
                return table.name_of(column)
    return ""


def _grouping(retailers: Retailers) -> Grouping | None:
    """Tell from the retailers' names whether they are regions or towns."""
    names, towns, regions = (retailers[key].tolist() for key in ("name", "town", "region"))
    if names == regions and not any(towns):
        return "region"
    places = [", ".join(filter(None, parts)) for parts in zip(towns, regions, strict=True)]
    return "town" if names == places and len(set(names)) == len(names) else None
