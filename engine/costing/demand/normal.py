"""Normal demand. φ is the standard normal density, and Φ its distribution function.

Source: Zhi, Li and Chen (2025), section 4. `Distribution` lists the symbols and their units.
"""

import numpy as np
import scipy  # scipy.special loads on first use, which keeps it out of start-up

from engine.arrays import TINY, Flags, Floats, Values
from engine.costing.demand.distribution import (
    BELOW_ONE,
    DENSITY_AT_ZERO,
    LUMPY_SPREAD,
    Distribution,
    Sampler,
)


class Normal(Distribution):
    label = "Bell-shaped"
    adds_up = True

    def quantile(self, mean: Floats, sd: Floats, share: Values) -> Floats:
        """Return Q = max(0, μ + σ·Φ⁻¹(p)), or 0 if p is 0.

        >>> round(float(Normal().quantile(100, 20, 0.75)), 2)  # 100 + 20 × 0.6745
        113.49
        """
        z = scipy.special.ndtri(np.minimum(share + TINY, BELOW_ONE))
        return np.maximum(mean + sd * z, 0.0) * np.sign(share)

    def shortfall(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """Return σ·R((Q − μ)/σ), where R(z) = φ(z) − z·(1 − Φ(z)) is the standard loss function.

        >>> round(float(Normal().shortfall(100, 20, 100)), 2)  # 20/√(2π)
        7.98
        """
        deficit = mean - order
        z = deficit / (sd + TINY)
        return sd * DENSITY_AT_ZERO * np.exp(-0.5 * z * z) + deficit * scipy.special.ndtr(z)

    def stockout_chance(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """Return 1 − Φ((Q − μ)/σ).

        >>> round(float(Normal().stockout_chance(100, 20, 120)), 4)  # 1 − Φ(1)
        0.1587
        """
        chance = scipy.special.ndtr((mean - order) / (sd + TINY))
        return np.where(sd > 0, chance, mean > order)

    def sampler(self, mean: Floats, sd: Floats, correlation: float) -> Sampler:
        def draw(scores: Floats) -> Floats:
            scores *= sd
            scores += mean
            return scores

        return Sampler(correlation, draw)

    def negative_chance(self, mean: Floats, sd: Floats) -> Floats:
        return scipy.special.ndtr(-mean / (sd + TINY)) * (sd > 0)

    def is_rough(self, mean: Floats, sd: Floats) -> Flags:
        """Whether σ > μ/2, where the negative tail is too large to ignore."""
        return sd > LUMPY_SPREAD * mean

    def quantile_formula(self, mean: str, sd: str, share: str) -> str:
        return f"IF({share}>0,MAX(0,{mean}+{sd}*_xlfn.NORM.S.INV({share})),0)"

    def chance_formula(self, mean: str, sd: str, order: str) -> str:
        return f"IF({sd}>0,_xlfn.NORM.S.DIST(({mean}-{order})/{sd},TRUE),IF({mean}>{order},1,0))"

    def short_formula(self, mean: str, sd: str, order: str, chance: str) -> str:
        density = f"IF({sd}>0,{sd}*_xlfn.NORM.S.DIST(({mean}-{order})/{sd},FALSE),0)"
        return f"{density}+({mean}-{order})*{chance}"
