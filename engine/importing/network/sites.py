"""A table of the planner's own sites: in a file of its own, or on a sheet beside the stores."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine.errors import InputError, all_of, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.draft import Draft
from engine.importing.headings import network_words
from engine.importing.headings.fields import (
    COORDINATE_FIELDS,
    FIELDS,
    SITE_FIELDS,
    SITE_FIGURES,
    TOWN_FIELDS,
)
from engine.importing.locating.points import read_places
from engine.importing.roles.columns import find_columns
from engine.importing.roles.row_kinds import names_of
from engine.importing.sheets.source import Source
from engine.importing.tables.declared import read_declared
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable
from engine.names import name_key, pair_names
from engine.places.names import words
from engine.scenario.schema import MAX_SITES, OwnSite, axis_keys, point_keys


def read_sites(source: Source, choices: Choices) -> Draft:
    """Read a table of sites. The draft has `sites` once no question or fault remains."""
    try:
        names = [name for name in source.sheet_names if name not in source.hidden_sheets]
        if choices.sheet and source.is_workbook:
            names = [source.sheet_named(choices.sheet, "sheet")]
        names = list(filter(_names_sites, names)) or names or source.sheet_names
        if len(names) > 1:
            listed = all_of(f"'{name}'" for name in names)
            raise Question(f"More than one sheet could hold the sites: {listed}.", "sheet")
        return sites_in(find_table(source.sheet(names[0], choices), choices.header_row), choices)
    except Question as question:
        return Draft(questions=[question.remark])


def find_sites_sheet(source: Source, choices: Choices) -> FileTable | None:
    if choices.sites_sheet == "" or len(source.sheet_names) < 2:
        return None
    if choices.sites_sheet:
        name = source.sheet_named(choices.sites_sheet, "sites_sheet")
        return find_table(source.sheet(name, choices), None)
    for name in filter(_names_sites, source.sheet_names):
        if name not in source.hidden_sheets:
            with suppress(InputError):  # headings with nothing under them
                table = find_table(source.sheet(name, choices), None)
                if table.header_row:
                    return table
    return None


def has_site_figures(table: FileTable) -> bool:
    """Whether a table has a column that only sites have. A store may have a capacity too."""
    return bool(set(map(network_words.site_figure, table.headings)) - {"", "capacity"})


def sites_in(table: FileTable, choices: Choices) -> Draft:
    draft = Draft(table, notes=list(table.notes))
    try:
        if len(table) > MAX_SITES:
            raise Question(f"There are more than {MAX_SITES:,} sites.", "")
        _find_columns(table, draft, choices)
        stated = _stated(table, draft, choices)
    except Question as question:
        draft.questions.append(question.remark)
        return draft
    if not draft.questions and (choices.skip_bad_rows or not draft.bad):
        left_out = {*draft.bad_rows, *draft.ignored}
        draft.sites = [OwnSite(**own) for row, own in enumerate(stated) if row not in left_out]
        if not draft.sites:
            draft.questions.append(Remark("No row of the table is a usable site."))
    return draft


def _names_sites(sheet: str) -> bool:
    is_sites = bool({"sites", "candidates"} & set(words(sheet))) and len(words(sheet)) < 3
    return is_sites or network_words.is_warehouse_role(sheet)


def _find_columns(table: FileTable, draft: Draft, choices: Choices) -> None:
    for key in choices.columns.keys() - SITE_FIELDS.keys():
        raise Question(f"A site has no '{key}'. Choose from: {', '.join(SITE_FIELDS)}.", "")
    chosen = {key: table.column_named(name) for key, name in choices.columns.items() if name}
    figures = {key: column for key, column in chosen.items() if key in SITE_FIGURES}
    others = {key: name for key, name in choices.columns.items() if key not in SITE_FIGURES}
    for column, heading in enumerate(table.headings):
        key = network_words.site_figure(heading)
        if column in chosen.values():
            continue
        if key and key not in choices.columns:
            figures.setdefault(key, column)
        elif network_words.is_warehouse_role(heading) and not table.numeric(column):
            others.setdefault("name", f"#{column + 1}")
    unwanted = dict.fromkeys(FIELDS.keys() - SITE_FIELDS.keys() - {"id"}, "")
    asked = Choices(columns=unwanted | others)
    columns = find_columns(table, asked, draft.notes, draft.questions, figures.values()) | figures
    if "id" in columns:
        columns.setdefault("name", columns.pop("id"))
    draft.columns = columns
    used = [f"{SITE_FIELDS[key].lower()} from {table.title(own)}" for key, own in columns.items()]
    draft.notes.append(Remark(f"Of the sites, read {', '.join(used) or 'no column'}."))
    spare = [c for c in range(len(table.columns)) if c not in columns.values() and table.numeric(c)]
    if spare:
        text = f"Figures of the sites not used: {some_of(list(map(table.title, spare)), 8)}."
        draft.notes.append(Remark(text, doubt=True))


def _stated(table: FileTable, draft: Draft, choices: Choices) -> list[dict[str, Any]]:
    """What each row says, under a site's own keys."""
    names = names_of(table, draft)
    stated: list[dict[str, Any]] = [{"name": name[:1000]} for name in names]
    _add_places(table, draft, choices, stated)
    for key in filter(draft.columns.__contains__, SITE_FIGURES):
        values, bad = read_declared(table, draft.columns[key], SITE_FIGURES[key], choices.decimal)
        draft.mark(key, bad)
        for own, value in zip(stated, values, strict=True):
            if value is not None:
                own[key] = value
    first: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            draft.bad[row, draft.columns.get("name")] = "needs a name"
        elif row not in draft.ignored and first.setdefault(name_key(name), row) != row:
            earlier = table.rows_named([first[name_key(name)]])
            draft.bad[row, draft.columns.get("name")] = f"'{name}' is already in {earlier}"
    draft.bad = {cell: why for cell, why in draft.bad.items() if cell[0] not in draft.ignored}
    return stated


def _add_places(
    table: FileTable, draft: Draft, choices: Choices, stated: list[dict[str, Any]]
) -> None:
    """Place the sites. One that the scenario has is moved by coordinates, but not by a town."""
    known = [site.name for site in choices.known_sites]
    is_known = [row >= 0 for row in pair_names(known, [own["name"] for own in stated])]
    exact = [table.texts(draft.columns.get(field)) for field in COORDINATE_FIELDS]
    rows = [row for row in range(len(table)) if not is_known[row] or any(own[row] for own in exact)]
    if not rows:
        return
    if not draft.columns.keys() & {*COORDINATE_FIELDS, *TOWN_FIELDS}:
        text = "No column says where the new sites are: coordinates, a town or a postcode."
        raise Question(text, "columns", "city")
    placing = Draft(
        table.only(rows), draft.columns, notes=draft.notes, unsettled=draft.unsettled, noun="site"
    )
    names = [stated[row]["name"] for row in rows]
    x, y = read_places(table.only(rows), placing, replace(choices, fill_from_towns=True), names)
    placing.check(dict(zip(axis_keys(placing.geographic), (x, y), strict=True)))
    draft.geographic, draft.unit = placing.geographic, placing.unit
    draft.ignored = {rows[index] for index in placing.ignored}
    for (index, column), why in placing.bad.items():
        draft.bad[rows[index], column] = why
    for row, point in zip(rows, zip(x.tolist(), y.tolist(), strict=True), strict=True):
        stated[row] |= point_keys(point, draft.geographic)
