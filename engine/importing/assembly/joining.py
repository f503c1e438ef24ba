"""Joining the sheets of a workbook that belong together, by the ids that they share."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.errors import some_of
from engine.importing.cells.values import Cell, is_number, text_of
from engine.importing.choices import Question, Remark
from engine.importing.tables.table import FileTable
from engine.names import NameIndex, loose_key, name_key
from engine.places.names import words

# The share of the lines that must find a partner before two columns count as one id.
_LEAST_FOUND = 0.5
_ID_WORDS = {"id", "no", "nr", "number", "code", "key", "name", "ref"}


class Link(NamedTuple):
    """The lines' `column` holds the ids that the `partner` lists once each in its `key`."""

    column: int
    partner: FileTable
    key: int
    ids: NameIndex

    def row(self, text: str) -> int:
        """Find the partner's row for one id, or -1 if it has no such id or several that fit."""
        rows = self.ids.rows(text)
        return rows[0] if len(rows) == 1 else -1

    def rows(self, lines: FileTable) -> Ints:
        """Find the partner's row for each line, or -1."""
        labels, codes = lines.coded(self.column)
        return np.array(list(map(self.row, labels)), np.intp)[codes]


@dataclass(frozen=True)
class JoinedTable(FileTable):
    """Lines with columns from other sheets. Those cells keep their own sheets' addresses."""

    # For each such column, its link and its column on the other sheet.
    borrowed: dict[int, tuple[Link, int]] = field(default_factory=dict)

    def place(self, index: int, column: int | None) -> str:
        if column is None or column not in self.borrowed:
            return super().place(index, column)
        link, own = self.borrowed[column]
        row = link.row(text_of(self.columns[link.column][index]))
        return self.place(index, link.column) if row < 0 else link.partner.place(row, own)


def find_link(
    lines: FileTable, partner: FileTable, passed_over: set[int], topic: str
) -> Link | None:
    """Find the pair of columns whose values agree best. Like headings settle a tie."""
    keys = {key: ids for key in range(len(partner.columns)) if (ids := _ids(partner, key))}
    found = []
    for column in set(range(len(lines.columns))) - passed_over:
        sample = list(map(text_of, lines.sample(column)))
        for key, ids in keys.items():
            hits = [loose_key(text) for text in sample if text in ids]
            if len(hits) <= _LEAST_FOUND * len(sample):
                continue
            alike = _likeness(lines.headings[column], partner.headings[key], partner.sheet.name)
            telling = not all(map(is_number, hits))  # small numbers agree by chance
            share = round(len(hits) / len(sample), 1) * len(set(hits)) / sum(map(bool, ids.names))
            if alike or telling or share >= _LEAST_FOUND:
                found.append(((telling, alike, share), Link(column, partner, key, ids)))
    best = [link for fit, link in found if fit == max(own for own, _ in found)]
    if len({link.rows(lines).tobytes() for link in best}) > 1:
        rivals = " or ".join(dict.fromkeys(lines.title(link.column) for link in best))
        text = f"The ids of the sheet '{partner.sheet.name}' could be those in {rivals}."
        raise Question(text, "columns", topic)
    return best[0] if best else None


def joined(lines: FileTable, link: Link, headings: dict[int, str]) -> JoinedTable:
    """Add some columns of the partner to the lines, under these headings."""
    rows, partner = link.rows(lines), link.partner
    columns: list[Sequence[Cell]] = [
        np.array([*partner.columns[column], ""], dtype=object)[rows].tolist() for column in headings
    ]
    borrowed = {len(lines.columns) + n: (link, column) for n, column in enumerate(headings)}
    text = (
        f"Joined the sheet '{partner.sheet.name}' to '{lines.sheet.name}', by its "
        f"{partner.title(link.key)} and their {lines.title(link.column)}."
    )
    return JoinedTable(
        lines.sheet,
        lines.header_row,
        [*lines.headings, *headings.values()],
        lines.numbers,
        [*lines.columns, *columns],
        [*lines.notes, Remark(text, "sheet")],
        (lines.borrowed if isinstance(lines, JoinedTable) else {}) | borrowed,
    )


def sheets_of(table: FileTable) -> set[str]:
    """Name the sheets that a table has columns from."""
    borrowed = table.borrowed.values() if isinstance(table, JoinedTable) else ()
    return {table.sheet.name, *(link.partner.sheet.name for link, _ in borrowed)}


def without_partner(
    table: FileTable, columns: Collection[int], wanted: Flags
) -> tuple[dict[str, Flags], list[Remark]]:
    """Flag the wanted lines whose id a sheet that gives these columns lacks, and doubt them."""
    borrowed = table.borrowed if isinstance(table, JoinedTable) else {}
    links = {link.partner.sheet.name: link for c, (link, _) in borrowed.items() if c in columns}
    strays, doubts = {}, []
    for name, link in links.items():
        if (lacking := wanted & (link.rows(table) < 0)).any():
            labels, codes = table.coded(link.column)
            listed = some_of([f"'{labels[code]}'" for code in np.unique(codes[lacking])], 8)
            text = (
                f"Left out {lacking.sum():,} of the lines, whose {table.title(link.column)} is not "
                f"on the sheet '{name}': {listed}."
            )
            doubts.append(Remark(text, doubt=True))
            strays[f"with no partner on the sheet '{name}'"] = lacking
    return strays, doubts


def _ids(table: FileTable, column: int) -> NameIndex | None:
    """Index a column's values, unless it has one twice. Copies of a whole row count once."""
    first_rows: dict[str, int] = {}
    texts = list(table.texts(column))
    for row, text in enumerate(texts):
        first = first_rows.setdefault(name_key(text), row)
        if text and first != row:
            if table.row(first) != table.row(row):
                return None
            texts[row] = ""
    return NameIndex(texts) if any(texts) else None


def _likeness(heading: str, key: str, sheet: str) -> int:
    """Score like headings 2, and "Store no" beside "Store id" or beside the "Id" of "Stores" 1."""
    own, other = (set(words(text)) - _ID_WORDS for text in (heading, key))
    if own and loose_key(heading) == loose_key(key):
        return 2
    subjects = other | {word.removesuffix("s") for word in words(sheet)}
    return int(any(word.startswith(subject) for word in own for subject in subjects if subject))
