"""The back-test of restocking all year, as a section and as warnings."""

import math
from collections.abc import Mapping

import numpy as np

from engine.analysis.cover_demand import Calendar
from engine.analysis.past_reviews import TIMES, in_whole_periods
from engine.analysis.restock_backtest import Measure, Place, RestockBacktest, Watched, settled
from engine.analysis.seasons import is_typed_over
from engine.costing.stock.policy import Analysis, StockPoint
from engine.errors import some_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Plan
from engine.presentation import brief
from engine.presentation.analyses.track_record import (
    LOST_SALES,
    NEARLY_ALL,
    TYPED_OVER,
    as_warnings,
    fell_short,
    subject,
)
from engine.presentation.answer import side_by_side
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.brief_findings import Finding, measure_kind
from engine.presentation.history import period_names
from engine.presentation.numbers import Kind, Numbers, spelled
from engine.presentation.wording import (
    baseline_name,
    has_several_products,
    plural,
    retailer_name,
    site_name,
)
from engine.scenario.scenario import Scenario
from engine.scenario.settings import describe
from engine.scenario.tables.periods import periods_text
from engine.solvers.notices.vocabulary import COST

_MEASURES: Mapping[Measure, tuple[str, Kind]] = {
    "cost": ("Yearly cost", "money"),
    "saving": ("Saving on {baseline}", "gain"),
    "stock": ("Units on hand", "units"),
    "in_stock": ("Cycles without running out", "percent"),
    "fill_rate": ("Demand met at once", "percent"),
}
# With fewer delivery cycles than this, one shortage moves the service by over five points.
_FEW_CYCLES = 20
# The chart shows the latest of them, since more would run together.
_CYCLES_CHARTED = 52
_ON_HAND = "Units on hand leave out the goods on their way, which a plan's stock includes."
_MOVING_LEVELS = (
    "Each order-up-to level is the forecast at the time, plus the safety stock. A fixed level "
    "would do worse where sales grow or are seasonal."
)


def restock_section(tested: RestockBacktest, numbers: Numbers, watched: Watched) -> Section:
    return Finding(
        Analysis.BACKTEST.value,
        [_lead(tested, numbers), *_reservations(tested, numbers)],
        [_averages(tested, numbers)],
        [_chart(tested, watched, numbers)] if "stock" in tested.measures else [],
        restock_warnings(tested, numbers),
        _summary(tested, numbers),
        _doubts(tested, numbers),
    )


def _summary(tested: RestockBacktest, numbers: Numbers) -> str:
    """Say what the one measure of the manager's page would have been on past sales.

    A replay with other times than the study's can be judged only against its own promise.
    """
    result, kind = tested.result, brief.rival(tested.result)
    figures = tested.figures(kind, "saving") if kind else tested.figures(result.baseline, "cost")
    promised, real = (numbers.show(figure, measure_kind(result)) for figure in figures)
    start = f"On the sales of the last {_span(tested, numbers)}"
    if not (rounding := _rounding(tested)):
        return f"{start} it would have been {real} a year."
    return (
        f"{start},{rounding}, it would have been {real} a year, where the model promised "
        f"{promised} for those sales and times."
    )


def _doubts(tested: RestockBacktest, numbers: Numbers) -> list[str]:
    """Warn of service that fell well short, and of stock or cost well above the promise."""
    facts = []
    for kind, measure in tested.wide_misses:
        promised, real = tested.figures(kind, measure)
        if measure in ("in_stock", "fill_rate"):
            facts.append(_fact(tested, kind, measure, numbers)[0])
        elif measure != "saving" and real > promised > 0:
            more = f"{numbers.percent(real / promised - 1)} more"
            facts.append(f"cost {more}" if measure == "cost" else f"held {more} stock")
    leader = tested.result.leader
    is_said = (leader, "fill_rate") in tested.wide_misses
    return [*([] if is_said else _slow_movers(tested, numbers)), *fell_short(leader, facts)]


def _span(tested: RestockBacktest, numbers: Numbers) -> str:
    count, unit = len(tested.labels), tested.history.unit
    return unit if count == 1 else plural(count, unit, numbers)


