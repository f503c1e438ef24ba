"""Several warehouses: their sites, their retailers and their orders, chosen together.

`search` drives the work. It takes a change from `moves`, lets the region around it `settle`,
and keeps the result if true profit rose. `placement` puts one warehouse in its best place, and
`rules` holds what the planner allows.
"""

from engine.solvers.network.rules import broken_rule
from engine.solvers.network.search import plan_network

__all__ = ["broken_rule", "plan_network"]
