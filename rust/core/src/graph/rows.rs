//! Sorts arcs into one row for each tail, keeping their order, in linear time.

use std::iter::repeat_n;

use super::types::{Arc, Node};
use crate::runtime::{Budget, Stop};

/// The rows of this many nodes fit in the cache, as a rule.
const BLOCK: usize = 1 << 13;
/// Up to here, one pass is quicker than two.
const SMALL: usize = 8 * BLOCK;

/// Where each node's row starts, with the end of the last, and the rows. `pairs` must yield each
/// `(tail, arc)` alike both times.
pub(crate) fn by_tail<I: Iterator<Item = (Node, Arc)>>(
    node_count: usize,
    pairs: impl Fn() -> I,
    budget: &mut Budget,
) -> Result<(Vec<u32>, Vec<Arc>), Stop> {
    // A large graph's arcs would each land on another page, so they go to their blocks first.
    let group = if node_count <= SMALL { 1 } else { BLOCK };
    let shift = group.ilog2();
    let starts =
        starts(0, node_count.div_ceil(group), pairs().map(|(tail, _)| tail >> shift), budget)?;
    let mut arcs = budget.collect(repeat_n(Arc::default(), starts[starts.len() - 1] as usize))?;
    let mut next = starts.clone();
    if group == 1 {
        budget.each(pairs(), |(tail, arc)| arcs[advance(&mut next, tail)] = arc)?;
        return Ok((starts, arcs));
    }
    let mut tails = vec![0u16; arcs.len()];
    budget.each(pairs(), |(tail, arc)| {
        let place = advance(&mut next, tail >> shift);
        (arcs[place], tails[place]) = (arc, (tail as usize % BLOCK) as u16);
    })?;
    let (mut first, mut unsorted) = (Vec::with_capacity(node_count + BLOCK), Vec::new());
    for block in starts.windows(2) {
        let range = block[0] as usize..block[1] as usize;
        let tails = tails[range.clone()].iter().map(|&tail| Node::from(tail));
        let mut next = self::starts(block[0], BLOCK, tails.clone(), budget)?;
        budget.check()?;
        first.extend(&next[..BLOCK]);
        arcs[range].clone_into(&mut unsorted);
        tails.zip(&unsorted).for_each(|(tail, &arc)| arcs[advance(&mut next, tail)] = arc);
    }
    first.truncate(node_count);
    first.push(arcs.len() as u32);
    Ok((first, arcs))
}

/// Where the items of each of `count` keys start once sorted, from `offset` on, and where they end.
fn starts(
    offset: u32,
    count: usize,
    keys: impl Iterator<Item = u32>,
    budget: &mut Budget,
) -> Result<Vec<u32>, Stop> {
    let mut starts = vec![0; count + 1];
    starts[0] = offset;
    budget.each(keys, |key| starts[key as usize + 1] += 1)?;
    for key in 1..=count {
        starts[key] += starts[key - 1];
    }
    Ok(starts)
}

#[inline]
fn advance(next: &mut [u32], key: u32) -> usize {
    next[key as usize] += 1;
    next[key as usize] as usize - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_a_stable_sort_on_either_side_of_a_block_boundary() {
        for node_count in [1, 7, SMALL, SMALL + 1, SMALL + BLOCK, 2 * SMALL - 1] {
            let tail = |edge: u32| (edge as usize * edge as usize * 31 % node_count) as Node;
            let mut pairs: Vec<_> = (0..50_000)
                .map(|edge| (tail(edge), Arc { edge, ..Arc::default() }))
                .chain([(node_count as Node - 1, Arc::default())])
                .collect();
            let (first, arcs) =
                by_tail(node_count, || pairs.iter().copied(), &mut Budget::unlimited()).unwrap();
            pairs.sort_by_key(|&(tail, _)| tail);
            let start = |node| pairs.partition_point(|&(tail, _)| (tail as usize) < node) as u32;
            assert!(first.iter().copied().eq((0..=node_count).map(start)));
            assert!(arcs.iter().eq(pairs.iter().map(|(_, arc)| arc)));
        }
    }
}
