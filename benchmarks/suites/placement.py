"""REPETITA's traffic matrices, with bounds of 1.5 times the least delay."""

from __future__ import annotations

import importlib.util
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import boundpath as bp

from .. import fresh
from ..checks import require
from ..reference import Reference
from ..rows import Row, duration
from ..settings import Settings, UnavailableError
from ..timing import Timed, in_turns, once
from ..traffic import Traffic, place_with_peak

_FILES = {
    "Abilene": ("repetita/Abilene.graph", "demands/Abilene.0000.demands"),
    "Geant2012": ("repetita/Geant2012.graph", "demands/Geant2012.0000.demands"),
    "rf1755": ("demands/rf1755_real_hard.graph", "demands/rf1755_real_hard.0000.demands"),
    "rf1239": ("repetita/rf1239_real_hard.graph", "demands/rf1239_real_hard.0000.demands.gz"),
}
_SPLIT_FLOWS_REJECT = {"Geant2012": 1_322_789, "rf1755": 0}
"""The optimum of the linear program over paths, as recorded with the data."""
_CLOSE_PERCENT = 0.25
_OVERLOADS = ((1, 1.2), (2, 1.5), (3, 2.0))
"""A seed, and the mean of the factors on the volumes, which range from half of it to 1.5 times."""
_CAPS_FOR_THE_ARC_MODEL = 30


def placement(settings: Settings) -> Iterator[Row]:
    """`place` on REPETITA's matrices, at 1.5 times the least delay.

    Volumes are also scaled at random. It is compared with a loop of `where` and `solve`, and with
    HiGHS on the arc model, which has up to 30 times the cap. Every capacity is checked, and no plan
    may beat the bound.
    """
    if not importlib.util.find_spec("highspy"):
        raise UnavailableError("highspy is not installed")
    abilene = read(settings, "Abilene")
    yield _whole(abilene, once(abilene.place))
    for name in settings.size(["Geant2012", "rf1755"], ["Geant2012"]):
        traffic = read(settings, name)
        (timed,), *_ = in_turns([traffic.place])
        yield _close(traffic, timed, _SPLIT_FLOWS_REJECT[name])
        if name == "Geant2012" and settings.with_peers:
            yield _against_the_arc_model(traffic, timed, _CAPS_FOR_THE_ARC_MODEL * settings.cap)
        for seed, mean in settings.size(_OVERLOADS, _OVERLOADS[:1]):
            heavier = overloaded(traffic, seed, mean)
            timed = once(heavier.place)
            yield _close(heavier, timed, timed.result.rejected_bound)
    if not settings.quick:
        yield from _against_the_loop(read(settings, "rf1239"))


def read(settings: Settings, name: str) -> Traffic:
    """Without the demands that have equal ends or no volume."""
    graph, demands = map(settings.file, _FILES[name])
    network = bp.read(graph)
    sources, targets, volumes, _ = bp.read_demands(demands, network)
    kept = (sources != targets) & (volumes > 0)
    sources, targets = sources[kept].astype(np.int64), targets[kept].astype(np.int64)
    least = Reference(network).least_delays()[sources, targets].astype(np.int64)
    return Traffic(name, network, sources, targets, volumes[kept], 3 * least // 2)


def overloaded(traffic: Traffic, seed: int, mean: float) -> Traffic:
    factors = mean * np.random.default_rng(seed).uniform(0.5, 1.5, len(traffic.volumes))
    volumes = np.ceil(traffic.volumes * factors).astype(np.int64)
    return replace(traffic, name=f"{traffic.name} x {mean:g} at random", volumes=volumes)


def _whole(traffic: Traffic, timed: Timed[bp.Plan]) -> Row:
    plan = traffic.checked(timed.result)
    note = f"of {len(plan):,}, in {duration(timed.seconds)}"
    return Row(f"{traffic.name}, rejected", int((~plan.placed).sum()), "demands", 0, note=note)


def _close(traffic: Traffic, timed: Timed[bp.Plan], bound: float) -> Row:
    plan = traffic.checked(timed.result)
    require(bound <= plan.rejected, traffic.name, "the plan beats the linear program")
    loop = traffic.rejected_by(traffic.one_at_a_time())
    require(plan.rejected_bound <= loop, traffic.name, "a loop of solve beats the bound")
    ours, least, theirs = (f"{one / plan.total:.3%}" for one in (plan.rejected, bound, loop))
    note = f"{ours} in {duration(timed.seconds)}; bound {least}; one at a time {theirs}"
    excess = 100 * (plan.rejected - bound) / plan.total
    name = f"{traffic.name}, rejected above the bound"
    return Row(name, excess, "% of volume", _CLOSE_PERCENT, note=note)


def _against_the_arc_model(traffic: Traffic, timed: Timed[bp.Plan], seconds: float) -> Row:
    from ..arc_model import least_rejected

    total = timed.result.total
    enough = _SPLIT_FLOWS_REJECT[traffic.name] + _CLOSE_PERCENT / 100 * total
    peer = least_rejected(traffic, enough, seconds)
    note = f"{duration(timed.seconds)}; HiGHS {duration(peer.seconds)}"
    if peer.result <= enough:
        note += f" to reject {peer.result / total:.3%}"
    else:
        note += " and not yet that close, so the true ratio is less"
    ratio = timed.seconds / peer.seconds
    return Row(f"{traffic.name}, time", ratio, "x arc model", 0.1, note=note)


def _against_the_loop(traffic: Traffic) -> Iterator[Row]:
    timed, peak = fresh.run(place_with_peak, traffic)
    yield _whole(traffic, timed)
    loop = once(traffic.one_at_a_time)
    share = traffic.rejected_by(loop.result) / timed.result.total
    note = f"{duration(timed.seconds)}; the loop {duration(loop.seconds)}, and rejects {share:.3%}"
    ratio = timed.seconds / loop.seconds
    yield Row(f"{traffic.name}, time", ratio, "x where and solve", 1, note=note)
    yield Row(f"{traffic.name}, peak memory", peak / 2**20, "MiB", 1024)
