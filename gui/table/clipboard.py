"""Blocks of cells to and from Excel."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from engine.errors import Fault, InputError
from engine.importing.cells import is_number
from engine.importing.vocabulary import recognise
from engine.model.arrays import Ints
from engine.model.edits import with_new_retailers
from engine.model.scenario import Scenario
from engine.presentation.text import revived
from gui.table.model import RESULTS, parse_cell


def split_block(text: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), dialect="excel-tab"))
    except csv.Error:
        return []
    return [row or [""] for row in rows]


def is_store_list(block: Sequence[Sequence[str]]) -> bool:
    """Whether pasted text is a whole list, with headings or separators, for the import dialog."""
    if len(block) < 2:
        return False
    first = block[0]
    if len(first) == 1:
        return all(row[0].count(",") > 2 or row[0].count(";") > 1 for row in block[:5])
    return not any(map(is_number, first)) and sum(bool(recognise(cell)[0]) for cell in first) > 1


def pasted(
    scenario: Scenario, block: Sequence[Sequence[str]], rows: Ints, keys: Sequence[str]
) -> Scenario:
    """The scenario with a block pasted over `rows` and `keys`, and new retailers for the rest."""
    if (
        len(block) > 1
        and keys[0] != "name"
        and not is_number(block[0][0])
        and recognise(block[0][0])[0]
    ):
        block = block[1:]  # a column that was copied with its heading
    extra, count = len(block) - len(rows), len(scenario.retailers)
    rows = np.r_[rows[: len(block)], np.arange(count, count + max(extra, 0))]
    if extra > 0:
        scenario = with_new_retailers(scenario, scenario.supplier.point, [""] * extra)
    retailers, faults = scenario.retailers, []
    for offset, key in enumerate(keys):
        lines = [
            line for line, cells in enumerate(block) if offset < len(cells) and key not in RESULTS
        ]
        values = []
        for line in lines:
            try:
                values.append(parse_cell(key, revived(block[line][offset])))
            except ValueError as reason:
                faults.append(Fault("", f"Nothing was pasted. Line {line + 1}: {reason}"))
        if lines and not faults:
            retailers = retailers.edited(rows[lines], {key: values})
    if faults:
        raise InputError(faults)
    return scenario.with_retailers(retailers)
