"""Notes on the options: which are old, missing, impossible or idle, and what binds them."""

from collections.abc import Sequence
from itertools import pairwise

from engine.errors import all_of, some_of
from engine.plans.kinds import PlanKind
from engine.presentation.numbers import Numbers
from engine.presentation.options.listing import SITES_NAMED, current_options, option_size, runs
from engine.presentation.wording import capitalised, warehouse_names
from engine.scenario.tables.kept_options import Request
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.options.findings import includes
from engine.solvers.options.pricing import Option
from engine.solvers.result import Result
from engine.solvers.rule_checks import forced_sites, unmet_choice

# A warehouse is all but idle below this share of the average one's load, so under 1% of the whole.
_IDLE = 0.02


def options_notes(result: Result, numbers: Numbers, by_changes: bool | None = None) -> list[str]:
    """Say if the options are old or unfinished, what binds them, and why any fails or is idle.

    `by_changes` asks for the notes of one list alone: by changes if true, by warehouses if false.
    """
    if (options := result.options) is None:
        return []
    listed, notes = current_options(result, by_changes), []
    if options.outdated:
        notes.append(
            f"The options are out of date. They were re{vocabulary(result.scenario).priced} for "
            "the present inputs, but not searched for again."
        )
    elif not options.complete:
        notes.append("The search for options has not finished, so some are missing.")
    if forced := list(forced_sites(result.scenario).values()):
        notes.append(f"Every option must use {some_of(forced, SITES_NAMED)}.")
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
        for option in current_options(result, by_changes)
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
            size = option_size(option)
            return f"With {size}, {name} is all but idle: it serves under 1% of the load."
    return ""


def _named(options: Sequence[Option]) -> str:
    sizes = some_of([option_size(option) for option in options])
    return f"the {'option' if len(options) == 1 else 'options'} with {sizes}"
