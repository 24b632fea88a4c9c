"""K-BFM on a network whose parts are held by the workers of a Dask cluster."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ._base.budget import Budget
from ._base.checks import positive_count
from ._data.bounds import Bound
from ._errors import InputError, import_extra
from ._interop.attributes import Weight
from ._network import Network
from ._queries.constraints import Constraints, Options
from ._queries.methods import DEFAULT_K
from ._queries.request import Request, as_network
from ._results import Path

__all__ = ["solve"]


def solve(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: Bound | None = None,
    *,
    k: int = DEFAULT_K,
    client: Any = None,
    parts: int | Mapping[Any, Hashable] | Sequence[Hashable] = 2,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> Path:
    """Find the path of `boundpath.solve(..., method="kbfm")`, part by part on a Dask cluster.

    Each worker holds only its parts of the network, and only labels that cross a cut are sent.
    `stats` also has the `rounds`, the `messages`, and the `retries` after a lost worker. The
    arguments and errors that are not listed here are those of `boundpath.solve`.

    Args:
        k: The labels kept at each node.
        client: A blocking `dask.distributed.Client`. By default the current one.
        parts: How many equal runs of `network.nodes` to cut it into. Or each node's part, by any
            hashable name, as a mapping or in the order of `network.nodes`. Parts are dealt to the
            workers in turn, so there may be more parts than workers.
        memory_limit: In bytes, for each part's labels. By default, a third of the memory available
            to its worker.

    Raises:
        BoundpathError: The cluster has no worker, or lost one on each of three tries.

    Examples:
        >>> import boundpath as bp
        >>> from dask.distributed import Client
        >>> net = bp.harary(4, 20)
        >>> with Client(processes=False, n_workers=2, dashboard_address=None) as client:
        ...     path = bp.distributed.solve(net, 0, 10, 300, client=client, parts=2)
        >>> path == bp.solve(net, 0, 10, 300, method="kbfm")
        True
    """
    dask = import_extra("distributed", "dask")
    # Imported late, since asyncio would slow every `import boundpath`.
    from ._partitioned.query import solve_in_parts
    from ._partitioned.workers import Workers

    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    constraints, options = Constraints.parse(network, max_delay), Options(positive_count(k, "k"))
    ends = network._index.ends(source, target)
    request = Request("distributed.solve", network, ends, constraints, options, budget)
    workers = Workers(_checked_client(dask, client))
    try:
        return solve_in_parts(workers, request, parts)
    finally:
        workers.release()


def _checked_client(dask: Any, client: Any) -> Any:
    if client is None:
        try:
            client = dask.get_client()
        except ValueError:
            raise InputError("there is no current Dask client; pass one as client=") from None
    if not isinstance(client, dask.Client):
        raise InputError(f"client must be a dask.distributed.Client, not {type(client).__name__}")
    if client.asynchronous:
        raise InputError("client must be a blocking Dask client, not an asynchronous one")
    return client
