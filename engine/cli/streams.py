"""Standard output and standard error, made to behave alike on every platform."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO


@contextlib.contextmanager
def standard_streams() -> Iterator[None]:
    """Ensure that both streams exist and write UTF-8, even once their reader has gone."""
    with contextlib.ExitStack() as stack:
        # The windowed program has neither stream.
        output, messages = (
            _Outlet(stream or stack.enter_context(Path(os.devnull).open("w")))
            for stream in (sys.stdout, sys.stderr)
        )
        stack.callback(messages.flush)
        stack.callback(output.flush)
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(messages):
            yield


class _Outlet:
    """A stream that drops its text once the reader has gone, so that the command can finish."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a pipe in its local code page, which lacks most letters.
            stream.reconfigure(encoding="utf-8", errors="replace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._reader_may_leave():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._reader_may_leave():
            self._stream.flush()

    @contextlib.contextmanager
    def _reader_may_leave(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports the second
                raise
            # Python would otherwise complain again while closing the stream.
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
