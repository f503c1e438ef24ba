"""Matching the stores that a history names to the rows of the store list."""

from collections import Counter

from engine.errors import some_of
from engine.importing.cells.values import store_key
from engine.importing.choices import Question, Remark
from engine.importing.draft import Draft
from engine.importing.tables.table import FileTable


def list_keys(
    table: FileTable, draft: Draft, rows: list[int], names: list[str]
) -> list[dict[int, str]]:
    """The key of each of these rows by its name; and again by its id, if the list has ids."""
    labels = [names, *([table.texts(draft.columns["id"])] if "id" in draft.columns else [])]
    return [{row: store_key(texts[row]) for row in rows} for texts in labels]


def match_stores(
    labels: list[str],
    by_name_or_id: list[dict[int, str]],
    names: list[str],
    draft: Draft,
    origin: str = "history",
) -> dict[str, int]:
    """The list's row for each label of the history, by name or by id, whichever matches more."""
    history_keys = {label: store_key(label) for label in dict.fromkeys(labels)}
    in_history = set(history_keys.values())
    keys = max(by_name_or_id, key=lambda keys: len(in_history & set(keys.values())))
    row_of = {key: row for row, key in keys.items() if key in in_history}
    if not row_of:
        text = (
            f"No store of the {origin} ({some_of(list(history_keys))}) is in the list "
            f"({some_of(names[:4])})."
        )
        raise Question(text, "columns", "history_name" if draft.history else "name")
    counts = Counter(keys.values())
    for row, key in keys.items():
        if key in in_history and counts[key] > 1:
            draft.bad[row, None] = (
                f"'{names[row]}' is in the list twice, so its sales cannot be told apart"
            )
    if unlisted := [label for label, key in history_keys.items() if key not in row_of]:
        draft.notes.append(
            Remark(f"In the history but not in the list, so left out: {some_of(unlisted, 8)}.")
        )
    return {label: row_of[key] for label, key in history_keys.items() if key in row_of}
