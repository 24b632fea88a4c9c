//! Branch and bound on what two paths share: one or the other must avoid it.
//!
//! A branch gives each side some risks to avoid. Each side's best path is found alone, and their
//! sum bounds the branch. Of the risks that they share, the one that raises the bound most is
//! branched on, so a risk that no path can avoid ends the search at once.
//!
//! A few risks can also leave no partner only together. The side that has such a *conflicting set*
//! must avoid one of them (Rostami, Khorsandi and Khodaparast, 2007), which escapes a trap without
//! trying the many ways into it. Each branch avoids one risk more than its parent, so the tree
//! ends.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::pairing::Pairing;
use super::risks::Risk;
use crate::graph::{Route, Totals};
use crate::runtime::Stop;
use crate::search::Instance;

/// The most shared risks that are tried before one is branched on.
const MOST_TRIALS: usize = 8;
/// A larger conflicting set gives too many branches, and takes too long to find.
const LARGEST_CONFLICT: usize = 4;

/// The best path that avoids a risk and all that its parent avoids. A side's first avoids nothing.
struct Variant {
    route: Route,
    parent: Option<(usize, Risk)>,
    partnered: bool,
    conflict: Option<Vec<Risk>>,
}

type Branch = (Totals, [usize; 2]);

#[derive(Default)]
pub(super) struct Branches {
    variants: Vec<Variant>,
    /// None where no path is left.
    children: HashMap<(usize, Risk), Option<usize>>,
    queue: BinaryHeap<Reverse<Branch>>,
}

impl Branches {
    /// Makes the first branch, in which neither side avoids anything.
    pub fn start(pairing: &mut Pairing<'_, '_>, instance: Instance<'_>) -> Result<Self, Stop> {
        let mut branches = Self::default();
        let second = pairing.second.map(|(source, target)| Instance { source, target, ..instance });
        for side in [instance].into_iter().chain(second) {
            let Some(route) = pairing.best_avoiding(side, &[])? else { return Ok(branches) };
            branches.variants.push(Variant {
                route,
                parent: None,
                partnered: false,
                conflict: None,
            });
        }
        let sides = [0, branches.variants.len() - 1];
        let [one, other] = sides.map(|side| branches.variants[side].route.totals);
        branches.queue.push(Reverse((one + other, sides)));
        Ok(branches)
    }

    /// False if it pauses, because the budget's work has passed `last_work`.
    pub fn run(
        &mut self,
        pairing: &mut Pairing<'_, '_>,
        instance: Instance<'_>,
        last_work: u64,
    ) -> Result<bool, Stop> {
        while let Some(Reverse((bound, sides))) = self.queue.pop() {
            // Under rounding, a later branch may tie in cost and be faster.
            let is_rounded = pairing.ties.tolerance(bound.cost) > 0;
            pairing.prove(if is_rounded { Totals { delay: 0, ..bound } } else { bound });
            pairing.budget.spend(1)?;
            if bound.cost > pairing.ties.dearest(pairing.to_beat.cost) {
                break;
            } else if !pairing.wants(bound) {
                continue;
            } else if pairing.budget.work() > last_work {
                self.queue.push(Reverse((bound, sides)));
                return Ok(false);
            }
            let routes = sides.map(|side| &self.variants[side].route);
            pairing.budget.spend(64 + 8 * (routes[0].nodes.len() + routes[1].nodes.len()))?;
            let shared = pairing.disjoint.shared(routes);
            if shared.is_empty() {
                pairing.offer(instance, routes);
                continue;
            }
            for side in sides {
                let variant = &mut self.variants[side];
                if !std::mem::replace(&mut variant.partnered, true) {
                    pairing.find_partner(instance, &variant.route)?;
                    if pairing.best.is_none() || pairing.disjoint.groups.is_some() {
                        variant.conflict = conflicting_set(&variant.route, pairing, instance)?;
                    }
                }
            }
            let conflicts = [sides, [sides[1], sides[0]]].into_iter().filter_map(|sides| {
                self.variants[sides[0]].conflict.clone().map(|conflict| (sides, conflict))
            });
            if let Some((sides, conflict)) = conflicts.min_by_key(|(_, conflict)| conflict.len()) {
                for risk in conflict {
                    let branch = self.branch(sides, risk, pairing, instance)?;
                    self.queue.extend(branch.map(Reverse));
                }
                continue;
            }
            let mut chosen = None;
            for &risk in shared.iter().step_by(shared.len().div_ceil(MOST_TRIALS)) {
                let branches = self.split(sides, risk, pairing, instance)?;
                let bounds =
                    branches.map(|branch| branch.map_or(Totals::UNBEATEN, |branch| branch.0));
                let merit = (bounds[0].min(bounds[1]), bounds[0].max(bounds[1]));
                chosen = chosen.max(Some((merit.1 == Totals::UNBEATEN, merit, branches)));
                if merit.0 == Totals::UNBEATEN {
                    break;
                }
            }
            self.queue.extend(chosen.into_iter().flat_map(|best| best.2).flatten().map(Reverse));
        }
        Ok(true)
    }

