//! The part of a graph that a wanted path can use, copied out so that later searches are small.

use super::dijkstra::Dijkstra;
use crate::graph::{Arc, Direction, Graph, Node, Route, View, Weight};
use crate::runtime::{Budget, Stop};

/// A graph to search, whole or a reduced graph, with the ends of the query in its own numbering.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub view: View<'a>,
    pub source: Node,
    pub target: Node,
    /// Each node's number in the whole graph, where that differs.
    pub originals: Option<&'a [Node]>,
}

impl<'a> Instance<'a> {
    pub fn whole(view: View<'a>, (source, target): (Node, Node)) -> Self {
        Self { view, source, target, originals: None }
    }

    fn original(&self, node: Node) -> Node {
        self.originals.map_or(node, |originals| originals[node as usize])
    }

    /// The route, in the whole graph, of a walk from the source.
    pub fn route(&self, walk: impl IntoIterator<Item = Arc>) -> Route {
        let renamed = walk.into_iter().map(|arc| Arc { head: self.original(arc.head), ..arc });
        Route::from_walk(self.original(self.source), renamed)
    }
}

pub struct ReducedGraph {
    graph: Graph,
    originals: Vec<Node>,
    source: Node,
    target: Node,
}

/// The paths to keep: those of length at most `ceiling`, which is below 2^63.
pub struct Corridor<Length, ToGo> {
    pub length: Length,
    pub ceiling: Weight,
    /// A lower bound on the length from a node to the target. The closer, the smaller the reduced
    /// graph.
    pub to_go: ToGo,
}

pub enum Reduction {
    /// The corridor holds no path.
    Empty,
    TooWide,
    Graph(ReducedGraph),
}

impl ReducedGraph {
    pub fn instance(&self) -> Instance<'_> {
        Instance {
            view: View::whole(&self.graph),
            source: self.source,
            target: self.target,
            originals: Some(&self.originals),
        }
    }

    /// Finds the corridor's nodes by A*, and gives up beyond `most_nodes`. The instance's filter is
    /// applied here, so the reduced graph needs none. `numbers` is scratch with room for every
    /// node.
    pub fn cut(
        instance: Instance<'_>,
        corridor: Corridor<impl Fn(&Arc) -> Weight, impl FnMut(Node) -> Weight>,
        most_nodes: usize,
        (search, numbers): (&mut Dijkstra, &mut [Node]),
        budget: &mut Budget,
    ) -> Result<Reduction, Stop> {
        let Instance { view, source, target, .. } = instance;
        let Corridor { length, ceiling, mut to_go } = corridor;
        let mut key = |node, so_far: Weight| {
            Some(so_far.saturating_add(to_go(node))).filter(|&key| key <= ceiling)
        };
        search.start(source, Direction::Forward, view.graph.typical(&length));
        while search.step(view, &length, &mut key, budget)?.is_some() {
            if search.reached().len() > most_nodes {
                return Ok(Reduction::TooWide);
            }
        }
        let tree = search.tree();
        if !tree.reaches(target) {
            return Ok(Reduction::Empty);
        }
        // In the instance's order, where neighbours tend to lie close in memory.
        let nodes = tree.ascending(search.reached());
        budget.each((0..).zip(&nodes), |(number, &node)| numbers[node as usize] = number)?;
        let (mut first, mut arcs) = (Vec::with_capacity(nodes.len() + 1), Vec::new());
        for &node in &nodes {
            first.push(arcs.len() as u32);
            if node == target || !(view.passes(node) || node == source) {
                continue;
            }
            let here = tree.distance(node);
            for (_, arc) in view.arcs(Direction::Forward, node) {
                budget.spend(1)?;
                if tree.reaches(arc.head)
                    && arc.head != source
                    && key(arc.head, here + length(arc)).is_some()
                {
                    arcs.push(Arc { head: numbers[arc.head as usize], ..*arc });
                }
            }
        }
        first.push(arcs.len() as u32);
        Ok(Reduction::Graph(Self {
            graph: Graph::part_of(view.graph, first, arcs, budget)?,
            source: numbers[source as usize],
            target: numbers[target as usize],
            originals: nodes.into_iter().map(|node| instance.original(node)).collect(),
        }))
    }
}
