"""Every suite by its name, in the order of a full run."""

from collections.abc import Callable, Iterator

from ..rows import Row
from ..settings import Settings
from . import (
    batches,
    cliffs,
    constraints,
    index,
    kin,
    limits,
    loading,
    new_york,
    placement,
    pricing,
    published,
    rocketfuel,
    scale,
    stopping,
    thesis,
)

SUITES: dict[str, Callable[[Settings], Iterator[Row]]] = {
    "thesis": thesis.exact,
    "kbfm": thesis.kbfm,
    "methods": thesis.methods,
    "hard": published.hard,
    "seeds": kin.other_seeds,
    "orlib": published.orlib,
    "new-york": new_york.plain,
    "prepared": index.prepared,
    "opposed": index.opposed,
    "fronts": new_york.fronts,
    "small": rocketfuel.one_query,
    "more-limits": cliffs.more_limits,
    "pairs": cliffs.pairs,
    "all-pairs": rocketfuel.all_pairs,
    "alternatives": rocketfuel.alternatives,
    "delay-ranges": constraints.delay_ranges,
    "waypoints-windows": constraints.new_york,
    "pricing": pricing.capacitated,
    "solomon": pricing.solomon,
    "column-generation": pricing.column_generation,
    "placement": placement.placement,
    "limits": limits.overhead,
    "stopping": stopping.lateness,
    "threads": batches.threads,
    "dask": batches.dask,
    "load-dimacs": loading.dimacs,
    "load-csv": loading.csv,
    "load-parquet": loading.parquet,
    "build": scale.build,
    "grid": scale.grid,
    "near": scale.near,
    "unsuited": scale.unsuited,
}
