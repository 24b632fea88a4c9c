"""Opening a file: gzip, the limit on size, and its content as text."""

from __future__ import annotations

import io
import os
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import IO, Any, NamedTuple, TypeAlias

from ..._base.messages import in_file, shown
from ..._base.parts import Parts
from ..._errors import InputError
from .encoding import utf8_chunks
from .sizes import check_size

File: TypeAlias = str | os.PathLike[str] | IO[Any]

_CHUNK = 2**20
_ZIP = b"PK\x03\x04"
_UNREADABLE = {
    b"\xfd7zXZ\0": "compressed with xz; decompress it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; decompress it, or use gzip",
    b"BZh91AY": "compressed with bzip2; decompress it, or use gzip",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"PAR1\x15": "Parquet; load it with pandas and use Network.from_pandas",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file that it stands for",
}


@dataclass(frozen=True)
class Options:
    """What the caller of `read` said about a file."""

    cost: str | None = None
    delay: str | None = None
    directed: bool | None = None
    delay_file: File | None = None
    coordinates_file: File | None = None
    source: str | int | None = None
    target: str | int | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    negative_costs: bool = False


class Loaded(NamedTuple):
    """What a reader returns: the network, and the line of each edge where that is known."""

    parts: Parts
    line_of: Callable[[int], int] | None = None


class Source:
    """A whole file in memory. `data` is UTF-8 with Unix line ends, or else a zip archive."""

    def __init__(self, file: File, encoding: str | None = None) -> None:
        self.name = name_of(file)
        self.path = os.fsdecode(file) if isinstance(file, str | os.PathLike) else None
        with in_file(self.name), closing(byte_chunks(file)) as chunks:
            first = next(chunks, b"")
            self.is_zip = first.startswith(_ZIP)
            content = chain([first], chunks)
            whole = io.BytesIO()  # A join would hold the file twice.
            whole.writelines(content if self.is_zip else utf8_chunks(content, encoding, self.name))
            self.data = whole.getvalue()
            if not self.data or self.data.isspace():
                raise InputError("the file is empty")

    @cached_property
    def head(self) -> list[str]:
        """The first lines that are neither blank nor `#` comments, stripped."""
        lines = map(str.strip, self.data[: 2**16].decode(errors="ignore").split("\n"))
        return [line for line in lines if line and not line.startswith("#")][:500]


def name_of(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return os.fsdecode(file)
    if not hasattr(file, "read"):
        raise InputError(f"expected a path or an open file, not {shown(file)}")
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "<stream>"


def byte_chunks(file: File) -> Generator[bytes, None, None]:
    """A file's content, decompressed if it is gzip. No chunk is empty."""
    with closing(_stored_chunks(file)) as stored:
        first = next(stored, b"")
        for magic, what in _UNREADABLE.items():
            if first.startswith(magic):
                raise InputError(f"the file is {what}")
        if first.startswith(b"\x1f\x8b"):
            yield from _gunzip(chain([first], stored))
        elif first:
            yield first
            yield from stored


def _stored_chunks(file: File) -> Generator[bytes, None, None]:
    try:
        if isinstance(file, str | os.PathLike):
            with open(file, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                check_size(size, size)
                yield from _read(stream)
        else:
            yield from _read(file)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from error


def _read(stream: IO[Any]) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        check_size(size, size)
        yield chunk.encode() if isinstance(chunk, str) else chunk


def _gunzip(chunks: Iterator[bytes]) -> Iterator[bytes]:
    member = zlib.decompressobj(wbits=31)
    size = stored = 0
    for data in chunks:
        while data:
            if member.eof:  # Another member may follow, or padding.
                data = data.lstrip(b"\0")
                if not data:
                    break
                member = zlib.decompressobj(wbits=31)
            try:
                content = member.decompress(data, _CHUNK)
            except zlib.error as error:
                raise InputError(f"the gzip data is damaged ({error})") from None
            rest = member.unused_data if member.eof else member.unconsumed_tail
            size, stored, data = size + len(content), stored + len(data) - len(rest), rest
            check_size(size, stored)
            if content:
                yield content
    if not member.eof:
        raise InputError("the gzip data ends too soon: the file is truncated")
