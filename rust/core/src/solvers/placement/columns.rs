//! Column generation for the linear program over paths (Ford and Fulkerson, 1958), in the key-path
//! form of Barnhart, Hane, Johnson and Sigismondi (1995). The caller solves the program.
//!
//! Each demand has a *key*: what it does in a valid placement. A column moves volume from the key to
//! another choice, so a demand that never gains by moving is not in the program at all.
//!
//! Give each link any price of zero or more, and let a rejection cost 1. A valid placement pays no
//! more for links than all the capacity is worth. So it rejects at least the sum of each demand's
//! volume times the price of its cheapest choice, less that worth. This Lagrangian bound is worked
//! out in whole numbers by exact searches, and so holds however poor the prices are. A round takes
//! one batch of searches.

use super::candidates::{Candidates, Choice};
use super::links::{Link, Links, Volume, Weighted, total};
use crate::graph::Weight;
use crate::runtime::{Budget, Stop};

/// The price of rejecting a unit of volume. No link is priced higher.
pub const REJECTION: Weight = 1 << 32;
/// What the mean path's cost counts for beside it. More tells costs apart better, and may trade
/// volume for cost.
const MEAN_PATH: f64 = (1 << 19) as f64;
/// No link's cost counts for more, so that even a very dear path is better than a rejection.
const DEAREST_LINK: Weight = REJECTION / 64;
/// A column must gain more than this for each unit of volume. Less is noise in the prices.
const NOISE: Weight = 64;
/// A demand with more than this share in one choice is not split.
const WHOLE: f64 = 1.0 - 1e-6;

/// A demand, and some of its columns. None stands for its key.
pub type Split = (u32, Vec<Option<u32>>);

/// A column, and whether it is held at its demand's whole volume or at none.
pub type Held = (u32, bool);

/// New columns of the program. Prices are in rejections.
#[derive(Default)]
pub struct Round {
    /// No valid placement rejects less of the demands that were priced. Zero where costs count.
    pub bound: Volume,
    /// The most by which any columns could lower the program's objective.
    pub gain: f64,
    pub demands: Vec<u32>,
    /// For each column, the change in rejection and the change in cost.
    pub objectives: Vec<f64>,
    /// For each entry, its column in this round, its link, and 1 to load that or -1 to relieve it.
    pub entries: Vec<i64>,
}

pub struct Program {
    keys: Vec<Choice>,
    columns: Vec<(usize, Choice)>,
    /// The columns of each demand.
    own: Vec<Vec<u32>>,
    /// The demands whose choice a dive has fixed, and the room that they leave.
    fixed: Vec<bool>,
    unfixed_room: Vec<Volume>,
    /// Each link's cost, on the scale of the prices.
    costs: Vec<Weight>,
    /// Under the last prices.
    pub(super) priced: Option<Weighted>,
}

