"""What each product gains by the warehouse, with a box that sends it direct or back."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from engine.arrays import HALF_A_CENT
from engine.presentation.products import gains_meaning, product_gains
from engine.presentation.text import printable
from engine.scenario.edits.products import with_product
from engine.solvers.result import Result
from gui.state.document import Document
from gui.widgets.basics import tip
from gui.widgets.grids import RIGHT
from gui.widgets.theme import colour

_NAME, _GAIN = range(2)
_MOST_ROWS = 12


class ProductList(QTreeWidget):
    """Lists each product's gain. Rows outlive an answer, so that focus and scrolling stay."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._rows: list[QTreeWidgetItem] = []
        self._names: list[str] = []
        self.setAccessibleName("Products that go through the warehouse")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(_GAIN, QHeaderView.ResizeMode.ResizeToContents)
        self.itemChanged.connect(self._reroute)

    def show_products(self, result: Result) -> None:
        products, gains = result.scenario.products, product_gains(result)
        self._names = [product.name for product in products]
        self.blockSignals(True)
        if len(self._rows) != len(gains):
            self.clear()
            self._rows = [QTreeWidgetItem(self) for _ in gains]
        for item, product, gain in zip(self._rows, products, gains, strict=False):
            item.setText(_NAME, printable(product.name))
            item.setToolTip(_NAME, tip(product.name))
            state = Qt.CheckState.Unchecked if product.direct else Qt.CheckState.Checked
            item.setCheckState(_NAME, state)
            item.setText(_GAIN, self._document.numbers.money(gain, signed=True))
            item.setToolTip(_GAIN, tip(gains_meaning(result.scenario)))
            item.setTextAlignment(_GAIN, RIGHT)
            item.setForeground(_GAIN, colour("bad" if gain <= -HALF_A_CENT else "good"))
        self.blockSignals(False)
        height = max(self.sizeHintForRow(0), 0) * min(len(gains), _MOST_ROWS)
        self.setFixedHeight(height + 2 * self.frameWidth())

    def _reroute(self, item: QTreeWidgetItem) -> None:
        if [product.name for product in self._document.scenario.products] != self._names:
            return  # these rows are of an outdated answer, which is about to be replaced
        row, direct = self._rows.index(item), item.checkState(_NAME) == Qt.CheckState.Unchecked
        route = "direct" if direct else "through the warehouse"
        self._document.attempt(
            f"Send {self._names[row][:24]} {route}", lambda s: with_product(s, row, direct=direct)
        )
