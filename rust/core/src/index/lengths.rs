//! The least length between the ends of each link, in every scalarisation.

use super::customise::{Measure, customise};
use super::eliminate::{DOWN, Elimination, UP};
use super::scalarisations::{FAR, Scalarisations, relax};
use crate::graph::{Arc, View};
use crate::runtime::{Budget, Stop};
use crate::search::{Distances, SCALARISATIONS};

/// An item for each link and way.
pub(super) struct Lengths {
    pub least: Vec<[Distances; 2]>,
    /// False where a way through higher nodes is shorter in every scalarisation.
    pub needed: Vec<[bool; 2]>,
}

impl Lengths {
    pub fn find(
        (view, elimination): (View<'_>, &Elimination),
        scalarisations: &Scalarisations,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let count = elimination.links.len();
        budget.reserve(count * size_of::<[Distances; 2]>())?;
        let (mut least, mut needed) = (Vec::with_capacity(count), vec![[false; 2]; count]);
        let finished = |link: usize, before: &[Distances; 2], after: &[Distances; 2]| {
            let kept =
                |way: usize, k: usize| before[way][k] == after[way][k] && after[way][k] < FAR;
            needed[link] = [UP, DOWN].map(|way| (0..SCALARISATIONS).any(|k| kept(way, k)));
        };
        match customise((view, elimination), scalarisations, &mut least, finished, budget) {
            Ok(()) => Ok(Self { least, needed }),
            Err(stop) => {
                budget.discard(least);
                Err(stop)
            }
        }
    }
}

impl Measure for Scalarisations {
    type Best = Distances;
    const NO_PATH: Distances = [FAR; SCALARISATIONS];
    const EMPTY_PATH: Distances = [0; SCALARISATIONS];
    const MINDS_TRANSIT: bool = false;

    #[inline(always)]
    fn of(&self, arc: &Arc) -> Distances {
        self.length(arc)
    }

    #[inline(always)]
    fn relax(&self, best: &mut Distances, first: &Distances, second: &Distances) {
        relax(best, first, second);
    }
}
