"""A draft's questions, faults and notes as messages, each with the way to answer it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from engine.errors import Fault
from engine.importing.choices import Choices, Mark, Remark
from engine.importing.locating.repairs import REPAIRS
from engine.importing.roles.dated_columns import COUNT_ROWS
from engine.presentation.numbers import Numbers, spelled
from gui.importing.messages import Message

_FAULTS_LISTED = 30
_TYPED = ("mean", "cv", "country")
_SWITCHES = {
    "fill_from_towns": "Place them by town",
    "skip_hidden_rows": "Leave them out",
    "swap_dates": "Swap them back",
}
Offers = dict[str, Callable[[], None]]


class Remarked(Protocol):
    """What the reader has to say of a table of stores, sites or lanes."""

    @property
    def questions(self) -> Sequence[Remark]: ...
    @property
    def notes(self) -> Sequence[Remark]: ...


@dataclass(frozen=True)
class Remarks:
    """Turns remarks into messages.

    `control_for` returns a function that brings a remark's control into view, or None if it has
    none. `confirm` takes a guess as the planner's word.
    """

    numbers: Numbers
    choices: Choices
    choose: Callable[[dict[str, Any]], None]
    control_for: Callable[[Remark], Callable[[], None] | None]
    settle: Callable[[], None]
    # The places that are unknown or were guessed, as the file spells them.
    unsettled: Collection[str]
    confirm: Callable[[Remark], None] | None = None
    # The topics whose notes do not apply.
    moot: Collection[str] = ()
    # The guesses that the planner has accepted, where the reader is not told of that.
    confirmed: Collection[Remark] = ()

    def messages(self, read: Remarked, faults: Sequence[Fault], ready: bool) -> list[Message]:
        """List first what stops the import, then what may make it wrong, and then the rest."""
        guesses = [note for note in read.notes if note.is_fallback and note not in self.confirmed]
        others = [note for note in read.notes if not (note.is_fallback or note.topic in self.moot)]
        messages = [self._told(guess, "warning") for guess in guesses]
        messages += [self._told(question, "error") for question in read.questions]
        if faults:
            lines = [spelled(str(fault), self.numbers) for fault in faults[:_FAULTS_LISTED]]
            if (more := len(faults) - _FAULTS_LISTED) > 0:
                lines.append(f"… and {self.numbers.fixed(more)} more, all marked in the table.")
            text = "\n".join(lines)
            offers = self._settling(text)
            for note in [note for note in others if note.topic == "fill_from_towns"]:
                others.remove(note)
                text, offers = f"{text}\n{note.text}", offers | self._offers(note, "")
            messages.append(Message(text, "" if ready else "error", offers))
        told = [self._told(note, _role_of(note)) for note in others]
        return messages + sorted(told, key=lambda message: message.role != "warning")

    def _told(self, remark: Remark, role: str) -> Message:
        text, offers = spelled(remark.text, self.numbers), self._offers(remark, role)
        if remark.topic == "columns" and COUNT_ROWS in text:
            text = "No column gives the units sold. Choose one, or count each row as one unit."
            offers["Count the rows"] = self._choosing_column("units", COUNT_ROWS)
        elif remark.topic in ("columns", "product_columns") and role and not offers:
            text += " Click a column's heading to say what it is."
        if remark.is_fallback and self.confirm:
            is_mend = remark.topic in _SWITCHES
            text += "" if is_mend or text.endswith("?") else " Is that right?"
            keep = "Leave them" if is_mend else "Yes, that is right"
            offers = {keep: partial(self.confirm, remark)} | offers
        return Message(text, role, offers)

    def _offers(self, remark: Remark, role: str) -> Offers:
        """Offer the change that a remark proposes, or else the way to its control."""
        topic, answer = remark.topic, remark.answer
        if topic in ("places", "source_places"):
            return self._settling(remark.text)
        if topic == "marks":
            return {
                f"'{answer}' is a credit": self._marking([answer], "credit"),
                "It is cancelled": self._marking([answer], "cancelled"),
                "It is a sale": self._marking([answer], "sale"),
            } | (
                {"All are sales": self._marking(remark.unmarked, "sale")}
                if remark.unmarked[1:]
                else {}
            )
        if topic == "repair" and answer:
            return {REPAIRS[answer]: partial(self.choose, {topic: answer})}
        if topic == "encoding" and answer:
            return {f"Read it as {answer}": partial(self.choose, {topic: answer})}
        if topic == "today":
            return {"Take as today": self._choosing_column("today", answer)}
        if topic == "sources" or (topic, answer) == ("columns", "amount"):
            return {"Do not use": self._choosing_column(answer, "")}
        if topic in _SWITCHES and not getattr(self.choices, topic):
            return {_SWITCHES[topic]: partial(self.choose, {topic: True})}
        reveal = self.control_for(remark)
        needed = "Enter it" if topic in _TYPED else "Choose"
        return {needed if role == "error" else "Change": reveal} if reveal else {}

    def _settling(self, text: str) -> Offers:
        """Offer to settle places, if the text names one that needs it."""
        is_named = any(f"'{place}'" in text for place in self.unsettled)
        return {"Settle them…": self.settle} if is_named else {}

    def _marking(self, values: Sequence[str], mark: Mark) -> Callable[[], None]:
        return partial(
            self.choose, {"marks": {**self.choices.marks, **dict.fromkeys(values, mark)}}
        )

    def _choosing_column(self, field: str, name: str) -> Callable[[], None]:
        return partial(self.choose, {"columns": {**self.choices.columns, field: name}})


def _role_of(note: Remark) -> str:
    """Make doubts and offers stand out, and keep in sight a few notes that shape the scenario."""
    if note.doubt or note.offers_mending:
        return "warning"
    return "info" if note.topic in ("distribution", "sources") else ""
