"""A sweep, as a section."""

from collections.abc import Callable, Mapping, Sequence

from engine.analysis.sweep import Sweep, SweepPoint
from engine.errors import all_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.measures import MEASURES
from engine.presentation.analyses.common import (
    COMPARED,
    plan_series,
    plans_off_chart,
    repriced_sentence,
    winner_name,
)
from engine.presentation.blocks import Chart, Section, Table
from engine.presentation.contention import plans_in_contention
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.what_ifs import own_figures
from engine.presentation.wording import baseline_name
from engine.scenario.settings import describe
from engine.solvers.notices.vocabulary import vocabulary

_Figure = Callable[[SweepPoint, PlanKind], float | None]

_AXIS_KINDS: Mapping[str, Kind] = {"money": "money", "percent": "percent", "distance": "distance"}
# The label of each measure's axis.
_MEASURE_AXES = {
    "fill_rate": "Demand met from stock",
    "order_to_demand": "Units ordered per unit expected",
    "stock_value": "Average stock",
    "stock_days": "Days of demand",
}
# The measure that the table has, and each plan's name, as they stand in a column's heading.
_MEASURE_NOUNS = {"fill_rate": "fill rate", "stock_value": "stock"}
_OWNERS = {
    PlanKind.TODAY: "Today's",
    PlanKind.DIRECT: "Direct",
    PlanKind.WAREHOUSE: "Warehouse",
    PlanKind.NETWORK: "Network",
}


def sweep_section(sweep: Sweep, numbers: Numbers) -> Section:
    setting, points = describe(sweep.key, sweep.scenario), sweep.points
    values, kind = [point.value for point in points], _AXIS_KINDS.get(setting.kind, "number")
    winners = {point.recommended for point in points}
    keys = [
        key
        for key in PlanKind
        if key in winners or (key in COMPARED and any(key in point.profits for point in points))
    ]
    if PlanKind.NETWORK in keys:  # beside the baseline, or a narrow window hides its column
        keys = list(dict.fromkeys([points[0].baseline, PlanKind.NETWORK, *keys]))
    unit = setting.unit(sweep.scenario) if kind == "number" else ""
    label = f"{setting.label} ({unit})" if unit else setting.label

    profits = _lines(points, keys, lambda point, key: point.profits[key])
    words = vocabulary(sweep.scenario)
    charted = plans_in_contention(profits, points[0].baseline, winners, words=words)

    def chart(title: str, y_label: str, y_kind: Kind, figure: _Figure) -> Chart:
        lines = _lines(points, keys, figure)
        series = [plan_series(key, values, line) for key, line in lines.items() if key in charted]
        marks = [(crossing.value, "Winner changes") for crossing in sweep.crossings]
        note = plans_off_chart(lines, charted, y_kind, numbers)
        return Chart("lines", title, series, label, y_label, kind, y_kind, marks, note=note)

    def headline(point: SweepPoint, key: PlanKind) -> float | None:
        return words.figure(point.profits[key]) if key in point.profits else None

    gain_title = words.gain_on(baseline_name(points[0].baseline).noun)
    charts = [
        chart(words.noun.capitalize(), sweep.scenario.policy.objective.label, "money", headline),
        chart(gain_title, words.gain.capitalize(), "money", SweepPoint.gain),
    ]
    for name in points[0].measures:
        measure = MEASURES[name]
        charts.append(chart(measure.label, _MEASURE_AXES[name], measure.kind, _measured(name)))
    pair = (
        points[0].baseline,
        PlanKind.NETWORK if PlanKind.NETWORK in keys else PlanKind.WAREHOUSE,
    )
    listed = [(name, key) for name in _MEASURE_NOUNS if name in points[0].measures for key in pair]
    rows = [
        [p.value, winner_name(p.recommended), *(headline(p, key) for key in keys)]
        + [p.measures[name].get(key) for name, key in listed]
        for p in points
    ]
    headers = [
        label,
        "Winner",
        *(PLAN_NAMES[key] for key in keys),
        *(f"{_OWNERS[key]} {_MEASURE_NOUNS[name]}" for name, key in listed),
    ]
    money: list[Kind] = ["money"] * len(keys)
    kinds: list[Kind] = [kind, "text", *money, *(MEASURES[name].kind for name, _ in listed)]
    sentences = [*_winners(sweep, numbers), *_reservations(sweep, keys, numbers)]
    if instead := own_figures(sweep.scenario, sweep.key):
        sentences.append(f"Only the whole study's figure is varied: {instead}.")
    if sweep.reprices_network:
        sentences.append(repriced_sentence(words))
    return Section("What-if", sentences, [Table("Each value", headers, rows, kinds)], charts)


