"""Placement as one integer program in HiGHS: a 0 or 1 for each demand and arc.

The model is helped as a careful user would help it. A demand has no variable for an arc that is too
small for it, or that lies on no walk within its bound. The objective is the volume rejected alone.
"""

from __future__ import annotations

from typing import Any

import highspy
import numpy as np
from scipy.sparse import coo_matrix

from .reference import Reference
from .timing import Timed, once
from .traffic import Traffic


def least_rejected(traffic: Traffic, enough: float, seconds: float) -> Timed[float]:
    """The volume that HiGHS rejects when that is `enough` or less, or when time runs out.

    Building the model is not timed.
    """
    highs = _model(traffic)
    for name, value in {"objective_target": float(enough), "time_limit": seconds}.items():
        highs.setOptionValue(name, value)
    elapsed = once(highs.run).seconds
    return Timed(highs.getInfo().objective_function_value, elapsed)


def _model(traffic: Traffic) -> Any:
    network, count = traffic.network, len(traffic.volumes)
    tails, heads, delay = network.tails, network.heads, network["delay"]
    least, capacity = Reference(network).least_delays(), network["bandwidth"]
    through = least[traffic.sources][:, tails] + delay + least[heads][:, traffic.targets].T
    usable = (through <= traffic.max_delay[:, None]) & (capacity >= traffic.volumes[:, None])
    usable &= (heads != traffic.sources[:, None]) & (tails != traffic.targets[:, None])
    demands, arcs = np.nonzero(usable)
    each, uses = np.arange(count), count + np.arange(len(arcs))
    # Rows: the balance of each demand at each node, its delay, and each arc's load. Columns:
    # whether each demand is rejected, and then whether it uses each arc.
    nodes = network.node_count
    balances = count * nodes
    entries = [
        (each * nodes + traffic.sources, each, np.ones(count)),
        (each * nodes + traffic.targets, each, -np.ones(count)),
        (demands * nodes + tails[arcs], uses, np.ones(len(arcs))),
        (demands * nodes + heads[arcs], uses, -np.ones(len(arcs))),
        (balances + demands, uses, delay[arcs]),
        (balances + count + arcs, uses, traffic.volumes[demands]),
    ]
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    supply = np.zeros(balances)
    supply[each * nodes + traffic.sources], supply[each * nodes + traffic.targets] = 1, -1
    upper = np.concatenate([supply, traffic.max_delay, capacity])
    lower = np.concatenate([supply, np.full(count + len(capacity), -np.inf)])
    size = count + len(arcs)
    matrix = coo_matrix((values, (rows, columns)), shape=(len(upper), size)).tocsr()

    module: Any = highspy
    highs = module.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(size, np.zeros(size), np.ones(size))
    highs.changeColsCost(count, each, traffic.volumes.astype(np.float64))
    highs.changeColsIntegrality(size, np.arange(size), np.ones(size, np.uint8))
    highs.addRows(len(upper), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return highs
