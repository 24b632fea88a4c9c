//! Node potentials under which no cost is negative, or the news that a negative cycle forbids them.
//!
//! This is Bellman-Ford from every node at once, in the order of Goldberg and Radzik ("A heuristic
//! improvement of the Bellman-Ford algorithm", 1993): each pass sorts what can improve
//! topologically, and scans it. It takes O(nm) time at worst, a few passes on roads and one on an
//! acyclic graph, and O(n + m) space.
//!
//! A potential is always the cost of some walk, and only falls. The passes end when no arc can
//! lower one. A cycle among the arcs that last did so is negative, and one forms sooner or later if
//! there is any.

use crate::graph::{Arc, Node, WEIGHT_CEILING, by_tail};
use crate::runtime::{Budget, Stop};

/// A cost that may be negative. The magnitudes of all of a graph's sum to less than 2^62.
pub type Signed = i64;
/// The signed cost of a closed edge.
pub const CLOSED: Signed = Signed::MAX;
const NO_PARENT: Node = Node::MAX;

/// For each node a `p <= 0` such that `cost + p[tail] - p[head] >= 0` on every open edge that is
/// no loop. `None` if there is a negative cycle.
pub fn feasible_potentials(
    node_count: usize,
    (tails, heads, costs): (&[Node], &[Node], &[Signed]),
    budget: &mut Budget,
) -> Result<Option<Vec<Signed>>, Stop> {
    let open = || (0..tails.len()).filter(|&e| tails[e] != heads[e] && costs[e] != CLOSED);
    let arc = |e: usize| Arc { head: heads[e], cost: costs[e].cast_unsigned(), ..Arc::default() };
    let (first, arcs) = by_tail(node_count, || open().map(|e| (tails[e], arc(e))), budget)?;
    let row = |node: Node| &arcs[first[node as usize] as usize..first[node as usize + 1] as usize];
    let slack = |potential: &[Signed], tail: Node, arc: &Arc| {
        arc.cost.cast_signed() + potential[tail as usize] - potential[arc.head as usize]
    };

    let (mut potential, mut parent) = (vec![0; node_count], vec![NO_PARENT; node_count]);
    let mut lowered: Vec<Node> = (0..node_count as Node).collect();
    let (mut awaits_scan, mut order, mut stack) = (vec![false; node_count], Vec::new(), Vec::new());
    let mut scans_since_check = 0;
    while !lowered.is_empty() {
        for root in lowered.drain(..) {
            budget.spend(1 + row(root).len())?;
            if awaits_scan[root as usize]
                || row(root).iter().all(|a| slack(&potential, root, a) >= 0)
            {
                continue;
            }
            awaits_scan[root as usize] = true;
            stack.push((root, row(root).iter()));
            while let Some((node, rest)) = stack.last_mut() {
                let node = *node;
                let leads_on = |arc: &&Arc| {
                    !awaits_scan[arc.head as usize] && slack(&potential, node, arc) <= 0
                };
                if let Some(&Arc { head, .. }) = rest.find(leads_on) {
                    budget.spend(1 + row(head).len())?;
                    awaits_scan[head as usize] = true;
                    stack.push((head, row(head).iter()));
                } else {
                    order.push(node);
                    stack.pop();
                }
            }
        }
        scans_since_check += order.len();
        while let Some(node) = order.pop() {
            budget.spend(1 + row(node).len())?;
            awaits_scan[node as usize] = false;
            for arc in row(node) {
                let (head, gain) = (arc.head as usize, slack(&potential, node, arc));
                if gain < 0 {
                    (potential[head], parent[head]) = (potential[head] + gain, node);
                    if potential[head] <= -WEIGHT_CEILING.cast_signed() {
                        return Ok(None); // No path is that cheap.
                    }
                    if !awaits_scan[head] {
                        lowered.push(arc.head);
                    }
                }
            }
        }
        if scans_since_check >= node_count {
            scans_since_check = 0;
            budget.spend(node_count)?;
            if has_cycle(&parent) {
                return Ok(None);
            }
        }
    }
    Ok(Some(potential))
}

fn has_cycle(parent: &[Node]) -> bool {
    let mut reached_from = vec![NO_PARENT; parent.len()];
    (0..parent.len() as Node).any(|start| {
        let mut node = start;
        while node != NO_PARENT && reached_from[node as usize] == NO_PARENT {
            reached_from[node as usize] = start;
            node = parent[node as usize];
        }
        node != NO_PARENT && reached_from[node as usize] == start
    })
}
