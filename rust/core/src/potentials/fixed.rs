//! Potentials under a few fixed scalarisations of cost and delay, interpolated for any multiplier.
//!
//! Any multiplier is a sum of the two scalarisations beside it, so the same sum of their distances
//! is a lower bound on its own, in O(1) time for a node. The distances come from a prepared
//! hierarchy, or from the trees that the queries of a batch share.

use crate::graph::{Graph, Node, Totals, View, WEIGHT_CEILING, Weight};
use crate::lagrange::Multiplier;
use crate::runtime::{Budget, Stop};
use crate::search::{SCALARISATIONS, Tree, reverse_tree};

/// What a scalarisation's unit of distance charges for a unit of cost, and for one of delay.
pub type Rate = (f64, f64);

/// From cost alone to delay alone. Those between step by threes through the ratio at which a
/// typical arc's cost and delay count alike.
fn fixed_scalarisations(graph: &Graph) -> [Multiplier; SCALARISATIONS] {
    const RATIOS: [(Weight, Weight); SCALARISATIONS - 2] =
        [(16, 1), (16, 3), (7, 4), (4, 7), (3, 16), (1, 16)];
    let Totals { cost, delay } = graph.typical_arc();
    let long =
        |typical: Weight| typical.saturating_mul(graph.node_count() as Weight).min(WEIGHT_CEILING);
    let most = Totals { cost: long(cost), delay: long(delay) };
    let mut multipliers = [Multiplier::COST; SCALARISATIONS];
    multipliers[SCALARISATIONS - 1] = Multiplier::DELAY;
    for (multiplier, (per_cost, per_delay)) in multipliers[1..].iter_mut().zip(RATIOS) {
        *multiplier = Multiplier::fitted(
            delay.saturating_mul(per_cost),
            cost.saturating_mul(per_delay),
            most,
            graph,
        );
    }
    multipliers
}

pub trait FixedPotentials {
    fn rates(&self) -> [Rate; SCALARISATIONS];

    /// Called before a scalarisation's distances are asked for.
    fn load(&mut self, _which: usize, _budget: &mut Budget) -> Result<(), Stop> {
        Ok(())
    }

    /// Lower bounds on the distance from `node` to the target in two scalarisations.
    fn to_go(&mut self, node: Node, pair: [usize; 2]) -> [f64; 2];
}

/// A lower bound on each node's distance to the target under `multiplier`.
pub fn interpolate<'a, L: FixedPotentials>(
    from: &'a mut L,
    multiplier: Multiplier,
    budget: &mut Budget,
) -> Result<impl FnMut(Node) -> Weight + use<'a, L>, Stop> {
    let (pair, shares) =
        shares(from.rates(), (multiplier.per_cost as f64, multiplier.per_delay as f64));
    pair.iter().try_for_each(|&which| from.load(which, budget))?;
    Ok(move |node| {
        let to_go = from.to_go(node, pair);
        (shares[0] * to_go[0] + shares[1] * to_go[1]) as i64 as Weight
    })
}

/// Two scalarisations, and shares of them that together charge no more than `wanted` does.
fn shares(rates: [Rate; SCALARISATIONS], wanted: Rate) -> ([usize; 2], [f64; 2]) {
    /// Covers the rounding of the floats here and in the interpolation.
    const MARGIN: f64 = 1.0 - 1.0 / (1u64 << 46) as f64;
    let cross = |x: Rate, y: Rate| x.0 * y.1 - x.1 * y.0;
    let below = (0..SCALARISATIONS).rfind(|&which| cross(rates[which], wanted) >= 0.0).unwrap_or(0);
    let above =
        if cross(rates[below], wanted) > 0.0 { (below + 1).min(SCALARISATIONS - 1) } else { below };
    let (low, high) = (rates[below], rates[above]);
    let mix = if below == above {
        [1.0, 0.0]
    } else {
        [cross(wanted, high).max(0.0), cross(low, wanted)]
    };
    let charged = (mix[0] * low.0 + mix[1] * high.0, mix[0] * low.1 + mix[1] * high.1);
    // `min` passes over the NaN of 0 / 0.
    let scale = (wanted.0 / charged.0).min(wanted.1 / charged.1) * MARGIN;
    ([below, above], mix.map(|share| if scale.is_finite() { share * scale } else { 0.0 }))
}

/// Fixed potentials as whole trees, each grown when a query first needs it.
pub struct SharedTrees<'a> {
    view: View<'a>,
    target: Node,
    multipliers: [Multiplier; SCALARISATIONS],
    trees: [Option<Tree>; SCALARISATIONS],
}

impl<'a> SharedTrees<'a> {
    pub fn new(view: View<'a>, target: Node) -> Self {
        Self {
            view,
            target,
            multipliers: fixed_scalarisations(view.graph),
            trees: Default::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.trees.iter().flatten().count() * self.view.graph.node_count() * Tree::BYTES_PER_NODE
    }
}

impl FixedPotentials for SharedTrees<'_> {
    fn rates(&self) -> [Rate; SCALARISATIONS] {
        self.multipliers.map(|multiplier| (multiplier.per_cost as f64, multiplier.per_delay as f64))
    }

    fn load(&mut self, which: usize, budget: &mut Budget) -> Result<(), Stop> {
        if self.trees[which].is_none() {
            let length = self.multipliers[which].length();
            let tree = reverse_tree(self.view, self.target, length, WEIGHT_CEILING, budget)?;
            self.trees[which] = Some(tree);
        }
        Ok(())
    }

    #[inline]
    fn to_go(&mut self, node: Node, pair: [usize; 2]) -> [f64; 2] {
        let distance = |tree: &Tree| tree.distance(node).min(WEIGHT_CEILING) as i64 as f64;
        pair.map(|which| self.trees[which].as_ref().map_or(0.0, distance))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_charge_nearly_all_that_is_wanted_and_no_more() {
        let rates = [
            (3.0, 0.0),
            (16.0, 1.0),
            (5.0, 1.0),
            (5.0, 1.0),
            (0.4, 0.7),
            (3e-9, 16e-9),
            (1.0, 16.0),
            (0.0, 7.0),
        ];
        for wanted in
            [(1.0, 0.0), (0.0, 1.0), (10.0, 2.0), (1e12, 1.0), (1.0, 1e12), (4.0, 7.0), (9.0, 11.0)]
        {
            let ([low, high], [x, y]) = shares(rates, wanted);
            let charged =
                (x * rates[low].0 + y * rates[high].0, x * rates[low].1 + y * rates[high].1);
            for (charged, wanted) in [(charged.0, wanted.0), (charged.1, wanted.1)] {
                assert!(
                    wanted * 0.999_999 <= charged && charged <= wanted,
                    "{charged} for {wanted}"
                );
            }
        }
    }
}
