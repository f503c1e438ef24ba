"""Reading and writing whole files, with failures in plain words."""

import contextlib
import ctypes
import errno
import hashlib
import os
import secrets
import sys
import time
from pathlib import Path

from engine.errors import InputError, ReadError, WriteError

MAX_FILE_BYTES = 300_000_000
# Virus scanners and sync clients hold a new file for a moment, or for seconds.
_REPLACE_PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.75, 1.5)
_GENERIC_READ, _SHARE_READ_WRITE_DELETE, _OPEN_EXISTING = 0x80000000, 7, 3


def read_bytes(path: Path) -> bytes:
    """Read a whole file. Raise an `InputError` that says in plain words why it cannot be read."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        raise InputError.at(str(path), "is a folder, not a file")
    try:
        size = path.stat().st_size
        with open(path, "rb", opener=_open_shared) as file:
            # A pipe has no size, so the limit also caps the read.
            data = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError.at(str(path), "there is no such file") from None
    except PermissionError:
        message = (
            "cannot be read. It may be open in Excel or another program, or you may lack "
            "permission. Close it there and retry."
        )
        raise ReadError.at(str(path), message) from None
    except OSError as error:
        raise ReadError.at(str(path), f"cannot be read: {error.strerror or error}") from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError.at(str(path), f"is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    if not data or data.isspace():
        raise InputError.at(str(path), "is empty")
    return data


def fingerprint(path: Path) -> str:
    """Return a hash of a file's contents, or an empty string if it cannot be read."""
    with contextlib.suppress(InputError, OSError):
        if path.is_file():
            return hashlib.sha256(read_bytes(path)).hexdigest()
    return ""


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
        raise WriteError(path, _reason(error, path)) from None


def _open_shared(path: str | Path, flags: int) -> int:
    """Open a file for reading, while others may write, rename or delete it.

    Windows refuses a plain `open` of a file that another program holds with the right to delete
    it, as Excel does on OneDrive.
    """
    if sys.platform == "win32":
        import msvcrt
        from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

        create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create_file.argtypes = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE)
        create_file.restype = HANDLE
        handle = create_file(
            str(path), _GENERIC_READ, _SHARE_READ_WRITE_DELETE, None, _OPEN_EXISTING, 0, None
        )
        if handle == HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return msvcrt.open_osfhandle(handle, flags)
    return os.open(path, flags)


def _write_beside(target: Path, data: bytes) -> None:
    """Write to a new file in the same folder, and then put that in the target's place."""
    draft = target.with_name(f"~{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        _replace_patiently(draft, target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def _replace_patiently(draft: Path, target: Path) -> None:
    for pause_s in _REPLACE_PAUSES_S:
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(pause_s)
    draft.replace(target)


def _reason(error: OSError, path: Path) -> str:
    if isinstance(error, PermissionError):
        return (
            "cannot be written. It may be open in Excel or another program, or be read-only. "
            "Close it and retry, or choose another name."
        )
    if isinstance(error, FileNotFoundError) and os.path.isdir(path.parent):  # noqa: PTH112
        return (
            "cannot be written in this folder. Windows may be protecting it (Controlled folder "
            "access, in Windows Security), or the path may be too long. Choose another folder, "
            "or allow Depotwise there."
        )
    if isinstance(error, FileNotFoundError):
        return "cannot be written, because its folder does not exist."
    if error.errno == errno.ENOSPC:
        return "cannot be written, because the disk is full."
    return f"cannot be written: {error.strerror or error}"
