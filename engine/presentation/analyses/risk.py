"""Simulated seasons, as a section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.analysis.simulation import Simulation
from engine.arrays import Floats
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation import brief, explanations
from engine.presentation.advice import endorsed
from engine.presentation.analyses.common import plan_series, plans_off_chart
from engine.presentation.answer import side_by_side
from engine.presentation.blocks import Chart, Section, Table
from engine.presentation.brief_findings import Finding, measure_kind
from engine.presentation.contention import plans_in_contention
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import baseline_name
from engine.solvers.result import Result
from engine.solvers.verdict import Verdict

_RISK_ROWS: Mapping[str, tuple[str, Kind]] = {
    "mean": ("Average of these seasons", "money"),
    "sd": ("Usual swing (standard deviation)", "money"),
    "p05": ("Bad season (5th percentile)", "money"),
    "p95": ("Good season (95th percentile)", "money"),
    "loss_chance": ("Chance of a loss", "percent"),
    "beats_baseline_chance": ("Chance of beating {baseline}", "percent"),
    "order_to_demand": ("Order ÷ actual demand (median season)", "percent"),
}


def risk_section(simulation: Simulation, numbers: Numbers) -> Section:
    result = simulation.result
    baseline = baseline_name(result.baseline)
    risks = {key: simulation.plans[key] for key in side_by_side(result)}
    summaries = {key: risk.summary() for key, risk in risks.items()}
    summaries[result.baseline]["beats_baseline_chance"] = None
    rows, kinds = [], []
    for figure, (label, kind) in _RISK_ROWS.items():
        cells = [summary[figure] for summary in summaries.values()]
        if any(cell is not None for cell in cells):
            rows.append([label.format(baseline=baseline.short), *cells])
            kinds.append(kind)
    table = Table(
        "Profit over the seasons", ["", *(PLAN_NAMES[k] for k in risks)], rows, kinds, True
    )

    profits = {key: risk.profits for key, risk in risks.items()}
    sentences, charts = [], [_profits_chart(result, profits, numbers)]
    if (rival := result.challenger) is not None:
        sentences.append(
            f"“{PLAN_NAMES[rival]}” beats {baseline.noun} in "
            f"{numbers.percent(risks[rival].beats_baseline_chance)} of "
            f"{numbers.fixed(simulation.seasons)} simulated seasons{_level_remark(result)}."
        )
        gain, marks = {rival: profits[rival] - profits[result.baseline]}, [(0.0, "No gain")]
        charts.append(
            _histogram(
                f"Gain on {baseline.short}, season by season", "Gain in a season", gain, marks
            )
        )
    if result.winner is None:
        sentences.append("Every plan here breaks a rule, so none is recommended.")
    else:
        best: Any = simulation.plans[result.leader].summary()
        name = f"“{PLAN_NAMES[result.leader]}”"
        if endorsed(result) is not None:  # the sentence before may have been about another plan
            name = "the recommended plan" + ("" if result.advised is rival else f", {name},")
        sentences.append(
            f"In nine seasons out of ten {name} earns between "
            f"{numbers.money(best['p05'])} and {numbers.money(best['p95'])}. Its chance of a "
            f"loss is {numbers.percent(best['loss_chance'])}."
        )
        sentences.append(
            "These seasons are a sample, so their average need not be exactly the expected profit "
            f"of {numbers.money(result.best.profit)}."
        )
    if ruled_out := explanations.ruled_out(result, risks):
        sentences.append(ruled_out)
    summary = _likely_range(simulation, numbers)
    return Finding("Risk", sentences, [table], charts, simulation.warnings, summary)


def _likely_range(simulation: Simulation, numbers: Numbers) -> str:
    result = simulation.result
    figures = simulation.plans[result.baseline].profits
    if (kind := brief.rival(result)) is not None:
        figures = simulation.plans[kind].profits - figures
    ends = np.percentile(figures, [5, 95]).tolist()
    low, high = (numbers.show(end, measure_kind(result)) for end in ends)
    if low == high:
        return "and hardly varies with demand"
    return f"and between {low} and {high} in nine seasons out of ten"


def _level_remark(result: Result) -> str:
    return ", but on average the two are about level" if result.verdict is Verdict.LEVEL else ""


def _profits_chart(result: Result, profits: Mapping[PlanKind, Floats], numbers: Numbers) -> Chart:
    expected = {key: [result.plans[key].profit] for key in profits}
    spread = 2 * float(profits[result.leader].std())
    charted = plans_in_contention(expected, result.baseline, [result.leader], spread)
    usual = {key: np.percentile(seasons, [5, 95]).tolist() for key, seasons in profits.items()}
    chart = _histogram(
        "How profit varies", "Profit in a season", {key: profits[key] for key in charted}
    )
    return replace(chart, note=plans_off_chart(usual, charted, "money", numbers))


def _histogram(
    title: str,
    label: str,
    samples: Mapping[PlanKind, Floats],
    marks: Sequence[tuple[float, str]] = (),
) -> Chart:
    low, high = np.percentile(np.concatenate(list(samples.values())), [0.05, 99.95])
    margin = max(0.02 * (high - low), 1e-6 * abs(high), 0.01)
    edges = np.linspace(low - margin, high + margin, 42)
    middles = ((edges[:-1] + edges[1:]) / 2).tolist()
    series = [
        plan_series(key, middles, (np.histogram(values, edges)[0] / len(values)).tolist())
        for key, values in samples.items()
    ]
    return Chart("lines", title, series, label, "Share of seasons", "money", "percent", marks)
