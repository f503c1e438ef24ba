"""The sites that come with a store list: rows with a warehouse's role, and a sheet of sites."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.errors import Fault
from engine.importing.assembly.joining import sheets_of
from engine.importing.assembly.layout import Layout
from engine.importing.assembly.store_rows import StoreRows
from engine.importing.choices import Remark
from engine.importing.network.sites import SiteList, has_site_figures, site_list_in
from engine.importing.roles.row_kinds import names_of
from engine.importing.roles.table_roles import Roles
from engine.importing.tally import SITES
from engine.names import NameIndex, name_key, respelled
from engine.scenario.merge.network import site_at
from engine.scenario.schema import OwnSite


def sites_on_sheet(layout: Layout) -> tuple[SiteList, list[Fault]]:
    """Read the sheet of sites. One that the planner did not ask for never holds up the stores."""
    sheet, roles, choices = layout.sites, layout.stores, layout.choices
    if sheet is None or sheet.sheet.name in sheets_of(roles.table):
        return SiteList(), []
    name = sheet.sheet.name
    own = site_list_in(sheet, replace(choices, columns={}, repair=None, skip_bad_rows=False))
    unused = SiteList(unsettled=own.unsettled)
    faults = [*(Fault(f"sheet '{name}'", asked.text) for asked in own.questions), *own.faults()]
    if faults and choices.sites_sheet:
        return unused, faults
    if faults:
        text = f"The sites on the sheet '{name}' were not used. First mend {faults[0]}".rstrip(".?")
        return replace(unused, notes=[Remark(f"{text}.", "sites_sheet", doubt=True)]), []
    stores = NameIndex(names_of(roles.table, roles.columns))
    are_stores = all(site.name in stores for site in own.sites)
    if are_stores and not (choices.sites_sheet or has_site_figures(sheet)):
        text = f"The sheet '{name}' lists stores, so it was not read as warehouse sites."
        return replace(unused, notes=[Remark(text, "sites_sheet")]), []
    notes = [Remark(f"Read the sites on the sheet '{name}'.", "sites_sheet")]
    return replace(own, notes=notes + [Remark(n.text, doubt=n.doubt) for n in own.notes]), []


def with_site_rows(
    sites: Sequence[OwnSite], rows: StoreRows, roles: Roles
) -> tuple[list[OwnSite], list[Remark]]:
    """Add a site for each row of a list that is marked as a warehouse, unless it is listed."""
    taken, located = np.flatnonzero(rows.others[SITES] & ~rows.are_bad).tolist(), rows.located
    found = {name_key(site.name): site for site in sites}
    spellings = respelled([rows.names[row] for row in taken], [site.name for site in sites])
    for row, key in zip(taken, map(name_key, spellings), strict=True):
        point = float(located.x[row]), float(located.y[row])
        site = site_at(rows.names[row], point, located.geographic)
        for own_id in {roles.table.row(row)[column] for column in roles.of("id")} - {"", site.name}:
            site = site.model_copy(update={"id": own_id})
        found.setdefault(key, site)
    if not taken:
        return list(sites), []
    text = (
        f"Took {roles.table.rows_named(taken)} as warehouse sites, not stores. A new site has the "
        "usual opening cost until you enter your own under Sites."
    )
    return list(found.values()), [Remark(text, doubt=True)]
