"""Putting a history's periods in order, and seeing that 5/2/2010 and 05-02-2010 are one."""

import datetime
import itertools
import re
from collections.abc import Sequence
from typing import TypeAlias

from engine.importing.choices import Question
from engine.places.names import words

# A date; or else the numbers in a label, coarsest first; or else its position among the labels.
Period: TypeAlias = datetime.date | tuple[int, ...] | int

_MONTHS = (
    "jan ene gen|feb fev|mar maa mrz mrt|apr avr abr|may mai mag mei maj|jun giu juin|jul lug juil"
    "|aug aou ago|sep set|oct okt ott out|nov|dec dez dic"
)
_MONTH_NUMBERS = {
    name: n for n, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()
}
_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})(?:[ T].*)?")


def period_keys(labels: Sequence[str], day_first: bool | None, order_matters: bool) -> list[Period]:
    """A key for each distinct label. Keys sort by time, or else in the labels' own order."""
    matches = [_DATE.fullmatch(label) for label in labels]
    if labels and all(matches):
        fields = [match.groups() for match in matches if match]
        ways = (True, False) if day_first is None else (day_first,)
        readings = [dates for dates in (_dates(fields, way) for way in ways) if dates]
        if len(readings) == 2 and readings[0] != readings[1]:
            ranks = [sorted(range(len(labels)), key=dates.__getitem__) for dates in readings]
            if order_matters and ranks[0] != ranks[1]:
                text = f"Dates such as {labels[0]} could have the day or the month first."
                raise Question(text, "day_first")
        if readings:
            return list(readings[0])
    numbered = [_numbers_in(label) for label in labels]
    if all(numbered) and len(set(numbered)) == len(labels) and len(set(map(len, numbered))) == 1:
        # Weeks 51, 52, 1, 2 are in order already: they run over the end of a year.
        falls = sum(later < earlier for earlier, later in itertools.pairwise(numbered))
        if not (falls == 1 and numbered[-1] < numbered[0] and max(numbered) < (54,)):
            return list(numbered)
    return list(range(len(labels)))


def _dates(fields: Sequence[tuple[str, ...]], day_first: bool) -> list[datetime.date] | None:
    dates = []
    for texts in fields:
        first, second, third = map(int, texts)
        year = third if third > 99 else third + (2000 if third < 70 else 1900)
        parts = (year, second, first) if day_first else (year, first, second)
        try:
            dates.append(datetime.date(*((first, second, third) if len(texts[0]) == 4 else parts)))
        except ValueError:
            return None
    return dates


def _numbers_in(label: str) -> tuple[int, ...]:
    """The label "W7 2024" as (2024, 7), and "5 Feb 24" as (24, 2, 5). Empty if unclear."""
    tokens = re.findall(r"\d{1,9}|[a-z]+", " ".join(words(label)), re.ASCII)
    numbers = [int(token) for token in tokens if token.isdigit()]
    months = [month for token in tokens if (month := _month(token))]
    years = [number for number in numbers if 1900 < number < 2200][:1]
    if months and not numbers:
        return (months[0],)
    if months:
        years = years or numbers[-1:]
    if not years:
        return tuple(numbers) if len(numbers) == 1 else ()
    numbers.remove(years[0])
    return (*years, *months[:1], *numbers)


def shape_of(label: str) -> str:
    """What the headings of one series share: "Jan 24" and "Feb 24" are both "M 9"."""
    tokens = re.findall(r"\d+|\D+", " ".join(words(label)))
    parts = (
        "9" if part.isdigit() else "M" if _month(part) else part
        for token in tokens
        for part in token.split()
    )
    return " ".join(parts)


def _month(word: str) -> int:
    return _MONTH_NUMBERS.get(word[:4]) or _MONTH_NUMBERS.get(word[:3], 0)
