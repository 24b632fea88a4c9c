//! Joins the start of one path to the rest of another.
//!
//! The paths that Lagrangian multipliers give tend to break one limit each. A splice of two often
//! meets them all, and so gives the solver a first path, or a better one.

use crate::graph::{Arc, Node, Route, Totals, View, Weight};
use crate::problem::{COST, DELAY, Resources};
use crate::search::arcs_along;

/// How many of the latest paths a new one is tried with.
const PARTNERS: usize = 8;

struct Strand {
    arcs: Vec<Arc>,
    /// Each node after the source, sorted, with the number of arcs that lead to it.
    arrivals: Vec<(Node, usize)>,
    /// A row of totals for each number of arcs.
    spent: Vec<Weight>,
}

pub(super) struct Splicer<'a> {
    view: View<'a>,
    resources: &'a Resources<'a>,
    strands: Vec<Strand>,
}

impl<'a> Splicer<'a> {
    pub fn new(view: View<'a>, resources: &'a Resources<'a>) -> Self {
        Self { view, resources, strands: Vec::new() }
    }

    /// Keeps `route`, and returns its best splice with an earlier one, if that beats `to_beat`.
    /// Totals that were cut off at their ceiling can mislead, so the caller checks the constraints.
    pub fn add(&mut self, route: &Route, mut to_beat: Totals) -> Option<Route> {
        let (width, most) = (self.resources.width(), &self.resources.most);
        let arcs: Vec<Arc> = arcs_along(self.view, route).collect();
        let mut spent = vec![0; width];
        for (at, arc) in arcs.iter().enumerate() {
            spent.extend_from_within(at * width..);
            self.resources.add(&mut spent[(at + 1) * width..], arc);
        }
        let mut arrivals: Vec<_> = arcs.iter().map(|arc| arc.head).zip(1..).collect();
        arrivals.sort_unstable();
        let new = Strand { arcs, arrivals, spent };

        let mut best = None;
        for old in self.strands.iter().rev().take(PARTNERS) {
            for &(node, here) in &new.arrivals {
                let Ok(met) = old.arrivals.binary_search_by_key(&node, |arrival| arrival.0) else {
                    continue;
                };
                let halves = [(&new, here), (old, old.arrivals[met].1)];
                for [(start, cut), (rest, from)] in [halves, [halves[1], halves[0]]] {
                    let total = |metric: usize| {
                        let at = |strand: &Strand, arcs: usize| strand.spent[arcs * width + metric];
                        at(start, cut) + at(rest, rest.arcs.len()) - at(rest, from)
                    };
                    let totals = Totals { cost: total(COST), delay: total(DELAY) };
                    if totals < to_beat && (0..width).all(|metric| total(metric) <= most[metric]) {
                        (to_beat, best) = (totals, Some([&start.arcs[..cut], &rest.arcs[from..]]));
                    }
                }
            }
        }
        let spliced = best.map(|halves| Route::from_walk(route.nodes[0], halves.concat()));
        self.strands.push(new);
        spliced
    }
}
