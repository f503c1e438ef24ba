"""The answer's plans as cards. They fold away beside a network, or if they break a rule."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QToolButton, QWidget

from engine.plans.kinds import PlanKind
from engine.plans.measures import within_reach
from engine.plans.plan import Plan
from engine.presentation import wording
from engine.presentation.advice import endorsed
from engine.presentation.answer import shown_plans
from engine.presentation.numbers import Numbers
from engine.presentation.restocking import stock_held
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result
from gui.answer.plan_card import Gain, PlanCard
from gui.state.solver import Solver
from gui.widgets.basics import Text, column
from gui.widgets.theme import icon

# A card names this many warehouses at most, and otherwise counts them.
_MOST_NAMED = 3


class PlanList(QWidget):
    """A card for each plan. The plan on the map stays in sight, here or among the options."""

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self._solver = solver
        self.cards = {kind: PlanCard(kind) for kind in PlanKind}
        for kind, card in self.cards.items():
            card.clicked.connect(partial(self._choose, kind))
        self.fold = QToolButton()
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._show_cards)
        self._allowed, self._ruled_out = column(spacing=4), column(spacing=4)
        self.title = Text("", "heading")
        self.setLayout(column(self.title, self._allowed, self.fold, self._ruled_out, spacing=4))
        self._shown: list[PlanKind] = []
        self._folded: list[PlanKind] = []
        # The plans that the list of options above stands for.
        self._listed: list[PlanKind] = []
        self._group = QButtonGroup(self)
        for card in self.cards.values():
            self._group.addButton(card)
        self._arrange()

    def show_plans(self, result: Result) -> None:
        numbers, plans = self._solver.document.numbers, shown_plans(result)
        title = f"{result.problem.policy.objective.label} of each plan"
        for kind, plan in plans.items():
            gain = plan.profit - result.plans[result.baseline].profit
            self.cards[kind].describe(
                _where(plan, numbers),
                numbers.money(plan.headline),
                None if kind is result.baseline else _gain(gain, result, numbers),
                list(filter(None, (stock_held(plan, numbers), _reach(plan, numbers)))),
                best=kind is endorsed(result),
                broken_rule=plan.broken_rule,
            )
        self._group.setExclusive(False)  # or the last card could not be cleared for an option
        for kind, card in self.cards.items():
            card.setChecked(self._solver.option is None and kind is self._solver.plan_kind)
        self._group.setExclusive(True)
        self._shown = list(plans)
        listed = (result.baseline, result.leader, PlanKind.NETWORK) if result.network else ()
        self._listed = [kind for kind in plans if kind in listed and not plans[kind].broken_rule]
        if (folded := _to_fold(result)) != self._folded:
            self._folded = folded
            self._arrange()
        self.title.say("" if result.network and folded else title)
        broken = "1 plan breaks a rule" if len(folded) == 1 else f"{len(folded)} plans break a rule"
        self.fold.setText(title if result.network else broken)
        self._show_cards()

    def _arrange(self) -> None:
        for kind, card in self.cards.items():
            self._allowed.removeWidget(card)
            self._ruled_out.removeWidget(card)
            (self._ruled_out if kind in self._folded else self._allowed).addWidget(card)

    def _show_cards(self) -> None:
        is_open = self.fold.isChecked()
        self.fold.setIcon(icon("down" if is_open else "right"))
        self.fold.setVisible(bool(self._folded))
        for kind, card in self.cards.items():
            on_map = card.isChecked() and kind not in self._listed
            in_sight = is_open or on_map or kind not in self._folded
            card.setVisible(kind in self._shown and in_sight)

    def _choose(self, kind: PlanKind, *_: object) -> None:
        self._solver.choose_plan(kind)


def _gain(amount: float, result: Result, numbers: Numbers) -> Gain:
    """Spell a gain. Beside a cost it is "$5 less", since "+$5" would read as a higher cost."""
    signed = numbers.money(amount, signed=True)
    role = {"+": "good", "-": "bad"}.get(signed[:1], "muted")
    if result.scenario.all_year:
        return Gain(vocabulary(result.scenario).by(amount, numbers.money), role)
    return Gain(signed, role)


def _where(plan: Plan, numbers: Numbers) -> str:
    if 1 < len(plan.premises) <= _MOST_NAMED:
        return "; ".join(wording.warehouse_names(plan, numbers))
    return wording.where(plan.problem.scenario, plan, numbers)


def _reach(plan: Plan, numbers: Numbers) -> str:
    if (reach := plan.problem.scenario.network.reach) is None:
        return ""
    share = numbers.show(within_reach(plan), "percent")
    return f"{share} of demand within {numbers.distance(reach)}"


def _to_fold(result: Result) -> list[PlanKind]:
    """The plans to fold away, which are none if every plan breaks a rule.

    Beside a network the options take the place of all the cards. Otherwise the plans that break a
    rule are folded, but for the baseline.
    """
    if result.winner is None:
        return []
    if result.network is not None:
        return list(shown_plans(result))
    broken = (kind for kind, plan in shown_plans(result).items() if plan.broken_rule)
    return [kind for kind in broken if kind is not result.baseline]
