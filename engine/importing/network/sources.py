"""Who serves each store today, and whom it is locked to."""

from collections import Counter

import numpy as np

from engine.arrays import Floats, Point
from engine.errors import all_of, some_of
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.headings import network_words
from engine.importing.headings.network_words import without_warehouse
from engine.importing.headings.vocabulary import is_supplier, recognise
from engine.importing.locating.geocode import place_all
from engine.importing.tables.table import FileTable
from engine.names import NameIndex, name_key, respelled
from engine.places.addresses import make_query, towns_named
from engine.places.gazetteer import Town, km_between
from engine.scenario.merge.network import SOURCE_NOUNS, site_at
from engine.scenario.merge.records import DIRECT_NAME
from engine.scenario.schema import MAX_WAREHOUSES, OwnSite
from engine.scenario.tables.retailers import SOURCES

_NO_SOURCE = {"", "-", "n/a", "na", "#n/a", "null"}
_DIRECT = {"direct", "direkt", "directo", "dsd", "direct delivery", "ship direct"}
# There are towns of these names, but a warehouse called so is hardly ever in one.
_NOT_TOWNS = {"north", "south", "east", "west", "central", "main", "midwest", "midlands", "none"}
# A smaller town counts only if its region is given too.
_LEAST_POPULATION = 15_000
# A town that is farther than this from all its stores is likely a namesake.
_FARTHEST_KM = 1_500
_STORES_COMPARED = 50
_SAME_TOWN_KM = 15


def source_columns(table: FileTable, draft: Draft, choices: Choices) -> dict[str, int]:
    """Find the columns of "today" and "locked", or of an "origin" that may be a supplier."""
    found = {key: draft.columns[key] for key in (*SOURCES, "origin") if key in draft.columns}
    fields = {
        column: network_words.source_field(heading)
        for column, heading in enumerate(table.headings)
        if column not in draft.columns.values() or column == found.get("origin")
    }
    for column, key in fields.items():
        if key and key not in choices.columns and any(table.coded(column).labels):
            found.setdefault(key, column)
    if "today" in found or "today" in choices.columns:
        found.pop("origin", None)
    return found


def warehouse_rows(
    table: FileTable, draft: Draft, choices: Choices, names: list[str], demand: Floats
) -> list[int]:
    """Find the rows marked as warehouses that have no demand. Some stores are called so too."""
    roles = [c for c, heading in enumerate(table.headings) if recognise(heading)[0] == "role"]
    marked: set[int] = set()
    for column in [draft.columns["role"]] if "role" in draft.columns else roles:
        labels, codes = table.coded(column)
        is_marked = np.array(list(map(network_words.is_warehouse_role, labels)))
        marked.update(np.flatnonzero(is_marked[codes] & ~(demand > 0)).tolist())
    if not marked:
        return []
    columns = source_columns(table, draft, choices).values()
    named = NameIndex(label for column in columns for label in table.coded(column).labels)
    needs_demand = choices.mean is None and draft.history is None and bool((demand > 0).any())
    return [
        row
        for row in sorted(marked - draft.ignored)
        if names[row] and (names[row] in named or (needs_demand and np.isnan(demand[row])))
    ]


def take_sources(
    table: FileTable,
    draft: Draft,
    choices: Choices,
    columns: dict[str, int],
    texts: dict[str, list[str]],
    points: Floats,
) -> None:
    """Take in the sources. `texts` has each column's cell for each retailer in `points`."""
    for key in ("today", "origin", "locked"):
        if key not in columns:
            continue
        names = ["" if own.casefold() in _NO_SOURCE else own for own in texts[key]]
        if key == "locked":
            names = _with_ticks_resolved(names, draft, table.title(columns[key]))
        if not any(names):
            continue
        sites = [site.name for site in _known_sites(draft, choices).values()]
        names = respelled(names, [*sites, *_supplier_names(draft, choices), *choices.places])
        if key == "origin" and not _are_own_sites(names, draft, choices):
            _offer(table, columns[key], names, draft)
        else:
            field = "locked" if key == "locked" else "today"
            _take(table, field, columns[key], names, points, draft, choices)


def _with_ticks_resolved(names: list[str], draft: Draft, title: str) -> list[str]:
    """Replace each Yes in a column of locks by that store's source today."""
    today = draft.sources.get("today")
    if today is None and any(name.casefold() in network_words.YES for name in names):
        text = f"{title} locks stores to their source today, but none was read, so it was not used."
        draft.notes.append(Remark(text, doubt=True))
        return []
    resolved = ["" if name.casefold() in network_words.NO else name for name in names]
    for row, name in enumerate(names):
        if today and name.casefold() in network_words.YES:
            resolved[row] = "direct" if today[row] in ("", DIRECT_NAME) else today[row]
    return resolved


def _known_sites(draft: Draft, choices: Choices) -> dict[str, OwnSite]:
    own = [site for site in choices.known_sites if site.geographic == draft.geographic]
    return {name_key(site.name): site for site in (*own, *draft.source_sites, *draft.sites)}


def _supplier_names(draft: Draft, choices: Choices) -> list[str]:
    return [*choices.known_suppliers, *(own.name for own in draft.suppliers)]


def _is_direct(name: str, draft: Draft, choices: Choices) -> bool:
    suppliers = _supplier_names(draft, choices)
    is_role = is_supplier(name) and len(name.split()) == 1
    return is_role or name_key(name) in {*_DIRECT, *map(name_key, suppliers)}


