"""What an import does to the scenario that is open."""

from dataclasses import dataclass, replace
from pathlib import Path

from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.scenario.edits.study_kind import restocked, switched
from engine.scenario.merge.records import Merged, Mode
from engine.scenario.scenario import Scenario
from gui.state.document import Document
from gui.state.starting import base_for_import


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

    def fitted(self, choices: Choices) -> Choices:
        """Leave the season out of the choices for all year, which also needs no deviation."""
        if self.demand_days is None or choices.extending:
            return choices
        cv = choices.cv if choices.updating else choices.cv or 0.0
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
