//! Step 3 of the exact solver: label setting, pruned and completed by every guide.
//!
//! Labels are made in order of their excess over the lead guide's path. That is the order of
//! their Lagrangian bound, so none is made that the optimum would have ruled out, however poor the
//! incumbent. A label waits in the queue for its next link, and so has one entry at a time.

use super::contracted_graph::Sites;
use super::incumbent::Incumbent;
use super::pareto_set::Front;
use crate::graph::{Totals, Weight};
use crate::lagrange::Weighting;
use crate::potentials::Guide;
use crate::runtime::{Budget, Stop};
use crate::search::{Queue, Stage};

/// What trying a link costs, in the work of scanning an arc.
const WORK_PER_LINK: usize = 3;

#[derive(Clone, Copy)]
struct Label {
    totals: Totals,
    parent: u32,
    /// The link from the parent. The source's label, number 0, has none.
    via: u32,
    /// The links that it has yet to try.
    next_link: u32,
    end_of_links: u32,
}

/// Searches under `guides`, of which `lead` weighs both cost and delay, and adds the labels made to
/// `count`. True when no wanted path is left, and false when `effort` was not enough to tell.
pub(super) fn label(
    stage: Stage<'_>,
    guides: &mut [Guide],
    lead: usize,
    incumbent: &mut Incumbent,
    effort: u64,
    count: &mut u64,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let (weighting, distance) = (guides[lead].weighting, guides[lead].tree.distance(stage.source));
    let mut search = LabelSearch {
        bounds: guides.iter().map(|guide| (guide.weighting, 0)).collect(),
        lead,
        distance,
        sites: Sites::new(stage, guides, lead),
        fronts: Vec::new(),
        labels: Vec::new(),
        queue: Queue::default(),
        excess: 0,
        best: incumbent.to_beat,
        most_cost: 0,
        completion: None,
    };
    let ended = search.run(stage, incumbent, effort, budget);
    if let Some((label, guide)) = search.completion {
        let before =
            |label: &Label| (label.parent != 0).then(|| search.labels[label.parent as usize]);
        let links: Vec<u32> =
            std::iter::successors(Some(label), before).map(|label| label.via).collect();
        incumbent.offer(stage.route(search.sites.walk(links.into_iter().rev(), guide)));
    }
    incumbent.prove(weighting.cost_bound(distance + search.excess, incumbent.max_delay));
    *count += search.labels.len() as u64;
    if ended != Ok(false) {
        budget.discard((search.labels, search.fronts, search.queue));
    }
    ended
}

struct LabelSearch<'a> {
    /// Each guide's weighting, and the most that a wanted path weighs under it.
    bounds: Vec<(Weighting, Weight)>,
    lead: usize,
    /// The weight of the lead guide's path.
    distance: Weight,
    sites: Sites<'a>,
    fronts: Vec<Front>,
    labels: Vec<Label>,
    queue: Queue,
    /// Every path of less excess has been seen.
    excess: Weight,
    best: Totals,
    /// The dearest cost that ties with `best`.
    most_cost: Weight,
    /// The path of `best`, if it is new: a label, then one guide's way on.
    completion: Option<(Label, usize)>,
}

impl LabelSearch<'_> {
    fn run(
        &mut self,
        stage: Stage<'_>,
        incumbent: &Incumbent,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let give_up = budget.work().saturating_add(effort);
        // A search that is past halfway is likely to end sooner than a new one would.
        let last_chance = give_up.saturating_add(effort.saturating_mul(2));
        let (Some(mut slack), Some(source)) =
            (self.aim_past(self.best, incumbent), self.sites.at(stage.source))
        else {
            return Ok(true);
        };
        self.queue
            .reset((slack / 8).min(stage.view.graph.typical(self.bounds[self.lead].0.length())));
        let start =
            Label { totals: Totals::default(), parent: 0, via: 0, next_link: 0, end_of_links: 0 };
        self.keep(start, source, slack, budget)?;
        while let Some((excess, parent)) = self.queue.pop().filter(|&(excess, _)| excess <= slack) {
            self.excess = excess;
            budget.spend(WORK_PER_LINK)?;
            if budget.work() > give_up && (excess < slack / 2 || budget.work() > last_chance) {
                return Ok(false);
            }
            let from = &mut self.labels[parent as usize];
            let (via, link) = (from.next_link, self.sites.links[from.next_link as usize]);
            from.next_link += 1;
            if from.next_link < from.end_of_links {
                let next = excess - link.excess + self.sites.links[from.next_link as usize].excess;
                if next <= slack {
                    self.queue.push(next, parent);
                }
            }
            let label = Label { totals: from.totals + link.totals, parent, via, ..start };
            let Some(fits) = self.assess(label.totals, link.site, incumbent.max_delay) else {
                continue;
            };
            if let Some(&to_go) = self.sites.to_go(link.site).get(fits)
                && label.totals.cost + to_go.cost <= self.most_cost
                && let Some(best) = incumbent.ties.improve(self.best, label.totals + to_go)
            {
                self.completion = Some((label, fits));
                match self.aim_past(best, incumbent) {
                    Some(less) if less >= excess => slack = less,
                    _ => break,
                }
            }
            self.keep(label, link.site, slack, budget)?;
        }
        Ok(true)
    }

    /// Stores `label` unless it is dominated, and queues it for its first link.
    #[inline]
    fn keep(
        &mut self,
        label: Label,
        site: u32,
        slack: Weight,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if site as usize >= self.fronts.len() {
            self.fronts.resize_with(self.sites.count(), Front::new);
        }
        if !self.fronts[site as usize].insert(label.totals) {
            return Ok(());
        }
        let links = self.sites.links_of(site, slack - self.excess, budget)?;
        if !links.is_empty() {
            let id = u32::try_from(self.labels.len() + 1).map_err(|_| Stop::Memory)? - 1;
            self.queue.push(self.excess + self.sites.links[links.start as usize].excess, id);
            self.labels.push(Label { next_link: links.start, end_of_links: links.end, ..label });
        }
        Ok(())
    }

    /// The cheapest guide that completes a label within the bound, or one past the last if none
    /// does. None if the label leads to no wanted path.
    #[inline]
    fn assess(&self, totals: Totals, site: u32, max_delay: Weight) -> Option<usize> {
        let spare =
            max_delay.checked_sub(totals.delay).filter(|_| totals.cost <= self.most_cost)?;
        let to_go = self.sites.to_go(site);
        let fits = to_go.iter().position(|to_go| to_go.delay <= spare).unwrap_or(to_go.len());
        // The bound is concave in the weighting, and peaks where the guides begin to fit.
        let admits =
            |guide: usize| self.bounds[guide].0.of(totals + to_go[guide]) <= self.bounds[guide].1;
        (admits(fits.min(to_go.len() - 1)) && admits(fits.saturating_sub(1))).then_some(fits)
    }

    /// Makes `best` the totals to beat, and returns the most excess that a wanted path has.
    fn aim_past(&mut self, best: Totals, incumbent: &Incumbent) -> Option<Weight> {
        (self.best, self.most_cost) = (best, incumbent.ties.dearest(best.cost));
        let wanted = incumbent.wanted_after(best);
        for (weighting, ceiling) in &mut self.bounds {
            *ceiling = wanted.ceiling(*weighting)?;
        }
        self.bounds[self.lead].1.checked_sub(self.distance)
    }
}
