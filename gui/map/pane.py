"""The map with its tools, kept in step with the document and the answer."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QActionGroup, QGuiApplication, QImage
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QMenu, QSizePolicy, QToolButton, QWidget

from engine.analysis.near_optimal import LossMap, default_amount, loss_map
from engine.arrays import Point
from engine.plans.kinds import PlanKind
from engine.presentation.figures import picture
from engine.presentation.network_map import map_figure
from engine.scenario.edits import places
from engine.solvers.notices.vocabulary import vocabulary
from gui.map.drags import TrySite
from gui.map.targets import retailer_at, target_at
from gui.map.view import MapView
from gui.network.actions import RetailerActions, WarehouseActions
from gui.network.reshaping import offer_town
from gui.state.solver import Solver
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, Text, action, column, holder, row, tip, tool, with_role
from gui.widgets.local_numbers import typed_number
from gui.widgets.number_line import NumberLine
from gui.widgets.supplier_menu import list_suppliers
from gui.widgets.theme import theme


class MapPane(QWidget):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self.map = MapView(solver)
        self.setFocusProxy(self.map)
        self._shader = Runner(self)
        self._region: LossMap | None = None
        self.zoom_in = action(self, "Zoom &in", lambda: self.map.zoom(1.5), "add", "Ctrl++")
        self.zoom_out = action(self, "Zoom &out", lambda: self.map.zoom(1 / 1.5), "minus", "Ctrl+-")
        self.fit = action(self, "&Fit the map", self.map.fit, "fit", "Ctrl+0")
        self.copy_picture = action(self, "Copy the &map as a picture", self._copy_picture)
        self.retailer_actions = RetailerActions(solver, self)
        self.warehouse_actions = WarehouseActions(solver, self)
        self.picture_menu = QMenu(self)
        self.picture_menu.addAction(self.copy_picture)
        self.shade = QCheckBox()
        self.shade.setChecked(True)
        self.amount, self._currency = NumberLine(), Text("", "muted", wrap=False)
        self.amount.setAccessibleName("Most that a shaded site may be worse than the best")
        self.amount.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._shading = holder(row(self.shade, self.amount, self._currency, spacing=3))
        policy = self._shading.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # so that the map stays put
        self._shading.setSizePolicy(policy)
        self.setLayout(column(self._tools(), self.map, spacing=0, grow=1))

        self.shade.toggled.connect(self._shade)
        self.amount.editingFinished.connect(self._shade)
        self.map.menu_wanted.connect(self._show_menu)
        self.document.replaced.connect(self._start_afresh)
        self.document.changed.connect(self._follow_edit)
        for signal in (
            self.document.previewed,
            self.document.selection_changed,
            solver.updated,
            self.map.drag_ended,
            theme().changed,
        ):
            signal.connect(self.refresh)
        solver.settled.connect(self._shade)
        self._follow_edit()

    def picture(self, kind: str = "png") -> bytes:
        width, height = self.map.drawing.size
        return picture(map_figure(self.map.scene, width / 100, height / 100, self.map.view), kind)

    def refresh(self) -> None:
        if isinstance(self.map.drag, TrySite):
            return
        document, result, plan = self.document, self.solver.result, self.solver.plan
        single = result is not None and plan is not None and not self.solver.plan_kind.mixes_sources
        best = (
            result.optimum.warehouses[0].point
            if result and plan and single and result.site_matters
            else None
        )
        apart = plan is not None and (
            not plan.warehouses or self.solver.plan_kind is PlanKind.OWN_SITE
        )
        self._shading.setVisible(best is not None)
        self.map.show_scene(
            scenario=document.shown,
            plan=plan,
            best_site=best if apart else None,
            region=self._region if best and document.shown is document.scenario else None,
            selected=document.selection,
            numbers=document.numbers,
            palette=theme().palette,
        )

    def _tools(self) -> QBoxLayout:
        modes = QActionGroup(self)
        for text, picture_name, pans in (
            ("Select: drag on the map to select retailers", "select", False),
            ("Pan: drag to move the map. The right mouse button always does", "pan", True),
        ):
            mode = modes.addAction(
                action(self, text, partial(setattr, self.map, "pans", pans), picture_name)
            )
            mode.setCheckable(True)
            mode.setChecked(not pans)
        pictures = tool(action(self, "Save or copy the map as a picture", lambda: None, "picture"))
        pictures.setMenu(self.picture_menu)
        pictures.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        buttons = [tool(each) for each in (*modes.actions(), self.zoom_in, self.zoom_out, self.fit)]
        return row(*buttons, pictures, STRETCH, self._shading, spacing=3, margins=(6, 3, 10, 3))

    def _start_afresh(self) -> None:
        self.amount.clear()
        self.amount.setPlaceholderText("")
        self._follow_edit()
        self.map.fit()

    def _follow_edit(self) -> None:
        old, new = self.map.scene.scenario, self.document.scenario
        words = vocabulary(new)
        self.shade.setText(f"Shade sites {words.verb}ing within")
        self.shade.setToolTip(
            tip(
                "The best site is rarely the only good one. A warehouse anywhere in the shaded "
                f"region would {words.verb} at most this amount {words.worse}."
            )
        )
        self._shader.drop()
        self._region = None
        self._currency.say(f"{new.currency} of the best".strip())
        self.refresh()
        # Bring in a place that an edit has put out of sight, but leave a chosen view alone.
        size = self.map.drawing.size
        added = new.retailers.points[len(old.retailers) :]
        moved = {s.point for s in new.suppliers} - {s.point for s in old.suppliers}
        pixels = self.map.pixels(
            [*added[:50], *moved, *(site.point for site in new.sites[len(old.sites) :])]
        )
        if (
            (pixels < -1) | (pixels > (size[0] + 1, size[1] + 1))
        ).any() or old.distance.unit != new.distance.unit:
            self.map.fit()

    def _shade(self) -> None:
        result = self.solver.finished
        if result is None:
            return
        amount = default_amount(result)
        self.amount.setPlaceholderText(self.document.numbers.number(amount))
        try:
            amount = typed_number(self.amount.text()) if self.amount.text().strip() else amount
        except ValueError:
            amount = -1
        with_role(self.amount, "invalid" if amount < 0 else "")
        if self.shade.isChecked() and result.site_matters and amount > 0:
            self._shader.start(
                "", partial(loss_map, result, amount), self._show_region, lambda _: None
            )
        else:
            self._shader.drop()
            self._show_region(None)

    def _show_region(self, region: LossMap | None) -> None:
        self._region = region
        self.refresh()

    def _copy_picture(self) -> None:
        QGuiApplication.clipboard().setImage(QImage.fromData(self.picture()))

    def _offer_suppliers(self, menu: QMenu, point: Point) -> None:
        document, scenario = self.document, self.document.scenario

        def move(row: int) -> None:
            document.attempt("Move supplier", lambda s: places.with_supplier_at(s, point, row))

        if len(scenario.suppliers) == 1:
            menu.addAction("Move the supplier here", lambda: move(0))
        else:
            list_suppliers(menu.addMenu("Move a supplier here"), scenario, move)
        if scenario.products:
            add = partial(places.with_new_supplier, point=point)
            menu.addAction("Add a supplier here", lambda: document.attempt("Add supplier", add))

    def _offer_shaping(self, menu: QMenu, position: QPoint) -> None:
        """Add the commands for the warehouse under the pointer and the selected retailers.

        A retailer under the pointer becomes the selection, unless it is already part of it.
        """
        target, plan = target_at(self.map, QPointF(position)), self.solver.plan
        store = retailer_at(self.map, QPointF(position))
        if store is not None and store not in self.document.selection:
            self.document.select([store])
        if target and plan and self.solver.plan_kind.mixes_sources:
            for index, warehouse in enumerate(plan.warehouses):
                if warehouse.point == target.point:
                    self.warehouse_actions.aim(plan, index)
                    menu.addAction(f"Warehouse {warehouse.number}").setEnabled(False)
                    menu.addActions(self.warehouse_actions.entries)
                    break
        if target and target.kind == "warehouse":
            offer_town(menu, self.solver, target.row)
        menu.addSeparator()
        if len(self.document.selection):
            menu.addAction(self.retailer_actions.heading).setEnabled(False)
            menu.addActions(self.retailer_actions.entries)
            menu.addSeparator()

    def _show_menu(self, position: QPoint) -> None:
        point, document = self.map.point_at(QPointF(position)), self.document
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._offer_shaping(menu, position)
        menu.addAction("Add a retailer here", lambda: self.map.add_retailer(QPointF(position)))
        menu.addAction(
            "Add a site of my own here",
            lambda: document.attempt("Add site", lambda s: places.with_new_site(s, point)),
        )
        self._offer_suppliers(menu, point)
        menu.addAction("Delete the selected retailers", document.delete_selected).setEnabled(
            bool(len(document.selection))
        )
        menu.addSeparator()
        menu.addActions([self.fit, *self.picture_menu.actions()])
        menu.popup(self.map.mapToGlobal(position))
