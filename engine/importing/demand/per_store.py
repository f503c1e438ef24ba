"""Each store's demand: from a sales history, the list's own columns, or stated figures."""

import numpy as np

from engine.arrays import Flags, Floats
from engine.importing.cells.values import NumberColumn, read_numbers, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.history import read_history
from engine.importing.demand.seasons import estimate_seasons
from engine.importing.draft import Draft
from engine.importing.headings.demand_words import is_in_thousands
from engine.importing.tables.table import FileTable
from engine.scenario.contents.checks import check_column

_ASK_FOR = {
    "mean": ("demand", "the units that each store expects to sell"),
    "cv": ("deviation", "it as a share of the demand"),
}
# A deviation of more times the demand than this was probably meant as a percentage.
_LARGEST_LIKELY_CV = 2
# Beside a demand above this, a deviation below one unit is probably a share.
_LARGE_DEMAND = 50


def read_demand(
    table: FileTable,
    draft: Draft,
    choices: Choices,
    amounts: dict[str, NumberColumn],
    stores: Flags,
    names: list[str],
) -> tuple[Floats, Floats]:
    """Means and deviations. The history comes first, and the stated figures last."""
    check_stated(draft, choices)
    absent = NumberColumn(np.full(len(table), np.nan), {})
    measured = np.full((2, len(table)), np.nan)
    if draft.history is not None:
        rows = np.flatnonzero(stores).tolist()
        history = read_history(table, draft, choices, rows, names)
        measured = estimate_seasons(history, rows, names, draft, choices)
    wanted = stores & np.isnan(measured[0])

    def filled(
        field: str, column: NumberColumn, topic: str, stated: float | Floats | None
    ) -> Floats:
        """A column with its gaps filled by the stated figure, or else complained about."""
        draft.mark(field, {row: why for row, why in column.bad.items() if wanted[row]})
        empty, (what, figure) = np.flatnonzero(column.blank & wanted).tolist(), _ASK_FOR[topic]
        if stated is not None:
            if field in draft.columns:
                use = f"only fills {table.rows_named(empty)}" if empty else "was not needed"
                text = (
                    f"The {what} comes from {table.title(draft.columns[field])}; the stated "
                    f"figure {use}."
                )
                draft.notes.append(Remark(text, "columns", field))
            return np.where(column.blank, stated, column.values)
        if field in draft.columns:
            draft.mark(field, dict.fromkeys(empty, "is empty"))
        elif draft.history is not None:
            draft.bad |= {
                (row, None): f"'{names[row]}' has too little sales history, or none"
                for row in empty
            }
        elif empty:
            draft.questions.append(
                Remark(f"No column gives the {what}. Say which does, or state {figure}.", topic)
            )
        return column.values

    means = filled("mean", amounts.get("mean", absent), "mean", choices.mean)
    if "cv" in draft.columns:
        sds = means * filled("cv", _read_shares(table, draft), "cv", choices.cv)
    else:
        stated = None if choices.cv is None else choices.cv * means
        sds = filled("sd", amounts.get("sd", absent), "cv", stated)
    _note_doubtful_units(table, draft, means[wanted], sds[wanted])
    return np.where(wanted, means, measured[0]), np.where(wanted, sds, measured[1])


def check_stated(draft: Draft, choices: Choices) -> None:
    if draft.history is not None and choices.season < 1:
        raise Question("A season must be 1 period or more.", "season")
    for key, given in (("mean", choices.mean), ("cv", choices.cv)):
        if given is not None and (why := check_column("mean", [given])):
            raise Question(f"The {key} {why[0]}.", key)
    if choices.cv is not None and choices.cv > _LARGEST_LIKELY_CV:
        text = f"The deviation is {choices.cv:g} times the demand. Was {choices.cv:g}% meant?"
        draft.notes.append(Remark(text, "cv"))


def _note_doubtful_units(table: FileTable, draft: Draft, means: Floats, sds: Floats) -> None:
    if "mean" in draft.columns and is_in_thousands(table.headings[draft.columns["mean"]]):
        text = "The demand's heading says thousands, but it was read as it stands."
        draft.notes.append(Remark(text))
    if (
        "sd" in draft.columns
        and len(sds)
        and ((sds > 0) & (sds < 1) & (means > _LARGE_DEMAND)).all()
    ):
        text = "Every deviation is below 1 unit. If they are shares of demand, say so."
        draft.notes.append(Remark(text, "columns", "cv"))


def _read_shares(table: FileTable, draft: Draft) -> NumberColumn:
    """A column of deviations as shares of demand, written 0.2, 20 or 20%."""
    cells = table.columns[draft.columns["cv"]]
    marked = np.array([text_of(cell).endswith("%") for cell in cells])
    bare = [
        text_of(cell).rstrip("% ") if percent else cell
        for cell, percent in zip(cells, marked, strict=True)
    ]
    column = read_numbers(
        [c.replace(",", ".") if isinstance(c, str) else c for c in bare], ".", forced=True
    )
    if (
        column.values[~marked]
        > (1 if "%" in table.headings[draft.columns["cv"]] else _LARGEST_LIKELY_CV)
    ).any():
        marked[:] = True
        draft.notes.append(
            Remark(f"Read {table.title(draft.columns['cv'])} as percentages of demand.")
        )
    return NumberColumn(np.where(marked, column.values / 100, column.values), column.bad)
