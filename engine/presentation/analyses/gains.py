"""Who gains, as a section."""

import numpy as np

from engine.analysis.gains import Gains
from engine.arrays import HALF_A_CENT
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation import explanations
from engine.presentation.analyses.common import more_or_less
from engine.presentation.answer import side_by_side
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Numbers
from engine.presentation.wording import baseline_name

_WHO_PAYS = (
    "Retailers pay for their own deliveries. The supplying side pays for a warehouse and its "
    "inbound freight, and bears the risk of its stock."
)


def gains_section(gains: Gains, numbers: Numbers) -> Section:
    result, change = gains.result, gains.retailer_gains
    baseline = baseline_name(result.baseline).noun
    today, new = gains.payoffs[result.baseline], gains.payoffs[gains.plan]
    shown = {key: gains.payoffs[key] for key in side_by_side(result)}
    several = len(result.scenario.suppliers) > 1
    side, earn = ("Suppliers", "suppliers earn") if several else ("Supplier", "supplier earns")
    rows = [
        [side, *(split.supplier for split in shown.values())],
        ["Retailers", *(float(split.retailers.sum()) for split in shown.values())],
        ["Together", *(result.plans[key].profit for key in shown)],
    ]
    sides = Table(
        "Who earns what", ["", *(PLAN_NAMES[key] for key in shown)], rows, ["money"] * 3, True
    )
    ranks, names = np.argsort(-change, kind="stable"), result.scenario.retailers["name"]
    columns = (names, today.retailers, new.retailers, change)
    each = Table(
        "Each retailer",
        ["Retailer", PLAN_NAMES[result.baseline], PLAN_NAMES[gains.plan], "Gain"],
        list(zip(*(column[ranks].tolist() for column in columns), strict=True)),
        ["text", "money", "money", "gain"],
        retailers=ranks.tolist(),
    )
    supplier, retailers = new.supplier - today.supplier, float(change.sum())
    ends = ranks if len(ranks) <= 12 else np.r_[ranks[:6], ranks[-6:]]
    charts = [
        Chart(
            "bars",
            f"Gain on {baseline}",
            [
                Series(
                    "Gain",
                    [side, "Retailers", "Together"],
                    [supplier, retailers, supplier + retailers],
                    "sign",
                )
            ],
            y_kind="gain",
        ),
        Chart(
            "bars",
            "Retailers who gain most and least",
            [Series("Gain", names[ends].tolist(), change[ends].tolist(), "sign")],
            y_kind="gain",
        ),
    ]
    sentences = [
        f"With “{PLAN_NAMES[gains.plan]}” instead of {baseline}, the {earn} "
        f"{more_or_less(supplier, numbers)} and the retailers earn "
        f"{more_or_less(retailers, numbers)}.",
        "Retailers who are worse off at the present prices: "
        f"{numbers.fixed(int((change < -HALF_A_CENT).sum()))} of {numbers.fixed(len(change))}.",
        _fair_prices(gains, numbers),
        _WHO_PAYS,
    ]
    if ruled_out := explanations.ruled_out(result, shown):
        sentences.append(ruled_out)
    return Section("Who gains", sentences, [sides, each], charts)


def _fair_prices(gains: Gains, numbers: Numbers) -> str:
    def shown(price: float) -> str:
        if not gains.as_multiples:
            return numbers.unit_money(price)
        return f"{'+' if price > 1 else ''}{numbers.fixed(100 * (price - 1), 2)}%"

    before = "today" if gains.result.baseline is PlanKind.TODAY else "before"
    if gains.fair_prices is None:
        what = "common change in wholesale prices" if gains.as_multiples else "wholesale price"
        return f"No {what} leaves both sides as well off as {before}."
    low, high = gains.fair_prices
    terms = "at a wholesale price"
    if gains.as_multiples:
        terms = "if all wholesale prices change by the same percentage,"
    sentence = (
        f"Both sides do at least as well as {before} {terms} from {shown(low)} to {shown(high)}."
    )
    if gains.price_for_all is None or gains.price_for_all < low:
        return f"{sentence} At those prices some retailers gain, and others lose."
    return f"{sentence} Up to {shown(gains.price_for_all)}, every single retailer does."
