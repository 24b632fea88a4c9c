//! Customisation (Dibbelt, Strasser and Wagner, 2016): gives each link of the elimination the best
//! path between its ends, by whatever measure.
//!
//! Upwards, a link learns the best way through lower nodes. Downwards, it learns the best of all.
//! Each pass visits every triangle once.
//!
//! A subtree of the elimination tree meets the rest only in the *clique* of its root's higher
//! neighbours. So threads share out some subtrees, each with a copy of its clique's links, as in
//! multifrontal elimination. Which subtrees does not depend on the threads, and nor does the result.

use std::ops::Range;
use std::sync::Mutex;

use super::eliminate::{DOWN, Elimination, UP};
use super::scalarisations::vectorised;
use crate::graph::{Arc, Direction, Node, View};
use crate::runtime::{Budget, Stop, parallel};

/// No subtree has more than one in so many links. More even out the threads, and leave more of the
/// top to one of them.
const SUBTREES: usize = 12;
/// The links for each thread. Fewer use more cores, and spend more on starting threads.
const LINKS_FOR_A_THREAD: usize = 10_000;

/// What is kept of the best paths along one link, one way.
pub(super) trait Measure: Sync {
    type Best: Copy + Send + 'static;
    const NO_PATH: Self::Best;
    const EMPTY_PATH: Self::Best;
    /// Whether paths keep out of the nodes that may not be passed. Lower bounds need not.
    const MINDS_TRANSIT: bool;

    fn of(&self, arc: &Arc) -> Self::Best;

    /// Takes in the paths that follow `first` and then `second`.
    fn relax(&self, best: &mut Self::Best, first: &Self::Best, second: &Self::Best);

    /// Whether a link with `best` in the end needs the paths that it had from the `lower` nodes.
    fn needs(&self, _lower: &Self::Best, _best: &Self::Best) -> bool {
        true
    }
}

type Both<M> = [<M as Measure>::Best; 2];

/// An item for each link and way.
pub(super) struct Customised<M: Measure> {
    pub best: Vec<Both<M>>,
    pub needed: Vec<[bool; 2]>,
}

/// Some ranks, with the items of the links from `first_link` on.
struct Part<'a, M: Measure> {
    ranks: &'a [Range<usize>],
    first_link: usize,
    best: &'a mut [Both<M>],
    needed: &'a mut [[bool; 2]],
    clique: &'a [Node],
    /// The links within `clique`, by [`in_clique`].
    around: &'a mut [Both<M>],
}

/// The link between two positions of a clique.
#[inline(always)]
fn in_clique(lower: usize, higher: usize) -> usize {
    higher * higher.saturating_sub(1) / 2 + lower
}

pub(super) fn customise<M: Measure>(
    (view, elimination): (View<'_>, &Elimination),
    measure: &M,
    threads: usize,
    budget: &mut Budget,
) -> Result<Customised<M>, Stop> {
    let count = elimination.links.len();
    budget.reserve(count * size_of::<Both<M>>())?;
    // These are zeros, so each page is first touched by the thread that works on it.
    let (mut best, mut needed) = (vec![[M::EMPTY_PATH; 2]; count], vec![[false; 2]; count]);
    let passes = Passes { view, elimination, measure };
    let threads = threads.min(count / LINKS_FOR_A_THREAD + 1);
    match passes.run(&mut best, &mut needed, threads, budget) {
        Ok(()) => Ok(Customised { best, needed }),
        Err(stop) => {
            budget.discard(best);
            Err(stop)
        }
    }
}

struct Passes<'a, M> {
    view: View<'a>,
    elimination: &'a Elimination,
    measure: &'a M,
}

