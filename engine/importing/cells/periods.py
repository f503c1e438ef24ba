"""Ordering and recognising periods that have no dates, such as "Week 7" or "March"."""

import itertools
import re
from collections.abc import Sequence

from engine.importing.cells.dates import month_of
from engine.places.names import words


def period_numbers(labels: Sequence[str]) -> list[int]:
    """Number distinct labels in order of time, or in their own order if they show no time.

    Labels that hold a single number keep it, so that a missing period shows.

    >>> period_numbers(["Week 9", "Week 7", "Week 10"])
    [9, 7, 10]
    """
    numbered = [_numbers_in(label) for label in labels]
    if all(numbered) and len(set(numbered)) == len(labels) and len(set(map(len, numbered))) == 1:
        # Weeks 51, 52, 1, 2 are in order already: they run over the end of a year.
        falls = sum(later < earlier for earlier, later in itertools.pairwise(numbered))
        if not (falls == 1 and numbered[-1] < numbered[0] and max(numbered) < (54,)):
            first, last = min(numbered), max(numbered)
            if len(first) == 1 and last[0] - first[0] < 2 * len(labels):
                return [numbers[0] for numbers in numbered]
            ranks = {numbers: rank for rank, numbers in enumerate(sorted(numbered))}
            return [ranks[numbers] for numbers in numbered]
    return list(range(len(labels)))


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
