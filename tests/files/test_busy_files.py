"""Files that Excel, a sync client or Windows itself stands in the way of."""

import ctypes
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from engine.errors import WriteError
from engine.files.disk import read_bytes, write_bytes


def test_on_windows_a_file_is_read_with_full_sharing(tmp_path, monkeypatch):
    """Excel holds a synced workbook with the right to delete it, so a reader must share that."""
    path, asked = tmp_path / "Läden.xlsx", []
    path.write_bytes(b"cells")

    def create_file(name, access, sharing, *_):
        asked.append((name, access, sharing))
        return os.open(name, os.O_RDONLY)

    with monkeypatch.context() as patch:
        kernel = SimpleNamespace(CreateFileW=create_file)
        patch.setattr(ctypes, "WinDLL", lambda *_, **__: kernel, raising=False)
        patch.setitem(sys.modules, "msvcrt", SimpleNamespace(open_osfhandle=lambda fd, _: fd))
        patch.setattr(sys, "platform", "win32")
        assert read_bytes(path) == b"cells"
    assert asked == [(str(path), 0x80000000, 1 | 2 | 4)]


@pytest.mark.parametrize(("held_s", "left"), [(2.5, b"new"), (10, b"old")])
def test_a_write_waits_a_few_seconds_for_a_scanner(tmp_path, monkeypatch, held_s, left):
    path, slept, replace = tmp_path / "plan", [], Path.replace
    path.write_bytes(b"old")

    def held(draft, target):
        if sum(slept) < held_s:
            raise PermissionError
        return replace(draft, target)

    monkeypatch.setattr(time, "sleep", slept.append)
    monkeypatch.setattr(Path, "replace", held)
    if left == b"new":
        write_bytes(path, b"new")
    else:
        with pytest.raises(WriteError, match="open in Excel"):
            write_bytes(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [left]


def test_a_protected_folder_is_not_called_missing(tmp_path, monkeypatch):
    def blocked(*_):
        raise FileNotFoundError

    monkeypatch.setattr(Path, "open", blocked)
    with pytest.raises(WriteError, match="Controlled folder access"):
        write_bytes(tmp_path / "plan", b"new")
    with pytest.raises(WriteError, match="folder does not exist"):
        write_bytes(tmp_path / "gone" / "plan", b"new")
