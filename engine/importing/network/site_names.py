"""Giving each row of a table of sites a name of its own, and finding the rows that repeat one."""

from collections import Counter
from collections.abc import Mapping, Sequence

from engine.importing.headings.fields import PLACE_FIELDS
from engine.importing.records import BadCells
from engine.importing.tables.table import FileTable
from engine.names import NameIndex, name_key
from engine.scenario.schema import OwnSite


def label_sites(
    table: FileTable, columns: Mapping[str, int], names: list[str], known: Sequence[OwnSite]
) -> tuple[list[OwnSite], BadCells]:
    """Make a site for each row, with only its name and id. Also returns the rows that are bad.

    Sites that share a name, as in one town, gain their id or a number in brackets.
    """
    ids = table.texts(columns.get("id"))
    repeats = _repeats(table, columns, names, ids)
    # A site of the scenario that has another id is another site, even under the same name.
    listed = NameIndex(ids)
    others = [site.name for site in known if site.id and any(ids) and site.id not in listed]
    distinct = [name for row, name in enumerate(names) if row not in repeats]
    counts, seen = Counter(map(name_key, distinct + others)), Counter[str]()
    labels = []
    for row, (name, own_id) in enumerate(zip(names, ids, strict=True)):
        seen[name_key(name)] += row not in repeats
        if name and counts[name_key(name)] > 1:
            name = f"{name[:900]} ({own_id[:90] or seen[name_key(name)]})"
        # An id that stands in for the name is not kept twice.
        stated = {"id": own_id[:1000]} if own_id not in ("", name) else {}
        labels.append(OwnSite.model_validate({"name": name[:1000], **stated}))
    bad = {(row, columns.get("id" if ids[row] else "name")): why for row, why in repeats.items()}
    nameless = [row for row, name in enumerate(names) if not name]
    return labels, bad | {(row, columns.get("name")): "needs a name" for row in nameless}


def _repeats(
    table: FileTable, columns: Mapping[str, int], names: list[str], ids: list[str]
) -> dict[int, str]:
    """Find the rows that have an earlier row's id, or else its name and place, and say so."""
    # Where the town stands in for the name, only a row that is the same throughout is a repeat.
    telling = [c for key, c in columns.items() if key in PLACE_FIELDS or "name" not in columns]
    first: dict[tuple[str, ...], int] = {}
    repeats = {}
    for row, (name, own_id) in enumerate(zip(names, ids, strict=True)):
        cells = table.row(row)
        identity = [own_id] if own_id else [name, *(cells[column] for column in telling)]
        earlier = first.setdefault(tuple(map(name_key, identity)), row)
        if earlier != row:
            repeats[row] = f"'{identity[0]}' is already in {table.rows_named([earlier])}"
    return repeats
