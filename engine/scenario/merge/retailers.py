"""Finding a scenario's retailers again in a newer list of them."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Ints
from engine.errors import some_of
from engine.names import name_key
from engine.scenario.tables.retailers import LABELS, OVERRIDES, Retailers


@dataclass(frozen=True)
class Matching:
    # For each new retailer the row of the old one that it is, or -1.
    rows: Ints
    # What was matched, new and missing, in sentences.
    changes: list[str]


def match_retailers(old: Retailers, new: Retailers) -> Matching:
    """By id, or else by name. Namesakes are told apart by their town or their point."""
    rows = np.full(len(new), -1)
    old_ids, new_ids = (list(map(name_key, own["id"])) for own in (old, new))
    taken: set[int] = set()
    for before, after in zip(_keys(old), _keys(new), strict=True):
        row_of = _unique(before)
        for key, index in _unique(after).items():
            row = row_of.get(key)
            if row is None or row in taken or rows[index] >= 0:
                continue
            if len({old_ids[row], new_ids[index]} - {""}) < 2:
                rows[index] = row
                taken.add(row)
    changes = [f"Matched {len(taken):,} of the scenario's {len(old):,} retailers."]
    if added := new["name"][rows < 0].tolist():
        changes.append(f"New, and so added ({len(added):,}): {_listed(added)}.")
    if missing := np.delete(old["name"], rows[rows >= 0]).tolist():
        changes.append(f"Not in the file, and so unchanged ({len(missing):,}): {_listed(missing)}.")
    old_names = set(map(name_key, missing))
    if unclear := [name for name in added if name_key(name) in old_names]:
        changes.append(f"Check that these namesakes are not counted twice: {_listed(unclear)}.")
    return Matching(rows, changes)


def updated(old: Retailers, new: Retailers, rows: Ints, moved: Flags) -> Retailers:
    """The old retailers with what the new ones state, and then those that matched none.

    Both have the same products. NaN or "" states nothing, and only the `moved` change place.
    The new ones' sales are left for `merged_sales`.
    """
    found = rows >= 0
    columns = {key: column.copy() for key, column in old.columns.items()}
    for key in ("mean", "sd", *OVERRIDES):
        given, kept = new.columns[key][..., found], columns[key][..., rows[found]]
        columns[key][..., rows[found]] = np.where(np.isnan(given), kept, given)
    stated = {key: new[key] != "" for key in LABELS} | {"x": moved, "y": moved}
    stated["name"] = new["id"] != ""  # or else the name is what it was matched by
    for key, given in stated.items():
        columns[key][rows[found & given]] = new[key][found & given]
    added = new.with_sales(None).take(~found)
    added = added.with_demand(np.nan_to_num(added.means), np.nan_to_num(added.sds))
    return Retailers(old.ids, columns, old.sales).extended(added)


def joined_rows(rows: Ints, old_count: int) -> Ints:
    """Where each new retailer ends up: in the old row that it matched, or else after them all."""
    return np.where(rows >= 0, rows, old_count + np.cumsum(rows < 0) - 1)


def with_products(
    retailers: Retailers, rows: Sequence[int], count: int, rest: float = 0.0
) -> Retailers:
    """With their demand in these rows among `count` products."""
    sources = np.full(count, -1)
    sources[list(rows)] = np.arange(len(rows))
    return retailers.of_products(sources.tolist(), rest)


def _keys(retailers: Retailers) -> list[Sequence[Hashable]]:
    """The ways to know a retailer, surest first. A list with only ids has them as its names."""
    names, ids, towns, regions = (
        list(map(name_key, retailers[key])) for key in ("name", "id", "town", "region")
    )
    return [
        [own or name for own, name in zip(ids, names, strict=True)],
        names,
        list(zip(names, towns, regions, strict=True)),
        list(zip(names, retailers["x"].tolist(), retailers["y"].tolist(), strict=True)),
    ]


def _unique(keys: Sequence[Hashable]) -> dict[Hashable, int]:
    counts = Counter(keys)
    return {key: row for row, key in enumerate(keys) if counts[key] == 1}


def _listed(names: Sequence[str]) -> str:
    return some_of([f"'{name}'" for name in names], 8)