def _are_own_sites(names: list[str], draft: Draft, choices: Choices) -> bool:
    known = _known_sites(draft, choices)
    others = [name for name in set(names) if name and not _is_direct(name, draft, choices)]
    return bool(others) and all(name_key(name) in known for name in others)


def _offer(table: FileTable, column: int, names: list[str], draft: Draft) -> None:
    listed = some_of([f"'{name[:60]}'" for name in dict.fromkeys(names) if name], 4)
    text = (
        f"{table.title(column)} says where the goods come from: {listed}. If those are your "
        "warehouses and not suppliers, they can be taken as today's network."
    )
    draft.notes.append(Remark(text, "today", f"#{column + 1}"))


def _take(
    table: FileTable,
    field: str,
    column: int,
    names: list[str],
    points: Floats,
    draft: Draft,
    choices: Choices,
) -> None:
    """Take all of a column or none, since a store without its warehouse would count as direct."""
    title, subject = table.title(column), SOURCE_NOUNS[field]
    spelling = {name_key(name): name for name in reversed(dict.fromkeys(names)) if name}
    keys, known = np.array(list(map(name_key, names)), dtype=object), _known_sites(draft, choices)
    settled = {name_key(text): point for text, point in choices.places.items()}
    meant: dict[str, str] = {"": ""}
    sites: list[OwnSite] = []
    guesses: list[str] = []
    lost: dict[str, list[Town]] = {}
    for key, name in reversed(spelling.items()):
        point = settled.get(key)
        if key in known:
            meant[key] = known[key].name
            sites.append(known[key])
        elif _is_direct(name, draft, choices):
            meant[key] = DIRECT_NAME
        elif point is None and (not draft.geographic or len(spelling) > MAX_WAREHOUSES):
            lost[name] = []
        else:
            if point is None:
                town, options = _source_town(name, points[keys == key], choices)
                if town is None:
                    lost[name] = options
                    continue
                if _is_at_supplier(name, town.point, draft):
                    meant[key] = DIRECT_NAME
                    guesses.append(f"'{name}' as the supplier, which is there")
                    continue
                point = town.point
                guesses.append(f"'{name}' as a site in {town.long_label}")
            meant[key] = name[:1000]
            sites.append(site_at(name, point, draft.geographic))
    if lost:
        _ask_where(lost, f"{title} cannot give {subject} yet", field in choices.columns, draft)
        return
    draft.columns[field] = column
    draft.sources[field] = [meant[key] for key in keys]
    draft.source_sites += sites
    draft.notes.append(
        Remark(f"Took {subject} from {title}: {_counts(draft, field)}.", "sources", field)
    )
    _note_doubts(guesses, [site.name for site in sites if name_key(site.name) not in known], draft)


def _note_doubts(guesses: list[str], made: list[str], draft: Draft) -> None:
    """Tell the planner which names were guessed at, and which sites had to be made."""
    if guesses:
        draft.notes.append(Remark(f"Took {some_of(guesses, 12)}.", doubt=True))
    if made:
        text = (
            f"The usual opening cost stands for {some_of(made, 8)} until you enter your own under "
            "Sites. A better plan may close them."
        )
        draft.notes.append(Remark(text, doubt=True))


def _is_at_supplier(name: str, point: Point, draft: Draft) -> bool:
    return not network_words.speaks_of_warehouse(name) and any(
        own.point and km_between(own.point, point) < _SAME_TOWN_KM for own in draft.suppliers
    )


def _ask_where(lost: dict[str, list[Town]], lead: str, was_chosen: bool, draft: Draft) -> None:
    """Ask where these sources are. This holds up the import only if the column was chosen."""
    listed = some_of([f"'{name[:60]}'" for name in lost], 8)
    text = f"{lead}: no site, supplier or clear town is called {listed}. "
    can_settle = draft.geographic and len(lost) <= MAX_WAREHOUSES
    text += "Say where, or import the sites." if can_settle else "Import the sites first."
    if can_settle:
        draft.unsettled |= lost
    remarks = draft.questions if was_chosen else draft.notes
    remarks.append(Remark(text, "source_places", doubt=True))


def _counts(draft: Draft, field: str) -> str:
    counts = Counter(draft.sources[field])
    blank, direct = counts.pop("", 0), counts.pop(DIRECT_NAME, 0)
    parts = [f"{count:,} from {name}" for name, count in counts.most_common(8)]
    others = {
        "from other sites": sum(count for _, count in counts.most_common()[8:]),
        "direct": direct,
        "with none given": blank if field == "today" else 0,
    }
    return all_of([*parts, *(f"{count:,} {words}" for words, count in others.items() if count)])


def _source_town(name: str, served: Floats, choices: Choices) -> tuple[Town | None, list[Town]]:
    """The town that a name clearly means, if any, and those that it could mean.

    `served` has the point of each store that it serves.
    """
    query = make_query(without_warehouse(name[:200]), "", "", "", "")
    if len(query.city) < 3 or query.city.casefold() in _NOT_TOWNS:
        return None, []
    stores = served[:: len(served) // _STORES_COMPARED + 1].tolist()
    namesakes = towns_named(query.city)
    near = [
        town
        for town in namesakes
        if any(km_between(town.point, store) < _FARTHEST_KM for store in stores)
    ]
    if near and not query.country:
        query = make_query(query.city, query.region, near[0].country, query.postcode, "")
    placed = place_all([query], "", Choices(country=choices.country))
    for town in namesakes if query.region else near:
        is_clear = query.region or town.population >= _LEAST_POPULATION
        if town.point == placed.points.get(query) and is_clear:
            return town, []
    return None, placed.unsettled.get(query) or (near or namesakes)[:10]
