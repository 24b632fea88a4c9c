//! The rules of labels under upper bounds on additive resources. A state has each metric's total.

use super::rules::Rules;
use crate::graph::{Arc, Node, Totals, Weight};
use crate::potentials::ResourcePotentials;
use crate::problem::{COST, Resources};

pub(crate) struct ResourceRules<'a> {
    potentials: &'a ResourcePotentials,
    wanted: Resources<'a>,
    /// A wanted path comes before this by the tie rule.
    pub to_beat: Totals,
    /// For each Lagrangian potential, the most that a wanted path weighs.
    ceilings: Vec<Weight>,
}

impl<'a> ResourceRules<'a> {
    pub fn new(potentials: &'a ResourcePotentials, wanted: Resources<'a>, to_beat: Totals) -> Self {
        let trees = potentials.lagrangian.iter();
        let ceilings = trees.map(|tree| tree.multipliers.ceiling(&wanted)).collect();
        Self { potentials, wanted, to_beat, ceilings }
    }

    /// From now on a path must be within `most` of `metric`.
    pub fn cap(&mut self, metric: usize, most: Weight) {
        *self = Self::new(self.potentials, self.wanted.capped(metric, most), self.to_beat);
    }
}

impl Rules for ResourceRules<'_> {
    fn start(&self) -> Vec<Weight> {
        vec![0; self.wanted.width()]
    }

    #[inline]
    fn extend(&self, state: &mut [Weight], arc: &Arc) -> bool {
        self.wanted.add(state, arc);
        true
    }

    #[inline]
    fn estimate(&self, node: Node, state: &[Weight]) -> Option<Totals> {
        let least = self.potentials.least(node, state, &self.wanted)?;
        let mut trees = self.potentials.lagrangian.iter().zip(&self.ceilings);
        (least < self.to_beat && trees.all(|(tree, &most)| tree.weight(node, state) <= most))
            .then_some(least)
    }

    fn wants(&self, totals: Totals) -> bool {
        totals < self.to_beat && totals.cost <= self.wanted.most[COST]
    }
}
