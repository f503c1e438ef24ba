"""Where the program keeps its own things: preferences, the log and recovery copies."""

import contextlib
import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def data_folder(name: str = "") -> Path:
    """Under the user's local application data, or under DEPOTWISE_HOME if that is set."""
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    folder = Path(os.environ.get("DEPOTWISE_HOME") or Path(shared) / "Depotwise") / name
    with contextlib.suppress(OSError):  # whatever writes there will report it
        folder.mkdir(parents=True, exist_ok=True)
    return folder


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
