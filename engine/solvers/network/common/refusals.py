"""Why a request for a network is refused: the facts, and the words that tell them.

The searches and `obstacles` return a `Refusal`, which holds only facts. `explain` words it.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from engine.errors import some_of
from engine.plans.changes import sites_today
from engine.solvers.network.common.rules import Rules
from engine.solvers.notices.inputs import some_names
from engine.solvers.outcome import NetworkOutcome
from engine.solvers.rule_checks import forced_sites

_MOST_NAMES = 10


class Cause(Enum):
    """What stands in the way. Each cause's sentence in `_SENTENCES` says what it means."""

    # The number of warehouses is wrong, whatever they hold or reach.
    FEWER_THAN_KEPT = auto()
    ONLY_IDLE_SITES = auto()
    NO_SOURCE = auto()
    TOO_FEW_RETAILERS = auto()
    TOO_FEW_SITES = auto()
    # A lock goes against another rule.
    LOCKED_TO_DIRECT = auto()
    LOCKED_TOO_FAR = auto()
    LOCKED_OVER_CAPACITY = auto()
    LOCKED_TO_UNAVAILABLE = auto()
    # More changes to today's network are needed, or may help.
    CHANGES_FORCED = auto()
    NONE_WITHIN_CHANGES = auto()
    # More warehouses would not help.
    OUT_OF_REACH = auto()
    NO_ROOM_IN_REACH = auto()
    TOO_HEAVY = auto()
    TOO_FEW_FIT = auto()
    SITES_TOO_SMALL = auto()
    NO_COUNT_WORKS = auto()
    # Another number of warehouses may help.
    TOO_LITTLE_ROOM = auto()
    BEYOND_KEPT_SITES = auto()
    TOO_FAR_APART = auto()
    NO_SHARING_FITS = auto()
    TOO_FEW_WAREHOUSES = auto()
    TOO_MANY_WAREHOUSES = auto()
    # The search found no plan, and no proof that there is none.
    NOT_FOUND = auto()


@dataclass(frozen=True)
class Refusal:
    """The facts of a refusal. Its numbers of warehouses include the idle sites."""

    cause: Cause
    # The rows of the retailers that the request cannot serve.
    retailers: tuple[int, ...] = ()
    # The number of warehouses nearest to the request that is not ruled out, if one is known.
    nearest_count: int | None = None
    # The two loads or counts that the cause compares.
    needed: float = 0
    available: float = 0
    # The candidate that the cause is about.
    site: int | None = None
    # The rows of the retailers that prove the cause, where they are not just `retailers`.
    witnesses: tuple[int, ...] = ()

    @property
    def proved(self) -> bool:
        """Whether it is certain that no plan keeps the rules."""
        return self.cause is not Cause.NOT_FOUND


_UNLOCK = "Unlock, or change that rule."
_REACH_FURTHER = "Allow a longer distance, more warehouses or direct shipping."
_SENTENCES = {
    Cause.FEWER_THAN_KEPT: "Ask for at least {needed}: warehouses that exist, are pinned or have a "
    "retailer locked to them count too.",
    Cause.ONLY_IDLE_SITES: "Ask for at least {needed}: those that must stay open can reach no "
    "retailer.",
    Cause.NO_SOURCE: "With no warehouse and no direct shipping, nothing reaches the retailers.",
    Cause.TOO_FEW_RETAILERS: "Each warehouse must serve a retailer, and {needed} warehouses have "
    "only {available} to share.",
    Cause.TOO_FEW_SITES: "{needed} warehouses need {needed} sites, and only {available} can be "
    "used.",
    Cause.LOCKED_TO_DIRECT: "A lock ties {names} to direct shipping, which is not allowed. "
    + _UNLOCK,
    Cause.LOCKED_TOO_FAR: "A lock ties {names} to a site beyond the longest delivery. " + _UNLOCK,
    Cause.LOCKED_OVER_CAPACITY: "The retailers locked to {site} need a capacity of {needed:,.6g}, "
    "and it has {available:,.6g}.",
    Cause.LOCKED_TO_UNAVAILABLE: "A lock ties {names} to a site that is not available. Unlock, or "
    "mark the site as available.",
    Cause.CHANGES_FORCED: "It takes at least {changes_needed} to today's sites to {demands}.",
    Cause.NONE_WITHIN_CHANGES: "With {rules}, no network {within_changes} can serve everyone. "
    "Allow more changes, or ease another rule.",
    Cause.OUT_OF_REACH: "No allowed site is within {limit} of {names}. " + _REACH_FURTHER,
    Cause.NO_ROOM_IN_REACH: "No allowed site with the capacity is within {limit} of {names}. "
    + _REACH_FURTHER,
    Cause.TOO_HEAVY: "No warehouse has the capacity for {names}: the largest holds "
    "{available:,.6g}, and {needed:,.6g} is needed. Raise a capacity, or allow direct shipping.",
    Cause.TOO_FEW_FIT: "Each warehouse must serve a retailer, and only {witness_count} fit within "
    "a capacity of {available:,.6g}. Raise a capacity, or ask for fewer warehouses.",
    Cause.SITES_TOO_SMALL: "All the sites together have a capacity of {available:,.6g}, and "
    "{needed:,.6g} is needed. Add a site, raise a capacity, or allow direct shipping.",
    Cause.NO_COUNT_WORKS: "No number of warehouses can give every retailer one source within the "
    "capacities, the locks and the longest delivery. Ease one of them, add a site, or allow direct "
    "shipping.",
    Cause.TOO_LITTLE_ROOM: "The retailers need a capacity of {needed:,.6g}, and the warehouses "
    "asked for hold at most {available:,.6g}. {it_takes}",
    Cause.BEYOND_KEPT_SITES: "No warehouse that stays open reaches {names} within the longest "
    "delivery of {limit}. {it_takes}",
    Cause.TOO_FAR_APART: "With the longest delivery of {limit}, {names} are too far from each "
    "other{and_kept} to share a warehouse. {it_takes}",
    Cause.NO_SHARING_FITS: "However the retailers are shared out, a warehouse is over capacity. "
    "{it_takes}",
    Cause.TOO_FEW_WAREHOUSES: "With {rules}, {available} cannot serve everyone. {it_takes}",
    Cause.TOO_MANY_WAREHOUSES: "With {rules}, some of {available} would serve nobody. Ask for at "
    "most {nearest} warehouses.",
    Cause.NOT_FOUND: "No plan that keeps your rules was found in the time, though one may exist. "
    "Allow more time, more warehouses or direct shipping.",
}
# These causes advise another number of warehouses, which a limit on changes may rule out too.
_ABOUT_THE_COUNT = {
    Cause.NO_COUNT_WORKS,
    Cause.TOO_LITTLE_ROOM,
    Cause.BEYOND_KEPT_SITES,
    Cause.TOO_FAR_APART,
    Cause.NO_SHARING_FITS,
    Cause.TOO_FEW_WAREHOUSES,
    Cause.TOO_MANY_WAREHOUSES,
}


