"""Where a block of cells from Excel goes, and what it changes."""

from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from engine.arrays import Ints
from engine.errors import Fault, InputError
from engine.presentation.text import revived
from engine.scenario.scenario import Scenario
from gui.table.base.sheet import Cells, SheetModel, are_headings, is_aligned, lines_of

Block = Sequence[Sequence[str]]


def is_store_list(block: Block) -> bool:
    """Whether pasted text is a whole list, with headings or separators, for the import dialog."""
    if len(block) < 2:
        return False
    first = block[0]
    if len(first) == 1:
        filled = [row[0] for row in block[:5] if row[0]]
        return len(filled) > 1 and all(t.count(",") > 2 or t.count(";") > 1 for t in filled)
    return are_headings(first)


def pasted(model: SheetModel, block: Block, selected: Cells) -> Scenario:
    """The scenario with a block pasted at the selection, or below the last line if there is none.

    Raises `InputError` unless all of the block can be used.
    """
    if len(block) > 1 and model.is_heading(block[0], next(iter(selected), "name")):
        block = block[1:]
    width = max(map(len, block))
    lines, keys = _target(model, selected, len(block), width)
    rows = [[*row, *[""] * (width - len(row))] for row in block]
    while len(rows) > len(lines) and not "".join(rows[-1]).strip():
        rows.pop()  # blank lines below the table have nothing to clear
    added = max(len(rows) - len(lines), 0)
    _check_fit(model, rows, keys, added)
    lines = np.r_[lines[: len(rows)], model.rowCount() + np.arange(added)]
    changes = {key: (lines, values) for key, values in _parsed(model, rows, keys).items()}
    return model.edited(model.document.scenario, changes, added)


def _target(model: SheetModel, selected: Cells, height: int, width: int) -> tuple[Ints, list[str]]:
    """The lines and columns that a block of this size may cover."""
    if not selected:
        return np.arange(0), model.keys[:width]
    lines, keys = lines_of(selected), list(selected)
    left = model.keys.index(keys[0])
    lines_adjoin = lines[-1] - lines[0] + 1 == len(lines)
    keys_adjoin = keys == model.keys[left : left + len(keys)]
    if not (
        is_aligned(selected)
        and (lines_adjoin or height == len(lines))
        and (keys_adjoin or width == len(keys))
    ):
        _refuse("The selected cells have another shape than the copied ones. Select just one.")
    return (
        np.arange(lines[0], model.rowCount()) if lines_adjoin else lines,
        model.keys[left : left + width] if keys_adjoin else keys,
    )


def _check_fit(model: SheetModel, rows: Block, keys: Sequence[str], added: int) -> None:
    if any(text.strip() for row in rows for text in row[len(keys) :]):
        _refuse(f"You copied {len(rows[0])} columns, and the table has {len(keys)} from here on.")
    if all(key in model.results for key in keys):
        _refuse(f"{model.heading(keys[0])} is worked out for you.")
    if added and not set(model.needed_keys()) <= set(keys):
        count, needed = model.document.numbers.fixed, map(model.heading, model.needed_keys())
        _refuse(
            f"You copied {count(len(rows))} lines, and the table has {count(len(rows) - added)} "
            f"from here on. Leave out any total. A new {model.noun} needs these columns: "
            f"{', '.join(needed)}."
        )


def _parsed(model: SheetModel, rows: Block, keys: Sequence[str]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {key: [] for key in keys if key not in model.results}
    faults = []
    for line, row in enumerate(rows, 1):
        for key, text in zip(keys, row, strict=False):
            try:
                if key in columns:
                    columns[key].append(model.parse(key, revived(text)))
            except ValueError as reason:
                faults.append(Fault("", f"Nothing was pasted. Line {line}: {reason}"))
    if faults:
        raise InputError(faults)
    return columns


def _refuse(reason: str) -> NoReturn:
    raise InputError.at("", f"Nothing was pasted. {reason}")
