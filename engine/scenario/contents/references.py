"""Checking what names a site, a supplier or a retailer: lanes, locks, today and what is kept."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from engine.errors import Fault, InputError
from engine.scenario.contents import checks
from engine.scenario.schema import axis_keys
from engine.scenario.schema.base import MAX_LANES
from engine.scenario.schema.sourcing import (
    InfeasibleContents,
    LaneRow,
    OptionContents,
    OptionPlanContents,
    OptionsContents,
    PlanContents,
    WarehouseRow,
)
from engine.scenario.tables.inputs import Inputs
from engine.scenario.tables.kept_options import KeptOption, KeptOptions
from engine.scenario.tables.quotes import NO_QUOTES, Quotes, no_such
from engine.scenario.tables.retailers import SOURCES


def read_quotes(rows: Any) -> Quotes:
    if rows is None:
        return NO_QUOTES
    if not isinstance(rows, list):
        raise InputError.at("lanes", "must be a list in [ ]")
    if faults := list(_count_faults(len(rows))) or checks.check_part(
        "lanes", list[LaneRow], rows, LaneRow
    ):
        raise InputError(faults)
    return Quotes.from_rows(rows)


def quote_faults(scenario: Inputs, quotes: Quotes) -> list[Fault]:
    if not len(quotes):
        return []
    return list(_count_faults(len(quotes))) or list(quotes.faults(_counts(scenario)))


def source_faults(scenario: Inputs) -> Iterator[Fault]:
    """Yield a fault for each retailer whose `today` or `locked` names a site that is not there."""
    retailers, sites = scenario.retailers, len(scenario.sites)
    for key in filter(retailers.has, SOURCES):
        for row in np.flatnonzero(retailers[key] >= sites).tolist():
            message = no_such("site", retailers[key][row], sites)
            yield checks.retailer_fault(row, retailers["name"][row], [key], message)


def plan_faults(scenario: Inputs, data: Any) -> list[Fault]:
    faults = checks.check_part("plan", PlanContents, data, PlanContents, WarehouseRow)
    if faults:
        return faults
    warehouses, assignment = data["warehouses"], data["assignment"]
    faults += _warehouse_faults(scenario, warehouses)
    if len(assignment) != len(scenario.retailers):
        counts = f"{len(scenario.retailers):,} retailers, not {len(assignment):,}"
        faults.append(Fault("plan.assignment", f"must have an entry for each of the {counts}"))
    return faults + [
        Fault(f"plan.assignment[{row}]", no_such("warehouse", source, len(warehouses)))
        for row, source in enumerate(assignment)
        if source is not None and source >= len(warehouses)
    ]


def read_options(scenario: Inputs, data: Any) -> KeptOptions | None:
    """Read the kept options. They are dropped if they are for other retailers or sites.

    That happens when a file is edited by hand, and a search finds them again.
    """
    if data is None:
        return None
    shapes = OptionsContents, OptionContents, OptionPlanContents, InfeasibleContents, WarehouseRow
    faults = checks.check_part("options", OptionsContents, data, *shapes) or [
        Fault(f"options.entries[{index}]", f"must have either {first} or {second}")
        for index, entry in enumerate(data["entries"])
        for first, second in (("count", "changes"), ("plan", "infeasible"))
        if (first in entry) == (second in entry)
    ]
    if faults:
        raise InputError(faults)
    plans = [entry["plan"] for entry in data["entries"] if "plan" in entry]
    if any(list(_warehouse_faults(scenario, plan["warehouses"])) for plan in plans):
        return None
    try:
        entries = tuple(KeptOption.from_contents(scenario, entry) for entry in data["entries"])
    except ValueError:
        return None
    return KeptOptions(entries, data["complete"])


def _warehouse_faults(scenario: Inputs, rows: Sequence[Mapping[str, Any]]) -> Iterator[Fault]:
    counts, seen = _counts(scenario), set()
    for index, row in enumerate(rows):
        place = f"plan.warehouses[{index}]"
        named = {key: row[key] for key in ("site", "retailer") if row.get(key) is not None}
        for key, value in named.items():
            if value >= counts[key]:
                yield Fault(f"{place}.{key}", no_such(key, value, counts[key]))
        for key, value in (*named.items(), ("number", row.get("number") or index + 1)):
            if (key, value) in seen:
                yield Fault(f"{place}.{key}", f"is {value:g}, like an earlier warehouse's")
            seen.add((key, value))
        for axis in () if named else axis_keys(scenario.geographic):
            if axis not in row:
                yield Fault(f"{place}.{axis}", "is missing")


def _counts(scenario: Inputs) -> dict[str, int]:
    return {
        "supplier": len(scenario.suppliers),
        "site": len(scenario.sites),
        "retailer": len(scenario.retailers),
    }


def _count_faults(count: int) -> Iterator[Fault]:
    if count > MAX_LANES:
        yield Fault("lanes", f"there are {count:,}, and the limit is {MAX_LANES:,}")
