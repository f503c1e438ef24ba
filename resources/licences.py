"""The licence texts of the libraries that Depotwise is built on."""

import json
import re
from importlib import metadata
from typing import Any

import resources

LIBRARIES = (
    "matplotlib",
    "numpy",
    "olefile",
    "pydantic",
    "PySide6-Essentials",
    "python-calamine",
    "scipy",
    "XlsxWriter",
)
BUNDLED = "THIRD-PARTY-LICENCES.txt"
TEXTS = resources.FOLDER / "licence_texts"

_QT_TERMS = "Used under the GNU Lesser General Public License, version 3, which is given below."
_CRATE_TERMS = """It contains the Rust crates below. The Apache License is given on its own, and the
terms of the MIT, BSD, Zlib and Unicode licences are among those under "Code inside Qt"."""


def licence_text() -> str:
    """A bundle carries the text ready made; elsewhere it comes from the installed packages."""
    ready = resources.FOLDER / BUNDLED
    if ready.exists():
        return ready.read_text(encoding="utf-8")
    parts = [_entry(package) for package in _with_dependencies()]
    # What the wheels leave out: the LGPL, the map data, and code compiled into the libraries.
    parts += [file.read_text(encoding="utf-8") for file in sorted(TEXTS.iterdir())]
    return f"\n\n{'=' * 78}\n\n".join(parts)


def own_licences(package: metadata.Distribution) -> list[str]:
    return [
        file.read_binary().decode(errors="replace")
        for file in package.files or ()
        if ".dist-info" in str(file) and re.search("LICEN[CS]E|COPYING|NOTICE", file.name.upper())
    ]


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
    # Qt's wheels hold either no licence text or only the commercial one, which we do not use.
    is_qt = package.name.lower().startswith(("pyside6", "shiboken6"))
    texts = [_QT_TERMS] if is_qt else own_licences(package)
    stated = (
        package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or []
    )
    return "\n\n".join([f"{package.name} {package.version}", *(texts or stated), *_crates(package)])


def _crates(package: metadata.Distribution) -> list[str]:
    """The Rust crates compiled into a library, from its wheel's bill of materials."""
    crates = [
        _crate(part)
        for file in package.files or ()
        if file.name.endswith(".cyclonedx.json")
        for part in json.loads(file.read_binary()).get("components", ())
        if part.get("scope") != "excluded"  # a tool of the build
    ]
    return [_CRATE_TERMS, *crates] if crates else []


def _crate(part: dict[str, Any]) -> str:
    terms = ", ".join(
        licence.get("expression") or licence["license"].get("id") or licence["license"]["name"]
        for licence in part.get("licenses", ())
    )
    authors = part.get("author") or f"the authors of {part['name']}"
    sources = [link["url"] for link in part.get("externalReferences", ()) if link["type"] == "vcs"]
    lines = [f"{part['name']} {part['version']}: {terms}", f"Copyright {authors}", *sources]
    return "\n  ".join(lines)
