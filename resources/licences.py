"""The licence texts of the libraries that Depotwise is built on."""

import re
from importlib import metadata

import resources

LIBRARIES = (
    "matplotlib",
    "numpy",
    "pydantic",
    "PySide6-Essentials",
    "python-calamine",
    "scipy",
    "XlsxWriter",
)
BUNDLED = "THIRD-PARTY-LICENCES.txt"


def licence_text() -> str:
    """A bundle carries the text ready made; elsewhere it comes from the installed packages."""
    ready = resources.FOLDER / BUNDLED
    if ready.exists():
        return ready.read_text(encoding="utf-8")
    parts = [_entry(package) for package in _with_dependencies()]
    # Qt's wheels name their licence but do not include it.
    parts += [
        file.read_text(encoding="utf-8")
        for file in sorted((resources.FOLDER / "licence_texts").iterdir())
    ]
    return f"\n\n{'=' * 78}\n\n".join(parts)


def _with_dependencies() -> list[metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    wanted = list(LIBRARIES)
    while wanted:
        try:
            package = metadata.distribution(wanted.pop())
        except metadata.PackageNotFoundError:
            continue  # needed on another platform only
        if found.setdefault(package.name.lower(), package) is package:
            wanted += [
                re.split(r"[^\w.-]", need)[0]
                for need in package.requires or ()
                if "extra" not in need
            ]
    return [found[name] for name in sorted(found)]


def _entry(package: metadata.Distribution) -> str:
    files = [
        f
        for f in package.files or ()
        if ".dist-info" in str(f) and re.search("LICEN[CS]E|COPYING|NOTICE", f.name.upper())
    ]
    texts = [file.read_binary().decode(errors="replace") for file in files]
    stated = (
        package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or []
    )
    return "\n\n".join([f"{package.name} {package.version}", *(texts or stated)])
