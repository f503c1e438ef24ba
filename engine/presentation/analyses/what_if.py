"""A sweep, as a section."""

from collections.abc import Mapping, Sequence

from engine.analysis.sweep import Sweep
from engine.model.kinds import PlanKind
from engine.model.settings import describe
from engine.presentation.analyses.common import (
    COMPARED,
    REPRICED,
    plan_series,
    plans_off_chart,
    winner_name,
)
from engine.presentation.blocks import Chart, Section, Table
from engine.presentation.contention import plans_in_contention
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import PLAN_NAMES, baseline_name

_AXIS_KINDS: Mapping[str, Kind] = {"money": "money", "percent": "percent", "distance": "distance"}
_FILL_RATES = {
    PlanKind.TODAY: "Today's fill rate",
    PlanKind.DIRECT: "Direct fill rate",
    PlanKind.WAREHOUSE: "Warehouse fill rate",
    PlanKind.NETWORK: "Network fill rate",
}


def sweep_section(sweep: Sweep, numbers: Numbers) -> Section:
    setting, points = describe(sweep.key, sweep.scenario), sweep.points
    values, kind = [point.value for point in points], _AXIS_KINDS.get(setting.kind, "number")
    keys: list[PlanKind] = [key for key in COMPARED if key in points[-1].profits]
    if PlanKind.NETWORK in keys:  # beside the baseline, or a narrow window hides its column
        keys = list(dict.fromkeys([points[0].baseline, PlanKind.NETWORK, *keys]))
    unit = setting.unit(sweep.scenario) if kind == "number" else ""
    label = f"{setting.label} ({unit})" if unit else setting.label

    def shown(value: float) -> str:
        return numbers.setting(sweep.scenario, sweep.key, value, (values[0], values[-1]))

    def chart(
        title: str, y_label: str, y_kind: Kind, lines: Mapping[PlanKind, Sequence[float | None]]
    ) -> Chart:
        series = [plan_series(key, values, line) for key, line in lines.items() if key in charted]
        marks = [(crossing.value, "Winner changes") for crossing in sweep.crossings]
        note = plans_off_chart(lines, charted, y_kind, numbers)
        return Chart("lines", title, series, label, y_label, kind, y_kind, marks, note=note)

    profits = {key: [point.profits.get(key) for point in points] for key in keys}
    charted = plans_in_contention(profits, points[0].baseline, {p.recommended for p in points})
    gains = {key: [point.gain(key) for point in points] for key in keys}
    filled = {key: [point.fill_rates.get(key) for point in points] for key in keys}
    ratios = {key: [point.fulfilment.get(key) for point in points] for key in keys}
    charts = [
        chart("Profit", "Expected profit", "money", profits),
        chart(f"Gain on {baseline_name(points[0].baseline).noun}", "Gain", "money", gains),
        chart("Fill rate", "Demand met from stock", "percent", filled),
        chart("Order ÷ demand", "Units ordered per unit expected", "percent", ratios),
    ]
    pair = (
        points[0].baseline,
        PlanKind.NETWORK if PlanKind.NETWORK in keys else PlanKind.WAREHOUSE,
    )
    rows = [
        [p.value, winner_name(p.recommended), *(p.profits.get(key) for key in keys)]
        + [p.fill_rates.get(key) for key in pair]
        for p in points
    ]
    headers = [
        label,
        "Winner",
        *(PLAN_NAMES[key] for key in keys),
        *(_FILL_RATES[key] for key in pair),
    ]
    money: list[Kind] = ["money"] * len(keys)
    kinds: list[Kind] = [kind, "text", *money, "percent", "percent"]
    sentences = [
        f"{setting.label}: at {shown(crossing.value)} the winner changes from "
        f"“{winner_name(crossing.before)}” to “{winner_name(crossing.after)}”."
        for crossing in sweep.crossings
    ]
    if not sentences:
        winner = points[0].recommended
        verdict = "every plan breaks a rule" if winner is None else f"“{PLAN_NAMES[winner]}” wins"
        sentences.append(
            f"{setting.label}: {verdict} at every value tried, "
            f"from {shown(values[0])} to {shown(values[-1])}."
        )
    if sweep.reprices_network:
        sentences.append(REPRICED)
    return Section("What-if", sentences, [Table("Each value", headers, rows, kinds)], charts)
