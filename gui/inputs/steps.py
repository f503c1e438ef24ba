"""What a study still needs from the planner, and what it could take in besides."""

from typing import NamedTuple

from engine.scenario.samples import samples_in_use
from engine.scenario.scenario import Scenario
from engine.scenario.settings import describe

# The places that are no setting of the panel.
STORES, SUPPLIER, PRODUCTS, SEASON = "stores", "supplier", "products", "season"
TODAY, SITES, LANES, DEVIATIONS = "today", "sites", "lanes", "deviations"

# Each title covers the samples whose keys start in one of these ways, unless an earlier one does.
_TOPICS = {
    "Prices and costs": ("economics.", "products.", "restocking.holding_rate"),
    "Service level and correlation": ("service.", "demand."),
    "Lead times and intervals": ("restocking.",),
    "Freight rates": ("freight.",),
    "Opening cost": ("warehouse.",),
    "Road factor": ("distance.",),
}
_YEARLY_TITLES = {"Prices and costs": "Cost of stock"}


class ChecklistStep(NamedTuple):
    title: str
    help: str
    # A setting's key, or one of the places above.
    place: str
    samples: tuple[str, ...] = ()
    # The title of its topic, where its own names the one sample that is left.
    topic: str = ""


def required_steps(scenario: Scenario, supplier_is_guessed: bool) -> list[ChecklistStep]:
    steps = []
    if not len(scenario.retailers):
        steps.append(
            ChecklistStep("Retailers", "Import a list of your stores, or type them in.", STORES)
        )
    if supplier_is_guessed:
        guess = "The supplier stands where we put it. Move it to where the goods come from."
        steps.append(ChecklistStep("Supplier's place", guess, SUPPLIER))
    is_stocked = scenario.all_year and not scenario.freight_only and not scenario.history
    if is_stocked and len(scenario.retailers) and not scenario.retailers.sds.any():
        meaning = "Say how far sales typically stray from the demand, or no safety stock is held."
        steps.append(ChecklistStep("Deviations", meaning, DEVIATIONS))
    samples = list(samples_in_use(scenario))
    for topic, starts in _TOPICS.items():
        title = _YEARLY_TITLES.get(topic, topic) if scenario.all_year else topic
        if keys := tuple(key for key in samples if key.startswith(starts)):
            samples = [key for key in samples if key not in keys]
            labels = [describe(key, scenario).label for key in keys]
            place = PRODUCTS if keys[0].startswith("products.") else keys[0]
            named = labels[0] if len(keys) == 1 and place != PRODUCTS else title
            meaning = "\n".join(["Still our samples:", *labels])
            steps.append(ChecklistStep(named, meaning, place, keys, title))
    return steps


def optional_steps(scenario: Scenario) -> list[ChecklistStep]:
    history, network = scenario.history, scenario.network.warehouses is not None
    capacities = [scenario.warehouse.capacity, *(site.capacity for site in scenario.sites)]
    wanted = {
        ChecklistStep(
            "Add the cost of stock",
            "Give the unit cost, and stock is weighed against freight and buildings.",
            PRODUCTS if scenario.products else "economics.unit_cost",
        ): scenario.freight_only,
        ChecklistStep(
            "Name the season", "Say how long one order must last, and from when.", SEASON
        ): (
            not scenario.all_year
            and history is not None
            and (history.season, history.lead) == (1, 0)
        ),
        ChecklistStep(
            "Enter today's network",
            "Say where each retailer is served from now, to see the saving against today.",
            TODAY,
        ): not scenario.retailers.has("today"),
        ChecklistStep(
            "Add my sites", "Warehouses that you have, or could rent.", SITES
        ): not scenario.sites,
        ChecklistStep("Add quoted lanes", "Carriers' prices, in place of the rates.", LANES): (
            not scenario.quotes
        ),
        ChecklistStep(
            "Try several warehouses", "Let Depotwise find how many pay.", "network.warehouses"
        ): (not network),
        ChecklistStep(
            "Limit capacity", "The most that one warehouse can serve.", "warehouse.capacity"
        ): (network and all(capacity is None for capacity in capacities)),
    }
    return [step for step, is_wanted in wanted.items() if is_wanted]
