"""One of the import dialog's four questions, with its answer and a list to change it."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from engine.importing.alternatives import Alternative
from engine.importing.answers import Answer
from engine.importing.reading import Ground
from engine.presentation.text import printable
from engine.presentation.wording import capitalised
from gui.widgets.basics import Choice, Text, column, row, tip, with_role
from gui.widgets.guard import guarded

# What each ground is called, and its look.
_GROUNDS = {
    Ground.CHOSEN: ("Your choice", "muted"),
    Ground.KNOWN: ("", "muted"),
    Ground.FALLBACK: ("A guess: please check", "on_warning"),
}


@guarded
class _OneLine(Text):
    """A line of text that is cut short where it does not fit."""

    def __init__(self) -> None:
        super().__init__(" ", "muted", wrap=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._whole = " "

    def say(self, text: str) -> None:
        self._whole = text or " "
        self.setToolTip(tip(text) if text else "")
        cut = Qt.TextElideMode.ElideRight
        self.setText(self.fontMetrics().elidedText(self._whole, cut, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(self._whole.strip())


class Card(QFrame):
    """One question: where its answer comes from, sample values, and the result above `body`."""

    # The `Alternative` that the planner picked.
    picked = Signal(object)

    def __init__(self, question: str, *body: Any) -> None:
        super().__init__()
        with_role(self, "panel")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.source, self.samples = Choice(question), _OneLine()
        self.ground, self.result = Text(wrap=False), Text(role="heading")
        self._alternatives: Sequence[Alternative] = ()
        self.source.activated.connect(self._announce)
        title = row(Text(f"{question}?", "headline", wrap=False), self.ground, grow=0)
        parts = (title, self.source, self.samples, self.result, *body)
        self.parts = column(*parts, spacing=4, margins=(10, 6, 10, 8))
        self.setLayout(self.parts)

    def show_answer(self, answer: Answer, alternatives: Sequence[Alternative]) -> None:
        """Put the present answer first in the list. Picking a guess again confirms it."""
        label = capitalised(answer.source)
        self._alternatives = sorted(alternatives, key=lambda own: own.label != label)
        labels = {index: _plain(own.label) for index, own in enumerate(self._alternatives)}
        is_listed = any(own.label == label for own in alternatives)
        self.source.offer(labels if is_listed else {None: _plain(label)} | labels)
        self.source.setToolTip(tip(label))
        self.samples.say(printable(" · ".join(answer.samples)))
        self.result.say(answer.result)
        words, role = _GROUNDS[answer.ground]
        with_role(self.ground, role).say(words)
        with_role(self.source, "sample" if answer.ground is Ground.FALLBACK else "")

    def _announce(self) -> None:
        if self.source.key is not None:
            self.picked.emit(self._alternatives[self.source.key])


def _plain(label: str) -> str:
    """Take the quotes off the headings in a label, as a list needs none."""
    return printable(re.sub(r"(?<!\S)'|'(?=,|\s|$)", "", label))
