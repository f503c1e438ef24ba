"""Gathering delivery places further: by town, postcode or region."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.importing.assembly.stores import Stores, as_retailers, common_texts
from engine.importing.choices import Grouping, Question, Remark
from engine.importing.groups import Groups, gather, keys_of
from engine.importing.headings.fields import FIELDS
from engine.importing.past import History
from engine.importing.roles.table_roles import Roles
from engine.names import name_key
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import OVERRIDES

# What the places of a group share. The first field names it.
GROUP_FIELDS = {
    "town": ("city", "region", "country"),
    "postcode": ("postcode", "country"),
    "region": ("region", "country"),
}


def grouped_stores(
    places: Stores, roles: Roles, grouping: Grouping, units: Floats
) -> tuple[Stores, Groups, Remark]:
    """Make a store of each group, at the centre of its places as weighted by their `units`.

    A place that lacks the town, postcode or region stays on its own.
    """
    fields = GROUP_FIELDS[grouping]
    if fields[0] not in roles.columns:
        text = f"No column gives the {FIELDS[fields[0]].lower()} to group by."
        raise Question(text, "columns", fields[0])
    texts = common_texts(roles, places.of_row, len(places))
    keys = [keys_of(texts[field]) for field in fields]
    alone = np.where(keys[0] == 0, np.arange(len(places)) + 1, 0)
    groups = gather([*keys, alone])
    of_row = np.append(groups.of_row, -1)[places.of_row]
    # A group is labelled only by what it was grouped by, so that one of one reads like the others.
    texts = common_texts(roles, of_row, len(groups))
    shown = (*fields, "city", "region") if grouping == "postcode" else fields
    texts = {
        field: [
            text if field in shown or not key else ""
            for text, key in zip(own, texts[fields[0]], strict=True)
        ]
        for field, own in texts.items()
    }
    centres = _centres(places, groups, units)
    overrides = {key: places.retailers[key][groups.first_rows] for key in OVERRIDES}
    retailers = as_retailers(
        texts | {"name": [""] * len(groups)}, centres, places.geographic, overrides
    )
    marks = [
        places.keys[first] if alone[first] else "|".join(name_key(texts[f][row]) for f in fields)
        for row, first in enumerate(groups.first_rows.tolist())
    ]
    text = (
        f"Grouped {len(places):,} delivery places by {grouping} into {len(groups):,} retailers, "
        "each at the centre of its demand."
    )
    if alone.any():
        text += f" {np.count_nonzero(alone):,} have no {grouping}, and stay apart."
    return Stores(retailers, of_row, marks, places.geographic), groups, Remark(text, "group")


def _centres(places: Stores, groups: Groups, units: Floats) -> Floats:
    geometry = Scenario.with_defaults((0, 0), places.geographic).distance.geometry
    vectors, weights = geometry.vectors(*places.retailers.points.T), np.fmax(units, 0)
    ends = np.cumsum(groups.sums().astype(int))[:-1]
    centres = [
        geometry.point(geometry.centre(vectors[:, members], weights[members]))
        for members in np.split(np.argsort(groups.of_row, kind="stable"), ends)
    ]
    return np.round(centres, 6)


def grouped_history(history: History, groups: Groups) -> History:
    """Add up each group's sales. A place's gap counts as its average, unless all have the gap."""
    stores = groups.of_row[history.stores]
    series = gather([stores, keys_of(history.products)])
    known = ~np.isnan(history.units)
    averages = np.nansum(history.units, axis=0) / np.maximum(known.sum(axis=0), 1)
    units = np.array(
        [
            np.where(series.sums(given) > 0, series.sums(np.where(given, own, averages)), np.nan)
            for own, given in zip(history.units, known, strict=True)
        ]
    )
    return replace(
        history,
        stores=stores[series.first_rows].tolist(),
        products=[history.products[row] for row in series.first_rows.tolist()],
        units=units,
    )
