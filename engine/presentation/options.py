"""The options beside an answer, in words and tables, for the window, the console and the report."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from engine.arrays import HALF_A_CENT
from engine.errors import some_of
from engine.plans.changes import changes
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.measures import Outlet, average_distance, measures_for
from engine.plans.plan import Plan
from engine.presentation import gap
from engine.presentation.blocks import Section, Table
from engine.presentation.changes import sites_in_words
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import baseline_name, plural, site_name, warehouse_names
from engine.scenario.scenario import Scenario
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.options.pricing import Option
from engine.solvers.result import NetworkOutcome, Result
from engine.solvers.rule_checks import broken_rule
from engine.solvers.verdict import why_level

# The measures that the Options table shows, of those that apply to the scenario.
_MEASURES = ("total_order", "stock_value", "average_distance", "within_reach")
_SITES_NAMED = 6
# The least-change sentence names the first option that gives this share of the best one's gain.
_MOST_OF_THE_GAIN = 0.5


class _Column(NamedTuple):
    heading: str
    kind: Kind
    cell: Callable[[Plan], Any]


def options_section(result: Result, numbers: Numbers) -> Section | None:
    """Everything about the options, or None if there are none."""
    if result.options is None:
        return None
    sentences = [why_it_wins(result, numbers), least_change_sentence(result, numbers)]
    tables = [options_table(result, numbers), changes_table(result, numbers)]
    return Section(
        "Options",
        [sentence for sentence in sentences if sentence],
        [table for table in tables if table.rows],
        warnings=options_notes(result, numbers),
    )


def option_label(option: Option) -> str:
    """An option's name for a narrow place, such as "2 warehouses" or "1 change"."""
    if option.count is not None:
        return plural(option.count, "warehouse")
    return plural(option.changes, "change") if option.changes else "Same sites"


def option_sites(option: Option, numbers: Numbers) -> str:
    """The names of an option's sites, or why it has none."""
    return _no_plan(option.outcome) if option.plan is None else plan_sites(option.plan, numbers)


def plan_sites(plan: Plan, numbers: Numbers) -> str:
    """The names of a plan's sites. Semicolons part them, as a town's name may hold a comma."""
    names = warehouse_names(plan, numbers)
    if len(names) > _SITES_NAMED + 1:
        names[_SITES_NAMED:] = [f"and {len(names) - _SITES_NAMED} more"]
    return "; ".join(names) or "No warehouse"


def is_advised(result: Result, option: Option) -> bool:
    """Whether an option is the plan that we advise."""
    plan, advised = option.plan, result.best
    if plan is None or result.advised is None or len(plan.premises) != len(advised.premises):
        return False
    return abs(plan.profit - advised.profit) <= max(advised.rounding, 1e-7 * abs(advised.profit))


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
    plans = {PLAN_NAMES[kind]: NetworkOutcome(result.plans[kind]) for kind in kinds}
    options = () if result.options is None else result.options.by_count
    return _table("By number of warehouses", plans | _labelled(options), columns, numbers)


def changes_table(result: Result, numbers: Numbers) -> Table:
    """A row for each of the options by number of sites opened or closed, in their order."""
    options = () if result.options is None else result.options.by_changes
    today, whole = result.plans[result.baseline], _greatest_gain(result)

    def deeds(plan: Plan) -> str:
        return _capitalised(_deeds(today, plan, ("open", "close"), numbers) or "keep every site")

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
    return _table("By sites opened or closed", _labelled(options), columns, numbers)


