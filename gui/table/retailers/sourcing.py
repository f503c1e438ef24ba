"""The sources of the shown plan and of today, by name, and the edits that change them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Ints
from engine.presentation.numbers import Numbers
from engine.presentation.wording import site_name
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import DIRECT, Design
from engine.solvers import shaping
from gui.network.reshaping import refuse_locked
from gui.table.base.names import Names

DIRECT_NAME = "Direct"


class Sourcing:
    """Names and changes the retailers' sources. `design` is None until there is a plan."""

    def __init__(self, scenario: Scenario, design: Design | None, numbers: Numbers) -> None:
        self.scenario, self.numbers = scenario, numbers
        self.known = design is not None
        self.design = (design or Design.direct(scenario)).fitted(scenario)
        self._premises = [site.premises(scenario) for site in self.design.sites]
        used = {each.own_site for each in self._premises}
        self._idle_sites = [row for row in range(len(scenario.sites)) if row not in used]

    @cached_property
    def own_names(self) -> Names:
        """Direct and the own sites: what today's source and a lock can be."""
        sites = map(self._own_site, range(len(self.scenario.sites)))
        return Names([(DIRECT_NAME, ""), *sites], "Direct or a site under My sites")

    @cached_property
    def names(self) -> Names:
        """Direct, the design's warehouses, and then the own sites that it does not use."""
        warehouses = [
            (site_name(self.scenario, each, self.numbers), f"warehouse {number}")
            if each.own_site is None
            else self._own_site(each.own_site)
            for each, number in zip(self._premises, self.design.numbers, strict=True)
        ]
        places = [(DIRECT_NAME, ""), *warehouses, *map(self._own_site, self._idle_sites)]
        return Names(places, "Direct, a warehouse of this plan or a site under My sites")

    @cached_property
    def sources(self) -> NDArray[Any]:
        return np.array(self.names.labels, dtype=object)[self.design.sources + 1]

    @cached_property
    def today(self) -> NDArray[Any]:
        return self._named("today")

    @cached_property
    def locks(self) -> NDArray[Any]:
        return self._named("locked")

    @cached_property
    def locked(self) -> Flags:
        return ~np.isnan(self.scenario.retailers["locked"])

    def with_today(self, scenario: Scenario, rows: Ints, labels: Sequence[str]) -> Scenario:
        sources = [self.own_names.index(label) - 1 if label else np.nan for label in labels]
        return scenario.with_retailers(scenario.retailers.edited(rows, {"today": sources}))

    def moved(self, scenario: Scenario, rows: Ints, labels: Sequence[str]) -> tuple[Scenario, int]:
        """Move retailers in `scenario`, which may hold a paste's other edits. Also counts them."""
        targets = np.array([self.names.index(label) - 1 for label in labels], dtype=np.intp)
        design = self.design.fitted(scenario)
        moving = design.sources[rows] != targets
        if not moving.any():
            return scenario, 0
        rows, targets = rows[moving], targets[moving]
        own = [*(each.own_site for each in self._premises), *self._idle_sites, DIRECT]
        refuse_locked(scenario, rows, np.array(own, dtype=np.float64)[targets])
        sources = design.sources.copy()
        for target in np.unique(targets).tolist():
            index = target
            if target >= len(self._premises):
                site = self._idle_sites[target - len(self._premises)]
                design, index = shaping.opened(scenario, design, site)
            sources[rows[targets == target]] = index
        return shaping.with_kept_design(scenario, replace(design, sources=sources)), len(rows)

    def with_locks(self, scenario: Scenario, rows: Ints) -> Scenario:
        """Lock retailers to their sources. Those that are locked already keep their locks."""
        rows = rows[np.isnan(scenario.retailers["locked"][rows])]
        if not len(rows):
            return scenario
        design = self.design.fitted(scenario)
        names = [site_name(scenario, s.premises(scenario), self.numbers) for s in design.sites]
        return shaping.locked(scenario, design, rows, names)

    def _own_site(self, row: int) -> tuple[str, str]:
        return self.scenario.sites[row].name, f"site {row + 1}"

    def _named(self, key: str) -> NDArray[Any]:
        labels = np.array(["", *self.own_names.labels], dtype=object)
        return labels[np.nan_to_num(self.scenario.retailers[key] + 2).astype(np.intp)]
