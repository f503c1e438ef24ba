"""The back-test, as a section and as warnings."""

from collections.abc import Mapping, Sequence

from engine.analysis.backtest import FEWEST_TO_JUDGE, MEASURES, Backtest, Measure, Record
from engine.analysis.restock_backtest import RestockBacktest, Watched
from engine.analysis.season_demand import cycle_in, is_forecast
from engine.analysis.seasons import is_typed_over
from engine.arrays import HALF_A_CENT, Floats
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation import brief
from engine.presentation.analyses.common import more_or_less
from engine.presentation.analyses.restock_backtest import restock_section, restock_warnings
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
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import baseline_name, plural

_MEASURES: Mapping[Measure, tuple[str, Kind]] = {
    "profit": ("Profit", "money"),
    "gain": ("Gain on {baseline}", "gain"),
    "fill_rate": ("Demand met", "percent"),
    "in_stock": ("Retailers in stock", "percent"),
}
_ENOUGH_SEASONS = 8
# Early seasons drive an average if they move it by more than this share of the later ones'.
_DRIVING = 0.2


def backtest_section(
    tested: Backtest | RestockBacktest, numbers: Numbers, watched: Watched | None = None
) -> Section:
    """Present a back-test. When restocking all year, `watched` picks the stock that is charted."""
    if isinstance(tested, RestockBacktest):
        return restock_section(tested, numbers, watched or Watched())
    return Finding(
        "Back-test",
        [_lead(tested, numbers), *_early_seasons(tested, numbers), *_reservations(tested, numbers)],
        [_averages(tested, numbers), _season_by_season(tested)],
        _charts(tested),
        _misses(tested, tested.wide_misses, numbers),
        _summary(tested, numbers),
        _doubts(tested, numbers),
    )


def backtest_warnings(tested: Backtest | RestockBacktest, numbers: Numbers) -> list[str]:
    """Return the warnings to show beside the answer, where the past missed a promise widely.

    Where two plans are compared, a past profit is not quoted: it was for other demand than the
    answer's. A poor one is squared with the gain instead, as on the manager's page.
    """
    if isinstance(tested, RestockBacktest):
        return restock_warnings(tested, numbers)
    if (rival := brief.rival(tested.result)) is None:
        return _misses(tested, tested.wide_misses, numbers)
    others = [(kind, measure) for kind, measure in tested.wide_misses if measure != "profit"]
    return _of_gain(tested, rival, numbers) + _misses(tested, others, numbers)


def _of_gain(tested: Backtest, rival: PlanKind, numbers: Numbers) -> list[str]:
    """Return the warnings that bear on the rival's gain on the baseline."""
    return [*_time_of_year(tested, rival, numbers), *_poor_profit(tested, rival)]


def _misses(
    tested: Backtest, missed: Sequence[tuple[PlanKind, Measure]], numbers: Numbers
) -> list[str]:
    """Write a sentence for each missed promise, with both figures."""
    misses = []
    baseline = baseline_name(tested.result.baseline).action
    for kind, measure in missed:
        promised, real = tested.record(kind, measure).averages
        if measure == "gain":
            fact = f"earned {more_or_less(real, numbers)} a season than {baseline}"
            promise = more_or_less(promised, numbers)
        elif measure == "profit":
            fact, promise = f"earned {numbers.money(real)} a season", numbers.money(promised)
        else:
            fact, promise = _service(measure, real, numbers), numbers.percent(promised)
        misses.append((kind, fact, promise))
    return as_warnings(misses)


def _service(measure: Measure, real: float, numbers: Numbers) -> str:
    share = numbers.percent(real)
    met, kept = f"met {share} of demand from stock", f"kept {share} of retailers in stock"
    return met if measure == "fill_rate" else kept


def _span(tested: Backtest) -> str:
    count = len(tested.seasons)
    if not tested.unbroken:
        return plural(count, "past season")
    return "the last season" if count == 1 else f"the last {count} seasons"


def _summary(tested: Backtest, numbers: Numbers) -> str:
    """Say what the one measure of the manager's page would have been on past sales."""
    result, kind = tested.result, brief.rival(tested.result)
    real = (tested.record(kind, "gain") if kind else tested.record(result.baseline, "profit")).real
    average = numbers.show(float(real.mean()), measure_kind(result))
    if early := _driving_seasons(tested, real):
        later = numbers.show(float(real[early:].mean()), measure_kind(result))
        average += f", or {later} without {_the_first(early)}"
    elif len(real) < FEWEST_TO_JUDGE:
        average += ", which may be luck"
    if kind is None:
        verb = "been" if len(real) == 1 else "averaged"
        return f"On the sales of {_span(tested)} it would have {verb} {average}."
    return (
        f"On past sales {subject(kind)} beat {baseline_name(result.baseline).short} in "
        f"{tested.wins(kind)} of {plural(len(real), 'season')}, and the gain "
        f"{'was' if len(real) == 1 else 'averaged'} {average}."
    )