def least_change_sentence(result: Result, numbers: Numbers) -> str:
    """Say how much of the greatest gain on today a few changes give, if there is such a gain."""
    plans, whole = _current_plans(result, by_changes=True), _greatest_gain(result)
    if result.options is None or not result.options.complete or whole <= 0:
        return ""
    today, words = result.plans[PlanKind.TODAY], vocabulary(result.scenario)
    shares = [((plan.profit - today.profit) / whole, plan) for _, plan in plans]
    share, plan = next(pair for pair in shares if pair[0] >= _MOST_OF_THE_GAIN)
    total = f"the {words.gain} of {numbers.money(whole)}{words.per_period}"
    last = plans[-1][0].changes or 0

    def doing(plan: Plan) -> str:
        deeds = _deeds(today, plan, ("opening", "closing"), numbers)
        return deeds or "changing only the retailers' sources"

    if plan is not plans[-1][1]:
        alone = " alone" if _deeds(today, plan, ("", ""), numbers) else ""
        return (
            f"{_capitalised(doing(plan))}{alone} gives {_share_text(share)} of {total} that "
            f"{plural(last, 'change')} would give."
        )
    if last == 0:
        return f"{_capitalised(doing(plan))} gives all of {total}."
    fewer = max((share for share, _ in shares[:-1]), default=0.0)
    rest = (
        f" The options with fewer give at most {_share_text(fewer)} of it."
        if fewer >= 0.005
        else ""
    )
    return f"{_capitalised(total)} takes {plural(last, 'change')}: {doing(plan)}.{rest}"


def why_it_wins(result: Result, numbers: Numbers, delivery: bool = True) -> str:
    """Set the advised plan against the best option with another number of warehouses.

    If any option beats the advised plan, this says so instead, and why that one is not advised.
    `delivery` adds the two plans' average deliveries, for a place that has no table of them.
    """
    if result.advised is None:
        return ""
    best, words = result.best, vocabulary(result.scenario)
    options = _current_plans(result, by_changes=False) + _current_plans(result, by_changes=True)
    others = [pair for pair in options if not is_advised(result, pair[0])]
    richer = [pair for pair in others if pair[1].profit > best.profit + HALF_A_CENT]
    rivals = [pair for pair in others if pair[0].count not in (None, len(best.premises))]
    if not (richer or (rivals and not result.needs_options)):  # the runner-up may yet be found
        return ""
    option, rival = max(richer or rivals, key=lambda pair: pair[1].profit)
    name, gain = f"the option with {_size(option)}", abs(best.profit - rival.profit)
    than = words.by(gain, lambda amount: numbers.money(amount) + words.per_period)
    if richer:
        return (
            f"{_capitalised(name)} {words.earns} {than} than the recommended plan, but "
            f"{_why_not_advised(result, rival)}."
        )
    if than == "the same":
        return f"The recommended plan {words.earns} the same as {name}."
    close = " That is too close to call on money alone." if why_level(rival, best) else ""
    return (
        f"The recommended plan {words.earns} {than} than the runner-up, with {_size(option)}"
        f"{_differences(best, rival, numbers)}.{close}"
        f"{_delivery(best, rival, numbers) if delivery else ''}"
    )


def options_notes(result: Result, numbers: Numbers) -> list[str]:
    """Say if the options are old or unfinished, which sites they all need, and why any fails."""
    if (options := result.options) is None:
        return []
    notes = []
    if options.outdated:
        notes.append(
            f"The options are out of date. They were re{vocabulary(result.scenario).priced} for "
            "the present inputs, but not searched for again."
        )
    elif not options.complete:
        notes.append("The search for options has not finished, so some are missing.")
    if forced := _forced_sites(result.scenario):
        notes.append(f"Every option must use {some_of(forced, _SITES_NAMED)}.")
    reasons: dict[str, list[str]] = {}
    for option in options.all:
        if option.plan is None and not option.outcome.outdated:
            reasons.setdefault(option.outcome.obstacle, []).append(option_label(option))
    return notes + [f"{some_of(labels)}: {reason}" for reason, labels in reasons.items()]


def _forced_sites(scenario: Scenario) -> list[str]:
    """Name each site that every network must use, with the reason."""
    retailers, forced = scenario.retailers, []
    for row, site in enumerate(scenario.sites):
        locked = retailers["name"][retailers["locked"] == row].tolist()
        if site.stays_open:
            forced.append(f"{site.name} ({'it exists already' if site.existing else 'pinned'})")
        elif locked and site.available:
            forced.append(f"{site.name} (for the lock of {some_of(locked)})")
    return forced


def _labelled(options: Sequence[Option]) -> dict[str, NetworkOutcome]:
    return {option_label(option): option.outcome for option in options}


