"""The two random number generators behind the thesis's networks, a block of numbers at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._base.parts import Array

_BLOCK = 1 << 14

_JAVA_MULTIPLIER = 0x5DEECE66D
_JAVA_INCREMENT = 11
_JAVA_MODULUS = 1 << 48

_PARK_MILLER_MULTIPLIER = 16807
_PARK_MILLER_MODULUS = 2**31 - 1
_PARK_MILLER_SCALE = 4.656612875e-10

_INET_FIRST_STATE = 1973272912
_INET_STREAM_SPACING = 100_000
INET_STREAMS = 64


def _congruential(state: int, multiplier: int, increment: int, modulus: int) -> Iterator[Array]:
    """The states after `state`, in blocks. Products must fit 64 bits or wrap without harm."""

    def advanced(states: Array) -> Array:
        return (states * np.uint64(multiplier) + np.uint64(increment)) % np.uint64(modulus)

    block = advanced(np.array([state], dtype=np.uint64))
    # Invariant: `multiplier` and `increment` take a state len(block) steps on.
    while len(block) < _BLOCK:
        block = np.concatenate([block, advanced(block)])
        multiplier, increment = multiplier**2 % modulus, (multiplier + 1) * increment % modulus
    while True:
        yield block
        block = advanced(block)


def java_integers(seed: int, bound: int, count: int) -> Array:
    """The first `count` results of `nextInt(bound)` on a new `java.util.Random(seed)`."""
    state = (seed ^ _JAVA_MULTIPLIER) % _JAVA_MODULUS
    blocks = _congruential(state, _JAVA_MULTIPLIER, _JAVA_INCREMENT, _JAVA_MODULUS)
    values = np.empty(count, dtype=np.int64)
    filled = 0
    while filled < count:
        bits = (next(blocks) >> np.uint64(17)).astype(np.int64)
        if bound & (bound - 1) == 0:
            drawn = (bits * bound) >> 31
        else:
            drawn = bits[bits < 2**31 - 2**31 % bound] % bound
        drawn = drawn[: count - filled]
        values[filled : filled + len(drawn)] = drawn
        filled += len(drawn)
    return values


class InetRandom:
    """Inet-3.0's Park-Miller generator, started on one of its numbered streams."""

    def __init__(self, stream: int) -> None:
        jump = pow(_PARK_MILLER_MULTIPLIER, _INET_STREAM_SPACING * stream, _PARK_MILLER_MODULUS)
        state = _INET_FIRST_STATE * jump % _PARK_MILLER_MODULUS
        blocks = _congruential(state, _PARK_MILLER_MULTIPLIER, 0, _PARK_MILLER_MODULUS)
        self._uniforms: Iterator[float] = (
            uniform for block in blocks for uniform in (block * _PARK_MILLER_SCALE).tolist()
        )

    def below(self, bound: int) -> int:
        """An integer from 0 to `bound - 1`."""
        return round(bound * next(self._uniforms) - 0.5)
