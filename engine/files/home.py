"""The folder in which the program keeps its own things for this user."""

import contextlib
import os
import sys
from pathlib import Path


def data_folder(name: str = "") -> Path:
    """Return a folder of the program's own, and create it if need be.

    It is under the user's local application data, or under DEPOTWISE_HOME if that is set.
    """
    folder = Path(os.environ.get("DEPOTWISE_HOME") or _application_data() / "Depotwise") / name
    with contextlib.suppress(OSError):  # whatever writes there will report it
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def _application_data() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
