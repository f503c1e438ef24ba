"""The shapes that a season's demand can have: `normal`, and `gamma` for lumpy demand.

Start at `distribution.Distribution`, which lists what the model asks of a shape. `mixed` serves
products of several shapes at once, and `tabulated` draws skewed demand for the simulations. A new
shape is a module with a subclass of `Distribution`, listed in `DISTRIBUTIONS`.
"""

from engine.costing.demand.distribution import Distribution
from engine.costing.demand.gamma import Gamma, is_lumpy
from engine.costing.demand.normal import Normal

__all__ = ["DISTRIBUTIONS", "Distribution", "is_lumpy"]

DISTRIBUTIONS: dict[str, Distribution] = {"normal": Normal(), "gamma": Gamma()}
