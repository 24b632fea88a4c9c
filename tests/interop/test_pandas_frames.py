import pandas as pd
import pytest

import boundpath as bp


def links(**changes):
    columns = {"from": ["a", "007"], "to": ["007", "NA"], "price": [1, 2], "ms": [0.1, 0.2]}
    return pd.DataFrame({**columns, "bandwidth": [10, 40], **changes}, index=[7, 7])


def rows(net):
    columns = (net.tails, net.heads, net["cost"], net["delay"])
    return list(zip(*(column.tolist() for column in columns), strict=True))


@pytest.mark.parametrize(
    "retyped",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype("category"),
        lambda frame: frame.astype(str),
    ],
)
def test_any_column_type_gives_the_same_network(retyped):
    net = bp.Network.from_pandas(retyped(links()), "from", "to", "price", "ms")
    assert rows(net) == [("a", "007", 1, 0.1), ("007", "NA", 2, 0.2)]
    assert net["bandwidth"].tolist() == [10, 40]
    assert net.directed
    assert type(bp.solve(net, "a", "NA", max_delay=0.3).cost) is int


def test_columns_are_found_by_their_usual_names():
    frame = pd.DataFrame({"Latency (ms)": [5], "Head": [2**60 + 1], "TAIL": [1], "weight": [0.5]})
    net = bp.Network.from_pandas(frame, directed=False)
    assert rows(net) == [(1, 2**60 + 1, 0.5, 5)]
    assert not net.directed


def test_a_frame_without_a_header_goes_by_position():
    frame = pd.DataFrame([("a", "b", 3, 4)])
    assert rows(bp.Network.from_pandas(frame)) == [("a", "b", 3, 4)]
    assert rows(bp.Network.from_pandas(frame, 1, 0, 3, 2)) == [("b", "a", 4, 3)]


def test_the_network_does_not_follow_later_changes():
    frame = links()
    net = bp.Network.from_pandas(frame, delay="ms")
    frame.iloc[0, 2] = 99
    assert net["cost"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (links(price=pd.array([1, None], "Int64")), {}, r"edge 1 \('007', 'NA'\) is missing"),
        (links(to=["b", None]), {}, "edge 1 has no head"),
        (links(source=[1, 2]), {}, "'from', 'source' could each be the source"),
        (links(weight=[1, 2]), {}, "could each be the cost"),
        (links().rename(columns={"to": "yonder"}), {}, "choose one with target="),
        (links().rename(columns={"bandwidth": "ms"}), {}, "more than one column is named 'ms'"),
        (links(), {"source": "form"}, "no column 'form'; the columns are 'from', 'to'"),
        (links(), {"source": "to"}, "both source and target"),
        (links(), {"cost": "prize"}, "'prize'.*'price'"),
        (links(), {"directed": "no"}, "directed must be True or False"),
        ({"from": [1]}, {}, "DataFrame, not dict"),
    ],
)
def test_mistakes_are_named(frame, options, message):
    with pytest.raises(bp.InputError, match=message):
        bp.Network.from_pandas(frame, delay="ms", **options)
