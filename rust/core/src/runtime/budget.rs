//! The deadline, memory limit and cancellation that every solver obeys.
//!
//! A solver calls [`Budget::spend`] as it works and [`Budget::reserve`] before one large
//! allocation. Growth in between is seen by the counting allocator.

use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::memory;

/// Units of work, about one for each arc or label looked at, between two checks. Fewer stop a
/// search sooner, and read the clock more often.
const WORK_BETWEEN_CHECKS: u64 = 4096;
/// Shorter notices Ctrl-C sooner, and takes Python's lock more often.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_millis(15);
/// The same for a plain pass over an array, whose items cost far less.
const ITEMS_BETWEEN_CHECKS: usize = 1 << 16;
/// The bytes worth freeing on another thread, and the same for a caller who is already waiting.
const SLOW_TO_FREE: isize = 32 << 20;
const SLOW_TO_FREE_WHEN_LATE: isize = 2 << 20;
/// A look at the address space is a system call, which a query that holds less than this is spared.
const FIRST_LOOK: usize = 64 << 10;
/// With less address space left, a thread may get no arena from the allocator and take a whole page
/// for each block. The count says little then, so every check looks.
const TIGHT_ADDRESS_SPACE: usize = 256 << 20;
/// For what is mapped between two looks, and for the caller to build its result.
const SPARE_ADDRESS_SPACE: usize = 8 << 20;

/// What all running budgets held when they last checked.
static HELD_BY_ALL: AtomicIsize = AtomicIsize::new(0);

/// For a forked child, in which the parent's other threads will never give back what they held.
pub fn forget_running() {
    HELD_BY_ALL.store(0, Relaxed);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Cancelled,
}

#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub deadline: Option<Instant>,
    pub memory: usize,
    /// Whether `memory` is for all running budgets together, and not for this one alone.
    pub shared: bool,
}

impl Allowance {
    pub const UNLIMITED: Self = Self { deadline: None, memory: usize::MAX, shared: false };
}

/// A budget belongs to the thread that made it.
pub struct Budget<'a> {
    allowance: Allowance,
    cancelled: &'a dyn Fn() -> bool,
    next_poll: Option<Instant>,
    work: u64,
    next_check: u64,
    baseline: isize,
    published: isize,
    /// The count of memory at which the address space is looked at again.
    next_look: usize,
    is_late: bool,
}

impl<'a> Budget<'a> {
    /// `cancelled` may be slow: it is asked once in 15 ms at most.
    pub fn new(allowance: Allowance, cancelled: &'a dyn Fn() -> bool) -> Self {
        Self {
            allowance,
            cancelled,
            next_poll: None,
            work: 0,
            next_check: WORK_BETWEEN_CHECKS,
            baseline: memory::held(),
            published: 0,
            next_look: FIRST_LOOK,
            is_late: false,
        }
    }

    pub fn unlimited() -> Self {
        Self::new(Allowance::UNLIMITED, &|| false)
    }

    pub fn allowance(&self) -> Allowance {
        self.allowance
    }

    /// The work spent so far. Unlike time it is the same on every run, so solvers may steer by it.
    pub fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work as u64;
        if self.work < self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    pub fn check(&mut self) -> Result<(), Stop> {
        let now = Instant::now();
        if now >= *self.next_poll.get_or_insert(now + POLL_INTERVAL) {
            if self.is_cancelled() {
                self.is_late = true;
                return Err(Stop::Cancelled);
            }
            self.next_poll = None;
        }
        if self.allowance.deadline.is_some_and(|deadline| now >= deadline) {
            self.is_late = true;
            return Err(Stop::Time);
        }
        self.reserve(0)?;
        self.next_check = self.work + WORK_BETWEEN_CHECKS;
        Ok(())
    }

    /// Visits `items` in a plain pass, which counts as no work but can be stopped.
    #[inline]
    pub(crate) fn each<T>(
        &mut self,
        mut items: impl Iterator<Item = T>,
        mut visit: impl FnMut(T),
    ) -> Result<(), Stop> {
        let mut count = 0;
        items.try_for_each(|item| {
            visit(item);
            count += 1;
            if count % ITEMS_BETWEEN_CHECKS == 0 { self.check() } else { Ok(()) }
        })
    }

