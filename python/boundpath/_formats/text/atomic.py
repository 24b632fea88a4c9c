"""Writing a file so that it appears whole or not at all."""

from __future__ import annotations

import gzip
import io
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TextIO, cast

from ..._base.system import remove_file, replace_file, why_not_written
from ..._errors import InputError

_MOST_LINKS = 40


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary stream whose content replaces `path` when the block ends without an error.

    A name that ends in ".gz" is compressed. A pipe or device is written directly. An open
    file that is named by its descriptor, such as /dev/stdout, is continued and not replaced.
    """
    name = os.fsdecode(path)
    with writing(name), _replacement(name) as stream:
        if name.lower().endswith(".gz"):
            # No name and no date inside, so that equal content gives equal bytes.
            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                yield cast(BinaryIO, packed)
        else:
            yield stream


@contextmanager
def writing(name: str | None) -> Iterator[None]:
    """Turn a failure to write into an error that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write it: {why_not_written(error)}", file=name) from error


@contextmanager
def atomic_text(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """`atomic_write` for UTF-8 text. Line ends are written as they are given."""
    with atomic_write(path) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
        try:
            yield text
        except UnicodeEncodeError as error:
            bad = error.object[error.start : error.end]
            raise InputError(f"{bad!r} is not valid Unicode", file=os.fsdecode(path)) from None
        finally:
            text.detach()


def descriptor_of(name: str) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for, through any links."""
    with suppress(OSError, ValueError):
        ours = os.path.realpath("/dev/fd"), os.path.realpath("/proc/thread-self/fd")
        for _ in range(_MOST_LINKS):
            folder, last = os.path.split(name)
            if os.path.realpath(folder) in ours:
                return int(last)
            name = os.path.join(folder, os.readlink(name))
    return None


@contextmanager
def _replacement(name: str) -> Iterator[BinaryIO]:
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        mode = None
    except ValueError as error:
        raise InputError(f"cannot write it: {error}", file=name) from None
    if mode is not None and not stat.S_ISREG(mode):
        with open(name, "wb") as stream:
            yield stream
        return
    if (descriptor := descriptor_of(name)) is not None:
        # Drafted elsewhere, since a writer may seek, and a file that is appended to ignores that.
        with open(descriptor, "wb", closefd=False) as stream, tempfile.TemporaryFile() as whole:
            yield cast(BinaryIO, whole)
            whole.seek(0)
            shutil.copyfileobj(whole, stream)
        return
    # Replacing a link's target keeps the link.
    target = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(target), f".boundpath-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        replace_file(draft, target)
    finally:
        remove_file(draft)
