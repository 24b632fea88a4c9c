"""Costs and delays for generated networks (section 4.1.3 of the thesis)."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from .._base.checks import one_of
from .._base.parts import Array
from .parameters import whole_number
from .random_streams import java_integers

Weights: TypeAlias = Literal["random", "related"]


class WeightScheme:
    """Independent costs and delays, or related ones that add up to `max_weight`."""

    def __init__(self, weights: Weights, max_weight: int, seed: int) -> None:
        self._related = one_of(weights, ("random", "related"), "weights") == "related"
        self._max_weight = whole_number(
            "max_weight", max_weight, 2, 2**31, "weights are drawn from 1 to max_weight - 1"
        )
        self._seed = whole_number("seed", seed)

    def _draw(self, count: int) -> Array:
        values = java_integers(self._seed, self._max_weight - 1, count)
        values += 1
        return values

    def drawn(self, edge_count: int) -> dict[str, Array]:
        """The columns "cost" and "delay" for edges that have no length."""
        if self._related:
            cost = self._draw(edge_count)
            return {"cost": cost, "delay": self._max_weight - cost}
        in_turn = self._draw(2 * edge_count)
        return {"cost": in_turn[0::2].copy(), "delay": in_turn[1::2].copy()}

    def from_lengths(self, lengths: Array, span: int) -> dict[str, Array]:
        """The same, with delays that grow with length and reach `max_weight` at `span`."""
        delay = 1 + (self._max_weight - 1) * lengths // span
        # A link may be longer than `span`, and its cost must still be positive.
        cost = np.maximum(1, self._max_weight - delay) if self._related else self._draw(len(delay))
        return {"cost": cost, "delay": delay}
