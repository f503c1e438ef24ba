"""A draft's questions, faults and notes as messages, each with the way to answer it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from engine.errors import Fault
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.locating.repairs import REPAIRS
from engine.importing.roles.dated_columns import COUNT_ROWS
from engine.presentation.numbers import Numbers, spelled
from engine.presentation.wording import plural
from gui.importing.messages import Message

_FAULTS_LISTED = 30
_TYPED = ("mean", "cv", "country")
_SWITCHES = {"fill_from_towns": "Place them by town", "skip_hidden_rows": "Leave them out"}


@dataclass(frozen=True)
class Remarks:
    """Turns remarks into messages. `topics` have a control, which `reveal` brings into view."""

    numbers: Numbers
    topics: Collection[str]
    choose: Callable[[dict[str, Any]], None]
    reveal: Callable[[str], None]
    settle: Callable[[], None]

    def messages(self, draft: Draft, faults: Sequence[Fault], choices: Choices) -> list[Message]:
        """What stops the import comes first, then what may make it wrong."""
        messages = [self._told(question, "error", choices) for question in draft.questions]
        if draft.unsettled:
            places = plural(len(draft.unsettled), "place", self.numbers)
            text = f"{places} could not be found, or could be more than one town."
            role = "error" if draft.retailers is None else "warning"
            messages.append(Message(text, role, "Settle them…", self.settle))
        doubts = [note for note in draft.notes if _stands_apart(note)]
        messages += [self._told(note, "warning", choices) for note in doubts]
        if faults:
            lines = [spelled(str(fault), self.numbers) for fault in faults[:_FAULTS_LISTED]]
            if (more := len(faults) - _FAULTS_LISTED) > 0:
                lines.append(f"… and {self.numbers.fixed(more)} more, all marked in the table.")
            skipped = choices.skip_bad_rows and not draft.bad_products
            messages.append(Message("\n".join(lines), "" if skipped else "error"))
        return messages + [self._told(n, "", choices) for n in draft.notes if not _stands_apart(n)]

    def _told(self, remark: Remark, role: str, choices: Choices) -> Message:
        text, topic, answer = spelled(remark.text, self.numbers), remark.topic, remark.answer
        if topic == "repair" and answer:
            return Message(text, role, REPAIRS[answer], partial(self.choose, {topic: answer}))
        if topic in ("today", "sources"):
            field, name = ("today", answer) if topic == "today" else (answer, "")
            use = partial(self.choose, {"columns": {**choices.columns, field: name}})
            return Message(text, role, "Take as today" if name else "Do not use", use)
        if topic in _SWITCHES and not getattr(choices, topic):
            return Message(text, role, _SWITCHES[topic], partial(self.choose, {topic: True}))
        if topic == "columns" and COUNT_ROWS in text:
            text = "No column gives the units sold. Click the heading of the one that does, or "
            text += "count each row as one unit."
            counting = {"columns": {**choices.columns, "units": COUNT_ROWS}}
            return Message(text, role, "Count the rows", partial(self.choose, counting))
        # "mean" and "cv" name both a column and the figure that stands in for it.
        if topic == "columns" and answer in self.topics and answer not in ("mean", "cv"):
            topic = answer
        if topic in self.topics:
            needed = "Enter it" if topic in _TYPED else "Choose"
            offer = needed if role == "error" else "Change"
            return Message(text, role, offer, partial(self.reveal, topic))
        if topic in ("columns", "product_columns") and role:
            return Message(f"{text} Click a column's heading to say what it is.", role)
        return Message(text, role)


def _stands_apart(note: Remark) -> bool:
    return (
        note.doubt or note.offers_mending or note.topic in (*_SWITCHES, "distribution", "sources")
    )
