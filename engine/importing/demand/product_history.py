"""Each product's demand and correlation, from a history that names products."""

import numpy as np

from engine.analysis.season_demand import season_demand
from engine.arrays import Flags
from engine.errors import some_of
from engine.forecasting.plain import possible_correlation
from engine.importing.choices import Choices, Remark
from engine.importing.demand.by_product import ProductDemand
from engine.importing.demand.history import read_history
from engine.importing.demand.per_store import check_stated
from engine.importing.demand.seasons import (
    note_estimates,
    without_negatives,
)
from engine.importing.draft import Draft
from engine.importing.past import History
from engine.importing.tables.table import FileTable
from engine.presentation.numbers import Numbers


def from_history(
    table: FileTable, draft: Draft, choices: Choices, stores: Flags, names: list[str]
) -> ProductDemand:
    """A product that a store never sold has no demand there."""
    check_stated(draft, choices)
    rows = np.flatnonzero(stores).tolist()
    history = read_history(table, draft, choices, rows, names)
    return estimate_products(history, rows, names, draft, choices)


def estimate_products(
    history: History, rows: list[int], names: list[str], draft: Draft, choices: Choices
) -> ProductDemand:
    """With a column for each of `names`. `rows` are those of the names that are stores."""
    terms, estimates = history.for_season(choices), []
    products = list(dict.fromkeys(history.products))
    figures, correlations = np.zeros((2, len(products), len(names))), {}
    figures[:, :, sorted(set(rows) - set(history.stores))] = np.nan
    store_of = np.array(history.stores)
    for index, (product, own) in enumerate(history.series_by_product().items()):
        found = season_demand(history.units[:, own], terms)
        estimates.append(found)
        figures[:, index, store_of[own]] = found.mean, found.sd
        if found.correlation is not None:
            correlations[product] = possible_correlation(found.correlation, len(rows))
    series = [products.index(product) for product in history.products], store_of
    figures[0][series] = without_negatives(figures[0][series], history, names, draft)
    note_estimates(history, estimates, names, draft, choices)
    if correlations:
        listed = some_of(
            [f"{name} {Numbers().correlation(value)}" for name, value in correlations.items()], 8
        )
        draft.notes.append(Remark(f"The stores' correlation for each product: {listed}."))

    unknown = np.isnan(figures[0] + figures[1])
    if choices.mean is not None and choices.cv is not None and unknown.any():
        figures[0, unknown], figures[1, unknown] = choices.mean, choices.mean * choices.cv
        text = (
            "The stated demand stands in for each product of which a store has too little "
            f"history ({unknown.sum():,} in all)."
        )
        draft.notes.append(Remark(text))
    for row in np.flatnonzero(np.isnan(figures).any(axis=(0, 1))).tolist():
        short = some_of([products[index] for index in np.flatnonzero(unknown[:, row])])
        draft.bad[row, None] = f"'{names[row]}' has too little sales history, or none, of {short}"
    return ProductDemand(products, figures[0], figures[1], correlations)
