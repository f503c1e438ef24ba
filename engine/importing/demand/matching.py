"""Matching the stores that a history names to the rows of the store list."""

from collections import defaultdict

from engine.errors import all_of, some_of
from engine.importing.choices import Question, Remark
from engine.importing.draft import Draft
from engine.importing.tables.table import FileTable
from engine.names import NameIndex, name_key


def list_labels(
    table: FileTable, draft: Draft, rows: list[int], names: list[str]
) -> list[NameIndex]:
    """Index these rows of the list by name, and again by id if it has ids."""
    columns = [names, *([table.texts(draft.columns["id"])] if "id" in draft.columns else [])]
    wanted = set(rows)
    return [
        NameIndex(text if row in wanted else "" for row, text in enumerate(texts))
        for texts in columns
    ]


def match_stores(
    labels: list[str],
    by_name_or_id: list[NameIndex],
    names: list[str],
    draft: Draft,
    origin: str = "history",
) -> dict[str, int]:
    """The list's row for each label of the history, by name or by id, whichever matches more."""
    labels = list(dict.fromkeys(labels))
    fits = max(
        ({label: rows for label in labels if (rows := own.rows(label))} for own in by_name_or_id),
        key=lambda fits: len({rows[0] for rows in fits.values()}),
    )
    if not fits:
        text = (
            f"No store of the {origin} ({some_of(labels)}) is in the list ({some_of(names[:4])})."
        )
        raise Question(text, "columns", "history_name" if draft.history else "name")
    for row in sorted({row for rows in fits.values() if len(rows) > 1 for row in rows}):
        draft.bad[row, None] = (
            f"'{names[row]}' is in the list twice, so its sales cannot be told apart"
        )
    if unlisted := [label for label in labels if label not in fits]:
        draft.notes.append(
            Remark(f"In the history but not in the list, so left out: {some_of(unlisted, 8)}.")
        )
    row_of = {label: rows[-1] for label, rows in fits.items()}
    _note_joined_spellings(row_of, draft, origin)
    return row_of


def _note_joined_spellings(row_of: dict[str, int], draft: Draft, origin: str) -> None:
    """Warn where names that differ by more than capitals count for one store of the list."""
    spellings: dict[int, dict[str, str]] = defaultdict(dict)
    for label, row in row_of.items():
        spellings[row].setdefault(name_key(label), f"'{label[:60]}'")
    if joined := [all_of(own.values()) for own in spellings.values() if len(own) > 1]:
        text = (
            f"The {origin} has spellings that were taken as one store: {some_of(joined)}. If they "
            "are different stores, give each a row in the list."
        )
        draft.notes.append(Remark(text, doubt=True))
