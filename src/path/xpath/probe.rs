//! Predicates that come down to a test of one string-value, such as `a/@b > 3` and `contains(., 'c')`.

use super::item::Item;
use super::run::{Row, Run};
use super::syntax::{Comparison, Expr, Function, Id, Start, Step, Type};
use crate::{Result, memory};

/// The most values whose verdicts are remembered while a set is tested, and the bytes of the longest.
const REMEMBERED: usize = 1 << 9;
const LONGEST_REMEMBERED: usize = 46;

#[derive(Clone, Copy)]
pub(super) enum Probe {
    /// Some node of the paths compares so with something free.
    Any { paths: Id, comparison: Comparison, free: Id },
    /// An expression holds that reads no more of its context than the string-value of the path's first node.
    First { path: Id, whole: Id },
}

impl Probe {
    pub fn paths(self) -> Id {
        let (Self::Any { paths, .. } | Self::First { path: paths, .. }) = self;
        paths
    }
}

#[derive(Clone, Copy)]
struct Verdict {
    text: [u8; LONGEST_REMEMBERED],
    length: u8,
    passes: bool,
}

impl<'a> Run<'a> {
    /// The steps of a path from the context.
    pub fn relative_steps(&self, id: Id) -> Option<&'a [Step]> {
        if let Expr::Path(Start::Context, steps) = self.expr(id) { Some(steps) } else { None }
    }

    /// Whether it is a path from the context, or a union of such.
    fn is_relative(&self, id: Id) -> bool {
        match self.expr(id) {
            Expr::Union(operands) => operands.iter().all(|&operand| self.is_relative(operand)),
            _ => self.relative_steps(id).is_some(),
        }
    }

    pub fn probe(&self, id: Id) -> Option<Probe> {
        if let &Expr::Compare(comparison, left, right) = self.expr(id) {
            for (paths, comparison, free) in [(left, comparison, right), (right, comparison.mirrored(), left)] {
                if self.is_relative(paths) && self.facts(free).is_free() && self.gives(free) != Type::Boolean {
                    return Some(Probe::Any { paths, comparison, free });
                }
            }
        }
        let mut subject = None;
        let applies = self.gives(id) != Type::Nodes && self.find_subject(id, &mut subject);
        subject.filter(|_| applies).map(|path| Probe::First { path, whole: id })
    }

    /// For an expression that is read as a string or a number if it is a path.
    fn find_subject(&self, id: Id, subject: &mut Option<Id>) -> bool {
        let expr = self.expr(id);
        let is_read_as_string = |operand: Id| match *expr {
            Expr::Call(function, _) => function.takes_strings(),
            Expr::Compare(_, left, right) => {
                self.expr(operand).is_context()
                    && self.gives(left) != Type::Boolean
                    && self.gives(right) != Type::Boolean
            }
            _ => matches!(expr, Expr::Arithmetic(..) | Expr::Negate(_)),
        };
        match expr {
            _ if self.facts(id).is_free() => true,
            Expr::Path(Start::Context, _) => subject.replace(id).is_none_or(|other| self.is_same_path(id, other)),
            _ if self.gives(id) == Type::Nodes || self.facts(id).reads_place() => false,
            _ => expr.operands().all(|operand| {
                let is_path = self.gives(operand) == Type::Nodes && !self.facts(operand).is_free();
                (!is_path || is_read_as_string(operand)) && self.find_subject(operand, subject)
            }),
        }
    }

    fn is_same_path(&self, one: Id, other: Id) -> bool {
        let parts = |step: &'a Step| (step.axis, &self.plan.tests[step.test], &step.predicates);
        let steps = |id| self.relative_steps(id).unwrap_or_default().iter().map(parts);
        steps(one).eq(steps(other))
    }

    /// The verdict where the paths lead to no node.
    pub fn passes_without_node(&self, probe: Probe) -> Result<bool> {
        if let Probe::First { whole, .. } = probe { self.holds_for(whole, b"") } else { Ok(false) }
    }

    fn holds_for(&self, id: Id, value: &[u8]) -> Result<bool> {
        self.boolean(id, &Row { value: Some(value), ..Row::REPEATED })
    }

    /// For each item, whether its string-value passes.
    pub fn test_values(&self, items: &[Item], probe: Probe) -> Result<Vec<bool>> {
        match probe {
            _ if items.is_empty() => Ok(Vec::new()),
            Probe::Any { paths, comparison, free } => {
                let comparand = self.hoisted_comparand(free, self.compares_numbers(comparison, paths, free))?;
                self.mark(items, comparand.needed_bytes(), &mut |value| Ok(comparand.holds_for_text(comparison, value)))
            }
            Probe::First { path, whole } => match self.expr(whole) {
                Expr::Call(Function::Contains, arguments) if self.seeks_in(path, arguments) => {
                    let finder = self.finder(arguments[1])?;
                    self.mark(items, usize::MAX, &mut |value| Ok(finder.find(value).is_some()))
                }
                Expr::Call(Function::StartsWith, arguments) if self.seeks_in(path, arguments) => {
                    let start = self.fixed_text(arguments[1]).unwrap_or_default();
                    self.mark(items, start.len(), &mut |value| Ok(value.starts_with(start)))
                }
                _ => self.mark_by_expression(items, whole),
            },
        }
    }

    fn seeks_in(&self, path: Id, arguments: &[Id]) -> bool {
        arguments[0] == path && self.fixed_text(arguments[1]).is_some()
    }

    /// `test` reads only the first `needed` bytes of a value.
    fn mark(&self, items: &[Item], needed: usize, test: &mut dyn FnMut(&[u8]) -> Result<bool>) -> Result<Vec<bool>> {
        let mut marks = memory::filled(items.len(), false)?;
        let mut visit = |at: usize, value: &[u8]| test(value).map(|passes| marks[at] = passes);
        for (at, item) in items.iter().enumerate().filter(|(_, item)| item.is_namespace()) {
            visit(at, self.names.uri_of(item))?;
        }
        self.model.each_value(items, needed, visit)?;
        Ok(marks)
    }

    /// An expression takes a while, so a value that repeats is mostly tested once.
    fn mark_by_expression(&self, items: &[Item], whole: Id) -> Result<Vec<bool>> {
        let mut verdicts = memory::filled(items.len().min(REMEMBERED).next_power_of_two(), None::<Verdict>)?;
        self.mark(items, usize::MAX, &mut |value| {
            if value.len() > LONGEST_REMEMBERED {
                return self.holds_for(whole, value);
            }
            let hash =
                value.iter().rev().take(8).fold(value.len(), |hash, &byte| hash.wrapping_mul(33) ^ usize::from(byte));
            let mask = verdicts.len() - 1;
            match &mut verdicts[hash & mask] {
                Some(known) if known.text[..known.length.into()] == *value => Ok(known.passes),
                slot => {
                    let (passes, length) = (self.holds_for(whole, value)?, value.len() as u8);
                    let new = slot.insert(Verdict { text: [0; LONGEST_REMEMBERED], length, passes });
                    new.text[..value.len()].copy_from_slice(value);
                    Ok(passes)
                }
            }
        })
    }
}
