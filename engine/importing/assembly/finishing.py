"""The last steps of every reading: the suppliers, and the retailers if nothing is amiss."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.costing.demand.gamma import is_lumpy
from engine.errors import some_of
from engine.importing.assembly.kept_history import with_past
from engine.importing.choices import Choices, Question, Remark
from engine.importing.draft import Draft
from engine.importing.headings.fields import FIELDS
from engine.importing.tables.table import FileTable
from engine.names import name_key
from engine.scenario.contents.checks import check_column
from engine.scenario.merge.records import NamedSupplier
from engine.scenario.schema import axis_keys
from engine.scenario.tables.retailers import Retailers


def overlong_faults(table: FileTable) -> dict[tuple[int, int | None], str]:
    why = (
        f"has more cells than the headings. Put quotes round text with a '{table.sheet.separator}'"
    )
    return {(row, None): why for row in table.overlong_rows()}


def take_suppliers(
    table: FileTable, draft: Draft, rows: list[int], names: list[str], points: Floats
) -> None:
    taken: dict[str, int] = {}
    for row in sorted(set(rows) - set(draft.bad_rows)):
        name = names[row][:1000] or "Supplier"
        if taken.setdefault(name_key(name), row) != row:
            earlier = table.rows_named([taken[name_key(name)]])
            draft.bad[row, draft.columns.get("name")] = f"'{name}' is already in {earlier}"
        else:
            x, y = points[row].tolist()
            draft.suppliers.append(NamedSupplier(name, (x, y)))
    if taken:
        role = "suppliers" if len(taken) > 1 else "the supplier"
        draft.notes.append(Remark(f"Took {table.rows_named(list(taken.values()))} as {role}."))


def take_given_supplier(draft: Draft, choices: Choices) -> None:
    if choices.supplier is not None:
        if len(draft.suppliers) > 1:
            raise Question("There are several suppliers, so one place will not do for them.", "")
        named = draft.suppliers[0] if draft.suppliers else NamedSupplier("Supplier", None)
        draft.suppliers = [
            replace(named, point=_given_supplier(choices.supplier, draft.geographic))
        ]


def finish(table: FileTable, draft: Draft, choices: Choices, values: dict[str, np.ndarray]) -> None:
    skippable = draft.bad or draft.bad_history
    if draft.questions or draft.bad_products or (skippable and not choices.skip_bad_rows):
        return
    if draft.bad:
        count = sum(draft.rows_like.get(row, 1) for row in draft.bad_rows)
        alike = ", and those like them" if count > len(draft.bad_rows) else ""
        text = f"Skipped {count:,} with bad cells: {table.rows_named(draft.bad_rows)}{alike}."
        draft.notes.append(Remark(text))
    if draft.bad_history:
        origin = "demand sheet" if draft.demand_sheet else "sales history"
        draft.notes.append(Remark(f"Skipped {len(draft.bad_history):,} bad cells of the {origin}."))
    if not len(values["name"]) or not values["mean"].size:
        raise Question("No row of the table is a usable store.", "")
    draft.retailers = with_past(Retailers.from_columns(values), draft, choices)
    if choices.distribution == "auto":
        _choose_gamma(draft.retailers, draft)


def _choose_gamma(retailers: Retailers, draft: Draft) -> None:
    demands = zip(retailers.means, retailers.sds, strict=True)
    draft.lumpy = [row for row, (means, sds) in enumerate(demands) if is_lumpy(means, sds)]
    if draft.lumpy:
        names = [draft.products[row].name for row in draft.lumpy if draft.products]
        text = (
            f"Demand is lumpy{f' for {some_of(names, 8)}' if names else ''}: the deviation is "
            "mostly over half of it. So its shape is taken as gamma, which is never below 0."
        )
        draft.notes.append(Remark(text, "distribution"))


def _given_supplier(given: tuple[float, float], geographic: bool) -> tuple[float, float]:
    point = given[::-1] if geographic else given
    for key, value in zip(axis_keys(geographic), point, strict=True):
        if why := check_column(key, [value]):
            raise Question(f"The supplier's {FIELDS[key].lower()} {why[0]}.", "supplier")
    return point
