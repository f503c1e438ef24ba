"""How much a stock point should order, and what that stock costs or earns."""

from engine.costing.stock.newsvendor import Newsvendor
from engine.costing.stock.policy import StockPolicy

POLICIES: tuple[type[StockPolicy], ...] = (Newsvendor,)


def input_applies(policy: type[StockPolicy], key: str) -> bool:
    """Whether a setting counts under a policy. One that no policy claims counts under all."""
    return key in policy.inputs or not any(key in other.inputs for other in POLICIES)
