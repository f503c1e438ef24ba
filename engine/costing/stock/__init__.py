"""How much a stock point should order, and what that stock costs or earns."""

from engine.costing.stock.newsvendor import Newsvendor
from engine.costing.stock.policy import StockPolicy
from engine.costing.stock.restocking import Restocking

POLICIES: tuple[type[StockPolicy], ...] = (Newsvendor, Restocking)
