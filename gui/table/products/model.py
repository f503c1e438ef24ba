"""The products as rows and columns. A blank figure is the scenario's, and is shown greyed."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from PySide6.QtGui import QFont

from engine.errors import InputError
from engine.presentation.numbers import Kind
from engine.presentation.text import printable
from engine.scenario.edits.prices import with_typed_products
from engine.scenario.edits.products import with_new_products
from engine.scenario.edits.samples import samples_of_product
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_SETTINGS
from engine.scenario.schema.products import PRODUCT_FIELDS
from engine.scenario.settings import SETTINGS
from gui.state.solver import Solver
from gui.table.base.listing import ListModel
from gui.table.base.ordering import product_names
from gui.table.base.sheet import Changes
from gui.table.retailers.model import parse_cell
from gui.widgets.basics import tip
from gui.widgets.grids import Role
from gui.widgets.guard import guarded
from gui.widgets.local_numbers import typed_number
from gui.widgets.theme import colour

_SETTINGS = {key: SETTINGS[path] for key, path in PRODUCT_SETTINGS.items()}
_CHOICES = [key for key, setting in _SETTINGS.items() if setting.choices]
_RESULTS: Mapping[str, tuple[str, Kind, str]] = {
    "gain": (
        "Warehouse gain",
        "gain",
        "What it earns by going through this plan's warehouses rather than direct. "
        "Below 0, it does better with Always direct ticked. Empty if the plan has no warehouse.",
    ),
    "profit": ("Profit", "money", "In the plan shown, before fixed and opening costs."),
    "order": ("Order", "units", "In the plan shown, at all its stock points together."),
    "fill_rate": ("Fill rate", "percent", "The share of its demand that the stock covers."),
}
_ALWAYS_SHOWN = (*PRODUCT_FIELDS, "price", "unit_cost", "salvage")


def _in_two_lines(heading: str) -> str:
    """Narrow columns leave the results in sight on a laptop."""
    return "\n".join(heading.rsplit(" ", 1))


_HEADINGS = {
    key: (_in_two_lines(texts[0]), texts[-1])
    for key, texts in {
        **PRODUCT_FIELDS,
        **{key: (setting.label, setting.help) for key, setting in _SETTINGS.items()},
        **_RESULTS,
    }.items()
}


@guarded
class ProductModel(ListModel):
    """Its values are as a planner types them: a choice by its label, a share as a percentage."""

    noun, results, tick_boxes = "product", _RESULTS, ("direct",)
    texts = ("name", "supplier", *_CHOICES)
    headings = _HEADINGS

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._all_columns = False
        self._figures: dict[str, Sequence[Any]] = {}
        # For each product, the figures that are our samples.
        self._samples: list[list[str]] = []
        self.document.changed.connect(self.refresh)
        solver.updated.connect(self.refresh)
        self.refresh()

    def show_all_columns(self, shown: bool) -> None:
        self._all_columns = shown
        self.refresh()

    def refresh(self) -> None:
        if self.document.shown is not self.document.scenario:
            return  # the table rests during a drag
        plan, names = self.solver.plan, product_names(self.document.scenario)
        self._figures = {}
        if names and plan is not None and product_names(plan.problem.scenario) == names:
            self._figures = {
                "order": plan.product_orders.tolist(),
                "profit": plan.products.profit.tolist(),
                "fill_rate": plan.product_fill_rates,
            }
            if plan.premises:
                self._figures["gain"] = plan.warehouse_gains.tolist()
        marked = () if self.document.is_only_an_example else range(len(names))
        self._samples = [samples_of_product(self.document.scenario, row) for row in marked]
        super().refresh()

    @property
    def shows_samples(self) -> bool:
        return any(key in self.keys for figures in self._samples for key in figures)

    def entries(self) -> Collection[Any]:
        return self.document.scenario.products

    def wanted_keys(self) -> list[str]:
        scenario = self.document.scenario
        used = set(_ALWAYS_SHOWN).union(*(product.contents() for product in scenario.products))
        if any(terms.when_out == "rush" for terms in scenario.product_terms):
            used.add("shortage_cost")
        inputs = [key for key in (*PRODUCT_FIELDS, *_SETTINGS) if self._all_columns or key in used]
        return [*inputs, *_RESULTS]

    def needed_keys(self) -> list[str]:
        return ["name"]

    def options(self, key: str) -> list[str]:
        if key == "supplier":
            return supplier_labels(self.document.scenario)
        return ["", *_SETTINGS[key].choices.values()] if key in _CHOICES else []

    def is_heading(self, row: Sequence[str], first_key: str) -> bool:
        """Only this table's own headings, since "Product 1" or "Supplier" may well be names."""
        typed = [text.strip().casefold() for text in row]
        own = [self.heading(key).casefold() for key in self.keys[self.keys.index(first_key) :]]
        names = [name.casefold() for name in self.options(first_key)]
        return typed == own[: len(typed)] and (len(typed) > 1 or typed[0] not in names)

    def parse(self, key: str, text: str) -> Any:
        if key == "direct":
            return self.parse_tick(key, text)
        if key == "name":
            if not text.strip():
                raise ValueError("A product needs a name.")
            return parse_cell(key, text.strip())
        if key != "supplier" and not text.strip():
            return 1.0 if key == "size" else None
        try:
            if options := self.options(key):
                return _chosen(text, [option for option in options if option])
            return _percentage(text) if key == "service_level" else typed_number(text)
        except ValueError as reason:
            advice = " Add a new one in the Suppliers tab first." if key == "supplier" else ""
            raise ValueError(f"{self.heading(key)} {reason}.{advice}") from None

    def value(self, line: int, key: str) -> Any:
        if key in _RESULTS:
            return self._figures[key][line] if key in self._figures else None
        return self._as_typed(key, getattr(self.document.scenario.products[line], key))

    def shown(self, line: int, key: str) -> str:
        numbers = self.document.numbers
        if key in _RESULTS:
            return numbers.show(self.value(line, key), _RESULTS[key][1])
        value = self._as_typed(key, getattr(self.document.scenario.product_terms[line], key))
        if key == "correlation":
            return numbers.correlation(value)
        return printable(numbers.show(value, "number")) + ("%" if key == "service_level" else "")

    def cell(self, line: int, column: int, role: int) -> Any:
        key = self.keys[column]
        if line < len(self._samples) and key in self._samples[line]:
            if role == Role.BackgroundRole:
                return colour("accent_soft")
            if role == Role.ForegroundRole:
                return colour("accent")
            if role == Role.ToolTipRole:
                return tip("This is still our sample. Type this product's own figure.")
        if key in _SETTINGS and line < len(self.entries()) and self.value(line, key) is None:
            if role == Role.ForegroundRole:
                return colour("muted")
            if role == Role.FontRole:
                font = QFont()
                font.setItalic(True)
                return font
            if role == Role.ToolTipRole:
                return tip("Taken from the inputs. Type here to give this product its own.")
        return super().cell(line, column, role)

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        if added:
            scenario = with_new_products(scenario, [""] * added)
        products = [product.contents() for product in scenario.products]
        for key, (lines, values) in changes.items():
            for line, value in zip(lines, values, strict=True):
                products[line][key] = self._as_stored(key, value)
        if "name" in changes:
            names = [product["name"] for product in products]
            refuse_namesakes(names, changes["name"][1], "products")
        cells = [(line, key) for key, (lines, _) in changes.items() for line in lines]
        return with_typed_products(scenario, products, cells)

    def _as_typed(self, key: str, value: Any) -> Any:
        if value is None:
            return None
        if key == "supplier":
            return self.options(key)[value]
        if key == "service_level":
            return 100 * value
        return _SETTINGS[key].choices[value] if self.options(key) else value

    def _as_stored(self, key: str, value: Any) -> Any:
        if value is None:
            return None
        if key == "supplier":
            return self.options(key).index(value)
        if key == "service_level":
            return float(f"{value / 100:.15g}")
        if self.options(key):
            return next(each for each, label in _SETTINGS[key].choices.items() if label == value)
        return value

    def heading(self, key: str) -> str:
        return self.headings[key][0].replace("\n", " ")


