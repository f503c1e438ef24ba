"""The network that a scenario keeps, and whether it was found for the inputs as they are now."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.scenario.schema import LANE_COLUMNS, RETAILER_COLUMNS
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.sourcing import Status
from engine.scenario.tables.design import Design
from engine.scenario.tables.inputs import Inputs
from engine.scenario.tables.quotes import ENDS
from engine.scenario.tables.retailers import DEMAND_KEYS, OVERRIDES

# Keys that change no plan's profit and no rule, wherever they stand.
_WITHOUT_EFFECT = (
    "name",
    "id",
    "currency",
    "samples",
    "reading",
    "search",
    "wholesale_price",
    "load_unit",
    "bill_today",
    "reach",
    "what_ifs",
)


@dataclass(frozen=True, eq=False)
class KeptPlan:
    """A saved network. What its search found holds only while `digest` still gives `inputs`."""

    design: Design
    inputs: str = ""
    # "priced" once the planner has shaped it.
    status: Status = "priced"
    # The best profit found for each number of warehouses tried.
    curve: Mapping[int, float] = field(default_factory=dict)
    # A profit that no network under the same rules can exceed.
    bound: float | None = None

    @property
    def shaped(self) -> bool:
        """Whether the network is the planner's own work, and not a search's."""
        return self.status == "priced"

    @property
    def searched_gap(self) -> float | None:
        """The most that a network could have earned beyond the best that the last search found."""
        if self.bound is None or not self.curve:
            return None
        return self.bound - max(self.curve.values())

    def is_for(self, scenario: Inputs) -> bool:
        """Whether the last search was made for the scenario's inputs as they are now."""
        return self.inputs == digest(scenario)

    def contents(self, scenario: Inputs) -> Contents:
        curve = [{"warehouses": k, "profit": profit} for k, profit in sorted(self.curve.items())]
        found = {"inputs": self.inputs, "status": self.status, "bound": self.bound, "curve": curve}
        return self.design.to_dict(scenario) | found

    @classmethod
    def from_contents(cls, scenario: Inputs, data: Mapping[str, Any]) -> "KeptPlan":
        return cls(
            Design.from_dict(scenario, data),
            data.get("inputs", ""),
            data.get("status", "priced"),
            {point["warehouses"]: point["profit"] for point in data.get("curve", ())},
            data.get("bound"),
        )


def digest(scenario: Inputs) -> str:
    """A fingerprint of everything that decides which network is best."""
    found = hashlib.sha256(json.dumps(_with_effect(scenario.settings_dict())).encode())
    quotes, retailers = scenario.quotes, scenario.retailers
    # A column that a later format added counts only once it is used, so that the fingerprints in
    # older files stay true.
    own = [key for key in OVERRIDES if RETAILER_COLUMNS[key].since == 1 or retailers.has(key)]
    figures = [key for key, each in LANE_COLUMNS.items() if each.since == 1 or quotes.has(key)]
    columns = [retailers.columns[key] for key in ("x", "y", *DEMAND_KEYS, *own, "locked")]
    if scenario.network.max_changes is not None:
        columns.append(retailers.columns["today"])
    columns += [getattr(quotes, end) for end in ENDS] + [quotes.figures[key] for key in figures]
    for column in columns:
        # Every NaN, and either 0, must give the same bytes.
        found.update(np.where(np.isnan(column), np.inf, column + 0.0).tobytes())
    return found.hexdigest()[:16]


def _with_effect(value: object) -> object:
    if isinstance(value, dict):
        return {
            key: _with_effect(part) for key, part in value.items() if key not in _WITHOUT_EFFECT
        }
    return [_with_effect(entry) for entry in value] if isinstance(value, list) else value
