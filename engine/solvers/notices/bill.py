"""The warning that the model misses today's real freight bill, and the rates that would not."""

from collections.abc import Iterator

from engine.arrays import HALF_A_CENT
from engine.costing.freight.tariff import LEGS
from engine.errors import InputError
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.solvers.result import FreightBill, Notice, Remedy, Result

BILL = "freight.bill_today"
# The model is far from the real bill beyond this share of it.
_FAR = 0.1
# All year, freight is most of the answer, and so a smaller miss is worth mending too.
_WORTH_MENDING = 0.01
_RATES = (*(f"freight.{leg}.rate" for leg in LEGS), "freight.truck.rate")
_MOST_STEPS = 12
_SAME_INTERVALS = (
    " That comparison holds only if the delivery intervals are those of the bill. If you have "
    "changed one, keep the rates and clear the bill."
)


def is_matched(bill: FreightBill, all_year: bool) -> bool:
    """Return whether the model is so near to the real bill that it needs no warning."""
    return abs(bill.miss) <= (_WORTH_MENDING if all_year else _FAR) * bill.real


def interval_caveat(today: Plan) -> str:
    """Return the sentences to add to a miss of the bill, if an interval could be its cause."""
    scenario, amounts = today.problem.scenario, today.breakdown.amounts
    legs = [leg for leg in LEGS if amounts[f"{leg}_freight"]]
    depends = scenario.all_year and any(map(scenario.pays_by_delivery, legs))
    return _SAME_INTERVALS if depends else ""


def bill_notices(result: Result) -> Iterator[Notice]:
    bill = result.freight_bill
    if bill is None or is_matched(bill, result.scenario.all_year):
        return
    side = "above" if bill.miss > 0 else "below"
    text = f"The model's freight for today is {{amount}} {side} your real bill"
    if abs(bill.miss) > _FAR * bill.real:
        text += f", which is {abs(bill.miss) / bill.real:.0%} out" if bill.real else ""
        text += ". Check the freight rates before you trust the comparison"
    today = result.plans[PlanKind.TODAY]
    text += f".{interval_caveat(today)}"
    yield Notice(BILL, text, _scaled_rates(today, bill.real), abs(bill.miss))


def _scaled_rates(today: Plan, real: float) -> Remedy | None:
    """The rates, all multiplied alike, at which today's freight is the real bill, if there are any.

    Fees, quotes and retailers' own rates are real figures, and stay. So the freight is not in
    proportion to the factor, which is found by the secant method.
    """
    scenario, freight = today.problem.scenario, today.breakdown.freight
    rates = {
        key: rate for key in _RATES if scenario.policy_reads(key) and (rate := scenario.value(key))
    }
    if not (rates and freight and real):
        return None
    last, last_miss, factor = 1.0, freight - real, real / freight
    for _ in range(_MOST_STEPS):
        changes = {key: float(f"{rate * factor:.12g}") for key, rate in rates.items()}
        try:
            scaled = scenario.with_values(changes)
        except InputError:  # the factor takes a rate out of its range
            return None
        miss = price(Problem(scaled), today.design).breakdown.freight - real
        if abs(miss) < max(HALF_A_CENT, 1e-10 * real):
            return Remedy("Scale the rates to match", changes)
        if miss == last_miss:  # the rates play no part in today's freight
            return None
        last, last_miss, factor = factor, miss, factor - miss * (factor - last) / (miss - last_miss)
    return None
