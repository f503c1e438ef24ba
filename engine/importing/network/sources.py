"""Reading who serves each store today, and whom it is locked to."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Point
from engine.errors import all_of, some_of
from engine.importing.cells.values import text_of
from engine.importing.choices import Choices, Remark
from engine.importing.headings import network_words
from engine.importing.headings.vocabulary import is_supplier, recognise
from engine.importing.tables.table import FileTable
from engine.names import NameIndex, name_key, respelled
from engine.places.gazetteer import Town, km_between
from engine.places.names import fold
from engine.places.warehouse_towns import warehouse_town
from engine.scenario.merge.network import SOURCE_NOUNS, site_at
from engine.scenario.merge.records import DIRECT_NAME, NamedSupplier
from engine.scenario.schema import MAX_WAREHOUSES, OwnSite
from engine.scenario.tables.retailers import SOURCES

_NO_SOURCE = {"", "-", "n/a", "na", "#n/a", "null"}
_DIRECT = {"direct", "direkt", "directo", "dsd", "direct delivery", "ship direct"}
_SAME_TOWN_KM = 15


@dataclass(frozen=True)
class Sources:
    """What a table says about today's network and the locks."""

    # Under "today" and "locked", each retailer's source: a site's name, DIRECT_NAME or "".
    names: dict[str, list[str]] = field(default_factory=dict)
    # The columns that those were taken from.
    columns: dict[str, int] = field(default_factory=dict)
    # The sites that they name, to add where the scenario lacks them.
    sites: list[OwnSite] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    questions: list[Remark] = field(default_factory=list)
    unsettled: dict[str, list[Town]] = field(default_factory=dict)

    def __add__(self, other: "Sources") -> "Sources":
        return Sources(
            self.names | other.names,
            self.columns | other.columns,
            self.sites + other.sites,
            self.notes + other.notes,
            self.questions + other.questions,
            self.unsettled | other.unsettled,
        )


class _Meaning(NamedTuple):
    """What a name in a column of sources stands for. No site means delivery direct."""

    site: OwnSite | None = None
    # The words that tell the planner of a guess, if it is one.
    guess: str = ""


@dataclass(frozen=True)
class _Senders:
    """The sites and suppliers that a source may name. `_by_label` gives the sites' keys."""

    sites: Mapping[str, OwnSite]
    suppliers: Sequence[NamedSupplier]
    geographic: bool
    choices: Choices

    def respelled(self, names: list[str]) -> list[str]:
        """Spell each name like the site, supplier or settled place that it refers to."""
        known = [label for site in self.sites.values() for label in (site.name, site.id)]
        known += [supplier.name for supplier in self.suppliers]
        return respelled(names, [*known, *self.choices.places])

    def is_direct(self, name: str) -> bool:
        is_role = is_supplier(name) and len(name.split()) == 1
        return is_role or name_key(name) in {*_DIRECT, *(name_key(s.name) for s in self.suppliers)}

    def are_own_sites(self, names: list[str]) -> bool:
        others = [name for name in set(names) if name and not self.is_direct(name)]
        return bool(others) and all(name_key(name) in self.sites for name in others)

    def meaning(self, name: str, served: Floats | None) -> _Meaning | list[Town]:
        """Work out what a name stands for, or else return the towns that it could be.

        `served` has the points of the stores that name it. Without them, no town is looked for.
        """
        if name_key(name) in self.sites:
            return _Meaning(self.sites[name_key(name)])
        if self.is_direct(name):
            return _Meaning()
        for text, point in self.choices.places.items():
            if name_key(text) == name_key(name):
                return _Meaning(site_at(name, point, self.geographic))
        if served is None:
            return []
        bare_name = network_words.without_warehouse(name[:200])
        town, options = warehouse_town(bare_name, served, self.choices.country)
        if town is None:
            return options
        if self._has_supplier_at(town.point) and not network_words.speaks_of_warehouse(name):
            return _Meaning(None, f"'{name}' as the supplier, which is there")
        return _Meaning(site_at(name, town.point, True), f"'{name}' as a site in {town.long_label}")

    def _has_supplier_at(self, point: Point) -> bool:
        return any(s.point and km_between(s.point, point) < _SAME_TOWN_KM for s in self.suppliers)


