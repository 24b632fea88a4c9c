//! Placement: one path for each of many demands, within the links' capacities. This is unsplittable
//! multicommodity flow with resource constraints, and is NP-hard.
//!
//! A [`Placement`] holds the best valid placement so far and a bound on the volume that any must
//! reject. Its caller runs the steps, and solves the linear program between them.
//!
//! 1. Place the demands one at a time, largest first (`loading.rs`).
//! 2. With few demands, try every combination of their paths (`exhaustive.rs`).
//! 3. Generate columns, which gives the bound, and dive to a whole solution (`columns.rs`).
//! 4. Round the program's solution, and improve it by local moves (`local_search.rs`).
//! 5. Take the solution of an integer program over the paths found, if it is better.
//!
//! Floats only suggest paths. Every placement is built by subtracting whole volumes from whole
//! capacities, so none is ever exceeded. Each step is limited by counted work, and one that is
//! stopped leaves a valid placement. Space is that of the paths found.

mod candidates;
mod columns;
mod exhaustive;
mod links;
mod loading;
mod local_search;

use self::candidates::{Candidates, Choice, Score};
use self::columns::Program;
pub use self::columns::{Held, Round, Split};
use self::links::VOLUME_CEILING;
pub use self::links::{Demand, Link, Links, Volume};
use self::loading::Loading;
use self::local_search::{Aim, LocalSearch};
use crate::graph::Edge;
use crate::runtime::{Budget, Stop};

/// The most passes over the demands, and the most work, of one local search.
pub type Effort = (usize, u64);

pub struct Placement {
    links: Links,
    candidates: Candidates,
    /// The most by which the volumes, which are rounded up, together exceed the true ones.
    slack: Volume,
    /// The demands that have a path, largest first.
    order: Vec<usize>,
    best: (Score, Vec<Choice>),
    /// Whether it is known that no demand which `best` rejects has room on any path.
    is_full: bool,
    program: Option<Program>,
    /// The least volume of the demands in `order` that any placement rejects.
    bound: Volume,
    random: u64,
}

impl Placement {
    /// Starts with every demand rejected. Each comes with the edges of its cheapest path.
    pub fn new<'a>(
        links: Links,
        demands: impl Iterator<Item = (Demand, &'a [Edge])>,
        slack: Volume,
    ) -> Result<Self, String> {
        let (demands, cheapest): (Vec<Demand>, Vec<&[Edge]>) = demands.unzip();
        let volumes = || demands.iter().map(|demand| demand.volume).chain([slack]);
        if volumes().any(|v| v < 0) || volumes().fold(0, Volume::saturating_add) >= VOLUME_CEILING {
            return Err("volumes are zero or more, and sum to less than 2**94".into());
        }
        let mut candidates = Candidates::new(demands);
        for (demand, edges) in cheapest.into_iter().enumerate() {
            let path = links.along(candidates.demands[demand].query, edges);
            candidates.add(demand, &path.ok_or("a demand's edges are not its path")?, &links);
        }
        let choices = vec![None; candidates.demands.len()];
        let best = (candidates.score(choices.iter().copied().enumerate()), choices);
        let order = candidates.by_volume();
        Ok(Self {
            links,
            candidates,
            slack,
            order,
            best,
            is_full: false,
            program: None,
            bound: 0,
            random: 0,
        })
    }

    /// Step 1. Even if it is stopped, every demand whose cheapest path fits is placed.
    pub fn one_at_a_time(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let narrowed = self.avoid_small_links(budget);
        self.order.retain(|&demand| self.candidates.cheapest(demand).is_some());
        let mut loading = Loading::new(&self.links, &mut self.candidates);
        let filled = loading.fill(&self.links.plain, &self.order, budget);
        self.best = (loading.score(), loading.choices);
        self.is_full = filled.is_ok();
        narrowed.and(filled)
    }

    /// Replaces each cheapest path that would not hold its demand even if it were alone.
    fn avoid_small_links(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let Self { links, candidates, .. } = self;
        for &demand in &self.order {
            let Demand { query, volume, .. } = candidates.demands[demand];
            let (room, needed) = (&links.capacity[..], volume - self.slack);
            let cheapest = candidates.links_of(candidates.cheapest(demand));
            if cheapest.iter().any(|&link| room[link as usize] < needed) {
                let path = links.cheapest(&links.plain, query, (room, needed), budget)?;
                candidates.forget(demand);
                if let Some(path) = path {
                    candidates.add(demand, &path, links);
                }
            }
        }
        Ok(())
    }

    /// Step 2. Returns whether the best placement is now proven, in volume and in cost.
    pub fn exhaust(&mut self, most_demands: usize, budget: &mut Budget) -> Result<bool, Stop> {
        if self.order.len() > most_demands {
            return Ok(false);
        }
        let mut loading = Loading::new(&self.links, &mut self.candidates);
        let before = self.best.0;
        let ended = exhaustive::solve(&mut loading, &self.order, &mut self.best, budget);
        self.is_full = ended == Ok(true) || self.is_full && self.best.0 == before;
        let proven = ended? && self.slack == 0;
        if proven {
            self.bound = self.best.0.rejected - self.too_large_volume();
        }
        Ok(proven)
    }

    /// Starts a program without columns, around the best placement. Returns the room on each link.
    pub fn new_program(&mut self) -> Vec<f64> {
        self.program = Some(Program::new(&self.links, &self.candidates, self.best.1.clone()));
        let mut loading = Loading::new(&self.links, &mut self.candidates);
        loading.adopt(&self.order, |demand| self.best.1[demand]);
        loading.room.iter().map(|&room| room as f64).collect()
    }

