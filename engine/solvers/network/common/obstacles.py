"""Why a request for a network cannot be met, where that is plain without a search."""

from dataclasses import replace

import numpy as np

from engine.arrays import Ints
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.rules import Rules
from engine.solvers.notices.inputs import some_names
from engine.solvers.result import NetworkOutcome
from engine.solvers.rule_checks import reachable

NOT_FOUND = NetworkOutcome(
    None,
    obstacle="No plan that keeps your rules was found in the time, though one may exist. Allow "
    "more time, more warehouses or direct shipping.",
    proved_impossible=False,
)


def obstacle(rules: Rules) -> NetworkOutcome | None:
    if reason := _wrong_count(rules):
        return NetworkOutcome(None, obstacle=reason)
    return _impossible_lock(rules) or _out_of_reach(rules)


def not_found(rules: Rules, rows: Ints) -> NetworkOutcome:
    """For a search whose best attempt could not serve these retailers within the rules."""
    reason = f"{NOT_FOUND.obstacle} The best try left out {some_names(rules.problem, rows, 10)}."
    return replace(NOT_FOUND, obstacle=reason, unreachable=tuple(rows.tolist()))


def out_of_range(rules: Rules, rows: Ints, lead: str) -> NetworkOutcome:
    unit = rules.problem.scenario.distance.unit
    reason = (
        f"{lead} within {rules.limit:,.6g} {unit} of {some_names(rules.problem, rows, 10)}. "
        "Allow a longer distance, more warehouses or direct shipping."
    )
    return NetworkOutcome(None, obstacle=reason, unreachable=tuple(rows.tolist()))


def _wrong_count(rules: Rules) -> str:
    wanted, idle = rules.least if rules.count is None else rules.count, len(rules.idle)
    if wanted < rules.kept:
        return (
            f"Ask for at least {rules.kept + idle}: warehouses that exist, are pinned or have a "
            "retailer locked to them count too."
        )
    if wanted < rules.least:
        if idle:
            return f"Ask for at least {idle + 1}: those that must stay open can reach no retailer."
        return "With no warehouse and no direct shipping, nothing reaches the retailers."
    if wanted > rules.servable:
        return (
            f"Each warehouse must serve a retailer, and {wanted} warehouses "
            f"have only {rules.servable} to share."
        )
    if wanted > rules.most:
        total = wanted + idle
        return f"{total} warehouses need {total} sites, and only {rules.most + idle} can be used."
    return ""


def _impossible_lock(rules: Rules) -> NetworkOutcome | None:
    problem, locked = rules.problem, rules.problem.scenario.retailers["locked"]
    rows, cause = np.flatnonzero(locked == DIRECT), "to direct shipping, which is not allowed"
    if rules.allow_direct or not len(rows):
        sites = np.unique(locked[locked >= 0]).astype(int).tolist()
        far = [(locked == site) & ~reachable(problem, site) for site in sites]
        rows, cause = np.flatnonzero(np.any(far, axis=0)), "to a site beyond the longest delivery"
    if not len(rows):
        return None
    reason = f"A lock ties {some_names(problem, rows, 10)} {cause}. Unlock, or change that rule."
    return NetworkOutcome(None, obstacle=reason, unreachable=tuple(rows.tolist()))


def _out_of_reach(rules: Rules) -> NetworkOutcome | None:
    only_kept = rules.count == rules.kept
    at_own_sites = rules.problem.scenario.network.candidates == "sites" or only_kept
    if rules.limit == np.inf or rules.allow_direct or not at_own_sites:
        return None
    reached = np.zeros(rules.problem.size, dtype=bool)
    for row in rules.own_rows[: rules.kept if only_kept else None]:
        reached |= reachable(rules.problem, row)
    if reached.all():
        return None
    return out_of_range(rules, np.flatnonzero(~reached), "No allowed site is")
