"""The map's mouse and keyboard."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from engine.presentation.network_map import Scene
from engine.scenario.edits import places
from gui.map.canvas import MapCanvas
from gui.map.drags import Drag, MovePlace, Pan, SelectBox, TrySite
from gui.map.targets import Target, details, target_at
from gui.state.solver import Solver
from gui.widgets.basics import Text, tip
from gui.widgets.guard import guarded

# A press that moves fewer pixels than this is a click.
_SLIP = 4
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 1.5, Qt.Key.Key_Equal: 1.5, Qt.Key.Key_Minus: 1 / 1.5}
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


@guarded
class MapView(MapCanvas):
    site_kept = Signal()
    drag_ended = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, solver: Solver) -> None:
        super().__init__(Scene(solver.document.scenario))
        self.solver, self.document = solver, solver.document
        self.pans = False
        self.drag: Drag | None = None
        self._press: tuple[QPointF, Qt.MouseButton, Target | None] | None = None
        self._hovered: Target | None = None
        self.caption = Text("", "float", wrap=False)
        self.caption.setParent(self)
        self.caption.hide()
        self.setAccessibleName("Map")
        self.setAccessibleDescription(
            "Arrow keys move the selected retailers, or the map. Plus and minus zoom, Home fits, "
            "Insert adds a retailer and Delete removes the selected ones."
        )
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.document.changed.connect(self._abandon_drag)

    def add_retailer(self, position: QPointF) -> None:
        self.document.add(
            "Add retailer", lambda s: places.with_new_retailers(s, self.point_at(position))
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.drag is not None:
            return
        QToolTip.hideText()
        self.solver.dragging = True
        left = event.button() == Qt.MouseButton.LeftButton
        self._press = (
            event.position(),
            event.button(),
            target_at(self, event.position()) if left else None,
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position()
        if self._press is None:
            self._hover(event)
            return
        if self.drag is None and (position - self._press[0]).manhattanLength() >= _SLIP:
            self.drag = self._begin(bool(event.modifiers() & _ADDING))
        if self.drag is not None:
            if not isinstance(self.drag, Pan):  # what is dragged stops at the edge of the map
                position = QPointF(
                    min(max(position.x(), 0), self.width()),
                    min(max(position.y(), 0), self.height()),
                )
            self.drag.move(position)
            if self.drag.caption:
                self.caption.say(self.drag.caption)
                self.caption.adjustSize()
                self.caption.move(max(0, (self.width() - self.caption.width()) // 2), 10)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._press is None or event.button() != self._press[1]:
            return
        (_, pressed, target), dragged = self._press, self.drag is not None
        self._end(keep=True)
        if not dragged and pressed == Qt.MouseButton.RightButton:
            self.menu_wanted.emit(event.position().toPoint())
        elif not dragged and pressed == Qt.MouseButton.LeftButton:
            rows = [target.row] if target is not None and target.kind == "retailer" else []
            adding = event.modifiers() & _ADDING
            self.document.select(np.setxor1d(self.document.selection, rows) if adding else rows)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (
            event.button() == Qt.MouseButton.LeftButton
            and target_at(self, event.position()) is None
        ):
            self._end(keep=False)
            self.add_retailer(event.position())
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.drag is None:
            self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, document = Qt.Key(event.key()), self.document
        if key == Qt.Key.Key_Escape and self._press is not None:
            self._end(keep=False)
        elif self.drag is not None:
            return
        elif key == Qt.Key.Key_Escape:
            document.select([])
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            document.select(range(len(document.scenario.retailers)))
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            document.delete_selected()
        elif key == Qt.Key.Key_Insert:
            self.add_retailer(QPointF(self.rect().center()))
        elif key == Qt.Key.Key_Menu:
            self.menu_wanted.emit(self.rect().center())
        elif key == Qt.Key.Key_Home:
            self.fit()
        elif key in _ZOOM_KEYS:
            self.zoom(_ZOOM_KEYS[key])
        elif key in _ARROWS:
            self._step(*_ARROWS[key])
        else:
            event.ignore()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self._press is not None:  # the release may now never come
            self._end(keep=False)
        super().focusOutEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None

    def _begin(self, adding: bool) -> Drag:
        assert self._press is not None
        self.solver.options.give_way()
        origin, pressed, target = self._press
        if pressed != Qt.MouseButton.LeftButton or (target is None and self.pans and not adding):
            return Pan(self, self.solver, origin)
        if target is None or (target.kind == "warehouse" and self.solver.plan is None):
            return SelectBox(self, self.solver, origin, adding)
        if target.kind == "warehouse" and self.solver.plan_kind.mixes_sources:
            warehouses = self.scene.plan.warehouses if self.scene.plan else ()
            if warehouses and (site := warehouses[target.row].site) is not None:
                target = Target("site", site, target.point)
        if target.kind == "warehouse":
            return TrySite(self, self.solver, origin, target, self.site_kept.emit)
        if target.kind == "retailer" and target.row not in self.document.selection:
            self.document.select([target.row])
        return MovePlace(self, self.solver, origin, target)

    def _end(self, keep: bool) -> None:
        drag, self.drag, self._press = self.drag, None, None
        self.solver.dragging = False
        self.caption.hide()
        if drag is not None:
            drag.end(keep)
            self.drag_ended.emit()

    def _abandon_drag(self) -> None:
        """Cancel a drag when the document changes under it, as after Ctrl+Z."""
        if self._press is not None:
            self._end(keep=False)

    def _step(self, right: int, down: int) -> None:
        rows = self.document.selection
        if not len(rows):
            self.look(self.view.panned(60 * right, -60 * down))
            return
        start = self.document.scenario.retailers.point(rows[0])
        x, y = self.pixels(start)[0]
        end = self.point_at(QPointF(x + 5 * right, y + 5 * down))
        self.document.attempt("Move retailer", lambda s: places.with_moved(s, rows, start, end))

    def _hover(self, event: QMouseEvent) -> None:
        target = target_at(self, event.position())
        shapes = Qt.CursorShape
        background = shapes.OpenHandCursor if self.pans else shapes.ArrowCursor
        self.setCursor(shapes.SizeAllCursor if target else background)
        if target != self._hovered:
            self._hovered = target
            QToolTip.showText(
                event.globalPosition().toPoint(),
                tip(details(self.scene, target)) if target else "",
                self,
            )
