"""Choosing the sheet of a workbook that holds the store list, or the sales history."""

from collections.abc import Callable, Collection

from engine.errors import InputError, all_of, one_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.draft import Draft
from engine.importing.roles.table_kinds import history_score, store_list_score
from engine.importing.sheets.source import Source
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable


def pick_table(
    source: Source,
    choices: Choices,
    draft: Draft,
    is_history: bool = False,
    passed_over: Collection[str] = (),
) -> FileTable:
    """The sheets `passed_over` have another use, unless no other sheet has places."""
    topic = "history_sheet" if is_history else "sheet"
    wanted, header_row = getattr(choices, topic), None if is_history else choices.header_row
    names = [
        name for name in source.sheet_names if name not in source.hidden_sheets
    ] or source.sheet_names
    if wanted is not None and source.is_workbook:
        names = [source.sheet_named(wanted, topic)]
    tables, errors = [], []
    for name in names:
        try:
            tables.append(find_table(source.sheet(name, choices), header_row, is_history))
        except InputError as error:
            errors.append(error)
    if not tables:
        raise InputError(fault.within(source.name) for fault in errors[0].faults)
    rest = [table for table in tables if table.sheet.name not in passed_over]
    if len(rest) < len(tables) and any(store_list_score(table) > 1 for table in rest):
        tables = rest
    if len(tables) > 1:
        score: Callable[[FileTable], int] = history_score if is_history else store_list_score
        scores = [score(table) for table in tables]
        others = [table for table, own in zip(tables, scores, strict=True) if own < max(scores)]
        tables = [table for table, own in zip(tables, scores, strict=True) if own == max(scores)]
        if len(tables) > 1:
            listed = all_of(f"'{table.sheet.name}'" for table in tables)
            raise Question(f"More than one sheet could be the one to read: {listed}.", topic)
        listed = one_of(f"'{table.sheet.name}'" for table in others)
        draft.notes.append(
            Remark(f"Read the sheet '{tables[0].sheet.name}', and not {listed}.", topic)
        )
    lead = "Sales history: " if is_history else ""
    draft.notes += [
        Remark(lead + note.text, "" if is_history else note.topic, doubt=note.doubt)
        for note in tables[0].notes
    ]
    return tables[0]
