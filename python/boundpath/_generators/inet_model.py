"""The Inet-3.0 model of the Internet's autonomous systems (Winick and Jamin, 2002)."""

from __future__ import annotations

import math

import numpy as np

from .._base.parts import Array, Parts
from .._network import Network
from .inet_links import inet_links
from .parameters import whole_number
from .random_streams import INET_STREAMS, InetRandom
from .weight_schemes import Weights, WeightScheme

_NODES_IN_1997 = 3037
_MOST_NODES = 500_000
_MONTHLY_GROWTH = 0.0281
_PLANE = 10_000


def inet(
    nodes: int,
    weights: Weights = "random",
    max_weight: int = 100,
    seed: int = 1,
    topology_seed: int = 0,
) -> Network:
    """Make an undirected power-law network, as Inet-3.0 (Winick and Jamin) does by default.

    Node 0 is the largest hub. Nodes have coordinates, and edges a `length`. An edge's delay is
    `1 + (max_weight - 1) * length // 9999`.

    The mean degree grows with the size: 10,000 nodes have 20,575 links, and 100,000 have 583,758.
    Near that size the model leaves more than its three top ranks without a degree, and those get
    the same rank law as the three.

    Args:
        nodes: From 3,037 to 500,000.
        weights: With "random", costs are drawn from `seed` as in `harary`. With "related", a cost
            is `max(1, max_weight - delay)`.
        topology_seed: Inet's own seed, which counts modulo 64. Only 0 has been checked against
            Inet's output.

    Examples:
        >>> import boundpath as bp
        >>> bp.inet(3037).edge_count
        4788
    """
    why = (
        f"the Inet model starts from the {_NODES_IN_1997} autonomous systems of 1997, "
        f"and its hubs outgrow any use past {_MOST_NODES} nodes"
    )
    nodes = whole_number("nodes", nodes, _NODES_IN_1997, _MOST_NODES, why)
    scheme = WeightScheme(weights, max_weight, seed)
    random = InetRandom(whole_number("topology_seed", topology_seed) % INET_STREAMS)

    places = np.array([random.below(_PLANE + 1) for _ in range(2 * nodes)], dtype=np.int64)
    x, y = places[0::2].copy(), places[1::2].copy()
    tails, heads = inet_links(degree_sequence(nodes), random)
    # Inet squares and adds in 32-bit floats, which makes a few links one shorter.
    dx, dy = ((axis[tails] - axis[heads]).astype(np.float32) for axis in (x, y))
    lengths = np.sqrt(dx * dx + dy * dy, dtype=np.float64).astype(np.int64)
    columns = {**scheme.from_lengths(lengths, _PLANE - 1), "length": lengths}
    return Network._from_parts(
        Parts(range(nodes), tails, heads, False, columns, node_columns={"x": x, "y": y})
    )


def _single(value: float) -> float:
    """Round as Inet's 32-bit variables do, which changes the degrees at some sizes."""
    return float(np.float32(value))


def degree_sequence(nodes: int) -> Array:
    """The degree that each node aims for, largest first."""
    growth = _single(nodes / _NODES_IN_1997)
    months = _single(math.log(growth) / _MONTHLY_GROWTH)
    exponent = _single(0.00324 * months - 1.223)

    degrees = [1] * int(0.292 * nodes + 462)
    for degree in range(2, nodes):
        share_above = _single(math.exp(-0.711) * degree**exponent)
        share_left = _single(1 - _single(len(degrees) / nodes))
        count = _single(nodes * _single(share_left - share_above))
        if count > 1:
            degrees += [degree] * int(count)

    # Inet gives the top three ranks a law of their own. In a very large network more ranks than
    # those are still empty, and follow the same law here so that no node is left without a link.
    del degrees[nodes - 3 :]
    largest = math.exp(6.5285) * growth ** (0.0228 / _MONTHLY_GROWTH)
    degrees += [int(rank**-0.87 * largest) for rank in range(1, nodes - len(degrees) + 1)]
    degrees.sort(reverse=True)
    degrees[0] += sum(degrees) % 2
    return np.array(degrees, dtype=np.int64)
