"""Inet-3.0's linking of nodes, draw for draw, without its scan of every node for each link."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort

import numpy as np

from .._base.parts import Array
from .random_streams import InetRandom


class _Candidates:
    """The nodes that a link may go to, drawn by Inet's attachment weight.

    The weight depends only on the two nodes' degrees, and nodes are numbered by falling degree.
    So a running sum over the few distinct degrees finds the node that one over all nodes would.
    """

    def __init__(self, degrees: Array, random: InetRandom) -> None:
        negated, groups, self._sizes = np.unique(-degrees, return_inverse=True, return_counts=True)
        self._degrees = -negated
        self._group_of: list[int] = groups.tolist()
        self._random = random
        self._members: list[list[int]] = [[] for _ in negated]
        self._counts = np.zeros(len(negated), dtype=np.int64)
        self._chooser_group = -1
        self._weights = np.zeros_like(self._counts)
        self._running = np.zeros_like(self._counts)
        self._running_from = [self._running[group:] for group in range(len(negated))]
        # Single items are several times quicker through a memoryview than through NumPy.
        self._count_of, self._weight_of = self._counts.data, self._weights.data
        self._running_to = self._running.data

    def add(self, node: int) -> None:
        group = self._group_of[node]
        insort(self._members[group], node)
        self._count_of[group] += 1

    def discard(self, node: int) -> None:
        group = self._group_of[node]
        members = self._members[group]
        position = bisect_left(members, node)
        if position < len(members) and members[position] == node:
            del members[position]
            self._count_of[group] -= 1

    def take(self, chooser: int, count: int) -> list[int]:
        """Draw and remove `count` nodes for `chooser` to link to, or all if there are fewer."""
        self._weigh_for(self._group_of[chooser])
        np.multiply(self._weights, self._counts).cumsum(out=self._running)
        running_to = self._running_to
        taken: list[int] = []
        while len(taken) < count and running_to[-1]:
            drawn = self._random.below(running_to[-1])
            group = bisect_right(running_to, drawn)
            weight = self._weight_of[group]
            # `drawn` is below the group's running sum, so this counts from the group's end.
            taken.append(self._members[group].pop((drawn - running_to[group]) // weight))
            self._count_of[group] -= 1
            self._running_from[group] -= weight
        return taken

    def _weigh_for(self, group: int) -> None:
        if group != self._chooser_group:
            self._chooser_group = group
            distance = np.sqrt(
                np.log(self._degrees[group] / self._degrees) ** 2
                + np.log(self._sizes[group] / self._sizes) ** 2
            )
            self._weights[:] = np.floor(self._degrees / 2 * np.maximum(1, distance))


def inet_links(degrees: Array, random: InetRandom) -> tuple[Array, Array]:
    """Links as (low, high), by rising low and then in order of creation, as Inet lists them."""
    core_count = int(np.count_nonzero(degrees > 1))
    for _ in range(core_count):
        # Inet spends these draws on a shuffle that it then ignores.
        random.below(1)

    free_slots: list[int] = degrees.tolist()
    later_neighbours: list[list[int]] = [[] for _ in free_slots]
    candidates = _Candidates(degrees, random)

    def link(low: int, high: int) -> None:
        later_neighbours[low].append(high)
        free_slots[low] -= 1
        free_slots[high] -= 1

    def offer(nodes: list[int]) -> None:
        for node in nodes:
            if free_slots[node]:
                candidates.add(node)

    # A spanning tree. The leaves come last and have no slot to offer once they have joined.
    offer([0])
    for node in range(1, len(degrees)):
        [parent] = candidates.take(node, 1)
        link(parent, node)
        offer([parent, node])

    # Each core node fills its slots from the later nodes that are not yet its neighbours.
    for node in range(core_count):
        if free_slots[node]:
            for barred in [node, *later_neighbours[node]]:
                candidates.discard(barred)
            for neighbour in candidates.take(node, free_slots[node]):
                link(node, neighbour)
            offer(later_neighbours[node])

    counts = [len(neighbours) for neighbours in later_neighbours]
    lows = np.repeat(np.arange(len(degrees), dtype=np.int32), counts)
    highs = np.array([high for neighbours in later_neighbours for high in neighbours], np.int32)
    return lows, highs
