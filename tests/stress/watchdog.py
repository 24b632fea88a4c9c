"""Runs cases in child processes, which can be killed even while native code is deaf to signals."""

import multiprocessing
import random
import signal
import time
import traceback
from collections import Counter
from dataclasses import dataclass, field
from multiprocessing.connection import wait

from .cases import draw_case
from .checks import CHECKS

_NOTE_BYTES = 400
_CLOCK_PER_CPU = 10


@dataclass(frozen=True)
class Plan:
    checks: tuple[str, ...] = tuple(CHECKS)
    effort: float = 1.0
    """Scales the queries of a case, and the size of its fronts."""
    patience: float = 10.0
    """The seconds of CPU after which one check of one case is a hang."""
    draw: object = draw_case


@dataclass
class Report:
    cases: int = 0
    queries: Counter = field(default_factory=Counter)
    seconds: Counter = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)


def _allow(seconds):
    """The kernel ends this process after so much CPU. Elsewhere the parent's clock must do."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _work(pipe, note, plan):
    """For each seed received, sends the case's title and then the outcome of each check."""

    def write_note(text):
        note.value = text.encode()[: _NOTE_BYTES - 1]

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while True:
        seed, names = pipe.recv()
        _allow(0)
        start = time.process_time()
        case = plan.draw(seed, plan.effort)
        pipe.send((case.title, time.process_time() - start))
        case.note = write_note
        for name in names:
            case.rng, count, fault = random.Random(f"{name} {seed}"), 0, None
            write_note("starting")
            _allow(plan.patience)
            start = time.process_time()
            try:
                for checked in CHECKS[name](case):
                    count += checked
            except AssertionError as error:
                fault = f"mismatch: {error}\n  during {note.value.decode()}"
            except BaseException:  # A Rust panic is not an Exception.
                fault = f"error during {note.value.decode()}\n{traceback.format_exc(limit=-3)}"
            pipe.send((count, time.process_time() - start, fault))


class _Worker:
    """A child process, and the checks that it still owes for one case."""

    def __init__(self, plan):
        self.plan, self.owed = plan, []
        self._spawn()

    def _spawn(self):
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.note = context.RawArray("c", _NOTE_BYTES)
        arguments = far_end, self.note, self.plan
        self.process = context.Process(target=_work, args=arguments, daemon=True)
        self.process.start()
        far_end.close()

    def begin(self, seed, names):
        self.seed, self.owed, self.title = seed, list(names), None
        self.pipe.send((seed, self.owed))
        self._wind(extra=60)

    def _wind(self, extra=0):
        self.deadline = time.monotonic() + _CLOCK_PER_CPU * self.plan.patience + extra

    def stop(self):
        self.process.kill()
        self.process.join()
        self.pipe.close()

    def collect(self, report):
        """Takes in one message, if there is one. Returns the fault that it shows, if any."""
        try:
            if not self.pipe.poll():
                return self._restart() if time.monotonic() > self.deadline else None
            message = self.pipe.recv()
        except (EOFError, ConnectionError):
            self.process.join()
            return self._restart()
        self._wind()
        if self.title is None:
            self.title, seconds = message
            report.seconds["reference"] += seconds
            return None
        name, (count, seconds, fault) = self.owed.pop(0), message
        report.queries[name] += count
        report.seconds[name] += seconds
        return fault and self._described(name, fault)

    def _restart(self):
        status = self.process.exitcode
        self.stop()
        if self.title is None:
            raise RuntimeError(f"case {self.seed} could not be drawn (status {status})")
        hung = status is None or -status == getattr(signal, "SIGPROF", None)
        what = "hang" if hung else f"crash with status {status}"
        fault = self._described(self.owed.pop(0), f"{what} during {self.note.value.decode()}")
        self._spawn()
        if self.owed:
            self.begin(self.seed, self.owed)
        return fault

    def _described(self, name, fault):
        replay = f"scripts/stress --replay {self.seed} --checks {name} --effort {self.plan.effort}"
        return f"{name}: {fault}\n  on: {self.title}\n  replay: {replay}"


def run(plan, seeds, *, queries=float("inf"), processes=1, most_faults=20, tell=lambda fault: None):
    """Runs a case for each seed, until there have been enough queries or too many faults."""
    report, seeds = Report(), iter(seeds)
    workers = [_Worker(plan) for _ in range(processes)]
    try:
        while len(report.faults) < most_faults:
            for worker in workers:
                wanted = not worker.owed and report.queries.total() < queries
                if wanted and (seed := next(seeds, None)) is not None:
                    worker.begin(seed, plan.checks)
                    report.cases += 1
            if not (busy := [worker for worker in workers if worker.owed]):
                break
            wait([worker.pipe for worker in busy], timeout=1)
            for worker in busy:
                if fault := worker.collect(report):
                    report.faults.append(fault)
                    tell(fault)
    finally:
        for worker in workers:
            worker.stop()
    return report
