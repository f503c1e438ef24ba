"""Shaping a plan by hand. Each edit gives a scenario that keeps the plan, as a network."""

from dataclasses import replace

import numpy as np

from engine.arrays import Ints, Point
from engine.errors import InputError
from engine.plans.plan import Plan
from engine.scenario.edits.places import with_new_site, with_site
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import DIRECT, Design, Site
from engine.scenario.tables.kept_plan import KeptPlan, digest
from engine.solvers.network.planning import numbered
from engine.solvers.options.pricing import Option
from engine.solvers.rule_checks import exceeds


def with_kept_design(scenario: Scenario, design: Design) -> Scenario:
    """The scenario, keeping this design as a network shaped by hand.

    If an exact number of warehouses was asked for, it becomes the design's number.
    """
    sites = (replace(s, number=k) for s, k in zip(design.sites, design.numbers, strict=True))
    design = replace(design, sites=tuple(sites)).tidied(scenario)
    wanted, before = scenario.network.warehouses, scenario.plan
    if wanted is None:
        scenario = scenario.with_values({"network.warehouses": "auto"})
    elif wanted != "auto" and (before is None or len(before.design.sites) != len(design.sites)):
        scenario = scenario.with_values({"network.warehouses": len(design.sites)})
    kept = KeptPlan(design) if before is None else replace(before, design=design, status="priced")
    return scenario.with_plan(kept)


def adopted(scenario: Scenario, option: Option) -> Scenario:
    """The scenario, asking for what an option is the best answer to, and keeping its plan.

    A later search can then only replace the plan by a better one for the same request.
    """
    plan, outcome = option.plan, option.outcome
    if plan is None:
        raise InputError.at("", f"This option has no plan. {outcome.obstacle}")
    request = {f"network.{key}": value for key, value in option.request._asdict().items()}
    scenario = scenario.with_values(request)
    design = numbered(plan, plan.design)  # a saved option may have gaps in its numbers
    if outcome.outdated:
        return scenario.with_plan(KeptPlan(design, status="best_found"))
    inputs, curve = digest(plan.problem.scenario), {len(plan.premises): plan.profit}
    return scenario.with_plan(KeptPlan(design, inputs, plan.status, curve, outcome.bound))


def with_source(scenario: Scenario, design: Design, rows: Ints, source: int) -> Scenario:
    """Serve these retailers from one of the design's warehouses, or DIRECT."""
    if source != DIRECT:
        _require_available(scenario, design.sites[source].premises(scenario).own_site)
    return with_kept_design(scenario, design.with_source(scenario.retailers.ids[rows], source))


def with_own_source(scenario: Scenario, design: Design, rows: Ints, site: int) -> Scenario:
    """Serve these retailers from an own site, which is opened if the design lacks it."""
    design, index = opened(scenario, design, site)
    return with_source(scenario, design, rows, index)


def opened(scenario: Scenario, design: Design, site: int) -> tuple[Design, int]:
    """The design with a warehouse at this own site, and that warehouse's index."""
    _require_available(scenario, site)
    ids = [each.own_site_id for each in design.sites]
    if scenario.site_ids[site] not in ids:
        new = replace(Site.own(scenario, site), number=max(design.numbers, default=0) + 1)
        design, ids = replace(design, sites=(*design.sites, new)), [*ids, new.own_site_id]
    return design, ids.index(scenario.site_ids[site])


def renamed(scenario: Scenario, design: Design, index: int, name: str) -> Scenario:
    """Rename one of the design's warehouses. What the search proved still holds."""
    site = design.sites[index]
    if (row := site.premises(scenario).own_site) is not None:
        return with_site(scenario, row, name=name)
    design = design.with_site(index, replace(site, name=name[:1000]))
    if scenario.plan is None:
        return with_kept_design(scenario, design)
    return scenario.with_plan(replace(scenario.plan, design=design))


def pinned(
    scenario: Scenario, design: Design, index: int, name: str = "", point: Point | None = None
) -> Scenario:
    """Turn a warehouse into a pinned own site, where it stands or at `point`.

    `name` is used if the warehouse has no name yet.
    """
    scenario, design = _as_own_site(scenario, design, index, name, point)
    row = design.sites[index].premises(scenario).own_site
    assert row is not None
    return with_kept_design(
        with_site(scenario, row, point, pinned=not scenario.sites[row].existing), design
    )


def locked(scenario: Scenario, design: Design, rows: Ints, names: list[str]) -> Scenario:
    """Lock these retailers to their present sources.

    Only an own site can hold a lock, so their other warehouses become own sites. `names` has a name
    for each of the design's warehouses, for that purpose.
    """
    before = design
    for index in np.unique(design.sources[rows]).tolist():
        if index != DIRECT:
            scenario, design = _as_own_site(scenario, design, index, names[index], None)
    sites = [site.premises(scenario).own_site for site in design.sites]
    sources = np.array([*sites, DIRECT], dtype=np.float64)[design.sources[rows]]
    scenario = scenario.with_retailers(scenario.retailers.edited(rows, {"locked": sources}))
    return scenario if design is before else with_kept_design(scenario, design)


def closed(plan: Plan, index: int) -> Scenario:
    """Close a warehouse, and move each of its retailers to the one that delivers cheapest.

    Shipping direct is the last resort, since comparing freight alone would flatter it.
    """
    problem, scenario, premises = plan.problem, plan.problem.scenario, plan.premises[index]
    rows, limit = np.flatnonzero(plan.assignment == index), scenario.network.max_distance
    if premises.own_site is not None:
        if (scenario.retailers["locked"] == premises.own_site).any():
            raise InputError.at("", f"Retailers are locked to {premises.name}. Unlock them first.")
        own = scenario.sites[premises.own_site]
        # No longer being marked as existing must not make it dearer in today's network.
        stated = premises.opening_cost if own.existing else own.opening_cost
        scenario = with_site(
            scenario, premises.own_site, existing=False, pinned=False, opening_cost=stated
        )
    sources, cheapest = plan.assignment.copy(), np.full(len(rows), np.inf)
    sources[rows] = DIRECT
    for other, site in enumerate(plan.premises):
        if site.own_site is not None and not scenario.sites[site.own_site].available:
            continue
        lanes = problem.lanes.outbound_from(site, rows)
        cost = problem.warehousing.outbound_freight(lanes, rows)
        cost += site.handling_cost * problem.warehousing.load[rows]
        allowed = ~exceeds(lanes.distance, np.inf if limit is None else limit) & (other != index)
        better = allowed & (cost < cheapest)
        sources[rows[better]], cheapest[better] = other, cost[better]
    return with_kept_design(scenario, replace(plan.design, sources=sources))


def _require_available(scenario: Scenario, row: int | None) -> None:
    if row is not None and not scenario.sites[row].available:
        name = scenario.sites[row].name
        raise InputError.at("", f"{name} is not available. Mark it as available first.")


def _as_own_site(
    scenario: Scenario, design: Design, index: int, name: str, point: Point | None
) -> tuple[Scenario, Design]:
    premises = design.sites[index].premises(scenario)
    if premises.own_site is not None:
        _require_available(scenario, premises.own_site)
        return scenario, design
    # The usual opening cost is left unstated, so that it follows the scenario's.
    same_cost = point is not None or premises.opening_cost == scenario.warehouse.opening_cost
    name = (design.sites[index].name if point else premises.name) or name
    cost = None if same_cost else premises.opening_cost
    scenario = with_new_site(scenario, point or premises.point, name, opening_cost=cost)
    site = replace(Site.own(scenario, len(scenario.sites) - 1), number=design.numbers[index])
    return scenario, design.with_site(index, site)
