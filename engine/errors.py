"""The failures that callers are expected to handle, and help with wording them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path

_FAULTS_SHOWN = 25
# A comma between digits is part of a number, and separates nothing.
_COMMA = re.compile(r",(?!\d)")


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input.

    `place` and `message` are for people to read. Code that needs to know where the fault lies
    uses the other attributes, which are filled in for a fault in a scenario's own keys.

    Attributes
    ----------
    place
        A key, a cell or a file. It may be empty.
    message
        What is wrong, worded to follow the place.
    table, row
        The list that holds the faulty entry, such as "retailers", and its position from 0.
    key
        The entry's faulty column. Outside any list it is the dotted key of a setting.
    product
        The product's position, if the column has a figure for each product.
    name
        The entry's name, if the message gives it.
    """

    place: str
    message: str
    table: str = field(default="", compare=False)
    row: int | None = field(default=None, compare=False)
    key: str = field(default="", compare=False)
    product: int | None = field(default=None, compare=False)
    name: str = field(default="", compare=False)

    @classmethod
    def of(cls, path: Sequence[str | int], message: str, name: str = "") -> "Fault":
        """Make the fault at a path of keys and positions in a scenario file.

        >>> fault = Fault.of(["retailers", 3, "mean", 1], "is missing")
        >>> fault.place, fault.table, fault.row, fault.key, fault.product
        ('retailers[3].mean[1]', 'retailers', 3, 'mean', 1)
        """
        place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)[1:]
        match path:
            case [str(table), int(row), *rest]:
                key = ".".join(part for part in rest if isinstance(part, str))
                product = next((part for part in rest if isinstance(part, int)), None)
                return cls(place, message, table, row, key, product, name)
        return cls(place, message, key=place)

    def within(self, file: str) -> "Fault":
        """Return the same fault with the name of its file or sheet before its place."""
        return replace(self, place=", ".join(filter(None, (file, self.place))))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """Input that cannot be used. `faults` lists every problem that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    @classmethod
    def at(cls, place: str, message: str) -> "InputError":
        return cls([Fault(place, message)])

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - _FAULTS_SHOWN:,} more problems")
        return "\n".join(lines)


class ReadError(InputError):
    """A file is there but could not be read, as when Excel locks it. Another try may succeed."""


class WriteError(OSError):
    """A file could not be written. Whatever stood at `path` before is unchanged."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(f"{path}: {reason}")
        self.path = path
        self.reason = reason


class Cancelled(Exception):
    """The caller asked for the work to stop."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a mistyped one, or else lists them."""
    options = list(known)
    nearest = get_close_matches(word.lower(), options, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(options)}."


def some_of(names: Sequence[str], most: int = 3) -> str:
    """The first few of a list, and how many more there are."""
    more = [f"{len(names) - most:,} more"] if len(names) > most else []
    return all_of([*names[:most], *more])


def all_of(names: Iterable[str]) -> str:
    """Names for a sentence, as "A, B and C"."""
    return _joined(list(names), "and")


def one_of(names: Iterable[str]) -> str:
    """Alternatives for a sentence, as "A, B or C"."""
    return _joined(list(names), "or")


def _joined(names: list[str], word: str) -> str:
    """Semicolons separate names that hold commas, so that "Reno, NV" reads as one place."""
    if len(names) < 2:
        return "".join(names)
    mark = ";" if any(map(_COMMA.search, names)) else ","
    needs_last_mark = (mark == ";" and len(names) > 2) or any(f" {word} " in n for n in names)
    return f"{f'{mark} '.join(names[:-1])}{mark if needs_last_mark else ''} {word} {names[-1]}"
