"""The kinds of plan that a result can hold."""

from enum import StrEnum


class PlanKind(StrEnum):
    """The values are the keys of the JSON result. On a tie the first, and simplest, wins."""

    TODAY = "today"
    DIRECT = "direct"
    WAREHOUSE = "warehouse"
    BEST_RETAILER = "best_retailer"
    NEAREST_RETAILER = "nearest_retailer"
    OWN_SITE = "own_site"
    NETWORK = "network"

    @property
    def at_retailer(self) -> bool:
        """Whether a retailer's premises serve as the one warehouse."""
        return self in (PlanKind.BEST_RETAILER, PlanKind.NEAREST_RETAILER)

    @property
    def mixes_sources(self) -> bool:
        """Whether its retailers may be served from different places."""
        return self in (PlanKind.TODAY, PlanKind.NETWORK)


# What the planner sees each kind of plan called.
PLAN_NAMES = {
    PlanKind.TODAY: "Today",
    PlanKind.DIRECT: "Ship direct",
    PlanKind.WAREHOUSE: "New warehouse",
    PlanKind.BEST_RETAILER: "At best retailer",
    PlanKind.NEAREST_RETAILER: "At nearest retailer",
    PlanKind.OWN_SITE: "At my best site",
    PlanKind.NETWORK: "Network",
}
