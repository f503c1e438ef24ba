"""The warning that the model misses today's real freight bill, and the rates that would not."""

from collections.abc import Iterator

from engine.arrays import HALF_A_CENT
from engine.costing.freight.tariff import LEGS
from engine.errors import InputError
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.solvers.result import Notice, Remedy, Result

# The model is far from the real bill beyond this share of it.
_FAR = 0.1
# All year, freight is most of the answer, and so a smaller miss is worth mending too.
_WORTH_MENDING = 0.01
_RATES = (*(f"freight.{leg}.rate" for leg in LEGS), "freight.truck.rate")
_MOST_STEPS = 12


def bill_notices(result: Result) -> Iterator[Notice]:
    bill, least = result.freight_bill, _WORTH_MENDING if result.scenario.all_year else _FAR
    if bill is None or abs(bill.miss) <= least * bill.real:
        return
    side = "above" if bill.miss > 0 else "below"
    text = f"The model's freight for today is {{amount}} {side} your real bill"
    if abs(bill.miss) > _FAR * bill.real:
        text += f", which is {abs(bill.miss) / bill.real:.0%} out" if bill.real else ""
        text += ". Check the freight rates before you trust the comparison"
    remedy = _scaled_rates(result.plans[PlanKind.TODAY], bill.real)
    yield Notice("freight.bill_today", f"{text}.", remedy, abs(bill.miss))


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
