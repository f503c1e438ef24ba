"""The delivery places of a table that has many rows for each."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError, some_of
from engine.importing.assembly.finishing import overlong_faults, take_suppliers
from engine.importing.assembly.gathering import Groups, gather, keys_of, shared_texts
from engine.importing.assembly.joining import without_partner
from engine.importing.assembly.labels import PLACE_FIELDS, place_stores
from engine.importing.assembly.list_tally import NOT_STORES
from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.draft import Draft
from engine.importing.headings.fields import LABEL_FIELDS
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import is_total
from engine.importing.roles import row_kinds
from engine.importing.tables.table import FileTable
from engine.scenario.contents.checks import count_faults
from engine.scenario.schema import axis_keys

_TEXT_FIELDS = ("name", *LABEL_FIELDS.values(), "country", "postcode", "address")
# Unlike customers, two of these in one town each hold their own stock.
_STORE_WORDS = {"store", "shop", "branch", "outlet", "filiale", "magasin", "tienda", "loja"}
# If the customers vary at more than this share of the places, all are named by where they are.
_FEW_PLACES = 0.25


@dataclass(frozen=True)
class Deliveries:
    # The place of each row of the table, or -1; and why those rows have none.
    of_row: Ints
    left_out: dict[str, Flags]
    # A row of x, y for each place.
    points: Floats

    def __len__(self) -> int:
        return len(self.points)

    def first_rows(self) -> Ints:
        places, rows = np.unique(self.of_row, return_index=True)
        return rows[places >= 0]

    def only(self, kept: Flags) -> "Deliveries":
        numbers = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)
        return Deliveries(numbers[self.of_row], self.left_out, self.points[kept])

    def texts(self, table: FileTable, draft: Draft) -> dict[str, list[str]]:
        """For each field, what the rows of each place have in common."""
        return {
            field: shared_texts(table.coded(draft.columns[field]), self.of_row, len(self))
            if field in draft.columns
            else [""] * len(self)
            for field in _TEXT_FIELDS
        }


def find_deliveries(table: FileTable, draft: Draft, choices: Choices, is_line: Flags) -> Deliveries:
    """Each place is located once, from its first row. A row that `is_line` is never a note."""
    columns = draft.columns
    if choices.updating is None and not columns.keys() & set(PLACE_FIELDS):
        text = (
            "This looks like a sales history, with no places. Import a store list and add this "
            "file to it as its history, or update a scenario that has its stores. If a column does "
            "give the places, say which."
        )
        raise Question(text, "columns", "city")
    identity = [columns[field] for field in _identity(table, draft, choices)]
    where = [columns[f] for f in (*PLACE_FIELDS, "region", "country") if f in columns]
    strays = _strays(table, draft, set(where), is_line)
    overlong = np.zeros(len(table), dtype=bool)
    overlong[table.overlong_rows()] = True
    keys = [table.coded(column).codes for column in (*where, *identity)]
    keys += [flags.astype(np.intp) for flags in (is_line, overlong, *strays.values())]
    groups = gather([*keys, _possible_totals(table, draft)])
    if not choices.group and (faults := list(count_faults(len(groups)))):
        raise InputError(faults)
    firsts, small = groups.first_rows, table.only(groups.first_rows)
    own = replace(draft, table=small, bad={}, ignored=set())
    x, y, suppliers = _locate(small, own, choices, where or identity, is_line[firsts])
    draft.geographic, draft.unit = own.geographic, own.unit
    ignored, bad, supplying = np.zeros((3, len(small)), dtype=bool)
    ignored[list(own.ignored)], supplying[suppliers] = True, True
    for lines in strays.values():
        ignored |= lines[firsts]
    own.bad = {cell: why for cell, why in own.bad.items() if not ignored[cell[0]]}
    _mark_first_rows(own, groups, draft)
    bad[own.bad_rows] = True
    placed = np.flatnonzero(~(ignored | bad | supplying))

    exact = bool(columns.keys() & {"lat", "x", "coordinates"})
    finer = [] if exact else [columns[f] for f in ("postcode", "address") if f in columns]
    same = gather(
        [np.unique(axis[placed], return_inverse=True)[1] for axis in (x, y)]
        + [keys_of(small.texts(column))[placed] for column in (*finer, *identity)]
    )
    place_of = np.full(len(small), -1)
    place_of[placed] = same.of_row
    reasons = {NOT_STORES: ignored, "with no usable place": bad, "suppliers": supplying}
    left_out = strays | {reason: flags[groups.of_row] for reason, flags in reasons.items()}
    points = np.column_stack([x, y])[placed[same.first_rows]]
    return Deliveries(place_of[groups.of_row], left_out, points)


def _locate(
    small: FileTable, draft: Draft, choices: Choices, where: list[int], is_line: Flags
) -> tuple[Floats, Floats, list[int]]:
    """x and y for each row, and the rows of suppliers."""
    names = row_kinds.names_of(small, draft)
    x, y = place_stores(small, draft, choices, names)
    draft.check(dict(zip(axis_keys(draft.geographic), (x, y), strict=True)))
    for row in sorted(draft.ignored):
        cells = small.row(row)
        unplaced = not any(cells[column] for column in where)
        if is_line[row] and unplaced and not any(map(is_total, cells)):
            draft.ignored.remove(row)
            draft.bad[row, where[0]] = "is empty, so the row cannot be placed"
    overlong = overlong_faults(small)
    draft.bad = {c: why for c, why in draft.bad.items() if (c[0], None) not in overlong} | overlong
    suppliers = row_kinds.supplier_rows(small, draft, names, is_line.astype(float), True)
    take_suppliers(small, draft, suppliers, names, np.column_stack([x, y]))
    return x, y, suppliers


def name_places(texts: dict[str, list[str]], points: Floats, draft: Draft) -> list[str]:
    """A place has its customer's name. Where the customers vary, the name says where it is."""
    names = [name or own for name, own in zip(texts["name"], texts["id"], strict=True)]
    if names.count("") > max(_FEW_PLACES * len(names), 1):
        names = texts["id"] = [""] * len(names)
    if "" in names and draft.columns.keys() & {"name", "id"}:
        text = "Several customers share a place, so retailers are named by where they are."
        draft.notes.append(Remark(text))
    return [name or where_it_is(texts, row, points[row], draft) for row, name in enumerate(names)]


