"""The options beside an answer, in words and tables, for the window, the console and the report."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from engine.arrays import HALF_A_CENT
from engine.errors import all_of, some_of
from engine.plans.changes import changes
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.measures import Outlet, average_distance, measures_for, within_reach
from engine.plans.plan import Plan
from engine.presentation import advice, gap
from engine.presentation.blocks import Section, Table
from engine.presentation.changes import sites_in_words
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import (
    baseline_name,
    capitalised,
    plural,
    site_name,
    warehouse_names,
)
from engine.scenario.tables.kept_options import Request
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.options.findings import includes
from engine.solvers.options.pricing import Option
from engine.solvers.result import NetworkOutcome, Result
from engine.solvers.rule_checks import broken_rule, forced_sites, unmet_choice
from engine.solvers.verdict import why_level

# The measures that the Options table shows, of those that apply to the scenario.
_MEASURES = ("total_order", "stock_value", "average_distance", "within_reach")
_SITES_NAMED = 6
# The least-change sentence names the first option that gives this share of the best one's gain.
_MOST_OF_THE_GAIN = 0.5
# It credits the same sites with their own share of that gain, if they give at least this much.
_REAL_SHARE = 0.05
# A warehouse is all but idle below this share of the average one's load, so under 1% of the whole.
_IDLE = 0.02
# A runner-up is close within this share of the costs that a plan can change. It is clearly nearer
# with this much more of the demand in reach, or with this share of the average delivery.
_CLOSE, _CLEARLY_MORE_REACH, _CLEARLY_SHORTER = 0.01, 0.1, 0.85

GAP_MEANING = "Gap is how far an option may be from the best of its kind."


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
    sentences.append(gap_meaning(*tables))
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


def runs(options: Sequence[Option]) -> list[list[Option]]:
    """Group the neighbours in a list that fail alike. An option with a plan stands alone."""

    def fate(option: Option) -> object:
        return option if option.plan else (option.count is None, option.outcome.proved_impossible)

    return [list(run) for _, run in groupby(options, fate)]


def option_name(option: Option, numbers: Numbers) -> str:
    """An option's name for a sentence. Page one lists none by changes, so those get their sites."""
    name = _size(option)
    return name if option.count is not None else f"{name} ({option_sites(option, numbers)})"


def plan_label(result: Result, kind: PlanKind) -> str:
    """The name of one of the answer's own plans, in a list of options."""
    shaped = kind is PlanKind.NETWORK and result.network is not None and result.network.shaped
    return "Shaped by hand" if shaped else PLAN_NAMES[kind]


def option_sites(option: Option, numbers: Numbers) -> str:
    """The names of an option's sites, or why it has none."""
    return _no_plan(option.outcome) if option.plan is None else plan_sites(option.plan, numbers)


def plan_sites(plan: Plan, numbers: Numbers) -> str:
    """Name a plan's sites, and count the retailers that bypass them.

    Semicolons part the names, as a town's may hold a comma.
    """
    names = warehouse_names(plan, numbers)
    if len(names) > _SITES_NAMED + 1:
        names[_SITES_NAMED:] = [f"and {len(names) - _SITES_NAMED} more"]
    if names and (direct := advice.direct_retailers(plan, numbers)[0]):
        names.append(f"direct to {direct}")
    return "; ".join(names) or "No warehouse"


def is_advised(result: Result, option: Option) -> bool:
    """Whether an option is the plan that we advise."""
    plan, advised = option.plan, result.best
    if plan is None or result.advised is None or len(plan.premises) != len(advised.premises):
        return False
    return abs(plan.profit - advised.profit) <= max(advised.rounding, 1e-7 * abs(advised.profit))


