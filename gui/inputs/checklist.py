"""The head of the inputs: what is still to be filled in, and then what could be added."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from engine.arrays import Point
from engine.scenario.settings import SETTINGS
from gui.inputs.steps import SUPPLIER, ChecklistStep, optional_steps, required_steps
from gui.state.document import Document
from gui.state.starting import guessed_places
from gui.widgets.basics import STRETCH, Text, button, clear, column, holder, row, tip
from gui.widgets.theme import colour, theme


class Checklist(QFrame):
    """Lists the inputs that are still to be filled in, and after those the optional steps.

    A study that is complete when opened shows no list. A step that is done keeps its line, with a
    tick, so that the inputs below stay where they are.
    """

    def __init__(self, document: Document, reveal: Callable[[str], None]) -> None:
        super().__init__()
        self.document = document
        self.setAccessibleName("Checklist")
        # Those that are still to do.
        self.steps: list[ChecklistStep] = []
        # Each line's topic, and its step unless that is done.
        self._listed: dict[str, ChecklistStep | None] = {}
        self._lists_required = False
        self._all_year = document.scenario.all_year
        self._routes: dict[str, Callable[[], object]] = {k: partial(reveal, k) for k in SETTINGS}
        # The suppliers' places that have been looked at, and those of them that are our guess.
        self._seen: set[Point] = set()
        self._guessed: set[Point] = set()
        self._offers_more = False
        self.heading = Text("", "heading", wrap=False)
        self._close = _link("Hide", "These steps are in the menus and tables too.", self._dismiss)
        policy = self._close.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._close.setSizePolicy(policy)
        self._lines = column(spacing=0)
        top = row(self.heading, STRETCH, self._close)
        self.setLayout(column(top, self._lines, STRETCH, spacing=2, margins=(8, 6, 6, 6)))
        self._restyle()
        theme().changed.connect(self._restyle)
        document.replaced.connect(self._forget)
        self.hide()

    def lead_to(self, routes: Mapping[str, Callable[[], object]]) -> None:
        """Register how to reach steps that are not settings. A step with no route is left out."""
        self._routes |= routes

    def asks_for(self, key: str) -> bool:
        return any(key in step.samples for step in self.steps)

    def display(self, keep_height: bool = False) -> None:
        """Refresh the list. With `keep_height` it does not shrink, so the fields below stay put."""
        if self._all_year != self.document.scenario.all_year:
            # A step that only the other kind of study has is gone, and must not be ticked as done.
            self._all_year, self._listed = self.document.scenario.all_year, {}
        required = self._required()
        self._offers_more = self._offers_more or bool(required)
        steps = required or (optional_steps(self.document.scenario) if self._offers_more else [])
        self.steps = [step for step in steps if step.place in self._routes]
        held = keep_height and self.isVisible()
        self.setMinimumHeight(self.height() if held else 0)
        lines: dict[str, ChecklistStep | None] = {}
        if bool(required) == self._lists_required and (self.steps or held):
            lines = dict.fromkeys(self._listed)
        lines |= {step.topic or step.title: step for step in self.steps}
        if held and self._listed:  # any further lines wait until the pointer has left
            lines = dict(islice(lines.items(), len(self._listed)))
        self._lists_required = bool(required)
        self.heading.say("Still to fill in" if required else "Next, if you like")
        self._close.setVisible(not required)
        if lines != self._listed:
            self._listed = lines
            clear(self._lines)
            for topic, step in lines.items():
                self._lines.addWidget(self._line(step) if step else _ticked(topic))
        self.setVisible(bool(lines) or held)

    def _required(self) -> list[ChecklistStep]:
        if self.document.example is not None:
            self._offers_more = False
            return []
        scenario = self.document.scenario
        places = {supplier.point for supplier in scenario.suppliers}
        if not places <= self._seen:
            self._guessed |= guessed_places(scenario) - self._seen
            self._seen |= places
        return required_steps(scenario, bool(places & self._guessed))

    def _line(self, step: ChecklistStep) -> QWidget:
        parts = row(_link(step.title, step.help, self._routes[step.place]), STRETCH, spacing=0)
        if step.samples or step.place == SUPPLIER:
            keep = _link("Keep", f"Accept this as it is.\n{step.help}", partial(self._keep, step))
            keep.setAccessibleName(f"Keep as it is: {step.title}")
            keep.setObjectName("keep")
            parts.addWidget(keep)
        return holder(parts)

    def _keep(self, step: ChecklistStep) -> None:
        if step.place == SUPPLIER:
            self._guessed.clear()
            self.display(keep_height=self.underMouse())
        else:
            rest = [key for key in self.document.scenario.samples if key not in step.samples]
            self.document.attempt("Keep the samples", lambda s: s.with_values({"samples": rest}))

    def _dismiss(self) -> None:
        self._offers_more = False
        self.display()

    def _forget(self) -> None:
        """Start afresh for a newly opened study, but not after an import into the present one."""
        if self.document.history.count() == 0:
            self._seen, self._guessed, self._offers_more = set(), set(), False
            self._listed = {}

    def _restyle(self) -> None:
        accent, muted, line = (colour(name).name() for name in ("accent", "muted", "line"))
        self.setStyleSheet(
            f"Checklist {{ border: 1px solid {line}; border-radius: 4px; }}"
            f"QPushButton {{ border-color: transparent; padding: 0 2px; color: {accent}; }}"
            f"QPushButton:focus {{ border-color: {accent}; }}"
            f"#keep, QPushButton:disabled {{ color: {muted}; background: transparent; }}"
        )


def _link(text: str, meaning: str, follow: Callable[[], object]) -> QPushButton:
    link = button(text, follow)
    link.setToolTip(tip(meaning))
    link.setCursor(Qt.CursorShape.PointingHandCursor)
    link.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return link


def _ticked(topic: str) -> QWidget:
    """The line for a step that is done, as tall as that of one still to do."""
    label = button(f"✓ {topic}")
    label.setEnabled(False)
    return holder(row(label, STRETCH, spacing=0))