def _table(
    title: str, outcomes: Mapping[str, NetworkOutcome], columns: list[_Column], numbers: Numbers
) -> Table:
    """Lay out plans between a first column of their labels, and a last of gaps if any has one."""
    blanks = [None] * (len(columns) - 1)
    rows = [
        [label, _no_plan(each), *blanks]
        if each.plan is None
        else [label, *(column.cell(each.plan) for column in columns)]
        for label, each in outcomes.items()
    ]
    headers = ["Option", *(column.heading for column in columns)]
    kinds: list[Kind] = ["text", *(column.kind for column in columns)]
    if any(gaps := [_gap(each, numbers) for each in outcomes.values()]):
        rows = [[*row, text] for row, text in zip(rows, gaps, strict=True)]
        headers, kinds = [*headers, "Gap"], [*kinds, "text"]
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


def _no_plan(outcome: NetworkOutcome) -> str:
    return "Not possible" if outcome.proved_impossible else "None found"


def _size(option: Option) -> str:
    return "the same sites" if option.changes == 0 else option_label(option)


def _current_plans(result: Result, by_changes: bool) -> list[tuple[Option, Plan]]:
    """The options of one list with their plans, but for those that are out of date."""
    if result.options is None:
        return []
    options = result.options.by_changes if by_changes else result.options.by_count
    return [(each, each.plan) for each in options if each.plan and not each.outcome.outdated]


def _greatest_gain(result: Result) -> float:
    """What the best of the options by changes gains on today, or 0 if it gains nothing."""
    today = result.plans[result.baseline]
    profits = [plan.profit for _, plan in _current_plans(result, by_changes=True)]
    gain = max(profits, default=today.profit) - today.profit
    return gain if gain > max(today.rounding, HALF_A_CENT) else 0.0


def _deeds(today: Plan, plan: Plan, verbs: tuple[str, str], numbers: Numbers) -> str:
    """The sites that a plan opens and closes, as in "open Reno and close Ogden"."""
    found, scenario = changes(today, plan, PlanKind.NETWORK), plan.problem.scenario
    parts = [
        f"{verb} {sites_in_words([site_name(scenario, each, numbers) for each in warehouses])}"
        for verb, warehouses in zip(verbs, (found.opened, found.closed), strict=True)
        if warehouses
    ]
    return (", and " if len(found.opened) > 1 else " and ").join(parts)


def _why_not_advised(result: Result, plan: Plan) -> str:
    if result.network is None:
        return "you ask for one warehouse at most, which must then serve every retailer"
    as_asked = replace(plan, problem=result.problem)
    if (rule := broken_rule(as_asked, PlanKind.NETWORK)) is not None:
        return rule
    if result.network.shaped:
        return "the network that you shaped by hand is kept"
    if result.advised is PlanKind.TODAY and why_level(plan, result.best):
        return "that is too little to be worth changing today's network"
    return "the search for the network missed it, so adopt it or search again"


def _differences(best: Plan, rival: Plan, numbers: Numbers) -> str:
    """Name the costs on which the best plan saves, and those on which it loses."""

    def costs(plan: Plan) -> dict[str, float]:
        money = plan.breakdown
        return {
            "freight": money.freight,
            "buildings": money.opening,
            "handling": money.handling,
            "stock": -money.stock_margin,
        }

    theirs = costs(rival)
    savings = {name: theirs[name] - cost for name, cost in costs(best).items()}
    ranked = sorted(savings.items(), key=lambda pair: -abs(pair[1]))
    sides = [
        [
            f"{numbers.money(abs(saving))} {word} on {name}"
            for name, saving in ranked
            if sign * saving > HALF_A_CENT
        ]
        for sign, word in ((1, "less"), (-1, "more"))
    ]
    return f": it spends {', but '.join(some_of(side) for side in sides if side)}"


def _delivery(best: Plan, rival: Plan, numbers: Numbers) -> str:
    ours, theirs = (numbers.distance(average_distance(plan)) for plan in (best, rival))
    return "" if ours == theirs else f" Its average delivery is {ours}, against {theirs}."


def _share_text(share: float) -> str:
    """A share as a whole percentage that reads as 100% only if it is the whole."""
    return f"{min(round(100 * share), 100 if math.isclose(share, 1) else 99)}%"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
