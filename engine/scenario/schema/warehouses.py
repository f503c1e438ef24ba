"""The settings of warehouses, of a network of them, and of the search for both."""

from typing import Annotated, Literal, Protocol

from pydantic import Field

from engine.scenario.schema.base import (
    MAX_MAGNITUDE,
    MAX_SITES,
    MAX_WAREHOUSES,
    WHOLE,
    Amount,
    Positive,
    Section,
)
from engine.scenario.schema.declaration import Declared, Group
from engine.scenario.schema.formats import Since

# Enough to close every site and to open as many others.
MAX_CHANGES = 2 * MAX_SITES


class WithNetwork(Protocol):
    """What the functions of this module read from a scenario."""

    @property
    def network(self) -> "Network": ...

    @property
    def has_today(self) -> bool: ...


def _has_network(scenario: WithNetwork) -> bool:
    return scenario.network.warehouses is not None


def _may_limit_changes(scenario: WithNetwork) -> bool:
    is_set = scenario.network.max_changes is not None
    return _has_network(scenario) and (scenario.has_today or is_set)


class WarehouseCosts(Section):
    panel_group = Group.WAREHOUSES

    opening_cost: Annotated[
        Amount,
        Declared(
            "Opening cost",
            "money",
            "The cost of having a warehouse for the season: rent, staff and fitting out.",
            yearly_help="The cost of having a warehouse for a year: rent, staff and equipment.",
            per_period=True,
            sample="always",
            break_even=lambda s: (0.0, MAX_MAGNITUDE),
        ),
    ] = 0.0
    opening_cost_at_retailer: Annotated[
        Amount | None,
        Declared(
            "Opening cost at a retailer",
            "money",
            "The opening cost when a retailer's own premises serve as the warehouse.",
            blank="the same",
            per_period=True,
            group=Group.FEES,
            swing=None,
        ),
    ] = None
    handling_cost: Annotated[
        Amount,
        Since(2),
        Declared(
            "Handling cost",
            "load_money",
            "What a warehouse pays to receive, store and pick one unit of load. A site of your "
            "own can state another.",
        ),
    ] = 0.0
    capacity: Annotated[
        Amount | None,
        Since(2),
        Declared(
            "Capacity",
            "load",
            "The most load that a warehouse can serve in the season, counted on expected demand. "
            "A site of your own can state another.",
            yearly_help="The most load that a warehouse can serve in a year, counted on expected "
            "demand. A site of your own can state another.",
            per_period=True,
            blank="no limit",
            last=True,
            shown=lambda s: _has_network(s) or s.warehouse.capacity is not None,
            studied=False,
        ),
    ] = None

    @property
    def at_retailer(self) -> float:
        own = self.opening_cost_at_retailer
        return self.opening_cost if own is None else own


class Network(Section):
    panel_group = Group.WAREHOUSES
    excel_prefix = "network_"

    warehouses: Annotated[
        Annotated[int, Field(ge=0, le=MAX_WAREHOUSES), WHOLE] | Literal["auto"] | None,
        Declared(
            "Number of warehouses",
            "whole",
            "Plan a network of exactly this many warehouses, or let Depotwise find the best "
            "number (auto).",
            blank="no network",
            studied=False,
        ),
    ] = None
    allow_direct: Annotated[
        bool,
        Declared(
            "Direct shipping",
            "text",
            "Whether a network may leave some retailers to be shipped direct.",
            choices={True: "Allowed", False: "Not allowed"},
            last=True,
            shown=_has_network,
        ),
    ] = True
    max_distance: Annotated[
        Amount | None,
        Declared(
            "Longest warehouse delivery",
            "distance",
            "In a network, no retailer may be further than this from its warehouse, by road. "
            "Direct shipments are not limited: to limit every delivery, do not allow them.",
            blank="no limit",
            last=True,
            shown=_has_network,
            studied=False,
        ),
    ] = None
    candidates: Annotated[
        Literal["anywhere", "sites", "retailers"],
        Declared(
            "Warehouses may stand",
            "text",
            "Where a network's new warehouses may be. Sites marked as existing always stay open.",
            choices={"anywhere": "Anywhere", "sites": "At my sites", "retailers": "At retailers"},
            shown=_has_network,
        ),
    ] = "anywhere"
    max_changes: Annotated[
        Annotated[int, Field(ge=0, le=MAX_CHANGES), WHOLE] | None,
        Since(3),
        Declared(
            "Most sites opened or closed",
            "whole",
            "The most sites that a network may open or close, against today's. Moving a warehouse "
            "counts as two. With 0, only the retailers' sources change.",
            blank="no limit",
            last=True,
            shown=_may_limit_changes,
            studied=False,
        ),
    ] = None
    reach: Annotated[
        Amount | None,
        Since(3),
        Declared(
            "Show demand within",
            "distance",
            "Each plan then shows the share of expected demand that is delivered over no more "
            "than this distance. It is not a rule, and changes no plan.",
            blank="not shown",
            last=True,
            studied=False,
        ),
    ] = None


class Search(Section):
    excel_prefix = "search_"

    method: Annotated[
        Literal["exact", "q-search"],
        Declared(
            "Method",
            "text",
            "The exact method proves its answer. Q-search is the published method: "
            "it is slower, and can miss the best order.",
            choices={"exact": "Exact", "q-search": "Q-search"},
        ),
    ] = "exact"
    q_step: Annotated[
        Positive | None,
        Declared(
            "Q-search step (units)",
            "number",
            "The units between one order that Q-search tries and the next.",
            blank="100 steps",
            applies=lambda s: s.search.method == "q-search",
            studied=False,
        ),
    ] = None
    time_limit: Annotated[
        float,
        Field(gt=0, le=86_400),
        Declared(
            "Time limit (seconds)",
            "number",
            "The longest that a search for several warehouses may run.",
            studied=False,
        ),
    ] = 10.0
    seed: Annotated[
        int,
        Field(ge=0, lt=2**32),
        WHOLE,
        Declared(
            "Random seed",
            "whole",
            "Any whole number. With the same one, the simulated seasons and the search for a "
            "network come out the same each time.",
            yearly_help="Any whole number. With the same one, the search for a network comes out "
            "the same each time.",
            studied=False,
        ),
    ] = 0
