import pytest

from boundpath._generators.random_streams import InetRandom, java_integers


def plain_java_integers(seed, bound, count):
    """`java.util.Random.nextInt(bound)`, one number at a time, as its documentation defines it."""
    state, values = (seed ^ 0x5DEECE66D) % 2**48, []
    while len(values) < count:
        state = (state * 0x5DEECE66D + 11) % 2**48
        bits = state >> 17
        if bound & -bound == bound:
            values.append(bound * bits >> 31)
        elif bits - bits % bound + bound - 1 < 2**31:
            values.append(bits % bound)
    return values


@pytest.mark.parametrize("bound", [1, 64, 99, 2**30 + 1, 2**31 - 1])
@pytest.mark.parametrize("seed", [1, -7, 2**63 - 1])
def test_blocks_follow_javas_stream_across_their_joins(seed, bound):
    assert java_integers(seed, bound, 35_000).tolist() == plain_java_integers(seed, bound, 35_000)


@pytest.mark.parametrize(("stream", "state"), [(0, 1973272912), (1, 747177549), (2, 20464843)])
def test_inets_streams_start_at_its_states(stream, state):
    random = InetRandom(stream)
    for _ in range(20_000):
        state = state * 16807 % (2**31 - 1)
        assert random.below(10_001) == round(10_001 * (state * 4.656612875e-10) - 0.5)
