"""A history's calendar, carried on into the future."""

import calendar
import datetime
import itertools
import statistics
from collections.abc import Iterator

from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.errors import InputError
from engine.scenario.schema.history import MAX_LEAD, History

_MONTHS = {"month": 1, "quarter": 3}
_DAY = datetime.timedelta(days=1)


def open_weekdays(days: list[datetime.date]) -> set[int]:
    """Return the weekdays that a history of days covers. It may skip those when all are closed."""
    return {day.weekday() for day in days} if (days[-1] - days[0]).days >= 7 else set(range(7))


def period_days(history: History) -> float | None:
    """Return the days that one period stands for, or None if that is not known.

    The open days of a week share out its seven.
    """
    days = history.first_days
    if history.period in _MONTHS:
        return DAYS_A_YEAR * _MONTHS[history.period] / 12
    if history.period == "week":
        return 7.0
    if history.period == "day":
        return 7 / len(open_weekdays(days)) if days else 1.0
    steps = [(later - earlier).days for earlier, later in itertools.pairwise(days)]
    return float(statistics.median(steps)) if steps else None


def days_ahead(history: History, count: int) -> list[datetime.date]:
    """The first days of so many periods after the history. Empty if it has no regular dates."""
    days = history.first_days
    if len(days) < 2:
        return []
    try:
        run = list(itertools.islice(_days_from_first(history, days), len(days) + count))
    except (OverflowError, ValueError):  # past the year 9999
        return []
    return run[len(days) :] if run[: len(days)] == days else []


def _days_from_first(history: History, days: list[datetime.date]) -> Iterator[datetime.date]:
    first, weekdays = days[0], open_weekdays(days)
    for number in itertools.count():
        if history.period in _MONTHS:
            years, month = divmod(first.month - 1 + number * _MONTHS[history.period], 12)
            last = calendar.monthrange(first.year + years, month + 1)[1]
            yield datetime.date(first.year + years, month + 1, min(first.day, last))
        elif history.period != "day":
            yield first + number * (days[1] - first)
        elif (day := first + number * _DAY).weekday() in weekdays:
            yield day


def start_of(history: History, lead: int) -> datetime.date | None:
    """The first day of a season that starts so many periods after the history ends."""
    days = days_ahead(history, lead + 1)
    return days[-1] if days else None


def lead_for(history: History, start: datetime.date) -> int:
    """Count the periods between the history's end and a season that starts on this day."""
    days = days_ahead(history, MAX_LEAD + 2)
    if not days:
        raise InputError.at("history.lead", "must be given in periods: there are no regular dates")
    if not days[0] <= start < days[-1]:
        message = f"The season must start from {days[0]} to {days[-1] - _DAY}, not on {start}."
        raise InputError.at("", message)
    return sum(day <= start for day in days) - 1


def season_dates(history: History) -> tuple[datetime.date, datetime.date] | None:
    """The season's first and last day."""
    days = days_ahead(history, history.lead + history.season + 1)
    if not days:
        return None
    return days[history.lead], days[-2] if history.period == "day" else days[-1] - _DAY


def periods_text(history: History, count: int) -> str:
    return f"one {history.unit}" if count == 1 else f"{count:,} {history.unit}s"


def season_text(history: History) -> str:
    """Describe the season, as in "13 weeks, from 2025-01-06 to 2025-04-06" for a forecast."""
    length = periods_text(history, history.season)
    if not history.forecast:
        return length
    if dates := season_dates(history):
        first, last = dates
        return f"{length}, {first}" if first == last else f"{length}, from {first} to {last}"
    wait = periods_text(history, history.lead) if history.lead else "straight"
    return f"{length}, starting {wait} after '{history.periods[-1]}'"