    /// Likewise, into a vector. Filling a large one waits for every page.
    pub fn collect<T>(
        &mut self,
        mut items: impl ExactSizeIterator<Item = T>,
    ) -> Result<Vec<T>, Stop> {
        if items.len() > ITEMS_BETWEEN_CHECKS {
            self.reserve(items.len() * size_of::<T>())?;
        }
        let mut all = Vec::with_capacity(items.len());
        while items.len() > ITEMS_BETWEEN_CHECKS {
            all.extend(items.by_ref().take(ITEMS_BETWEEN_CHECKS));
            self.check()?;
        }
        all.extend(items);
        Ok(all)
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        (self.cancelled)()
    }

    /// Fails unless `bytes` more would fit.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Stop> {
        if self.allowance.memory == Allowance::UNLIMITED.memory {
            return Ok(());
        }
        let held = self.held();
        let change = held - std::mem::replace(&mut self.published, held);
        let by_all = HELD_BY_ALL.fetch_add(change, Relaxed) + change;
        let counted = if self.allowance.shared { by_all } else { held };
        let counted = counted.max(0) as usize;
        let fits = counted.saturating_add(bytes) <= self.allowance.memory
            && (!self.allowance.shared || self.fits_address_space(counted, bytes));
        if fits { Ok(()) } else { Err(Stop::Memory) }
    }

    /// Whether `bytes` can be mapped, and what is `counted` can still double.
    fn fits_address_space(&mut self, counted: usize, bytes: usize) -> bool {
        let wanted = counted.saturating_add(bytes);
        if wanted < self.next_look {
            return true;
        }
        let needed = wanted.saturating_add(counted).saturating_add(SPARE_ADDRESS_SPACE);
        let left = memory::address_space_left().unwrap_or(usize::MAX);
        let roomy = left.checked_sub(needed.saturating_add(TIGHT_ADDRESS_SPACE));
        self.next_look = roomy.map_or(0, |spare| counted + spare / 8);
        needed <= left
    }

    /// Starts the count of memory again at `kept` bytes, between two queries of a batch.
    pub(crate) fn recount(&mut self, kept: usize) {
        self.baseline = memory::held().wrapping_sub(kept as isize);
    }

    pub(crate) fn held(&self) -> isize {
        memory::held().wrapping_sub(self.baseline).max(0)
    }

    /// Drops what a solver has finished with. Freeing much memory takes longer than a caller who
    /// set a deadline may wait, so that is left to another thread. Since the freed bytes are then
    /// not seen here, call this only when the query is ending.
    pub fn discard<T: Send + 'static>(&self, state: T) {
        if self.held() > if self.is_late { SLOW_TO_FREE_WHEN_LATE } else { SLOW_TO_FREE } {
            // If no thread can start, the closure and its state are dropped here.
            let _ = std::thread::Builder::new().spawn(move || drop(state));
        }
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        if self.published != 0 {
            HELD_BY_ALL.fetch_sub(self.published, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_is_counted_while_it_is_held() {
        let mut budget = Budget::new(Allowance { memory: 1000, ..Allowance::UNLIMITED }, &|| false);
        let held = std::hint::black_box(vec![1u8; 600]);
        assert_eq!(budget.reserve(400), Ok(()));
        assert_eq!(budget.reserve(401), Err(Stop::Memory));
        drop(held);
        assert_eq!(budget.reserve(1000), Ok(()));
    }

    #[test]
    fn a_long_pass_is_stopped_and_a_short_one_is_not() {
        let allowance = Allowance { deadline: Some(Instant::now()), ..Allowance::UNLIMITED };
        let mut budget = Budget::new(allowance, &|| false);
        assert_eq!(budget.collect(0..3), Ok(vec![0, 1, 2]));
        assert_eq!(budget.collect(0..1 << 20), Err(Stop::Time));
        assert_eq!(budget.each(0..1 << 20, drop), Err(Stop::Time));
        assert_eq!(Budget::unlimited().collect(0..200_000), Ok((0..200_000).collect()));
    }

    #[test]
    fn a_spent_budget_keeps_failing() {
        let allowance = Allowance { deadline: Some(Instant::now()), ..Allowance::UNLIMITED };
        let mut budget = Budget::new(allowance, &|| false);
        assert_eq!(budget.spend(10_000), Err(Stop::Time));
        assert_eq!(budget.spend(1), Err(Stop::Time));
    }
}
