"""The tables of options, by number of warehouses and by number of changes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from engine.plans.changes import changes
from engine.plans.kinds import PlanKind
from engine.plans.measures import Outlet, measures_for
from engine.plans.plan import Plan
from engine.presentation import gap
from engine.presentation.blocks import Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.options.least_change import greatest_gain, sites_changed
from engine.presentation.options.listing import (
    list_title,
    option_label,
    plan_label,
    plan_sites,
    why_no_plan,
)
from engine.presentation.wording import baseline_name, capitalised
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.options.pricing import Option
from engine.solvers.result import NetworkOutcome, Result

# The measures that the Options table shows, of those that apply to the scenario.
_MEASURES = ("total_order", "stock_value", "average_distance", "within_reach")
GAP_MEANING = "Gap is how far an option may be from the best of its kind."


class _Column(NamedTuple):
    heading: str
    kind: Kind
    cell: Callable[[Plan], Any]


def gap_meaning(*tables: Table) -> str:
    """Explain the column of gaps, if any of these tables has one."""
    return GAP_MEANING if any("Gap" in table.headers for table in tables) else ""


def options_table(result: Result, numbers: Numbers, kinds: Sequence[PlanKind] = ()) -> Table:
    """A row for each of these plans, then for each option by number of warehouses."""
    measures = measures_for(Outlet.DETAILS, result.scenario)

    def measured(key: str) -> _Column:
        return _Column(measures[key].label, measures[key].kind, measures[key].value)

    columns = [
        _Column("Sites", "text", lambda plan: plan_sites(plan, numbers)),
        *_money_columns(result),
        *(measured(key) for key in _MEASURES if key in measures),
    ]
    plans = {plan_label(result, kind): NetworkOutcome(result.plans[kind]) for kind in kinds}
    options = () if result.options is None else result.options.by_count
    title = list_title("By number of warehouses", result, by_changes=False)
    return _table(title, plans | _labelled(options), columns, numbers)


def changes_table(result: Result, numbers: Numbers) -> Table:
    """A row for each of the options by number of sites opened or closed, in their order."""
    options = () if result.options is None else result.options.by_changes
    today, whole = result.plans[result.baseline], greatest_gain(result)

    def deeds(plan: Plan) -> str:
        return capitalised(
            sites_changed(today, plan, ("open", "close"), numbers) or "keep every site"
        )

    def moved(plan: Plan) -> int:
        return len(changes(today, plan, PlanKind.NETWORK).moved)

    def share(plan: Plan) -> float | None:
        return (plan.profit - today.profit) / whole if plan.profit >= today.profit else None

    columns = [_Column("Sites", "text", deeds), *_money_columns(result)]
    if whole > 0:
        columns.append(
            _Column(f"Share of the {vocabulary(result.scenario).gain}", "percent", share)
        )
    columns.append(_Column("Retailers moved", "units", moved))
    title = list_title("By sites opened or closed", result, by_changes=True)
    table = _table(title, _labelled(options), columns, numbers)
    rows = [list(row) for row in table.rows]
    for row, (fewer, more) in zip(rows[1:], pairwise(options), strict=True):
        if fewer.plan and more.plan and more.plan.design == fewer.plan.design:
            row[1] = "As above: nothing is gained by more"
    return replace(table, rows=rows)


def _labelled(options: Sequence[Option]) -> dict[str, NetworkOutcome]:
    return {option_label(option): option.outcome for option in options}


def _table(
    title: str, outcomes: Mapping[str, NetworkOutcome], columns: list[_Column], numbers: Numbers
) -> Table:
    """Lay out plans between a first column of their labels, and a last of gaps if any has one."""
    blanks = [None] * (len(columns) - 1)
    rows = [
        [label, why_no_plan(each), *blanks]
        if each.plan is None
        else [label, *(column.cell(each.plan) for column in columns)]
        for label, each in outcomes.items()
    ]
    headers = ["Option", *(column.heading for column in columns)]
    kinds: list[Kind] = ["text", *(column.kind for column in columns)]
    if any(gaps := [_gap(each, numbers) for each in outcomes.values()]):
        rows = [[*row, text] for row, text in zip(rows, gaps, strict=True)]
        headers, kinds = [*headers, "Gap"], [*kinds, "percent"]
    return Table(title, headers, rows, kinds)


def _money_columns(result: Result) -> list[_Column]:
    baseline = result.plans[result.baseline]
    against = vocabulary(result.scenario).against(baseline_name(result.baseline).short)
    return [
        _Column(result.problem.policy.objective.label, "money", lambda plan: plan.headline),
        _Column(against, "gain", lambda p: None if p is baseline else p.profit - baseline.profit),
    ]


def _gap(outcome: NetworkOutcome, numbers: Numbers) -> str:
    if outcome.plan is not None and outcome.plan.broken_rule is not None:
        return "Breaks a rule"
    if outcome.gap is None:
        return ""
    return "Proved" if gap.is_closed(outcome) else gap.share_text(outcome.gap, numbers)
