//! The part of the graph that either path of a cheap pair can use.
//!
//! Let each path pay the dual prices of the lightest flow. A disjoint pair pays each price once at
//! most, and neither path weighs less than the lightest. That leaves a ceiling on the other, and so
//! a corridor, which the limits on a single path narrow further. No such pair loses an arc. Time is
//! that of a few shortest-path searches.

use super::flow::Prices;
use super::pairing::Pairing;
use super::product::Ground;
use crate::graph::{Arc, Direction, Node, WEIGHT_CEILING, Weight};
use crate::lagrange::MultiplierVector;
use crate::problem::{COST, Resources};
use crate::runtime::Stop;
use crate::search::{Instance, corridor};
use crate::solvers::rcsp::links::{Link, LinkGraph};
use crate::solvers::rcsp::reduction;

/// More surrogate constraints narrow more, and take longer for each link.
const LANES: usize = 16;

pub(super) enum Narrowed {
    /// With the arcs of each link, in the numbering of the instance.
    To(Box<Ground>, Vec<Vec<Arc>>),
    Empty,
    /// The weights do not fit in 62 bits.
    TooHeavy,
}

/// A pair that costs at most `most` weighs no more than two paths that each cost half as much.
pub(super) fn pair_ceiling(
    multipliers: &MultiplierVector,
    resources: &Resources<'_>,
    most: Weight,
) -> Weight {
    2 * multipliers.ceiling(&resources.capped(COST, most.div_ceil(2)))
}

/// For the pairs that cost at most `most`. `instance` is a reduced graph.
pub(super) fn narrow(
    pairing: &mut Pairing<'_, '_>,
    instance: Instance<'_>,
    (multipliers, prices): (&MultiplierVector, &Prices),
    most: Weight,
) -> Result<Narrowed, Stop> {
    let Pairing { resources, workspace, budget, .. } = pairing;
    let (instance, length) =
        (Instance { originals: None, ..instance }, multipliers.length(resources));
    let price = |arc: &Arc| prices.of(arc).map(|price| price.1).sum::<Weight>();
    let priced = |arc: &Arc| length(arc) + price(arc);
    let lightest = corridor::shortest(instance, priced, WEIGHT_CEILING - 1, workspace, budget)?;
    let Some(least) = lightest.map(|walk| walk.iter().map(priced).sum::<Weight>()) else {
        return Ok(Narrowed::TooHeavy);
    };
    let both = pair_ceiling(multipliers, resources, most) + prices.total;
    let widest = both.saturating_sub(least);
    if widest < least {
        return Ok(Narrowed::Empty);
    } else if widest >= WEIGHT_CEILING {
        return Ok(Narrowed::TooHeavy);
    }
    let Some(reduced) = corridor::around_shortest(instance, priced, widest, workspace, budget)?
    else {
        return Ok(Narrowed::Empty);
    };
    let inner = reduced.instance();

    // The same ceiling, less the weight of the limits, holds for a path's cost and prices alone.
    let mut factors = multipliers.factors().to_vec();
    let per_cost = std::mem::replace(&mut factors[COST], 1.0);
    let amount = |arc: &Arc, metric| match metric {
        COST => ((per_cost * arc.cost as f64) as Weight).min(WEIGHT_CEILING) + price(arc),
        _ => resources.amount(arc, metric),
    };
    let (mut limits, rounding) = (resources.capped(COST, 0).most, both >> 40);
    limits[COST] = (widest + rounding).saturating_sub(multipliers.of(&limits));
    let mut narrow = LinkGraph::of(inner, (amount, limits), (priced, widest), budget)?;
    reduction::narrow::<LANES>(&mut narrow, &factors, budget)?;

    let all = inner.view.graph.adjacency(Direction::Forward).arcs();
    let original = |node: Node| inner.originals.map_or(node, |of| of[node as usize]);
    let (ends, width) = ((narrow.source, narrow.target), factors.len());
    let mut graph = LinkGraph::new(narrow.node_count, ends, vec![WEIGHT_CEILING; width], widest);
    let (mut runs, mut on_links) = (Vec::new(), Vec::new());
    for (index, &link) in (0..).zip(&narrow.links) {
        let arcs = narrow.parts(&[index]).into_iter().map(|part| all[part as usize]);
        let arcs: Vec<Arc> = arcs.map(|arc| Arc { head: original(arc.head), ..arc }).collect();
        budget.spend(arcs.len())?;
        let total = |metric| arcs.iter().map(|arc| resources.amount(arc, metric)).sum();
        graph
            .push(Link { weight: arcs.iter().map(length).sum(), ..link }, (0..width).map(total))?;
        let borne = arcs.iter().flat_map(|arc| prices.of(arc));
        on_links.extend(borne.map(|(risk, price)| (risk, price, index)));
        runs.push(arcs);
    }
    debug_assert_eq!(graph.links.len(), runs.len());
    Ok(Narrowed::To(Box::new(Ground::new(graph, &on_links, budget)?), runs))
}
