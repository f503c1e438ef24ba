"""The best network among listed sites, with a bound on what any such network could earn.

Start at `solving.solve_listed`. It works in costs, which `cost_table` lists for every site and
retailer, and closes in on the least cost from two sides:

- From above, `local_search` finds good networks by opening, closing and swapping sites.
- From below, `relaxation` gives a cost that no network can beat, for any prices on the retailers,
  and `price_steps` moves the prices to raise it. Pooled stock is too awkward a cost to relax, so a
  `minorant` stands in for it: a simpler cost that is never higher.

While the two differ, `branching` splits the networks into parts, each a `node`, and bounds each
part. `subsets` replaces all this for up to ten retailers. If the local search finds no network that
keeps the rules, `feasibility` finds one or proves that there is none. `groundwork` holds what
the searches for several options share.

The method follows Daskin, Coullard and Shen (2002), "An inventory-location model", Annals of
Operations Research 110.
"""

from engine.solvers.network.listed.groundwork import Groundwork
from engine.solvers.network.listed.solving import solve_listed, suits

__all__ = ["Groundwork", "solve_listed", "suits"]
