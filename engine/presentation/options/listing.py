"""Picking a result's options, and naming them and their sites."""

from collections.abc import Sequence
from itertools import groupby

from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Plan
from engine.presentation import advice
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural, warehouse_names
from engine.solvers.options.pricing import Option
from engine.solvers.result import NetworkOutcome, Result

SITES_NAMED = 6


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
    name = option_size(option)
    return name if option.count is not None else f"{name} ({option_sites(option, numbers)})"


def plan_label(result: Result, kind: PlanKind) -> str:
    """The name of one of the answer's own plans, in a list of options."""
    shaped = kind is PlanKind.NETWORK and result.network is not None and result.network.shaped
    return "Shaped by hand" if shaped else PLAN_NAMES[kind]


def option_sites(option: Option, numbers: Numbers) -> str:
    """The names of an option's sites, or why it has none."""
    return why_no_plan(option.outcome) if option.plan is None else plan_sites(option.plan, numbers)


def plan_sites(plan: Plan, numbers: Numbers) -> str:
    """Name a plan's sites, and count the retailers that bypass them.

    Semicolons part the names, as a town's may hold a comma.
    """
    names = warehouse_names(plan, numbers)
    if len(names) > SITES_NAMED + 1:
        names[SITES_NAMED:] = [f"and {len(names) - SITES_NAMED} more"]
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


def why_no_plan(outcome: NetworkOutcome) -> str:
    return "Not possible" if outcome.proved_impossible else "None found"


def option_size(option: Option) -> str:
    return "the same sites" if option.changes == 0 else option_label(option)


def current_options(result: Result, by_changes: bool | None) -> list[Option]:
    """The options of one list, or of both for None, but for those that are out of date."""
    if (options := result.options) is None:
        return []
    lists = {True: options.by_changes, False: options.by_count, None: options.all}
    return [each for each in lists[by_changes] if not each.outcome.outdated]


def current_plans(result: Result, by_changes: bool | None) -> list[tuple[Option, Plan]]:
    return [(each, each.plan) for each in current_options(result, by_changes) if each.plan]
