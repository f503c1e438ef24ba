"""Choosing sites and sources as a mixed-integer program, which HiGHS solves.

Only linear costs can be stated, so this serves for certain demand, and for finding out whether any
network keeps the rules.
"""

import threading
import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy

from engine.arrays import Flags, Floats, Ints
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.rules import FREE, ChangeLimit, Rules

# A program that sources each retailer would not be solved in time with more lanes.
MOST_SOURCED_LANES = 200_000
# HiGHS cannot be interrupted, so after a Cancel it may run on unseen for this long.
_LONGEST_CALL_S = 20.0
# HiGHS looks at the time only now and then, so we wait this much longer than we allow it.
_GRACE_S, _GRACE_SHARE = 0.2, 0.1
_POLL_S = 0.05
_OPTIMAL, _INFEASIBLE = 0, 2
# A call that ends unsolved after this share of its time was stopped by the time limit.
_TIMED_OUT_SHARE = 0.95
# HiGHS may miss a whole number by this much.
_INTEGER_TOLERANCE = 1e-6


class Program(NamedTuple):
    """A capacitated facility location problem in which each retailer has a single source.

        minimise  Σ fixed_j·y_j + Σ lanes_ji·x_ji + Σ direct_i·z_i

    y_j opens site j, x_ji serves retailer i from it, and z_i ships direct. A cost of inf bars its
    choice. An open site serves someone, and no more load than its capacity. The `forced` sites
    open, and from `least` to `most` in all, within any limit on `changes`.
    """

    fixed: Floats
    lanes: Floats
    direct: Floats
    loads: Floats
    capacities: Floats
    forced: Flags
    least: int
    most: int
    changes: ChangeLimit | None = None

    @classmethod
    def of_rules(
        cls, rules: Rules, candidates: Ints, allowed: Flags, least: int, most: int
    ) -> "Program":
        """State the rules alone, with no costs. `allowed` tells which lanes may be used."""
        may_go_direct = rules.may_go_direct(np.arange(rules.problem.size))
        return cls(
            np.zeros(len(candidates)),
            np.where(allowed, 0.0, np.inf),
            np.where(may_go_direct, 0.0, np.inf),
            rules.problem.warehousing.load,
            rules.capacity[candidates],
            (candidates != FREE) & (candidates < rules.kept),
            least,
            most,
            rules.changes and rules.changes.among(candidates),
        )


class Solution(NamedTuple):
    """The best choices that HiGHS found, and a cost that no solution falls below.

    `choices` holds each retailer's site or DIRECT, and is None if no solution was found. `bound` is
    inf if HiGHS proved that there is none, and -inf if it proved nothing.
    """

    choices: Ints | None
    bound: float


def solve_program(
    program: Program, clock: Clock, share: float = 1.0, nodes: int | None = None
) -> Solution:
    """Solve a program within this share of the time that is left, and so many search nodes."""
    count, size = program.lanes.shape
    sites, retailers = np.nonzero(np.isfinite(program.lanes))
    direct = np.flatnonzero(np.isfinite(program.direct))
    costs = np.r_[program.fixed, program.lanes[sites, retailers], program.direct[direct]]
    lanes, each_site = count + np.arange(len(sites)), np.arange(count)
    rows = _Rows(len(costs))
    rows.add(size, 1, 1, (np.r_[retailers, direct], np.arange(count, len(costs)), 1))
    # A lane needs its site open, and an open site needs a lane.
    loose = np.flatnonzero(~program.forced[sites])
    rows.add(
        len(loose),
        -np.inf,
        0,
        (np.arange(len(loose)), lanes[loose], 1),
        (np.arange(len(loose)), sites[loose], -1),
    )
    rows.add(count, 0, np.inf, (sites, lanes, 1), (each_site, each_site, -1))
    wanted = np.bincount(sites, program.loads[retailers], count)
    if (wanted > program.capacities).any():
        room = np.minimum(program.capacities, wanted)
        rows.add(
            count,
            -np.inf,
            0,
            (sites, lanes, program.loads[retailers]),
            (each_site, each_site, -room),
        )
    rows.add(1, program.least, program.most, (0 * each_site, each_site, 1))
    if program.changes is not None:
        steps, spare = program.changes
        rows.add(1, -np.inf, spare, (0 * each_site, each_site, steps.astype(np.float64)))
    lowest = np.r_[program.forced, np.zeros(len(costs) - count)]
    values, bound = _run(costs, lowest, rows, clock, share, nodes)
    if values is None:
        return Solution(None, bound)
    choices, used = np.full(size, DIRECT), values[lanes] > 0.5
    choices[retailers[used]] = sites[used]
    return Solution(choices, bound)


