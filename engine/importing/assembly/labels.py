"""What a store is known by beside its name, and the store that a scenario already has for it."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.importing.assembly.gathering import gather, keys_of
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.headings.fields import COORDINATE_FIELDS, LABEL_FIELDS, TOWN_FIELDS
from engine.importing.locating.points import read_places
from engine.importing.roles import row_kinds
from engine.importing.tables.table import FileTable
from engine.scenario.merge.matching import match_retailers
from engine.scenario.tables.retailers import Retailers

PLACE_FIELDS = (*TOWN_FIELDS, *COORDINATE_FIELDS)
_LONGEST_LABEL = 200


def as_labels(names: list[str], texts: dict[str, list[str]]) -> dict[str, np.ndarray]:
    """Retailers' columns for these `LABEL_FIELDS`. An id that is already the name is not kept."""
    ids = ["" if own == name else own for own, name in zip(texts["id"], names, strict=True)]
    return {
        key: np.array([text[:_LONGEST_LABEL] for text in own], dtype=object)
        for key, own in (texts | {"id": ids}).items()
    }


def labels_of(table: FileTable, draft: Draft, names: list[str]) -> dict[str, np.ndarray]:
    texts = {key: table.texts(draft.columns.get(field)) for key, field in LABEL_FIELDS.items()}
    return as_labels(names, texts)


def existing_rows(table: FileTable, draft: Draft, names: list[str], existing: Retailers) -> Ints:
    """For each row of the table, the existing retailer that it names, or -1."""
    texts = {"name": np.array(names, dtype=object), **labels_of(table, draft, names)}
    stores = gather([keys_of(own.tolist()) for own in texts.values()])
    unknown = dict.fromkeys(("x", "y", "mean", "sd"), np.full(len(table), np.nan))
    named = Retailers.from_columns(texts | unknown).take(stores.first_rows)
    return match_retailers(existing, named).old_rows[stores.of_row]


def place_stores(
    table: FileTable, draft: Draft, choices: Choices, names: list[str]
) -> tuple[Floats, Floats]:
    """x and y for each row. An update that gives no places has the scenario's."""
    base = choices.updating
    if base is None or draft.columns.keys() & set(PLACE_FIELDS) or not any(names):
        return read_places(table, draft, choices, names)
    draft.geographic = base.geographic
    rows = existing_rows(table, draft, names, base.retailers)
    x, y = (np.append(base.retailers[key], np.nan)[rows] for key in ("x", "y"))
    row_kinds.ignore_other_rows(table, draft, names, rows >= 0, y)
    for row in set(np.flatnonzero(rows < 0).tolist()) - draft.ignored:
        draft.bad[row, draft.columns.get("name", draft.columns.get("id"))] = (
            f"'{names[row][:60]}' matches no one retailer of the scenario, and has no place"
        )
    return x, y


def existing_demand(
    table: FileTable, draft: Draft, choices: Choices, names: list[str]
) -> dict[str, Floats]:
    """The means and deviations that an update does not give. A new store's are NaN."""
    base = choices.updating
    if base is None or len(base.products) > 1 or draft.history is not None:
        return {}
    given = {
        "mean": "mean" in draft.columns or choices.mean is not None,
        "sd": bool(draft.columns.keys() & {"sd", "cv"}) or choices.cv is not None,
    }
    rows = existing_rows(table, draft, names, base.retailers)
    kept = {key: np.append(base.retailers[key], np.nan)[rows] for key in given if not given[key]}
    if kept:
        what = " or ".join({"mean": "demand", "sd": "deviation"}[key] for key in kept)
        text = f"The file gives no {what}, so each retailer keeps its own."
        draft.notes.append(Remark(text, "mean" if "mean" in kept else "cv"))
    return kept
