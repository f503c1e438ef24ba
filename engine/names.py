"""The one rule for matching a planner's names of retailers, sites, products and suppliers.

A name is looked for in three spellings, and the closest one that finds anything wins:

1. exactly as it is written;
2. whatever its capitals and extra spaces (`name_key`);
3. whatever its accents, spaces and punctuation too (`loose_key`).

The third only finds a name in another list, and only where that leaves no doubt. It never joins
two entries of one list, so "Peña" and "Pena" may be two stores.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

# Unicode does not split these into a plain letter and an accent.
PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)
# Only Latin and Greek letters lose their marks. In other scripts a mark makes another letter.
_ACCENTS = re.compile("(?<=[a-zα-ω])[\u0300-\u036f]+")
_GAPS = re.compile(r"""[\s.,;:!?'’‘`"“”«»()\[\]/\\|_&#*·–—-]+""")


def name_key(name: str) -> str:
    """Return a key that is equal for two spellings of one entry within a list.

    >>> name_key(" Oak  chair") == name_key("OAK CHAIR"), name_key("007") == name_key("7")
    (True, True)
    """
    return _without_leading_zeros(" ".join(unicodedata.normalize("NFKC", name).casefold().split()))


def loose_key(name: str) -> str:
    """Return a key that also ignores accents, spaces and the punctuation that means nothing.

    >>> loose_key("St. Gallen-Süd"), loose_key("7.0")
    ('stgallensud', '7')
    >>> loose_key("Grade A-"), loose_key("Cola 1.5"), loose_key("Cola 15")
    ('gradea-', 'cola1 5', 'cola15')
    """
    key = name_key(name)
    if not key.isascii():
        key = _ACCENTS.sub("", unicodedata.normalize("NFD", key).translate(PLAIN_LETTERS))
    return _without_leading_zeros(_GAPS.sub(_meaning_of_gap, key.removesuffix(".0"))) or key


# The three spellings, closest first.
SPELLINGS: tuple[Callable[[str], str], ...] = (str, name_key, loose_key)


class NameIndex:
    """A list of names in which to look others up."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        self._rows: dict[Callable[[str], str], dict[str, list[int]]] = {}

    def rows(self, name: str) -> list[int]:
        """Return the rows that match most closely. If there are several, the name is ambiguous.

        >>> stores = NameIndex(["Peña", "Pena", "Zürich"])
        >>> stores.rows("PEÑA"), stores.rows("zurich"), stores.rows("Péna"), stores.rows("Bern")
        ([0], [2], [0, 1], [])
        """
        for spell in SPELLINGS:
            if spell not in self._rows:
                self._rows[spell] = _rows_by_key(map(spell, self.names))
            if rows := self._rows[spell].get(spell(name)):
                return rows
        return []

    def __contains__(self, name: str) -> bool:
        return bool(self.rows(name))

    def has_most_of(self, texts: Collection[str]) -> bool:
        """Say whether over half of these texts are among the names."""
        return 2 * sum(text in self for text in texts) > len(texts)


def respelled(names: Sequence[str], known: Iterable[str]) -> list[str]:
    """Return a column of names, with each one spelled like the known name that it refers to.

    A name stays as it is if it matches none, or if a loose match would leave a doubt: it fits two
    known names, or the column has another name that fits the same one.

    >>> respelled(["zurich", "Bern", "ROSE", "Rosé"], ["Zürich", "Rose"])
    ['Zürich', 'Bern', 'Rose', 'Rosé']
    """
    index = NameIndex(dict.fromkeys(known))
    fits = {name: [index.names[row] for row in index.rows(name)] for name in set(names)}
    claims = {(name_key(name), name_key(fit)) for name in fits for fit in fits[name]}
    claimants = Counter(fit for _, fit in claims)
    spelling = {}
    for name, found in fits.items():
        keys = set(map(name_key, found))
        if len(keys) == 1 and (name_key(name) in keys or claimants[keys.pop()] == 1):
            spelling[name] = found[0]
    return [spelling.get(name, name) for name in names]


def pair_names(old: Sequence[str], new: Sequence[str]) -> list[int]:
    """Return the row in `old` of each new name, or -1. No old row is used twice.

    Namesakes are paired in the order that they are listed. A loose match must be the only one on
    both sides.

    >>> pair_names(["Hub", "Hub", "Zürich", "Pena"], ["zurich", "hub", "Peña", "Pena"])
    [2, 0, -1, 3]
    """
    rows = [-1] * len(new)
    for spell in SPELLINGS:
        if -1 not in rows:
            break
        taken = set(rows)
        old_rows, new_rows = (_rows_by_key(map(spell, names), blanks=True) for names in (old, new))
        for key in new_rows.keys() & old_rows.keys():
            if spell is not loose_key or len(old_rows[key]) == len(new_rows[key]) == 1:
                free = [row for row in old_rows[key] if row not in taken]
                waiting = [row for row in new_rows[key] if rows[row] < 0]
                for new_row, old_row in zip(waiting, free, strict=False):
                    rows[new_row] = old_row
    return rows


def _rows_by_key(keys: Iterable[str], blanks: bool = False) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, key in enumerate(keys):
        if key or blanks:
            rows[key].append(row)
    return rows


def _meaning_of_gap(gap: re.Match[str]) -> str:
    """Keep what parts two numbers, the minus of "Store -18", and the sign of "A-" or "C#"."""
    text, (start, end) = gap[0], gap.span()
    before, after = gap.string[start - 1 : start], gap.string[end : end + 1]
    if before.isdigit() and after.isdigit():
        return " "
    if after.isdigit() and (text.endswith(" -") or (text == "-" and not before)):
        return "-"
    return text if not after and text in ("-", "#", "*") else ""


def _without_leading_zeros(key: str) -> str:
    return key.lstrip("0") or "0" if key.isdigit() else key
