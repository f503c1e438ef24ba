"""Choosing among places by name, where names may repeat."""

from collections import Counter
from collections.abc import Iterable

from engine.names import NameIndex, name_key
from engine.presentation.text import printable


class Names:
    """Labels places by name, with a distinction in brackets where the name is not enough."""

    def __init__(self, places: Iterable[tuple[str, str]], known_as: str) -> None:
        """Each place is a name and a distinction. `known_as` ends "It is not ..."."""
        listed = [(printable(name).strip(), distinction) for name, distinction in places]
        self._known_as = known_as
        # Names that differ only in capitals are namesakes here, and their labels tell them apart.
        self._by_name = NameIndex(name_key(name) for name, _ in listed)
        counts = Counter(self._by_name.names)
        self.labels = [
            name
            if name and (counts[name_key(name)] == 1 or not distinction)
            else f"{name} ({distinction})".strip()
            for name, distinction in listed
        ]
        self._by_label = NameIndex(self.labels)

    def index(self, text: str) -> int:
        """Find the place that a text names. Raises `ValueError` if it names none, or several."""
        if not (wanted := text.strip()):
            raise ValueError(f"Type the name of {self._known_as}.")
        found = self._by_label.rows(wanted) or self._by_name.rows(name_key(wanted))
        if not found:
            raise ValueError(f"“{text.strip()[:60]}” is not {self._known_as}.")
        if len(found) > 1:
            offered = " or ".join(f"“{self.labels[index]}”" for index in found[:4])
            raise ValueError(f"“{text.strip()[:60]}” could be {offered}. Say which.")
        return found[0]

    def label(self, text: str) -> str:
        return self.labels[self.index(text)]