def restock_warnings(tested: RestockBacktest, numbers: Numbers) -> list[str]:
    """A sentence for each promise that the replay missed widely, and one for slow movers."""
    misses = [(kind, *_fact(tested, kind, each, numbers)) for kind, each in tested.wide_misses]
    warnings = [*_slow_movers(tested, numbers), *as_warnings(misses)]
    if warnings and (rounding := _rounding(tested)):
        warnings[0] += f" That is{rounding}."
    return warnings


def _rounding(tested: RestockBacktest) -> str:
    """Return a phrase which warns that the replay's times are not the study's, if they are not."""
    if not _rounded_times(tested.result.scenario):
        return ""
    return f" with lead times and intervals rounded up to whole {tested.history.unit}s"


def place_label(plan: Plan, place: Place, numbers: Numbers) -> str:
    """Name a stock point. A warehouse may have the name of the retailer that it stands at."""
    scenario = plan.problem.scenario
    if place.is_warehouse:
        return f"Warehouse: {site_name(scenario, plan.premises[place.row], numbers)}"
    return retailer_name(scenario.retailers["name"][place.row])


def _fact(
    tested: RestockBacktest, kind: PlanKind, measure: Measure, numbers: Numbers
) -> tuple[str, str]:
    """Return what a plan really did, in words that follow "would have", and what was promised."""
    figures = tested.figures(kind, measure)
    if measure == "saving":
        baseline = baseline_name(tested.result.baseline).action
        fact = f"cost {COST.than(figures[1], numbers.money)} {baseline} in a year"
        return fact, COST.by(figures[0], numbers.money)
    promised, real = (numbers.show(figure, _MEASURES[measure][1]) for figure in figures)
    facts = {
        "cost": f"cost {real} a year",
        "stock": f"held {real} units on average",
        "in_stock": f"kept retailers supplied in {real} of delivery cycles",
        "fill_rate": f"met {real} of demand at once",
    }
    return facts[measure], promised


def _slow_movers(tested: RestockBacktest, numbers: Numbers) -> list[str]:
    if not (slow := tested.slow_movers):
        return []
    scenario, service = tested.result.scenario, tested.outcomes[tested.result.leader].own_service
    shares = [numbers.percent(service[product].fill_rate) for product in slow]
    met = f"{shares[0]} of demand"
    if has_several_products(scenario):
        names = [scenario.products[product].name for product in slow]
        met = some_of([f"{a} of demand for {b}" for a, b in zip(shares, names, strict=True)], 3)
    return [
        f"On past sales the retailers' own stock would have met only {met} at once. Slow movers "
        "seldom run out, but then miss much of the sale."
    ]


def _lead(tested: RestockBacktest, numbers: Numbers) -> str:
    leader = tested.result.leader
    rounding = _rounding(tested) and f",{_rounding(tested)},"
    start = f"Over the last {_span(tested, numbers)}{rounding} {subject(leader)} would have"
    if "stock" not in tested.measures:
        cost, promised = _fact(tested, leader, "cost", numbers)
        return f"{start} {cost}, where the model promised {promised}."
    (service, level), (stock, units), (filled, _) = (
        _fact(tested, leader, measure, numbers) for measure in ("in_stock", "stock", "fill_rate")
    )
    return f"{start} {service} (promised: {level}), {filled}, and {stock} (promised: {units})."


def _reservations(tested: RestockBacktest, numbers: Numbers) -> list[str]:
    scenario = tested.result.scenario
    sentences = [
        "The promise rests on earlier sales only, so it differs from today's answer.",
        *(spelled(text, numbers) for text in _rounded_times(scenario)),
    ]
    if "stock" in tested.measures:
        sentences += [*_waiting_goods(tested), _ON_HAND, _MOVING_LEVELS, LOST_SALES]
        if (cycles := round(tested.outcomes[tested.result.leader].trials)) < _FEW_CYCLES:
            few = plural(cycles, "delivery cycle", numbers)
            sentences.append(f"With only {few} to go by, much of this may be luck.")
    if tested.coverage < NEARLY_ALL:
        sentences.append(
            f"The test covers {numbers.percent(tested.coverage)} of today's demand. A retailer is "
            "left out, with its share of the opening costs, until it has enough sales behind it."
        )
    if is_typed_over(scenario):
        sentences.append(TYPED_OVER)
    return sentences


