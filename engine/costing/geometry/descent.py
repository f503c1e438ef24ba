"""Newton's method for the weighted geometric median, on the plane or the unit sphere.

The cost has a kink at every place, and the best site is often on or beside one. Each step
therefore keeps the strongest nearby kink exact and models only the other places by a quadratic.
Landing on a place, leaving one and ordinary Newton steps are then all the same step.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Floats
from engine.costing.geometry.base import Median

_MAX_STEPS = 300
# Places closer than this share of the diameter count as one kink.
_SAME_PLACE = 1e-12


class _LocalModel(NamedTuple):
    """The cost near one site, in flat coordinates with the site at their origin."""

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
    """Descends among one set of places, whose hull is at most `diameter` across."""

    def __init__(self, vectors: Floats, diameter: float) -> None:
        self.vectors = vectors
        self.diameter = diameter
        # Reused by every step: on large networks fresh arrays cost more than the arithmetic.
        self._scratch = np.empty((2 * len(vectors) + 3, vectors.shape[1]))
        self._rows = tuple(self._scratch[-3:])

    def run(self, weights: Floats, start: Floats, precision: float) -> Median:
        """Descend from `start`. The gap holds where the cost is convex over the hull."""
        here = self._local_model(weights, start)
        damping = 1e-6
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
            noise = 4e-15 * here.cost
            if trial.cost < here.cost - noise or (
                trial.cost <= here.cost + noise and trial.gap < here.gap
            ):
                # A step that gains little has leapt over a tight cluster, and would leap back.
                leapt = here.cost - trial.cost + noise < 0.2 * _promised(here, step)
                here, damping = trial, min(1.0, 4 * softest) if leapt else max(damping / 4, 1e-14)
            elif damping >= 1:
                break
            else:
                damping = min(1.0, 4 * softest)
        rounding = 0.0 if here.axes is None else 1e-15
        on_place = abs(here.kink_offset) <= _SAME_PLACE * self.diameter + rounding
        place = here.kink if on_place else None
        gap = min(here.gap, here.cost)
        if gap > precision * here.cost:
            # Rounding can hide the optimum among places that all but coincide. Merging them can't.
            gap = min(
                gap,
                *(
                    self._local_model(weights, here.site, 10.0**-power).gap
                    for power in (8, 9, 10, 11)
                ),
            )
        return Median(here.site, here.cost, gap, place)

    def _local_model(
        self, weights: Floats, site: Floats, same_place: float = _SAME_PLACE
    ) -> _LocalModel:
        scratch, diameter, size = self._scratch, self.diameter, len(site)
        squares, distance, pulls = self._rows
        offsets = np.subtract(self.vectors, site[:, None], out=scratch[:size])
        spare, axes = scratch[size : size + 2], None
        if size == 3:
            axes = _local_axes(site)
            local = np.matmul(axes, offsets, out=scratch[3:6])
            spare, offsets, cosine = scratch[:2], local[:2], local[2]
            cosine += 1
        np.einsum("ij,ij->j", offsets, offsets, out=squares)
        squares += TINY**2
        np.divide(weights, np.sqrt(squares, out=distance), out=pulls)
        if axes is not None:
            np.arctan2(distance, cosine, out=distance)
            pulls[distance > math.pi - 1e-9] = 0.0  # an antipode pulls every way alike
        cost = float(weights.dot(distance))

        kink = int(pulls.argmax())
        near, slack = float(distance[kink]), same_place * diameter
        twins = ((distance <= near + slack) & (distance >= near - slack)).nonzero()[0]
        if len(twins) > 1:
            twins = twins[np.abs(offsets[:, twins] - offsets[:, [kink]]).max(axis=0) <= slack]
            kink_weight, pulls[twins] = float(weights[twins].sum()), 0.0
        else:
            kink_weight, pulls[kink] = float(weights[kink]), 0.0
        direction = complex(*offsets[:, kink].tolist()) / math.sqrt(squares[kink])

        gradient = -complex(*offsets.dot(pulls).tolist())
        stiffness = float(np.add.reduce(pulls))
        if axes is not None:
            pulls *= cosine
        pulls /= squares
        np.multiply(offsets, pulls, out=spare)
        (xx, xy), yy = offsets.dot(spare[0]).tolist(), float(offsets[1].dot(spare[1]))

        # By convexity nothing in the hull is cheaper by more than a subgradient times the
        # diameter. The second form moves the kink onto the site, and pays for that move.
        gap = min(
            abs(gradient - kink_weight * direction) * diameter if near > slack else math.inf,
            max(0.0, abs(gradient) - kink_weight) * diameter + 2 * kink_weight * near,
        )
        if len(twins) > 1:
            gap += 4 * kink_weight * slack
        if cost < TINY**0.5:
            cost = gap = 0.0
        hessian, offset = (yy, -xy, xx), direction * near
        return _LocalModel(
            site, axes, cost, gap, kink, kink_weight, offset, gradient, hessian, stiffness
        )


def _promised(here: _LocalModel, step: complex) -> float:
    """What a step would save if only the kink bent the cost."""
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
    for _ in range(50):
        first, second = along / (1 + hard * tau), across / (1 + soft * tau)
        norm = math.hypot(first, second)
        if norm <= weight * (1 + 1e-14):
            break
        slope = (first / norm) ** 2 / (1 / hard + tau) + (second / norm) ** 2 / (1 / soft + tau)
        tau += (norm / (weight + TINY) - 1) / slope
    return -tau * complex(first, second) * turn, softest


def _local_axes(site: Floats) -> Floats:
    """East, north and up at a point of the unit sphere."""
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
