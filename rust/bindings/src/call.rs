//! Runs a solver without the GIL, under a budget that Ctrl-C cancels.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use boundpath_core::budget::{Allowance, Budget, Stop};
use pyo3::prelude::*;

pyo3::import_exception!(boundpath._errors, InputError);

/// Seconds, bytes, and whether the bytes are for all running queries together.
pub type Limits = (f64, usize, bool);

pub fn input_error(cause: impl ToString) -> PyErr {
    InputError::new_err(cause.to_string())
}

/// What ran out, as Python names it. A cancelled call raises, and so never gets this far.
pub fn resource(stop: Stop) -> &'static str {
    if stop == Stop::Memory { "memory" } else { "time" }
}

/// Raises whatever a signal handler raised while `solver` ran.
pub fn run<T: Send>(
    py: Python<'_>,
    (seconds, memory, shared): Limits,
    solver: impl FnOnce(&mut Budget) -> T + Send,
) -> PyResult<T> {
    let deadline = Duration::try_from_secs_f64(seconds)
        .ok()
        .and_then(|limit| Instant::now().checked_add(limit));
    py.detach(|| {
        let watch = SignalWatch::default();
        let result =
            solver(&mut Budget::new(Allowance { deadline, memory, shared }, &|| watch.poll()));
        watch.raised.take().map_or(Ok(result), Err)
    })
}

#[derive(Default)]
struct SignalWatch {
    /// Signals reach only the main thread, so any other need not wait for the GIL a second time.
    on_main_thread: Cell<Option<bool>>,
    raised: RefCell<Option<PyErr>>,
}

impl SignalWatch {
    fn poll(&self) -> bool {
        if self.on_main_thread.get() != Some(false) && self.raised.borrow().is_none() {
            // Attaching fails only while the interpreter shuts down under a daemon thread.
            self.raised.replace(Python::try_attach(|py| self.check(py).err()).flatten());
        }
        self.raised.borrow().is_some()
    }

    fn check(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        if self.on_main_thread.get().is_none() {
            let threading = py.import("threading")?;
            let current = threading.call_method0("current_thread")?;
            self.on_main_thread.set(Some(current.is(&threading.call_method0("main_thread")?)));
        }
        Ok(())
    }
}