def binding_rule(result: Result, by_changes: bool) -> str:
    """The planner's rule that a whole list obeys, such as "with at most 1 change", if any."""
    count, limit = result.scenario.network.warehouses, result.scenario.change_limit
    if by_changes:
        return f"with exactly {plural(count, 'warehouse')}" if isinstance(count, int) else ""
    if limit is None:
        return ""
    return f"with at most {plural(limit, 'change')}" if limit else "with no site opened or closed"


def list_title(title: str, result: Result, by_changes: bool) -> str:
    """A list's title, followed by the rule that binds it."""
    return ", ".join(filter(None, [title, binding_rule(result, by_changes)]))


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
    today, whole = result.plans[result.baseline], _greatest_gain(result)

    def deeds(plan: Plan) -> str:
        return capitalised(_deeds(today, plan, ("open", "close"), numbers) or "keep every site")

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


def least_change_sentence(result: Result, numbers: Numbers) -> str:
    """Say how much of the greatest gain on today a few changes give, if there is such a gain."""
    plans, whole = _current_plans(result, by_changes=True), _greatest_gain(result)
    if result.options is None or not result.options.complete or whole <= 0:
        return ""
    sentence, limit = _least_change(result, plans, whole, numbers), result.scenario.change_limit
    if rule := binding_rule(result, by_changes=True):
        sentence = f"{rule}, {sentence}"
    if limit is not None and limit < (plans[-1][0].changes or 0):
        sentence += f" You allow {'at most ' + plural(limit, 'change') if limit else 'no change'}."
    return capitalised(sentence)


def smaller_change_sentence(result: Result, numbers: Numbers) -> str:
    """Say so if fewer changes than the advised plan makes give most of its gain."""
    plans, today = _current_plans(result, by_changes=True), result.plans[result.baseline]
    own = next((at for at, (option, _) in enumerate(plans) if is_advised(result, option)), 0)
    whole = result.best.profit - today.profit
    if advice.endorsed(result) is None or result.needs_options or whole <= 0:
        return ""
    if all(plan.profit - today.profit < _MOST_OF_THE_GAIN * whole for _, plan in plans[:own]):
        return ""
    return capitalised(_least_change(result, plans[: own + 1], whole, numbers, "the plan"))


def _least_change(
    result: Result, plans: list[tuple[Option, Plan]], whole: float, numbers: Numbers, name: str = ""
) -> str:
    """`name` is what to call the last of the plans, if not by its number of changes."""
    today, words = result.plans[PlanKind.TODAY], vocabulary(result.scenario)
    shares = [((plan.profit - today.profit) / whole, plan) for _, plan in plans]
    share, plan = next(pair for pair in shares if pair[0] >= _MOST_OF_THE_GAIN)
    total = f"the {words.gain} of {numbers.money(whole)}{words.per_period}"
    last = plans[-1][0].changes or 0

    def doing(plan: Plan) -> str:
        deeds = _deeds(today, plan, ("opening", "closing"), numbers)
        return deeds or "changing only the retailers' sources"

    if plan is not plans[-1][1]:
        of_total = f"of {total} that {name or plural(last, 'change')} would give."
        first_share, first = shares[0]
        if first is not plan and plans[0][0].changes == 0 and first_share >= _REAL_SHARE:
            return (
                f"{doing(first)} gives {_share_text(first_share)} {of_total} "
                f"{capitalised(doing(plan))} as well brings that to {_share_text(share)}."
            )
        alone = " alone" if _deeds(today, plan, ("", ""), numbers) else ""
        return f"{doing(plan)}{alone} gives {_share_text(share)} {of_total}"
    if last == 0:
        return f"{doing(plan)} gives all of {total}."
    fewer = max((share for share, _ in shares[:-1]), default=0.0)
    rest = (
        f" The options with fewer give at most {_share_text(fewer)} of it."
        if fewer >= 0.005
        else ""
    )
    return f"{total} takes {plural(last, 'change')}: {doing(plan)}.{rest}"