    /// The branches in which either side avoids `risk`, where they may hold a wanted pair.
    fn split(
        &mut self,
        [one, other]: [usize; 2],
        risk: Risk,
        pairing: &mut Pairing<'_, '_>,
        instance: Instance<'_>,
    ) -> Result<[Option<Branch>; 2], Stop> {
        let mut branch = |moving, staying| self.branch([moving, staying], risk, pairing, instance);
        // Two sides that are alike give one branch and its mirror image.
        Ok([branch(one, other)?, if one == other { None } else { branch(other, one)? }])
    }

    /// The branch in which the side `moving` avoids `risk`, if it may hold a wanted pair.
    fn branch(
        &mut self,
        [moving, staying]: [usize; 2],
        risk: Risk,
        pairing: &mut Pairing<'_, '_>,
        instance: Instance<'_>,
    ) -> Result<Option<Branch>, Stop> {
        let branch = self.child(moving, risk, pairing, instance)?.map(|moved| {
            let totals = |side: usize| self.variants[side].route.totals;
            (totals(moved) + totals(staying), [moved, staying])
        });
        Ok(branch.filter(|branch| pairing.wants(branch.0)))
    }

    fn child(
        &mut self,
        parent: usize,
        risk: Risk,
        pairing: &mut Pairing<'_, '_>,
        instance: Instance<'_>,
    ) -> Result<Option<usize>, Stop> {
        if let Some(&child) = self.children.get(&(parent, risk)) {
            return Ok(child);
        }
        let line = std::iter::successors(Some((parent, risk)), |&(at, _)| self.variants[at].parent);
        let risks: Vec<Risk> = line.map(|(_, risk)| risk).collect();
        let own = pairing.between(instance, &self.variants[parent].route, false);
        let child = pairing.best_avoiding(own, &risks)?.map(|route| {
            self.variants.push(Variant {
                route,
                parent: Some((parent, risk)),
                partnered: false,
                conflict: None,
            });
            self.variants.len() - 1
        });
        self.children.insert((parent, risk), child);
        Ok(child)
    }
}

/// A few risks of `route` whose avoidance leaves no partner that is of use to it, or to any path
/// that is no better. Each turn bisects for the shortest run of risks that completes such a set.
fn conflicting_set(
    route: &Route,
    pairing: &mut Pairing<'_, '_>,
    instance: Instance<'_>,
) -> Result<Option<Vec<Risk>>, Stop> {
    let (mut conflict, mut others) = (Vec::new(), pairing.disjoint.risks(route));
    let instance = pairing.between(instance, route, true);
    let mut blocks = |conflict: &[Risk], others: &[Risk]| {
        let partner = pairing.best_avoiding(instance, &[conflict, others].concat())?;
        Ok(partner.is_none_or(|partner| !pairing.wants(route.totals + partner.totals)))
    };
    if !blocks(&conflict, &others)? {
        return Ok(None);
    }
    while !others.is_empty() && !blocks(&conflict, &[])? {
        if conflict.len() == LARGEST_CONFLICT {
            return Ok(None);
        }
        let (mut too_few, mut enough) = (0, others.len());
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            *(if blocks(&conflict, &others[..middle])? { &mut enough } else { &mut too_few }) =
                middle;
        }
        others.truncate(enough);
        conflict.extend(others.pop());
    }
    Ok(Some(conflict))
}
