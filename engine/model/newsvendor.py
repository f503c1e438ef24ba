"""Stock held for one season against normal demand.

Every function takes floats or arrays. Source: Zhi, Li and Chen (2025), section 4.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # scipy.special loads on first use, which keeps it out of start-up

from engine.model.arrays import Values

# Added to a deviation before dividing by it, so that certain demand needs no case of its own.
_TINY = 1e-100
_BELOW_ONE = 1 - 2**-53
_DENSITY_AT_ZERO = 1 / math.sqrt(2 * math.pi)


class Stock(NamedTuple):
    """The demand that a stock point faces, and the least that it may order."""

    mean: Values
    sd: Values
    floor: Values


def quantile(mean: Values, sd: Values, share: Values) -> Values:
    """The stock that covers demand with this probability: max(0, μ + σ·Φ⁻¹(p)), 0 if p ≤ 0.

    >>> round(float(quantile(100, 20, 0.75)), 2)
    113.49
    """
    wanted = share > 0
    z = scipy.special.ndtri(np.where(wanted, np.minimum(share, _BELOW_ONE), 0.5))
    return np.maximum(mean + sd * z, 0.0) * wanted


def shortfall(stock: Stock, order: Values) -> tuple[Values, Values]:
    """Expected units short, σ·R((Q − μ)/σ), and the chance of running out."""
    deficit = stock.mean - order
    z = deficit / (stock.sd + _TINY)
    chance = scipy.special.ndtr(z)
    short = stock.sd * _DENSITY_AT_ZERO * np.exp(-0.5 * z * z) + deficit * chance
    return short, chance * ((stock.sd > 0) | (deficit > 0))


def is_volatile(mean: Values, sd: Values) -> Values:
    """Whether the normal's negative tail is too large to ignore."""
    return sd > 0.5 * mean


def pooled_sd(variance_sum: Values, sd_sum: Values, correlation: float) -> Values:
    """The deviation of total demand: σ0² = (1 − ρ)·Σσi² + ρ·(Σσi)²."""
    return np.sqrt(np.maximum((1 - correlation) * variance_sum + correlation * sd_sum**2, 0.0))


@dataclass(frozen=True)
class Newsvendor:
    """Price s, unit cost c, salvage value v and shortage cost b, all per unit."""

    price: float
    unit_cost: float
    salvage: float
    shortage_cost: float

    def best_order(self, stock: Stock, unit_freight: Values) -> Values:
        """max(floor, quantile((b − c − t)/(b − v))), or the floor when b ≤ c + t.

        >>> round(float(Newsvendor(1, 0.3, 0.12, 1).best_order(Stock(50, 8, 0), 0)), 3)
        56.604
        """
        share = self.critical_ratio(unit_freight)
        return np.maximum(stock.floor, quantile(stock.mean, stock.sd, share))

    def critical_ratio(self, unit_freight: Values) -> Values:
        """The chance of covering demand at which one more unit just pays; 0 if none does."""
        gain = np.maximum(self.shortage_cost - self.unit_cost - unit_freight, 0.0)
        return gain / max(self.shortage_cost - self.salvage, _TINY)

    def terms(self, demand: Values, order: Values, short: Values) -> tuple[Values, ...]:
        """Revenue, salvage, purchase cost and shortage cost. Revenue is earned on all demand."""
        return (
            self.price * demand,
            self.salvage * (order - demand + short),
            self.unit_cost * order,
            self.shortage_cost * short,
        )

    def outcome(self, demand: Values, order: Values, short: Values) -> Values:
        """s·D + v·(Q − D + short) − c·Q − b·short, for expected or for drawn demand."""
        revenue, salvage, purchase, shortage = self.terms(demand, order, short)
        return revenue + salvage - purchase - shortage

    def margin(self, stock: Stock, order: Values) -> Values:
        """Expected profit before freight and fixed costs."""
        return self.outcome(stock.mean, order, shortfall(stock, order)[0])
