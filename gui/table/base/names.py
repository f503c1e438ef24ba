"""Choosing among places by name, where names may repeat."""

from collections import defaultdict
from collections.abc import Iterable

from engine.presentation.text import printable


class Names:
    """`labels` has one for each place: its name, with its distinction if the name is not enough."""

    def __init__(self, places: Iterable[tuple[str, str]], known_as: str) -> None:
        """Each place is a name and a distinction. `known_as` ends "It is not ..."."""
        listed = [(printable(name).strip(), distinction) for name, distinction in places]
        self._known_as = known_as
        self._by_name: dict[str, list[int]] = defaultdict(list)
        for index, (name, _) in enumerate(listed):
            self._by_name[_folded(name)].append(index)
        self.labels = [
            name
            if name and (len(self._by_name[_folded(name)]) == 1 or not distinction)
            else f"{name} ({distinction})".strip()
            for name, distinction in listed
        ]
        self._by_label: dict[str, list[int]] = defaultdict(list)
        for index, label in enumerate(self.labels):
            self._by_label[_folded(label)].append(index)

    def index(self, text: str) -> int:
        """Raises `ValueError` with the reason if the text names no place, or several."""
        if not (wanted := _folded(text)):
            raise ValueError(f"Type the name of {self._known_as}.")
        found = self._by_label.get(wanted) or self._by_name.get(wanted)
        if not found:
            raise ValueError(f"“{text.strip()[:60]}” is not {self._known_as}.")
        if len(found) > 1:
            offered = " or ".join(f"“{self.labels[index]}”" for index in found[:4])
            raise ValueError(f"“{text.strip()[:60]}” could be {offered}. Say which.")
        return found[0]

    def label(self, text: str) -> str:
        return self.labels[self.index(text)]


def _folded(text: str) -> str:
    return " ".join(text.split()).casefold()
