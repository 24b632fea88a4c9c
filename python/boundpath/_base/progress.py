"""A progress bar on standard error."""

from __future__ import annotations

import math
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from .._errors import InputError

_SECONDS_BETWEEN_DRAWINGS = 0.1
_CELLS = 24


class ProgressBar:
    """Call it with the queries done and their total, which may be unknown, and `clear` it after."""

    def __init__(self, done_before: int = 0) -> None:
        self._start, self._done_before = time.monotonic(), done_before
        self._drawn_at, self._width = -math.inf, 0

    def __call__(self, done: int, total: int | None) -> None:
        now = time.monotonic()
        if now - self._drawn_at < _SECONDS_BETWEEN_DRAWINGS and done != total:
            return
        self._drawn_at = now
        rate = (done - self._done_before) / max(now - self._start, 1e-9)
        parts = [f"{done:,} queries"]
        if total:
            total = max(total, done)
            cells = ("#" * (_CELLS * done // total)).ljust(_CELLS, "-")
            parts = [f"{100 * done // total:3}% [{cells}] {done:,}/{total:,}"]
        if rate > 0:
            parts.append(f"{rate:,.{0 if rate >= 10 else 2}f}/s")
            if total:
                parts.append(f"{timedelta(seconds=round((total - done) / rate))} left")
        # A line that wraps could not be drawn over.
        line = "  ".join(parts)[: shutil.get_terminal_size().columns - 1]
        self._write(f"\r{line.ljust(self._width)}")
        self._width = len(line)

    def clear(self) -> None:
        if self._width:
            self._write(f"\r{' ' * self._width}\r")
        self._drawn_at, self._width = -math.inf, 0

    @staticmethod
    def _write(text: str) -> None:
        # Losing the terminal is no reason to lose the batch.
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)


@contextmanager
def reporter(progress: object) -> Iterator[Callable[[int, int], object] | None]:
    """What to call for a caller's `progress` argument, if anything."""
    if callable(progress):
        yield progress
    elif progress is None or progress is False:
        yield None
    elif progress is True:
        bar = ProgressBar()
        try:
            yield bar
        finally:
            bar.clear()
    else:
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
