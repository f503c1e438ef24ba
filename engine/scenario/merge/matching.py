"""Finding a table's entries again in a newer version of it, and joining the two."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Ints
from engine.names import SPELLINGS, loose_key, pair_names
from engine.scenario.schema import OwnSite
from engine.scenario.schema.formats import Contents
from engine.scenario.tables.retailers import Retailers


@dataclass(frozen=True, eq=False)
class Matching:
    """Which entries of a new list are entries of an old one.

    >>> matching = Matching.by_name(["Leeds", "York"], ["Hull", "YORK"])
    >>> matching.pairs, matching.added, matching.removed
    ([(1, 1)], ['Hull'], ['Leeds'])
    >>> matching.joined_rows.tolist(), matching.new_rows.tolist()
    ([2, 1], [-1, 1])
    """

    old_names: Sequence[str]
    new_names: Sequence[str]
    # For each new entry, its row in the old list, or -1.
    old_rows: Ints

    @classmethod
    def by_name(cls, old: Sequence[str], new: Sequence[str]) -> "Matching":
        return cls(old, new, np.array(pair_names(old, new), dtype=np.intp))

    @property
    def found(self) -> Flags:
        """Whether each new entry is in the old list."""
        return self.old_rows >= 0

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The old and the new row of each entry that is in both lists."""
        return [(old, new) for new, old in enumerate(self.old_rows.tolist()) if old >= 0]

    @property
    def new_rows(self) -> Ints:
        """For each old entry, its row in the new list, or -1."""
        rows = np.full(len(self.old_names), -1)
        rows[self.old_rows[self.found]] = np.flatnonzero(self.found)
        return rows

    @property
    def joined_rows(self) -> Ints:
        """For each new entry, its row once those that were not found follow the old list."""
        return np.where(self.found, self.old_rows, len(self.old_names) + np.cumsum(~self.found) - 1)

    @property
    def added(self) -> list[str]:
        """The names of the entries that only the new list has."""
        return [self.new_names[row] for row in np.flatnonzero(~self.found).tolist()]

    @property
    def removed(self) -> list[str]:
        """The names of the entries that only the old list has."""
        return [self.old_names[row] for row in np.flatnonzero(self.new_rows < 0).tolist()]


def joined_entries(
    old: Sequence[Contents], new: Sequence[Contents], matching: Matching
) -> list[Contents]:
    """Return the old entries updated from the new, followed by the new ones that matched none.

    An old entry keeps the spelling of its name, and every key that the new one does not state.
    """
    joined = [dict(entry) for entry in old]
    for entry, row in zip(new, matching.old_rows.tolist(), strict=True):
        if row < 0:
            joined.append(dict(entry))
        else:
            joined[row] |= entry | {"name": old[row]["name"]}
    return joined


def match_sites(old: Sequence[OwnSite], new: Sequence[OwnSite]) -> Matching:
    """Match sites by id, or else by name. Two sites with different ids never match."""
    old_names, new_names = ([site.name for site in sites] for sites in (old, new))
    # A list that has only ids holds them as its names.
    rows = pair_names(*([site.id or site.name for site in sites] for sites in (old, new)))
    free = [row for row in range(len(old)) if row not in rows]
    waiting = [index for index, row in enumerate(rows) if row < 0]
    by_name = pair_names([old_names[row] for row in free], [new_names[index] for index in waiting])
    for index, found in zip(waiting, by_name, strict=True):
        if found >= 0 and not (old[free[found]].id and new[index].id):
            rows[index] = free[found]
    return Matching(old_names, new_names, np.array(rows, dtype=np.intp))


def match_retailers(old: Retailers, new: Retailers) -> Matching:
    """Match retailers by id, or else by name. Namesakes are told apart by their town or point.

    Two retailers with different ids never match, and neither do those that nothing tells apart.
    """
    rows, taken = [-1] * len(new), set[int]()
    for before, after in zip(_identities(old), _identities(new), strict=True):
        row_of = _unique(before)
        for key, index in _unique(after).items():
            row = row_of.get(key)
            if row is None or row in taken or rows[index] >= 0:
                continue
            ids = old["id"][row], new["id"][index]
            if not all(ids) or ids[0] == ids[1] or loose_key(ids[0]) == loose_key(ids[1]):
                rows[index] = row
                taken.add(row)
        if len(taken) == min(len(old), len(new)):
            break
    return Matching(old["name"].tolist(), new["name"].tolist(), np.array(rows, dtype=np.intp))


