"""The warnings that one click can answer."""

from functools import partial

from engine.solvers.result import Notice, Remedy
from gui.state.document import Document
from gui.widgets.note import Message


def notice_message(notice: Notice, document: Document) -> Message:
    """A notice in the planner's numbers, with a button for its remedy."""
    text = notice.spelled(document.numbers.money)
    role = "info" if notice.key == "samples" else "warning"
    if notice.remedy is None:
        return Message(text, role)
    return Message(text, role, notice.remedy.label, partial(apply_remedy, notice.remedy, document))


def apply_remedy(remedy: Remedy, document: Document) -> None:
    document.attempt(remedy.label, lambda scenario: scenario.with_values(remedy.changes))
