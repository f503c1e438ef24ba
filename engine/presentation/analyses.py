"""Each analysis as words, tables and charts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.analysis.break_even import SHARE_SWINGS, SWING, BreakEven, Sensitivity
from engine.analysis.compare import Comparison
from engine.analysis.gains import Gains
from engine.analysis.ranking import Ranking
from engine.analysis.simulation import Simulation
from engine.analysis.sweep import Sweep
from engine.errors import some_of
from engine.model.settings import describe
from engine.presentation import wording
from engine.presentation.answer import shown_plans
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import PLAN_NAMES, plural

_RISK_ROWS: Mapping[str, tuple[str, Kind]] = {
    "mean": ("Average profit", "money"),
    "sd": ("Standard deviation", "money"),
    "p05": ("Bad season (5th percentile)", "money"),
    "p95": ("Good season (95th percentile)", "money"),
    "loss_chance": ("Chance of a loss", "percent"),
    "beats_direct_chance": ("Chance of beating direct", "percent"),
    "order_to_demand": ("Order ÷ actual demand (the paper's M2, M4)", "percent"),
}
_AXIS_KINDS: Mapping[str, Kind] = {"money": "money", "percent": "percent", "distance": "distance"}
_MOST_POINTS = 2_000


def risk_section(simulation: Simulation, numbers: Numbers) -> Section:
    result = simulation.result
    risks = {key: simulation.plans[key] for key in shown_plans(result)}
    summaries = {key: risk.summary() for key, risk in risks.items()}
    summaries["direct"]["beats_direct_chance"] = None
    rows = [
        [label, *(s[key] for s in summaries.values())] for key, (label, _) in _RISK_ROWS.items()
    ]
    kinds = [kind for _, kind in _RISK_ROWS.values()]
    table = Table(
        "Profit over the seasons", ["", *(PLAN_NAMES[k] for k in risks)], rows, kinds, True
    )

    rival = result.challenger
    drawn = {key: risks[key].profits for key in ("direct", rival)}
    gain = {rival: drawn[rival] - drawn["direct"]}
    charts = [
        _histogram(
            "How profit varies", "Profit in a season", {k: r.profits for k, r in risks.items()}
        ),
        _histogram(
            "Gain on direct, season by season", "Gain in a season", gain, [(0.0, "No gain")]
        ),
    ]
    best: Any = summaries[result.recommended]
    sentences = [
        f"The {PLAN_NAMES[rival].lower().removeprefix('at ')} plan beats direct shipping in "
        f"{numbers.percent(risks[rival].beats_direct_chance)} of "
        f"{numbers.fixed(simulation.seasons)} simulated seasons.",
        "In nine seasons out of ten the recommended plan earns between "
        f"{numbers.money(best['p05'])} and {numbers.money(best['p95'])}. Its chance of a loss is "
        f"{numbers.percent(best['loss_chance'])}.",
    ]
    return Section("Risk", sentences, [table], charts, simulation.warnings)


def _plan_series(key: str, x: Sequence[float], y: Sequence[float | None]) -> Series:
    """A plan that often lies on the warehouse's own line is dashed, to leave that in sight."""
    return Series(PLAN_NAMES[key], x, y, key, dashed=key not in ("direct", "warehouse"))


def _histogram(title: str, label: str, samples: Mapping[str, Any], marks: Any = ()) -> Chart:
    low, high = np.percentile(np.concatenate(list(samples.values())), [0.05, 99.95])
    margin = max(0.02 * (high - low), 1e-6 * abs(high), 0.01)
    edges = np.linspace(low - margin, high + margin, 42)
    middles = ((edges[:-1] + edges[1:]) / 2).tolist()
    series = [
        _plan_series(key, middles, (np.histogram(values, edges)[0] / len(values)).tolist())
        for key, values in samples.items()
    ]
    return Chart("lines", title, series, label, "Share of seasons", "money", "percent", marks)


