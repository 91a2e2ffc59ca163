//! Counts the work of one run.

use std::cell::Cell;

use super::Scope;
use crate::{Error, Result};

/// The steps between two looks at the caller's interrupt.
const STEPS_PER_POLL: u64 = 1 << 15;

pub(super) struct Budget<'a> {
    scope: &'a Scope<'a>,
    spent: Cell<u64>,
    next_check: Cell<u64>,
}

impl<'a> Budget<'a> {
    pub fn new(scope: &'a Scope<'a>) -> Self {
        Self { scope, spent: Cell::new(0), next_check: Cell::new(0) }
    }

    #[inline]
    pub fn spend(&self, steps: u64) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(steps));
        if self.spent.get() > self.next_check.get() { self.check() } else { Ok(()) }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    #[cold]
    fn check(&self) -> Result<()> {
        let limit = self.scope.work_limit.unwrap_or(u64::MAX);
        if self.spent.get() > limit {
            return Err(Error::WorkLimit { limit });
        }
        if self.scope.interrupt.is_some_and(|interrupt| interrupt()) {
            return Err(Error::Interrupted);
        }
        self.next_check.set(self.spent.get().saturating_add(STEPS_PER_POLL).min(limit));
        Ok(())
    }
}