def _time_of_year(tested: Backtest, kind: PlanKind, numbers: Numbers) -> list[str]:
    """Warn if the seasons at the planned time of year go against the average gain."""
    gains, baseline = tested.record(kind, "gain").real, baseline_name(tested.result.baseline).short
    alike = gains[tested.at_planned_time_of_year]
    if not len(alike) or alike.mean() * gains.mean() >= 0 or abs(alike.mean()) < HALF_A_CENT:
        return []
    which = "one past season" if len(alike) == 1 else f"{len(alike)} past seasons"
    fact = f"{subject(kind)} {'led' if alike.mean() > 0 else 'trailed'} {baseline}"
    fact += f" by {numbers.money(abs(float(alike.mean())))}"
    return [f"In the {which} at this time of year, {fact}{' on average' * (len(alike) > 1)}."]


def _has_poor_profit(tested: Backtest) -> bool:
    """Return whether the leading plan's past profit fell far short of the promise."""
    leader = tested.result.leader
    promised, real = tested.record(leader, "profit").averages
    return real < promised and (leader, "profit") in tested.wide_misses


def _poor_profit(tested: Backtest, kind: PlanKind) -> list[str]:
    """Warn of a poor past profit, and say if a plan gained on the baseline all the same."""
    if not _has_poor_profit(tested):
        return []
    leader, baseline = tested.result.leader, tested.result.baseline
    other = kind if leader is baseline else baseline
    promised, real = tested.record(other, "profit").averages
    profits = tested.record(leader, "profit").real
    both, lost = real < promised, profits.mean() < 0
    text = f"On past sales {'both plans' if both else subject(leader)} did worse than promised"
    if lost:
        text += f", and {subject(leader)} made a loss" if both and real >= 0 else " and made a loss"
    if (early := _driving_seasons(tested, profits)) and profits[early:].mean() > profits.mean():
        text += ", mainly in the early seasons"
    promised_gain, gain = tested.record(kind, "gain").averages
    if kind is not leader or gain < HALF_A_CENT:
        return [f"{text}."]
    less = ", but by less than promised" if gain < promised_gain - HALF_A_CENT else ""
    ahead = f"{subject(kind)} still came out ahead of {baseline_name(baseline).short}"
    return [f"{text}. On average {ahead}{less}."]


def _doubts(tested: Backtest, numbers: Numbers) -> list[str]:
    """Warn of the wide misses that the summary does not show, with no further sum of money."""
    leader, rival, facts = tested.result.leader, brief.rival(tested.result), []
    if rival is None and _has_poor_profit(tested):
        lost = tested.record(leader, "profit").real.mean() < 0
        facts.append("made a loss" if lost else "earned far less")
    for kind, measure in tested.wide_misses:
        if measure in ("fill_rate", "in_stock"):
            facts.append(_service(measure, tested.record(kind, measure).averages[1], numbers))
    of_gain = _of_gain(tested, rival, numbers) if rival else []
    return of_gain + fell_short(leader, facts)


def _driving_seasons(tested: Backtest, real: Floats) -> int:
    """Count the first seasons that had little history behind them, if they drive an average.

    A forecast needs two years to tell a pattern from luck. Where the periods have no yearly cycle,
    little history means fewer than `_ENOUGH_SEASONS` seasons.
    """
    history = tested.result.scenario.history
    assert history is not None
    cycle = cycle_in(history) if history.period != "day" else None
    enough = 2 * int(cycle) if cycle else _ENOUGH_SEASONS * history.season
    early = sum(season.start - history.lead < enough for season in tested.seasons)
    if not early or len(real) - early < FEWEST_TO_JUDGE:
        return 0
    later = real[early:].mean()
    return early if abs(real.mean() - later) > _DRIVING * abs(later) + HALF_A_CENT else 0


def _the_first(count: int) -> str:
    which = "the first" if count == 1 else f"the first {count}"
    return f"{which}, whose orders rested on little history"


def _early_seasons(tested: Backtest, numbers: Numbers) -> list[str]:
    leader = tested.result.leader
    real = tested.record(leader, "profit").real
    if not (early := _driving_seasons(tested, real)):
        return []
    return [
        f"Early seasons drive the profit of {subject(leader)}: it averages "
        f"{numbers.money(float(real.mean()))}, but {numbers.money(float(real[early:].mean()))} "
        f"without {_the_first(early)}."
    ]


