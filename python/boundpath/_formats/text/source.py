"""Opening a file: what it is packed in, the limit on size, and its content as text."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import IO, Any, NamedTuple, TypeAlias

from ..._base.messages import in_file, shown
from ..._base.parts import Parts
from ..._errors import InputError
from .archive import SHAPEFILE_PARTS, Archive, Wanted
from .binary import kind_of
from .compression import CHUNK, decompressed
from .encoding import utf8_chunks
from .sizes import FREE_EXPANSION, check_size

File: TypeAlias = str | os.PathLike[str] | IO[Any]


@dataclass(frozen=True)
class Options:
    """What the caller of `read` said about a file."""

    cost: str | None = None
    delay: str | None = None
    directed: bool | None = None
    delay_file: File | None = None
    coordinates_file: File | None = None
    nodes_file: File | None = None
    sheet: str | int | None = None
    source: str | int | None = None
    target: str | int | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    estimate_unplaced: bool | None = None
    family: str | None = None
    negative_costs: bool = False


class Loaded(NamedTuple):
    """What a reader returns: the network, and the line of each edge where that is known."""

    parts: Parts
    line_of: Callable[[int], int] | None = None


class Source:
    """A whole file, unpacked. For the `kind` "text", `data` is UTF-8 with Unix line ends.

    The other kinds are "npz", "workbook", "parquet", "feather", "geopackage" and "shapefile".
    """

    def __init__(
        self,
        file: File,
        encoding: str | None = None,
        sheet: str | int | None = None,
        wanted: Wanted | None = None,
    ) -> None:
        """Only a caller that says what is `wanted` gets anything but text."""
        self.name = name_of(file)
        self.path = os.fsdecode(file) if isinstance(file, str | os.PathLike) else None
        self.sheet = sheet
        """The sheet or layer to read. None once it has chosen a file of a zip archive."""
        self.stored = 0
        """How many bytes the file had before it was unpacked."""
        self.beside: dict[str, bytes] = {}
        """A shapefile's other parts, by their extensions."""
        with in_file(self.name), closing(_stored_chunks(file)) as chunks:
            self._take(self._counted(chunks), encoding)
            if self.kind == "zip":
                self._unzip(encoding, wanted or "links")
            elif self.kind == "shapefile" and self.path:
                self.beside = _files_beside(self.path)
            if wanted is None and self.kind != "text":
                raise InputError(f"expected a text file here, and this is of the kind {self.kind}")

    def _counted(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self.stored += len(chunk)
            yield chunk

    def _take(self, stored: Iterator[bytes], encoding: str | None) -> None:
        chunks = decompressed(stored)
        first = next(chunks, b"")
        self.kind = kind_of(first)
        content: Iterator[bytes] = chain([first], chunks)
        if self.kind == "text":
            content = utf8_chunks(content, encoding, self.name)
        whole = io.BytesIO()  # A join would hold the file twice.
        for chunk in content:
            whole.write(chunk)
            if self.kind != "text" or whole.tell() > 3 * FREE_EXPANSION:
                # Packing within packing has one limit. Decoding may have tripled the text.
                check_size(whole.tell() // (3 if self.kind == "text" else 1), self.stored)
        self.data = whole.getvalue()
        if not self.data or self.data.isspace():
            raise InputError("the file is empty")

    def _unzip(self, encoding: str | None, wanted: Wanted) -> None:
        archive = Archive(self.data, self.stored)
        self.kind = archive.kind
        if self.kind != "zip":
            return
        member, spent = archive.member(self.sheet, wanted)
        self.name, self.path = f"{self.name}/{member}", None
        self.sheet = None if spent else self.sheet
        self._take(_read(io.BytesIO(archive.read(member))), encoding)
        if self.kind == "shapefile":
            self.beside = archive.beside(member)
        elif self.kind == "zip":
            self.kind = Archive(self.data, self.stored).kind
        if self.kind == "zip":
            raise InputError("the archive holds another archive; unpack it first")

    def as_text(self, data: bytes) -> Source:
        """The same file with `data` as its content, such as one sheet of a workbook."""
        text = copy(self)
        vars(text).pop("head", None)
        text.kind, text.data, text.sheet = "text", data, None
        return text

    @property
    def is_zip(self) -> bool:
        return self.kind == "npz"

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
    """A file's content, decompressed if it is gzip, bzip2 or xz. No chunk is empty."""
    with closing(_stored_chunks(file)) as stored:
        yield from decompressed(stored)


def _files_beside(path: str) -> dict[str, bytes]:
    stem, found = os.path.splitext(path)[0], {}
    for part in SHAPEFILE_PARTS:
        for name in filter(os.path.isfile, (stem + part.upper(), stem + part)):
            with in_file(name):
                found[part] = b"".join(_stored_chunks(name))
    return found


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
    while chunk := stream.read(CHUNK):
        size += len(chunk)
        check_size(size, size)
        yield chunk.encode() if isinstance(chunk, str) else chunk
