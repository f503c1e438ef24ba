"""Gathering delivery places further: by town, postcode or region."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.importing.assembly.deliveries import Deliveries
from engine.importing.assembly.gathering import Groups, gather, keys_of
from engine.importing.choices import Grouping, Question, Remark
from engine.importing.draft import Draft
from engine.importing.headings.fields import FIELDS
from engine.importing.past import History
from engine.scenario.scenario import Scenario

# What the places of a group share. The first field names it.
GROUP_FIELDS = {
    "town": ("city", "region", "country"),
    "postcode": ("postcode", "country"),
    "region": ("region", "country"),
}


def find_groups(texts: dict[str, list[str]], grouping: Grouping, draft: Draft) -> Groups:
    """A place that lacks the town, postcode or region stays on its own."""
    fields = GROUP_FIELDS[grouping]
    if fields[0] not in draft.columns:
        text = f"No column gives the {FIELDS[fields[0]].lower()} to group by."
        raise Question(text, "columns", fields[0])
    keys = [keys_of(texts[field]) for field in fields]
    alone = np.where(keys[0] == 0, np.arange(len(keys[0])) + 1, 0)
    groups = gather([*keys, alone])
    text = (
        f"Grouped {len(alone):,} delivery places by {grouping} into {len(groups):,} retailers, "
        "each at the centre of its demand."
    )
    if alone.any():
        text += f" {np.count_nonzero(alone):,} have no {grouping}, and stay apart."
    draft.notes.append(Remark(text, "group"))
    return groups


def group_texts(texts: dict[str, list[str]], grouping: Grouping) -> dict[str, list[str]]:
    """Only what the places were grouped by, so that a group of one reads like the others."""
    fields = GROUP_FIELDS[grouping]
    kept = (*fields, "city", "region") if grouping == "postcode" else fields
    return {
        field: [
            text if field in kept or not key else ""
            for text, key in zip(own, texts[fields[0]], strict=True)
        ]
        for field, own in texts.items()
    }


def grouped_places(places: Deliveries, groups: Groups, units: Floats, draft: Draft) -> Deliveries:
    """Each group stands at the centre of its places, weighted by their `units`."""
    geometry = Scenario.with_defaults((0, 0), draft.geographic).distance.geometry
    vectors, weights = geometry.vectors(*places.points.T), np.fmax(units, 0)
    ends = np.cumsum(groups.sums().astype(int))[:-1]
    centres = [
        geometry.point(geometry.centre(vectors[:, members], weights[members]))
        for members in np.split(np.argsort(groups.of_row, kind="stable"), ends)
    ]
    of_row = np.append(groups.of_row, -1)[places.of_row]
    return Deliveries(of_row, places.left_out, np.round(centres, 6))


def grouped_history(history: History, groups: Groups) -> History:
    """A gap of one place counts as its average period, unless the whole group has the gap."""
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