def find_source_columns(
    table: FileTable, columns: Mapping[str, int], choices: Choices, sites: Sequence[OwnSite] = ()
) -> dict[str, int]:
    """Find the columns of "today" and "locked", or of an "origin" that may be a supplier.

    A column that mostly names these `sites` is an origin, whatever its heading.
    """
    found = {key: columns[key] for key in (*SOURCES, "origin") if key in columns}
    taken = set(columns.values()) - {found.get("origin")}
    for column, key in enumerate(map(network_words.source_field, table.headings)):
        is_free = column not in taken and key not in choices.columns
        if key and is_free and any(table.coded(column).labels):
            found.setdefault(key, column)
    labels = NameIndex(label for site in sites for label in (site.name, site.id) if label)
    for column in range(len(table.columns)) if sites and "origin" not in choices.columns else ():
        texts = set(map(text_of, table.sample(column)))
        is_free = column not in {*taken, *found.values()} and not table.numeric(column)
        if is_free and labels.has_most_of(texts):
            found.setdefault("origin", column)
    if "today" in found or "today" in choices.columns:
        found.pop("origin", None)
    return found


def find_warehouse_rows(
    table: FileTable,
    columns: Mapping[str, int],
    choices: Choices,
    names: list[str],
    demand: Floats,
    has_history: bool,
) -> list[int]:
    """Find the rows marked as warehouses that have no demand. Some stores are called so too."""
    roles = [c for c, heading in enumerate(table.headings) if recognise(heading)[0] == "role"]
    marked: set[int] = set()
    for column in [columns["role"]] if "role" in columns else roles:
        labels, codes = table.coded(column)
        is_marked = np.array(list(map(network_words.is_warehouse_role, labels)))
        marked.update(np.flatnonzero(is_marked[codes] & ~(demand > 0)).tolist())
    if not marked:
        return []
    sources = find_source_columns(table, columns, choices).values()
    named = NameIndex(label for column in sources for label in table.coded(column).labels)
    needs_demand = choices.mean is None and not has_history and bool((demand > 0).any())
    ids = table.texts(columns.get("id"))
    rows = [row for row in sorted(marked) if names[row]]
    is_source = {row: names[row] in named or ids[row] in named for row in rows}
    return [row for row in rows if is_source[row] or (needs_demand and np.isnan(demand[row]))]


def read_sources(
    table: FileTable,
    columns: Mapping[str, int],
    texts: Mapping[str, list[str]],
    points: Floats,
    geographic: bool,
    sites: Sequence[OwnSite],
    suppliers: Sequence[NamedSupplier],
    choices: Choices,
    of_sales: bool,
) -> Sources:
    """Read the `columns` that `find_source_columns` found.

    `texts` has each column's cell for each retailer in `points`. The `sites` and `suppliers` are
    those that came with the table; the scenario's own are in `choices`. A table `of_sales`, unlike
    a list, changes no source that a scenario has.
    """
    known = [site for site in choices.known_sites if site.geographic == geographic]
    suppliers = [*(NamedSupplier(name, None) for name in choices.known_suppliers), *suppliers]
    sources = Sources()
    for key in filter(columns.__contains__, ("today", "origin", "locked")):
        senders = _Senders(
            _by_label([*known, *sources.sites, *sites]), suppliers, geographic, choices
        )
        names = ["" if text.casefold() in _NO_SOURCE else text for text in texts[key]]
        title = table.title(columns[key])
        if key == "locked":
            if "today" not in sources.names and any(map(_is_tick, names)):
                text = "locks stores to their source today, but none was read, so it was not used."
                return sources + Sources(notes=[Remark(f"{title} {text}", doubt=True)])
            names = _with_ticks_resolved(names, sources.names.get("today", []))
        if not any(names):
            continue
        names = senders.respelled(names)
        if key == "origin" and not senders.are_own_sites(names):
            sources += _offer_as_today(title, columns[key], names)
        else:
            field = "locked" if key == "locked" else "today"
            sources += _read_column(title, field, columns[key], names, points, senders, of_sales)
    return sources


def _by_label(sites: Sequence[OwnSite]) -> dict[str, OwnSite]:
    """List each site under the `name_key` of its name and of its id. A name beats an id.

    A source is passed on by its site's name, so namesakes that have ids gain them in brackets.
    """
    by_id = {name_key(site.id): site for site in sites if site.id}
    counts = Counter(name_key(site.name) for site in by_id.values())
    for key, site in by_id.items():
        if counts[name_key(site.name)] > 1:
            by_id[key] = site.model_copy(update={"name": f"{site.name[:900]} ({site.id[:90]})"})
    return by_id | {name_key(site.name): site for site in (*sites, *by_id.values())}