def match_by_keys(
    old: Retailers,
    new: Retailers,
    old_keys: Sequence[str],
    new_keys: Sequence[str],
    by_point: bool = False,
) -> Matching:
    """Match stores by the keys that mark their lines in a file. "" is no key.

    Where either side has none, they match as in `match_retailers`, and then `by_point` if asked.
    A store with a key is in one place, so its namesake in another town is another store.
    """
    row_of = {key: row for row, key in reversed(list(enumerate(old_keys))) if key}
    rows = np.array([row_of.get(key, -1) for key in new_keys], dtype=np.intp)
    keyed = any(new_keys)
    free = np.setdiff1d(np.arange(len(old)), [*row_of.values()] if keyed else [])
    for match in (match_retailers, _match_points) if by_point else (match_retailers,):
        left, free = np.flatnonzero(rows < 0), np.setdiff1d(free, rows)
        if len(left) and len(free):
            pair = old.with_sales(None).take(free), new.with_sales(None).take(left)
            matching = match(*pair)
            found = matching.found & ~(keyed & changed_town(*pair, matching))
            rows[left[found]] = free[matching.old_rows[found]]
    return Matching(old["name"].tolist(), new["name"].tolist(), rows)


def with_same_ids(old: Retailers, new: Retailers, matching: Matching) -> Matching:
    """Also match the stores left over on both sides that have the same id and the same town."""
    before, after = (
        _unique([*zip(*(map(loose_key, own[key]) for key in ("id", "town")), strict=True)])
        for own in (old, new)
    )
    rows, is_free = matching.old_rows.copy(), matching.new_rows < 0
    for key in before.keys() & after.keys():
        row, old_row = after[key], before[key]
        if new["id"][row] and rows[row] < 0 and is_free[old_row]:
            rows[row] = old_row
    return replace(matching, old_rows=rows)


def changed_town(old: Retailers, new: Retailers, matching: Matching) -> Flags:
    """Flag the new stores whose match has another town."""
    changed = np.zeros(len(new), dtype=bool)
    for old_row, row in matching.pairs:
        was, now = old["town"][old_row], new["town"][row]
        changed[row] = bool(was and now) and was != now and loose_key(was) != loose_key(now)
    return changed


def _match_points(old: Retailers, new: Retailers) -> Matching:
    before, after = (_unique([*map(tuple, own.points.tolist())]) for own in (old, new))
    rows = np.full(len(new), -1)
    for point in before.keys() & after.keys():
        rows[after[point]] = before[point]
    return Matching(old["name"].tolist(), new["name"].tolist(), rows)


def _identities(retailers: Retailers) -> Iterator[Sequence[Hashable]]:
    """Yield the ways to know each retailer, surest first, and each in every spelling."""
    spelled = []
    for spell in SPELLINGS:
        names = list(map(spell, retailers["name"]))
        spelled.append(names)
        # A list that has only ids holds them as its names.
        ids = zip(retailers["id"], names, strict=True)
        yield [spell(own) if own else name for own, name in ids]
    yield from spelled
    for spell, names in zip(SPELLINGS, spelled, strict=True):
        labels = (retailers[key] for key in ("town", "region"))
        yield list(zip(names, *([own and spell(own) for own in x] for x in labels), strict=True))
    for names in spelled:
        yield list(zip(names, retailers["x"].tolist(), retailers["y"].tolist(), strict=True))


def _unique(keys: Sequence[Hashable]) -> dict[Hashable, int]:
    """Return the row of each key that occurs only once."""
    counts = Counter(keys)
    return {key: row for row, key in enumerate(keys) if counts[key] == 1}