def sweep_section(sweep: Sweep, numbers: Numbers) -> Section:
    setting, points = describe(sweep.key), sweep.points
    values, kind = [point.value for point in points], _AXIS_KINDS.get(setting.kind, "number")
    keys = [key for key in PLAN_NAMES if key != "nearest_retailer" and key in points[-1].profits]
    unit = setting.unit(sweep.scenario) if kind == "number" else ""
    label = f"{setting.label} ({unit})" if unit else setting.label

    def shown(value: float) -> str:
        return numbers.setting(sweep.scenario, sweep.key, value)

    def chart(title: str, y_label: str, y_kind: Kind, lines: Mapping[str, Any]) -> Chart:
        series = [_plan_series(key, values, line) for key, line in lines.items()]
        marks = [(crossing.value, "Winner changes") for crossing in sweep.crossings]
        return Chart("lines", title, series, label, y_label, kind, y_kind, marks)

    profits = {key: [point.profits.get(key) for point in points] for key in keys}
    gains = {
        key: [
            None if key not in p.profits else p.profits[key] - p.profits["direct"] for p in points
        ]
        for key in keys
    }
    filled = {key: [point.fill_rates.get(key) for point in points] for key in keys}
    ratios = {key: [point.fulfilment.get(key) for point in points] for key in keys}
    charts = [
        chart("Profit", "Expected profit", "money", profits),
        chart("Gain on direct shipping", "Gain", "money", gains),
        chart("Fill rate", "Demand met from stock", "percent", filled),
        chart("Order ÷ demand", "Units ordered per unit expected", "percent", ratios),
    ]
    rows = [
        [p.value, PLAN_NAMES[p.recommended], *(p.profits.get(key) for key in keys)]
        + [p.fill_rates.get(key) for key in keys[:2]]
        for p in points
    ]
    headers = [
        label,
        "Winner",
        *(PLAN_NAMES[key] for key in keys),
        "Direct fill rate",
        "Warehouse fill rate",
    ]
    kinds: list[Any] = [kind, "text", *["money"] * len(keys), "percent", "percent"]
    sentences = [
        f"{setting.label}: at {shown(crossing.value)} the winner changes from "
        f"“{PLAN_NAMES[crossing.before]}” to “{PLAN_NAMES[crossing.after]}”."
        for crossing in sweep.crossings
    ] or [
        f"{setting.label}: “{PLAN_NAMES[points[0].recommended]}” wins at every value tried, "
        f"from {shown(values[0])} to {shown(values[-1])}."
    ]
    return Section("What-if", sentences, [Table("Each value", headers, rows, kinds)], charts)


def break_even_section(found: Sensitivity, numbers: Numbers) -> Section:
    winner, loser = "a warehouse", "direct shipping"
    if not found.warehouse_wins:
        winner, loser = loser, winner
    sentences = [f"Today {winner} earns {numbers.money(abs(found.advantage))} more than {loser}."]
    sentences += [_break_even(found, point, loser, numbers) for point in found.break_evens]
    labels = [_swing_label(swing.key) for swing in found.swings]
    lowered, raised = [s.lowered for s in found.swings], [s.raised for s in found.swings]
    series = [
        Series("Input lowered", labels[:10], lowered[:10], "direct"),
        Series("Input raised", labels[:10], raised[:10], "warehouse"),
    ]
    title = "What the warehouse's advantage depends on"
    chart = Chart("bars", title, series, y_label="Gain on direct shipping", base=found.advantage)
    rows = list(zip(labels, lowered, raised, strict=True))
    table = Table(
        "The advantage with each input moved",
        ["Input", "Lowered", "Raised"],
        rows,
        ["text", "gain", "gain"],
    )
    return Section("Break-even", sentences, [table] if rows else [], [chart] if rows else [])