def _measured(name: str) -> _Figure:
    return lambda point, kind: point.measures[name][kind]


def _is_set_aside(point: SweepPoint, kind: PlanKind) -> bool:
    """Whether a plan is left undrawn at this value, because it breaks a rule there.

    The top line is then the winner's. The baseline is the yardstick and is drawn throughout, and so
    is every plan where none is allowed.
    """
    return kind in point.broken_rules and kind is not point.baseline and bool(point.recommended)


def _lines(
    points: Sequence[SweepPoint], kinds: Sequence[PlanKind], figure: _Figure
) -> dict[PlanKind, list[float | None]]:
    """Each plan's figure at each value. A plan with nothing to draw has no line."""
    lines = {}
    for kind in kinds:
        drawn = [kind in point.profits and not _is_set_aside(point, kind) for point in points]
        if any(drawn):
            pairs = zip(points, drawn, strict=True)
            lines[kind] = [figure(point, kind) if is_drawn else None for point, is_drawn in pairs]
    return lines


def _winners(sweep: Sweep, numbers: Numbers) -> list[str]:
    """A sentence for each change of winner, or one that says there is none."""

    def shown(value: float) -> str:
        return numbers.setting(
            sweep.scenario, sweep.key, value, (points[0].value, points[-1].value)
        )

    points, lead = sweep.points, f"{describe(sweep.key, sweep.scenario).label}:"
    beaten = any(point.cost_of_ruling_out(kind) for point in points for kind in point.profits)
    if beaten:
        lead += " among the plans that keep your rules,"
    if sweep.crossings:
        return [
            f"{lead} at {shown(crossing.value)} the winner changes from "
            f"“{winner_name(crossing.before)}” to “{winner_name(crossing.after)}”."
            for crossing in sweep.crossings
        ]
    winner, span = points[0].recommended, f"{shown(points[0].value)} to {shown(points[-1].value)}"
    if winner is None:
        return [f"{lead} every plan breaks a rule at every value tried, from {span}."]
    verb = "is the best" if beaten else "wins"
    return [f"{lead} “{PLAN_NAMES[winner]}” {verb} at every value tried, from {span}."]


def _reservations(sweep: Sweep, kinds: Sequence[PlanKind], numbers: Numbers) -> list[str]:
    """Sentences on wins too narrow to count on, and on plans that a rule excludes."""

    def where(count: int) -> str:
        return "every value" if count == len(points) else f"{count} of the {len(points)} values"

    points, words = sweep.points, vocabulary(sweep.scenario)
    sentences, baseline = [], points[0].baseline
    if level := sum(point.level for point in points):
        sentences.append(
            f"At {where(level)}, {baseline_name(baseline).noun} and the best other plan are about "
            "level: the difference is too small to count on."
        )
    if costs := [cost for point in points if (cost := point.cost_of_ruling_out(baseline))]:
        sentences.append(
            f"“{PLAN_NAMES[baseline]}” {words.earns} {words.better} than the winner at "
            f"{where(len(costs))}, but breaks a rule there. Keeping your rules costs up to "
            f"{numbers.money(max(costs))}."
        )
    hidden: dict[int, list[str]] = {}
    for kind in kinds:
        if count := sum(_is_set_aside(point, kind) for point in points):
            hidden.setdefault(count, []).append(f"“{PLAN_NAMES[kind]}”")
    if hidden:
        plans = "; ".join(f"{all_of(names)} at {where(count)}" for count, names in hidden.items())
        sentences.append(f"A plan cannot win, and is not drawn, where it breaks a rule: {plans}.")
    return sentences
