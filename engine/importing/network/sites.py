"""Reading the planner's own sites, from a file of their own or from a sheet beside the stores."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from engine.errors import Fault, InputError, all_of, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.headings import network_words, qualifiers
from engine.importing.headings.fields import COORDINATE_FIELDS, FIELDS, SITE_FIELDS, SITE_FIGURES
from engine.importing.locating.points import gives_places, locate, read_place_cells
from engine.importing.network.site_names import label_sites
from engine.importing.records import BadCells
from engine.importing.roles import row_kinds
from engine.importing.roles.columns import find_columns
from engine.importing.roles.table_roles import Roles
from engine.importing.sheets.source import Source
from engine.importing.tables.declared import read_figures
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable, cell_faults
from engine.places.gazetteer import Town
from engine.places.names import words
from engine.scenario.merge.matching import match_sites
from engine.scenario.schema import MAX_SITES, OwnSite, point_keys


@dataclass(frozen=True)
class SiteList:
    """What was read from a table of sites. It has `sites` once no question or fault remains."""

    table: FileTable | None = None
    columns: Mapping[str, int] = field(default_factory=dict)
    notes: Sequence[Remark] = ()
    questions: Sequence[Remark] = ()
    # Each site has only what the table states, so that it can update one of the scenario's.
    sites: Sequence[OwnSite] = ()
    # The unit of x and y, if their heading states one.
    unit: str | None = None
    bad: BadCells = field(default_factory=dict)
    # The rows that are not sites, such as totals and notes.
    ignored: Collection[int] = ()
    unsettled: Mapping[str, list[Town]] = field(default_factory=dict)

    def faults(self) -> list[Fault]:
        """Return one fault for each problem, placed at the first cell that has it."""
        return cell_faults(self.table, self.bad, {}) if self.table else []


def read_site_list(source: Source, choices: Choices) -> SiteList:
    """Read a file of sites. Only a file that cannot be read at all raises."""
    try:
        name = sheet_holding("sites", source, choices, _names_sites)
        return site_list_in(find_table(source.sheet(name, choices), choices.header_row), choices)
    except Question as question:
        return SiteList(questions=[question.remark])


def site_list_in(table: FileTable, choices: Choices) -> SiteList:
    """Read the sites of a table, as far as the choices allow."""
    listed = SiteList(table, notes=table.notes)
    try:
        if len(table) > MAX_SITES:
            raise Question(f"There are more than {MAX_SITES:,} sites.", "")
        listed = _with_columns(table, choices)
        return _with_sites(table, listed, choices)
    except Question as question:
        return replace(listed, questions=[*listed.questions, question.remark])


def sheet_holding(
    noun: str, source: Source, choices: Choices, is_named: Callable[[str], bool]
) -> str:
    """Choose the sheet of sites or of lanes. Of several, it is the only one that `is_named` so."""
    if choices.sheet and source.is_workbook:
        return source.sheet_named(choices.sheet, "sheet")
    shown = source.shown_sheets
    names = list(filter(is_named, shown)) or shown or source.sheet_names
    if len(names) > 1:
        listed = all_of(f"'{name}'" for name in names)
        raise Question(f"More than one sheet could hold the {noun}: {listed}.", "sheet")
    return names[0]


def find_sites_sheet(source: Source, choices: Choices) -> FileTable | None:
    """Find the table of sites in a workbook of stores, if it has one."""
    if choices.sites_sheet == "" or len(source.sheet_names) < 2:
        return None
    if choices.sites_sheet:
        name = source.sheet_named(choices.sites_sheet, "sites_sheet")
        return find_table(source.sheet(name, choices), None)
    for name in filter(_names_sites, source.shown_sheets):
        with suppress(InputError):  # headings with nothing under them
            if (table := find_table(source.sheet(name, choices), None)).header_row:
                return table
    return None


def has_site_figures(table: FileTable) -> bool:
    """Say whether a table has a column that only sites have, unlike an id or a capacity."""
    return bool(set(map(network_words.site_figure, table.headings)) - {"", "id", "capacity"})


def _names_sites(sheet: str) -> bool:
    is_sites = bool({"sites", "candidates"} & set(words(sheet))) and len(words(sheet)) < 3
    return is_sites or network_words.is_warehouse_role(sheet)


def _with_columns(table: FileTable, choices: Choices) -> SiteList:
    """Start a list of sites by finding its columns. Names and places are found as for stores."""
    figures, others = _own_columns(table, choices)
    roles = find_columns(table, Choices(columns=others), figures.values())
    columns, questions = {**roles.columns, **figures}, roles.questions
    notes = [*table.notes, *(remark for remark in roles.remarks if not remark.is_question)]
    used = [f"{SITE_FIELDS[key].lower()} from {table.title(own)}" for key, own in columns.items()]
    notes.append(Remark(f"Of the sites, read {', '.join(used) or 'no column'}."))
    if any(network_words.YEARLY & set(words(table.headings[c])) for c in figures.values()):
        text = "The yearly figures were taken as they stand. In a study of one season, scale them."
        notes.append(Remark(text))
    spare = [c for c in range(len(table.columns)) if c not in columns.values() and table.numeric(c)]
    if spare:
        text = f"Figures of the sites not used: {some_of(list(map(table.title, spare)), 8)}."
        notes.append(Remark(text, doubt=True))
    return SiteList(table, columns, notes + _doubts(table, columns), questions)


def _doubts(table: FileTable, columns: Mapping[str, int]) -> list[Remark]:
    """Doubt a capacity that seems to be room for storage, and a status that was not used."""
    texts, capacity = [], columns.get("capacity")
    if capacity is not None and network_words.STORAGE & set(words(table.headings[capacity])):
        texts.append(
            f"{table.title(capacity)} was taken as it stands. A capacity is the load that may pass "
            "through in a whole season or year, and not what the building holds at once."
        )
    for column, heading in enumerate(table.headings):
        if column not in columns.values() and qualifiers.STATUSES & set(words(heading)):
            texts.append(
                f"{table.title(column)} was not used. Mark the open sites with Yes in a column "
                "headed Existing, and those that cannot be used with No under Available."
            )
    return [Remark(text, doubt=True) for text in texts]


def _own_columns(table: FileTable, choices: Choices) -> tuple[dict[str, int], dict[str, str]]:
    """Find the columns of a site's id and figures. Also returns the choices for all the others."""
    for key in choices.columns.keys() - SITE_FIELDS.keys():
        raise Question(f"A site has no '{key}'. Choose from: {', '.join(SITE_FIELDS)}.", "")
    chosen = {key: table.column_named(name) for key, name in choices.columns.items() if name}
    figures = {key: column for key, column in chosen.items() if key in SITE_FIGURES}
    others = {key: name for key, name in choices.columns.items() if key not in SITE_FIGURES}
    has_names = any("name" in words(heading) for heading in table.headings)
    for column, heading in enumerate(table.headings):
        key = network_words.site_figure(heading)
        # A column headed Warehouse or Site holds the names, or else the ids.
        if network_words.is_warehouse_role(heading):
            key = "id" if has_names or table.numeric(column) else "name"
        if not key or key in choices.columns or column in chosen.values():
            continue
        if key == "name":
            others.setdefault(key, f"#{column + 1}")
        else:
            figures.setdefault(key, column)
    unwanted = FIELDS.keys() - SITE_FIELDS.keys()
    if "id" in figures or "id" in choices.columns:
        unwanted.add("id")
    return figures, dict.fromkeys(unwanted, "") | others


