"""Gamma demand: never negative, mostly small and now and then large.

Its shape is k = (μ/σ)² and its scale θ = σ²/μ, in units. With σ = 0 or μ = 0, demand is certain. P
is the regularised incomplete gamma function, f the density, and S(Q) = 1 − P(k, Q/θ) the chance of
running out. `Distribution` lists the other symbols. The examples have σ = μ, where demand is
exponential.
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
from engine.costing.demand.tabulated import tabulated_sampler

# Below this σ/μ (a shape of 100,000) the incomplete gamma function loses digits, and spreadsheets
# give up on it. There (D/μ)^⅓ is normal to seven digits: Wilson and Hilferty (1931).
_NARROW = 0.003
# Limits on σ/μ that keep the shape a number.
_LEAST_SPREAD, _MOST_SPREAD = TINY, 1e50
# A tiny shape has quantiles too small for a float. An order counts as at least this many θ, so
# that one rounded to 0 still covers what it was meant to.
_LEAST_ORDER = 1e-300
# Where ln(Q/θ) is below this, the distribution is (Q/θ)^k / Γ(k + 1) to nine digits.
_LOG_OF_SMALL = -21


class Gamma(Distribution):
    label = "Lumpy"

    def quantile(self, mean: Floats, sd: Floats, share: Values) -> Floats:
        """Return Q = θ·P⁻¹(k, p).

        >>> round(float(Gamma().quantile(100, 100, 0.5)), 2)  # 100·ln 2
        69.31
        """
        spread, share = np.broadcast_arrays(_spread(mean, sd), np.minimum(share, BELOW_ONE))
        multiple = np.zeros(spread.shape)
        wide, narrow = (spread >= _NARROW) & (share > 0), (spread < _NARROW) & (share > 0)
        shape = spread[wide] ** -2
        multiple[wide] = scipy.special.gammaincinv(shape, share[wide]) / shape
        if narrow.any():
            third = spread[narrow] / 3
            multiple[narrow] = (1 - third**2 + third * scipy.special.ndtri(share[narrow])) ** 3
        return mean * multiple

    def shortfall(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """Return (μ − Q)·S(Q) + Q·θ·f(Q).

        The usual form, μ·S(Q; k + 1) − Q·S(Q; k), is equal to it but loses digits in the
        subtraction.

        >>> round(float(Gamma().shortfall(100.0, 100.0, 100.0)), 2)  # 100/e
        36.79
        """
        chance, density_term = _tail(mean, sd, order)
        return np.maximum((mean - order) * chance + density_term, 0.0)

    def stockout_chance(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """Return S(Q).

        >>> round(float(Gamma().stockout_chance(100.0, 100.0, 200.0)), 4)  # 1/e²
        0.1353
        """
        return _tail(mean, sd, order)[0]

    def sampler(self, mean: Floats, sd: Floats, correlation: float) -> Sampler:
        return tabulated_sampler(self, mean, _spread(mean, sd), correlation)

    def is_often_nil(self, mean: Floats, sd: Floats) -> Flags:
        return _spread(mean, sd) >= 1

    def quantile_formula(self, mean: str, sd: str, share: str) -> str:
        shape, third = f"({mean}/{sd})^2", f"({sd}/{mean}/3)"
        narrow = f"{mean}*(1-{third}^2+{third}*_xlfn.NORM.S.INV({share}))^3"
        # A spreadsheet's own search fails on the smallest quantiles.
        log = f"(LN({share})+GAMMALN({shape}+1))/{shape}"
        scaled = f"IF({log}<{_LOG_OF_SMALL},EXP(MAX(-700,{log})),GAMMAINV({share},{shape},1))"
        return f"IF({share}>0,{_by_spread(mean, sd, mean, narrow, f'{sd}^2/{mean}*{scaled}')},0)"

    def chance_formula(self, mean: str, sd: str, order: str) -> str:
        narrow = f"_xlfn.NORM.S.DIST(-{_score_formula(mean, sd, order)},TRUE)"
        wide = f"1-GAMMADIST({_scaled_formula(mean, sd, order)},({mean}/{sd})^2,1,TRUE)"
        return _by_spread(mean, sd, f"IF({mean}>{order},1,0)", narrow, wide)

    def short_formula(self, mean: str, sd: str, order: str, chance: str) -> str:
        score, scaled = _score_formula(mean, sd, order), _scaled_formula(mean, sd, order)
        narrow = f"{sd}*({order}/{mean})^(1/3)*_xlfn.NORM.S.DIST({score},FALSE)"
        shape = f"({mean}/{sd})^2"
        wide = f"{mean}*EXP(MAX(-700,{shape}*LN({scaled})-{scaled}-GAMMALN({shape}+1)))"
        return f"MAX(0,({mean}-{order})*{chance}+{_by_spread(mean, sd, '0', narrow, wide)})"


def is_lumpy(means: Floats, sds: Floats) -> bool:
    """Whether one product's demand is better taken as gamma than as normal.

    It is when σ > μ/2 at most of the retailers that sell it, or for most of its units.
    """
    lumpy = (means > 0) & (sds > LUMPY_SPREAD * means)
    return bool(2 * lumpy.sum() > (means > 0).sum() or 2 * means[lumpy].sum() > means.sum())


def _spread(mean: Floats, sd: Floats) -> Floats:
    """Return σ/μ, or 0 if demand is certain."""
    return np.asarray(np.minimum(sd / np.maximum(mean, TINY**2), _MOST_SPREAD) * (mean > 0))


def _tail(mean: Floats, sd: Floats, order: Floats) -> tuple[Floats, Floats]:
    """Return S(Q) and Q·θ·f(Q), from which the chance of running out and the shortfall follow."""
    mean, spread, order = np.broadcast_arrays(mean, _spread(mean, sd), order)
    chance, density_term = np.array(mean > order, dtype=np.float64), np.zeros(mean.shape)
    wide = spread >= _NARROW
    shape = spread[wide] ** -2
    scaled = np.maximum(shape * order[wide] / mean[wide], _LEAST_ORDER)
    # For shapes below 1, this is many times faster than SciPy's gammaincc.
    chance[wide] = np.maximum(1 - scipy.special.gammainc(shape, scaled), 0.0)
    log_density = shape * np.log(scaled) - scaled - scipy.special.gammaln(shape + 1)
    density_term[wide] = mean[wide] * np.exp(log_density)
    narrow = ~wide & (spread > _LEAST_SPREAD)
    if narrow.any():
        root, third = np.cbrt(order[narrow] / mean[narrow]), spread[narrow] / 3
        z = (root - 1) / third + third
        chance[narrow] = scipy.special.ndtr(-z)
        density = DENSITY_AT_ZERO * np.exp(-0.5 * z * z)
        density_term[narrow] = mean[narrow] * spread[narrow] * root * density
    return chance, density_term


def _by_spread(mean: str, sd: str, certain: str, narrow: str, wide: str) -> str:
    """Write an Excel formula that picks one of three, for σ/μ of 0, under `_NARROW`, or above."""
    return f"IF(MIN({mean},{sd})>0,IF({sd}<{_NARROW}*{mean},{narrow},{wide}),{certain})"


def _scaled_formula(mean: str, sd: str, order: str) -> str:
    """Write Q/θ for Excel."""
    return f"MAX({_LEAST_ORDER:G},{order}*{mean}/{sd}^2)"


def _score_formula(mean: str, sd: str, order: str) -> str:
    """Write for Excel the standard normal score of Q, by Wilson and Hilferty's approximation."""
    return f"((({order}/{mean})^(1/3)-1)*3*{mean}/{sd}+{sd}/{mean}/3)"