def why_it_wins(result: Result, numbers: Numbers, delivery: bool = True) -> str:
    """Set the advised plan against the best option with another number of warehouses.

    If any option beats the advised plan, this says so instead, and why that one is not advised.
    `delivery` adds the two plans' average deliveries, for a place that has no table of them.
    """
    if advice.endorsed(result) is None:
        return ""
    best, words = result.best, vocabulary(result.scenario)
    options = _current_plans(result, by_changes=None)
    others = [pair for pair in options if not is_advised(result, pair[0])]
    richer = [pair for pair in others if pair[1].profit > best.profit + HALF_A_CENT]
    rivals = [pair for pair in others if pair[0].count not in (None, len(best.premises))]
    if not (richer or (rivals and not result.needs_options)):  # the runner-up may yet be found
        return ""
    option, rival = max(richer or rivals, key=lambda pair: pair[1].profit)
    name, gain = f"the option with {option_name(option, numbers)}", abs(best.profit - rival.profit)
    than = words.by(gain, lambda amount: numbers.money(amount) + words.per_period)
    if richer:
        return (
            f"{capitalised(name)} {words.earns} {than} than the recommended plan, but "
            f"{_why_not_advised(result, rival)}."
        )
    if than == "the same":
        return f"The recommended plan {words.earns} the same as {name}."
    close = " That is too close to call on money alone." if why_level(rival, best) else ""
    nearness = _case_for(rival, best, numbers)
    if delivery and not nearness:
        nearness = _delivery(best, rival, numbers)
    return (
        f"The recommended plan {words.earns} {than} than the runner-up, with {_size(option)}"
        f"{_differences(best, rival, numbers)}.{close}{nearness}"
    )


def options_notes(result: Result, numbers: Numbers, by_changes: bool | None = None) -> list[str]:
    """Say if the options are old or unfinished, what binds them, and why any fails or is idle.

    `by_changes` asks for the notes of one list alone: by changes if true, by warehouses if false.
    """
    if (options := result.options) is None:
        return []
    listed, notes = _listed(result, by_changes), []
    if options.outdated:
        notes.append(
            f"The options are out of date. They were re{vocabulary(result.scenario).priced} for "
            "the present inputs, but not searched for again."
        )
    elif not options.complete:
        notes.append("The search for options has not finished, so some are missing.")
    if forced := list(forced_sites(result.scenario).values()):
        notes.append(f"Every option must use {some_of(forced, _SITES_NAMED)}.")
    notes.append("" if by_changes else left_out_sentence(result))
    notes += [exempt_sentence(result, by_changes), *_failures(listed), _idle(listed, numbers)]
    return [note for note in notes if note]


def left_out_sentence(result: Result) -> str:
    """Name the numbers of warehouses that a finished list skips, other than the one asked for."""
    if result.options is None or not result.options.complete:
        return ""
    counts = {0, *(each.count or 0 for each in result.options.by_count)}
    if isinstance(asked := result.scenario.network.warehouses, int) and asked < max(counts):
        counts.add(asked)
    skipped: list[str] = []
    for below, above in pairwise(sorted(counts)):
        run = range(below + 1, above)
        skipped += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    if not skipped:
        return ""
    noun = "warehouse" if skipped == ["1"] else "warehouses"
    return f"The list of options skips {all_of(skipped)} {noun}."


def exempt_sentence(result: Result, by_changes: bool | None = None) -> str:
    """Name the options that would match today's network, but for a lock or pin that it ignores."""
    scenario, today = result.scenario, result.plans.get(PlanKind.TODAY)
    if today is None or today.broken_rule or not unmet_choice(today):
        return ""
    behind = [
        option
        for option in _listed(result, by_changes)
        if includes(option.request, Request(len(today.premises), 0))
        and (option.plan is None or option.plan.profit < today.profit - today.rounding)
    ]
    if not behind:
        return ""
    rules = ["locks"] if scenario.retailers.has("locked") else []
    rules += ["pins"] if any(site.pinned for site in scenario.sites) else []
    return (
        f"Today's network is exempt from {all_of(rules)}, which is why {_named(behind)} cannot "
        "match it."
    )