    /// Step 3: one round of pricing, with a price for each link. It needs a program.
    pub fn price(
        &mut self,
        prices: (&[f64], bool),
        sizes: (usize, usize),
        budget: &mut Budget,
    ) -> Result<Round, Stop> {
        let program = self.program.as_mut().expect("there is a program");
        let problem = (&self.links, &mut self.candidates, self.slack);
        let round = program.price(problem, prices, sizes, budget)?;
        self.bound = self.bound.max(round.bound);
        Ok(round)
    }

    /// Step 3: the demands that a dive may fix, given a share for each column, and the new columns
    /// that let it reject them. It needs a program.
    pub fn splits(&mut self, shares: &[f64]) -> (Vec<Split>, Round) {
        let program = self.program.as_mut().expect("there is a program");
        let round = program.offer_rejections(&self.candidates, &self.order, shares);
        let shares = [shares, &vec![0.0; round.demands.len()]].concat();
        (program.splits(&self.candidates, &self.order, &shares), round)
    }

    /// Step 3: fixes the demands that are larger than every split one. It needs a program.
    pub fn fix_whole(&mut self, shares: &[f64]) -> Vec<Held> {
        let program = self.program.as_mut().expect("there is a program");
        program.fix_whole(&self.candidates, &self.order, shares)
    }

    /// Step 3: fixes a demand on one of its columns, if that still fits.
    pub fn fix(&mut self, demand: usize, column: Option<u32>) -> bool {
        self.program.as_mut().is_some_and(|program| program.fix(&self.candidates, demand, column))
    }

    /// Step 4, from the program's `shares`, or without any from the best placement.
    pub fn improve(
        &mut self,
        shares: Option<&[f64]>,
        [for_volume, for_cost]: [Effort; 2],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let bound = self.rejected().1;
        let (order, plain) = (&self.order, &self.links.plain);
        let priced = self.program.as_ref().and_then(|program| program.priced.as_ref());
        let graph = priced.unwrap_or(plain);
        let mut loading = Loading::new(&self.links, &mut self.candidates);
        loading.adopt(order, |demand| match self.program.as_ref().zip(shares) {
            Some((program, shares)) => program.favourite(demand, shares),
            None => self.best.1[demand],
        });
        let mut steps = || {
            loading.fill(graph, order, budget)?;
            let mut search = LocalSearch::new(&mut loading, graph, bound, &mut self.random);
            search.run(Aim::Volume, order, for_volume, budget)?;
            search.run(Aim::Plateau, order, for_volume, budget)?;
            if for_cost.0 > 0 {
                search.run(Aim::Cost, order, for_cost, budget)?;
                loading.cheapen(order, for_cost.1, budget)?;
            }
            loading.fill(plain, order, budget)
        };
        let outcome = steps();
        if loading.score() <= self.best.0 {
            self.best = (loading.score(), loading.choices);
            self.is_full = outcome.is_ok();
        }
        outcome
    }

    /// Step 5: makes each demand's `count` cheapest paths known.
    pub fn list_paths(&mut self, count: usize, budget: &mut Budget) -> Result<(), Stop> {
        let mut loading = Loading::new(&self.links, &mut self.candidates);
        exhaustive::list_paths(&mut loading, &self.order, count, budget).map(drop)
    }

    /// Step 5: each path found so far, with its demand and whether the best placement uses it.
    pub fn known_paths(&self) -> impl Iterator<Item = (usize, bool, &[Link])> {
        let described =
            |(demand, id)| (demand, self.best.1[demand] == Some(id), self.candidates.path(id));
        self.candidates.all().map(described)
    }

    /// Step 5: of `known_paths`, takes those `chosen` that fit, if that is a better placement.
    pub fn offer(&mut self, chosen: &[bool]) {
        let mut wishes = vec![None; self.best.1.len()];
        for ((demand, id), _) in self.candidates.all().zip(chosen).filter(|(_, chosen)| **chosen) {
            wishes[demand] = Some(id);
        }
        let mut loading = Loading::new(&self.links, &mut self.candidates);
        loading.adopt(&self.order, |demand| wishes[demand]);
        if loading.score() < self.best.0 {
            self.best = (loading.score(), loading.choices);
            self.is_full = false;
        }
    }

    /// The volume that the best placement rejects, and the least that any can.
    pub fn rejected(&self) -> (Volume, Volume) {
        (self.best.0.rejected, self.too_large_volume() + self.bound)
    }

    /// Whether the demand's every path has a link that is too small for it.
    pub fn is_too_large(&self, demand: usize) -> bool {
        self.candidates.cheapest(demand).is_none()
    }

    fn too_large_volume(&self) -> Volume {
        let too_large = (0..self.best.1.len()).filter(|&demand| self.is_too_large(demand));
        too_large.map(|demand| self.candidates.volume(demand)).sum()
    }

    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// Whether every demand has the path that it would have alone.
    pub fn is_ideal(&self) -> bool {
        self.order.iter().all(|&demand| !self.candidates.could_gain(demand, self.best.1[demand]))
    }

    /// Each demand's path in the best placement.
    pub fn paths(&self) -> impl Iterator<Item = Option<&[Link]>> {
        self.best.1.iter().map(|choice| choice.map(|path| self.candidates.path(path)))
    }

    /// The links, and the columns of the program if there is one.
    pub fn sizes(&self) -> (usize, Option<usize>) {
        (self.links.count(), self.program.as_ref().map(Program::column_count))
    }

    /// About what it holds between two steps.
    pub fn bytes(&self) -> usize {
        self.candidates.bytes() + 192 * self.links.count()
    }
}