impl<M: Measure> Passes<'_, M> {
    fn run(
        &self,
        best: &mut [Both<M>],
        needed: &mut [[bool; 2]],
        threads: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (subtrees, top) = self.split(budget)?;
        let mut copies = Vec::new();
        for ranks in &subtrees {
            let links = in_clique(0, self.elimination.higher(ranks.end - 1).len());
            copies.push(budget.collect((0..links).map(|_| [M::NO_PATH; 2]))?);
        }
        let parts = self.parts(&subtrees, best, needed, &mut copies);
        share_out(parts, threads, budget, |part, budget| {
            self.clear(part, budget)?;
            self.upwards(part, budget)
        })?;
        let mut whole =
            Part { ranks: &top, first_link: 0, best, needed, clique: &[], around: &mut [] };
        self.clear(&mut whole, budget)?;
        self.for_cliques(&subtrees, &mut copies, budget, |link, copy| {
            for way in [UP, DOWN] {
                self.measure.relax(&mut whole.best[link][way], &copy[way], &M::EMPTY_PATH);
            }
        })?;
        self.upwards(&mut whole, budget)?;
        self.downwards(&mut whole, budget)?;
        self.for_cliques(&subtrees, &mut copies, budget, |link, copy| *copy = best[link])?;
        let parts = self.parts(&subtrees, best, needed, &mut copies);
        share_out(parts, threads, budget, |part, budget| self.downwards(part, budget))
    }

    /// The ranks of each subtree that is shared out, and the runs of other ranks. Both ascend.
    fn split(&self, budget: &mut Budget) -> Result<(Runs, Runs), Stop> {
        let Elimination { first, links, ranks, .. } = self.elimination;
        let mut lowest: Vec<usize> = budget.collect(0..ranks.len())?;
        budget.each(0..ranks.len(), |rank| {
            if let Some(parent) = self.elimination.parent(rank) {
                lowest[parent] = lowest[parent].min(lowest[rank]);
            }
        })?;
        let (mut subtrees, mut top, mut end) = (Runs::new(), Runs::new(), ranks.len());
        while let Some(root) = end.checked_sub(1) {
            budget.spend(1)?;
            let size = first[end] - first[lowest[root]];
            let is_split = size > links.len() / SUBTREES;
            let run = if is_split { root..end } else { lowest[root]..end };
            end = run.start;
            // A subtree that is small beside its clique is not worth a copy of that.
            if !is_split && size > 2 * (self.elimination.higher(root).len() + 4).pow(2) {
                subtrees.push(run);
            } else {
                top.push(run);
            }
        }
        subtrees.reverse();
        top.reverse();
        Ok((subtrees, top))
    }

    fn parts<'b>(
        &'b self,
        subtrees: &'b [Range<usize>],
        mut best: &'b mut [Both<M>],
        mut needed: &'b mut [[bool; 2]],
        copies: &'b mut [Vec<Both<M>>],
    ) -> Vec<Mutex<Part<'b, M>>> {
        let (first, mut taken, mut parts) = (&self.elimination.first, 0, Vec::new());
        for (ranks, around) in subtrees.iter().zip(copies) {
            let (first_link, end) = (first[ranks.start], first[ranks.end]);
            let (own_best, own_needed);
            (own_best, best) = best[first_link - taken..].split_at_mut(end - first_link);
            (own_needed, needed) = needed[first_link - taken..].split_at_mut(end - first_link);
            taken = end;
            parts.push(Mutex::new(Part {
                ranks: std::slice::from_ref(ranks),
                first_link,
                best: own_best,
                needed: own_needed,
                clique: self.elimination.higher(ranks.end - 1),
                around,
            }));
        }
        parts
    }

    /// Visits each link of each subtree's clique, with its copy.
    fn for_cliques(
        &self,
        subtrees: &[Range<usize>],
        copies: &mut [Vec<Both<M>>],
        budget: &mut Budget,
        mut visit: impl FnMut(usize, &mut Both<M>),
    ) -> Result<(), Stop> {
        for (ranks, copy) in subtrees.iter().zip(copies) {
            let clique = self.elimination.higher(ranks.end - 1);
            for (lower, &rank) in clique.iter().enumerate() {
                let row = self.elimination.row(rank as usize);
                budget.spend(row.len() + 1)?;
                let mut link = row.start;
                for (higher, &other) in clique.iter().enumerate().skip(lower + 1) {
                    while self.elimination.links[link] != other {
                        link += 1;
                    }
                    visit(link, &mut copy[in_clique(lower, higher)]);
                }
            }
        }
        Ok(())
    }

    /// The positions in `part` of the links of `ranks`.
    fn rows(&self, part: &Part<M>, ranks: Range<usize>) -> Range<usize> {
        let first = &self.elimination.first;
        first[ranks.start] - part.first_link..first[ranks.end] - part.first_link
    }

    fn clear(&self, part: &mut Part<M>, budget: &mut Budget) -> Result<(), Stop> {
        for ranks in part.ranks {
            let rows = self.rows(part, ranks.clone());
            budget.spend(rows.len())?;
            budget.each(part.best[rows].iter_mut(), |both| *both = [M::NO_PATH; 2])?;
        }
        Ok(())
    }

    #[inline(always)]
    fn passes(&self, rank: usize) -> bool {
        !M::MINDS_TRANSIT || self.view.passes(self.elimination.by_rank[rank])
    }

    fn upwards(&self, part: &mut Part<M>, budget: &mut Budget) -> Result<(), Stop> {
        let (&Self { view, elimination, measure }, mut places) = (self, Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for rank in part.ranks.iter().cloned().flatten() {
                    let (node, row) = (elimination.by_rank[rank], self.rows(part, rank..rank + 1));
                    for (way, direction) in [(UP, Direction::Forward), (DOWN, Direction::Backward)]
                    {
                        for (_, arc) in view.arcs(direction, node) {
                            budget.spend(2)?;
                            let other = elimination.ranks[arc.head as usize];
                            if let Ok(slot) = elimination.higher(rank).binary_search(&other) {
                                let best = &mut part.best[row.start + slot][way];
                                measure.relax(best, &measure.of(arc), &M::EMPTY_PATH);
                            }
                        }
                    }
                    if self.passes(rank) {
                        self.triangles(
                            (part, rank),
                            &mut places,
                            budget,
                            #[inline(always)]
                            |(_, middle), (_, top), across| {
                                measure.relax(&mut across[UP], &middle[DOWN], &top[UP]);
                                measure.relax(&mut across[DOWN], &top[DOWN], &middle[UP]);
                            },
                        )?;
                    }
                }
                Ok(())
            },
        )
    }

    fn downwards(&self, part: &mut Part<M>, budget: &mut Budget) -> Result<(), Stop> {
        let (measure, mut places, mut before) = (self.measure, Vec::new(), Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for rank in part.ranks.iter().cloned().flatten().rev() {
                    let row = self.rows(part, rank..rank + 1);
                    before.clear();
                    before.extend_from_slice(&part.best[row.clone()]);
                    self.triangles(
                        (part, rank),
                        &mut places,
                        budget,
                        #[inline(always)]
                        |(middle_rank, middle), (top_rank, top), across| {
                            if self.passes(middle_rank as usize) {
                                measure.relax(&mut top[UP], &middle[UP], &across[UP]);
                                measure.relax(&mut top[DOWN], &across[DOWN], &middle[DOWN]);
                            }
                            if self.passes(top_rank as usize) {
                                measure.relax(&mut middle[UP], &top[UP], &across[DOWN]);
                                measure.relax(&mut middle[DOWN], &across[UP], &top[DOWN]);
                            }
                        },
                    )?;
                    for (link, lower) in row.zip(&before) {
                        for way in [UP, DOWN] {
                            part.needed[link][way] =
                                measure.needs(&lower[way], &part.best[link][way]);
                        }
                    }
                }
                Ok(())
            },
        )
    }

    /// Visits each triangle whose lowest node is `rank`, as the links from it to the middle node and
    /// to the top one, each with that node, and the link between those two. `places` is scratch.
    #[inline(always)]
    fn triangles(
        &self,
        (part, rank): (&mut Part<M>, usize),
        places: &mut Vec<usize>,
        budget: &mut Budget,
        mut visit: impl FnMut((Node, &mut Both<M>), (Node, &mut Both<M>), &mut Both<M>),
    ) -> Result<(), Stop> {
        let Elimination { first, links, .. } = self.elimination;
        let (higher, row) = (self.elimination.higher(rank), self.rows(part, rank..rank + 1));
        let (row, above) = part.best[row.start..].split_at_mut(row.len());
        let lowest_outside = part.clique.first().copied().unwrap_or(Node::MAX);
        let inside = higher.partition_point(|&other| other < lowest_outside);
        places.clear();
        let mut place = 0;
        for &other in &higher[inside..] {
            while part.clique[place] != other {
                place += 1;
            }
            places.push(place);
        }
        budget.spend(place + 1)?;
        for (slot, &middle_rank) in higher.iter().enumerate() {
            let (middle, tops) = row[slot..].split_at_mut(1);
            let (middle, tops) = (&mut middle[0], higher[slot + 1..].iter().zip(tops));
            if slot < inside {
                let start = first[middle_rank as usize];
                let mut across = start;
                for (&top_rank, top) in tops {
                    while links[across] != top_rank {
                        across += 1;
                    }
                    visit(
                        (middle_rank, middle),
                        (top_rank, top),
                        &mut above[across - first[rank + 1]],
                    );
                }
                budget.spend(across - start + 1)?;
            } else {
                let places = &places[slot - inside..];
                for ((&top_rank, top), &place) in tops.zip(&places[1..]) {
                    visit(
                        (middle_rank, middle),
                        (top_rank, top),
                        &mut part.around[in_clique(places[0], place)],
                    );
                }
                budget.spend(places.len())?;
            }
        }
        Ok(())
    }
}

type Runs = Vec<Range<usize>>;

fn share_out<M: Measure>(
    parts: Vec<Mutex<Part<M>>>,
    threads: usize,
    budget: &mut Budget,
    pass: impl Fn(&mut Part<M>, &mut Budget) -> Result<(), Stop> + Sync,
) -> Result<(), Stop> {
    let task = |part: usize, _: &mut (), budget: &mut Budget| {
        pass(&mut parts[part].lock().expect("each part is locked once"), budget)
    };
    parallel::map(parts.len(), threads, budget, || (), task).map(drop)
}