def _failures(options: Sequence[Option]) -> list[str]:
    """Say why options have no plan, once for each reason.

    Neighbours that fail alike take the reason of the one that is nearest to an option with a plan.
    """
    by_reason: dict[str, list[Option]] = {}
    for run in runs(options):
        if run[0].plan is None:
            is_too_few = any(
                each.plan and (each.count is None) is (run[0].count is None)
                for each in options[options.index(run[-1]) :]
            )
            by_reason.setdefault(run[-1 if is_too_few else 0].outcome.obstacle, []).extend(run)
    notes = []
    for reason, failed in by_reason.items():
        state = "possible" if failed[0].outcome.proved_impossible else "found"
        verb = "is" if len(failed) == 1 else "are"
        notes.append(f"{capitalised(_named(failed))} {verb} not {state}. {reason}")
    return notes


def _idle(options: Sequence[Option], numbers: Numbers) -> str:
    """Point out the first of these options that has a warehouse with next to nothing to do."""
    for option in options:
        if (plan := option.plan) is None:
            continue
        loads = [warehouse.load for warehouse in plan.warehouses]
        if loads and min(loads) < _IDLE * sum(loads) / len(loads):
            name = warehouse_names(plan, numbers)[loads.index(min(loads))]
            return f"With {_size(option)}, {name} is all but idle: it serves under 1% of the load."
    return ""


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


def _no_plan(outcome: NetworkOutcome) -> str:
    return "Not possible" if outcome.proved_impossible else "None found"


def _size(option: Option) -> str:
    return "the same sites" if option.changes == 0 else option_label(option)


def _named(options: Sequence[Option]) -> str:
    sizes = some_of([_size(option) for option in options])
    return f"the {'option' if len(options) == 1 else 'options'} with {sizes}"


def _listed(result: Result, by_changes: bool | None) -> list[Option]:
    """The options of one list, or of both for None, but for those that are out of date."""
    if (options := result.options) is None:
        return []
    lists = {True: options.by_changes, False: options.by_count, None: options.all}
    return [each for each in lists[by_changes] if not each.outcome.outdated]


def _current_plans(result: Result, by_changes: bool | None) -> list[tuple[Option, Plan]]:
    return [(each, each.plan) for each in _listed(result, by_changes) if each.plan]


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


def _case_for(rival: Plan, best: Plan, numbers: Numbers) -> str:
    """Say so if a runner-up that is close in money is clearly nearer to the retailers."""
    if best.profit - rival.profit > _CLOSE * abs(best.changeable_cost):
        return ""
    merits, reach = [], best.problem.scenario.network.reach
    theirs, ours = within_reach(rival) or 0.0, within_reach(best) or 0.0
    if reach is not None and theirs >= ours + _CLEARLY_MORE_REACH:
        within = f"{numbers.percent(theirs)} of demand within {numbers.distance(reach)}"
        merits.append(f"{within}, against {numbers.percent(ours)}")
    theirs, ours = average_distance(rival), average_distance(best)
    if theirs < _CLEARLY_SHORTER * ours:
        length = f"an average delivery of {numbers.distance(theirs)}"
        merits.append(f"{length}, against {numbers.distance(ours)}")
    if not merits:
        return ""
    return f" For that small difference, the runner-up has {', and '.join(merits)}."


def _delivery(best: Plan, rival: Plan, numbers: Numbers) -> str:
    ours, theirs = (numbers.distance(average_distance(plan)) for plan in (best, rival))
    return "" if ours == theirs else f" Its average delivery is {ours}, against {theirs}."


def _share_text(share: float) -> str:
    """A share as a whole percentage that reads as 100% only if it is the whole."""
    return f"{min(round(100 * share), 100 if math.isclose(share, 1) else 99)}%"
