"""Pictures, drawn with matplotlib from the `plot` extra."""

from .front import plot_front
from .map import plot

__all__ = ["plot", "plot_front"]
