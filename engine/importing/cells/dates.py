"""Reading dates, weeks, months and quarters, however they are spelled.

dateutil does not serve here: it knows only English months, and no quarters or "KW 7".
"""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from engine.importing.choices import PeriodLength
from engine.places.names import words

_MONTHS = (
    "jan ene gen sty led tammi oca янв|feb fev lut uno helmi sub фев|mar maa mrz mrt bre мар"
    "|apr avr abr kwi dub huhti nis апр|may mai mag mei maj kve touko маи мая"
    "|jun giu juin cze cerven cervna kesa haz июн|jul lug juil lip cervenec cervence heina tem июл"
    "|aug aou ago sie srp elo agu авг|sep set wrz zar syys eyl сен"
    "|oct okt ott out paz rij loka eki окт|nov lis marras kas ноя|dec dez dic des gru pro joulu дек"
)
_MONTH_NUMBERS = {
    name: n for n, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()
}
# Words that begin like a month.
_NOT_MONTHS = re.compile(
    r"prod|prom|prof|prog|proj|grup|desc|subt|outl|mark|marg|mardi|marte|sett|maan|maga|gene|list"
)
_MARKS: dict[PeriodLength, set[str]] = {
    "week": {"w", "wk", "week", "kw", "cw", "woche", "sem", "semaine", "semana", "uke", "vecka"},
    "month": {"m", "month", "monat", "mois", "mes", "月", "월"},
    "quarter": {"q", "qtr", "quarter", "quartal", "t", "trim", "trimestre", "kwartaal", "季度"},
}
_TIME = re.compile(
    r"(?<!\d)\d\d?:(?:\d\d(?::\d\d)?(?:[.,]\d+)?\s*(?:[ap]m)?\s*(?:z|utc|gmt)?\s*(?:[+-]\d\d:?\d\d)?)?",
    re.IGNORECASE,
)
_THREE_NUMBERS = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)[-/.] ?(\d{1,4})(?!\d)", re.ASCII)
_SERIAL = re.compile(r"([3-5]\d{4})(?:[.,]\d+)?", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T ]?\d{4,6}Z?|\.0)?", re.ASCII)
_SIX_DIGITS = re.compile(r"\d{5,6}", re.ASCII)  # a number loses its leading zero
_EXCEL_DAY_0 = datetime.date(1899, 12, 30)
_YEARS = range(1900, 2200)


class Dated(NamedTuple):
    """The first day of the period that a label names, and the length of that period."""

    day: datetime.date
    length: PeriodLength


def without_times(labels: Sequence[str]) -> list[str]:
    """Cut time stamps off after the hour, so that a million of them leave few to parse."""
    timed = next((label for label in labels if ":" in label), "")
    if not re.search(r"\d{4}|\d[-/.]\w+[-/.]\d", timed.partition(":")[0]):
        return list(labels)
    return [label[: label.find(":") + 1] or label for label in labels]


def read_date(label: str, day_first: bool) -> Dated | None:
    """Return the period that a label names, or None. `day_first` settles 01/02/2024.

    >>> read_date("Q2 2024", day_first=True)
    Dated(day=datetime.date(2024, 4, 1), length='quarter')
    """
    text = _TIME.sub(" ", label).strip()
    try:
        if match := _SERIAL.fullmatch(text):
            return Dated(_EXCEL_DAY_0 + datetime.timedelta(int(match[1])), "day")
        if match := _COMPACT.fullmatch(text):
            return _day(*map(int, match.groups()))
        if match := _THREE_NUMBERS.search(text):
            first, second, third = int(match[1]), int(match[3]), int(match[4])
            if len(match[1]) == 4:
                return _day(first, second, third)
            return _day(third, second, first) if day_first else _day(third, first, second)
        return _from_words(text)
    except ValueError:
        return None


def six_digits_spelled(labels: Sequence[str]) -> list[str]:
    """Spell labels such as 240131 or 310124 as dates, in the order that keeps them closest.

    They stay as they are unless all of them are dates in that order.

    >>> six_digits_spelled(["310124", "10224", ""])
    ['2024-01-31', '2024-02-01', '']
    """
    filled = list(filter(None, labels))
    if not all(map(_SIX_DIGITS.fullmatch, filled)) or max(map(len, filled), default=0) < 6:
        return list(labels)
    readings = []
    for form in ("%y%m%d", "%d%m%y", "%m%d%y"):
        with suppress(ValueError):
            days = (datetime.datetime.strptime(own.zfill(6), form).date() for own in filled)
            readings.append(dict(zip(filled, days, strict=True)))
    best = min(readings, key=lambda days: max(days.values()) - min(days.values()), default={})
    return [str(best.get(label, label)) for label in labels]


def written_form(label: str) -> str:
    """Return the separator of a date such as 03/04/2024, or "" if its order cannot be mistaken."""
    match = _THREE_NUMBERS.search(label)
    return match[2] if match and len(match[1]) < 4 else ""


def month_of(word: str) -> int:
    """Return the number of the month that a plain lower-case word names, or 0."""
    if _NOT_MONTHS.match(word):
        return 0
    starts = (word[:size] for size in range(min(len(word), 8), 2, -1))
    return next((_MONTH_NUMBERS[start] for start in starts if start in _MONTH_NUMBERS), 0)


def _from_words(text: str) -> Dated | None:
    """Read a label that has a year and a month's name, or a word for week, month or quarter."""
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)$", r"\1 \2", text)
    tokens = re.findall(r"[0-9]{1,9}|[^\W\d]+", " ".join(words(text)))
    digits = [token for token in tokens if token.isascii() and token.isdigit()]
    months = [month for token in tokens if (month := month_of(token))]
    marked = [length for length, marks in _MARKS.items() if marks & set(tokens)]
    years = [token for token in digits if len(token) == 4]
    if not years and (months or marked == ["quarter"]):
        years = [token for token in digits[-1:] if len(token) == 2]
    if len(years) != 1:
        return None
    digits.remove(years[0])
    year, numbers = _full_year(int(years[0])), [int(token) for token in digits]
    if months and len(numbers) == 1:
        if re.search(r"\b(?:w|wk|week) ?\d\b", text, re.IGNORECASE):  # a week of the month
            return None
        return _day(year, months[-1], numbers[0])
    if months:
        return None if numbers else Dated(datetime.date(year, months[-1], 1), "month")
    if len(numbers) == 2 and marked == ["month"]:
        return _day(year, *numbers)
    if len(numbers) != 1 or len(marked) > 1:
        return None
    if marked == ["week"]:
        return Dated(datetime.date.fromisocalendar(year, numbers[0], 1), "week")
    if marked == ["quarter"]:
        return Dated(datetime.date(year, 3 * numbers[0] - 2, 1), "quarter")
    if marked or len(tokens) == 2:
        return Dated(datetime.date(year, numbers[0], 1), "month")
    return None


def _day(year: int, month: int, day: int) -> Dated:
    return Dated(datetime.date(_full_year(year), month, day), "day")


def _full_year(year: int) -> int:
    if year < 100:
        return year + (2000 if year < 70 else 1900)
    if year not in _YEARS:
        raise ValueError(year)
    return year
