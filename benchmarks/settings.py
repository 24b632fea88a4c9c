"""What the command line tells the suites."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from .cases import Case
from .peers import Peer, compare
from .queries import sample
from .rows import PeerFigure

T = TypeVar("T")


class UnavailableError(Exception):
    """Skips the rest of a suite, for the reason given."""


@dataclass(frozen=True)
class Settings:
    data: Path
    quick: bool = False
    most_queries: int | None = None
    peers: Sequence[Peer] = ()
    cap: float = 10.0
    with_peers: bool = False
    """Whether a suite times the peers that are its own, and not in `peers`."""

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def count(self, full: int) -> int:
        return min(full, self.most_queries or full)

    def sample(self, items: Sequence[T]) -> list[T]:
        return sample(items, self.most_queries)

    def file(self, name: str) -> Path:
        path = self.data / name
        if not path.is_file():
            raise UnavailableError(f"there is no {path}; set BOUNDPATH_DATA to the data folder")
        return path

    def table(self, name: str) -> list[dict[str, str]]:
        with self.file(name).open(newline="") as file:
            return list(csv.DictReader(file))

    def compare(self, cases: Sequence[Case], reloads: int | None = None) -> list[PeerFigure]:
        return compare(self.peers, cases, self.cap, reloads)