def _with_sites(table: FileTable, listed: SiteList, choices: Choices) -> SiteList:
    """Read the rows of a list whose columns are known."""
    names = row_kinds.names_of(table, listed.columns)
    labels, repeats = label_sites(table, listed.columns, names, choices.known_sites)
    listed, points = _with_places(table, listed, labels, choices)
    columns = {key: column for key, column in listed.columns.items() if key != "id"}
    figures, bad = read_figures(table, columns, SITE_FIGURES, choices.decimal)
    rows = [row for row in range(len(table)) if row not in listed.ignored]
    bad = {**listed.bad, **bad, **repeats}
    listed = replace(listed, bad={cell: why for cell, why in bad.items() if cell[0] in rows})
    if listed.questions or (listed.bad and not choices.skip_bad_rows):
        return listed
    bad_rows = {row for row, _ in listed.bad}
    sites = [
        OwnSite.model_validate(
            labels[row].model_dump(exclude_unset=True) | points.get(row, {}) | figures[row]
        )
        for row in rows
        if row not in bad_rows
    ]
    questions = [] if sites else [Remark("No row of the table is a usable site.")]
    return replace(listed, sites=sites, questions=questions)


def _with_places(
    table: FileTable, listed: SiteList, labels: list[OwnSite], choices: Choices
) -> tuple[SiteList, dict[int, dict[str, float]]]:
    """Place the sites, and return the coordinates by row too.

    A site that the scenario has already is moved by coordinates, but not by a town.
    """
    names = [site.name for site in labels]
    wanted = ~match_sites(choices.known_sites, labels).found
    for key in COORDINATE_FIELDS:
        wanted |= np.array(list(map(bool, table.texts(listed.columns.get(key)))), dtype=bool)
    if not wanted.any():
        return listed, {}
    if not gives_places(listed.columns):
        text = "No column says where the new sites are: coordinates, a town or a postcode."
        raise Question(text, "columns", "city")
    cells = read_place_cells(table, listed.columns, choices.decimal)
    roles, filled = Roles(table, columns=listed.columns), cells.filled | ~wanted
    others, notes = row_kinds.other_rows(roles, names, filled, cells.coordinate)
    wanted &= ~others
    located = locate(cells, wanted, names, replace(choices, fill_from_towns=True), "site")
    points = {
        row: point_keys((located.x[row], located.y[row]), located.geographic)
        for row in np.flatnonzero(wanted).tolist()
    }
    listed = replace(
        listed,
        notes=[*listed.notes, *notes, *located.notes],
        unit=located.unit,
        bad=located.bad,
        ignored=np.flatnonzero(others).tolist(),
        unsettled=located.unsettled,
    )
    return listed, points