def explain(refusal: Refusal, rules: Rules) -> NetworkOutcome:
    """Return an outcome with no plan, which tells the planner why and what to change."""
    if rules.changes is not None and refusal.cause in _ABOUT_THE_COUNT:
        refusal = Refusal(Cause.NONE_WITHIN_CHANGES, refusal.retailers)
    problem, nearest = rules.problem, refusal.nearest_count
    named = np.array(refusal.witnesses or refusal.retailers, dtype=np.intp)
    sentence = _SENTENCES[refusal.cause]
    if refusal.cause is Cause.NOT_FOUND and refusal.retailers:
        sentence += " The best try left out {names}."
    reason = sentence.format(
        needed=refusal.needed,
        available=refusal.available,
        nearest=nearest,
        names=some_names(problem, named, _MOST_NAMES) if len(named) else "",
        witness_count=len(refusal.witnesses),
        site="" if refusal.site is None else rules.premises[refusal.site].name,
        limit=f"{rules.limit:,.6g} {problem.scenario.distance.unit}",
        and_kept=", and from the sites that stay open," if rules.kept else "",
        rules=_rules_in_force(rules),
        it_takes=_it_takes(nearest),
        changes_needed=_changes(refusal.needed),
        demands=_demands(rules, refusal.needed) if refusal.cause is Cause.CHANGES_FORCED else "",
        within_changes=_within_changes(rules),
    )
    return NetworkOutcome(
        None,
        obstacle=reason,
        unreachable=refusal.retailers,
        proved_impossible=refusal.proved,
        nearest_count=nearest,
    )


def _changes(count: float) -> str:
    return f"{count:.0f} change{'' if count == 1 else 's'}"


def _demands(rules: Rules, needed: float) -> str:
    """Say what calls for the `needed` changes, as in "use East (pinned) and have 1 warehouse"."""
    scenario = rules.problem.scenario
    today, wanted = sites_today(scenario), scenario.network.warehouses
    count = f"have {wanted} warehouse{'' if wanted == 1 else 's'}"
    if isinstance(wanted, int) and abs(wanted - len(today)) == needed:
        return count
    opened = [name for row, name in forced_sites(scenario).items() if row not in today]
    closed = [
        f"{site.name} ({'not among the sites allowed' if site.available else 'not available'})"
        for row, site in enumerate(scenario.sites)
        if row in today and row not in rules.own_rows and not site.stays_open
    ]
    sides = {"use": opened, "close": closed}
    demands = [f"{verb} {some_of(names)}" for verb, names in sides.items() if names]
    if needed > len(opened) + len(closed):
        demands.append(count if isinstance(wanted, int) else "avoid shipping direct")
    return " and ".join(demands)


def _within_changes(rules: Rules) -> str:
    limit = rules.problem.scenario.change_limit
    sites = f"within {_changes(limit)} of today's" if limit else "at today's sites"
    return sites if rules.count is None else f"of {rules.count + len(rules.idle)} {sites}"


def _rules_in_force(rules: Rules) -> str:
    in_force = {
        "the longest delivery": rules.limit < np.inf,
        "the capacities": rules.listed_can_overflow,
        "the locks": rules.has_locks,
    }
    return " and ".join(name for name, applies in in_force.items() if applies) or "your rules"


def _it_takes(count: int | None) -> str:
    if count is not None:
        return f"It takes at least {count} warehouses."
    return (
        "That takes more warehouses than can be opened. Ease that rule, or allow direct shipping."
    )
