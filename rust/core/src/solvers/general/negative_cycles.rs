//! Negative cycles, by way of the elementary solver, whose bounds know that a path has no loop.

use super::constraints::{BIAS, Problem};
use super::shortlist::Shortlist;
use super::state::Solver;
use crate::graph::{Arc, Node, Totals, View, Weight};
use crate::problem::DELAY;
use crate::runtime::Stop;
use crate::solvers::elementary::{Limits, List, Model, enumerate};

/// Its bounds know nothing of lower limits or of the waypoints' order. So with those it gets this
/// much work, about a second's, before the searches that do know take over.
const PATIENCE: u64 = 1 << 28;

impl Solver<'_, '_> {
    /// Whether that settled the query.
    pub(super) fn try_enumeration(&mut self, view: View<'_>, costs: &[i64]) -> Result<bool, Stop> {
        let (problem, nodes) = (self.problem, 0..view.graph.node_count() as Node);
        let [source, ref via @ .., target] = problem.terminals[..] else { return Ok(false) };
        let is_plain = via.is_empty() && !problem.has_lower_limits();
        let is_dense = Model::is_dense(nodes.len(), view.graph.arc_count());
        if source == target || (problem.revisit && !via.is_empty()) || !(is_plain || is_dense) {
            return Ok(false);
        }
        if self.shortlist.takes_any() {
            return Ok(false);
        }
        let window = |node| (node, problem.window(node).opens, problem.window(node).closes);
        let windows: Vec<_> = nodes.filter(|_| problem.has_windows()).map(window).collect();
        let most = &problem.resources.most;
        let columns = problem.resources.columns.iter().copied();
        let resources: Vec<_> = columns.zip(most[DELAY + 1..].iter().copied()).collect();
        let limits = Limits { max_delay: most[DELAY], resources: &resources, windows: &windows };
        let model = Model::new(view, (source, target), &limits, self.budget)?;
        if problem.lower_limited().any(|metric| problem.least[metric] > model.most(metric - DELAY))
        {
            return Ok(true);
        }
        let patience = if is_plain { u64::MAX } else { PATIENCE };
        let mut list = (problem, &mut self.shortlist);
        enumerate(&model, (costs, via), patience, (&mut list, &mut self.labels), self.budget)
    }
}

impl List for (&Problem<'_>, &mut Shortlist) {
    fn count(&self) -> usize {
        self.1.count()
    }

    fn ceiling(&self, delay: Weight) -> i64 {
        let cost = self.1.too_dear().clamp(2, 2 * BIAS - 1) - 1;
        cost as i64 - BIAS as i64 - i64::from(!self.1.wants(Totals { cost, delay }))
    }

    fn offer(&mut self, path: &[Arc]) {
        self.0.route(path).into_iter().for_each(|route| self.1.offer(route));
    }

    fn prove(&mut self, bound: i64) {
        self.1.prove(BIAS.saturating_add_signed(bound));
    }
}
