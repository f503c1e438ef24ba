"""Every scenario setting in a planner's words, for the window, the reports and the analyses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from engine.model.demand import DISTRIBUTIONS
from engine.model.freight import TARIFFS
from engine.model.scenario import Scenario

Kind = Literal["money", "unit_money", "rate", "percent", "number", "distance", "whole", "text"]


@dataclass(frozen=True)
class Setting:
    """`blank` says what an empty value means; a setting without it needs a value."""

    key: str
    label: str
    kind: Kind
    help: str
    blank: str = ""
    choices: Mapping[str | bool, str] = field(default_factory=dict)
    since: int = 1

    @property
    def excel_name(self) -> str:
        """The name of its cell in the report."""
        parts = self.key.split(".")
        whole = {
            "name": "scenario_name",
            "freight.mode": "freight_mode",
            "distance.unit": "distance_unit",
        }
        if self.key in whole or parts[0] in ("service", "supplier", "network", "search"):
            return whole.get(self.key, "_".join(parts))
        return "_".join(parts[1:]) or self.key

    @property
    def numeric(self) -> bool:
        return self.kind != "text"

    def unit(self, scenario: Scenario) -> str:
        if self.kind == "rate":
            tariff = TARIFFS[scenario.freight.mode]
            per_distance = f"/{distance_unit(scenario)}" * tariff.by_distance
            return f"{scenario.currency}{'/unit' * tariff.by_quantity}{per_distance}"
        units = {
            "money": scenario.currency,
            "unit_money": f"{scenario.currency}/unit",
            "percent": "%",
            "distance": distance_unit(scenario),
        }
        return units.get(self.kind, "")

    def choices_for(self, scenario: Scenario) -> Mapping[str | bool, str]:
        """The choices that suit the scenario: the globe has one metric, and a grid the others."""
        if self.key != "distance.metric":
            return self.choices
        on_globe = scenario.geographic
        return {k: label for k, label in self.choices.items() if (k == "great_circle") == on_globe}

    def applies(self, scenario: Scenario) -> bool:
        """Whether the scenario's other choices leave this setting any effect."""
        lost_sale = scenario.economics.when_out == "lost_sale"
        return {
            "economics.shortage_cost": not lost_sale,
            "economics.goodwill": lost_sale,
            "search.q_step": scenario.search.method == "q-search",
        }.get(self.key, True)


def distance_unit(scenario: Scenario) -> str:
    return scenario.distance.unit + "²" * (scenario.distance.metric == "squared")


def _leg(key: str, name: str, route: str) -> tuple[Setting, Setting]:
    return (
        Setting(f"freight.{key}.rate", f"{name} rate", "rate", f"The freight rate {route}."),
        Setting(
            f"freight.{key}.fixed",
            f"{name} fee",
            "money",
            f"The fixed charge for each shipment {route}. Each lane has one shipment a season.",
        ),
    )


