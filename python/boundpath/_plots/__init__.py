"""Pictures, drawn with matplotlib from the `plot` extra."""

from ._front import plot_front
from ._map import plot

__all__ = ["plot", "plot_front"]
