"""What a map shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.analysis.near_optimal import LossMap
from engine.arrays import Floats, Ints, Point
from engine.plans.plan import Plan, Warehouse
from engine.presentation.numbers import Numbers
from engine.presentation.palette import LIGHT, Palette
from engine.scenario.scenario import Scenario
from engine.scenario.schema import Place
from engine.scenario.tables.design import DIRECT

NO_ROWS = np.zeros(0, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Scene:
    """What a map shows. `plan` must be for the same retailers, though they may have moved."""

    scenario: Scenario
    plan: Plan | None = None
    # Where the best warehouse would stand, while a plan without it is shown.
    best_site: Point | None = None
    region: LossMap | None = None
    selected: Ints = field(default_factory=lambda: NO_ROWS)
    # Retailers that are being dragged.
    dragged: Ints = field(default_factory=lambda: NO_ROWS)
    # Places to name even where the map is crowded, besides the sites that the plan uses.
    landmarks: Mapping[Point, str] = field(default_factory=dict)
    numbers: Numbers = field(default_factory=Numbers)
    palette: Palette = field(default_factory=lambda: LIGHT)

    @property
    def has_territories(self) -> bool:
        """Whether retailers are coloured by their source."""
        plan = self.plan
        if plan is None or not plan.premises:
            return False
        return len(plan.premises) > 1 or DIRECT in plan.assignment

    def places(self) -> Floats:
        """Everything that a fitted view should hold."""
        scenario = self.scenario
        others: list[Place | Warehouse] = [
            *scenario.suppliers,
            *scenario.sites,
            *(self.plan.warehouses if self.plan else ()),
        ]
        return np.vstack([scenario.retailers.points, *(place.point for place in others)])
