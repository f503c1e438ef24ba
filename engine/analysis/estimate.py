"""The plain estimate, for those who read a history without forecasting it."""

from engine.forecasting.plain import Estimate, estimate_demand

__all__ = ["Estimate", "estimate_demand"]
