//! Branch and bound on what two paths share: one or the other must avoid it.
//!
//! A branch gives each side some risks to avoid. Each side's best path is found alone, and their
//! sum bounds the branch. Of the risks that they share, the one that raises the bound most is
//! branched on, so a risk that no path can avoid ends the search at once.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::Pairing;
use super::risks::Risk;
use crate::budget::Stop;
use crate::graph::Totals;
use crate::limited::labels::UNBEATEN;
use crate::region::Stage;
use crate::route::Route;

/// The most shared risks that are tried before one is branched on.
const MOST_TRIALS: usize = 8;

/// The best path that avoids a risk and all that its parent avoids. The first avoids nothing.
struct Variant {
    route: Route,
    parent: Option<(usize, Risk)>,
    partnered: bool,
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
    pub fn run(&mut self, pairing: &mut Pairing<'_, '_>, stage: Stage<'_>) -> Result<(), Stop> {
        let Some(route) = pairing.best_avoiding(stage, &[])? else { return Ok(()) };
        self.queue.push(Reverse((route.totals + route.totals, [0, 0])));
        self.variants.push(Variant { route, parent: None, partnered: false });
        while let Some(Reverse((bound, sides))) = self.queue.pop() {
            pairing.prove(bound);
            if !pairing.wants(bound) {
                break;
            }
            let routes = sides.map(|side| &self.variants[side].route);
            pairing.budget.spend(64 + 8 * (routes[0].nodes.len() + routes[1].nodes.len()))?;
            let shared = pairing.disjoint.shared(routes);
            if shared.is_empty() {
                pairing.offer(stage, routes);
                break;
            }
            for side in sides {
                let variant = &mut self.variants[side];
                if !std::mem::replace(&mut variant.partnered, true) {
                    pairing.find_partner(stage, &variant.route)?;
                }
            }
            let mut chosen = None;
            for &risk in shared.iter().step_by(shared.len().div_ceil(MOST_TRIALS)) {
                let branches = self.split(sides, risk, pairing, stage)?;
                let bounds = branches.map(|branch| branch.map_or(UNBEATEN, |branch| branch.0));
                let merit = (bounds[0].min(bounds[1]), bounds[0].max(bounds[1]));
                chosen = chosen.max(Some((merit.1 == UNBEATEN, merit, branches)));
                if merit.0 == UNBEATEN {
                    break;
                }
            }
            self.queue.extend(chosen.into_iter().flat_map(|best| best.2).flatten().map(Reverse));
        }
        Ok(())
    }

    /// The branches in which either side avoids `risk`, where they may hold a wanted pair.
    fn split(
        &mut self,
        [one, other]: [usize; 2],
        risk: Risk,
        pairing: &mut Pairing<'_, '_>,
        stage: Stage<'_>,
    ) -> Result<[Option<Branch>; 2], Stop> {
        let mut branch = |moving: usize, staying: usize| {
            let branch = self.child(moving, risk, pairing, stage)?.map(|moved| {
                let totals = |side: usize| self.variants[side].route.totals;
                (totals(moved) + totals(staying), [moved, staying])
            });
            Ok(branch.filter(|branch| pairing.wants(branch.0)))
        };
        // Two sides that are alike give one branch and its mirror image.
        Ok([branch(one, other)?, if one == other { None } else { branch(other, one)? }])
    }

    fn child(
        &mut self,
        parent: usize,
        risk: Risk,
        pairing: &mut Pairing<'_, '_>,
        stage: Stage<'_>,
    ) -> Result<Option<usize>, Stop> {
        if let Some(&child) = self.children.get(&(parent, risk)) {
            return Ok(child);
        }
        let line = std::iter::successors(Some((parent, risk)), |&(at, _)| self.variants[at].parent);
        let risks: Vec<Risk> = line.map(|(_, risk)| risk).collect();
        let child = pairing.best_avoiding(stage, &risks)?.map(|route| {
            self.variants.push(Variant { route, parent: Some((parent, risk)), partnered: false });
            self.variants.len() - 1
        });
        self.children.insert((parent, risk), child);
        Ok(child)
    }
}
