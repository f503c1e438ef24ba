"""Plan several warehouses: their sites, their retailers and their orders, chosen together.

Start at `planning.plan_network`. It reads the planner's rules, refuses a request that is plainly
impossible, and hands any other to one of two searches:

- `listed` is for warehouses that come from a list. It also proves how good its plan is.
- `free` is for warehouses that may stand anywhere. It gives a good plan, but no bound.

Both take their rules, their prices and their reasons for a refusal from `common`.
"""

from engine.solvers.network.planning import plan_network

__all__ = ["plan_network"]
