"""Reading a store list into a draft."""

from collections.abc import Callable

import numpy as np

from engine.errors import InputError, suggestion
from engine.importing import locations, repairs, rows
from engine.importing.cells import NumberColumn, read_numbers, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.columns import FIELDS, LOCATIONS, TOWN_FIELDS, find_columns
from engine.importing.draft import Draft
from engine.importing.history import history_score, join_history
from engine.importing.source import Source
from engine.importing.table import Table, find_table
from engine.importing.xlsx_scan import Unusable
from engine.model.arrays import Flags, Floats
from engine.model.checks import check_column, count_faults
from engine.model.retailers import OVERRIDES, Retailers, default_name
from engine.model.schema import axis_keys
from engine.monitor import UNWATCHED, Monitor


def read_stores(
    source: Source, choices: Choices, history: Source | None = None, monitor: Monitor = UNWATCHED
) -> Draft:
    """Read as far as the choices allow. Only a file that cannot be read at all raises."""
    draft = Draft()
    try:
        table = draft.table = _pick_table(source, choices, draft)
        monitor.step(0.4)
        draft.columns = find_columns(table, choices, draft.notes, draft.questions)
        if history is not None:
            draft.history = _pick_table(history, choices, draft, is_history=True)
        _read(table, draft, choices, monitor)
    except Question as question:
        draft.questions.append(question.remark)
    return draft


def _pick_table(source: Source, choices: Choices, draft: Draft, is_history: bool = False) -> Table:
    topic = "history_sheet" if is_history else "sheet"
    wanted, header_row = getattr(choices, topic), None if is_history else choices.header_row
    names = [
        name for name in source.sheet_names if name not in source.hidden_sheets
    ] or source.sheet_names
    if wanted is not None and source.is_workbook:
        names = [name for name in source.sheet_names if name.casefold() == wanted.casefold()][:1]
        if not names:
            raise Question(
                f"There is no sheet '{wanted}'. {suggestion(wanted, source.sheet_names)}", topic
            )
    tables, errors = [], []
    for name in names:
        try:
            tables.append(find_table(source.sheet(name, choices), header_row, is_history))
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    if len(tables) > 1:
        score: Callable[[Table], int] = history_score if is_history else _store_score
        scores = [score(table) for table in tables]
        others = [table for table, own in zip(tables, scores, strict=True) if own < max(scores)]
        tables = [table for table, own in zip(tables, scores, strict=True) if own == max(scores)]
        if len(tables) > 1:
            listed = ", ".join(f"'{table.sheet.name}'" for table in tables)
            raise Question(f"More than one sheet could be the one to read: {listed}.", topic)
        listed = ", ".join(f"'{table.sheet.name}'" for table in others)
        draft.notes.append(
            Remark(f"Read the sheet '{tables[0].sheet.name}', and not {listed}.", topic)
        )
    lead = "Sales history: " if is_history else ""
    draft.notes += [
        Remark(lead + note.text, "" if is_history else note.topic) for note in tables[0].notes
    ]
    return tables[0]


def _store_score(table: Table) -> int:
    columns = find_columns(table, Choices(), [], [])
    located = any(all(field in columns for field in group) for group in LOCATIONS)
    place = 2 if located and table.header_row else located or any(f in columns for f in TOWN_FIELDS)
    return 2 * place + ("mean" in columns)


