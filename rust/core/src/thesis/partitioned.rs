//! One part of a partitioned K-BFM-BDMCP: the distributed form that section 3.4 looks forward to.
//!
//! A part owns some nodes, and holds the arcs that enter them and their label sets. The far ends
//! of the arcs that cross a cut are its ghosts. Rounds are synchronous, and each is a function from
//! the messages that came in to those that go out:
//!
//! 1. [`Part::spread_delays`], until no message is left, finds `D(v)`. It tells each owner how fast
//!    its node reaches the target through this part, and so which labels are worth sending here.
//! 2. [`Part::sweep`], until no label is fresh, is one sweep of K-BFM.
//!
//! Nodes and edges keep their order, so ties fall as on the whole network and the path is that of
//! [`super::kbfm`]. Time and space are its too, shared among the parts, plus the messages.

use std::collections::BTreeMap;

use super::kbfm::Cheapest;
use super::least_delays::DelayLabels;
use super::sweep::{Fresh, Sweeper};
use crate::graph::{Arc, Filter, Graph, INFINITE, Node, Totals, View, Weight};
use crate::labels::{LabelId, Step};
use crate::problem::Query;
use crate::runtime::{Budget, Stop};

pub type PartId = u32;

/// A least delay, or a label, of a node that is named as in the whole network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message {
    pub from: PartId,
    pub to: PartId,
    pub node: Node,
    pub totals: Totals,
    /// In the sender's arena.
    pub label: LabelId,
}

/// A part's nodes, its own and its ghosts, by their index in its graph.
pub struct Nodes {
    /// As in the whole network, ascending.
    pub names: Vec<Node>,
    pub owners: Vec<PartId>,
    pub no_transit: Vec<bool>,
}

pub struct Part {
    id: PartId,
    graph: Graph,
    /// Bars the ghosts too: labels leave them, and never enter.
    filter: Filter,
    names: Vec<Node>,
    owners: Vec<PartId>,
    source: Option<Node>,
    target: Option<Node>,
    max_delay: Weight,
    rule: Cheapest,
    least_delays: Vec<Weight>,
    /// The least delay from a node of this part, through an arc into another, to the target.
    exits: BTreeMap<(Node, PartId), Weight>,
    sweeper: Sweeper,
    /// Where each label of a ghost came from. Its origin is its index here plus the node count.
    imports: Vec<(PartId, LabelId)>,
}

/// What the caller of the rounds needs to know of a part after a sweep.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub has_fresh_labels: bool,
    /// The target's best label, if this part owns the target.
    pub arrival: Option<(LabelId, Totals)>,
    /// Once no label is fresh anywhere, the least of these bounds the optimum.
    pub lower_bound: Weight,
    pub labels: u64,
}

impl Part {
    /// `nodes` has an entry for each node of `graph`, and `k` is one or more.
    pub fn new(id: PartId, graph: Graph, nodes: Nodes, query: Query, k: usize) -> Self {
        let Nodes { names, owners, no_transit } = nodes;
        let own = |name| names.binary_search(&name).ok().filter(|&node| owners[node] == id);
        let [source, target] = [query.source, query.target].map(|end| Some(own(end)? as Node));
        let mut filter = Filter::default();
        for node in (0..names.len()).filter(|&node| no_transit[node] || owners[node] != id) {
            filter.no_transit.insert(node as Node);
        }
        Self {
            id,
            graph,
            filter,
            source,
            target,
            max_delay: query.max_delay,
            rule: Cheapest(k),
            least_delays: vec![INFINITE; names.len()],
            exits: BTreeMap::new(),
            sweeper: Sweeper::new(names.len(), target),
            imports: Vec::new(),
            names,
            owners,
        }
    }

    /// The index of the node that a message is about, unless it is misdirected.
    fn addressed(&self, message: &Message) -> Option<Node> {
        let node = self.names.binary_search(&message.node).ok()?;
        (message.to == self.id && message.totals.delay <= self.max_delay).then_some(node as Node)
    }

    /// The rounds take only such messages.
    pub fn accepts(&self, message: &Message) -> bool {
        self.addressed(message).is_some()
    }

