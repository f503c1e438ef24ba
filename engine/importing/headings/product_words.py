"""The headings of a products sheet, and headings that name a product."""

import re

from engine.importing.headings.fields import bare_heading, keys_by_heading
from engine.importing.headings.vocabulary import WITHIN, is_total, recognise
from engine.names import NameIndex
from engine.places.names import words
from engine.scenario.schema import PRODUCT_COLUMNS

_IDS = (
    "sku, product id, product code, product no, product number, item id, item code, item no, "
    "item number, artikelnummer, artikelnr"
)
# A figure changes the answer, so only a whole heading will do. A bare Name may be a store's.
_FIELDS = {
    **{"".join(words(term)): "id" for term in _IDS.split(",")},
    **{term: key for term, key in keys_by_heading(PRODUCT_COLUMNS).items() if term != "name"},
}
_GROUPS = frozenset(words("category subcategory department dept family kategorie categorie"))
_SEPARATOR = re.compile(r"[\s_:,/\-–]+|(?=\()")


def product_field(heading: str) -> str:
    """What a column of a products sheet gives, or "". A unit in brackets makes no difference."""
    return _FIELDS.get(bare_heading(heading), "")


def may_name_products(heading: str) -> bool:
    return product_field(heading) in ("name", "id") or bool(_GROUPS & set(words(heading)))


def is_all_products(label: str) -> bool:
    """Whether a label means all products, as "Total" does and "All-purpose cleaner" does not."""
    parts = words(label[:80])
    return bool(parts) and all(part == "grand" or is_total(part) for part in parts)


def product_in(heading: str, products: NameIndex) -> tuple[str, str] | None:
    """The product's name and the field of a heading such as "Chairs" or "Deviation, chairs"."""
    if len(rows := products.rows(heading)) == 1:
        return products.names[rows[0]], "mean"
    for label, rest in sorted(_halves(heading), key=lambda pair: -len(pair[0])):
        field, score = recognise(rest)
        rows = products.rows(label)
        if len(rows) == 1 and field in ("mean", "sd", "cv") and score > WITHIN:
            return products.names[rows[0]], field
    return None


def product_name(heading: str) -> str:
    """The heading of a product's column, less a first or last word such as Demand."""
    for label, rest in _halves(heading):
        if len(words(rest)) == 1 and recognise(rest)[0] == "mean" and recognise(rest)[1] >= 68:
            return label
    return heading


def _halves(heading: str) -> list[tuple[str, str]]:
    cuts = [(heading[: cut.start()], heading[cut.end() :]) for cut in _SEPARATOR.finditer(heading)]
    pairs = [pair for a, b in cuts[:20] if a and b for pair in ((a, b), (b, a))]
    return [
        (label.removeprefix("(").removesuffix(")") if label[0] == "(" else label.strip(), rest)
        for label, rest in pairs
    ]
