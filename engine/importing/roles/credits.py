"""Telling the lines that undo a sale by their marks or their money, in any language."""

import re
from collections import Counter

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import some_of
from engine.importing.cells.values import is_number, parse_number, text_of
from engine.importing.choices import Choices, Remark
from engine.importing.groups import recoded, where
from engine.importing.headings import qualifiers
from engine.importing.headings.demand_words import may_be_money
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.status_words import UNDONE, is_plain_sale, meaning_of
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.table import Coded, FileTable
from engine.presentation.wording import plural

# A minus sign before or after a figure that is not 0, or brackets around it.
_NEGATIVE = re.compile(r"\D*[-\u2212(][^1-9]*[1-9].*|.*[1-9][^-]*-")
_SAMPLED_LINES = 3_000
# Two figures of a line rise together if the correlation of their ranks is above this.
_RISING_TOGETHER = 0.25
# What follows the letters of a document's number, as in "CN-5002" or "INV/24/7", but not in "G2".
_SERIAL = re.compile(r"(?:[\W_]*\d{3}|[\W_]+\d).*")
_MOST_SERIES = 4


def kinds_in(table: FileTable, column: int) -> Coded:
    """Return each line's kind as a column gives it. A document's number gives its letters."""
    labels, codes = table.coded(column)
    if not qualifiers.numbers_documents(table.headings[column]):
        return Coded(labels, codes)
    return recoded([_SERIAL.sub("", label) for label in labels], codes)


def has_series(table: FileTable, column: int) -> bool:
    """Say whether a column numbers documents in a few series, of which one may be credit notes.

    Orders are often numbered by country or channel, so there the letters must hint at a credit.
    """
    heading, step = table.headings[column], len(table) // _SAMPLED_LINES + 1
    if not qualifiers.numbers_documents(heading):
        return False
    numbers = filter(_SERIAL.search, map(text_of, table.columns[column][::step]))
    series = {_SERIAL.sub("", number).casefold() for number in numbers}
    is_billed = qualifiers.BILLS & set(heading_words(heading))
    return 1 < len(series) <= _MOST_SERIES and bool(is_billed or series & qualifiers.CREDIT_SERIES)


def lines_meaning(values: Coded, choices: Choices, *meanings: str) -> Flags:
    """Flag the lines whose value has one of these meanings."""
    return where(values, lambda text: meaning_of(text, choices.marks) in meanings)


def negative_lines(table: FileTable, column: int) -> Flags:
    return where(table.coded(column), _NEGATIVE.fullmatch)


def with_amount(roles: Roles, choices: Choices) -> Roles:
    """Add the column of money, if it is negative on some lines that would otherwise be sales."""
    table, step = roles.table, len(roles.table) // _SAMPLED_LINES + 1
    figures = list(filter(table.numeric, roles.spare)) if roles.figures else []
    for column in figures:
        texts = map(text_of, table.columns[column][::step])
        is_negative = np.array([bool(_NEGATIVE.fullmatch(text)) for text in texts])
        if not 0 < is_negative.mean() < 0.5:
            continue
        is_negative &= ~_undone_lines(roles, choices)[::step]
        if is_negative.any() and _is_whole_amount(roles, column, figures, is_negative, step):
            text = (
                f"Lines with a negative {table.title(column)} but a positive quantity were taken "
                "for credit notes, and so were taken off the sales."
            )
            return roles.with_columns(amount=column).adding(Remark.of_fallback(text, "amount"))
    return roles


def unmarked_doubts(roles: Roles, column: int, choices: Choices) -> list[Remark]:
    """Ask what the lines are whose value is not understood. The commonest value is a sale."""
    table = roles.table
    labels, codes = kinds_in(table, column)
    if column in roles.of("status") and any(meaning_of(label, {}) for label in labels):
        return []
    is_open = ~_undone_lines(roles, choices) & (codes != np.bincount(codes).argmax())
    marked = {value.casefold() for value in choices.marks}
    is_open &= ~where(
        Coded(labels, codes), lambda text: is_plain_sale(text) or text.casefold() in marked
    )
    if not is_open.any():
        return []
    counts = Counter(labels[code] for code in codes[is_open].tolist()).most_common()
    listed = some_of([f"'{value}' ({plural(count, 'line')})" for value, count in counts], 4)
    text = (
        f"{table.title(column)} looks like a status or a kind of document. These were counted as "
        f"sales, but may be credit notes or cancelled lines: {listed}."
    )
    values = tuple(value for value, _ in counts)
    return [Remark(text, "marks", values[0], doubt=True, unmarked=values)]


def _undone_lines(roles: Roles, choices: Choices) -> Flags:
    """Flag the lines that a sign or a mark already shows to be no sales."""
    table = roles.table
    found = [negative_lines(table, column) for column in roles.of("units", "amount")]
    for column in roles.of("status", "document"):
        found.append(lines_meaning(kinds_in(table, column), choices, *UNDONE))
    return np.any(found, axis=0)


def _is_whole_amount(roles: Roles, column: int, figures: list[int], rows: Flags, step: int) -> bool:
    """Say whether a column is what a line is billed for, and not a part such as its profit.

    The amount rises with the quantity. A part has a larger figure beside it that rises with it, and
    that stays positive in these `rows` of the sample.
    """
    table = roles.table
    if qualifiers.PARTS_OF_AMOUNT & set(heading_words(table.headings[column])):
        return False
    if may_be_money(table.headings[column]):
        return True

    def sampled(own: int) -> Floats:
        texts = map(text_of, table.columns[own][::step])
        return np.array([parse_number(text, ".") if is_number(text) else 0 for text in texts])

    sizes = np.abs(sampled(column))
    others = (sampled(own) for own in figures if own != column)
    return _rise_together(sizes, np.abs(sampled(roles.figures[0]))) and not any(
        (own[rows] > sizes[rows]).mean() > 0.5 and _rise_together(sizes, own) for own in others
    )


def _rise_together(first: Floats, second: Floats) -> bool:
    ranks = [np.searchsorted(np.sort(own), own) for own in (first, second)]
    return all(map(np.any, ranks)) and bool(
        np.corrcoef(ranks[0], ranks[1])[0, 1] > _RISING_TOGETHER
    )
