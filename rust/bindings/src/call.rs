//! Runs a solver without the GIL, under a budget that Ctrl-C cancels.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use boundpath_core::runtime::{self, Budget, Stop};
use pyo3::prelude::*;

pyo3::import_exception!(boundpath._errors, InputError);

/// Seconds, bytes, whether the bytes are for all running queries together, and a function that
/// raises to cancel the call. The last stands in for Ctrl-C off the main thread.
pub type Allowance = (f64, usize, bool, Option<Py<PyAny>>);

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
    (seconds, memory, shared, check): Allowance,
    solver: impl FnOnce(&mut Budget) -> T + Send,
) -> PyResult<T> {
    let deadline = Duration::try_from_secs_f64(seconds)
        .ok()
        .and_then(|limit| Instant::now().checked_add(limit));
    py.detach(|| {
        let watch =
            Watch { check: check.as_ref(), listening: Cell::new(None), raised: RefCell::new(None) };
        let result =
            solver(&mut Budget::new(runtime::Allowance { deadline, memory, shared }, &|| {
                watch.poll()
            }));
        watch.raised.take().map_or(Ok(result), Err)
    })
}

struct Watch<'a> {
    check: Option<&'a Py<PyAny>>,
    /// Signals reach only the main thread, so any other need not wait for the GIL a second time.
    listening: Cell<Option<bool>>,
    raised: RefCell<Option<PyErr>>,
}

impl Watch<'_> {
    fn poll(&self) -> bool {
        if self.listening.get() != Some(false) && self.raised.borrow().is_none() {
            // Attaching fails only while the interpreter shuts down under a daemon thread.
            self.raised.replace(Python::try_attach(|py| self.look(py).err()).flatten());
        }
        self.raised.borrow().is_some()
    }

    fn look(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        if let Some(check) = self.check {
            check.call0(py)?;
        } else if self.listening.get().is_none() {
            let threading = py.import("threading")?;
            let current = threading.call_method0("current_thread")?;
            self.listening.set(Some(current.is(&threading.call_method0("main_thread")?)));
        }
        Ok(())
    }
}
