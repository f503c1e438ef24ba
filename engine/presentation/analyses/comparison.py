"""Two scenarios side by side, as a section."""

from typing import Any

from engine.analysis.compare import Comparison
from engine.errors import some_of
from engine.model.settings import describe
from engine.presentation import wording
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Numbers
from engine.presentation.wording import PLAN_NAMES, plural


def comparison_section(comparison: Comparison, other_name: str, numbers: Numbers) -> Section:
    results = (comparison.other, comparison.current)
    before, after = (result.scenario for result in results)
    changes: list[list[Any]] = [
        [describe(key).label, numbers.setting(before, key, old), numbers.setting(after, key, new)]
        for key, (old, new) in comparison.settings.items()
    ]
    if before.supplier.point != after.supplier.point:
        changes.append(
            [
                "Supplier",
                *(wording.place_name(s, s.supplier.point, numbers) for s in (before, after)),
            ]
        )
    if before.sites != after.sites:
        changes.append(
            ["My sites", *(_listed([site.name for site in s.sites]) for s in (before, after))]
        )
    if comparison.added or comparison.removed:
        changes.append(
            ["Retailers in one only", _listed(comparison.removed), _listed(comparison.added)]
        )
    if comparison.changed:
        changes.append(["Retailers edited", "", _listed(comparison.changed)])

    keys = [
        key
        for key in PLAN_NAMES
        if key != "nearest_retailer" and any(key in r.plans for r in results)
    ]
    rows: list[list[Any]] = [
        ["Recommended", *(PLAN_NAMES[result.recommended] for result in results), None],
        [
            "Where",
            *(wording.where(r.scenario, r.best, numbers.of(r.scenario)) for r in results),
            None,
        ],
    ]
    figures: dict[str, list[Any]] = {
        "Units ordered": [result.best.total_order for result in results],
        "Fill rate": [result.best.fill_rate for result in results],
        **{
            f"Profit: {PLAN_NAMES[key].lower()}": [
                r.plans[key].profit if key in r.plans else None for r in results
            ]
            for key in keys
        },
    }
    for label, (old, new) in figures.items():
        rows.append([label, old, new, None if old is None or new is None else new - old])
    kinds: list[Any] = ["text", "text", "units", "percent", *["money"] * len(keys)]
    tables = [Table("Results", ["", other_name, "Now", "Change"], rows, kinds, True)]
    if changes:
        tables.insert(0, Table("Changed inputs", ["", other_name, "Now"], changes, ["text"] * 3))
    moved = {
        PLAN_NAMES[key]: row[3]
        for key, row in zip(keys, rows[4:], strict=True)
        if row[3] is not None
    }
    chart = Chart(
        "bars",
        "Change in profit",
        [Series("Change", list(moved), list(moved.values()), "sign")],
        y_kind="gain",
    )
    gain = numbers.money(comparison.current.best.profit - comparison.other.best.profit, signed=True)
    sentence = (
        f"With {plural(len(changes), 'change')}, the best plan's profit moves by {gain} against "
        f"“{other_name}”."
    )
    warnings = ["The two use different currencies, and nothing was converted."] * (
        before.currency != after.currency
    )
    return Section(
        "Comparison",
        [sentence if changes else f"The inputs are the same as in “{other_name}”."],
        tables,
        [chart] if any(moved.values()) else [],
        warnings,
    )


def _listed(names: list[str]) -> str:
    return some_of(names) or "none"
