"""Turning a file's unchecked contents into settings and retailers, and checking later edits."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.arrays import Flags
from engine.errors import Fault, InputError
from engine.scenario.contents import checks
from engine.scenario.contents.past_sales import read_sales
from engine.scenario.schema import MAX_MAGNITUDE, MAX_PRODUCTS, Settings
from engine.scenario.schema.formats import Contents, upgraded
from engine.scenario.schema.restocking import RestockingSettings
from engine.scenario.schema.root import declaration_of
from engine.scenario.tables.retailers import DEMAND_KEYS, OVERRIDES, Retailers, column_of, file_keys


def read_contents(data: Contents) -> tuple[Settings, Retailers]:
    rest, faults = upgraded(data)
    geographic = checks.is_geographic(rest)
    rows: Any = rest.pop("retailers", None)
    if checks.is_all_year(rest) and isinstance(rows, list):
        rows = [_with_deviation(row) for row in rows]
    history = rest.pop("history", None)
    products = len(checks.listed(rest, "products"))
    if products <= MAX_PRODUCTS:  # or the settings are refused anyway
        faults += checks.check_rows(rows, geographic, products)
    settings = read_settings(rest, geographic, len(rows) if isinstance(rows, list) else 0, faults)
    retailers = Retailers.from_rows(rows, geographic, products or 1)
    return settings, retailers.with_sales(read_sales(history, rows, products))


def read_settings(
    data: dict[str, Any], geographic: bool, count: int, faults: list[Fault]
) -> Settings:
    distance = data.get("distance", {})
    if geographic and isinstance(distance, dict):
        data = {**data, "distance": {"metric": "great_circle", **distance}}
    if checks.is_all_year(data):
        data = _with_yearly_defaults(data)
    data = _numbered(_numbered(data, "products", "Product"), "suppliers", "Supplier")
    suppliers = checks.listed(data, "suppliers")
    if suppliers and "supplier" in data:
        faults = [
            Fault("suppliers", "stands in place of 'supplier', so give only one of them"),
            *faults,
        ]
    settings, own_faults = checks.check_settings(
        {**data, "supplier": suppliers[0]} if suppliers else data
    )
    if suppliers:  # the first one's faults are reported in the list
        own_faults = [fault for fault in own_faults if fault.key.split(".")[0] != "supplier"]
    faults = [*own_faults, *checks.conflicts(data, geographic, count), *faults]
    if faults or settings is None:
        raise InputError(faults)
    return settings.model_copy(update={"listed_suppliers": ()}) if len(suppliers) == 1 else settings


def _with_deviation(row: Any) -> Any:
    """Give a retailer that states no deviation one of 0, since freight alone needs none."""
    if not isinstance(row, dict) or "sd" in row:
        return row
    return {**row, "sd": [0] * len(row["mean"]) if isinstance(row.get("mean"), list) else 0}


def _with_yearly_defaults(data: Contents) -> Contents:
    """Fill in the prices that restocking does without, and mark the timing that we must assume."""
    economics, restocking = data.get("economics", {}), data["restocking"]
    samples = data.get("samples", ())
    if isinstance(economics, dict):
        unpriced = dict.fromkeys(("price", "unit_cost", "salvage", "shortage_cost"), 0)
        data = {**data, "economics": unpriced | economics}
    if isinstance(restocking, dict) and isinstance(samples, list | tuple):
        omitted = [
            f"restocking.{k}" for k in RestockingSettings.model_fields if k not in restocking
        ]
        assumed = [key for key in omitted if declaration_of(key).sample == "always"]
        data = {**data, "samples": [*samples, *(key for key in assumed if key not in samples)]}
    return data


def _numbered(data: Contents, key: str, noun: str) -> Contents:
    """Give a name such as "Product 2" to each entry of a list that has none."""
    entries = [
        {"name": f"{noun} {number}", **entry} if isinstance(entry, dict) else entry
        for number, entry in enumerate(checks.listed(data, key), 1)
    ]
    return {**data, key: entries} if entries else data


def edit_faults(
    edited: Retailers, before: Retailers, geographic: bool, by_product: bool
) -> list[Fault]:
    """Check only the values that an edit changed. Too many retailers raise an error at once."""
    if faults := list(checks.count_faults(len(edited), len(edited.means))):
        raise InputError(faults)
    for key in (*file_keys(geographic), *edited.labels):
        new, old = (each.columns[column_of(key)] for each in (edited, before))
        if new is not old:
            comparable = edited.ids is before.ids and new.shape == old.shape
            changed = new != old if comparable else np.ones(new.shape, dtype=bool)
            faults += _column_faults(edited, key, changed, by_product)
    return faults


def _column_faults(
    retailers: Retailers, key: str, doubtful: Flags, by_product: bool
) -> Iterator[Fault]:
    column = retailers.columns[column_of(key)]
    if key in OVERRIDES:
        doubtful &= ~np.isnan(column)
    elif key in DEMAND_KEYS:  # so many that the plainly good ones are passed over at once
        doubtful &= ~((column >= 0) & (column <= MAX_MAGNITUDE))
    cells = np.argwhere(doubtful)
    for index, message in checks.check_column(key, column[doubtful].tolist()).items():
        *product, row = cells[index].tolist()
        keys = [key, *product] if by_product else [key]
        yield checks.retailer_fault(row, str(retailers["name"][row]), keys, message)
