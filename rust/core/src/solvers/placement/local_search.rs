//! Local search by ejection (after Glover, 1996): force a demand onto a path, and make room.
//!
//! Users of each link that it overloads are routed elsewhere, or else rejected, and rejected demands
//! take what that frees. A move that makes the placement worse is undone, so it is valid between any
//! two moves. A move takes a few searches. The random choices come from a fixed seed.

use super::candidates::{Choice, PathId};
use super::links::{Volume, Weighted};
use super::loading::Loading;
use crate::runtime::{Budget, Stop};

/// How many users of an overloaded link a move asks to go elsewhere: one of these, at random. Few
/// suit a network that is full, and many one in which a detour is rare but exists.
const DETOURS: [usize; 4] = [0, 1, 4, 16];
/// The users among which one is picked for rejection. More fit the overload better, and vary less.
const SAMPLE: usize = 6;
/// The rejected demands that may take what a move frees. More fill it better, and take longer.
const REFILLS: usize = 192;

/// What the moves are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// Place rejected demands.
    Volume,
    /// Likewise, and keep a move that only changes which are rejected, whatever it costs.
    Plateau,
    /// Give placed demands cheaper paths.
    Cost,
}

pub struct LocalSearch<'a, 'b> {
    loading: &'a mut Loading<'b>,
    /// Detours are the cheapest in this.
    graph: &'a Weighted,
    random: &'a mut u64,
    /// By how much the volume rejected exceeds the bound.
    excess: Volume,
    /// Largest first. Some may have been placed since.
    rejected: Vec<usize>,
    /// Each demand that this move has touched, and what it did before.
    journal: Vec<(usize, Choice)>,
}

impl<'a, 'b> LocalSearch<'a, 'b> {
    /// No placement rejects less than `bound`.
    pub fn new(
        loading: &'a mut Loading<'b>,
        graph: &'a Weighted,
        bound: Volume,
        random: &'a mut u64,
    ) -> Self {
        let excess = loading.score().rejected - bound;
        Self { loading, graph, random, excess, rejected: vec![], journal: vec![] }
    }

    /// Makes at most `passes` over the demands of `order` that could gain, and stops after `work`.
    pub fn run(
        &mut self,
        aim: Aim,
        order: &[usize],
        (passes, work): (usize, u64),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let give_up = budget.work().saturating_add(work);
        for _ in 0..passes {
            budget.spend(order.len() / 16)?;
            let among = |keep: &dyn Fn(usize) -> bool| -> Vec<usize> {
                order.iter().copied().filter(|&demand| keep(demand)).collect()
            };
            let Loading { choices, candidates, .. } = &*self.loading;
            self.rejected = among(&|demand| choices[demand].is_none());
            let movers = match aim {
                Aim::Volume | Aim::Plateau => self.rejected.clone(),
                Aim::Cost => {
                    among(&|d| choices[d].is_some() && candidates.could_gain(d, choices[d]))
                }
            };
            if movers.is_empty() {
                break;
            }
            for demand in movers {
                if budget.work() >= give_up || aim != Aim::Cost && self.excess <= 0 {
                    return Ok(());
                }
                self.try_move(aim, demand, budget)?;
            }
        }
        Ok(())
    }

    fn try_move(&mut self, aim: Aim, demand: usize, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(1)?;
        let pick = self.below(self.loading.candidates.of(demand).len());
        let candidates = &*self.loading.candidates;
        let path = candidates.of(demand)[pick];
        if self.loading.choices[demand]
            .is_some_and(|id| candidates.cost(id) <= candidates.cost(path))
        {
            return Ok(());
        }
        self.journal.clear();
        let forced = self.force(demand, path, budget);
        let Loading { candidates, choices, .. } = &*self.loading;
        let before = candidates.score(self.journal.iter().copied());
        let after = candidates.score(self.journal.iter().map(|&(d, _)| (d, choices[d])));
        let keep =
            if aim == Aim::Plateau { after.rejected <= before.rejected } else { after < before };
        if forced == Ok(true) && keep {
            self.excess -= before.rejected - after.rejected;
        } else {
            for &(demand, choice) in &self.journal {
                self.loading.assign(demand, choice);
            }
        }
        forced.map(drop)
    }

    /// False if the demand is too large for the path.
    fn force(&mut self, demand: usize, path: PathId, budget: &mut Budget) -> Result<bool, Stop> {
        self.assign(demand, Some(path));
        let detours = DETOURS[self.below(DETOURS.len())];
        let mut ejected = Vec::new();
        for hop in 0..self.loading.candidates.path(path).len() {
            let link = self.loading.candidates.path(path)[hop] as usize;
            for _ in 0..detours.min(self.loading.users[link].len()) {
                if self.loading.room[link] >= 0 {
                    break;
                }
                let Some(user) = self.user_of(link, demand) else { break };
                let held = self.assign(user, None);
                // A user that is larger than the overload would fit again where it was.
                let room = std::mem::replace(&mut self.loading.room[link], -1);
                let found = self.loading.search(self.graph, user, budget);
                self.loading.room[link] = room;
                self.assign(user, found?.or(held));
            }
            while self.loading.room[link] < 0 {
                budget.spend(SAMPLE + self.journal.len() / 8)?;
                let overload = -self.loading.room[link];
                let sample = [(); SAMPLE].map(|()| self.user_of(link, demand));
                let misfit =
                    |&user: &usize| (self.loading.candidates.volume(user) - overload).abs();
                let Some(user) = sample.into_iter().flatten().min_by_key(misfit) else {
                    return Ok(false);
                };
                self.assign(user, None);
                ejected.push(user);
            }
        }
        ejected.sort_by_key(|&user| -self.loading.candidates.volume(user));
        for (rank, user) in ejected.into_iter().enumerate() {
            let mut choice = self.loading.known_fit(user);
            if choice.is_none() && rank < detours {
                choice = self.loading.search(self.graph, user, budget)?;
            }
            self.assign(user, choice);
        }
        let (count, first) = (self.rejected.len(), self.below(self.rejected.len().max(1)));
        budget.spend(count.min(REFILLS))?;
        for at in first..first + count.min(REFILLS) {
            let other = self.rejected[at % count];
            if self.loading.choices[other].is_none()
                && let Some(path) = self.loading.known_fit(other)
            {
                self.assign(other, Some(path));
            }
        }
        Ok(true)
    }

    fn assign(&mut self, demand: usize, choice: Choice) -> Choice {
        let before = self.loading.assign(demand, choice);
        if self.journal.iter().all(|&(touched, _)| touched != demand) {
            self.journal.push((demand, before));
        }
        before
    }

    /// A random user of the link other than `mover`, which is one.
    fn user_of(&mut self, link: usize, mover: usize) -> Option<usize> {
        let last = self.loading.users[link].len().checked_sub(1).filter(|&last| last > 0)?;
        let pick = self.below(last);
        let users = &self.loading.users[link];
        Some(if users[pick] as usize == mover { users[last] } else { users[pick] } as usize)
    }

    /// By a linear congruential generator, with Knuth's constants.
    fn below(&mut self, count: usize) -> usize {
        *self.random =
            self.random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((*self.random >> 32) * count as u64) >> 32) as usize
    }
}