    /// Takes in lower delays of this part's nodes, spreads them as far as they go here, and gives
    /// those of its ghosts. The first round is that of the target's owner, without messages.
    pub fn spread_delays(
        &mut self,
        inbox: &[Message],
        budget: &mut Budget,
    ) -> Result<Vec<Message>, Stop> {
        let mut news = Vec::from_iter(self.target.map(|target| (target, 0)));
        for message in inbox {
            budget.spend(1)?;
            let node = self.addressed(message).expect("the message was accepted");
            self.exits.insert((node, message.from), message.totals.delay);
            news.push((node, message.totals.delay));
        }
        let mut lowered = Vec::new();
        for (node, delay) in news {
            if delay < self.least_delays[node as usize] {
                self.least_delays[node as usize] = delay;
                lowered.push(node);
            }
        }
        let within = |delay: Weight| if delay <= self.max_delay { delay } else { INFINITE };
        let mut labels = DelayLabels {
            view: View { graph: &self.graph, filter: &self.filter },
            target: self.target,
            add: |delay, arc: &Arc| within(delay + arc.delay),
            delays: &mut self.least_delays,
        };
        let mut outbox = Vec::new();
        let report = |node: Node, delay| {
            let (to, node) = (self.owners[node as usize], self.names[node as usize]);
            if to != self.id {
                let totals = Totals { cost: 0, delay };
                outbox.push(Message { from: self.id, to, node, totals, label: 0 });
            }
        };
        labels.dijkstra(&lowered, report, budget)?;
        Ok(outbox)
    }

    /// Extends the fresh labels of this part's nodes and those that came in for its ghosts, and
    /// gives the new ones that can cross a cut. `best` is the target's best label so far. The first
    /// round is that of the source's owner, and only labels the source.
    pub fn sweep(
        &mut self,
        inbox: &[Message],
        best: Totals,
        budget: &mut Budget,
    ) -> Result<Vec<Message>, Stop> {
        self.sweeper.best = self.sweeper.best.min(best);
        if let Some(source) = self.source.take() {
            self.sweeper.start(source, &mut self.rule, budget)?;
        } else {
            self.import(inbox, budget)?;
            let view = View { graph: &self.graph, filter: &self.filter };
            let room = |node| {
                let enterable = view.passes(node) || Some(node) == self.target;
                self.max_delay.checked_sub(self.least_delays[node as usize]).filter(|_| enterable)
            };
            self.sweeper.sweep(view, (room, self.max_delay), &mut self.rule, budget)?;
        }
        self.export(budget)
    }

    fn import(&mut self, inbox: &[Message], budget: &mut Budget) -> Result<(), Stop> {
        for message in inbox {
            budget.spend(1)?;
            let node = self.addressed(message).expect("the message was accepted");
            let origin = u32::try_from(self.names.len() + self.imports.len());
            let id = self.sweeper.arena.push(Step::start(origin.map_err(|_| Stop::Memory)?))?;
            self.imports.push((message.from, message.label));
            self.sweeper.fresh.push(Fresh { totals: message.totals, id, node });
        }
        self.sweeper.fresh.sort_by_key(|label| label.node);
        Ok(())
    }

    fn export(&self, budget: &mut Budget) -> Result<Vec<Message>, Stop> {
        let mut outbox = Vec::new();
        for &Fresh { totals, id: label, node } in &self.sweeper.fresh {
            budget.spend(1)?;
            for (&(_, to), &delay) in self.exits.range((node, 0)..=(node, PartId::MAX)) {
                let at_least = Totals { delay: totals.delay + delay, ..totals };
                if at_least.delay <= self.max_delay && at_least < self.sweeper.best {
                    let node = self.names[node as usize];
                    outbox.push(Message { from: self.id, to, node, totals, label });
                }
            }
        }
        Ok(outbox)
    }

    pub fn progress(&self) -> Progress {
        Progress {
            has_fresh_labels: !self.sweeper.fresh.is_empty(),
            arrival: self.sweeper.arrival.map(|label| (label, self.sweeper.best)),
            lower_bound: self.sweeper.lower_bound(),
            labels: u64::from(self.sweeper.arena.count()) - self.imports.len() as u64,
        }
    }

    /// The end of a label's walk, as far back as it lies in this part, and the label that it goes
    /// on from unless it starts at the source. Heads are named as in the whole network, and edges
    /// as in this part. None if there is no such label.
    pub fn trace(&self, label: LabelId) -> Option<Stretch> {
        let known = label < self.sweeper.arena.count();
        let (origin, mut arcs) = known.then(|| self.sweeper.arena.walk(&self.graph, label))?;
        arcs.iter_mut().for_each(|arc| arc.head = self.names[arc.head as usize]);
        let import = (origin as usize).checked_sub(self.names.len());
        Some(Stretch { arcs, before: import.map(|import| self.imports[import]) })
    }
}

pub struct Stretch {
    pub arcs: Vec<Arc>,
    pub before: Option<(PartId, LabelId)>,
}
