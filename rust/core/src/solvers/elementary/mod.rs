//! The cheapest loop-free path where cycles may be negative: the elementary shortest path problem
//! with resource constraints and time windows (ESPPRC).
//!
//! The problem is NP-hard, and both time and space are exponential in the nodes at worst. The method
//! is decremental state-space relaxation over ng-routes, with completion bounds: see Righini and
//! Salani (2008), Baldacci, Mingozzi and Roberti (2011), and Martinelli, Pecin and Poggi (2014).
//!
//! 1. `pass` finds the cheapest walks under a relaxation, in which a label remembers only some of
//!    the nodes that it has visited (`memory`), and carries only some of the resources.
//! 2. Where the best walks repeat a node, the nodes in between are told to remember it. Where the
//!    very best breaks a limit, labels carry that resource from then on.
//! 3. Passes go forwards and backwards by turns. Each is pruned by the labels of the last
//!    (`completions`), under the cost of the best path known (`found`), and drops useless links.
//! 4. Beam passes and `local_search` look for good paths in between.
//!
//! Where paths are long, `larac` first reduces the network by Lagrangian bounds. `enumeration`
//! goes on to the next best paths.
//!
//! Every loop-free path under that ceiling is matched by a walk in every pass, so each pass gives a
//! lower bound. The search ends when that meets the best path. It must, since each pass that fails
//! to end it adds to the memory or to the resources, and those are finite.

mod completions;
mod enumeration;
mod extension;
mod found;
mod label;
mod larac;
mod local_search;
mod memory;
mod model;
mod neighbours;
mod pass;
mod pass_state;
mod schedule;
mod settled;
mod state;
mod table;
mod weighting;

pub use enumeration::{List, enumerate};
use found::Path;
pub use found::{Goal, Prices};
use label::EXTREME;
pub use model::{Limits, Model};
use state::Solver;

use crate::graph::{Route, Totals, Weight};
use crate::problem::Answer;
use crate::runtime::Budget;
use crate::search::bellman_ford::Signed;

/// The costs and the bound of the answer, which are unsigned, are 2^62 more than the true ones. A
/// route's delay is its time at the target.
pub fn solve(model: &Model, prices: Prices<'_>, goal: Goal, budget: &mut Budget) -> Answer {
    let mut solver = Solver::new(model, prices, goal);
    let stopped = solver.run(budget).err();
    let Solver { found, lower_bound, last, labels, passes, .. } = solver;
    budget.discard(last);
    let biased = |cost: Signed| (EXTREME as Weight).saturating_add_signed(cost);
    let tied = found.best.as_ref().filter(|_| lower_bound >= found.least).map(|best| best.cost);
    let route = |path: Path| {
        let links = path.links.iter().map(|&id| model.links[id as usize]);
        let heads = links.clone().map(|link| model.original(link.head));
        Route {
            nodes: std::iter::once(model.source).chain(heads).collect(),
            edges: links.map(|link| link.edge).collect(),
            totals: Totals { cost: biased(path.cost), delay: path.delay as Weight },
        }
    };
    let routes = found.into_paths().into_iter().map(route).collect();
    let lower_bound = biased(tied.unwrap_or(lower_bound));
    Answer { routes, lower_bound, stopped, labels, sweeps: passes }
}
