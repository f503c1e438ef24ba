"""The products as rows and columns. A blank figure is the scenario's, and is shown greyed."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtGui import QFont

from engine.names import name_key
from engine.scenario.edits.prices import with_typed_products
from engine.scenario.edits.products import with_new_products
from engine.scenario.samples import samples_of_product
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_COLUMNS, PRODUCT_SETTINGS, for_study
from engine.scenario.settings import describe
from engine.solvers.notices.vocabulary import vocabulary
from gui.state.solver import Solver
from gui.table.base.cells import Heading, as_typed, cell_text, read_choice
from gui.table.base.listing import NamedModel
from gui.table.base.ordering import product_names
from gui.table.base.sheet import Changes
from gui.widgets.basics import tip
from gui.widgets.grids import Role
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

_BY_WAREHOUSE = (
    "by going through this plan's warehouses rather than direct. Below 0, it does better with "
    "Always direct ticked. Empty if the plan has no warehouse."
)
_BEFORE_FIXED_COSTS = "In the plan shown, before fixed and opening costs."
_FILL_RATE = Heading("Fill rate", "The share of its demand that the stock covers.", "percent")
_SEASON_RESULTS = {
    "gain": Heading("Warehouse gain", f"What it earns {_BY_WAREHOUSE}", "gain"),
    "profit": Heading("Profit", _BEFORE_FIXED_COSTS, "money"),
    "order": Heading("Order", "In the plan shown, at all its stock points together.", "units"),
    "fill_rate": _FILL_RATE,
}
_FREIGHT_RESULTS = {
    "gain": Heading("Warehouse saving", f"What it saves in a year {_BY_WAREHOUSE}", "gain"),
    "profit": Heading("Yearly cost", _BEFORE_FIXED_COSTS, "money"),
}
_YEARLY_RESULTS = _FREIGHT_RESULTS | {"fill_rate": _FILL_RATE}


@guarded
class ProductModel(NamedModel):
    noun = "product"

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver, PRODUCT_COLUMNS)
        self._all_columns = False
        self._figures: dict[str, Sequence[Any]] = {}
        # For each product, the figures that are our samples.
        self._samples: list[list[str]] = []
        solver.updated.connect(self.refresh)
        self.refresh()

    @property
    def results(self) -> Mapping[str, Heading]:
        scenario = self.document.scenario
        if not scenario.all_year:
            return _SEASON_RESULTS
        return _FREIGHT_RESULTS if scenario.freight_only else _YEARLY_RESULTS

    def heading_of(self, key: str) -> Heading:
        """Break a heading in two, as narrow columns leave the results in sight on a laptop."""
        heading = super().heading_of(key)
        return heading._replace(label="\n".join(heading.label.rsplit(" ", 1)))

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
                "profit": (vocabulary(plan.problem.scenario).sign * plan.products.profit).tolist(),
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

    def entries(self) -> Sequence[Any]:
        return self.document.scenario.products

    def wanted_keys(self) -> list[str]:
        scenario = self.document.scenario
        columns = for_study(PRODUCT_COLUMNS, scenario)
        inputs = [key for key in columns if self._all_columns or _matters(scenario, key)]
        return [*inputs, *self.results]

    def needed_keys(self) -> list[str]:
        return ["name"]

    def options(self, key: str) -> list[str]:
        return (
            supplier_labels(self.document.scenario) if key == "supplier" else super().options(key)
        )

    def is_heading(self, row: Sequence[str], first_key: str) -> bool:
        """Accept only this table's own headings, since "Product 1" or "Supplier" may be names."""
        typed = [text.strip().casefold() for text in row]
        own = [self.heading(key).casefold() for key in self.keys[self.keys.index(first_key) :]]
        names = [name.casefold() for name in self.options(first_key)]
        return typed == own[: len(typed)] and (len(typed) > 1 or typed[0] not in names)

    def parse(self, key: str, text: str) -> Any:
        if key == "supplier":
            with self.refusing(key, " Add a new one in the Suppliers tab first."):
                return read_choice(text, self.options(key))
        return super().parse(key, text)

    def value(self, line: int, key: str) -> Any:
        if key in self.results:
            return self._figures[key][line] if key in self._figures else None
        value = super().value(line, key)
        return self.options(key)[value] if key == "supplier" else value

    def stored(self, key: str, value: Any) -> Any:
        return self.options(key).index(value) if key == "supplier" else super().stored(key, value)

    def shown(self, line: int, key: str) -> str:
        numbers = self.document.numbers
        if key in self.results:
            return numbers.show(self.value(line, key), self.results[key].kind)
        if key not in PRODUCT_SETTINGS:
            return super().shown(line, key)
        column = PRODUCT_COLUMNS[key]
        value = getattr(self.document.scenario.product_terms[line], key)
        if key == "correlation":
            return numbers.correlation(value)
        return cell_text(column, as_typed(column, value), numbers)

    def cell(self, line: int, column: int, role: int) -> Any:
        key = self.keys[column]
        if line < len(self._samples) and key in self._samples[line]:
            if role == Role.BackgroundRole:
                return colour("accent_soft")
            if role == Role.ForegroundRole:
                return colour("accent")
            if role == Role.ToolTipRole:
                return tip("This is still our sample. Type this product's own figure.")
        if key in PRODUCT_SETTINGS and line < len(self.entries()) and self.value(line, key) is None:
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
        products = self.changed_entries(scenario.products, changes, 0)
        cells = [(line, key) for key, (lines, _) in changes.items() for line in lines]
        return with_typed_products(scenario, products, cells)

    def heading(self, key: str) -> str:
        return super().heading_of(key).label


def _matters(scenario: Scenario, key: str) -> bool:
    """Whether a column is in use and has an effect on some product.

    A rush delivery cost has none while every sale is lost, even if a product still states one.
    """
    column = PRODUCT_COLUMNS[key]
    if column.folded and not column.is_stated_by(scenario.products):
        return False
    rows = range(len(scenario.product_terms))
    return any(describe(f"products.{row}.{key}").applies(scenario) for row in rows)


def supplier_labels(scenario: Scenario) -> list[str]:
    """The suppliers' names, numbered where a file has left them empty or alike."""
    names = [supplier.name.strip() for supplier in scenario.suppliers]
    counts = Counter(map(name_key, names))
    return [
        name if name and counts[name_key(name)] == 1 else f"{name or 'Supplier'} ({number})"
        for number, name in enumerate(names, 1)
    ]
