"""Painting the map quickly: a drag redraws only what moves, and a pan or zoom shifts a picture."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent

from engine.arrays import Floats, Point
from engine.presentation.network_map import NetworkMap, Scene
from engine.presentation.viewport import Viewport
from gui.widgets.canvas import Canvas
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

# A pan or zoom is drawn afresh once it has rested this long.
_REST_MS = 90
# An edit, its answer and its shading arrive one after another, and need only one redraw.
_GATHER_MS = 30


@guarded
class MapCanvas(Canvas):
    def __init__(self, scene: Scene, plain: bool = False) -> None:
        super().__init__()
        self.scene, self._plain = scene, plain
        self.drawing = NetworkMap(self.figure)
        self._view: Viewport | None = None
        # Until the planner pans or zooms, the view keeps fitting as the window is resized.
        self._fitted = True
        self._fitted_retailers = scene.scenario.retailers.points
        self._offset = QPointF()
        self._shown = self._dragging = self._moved = False
        self._background: Any = None
        self._frozen: tuple[QImage, Viewport] | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._soon = QTimer(self, singleShot=True, interval=_GATHER_MS)
        for timer in (self._rest, self._soon):
            timer.timeout.connect(self.draw_idle)
        self.setMinimumSize(200, 120)

    @property
    def view(self) -> Viewport:
        if self._view is None or self._view.geographic != self.scene.scenario.geographic:
            self._view = self.drawing.fit(self.scene)
            self._fitted_retailers = self.scene.scenario.retailers.points
        return self._view

    def show_scene(self, **changes: Any) -> None:
        self.scene = replace(self.scene, **changes)
        if self._dragging:
            self._moved = True
            self.update()
        elif not self._soon.isActive():
            self._soon.start()

    def set_dragging(self, dragging: bool) -> None:
        self._dragging = dragging
        for artist in self.drawing.live:
            artist.set_animated(dragging)
        self.draw_idle()

    def fit(self) -> None:
        self._view, self._fitted = None, True
        self.draw_idle()

    def look(self, view: Viewport) -> None:
        """Pan or zoom to a view. The last drawing is stretched to it until the motion rests."""
        if self._frozen is None and not self.stale:
            self._frozen = (self.image().copy(), self.view)
        self._view, self._fitted = view, False
        self._rest.start()
        self.update()

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        offset = QPointF() if at is None else at - QRectF(self.rect()).center()
        self.look(self.view.zoomed(factor, offset.x(), -offset.y()))

    def pixels(self, points: ArrayLike) -> Floats:
        """Return the positions on this widget of points in the scenario's coordinates."""
        return self.drawing.pixels(self.view, points) * (1, -1) + (0, self.drawing.size[1])

    def point_at(self, position: QPointF) -> Point:
        low, _ = self.view.box(self.drawing.size)
        x, y = low + self.view.steps * (position.x(), self.drawing.size[1] - position.y())
        return self.view.tidy(x), self.view.tidy(y)

    def compose(self) -> None:
        self.drawing.show(self.scene, self.view, self._plain)

    def redraw(self) -> None:
        self._soon.stop()
        super().redraw()
        self._frozen, self._moved = None, self._dragging
        self._background = self.copy_from_bbox(self.figure.bbox) if self._dragging else None

    def paintEvent(self, event: QPaintEvent) -> None:
        self._offset = self._offset_in_window()
        if not self._shown:  # the first drawing is slow, and must not hold up the window
            self._shown = True
            self._soon.start()
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), colour("sea"))
            return
        if self.stale:
            self.redraw()
        if self._moved and self._background is not None:
            self._moved = False
            self.restore_region(self._background)
            self.drawing.move(self.scene, self.view)
            for artist in sorted(self.drawing.live, key=lambda artist: artist.get_zorder()):
                self.drawing.axes.draw_artist(artist)
        if self._frozen is None:
            super().paintEvent(event)
            return
        image, old = self._frozen
        size = self.drawing.size
        (left, bottom), (right, top) = (
            (corner - self.view.box(size)[0]) / self.view.steps for corner in old.box(size)
        )
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("sea" if old.geographic else "land"))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(QRectF(left, size[1] - top, right - left, top - bottom), image)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # The ground stays under the pointer when a banner or a panel takes room or gives it up.
        shift, self._offset = self._offset_in_window() - self._offset, self._offset_in_window()
        if self._view is not None:
            self._view = self._view.panned(shift.x(), -shift.y())
        if self._fitted and not self._dragging and not self._keeps_view():
            self._view = None

    def _offset_in_window(self) -> QPointF:
        """Return the offset from the middle of the window to the middle of the map."""
        window = self.window()
        return self.mapTo(window, QRectF(self.rect()).center()) - QRectF(window.rect()).center()

    def _keeps_view(self) -> bool:
        """Whether a resize should leave the view alone, as the retailers were edited and all show.

        Fitting the view anew would shift retailers that the planner has just placed.
        """
        if self._view is None:
            return False
        if np.array_equal(self._fitted_retailers, self.scene.scenario.retailers.points):
            return False
        pixels = self.pixels(self.scene.places())
        return bool(((pixels >= 0) & (pixels <= self.drawing.size)).all())
