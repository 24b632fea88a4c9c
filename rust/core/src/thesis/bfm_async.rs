//! BFM-BDMCP (Figure 2-14), asynchronous: a node is scanned with the label that it has by then.
//!
//! So one sweep can carry a label along many edges, and the answer depends on the order of the
//! nodes. A sweep takes O(m log n) time at most. Space is O(m), and 8 bytes for each label.

use super::agenda::Agenda;
use super::single_label::SingleLabels;
use crate::graph::Weight;
use crate::problem::Answer;
use crate::search::Task;

pub fn solve(task: &mut Task, max_delay: Weight) -> Answer {
    let mut agenda = Agenda::starting_at(task.ends.0);
    let answer = SingleLabels::run(task, max_delay, |labels, budget| {
        while let Some(node) = agenda.pop() {
            labels.scan(node, |head, _| agenda.push(head), budget)?;
        }
        Ok(())
    });
    Answer { sweeps: agenda.sweeps(), ..answer }
}
