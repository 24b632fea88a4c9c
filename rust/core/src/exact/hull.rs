//! Chooses each next weighting: cost alone, then LARAC's until none gives a better bound.

use crate::graph::{Graph, Totals, Weight};
use crate::weighting::{Bracket, Weighting};

#[derive(Clone, Copy)]
enum State {
    /// Only a feasible path is known.
    Open {
        fast: Totals,
        max_delay: Weight,
    },
    Closing(Bracket),
    Closed,
}

#[derive(Clone, Copy)]
pub(super) struct Hull {
    state: State,
    /// The weighting tried last. Once the hull is closed, it gives the best bound.
    pub latest: Weighting,
}

impl Hull {
    pub fn new(fast: Totals, max_delay: Weight) -> Self {
        Self { state: State::Open { fast, max_delay }, latest: Weighting::DELAY }
    }

    pub fn is_closed(&self) -> bool {
        matches!(self.state, State::Closed)
    }

    pub fn next(&self, graph: &Graph) -> Option<Weighting> {
        match self.state {
            State::Open { .. } => Some(Weighting::COST),
            State::Closing(bracket) => Some(bracket.weighting(graph)),
            State::Closed => None,
        }
    }

    /// Takes in the totals of a shortest path under the weighting from [`Self::next`].
    pub fn record(&mut self, weighting: Weighting, found: Totals) {
        self.latest = weighting;
        let bracket = match self.state {
            State::Open { fast, max_delay } => {
                (found.delay > max_delay).then_some(Bracket { cheap: found, fast, max_delay })
            }
            State::Closing(mut bracket) => bracket.tighten(weighting, found).then_some(bracket),
            State::Closed => None,
        };
        let open = bracket.filter(|bracket| bracket.cheap.cost < bracket.fast.cost);
        self.state = open.map_or(State::Closed, State::Closing);
    }
}
