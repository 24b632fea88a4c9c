"""Harary networks and grids. Both list their edges as (low, high), in ascending order."""

from __future__ import annotations

import numpy as np

from .._base.parts import Array, Parts
from .._network import Network
from .parameters import check_size, whole_number
from .weight_schemes import Weights, WeightScheme


def harary(
    degree: int, nodes: int, weights: Weights = "random", max_weight: int = 100, seed: int = 1
) -> Network:
    """Make the undirected Harary network H(degree, nodes) of the thesis's section 4.1.1.

    Nodes 0 to `nodes - 1` lie on a ring. Each is linked to the `degree // 2` nearest on either side
    and, for an odd degree, to the one opposite. If both numbers are odd, node 0 has one more link.

    Args:
        degree: From 2 to `nodes - 1`.
        weights: With "random", each edge draws its cost and then its delay. With "related", it
            draws its cost, and its delay is `max_weight - cost`. Cheap links are then slow, which
            makes queries hard.
        max_weight: A draw is an integer from 1 to `max_weight - 1`. The thesis uses 200 for
            related weights.
        seed: Draws come from the stream of `java.util.Random(seed)`, as the thesis's do.

    Examples:
        >>> import boundpath as bp
        >>> bp.harary(5, 400)
        <Network: 400 nodes, 1,000 undirected edges; cost, delay>
    """
    nodes = whole_number("nodes", nodes, 3)
    why = f"each of the {nodes} nodes is linked to its two neighbours, and at most to all others"
    degree = whole_number("degree", degree, 2, nodes - 1, why)
    scheme = WeightScheme(weights, max_weight, seed)
    check_size(nodes, (degree * nodes + 1) // 2)
    tails, heads = _harary_edges(degree, nodes)
    return Network._from_parts(Parts(range(nodes), tails, heads, False, scheme.drawn(len(tails))))


def _harary_edges(degree: int, nodes: int) -> tuple[Array, Array]:
    def keys(count: int, offset: int) -> Array:
        starts = np.arange(count, dtype=np.int64)
        ends = (starts + offset) % nodes
        return np.asarray(np.minimum(starts, ends) * nodes + np.maximum(starts, ends))

    half = (nodes + 1) // 2
    groups = [keys(nodes, offset) for offset in range(1, degree // 2 + 1)]
    if degree % 2:
        groups.append(keys(half, half))
    lows, highs = np.divmod(np.sort(np.concatenate(groups)), nodes)
    return lows.astype(np.int32), highs.astype(np.int32)


def grid(
    width: int, height: int, weights: Weights = "random", max_weight: int = 100, seed: int = 1
) -> Network:
    """Make an undirected grid, in which node `y * width + x` is linked to its four neighbours.

    That node has the coordinates `(x, y)`. The other arguments are those of `harary`.

    Examples:
        >>> import boundpath as bp
        >>> bp.grid(3, 2)
        <Network: 6 nodes, 7 undirected edges; cost, delay>
    """
    width = whole_number("width", width, 1)
    height = whole_number("height", height, 1)
    scheme = WeightScheme(weights, max_weight, seed)
    check_size(width * height, 2 * width * height - width - height)

    ids = np.arange(width * height, dtype=np.int32)
    y, x = np.divmod(ids, width, dtype=np.int64)
    exists = np.column_stack([x < width - 1, y < height - 1])
    tails = np.column_stack([ids, ids])[exists]
    heads = np.column_stack([ids + 1, ids + width])[exists]
    columns = scheme.drawn(len(tails))
    return Network._from_parts(
        Parts(range(len(ids)), tails, heads, False, columns, node_columns={"x": x, "y": y})
    )
