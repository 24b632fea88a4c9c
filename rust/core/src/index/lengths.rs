//! The least length between the ends of each link, in every scalarisation.

use super::customise::{Customised, Measure};
use super::scalarisations::{FAR, Scalarisations, each, relax};
use crate::graph::Arc;
use crate::search::{Distances, SCALARISATIONS};

pub(super) type Lengths = Customised<Scalarisations>;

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

    /// False where a way through higher nodes is shorter in every scalarisation.
    #[inline(always)]
    fn needs(&self, lower: &Distances, best: &Distances) -> bool {
        each(|k| i32::from(lower[k] == best[k]) & i32::from(best[k] < FAR)) != Self::EMPTY_PATH
    }
}