def where_it_is(texts: dict[str, list[str]], row: int, point: Floats, draft: Draft) -> str:
    parts = ", ".join(filter(None, (texts[f][row] for f in ("address", "city", "region"))))
    coordinates = point[::-1] if draft.geographic else point
    name = f"{parts} {texts['postcode'][row]}".strip()
    return name or ", ".join(f"{value:g}" for value in coordinates)


def _identity(table: FileTable, draft: Draft, choices: Choices) -> list[str]:
    """The fields that tell apart the stores of one place."""
    fields: list[str] = [field for field in ("name", "id") if field in draft.columns]
    if not draft.columns.keys() & set(PLACE_FIELDS):
        return fields
    if choices.group == "place":
        return []
    if draft.kind is not TableKind.ORDER_LINES:
        return fields
    return [
        field
        for field in fields
        if field in choices.columns
        or _STORE_WORDS & set(heading_words(table.headings[draft.columns[field]]))
    ]


def _strays(table: FileTable, draft: Draft, where: set[int], is_line: Flags) -> dict[str, Flags]:
    """The lines whose id is not on the sheet that gives the places, under that reason."""
    strays = {}
    for link, lacking in without_partner(table, where):
        if (rows := np.flatnonzero(lacking & is_line)).size:
            labels, codes = table.coded(link.column)
            listed = some_of([f"'{labels[code]}'" for code in np.unique(codes[rows])], 8)
            sheet = f"the sheet '{link.partner.sheet.name}'"
            text = (
                f"Left out {len(rows):,} of the lines, whose {table.title(link.column)} is not on "
                f"{sheet}: {listed}."
            )
            draft.notes.append(Remark(text, doubt=True))
            strays[f"with no partner on {sheet}"] = lacking & is_line
    return strays


def _possible_totals(table: FileTable, draft: Draft) -> Ints:
    """A key that keeps a row such as "Leeds Total" apart from the lines of its place."""
    if "name" not in draft.columns:
        return np.zeros(len(table), dtype=np.intp)
    labels, codes = table.coded(draft.columns["name"])
    suspect = np.array([any(map(is_total, label.split())) for label in labels], dtype=bool)
    return np.where(suspect[codes], codes + 1, 0)


def _mark_first_rows(small: Draft, groups: Groups, draft: Draft) -> None:
    counts = groups.sums()
    for (group, column), why in small.bad.items():
        row = int(groups.first_rows[group])
        draft.bad[row, column], draft.rows_like[row] = why, int(counts[group])
