"""Converting a scenario between miles and kilometres."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from engine.costing.freight.tariff import TARIFFS
from engine.costing.geometry import unit_ratio
from engine.scenario.scenario import Scenario
from engine.scenario.schema import LANE_COLUMNS, RETAILER_COLUMNS, TABLES, TableColumns
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.what_ifs import Change
from engine.scenario.settings import SETTINGS, Setting, describe
from engine.scenario.tables.design import Design
from engine.scenario.tables.kept_plan import digest
from engine.scenario.tables.what_ifs import with_each_change


def in_unit(scenario: Scenario, unit: str) -> Scenario:
    """Return the same places and costs in miles or km.

    Every setting and column that is declared as a distance, a rate or a position is converted.
    """
    if unit == scenario.distance.unit:
        return scenario
    ratio = unit_ratio(scenario.distance.unit, unit)
    stretch = ratio ** distance_power(scenario)
    # What each kind of figure is multiplied by.
    factors = {"distance": stretch, "truck_rate": 1 / stretch}
    if TARIFFS[scenario.freight.mode].by_distance:
        factors["rate"] = 1 / stretch
    if not scenario.geographic:
        factors["position"] = ratio

    changes: dict[str, object] = {"distance.unit": unit, "samples": scenario.samples}
    for key, setting in SETTINGS.items():
        if setting.kind in factors and (value := scenario.value(key)) is not None:
            changes[key] = tidy(value * stretch if setting.kind == "distance" else value / stretch)
    for table in ("suppliers", "sites", "products"):
        entries = getattr(scenario, table)
        changes[table] = [_converted(entry.contents(), TABLES[table], factors) for entry in entries]
    changes["what_ifs"] = converted_what_ifs(scenario, lambda each: factors.get(each.kind, 1))
    retailers = scenario.retailers.scaled(_by_key(RETAILER_COLUMNS, factors))
    converted = scenario.with_values(changes).with_retailers(retailers)
    if scenario.quotes:
        converted = converted.with_quotes(scenario.quotes.scaled(_by_key(LANE_COLUMNS, factors)))
    converted = converted.keeping(
        scenario, lambda kept: _stretched(kept, factors.get("position", 1))
    )
    if converted.options is not None:
        converted = converted.with_options(converted.options.restated(scenario, converted))
    if converted.plan is None:
        return converted
    inputs = digest(converted) if converted.plan.is_for(scenario) else ""
    return converted.with_plan(replace(converted.plan, inputs=inputs))


def converted_what_ifs(scenario: Scenario, factor_of: Callable[[Setting], float]) -> list[Contents]:
    """Return the what-ifs with each value that they set multiplied by its input's factor."""

    def converted(change: Change) -> Change:
        factor = 1 if change.scaled else factor_of(describe(change.key_at(0)))
        return change.model_copy(update={"value": tidy(change.value * factor)})

    return [what_if.contents() for what_if in with_each_change(scenario, converted)]


def distance_power(scenario: Scenario) -> int:
    """A map that is k times as large has distances that are k to this power times as long."""
    return 2 if scenario.distance.metric == "squared" else 1


def _by_key(columns: TableColumns, factors: Mapping[str, float]) -> dict[str, float]:
    return {key: factors[column.kind] for key, column in columns.items() if column.kind in factors}


def _converted(
    entry: dict[str, Any], columns: TableColumns, factors: Mapping[str, float]
) -> dict[str, Any]:
    for key, factor in _by_key(columns, factors).items():
        if key in entry:
            value = entry[key] * factor
            # A position must stay exactly on any retailer or warehouse that shares it.
            entry[key] = value if columns[key].kind == "position" else tidy(value)
    return entry


def _stretched(design: Design, ratio: float) -> Design:
    sites = tuple(
        replace(site, point=(site.point[0] * ratio, site.point[1] * ratio)) for site in design.sites
    )
    return replace(design, sites=sites)


def tidy(value: float) -> float:
    """Remove rounding noise, so that converting there and back restores what was typed."""
    short = float(f"{value:.10g}")
    return short if math.isclose(short, value, rel_tol=1e-14) else value
