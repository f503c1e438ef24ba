"""Finding the two ends of a lane by their names."""

from difflib import get_close_matches
from typing import NamedTuple

from engine.names import NameIndex, name_key
from engine.scenario.scenario import Scenario
from engine.scenario.tables.quotes import ENDS

_MOST_SUGGESTIONS = 30


class End(NamedTuple):
    kind: str
    row: int


class Ends:
    """Finds a place by its name or id, or by its name with its kind or town in brackets."""

    def __init__(self, scenario: Scenario) -> None:
        # For each kind of end, the texts that name one, and the row of each.
        self._texts: dict[str, list[tuple[str, int]]] = {kind: [] for kind in ENDS}
        self._spelling: dict[str, str] = {}
        self._suggestions_left = _MOST_SUGGESTIONS
        for kind, places in (("supplier", scenario.suppliers), ("site", scenario.sites)):
            for row, place in enumerate(places):
                self._add(End(kind, row), place.name, kind)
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

    def may_send(self, name: str) -> bool:
        return any(end.kind != "retailer" for end in self.named(name))

    def lanes(self, origin: str, destination: str) -> list[tuple[End, End]]:
        """Every lane that the names could mean. One written backwards counts if no other does."""
        for first, second in ((origin, destination), (destination, origin)):
            if found := [
                (start, end)
                for start in self.named(first)
                for end in self.named(second)
                if ENDS.index(start.kind) < ENDS.index(end.kind)
            ]:
                return found
        return []

    def why_unknown(self, name: str) -> str:
        why = f"no supplier, site or retailer is called '{name[:60]}'"
        self._suggestions_left -= 1  # each compares the name with all others
        if self._suggestions_left >= 0 and (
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


def why_ambiguous(name: str, ends: set[End]) -> str:
    kinds = [kind for kind in ENDS if any(end.kind == kind for end in ends)]
    if len(kinds) > 1:
        spellings = " or ".join(f"'{name} ({kind})'" for kind in kinds)
        return f"'{name}' could be a {' or a '.join(kinds)}. Write {spellings}"
    advice = "Use the id, or add the town in brackets" if kinds == ["retailer"] else "Rename one"
    return f"{len(ends):,} {kinds[0]}s are called '{name}'. {advice}"
