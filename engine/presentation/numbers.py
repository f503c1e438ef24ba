"""Numbers as a planner reads them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from engine.arrays import HALF_A_CENT
from engine.scenario.scenario import Scenario
from engine.scenario.settings import SCALES, describe, distance_unit, is_multiplier

# A gain is money with its sign always shown; a number is shown to its significant digits.
Kind = Literal["text", "money", "gain", "units", "percent", "distance", "number"]

# A change is given as a share of its base only if the base is over half a cent, and the share is
# within these limits. Below the lower one a profit has become a loss, and above the upper one
# the share says only that the base is small.
LOWEST_SHARE, HIGHEST_SHARE = -1, 3
# A smaller figure is left over from rounding, and counts as 0.
NOISE = 1e-9

# The parts of a sentence that `spelled` leaves alone, and the amounts that it rewrites.
_QUOTED = r"(?<!\w)'.*?'(?!\w)"
_MONTH = r"\d\d?\.(?:19|20)\d\d\b|(?:19|20)\d\d\.\d\d\b(?!\.\d)"
_AMOUNT = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|(?:0|[1-9]\d*)\.\d+"
_PART = re.compile(rf"{_QUOTED}|(?<![\w.,/])(?:{_MONTH}|({_AMOUNT})(?![\w/]|[.,]\d))")


def share_of(change: float, base: float) -> float | None:
    """A change as a share of its base, or None where a percentage would make no sense."""
    if base > HALF_A_CENT and LOWEST_SHARE * base <= change <= HIGHEST_SHARE * base:
        return change / base
    return None


@dataclass(frozen=True)
class Numbers:
    """Writes figures with a locale's marks and a scenario's currency and unit.

    The process's own locale is never consulted.
    """

    decimal: str = "."
    thousands: str = ","
    currency: str = "$"
    distance_unit: str = "mi"

    def of(self, scenario: Scenario) -> "Numbers":
        return replace(self, currency=scenario.currency, distance_unit=distance_unit(scenario))

    def fixed(self, value: float, decimals: int = 0) -> str:
        return self.with_marks(f"{value:z,.{decimals}f}")

    def number(self, value: float, digits: int = 6) -> str:
        large = abs(value) >= 10 ** (digits - 1)
        return (
            self.fixed(value) if large else self.with_marks(f"{Decimal(f'{value:z.{digits}g}'):,f}")
        )

    def exact(self, value: float) -> str:
        """A number for editing or copying, with every typed digit and no thousands marks."""
        return f"{value:z.15g}".replace(".", self.decimal)

    def units(self, value: float) -> str:
        whole = abs(value) >= 100 or abs(value - round(value)) <= NOISE
        return self.fixed(value) if whole else self._never_zero(value, 1)

    def demand(self, value: float) -> str:
        """A typed demand or deviation as it was typed, and an estimate to two decimals at most."""
        if round(value, 3) == value:
            return self.number(value)
        return self.fixed(value) if value >= 100 else self._never_zero(value, 2)

    def correlation(self, value: float) -> str:
        return "about 0" if NOISE < abs(value) < 0.005 else self.number(round(value, 2))

    def percent(self, value: float) -> str:
        """A share as a percentage. One near 0 or 1 is not rounded into a certainty."""
        if NOISE < value < 0.0005:
            return f"<{self.fixed(0.1, 1)}%"
        if 0.9995 <= value < 1 - NOISE:
            return f">{self.fixed(99.9, 1)}%"
        return f"{self.fixed(100 * value, 1)}%"

    def in_percent(self, change: float, base: float) -> str:
        """The size of a change as " (12.5%)", to follow its amount. Empty if it has no share."""
        share = share_of(change, base)
        return "" if share is None else f" ({self.percent(abs(share))})"

    def distance(self, value: float) -> str:
        return f"{self.fixed(value, 0 if value >= 10 or value == 0 else 1)} {self.distance_unit}"

    def days(self, value: float) -> str:
        count = self.number(value, 3)
        return f"{count} day{'' if count == '1' else 's'}"

    def money(self, value: float, signed: bool = False) -> str:
        cents = abs(value) < 100 and round(value, 2) != round(value)
        return self._with_currency(
            self.fixed(abs(value), 2 if cents else 0), round(value, 2), signed
        )

    def unit_money(self, value: float) -> str:
        """A price per unit, whose cents always matter."""
        return self._with_currency(self.fixed(abs(value), 2), round(value, 2), False)

    def load_money(self, value: float) -> str:
        """A cost per unit of load, which may be a fraction of a cent."""
        if round(value, 2) == value:
            return self.unit_money(value)
        return self._with_currency(self.number(abs(value)), value, False)

    def short_money(self, value: float, digits: int = 4) -> str:
        """Money shortened for a chart's axis, as in $1.25M."""
        size, mark = next(
            (s, m) for s, m in ((1e9, "B"), (1e6, "M"), (1e3, "k"), (0, "")) if abs(value) >= s
        )
        return self._with_currency(
            self.number(abs(value) / (size or 1), digits) + mark, value, False
        )

    def show(self, value: Any, kind: Kind) -> str:
        if value is None:
            return ""
        if kind == "text" or isinstance(value, str):
            return str(value)
        return self.money(value, signed=True) if kind == "gain" else str(getattr(self, kind)(value))

    def setting(self, scenario: Scenario, key: str, value: Any, beside: Iterable[Any] = ()) -> str:
        """A setting's value with its unit.

        A correlation keeps more digits if it would read the same as a different value `beside` it.
        """
        setting = describe(key)
        if value is None:
            return setting.blank
        if setting.choices or isinstance(value, str):
            return setting.choices.get(value, str(value))
        own = self.of(scenario)
        if setting.kind in ("money", "unit_money", "percent", "distance"):
            return str(getattr(own, setting.kind)(value))
        if setting.kind in ("rate", "truck_rate", "load_money"):
            per = setting.unit(scenario).removeprefix(scenario.currency)
            return own._with_currency(self.number(value, 4), value, False) + per
        if setting.kind == "days":
            return self.days(value)
        if key.endswith(".correlation"):
            others = (round(other, 2) for other in beside if other not in (None, value))
            if round(value, 2) not in others:
                return self.correlation(value)
        times = "×" if is_multiplier(key) and key not in SCALES else ""
        return times + self.number(value, 4)

    @property
    def currency_leads(self) -> bool:
        return self.decimal == "." and not self.currency[-1:].isalpha()

    def _never_zero(self, value: float, decimals: int) -> str:
        least = 10.0**-decimals
        if NOISE < value < least / 2:
            return f"<{self.fixed(least, decimals)}"
        return self.fixed(value, decimals)

    def _with_currency(self, amount: str, value: float, signed: bool) -> str:
        sign = "-" if value < 0 else "+" if signed and value > 0 else ""
        if self.currency_leads:
            return f"{sign}{self.currency}{amount}"
        return f"{sign}{amount}\N{NO-BREAK SPACE}{self.currency}".rstrip()

    def with_marks(self, text: str) -> str:
        """A number written in English, with this locale's decimal and thousands marks."""
        return text.translate({ord("."): self.decimal, ord(","): self.thousands})


def spelled(text: str, numbers: Numbers) -> str:
    """Rewrite the numbers in a sentence, such as 1,234.5, with the locale's marks.

    Quoted text and dates stay as they are. So do row numbers, cell addresses and postcodes, which
    have no marks.
    """
    return _PART.sub(lambda part: numbers.with_marks(part[1]) if part[1] else part[0], text)
