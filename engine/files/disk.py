"""Reading and writing whole files, with failures in plain words."""

import contextlib
import errno
import os
import secrets
import time
from pathlib import Path

from engine.errors import InputError, WriteError

MAX_FILE_BYTES = 300_000_000


def read_bytes(path: Path) -> bytes:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        raise InputError.at(str(path), "is a folder, not a file")
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            # A pipe has no size, so the limit also caps the read.
            data = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError.at(str(path), "there is no such file") from None
    except PermissionError:
        message = "cannot be read. Another program may have locked it, or you may lack permission."
        raise InputError.at(str(path), message) from None
    except OSError as error:
        raise InputError.at(str(path), f"cannot be read: {error.strerror or error}") from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError.at(str(path), f"is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    if not data or data.isspace():
        raise InputError.at(str(path), "is empty")
    return data


def write_bytes(path: Path, data: bytes) -> None:
    """Write all of a file or none of it: a failure leaves the old one whole."""
    try:
        target = path.resolve()
        if target.is_dir():
            raise WriteError(path, "is a folder. Give a file name.")
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe must not be replaced
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError
        _write_beside(target, data)
    except WriteError:
        raise
    except OSError as error:
        raise WriteError(path, _reason(error)) from None


def _write_beside(target: Path, data: bytes) -> None:
    draft = target.with_name(f"~{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(0.2)  # virus scanners and sync clients hold new files for a moment
            draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def _reason(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return (
            "cannot be written. It may be open in Excel or another program, or be read-only. "
            "Close it and retry, or choose another name."
        )
    if isinstance(error, FileNotFoundError):
        return "cannot be written, because its folder does not exist."
    if error.errno == errno.ENOSPC:
        return "cannot be written, because the disk is full."
    return f"cannot be written: {error.strerror or error}"
