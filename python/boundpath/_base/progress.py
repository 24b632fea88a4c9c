"""A progress bar, drawn by tqdm on standard error or in a notebook."""

from __future__ import annotations

import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from .._errors import InputError

_LINE = "{percentage:3.0f}% [{bar:24}] {n:,}/{total:,}  {rate_noinv_fmt}  {remaining} left"


class ProgressBar:
    """Call it with the queries done and their total, which may be unknown, and `clear` it after."""

    def __init__(self, done_before: int = 0, unit: str = "queries") -> None:
        self._done_before, self._unit = done_before, unit
        self._bar: Any = None

    def __call__(self, done: int, total: int | None) -> None:
        # Losing the terminal is no reason to lose the batch.
        with suppress(OSError):
            if self._bar is None:
                self._bar = _new_bar(self._done_before, total and max(total, done), self._unit)
            self._bar.total = total and max(total, done)
            if not self._bar.update(done - self._bar.n) and done == total:
                self._bar.refresh()

    def clear(self) -> None:
        if self._bar is not None:
            with suppress(OSError):
                self._bar.close()


def _new_bar(done: int, total: int | None, unit: str) -> Any:
    from tqdm.auto import tqdm  # Only now, since it is slow to import.

    # tqdm's own class leaves a thread and a semaphore behind, and a caller may fork after a batch.
    bar = type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})
    style: dict[str, Any] = {"unit": f" {unit}", "leave": False, "miniters": 0}
    if not any(base.__module__ == "tqdm.notebook" for base in tqdm.__mro__):
        # Left to itself, tqdm draws nothing on a terminal that does not know its own size.
        columns, lines = shutil.get_terminal_size()
        style.update(ncols=(columns or 80) - 1, nrows=lines or 24)
        style.update(bar_format=_LINE if total else None, ascii="-#", disable=not sys.stderr)
    return bar(initial=done, total=total, **style)


@contextmanager
def reporter(
    progress: object, unit: str = "queries"
) -> Iterator[Callable[[int, int], object] | None]:
    """What to call for a caller's `progress` argument, if anything."""
    if callable(progress):
        yield progress
    elif progress is None or progress is False:
        yield None
    elif progress is True:
        bar = ProgressBar(unit=unit)
        try:
            yield bar
        finally:
            bar.clear()
    else:
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
