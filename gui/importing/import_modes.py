"""What an import does to the scenario that is open."""

from pathlib import Path

from engine.importing.draft import Draft
from engine.scenario.merge.records import Merged, Mode
from gui.state.document import Document
from gui.state.starting import base_for_import


def has_own_stores(document: Document) -> bool:
    return document.example is None and len(document.scenario.retailers) > 0


def merged_into_document(draft: Draft, mode: Mode, document: Document, file_name: str) -> Merged:
    """Work out the scenario that the import would give. The document itself is not changed."""
    if mode in (Mode.ADD, Mode.UPDATE):
        return draft.merged_into(document.scenario, mode)
    example = document.example.scenario if document.example else None
    base = base_for_import(document.scenario, example, draft.geographic, draft.unit)
    if not base.name or (example is not None and base.name == example.name):
        base = base.with_values({"name": Path(file_name).stem})
    return draft.merged_into(base, mode)
