"""From a file's bytes to UTF-8 with Unix line ends, one chunk at a time."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from ..._base.messages import option, shown, warn
from ..._errors import InputError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]{0,99}?encoding\s*=\s*["']([\w.-]{1,40})""")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "gbk", "cp932", "cp949")
_WORD = re.compile(rb"(?:[\x80-\xff][@-~]?|[A-Za-z])+")  # A second byte may be any from "@" on.
# What Western text does not hold, but other code pages give when they are read as Windows-1252:
# runs of accented letters, and signs inside a word.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d\x83\x86-\x89\x98\x9f\xa4\xa6\xa8\xac\xaf\xb6\xb8]"
    rb"|[\xc0-\xff]{4}|(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![A-Za-z\x80-\xff])"
    rb"|[\xa3\xa5\xa9\xb1\xb3\xb9\xbc-\xbe][A-Za-z\xc0-\xff]|[A-Za-z\xc0-\xff][\xa1\xb1\xb9\xbf]"
    rb"|[\xc2-\xdf][\x80-\x91\x98-\x9f\xa1-\xbf]"
)


def utf8_chunks(chunks: Iterator[bytes], encoding: str | None, name: str) -> Iterator[bytes]:
    """Decode by the byte-order mark, else `encoding`, else an XML declaration, else the content."""
    first = next(chunks, b"")
    known = _marked(first) or encoding or _declared(first) or _wide(first)
    decoder = _Decoder(known, name)
    held = b""
    for chunk in chain([first] if first else [], chunks, [b""]):
        text = held + decoder.decode(chunk)
        # A carriage return at a chunk's end may be half of a Windows line end.
        held = b"\r" if chunk and text.endswith(b"\r") else b""
        if b"\r" in text:
            text = text[: len(text) - len(held)].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in text:
            raise InputError(
                "there is a NUL byte here, so this is not a text file, or it is damaged",
                line=decoder.line + text.count(b"\n", 0, text.index(b"\0")),
            )
        decoder.line += int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
        if text:
            yield text


def _marked(head: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)


def _declared(head: bytes) -> str | None:
    # Editors save a file anew and leave its declaration, so a claim of Unicode proves nothing.
    found = _DECLARED.match(head)
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def _wide(head: bytes) -> str | None:
    """UTF-16 with no mark: mostly ASCII, so that every other byte is zero."""
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, rest, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > 4 * rest.count(0):
            return encoding
    return None


class _Decoder:
    """With no encoding given, the first bytes that are not ASCII choose UTF-8 or Windows-1252."""

    def __init__(self, encoding: str | None, name: str) -> None:
        self.line = 1
        self._name = name
        self._encoding = encoding or "utf-8"
        self._undecided = encoding is None
        self._western = False
        try:
            "".encode(self._encoding)  # Refuses the codecs that are not for text.
            self._codec = codecs.getincrementaldecoder(self._encoding)()
        except (LookupError, ValueError, TypeError):
            raise InputError(f"{shown(encoding)} is not a known text encoding") from None

    def decode(self, chunk: bytes) -> bytes:
        """The chunk as UTF-8. An empty chunk ends the file."""
        if self._western:
            return self._as_western(chunk)
        pending = self._codec.getstate()[0]
        if self._encoding == "utf-8" and not pending and chunk.isascii():
            return chunk
        try:
            text = self._codec.decode(chunk, not chunk).removeprefix("\ufeff" * (self.line == 1))
            self._undecided &= text.isascii()
            return text.encode()
        except UnicodeError as error:
            data, start = pending + chunk, getattr(error, "start", 0)
        if not self._undecided or not data.decode(errors="ignore").isascii():
            raise self._invalid(data, start)
        text = self._as_western(data).decode()
        line, word = self._place(data, start)
        warn(
            f"{self._name} is not UTF-8, and was read as Windows-1252, in which line {line} has "
            f"{shown(word.decode('cp1252'))}; if that is wrong, pass {option('encoding')}"
        )
        self._western = True
        return text.encode()

    def _as_western(self, data: bytes) -> bytes:
        odd = None if data.isascii() else _NOT_WESTERN.search(data)
        if odd:
            raise self._invalid(data, odd.start())
        return data.decode("cp1252").encode()

    def _place(self, data: bytes, start: int) -> tuple[int, bytes]:
        """The line of a byte, and the word around it."""
        before = data[:start].decode(self._encoding, "ignore").replace("\r\n", "\n")
        words = _WORD.finditer(data, max(start - 20, 0), start + 20)
        word = next((found[0] for found in words if found.end() > start), b"")
        return self.line + before.count("\n") + before.count("\r"), word

    def _invalid(self, data: bytes, start: int) -> InputError:
        try:
            line, word = self._place(data, start)
        except UnicodeError:
            line, word = self.line, b""
        readings = []
        for page in _CODE_PAGES if self._encoding.startswith("utf-8") else ():
            with suppress(UnicodeError):
                readings.append(f"{word.decode(page)!r} in {page}")
        hint = f" (it has {', '.join(readings)})" if readings else ""
        return InputError(
            f"the text is not valid {self._encoding.removesuffix('-sig').upper()}{hint}; "
            f"save the file as UTF-8, or pass {option('encoding')}",
            line=line,
        )
