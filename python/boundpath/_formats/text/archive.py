"""Zip archives: what one is, and which of its files, sheets or layers is meant."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, TypeAlias

from ..._base.messages import listed, option, shown
from ..._errors import BoundpathError, InputError
from .compression import CHUNK
from .sizes import check_size

Wanted: TypeAlias = Literal["links", "nodes", "delays"]

SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_USUAL_NAMES = {
    "links": re.compile(r"(.*[\W_])?(links?|edges?|arcs?)([\W_].*)?", re.IGNORECASE),
    "nodes": re.compile(r"(.*[\W_])?(nodes?|vertices|sites)([\W_].*)?", re.IGNORECASE),
    "delays": re.compile(r"(.*[\W_])?(delays?|latency|times?)([\W_].*)?", re.IGNORECASE),
}
_CLUTTER = re.compile(r"__MACOSX/.*|(.*/)?(\.[^/]*|(readme|licen[cs]e)[^/]*|thumbs\.db)", re.I)


@contextmanager
def library_errors(what: str) -> Iterator[None]:
    """A library has many ways to fail on damaged bytes, a panic among them. Make them ours."""
    try:
        yield
    except (BoundpathError, MemoryError, Warning):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"the {what} is damaged or truncated ({str(error)[:200]})") from error


class Archive:
    """A zip archive that came from `stored` bytes of a file."""

    def __init__(self, data: bytes, stored: int) -> None:
        with library_errors("zip archive"):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._stored, self._size = stored, 0
        self.names = [member.filename for member in self._zip.infolist() if not member.is_dir()]

    @property
    def kind(self) -> str:
        if "xl/workbook.bin" in self.names:
            raise InputError("the file is a binary Excel workbook (.xlsb); save it as .xlsx")
        if "xl/workbook.xml" in self.names or {"content.xml", "mimetype"} <= set(self.names):
            return "workbook"
        if "word/document.xml" in self.names:
            raise InputError("the file is a Word document; copy its table into a workbook")
        return "npz" if any(name.endswith(".npy") for name in self.names) else "zip"

    def read(self, name: str) -> bytes:
        """A member's content. All that is read counts towards one limit."""
        member = self._zip.getinfo(name)
        self._size += member.file_size
        check_size(self._size, self._stored)
        if member.flag_bits & 1:
            raise InputError("the archive has a password; unpack it first")
        # Python bounds what it expands at a time only for these two.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the archive is not compressed in zip's usual way; unpack it first")
        with library_errors("zip archive"), self._zip.open(member) as stream:
            return b"".join(iter(lambda: stream.read(CHUNK), b""))

    def member(self, chosen: str | int | None, wanted: Wanted) -> tuple[str, bool]:
        """The file that is meant, and whether `chosen` was spent on finding it."""
        names = [name for name in self.names if not _CLUTTER.fullmatch(name)]
        stems = tuple(name[:-3] for name in names if name.lower().endswith(".shp"))
        names = [n for n in names if n.lower().endswith(".shp") or not n.startswith(stems)]
        if len(names) == 1 and chosen not in (names[0], _stem(names[0])):
            return names[0], False
        return choose(names, chosen, wanted, "file"), True

    def beside(self, name: str) -> dict[str, bytes]:
        """The other parts of a shapefile, by their extensions."""
        spelt = {other.lower(): other for other in self.names}
        found = {part: spelt.get(name[:-4].lower() + part) for part in SHAPEFILE_PARTS}
        return {part: self.read(other) for part, other in found.items() if other}


def _stem(name: str) -> str:
    return posixpath.splitext(posixpath.basename(name))[0]


def choose(
    names: Sequence[str], chosen: str | int | None, wanted: Wanted, noun: str, by_name: bool = True
) -> str:
    """The sheet, layer or file that is `chosen`, or the only one, or the one with a usual name."""
    if not names:
        raise InputError(f"it has no {noun} with anything in it")
    if chosen is not None:
        for key in (str, str.casefold, lambda name: _stem(name).casefold()):
            if len(found := [name for name in names if key(name) == key(str(chosen))]) == 1:
                return found[0]
        if isinstance(chosen, int) and 0 <= chosen < len(names):
            return names[chosen]
        raise InputError(f"there is no {noun} {shown(chosen)}; there are {listed(names)}")
    usual = [name for name in names if by_name and _USUAL_NAMES[wanted].fullmatch(_stem(name))]
    if len(usual or names) == 1:
        return (usual or names)[0]
    how = f"choose one with {option('sheet', (usual or names)[0])}"
    if wanted != "links":
        how = f"call one of them {wanted!r}, or save it alone"
    raise InputError(f"the {noun}s {listed(names)} could each hold the {wanted}; {how}")
