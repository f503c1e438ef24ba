"""A heading as its words, also where they are run together: QUANTITYORDERED, toCity, ship_to."""

import re
from functools import lru_cache

from engine.places.names import words

# What databases and German glue into one word. A word is split only if nothing is left over.
_PIECES = frozenset(
    words(
        "store shop customer cust client branch site outlet retailer account contact first last "
        "name id no nr num nbr number code key row line order ordered sales sold invoice item "
        "product stock sku unit units price each cost total net quantity qty weight amount demand "
        "forecast date day week month year time ship shipped shipping shipment bill billing to "
        "from origin source dest destination delivery required due open city town state country "
        "region postal zip address lat lon lng latitude longitude status return returned vendor "
        "supplier warehouse on hand liefer rechnungs bestell auftrags beleg versand abgangs ziel "
        "start artikel kunden filial lager ort stadt land plz datum menge nummer adresse"
    )
)
_LONGEST_WORD = 40
_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|\.")


@lru_cache(maxsize=4096)
def heading_words(heading: str) -> tuple[str, ...]:
    spaced = _BOUNDARY.sub(" ", heading.replace("#", " no "))
    return tuple(piece for word in words(spaced) for piece in _pieces(word) or (word,))


def _pieces(word: str) -> tuple[str, ...]:
    if word in _PIECES:
        return (word,)
    if len(word) <= _LONGEST_WORD:
        for cut in range(len(word) - 2, 1, -1):
            if word[:cut] in _PIECES and (rest := _pieces(word[cut:])):
                return (word[:cut], *rest)
    return ()
