//! Finds the labels of one node that lie under a corner, with a k-d tree (Bentley, 1975).
//!
//! The tree holds only a *sketch* of each label: its first eight totals, cut to 15 bits, so that
//! one vector instruction compares them. Cutting keeps their order, so no label under the corner
//! is missed, and the caller checks those found. A query takes O(log n) time as a rule, and O(n)
//! at worst.

use crate::graph::Weight;

const AXES: usize = 8;
/// A larger leaf takes longer to scan, and makes the tree shallower.
const LEAF: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Sketch([i16; AXES]);

impl Sketch {
    /// What each metric is multiplied by, if it seldom exceeds `most`.
    pub fn scale(most: Weight) -> f32 {
        f32::from(i16::MAX) / most.max(1) as f32
    }

    #[inline]
    pub fn of(totals: &[Weight], scales: &[f32]) -> Self {
        let mut sketch = [0; AXES];
        for ((axis, &total), scale) in sketch.iter_mut().zip(totals).zip(scales) {
            *axis = (total as i64 as f32 * scale) as i16;
        }
        Self(sketch)
    }

    #[inline]
    fn is_under(&self, corner: &Self) -> bool {
        (0..AXES).fold(true, |all, axis| all & (self.0[axis] <= corner.0[axis]))
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        Self(std::array::from_fn(|axis| self.0[axis].min(other.0[axis])))
    }
}

enum Content {
    Leaf(Vec<(Sketch, u32)>),
    /// The cell `low` has the sketches below `value` on `axis`, and the next cell has the others.
    Split {
        axis: usize,
        value: i16,
        low: usize,
    },
}

struct Cell {
    least: Sketch,
    content: Content,
}

impl Cell {
    fn leaf(labels: Vec<(Sketch, u32)>) -> Self {
        let least = labels.iter().fold(Sketch([i16::MAX; AXES]), |least, label| least.min(label.0));
        Self { least, content: Content::Leaf(labels) }
    }
}

#[derive(Default)]
pub(super) struct KdTree(Vec<Cell>);

impl KdTree {
    pub fn insert(&mut self, sketch: Sketch, label: u32) {
        if self.0.is_empty() {
            return self.0 = vec![Cell::leaf(vec![(sketch, label)])];
        }
        let (mut at, low) = (0, self.0.len());
        let labels = loop {
            self.0[at].least = self.0[at].least.min(sketch);
            match self.0[at].content {
                Content::Split { axis, value, low } => {
                    at = low + usize::from(sketch.0[axis] >= value);
                }
                Content::Leaf(ref mut labels) => break labels,
            }
        };
        labels.push((sketch, label));
        // A leaf of equal sketches cannot be split, and is tried again when it has doubled.
        if labels.len() >= LEAF
            && labels.len().is_power_of_two()
            && let Some((axis, value)) = widest_median(labels)
        {
            let halves: (Vec<_>, Vec<_>) = labels.iter().partition(|label| label.0.0[axis] < value);
            self.0[at].content = Content::Split { axis, value, low };
            self.0.extend([halves.0, halves.1].map(Cell::leaf));
        }
    }

    /// Whether `accept` takes one of the labels whose sketch is under `corner`, and the work that it
    /// took to tell. `pending` is scratch.
    #[inline]
    pub fn any_under(
        &self,
        corner: Sketch,
        pending: &mut Vec<usize>,
        mut accept: impl FnMut(u32) -> bool,
    ) -> (bool, usize) {
        let mut work = 0;
        pending.clear();
        pending.extend((!self.0.is_empty()).then_some(0));
        while let Some(at) = pending.pop() {
            work += 1;
            match &self.0[at].content {
                _ if !self.0[at].least.is_under(&corner) => {}
                Content::Split { axis, value, low } => {
                    pending.push(*low);
                    pending.extend((corner.0[*axis] >= *value).then_some(low + 1));
                }
                Content::Leaf(labels) => {
                    work += labels.len() / 8;
                    if labels.iter().any(|label| label.0.is_under(&corner) && accept(label.1)) {
                        return (true, work);
                    }
                }
            }
        }
        (false, work)
    }
}

/// The axis on which the sketches spread most, and a value that leaves some on either side.
fn widest_median(labels: &mut [(Sketch, u32)]) -> Option<(usize, i16)> {
    let spread = |axis: usize| {
        let values = || labels.iter().map(|label| label.0.0[axis]);
        Some((values().max()? - values().min()?, axis, values().min()?))
    };
    let (_, axis, least) = (0..AXES).filter_map(spread).max().filter(|widest| widest.0 > 0)?;
    let median = labels.select_nth_unstable_by_key(labels.len() / 2, |label| label.0.0[axis]).1;
    Some((axis, median.0.0[axis].max(least + 1)))
}