_ALL = (
    Setting("name", "Scenario name", "text", "The title of the report."),
    Setting("currency", "Currency", "text", "A label only: nothing is converted."),
    Setting("supplier.name", "Supplier name", "text", "Shown on the map and in the report."),
    Setting("economics.price", "Selling price", "unit_money", "What a customer pays for a unit."),
    Setting("economics.unit_cost", "Unit cost", "unit_money", "Making or buying one unit."),
    Setting(
        "economics.salvage",
        "Leftover value",
        "unit_money",
        "The salvage value: what an unsold unit fetches after the season. "
        "Enter a negative amount if disposal costs money.",
    ),
    Setting(
        "economics.when_out",
        "When we run out",
        "text",
        "With rush delivery the customer still buys, and you pay for the rush. "
        "With a lost sale the whole selling price is gone.",
        choices={"rush": "Rush delivery", "lost_sale": "The sale is lost"},
    ),
    Setting(
        "economics.shortage_cost",
        "Rush delivery cost",
        "unit_money",
        "The shortage cost: the whole price of getting one missing unit to the customer, goods "
        "and freight included. It is not a surcharge on the unit cost.",
    ),
    Setting(
        "economics.goodwill",
        "Goodwill lost",
        "unit_money",
        "What a disappointed customer costs you on top of the lost sale. It may be 0.",
    ),
    Setting(
        "economics.wholesale_price",
        "Wholesale price",
        "unit_money",
        "What retailers pay the supplier. It splits the profit between them, "
        "and changes no total and no order.",
        blank="not set",
    ),
    Setting(
        "economics.supplier_fixed_cost",
        "Supplier fixed cost",
        "money",
        "The supplier's fixed cost for the season, paid once under every plan.",
    ),
    Setting(
        "economics.retailer_fixed_cost",
        "Retailer fixed cost",
        "money",
        "Each retailer's fixed cost for the season, unless it has its own in the table.",
    ),
    Setting(
        "freight.mode",
        "Freight charged by",
        "text",
        "What the rates are multiplied by. Check the rates after changing this.",
        choices={
            "quantity_distance": "Units × distance",
            "quantity": "Units",
            "distance": "Distance",
        },
    ),
    *_leg("direct", "Direct", "from the supplier straight to a retailer"),
    *_leg("inbound", "Inbound", "from the supplier to a warehouse"),
    *_leg("outbound", "Outbound", "from a warehouse to a retailer"),
    Setting(
        "service.level",
        "Service level",
        "percent",
        "Order at least enough for this chance of not running out. "
        "More is ordered whenever that pays. With 0, profit alone decides.",
    ),
    Setting(
        "service.floor",
        "Warehouse must hold",
        "text",
        "Either the sum of what each retailer would need for the service level, "
        "or enough for the service level on their total demand.",
        choices={"per_retailer": "Each retailer's level", "pooled": "The level on the total"},
    ),
    Setting(
        "demand.correlation",
        "Demand correlation",
        "number",
        "How far the retailers' sales rise and fall together: 0 for not at all, 1 for in step. "
        "Importing a sales history measures it.",
    ),
    Setting(
        "demand.distribution",
        "Shape of demand",
        "text",
        "How a season's sales spread around the figure that you expect.",
        choices={name: family.label for name, family in DISTRIBUTIONS.items()},
        since=2,
    ),
    Setting(
        "distance.metric",
        "Distance measured",
        "text",
        "Latitude and longitude always use the great circle.",
        choices={
            "euclidean": "Straight line",
            "rectilinear": "Along a street grid",
            "squared": "Straight line, squared",
            "great_circle": "Great circle",
        },
    ),
    Setting(
        "distance.unit",
        "Distances in",
        "text",
        "The unit of distances and of the freight rates.",
        choices={"mi": "Miles", "km": "Kilometres"},
    ),
    Setting(
        "distance.road_factor",
        "Road factor",
        "number",
        "Road distance divided by map distance. 1.2 adds a fifth to every lane.",
    ),
    Setting(
        "warehouse.opening_cost",
        "Opening cost",
        "money",
        "The cost of having a warehouse for the season: rent, staff and fitting out.",
    ),
    Setting(
        "warehouse.opening_cost_at_retailer",
        "Opening at a retailer",
        "money",
        "The opening cost when a retailer's own premises serve as the warehouse.",
        blank="the same",
    ),
    Setting(
        "network.warehouses",
        "Number of warehouses",
        "whole",
        "Also plan a network of exactly this many warehouses, or of the best number (auto).",
        blank="no network",
    ),
    Setting(
        "network.allow_direct",
        "Direct shipping",
        "text",
        "Whether a network may leave some retailers to be shipped direct.",
        choices={True: "Allowed", False: "Not allowed"},
    ),
    Setting(
        "network.max_distance",
        "Longest delivery (direct is exempt)",
        "distance",
        "In a network, no retailer may be further than this from its warehouse, by road. "
        "Direct shipments are not limited: to limit every delivery, do not allow them.",
        blank="no limit",
    ),
    Setting(
        "network.candidates",
        "Warehouses may stand",
        "text",
        "Where a network's new warehouses may be. Sites marked as existing always stay open.",
        choices={"anywhere": "Anywhere", "sites": "At my sites", "retailers": "At retailers"},
    ),
    Setting(
        "search.method",
        "Method",
        "text",
        "The exact method proves its answer. Q-search is the published method: "
        "it is slower, and can miss the best order.",
        choices={"exact": "Exact", "q-search": "Q-search"},
    ),
    Setting(
        "search.q_step",
        "Q-search step (units)",
        "number",
        "The units between one order that Q-search tries and the next.",
        blank="100 steps",
    ),
    Setting(
        "search.time_limit",
        "Time limit (seconds)",
        "number",
        "The longest that a search for several warehouses may run.",
    ),
    Setting(
        "search.seed",
        "Random seed",
        "whole",
        "The same seed repeats the same simulated seasons and the same network search.",
    ),
)

SETTINGS = {setting.key: setting for setting in _ALL}

# Multipliers that a what-if can vary, though no scenario stores them.
SCALES = {
    setting.key: setting
    for setting in (
        Setting("scale.map", "Size of the map", "number", "Multiplies every distance."),
        Setting("scale.demand", "Size of demand", "number", "Multiplies each mean and deviation."),
        Setting("scale.spread", "Spread of demand", "number", "Multiplies each deviation."),
    )
}

# A retailer's keys: heading, and help.
RETAILER_FIELDS = {
    "name": ("Name", "Names may repeat."),
    "lat": ("Latitude", "Degrees north; south is negative."),
    "lon": ("Longitude", "Degrees east; west is negative."),
    "x": ("x", "Position on the map, in the scenario's distance unit."),
    "y": ("y", "Position on the map, in the scenario's distance unit."),
    "mean": ("Demand", "Units that you expect to sell in the season."),
    "sd": ("Deviation", "The standard deviation: two seasons in three fall within ± this."),
    "fixed_cost": ("Own fixed cost", "Leave empty to use the scenario's retailer fixed cost."),
    "direct_fixed": ("Own direct fee", "Leave empty to use the scenario's direct fee."),
    "direct_rate": ("Own direct rate", "Leave empty to use the scenario's direct rate."),
    "outbound_fixed": ("Own outbound fee", "Leave empty to use the scenario's outbound fee."),
    "outbound_rate": ("Own outbound rate", "Leave empty to use the scenario's outbound rate."),
}


def describe(key: str) -> Setting:
    """The words for any key; one with none, such as a retailer's demand, stands for itself."""
    if key in ("supplier.lat", "supplier.lon", "supplier.x", "supplier.y"):
        label, meaning = RETAILER_FIELDS[key.removeprefix("supplier.")]
        return Setting(key, f"Supplier {label.lower()}", "number", meaning)
    return SETTINGS.get(key) or SCALES.get(key) or Setting(key, key, "number", "")
