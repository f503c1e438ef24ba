"""Demand from records that have no periods: as a list states it, or as undated lines add up."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import some_of
from engine.importing.cells.values import NumberColumn, read_numbers, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.entries import out_of_range, read_column
from engine.importing.demand.seasons import Demand
from engine.importing.groups import gather
from engine.importing.headings.demand_words import is_in_thousands
from engine.importing.records import BadCells, Records
from engine.importing.roles.table_roles import Roles
from engine.importing.tally import BAD_CELLS
from engine.scenario.contents.checks import check_column
from engine.scenario.schema.history import MAX_LEAD

# What a sentence calls each figure, and how the planner can state it instead of a column.
_ASK_FOR = {
    "mean": ("demand", "the units that each store expects to sell"),
    "cv": ("deviation", "it as a share of the demand"),
}
# A deviation of more times the demand than this was probably meant as a percentage.
_LARGEST_LIKELY_CV = 2
# Beside a demand above this, a deviation below one unit is probably a share.
_LARGE_DEMAND = 50


class Figures(NamedTuple):
    """A figure for each row of a list, or NaN, with the bad cells and remarks among those rows."""

    values: Floats
    bad: BadCells
    remarks: list[Remark]


def checked_choices(choices: Choices) -> list[Remark]:
    """Raise a `Question` for a stated figure that cannot be, and doubt one that is unlikely."""
    if choices.season < 1:
        raise Question("A season must be 1 period or more.", "season")
    if not 0 <= choices.lead <= MAX_LEAD:
        raise Question(f"The lead must be from 0 to {MAX_LEAD:,} periods.", "lead")
    for key, given in (("mean", choices.mean), ("cv", choices.cv)):
        if given is not None and (why := check_column("mean", [given])):
            raise Question(f"The {key} {why[0]}.", key)
    if choices.cv is None or choices.cv <= _LARGEST_LIKELY_CV:
        return []
    text = f"The deviation is {choices.cv:g} times the demand. Was {choices.cv:g}% meant?"
    return [Remark(text, "cv", doubt=True)]


def summed_demand(records: Records, names: Sequence[str], choices: Choices) -> Demand:
    """Add undated sales up as one season's, which cannot show how demand varies."""
    demand = _added_up(records, len(names), records.net, records.net).without_negatives(names)
    notes = [Remark("The lines span no time, so each place's sum is one season's.")]
    if choices.cv is None:
        text = "Lines that span no time give no deviation. State it as a share of the demand."
        notes.append(Remark.asking(text, "cv"))
    return replace(demand, sds=demand.means * (choices.cv or 0)).noting(*notes)


def stated_demand(
    records: Records, roles: Roles, count: int, choices: Choices, kept: Mapping[str, Floats]
) -> tuple[Records, Demand]:
    """Read the demand that a list states for `count` stores, and leave its bad rows out.

    `kept` has each row's "mean" or "sd" where an update does not give them.
    """
    # A row that is bad already is checked too, so that one pass reports every fault.
    labels, codes = records.reasons
    checked = np.array([label in ("", BAD_CELLS) for label in labels])[codes]
    if roles.product_columns:
        means, sds = _of_product_columns(roles, checked.reshape(-1, len(roles.table)), choices)
    else:
        means, sds = _of_one_product(roles, checked, choices, kept)
    bad = {**sds.bad, **means.bad, **records.bad}
    is_bad = np.isin(records.rows, [row for row, _ in bad])
    records = replace(records, bad=bad).leaving_out(is_bad, BAD_CELLS)
    notes = [*means.remarks, *sds.remarks]
    if "product" in roles.columns:
        records = _without_repeats(records, roles)
        stores, products = records.stores[records.used], records.products.codes[records.used]
        if missing := len(set(stores.tolist())) * len(set(products.tolist())) - len(stores):
            text = f"Where a store has no row for a product ({missing:,} in all), it has no demand."
            notes.append(Remark(text))
    return records, _added_up(records, count, means.values, sds.values).noting(*notes)


def _added_up(records: Records, count: int, means: Floats, sds: Floats) -> Demand:
    """Add the figures of the records in use up, for each of their products and `count` stores."""
    (names, codes), used = records.products, records.used
    figures = np.zeros((2, len(names), count))
    for sums, own in zip(figures, (means, sds), strict=True):
        np.add.at(sums, (codes[used], records.stores[used]), own[used])
    rows = codes[used][gather([codes[used]]).first_rows] if any(names) else np.arange(len(names))
    return Demand([names[row] for row in rows], *figures[:, rows])


def _without_repeats(records: Records, roles: Roles) -> Records:
    """Refuse a second row for one store and product."""
    table, column, rows = roles.table, roles.columns["product"], np.flatnonzero(records.used)
    pairs = gather([records.stores[rows], records.products.codes[rows]])
    labels = table.texts(column)
    faults = {
        row: f"this store's '{labels[row]}' is already in {table.rows_named([first])}"
        for row, first in zip(rows.tolist(), rows[pairs.first_rows][pairs.of_row], strict=True)
        if row != first
    }
    return records.refusing(faults, column)


