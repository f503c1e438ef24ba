"""What a history's demand is for, and past sales beside the demand that is expected next."""

import datetime
from collections.abc import Sequence

import numpy as np

from engine.analysis.cover_demand import Calendar
from engine.analysis.demand_path import DemandPath, PastSales, YearlyDemand
from engine.analysis.season_demand import can_forecast
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.errors import some_of
from engine.presentation.blocks import Chart, Section, Series
from engine.presentation.numbers import Numbers, spelled
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import History
from engine.scenario.tables.periods import days_ahead, periods_text, season_dates

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_STARTS_OFFERED = {"day": 366, "week": 105, "month": 24, "quarter": 8, "period": 53}
_METHODS_LISTED = 3
_TITLE = "Demand over time"
_GAPS = "Some periods have no figure for a retailer, so the line is lower there."


def season_starts(history: History) -> dict[int, str]:
    """The possible starts of the season, each named by its first day if periods have dates."""
    if not history.forecast:
        return {history.lead: "Any time"}
    count = max(_STARTS_OFFERED[history.unit], history.lead + 1)
    if days := days_ahead(history, count):
        return dict(enumerate(map(day_text, days)))
    later = {lead: f"After {periods_text(history, lead)}" for lead in range(1, count)}
    return {0: "Next", **later}


def season_sentence(history: History) -> str:
    """A sentence that says which season the demand figures are for."""
    if not history.forecast:
        return f"Demand is the plain average for {_season(history)}, at any time of year."
    if not can_forecast(history):
        return (
            f"Demand is for {_season(history)}. It is the plain average, because the history is "
            "too short for a forecast."
        )
    return f"Demand is forecast for {_season(history)}."


def demand_sentence(scenario: Scenario) -> str:
    """A sentence that says what a history's demand figures are, in either kind of study."""
    if scenario.history is None:
        return ""
    return (
        Calendar(scenario).statement() if scenario.all_year else season_sentence(scenario.history)
    )


def history_section(path: DemandPath | YearlyDemand, numbers: Numbers) -> Section:
    if isinstance(path, YearlyDemand):
        return _year_section(path, numbers)
    sentences = [
        f"Expect {numbers.units(path.mean)} units in {_season(path.history)}.",
        f"There are 8 chances in 10 of selling from {numbers.units(path.low)} to "
        f"{numbers.units(path.high)}. The chart boxes that range, as an average per "
        f"{path.history.unit}.",
        *(spelled(text, numbers) for text in _methods(path, fell_back=False)),
    ]
    warnings = [spelled(text, numbers) for text in _methods(path, fell_back=True)]
    if path.has_gaps:
        sentences.append(_GAPS)
    if path.typed:
        warnings.append(
            f"Your own figures for {plural(path.typed, 'retailer', numbers)} count in the "
            "expected units and the range, but not in the dashed line."
        )
    return Section(_TITLE, sentences, (), [_chart(path, _season_series(path))], warnings)


def _year_section(path: YearlyDemand, numbers: Numbers) -> Section:
    calendar, count = path.calendar, len(path.sold)
    yearly = path.per_period * DAYS_A_YEAR / calendar.days
    sentences = [
        f"Expect {numbers.units(yearly)} units a year, or {numbers.units(path.per_period)} in an "
        f"average {path.history.unit}.",
        spelled(calendar.statement(), numbers),
        "A retailer that opened during the year counts for a whole one, and one that has stopped "
        "selling counts for nothing.",
        *([_GAPS] if path.has_gaps else []),
    ]
    warnings = [spelled(doubt, numbers) for doubt in calendar.doubts()]
    if path.typed:
        own = plural(path.typed, "retailer", numbers)
        warnings.append(f"Your own figures for {own} count in place of the history's.")
    ends = [max(count - calendar.year, 0) + 1, count]
    average = Series("Demand in the plans", ends, [path.per_period] * 2, "accent", markers=False)
    return Section(_TITLE, sentences, (), [_chart(path, [average])], warnings)


def _methods(path: DemandPath, fell_back: bool) -> list[str]:
    if not path.forecasts:
        plain = "Demand is the plain average of past seasons, so every swing counts as risk."
        return [] if fell_back else [plain]
    own = [found.method for found in path.forecasts if found.fell_back == fell_back]
    if len(set(own)) == 1 and len(own) == len(path.forecasts):
        return [f"Demand is {own[0]}."]
    if len(set(own)) > _METHODS_LISTED:
        return ["Each product has its own forecast. Choose one in the window to see how."]
    return [
        f"For {plural(own.count(method), 'product')}, demand is {method}."
        for method in dict.fromkeys(own)
    ]


def _season_series(path: DemandPath) -> list[Series]:
    history, past = path.history, len(path.sold)
    end = past + len(path.ahead)
    left, right = end - history.season + 0.5, end + 0.5
    low, high = path.low / history.season, path.high / history.season
    forecast = any(not found.fell_back for found in path.forecasts)
    return [
        Series(
            "Forecast" if forecast else "Plain average",
            range(past, end + 1),
            [_sold(path)[-1], *path.ahead.tolist()],
            "accent",
            markers=False,
        ),
        Series(
            "Range of the season's average",
            [left, right, right, left, left],
            [low, low, high, high, low],
            "accent",
            shaded=True,
        ),
    ]


def _sold(path: PastSales) -> list[float | None]:
    return [None if np.isnan(units) else units for units in path.sold.tolist()]


def _chart(path: PastSales, expected: Sequence[Series]) -> Chart:
    """Chart the sales, with series of what is expected. The first of those sets the chart's end."""
    who = some_of(list(path.retailers), 3) if path.retailers else "all retailers"
    subject = f"{some_of(path.products)} at {who}" if path.products else who
    history, past, end = path.history, len(path.sold), expected[0].x[-1]
    names = period_names(history, end - past)
    return Chart(
        "lines",
        f"Units per {history.unit}: {subject}",
        [Series("Sold", range(1, past + 1), _sold(path), "muted"), *expected],
        x_label=f"{history.unit.capitalize()}, where 1 is {names[0]} and {end} is {names[-1]}",
        x_kind="units",
        y_kind="units",
        x_names=names,
    )


def period_names(history: History, ahead: int) -> Sequence[str]:
    """Name the history's periods, and so many after them."""
    past = [day_text(day) for day in history.first_days] or history.periods
    future = [day_text(day) for day in days_ahead(history, ahead)]
    return [*past, *(future or (f"+{step}" for step in range(1, ahead + 1)))]


def _season(history: History) -> str:
    length = periods_text(history, history.season)
    if not history.forecast:
        return length
    if dates := season_dates(history):
        return f"{length}, {' to '.join(dict.fromkeys(map(day_text, dates)))}"
    wait = periods_text(history, history.lead) if history.lead else "straight"
    return f"{length}, starting {wait} after the history ends"


def day_text(day: datetime.date) -> str:
    """A date with its month as a word, so that no country reads it another way."""
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"
