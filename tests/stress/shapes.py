"""Topologies. Each gives the ends of its edges, on the nodes `range(count)`."""

import math


def grid(rng, count):
    width = rng.choice([math.isqrt(count), math.isqrt(count) // 2])
    across = [(v, v + 1) for v in range(count - 1) if (v + 1) % width]
    return across + [(v, v + width) for v in range(count - width)]


def ring(rng, count):
    """With chords, a few of which are parallel edges or loops."""
    chords = [(v, (v + rng.randrange(12)) % count) for v in range(count) if rng.random() < 0.3]
    return [(v, (v + 1) % count) for v in range(count)] + chords


def road(rng, count):
    """A grid with gaps, dead ends, and streets that pass through nodes without a junction."""
    junctions = count // 2
    ends = [edge for edge in grid(rng, junctions) if rng.random() < 0.85]
    for node in range(junctions, count):
        tail, head = ends[edge := rng.randrange(len(ends))]
        if rng.random() < 0.8:
            ends[edge] = tail, node
        ends.append((node, head))
    return ends


def power_law(rng, count):
    """By preferential attachment."""
    ends = [(0, 1)]
    for node in range(2, count):
        ends += [(node, rng.choice(rng.choice(ends))) for _ in range(rng.randint(1, 3))]
    return ends


def acyclic(rng, count):
    reach = rng.choice([8, 30])
    return [(rng.randrange(max(v - reach, 0), v), v) for v in range(1, count) for _ in range(3)]


SHAPES = {shape.__name__: shape for shape in [grid, ring, road, power_law, acyclic]}


def one_way(rng, ends):
    """Most edges as two arcs, and the rest as one."""
    arcs = []
    for edge in ends:
        arcs += [edge, edge[::-1]] if rng.random() < 0.93 else [edge[:: rng.choice([1, -1])]]
    return arcs
