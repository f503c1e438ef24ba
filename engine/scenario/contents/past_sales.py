"""Past sales as a file holds them: `history` at the top, and `past` in each retailer.

A series is one text, such as "12 9.5 0*3 -*2 14": "-" is a gap, and "*3" means three alike.
"""

import copy
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import Fault, InputError
from engine.scenario.contents import checks
from engine.scenario.schema import MAX_MAGNITUDE
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.history import History
from engine.scenario.tables.sales import Sales, check_size

_GAP = "-"


def series_text(units: Floats) -> str:
    words = (
        _GAP if math.isnan(figure) else repr(figure).removesuffix(".0") for figure in units.tolist()
    )
    runs = ((word, len(list(alike))) for word, alike in itertools.groupby(words))
    return " ".join(word if count == 1 else f"{word}*{count}" for word, count in runs)


def read_series(text: str, periods: int, may_be_shorter: bool = False) -> list[float]:
    """Read a series from its text. Raises ValueError with a reason that a planner can follow."""
    units: list[float] = []
    for word in text.split():
        figure, repeated, times = word.partition("*")
        try:
            value, count = math.nan if figure == _GAP else float(figure), int(times or 1)
        except ValueError:
            value, count = math.nan, 0
        if count < 1 or (repeated and not times) or not (figure == _GAP or math.isfinite(value)):
            raise ValueError(f"has '{word[:40]}' for period {len(units) + 1:,}, which is no number")
        if abs(value) > MAX_MAGNITUDE:
            raise ValueError(f"has {value:g} for period {len(units) + 1:,}, which is too large")
        if len(units) + count > periods:
            raise ValueError(f"has more figures than the history's {periods:,} periods")
        units += [value] * count
    if len(units) < periods and not may_be_shorter:
        raise ValueError(f"must have {periods:,} figures, one for each period, not {len(units):,}")
    return units


def add_past(rows: list[Contents], sales: Sales, by_product: bool) -> None:
    """Give each retailer that has a history its `past`: one object, or one for each product."""
    for row in np.flatnonzero(sales.recorded.any(axis=0)).tolist():
        entries = [_entry(sales, product, row) for product in range(len(sales.units))]
        rows[row]["past"] = entries if by_product else entries[0]
    for row, in_file in sales.in_file.items():
        rows[row]["in_file"] = copy.deepcopy(in_file)


def _entry(sales: Sales, product: int, row: int) -> Contents | None:
    if not sales.recorded[product, row]:
        return None
    figures = {"mean": float(sales.means[product, row]), "sd": float(sales.sds[product, row])}
    known = {key: figure for key, figure in figures.items() if not math.isnan(figure)}
    return {**known, "units": series_text(sales.units[product, :, row])}


def read_sales(section: Any, rows: Sequence[Contents], products: int) -> Sales | None:
    """Read the past sales from checked rows. `products` counts those that the file lists."""
    if section is None:  # so that taking this one key away removes a history
        return None
    history, count = read_history(section), products or 1
    for key in ("correlations", "error_growths"):
        if (given := len(getattr(history, key))) not in (0, count):
            message = f"must have {count}, one for each product, not {given}"
            raise InputError.at(f"history.{key}", message)
    history = history.of_products(range(count))
    periods, faults = len(history.periods), list[Fault]()
    check_size(count, periods, len(rows))
    units = np.full((count, periods, len(rows)), np.nan)
    means, sds = np.full((2, count, len(rows)), np.nan)
    for row, retailer in enumerate(rows):
        past = retailer.get("past")
        for product, entry in enumerate((past or ()) if products else [past]):
            if entry is None:
                continue
            means[product, row], sds[product, row] = entry.get("mean"), entry.get("sd")
            try:
                units[product, :, row] = read_series(entry["units"], periods)
            except ValueError as error:
                keys = ["past", product, "units"] if products else ["past", "units"]
                name = retailer.get("name", "")
                faults.append(checks.retailer_fault(row, name, keys, str(error)))
    if faults:
        raise InputError(faults)
    in_file = {
        row: copy.deepcopy(own["in_file"]) for row, own in enumerate(rows) if "in_file" in own
    }
    sales = Sales(history, units, means, sds, in_file)
    return sales if sales.recorded.any() else None


def read_history(section: Any) -> History:
    history = checks.checked_history(section)
    if 2 * history.season > len(history.periods):
        raise InputError.at(
            "history.season",
            f"must be at most {len(history.periods) // 2:,}, not {history.season:,}: a deviation "
            f"needs two seasons, and the history has {len(history.periods):,} {history.unit}s",
        )
    return history
