"""What a leg costs in each freight mode."""

from dataclasses import dataclass

from engine.model.arrays import Values


@dataclass(frozen=True)
class Tariff:
    """A leg costs p + r·q, p + r·d or p + r·q·d."""

    by_quantity: bool
    by_distance: bool

    def cost(self, fixed: Values, rate: Values, quantity: Values, distance: Values) -> Values:
        charge = rate * quantity if self.by_quantity else rate
        # A distance that does not count must still give the result its shape.
        return fixed + (charge * distance if self.by_distance else charge + 0 * distance)

    def per_unit(self, rate: Values, distance: Values) -> Values:
        """What one more unit adds to the cost: the model's t."""
        if not self.by_quantity:
            return 0.0
        return rate * distance if self.by_distance else rate

    def per_distance(self, rate: Values, quantity: Values) -> Values:
        """What one more mile or km adds to the cost: the leg's pull on a warehouse."""
        if not self.by_distance:
            return rate * 0.0
        return rate * quantity if self.by_quantity else rate


TARIFFS = {
    "quantity": Tariff(by_quantity=True, by_distance=False),
    "distance": Tariff(by_quantity=False, by_distance=True),
    "quantity_distance": Tariff(by_quantity=True, by_distance=True),
}
