"""The time and memory that a call may use, and what to say when they run out."""

from __future__ import annotations

import copy
import math
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from .. import _native
from .._errors import LimitError
from .checks import non_negative, positive_count
from .messages import warn
from .system import physical_memory

if sys.platform != "win32":
    import resource

    os.register_at_fork(after_in_child=_native.forget_running_queries)

# A table that grows doubles its size, so a third leaves room for the last doubling.
_DEFAULT_SHARE = 3
_MEMORY_WHEN_UNKNOWN = 8 * 2**30
_MOST_THREADS = 1024
# Its stack, and the arena that glibc's allocator reserves for it.
_MAPPED_BY_A_THREAD = 72 * 2**20
_CGROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# What the kernel cannot take back from a control group, as it can the cache of files on disk.
_HELD_MEMORY = ("anon", "shmem", "slab_unreclaimable", "kernel_stack", "pagetables", "sock")


class Allowance(NamedTuple):
    """What the core is told."""

    seconds: float
    memory: int
    shared: bool
    """Whether `memory` is for all running queries together."""
    check: Callable[[], None] | None
    """Called now and then. What it raises ends the call, as Ctrl-C does on the main thread."""


class Budget:
    """A call's `time_limit` and `memory_limit`. Its clock starts when it is made."""

    def __init__(self, time_limit: float | None = None, memory_limit: int | None = None) -> None:
        self.check: Callable[[], None] | None = None
        self._start = time.perf_counter()
        self._seconds = math.inf if time_limit is None else non_negative(time_limit, "time_limit")
        self._shared = memory_limit is None
        if memory_limit is None:
            self._memory = default_memory_limit()
        else:
            self._memory = int(min(non_negative(memory_limit, "memory_limit"), sys.maxsize))

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def left(self) -> Allowance:
        seconds = sys.float_info.max
        if self._seconds < seconds:
            seconds = max(self._seconds - self.elapsed, 0.0)
        return Allowance(seconds, self._memory, self._shared, self.check)

    def poll(self) -> None:
        if self.check:
            self.check()

    def share(self, threads: int, check: Callable[[], None]) -> Budget:
        """For one of several threads, which `check` may stop too."""

        def both() -> None:
            self.poll()
            check()

        share = copy.copy(self)
        share.check = both
        share._memory //= 1 if self._shared else threads
        return share

    def at_most(self, seconds: float) -> Budget:
        """For a step that must end within `seconds` from now."""
        part = copy.copy(self)
        part._seconds = min(self._seconds, self.elapsed + seconds)
        return part

    def error(self, stopped: Literal["time", "memory"], before: str) -> LimitError:
        """The error for running out `before` something, such as "any path was found"."""
        message = f"{self._ran_out(stopped)} before {before}; pass a larger {stopped}_limit"
        return LimitError(message, resource=stopped)

    def warn_if_unasked(self, stopped: Literal["time", "memory"] | None, so: str) -> None:
        """Warn of the consequence, `so`, when a limit that the caller did not set ran out."""
        if stopped == "memory" and self._shared:
            message = f"{self._ran_out(stopped)}, so {so}; pass a larger memory_limit"
            warn(message, RuntimeWarning)

    def _ran_out(self, stopped: str) -> str:
        if stopped == "time":
            return f"the time limit of {self._seconds:g} s ran out"
        which = "default memory limit" if self._shared else "memory limit"
        size = f"{self._memory >> 20:,} MiB" if self._memory >> 20 else f"{self._memory:,} bytes"
        return f"the {which} of {size} ran out"


def default_memory_limit() -> int:
    """A third of the memory that the process may still take."""
    return _free_memory(_address_space_cap(), int(time.monotonic())) // _DEFAULT_SHARE


def thread_count(threads: int | None, on_executor: bool = False) -> int:
    if threads is not None:
        return min(positive_count(threads, "threads"), _MOST_THREADS)
    return 1 if on_executor else usable_cores()


def threads_that_fit(threads: int) -> int:
    """No more than leave most of a capped address space to the queries."""
    if threads == 1 or (cap := _address_space_cap()) is None:
        return threads
    return max(min(threads, _unmapped(cap) // _DEFAULT_SHARE // _MAPPED_BY_A_THREAD), 1)


def _address_space_cap() -> int | None:
    cap = -1
    if sys.platform != "win32":
        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return cap if 0 <= cap < sys.maxsize else None


def _unmapped(cap: int) -> int:
    with suppress(OSError, KeyError):
        cap -= _figures(Path("/proc/self/status"))["VmSize:"] * 1024
    return cap


@lru_cache(maxsize=1)
def _free_memory(address_space: int | None, _second: int) -> int:
    """Looked up once a second, since that takes longer than a small query."""
    free = []
    with suppress(OSError, KeyError):
        free.append(_figures(Path("/proc/meminfo"))["MemAvailable:"] * 1024)
    if (physical := physical_memory()) is not None:
        free.append(physical)
    if address_space is not None:
        free.append(_unmapped(address_space))
    return max(min([*(free or [_MEMORY_WHEN_UNKNOWN]), *_free_in_cgroups()]), 0)


def _free_in_cgroups(root: Path = _CGROUPS, membership: Path = _MEMBERSHIP) -> list[int]:
    """The room left in each control group, of version 2 or 1, that holds this process."""
    free = []
    for group in _cgroups("memory", membership):
        for folder, limit, kinds in (
            (root / group, "memory.max", _HELD_MEMORY),
            (root / "memory" / group, "memory.limit_in_bytes", ("total_rss", "total_shmem")),
        ):
            with suppress(OSError, ValueError):
                free.append(int(_text(folder / limit)))
                used = _figures(folder / "memory.stat")
                free[-1] -= sum(used.get(kind, 0) for kind in kinds)
    return free


def usable_cores() -> int:
    """The cores that the process may run on, but no more than its CPU quota keeps busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_cpu_quotas(_CGROUPS, _MEMBERSHIP, int(time.monotonic()))])


@lru_cache(maxsize=1)
def _cpu_quotas(root: Path, membership: Path, _second: int) -> list[int]:
    """In cores, rounded up. A group without a quota has "max" or -1."""
    quotas = []
    for group in _cgroups("cpu", membership):
        version_1 = [root / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in ([root / group / "cpu.max"], version_1):
            with suppress(OSError, ValueError, ZeroDivisionError):
                quota, period = map(int, " ".join(map(_text, files)).split())
                if quota > 0:
                    quotas.append(math.ceil(quota / period))
    return quotas


def _cgroups(controller: str, membership: Path) -> set[Path]:
    """The process's control group and all above it, since each one's limit holds."""
    groups = {Path()}
    with suppress(OSError):
        for line in _text(membership).splitlines():
            controllers, _, name = line.partition(":")[2].partition(":")
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                groups |= {group, *group.parents}
    return groups


def _text(file: Path) -> str:
    return os.fsdecode(file.read_bytes())


def _figures(file: Path) -> dict[str, int]:
    rows = (line.split() for line in _text(file).splitlines())
    return {row[0]: int(row[1]) for row in rows if len(row) > 1 and row[1].isdigit()}
