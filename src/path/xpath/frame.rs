//! The parts of a predicate that are evaluated for all its contexts together, before the rest is for one at a time.

use std::cell::{Cell, OnceCell, RefCell};

use super::comparand::Comparand;
use super::groups::{Groups, Way};
use super::item::Item;
use super::join::Join;
use super::model::once;
use super::run::Run;
use super::syntax::{Expr, Function, Id, Type};
use super::text::Values;
use crate::Result;
use crate::memory::TryPush;

/// Each list is in order of the expressions.
#[derive(Default)]
pub(super) struct Frame {
    truths: Vec<(Id, Vec<bool>)>,
    paths: Vec<(Id, Prepared)>,
}

/// A path that has been followed from all contexts.
pub(super) struct Prepared {
    pub groups: Groups,
    values: OnceCell<Values>,
    pub join: OnceCell<Option<Join>>,
    /// What was last made of an answer. Neighbours share one where the path first goes up.
    pub sum: Cell<Option<(Way, f64)>>,
    pub comparand: RefCell<Option<(Way, Comparand)>>,
}

impl Prepared {
    /// Those of all the answers together.
    #[inline]
    pub fn values(&self, run: &Run<'_>) -> Result<&Values> {
        once(&self.values, || run.names.values(&self.groups.items))
    }
}

#[inline]
fn find<T>(parts: &[(Id, T)], id: Id) -> Option<&T> {
    parts.binary_search_by_key(&id, |&(own, _)| own).ok().map(|at| &parts[at].1)
}

impl Frame {
    pub fn new(run: &Run<'_>, items: &[Item], id: Id) -> Result<Self> {
        let mut frame = Self::default();
        if !run.facts(id).is_free() {
            frame.add_operands(run, items, id)?;
        }
        frame.truths.sort_unstable_by_key(|&(id, _)| id);
        frame.paths.sort_unstable_by_key(|&(id, _)| id);
        Ok(frame)
    }

    fn add_operands(&mut self, run: &Run<'_>, items: &[Item], id: Id) -> Result<()> {
        let expr = run.expr(id);
        let takes_booleans = match *expr {
            Expr::Compare(_, left, right) => run.gives(left) == Type::Boolean || run.gives(right) == Type::Boolean,
            _ => matches!(expr, Expr::Or(_) | Expr::And(_) | Expr::Call(Function::Not | Function::Boolean, _)),
        };
        for operand in expr.operands() {
            let facts = run.facts(operand);
            let is_boolean = facts.gives == Type::Boolean || facts.gives == Type::Nodes && takes_booleans;
            match run.relative_steps(operand) {
                _ if facts.is_free() => {}
                _ if is_boolean && !facts.reads_place() => {
                    self.truths.try_push((operand, run.truth(items, operand)?))?
                }
                Some(steps) => self.add_path(operand, run.groups_of(items, steps)?)?,
                None => self.add_operands(run, items, operand)?,
            }
        }
        Ok(())
    }

    /// Out of line, to keep it off the stack of nested predicates.
    #[inline(never)]
    fn add_path(&mut self, id: Id, groups: Groups) -> Result<()> {
        let (values, join, sum, comparand) = Default::default();
        self.paths.try_push((id, Prepared { groups, values, join, sum, comparand }))
    }

    #[inline]
    pub fn truth(&self, id: Id) -> Option<&Vec<bool>> {
        find(&self.truths, id)
    }

    #[inline]
    pub fn path(&self, id: Id) -> Option<&Prepared> {
        find(&self.paths, id)
    }
}
