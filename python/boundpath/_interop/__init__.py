"""The graph objects of networkx, pandas and SciPy, to and from `Parts`."""

from .networkx_graphs import networkx_topology, parts_from_networkx, parts_to_networkx
from .pandas_frames import parts_from_pandas
from .scipy_matrices import parts_from_scipy

__all__ = [
    "networkx_topology",
    "parts_from_networkx",
    "parts_from_pandas",
    "parts_from_scipy",
    "parts_to_networkx",
]