impl Program {
    pub fn new(links: &Links, candidates: &Candidates, keys: Vec<Choice>) -> Self {
        let score = candidates.score(keys.iter().copied().enumerate());
        let volume: Volume = candidates.demands.iter().map(|demand| demand.volume).sum();
        let mean = score.cost / (volume - score.rejected).max(1) as f64;
        let mean = if mean > 0.0 { mean } else { links.plain.graph.typical_arc().cost as f64 };
        let scaled =
            |&cost: &Weight| ((cost as f64 * MEAN_PATH / mean) as Weight).min(DEAREST_LINK);
        Self {
            columns: vec![],
            own: vec![vec![]; keys.len()],
            fixed: vec![false; keys.len()],
            unfixed_room: links.capacity.clone(),
            costs: links.cost.iter().map(scaled).collect(),
            priced: None,
            keys,
        }
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// Finds each demand's best choice under `prices`, and adds the `most` that gain most.
    ///
    /// The true volumes together may be less than those given by `slack`.
    pub fn price(
        &mut self,
        (links, candidates, slack): (&Links, &mut Candidates, Volume),
        (prices, with_costs): (&[f64], bool),
        (most, threads): (usize, usize),
        budget: &mut Budget,
    ) -> Result<Round, Stop> {
        let whole = |&price: &f64| ((price * REJECTION as f64).round() as Weight).min(REJECTION);
        let prices: Vec<Weight> = prices.iter().map(whole).collect();
        let add = |(price, cost): (&Weight, &Weight)| price + if with_costs { *cost } else { 0 };
        let weights: Vec<Weight> = prices.iter().zip(&self.costs).map(add).collect();
        let graph = links.weighted(&weights)?;

        // A free path needs no search, unless costs count and another is cheaper.
        let (mut free, mut searched) = (Vec::new(), Vec::new());
        for demand in 0..self.keys.len() {
            let known = candidates.of(demand);
            budget.spend(known.len())?;
            if known.is_empty() || self.fixed[demand] || candidates.volume(demand) == 0 {
                continue;
            }
            let known = if with_costs { &known[..1] } else { known };
            match known.iter().find(|&&id| total(&prices, candidates.path(id)) == 0) {
                Some(&id) => free.push((demand, Some(candidates.path(id).to_vec()))),
                None => searched.push(demand),
            }
        }
        let wanted = searched.iter().map(|&demand| candidates.demands[demand]);
        let found = links.all_cheapest(&graph, wanted, threads, budget)?;

        let (mut paid, mut gains) = (0, Vec::new());
        for (demand, mut path) in free.into_iter().chain(searched.into_iter().zip(found)) {
            budget.spend(1 + self.own[demand].len())?;
            let (wanted, room) = (candidates.demands[demand], &self.unfixed_room);
            let needed = wanted.volume - slack;
            let usable = |path: &[Link]| {
                links.within_limits(path) && path.iter().all(|&link| room[link as usize] >= needed)
            };
            if path.as_ref().is_some_and(|path| !usable(path)) {
                path = links.cheapest(&graph, wanted.query, (room, needed), budget)?;
            }
            path.take_if(|path| total(&weights, path) >= REJECTION);
            let least = path.as_ref().map_or(REJECTION, |path| total(&weights, path));
            let weigh = |c: Choice| c.map_or(REJECTION, |id| total(&weights, candidates.path(id)));
            let own = self.own[demand].iter().map(|&column| weigh(self.columns[column as usize].1));
            let held = own.fold(weigh(self.keys[demand]), Weight::min);
            paid += wanted.volume * Volume::from(least);
            if held > least + NOISE {
                let gain = wanted.volume as f64 * (held - least) as f64 / REJECTION as f64;
                gains.push((gain, demand, path));
            }
        }

        let mut round = Round { gain: gains.iter().map(|gain| gain.0).sum(), ..Round::default() };
        if !with_costs && !self.fixed.contains(&true) {
            let worth = |(&price, room): (&Weight, &Volume)| Volume::from(price) * (room + slack);
            let worth =
                prices.iter().zip(&links.capacity).map(worth).fold(0, Volume::saturating_add);
            // Rounded up, since the volume rejected is a whole number.
            round.bound = ((paid - worth).max(0) as u128).div_ceil(REJECTION.into()) as Volume;
        }
        gains.sort_by(|one, other| other.0.total_cmp(&one.0));
        for (_, demand, path) in gains.into_iter().take(most) {
            let choice = path.map(|path| candidates.add(demand, &path, links));
            self.add_column(candidates, demand, choice, &mut round);
        }
        self.priced = Some(graph);
        Ok(round)
    }

    fn add_column(&mut self, known: &Candidates, demand: usize, choice: Choice, round: &mut Round) {
        let (key, column) = (self.keys[demand], round.demands.len() as i64);
        let (new, old) = (known.links_of(choice), known.links_of(key));
        for (path, other, sign) in [(new, old, 1), (old, new, -1)] {
            for &link in path.iter().filter(|link| !other.contains(link)) {
                round.entries.extend([column, link.into(), sign]);
            }
        }
        let cost = |path| total(&self.costs, path) as f64 / REJECTION as f64;
        let rejection = f64::from(choice.is_none()) - f64::from(key.is_none());
        round.objectives.extend([rejection, cost(new) - cost(old)]);
        round.demands.push(demand as u32);
        self.own[demand].push(self.columns.len() as u32);
        self.columns.push((demand, choice));
    }

    fn choice(&self, demand: usize, column: Option<u32>) -> Choice {
        column.map_or(self.keys[demand], |column| self.columns[column as usize].1)
    }

    /// The demand's columns and its key, each with its share of the volume, largest first.
    fn split(&self, demand: usize, shares: &[f64]) -> Vec<(f64, Option<u32>)> {
        let own = self.own[demand].iter();
        let mut split: Vec<_> = own.map(|&at| (shares[at as usize], Some(at))).collect();
        split.push((1.0 - split.iter().map(|part| part.0).sum::<f64>(), None));
        split.sort_by(|one, other| other.0.total_cmp(&one.0));
        split
    }

    /// What most of the demand's volume does, given the share of it that each column moves.
    pub fn favourite(&self, demand: usize, shares: &[f64]) -> Choice {
        self.choice(demand, self.split(demand, shares)[0].1)
    }

    /// The demands of `order` that are split, each with the choices on which a dive may fix it: the
    /// column, or None for its key, from the largest share on. A rejection always fits.
    pub fn splits(&self, known: &Candidates, order: &[usize], shares: &[f64]) -> Vec<Split> {
        let open = order.iter().filter(|&&d| !self.fixed[d] && !self.own[d].is_empty());
        let splits = open.map(|&demand| (demand, self.split(demand, shares)));
        let options = |(demand, mut split): (usize, Vec<(f64, Option<u32>)>)| {
            split.retain(|&(share, column)| {
                let choice = self.choice(demand, column);
                choice.is_none() || share > 1.0 - WHOLE && self.fits(known, demand, choice)
            });
            (demand as u32, split.into_iter().map(|part| part.1).collect())
        };
        splits.filter(|(_, split)| split[0].0 < WHOLE).map(options).collect()
    }

    /// Fixes a demand on the choice of one of its columns, or on its key. False if that has no room
    /// beside the demands that are fixed already.
    pub fn fix(&mut self, known: &Candidates, demand: usize, column: Option<u32>) -> bool {
        let is_own = |own: &Vec<u32>| column.is_none_or(|column| own.contains(&column));
        if !self.own.get(demand).is_some_and(is_own) || self.fixed[demand] {
            return false;
        }
        let choice = self.choice(demand, column);
        self.fixed[demand] = self.fits(known, demand, choice);
        for &link in known.links_of(choice).iter().filter(|_| self.fixed[demand]) {
            self.unfixed_room[link as usize] -= known.volume(demand);
        }
        self.fixed[demand]
    }

    /// Fixes the demands of `order` that come before the first split one, so that no smaller demand
    /// can push them out. Returns each of their columns with its share.
    pub fn fix_whole(&mut self, known: &Candidates, order: &[usize], shares: &[f64]) -> Vec<Held> {
        let mut held = Vec::new();
        for &demand in order {
            if self.fixed[demand] {
                continue;
            }
            let (share, chosen) = self.split(demand, shares)[0];
            if share < WHOLE {
                break;
            }
            if self.fix(known, demand, chosen) {
                held.extend(
                    self.own[demand].iter().map(|&column| (column, Some(column) == chosen)),
                );
            }
        }
        held
    }

    /// Gives each demand of `order` that is split a column for its rejection, if it has none.
    pub fn offer_rejections(
        &mut self,
        known: &Candidates,
        order: &[usize],
        shares: &[f64],
    ) -> Round {
        let mut round = Round::default();
        for (demand, options) in self.splits(known, order, shares) {
            if options.iter().all(|&column| self.choice(demand as usize, column).is_some()) {
                self.add_column(known, demand as usize, None, &mut round);
            }
        }
        round
    }

    fn fits(&self, known: &Candidates, demand: usize, choice: Choice) -> bool {
        let has_room = |&link: &Link| self.unfixed_room[link as usize] >= known.volume(demand);
        known.links_of(choice).iter().all(has_room)
    }
}
