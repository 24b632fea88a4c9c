"""`--from-point` and `--to-point`: the ends of a query as places on the globe."""

from __future__ import annotations

import argparse
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from .._base.columns import as_number
from .._base.messages import warn
from .._data.coordinates import EARTH_RADIUS_KM, node_points, unit_vectors
from .._network import Network

# A point is suspect if it is farther from its node than this, and than the network is wide.
_NEAR_KM = 10


class Point(NamedTuple):
    lat: float
    lon: float

    def node_in(self, network: Network) -> Hashable:
        node: Hashable = network.nearest(lat=self.lat, lon=self.lon)
        points = node_points(network._parts)
        spots = [
            (self.lon, self.lat),
            points[network._index.find(node)],
            [np.nanmin(axis) for axis in points.T],
            [np.nanmax(axis) for axis in points.T],
        ]
        vectors = unit_vectors(*np.array(spots).T)
        chords = np.linalg.norm(vectors[:, ::2] - vectors[:, 1::2], axis=0)
        away, width = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
        if away > max(width, _NEAR_KM):
            warn(
                f"the nearest node to {self.lat},{self.lon} is {away:,.0f} km away; "
                "the latitude comes first"
            )
        return node


def point(text: str) -> Point:
    numbers = [as_number(word) for word in text.split(",")]
    lat, lon = numbers if len(numbers) == 2 else (None, None)
    if lat is None or lon is None or not (abs(lat) <= 90 and abs(lon) <= 360):
        raise argparse.ArgumentTypeError(
            f"expected a latitude and a longitude in degrees, such as -33.87,151.21, not {text!r}"
        )
    return Point(lat, lon)
