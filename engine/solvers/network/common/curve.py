"""The best profit found for each number of warehouses."""

import math


class Curve:
    """Keeps the best profit met at each number, and tells findings from points passed on the way.

    A search prices many networks that nobody would choose: its starts, the relaxation's guesses,
    and plans that only show that the rules can be kept. One of those may be all that it has met
    at some number. A number therefore counts only once the search has *finished* a network of that
    size, by choosing its sites and settling its sources without being cut short.

    >>> curve = Curve()
    >>> curve.meet(2, 700.0)
    >>> curve.meet(5, -25_000.0)
    >>> curve.finish(2, 650.0)
    >>> curve.findings()
    {2: 700.0}
    """

    def __init__(self) -> None:
        self._best: dict[int, float] = {}
        self._finished: set[int] = set()

    def would_rise(self, count: int, profit: float) -> bool:
        return profit > self._best.get(count, -math.inf)

    def meet(self, count: int, profit: float) -> None:
        """Note a network's profit, which is -inf if it breaks a rule."""
        if self.would_rise(count, profit):
            self._best[count] = profit

    def finish(self, count: int, profit: float) -> None:
        """Note the profit of a finished network, which makes its number a finding."""
        self.meet(count, profit)
        if profit > -math.inf:
            self._finished.add(count)

    def findings(self, more_warehouses: int = 0, more_profit: float = 0.0) -> dict[int, float]:
        """Return the finished points, adding the idle sites and the profit that searches omit."""
        return {k + more_warehouses: self._best[k] + more_profit for k in sorted(self._finished)}