def fewest_covering(reaches: Flags, forced: Flags, clock: Clock) -> tuple[Ints | None, float]:
    """Return the fewest sites found that reach every retailer, and a lower bound on their number.

    `reaches` has a row for each site and a column for each retailer. The `forced` sites are always
    among those returned.
    """
    reaches = np.unique(reaches[:, ~reaches[forced].any(axis=0)], axis=1)
    sites, retailers = np.nonzero(reaches)
    rows = _Rows(len(reaches))
    rows.add(reaches.shape[1], 1, np.inf, (retailers, sites, 1))
    values, bound = _run(np.ones(len(reaches)), forced.astype(np.float64), rows, clock, 0.5, None)
    return None if values is None else np.flatnonzero(values > 0.5), whole_bound(bound)


def whole_bound(bound: float) -> float:
    """Round up HiGHS's lower bound on a cost that must be a whole number. It may be infinite."""
    return float(np.ceil(bound - _INTEGER_TOLERANCE))


class _Rows:
    """The constraints of a program, gathered a block at a time."""

    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._cells: list[Any] = []
        self._limits: list[tuple[float, float]] = []

    def add(
        self, count: int, low: float, high: float, *parts: tuple[Ints, Ints, Floats | float]
    ) -> None:
        """Add `count` constraints low ≤ Σ ≤ high. Each part gives rows, columns and values."""
        for rows, columns, values in parts:
            self._cells.append(np.broadcast_arrays(rows + len(self._limits), columns, values))
        self._limits += [(low, high)] * count

    def constraint(self) -> Any:
        rows, columns, values = map(np.concatenate, zip(*self._cells, strict=True))
        cells = (rows.astype(np.int32), columns.astype(np.int32))
        shape = (len(self._limits), self._columns)
        matrix = scipy.sparse.csc_array((values.astype(np.float64), cells), shape=shape)
        return scipy.optimize.LinearConstraint(matrix, *np.reshape(self._limits, (-1, 2)).T)


def _run(
    costs: Floats, lowest: Floats, rows: _Rows, clock: Clock, share: float, nodes: int | None
) -> tuple[Floats | None, float]:
    """Return the best values that HiGHS found, if any, and its bound on their cost."""
    if clock.over():
        return None, -np.inf
    seconds = min(share * clock.left, _LONGEST_CALL_S)
    arguments = {
        "integrality": np.ones(len(costs)),
        "bounds": scipy.optimize.Bounds(lowest, 1),
        "constraints": rows.constraint(),
        "options": {"time_limit": seconds, "node_limit": nodes, "mip_rel_gap": 0.0, "threads": 1},
    }
    # SciPy does not list this option. It passes it on to HiGHS, and warns that it has done so.
    warnings.filterwarnings("ignore", r"Unrecognized options detected: \{'threads'\}")
    began = time.perf_counter()
    result = _awaited(lambda: scipy.optimize.milp(costs, **arguments), seconds, clock)
    if result is None or result.status != _OPTIMAL:
        clock.ran_out |= time.perf_counter() - began >= _TIMED_OUT_SHARE * seconds
    if result is None:
        return None, -np.inf
    # SciPy gives the same status to a model that HiGHS refuses to read, which proves nothing.
    if result.status == _INFEASIBLE and "infeasible" in result.message:
        return None, np.inf
    bound = result.fun if result.status == _OPTIMAL else result.get("mip_dual_bound")
    return result.x, -np.inf if bound is None else float(bound)


def _awaited(solve: Callable[[], Any], seconds: float, clock: Clock) -> Any:
    """Call HiGHS on a thread of its own. Return None if it is cancelled or overruns its time.

    The thread is then left to finish unseen. It is no daemon, because a daemon that returns from
    native code while Python shuts down can crash the process.
    """
    results: list[Any] = []
    solving = threading.Thread(target=lambda: results.append(solve()), name="HiGHS")
    deadline = time.perf_counter() + _GRACE_S + min((1 + _GRACE_SHARE) * seconds, clock.left)
    solving.start()
    while solving.is_alive() and time.perf_counter() < deadline and not clock.monitor.should_stop():
        solving.join(_POLL_S)
        clock.preview_due()
    return results[0] if results else None