def _read(table: Table, draft: Draft, choices: Choices, monitor: Monitor) -> None:
    columns = draft.columns
    if table.header_row:
        used = ", ".join(
            f"{FIELDS[f].lower()} from {table.title(columns[f])}" for f in FIELDS if f in columns
        )
        draft.notes.append(Remark(f"Read {used or 'no column'}."))
    for fault in count_faults(len(table) - 1_000):  # allow for totals and notes
        raise InputError([fault])
    names = rows.names_of(table, draft)
    x, y = _read_places(table, draft, choices, names)
    monitor.step(0.7)
    stores = np.ones(len(table), dtype=bool)
    stores[list(draft.ignored)] = False
    for row in table.overlong_rows():
        draft.bad[row, None] = (
            f"has more cells than the headings. Put quotes round text with a '{table.sheet.separator}'"
        )
    for field in ("name", "id")[: 2 - ("name" in columns)]:
        cells = table.columns[columns[field]] if field in columns else ()
        _mark(draft, field, {r: c.reason for r, c in enumerate(cells) if isinstance(c, Unusable)})

    angles = [columns[field] for field in ("lat", "lon", "coordinates") if field in columns]
    amounts = {
        f: table.read(columns[f], choices.decimal, angles)
        for f in ("mean", "sd", *OVERRIDES)
        if f in columns
    }
    demand = amounts["mean"].values if "mean" in amounts else np.full(len(table), np.nan)
    supplier = rows.supplier_row(table, draft, names, demand)
    if supplier is not None:
        stores[supplier] = False
        draft.supplier_name = names[supplier][:1000] or draft.supplier_name
        draft.notes.append(Remark(f"Took {table.rows_named([supplier])} as the supplier."))
    values = _read_demand(table, draft, choices, amounts, stores, names)
    values |= dict(zip(axis_keys(draft.geographic), (x, y), strict=True))
    monitor.step(0.9)
    names = [
        name or default_name(number)
        for name, number in zip(names, np.cumsum(stores) - 1, strict=True)
    ]
    _mark(draft, "name", check_column("name", names))
    for key, column in values.items():
        known = np.flatnonzero(~np.isnan(column))
        faults = check_column(key, column[known].tolist())
        _mark(
            draft,
            key,
            {int(known[i]): _explained(key, column[known[i]], why) for i, why in faults.items()},
        )

    place_columns = {
        columns.get(f) for f in (*TOWN_FIELDS, *(f for group in LOCATIONS for f in group))
    }
    draft.bad = {
        (r, c): why
        for (r, c), why in draft.bad.items()
        if stores[r] or (r == supplier and c in place_columns)
    }
    if supplier is not None and supplier not in draft.bad_rows:
        draft.supplier = float(x[supplier]), float(y[supplier])
    if choices.supplier is not None:
        draft.supplier = _given_supplier(choices.supplier, draft.geographic)
    placeable = stores & (
        (np.abs(x) <= 180) & (np.abs(y) <= 90) if draft.geographic else np.abs(x) + np.abs(y) < 1e9
    )
    draft.points = np.column_stack([x[placeable], y[placeable]])
    _finish(table, draft, choices, stores, {"name": np.array(names, dtype=object), **values})


def _read_places(
    table: Table, draft: Draft, choices: Choices, names: list[str]
) -> tuple[Floats, Floats]:
    given = locations.read_coordinates(table, draft, choices)
    if given is None:
        texts = [table.texts(draft.columns.get(field)) for field in TOWN_FIELDS]
        rows.ignore_other_rows(
            table, draft, names, np.array(list(map(any, zip(*texts, strict=True)))), None
        )
        x, y = np.full((2, len(table)), np.nan)
        wanted = np.ones(len(table), dtype=bool)
    else:
        x, y = given[0].values, given[1].values
        rows.ignore_other_rows(table, draft, names, ~np.isnan(x) | ~np.isnan(y), y)
        x[list(draft.ignored)] = y[list(draft.ignored)] = np.nan
        wanted = given[0].blank & given[1].blank
        wanted[list(draft.ignored)] = False
        if wanted.any() and locations.has_towns(draft):
            text = f"There are no coordinates in {table.rows_named(np.flatnonzero(wanted).tolist())}. Their towns could place them."
            # A column of coordinates that is wholly empty, as in our template, was never meant.
            if not choices.fill_from_towns and np.isfinite(x).any():
                draft.notes.append(Remark(text, "fill_from_towns"))
                wanted[:] = False
        else:
            wanted[:] = False
        for key, column in zip(axis_keys(draft.geographic), given, strict=True):
            _mark(
                draft,
                key,
                column.bad
                | dict.fromkeys(np.flatnonzero(column.blank & ~wanted).tolist(), "is empty"),
            )
        if draft.geographic:
            x, y = repairs.repaired(x, y, choices.repair)
    wanted[list(draft.ignored)] = False
    if wanted.any():
        x, y = np.where(wanted, locations.place_by_town(table, draft, choices, wanted), (x, y))
    if draft.geographic:
        labels = [
            name or f"row {number}" for name, number in zip(names, table.numbers, strict=True)
        ]
        draft.notes += [d for d in repairs.doubts(x, y, labels) if given is not None or not d.topic]
    return x, y


