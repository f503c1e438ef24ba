"""What an import does to the scenario that is open."""

from enum import Enum
from pathlib import Path

from engine.importing.draft import Draft
from engine.scenario.scenario import Scenario
from gui.state.document import Document
from gui.state.starting import base_for_import


class Mode(Enum):
    REPLACE = "Replace the retailers"
    REPLACE_ALL = "Replace the retailers and the supplier"
    ADD = "Add to the retailers"
    UPDATE = "Update existing stores"


def has_own_stores(document: Document) -> bool:
    return document.example is None and len(document.scenario.retailers) > 0


def changes_of(draft: Draft, mode: Mode, document: Document) -> list[str]:
    """What would happen to the scenario's stores, products and suppliers."""
    if mode is Mode.UPDATE:
        return draft.matched_with(document.scenario).changes
    if mode is Mode.ADD:
        return draft.changes_of_adding(document.scenario)
    return draft.changes_of_replacing(_base(draft, document), mode is Mode.REPLACE)


def taken(draft: Draft, mode: Mode, document: Document, file_name: str) -> Scenario:
    if mode is Mode.UPDATE:
        return draft.updating(document.scenario)
    if mode is Mode.ADD:
        return draft.appended_to(document.scenario)
    base = _base(draft, document)
    if not base.name or (document.example and base.name == document.example.scenario.name):
        base = base.with_values({"name": Path(file_name).stem})
    return draft.replacing(base, mode is Mode.REPLACE)


def _base(draft: Draft, document: Document) -> Scenario:
    example = document.example.scenario if document.example else None
    return base_for_import(document.scenario, example, draft.geographic, draft.unit)
