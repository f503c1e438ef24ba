from PySide6.QtCore import QTextBoundaryFinder

from gui.answer.panel import keep_signs


def test_a_line_cannot_break_between_a_minus_and_its_amount():
    text = keep_signs("is -$8,274")
    breaks = QTextBoundaryFinder(QTextBoundaryFinder.BoundaryType.Line, text)
    assert list(iter(breaks.toNextBoundary, -1)) == [len("is "), len(text)]
