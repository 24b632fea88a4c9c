"""A network, and its metrics in the whole units that the core counts in."""

from .network import Network

__all__ = ["Network"]
