"""What a drag on the map does. Each previews while it moves, and is one undo step when it ends."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRect
from PySide6.QtWidgets import QRubberBand

from engine.arrays import Point
from engine.errors import InputError
from engine.plans.pricing import price
from engine.presentation import wording
from engine.scenario.edits import places
from engine.scenario.tables.design import Site
from engine.solvers import shaping
from engine.solvers.notices.vocabulary import vocabulary
from gui.map.canvas import MapCanvas
from gui.map.targets import Target
from gui.network.reshaping import reshape
from gui.state.solver import Solver


class Drag:
    """One drag, from the press to the release. Its `caption` is shown over the map meanwhile."""

    caption = ""

    def __init__(self, canvas: MapCanvas, solver: Solver, origin: QPointF) -> None:
        self.canvas, self.origin = canvas, origin
        self.solver, self.document = solver, solver.document

    def move(self, position: QPointF) -> None:
        raise NotImplementedError

    def end(self, keep: bool) -> None:
        raise NotImplementedError


class MarkerDrag(Drag):
    """A drag of a place, which keeps its offset from the pointer so that it does not jump."""

    def __init__(self, canvas: MapCanvas, solver: Solver, origin: QPointF, target: Target) -> None:
        super().__init__(canvas, solver, origin)
        self.target = target
        self._offset = QPointF(*canvas.pixels(target.point)[0]) - origin

    def point_at(self, position: QPointF) -> Point:
        return self.canvas.point_at(position + self._offset)


class Pan(Drag):
    def move(self, position: QPointF) -> None:
        step, self.origin = position - self.origin, position
        self.canvas.look(self.canvas.view.panned(-step.x(), step.y()))

    def end(self, keep: bool) -> None:
        self.canvas.draw_idle()


class SelectBox(Drag):
    def __init__(self, canvas: MapCanvas, solver: Solver, origin: QPointF, adding: bool) -> None:
        super().__init__(canvas, solver, origin)
        self._adding = adding
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, canvas)
        self._band.show()

    def move(self, position: QPointF) -> None:
        self._band.setGeometry(QRect(self.origin.toPoint(), position.toPoint()).normalized())

    def end(self, keep: bool) -> None:
        box = self._band.geometry()
        self._band.hide()
        self._band.deleteLater()
        if keep:
            pixels = self.canvas.pixels(self.document.scenario.retailers.points)
            inside = (pixels >= (box.left(), box.top())) & (pixels <= (box.right(), box.bottom()))
            rows = np.flatnonzero(inside.all(axis=1))
            self.document.select(np.r_[rows, self.document.selection] if self._adding else rows)


class MovePlace(MarkerDrag):
    """Moves a supplier, one of the planner's sites, or the selected retailers."""

    def __init__(self, canvas: MapCanvas, solver: Solver, origin: QPointF, target: Target) -> None:
        super().__init__(canvas, solver, origin, target)
        if target.kind == "retailer":
            canvas.show_scene(dragged=self.document.selection)
        canvas.show_scene(region=None)
        canvas.set_dragging(True)

    def move(self, position: QPointF) -> None:
        point, target, scenario = self.point_at(position), self.target, self.document.scenario
        try:
            if target.kind == "supplier":
                moved = places.with_supplier_at(scenario, point, target.row)
            elif target.kind == "site":
                moved = places.with_site(scenario, target.row, point)
            else:
                moved = places.with_moved(scenario, self.document.selection, target.point, point)
        except InputError:
            return  # beyond the limits of the map, so it stays at the last good place
        self.document.preview(moved)

    def end(self, keep: bool) -> None:
        self.canvas.set_dragging(False)
        self.canvas.show_scene(dragged=self.document.selection[:0])
        self.document.edit(
            f"Move {self.target.kind}", self.document.shown if keep else self.document.scenario
        )


class TrySite(MarkerDrag):
    """Prices a warehouse wherever it is dragged, and keeps that site as one of "My sites".

    A network's warehouse keeps its retailers and is pinned there, or a search would move it back.
    """

    def __init__(
        self,
        canvas: MapCanvas,
        solver: Solver,
        origin: QPointF,
        target: Target,
        kept: Callable[[], None],
    ) -> None:
        super().__init__(canvas, solver, origin, target)
        assert solver.result is not None
        self._result, self._kept, self._point = solver.result, kept, target.point
        shown = canvas.scene.plan
        self._in_network = (
            solver.plan_kind.mixes_sources and shown is not None and bool(shown.warehouses)
        )
        self._base = shown if shown is not None and self._in_network else self._result.optimum
        self._row = target.row if self._in_network else 0
        canvas.show_scene(best_site=self._base.warehouses[self._row].point)
        canvas.set_dragging(True)

    def move(self, position: QPointF) -> None:
        scenario, numbers = self.document.scenario, self.document.numbers
        x, y = places.on_map(scenario, *self.point_at(position))
        self._point = (float(x), float(y))
        design = self._base.design
        site = Site(self._point, number=design.numbers[self._row])
        plan = price(self._result.problem, design.with_site(self._row, site))
        gain, words = plan.profit - self._base.profit, vocabulary(scenario)
        self.caption = (
            f"{wording.place_name(scenario, self._point, numbers)}: {words.earns} "
            f"{numbers.money(plan.headline)}{words.per_period}, which is "
            f"{words.by(gain, numbers.money)}"
        )
        self.canvas.show_scene(plan=plan)

    def end(self, keep: bool) -> None:
        self.canvas.set_dragging(False)
        if keep and self._keep():
            self._kept()

    def _keep(self) -> bool:
        scenario, point = self.document.scenario, self._point
        place = wording.place_name(scenario, point, self.document.numbers)
        name = place if scenario.geographic else ""
        if not self._in_network:
            return self.document.attempt("Add site", lambda s: places.with_new_site(s, point, name))
        return reshape(
            self.solver,
            self._base.design,
            "Pin warehouse",
            f"Pinned warehouse {self._base.design.numbers[self._row]} ({place}).",
            lambda plan: shaping.pinned(scenario, plan.design, self._row, name, point),
        )
