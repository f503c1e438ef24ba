"""A matplotlib figure in a widget that draws only when it is painted."""

from collections.abc import Sequence

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from engine.presentation.blocks import Chart
from engine.presentation.chart_values import values_at
from engine.presentation.charts import draw_charts
from engine.presentation.figures import new_figure
from engine.presentation.numbers import Numbers
from gui.widgets.basics import tip
from gui.widgets.guard import guarded
from gui.widgets.theme import theme


@guarded
class Canvas(FigureCanvasQTAgg):
    """A figure that a change only marks as stale, and that Qt's next paint event draws.

    Matplotlib's own idle drawing uses a timer, which can fire after the widget is freed.
    """

    def __init__(self) -> None:
        self.stale = True
        super().__init__(new_figure())

    def draw_idle(self, *args: object, **kwargs: object) -> None:
        self.stale = True
        self.update()

    def compose(self) -> None:
        """Put the artists on the figure."""

    def redraw(self) -> None:
        self.stale = False
        self.compose()
        FigureCanvasAgg.draw(self)

    def image(self) -> QImage:
        """The last drawing. It shares the renderer's memory, so copy it to keep it."""
        pixels = self.buffer_rgba()
        image = QImage(pixels, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBX8888)
        image.setDevicePixelRatio(self.device_pixel_ratio)
        return image

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.stale:
            self.redraw()
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self.image())

    def sizeHint(self) -> QSize:
        return QSize(300, 160)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


@guarded
class ChartCanvas(Canvas):
    """Charts that give their values when they are pointed at."""

    def __init__(self) -> None:
        super().__init__()
        self.charts: Sequence[Chart] = ()
        self._numbers = Numbers()
        self.setMinimumSize(220, 130)
        theme().changed.connect(self.draw_idle)

    def show_charts(self, charts: Sequence[Chart], numbers: Numbers) -> None:
        self.charts, self._numbers = charts, numbers
        self.setAccessibleName("Charts: " + "; ".join(chart.title for chart in charts))
        self.setAccessibleDescription(" ".join(chart.note for chart in charts if chart.note))
        self.setVisible(bool(charts))
        self.draw_idle()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, lines = self.mouseEventCoords(event.position()), []
        for chart, axes in zip(self.charts, self.figure.axes, strict=False):
            if not self.stale and axes.bbox.contains(*pixel):
                x, y = axes.transData.inverted().transform(pixel)
                spans = axes.viewLim.width / axes.bbox.width, axes.viewLim.height / axes.bbox.height
                lines = values_at(chart, (x, y), spans, self._numbers)
        text = tip("\n".join(lines)) if lines else ""
        QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def compose(self) -> None:
        if self.charts:
            draw_charts(self.figure, self.charts, self._numbers, theme().palette)
