"""The light and the dark look."""

from dataclasses import asdict
from functools import cache
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

import resources
from engine.presentation.palette import DARK, LIGHT, Palette

CHOICES = {"system": "Same as the &system", "light": "&Light", "dark": "&Dark"}
_ICONS = resources.FOLDER / "icons"


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice = "system"
        self.palette: Palette = LIGHT

        QGuiApplication.styleHints().colorSchemeChanged.connect(lambda: self.choose(self.choice))

    def choose(self, choice: str) -> None:
        self.choice = choice if choice in CHOICES else "system"
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        palette = (
            DARK if choice == "dark" or (self.choice == "system" and system_is_dark) else LIGHT
        )
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        if palette is self.palette and application.styleSheet():
            return
        self.palette = palette
        application.setPalette(_qt_palette(palette))
        sheet = Template((resources.FOLDER / "style.qss").read_text(encoding="utf-8"))
        application.setStyleSheet(sheet.substitute(asdict(palette), icons=_ICONS.as_posix()))
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def colour(name: str) -> QColor:
    return QColor(theme().palette.colour(name))


def icon(name: str) -> QIcon:
    """Load an icon by name. All are in one grey, which reads on the light and the dark look."""
    return QIcon(str(_ICONS / f"{name}.svg"))


def _qt_palette(colours: Palette) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.surface), QColor(colours.window))
    for value, roles in (
        (colours.surface, (role.Base, role.Button, role.ToolTipBase, role.HighlightedText)),
        (colours.window, (role.AlternateBase,)),
        (colours.ink, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (colours.muted, (role.PlaceholderText,)),
        (colours.accent, (role.Highlight, role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(value))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.border))
    return palette
