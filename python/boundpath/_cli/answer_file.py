"""The file of answers that `batch` writes, and what it takes to go on with one.

Rows are only ever appended, in the order of the queries, so an interrupted file is a prefix of the
whole one. Each repeats its query, which is how resuming checks them. What the rows cannot show, the
network and the options, is in a small file beside them.
"""

from __future__ import annotations

import codecs
import hashlib
import io
import json
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

import numpy as np

from .._base.system import lock
from .._errors import InputError
from .._formats.common.output import csv_line
from .._formats.text.atomic import atomic_text, descriptor_of, writing
from .._network import Network
from .console import printable
from .query_file import QueryRow

STATE_VERSION = 1
ASKED = ("optimal", "feasible", "no path", "time limit", "memory limit")
"""The statuses of a row that was a proper query."""
_START_AGAIN = "pass --overwrite to start again, or choose another output"


def fingerprint(network: Network, metrics: Iterable[str]) -> str:
    """Of all in a network that an answer depends on, whatever file it came from."""
    parts, digest = network._parts, hashlib.sha256()
    labels = parts.node_columns.get("label", np.zeros(0))
    arrays = [network._index.array, labels, parts.tails, parts.heads, np.array([parts.directed])]
    arrays += [
        np.flatnonzero(() if m is None else m) for m in (parts.excluded_edges, parts.no_transit)
    ]
    for array in [*arrays, *(network[name] for name in ("cost", "delay", *sorted(metrics)))]:
        digest.update(f"{array.dtype.kind}{len(array)}:".encode())
        plain = array.dtype != object
        digest.update(array.tobytes() if plain else ascii(array.tolist()).encode())
    return digest.hexdigest()


class Answers:
    """Where the rows go: standard output, unless there is a `stream`."""

    def __init__(self, stream: BinaryIO | None = None) -> None:
        self._stream = stream
        self.statuses: Counter[str] = Counter()
        """Of the rows that are safely written."""
        if stream is None and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            # The bytes that a file would get, whatever the system's code page and line ends.
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")

    def write(self, text: str, statuses: Iterable[str] = ()) -> None:
        stream = self._stream or sys.stdout
        if self._stream is None:
            shown = "\n".join(map(printable, text.split("\n"))) if sys.stdout.isatty() else text
            sys.stdout.write(shown)
        else:
            self._stream.write(_encoded(text))
        stream.flush()
        self.statuses.update(statuses)