def _lead(tested: Backtest, numbers: Numbers) -> str:
    result, count, span = tested.result, len(tested.seasons), _span(tested)
    rival = result.challenger
    if rival is None:
        promised, real = map(numbers.money, tested.record(result.leader, "profit").averages)
        return (
            f"Over {span} {subject(result.leader)} would have earned {real} on average, where "
            f"the model promised {promised}."
        )
    wins, baseline = tested.wins(rival), baseline_name(result.baseline).action
    gains = tested.record(rival, "gain").averages
    promised, real = (more_or_less(gain, numbers) for gain in gains)
    if count == 1:
        fact = f"In {span} {subject(rival)} would have earned {real} than {baseline}"
    else:
        how_many = {0: "none", count: "each"}.get(wins, str(wins))
        verb = f"{subject(rival)} would have" if wins else f"would {subject(rival)} have"
        link = ", but" if wins and gains[1] < 0 else ":"
        fact = f"In {how_many} of {span} {verb} earned more than {baseline}{link} {real} on average"
    return f"{fact}, where the model promised {promised}."


def _reservations(tested: Backtest, numbers: Numbers) -> list[str]:
    scenario = tested.result.scenario
    forecast = scenario.history is not None and is_forecast(scenario.history)
    method = "a forecast on" if forecast else "the plain average of"
    sentences = [
        f"Each season's orders come from {method} earlier sales only, at each plan's sites and "
        "today's prices.",
        LOST_SALES,
    ]
    if tested.coverage < NEARLY_ALL:
        sentences.append(
            f"The test covers {numbers.percent(tested.coverage)} of today's demand. A retailer "
            "with no record of a season, or too little before it, is left out of that season "
            "with its share of the opening costs."
        )
    if is_typed_over(scenario):
        sentences.append(TYPED_OVER)
    if len(tested.seasons) < FEWEST_TO_JUDGE:
        few = plural(len(tested.seasons), "season", numbers)
        sentences.append(f"With only {few} to go by, much of this may be luck.")
    return sentences


def _label(tested: Backtest, measure: Measure) -> str:
    return _MEASURES[measure][0].format(baseline=baseline_name(tested.result.baseline).short)


def _averages(tested: Backtest, numbers: Numbers) -> Table:
    plans, baseline = side_by_side(tested.result), tested.result.baseline
    rows, kinds = [], list[Kind]()
    for measure in MEASURES:
        for index, side in enumerate(("promised", "real")):
            figures = [
                None
                if (kind, measure) == (baseline, "gain")
                else tested.record(kind, measure).averages[index]
                for kind in plans
            ]
            rows.append([f"{_label(tested, measure)}, {side}", *figures])
            kinds.append(_MEASURES[measure][1])
    wins = [None if kind is baseline else tested.wins(kind) for kind in plans]
    rows.append([f"Seasons better than {baseline_name(baseline).short}", *wins])
    title = f"The average of {plural(len(tested.seasons), 'season', numbers)}"
    return Table(title, ["", *(PLAN_NAMES[k] for k in plans)], rows, [*kinds, "units"], True)


def _season_by_season(tested: Backtest) -> Table:
    kind = tested.result.challenger or tested.result.leader
    profit, gain = tested.record(kind, "profit"), tested.record(kind, "gain")
    columns: dict[str, tuple[Kind, list[str] | list[float]]] = {
        "Season from": ("text", [season.label for season in tested.seasons]),
        "Ordered": ("units", [season[kind].order for season in tested.replays]),
        "Sold": ("units", [season.units_sold for season in tested.seasons]),
        "Promised profit": ("money", profit.promised.tolist()),
        "Real profit": ("money", profit.real.tolist()),
        "Promised gain": ("gain", gain.promised.tolist()),
        "Real gain": ("gain", gain.real.tolist()),
    }
    kinds, figures = zip(*columns.values(), strict=True)
    rows = list(zip(*figures, strict=True))
    return Table(f"{PLAN_NAMES[kind]}, season by season", list(columns), rows, kinds)


def _charts(tested: Backtest) -> list[Chart]:
    """Chart the promised against the real figures, season by season.

    Running out has no chart, because in one season a warehouse either does or does not.
    """
    rival, leader = tested.result.challenger, tested.result.leader
    shown: list[tuple[PlanKind | None, Measure]] = [
        (rival, "gain"),
        (leader, "profit"),
        (leader, "fill_rate"),
    ]
    charts = [
        _chart(
            tested,
            f"{_label(tested, measure)}: {PLAN_NAMES[kind]}",
            tested.record(kind, measure),
            _MEASURES[measure][1],
        )
        for kind, measure in shown
        if kind is not None
    ]
    return [*charts, _chart(tested, "Units sold", tested.units, "units")]


def _chart(tested: Backtest, title: str, record: Record, kind: Kind) -> Chart:
    """Chart one measure. Every chart uses the same colours, since they share a legend."""
    seasons = list(range(1, len(tested.seasons) + 1))
    series = [
        Series("Real", seasons, record.real.tolist(), PlanKind.WAREHOUSE),
        Series("Promised", seasons, record.promised.tolist(), "muted", markers=False),
    ]
    return Chart(
        "lines" if len(seasons) > 1 else "points",
        title,
        series,
        f"Season, the first from {tested.seasons[0].label}",
        x_kind="units",
        y_kind=kind,
        x_names=[season.label for season in tested.seasons],
    )
