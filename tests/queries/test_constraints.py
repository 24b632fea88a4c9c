"""No constraint or option is ever ignored: a solver honours it, or the call is refused."""

import pytest

import boundpath as bp
from boundpath._base.budget import Budget
from boundpath._cli import main
from boundpath._queries.constraints import Constraints, Options
from boundpath._queries.methods import DECLARED, METHODS, SOLVERS, choose
from boundpath._queries.request import Request

ROWS = [("a", "b", 1, 1), ("b", "z", 1, 1), ("a", "z", 5, 3), ("a", "z", 6, 3)]
ROWS += [("a", "c", 2, 1), ("c", "z", 3, 1)]
NET = bp.Network.from_edges(ROWS, toll=[0, 0, 1, 1, 0, 0])
# For each field of `Constraints`, arguments that rule out the cheapest path, a -> b -> z.
CONSTRAINTS = {
    "limits": {"limits": {"hops": 1}},
    "min_delay": {"min_delay": 3},
    "lower_limits": {"limits": {"toll": (1, None)}},
    "via": {"via": ["c"]},
    "revisit": {"via": ["c"], "revisit": True},
    "windows": {"windows": {"b": (0, 0)}},
}
OPTIONS = {"k": 2, "gap": 0}
CALLS = {
    "pareto_front": lambda **asked: bp.pareto_front(NET, "a", "z", **asked)[0],
    "best_paths": lambda **asked: bp.best_paths(NET, "a", "z", **asked)[0],
    "disjoint_pair": lambda **asked: bp.disjoint_pair(NET, "a", "z", **asked)[0],
}


def declares(name, wanted):
    return any(wanted in row.honours and row.needs in (None, wanted) for row in SOLVERS[name])


def public_calls(name):
    if name not in METHODS:
        return [CALLS[name]]
    return [
        lambda **asked: bp.solve(NET, "a", "z", method=name, **asked),
        lambda **asked: bp.solve_many(NET, "a", ["z", "z"], method=name, **asked)[1],
    ]


def test_all_that_can_be_declared_is_tested_here():
    assert {*CONSTRAINTS, *OPTIONS, "negative_cycles"} == set(DECLARED)
    assert all(row.honours <= set(DECLARED) for rows in SOLVERS.values() for row in rows)


@pytest.mark.parametrize("wanted", DECLARED)
@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_refuses_what_it_does_not_declare(name, wanted):
    constraints = Constraints.parse(NET, **CONSTRAINTS.get(wanted, {}))
    constraints = constraints._replace(negative_cycles=True)
    constraints = Constraints(**{n: v for n, v in constraints._asdict().items() if n == wanted})
    options = Options(**{n: v for n, v in OPTIONS.items() if n == wanted})
    if declares(name, wanted):
        assert wanted in choose(name, constraints, options).honours
    else:
        with pytest.raises(bp.InputError, match=f"{name}' cannot honour {wanted}"):
            Request(name, NET, (0, 2), constraints, options, Budget()).solve()


@pytest.mark.parametrize("wanted", CONSTRAINTS)
@pytest.mark.parametrize("name", [*METHODS, *CALLS])
def test_a_call_honours_a_constraint_only_while_it_is_declared(name, wanted, monkeypatch):
    asked = CONSTRAINTS[wanted]
    if name in ("pareto_front", "disjoint_pair") and "limits" not in asked:
        with pytest.raises(TypeError, match="unexpected keyword"):
            CALLS[name](**asked)
        return
    if declares(name, wanted):
        assert all((call().cost, call(**asked).cost) == (2, 5) for call in public_calls(name))
    monkeypatch.setitem(SOLVERS, name, [row for row in SOLVERS[name] if wanted not in row.honours])
    for call in public_calls(name):
        with pytest.raises(bp.InputError, match=f"cannot honour ({'|'.join([wanted, *asked])})"):
            call(**asked)


def test_what_is_honoured_only_apart_is_refused_together(monkeypatch):
    csp, rcsp, *_ = SOLVERS["exact"]
    monkeypatch.setitem(SOLVERS, "exact", [csp, rcsp._replace(honours={"limits"})])
    with pytest.raises(bp.InputError, match="cannot honour gap with limits; these can: none"):
        bp.solve(NET, "a", "z", gap=0.1, limits={"hops": 1})


@pytest.mark.parametrize(
    "command", ["solve links.csv --from a --to z", "batch links.csv asked.csv"]
)
def test_the_command_refuses_too(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    bp.write(NET, "links.csv")
    (tmp_path / "asked.csv").write_text("source,target\na,z\n")
    assert main([*command.split(), "--method", "larac", "--limit", "hops=1"]) == 2
    assert "'larac' cannot honour" in capsys.readouterr().err
