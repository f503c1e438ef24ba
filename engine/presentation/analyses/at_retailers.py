"""The best network at the retailers' places, beside the one at free sites."""

from engine.analysis.at_retailers import AtRetailers
from engine.arrays import HALF_A_CENT
from engine.presentation import gap, wording
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers


def at_retailers_section(compared: AtRetailers, numbers: Numbers) -> Section:
    return Section("At the retailers' places", [at_retailers_text(compared, numbers)])


def at_retailers_text(compared: AtRetailers, numbers: Numbers) -> str:
    outcome = compared.found.network
    assert outcome is not None
    if (plan := outcome.plan) is None:
        return f"With warehouses only at retailers: {outcome.obstacle}"
    gain = plan.profit - compared.free_profit
    against = f"{numbers.money(abs(gain))} {'more' if gain > 0 else 'less'} than"
    if abs(gain) < HALF_A_CENT:
        against = "the same as"
    proved = gap.is_closed(outcome)
    text = (
        f"The {'proved best network' if proved else 'best network found'} at the retailers' places "
        f"has {wording.plural(len(plan.warehouses), 'warehouse')} and earns "
        f"{numbers.money(plan.profit)}, which is {against} yours."
    )
    if proved or outcome.gap is None:
        return text
    return f"{text} {gap.open_gap(compared.found, numbers)}"
