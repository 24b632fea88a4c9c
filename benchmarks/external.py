"""Our side of the protocol for other solvers, which README.md describes."""

from __future__ import annotations

import contextlib
import gzip
import math
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from .queries import Query
from .reference import Reference

LOADING_SECONDS = 30.0


@dataclass
class Reply:
    answers: list[tuple[float | None, float]] = field(default_factory=list)
    """The cost and the seconds of each query, up to the first that got no answer."""
    trouble: str = ""
    timed_out: bool = False


def write_network(
    folder: Path, reference: Reference, limited: Sequence[str], coordinates: Path | None
) -> None:
    files = {"cost": "cost", "delay": "delay"}
    files.update({f"r{at}": metric for at, metric in enumerate(limited, 2)})
    tails, heads = (reference.tails + 1).tolist(), (reference.heads + 1).tolist()
    for stem, metric in files.items():
        with (folder / f"{stem}.gr").open("w") as file:
            file.write(f"p sp {reference.size} {len(tails)}\n")
            file.writelines(
                map("a {} {} {}\n".format, tails, heads, reference.weights(metric).tolist())
            )
    if coordinates:
        (folder / "nodes.co").write_bytes(gzip.decompress(coordinates.read_bytes()))


def write_queries(folder: Path, reference: Reference, queries: Sequence[Query]) -> None:
    shift = 1 - reference.first
    with (folder / "queries.txt").open("w") as file:
        for q in queries:
            print(q.source + shift, q.target + shift, q.max_delay, *q.limits.values(), file=file)


def ask(command: Sequence[str], folder: Path, count: int, cap: float) -> Reply:
    """Runs the command until it has answered `count` queries, or cannot."""
    errors = folder / "stderr.txt"
    with errors.open("w") as stderr:
        try:
            child = subprocess.Popen(
                [*command, str(folder)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=stderr,
                text=True,
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            return Reply(trouble=f"could not start: {error}")
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    threading.Thread(target=_forward, args=(child.stdout, lines), daemon=True).start()
    try:
        reply = _listen(lines, count, cap)
        if len(reply.answers) < count and not reply.trouble:
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(1)
            said = errors.read_text(errors="replace").strip().splitlines()[-1:]
            reply.trouble = ": ".join([f"ended early with status {child.returncode}", *said])
        return reply
    finally:
        # The group, since the command may be a script that starts the solver.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                child.kill()
            else:
                os.killpg(child.pid, signal.SIGKILL)
        child.wait()


def _forward(stream: IO[str], lines: queue.SimpleQueue[str | None]) -> None:
    with stream:
        for line in stream:
            if line.split()[:1] in (["start"], ["answer"], ["unsupported"]):
                lines.put(line)
    lines.put(None)


def _listen(lines: queue.SimpleQueue[str | None], count: int, cap: float) -> Reply:
    reply, solving = Reply(), False
    while len(reply.answers) < count:
        try:
            line = lines.get(timeout=cap if solving else LOADING_SECONDS)
        except queue.Empty:
            late = f"no answer in {cap:g} s" if solving else f"not ready in {LOADING_SECONDS:g} s"
            return Reply(reply.answers, late, timed_out=True)
        if line is None:
            break
        word, *rest = line.split()
        if word == "unsupported":
            return Reply(reply.answers, " ".join(["unsupported:", *rest]))
        solving = word == "start"
        if not solving:
            try:
                reply.answers.append(_answer(*rest))
            except (TypeError, ValueError):
                return Reply(reply.answers, f"unreadable line {line.strip()!r}")
    return reply


def _answer(cost: str, seconds: str) -> tuple[float | None, float]:
    if not 0 < float(seconds) < math.inf:
        raise ValueError(seconds)
    return None if cost == "none" else float(cost), float(seconds)
