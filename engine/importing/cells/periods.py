"""Recognising and ordering periods that are not dates, such as 202314, "Week 7" or "March"."""

import itertools
import re
from collections.abc import Sequence

from engine.importing.cells.dates import month_of
from engine.places.names import words

_YEAR_FIRST = re.compile(
    r"(?P<year>(?:19|20)\d\d)(?:[-/., _]|(?=\d\d))(?P<number>0?\d\d?)", re.ASCII
)
_YEAR_LAST = re.compile(
    r"(?P<number>0?\d\d?)(?:[-/., _]|(?<=\d\d))(?P<year>(?:19|20)\d\d)", re.ASCII
)
# A workbook that holds 10.2020 as a number drops its last zero.
_SHORT_YEAR = re.compile(r"\d\d?\.20\d", re.ASCII)
MOST_WEEKS = 53


def years_and_numbers(labels: Sequence[str]) -> list[tuple[int, int] | None]:
    """Read labels that are only a year and the number of a month or week. Others give None.

    >>> years_and_numbers(["202314", "14.2023", "10.202", "2024.01", "2024.1", "Total"])
    [(2023, 14), (2023, 14), (2020, 10), (2024, 1), (2024, 10), None]
    """
    padded = any(re.fullmatch(r"\d{4}\.0\d", label) for label in labels)
    found: list[tuple[int, int] | None] = []
    for label in labels:
        lost_zero = _SHORT_YEAR.fullmatch(label) or (padded and re.fullmatch(r"\d{4}\.\d", label))
        whole = f"{label}0" if lost_zero else label
        matches = (form.fullmatch(whole) for form in (_YEAR_FIRST, _YEAR_LAST))
        pairs = ((int(match["year"]), int(match["number"])) for match in matches if match)
        found.append(next((pair for pair in pairs if pair[1] <= MOST_WEEKS), None))
    return found


def are_periods(labels: Sequence[str]) -> bool:
    """Say whether values such as 03.2024 or 202314 are periods, whatever their heading.

    Nearly all must have that form, and most must follow on from another, which amounts do not.
    """
    distinct = list(set(labels) - {""})
    pairs = {pair for pair in years_and_numbers(distinct) if pair}
    following = sum((year, number - 1) in pairs or number == 1 for year, number in pairs)
    return len(pairs) > max(2, 0.8 * len(distinct)) and following >= len(pairs) / 2


def are_period_headings(numbers: Sequence[str]) -> bool:
    """Say whether the numbers in a row are years, numbered periods, or the like of 03.2024."""
    if are_periods(numbers):
        return True
    if len(numbers) < 2 or not all(own.isdecimal() and len(own) <= 4 for own in numbers):
        return False
    values = list(map(int, numbers))
    steps = {later - earlier for earlier, later in itertools.pairwise(values)}
    if min(values) > 1980 and max(values) < 2100:
        return steps in ({1}, {-1})
    return steps == {1} and values[0] == 1 and len(values) > 5


def period_numbers(labels: Sequence[str]) -> list[int]:
    """Number distinct labels in order of time, or in their own order if they show no time."""
    return numbers_in_time(labels) or list(range(len(labels)))


def numbers_in_time(labels: Sequence[str]) -> list[int] | None:
    """Number distinct labels in order of time, or return None if they do not show it.

    Labels that hold a single number keep it, so that a missing period shows.

    >>> numbers_in_time(["Week 9", "Week 7", "Week 10"])
    [9, 7, 10]
    """
    pairs = years_and_numbers(labels)
    numbered = [pair or _numbers_in(label) for pair, label in zip(pairs, labels, strict=True)]
    if not all(numbered) or len(set(numbered)) < len(labels) or len(set(map(len, numbered))) != 1:
        return None
    # Weeks 51, 52, 1, 2 are in order already: they run over the end of a year.
    falls = sum(later < earlier for earlier, later in itertools.pairwise(numbered))
    if falls == 1 and numbered[-1] < numbered[0] and max(numbered) <= (MOST_WEEKS,):
        return list(range(len(labels)))
    first, last = min(numbered), max(numbered)
    if len(first) == 1 and last[0] - first[0] < 2 * len(labels):
        return [numbers[0] for numbers in numbered]
    ranks = {numbers: rank for rank, numbers in enumerate(sorted(numbered))}
    return [ranks[numbers] for numbers in numbered]


def _numbers_in(label: str) -> tuple[int, ...]:
    """Return a label's numbers with the year first, or () if their order is unclear.

    "W7 2024" gives (2024, 7), and "5 Feb 24" gives (24, 2, 5).
    """
    tokens = re.findall(r"\d{1,9}|[a-z]+", " ".join(words(label)), re.ASCII)
    numbers = [int(token) for token in tokens if token.isdigit()]
    months = [month for token in tokens if (month := month_of(token))]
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
    """Return the pattern that the labels of one series share.

    >>> shape_of("Jan 24"), shape_of("Week 7")
    ('M 9', 'week 9')
    """
    tokens = re.findall(r"\d+|\D+", " ".join(words(label)))
    parts = (
        "9" if part.isdigit() else "M" if month_of(part) else part
        for token in tokens
        for part in token.split()
    )
    return " ".join(parts)
