//! The demands, and every path that has been found for each.

use std::cmp::Reverse;
use std::ops::Range;

use super::links::{Demand, Link, Links, Volume, total};
use crate::graph::Weight;

pub type PathId = usize;
/// What a demand does: it takes a path, or is rejected.
pub type Choice = Option<PathId>;

/// How good a placement is. The order is that of the objectives.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Score {
    pub rejected: Volume,
    /// The sum of volume times cost.
    pub cost: f64,
}

pub struct Candidates {
    pub demands: Vec<Demand>,
    /// Each demand's paths. The first is the cheapest of all, and without it there is no other.
    known: Vec<Vec<PathId>>,
    paths: Vec<(Range<usize>, Weight)>,
    links: Vec<Link>,
}

impl Candidates {
    pub fn new(demands: Vec<Demand>) -> Self {
        Self { known: vec![vec![]; demands.len()], demands, paths: vec![], links: vec![] }
    }

    pub fn add(&mut self, demand: usize, path: &[Link], links: &Links) -> PathId {
        if let Some(&id) = self.known[demand].iter().find(|&&id| self.path(id) == path) {
            return id;
        }
        self.known[demand].push(self.paths.len());
        let start = self.links.len();
        self.links.extend_from_slice(path);
        self.paths.push((start..self.links.len(), total(&links.cost, path)));
        self.paths.len() - 1
    }

    pub fn forget(&mut self, demand: usize) {
        self.known[demand].clear();
    }

    pub fn of(&self, demand: usize) -> &[PathId] {
        &self.known[demand]
    }

    /// Every path, with its demand.
    pub fn all(&self) -> impl Iterator<Item = (usize, PathId)> {
        self.known.iter().enumerate().flat_map(|(at, ids)| ids.iter().map(move |&id| (at, id)))
    }

    pub fn cheapest(&self, demand: usize) -> Choice {
        self.known[demand].first().copied()
    }

    pub fn path(&self, id: PathId) -> &[Link] {
        &self.links[self.paths[id].0.clone()]
    }

    /// No links, for a rejection.
    pub fn links_of(&self, choice: Choice) -> &[Link] {
        choice.map_or(&[], |id| self.path(id))
    }

    pub fn cost(&self, id: PathId) -> Weight {
        self.paths[id].1
    }

    pub fn volume(&self, demand: usize) -> Volume {
        self.demands[demand].volume
    }

    /// Whether the demand has a path that is better than its `choice`, if only there were room.
    pub fn could_gain(&self, demand: usize, choice: Choice) -> bool {
        let least = self.cheapest(demand).map(|id| self.cost(id));
        least.is_some_and(|least| choice.is_none_or(|id| self.cost(id) > least))
    }

    /// The demands that have a path, largest first.
    pub fn by_volume(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.demands.len()).collect();
        order.retain(|&demand| !self.known[demand].is_empty());
        order.sort_by_key(|&demand| Reverse(self.volume(demand)));
        order
    }

    pub fn score(&self, choices: impl Iterator<Item = (usize, Choice)>) -> Score {
        choices.fold(Score::default(), |score, (demand, choice)| self.plus(score, demand, choice))
    }

    pub fn plus(&self, score: Score, demand: usize, choice: Choice) -> Score {
        let volume = self.volume(demand);
        match choice {
            None => Score { rejected: score.rejected + volume, ..score },
            Some(id) => Score { cost: score.cost + volume as f64 * self.cost(id) as f64, ..score },
        }
    }

    /// About what a placement holds between two calls.
    pub fn bytes(&self) -> usize {
        192 * self.demands.len() + 32 * self.paths.len() + size_of_val(&self.links[..])
    }
}
