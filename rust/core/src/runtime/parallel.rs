//! Runs tasks on threads that end with the call. No pool outlives it, so a forked child works.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};

use super::budget::{Budget, POLL_INTERVAL, Stop};

/// The results of `task(0)` to `task(count - 1)` in that order, or the first reason to stop.
///
/// Each thread makes one `state` for all its tasks, and has a budget of its own with an equal
/// share of the memory. The calling thread watches for cancellation.
pub fn map<S, T: Send>(
    count: usize,
    threads: usize,
    budget: &mut Budget,
    state: impl Fn() -> S + Sync,
    task: impl Fn(usize, &mut S, &mut Budget) -> Result<T, Stop> + Sync,
) -> Result<Vec<T>, Stop> {
    let next = AtomicUsize::new(0);
    let work = |budget: &mut Budget| {
        let mut state = state();
        std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
            .take_while(|&index| index < count)
            .map(|index| Ok((index, task(index, &mut state, budget)?)))
            .collect::<Result<Vec<_>, Stop>>()
    };
    let threads = threads.min(count);
    let mut done = if threads > 1 { on_threads(threads, budget, &work)? } else { Vec::new() };
    // With one thread, or if none could start, all the tasks are still to do.
    if done.len() < count {
        done.extend(work(budget)?);
    }
    done.sort_unstable_by_key(|&(index, _)| index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}

/// Both results. `second` gets a thread of its own, if the system grants one.
pub(crate) fn join<T: Send>(first: impl FnOnce() -> T, second: impl Fn() -> T + Sync) -> (T, T) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, &second);
        let first = first();
        let joined = thread.map_or_else(|_| Ok(second()), |thread| thread.join());
        (first, joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn on_threads<T: Send>(
    threads: usize,
    budget: &Budget,
    work: &(impl Fn(&mut Budget) -> Result<Vec<T>, Stop> + Sync),
) -> Result<Vec<T>, Stop> {
    let mut allowance = budget.allowance();
    if !allowance.shared {
        allowance.memory /= threads;
    }
    let halt = &AtomicBool::new(false);
    let (sender, receiver) = channel();
    std::thread::scope(|scope| {
        for sender in vec![sender; threads] {
            let worker =
                move || sender.send(work(&mut Budget::new(allowance, &|| halt.load(Relaxed))));
            let _ = std::thread::Builder::new().spawn_scoped(scope, worker);
        }
        let mut done = Vec::new();
        let stop = loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(Ok(results)) => done.extend(results),
                Ok(Err(stop)) => break stop,
                Err(RecvTimeoutError::Timeout) if budget.is_cancelled() => break Stop::Cancelled,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(done),
            }
        };
        halt.store(true, Relaxed);
        Err(stop)
    })
}
