"""What a suite reports."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class PeerFigure:
    """How another solver did on some of a row's queries."""

    name: str
    of_queries: int
    """The number of queries behind our own figure."""
    asked: int
    """The number of queries in its sample."""
    answered: int
    """Those that it got right. The figures below are over these alone."""
    value: float | None
    """In the row's unit."""
    ours: float | None
    """The same figure for `boundpath.solve` on the same queries."""
    time_ratio: float | None
    """Our total time over its total time."""
    trouble: str = ""


@dataclass(frozen=True)
class Row:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    note: str = ""
    peers: list[PeerFigure] = field(default_factory=list)
    charted: bool = False

    @property
    def met(self) -> bool | None:
        """None if the row has no target."""
        if self.at_most is not None:
            return self.value <= self.at_most
        return None if self.at_least is None else self.value >= self.at_least


@dataclass
class Outcome:
    """Of one suite."""

    suite: str
    rows: list[Row] = field(default_factory=list)
    skipped: str | None = None
    failed: str | None = None
    seconds: float = 0.0


def number(value: float) -> str:
    """To three digits, or to the unit where there are more."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.3g}"


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{number(seconds * 1e6)} us"
    return f"{number(seconds * 1e3)} ms" if seconds < 1 else f"{number(seconds)} s"
