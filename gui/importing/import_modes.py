"""What an import does to the scenario that is open."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.refresh import choices_for_update, list_for
from engine.importing.sheets.source import Source
from engine.scenario.edits.study_kind import restocked, switched
from engine.scenario.merge.records import Merged, Mode
from engine.scenario.scenario import Scenario
from gui.state.document import Document
from gui.state.starting import base_for_import

# How the window reads a file until the planner says otherwise.
USUAL = Choices(forecast=True, distribution="auto")
# The choices that follow from the scenario, and are not the planner's.
_OF_SCENARIO = ("updating", "extending", "known_sites", "known_suppliers")


def has_own_stores(document: Document) -> bool:
    return document.example is None and len(document.scenario.retailers) > 0


@dataclass(frozen=True)
class Target:
    """The scenario that a file goes into, and how. It is safe to hand to a worker."""

    scenario: Scenario
    # The example that the scenario began as, if it did.
    example: Scenario | None
    file_name: str
    mode: Mode
    # For a study of all year, the days that the file's demand covers. None for one season.
    demand_days: float | None

    @property
    def keeps_stores(self) -> bool:
        return self.mode in (Mode.ADD, Mode.UPDATE)

    def remembered(
        self, choices: Choices, source: Source, history: Source | None
    ) -> tuple[Choices, bool]:
        """Add how the scenario's own file was read to the choices, and say if this one fits."""
        given = {key: own for key, own in _given(choices).items() if own != getattr(USUAL, key)}
        if self.scenario.history is None:
            given = {"forecast": USUAL.forecast, "distribution": USUAL.distribution} | given
        return choices_for_update(self.scenario, *self.to_update(choices, source, history), given)

    def to_update(
        self, choices: Choices, source: Source, history: Source | None
    ) -> tuple[Source, Source | None]:
        """Return the list and the history. A file with a column for each store is a history."""
        stores = None if history else list_for(self.scenario, source, choices)
        return (stores, source) if stores else (source, history)

    def completed(self, choices: Choices, source: Source, history: Source | None) -> Choices:
        """Tell the reader what the scenario has already, and what all year does not need."""
        if self.mode is Mode.UPDATE:
            choices = choices_for_update(self.scenario, source, history, _given(choices))[0]
        else:
            is_own = self.example is None
            has_suppliers = is_own and len(self.scenario.retailers) > 0
            choices = Choices(
                **_given(choices),
                known_sites=self.scenario.sites if is_own or self.keeps_stores else (),
                known_suppliers=[own.name for own in self.scenario.suppliers if has_suppliers],
            )
        if self.demand_days is None or choices.extending:
            return choices
        has_deviations = self.keeps_stores and self.scenario.retailers.sds.any()
        cv = choices.cv if has_deviations else choices.cv or 0.0
        return replace(choices, season=1, lead=0, forecast=False, cv=cv)

    def merged(self, draft: Draft) -> Merged | None:
        """Work out the scenario that the import would give, if the draft is ready."""
        if draft.retailers is None:
            return None
        if self.keeps_stores:
            return draft.merged_into(self.scenario, self.mode)
        base = base_for_import(self.scenario, self.example, draft.geographic, draft.unit)
        if not base.name or (self.example is not None and base.name == self.example.name):
            base = base.with_values({"name": Path(self.file_name).stem})
        merged = draft.merged_into(self._of_chosen_kind(base), self.mode)
        is_switched = merged.scenario.all_year != self.scenario.all_year
        if is_switched and (base.sites or base.warehouse.opening_cost):
            span = "a year" if merged.scenario.all_year else "one season"
            merged.changes.say(f"Opening costs and capacities now count for {span}: check them.")
        return merged

    def _of_chosen_kind(self, base: Scenario) -> Scenario:
        """Make the scenario one of a season or of all year, without converting its figures."""
        if self.demand_days is None:
            without_past = base.with_retailers(base.retailers.with_sales(None))
            return switched(without_past, DAYS_A_YEAR).scenario if base.all_year else base
        if base.all_year:
            return base.with_values({"restocking.demand_days": self.demand_days})
        return restocked(base, self.demand_days)


def _given(choices: Choices) -> dict[str, Any]:
    keys = (own.name for own in fields(choices) if own.name not in _OF_SCENARIO)
    return {key: getattr(choices, key) for key in keys}
