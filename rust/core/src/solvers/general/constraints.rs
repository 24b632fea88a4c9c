//! All that a path can be asked to meet, and the one test of whether it does.

use crate::graph::{Arc, Graph, Node, Route, Totals, WEIGHT_CEILING, Weight};
use crate::problem::{COST, DELAY, NO_BOUND, Resources};

/// What is added to signed costs to make them weights.
pub const BIAS: Weight = WEIGHT_CEILING;

/// The times between which a path may be at a node, both included.
#[derive(Clone, Copy)]
pub struct Window {
    pub opens: Weight,
    pub closes: Weight,
}

impl Window {
    const ALWAYS: Self = Self { opens: 0, closes: NO_BOUND };
    const NEVER: Self = Self { opens: 1, closes: 0 };

    /// When a path that comes at `time` can go on. None if it is late.
    #[inline]
    pub(super) fn admit(self, time: Weight) -> Option<Weight> {
        Some(time.max(self.opens)).filter(|&time| time <= self.closes)
    }
}

/// No wanted walk may have a total of [`NO_BOUND`] or more, whether it is limited or not.
pub struct Constraints<'a> {
    pub resources: Resources<'a>,
    /// The least total of each metric, numbered as in `resources`. That of the cost is zero.
    pub least: Vec<Weight>,
    pub via: &'a [Node],
    /// Whether a node may recur in different legs.
    pub revisit: bool,
    pub windows: Vec<(Node, Window)>,
    /// The cost of each edge, in place of the graph's. The answer's costs then include [`BIAS`].
    pub signed: Option<&'a [i64]>,
}

/// Constraints between two ends, with time counted from the departure.
pub(super) struct Problem<'a> {
    pub resources: Resources<'a>,
    pub least: Vec<Weight>,
    /// The source, the waypoints and the target, with no node twice in a row.
    pub terminals: Vec<Node>,
    pub revisit: bool,
    pub signed: Option<&'a [i64]>,
    pub departure: Weight,
    /// Each node's position in `windows`. Empty if there are none.
    slots: Vec<u32>,
    windows: Vec<Window>,
}

impl<'a> Problem<'a> {
    /// None if the source's window leaves no time at all.
    pub fn new(graph: &Graph, ends: (Node, Node), given: &Constraints<'a>) -> Option<Self> {
        let mut terminals = [&[ends.0], given.via, &[ends.1]].concat();
        terminals.dedup();
        let window_at = |end: Node| {
            given.windows.iter().find(|(node, _)| *node == end).map_or(Window::ALWAYS, |w| w.1)
        };
        let departure = window_at(ends.0).admit(0)?;
        let (mut resources, mut least) = (given.resources.clone(), given.least.clone());
        let deadline = resources.most[DELAY].min(window_at(ends.1).closes);
        let left = deadline.checked_sub(departure)?;
        resources.most[DELAY] = if deadline < NO_BOUND { left } else { NO_BOUND };
        least[DELAY] = least[DELAY].saturating_sub(departure);
        if given.revisit {
            let dearest = resources.most[COST].saturating_mul(terminals.len() as Weight);
            resources.most[COST] = dearest.min(NO_BOUND);
        }
        let mut slots = vec![0; if given.windows.is_empty() { 0 } else { graph.node_count() }];
        let mut windows = vec![Window::ALWAYS];
        for &(node, Window { opens, closes }) in &given.windows {
            slots[node as usize] = windows.len() as u32;
            windows.push(closes.min(NO_BOUND).checked_sub(departure).map_or(
                Window::NEVER,
                |closes| Window { opens: opens.saturating_sub(departure), closes },
            ));
        }
        let Constraints { revisit, signed, .. } = *given;
        Some(Self { resources, least, terminals, revisit, signed, departure, slots, windows })
    }

    pub fn has_windows(&self) -> bool {
        !self.slots.is_empty()
    }

    #[inline]
    pub fn window(&self, node: Node) -> Window {
        self.slots.get(node as usize).map_or(Window::ALWAYS, |&slot| self.windows[slot as usize])
    }

    /// The metrics that have a lower limit.
    pub fn lower_limited(&self) -> impl Iterator<Item = usize> {
        (DELAY..self.least.len()).filter(|&metric| self.least[metric] > 0)
    }

    pub fn has_lower_limits(&self) -> bool {
        self.lower_limited().next().is_some()
    }

    /// Whether two legs can be at odds over a node.
    pub fn legs_compete(&self) -> bool {
        !self.revisit && self.terminals.len() > 2
    }

    pub fn bias(&self) -> Weight {
        if self.signed.is_some() { BIAS } else { 0 }
    }

    /// The route of a walk from the source through all the terminals, if it meets every constraint.
    pub fn route(&self, walk: &[Arc]) -> Option<Route> {
        let mut totals = vec![0; self.resources.width()];
        let mut visits = vec![(0, self.terminals[0])];
        let mut leg = 0;
        for arc in walk {
            self.resources.add(&mut totals, arc);
            totals[DELAY] = self.window(arc.head).admit(totals[DELAY])?;
            visits.push((leg, arc.head));
            if self.revisit && self.terminals.get(leg + 1) == Some(&arc.head) {
                leg += 1;
                visits.push((leg, arc.head));
            }
        }
        let within = |metric: usize| {
            (self.least[metric]..=self.resources.most[metric]).contains(&totals[metric])
        };
        if !(DELAY..totals.len()).all(within) {
            return None;
        }
        visits.sort_unstable();
        if visits.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        let cost = self.signed.map_or(totals[COST], |costs| {
            walk.iter().fold(BIAS, |sum, arc| sum.wrapping_add_signed(costs[arc.edge as usize]))
        });
        Some(Route {
            nodes: [self.terminals[0]].into_iter().chain(walk.iter().map(|arc| arc.head)).collect(),
            edges: walk.iter().map(|arc| arc.edge).collect(),
            totals: Totals { cost, delay: totals[DELAY] },
        })
    }
}
