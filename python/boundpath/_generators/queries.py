"""The thesis's choice of source, target and bound (section 4.1.3)."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable
from fractions import Fraction

import numpy as np

from .._base.checks import non_negative
from .._errors import InputError
from .._network import Network
from .._queries.least_delays import least_delays


def hard_query(
    net: Network, factor: float | Fraction = Fraction(5, 3)
) -> tuple[Hashable, Hashable, float]:
    """Pick a long query that has an answer, by the thesis's rule, on any network.

    The target is the first node of least degree that another node can reach. The source is the
    first of those farthest from it by delay. The bound is `factor` times that delay, rounded down
    when delays are integers.

    Returns:
        The source, the target and `max_delay`.

    Examples:
        >>> import boundpath as bp
        >>> bp.hard_query(bp.harary(5, 400))
        (306, 0, 2610)
    """
    if not isinstance(net, Network):
        raise InputError(f"expected a Network, not {type(net).__name__}")
    number = non_negative(factor, "factor")
    if not 1 <= number < math.inf:
        raise InputError(f"factor must be finite, and 1 or more to admit a path, not {factor}")
    # By its digits, since the float 1.2 is a little less than 6/5.
    exact_factor = factor if isinstance(factor, Fraction) else Fraction(str(number))

    target = _target(net)
    delays = least_delays(net, net.nodes[target])
    candidates = np.where(delays < math.inf, delays, -1)
    candidates[target] = -1
    source = int(np.argmax(candidates))
    bound = exact_factor * Fraction(str(delays[source]))
    whole = net._scaled.metric("delay").integer
    if not whole and bound > sys.float_info.max:
        raise InputError("factor is so large that the bound overflows a float")
    return net.nodes[source], net.nodes[target], math.floor(bound) if whole else float(bound)


def _target(net: Network) -> int:
    parts = net._parts
    usable = net.open_edges & (parts.tails != parts.heads)
    for metric in ("cost", "delay"):
        usable &= np.isfinite(net._scaled.metric(metric).values)
    if not usable.any():
        raise InputError("the network has no open edge between two nodes, so it has no query")
    leaving, entering = (
        np.bincount(ends[usable], minlength=net.node_count) for ends in (parts.tails, parts.heads)
    )
    degrees = leaving + entering
    reachable = np.flatnonzero(entering if net.directed else degrees)
    return int(reachable[np.argmin(degrees[reachable])])
