//! Each search of the index against plain labelling, on grids whose cost pulls against their delay.

use std::collections::BTreeSet;

use super::hierarchy::Hierarchy;
use super::overlay::Overlays;
use super::shortcuts::Effort;
use super::staircase::{Staircase, Step};
use crate::graph::{Direction, Edges, Graph, Node, Route, Totals, View, Weight};
use crate::lagrange::Multiplier;
use crate::problem::{Answer, Query};
use crate::runtime::{Allowance, Budget, Stop};

const CORED: Effort = Effort { small: 30, work: 3, patience: 6 };
const WHOLE: Effort = Effort { small: u64::MAX, work: u64::MAX, patience: u64::MAX };

fn draws(mut state: u64) -> impl FnMut(u64) -> u64 {
    move |below| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % below
    }
}

/// Some streets are one-way, and some weights are zero. Costs are multiples of `unit`.
fn grid(side: Node, unit: Weight, seed: u64) -> Graph {
    let (mut draw, mut ends) = (draws(seed), Vec::new());
    for node in 0..side * side {
        let right = (node % side + 1 < side).then_some(node + 1);
        for other in right.into_iter().chain((node / side + 1 < side).then_some(node + side)) {
            ends.extend([(node, other), (other, node)].into_iter().filter(|_| draw(10) > 0));
        }
    }
    let (tails, heads): (Vec<Node>, Vec<Node>) = ends.into_iter().unzip();
    let delay: Vec<Weight> = tails.iter().map(|_| draw(20)).collect();
    let cost: Vec<Weight> = delay.iter().map(|delay| (19 - delay + draw(6)) * unit).collect();
    let edges = Edges { tails: &tails, heads: &heads, cost: &cost, delay: &delay };
    Graph::new((side * side) as usize, edges, true).unwrap()
}

fn build(graph: &Graph, effort: Effort, threads: usize) -> Hierarchy {
    let built = Hierarchy::build(View::whole(graph), effort, threads, &mut Budget::unlimited());
    built.unwrap().unwrap()
}

fn true_front(graph: &Graph, Query { source, target, max_delay }: Query) -> Vec<Totals> {
    let (mut least, mut front) = (vec![max_delay + 1; graph.node_count()], Vec::new());
    let mut queue = BTreeSet::from([(Totals::default(), source)]);
    while let Some((totals, node)) = queue.pop_first() {
        if totals.delay < least[node as usize] {
            least[node as usize] = totals.delay;
            front.extend((node == target).then_some(totals));
            let arcs = graph.adjacency(Direction::Forward).of(node);
            queue.extend(arcs.iter().map(|arc| (totals + arc.totals(), arc.head)));
        }
    }
    front
}

/// The totals of a route, once it is known to be a path that answers `query`.
fn checked(graph: &Graph, query: Query, route: &Route) -> Totals {
    let step = |(ends, &edge): (&[Node], &u32)| {
        let mut arcs = graph.adjacency(Direction::Forward).of(ends[0]).iter();
        arcs.find(|arc| (arc.head, arc.edge) == (ends[1], edge)).unwrap().totals()
    };
    let steps = route.nodes.windows(2).zip(&route.edges).map(step);
    assert_eq!(steps.fold(Totals::default(), |sum, step| sum + step), route.totals);
    assert_eq!((route.nodes[0], route.nodes[route.edges.len()]), (query.source, query.target));
    assert_eq!(BTreeSet::from_iter(&route.nodes).len(), route.nodes.len());
    route.totals
}

/// Calls `check` with queries of which most, but not all, have a path, and with their fronts.
fn for_queries(effort: Effort, check: impl Fn(&Graph, &Hierarchy, Query, &[Totals])) {
    let (mut draw, mut with_a_path) = (draws(7), 0);
    for (seed, unit) in [(1, 1), (2, 1), (3, 1 << 45)] {
        let graph = grid(9, unit, seed);
        let hierarchy = build(&graph, effort, 1);
        for _ in 0..40 {
            let source = draw(81) as Node;
            let target = (source + 1 + draw(80) as Node) % 81;
            let query = Query { source, target, max_delay: draw(160) };
            let front = true_front(&graph, query);
            with_a_path += usize::from(!front.is_empty());
            check(&graph, &hierarchy, query, &front);
        }
    }
    assert!((61..120).contains(&with_a_path));
}

