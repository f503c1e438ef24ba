"""The planner's preferences and recent files."""

from pathlib import Path

from PySide6.QtCore import QSettings

from engine.files.home import data_folder


def preferences() -> QSettings:
    return QSettings(str(data_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def chosen_theme() -> str:
    return str(preferences().value("theme", "system"))


def recent_files() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).splitlines()]


def remember_file(path: Path, keep: bool = True) -> None:
    others = [file for file in recent_files() if file != path.absolute()]
    files = [path.absolute(), *others] if keep else others
    preferences().setValue("recent", "\n".join(map(str, files[:8])))
