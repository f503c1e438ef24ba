"""Free sites that fall in water, and the town to rent in instead."""

from dataclasses import dataclass, replace

from engine.monitor import UNWATCHED, Monitor
from engine.places.gazetteer import GLOBE_KM, Town, gazetteer, km_between
from engine.places.water import TOLERANCE_KM, Water, water_at
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.scenario.edits.places import with_new_site
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import Site
from engine.solvers import shaping
from engine.solvers.result import Result
from engine.solvers.rule_checks import broken_rule

_SIZEABLE_POPULATION = 10_000
_TOWNS_TRIED = 5


@dataclass(frozen=True)
class Move:
    """One of a plan's warehouses taken to a town, with every retailer's source unchanged."""

    kind: PlanKind
    plan: Plan
    index: int
    town: Town
    loss: float
    broken_rule: str | None
    # For a single warehouse, the planner's own site if it does at least as well as the town.
    own_site: Plan | None = None

    @property
    def shown_kind(self) -> PlanKind:
        """The plan to look at afterwards."""
        return self.kind if self.kind is PlanKind.NETWORK else PlanKind.OWN_SITE

    def made(self, scenario: Scenario) -> Scenario:
        """The scenario with the town as an own site. A network's warehouse is pinned to it."""
        name, point = self.town.label, self.town.point
        if self.kind is PlanKind.NETWORK:
            return shaping.pinned(scenario, self.plan.design, self.index, name, point)
        return scenario if self.own_site else with_new_site(scenario, point, name)


def free_sites(plan: Plan) -> list[int]:
    """The warehouses on the globe that stand at neither an own site nor a retailer."""
    sites = enumerate(plan.premises if plan.problem.scenario.geographic else ())
    return [index for index, site in sites if site.own_site is None and site.retailer is None]


def nearest_town(result: Result, kind: PlanKind, index: int) -> Move:
    """Of the few nearest sizeable towns, the one that keeps the rules and loses least."""
    plan, moves = result.plans[kind], []
    site = plan.design.sites[index]
    for town in gazetteer().nearest(site.point, _TOWNS_TRIED, _SIZEABLE_POPULATION):
        there = Site(town.point, name=site.name, number=site.number)
        moved = price(plan.problem, plan.design.with_site(index, there))
        loss = plan.profit - moved.profit
        moves.append(Move(kind, plan, index, town, loss, broken_rule(moved, kind)))
    best = min(moves, key=lambda move: (move.broken_rule is not None, move.loss))
    own = None if kind is PlanKind.NETWORK else result.plans.get(PlanKind.OWN_SITE)
    if own is not None and plan.profit - own.profit <= best.loss + plan.rounding:
        loss = plan.profit - own.profit
        return replace(best, loss=loss, broken_rule=own.broken_rule, own_site=own)
    return best


def sites_in_water(
    result: Result, shown: PlanKind = PlanKind.NETWORK, monitor: Monitor = UNWATCHED
) -> list[tuple[Water, Move]]:
    """The sites in water of the shown plan and the leading one, each with a move to a town."""
    found = []
    for kind in dict.fromkeys((shown, result.leader)):
        for index in free_sites(result.plans[kind]) if kind in result.plans else ():
            monitor.step()
            water = water_at(result.plans[kind].premises[index].point)
            if water is not None and not _beside_a_place(result.plans[kind], index):
                found.append((water, nearest_town(result, kind, index)))
    return found


def _beside_a_place(plan: Plan, index: int) -> bool:
    """Whether a retailer or a supplier is close by. That shows land, even if our map lacks it."""
    scenario, point = plan.problem.scenario, plan.premises[index].point
    retailers = GLOBE_KM.vectors(*scenario.retailers.points.T)
    distances = [km_between(point, supplier.point) for supplier in scenario.suppliers]
    nearest = min(GLOBE_KM.from_site(GLOBE_KM.vectors(*point), retailers).min(), *distances)
    return bool(nearest <= TOLERANCE_KM)
