"""The best network among listed sites, with a bound on what any such network could earn.

`table` states the choice as costs. `relaxation` bounds them from below, with `minorant` standing in
for the pools' risk, and `branching` closes the gap, `node` by node. `interchange` finds good
networks. A handful of retailers goes to `subsets`, and what is linear and small enough to
`programs`, which calls HiGHS.
"""

from engine.solvers.network.listed.solving import solve_listed, suits

__all__ = ["solve_listed", "suits"]
