"""Several warehouses: their sites, their retailers and their orders, chosen together.

`planning` is the way in. `search` drives the work: it takes a change from `moves`, lets the region
around it `settle`, and keeps the result if true profit rose. `placement` puts one warehouse in its
best place, and `rules` holds what the planner allows.
"""

from engine.solvers.network.planning import plan_network

__all__ = ["plan_network"]
