"""Finding what differs between two scenarios' sources today, locks, quoted lanes and networks."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Ints
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan, Warehouse
from engine.scenario.tables.design import DIRECT
from engine.scenario.tables.quotes import ENDS, Quotes
from engine.solvers.result import Result

Pairs = Sequence[Sequence[int]]
# This stands for the row of a place that the current scenario no longer has.
_GONE = -2


@dataclass(frozen=True)
class SourcingChanges:
    """The differences in who serves whom.

    `today` and `locked` name the retailers whose source today, or whose lock, differs. `lanes` and
    `warehouses` are those that only the current scenario has, and `other_lanes` and
    `other_warehouses` those that only the other has.
    """

    today: list[str]
    locked: list[str]
    other_lanes: Quotes
    lanes: Quotes
    other_warehouses: list[Warehouse]
    warehouses: list[Warehouse]
    # The retailers that the two networks serve from different places.
    moved: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {
            "today": self.today,
            "locked": self.locked,
            "lanes": {"other": list(self.other_lanes.to_rows()), "now": list(self.lanes.to_rows())},
            "warehouses": {
                "other": [each.number for each in self.other_warehouses],
                "now": [each.number for each in self.warehouses],
            },
            "moved": self.moved,
        }


def sourcing_changes(
    other: Result, current: Result, suppliers: Pairs, sites: Pairs, retailers: Pairs
) -> SourcingChanges:
    """Compare two results' sourcing. Each pair is a place's row in `other` and in `current`."""
    before, after = other.scenario, current.scenario
    rows_now = (
        _rows_now(suppliers, len(before.suppliers)),
        site_now := _rows_now(sites, len(before.sites)),
        _rows_now(retailers, len(before.retailers)),
    )
    was, now = np.array(retailers, np.intp).reshape(-1, 2).T
    names = after.retailers["name"][now]

    def with_another(key: str) -> list[str]:
        old, new = before.retailers[key][was], after.retailers[key][now]
        stated = ~np.isnan(old)
        old[stated] = site_now[old[stated].astype(np.intp)]
        return list(names[(old != new) & (stated | ~np.isnan(new))])

    old_lanes = _lane_keys(before.quotes, rows_now)
    new_lanes = _lane_keys(after.quotes, None)
    plans = other.plans.get(PlanKind.NETWORK), current.plans.get(PlanKind.NETWORK)
    gone, come, moved = [], [], []
    if plans[0] is not None and plans[1] is not None:
        old, new = _places(plans[0], site_now), _places(plans[1], np.arange(len(after.sites)))
        gone = [each for k, each in enumerate(plans[0].warehouses) if old[k] not in new]
        come = [each for k, each in enumerate(plans[1].warehouses) if new[k] not in old]
        index_now = [new.index(place) if place in new else _GONE for place in old]
        sources = np.array([*index_now, DIRECT])[plans[0].assignment[was]]
        moved = list(names[sources != plans[1].assignment[now]])
    return SourcingChanges(
        with_another("today"),
        with_another("locked"),
        before.quotes.take(~np.isin(old_lanes, new_lanes)),
        after.quotes.take(~np.isin(new_lanes, old_lanes)),
        gone,
        come,
        moved,
    )


def _rows_now(pairs: Pairs, count: int) -> Ints:
    """Return the current row of each of the other scenario's places, or `_GONE`.

    An extra last entry keeps -1, which means direct or no such end, as -1.
    """
    rows = np.append(np.full(count, _GONE), -1)
    for was, now in pairs:
        rows[was] = now
    return rows


def _lane_keys(quotes: Quotes, rows_now: Sequence[Ints] | None) -> np.ndarray[Any, Any]:
    """Pack each lane's ends and figures into one value, so that equal lanes compare equal."""
    ends = [getattr(quotes, end) for end in ENDS]
    if rows_now is not None:
        ends = [rows[end] for rows, end in zip(rows_now, ends, strict=True)]
    table = np.nan_to_num(np.column_stack([*ends, *quotes.figures.values()]), nan=-1.0)
    return table.view(f"S{table.itemsize * table.shape[1]}").ravel()


def _places(plan: Plan, site_now: Ints) -> list[Hashable]:
    """Identify each warehouse by the current row of its site, or by its point if it has none."""
    return [
        each.point if each.site is None else int(site_now[each.site]) for each in plan.warehouses
    ]
