"""The manual and the About box, both offline."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QFont, QFontDatabase, QImage, QTextBlockFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTabWidget, QTextBrowser, QWidget

import resources
from engine.version import VERSION
from gui.widgets.basics import STRETCH, Text, button, column, row
from resources.licences import licence_text

_PICTURE_WIDTH = 700


class _Pages(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenExternalLinks(True)
        self.document().setDocumentMargin(18)
        self.sourceChanged.connect(self._lay_out)

    def _lay_out(self, page: QUrl) -> None:
        """Fit the guide's pictures to the page and leave room above headings, which Qt does not."""
        block = self.document().begin()
        while block.isValid():
            cursor, form = QTextCursor(block), QTextBlockFormat()
            if block.blockFormat().headingLevel() > 1:
                form.setTopMargin(18)
                cursor.mergeBlockFormat(form)
            for part in block.textFormats():
                if part.format.isImageFormat():
                    image = part.format.toImageFormat()
                    picture = QImage(page.resolved(QUrl(image.name())).toLocalFile())
                    width = min(picture.width(), _PICTURE_WIDTH)
                    smooth = picture.scaledToWidth(
                        round(width * self.devicePixelRatioF()),
                        Qt.TransformationMode.SmoothTransformation,
                    )
                    self.document().addResource(
                        QTextDocument.ResourceType.ImageResource, QUrl(image.name()), smooth
                    )
                    image.setWidth(width)
                    cursor.setPosition(block.position() + part.start)
                    cursor.setPosition(
                        cursor.position() + part.length, QTextCursor.MoveMode.KeepAnchor
                    )
                    cursor.setCharFormat(image)
            block = block.next()


def show_manual(parent: QWidget) -> QDialog:
    pages = _Pages("Manual")
    pages.setSource(QUrl.fromLocalFile(str(resources.manual_folder() / "guide.md")))
    back = button("Back", pages.backward)
    back.setEnabled(False)
    pages.backwardAvailable.connect(back.setEnabled)
    return _show(parent, "Depotwise guide", [pages], [back])


def show_about(parent: QWidget) -> QDialog:
    credits, licences, tabs = _Pages("Credits"), QPlainTextEdit(readOnly=True), QTabWidget()
    credits.setSource(QUrl.fromLocalFile(str(resources.FOLDER / "CREDITS.md")))
    licences.setAccessibleName("Licences")
    licences.setFont(QFont("Consolas" if QFontDatabase.hasFamily("Consolas") else "monospace", 9))
    licences.setPlainText(licence_text())
    tabs.addTab(credits, "Credits")
    tabs.addTab(licences, "Licences")
    title = Text(f"Depotwise {VERSION}", "headline")
    return _show(
        parent,
        "About Depotwise",
        [
            title,
            Text("Ship direct, or pool the stock? It works offline, and sends nothing anywhere."),
            tabs,
        ],
        [],
    )


def _show(parent: QWidget, title: str, contents: list[QWidget], buttons: list[QWidget]) -> QDialog:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setLayout(
        column(
            *contents,
            row(*buttons, STRETCH, button("Close", dialog.reject)),
            margins=(12, 12, 12, 12),
        )
    )
    dialog.resize(_PICTURE_WIDTH + 90, min(680, parent.height() - 50))
    dialog.show()
    return dialog
