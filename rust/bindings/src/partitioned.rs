//! One part of a partitioned K-BFM, as the worker that holds it sees it.

use boundpath_core::graph::{self, Arc, Edge, Node, Route, Totals, WEIGHT_CEILING, Weight};
use boundpath_core::problem::{self, Query};
use boundpath_core::runtime::{self, Budget, Stop};
use boundpath_core::thesis::partitioned::{self, Message, Nodes, PartId, Progress};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::{self, input_error, resource};
use crate::graph::{Column, EdgeColumns, edges_in, slice};
use crate::thesis::checked_k;

/// A message is this many numbers in a flat array: to, from, node, label, cost and delay.
const FIELDS: usize = 6;

/// The messages that go out, and what ran out if the round was cut short.
type Outbox<'py> = (Bound<'py, PyArray1<u64>>, Option<&'static str>);
/// An arc's head, edge, cost and delay.
type Step = (Node, Edge, Weight, Weight);
type Stretch = (Vec<Step>, Option<(PartId, u32)>);

#[pyclass(module = "boundpath._native")]
pub struct Part {
    part: partitioned::Part,
    /// The bytes that the rounds so far have left allocated.
    held: isize,
}

#[pymethods]
impl Part {
    #[new]
    fn new(
        py: Python<'_>,
        id: PartId,
        nodes: (Column<'_, Node>, Column<'_, PartId>, Column<'_, bool>),
        edges: EdgeColumns<'_>,
        directed: bool,
        query: (Node, Node, Weight),
        k: usize,
    ) -> PyResult<Self> {
        let nodes = Nodes {
            names: slice(&nodes.0)?.to_vec(),
            owners: slice(&nodes.1)?.to_vec(),
            no_transit: slice(&nodes.2)?.to_vec(),
        };
        let count = nodes.names.len();
        if [nodes.owners.len(), nodes.no_transit.len()] != [count; 2] || !nodes.names.is_sorted() {
            return Err(input_error("a part needs ascending nodes, each with an owner and a flag"));
        }
        let edges = edges_in(&edges)?;
        let (source, target, max_delay) = query;
        let query = Query { source, target, max_delay: max_delay.min(WEIGHT_CEILING) };
        let k = checked_k(k)?;
        py.detach(|| {
            let graph = graph::Graph::new(count, edges, directed).map_err(input_error)?;
            Ok(Self { part: partitioned::Part::new(id, graph, nodes, query, k), held: 0 })
        })
    }

    fn spread_delays<'py>(
        &mut self,
        inbox: Column<'py, u64>,
        allowance: (f64, usize),
    ) -> PyResult<Outbox<'py>> {
        self.round(&inbox, allowance, partitioned::Part::spread_delays)
    }

    fn sweep<'py>(
        &mut self,
        inbox: Column<'py, u64>,
        best: (Weight, Weight),
        allowance: (f64, usize),
    ) -> PyResult<Outbox<'py>> {
        let best = Totals { cost: best.0, delay: best.1 };
        self.round(&inbox, allowance, |part, inbox, budget| part.sweep(inbox, best, budget))
    }

    /// Whether any label is fresh, the target's label with its cost and delay, a lower bound, and
    /// the number of labels.
    fn progress(&self) -> (bool, Option<(u32, Weight, Weight)>, Weight, u64) {
        let Progress { has_fresh_labels, arrival, lower_bound, labels } = self.part.progress();
        let arrival = arrival.map(|(label, totals)| (label, totals.cost, totals.delay));
        (has_fresh_labels, arrival, lower_bound, labels)
    }

    fn trace(&self, label: u32) -> PyResult<Stretch> {
        let stretch =
            self.part.trace(label).ok_or_else(|| input_error("there is no such label"))?;
        let steps = stretch.arcs.iter().map(|arc| (arc.head, arc.edge, arc.cost, arc.delay));
        Ok((steps.collect(), stretch.before))
    }
}

impl Part {
    /// `memory` is for all of this part's rounds together.
    fn round<'py>(
        &mut self,
        inbox: &Column<'py, u64>,
        (seconds, memory): (f64, usize),
        round: impl FnOnce(&mut partitioned::Part, &[Message], &mut Budget) -> Sent + Send,
    ) -> PyResult<Outbox<'py>> {
        let py = inbox.py();
        let inbox: Vec<Message> = slice(inbox)?
            .chunks(FIELDS)
            .map(|fields| decode(fields).filter(|message| self.part.accepts(message)))
            .collect::<Option<_>>()
            .ok_or_else(|| input_error("a message is not for this part"))?;
        let left = memory.saturating_sub(self.held.max(0) as usize);
        let (sent, grown) = call::run(py, (seconds, left, false, None), |budget| {
            let before = runtime::held();
            let sent = round(&mut self.part, &inbox, budget);
            let sent = sent.and_then(|sent| budget.check().map(|()| sent));
            let sent = sent.map(|sent| sent.iter().flat_map(encode).collect::<Vec<u64>>());
            let leaving = sent.as_ref().map_or(0, |sent| sent.capacity() * size_of::<u64>());
            (sent, runtime::held().wrapping_sub(before) - leaving as isize)
        })?;
        self.held += grown;
        let stopped = sent.as_ref().err().copied().map(resource);
        Ok((sent.unwrap_or_default().into_pyarray(py), stopped))
    }
}

type Sent = Result<Vec<Message>, Stop>;

fn encode(&Message { from, to, node, totals, label }: &Message) -> [u64; FIELDS] {
    [to.into(), from.into(), node.into(), label.into(), totals.cost, totals.delay]
}

fn decode(fields: &[u64]) -> Option<Message> {
    let &[to, from, node, label, cost, delay] = fields else { return None };
    let [to, from, node, label] = [to, from, node, label].map(|field| u32::try_from(field).ok());
    let totals = Totals { cost, delay };
    Some(Message { from: from?, to: to?, node: node?, totals, label: label? })
}

/// K-BFM's answer from the walk that the parts traced, if any. `work` is the labels and the sweeps.
#[pyfunction]
pub fn answer_from_walk(
    py: Python<'_>,
    source: Node,
    walk: Option<Vec<Step>>,
    lower_bound: Weight,
    stopped: Option<&str>,
    work: (u64, u64),
) -> PyResult<Answer> {
    let total = |weight: fn(&Step) -> Weight| {
        walk.iter().flatten().map(weight).fold(0, Weight::saturating_add)
    };
    if total(|step| step.2).max(total(|step| step.3)) > 2 * WEIGHT_CEILING {
        return Err(input_error("the walk is heavier than any in a network"));
    }
    let arc = |(head, edge, cost, delay): Step| Arc { head, edge, cost, delay };
    let routes = walk.map(|walk| Route::from_walk(source, walk.into_iter().map(arc)));
    let mut answer = problem::Answer {
        routes: routes.into_iter().collect(),
        lower_bound,
        stopped: stopped.map(|name| if name == "memory" { Stop::Memory } else { Stop::Time }),
        labels: work.0,
        sweeps: work.1,
    };
    boundpath_core::thesis::kbfm::keep_only_a_proof(&mut answer);
    Answer::new(py, answer)
}
