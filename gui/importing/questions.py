"""The row of four questions that the import dialog leads with."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.importing.answers import (
    HOW_MANY,
    TOPICS,
    WHEN,
    WHERE,
    WHO,
    expected_sentence,
    left_out_sentence,
)
from engine.presentation.network_map import Scene
from engine.presentation.numbers import Numbers
from engine.scenario.scenario import Scenario
from gui.importing.background_reader import Trial
from gui.importing.cards import Card
from gui.importing.options import Options
from gui.map.canvas import MapCanvas
from gui.widgets.basics import STRETCH, Text, row
from gui.widgets.canvas import ChartCanvas
from gui.widgets.theme import theme

# The height of the cards, in lines of text.
_LINES = 18


class Questions(QWidget):
    """Who, Where, How many and When. Each card also holds the options that belong to it."""

    # The `Alternative` that the planner picked.
    picked = Signal(object)

    def __init__(self, scenario: Scenario, options: Options) -> None:
        super().__init__()
        self._unit = {"distance.unit": scenario.distance.unit}
        self.map = MapCanvas(Scene(scenario, palette=theme().palette), plain=True)
        self.map.setAccessibleName("Map of the stores")
        self.chart, self.left_out = ChartCanvas(), Text(role="muted")
        for picture in (self.map, self.chart):
            picture.setMinimumSize(1, 1)
            picture.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            picture.hide()
        bodies: dict[str, list[Any]] = {
            WHO: [STRETCH, options.beside[WHO]],
            WHERE: [self.map, STRETCH],
            HOW_MANY: [self.left_out, STRETCH, options.beside[HOW_MANY]],
            WHEN: [self.chart, STRETCH, options.beside[WHEN]],
        }
        self.cards = {question: Card(question, *body) for question, body in bodies.items()}
        self.setFixedHeight(_LINES * self.fontMetrics().height())
        self.setLayout(layout := row(spacing=8))
        for card in self.cards.values():
            layout.addWidget(card, 1)
            card.picked.connect(self.picked)
        for question, picture in ((WHERE, self.map), (WHEN, self.chart)):
            self.cards[question].parts.setStretchFactor(picture, 1000)  # before the blank space

    def show_trial(self, trial: Trial, numbers: Numbers, all_year: bool) -> None:
        for answer in trial.answers:
            self.cards[answer.question].show_answer(answer, trial.alternatives[answer.question])
        draft, told = trial.draft, [left_out_sentence(trial.draft.tally, numbers)]
        if draft.past and draft.retailers and not all_year:
            told.append(expected_sentence(draft.retailers, numbers))
        self.left_out.say("\n".join(told))
        charts = [replace(own, title="", y_label="") for own in trial.account.charts]
        self.chart.show_charts(charts, numbers)
        self.map.setVisible(trial.sketch is not None)
        if trial.sketch is not None:
            self.map.show_scene(scenario=trial.sketch.with_values(self._unit), numbers=numbers)
            self.map.fit()

    def card_for(self, field: str) -> Card | None:
        """Return the card whose list chooses this field's column, if one does."""
        return next((self.cards[key] for key, fields in TOPICS.items() if field in fields), None)
