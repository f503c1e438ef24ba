"""Small building blocks. Text that passes through them is never taken for markup."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, Qt, SignalInstance
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QCompleter,
    QDialog,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from engine.presentation.text import printable, unbroken
from gui.widgets.guard import guarded
from gui.widgets.theme import icon

AnyWidget = TypeVar("AnyWidget", bound=QWidget)
Margins = tuple[int, int, int, int]
# In a row or a column, stands for space that takes up the slack.
STRETCH = None


def with_role(widget: AnyWidget, role: str) -> AnyWidget:
    """Give a widget one of the looks in resources/style.qss."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
    return widget


def tip(text: str) -> str:
    """A tooltip that shows `text` as it is, and wraps."""
    return f"<qt>{html.escape(unbroken(text)).replace(chr(10), '<br>')}</qt>"


def menu_text(text: str) -> str:
    """Return the text for a menu entry, in which a bare & would mark a shortcut."""
    return printable(text)[:80].replace("&", "&&")


@guarded
class Text(QLabel):
    def __init__(self, text: str = "", role: str = "", wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setText(text)
        with_role(self, role)
        if wrap:
            self.setMinimumWidth(40)  # or one long word would widen the whole panel
        if not text:
            self.hide()

    def setText(self, text: str) -> None:
        super().setText(unbroken(text))

    def say(self, text: str) -> None:
        """Show a text, or nothing at all if it is empty."""
        self.setText(text)
        self.setVisible(bool(text))


@guarded
class Line(QLineEdit):
    """A line edit that leaves Undo and Redo to the document, unless something has been typed."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo)):
                return False
            if (
                event.modifiers() == Qt.KeyboardModifier.ControlModifier
                and event.key() == Qt.Key.Key_E
            ):
                return False  # Export, not X11's "end of line"
        return super().event(event)


class Spin(QSpinBox):
    """A box for a whole number. It changes once typing ends, and treats Undo as a `Line` does."""

    def __init__(self, least: int, most: int) -> None:
        super().__init__(minimum=least, maximum=most)
        line = Line()
        line.setObjectName(self.lineEdit().objectName())  # which marks it as a part of the box
        self.setLineEdit(line)
        self.setKeyboardTracking(False)
        self.editingFinished.connect(self._finish)

    def _finish(self) -> None:
        self.lineEdit().setModified(False)


def name_line(names: Sequence[str], parent: QWidget | None = None) -> QLineEdit:
    """A line that completes what is typed to one of the names. A whole name is never extended."""
    line = QLineEdit(parent)
    completer = QCompleter(sorted(names, key=len), line)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
    line.setCompleter(completer)
    return line


@guarded
class Choice(QComboBox):
    def __init__(self, name: str, options: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(24)
        self._keys: list[Any] = []
        self.offer(options or {})

    @property
    def key(self) -> Any:
        return self._keys[self.currentIndex()] if self._keys else None

    def offer(self, options: Mapping[Any, str], key: Any = None) -> None:
        if list(options) != self._keys or list(options.values()) != [
            self.itemText(i) for i in range(self.count())
        ]:
            self._keys = list(options)
            self.clear()
            self.addItems(list(options.values()))
        self.pick(key)

    def pick(self, key: Any) -> None:
        self.setCurrentIndex(self._keys.index(key) if key in self._keys else 0)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a panel must not change a setting on the way


class Fold(QWidget):
    """A titled group that folds away."""

    def __init__(self, title: str, content: QLayout, is_open: bool) -> None:
        super().__init__()
        self.header = with_role(QToolButton(), "fold")
        self.header.setText(title)
        self.header.setCheckable(True)
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._body = holder(content)
        self.setLayout(column(self.header, self._body, spacing=2))
        self.header.toggled.connect(self._show)
        self.header.setChecked(is_open)
        self._show(is_open)

    def _show(self, is_open: bool) -> None:
        self.header.setIcon(icon("down" if is_open else "right"))
        self._body.setVisible(is_open)


def unfold(folds: Iterable[Fold], widget: QWidget) -> None:
    """Open the fold that holds a widget."""
    next(fold for fold in folds if fold.isAncestorOf(widget)).header.setChecked(True)


def action(
    parent: QWidget, text: str, call: Callable[[], Any], picture: str = "", keys: Any = None
) -> QAction:
    made = QAction(text, parent)
    if picture:
        made.setIcon(icon(picture))
    if keys is not None:
        made.setShortcuts(
            keys if isinstance(keys, QKeySequence.StandardKey) else [QKeySequence(keys)]
        )
        made.setToolTip(
            f"{made.toolTip()} ({made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})"
        )
    made.triggered.connect(lambda: call())
    return made


def tool(source: QAction, with_text: bool = False) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(source)
    made.setAccessibleName(source.iconText())
    if with_text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def button(text: str, call: Callable[[], Any] | None = None, role: str = "") -> QPushButton:
    made = with_role(QPushButton(text), role)
    made.setAutoDefault(False)
    if call is not None:
        made.clicked.connect(lambda: call())
    return made


def row(
    *items: Any, spacing: int = 6, margins: Margins = (0, 0, 0, 0), grow: int = -1
) -> QBoxLayout:
    """Lay out widgets and layouts side by side. The one at `grow` gets all the spare room."""
    return _filled(QHBoxLayout(), items, spacing, margins, grow)


def column(
    *items: Any, spacing: int = 6, margins: Margins = (0, 0, 0, 0), grow: int = -1
) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, spacing, margins, grow)


def _filled(
    layout: QBoxLayout, items: Sequence[Any], spacing: int, margins: Margins, grow: int
) -> QBoxLayout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(*margins)
    for item in items:
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    layout.setStretch(grow, 1)
    return layout


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def holder(layout: QLayout) -> QWidget:
    """Put a layout in a widget of its own, which can be shown or hidden whole."""
    made = QWidget()
    made.setLayout(layout)
    return made


def panel(layout: QLayout) -> QWidget:
    return with_role(holder(layout), "panel")


class Scroller(QScrollArea):
    """A panel that scrolls up and down when it does not fit."""

    def fill(self, layout: QLayout) -> None:
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.body = panel(layout)
        self.setWidget(self.body)


class FormDialog(QDialog):
    """A dialog whose parts stand in a column, above a default button and Cancel."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)

    def fill(self, *parts: Any, confirm: QPushButton, spacing: int = 10) -> None:
        confirm.setDefault(True)
        buttons = row(STRETCH, confirm, button("Cancel", self.reject))
        self.setLayout(column(*parts, buttons, spacing=spacing, margins=(12, 12, 12, 12)))

    def run(self) -> bool:
        """Show the dialog once, and return whether it was confirmed."""
        confirmed = self.exec()
        self.deleteLater()
        return bool(confirmed)


def ask(
    parent: QWidget | None,
    question: str,
    detail: str,
    answers: Sequence[str] = ("OK",),
    until: SignalInstance | None = None,
) -> str:
    """A message box. The first answer is the default; Esc gives the last.

    A box that waits `until` a signal closes by itself then, with an empty answer. Its default is
    the last answer, so that a stray Enter cuts nothing short.
    """
    box = QMessageBox(parent)
    box.setWindowTitle("Depotwise")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(unbroken(f"{question}\n\n{detail}".strip()))
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0 if until is None else -1])
    box.setEscapeButton(buttons[-1])
    if until is not None:
        until.connect(box.accept)
    box.exec()
    clicked = [
        answer for answer, each in zip(answers, buttons, strict=True) if each is box.clickedButton()
    ]
    box.deleteLater()
    if clicked:
        return clicked[0]
    return "" if until is not None and box.result() == box.DialogCode.Accepted else answers[-1]
