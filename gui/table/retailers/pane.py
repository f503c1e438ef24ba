"""The retailers' table with its tools and its totals."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QMenu, QWidget

from engine.analysis.seasons import handed_back
from engine.presentation.text import printable
from engine.scenario.edits.places import with_new_retailers
from gui.state.solver import Solver
from gui.table.retailers.entry_dialog import EntryDialog
from gui.table.retailers.selection_dialogs import PercentageDialog, SetDialog
from gui.table.retailers.source_menus import SourceMenus
from gui.table.retailers.sourced_model import SourcedModel
from gui.table.retailers.view import RetailerView
from gui.widgets.basics import STRETCH, Choice, Line, Text, action, column, row, tip, tool
from gui.widgets.cell_text import draw_text, width_for
from gui.widgets.grids import LEFT, RIGHT
from gui.widgets.guard import guarded
from gui.widgets.theme import colour
from gui.widgets.town_search import TownDialog

_EMPTY = "No retailers yet. Type them in with {}, or paste a list from Excel here."
_UNPLACED = (
    "The new retailer stands at the supplier, with a sample demand. "
    "Type its own figures, and its position or drag it on the map."
)


@guarded
class _Totals(QWidget):
    """A line of totals that stays under its columns."""

    def __init__(self, view: RetailerView) -> None:
        super().__init__()
        self._view = view
        self.setAccessibleName("Totals")
        self.setFixedHeight(self.fontMetrics().height() + 8)
        view.retailers.totals_changed.connect(self._refresh)
        view.horizontalScrollBar().valueChanged.connect(self._refresh)
        view.horizontalHeader().sectionResized.connect(self._refresh)

    def _refresh(self, *_: object) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, font = self._view, self.font()
        font.setWeight(font.Weight.DemiBold)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("window"))
            painter.setFont(font)
            painter.setPen(colour("ink"))
            for index, text in enumerate(view.retailers.totals()):
                frozen, visible = view.frozen_width(), self.rect()
                left = 0 if frozen and not index else view.columnViewportPosition(index)
                left += view.viewport().x()
                visible.setLeft(view.viewport().x() + (frozen if index else 0))
                cell = QRect(left, 0, view.columnWidth(index), self.height())
                view.make_room(index, width_for(text, painter.fontMetrics()))
                if not view.is_veiled(index):
                    draw_text(painter, cell, visible, text, int(RIGHT if index else LEFT))


class RetailersPane(QWidget):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.document = document = solver.document
        self.model = SourcedModel(solver)
        self.view = RetailerView(self.model)
        self.setFocusProxy(self.view)
        self._make_actions()
        self._make_filters()
        self.remark = Text()
        self.remark.setContentsMargins(10, 3, 10, 3)
        self.model.remarked.connect(self.remark.say)
        self.hint = Text("", "muted")
        self.hint.setContentsMargins(12, 6, 12, 6)
        tools = (
            tool(self.add, True),
            tool(self.add_town, True),
            tool(self.duplicate),
            tool(self.delete),
        )
        views = (self.product, self.overrides, self.search)
        bar = row(*tools, STRETCH, *views, spacing=4, margins=(6, 3, 8, 3))
        self.setLayout(
            column(bar, self.hint, self.view, _Totals(self.view), self.remark, spacing=0, grow=2)
        )
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)
        document.selection_changed.connect(self._enable)
        document.changed.connect(self._enable)
        document.replaced.connect(self._reset)
        self._enable()
        self._offer_products()

    def _make_actions(self) -> None:
        document = self.document
        self.add = action(self, "&Add a retailer", self._add, "add", "Ctrl+Shift+A")
        self.add_town = action(self, "Add a retailer in a &town…", self._add_town, "town", "Ctrl+T")
        self.duplicate = action(
            self, "D&uplicate retailers", document.duplicate_selected, "duplicate", "Ctrl+Shift+D"
        )
        self.delete = action(self, "&Delete retailers", document.delete_selected, "delete")
        self.set_value = action(
            self,
            "&Set a value for the selection…",
            lambda: SetDialog(self.view).run(),
            keys="Ctrl+L",
        )
        self.scale = action(
            self,
            "Change the selection by a percenta&ge…",
            lambda: PercentageDialog(self.view).run(),
        )
        self.hand_back = action(self, "Go back to the &history's figures", self._hand_back)
        self.copy = action(self, "&Copy", self.view.copy, keys=QKeySequence.StandardKey.Copy)
        self.paste = action(self, "&Paste", self.view.paste, keys=QKeySequence.StandardKey.Paste)
        for each in (self.copy, self.paste):  # other tables keep these keys for themselves
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.add.setIconText("Add")
        self.add_town.setIconText("Add by town")

    def ask_for_deviations(self) -> None:
        """Select every retailer, and ask for one deviation for them all."""
        self.search.clear()
        self.view.selectAll()
        SetDialog(self.view, "sd").run()

    def _make_filters(self) -> None:
        """Make the controls that choose which lines, columns and product are shown."""
        self.search = Line()
        self.search.setAccessibleName("Filter retailers")
        self.search.setToolTip(
            tip(
                "Show those whose name, id, town, region or source holds this text, "
                "or the group of this name."
            )
        )
        self.search.setClearButtonEnabled(True)
        self.search.setMaximumWidth(190)
        self.search.textChanged.connect(self._filter)
        self.sources = SourceMenus(self, self.view, self.search)
        self._filters = action(
            self, "Filter by group, warehouse, town or region", self._show_filters, "down"
        )
        self.search.addAction(self._filters, QLineEdit.ActionPosition.TrailingPosition)
        self.overrides = QCheckBox("Own costs")
        self.overrides.setToolTip(tip("Show columns for a retailer's own fixed cost and freight."))
        self.overrides.toggled.connect(self.model.show_overrides)
        self.product = Choice("Product shown")
        self.product.setMinimumContentsLength(14)
        self.product.setToolTip(
            tip("Choose a product to edit its demand. Amounts of money are for all together.")
        )
        self.product.activated.connect(lambda: self.model.show_product(self.product.key))
        self.model.product_changed.connect(self._offer_products)

    def edit_demand(self, product: int) -> None:
        self.model.show_product(product)
        self.view.setCurrentIndex(self.model.index(0, self.model.keys.index("mean")))
        self.view.setFocus()

    def _offer_products(self) -> None:
        names = [printable(product.name) for product in self.model.scenario.products]
        self.product.offer({None: "All products", **dict(enumerate(names))}, self.model.product)
        self.product.setVisible(len(names) > 1)

    def _add(self) -> None:
        if self.document.add("Add retailer", lambda s: with_new_retailers(s, s.supplier.point)):
            self.view.setFocus()
            self.remark.say(_UNPLACED)

    def _add_town(self) -> None:
        if len(self.document.scenario.product_terms) == 1:
            EntryDialog(self, self.document).chosen()
            return
        town = TownDialog(self, "Add a retailer").chosen()
        if town is not None:
            self.document.add(
                "Add retailer", lambda s: with_new_retailers(s, town.point, [town.name])
            )

    def _hand_back(self) -> None:
        rows, product = self.document.selection, self.model.product
        self.document.attempt("Use the history's figures", lambda s: handed_back(s, rows, product))

    def _filter(self, text: str) -> None:
        """What is filtered out is deselected too, so that no edit reaches a line out of sight."""
        self.model.filter(text)
        self.document.select(self.model.rows[self.view.selected_lines()])

    def _show_filters(self) -> None:
        self.sources.filters.popup(self.search.mapToGlobal(self.search.rect().bottomLeft()))

    def _reset(self) -> None:
        self.search.clear()
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def _enable(self) -> None:
        editing = (self.duplicate, self.delete, self.set_value, self.scale, self.copy)
        for each in (*editing, self.sources.today.menuAction()):
            each.setEnabled(bool(len(self.document.selection)))
        scenario = self.document.scenario
        typed = scenario.retailers.typed_over.values()
        self.hand_back.setVisible(scenario.history is not None)
        self.hand_back.setEnabled(any(flags[:, self.document.selection].any() for flags in typed))
        self.add_town.setEnabled(scenario.geographic)
        way = self.add_town if scenario.geographic else self.add
        self.hint.say("" if len(scenario.retailers) else _EMPTY.format(f"“{way.iconText()}”"))
        grouped = bool(scenario.retailers.labels) or "source" in self.model.keys
        self._filters.setVisible(grouped)
        self.search.setPlaceholderText("Filter" if grouped else "Filter by name")

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(
            [
                self.copy,
                self.paste,
                self.set_value,
                self.scale,
                self.hand_back,
                menu.addSeparator(),
                *self.sources.actions,
                menu.addSeparator(),
                self.add,
                self.duplicate,
                self.delete,
            ]
        )
        menu.popup(self.view.viewport().mapToGlobal(point))
