"""What the About box and the bundle say about other people's work."""

import json
import re
from importlib import metadata

import pytest

from resources import licences


@pytest.fixture(scope="module")
def notices():
    return licences.licence_text()


@pytest.mark.parametrize(
    "notice",
    [
        "Copyright (c) 2015  Étienne Tétreault-Pinard",  # the outlines
        "Copyright (c) 2016 esosedi",  # the names of regions
        "Ramiro Gómez",  # the towns
        "Martin Mitáš",  # Qt's Markdown reader
        "Philippe Lagadec",  # olefile
        "PCRE2",  # Qt's regular expressions
        "GNU LESSER GENERAL PUBLIC LICENSE",
    ],
)
def test_the_notices_cover_data_and_embedded_code(notices, notice):
    assert notice in notices


@pytest.fixture
def wheel(tmp_path, monkeypatch):
    """Stands in for one installed library, with the given files in its dist-info folder."""

    def install(name, files):
        folder, installed = tmp_path / "wheel.dist-info", metadata.distribution
        folder.mkdir()
        for file, text in files.items():
            (folder / file).write_text(text)
        (folder / "RECORD").write_text("\n".join(f"{folder.name}/{file},," for file in files))
        (folder / "METADATA").write_text(f"Name: {name}\nVersion: 1.0")
        stand_in = metadata.PathDistribution(folder)
        monkeypatch.setattr(
            metadata, "distribution", lambda asked: stand_in if asked == name else installed(asked)
        )

    return install


def test_crates_inside_a_library_are_listed_without_its_build_tools(wheel):
    mit = [{"expression": "MIT"}]
    parts = [
        {"name": "reader", "version": "0.4", "author": "The reader project", "licenses": mit},
        {"name": "build-only", "version": "1.5", "scope": "excluded", "licenses": mit},
    ]
    wheel("python-calamine", {"parts.cyclonedx.json": json.dumps({"components": parts})})
    text = licences.licence_text()
    assert "reader 0.4: MIT\n  Copyright The reader project" in text
    assert "build-only" not in text


def test_qt_is_shown_under_the_lgpl_whatever_its_wheel_holds(wheel):
    """Some of PySide6's Windows wheels hold the commercial licence and no other."""
    wheel("PySide6-Essentials", {"LicenseRef-Qt-Commercial.txt": "holding valid commercial"})
    text = licences.licence_text()
    assert "valid commercial" not in text
    assert re.search(r"PySide6-Essentials 1\.0\s+Used under the GNU Lesser", text)
