"""Newton's method for the weighted geometric median, on the plane or the unit sphere.

    minimise f(x) = Σ w_i·d(x, a_i)

The cost has a kink at every place a_i, and the best site is often on or beside one. Each step
therefore keeps the strongest nearby kink exact and models only the other places by a quadratic.
Landing on a place, leaving one and ordinary Newton steps are then all the same step.

SciPy's minimisers assume a smooth cost, and give no bound on their error, which our proofs need.
Flat vectors are held as complex numbers, which are much quicker than arrays of two.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Floats
from engine.costing.geometry.base import Median

_MAX_STEPS = 300
# Places closer than this share of the diameter count as one kink.
_SAME_PLACE = 1e-12
# Wider shares, which are tried if the descent ends with too large a gap.
_WIDER_MERGES = tuple(10.0**-power for power in (8, 9, 10, 11))
# Rounding moves a cost by up to this share of it, and a point on the sphere by up to this angle.
_COST_ROUNDING, _ANGLE_ROUNDING = 4e-15, 1e-15
# A place within this angle of the site's antipode pulls every way alike.
_ANTIPODE = 1e-9
# See `_model_minimum`. Damping falls after a good step, and rises after a bad one.
_FIRST_DAMPING, _LEAST_DAMPING = 1e-6, 1e-14
# A step that gains less than this share of its promise has leapt over a tight cluster of places.
_LEAP_SHARE = 0.2
# The limits of the search for a step's length.
_ROOT_STEPS, _ROOT_PRECISION = 50, 1e-14


class _LocalModel(NamedTuple):
    """The cost near one site, in flat coordinates with the site at their origin.

    `kink` is the place that pulls hardest. `gradient` and `hessian` are those of all the others,
    and `gap` bounds how far `cost` is above the least cost.
    """

    site: Floats
    axes: Floats | None
    cost: float
    gap: float
    kink: int
    kink_weight: float
    kink_offset: complex
    gradient: complex
    hessian: tuple[float, float, float]
    # The curvature of Weiszfeld's quadratic, which lies above the cost everywhere.
    stiffness: float


class Descent:
    """Finds the best site for one set of places, whose hull is at most `diameter` across.

    A place with half of all the weight or more is itself the best site:

    >>> places = np.array([[0.0, 4.0, 0.0], [0.0, 0.0, 3.0]])
    >>> found = Descent(places, 5.0).run(np.array([3.0, 1.0, 1.0]), np.ones(2), precision=1e-9)
    >>> found.place, round(found.cost, 6)
    (0, 7.0)
    """

    def __init__(self, vectors: Floats, diameter: float) -> None:
        self.vectors = vectors
        self.diameter = diameter
        # Every step reuses this, as on large networks fresh arrays cost more than the arithmetic.
        self._scratch = np.empty((2 * len(vectors) + 3, vectors.shape[1]))
        self._rows = tuple(self._scratch[-3:])

    def run(self, weights: Floats, start: Floats, precision: float) -> Median:
        """Descend from `start` until the gap is within `precision`, as a share of the cost.

        The gap is a true bound where the cost is convex over the places' hull.
        """
        here = self._local_model(weights, start)
        damping = _FIRST_DAMPING
        for _ in range(_MAX_STEPS):
            if here.gap <= precision * here.cost:
                break
            beyond, softest = _model_minimum(here, damping)
            step = here.kink_offset + beyond
            if beyond == 0:
                site = self.vectors[:, here.kink]
            else:
                step *= min(1.0, self.diameter / (abs(step) + TINY))
                site = _moved(here, step)
            trial = self._local_model(weights, site)
            # Close to the optimum costs differ only by rounding, and the gap is the better judge.
            noise = _COST_ROUNDING * here.cost
            if trial.cost < here.cost - noise or (
                trial.cost <= here.cost + noise and trial.gap < here.gap
            ):
                # After a leap the damping rises, or the next step would leap back.
                leapt = here.cost - trial.cost + noise < _LEAP_SHARE * _promised(here, step)
                here = trial
                damping = min(1.0, 4 * softest) if leapt else max(damping / 4, _LEAST_DAMPING)
            elif damping >= 1:
                break
            else:
                damping = min(1.0, 4 * softest)
        return self._median(weights, here, precision)

    def _median(self, weights: Floats, here: _LocalModel, precision: float) -> Median:
        """State where a descent has ended, with the least gap that can be shown there."""
        rounding = 0.0 if here.axes is None else _ANGLE_ROUNDING
        on_place = abs(here.kink_offset) <= _SAME_PLACE * self.diameter + rounding
        gap = min(here.gap, here.cost)
        if gap > precision * here.cost:
            # Among places that all but coincide, rounding hides the optimum until they are merged.
            merged = (self._local_model(weights, here.site, share) for share in _WIDER_MERGES)
            gap = min(gap, *(model.gap for model in merged))
        return Median(here.site, here.cost, gap, here.kink if on_place else None)

    def _local_model(
        self, weights: Floats, site: Floats, same_place: float = _SAME_PLACE
    ) -> _LocalModel:
        """Model the cost near a site as one kink, and a quadratic for all the other places."""
        axes, offsets, cosine, spare = self._measure(weights, site)
        squares, distance, pulls = self._rows
        cost, slack = float(weights.dot(distance)), same_place * self.diameter
        kink, kink_weight, merged = self._take_out_kink(weights, offsets, slack)
        near = float(distance[kink])
        direction = complex(*offsets[:, kink].tolist()) / math.sqrt(squares[kink])

        gradient = -complex(*offsets.dot(pulls).tolist())
        stiffness = float(np.add.reduce(pulls))
        if cosine is not None:
            pulls *= cosine
        pulls /= squares
        np.multiply(offsets, pulls, out=spare)
        (xx, xy), yy = offsets.dot(spare[0]).tolist(), float(offsets[1].dot(spare[1]))

        # By convexity nothing in the hull is cheaper by more than a subgradient times the
        # diameter. The second form moves the kink onto the site, and pays for that move.
        gap = min(
            abs(gradient - kink_weight * direction) * self.diameter if near > slack else math.inf,
            max(0.0, abs(gradient) - kink_weight) * self.diameter + 2 * kink_weight * near,
        )
        if merged:
            gap += 4 * kink_weight * slack
        if cost < TINY**0.5:
            cost = gap = 0.0
        hessian, offset = (yy, -xy, xx), direction * near
        return _LocalModel(
            site, axes, cost, gap, kink, kink_weight, offset, gradient, hessian, stiffness
        )

    def _measure(
        self, weights: Floats, site: Floats
    ) -> tuple[Floats | None, Floats, Floats | None, Floats]:
        """Fill `_rows` with each place's squared offset, distance, and weight over offset.

        Return the site's axes, the places' flat offsets, the cosines of their distances, and two
        spare rows. On a plane there are no axes and no cosines.
        """
        scratch, size = self._scratch, len(site)
        squares, distance, pulls = self._rows
        offsets = np.subtract(self.vectors, site[:, None], out=scratch[:size])
        spare, axes, cosine = scratch[size : size + 2], None, None
        if size == 3:
            axes = _local_axes(site)
            local = np.matmul(axes, offsets, out=scratch[3:6])
            spare, offsets, cosine = scratch[:2], local[:2], local[2]
            cosine += 1
        np.einsum("ij,ij->j", offsets, offsets, out=squares)
        squares += TINY**2
        np.divide(weights, np.sqrt(squares, out=distance), out=pulls)
        if cosine is not None:
            np.arctan2(distance, cosine, out=distance)
            pulls[distance > math.pi - _ANTIPODE] = 0.0
        return axes, offsets, cosine, spare

    def _take_out_kink(
        self, weights: Floats, offsets: Floats, slack: float
    ) -> tuple[int, float, bool]:
        """Set to 0 the pull of the strongest place, and of any others within `slack` of it.

        Return that place, the weight of them all, and whether others were merged with it.
        """
        _, distance, pulls = self._rows
        kink = int(pulls.argmax())
        near = float(distance[kink])
        twins = ((distance <= near + slack) & (distance >= near - slack)).nonzero()[0]
        if len(twins) <= 1:
            pulls[kink] = 0.0
            return kink, float(weights[kink]), False
        twins = twins[np.abs(offsets[:, twins] - offsets[:, [kink]]).max(axis=0) <= slack]
        pulls[twins] = 0.0
        return kink, float(weights[twins].sum()), len(twins) > 1


def _promised(here: _LocalModel, step: complex) -> float:
    """Return what a step would save if the cost were linear but for the kink."""
    closer = abs(here.kink_offset) - abs(step - here.kink_offset)
    return here.kink_weight * closer - (here.gradient.conjugate() * step).real


def _model_minimum(here: _LocalModel, damping: float) -> tuple[complex, float]:
    """Minimise w·|z| + h·z + ½·zᵀHz, with z measured from the kink.

    H's eigenvalues are raised to `damping` times the stiffness: at 1 that is Weiszfeld's step,
    which always descends. Also returns the damping that the softer direction really had.
    """
    xx, xy, yy = here.hessian
    middle, radius = (xx + yy) / 2, math.hypot((xx - yy) / 2, xy)
    least = damping * here.stiffness + TINY
    hard, soft = max(middle + radius, least), max(middle - radius, least)
    angle = math.atan2(2 * xy, xx - yy) / 2
    turn = complex(math.cos(angle), math.sin(angle))
    offset, gradient = here.kink_offset / turn, here.gradient / turn
    along, across = gradient.real + hard * offset.real, gradient.imag + soft * offset.imag
    softest = max(damping, soft / (here.stiffness + TINY))
    weight = here.kink_weight
    if math.hypot(along, across) <= weight:
        return 0j, softest
    # z = −τ·(I + τH)⁻¹h, where τ makes |(I + τH)⁻¹h| = w. The reciprocal is nearly linear in τ.
    tau = 0.0
    for _ in range(_ROOT_STEPS):
        first, second = along / (1 + hard * tau), across / (1 + soft * tau)
        norm = math.hypot(first, second)
        if norm <= weight * (1 + _ROOT_PRECISION):
            break
        slope = (first / norm) ** 2 / (1 / hard + tau) + (second / norm) ** 2 / (1 / soft + tau)
        tau += (norm / (weight + TINY) - 1) / slope
    return -tau * complex(first, second) * turn, softest


def _local_axes(site: Floats) -> Floats:
    """Return the unit vectors east, north and up at a point of the unit sphere."""
    x, y, z = site.tolist()
    ring = math.hypot(x, y)
    cos, sin = (x / ring, y / ring) if ring > 0 else (1.0, 0.0)
    return np.array([[-sin, cos, 0.0], [-z * cos, -z * sin, ring], [x, y, z]])


def _moved(here: _LocalModel, step: complex) -> Floats:
    if here.axes is None:
        return here.site + np.array([step.real, step.imag])
    angle = abs(step)
    step *= math.sin(angle) / (angle + TINY)
    site = np.array([step.real, step.imag, math.cos(angle)]) @ here.axes
    return site / math.sqrt(site @ site)
