//! One placement under construction: what each demand does, and the room that is left.

use super::candidates::{Candidates, Choice, PathId, Score};
use super::links::{Link, Links, Volume, Weighted};
use crate::runtime::{Budget, Stop};

pub struct Loading<'a> {
    pub links: &'a Links,
    pub candidates: &'a mut Candidates,
    pub choices: Vec<Choice>,
    /// Negative only in the middle of a local move.
    pub room: Vec<Volume>,
    /// The demands with some volume on each link.
    pub users: Vec<Vec<u32>>,
}

impl<'a> Loading<'a> {
    /// With every demand rejected.
    pub fn new(links: &'a Links, candidates: &'a mut Candidates) -> Self {
        let (choices, users) = (vec![None; candidates.demands.len()], vec![vec![]; links.count()]);
        Self { links, candidates, choices, room: links.capacity.clone(), users }
    }

    /// Gives each demand of `order` the path that it `wishes`, if that still fits.
    pub fn adopt(&mut self, order: &[usize], wishes: impl Fn(usize) -> Choice) {
        for &demand in order {
            self.assign(demand, wishes(demand).filter(|&path| self.fits(demand, path)));
        }
    }

    pub fn score(&self) -> Score {
        self.candidates.score(self.choices.iter().copied().enumerate())
    }

    pub fn fits(&self, demand: usize, path: PathId) -> bool {
        let volume = self.candidates.volume(demand);
        self.candidates.path(path).iter().all(|&link| self.room[link as usize] >= volume)
    }

    /// Returns what the demand did before. It does not look at the room.
    pub fn assign(&mut self, demand: usize, choice: Choice) -> Choice {
        let before = std::mem::replace(&mut self.choices[demand], choice);
        let volume = self.candidates.volume(demand);
        if volume > 0 {
            for &link in self.candidates.links_of(before) {
                self.room[link as usize] += volume;
                let users = &mut self.users[link as usize];
                let at = users.iter().rposition(|&user| user as usize == demand);
                users.swap_remove(at.expect("a demand is listed on its links"));
            }
            for &link in self.candidates.links_of(choice) {
                self.room[link as usize] -= volume;
                self.users[link as usize].push(demand as u32);
            }
        }
        before
    }

    /// The cheapest of the demand's known paths that fits.
    pub fn known_fit(&self, demand: usize) -> Choice {
        let known = self.candidates.of(demand).iter().copied();
        known.filter(|&path| self.fits(demand, path)).min_by_key(|&path| self.candidates.cost(path))
    }

    /// The cheapest path in `graph` that fits, for a demand that holds none.
    pub fn search(
        &mut self,
        graph: &Weighted,
        demand: usize,
        budget: &mut Budget,
    ) -> Result<Choice, Stop> {
        let wanted = self.candidates.demands[demand];
        let path: Option<Vec<Link>> =
            self.links.cheapest(graph, wanted.query, (&self.room, wanted.volume), budget)?;
        Ok(path.map(|path| self.candidates.add(demand, &path, self.links)))
    }

    /// Places the rejected demands of `order` one at a time, as routers do. When the budget runs
    /// out, the rest still get any known path that fits.
    pub fn fill(
        &mut self,
        graph: &Weighted,
        order: &[usize],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut outcome = Ok(());
        for &demand in order {
            if self.choices[demand].is_some() {
                continue;
            }
            let mut choice = self.candidates.cheapest(demand).filter(|&id| self.fits(demand, id));
            if choice.is_none() && outcome.is_ok() {
                outcome = self.search(graph, demand, budget).map(|found| choice = found);
            }
            self.assign(demand, choice.or_else(|| self.known_fit(demand)));
        }
        outcome
    }

    /// Moves each placed demand of `order` to the cheapest path that has room for it. After `work`,
    /// it looks only among the known paths.
    pub fn cheapen(&mut self, order: &[usize], work: u64, budget: &mut Budget) -> Result<(), Stop> {
        let give_up = budget.work().saturating_add(work);
        for &demand in order {
            let held = self.choices[demand];
            if held.is_none() || !self.candidates.could_gain(demand, held) {
                continue;
            }
            self.assign(demand, None);
            let searched = if budget.work() < give_up {
                self.search(&self.links.plain, demand, budget).map(drop)
            } else {
                budget.spend(1)
            };
            self.assign(demand, self.known_fit(demand));
            searched?;
        }
        Ok(())
    }
}
