"""What a query says when it has no answer."""

import math
import random
import re

import pytest

import boundpath as bp

every_query = pytest.mark.parametrize(
    "query", [bp.solve, bp.pareto_front, bp.best_paths, bp.disjoint_pair]
)


@pytest.fixture
def net():
    edges = [("a", "b", 1, 1), ("b", "z", 1, 1), ("a", "z", 1, 9), ("y", "a", 1, 1)]
    return bp.Network.from_edges(edges, jitter=[2, 2, 3, math.inf], srlg=[1, 2, 2, 3])


def error_of(query, *arguments, **options):
    with pytest.raises(bp.NoPathError) as caught:
        query(*arguments, **options)
    return caught.value


@every_query
def test_each_limit_that_fails_alone_is_named_with_its_least_value(net, query):
    error = error_of(query, net, "a", "z", 1, limits={"jitter": 2, "hops": 1})
    assert (error.reason, error.least_delay) == ("limits", 2)
    assert error.least == {"delay": 2, "jitter": 3}
    assert "raise max_delay from 1" in str(error)
    assert "the least jitter is 3" in str(error)


@every_query
def test_limits_that_conflict_only_together(net, query):
    error = error_of(query, net, "a", "z", 5, limits={"hops": 1})
    assert (error.reason, error.least) == ("limits", {})
    assert "delay and hops can each be met, but not together" in str(error)


@every_query
def test_a_metric_that_closes_every_path(net, query):
    error = error_of(query, net, "y", "z", limits={"jitter": math.inf})
    assert error.least == {"jitter": math.inf}
    assert "closes it" in str(error)


@every_query
def test_the_filter_is_blamed_only_when_it_is_the_cause(net, query):
    for view, source, target, words in [
        (net, "z", "a", "to 'a'"),
        (net.without(edges=[0]), "z", "a", "even without the view's filter"),
        (net.without(srlgs=[2]), "a", "z", "cuts the target off, and without it there is one"),
        (net.without(transit=["a"]), "y", "z", "cuts the target off, and without it there is one"),
        (net.without(nodes=["a"]), "a", "z", "excludes the source"),
        (net.without(nodes=["z"]), "a", "z", "excludes the target"),
    ]:
        error = error_of(query, view, source, target, 99)
        assert (error.reason, error.least_delay) == ("unreachable", None)
        assert str(error).endswith(words)


def test_why_there_is_no_second_path(net):
    for view, bound, disjoint, reason, words in [
        (net, 5, "edge", "limits", "raise max_delay"),
        (net, 5, "srlg", "unreachable", "share a group or an edge"),
        (net.without(edges=[2]), None, "node", "unreachable", "filter there is a pair"),
    ]:
        error = error_of(bp.disjoint_pair, view, "a", "z", bound, disjoint)
        assert (error.reason, error.least_delay) == (reason, 2)
        assert "no second" in str(error)
        assert str(error).endswith(words)


@pytest.mark.parametrize("name", ["delay", "jitter", "loss"])
def test_the_value_in_the_message_gives_a_path(name):
    for seed in range(100):
        rng = random.Random(seed)
        values = [round(rng.uniform(0.01, 0.3), rng.choice([2, 17])) for _ in range(3)]
        net = bp.Network.from_edges([(v, v + 1, 1, 1) for v in range(3)])
        net = net.with_weights(**{name: values})
        error = error_of(bp.solve, net, 0, 3, limits={name: 0, "hops": 3})
        advised = float(re.search(rf"least {name} is (\S+),", str(error))[1])
        for limit in (advised, error.least[name]):
            assert bp.solve(net, 0, 3, limits={name: limit}).cost == 3
