//! The labels that have been extended from each node, kept for the test of dominance.

use std::collections::HashMap;

use crate::graph::{Node, Weight};
use crate::problem::{COST, DELAY};

#[derive(Clone, Copy)]
struct Entry {
    time: Weight,
    /// The least cost of this entry and those before it, which tells when a scan may end.
    cheapest: Weight,
    label: u32,
}

/// Labels in order of their time.
#[derive(Clone, Default)]
pub(super) struct Front(Vec<Entry>);

impl Front {
    /// The labels that are no later than `state`, less most of those that are dearer.
    #[inline]
    pub fn rivals(&self, state: &[Weight]) -> impl Iterator<Item = u32> {
        let sooner = self.0.partition_point(|entry| entry.time <= state[DELAY]);
        let cheap = self.0[..sooner].iter().rev().take_while(|entry| entry.cheapest <= state[COST]);
        cheap.map(|entry| entry.label)
    }

    /// Returns the work that it took.
    pub fn add(&mut self, label: u32, state: &[Weight]) -> usize {
        let (cost, time) = (state[COST], state[DELAY]);
        let at = self.0.partition_point(|entry| entry.time <= time);
        let cheapest = self.0[..at].last().map_or(cost, |before| before.cheapest.min(cost));
        let dearer = self.0[at..].iter_mut().take_while(|entry| entry.cheapest > cost);
        dearer.for_each(|entry| entry.cheapest = cost);
        self.0.insert(at, Entry { time, cheapest, label });
        (self.0.len() - at) / 16
    }
}

/// A front for each node, and for each further *class* of labels there. Labels of different classes
/// never dominate each other.
pub(super) struct Fronts {
    plain: Vec<Front>,
    others: HashMap<(Node, u64), Front>,
}

impl Fronts {
    pub fn new(node_count: usize) -> Self {
        Self { plain: vec![Front::default(); node_count], others: HashMap::new() }
    }

    #[inline]
    pub fn get(&self, node: Node, class: u64) -> Option<&Front> {
        if class == 0 { self.plain.get(node as usize) } else { self.others.get(&(node, class)) }
    }

    #[inline]
    pub fn entry(&mut self, node: Node, class: u64) -> &mut Front {
        if class == 0 {
            &mut self.plain[node as usize]
        } else {
            self.others.entry((node, class)).or_default()
        }
    }
}
