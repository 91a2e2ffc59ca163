//! What one run of a query is given: its variables and its limits.

use crate::memory::{self, TryPush};
use crate::{Node, Result};

/// The value of a variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Variable {
    /// A string.
    String(String),
    /// A number.
    Number(f64),
    /// A whole number. JSONPath compares it exactly, even past 2^53.
    Integer(i64),
    /// A boolean.
    Boolean(bool),
    /// JSON's `null`. XPath takes it for an empty set of nodes.
    Null,
    /// Nodes of the tree that the query runs on. JSONPath takes one for its value, and none for a missing value.
    Nodes(Vec<Node>),
}

/// The variables and the limits of a run. The default has neither.
#[derive(Default)]
pub struct Scope<'a> {
    variables: Vec<(Vec<u8>, Variable)>,
    pub(super) work_limit: Option<u64>,
    pub(super) interrupt: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> Scope<'a> {
    /// No variables and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `$name` a value, in place of any that it had.
    pub fn bind(&mut self, name: &str, value: Variable) -> Result<&mut Self> {
        match self.variables.iter_mut().find(|(own, _)| own == name.as_bytes()) {
            Some((_, old)) => *old = value,
            None => self.variables.try_push((memory::copied(name.as_bytes())?, value))?,
        }
        Ok(self)
    }

    /// Ends a run with [`Error::WorkLimit`](crate::Error::WorkLimit) after this many steps. A step is
    /// about one node visited or one value read.
    pub fn set_work_limit(&mut self, steps: u64) -> &mut Self {
        self.work_limit = Some(steps);
        self
    }

    /// Has a run call `interrupt` every few milliseconds, and end with
    /// [`Error::Interrupted`](crate::Error::Interrupted) once that gives `true`.
    pub fn set_interrupt(&mut self, interrupt: &'a (dyn Fn() -> bool + Sync)) -> &mut Self {
        self.interrupt = Some(interrupt);
        self
    }

    pub(super) fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|(own, _)| own == name.as_bytes()).map(|(_, value)| value)
    }
}
