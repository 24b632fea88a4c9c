"""From rows of queries to rows of answers, a block at a time, so that memory stays bounded.

Queries share work within a block. Which of several equal paths a query gets can depend on those
that it shares with, so blocks start at fixed rows: the answers are then the same on one thread, on
a cluster, and after resuming.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from .._base.columns import as_column
from .._base.parts import Array
from .._batch.local import Job, Queries, Rows
from .._batch.pools import Check, Pool
from .._batch.result import Batch
from .._batch.scheduler import Backlog, Chunk, finished_chunks
from .._errors import InputError
from .._formats.common.names import name_to_cell
from .._formats.common.output import csv_line
from .._network import Network
from .._queries.request import nodes_along
from .answer_file import Answers
from .query_file import QueryRow, show_exactly

BLOCK_ROWS = 2**14


def answer_columns(paths: bool) -> list[str]:
    return ["status", "cost", "delay", "lower_bound", *["hops", "path", "edges"] * paths, "note"]


@dataclass(frozen=True)
class Settings:
    job: Job
    threads: int
    """For each task."""
    memory_limit: int | None


@dataclass(frozen=True)
class _Answering:
    """A task that also writes the answers as text, since that can take as long as solving."""

    settings: Settings
    queries: Queries

    def __call__(self, network: Network, check: Check | None) -> list[str]:
        settings, queries, job = self.settings, self.queries, self.settings.job
        chunk = Chunk(job, queries, settings.threads, job.options.time_limit, settings.memory_limit)
        if chunk.time_limit is None:
            rows = chunk(network, check)
        else:  # Each query gets the whole of it.
            each = np.arange(len(queries)).reshape(-1, 1)
            solved = [(at, replace(chunk, queries=queries.take(at))(network, check)) for at in each]
            rows = Rows.merge(solved, len(queries))
        return list(map(csv_line, self._cells(network, rows)))

    def _cells(self, network: Network, rows: Rows) -> Iterator[list[str]]:
        statuses = Batch(network, self.queries, rows, None, 0).status
        columns = [rows.cost, rows.delay, rows.lower_bound]
        totals = zip(*(map(_total, column.tolist()) for column in columns), strict=True)
        for at, (status, figures) in enumerate(zip(statuses, totals, strict=True)):
            route = ["", "", ""] * self.settings.job.keep_paths
            if route and rows.found[at]:
                edges = rows.edges[rows.starts[at] :][: rows.hops[at]].tolist()
                nodes = nodes_along(network._parts, int(self.queries.sources[at]), edges)
                path = name_to_cell(" -> ".join(map(str, network._index.names_of(nodes))))
                route = [str(len(edges)), path, " ".join(map(str, edges))]
            yield [status, *figures, *route, ""]


def _total(value: float) -> str:
    return "" if value == np.inf else show_exactly(value)


def _queries_of(rows: list[QueryRow], job: Job) -> Queries:
    sources, targets, bounds = ([r.query[at] for r in rows if r.query] for at in range(3))
    ends = (np.array(nodes, dtype=np.uint32) for nodes in (sources, targets))
    most = job.constraints.max_delay
    return Queries.grouped(next(ends), next(ends), as_column([min(b, most) for b in bounds]))


class _Block:
    """Rows of queries, of which the first `written` have their answers in the file."""

    def __init__(self, rows: list[QueryRow], written: int, settings: Settings) -> None:
        self._rows, self._written = rows, written
        blank = [""] * (len(answer_columns(settings.job.keep_paths)) - 2)
        self._answers: list[str | None] = [
            None if row.query else csv_line([row.status, *blank, row.note]) for row in rows
        ]
        self.waiting = sum(row.query is None for row in rows[written:])
        """How many answers are known but not yet written."""
        self._asked = np.flatnonzero([row.query is not None for row in rows])
        self.backlog = Backlog(
            _queries_of(rows, settings.job),
            settings.job.shares_work and settings.job.options.time_limit is None,
            lambda some: _Answering(settings, some),
            int(np.searchsorted(self._asked, written)),
        )

    def fill(self, positions: Array, answers: list[str]) -> None:
        for row, answer in zip(self._asked[positions].tolist(), answers, strict=True):
            self._answers[row] = answer
        self.waiting += int(np.count_nonzero(self._asked[positions] >= self._written))

    def write(self, answers: Answers) -> bool:
        """Write the rows up to the first without an answer. Returns whether that was all."""
        lines, statuses = [], []
        for at in range(self._written, len(self._rows)):
            if (answer := self._answers[at]) is None:
                break
            lines.append(f"{csv_line(self._rows[at].cells)[:-1]},{answer}")
            statuses.append(answer[: answer.index(",")])
            self._answers[at] = ""
        answers.write("".join(lines), statuses)
        self._written += len(lines)
        self.waiting -= len(lines)
        return self._written == len(self._rows)


class Stream:
    """An iterator over rows of queries that remembers those of the current block."""

    def __init__(self, rows: Iterator[QueryRow]) -> None:
        self._rows = rows
        self._current: list[QueryRow] = []
        self._first = self._current
        self._finished = 0
        """The rows of the current block that were taken one by one, and so have their answers."""
        self._damage: list[InputError] = []

    def __iter__(self) -> Stream:
        return self

    def __next__(self) -> QueryRow:
        if len(self._current) == BLOCK_ROWS:
            self._current, self._finished = [], 0
        self._current.append(next(self._rows))
        self._finished += 1
        return self._current[-1]

    def _fill(self, rows: list[QueryRow]) -> None:
        """Read to the end of the block, or up to damage."""
        try:
            rows.extend(islice(self._rows, 0 if self._damage else BLOCK_ROWS - len(rows)))
        except InputError as error:
            self._damage.append(error)

    def first_queries(self, job: Job) -> Queries:
        """Those of the first block, however many rows were finished before."""
        self._fill(self._first)
        return _queries_of(self._first, job)

    def answer_the_rest(
        self, pool: Pool, settings: Settings, answers: Answers, report: Callable[[int], None]
    ) -> None:
        """`report` is told how many rows have an answer. The rows before any damage get theirs."""
        blocks: deque[_Block] = deque()

        def write() -> None:
            while blocks and blocks[0].write(answers):
                blocks.popleft()
            report(answers.statuses.total() + sum(block.waiting for block in blocks))

        def backlogs() -> Iterator[Backlog | None]:
            rows, written = self._current, self._finished
            while rows or not self._damage:
                # One slow query holds back every row after it, so reading must pause.
                while len(blocks) > pool.width() + 1:
                    yield None
                self._fill(rows)
                if not rows:
                    return
                blocks.append(block := _Block(rows, written, settings))
                write()
                yield block.backlog
                rows, written = [], 0

        with closing(finished_chunks(pool, backlogs())) as chunks:
            for backlog, positions, lines in chunks:
                next(block for block in blocks if block.backlog is backlog).fill(positions, lines)
                write()
        if self._damage:
            raise self._damage[0]
