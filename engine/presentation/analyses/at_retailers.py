"""The best network at the retailers' places, beside the one at free sites."""

from engine.analysis.at_retailers import AtRetailers
from engine.presentation import advice, gap, wording
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.solvers.notices.vocabulary import vocabulary


def at_retailers_section(compared: AtRetailers, numbers: Numbers) -> Section:
    return Section("At the retailers' places", [at_retailers_text(compared, numbers)])


def at_retailers_text(compared: AtRetailers, numbers: Numbers) -> str:
    outcome = compared.found.network
    assert outcome is not None
    if (plan := outcome.plan) is None:
        return f"With warehouses only at retailers: {outcome.obstacle}"
    words = vocabulary(compared.found.scenario)
    against = words.than(plan.profit - compared.free_profit, numbers.money)
    proved = gap.is_closed(outcome)
    text = (
        f"The {'proved best network' if proved else 'best network found'} at the retailers' places "
        f"has {wording.plural(len(plan.warehouses), 'warehouse')} and "
        f"{advice.earns_or_costs(plan, numbers)}, which is {against} yours."
    )
    if proved or outcome.gap is None:
        return text
    return f"{text} {gap.open_gap(compared.found, numbers)}"
