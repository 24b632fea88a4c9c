"""Gzip, bzip2 and xz, one chunk at a time and within the limit on expansion."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import chain
from typing import Any

from ..._errors import InputError
from .sizes import check_size

CHUNK = 2**20
_XZ_MEMORY = 2**28  # Four times what `xz -9` needs. A header may ask for gigabytes.

# Python may be built without bz2 and lzma, so they are imported when they are needed.
_CODECS: dict[str, tuple[re.Pattern[bytes], Callable[[], Any]]] = {
    "gzip": (re.compile(rb"\x1f\x8b"), lambda: zlib.decompressobj(wbits=31)),
    "bzip2": (
        re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
        lambda: import_module("bz2").BZ2Decompressor(),
    ),
    "xz": (
        re.compile(rb"\xfd7zXZ\0"),
        lambda: import_module("lzma").LZMADecompressor(memlimit=_XZ_MEMORY),
    ),
}


def decompressed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The content of a file, whether it is compressed or not. No chunk is empty."""
    first = next(chunks, b"")
    whole = chain([first] if first else [], chunks)
    name = next((name for name, (magic, _) in _CODECS.items() if magic.match(first)), None)
    return whole if name is None else _expanded(whole, name)


def _expanded(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    try:
        member = _CODECS[name][1]()
    except ImportError:
        raise InputError(f"this Python was built without {name}; decompress the file") from None
    size = stored = 0
    for data in chunks:
        stored += len(data)
        while data or not (member.eof or getattr(member, "needs_input", True)):
            if member.eof:  # Another member may follow, or padding.
                data = data.lstrip(b"\0")
                if not data:
                    break
                member = _CODECS[name][1]()
            try:
                content = member.decompress(data, CHUNK)
            except MemoryError:
                raise
            except Exception as error:  # Each of the three has its own.
                raise InputError(f"the {name} data is damaged ({error})") from None
            data = member.unused_data if member.eof else getattr(member, "unconsumed_tail", b"")
            size += len(content)
            check_size(size, stored - len(data))
            if content:
                yield content
    if not member.eof:
        raise InputError(f"the {name} data ends too soon: the file is truncated")