class AnswerFile:
    """`earlier` is "refuse", "resume" or "overwrite": what to do about answers already there."""

    def __init__(self, path: str | None, earlier: str, inputs: Sequence[str | None]) -> None:
        self._path = None if path == "-" else path
        self._earlier, self.on_stdout = earlier, self._path is None
        self._descriptor = None if self._path is None else descriptor_of(self._path)
        self.can_resume = (
            self._path is not None
            and self._descriptor is None
            and (os.path.isfile(self._path) or not os.path.exists(self._path))
        )
        self._state_path = f"{path}.resume"
        if earlier == "resume" and not self.can_resume:
            raise InputError("--resume needs a file to go on with: give it with -o")
        if self._path is not None and self.can_resume:
            self._check_free(self._path, inputs)

    def _check_free(self, path: str, inputs: Sequence[str | None]) -> None:
        if path.lower().endswith((".gz", ".xlsx", ".json", ".parquet", ".npz", ".tsv")):
            raise InputError("answers are written as plain CSV, so name the file .csv", file=path)
        for name in filter(None, inputs):
            with suppress(OSError):
                if os.path.samefile(name, path):
                    raise InputError("this is an input too; choose another output", file=path)
        if self._earlier == "refuse" and os.path.exists(path) and os.path.getsize(path):
            cause = f"it exists already; pass --resume to go on with it, or {_START_AGAIN[5:]}"
            raise InputError(cause, file=path)

    @contextmanager
    def open(
        self, header: str, state: Mapping[str, Any], queries: Iterator[QueryRow]
    ) -> Iterator[Answers]:
        """Ready for the next row. The `queries` that have one already are consumed."""
        if self._path is None:
            answers = Answers()
            answers.write(header.removeprefix("\ufeff"))
            yield answers
            return
        state = json.loads(json.dumps({"version": STATE_VERSION, **state}))
        with writing(self._path):
            file = self._path if self._descriptor is None else os.dup(self._descriptor)
            with open(file, "a+b" if self.can_resume else "wb") as stream:
                answers = Answers(stream)
                if not (self.can_resume and self._keep(stream, header, state, queries, answers)):
                    answers.write(header)
                yield answers

    def _keep(
        self,
        stream: BinaryIO,
        header: str,
        state: Mapping[str, Any],
        queries: Iterator[QueryRow],
        answers: Answers,
    ) -> int:
        """Cut the file to what stays of it, and return that size."""
        if not lock(stream):
            raise InputError("another run is writing to it", file=self._path)
        size = stream.seek(0, os.SEEK_END)
        if self._earlier == "refuse" and size:
            raise InputError("another run has written to it meanwhile", file=self._path)
        kept = 0
        if self._earlier == "resume" and size:
            self._check_state(state)
            stream.seek(0)
            kept = self._finished_rows(stream, header, queries, answers.statuses)
        stream.seek(stream.truncate(kept))
        # Only now, so that old rows never stand beside a new state.
        if not kept:
            with atomic_text(self._state_path) as text:
                text.write(json.dumps(state, indent=2) + "\n")
        return kept

    def _check_state(self, state: Mapping[str, Any]) -> None:
        try:
            with open(self._state_path, "rb") as stream:
                stored = json.loads(stream.read(2**20))
            version = stored["version"]
        except (OSError, ValueError, TypeError, KeyError, RecursionError):
            raise self._refusal(f"{self._state_path} is missing or damaged") from None
        if version != STATE_VERSION:
            raise self._refusal(f"another version of boundpath began it (state {version!r})")
        for key in dict.fromkeys([*state, *stored]):
            before, now = stored.get(key), state.get(key)
            if before != now and key == "network":
                raise self._refusal("it was begun with another network, weights or filters")
            if before != now:
                raise self._refusal(
                    f"it was begun with {_option(key, before)}, not {_option(key, now)}"
                )

    def _finished_rows(
        self, stream: BinaryIO, header: str, queries: Iterator[QueryRow], statuses: Counter[str]
    ) -> int:
        """Check the whole rows against their queries, and return their size with the header's."""
        records = _whole_records(stream)
        first = next(records, None)
        if first is None:
            return 0
        if first.removeprefix(codecs.BOM_UTF8) != _encoded(header.removeprefix("\ufeff")):
            raise self._refusal("its columns differ: the queries are others, or it was edited")
        size = len(first)
        for number, record in enumerate(records, 1):
            row = next(queries, None)
            if row is None:
                raise self._refusal(f"it has more rows than the {number - 1:,} queries")
            start = _encoded(csv_line(row.cells)[:-1] + ",")
            status = record[len(start) :].partition(b",")[0].decode(errors="replace")
            expected = (row.status,) if row.status else ASKED
            if not record.startswith(start) or status not in expected:
                raise self._refusal(f"its row {number:,} does not answer query {number:,}")
            statuses[status] += 1
            size += len(record)
        return size

    def _refusal(self, why: str) -> InputError:
        return InputError(f"cannot resume, since {why}; {_START_AGAIN}", file=self._path)


def _option(name: str, value: object) -> str:
    spelt = "--" + name.replace("_", "-")
    return f"no {spelt}" if value is None else f"{spelt} {value}"


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _whole_records(stream: BinaryIO) -> Iterator[bytes]:
    """The rows up to a torn one. A line end inside quotes does not end a row."""
    lines, quotes = [], 0
    for line in stream:
        lines.append(line)
        quotes += line.count(b'"')
        if quotes % 2 == 0 and line.endswith(b"\n"):
            yield b"".join(lines)
            lines = []
