//! The labels of one node, of which none dominates another (Definition 3.1).
//!
//! As in section 3.3 they lie in a balanced tree, by cost. Delays then fall as costs rise, so one
//! neighbour tells whether a label is dominated, and those that it dominates follow it. Each label
//! takes O(log size) time to come and to go.

use std::collections::BTreeMap;

use crate::graph::{Totals, Weight};
use crate::labels::LabelId;

/// Up to here, a walk from the cheapest label is quicker than a search.
const SHORT: usize = 11;

#[derive(Default)]
pub struct LabelSet(BTreeMap<Weight, (Weight, LabelId)>);

impl LabelSet {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Cheapest first.
    pub fn iter(&self) -> impl Iterator<Item = (Totals, LabelId)> {
        self.0.iter().map(|(&cost, &(delay, id))| (Totals { cost, delay }, id))
    }

    #[inline]
    pub fn least_cost(&self) -> Option<Weight> {
        self.0.first_key_value().map(|(&cost, _)| cost)
    }

    #[inline]
    pub fn greatest_cost(&self) -> Option<Weight> {
        self.0.last_key_value().map(|(&cost, _)| cost)
    }

    /// Adds a label unless one here dominates or equals it, and says whether it did. The labels
    /// that it dominates go to `removed`.
    #[inline]
    pub fn insert(&mut self, new: Totals, id: LabelId, mut removed: impl FnMut(LabelId)) -> bool {
        let mut first_dominated = None;
        if self.len() <= SHORT {
            for (&cost, &(delay, _)) in &self.0 {
                if cost <= new.cost && delay <= new.delay {
                    return false;
                }
                if cost >= new.cost {
                    first_dominated = (delay >= new.delay).then_some(cost);
                    break;
                }
            }
        } else {
            let cheaper = self.0.range(..=new.cost).next_back();
            if cheaper.is_some_and(|(_, &(delay, _))| delay <= new.delay) {
                return false;
            }
            first_dominated = self.first_dominated_by(new);
        }
        while let Some((_, old)) = first_dominated.and_then(|cost| self.0.remove(&cost)) {
            removed(old);
            first_dominated = self.first_dominated_by(new);
        }
        self.0.insert(new.cost, (new.delay, id));
        true
    }

    #[inline]
    fn first_dominated_by(&self, new: Totals) -> Option<Weight> {
        let (&cost, &(delay, _)) = self.0.range(new.cost..).next()?;
        (delay >= new.delay).then_some(cost)
    }

    /// One step of trimming to the `k` biasedly better labels (Definition 3.2): removes the
    /// costliest if there are more, and gives its cost.
    #[inline]
    pub fn pop_beyond(&mut self, k: usize) -> Option<(Weight, LabelId)> {
        let last = if self.len() > k { self.0.pop_last() } else { None };
        last.map(|(cost, (_, id))| (cost, id))
    }

    pub fn remove(&mut self, cost: Weight) -> Option<LabelId> {
        self.0.remove(&cost).map(|(_, id)| id)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn filled(pairs: &[(Weight, Weight)]) -> (LabelSet, Vec<LabelId>) {
        let (mut set, mut gone) = (LabelSet::default(), Vec::new());
        for (id, &(cost, delay)) in (0..).zip(pairs) {
            if !set.insert(Totals { cost, delay }, id, |old| gone.push(old)) {
                gone.push(id);
            }
        }
        (set, gone)
    }

    /// By the definition, with the first of equal labels.
    fn front(pairs: &[(Weight, Weight)]) -> Vec<(Totals, LabelId)> {
        let labels: Vec<_> =
            pairs.iter().map(|&(cost, delay)| Totals { cost, delay }).zip(0..).collect();
        let beaten = |label: &(Totals, LabelId)| {
            labels.iter().any(|other| other < label && other.0.delay <= label.0.delay)
        };
        let mut front: Vec<_> = labels.iter().copied().filter(|label| !beaten(label)).collect();
        front.sort();
        front
    }

    fn pairs() -> impl Strategy<Value = Vec<(Weight, Weight)>> {
        let near_a_front = (0u64..40, 0u64..6).prop_map(|(cost, noise)| (cost, 40 - cost + noise));
        prop::collection::vec(prop_oneof![20 => near_a_front, 1 => (0u64..40, 0u64..40)], 0..80)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn holds_exactly_the_undominated_labels(pairs in pairs()) {
            prop_assert_eq!(filled(&pairs).0.iter().collect::<Vec<_>>(), front(&pairs));
        }

        #[test]
        fn each_label_is_kept_or_reported_once(pairs in pairs()) {
            let (set, mut ids) = filled(&pairs);
            ids.extend(set.iter().map(|(_, id)| id));
            ids.sort_unstable();
            prop_assert_eq!(ids, (0..pairs.len() as LabelId).collect::<Vec<_>>());
        }

        #[test]
        fn trimming_keeps_the_k_cheapest(pairs in pairs(), k in 1usize..12) {
            let (mut set, mut kept) = (filled(&pairs).0, front(&pairs));
            let cut = kept.split_off(k.min(kept.len()));
            let popped: Vec<_> = std::iter::from_fn(|| set.pop_beyond(k)).collect();
            prop_assert_eq!(popped, cut.iter().rev().map(|&(totals, id)| (totals.cost, id)).collect::<Vec<_>>());
            prop_assert_eq!(set.least_cost(), kept.first().map(|label| label.0.cost));
            prop_assert_eq!(set.greatest_cost(), kept.last().map(|label| label.0.cost));
            prop_assert_eq!(set.iter().collect::<Vec<_>>(), kept);
        }
    }
}