def _rounded_times(scenario: Scenario) -> list[str]:
    """Say which of the scenario's times the replay rounds up, if any."""
    calendar, rounded = Calendar(scenario), in_whole_periods(scenario)
    settings = (describe(f"restocking.{key}") for key in TIMES)
    times = {each.key: each.label.lower() for each in settings if each.applies(scenario)}
    for row, supplier in enumerate(scenario.suppliers):
        if supplier.lead_days and not scenario.freight_only:
            times[f"suppliers.{row}.lead_days"] = f"lead time of {supplier.name}"
    by_length: dict[str, list[str]] = {}
    for key, label in times.items():
        if not math.isclose(days := rounded.value(key), scenario.value(key)):
            length = periods_text(calendar.history, calendar.periods(days))
            by_length.setdefault(length, []).append(label)
    changes = [f"the {some_of(own, len(TIMES))} to {length}" for length, own in by_length.items()]
    return [f"The replay and its promise round up {', and '.join(changes)}."] if changes else []


def _waiting_goods(tested: RestockBacktest) -> list[str]:
    """Say so if goods reach a warehouse between its stores' delivery days."""
    waits = [
        -own.schedules[StockPoint.WAREHOUSE].lead % store.every
        for own in tested.past.products
        if (store := own.schedules.get(StockPoint.STORE))
    ]
    if not any(waits):
        return []
    return [
        f"Goods wait at a warehouse for up to {periods_text(tested.history, max(waits))} until "
        "the stores' delivery day, which the promise leaves out."
    ]


def _averages(tested: RestockBacktest, numbers: Numbers) -> Table:
    plans, baseline = side_by_side(tested.result), tested.result.baseline
    rows, kinds = [], list[Kind]()
    for measure, (label, shown_as) in _MEASURES.items():
        for index, side in enumerate(("promised", "real") if measure in tested.measures else ()):
            figures = [
                None
                if (kind, measure) == (baseline, "saving")
                else tested.figures(kind, measure)[index]
                for kind in plans
            ]
            rows.append(
                [f"{label.format(baseline=baseline_name(baseline).short)}, {side}", *figures]
            )
            kinds.append(shown_as)
    unit = tested.history.unit
    title = f"The average of {plural(len(tested.labels), unit, numbers)}"
    return Table(title, ["", *(PLAN_NAMES[kind] for kind in plans)], rows, kinds, True)


def _chart(tested: RestockBacktest, watched: Watched, numbers: Numbers) -> Chart:
    """Chart one stock point at the start and at the end of each period, which shows its cycles."""
    scenario, history = tested.result.scenario, tested.history
    kind, product, place = settled(tested.result, watched)
    held, column = tested.follow(watched)
    count = min(len(tested.labels), _CYCLES_CHARTED * held.ledger.schedule.every)
    times = np.repeat(np.arange(1, count + 2), 2)[1:-1].tolist()
    real = np.column_stack([held.ledger.first[-count:, column], held.ledger.last[-count:, column]])
    promised = np.repeat(held.promised[-count:, column], 2)
    where = place_label(tested.result.plans[kind], place, numbers)
    what = f"{scenario.products[product].name}, " if has_several_products(scenario) else ""
    names = period_names(history, 0)[-count:]
    return Chart(
        "lines",
        f"{where} ({what}{PLAN_NAMES[kind]})",
        [
            Series("Real stock", times, real.ravel().tolist(), kind, markers=False),
            Series("Promised average", times, promised.tolist(), "muted", markers=False),
        ],
        f"{history.unit.capitalize()}, where 1 is {names[0]}",
        "Units on hand",
        x_kind="units",
        y_kind="units",
        x_names=names,
        note="Below 0, orders are waiting for stock.",
    )