def _read_demand(
    table: Table,
    draft: Draft,
    choices: Choices,
    amounts: dict[str, NumberColumn],
    stores: Flags,
    names: list[str],
) -> dict[str, Floats]:
    """Demand comes from the history, or else the list's own columns, or else the stated figures."""
    for key, given in (("mean", choices.mean), ("cv", choices.cv)):
        if given is not None and (why := check_column("mean", [given])):
            raise Question(f"The {key} {why[0]}.", key)
    absent = NumberColumn(np.full(len(table), np.nan), {})
    mean, sd, shares = (
        amounts.pop("mean", absent),
        amounts.pop("sd", absent),
        _read_shares(table, draft, choices),
    )
    means, sds = mean.values.copy(), sd.values.copy()
    open_rows = stores.copy()
    if draft.history is not None:
        measured = join_history(table, draft, choices, stores, names)
        open_rows &= np.isnan(measured[0])
        means, sds = np.where(open_rows, (means, sds), measured)
    if shares is not None:
        sds, sd = np.where(open_rows, shares.values * means, sds), shares

    if choices.cv is not None and choices.cv > 2:
        draft.notes.append(
            Remark(f"The deviation is {choices.cv:g} times the demand. For 20%, give 0.2.", "cv")
        )
    for field, column, result, topic in (
        ("mean", mean, means, "mean"),
        ("cv" if shares else "sd", sd, sds, "cv"),
    ):
        _mark(draft, field, {row: why for row, why in column.bad.items() if open_rows[row]})
        empty, given = np.flatnonzero(column.blank & open_rows).tolist(), getattr(choices, topic)
        what = "demand" if topic == "mean" else "deviation"
        if given is not None:
            result[empty] = given if topic == "mean" else given * means[empty]
            if field in draft.columns:
                filled = f"only fills {table.rows_named(empty)}" if empty else "was not needed"
                title = table.title(draft.columns[field])
                draft.notes.append(
                    Remark(
                        f"The {what} comes from {title}; the stated figure {filled}.",
                        "columns",
                        field,
                    )
                )
        elif field in draft.columns:
            _mark(draft, field, dict.fromkeys(empty, "is empty"))
        elif draft.history is not None:
            draft.bad |= {
                (row, None): f"'{names[row]}' has too little sales history, or none"
                for row in empty
            }
        elif empty:
            ask = (
                "the units that each store expects to sell"
                if topic == "mean"
                else "it as a share of the demand"
            )
            draft.questions.append(
                Remark(f"No column gives the {what}. Say which does, or state {ask}.", topic)
            )
    for key, column in amounts.items():
        _mark(draft, key, column.bad)
    return {"mean": means, "sd": sds, **{key: column.values for key, column in amounts.items()}}


def _read_shares(table: Table, draft: Draft, choices: Choices) -> NumberColumn | None:
    """A column of deviations as shares of demand, written 0.2, 20 or 20%."""
    if "cv" not in draft.columns:
        return None
    cells = table.columns[draft.columns["cv"]]
    marked = np.array([text_of(cell).endswith("%") for cell in cells])
    bare = [
        text_of(cell).rstrip("% ") if percent else cell
        for cell, percent in zip(cells, marked, strict=True)
    ]
    column = read_numbers(
        [c.replace(",", ".") if isinstance(c, str) else c for c in bare], ".", forced=True
    )
    if (column.values[~marked] > 2).any():
        marked[:] = True
        draft.notes.append(
            Remark(f"Read {table.title(draft.columns['cv'])} as percentages of demand.")
        )
    return NumberColumn(np.where(marked, column.values / 100, column.values), column.bad)


def _finish(
    table: Table, draft: Draft, choices: Choices, stores: Flags, values: dict[str, np.ndarray]
) -> None:
    if draft.questions or ((draft.bad or draft.bad_history) and not choices.skip_bad_rows):
        return
    if draft.bad:
        stores[draft.bad_rows] = False
        text = (
            f"Skipped {len(draft.bad_rows):,} with bad cells: {table.rows_named(draft.bad_rows)}."
        )
        draft.notes.append(Remark(text))
    if draft.bad_history:
        draft.notes.append(
            Remark(f"Skipped {len(draft.bad_history):,} bad cells of the sales history.")
        )
    if not stores.any():
        raise Question("No row of the table is a usable store.", "")
    draft.retailers = Retailers.from_columns(
        {key: column[stores] for key, column in values.items()}
    )


def _mark(draft: Draft, field: str, faults: dict[int, str]) -> None:
    """Mark cells as bad. A cell keeps the first reason found."""
    stand_ins = (
        ("coordinates", *TOWN_FIELDS) if field in ("lat", "lon") else ("cv",) * (field == "sd")
    )
    column = next((draft.columns[key] for key in (field, *stand_ins) if key in draft.columns), None)
    for row, why in faults.items():
        draft.bad.setdefault(
            (row, column), why if column is not None else f"{FIELDS[field].lower()} {why}"
        )


def _explained(key: str, value: float, why: str) -> str:
    if key in ("lat", "lon") and abs(value) >= 1000:
        return f"{why}. It may have lost its decimal mark"
    if key == "lat" and abs(value) <= 180:
        return f"{why}. Latitude and longitude may be swapped"
    return why


def _given_supplier(given: tuple[float, float], geographic: bool) -> tuple[float, float]:
    point = given[::-1] if geographic else given
    for key, value in zip(axis_keys(geographic), point, strict=True):
        if why := check_column(key, [value]):
            raise Question(f"The supplier's {FIELDS[key].lower()} {why[0]}.", "supplier")
    return point
