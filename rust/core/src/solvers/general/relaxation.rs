//! The Lagrangian relaxation that keeps only the upper limits and the order of the legs.
//!
//! One set of multipliers prices all the legs together, so they share each limit as one path does.
//! Under those multipliers the legs are independent, and each is one search from both ends.

use crate::graph::{Arc, Weight};
use crate::lagrange::{Cut, MultiplierVector, maximise_bound};
use crate::problem::{COST, Resources};
use crate::runtime::{Budget, Stop};
use crate::search::{Instance, Workspace, corridor};

pub(super) struct Relaxation {
    /// Those that gave the best bound.
    pub multipliers: MultiplierVector,
    /// What each leg weighs at least under them.
    pub weights: Vec<Weight>,
    /// No walk within the upper limits costs less.
    pub bound: Weight,
    /// The cost of one that is within them, if any was found.
    pub within: Option<Weight>,
}

/// None if no walk is within `resources`. It ends once the bound is within the share `close` of
/// such a walk's cost. Each lightest walk is given to `found`.
pub(super) fn relax(
    legs: &[Instance<'_>],
    resources: &Resources<'_>,
    close: f64,
    mut found: impl FnMut(&[Arc]),
    (workspace, budget): (&mut Workspace, &mut Budget),
) -> Result<Option<Relaxation>, Stop> {
    let (mut best, mut within) = (None::<Relaxation>, None::<Weight>);
    maximise_bound(legs[0].view.graph, resources, 1, |multipliers| {
        let (length, ceiling) = (multipliers.length(resources), multipliers.ceiling(resources));
        let (mut walk, mut weights, mut weight) = (Vec::new(), Vec::new(), 0);
        for &leg in legs {
            let Some(arcs) = corridor::shortest(leg, length, ceiling - weight, workspace, budget)?
            else {
                best = None;
                return Ok(None);
            };
            let added: Weight = arcs.iter().map(length).sum();
            weight += added;
            weights.push(added);
            walk.extend(arcs);
        }
        found(&walk);
        let mut totals = vec![0; resources.width()];
        walk.iter().for_each(|arc| resources.add(&mut totals, arc));
        if totals.iter().zip(&resources.most).all(|(total, most)| total <= most) {
            within = Some(within.map_or(totals[COST], |known| known.min(totals[COST])));
        }
        let bound = multipliers.cost_bound(weight, 1, resources).ceil() as Weight;
        if best.as_ref().is_none_or(|best| bound > best.bound) {
            best = Some(Relaxation { multipliers: multipliers.clone(), weights, bound, within });
        }
        let bound = best.as_ref().map_or(0, |best| best.bound) as f64;
        let is_close = within.is_some_and(|cost| cost as f64 <= bound * (1.0 + close));
        Ok((!is_close).then_some(Cut { weight, totals, known_cost: within }))
    })?;
    Ok(best.map(|best| Relaxation { within, ..best }))
}
