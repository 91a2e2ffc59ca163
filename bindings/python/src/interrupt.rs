//! Long work without the GIL, which still answers Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use tdag::Error;

use crate::errors::{Failure, Outcome};

/// Looking for a signal takes the GIL, which may mean a wait of 5 ms.
const PAUSE: Duration = Duration::from_millis(50);

/// Work on fewer nodes or bytes than this ends before anyone loses patience.
const BRIEF: usize = 1 << 20;

/// Carries a Python exception, from a signal handler or a file object, past the library's frames.
pub struct Watch(Mutex<(Instant, Option<PyErr>)>);

impl Watch {
    fn state(&self) -> MutexGuard<'_, (Instant, Option<PyErr>)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs Python code. After an exception, which is kept for the caller, this gives only `None`.
    pub fn call<T>(&self, code: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        if self.state().1.is_some() {
            return None;
        }
        let outcome = Python::try_attach(|py| py.check_signals().and_then(|()| code(py)))?;
        let mut state = self.state();
        state.0 = Instant::now();
        outcome.map_err(|error| state.1 = Some(error)).ok()
    }

    /// Whether it is time to hear from Python again.
    pub fn is_due(&self) -> bool {
        self.state().0.elapsed() >= PAUSE
    }

    /// Fails if the work should end. Cheap enough to call every few microseconds.
    pub fn check(&self) -> tdag::Result<()> {
        if self.is_due() { self.call(|_| Ok(())).ok_or(Error::Interrupted) } else { Ok(()) }
    }
}

/// Runs `work` without the GIL. It should look at its watch often.
pub fn watched<T: Send>(py: Python<'_>, work: impl FnOnce(&Watch) -> tdag::Result<T> + Send) -> Outcome<T> {
    let watch = Watch(Mutex::new((Instant::now(), None)));
    let outcome = py.detach(|| work(&watch));
    let raised = watch.state().1.take();
    raised.map_or_else(|| Ok(outcome?), |error| Err(Failure::Python(error)))
}

/// The same for work on `size` nodes or bytes that cannot look at a watch. If long, it gets a thread,
/// which a signal leaves to finish alone. So it must change nothing that others can see.
pub fn apart<T: Send + 'static>(
    py: Python<'_>,
    size: usize,
    work: impl FnOnce() -> tdag::Result<T> + Send + 'static,
) -> Outcome<T> {
    watched(py, move |watch| {
        if size < BRIEF {
            return work();
        }
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new().spawn(move || drop(sender.send(work())))?;
        loop {
            match receiver.recv_timeout(PAUSE) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => watch.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().expect_err("it sent nothing"))
                }
            }
        }
    })
}
