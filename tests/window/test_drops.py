"""A dragged file is only ever copied, because its source deletes one that was taken as a move."""

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from gui.widgets.town_search import TownDialog
from tests.window.planner import LEFT, keys

COPY, MOVE = Qt.DropAction.CopyAction, Qt.DropAction.MoveAction


def taken_as(widget, path, offered):
    """What entering, moving and dropping each answer, for a file dragged with Shift held."""
    mime, window = QMimeData(), widget.window()
    mime.setUrls([QUrl.fromLocalFile(path)])
    mime.setText(str(path))
    spot, answers = widget.mapTo(window, QPoint(5, 5)), []
    for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
        event = kind(spot, offered, mime, LEFT, Qt.KeyboardModifier.ShiftModifier)
        assert event.proposedAction() == MOVE
        QApplication.sendEvent(window.windowHandle(), event)
        answers.append(event.dropAction() if event.isAccepted() else None)
        if answers[0] is None:
            break
    return answers


# The constructor that replaces this one is missing from the oldest Qt that we allow.
@pytest.mark.filterwarnings("ignore:.*QDrag(Enter|Move)Event.*:DeprecationWarning")
@pytest.mark.parametrize(("offered", "answers"), [(COPY | MOVE, [COPY] * 3), (MOVE, [None])])
def test_a_file_is_copied_or_refused_wherever_it_is_dropped(planner, monkeypatch, offered, answers):
    opened, path = [], planner.folder / "stores.csv"
    monkeypatch.setattr(planner.window.files, "open", opened.append)
    price = planner.space.inputs.rows["economics.price"].field.editor
    for widget in (planner.map, planner.table.viewport(), price):
        assert taken_as(widget, path, offered) == answers
    QApplication.processEvents()
    assert opened == ([path] * 3 if COPY in answers else [])
    assert price.text() == "120"


@pytest.mark.slow
def test_no_field_or_table_takes_a_drop_for_itself(planner):
    planner.click_cell(0, "name")
    keys("F2")
    assert isinstance(QApplication.focusWidget(), QLineEdit)
    dialog = TownDialog(planner.window, "Where?")
    widgets = planner.window.findChildren(QWidget)
    for widget in widgets:
        widget.ensurePolished()  # as it is before it first shows
    assert dialog in widgets
    assert [widget for widget in widgets if widget.acceptDrops()] == []
