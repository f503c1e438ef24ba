"""The answer: the decision and what it changes, then the options or plans, then the doubts."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation import advice, explanations, gap
from engine.presentation.answer import DIFFERENCES, real_cost_sentences, why_chart
from engine.presentation.changes import steps
from engine.presentation.options import why_it_wins
from engine.presentation.products import gains_meaning, lanes_sentence
from engine.solvers.notices.sourcing import KEPT_PLAN
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result
from gui.answer.advice import apply_remedy, notice_message
from gui.answer.bars import Bars
from gui.answer.option_list import OptionList
from gui.answer.plan_list import PlanList
from gui.answer.product_list import ProductList
from gui.answer.shore import ShoreNotes
from gui.answer.track_record import TrackRecord
from gui.answer.yardstick import Yardstick
from gui.state.solver import Solver
from gui.widgets.basics import STRETCH, Scroller, Text, button, column, holder, tip, with_role
from gui.widgets.note import Message, Note, Notes

# Until then an outdated answer is left as it is, so that a quick solve does not flicker.
_PATIENCE_MS = 250


class AnswerPanel(Scroller):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver = solver
        self.setAccessibleName("Answer")
        self.headline, self.reason, self.certainty = Text("", "headline"), Text(), Text("", "good")
        self.obstacle, self.warnings = Text("", "error"), Text("", "warning")
        self.way_out = button("", self._take_way_out)
        self.yardstick = Yardstick(solver)
        self.advice = Notes()
        self.kept_plan = Note()
        self.shore = ShoreNotes(solver)
        self.track_record = TrackRecord(solver)
        self.retry = button("Solve again", solver.solve)
        self.options, self.plans = OptionList(solver), PlanList(solver)
        self.why_it_wins = Text()
        self.cards = self.plans.cards
        self.bars, self._why = Bars(), Text("Why they differ", "heading")
        self._why_detail = Text("", "muted")
        self.lanes, self.products = Text("", "muted"), ProductList(solver.document)
        self._changes_title, self.changes = Text("What changes", "heading"), Text()
        self.other_changes, self.shortfall = Text(), Text("", "muted")
        self.unstocked = Text("", "muted")
        self.real_costs = Text("", "muted")
        self._gains_title = Text("", "heading")
        self._details = self._lay_out_details()
        parts = (
            self.obstacle,
            self.way_out,
            self.headline,
            self.reason,
            column(self._changes_title, self.changes, spacing=2),
            self.options,
            self.plans,
            self.other_changes,
            self.certainty,
            self.options.state,
            self.retry,
            self.track_record,
            self.kept_plan,
            self.advice,
            self._details,
            STRETCH,
        )
        self.fill(column(*parts, spacing=8, margins=(14, 12, 14, 10)))
        self.body.setMinimumWidth(1)  # or a wide button would push the figures out of sight
        self.setMinimumWidth(max(230, self.fontMetrics().horizontalAdvance("0" * 32)))
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._show_waiting)
        solver.updated.connect(self.refresh)
        solver.document.changed.connect(self._patience.start)
        self.refresh()

    def _lay_out_details(self) -> QWidget:
        hint = Text("With the sites as they are. Untick to send direct.", "muted")
        self._by_product = holder(column(self._gains_title, hint, self.products, spacing=2))
        parts = (
            self.warnings,
            self.unstocked,
            self.shore,
            self.shortfall,
            self.why_it_wins,
            self._by_product,
            column(self._why, self._why_detail, self.bars, self.lanes, spacing=2),
            self.real_costs,
            self.yardstick,
        )
        return holder(column(*parts, spacing=10))

    @property
    def choice(self) -> QWidget:
        """The control that says which plan is on the map."""
        card = self.cards[self.solver.plan_kind]
        return card if card.isVisible() else self.options.grid

    def refresh(self) -> None:
        result, document = self.solver.result, self.solver.document
        for part in (self.plans, self._details):
            part.setVisible(result is not None)
        self.retry.setVisible(bool(self.solver.trouble))
        self.body.setEnabled(True)
        self._show_obstacle(result)
        self._show_changes(result)
        if result is None:
            empty = not len(document.scenario.retailers)
            waiting = "No answer yet" if self.solver.trouble else "Working it out…"
            self.headline.say("No retailers yet" if empty else waiting)
            invitation = (
                "Add your stores, and this panel will say whether to ship direct or through a "
                "warehouse, and where that should stand."
            )
            self.reason.say(invitation if empty else self.solver.trouble)
            for text in (self.certainty, self.warnings, self.other_changes):
                text.say("")
            self.advice.say({})
            self.kept_plan.hide()
            return
        numbers = document.numbers
        self.headline.say(advice.headline(result, numbers))
        self.reason.say(advice.reason(result, numbers))
        if self.solver.searching and document.shown is document.scenario:
            with_role(self.certainty, "muted").say(gap.while_searching(result, numbers))
        else:
            role = "good" if advice.is_proved(result) else "muted"
            with_role(self.certainty, role).say(advice.certainty(result, numbers))
        self._show_plans(result)
        notices = advice.notices_besides_obstacle(result)
        doubt = " ".join(notice.text for notice in notices if notice.key == KEPT_PLAN)
        doubt = "" if self.solver.searching else doubt
        self.kept_plan.say(Message(doubt, "warning", "Search again", self.solver.search))
        unsaid = (KEPT_PLAN, "samples") if self.solver.document.is_only_an_example else (KEPT_PLAN,)
        notices = [notice for notice in notices if notice.key not in unsaid]
        offers = [(each.key, notice_message(each, document)) for each in notices if each.remedy]
        self.advice.say(dict(offers))
        self.warnings.say(
            "\n\n".join(notice.spelled(numbers.money) for notice in notices if not notice.remedy)
        )

    def _show_obstacle(self, result: Result | None) -> None:
        unproved = result and result.network and not result.network.proved_impossible
        with_role(self.obstacle, "warning" if unproved else "error")
        self.obstacle.say(advice.obstacle(result) if result else "")
        remedy = advice.obstacle_remedy(result) if result else None
        self.way_out.setText(remedy.label if remedy else "")
        self.way_out.setVisible(remedy is not None)

    def _take_way_out(self) -> None:
        result = self.solver.finished
        if result is not None and (remedy := advice.obstacle_remedy(result)) is not None:
            apply_remedy(remedy, self.solver.document)

    def _show_plans(self, result: Result) -> None:
        numbers = self.solver.document.numbers
        self.plans.show_plans(result)
        self._show_chosen(self.solver.shown or result, self.solver.plan_kind)
        if self.solver.document.shown is self.solver.document.scenario:  # not during a drag
            self.why_it_wins.say(why_it_wins(result, numbers))
        chart = why_chart(result)
        self._why_detail.say(chart.title)
        self.bars.show_chart(chart, numbers)
        for part in (self._why, self.bars):
            part.setVisible(bool(self.bars.lines))
        reasons = [f"{name}: {DIFFERENCES[name]}" for name, _, _ in self.bars.lines[:-1]]
        self.bars.setToolTip(tip("\n".join(reasons)))
        self.lanes.say(lanes_sentence(result, numbers))
        self.products.show_products(result)
        gain = vocabulary(result.scenario).gain
        self._gains_title.say(f"Each product's {gain} by the warehouse")
        self._by_product.setToolTip(tip(gains_meaning(result.scenario)))
        self._by_product.setVisible(self.products.topLevelItemCount() > 0)

    def _show_chosen(self, result: Result, kind: PlanKind) -> None:
        numbers = self.solver.document.numbers
        is_advised = advice.endorsed(result) and result.plans[kind].design == result.best.design
        is_said = is_advised or self.solver.option is not None
        changes = "" if is_said else self._steps(result, kind, " ")
        self.other_changes.say(f"With “{PLAN_NAMES[kind]}”: {changes}" if changes else "")
        self.unstocked.say(explanations.unstocked(result, kind, numbers))
        self.shortfall.say(explanations.shortfall(result.plans[kind], numbers))
        self.real_costs.say("\n".join(real_cost_sentences(result, kind, numbers)))

    def _show_changes(self, result: Result | None) -> None:
        """Show what the advised plan changes, whichever plan is on the map."""
        kind = advice.endorsed(result) if result else None
        changes = self._steps(result, kind, "\n") if result and kind else ""
        self.changes.say(changes)
        self._changes_title.setVisible(bool(changes))

    def _steps(self, result: Result, kind: PlanKind, separator: str) -> str:
        found = result.changes(kind)
        return separator.join(steps(found, self.solver.document.numbers)) if found else ""

    def _show_waiting(self) -> None:
        result = self.solver.result
        if (
            result is not None
            and result.scenario is not self.solver.document.shown
            and self.solver.runner.label
        ):
            with_role(self.certainty, "muted").say("Out of date. Working out the new answer…")
            self.body.setEnabled(False)