#[test]
fn sweeps_find_the_cheapest_path_and_the_front() {
    for_queries(WHOLE, |graph, hierarchy, query, front| {
        let budget = &mut Budget::unlimited();
        let totals = |answer: Result<Option<Answer>, Stop>| -> Vec<Totals> {
            let routes = answer.unwrap().unwrap().routes;
            routes.iter().map(|route| checked(graph, query, route)).collect()
        };
        let cheapest = totals(hierarchy.cheapest(graph, query, true, budget));
        assert_eq!(cheapest, front[..front.len().min(1)]);
        assert_eq!(totals(hierarchy.front(query, budget)), front);
    });
}

#[test]
fn halves_find_the_optimum_within_a_ceiling_and_otherwise_bound_it() {
    for_queries(CORED, |graph, hierarchy, query, front| {
        assert!((1..81).contains(&hierarchy.core_size()));
        let Some(&best) = front.first().filter(|best| best.cost > 0) else { return };
        let (budget, numbers) = (&mut Budget::unlimited(), &mut [0; 81]);
        let mut overlays = Overlays::new(hierarchy, query, numbers, budget).unwrap().unwrap();
        for cost in [best.cost - 1, best.cost, 2 * best.cost] {
            let most = Totals { cost, delay: query.max_delay };
            let overlay = overlays.within(graph, most, budget).unwrap().unwrap();
            let even = Multiplier { per_cost: 1, per_delay: graph.typical_arc().cost / 10 };
            for multiplier in [Multiplier::COST, even, Multiplier::DELAY] {
                let mut answer = Answer::default();
                overlay.label_by_halves(multiplier, most, &mut answer, budget).unwrap();
                let found = answer.routes.first().map(|route| overlays.unpack(route));
                let found = found.map(|route| checked(graph, query, &route));
                assert_eq!(found, (best.cost <= cost).then_some(best));
                assert_eq!(answer.lower_bound, best.cost);
            }
        }
    });
}

#[test]
fn threads_do_not_change_the_index() {
    let graph = grid(30, 1, 4);
    for effort in [CORED, Effort::default()] {
        let [one, three] = [1, 3].map(|threads| {
            let Hierarchy { entries, core, rows, .. } = build(&graph, effort, threads);
            let entries = entries.unwrap();
            let halves: Vec<[u32; 2]> = entries.parts.iter().map(|parts| parts.halves).collect();
            (entries.totals, halves, core, rows.map(|rows| (rows.higher, rows.lengths)))
        });
        assert!(one == three);
    }
}

#[test]
fn less_memory_gives_the_lengths_alone_and_then_nothing() {
    let graph = grid(30, 1, 5);
    let mut outcomes = Vec::from_iter((10..26).rev().map(|bits| {
        let allowance = Allowance { memory: 1 << bits, ..Allowance::UNLIMITED };
        let budget = &mut Budget::new(allowance, &|| false);
        let built = Hierarchy::build(View::whole(&graph), Effort::default(), 1, budget);
        built.map(|hierarchy| hierarchy.unwrap().has_shortcuts())
    }));
    outcomes.dedup();
    assert_eq!(outcomes, [Ok(true), Ok(false), Err(Stop::Memory)]);
}

#[test]
fn a_staircase_keeps_what_nothing_dominates_with_its_fewest_hops() {
    let (mut draw, mut staircase, mut offered) = (draws(6), Staircase::default(), Vec::new());
    for _ in 0..300 {
        let cost = draw(20);
        let (totals, hops) = (Totals { cost, delay: 20 - cost + draw(4) }, draw(5) as u32);
        staircase.offer(Step { totals, hops, origin: () });
        offered.push((totals, hops));
        offered.sort();
        offered.dedup_by(|later, kept| later.0.delay >= kept.0.delay);
        let kept: Vec<_> = staircase.0.iter().map(|step| (step.totals, step.hops)).collect();
        assert_eq!(kept, offered);
    }
}

#[test]
fn merging_steps_is_the_same_as_offering_each() {
    let (mut draw, mut merged) = (draws(8), Staircase::default());
    for round in 0..60 {
        let (mut offered, mut new) = (merged.clone(), Staircase::default());
        for _ in 0..round {
            let cost = draw(200);
            let totals = Totals { cost, delay: 300 - cost - round + draw(5) };
            if !merged.covers(merged.position(totals), totals) {
                new.offer(Step { totals, hops: 0, origin: round });
                offered.offer(Step { totals, hops: 0, origin: round });
            }
        }
        merged.merge(&mut new.0);
        let [merged, offered] = [&merged, &offered]
            .map(|steps| Vec::from_iter(steps.0.iter().map(|step| (step.totals, step.origin))));
        assert_eq!(merged, offered);
    }
}