def _is_tick(text: str) -> bool:
    return fold(text) in network_words.YES or fold(text) == "locked"


def _with_ticks_resolved(names: list[str], today: list[str]) -> list[str]:
    """Replace each Yes in a column of locks by that store's source today, and clear each No."""
    resolved = ["" if fold(name) in network_words.NO else name for name in names]
    for row, name in enumerate(names):
        if _is_tick(name):
            resolved[row] = "direct" if today[row] in ("", DIRECT_NAME) else today[row]
    return resolved


def _offer_as_today(title: str, column: int, names: list[str]) -> Sources:
    listed = some_of([f"'{name[:60]}'" for name in dict.fromkeys(names) if name], 4)
    text = (
        f"{title} says where the goods come from: {listed}. If those are your warehouses and not "
        "suppliers, they can be taken as today's network."
    )
    return Sources(notes=[Remark(text, "today", f"#{column + 1}")])


def _read_column(
    title: str,
    field: str,
    column: int,
    names: list[str],
    points: Floats,
    senders: _Senders,
    of_sales: bool,
) -> Sources:
    """Take all of a column or none, since a store without its warehouse would count as direct."""
    spelling: dict[str, str] = {}
    for name in filter(None, dict.fromkeys(names)):
        spelling.setdefault(name_key(name), name)
    keys = np.array(list(map(name_key, names)), dtype=object)
    may_be_towns = senders.geographic and len(spelling) <= MAX_WAREHOUSES
    meanings, lost = {}, {}
    for key, name in spelling.items():
        meaning = senders.meaning(name, points[keys == key] if may_be_towns else None)
        if isinstance(meaning, _Meaning):
            meanings[key] = meaning
        else:
            lost[name] = meaning
    if lost:
        return _ask_where(title, field, lost, senders)
    source_of = {key: site.name if site else DIRECT_NAME for key, (site, _) in meanings.items()}
    sources = [source_of.get(key, "") for key in keys]
    sites = [site for site, _ in meanings.values() if site]
    kept = senders.choices.updating if senders.choices.extending and of_sales else None
    if kept is not None and kept.retailers.has(field):  # the merge says what it does with them
        return Sources({field: sources}, {field: column}, sites)
    text = f"Took {SOURCE_NOUNS[field]} from {title}: {_counts(sources, field)}."
    notes = [Remark(text, "sources", field)]
    if guesses := [guess for _, guess in meanings.values() if guess]:
        notes.append(Remark(f"Took {some_of(guesses, 12)}.", doubt=True))
    if made := [site.name for site in sites if name_key(site.name) not in senders.sites]:
        text = (
            f"The usual opening cost stands for {some_of(made, 8)} until you enter your own under "
            "Sites. A better plan may close them."
        )
        notes.append(Remark(text, doubt=True))
    return Sources({field: sources}, {field: column}, sites, notes)


def _ask_where(title: str, field: str, lost: dict[str, list[Town]], senders: _Senders) -> Sources:
    """Ask where these sources are. This holds up the import only if the column was chosen."""
    listed = some_of([f"'{name[:60]}'" for name in lost], 8)
    can_settle = senders.geographic and len(lost) <= MAX_WAREHOUSES
    advice = "Say where, or import the sites." if can_settle else "Import the sites first."
    text = (
        f"{title} cannot give {SOURCE_NOUNS[field]} yet: no site, supplier or clear town is "
        f"called {listed}. {advice}"
    )
    remarks, unsettled = [Remark(text, "source_places", doubt=True)], lost if can_settle else {}
    if field in senders.choices.columns:
        return Sources(questions=remarks, unsettled=unsettled)
    return Sources(notes=remarks, unsettled=unsettled)


def _counts(sources: list[str], field: str) -> str:
    """Count the stores of each source, as in "12 from Dallas and 3 direct"."""
    counts = Counter(sources)
    blank, direct = counts.pop("", 0), counts.pop(DIRECT_NAME, 0)
    parts = [f"{count:,} from {name}" for name, count in counts.most_common(8)]
    others = {
        "from other sites": sum(count for _, count in counts.most_common()[8:]),
        "direct": direct,
        "with none given": blank if field == "today" else 0,
    }
    return all_of([*parts, *(f"{count:,} {words}" for words, count in others.items() if count)])
