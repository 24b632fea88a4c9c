"""From a file to a network that is ready for queries."""

from __future__ import annotations

import gzip
import importlib
import importlib.util
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

import boundpath as bp

from ..checks import require
from ..reference import Array
from ..rows import Row, duration
from ..settings import Settings, UnavailableError
from ..timing import in_turns, median
from .new_york import files

_KINDS = ("text names", "scattered ids", "full-length floats", "short decimals", "integers")


def dimacs(settings: Settings) -> Iterator[Row]:
    """`read` on New York's two gzipped files.

    Checked against NumPy's parse of them.
    """
    cost_file, delay_file = files(settings)
    load = partial(bp.read, cost_file, delay_file=delay_file)
    ((timed,),) = in_turns([load], seconds=settings.size(2, 0))
    (tails, heads, cost), (_, _, delay) = _arcs(cost_file), _arcs(delay_file)
    _check(timed.result, [tails, heads, cost, delay], cost_file)
    note = f"{len(tails):,} arcs, gzipped"
    yield Row("loading New York's two files", timed.seconds, "s", at_most=2, note=note)


def csv(settings: Settings) -> Iterator[Row]:
    """`read` against `pandas.read_csv` on a million edges, and then on ten million.

    There are five kinds of names and weights. Checked against the columns that were written.
    """
    if not importlib.util.find_spec("pandas"):
        raise UnavailableError("pandas is not installed")
    pandas = importlib.import_module("pandas")
    rows = settings.size(1_000_000, 50_000)
    with tempfile.TemporaryDirectory() as folder:
        file, longer = Path(folder, "edges.csv"), Path(folder, "longer.csv")
        for kind in _KINDS:
            columns = _write_table(file, rows, kind)
            read, parse = partial(bp.read, file), partial(pandas.read_csv, file)
            (ours,), (theirs,) = in_turns([read], [parse], seconds=settings.size(3, 0.2))
            _check(ours.result, columns, file)
            name = f"loading {rows:,} CSV rows, {kind}"
            note = f"{duration(ours.seconds)} and {duration(theirs.seconds)}"
            yield Row(name, ours.seconds / theirs.seconds, "x pandas", at_most=3, note=note)
        columns = _write_table(longer, 10 * rows, "integers")
        sides = [read] * 10, [partial(bp.read, longer)]
        short, (long,) = in_turns(*sides, seconds=settings.size(15, 0))
        _check(long.result, columns, longer)
    ratio = long.seconds / median(short)
    note = f"{10 * rows:,} rows in {duration(long.seconds)}"
    yield Row("loading ten times the CSV rows", ratio, "x", at_most=15, note=note)


def parquet(settings: Settings) -> Iterator[Row]:
    """`read` against pyarrow's own read and `from_arrays`, on a million edges.

    Checked against the columns that were written.
    """
    if not importlib.util.find_spec("pyarrow"):
        raise UnavailableError("pyarrow is not installed")
    arrow, stored = (importlib.import_module(name) for name in ("pyarrow", "pyarrow.parquet"))
    rows = settings.size(1_000_000, 50_000)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "edges.parquet")

        def by_hand() -> bp.Network:
            tails, heads, cost, delay = map(np.asarray, stored.read_table(file).columns)
            return bp.Network.from_arrays(tails, heads, cost, delay)

        for kind in _KINDS:
            columns = _random_columns(rows, kind)
            stored.write_table(arrow.table(columns, ["source", "target", "cost", "delay"]), file)
            sides = [partial(bp.read, file)], [by_hand]
            (ours,), (theirs,) = in_turns(*sides, seconds=settings.size(3, 0.2))
            _check(ours.result, columns, file)
            name = f"loading {rows:,} Parquet rows, {kind}"
            note = f"{duration(ours.seconds)} and {duration(theirs.seconds)}"
            ratio = ours.seconds / theirs.seconds
            yield Row(name, ratio, "x pyarrow and from_arrays", at_most=3, note=note)


def _arcs(file: Path) -> Array:
    with gzip.open(file, "rt") as lines:
        arcs = (line for line in lines if line.startswith("a"))
        return np.loadtxt(arcs, np.int64, usecols=(1, 2, 3), unpack=True)


def _random_columns(rows: int, kind: str) -> list[Array]:
    """The columns of a random network with four edges a node."""
    random = np.random.default_rng(1)
    ends: Array = random.integers(rows // 4, size=(2, rows))
    weights: Array = random.integers(1, 1000, (2, rows))
    if kind == "text names":
        ends = np.array([f"router-{node}" for node in range(rows // 4)], dtype=object)[ends]
    elif kind == "scattered ids":
        ends = random.integers(10**10, size=rows // 4)[ends]
    elif kind != "integers":
        weights = weights / 100 if kind == "short decimals" else random.random((2, rows))
    return [*ends, *weights]


def _write_table(file: Path, rows: int, kind: str) -> list[Array]:
    columns = _random_columns(rows, kind)
    with file.open("w") as lines:
        lines.write("source,target,cost,delay\n")
        for start in range(0, rows, 100_000):
            block = np.column_stack(
                [column[start : start + 100_000].astype(object) for column in columns]
            )
            lines.write("%s,%s,%s,%s\n" * len(block) % tuple(block.ravel().tolist()))
    return columns


def _check(network: bp.Network, columns: Sequence[Array], file: Path) -> None:
    loaded = network.tails, network.heads, network["cost"], network["delay"]
    require(all(map(np.array_equal, loaded, columns)), file.name, "the edges were misread")