def _break_even(found: Sensitivity, point: BreakEven, loser: str, numbers: Numbers) -> str:
    def shown(value: float) -> str:
        return numbers.setting(found.scenario, point.key, value)

    flips = [
        f"{verb} {shown(value)}"
        for verb, value in (("falls below", point.below), ("rises above", point.above))
        if value is not None
    ]
    lead = f"{describe(point.key).label}, now {shown(point.now)}"
    if flips:
        return f"{lead}: {loser} wins if it {' or '.join(flips)}."
    if point.key in ("warehouse.opening_cost", "demand.correlation"):
        return f"{lead}: the answer never flips, whatever it is."
    return f"{lead}: the answer never flips, even at 0 or at {shown(point.high)}."


def _swing_label(key: str) -> str:
    if key not in SHARE_SWINGS:
        return f"{describe(key).label} ±{SWING:.0%}"
    return f"{describe(key).label} ±{round(100 * SHARE_SWINGS[key])} points"


def gains_section(gains: Gains, numbers: Numbers) -> Section:
    result, change = gains.result, gains.retailer_gains
    today, new = gains.payoffs["direct"], gains.payoffs[gains.plan]
    shown = {key: gains.payoffs[key] for key in shown_plans(result)}
    rows = [
        ["Supplier", *(split.supplier for split in shown.values())],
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
        ["Retailer", PLAN_NAMES["direct"], PLAN_NAMES[gains.plan], "Gain"],
        list(zip(*(column[ranks].tolist() for column in columns), strict=True)),
        ["text", "money", "money", "gain"],
        retailers=ranks.tolist(),
    )
    supplier, retailers = new.supplier - today.supplier, float(change.sum())
    ends = ranks if len(ranks) <= 12 else np.r_[ranks[:6], ranks[-6:]]
    charts = [
        Chart(
            "bars",
            "Gain on direct shipping",
            [
                Series(
                    "Gain",
                    ["Supplier", "Retailers", "Together"],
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
        f"With “{PLAN_NAMES[gains.plan]}” instead of direct shipping, the supplier earns "
        f"{_more_or_less(supplier, numbers)} and the retailers earn "
        f"{_more_or_less(retailers, numbers)}.",
        f"Retailers who are worse off: {numbers.fixed(int((change < -0.005).sum()))} of "
        f"{numbers.fixed(len(change))}.",
        _fair_prices(gains, numbers),
    ]
    return Section("Who gains", sentences, [sides, each], charts)


def _more_or_less(gain: float, numbers: Numbers) -> str:
    return f"{numbers.money(abs(gain))} {'less' if gain < 0 else 'more'}"


def _fair_prices(gains: Gains, numbers: Numbers) -> str:
    if gains.fair_prices is None or gains.price_for_all is None:
        return "No wholesale price leaves both sides as well off as they are today."
    low, high = gains.fair_prices
    sentence = (
        "Both sides do at least as well as today at a wholesale price from "
        f"{numbers.unit_money(low)} to {numbers.unit_money(high)}."
    )
    if gains.price_for_all < low:
        return f"{sentence} At those prices some retailers gain, and others lose."
    return (
        f"{sentence} Up to {numbers.unit_money(gains.price_for_all)}, every single retailer does."
    )


def ranking_section(ranking: Ranking, numbers: Numbers) -> Section:
    result, count = ranking.result, len(ranking.rows)
    names = result.scenario.retailers["name"][ranking.rows].tolist()
    distances, profits = ranking.distances.tolist(), ranking.profits.tolist()
    rows = list(
        zip(range(1, count + 1), names, distances, profits, (-ranking.losses).tolist(), strict=True)
    )
    headers = ["Rank", "Retailer", "From best site", "Profit", "Against best"]
    kinds: list[Kind] = ["units", "text", "distance", "money", "gain"]
    table = Table(
        "Retailers as the warehouse", headers, rows, kinds, retailers=ranking.rows.tolist()
    )
    step = count // _MOST_POINTS + 1
    series = [
        Series("Retailers", distances[::step], profits[::step], "best_retailer"),
        Series("The best site", [0.0], [result.optimum.profit], "warehouse"),
    ]
    labels = ("Distance from the best site", "Expected profit")
    chart = Chart("points", "Each retailer as the warehouse", series, *labels, "distance")
    loss = float(ranking.losses[0])
    against = "the same as" if abs(loss) < 0.005 else f"{_more_or_less(-loss, numbers)} than"
    sentences = [
        f"{wording.retailer_name(names[0])} is the best retailer: it earns {against} a new "
        f"warehouse at the best site, {numbers.distance(distances[0])} away."
    ]
    if count < result.problem.size:
        sentences.append(
            f"These are the best {count} of {numbers.fixed(result.problem.size)} retailers."
        )
    return Section("Ranking", sentences, [table], [chart])


def comparison_section(comparison: Comparison, other_name: str, numbers: Numbers) -> Section:
    results = (comparison.other, comparison.current)
    before, after = (result.scenario for result in results)
    changes: list[list[Any]] = [
        [describe(key).label, numbers.setting(before, key, old), numbers.setting(after, key, new)]
        for key, (old, new) in comparison.settings.items()
    ]
    if before.supplier.point != after.supplier.point:
        changes.append(
            [
                "Supplier",
                *(wording.place_name(s, s.supplier.point, numbers) for s in (before, after)),
            ]
        )
    if before.sites != after.sites:
        changes.append(
            ["My sites", *(_listed([site.name for site in s.sites]) for s in (before, after))]
        )
    if comparison.added or comparison.removed:
        changes.append(
            ["Retailers in one only", _listed(comparison.removed), _listed(comparison.added)]
        )
    if comparison.changed:
        changes.append(["Retailers edited", "", _listed(comparison.changed)])

    keys = [
        key
        for key in PLAN_NAMES
        if key != "nearest_retailer" and any(key in r.plans for r in results)
    ]
    rows: list[list[Any]] = [
        ["Recommended", *(PLAN_NAMES[result.recommended] for result in results), None],
        [
            "Where",
            *(wording.where(r.scenario, r.best, numbers.of(r.scenario)) for r in results),
            None,
        ],
    ]
    figures: dict[str, list[Any]] = {
        "Units ordered": [result.best.total_order for result in results],
        "Fill rate": [result.best.fill_rate for result in results],
        **{
            f"Profit: {PLAN_NAMES[key].lower()}": [
                r.plans[key].profit if key in r.plans else None for r in results
            ]
            for key in keys
        },
    }
    for label, (old, new) in figures.items():
        rows.append([label, old, new, None if old is None or new is None else new - old])
    kinds: list[Any] = ["text", "text", "units", "percent", *["money"] * len(keys)]
    tables = [Table("Results", ["", other_name, "Now", "Change"], rows, kinds, True)]
    if changes:
        tables.insert(0, Table("Changed inputs", ["", other_name, "Now"], changes, ["text"] * 3))
    moved = {
        PLAN_NAMES[key]: row[3]
        for key, row in zip(keys, rows[4:], strict=True)
        if row[3] is not None
    }
    chart = Chart(
        "bars",
        "Change in profit",
        [Series("Change", list(moved), list(moved.values()), "sign")],
        y_kind="gain",
    )
    gain = numbers.money(comparison.current.best.profit - comparison.other.best.profit, signed=True)
    sentence = (
        f"With {plural(len(changes), 'change')}, the best plan's profit moves by {gain} against "
        f"“{other_name}”."
    )
    warnings = ["The two use different currencies, and nothing was converted."] * (
        before.currency != after.currency
    )
    return Section(
        "Comparison",
        [sentence if changes else f"The inputs are the same as in “{other_name}”."],
        tables,
        [chart] if any(moved.values()) else [],
        warnings,
    )


def _listed(names: list[str]) -> str:
    return some_of(names) or "none"
