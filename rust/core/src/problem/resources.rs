//! Resource constraints: upper bounds on any number of additive metrics.
//!
//! Metrics are numbered: the cost, the delay, and then one for each column of weights.

use crate::graph::{Arc, Graph, Route, WEIGHT_CEILING, Weight};

pub const COST: usize = 0;
pub const DELAY: usize = 1;
const FIRST_COLUMN: usize = 2;

/// No bound is larger, so an edge of infinite weight breaks every limit on its metric.
pub const NO_BOUND: Weight = WEIGHT_CEILING - 1;

#[derive(Clone)]
pub struct Resources<'a> {
    pub(crate) columns: &'a [&'a [Weight]],
    /// The inclusive bound on each metric.
    pub(crate) most: Vec<Weight>,
}

impl<'a> Resources<'a> {
    /// Each of `columns` has a weight for every edge of `graph`, and its bound in `bounds`.
    pub fn new(
        graph: &Graph,
        max_delay: Weight,
        columns: &'a [&'a [Weight]],
        bounds: &[Weight],
    ) -> Self {
        assert_eq!(columns.len(), bounds.len());
        let dearest = graph.heaviest().cost.saturating_mul(graph.node_count() as Weight);
        let most = [dearest, max_delay].into_iter().chain(bounds.iter().copied());
        Self { columns, most: most.map(|most| most.min(NO_BOUND)).collect() }
    }

    /// The number of metrics.
    pub(crate) fn width(&self) -> usize {
        self.most.len()
    }

    pub(crate) fn has_columns(&self) -> bool {
        !self.columns.is_empty()
    }

    /// The metrics besides the cost that have a bound.
    pub(crate) fn bounded(&self) -> impl Iterator<Item = usize> {
        (DELAY..self.width()).filter(|&metric| self.most[metric] < NO_BOUND)
    }

    pub(crate) fn capped(&self, metric: usize, most: Weight) -> Self {
        let mut capped = self.clone();
        capped.most[metric] = most.min(self.most[metric]);
        capped
    }

    /// What is left for the rest of a path that has `spent` so much, within the constraints.
    pub(crate) fn after(&self, spent: &[Weight]) -> Self {
        let most = self.most.iter().zip(spent).map(|(most, spent)| most - spent).collect();
        Self { most, ..*self }
    }

    /// At most [`WEIGHT_CEILING`], so that adding it to a total within the constraints cannot wrap.
    #[inline]
    pub(crate) fn amount(&self, arc: &Arc, metric: usize) -> Weight {
        match metric {
            COST => arc.cost,
            DELAY => arc.delay,
            _ => self.columns[metric - FIRST_COLUMN][arc.edge as usize].min(WEIGHT_CEILING),
        }
    }

    /// Adds `arc` to `totals`, which stop growing once they are beyond every bound.
    #[inline]
    pub(crate) fn add(&self, totals: &mut [Weight], arc: &Arc) {
        for (metric, total) in totals.iter_mut().enumerate() {
            *total = (*total + self.amount(arc, metric)).min(WEIGHT_CEILING);
        }
    }

    /// An arc's length by one metric, or one too great for any search if it alone breaks a limit.
    pub(crate) fn length(&self, metric: usize) -> impl Fn(&Arc) -> Weight + Copy {
        move |arc| if self.allow(arc) { self.amount(arc, metric) } else { WEIGHT_CEILING }
    }

    #[inline]
    pub(crate) fn allow(&self, arc: &Arc) -> bool {
        self.most.iter().enumerate().all(|(metric, &most)| self.amount(arc, metric) <= most)
    }

    pub(crate) fn totals(&self, route: &Route) -> Vec<Weight> {
        let sum = |column: &&[Weight]| {
            let weights = route.edges.iter().map(|&edge| column[edge as usize]);
            weights.fold(0, Weight::saturating_add)
        };
        let others = self.columns.iter().map(sum);
        [route.totals.cost, route.totals.delay].into_iter().chain(others).collect()
    }

    pub(crate) fn admit(&self, route: &Route) -> bool {
        self.totals(route).iter().zip(&self.most).all(|(total, most)| total <= most)
    }
}
