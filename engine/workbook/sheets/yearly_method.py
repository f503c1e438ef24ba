"""The terms of the Method sheet in a study of restocking all year."""

from collections.abc import Mapping

from engine.scenario.scenario import Scenario

_PLANS = {
    "The question": (
        "The retailers are restocked all year. Should the suppliers deliver straight to them, or "
        "through warehouses? The plan with the lowest yearly cost wins."
    ),
    "Ship direct": "Each retailer orders at regular intervals, straight from the supplier.",
    "New warehouse": (
        "The supplier restocks one warehouse, which delivers to every retailer. No other site "
        "costs less."
    ),
}
_COSTS = {
    "Gap": (
        "The most that another network under the same rules could save, as a share of the costs "
        "that a plan can change. It is rounded up, and holds for the inputs at the time of export."
    ),
    "Yearly cost": (
        "Freight, handling, buildings and the holding of any stock, for 365 days. The goods "
        "themselves cost the same in every plan, and are left out."
    ),
    "Freight": (
        "A lane has 365 ÷ its interval deliveries a year, of equal load, and each pays the fee and "
        "the rate. A customer may state its own deliveries from a warehouse. A lane with no demand "
        "costs nothing."
    ),
    "A truck": (
        "If a truck is given and freight is charged by load × distance, a delivery to a retailer "
        "never costs more than its fee and the trucks that it fills, and it fills at least one. "
        "Inbound lanes and quoted costs have no such cap."
    ),
}
_NO_STOCK = {
    "Stock": (
        "No unit cost is given, so this is a study of freight and buildings alone. To count stock "
        "too, enter a unit cost and open this workbook in Depotwise."
    ),
}
_STOCK = {
    "Order up to": (
        "At each interval, a stock point orders what brings its stock on hand and on order up to "
        "this level: the demand over the days to cover, plus the safety stock. A customer who "
        "finds no stock waits."
    ),
    "Days to cover": (
        "The lead time plus the interval. A warehouse whose shops hold stock ships to them in "
        "batches, so it covers one outbound interval less, but never less than its lead time."
    ),
    "Cycle stock": (
        "What lasts from one delivery to the next. On average it is half an interval's demand. A "
        "warehouse whose shops hold stock has half an outbound interval's demand less."
    ),
    "Safety stock": (
        "The reserve that gives the service level, which is the chance of not running out between "
        "two deliveries. It is never below 0. Shops behind a warehouse keep their own."
    ),
    "Travelling stock": (
        "The goods on their way from a warehouse to its retailers. Those on their way from a "
        "supplier are the same in every plan, and are left out."
    ),
    "The cost of stock": (
        "Units × unit cost × the yearly holding cost. Plans and Results show each kind of stock "
        "as that cost, and the other sheets show it in units."
    ),
    "Stock in money and days": (
        "The three kinds together on an average day: at their unit cost, and as the days of "
        "demand that they would meet."
    ),
    "Growth of deviation": (
        "Over some days, a deviation is the one given × (those days ÷ the days that demand is for) "
        "to this power. With 0.5, periods are independent; real sales often vary more."
    ),
    "Pooling": (
        "High and low demand at different retailers partly cancel in a warehouse, so it needs less "
        "safety stock than they would. The saving shrinks as demand correlation rises."
    ),
}
_HISTORY = {
    "The sales history": (
        "Demand is that of the latest year. The deviations are the forecast's errors over the "
        "shortest and the longest days to cover. The back-test replays the restocking on these "
        "sales, and sets what would have happened beside what the formulas promise."
    ),
}
_ONE_PRODUCT = {
    "A retailer's cost": (
        "Its part of the plan's cost, before the supplier's fixed cost. A warehouse's cost is "
        "shared out by demand."
    ),
    "Live and fixed": (
        "Plans, Retailers and Warehouses are formulas over the yellow cells. Sites, a network's "
        "assignment, the words, the maps and all other sheets are fixed values."
    ),
}
_PRODUCTS = {
    "Lane charge": (
        "What a lane pays in a year whatever it carries: each delivery's fee, and its rate times "
        "its length if freight goes by distance alone."
    ),
    "A product's cost": (
        "Its freight, handling and any stock, before fixed and opening costs. Products are taken "
        "to be independent, and share a lane's charge by load. So its saving on Results is not "
        "quite what is lost by sending it alone direct: set Always direct to yes to see that."
    ),
    "Live and fixed": (
        "Plans, Results and the sheets that they add up are formulas over the yellow cells. "
        "Sites, a network's assignment, the words, the maps and all other sheets are fixed values."
    ),
}
_SOURCE = (
    "The order-up-to policy with periodic review, as in textbooks of supply chain management. Map: "
    "Natural Earth. Towns: GeoNames, CC BY 4.0."
)


def yearly_terms(scenario: Scenario, seasonal: Mapping[str, str]) -> dict[str, str]:
    """Return the terms of restocking, among those of the `seasonal` ones that hold all year too."""

    def same(*terms: str) -> dict[str, str]:
        return {term: seasonal[term] for term in terms if term in seasonal}

    return {
        **_PLANS,
        **same("At a retailer", "Network"),
        **_COSTS,
        **(_NO_STOCK if scenario.freight_only else _STOCK | same("Shape of demand")),
        **(_HISTORY if scenario.history and not scenario.freight_only else {}),
        **same("Load", "Consolidation"),
        **(_PRODUCTS if scenario.products else _ONE_PRODUCT),
        **same("Editing", "Reopening"),
        "Source": _SOURCE,
    }
