"""The best placement of a few demands, by trying every combination of their paths."""

from collections import Counter


def links_of(route):
    """Each direction of an edge is a link of its own: the edge, and the node that it leaves."""
    return list(zip(route.edges, route.nodes, strict=False))


def best_placement(options, volumes, capacities, loads=()):
    """The least (volume rejected, cost). `options` has each demand's routes, and `capacities` a
    number for each edge. `loads` are there already. Volumes must add exactly, as ints and
    fractions do."""
    loads = Counter(loads)

    def best_from(demand):
        if demand == len(volumes):
            return 0, 0
        volume = volumes[demand]
        outcomes = []
        for route in options[demand]:
            links = links_of(route)
            if all(loads[link] + volume <= capacities[link[0]] for link in links):
                for link in links:
                    loads[link] += volume
                rest = best_from(demand + 1)
                outcomes.append((rest[0], rest[1] + volume * route.cost))
                for link in links:
                    loads[link] -= volume
        if not outcomes or min(outcomes)[0] >= volume:
            rejected, cost = best_from(demand + 1)
            outcomes.append((rejected + volume, cost))
        return min(outcomes)

    return best_from(0)


def link_loads(routes, volumes):
    """The volume on each link. A rejected demand's route is None."""
    loads = Counter()
    for route, volume in zip(routes, volumes, strict=True):
        loads.update(dict.fromkeys(links_of(route) if route else (), volume))
    return loads