def _of_product_columns(roles: Roles, wanted: Flags, choices: Choices) -> tuple[Figures, Figures]:
    """Read each product's columns in turn. An empty cell is no demand."""
    found, lacking = [], []
    for (name, columns), rows in zip(roles.product_columns.items(), wanted, strict=True):
        cells = [read_column(roles, c, choices) for key, c in columns.items() if key != "cv"]
        rows = rows & ~np.all([own.blank | (own.values == 0) for own in cells], axis=0)
        shared = {"cv": roles.columns["cv"]} if roles.of("cv") and len(columns) == 1 else {}
        own_roles = replace(roles, columns={**columns, **shared})
        means, sds = _of_one_product(own_roles, rows, replace(choices, mean=None), {})
        found.append([own._replace(values=np.where(rows, own.values, 0)) for own in (means, sds)])
        lacking += [name] if any(remark.is_question for remark in sds.remarks) else []
    used = sorted(column for own in roles.product_columns.values() for column in own.values())
    stated = "" if choices.mean is None else ", so the stated demand was not used"
    titles = some_of(list(map(roles.table.title, used)), 12)
    text = f"Read demand by product from {titles}. An empty cell is no demand{stated}."
    notes = [Remark(text, "product_columns")]
    if lacking:
        text = (
            f"No column gives the deviation of {some_of(lacking)}. Head one '{lacking[0]} "
            "deviation', or state it as a share of the demand."
        )
        notes.append(Remark.asking(text, "cv"))
    means, sds = (
        Figures(
            np.concatenate([own.values for own in each]),
            {cell: why for own in each for cell, why in own.bad.items()},
            [remark for own in each for remark in own.remarks if not remark.is_question],
        )
        for each in zip(*found, strict=True)
    )
    return means, sds._replace(remarks=sds.remarks + notes)


def _of_one_product(
    roles: Roles, wanted: Flags, choices: Choices, kept: Mapping[str, Floats]
) -> tuple[Figures, Figures]:
    """Read the means and the deviations of the wanted rows."""
    table, columns = roles.table, roles.columns

    def cells(field: str) -> NumberColumn:
        if field in columns:
            return read_column(roles, columns[field], choices)
        return NumberColumn(kept.get(field, np.full(len(table), np.nan)), {})

    means = _checked(roles, "mean", _filled(roles, "mean", cells("mean"), wanted, choices.mean))
    if "cv" in columns:
        shares, notes = _read_shares(roles)
        found = _filled(roles, "cv", shares, wanted, choices.cv)
        sds = Figures(means.values * found.values, found.bad, notes + found.remarks)
    else:
        stated = None if choices.cv is None else choices.cv * means.values
        sds = _filled(roles, "sd", cells("sd"), wanted, stated)
    sds, notes = _checked(roles, "sd", sds), []
    if "mean" in columns and is_in_thousands(table.headings[columns["mean"]]):
        text = "The demand's heading says thousands, but it was read as it stands."
        notes.append(Remark(text, doubt=True))
    like_shares = (sds.values > 0) & (sds.values < 1) & (means.values > _LARGE_DEMAND)
    if "sd" in columns and wanted.any() and like_shares[wanted].all():
        text = "Every deviation is below 1 unit. If they are shares of demand, say so."
        notes.append(Remark(text, "columns", "cv", doubt=True))
    return means, sds._replace(remarks=sds.remarks + notes)


def _filled(
    roles: Roles, field: str, cells: NumberColumn, wanted: Flags, stated: float | Floats | None
) -> Figures:
    """Fill a field's empty cells with the stated figure, or else complain of them."""
    table, column, topic = roles.table, roles.columns.get(field), field.replace("sd", "cv")
    bad = {(row, column): why for row, why in cells.bad.items() if wanted[row]}
    empty, (what, figure) = np.flatnonzero(cells.blank & wanted).tolist(), _ASK_FOR[topic]
    values, remarks = cells.values, []
    if stated is not None:
        values = np.where(cells.blank, stated, values)
        if column is not None:
            use = f"only fills {table.rows_named(empty)}" if empty else "was not needed"
            text = f"The {what} comes from {table.title(column)}; the stated figure {use}."
            remarks.append(Remark(text, "columns", field))
    elif column is not None:
        bad |= {(row, column): "is empty" for row in empty}
    elif empty:
        text = f"No column gives the {what}. Say which does, or state {figure}."
        remarks.append(Remark.asking(text, topic))
    return Figures(np.where(wanted, values, np.nan), bad, remarks)


def _checked(roles: Roles, field: str, figures: Figures) -> Figures:
    """Mark the figures that could be read but cannot be used."""
    column = next(iter(roles.of(field, field.replace("sd", "cv"))), None)
    lead = "" if column is not None else f"{_ASK_FOR[field.replace('sd', 'cv')][0]} "
    bad = {(row, column): lead + why for row, why in out_of_range(field, figures.values).items()}
    return figures._replace(bad={**bad, **figures.bad})


def _read_shares(roles: Roles) -> tuple[NumberColumn, list[Remark]]:
    """Read a column of deviations as shares of demand, which are written 0.2, 20 or 20%."""
    table, column = roles.table, roles.columns["cv"]
    cells = table.columns[column]
    marked = np.array([text_of(cell).endswith("%") for cell in cells])
    bare = [own.rstrip("% ").replace(",", ".") if isinstance(own, str) else own for own in cells]
    numbers, notes = read_numbers(bare, ".", forced=True), []
    if (
        numbers.values[~marked] > (1 if "%" in table.headings[column] else _LARGEST_LIKELY_CV)
    ).any():
        marked[:] = True
        notes.append(Remark(f"Read {table.title(column)} as percentages of demand."))
    return NumberColumn(np.where(marked, numbers.values / 100, numbers.values), numbers.bad), notes
