"""Finding the two ends of a lane by their names."""

from difflib import get_close_matches
from typing import NamedTuple

from engine.names import NameIndex, name_key
from engine.scenario.scenario import Scenario
from engine.scenario.tables.quotes import ENDS

_MOST_SUGGESTIONS = 30
_WAYS_TO_TELL = {
    "supplier": "Rename one",
    "site": "Use the id, or rename one",
    "retailer": "Use the id, or add the town in brackets",
}


class End(NamedTuple):
    kind: str
    row: int


class Ends:
    """Finds a place by its name or id, or by its name with its kind or town in brackets."""

    def __init__(self, scenario: Scenario) -> None:
        # For each kind of end, the texts that name one, and the row of each.
        self._texts: dict[str, list[tuple[str, int]]] = {kind: [] for kind in ENDS}
        self._spelling: dict[str, str] = {}
        # What was said of each name that is not known.
        self._unknown = {"": "needs a name"}
        for row, supplier in enumerate(scenario.suppliers):
            self._add(End("supplier", row), supplier.name, "supplier")
        for row, site in enumerate(scenario.sites):
            self._add(End("site", row), site.name, "site")
            self._add(End("site", row), site.id, "site")
        labels = (scenario.retailers[key] for key in ("name", "id", "town"))
        for row, (name, own_id, town) in enumerate(zip(*labels, strict=True)):
            self._add(End("retailer", row), name, "retailer", "store", town)
            self._add(End("retailer", row), own_id, "retailer", "store")
        self._indexes = {kind: NameIndex(text for text, _ in self._texts[kind]) for kind in ENDS}
        self._has_one_supplier = len(scenario.suppliers) == 1
        self._found: dict[str, set[End]] = {}

    def named(self, name: str) -> set[End]:
        """Return the ends that a name could mean."""
        if name not in self._found:
            self._found[name] = self._look_up(name)
        return self._found[name]

    def share_sending(self, names: list[str]) -> float:
        """Return the share of these names that could mean a supplier or a site."""
        sending = [any(end.kind != "retailer" for end in self.named(name)) for name in names]
        return sum(sending) / max(len(names), 1)

    def lanes(self, origin: str, destination: str) -> list[tuple[End, End]]:
        """List the lanes that two names could mean. Read backwards, they are the last resort."""
        for first, second in ((origin, destination), (destination, origin)):
            if found := [
                (start, end)
                for start in self.named(first)
                for end in self.named(second)
                if ENDS.index(start.kind) < ENDS.index(end.kind)
            ]:
                return found
        return []

    def why_unclear(self, name: str, lanes: list[tuple[End, End]]) -> str:
        """Say why a name does not tell which of these lanes is meant, or return "" if it does."""
        if self.named(name):
            meant = self.named(name) & {end for lane in lanes for end in lane}
            return _why_ambiguous(name, meant) if len(meant) > 1 else ""
        if name not in self._unknown:
            self._unknown[name] = self._why_unknown(name)
        return self._unknown[name]

    def _why_unknown(self, name: str) -> str:
        why = f"no supplier, site or retailer is called '{name[:60]}'"
        # Only the first few get a suggestion, since each compares the name with all others.
        if len(self._unknown) <= _MOST_SUGGESTIONS and (
            nearest := get_close_matches(name_key(name[:200]), self._spelling, n=1)
        ):
            return f"{why}. Did you mean '{self._spelling[nearest[0]]}'?"
        return why

    def _add(self, end: End, name: str, *qualifiers: str) -> None:
        if name:
            self._spelling[name_key(name)] = name
            for text in (name, *(f"{name} ({own})" for own in qualifiers if own)):
                self._texts[end.kind].append((text, end.row))

    def _look_up(self, name: str) -> set[End]:
        """Each kind is searched by itself, so that a site "Leeds" does not hide a store "LEEDS"."""
        found = {
            End(kind, self._texts[kind][position][1])
            for kind, index in self._indexes.items()
            for position in index.rows(name)
        }
        if not found and self._has_one_supplier and name_key(name) in ("supplier", "direct"):
            return {End("supplier", 0)}
        return found


def _why_ambiguous(name: str, ends: set[End]) -> str:
    kinds = [kind for kind in ENDS if any(end.kind == kind for end in ends)]
    if len(kinds) > 1:
        spellings = " or ".join(f"'{name} ({kind})'" for kind in kinds)
        return f"'{name}' could be a {' or a '.join(kinds)}. Write {spellings}"
    return f"{len(ends):,} {kinds[0]}s are called '{name}'. {_WAYS_TO_TELL[kinds[0]]}"
