"""The console program when its reader leaves early, and when it is frozen."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import main


class FailingStream(io.TextIOWrapper):
    def __init__(self, file, code):
        super().__init__(file)
        self.code = code

    def write(self, text):
        raise OSError(self.code, os.strerror(self.code))


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
@pytest.mark.parametrize(
    ("stream", "example", "exit_code"), [("stdout", "paper-10", 0), ("stderr", "no-such", 2)]
)
def test_a_closed_pipe_leaves_the_exit_code_alone(
    tmp_path, monkeypatch, code, stream, example, exit_code
):
    source = ["--example", example] if exit_code == 0 else [str(tmp_path / example)]
    with FailingStream((tmp_path / "pipe").open("wb"), code) as pipe:
        monkeypatch.setattr(sys, stream, pipe)
        assert main.main(["solve", *source]) == exit_code


def test_a_full_disk_is_not_taken_for_a_closed_pipe(tmp_path, monkeypatch):
    with FailingStream((tmp_path / "output").open("wb"), errno.ENOSPC) as output:
        monkeypatch.setattr(sys, "stdout", output)
        with pytest.raises(OSError, match="space"):
            main.main(["solve", "--example", "paper-10"])


@pytest.mark.slow
def test_help_into_a_real_closed_pipe_ends_quietly(monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    ended = subprocess.run(
        [sys.executable, main.__file__, "--help"], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (0, b"")


@pytest.fixture
def frozen(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setenv("MPLCONFIGDIR", "temporary")


def test_the_frozen_console_program_keeps_its_font_list(frozen, cli, tmp_path):
    cli("--version")
    assert Path(os.environ["MPLCONFIGDIR"]) == tmp_path / "home" / "fonts"


def test_an_unusable_home_leaves_the_font_list_in_its_temporary_folder(frozen, cli, tmp_path):
    (tmp_path / "home").write_text("a file, where a folder should be")
    assert cli("--version")[0] == 0
    assert os.environ["MPLCONFIGDIR"] == "temporary"