def supplier_labels(scenario: Scenario) -> list[str]:
    """The suppliers' names, numbered where a file has left them empty or alike."""
    names = [supplier.name.strip() for supplier in scenario.suppliers]
    counts = Counter(name.casefold() for name in names)
    return [
        name if name and counts[name.casefold()] == 1 else f"{name or 'Supplier'} ({number})"
        for number, name in enumerate(names, 1)
    ]


def refuse_namesakes(names: Sequence[str], typed: Sequence[str], plural: str) -> None:
    """Products and suppliers are chosen by name, so a typed one must be the only one."""
    counts = Counter(name.casefold() for name in names)
    for name in typed:
        if counts[name.casefold()] > 1:
            raise InputError.at("", f"Two {plural} cannot both be called “{name}”.")


def _chosen(text: str, options: Sequence[str]) -> str:
    for option in options:
        if option.casefold() == text.strip().casefold():
            return option
    offered = " or ".join(f"“{option}”" for option in options) if len(options) < 5 else "listed"
    given = f"“{text.strip()[:30]}”" if text.strip() else "empty"
    raise ValueError(f"must be {offered}, not {given}")


def _percentage(text: str) -> float:
    """A bare 0.95 is refused: from Excel it means 95%, and here it would mean under 1%."""
    percent = typed_number(text.rstrip("% "))
    if not 0 <= percent < 100 or (0 < percent < 1 and "%" not in text):
        raise ValueError(f"must be a percentage below 100, such as 95, not “{text.strip()[:30]}”")
    return percent
