"""The sites that come with a store list: rows with a warehouse's role, and a sheet of sites."""

from dataclasses import replace

from engine.arrays import Floats
from engine.errors import Fault
from engine.importing.assembly.joining import JoinedTable
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.network.sites import has_site_figures, sites_in
from engine.importing.roles.row_kinds import names_of
from engine.importing.tables.table import FileTable
from engine.names import NameIndex, name_key, respelled
from engine.scenario.merge.network import site_at


def take_sites_sheet(sheet: FileTable, table: FileTable, draft: Draft, choices: Choices) -> None:
    """A sheet that the planner did not ask for never holds up the stores."""
    borrowed = table.borrowed.values() if isinstance(table, JoinedTable) else ()
    of_stores = [table, *(link.partner for link, _ in borrowed)]
    name = sheet.sheet.name
    if name in (own.sheet.name for own in of_stores):
        return
    own = sites_in(sheet, replace(choices, columns={}, repair=None, skip_bad_rows=False))
    draft.unsettled |= own.unsettled
    if faults := [
        *(Fault(f"sheet '{name}'", asked.text) for asked in own.questions),
        *own.faults(),
    ]:
        if choices.sites_sheet:
            draft.bad_products += faults
        else:
            text = f"The sites on the sheet '{name}' were not used. First mend {faults[0]}"
            draft.notes.append(Remark(text.rstrip(".?") + ".", "sites_sheet", doubt=True))
        return
    stores = NameIndex(names_of(table, draft))
    are_stores = all(site.name in stores for site in own.sites)
    if are_stores and not (choices.sites_sheet or has_site_figures(sheet)):
        text = f"The sheet '{name}' lists stores, so it was not read as warehouse sites."
        draft.notes.append(Remark(text, "sites_sheet"))
        return
    draft.sites, draft.sites_sheet = own.sites, name
    draft.notes.append(Remark(f"Read the sites on the sheet '{name}'.", "sites_sheet"))
    draft.notes += [Remark(note.text, doubt=note.doubt) for note in own.notes]


def take_site_rows(
    table: FileTable, draft: Draft, rows: list[int], names: list[str], points: Floats
) -> None:
    listed = {name_key(site.name) for site in draft.sites}
    taken = sorted(set(rows) - set(draft.bad_rows))
    spellings = respelled([names[row] for row in taken], [site.name for site in draft.sites])
    for row, key in zip(taken, map(name_key, spellings), strict=True):
        if key not in listed:
            listed.add(key)
            draft.sites.append(site_at(names[row], tuple(points[row].tolist()), draft.geographic))
    if taken:
        text = (
            f"Took {table.rows_named(taken)} as warehouse sites, not stores. A new site has the "
            "usual opening cost until you enter your own under Sites."
        )
        draft.notes.append(Remark(text, doubt=True))
