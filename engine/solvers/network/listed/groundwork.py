"""What the searches of one scenario share, when only their count or their changes differ."""

from engine.arrays import Floats, Ints
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.listed import subsets
from engine.solvers.network.listed.cost_table import CostTable
from engine.solvers.network.listed.minorant import Minorants


class Groundwork:
    """Makes each costly thing once. It starts afresh when the list of candidates changes."""

    def __init__(self) -> None:
        self._made: tuple[CostTable, Minorants] | None = None
        self._by_subsets: dict[bytes, dict[int, list[Ints]]] = {}
        # The retailers' prices that gave the last search its first bound.
        self.prices: Floats | None = None

    def table(self, pricing: Pricing) -> tuple[CostTable, Minorants]:
        """Return the cost table under this request's rules, and its minorants."""
        if self._made is None or self._made[0].rules.own_rows != pricing.rules.own_rows:
            table = CostTable(pricing)
            self._made, self._by_subsets = (table, Minorants(table)), {}
        return self._made[0].under(pricing), self._made[1]

    def best_by_count(self, table: CostTable) -> dict[int, list[Ints]]:
        """Return `subsets.best_by_count`, which answers every request at once."""
        if (key := table.rules.closable.tobytes()) not in self._by_subsets:
            self._by_subsets[key] = subsets.best_by_count(table)
        return self._by_subsets[key]
