"""A batch in chunks: how it is cut, and how the chunks keep a pool of workers busy."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.budget import Budget
from .._base.parts import Array
from .._errors import InputError, import_extra
from .._network import Network
from .local import Job, Queries, Rows
from .pools import Check, FuturesPool, LocalPool, Pool, Task

# Long enough to hide a scheduler's few milliseconds, and short enough to lose little with a worker.
_SHORTEST_SECONDS, _USUAL_SECONDS = 0.1, 1.0
_WIDTH_ONE_CLIENT_FEEDS = 40
"""With more workers than this, chunks are longer in proportion."""
_GROWTH = 8
_SECONDS_FOR_LATE_ANSWERS = 0.5


def sends_network(executor: Any) -> bool:
    """Whether its workers load the network from a pickle."""
    return executor is not None and not isinstance(executor, ThreadPoolExecutor)


def pool_for(executor: Any, network: Network, threads: int) -> Pool:
    """`threads` is how many each task will use."""
    if executor is None:
        return LocalPool(network, threads)
    if isinstance(executor, Executor):
        return FuturesPool(executor, network)
    if isinstance(executor, str) or hasattr(executor, "scheduler"):
        if isinstance(executor, import_extra("distributed", "dask").Client):
            from .dask_pool import DaskPool

            return DaskPool(executor, network)
        executor = f"{executor!r}; connect with distributed.Client first"
    raise InputError(
        f"executor must be a Dask Client or a concurrent.futures.Executor, not {executor}"
    )


@dataclass(frozen=True)
class Chunk:
    """The task of solving some queries."""

    job: Job
    queries: Queries
    threads: int
    time_limit: float | None
    memory_limit: int | None

    def __call__(self, network: Network, check: Check | None) -> Rows:
        budget = Budget(self.time_limit, self.memory_limit)
        budget.check = check
        return self.job.solve(network, self.queries, self.threads, budget)


class Backlog:
    """Queries to hand out, roughly in their order.

    A group that shares work is never split, so its paths do not depend on where the cuts fall.
    Groups that lie wholly before the position `first` are left out.
    """

    def __init__(
        self, queries: Queries, grouped: bool, task_for: Callable[[Queries], Task], first: int = 0
    ) -> None:
        self._queries, self._task_for = queries, task_for
        groups = queries.groups if grouped else np.arange(len(queries))
        _, leaders, group_of = np.unique(groups, return_index=True, return_inverse=True)
        wanted = np.flatnonzero(np.isin(group_of, group_of[first:]))
        leader = leaders[group_of[wanted]]
        self._order = wanted[np.argsort(leader, kind="stable")]
        sizes = np.unique(leader, return_counts=True)[1]
        self._starts = np.concatenate([[0], np.cumsum(sizes)])
        # A group takes longer than one query and less than all of them alone.
        self._work_before = np.concatenate([[0], np.cumsum(np.sqrt(sizes))])
        self._next = 0

    @property
    def work_left(self) -> float:
        return float(self._work_before[-1] - self._work_before[self._next])

    def take(self, work: float, least_groups: int) -> tuple[Task, Array, float]:
        """A task of about so much work, the positions of its queries, and its true work."""
        start, before = self._next, self._work_before
        end = int(np.searchsorted(before, before[start] + work))
        self._next = end = min(max(end, start + least_groups), len(before) - 1)
        positions = self._order[self._starts[start] : self._starts[end]]
        task = self._task_for(self._queries.take(positions))
        return task, positions, float(before[end] - before[start])


class _Pace:
    """Sizes chunks by how long the last ones took, since queries range from 1 µs to minutes."""

    def __init__(self) -> None:
        self._work = self._seconds = 0.0
        self._most = 1.0

    def record(self, work: float, seconds: float) -> None:
        self._work, self._seconds = self._work / 2 + work, self._seconds / 2 + seconds
        self._most = max(self._most, _GROWTH * work)

    def seconds_for(self, work: float) -> float:
        return work * self._seconds / self._work if self._work else 0.0

    def next_work(self, work_left: float, width: int) -> float:
        rate = self._work / max(self._seconds, 1e-9) * max(width / _WIDTH_ONE_CLIENT_FEEDS, 1)
        # Towards the end they shrink, so that the workers finish together.
        share = work_left / (2 * width) if width > 1 else work_left
        wanted = min(max(share, rate * _SHORTEST_SECONDS), rate * _USUAL_SECONDS)
        return min(max(wanted, 1), self._most)


def finished_chunks(
    pool: Pool, backlogs: Iterator[Backlog | None], budget: Budget | None = None
) -> Generator[tuple[Backlog, Array, Any], None, None]:
    """Run the backlogs, and yield each chunk's positions and result as it comes.

    `backlogs` gives None when the next must wait for more results. When the `budget`'s time is up,
    the rest is dropped. Closing the generator cancels what is running.
    """
    running: dict[int, tuple[Backlog, Array, float]] = {}
    pace, backlog = _Pace(), None
    # A second task hides the round trip, but its time limit would not count its wait.
    tasks_a_worker = 1 if budget else 2
    try:
        while True:
            width = pool.width()
            while len(running) < tasks_a_worker * width and (not budget or budget.left().seconds):
                if backlog is None or not backlog.work_left:
                    if (backlog := next(backlogs, None)) is None:
                        break
                    continue
                work = pace.next_work(backlog.work_left, width)
                task, positions, work = backlog.take(work, pool.least_groups)
                running[id(task)] = backlog, positions, work
                pool.submit(task)
            pool.expect(pace.seconds_for(backlog.work_left) if backlog else 0)
            patience = budget.left().seconds + _SECONDS_FOR_LATE_ANSWERS if budget else math.inf
            if not running or (done := pool.next_done(patience)) is None:
                return
            task, (result, seconds) = done
            owner, positions, work = running.pop(id(task))
            pace.record(work, seconds)
            yield owner, positions, result
    finally:
        pool.cancel()


def solve_in_chunks(
    pool: Pool,
    network: Network,
    whole: Chunk,
    budget: Budget,
    progress: Callable[[int, int], object] | None,
) -> Rows:
    """What `whole` would return, within the time that the `budget` has left."""
    job, queries, timed = whole.job, whole.queries, whole.time_limit is not None

    def task_for(some: Queries) -> Task:
        seconds = budget.left().seconds if timed else None
        return Chunk(job, some, whole.threads, seconds, whole.memory_limit)

    chunks: list[tuple[Array, Rows]] = []
    unanswered, done = np.ones(len(queries), dtype=bool), 0
    report = progress or (lambda done, total: None)
    report(0, len(queries))
    backlogs = iter([Backlog(queries, job.shares_work, task_for)])
    with closing(finished_chunks(pool, backlogs, budget if timed else None)) as results:
        for _, positions, rows in results:
            chunks.append((positions, rows))
            unanswered[positions] = False
            done += len(positions)
            report(done, len(queries))
    if unanswered.any() or not chunks:
        # No time is left, so this only marks them.
        late = np.flatnonzero(unanswered)
        chunks.append((late, job.solve(network, queries.take(late), 1, budget)))
        report(len(queries), len(queries))
    return Rows.merge(chunks, len(queries))
