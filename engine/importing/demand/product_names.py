"""The products that a list or a history names, and the limits on their number."""

from engine.errors import InputError, suggestion
from engine.importing.choices import Question
from engine.importing.headings.product_words import is_all_products
from engine.importing.tables.catalogue import Catalogue
from engine.names import name_key
from engine.scenario.contents.checks import check_column, count_faults
from engine.scenario.schema import MAX_PRODUCTS

_MOST_SUGGESTIONS = 20


def check_limits(stores: int, products: int) -> None:
    if products > MAX_PRODUCTS:
        raise Question(
            f"There are {products:,} products, and the limit is {MAX_PRODUCTS:,}. Use a column "
            "of product groups instead.",
            "columns",
            "product",
        )
    if faults := list(count_faults(stores, products)):
        raise InputError(faults)


def name_products(
    labels: list[str], catalogue: Catalogue | None
) -> tuple[dict[str, str], dict[str, str]]:
    """The product that each label names, and why the others name none."""
    names: dict[str, str] = {}
    bad: dict[str, str] = {}
    spellings: dict[str, str] = {}
    labels = list(dict.fromkeys(labels))
    listed = catalogue.respelled(labels) if catalogue else labels
    for label, key in zip(labels, map(name_key, listed), strict=True):
        if not key:
            bad[label] = "is empty"
        elif catalogue is None:
            names[label] = spellings.setdefault(key, label)
        elif key in catalogue.rows:
            names[label] = catalogue.names[catalogue.rows[key][0]]
        else:
            known = catalogue.names[:MAX_PRODUCTS] if len(bad) < _MOST_SUGGESTIONS else []
            hint = suggestion(label, known)
            bad[label] = f"'{label[:60]}' is not among the listed products"
            bad[label] += f". {hint}" if hint.endswith("?") else ""
    distinct = list(names)
    for index, why in check_column("name", distinct).items():
        bad[distinct[index]] = why
        del names[distinct[index]]
    check_limits(0, len(set(names.values())))
    return names, bad


def total_labels(labels: list[str], catalogue: Catalogue | None) -> set[str]:
    """Those that stand for all products together."""
    listed = catalogue.rows if catalogue else {}
    return {text for text in set(labels) if is_all_products(text) and name_key(text) not in listed}
