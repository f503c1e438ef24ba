"""The shapes that a season's demand can have. A new one is a module, listed here."""

from engine.costing.demand.distribution import Distribution
from engine.costing.demand.gamma import Gamma, is_lumpy
from engine.costing.demand.normal import Normal

__all__ = ["DISTRIBUTIONS", "Distribution", "is_lumpy"]

DISTRIBUTIONS: dict[str, Distribution] = {"normal": Normal(), "gamma": Gamma()}
