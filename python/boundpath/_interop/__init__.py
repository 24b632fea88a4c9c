"""The graph objects of networkx, pandas and SciPy, to and from `Parts`."""

from ._networkx import networkx_topology, parts_from_networkx, parts_to_networkx
from ._pandas import parts_from_pandas
from ._scipy import parts_from_scipy

__all__ = [
    "networkx_topology",
    "parts_from_networkx",
    "parts_from_pandas",
    "parts_from_scipy",
    "parts_to_networkx",
]
