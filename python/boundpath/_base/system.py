"""What Windows and macOS do differently from Linux."""

from __future__ import annotations

import errno
import os
import stat
import sys
import time
from contextlib import suppress
from typing import IO, Any, BinaryIO

# Windows keeps readers from the bytes that are locked, so the lock is far beyond any file's end.
_LOCKED_BYTE = 2**40
# A virus scanner or an indexer holds a new file for a moment. A spreadsheet holds it for good.
_SECONDS_BEFORE_RETRIES = (0.01, 0.05, 0.2, 0.5)


def is_closed_pipe(error: OSError, stream: IO[Any]) -> bool:
    """Whether `error` means that the reader of `stream` has gone. Windows calls that EINVAL."""
    if sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None:
        with suppress(OSError, ValueError):
            return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def lock(stream: BinaryIO) -> bool:
    """Lock a file until it is closed, or return False if another holds it. This may seek.

    On a file system without locks, no one holds it.
    """
    try:
        if sys.platform == "win32":
            import msvcrt

            stream.seek(_LOCKED_BYTE)
            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno != (errno.EACCES if sys.platform == "win32" else errno.EWOULDBLOCK)
    return True


def replace_file(new: str, old: str) -> None:
    """`os.replace`, which Windows refuses while any program has either file open."""
    if sys.platform == "win32":
        for seconds in _SECONDS_BEFORE_RETRIES:
            with suppress(PermissionError):
                return os.replace(new, old)
            time.sleep(seconds)
    os.replace(new, old)


def remove_file(name: str) -> None:
    """Remove a file if it is there. Windows refuses that while it is read-only."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.chmod(name, stat.S_IWRITE)
        os.unlink(name)


def why_not_written(error: OSError) -> str:
    why = str(error.strerror or error)
    if sys.platform == "win32" and isinstance(error, PermissionError):
        why += "; if another program has it open, close it there"
    return why


def file_identity(name: str) -> str:
    """Equal for two names of one file, which need not exist yet."""
    path = os.path.realpath(name)
    return path.lower() if sys.platform in ("win32", "darwin") else path


def physical_memory() -> int | None:
    """In bytes: what is available on Windows, and all of it elsewhere. None if it is unknown."""
    if sys.platform == "win32":
        import ctypes

        # MEMORYSTATUSEX: its own size, then the total and the available memory, and five more.
        status = (ctypes.c_uint64 * 8)(64)
        return int(status[2]) if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else None
    with suppress(OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return None
