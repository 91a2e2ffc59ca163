//! Predicates that read no position, for a whole set of contexts.
//!
//! A path that must exist, or that is compared with something free, is followed from all contexts together, and the
//! verdicts on its ends are carried back along its links. That takes linear time on every axis. Any other predicate
//! is evaluated for one context after another, once its paths have been followed in the same way.

use std::cell::OnceCell;

use super::item::{self, Item, REAL};
use super::run::{Frame, Prepared, Row, Run};
use super::syntax::{Comparison, Expr, Function, Id, Start, Step, Type};
use super::text::{Origin, Probe};
use crate::Result;
use crate::memory::{self, TryPush};

/// The labels whose verdicts are remembered for a predicate that reads only names.
const REMEMBERED_NAMES: usize = 256;

/// Gives an operand's verdict on each item.
type Ask<'a> = &'a dyn Fn(&[Item], Id) -> Result<Vec<bool>>;

/// A comparison of paths from the context with something free.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub paths: Id,
    comparison: Comparison,
    free: Id,
}

impl<'a> Run<'a> {
    pub fn filter(&self, items: &mut Vec<Item>, predicates: &[Id]) -> Result<()> {
        for &predicate in predicates {
            let marks = self.truth(items, predicate)?;
            item::retain(items, &marks);
        }
        Ok(())
    }

    /// An expression as a boolean, with each of a set as its context.
    pub fn truth(&self, items: &[Item], id: Id) -> Result<Vec<bool>> {
        self.model.budget.spend(1 + items.len() as u64)?;
        if items.is_empty() {
            return Ok(Vec::new());
        } else if self.must_split(id) {
            let mut marks = memory::with_capacity(items.len())?;
            for (root, own) in self.model.by_document(items) {
                marks.extend(self.within(&root).truth(own, id)?);
            }
            return Ok(marks);
        }
        match self.expr(id) {
            _ if self.facts(id).is_free() => memory::filled(items.len(), self.boolean(id, &Row::REPEATED)?),
            _ if self.facts(id).reads_only_name() => self.truth_by_name(items, id),
            _ if let Some(subject) = self.subject(id) => self.truth_by_value(items, id, subject),
            Expr::Or(operands) | Expr::Union(operands) => {
                self.decide(items, operands, true, &|items, one| self.truth(items, one))
            }
            Expr::And(operands) => self.decide(items, operands, false, &|items, one| self.truth(items, one)),
            Expr::Call(function @ (Function::Not | Function::Boolean), arguments) => {
                let mut marks = self.truth(items, arguments[0])?;
                marks.iter_mut().for_each(|mark| *mark ^= *function == Function::Not);
                Ok(marks)
            }
            Expr::Path(Start::Context, _) => self.reaches(items, id, None),
            _ if let Some(search) = self.search(id) => {
                self.with_probe(search, |probe| self.reaches(items, search.paths, Some(probe)))
            }
            _ => self.truth_by_row(items, id),
        }
    }

    /// Asks each operand about those items that no earlier one has found to be `decisive`.
    fn decide(&self, items: &[Item], operands: &[Id], decisive: bool, ask: Ask<'_>) -> Result<Vec<bool>> {
        let mut marks = ask(items, operands[0])?;
        for &operand in &operands[1..] {
            self.model.budget.spend(items.len() as u64)?;
            let mut open = memory::with_capacity(items.len())?;
            open.extend(items.iter().zip(&marks).filter(|&(_, &mark)| mark != decisive).map(|(&item, _)| item));
            if open.is_empty() {
                break;
            }
            marks
                .iter_mut()
                .filter(|mark| **mark != decisive)
                .zip(ask(&open, operand)?)
                .for_each(|(mark, new)| *mark = new);
        }
        Ok(marks)
    }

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

    pub fn search(&self, id: Id) -> Option<Search> {
        let &Expr::Compare(comparison, left, right) = self.expr(id) else { return None };
        let both = [
            Search { paths: left, comparison, free: right },
            Search { paths: right, comparison: comparison.mirrored(), free: left },
        ];
        both.into_iter().find(|one| {
            self.is_relative(one.paths) && self.facts(one.free).is_free() && self.gives(one.free) != Type::Boolean
        })
    }

    pub fn with_probe<T>(&self, search: Search, work: impl FnOnce(&Probe<'_>) -> Result<T>) -> Result<T> {
        let Search { paths, comparison, free } = search;
        let comparand = self.hoisted_comparand(free, self.compares_numbers(comparison, paths, free))?;
        work(&Probe {
            passes: &|value| Ok(comparand.holds_for_text(comparison, value)),
            only: comparand.only(comparison),
        })
    }

    /// For each item, whether relative paths lead from it to a node, and to one whose value passes if there is a probe.
    fn reaches(&self, items: &[Item], paths: Id, probe: Option<&Probe<'_>>) -> Result<Vec<bool>> {
        if let Expr::Union(operands) = self.expr(paths) {
            return self.decide(items, operands, true, &|items, one| self.reaches(items, one, probe));
        }
        let groups = self.groups_of(items, self.relative_steps(paths).unwrap_or_default())?;
        groups.any(match probe {
            Some(probe) => self.test_values(&groups.items, probe)?,
            None => memory::filled(groups.items.len(), true)?,
        })
    }

    fn test_values(&self, items: &[Item], probe: &Probe<'_>) -> Result<Vec<bool>> {
        self.model.test_values(items, probe, |item| self.names.string_value(item, Some(Origin::Scattered)))
    }

    /// The one path whose string-value is all that an expression reads of its context, as in `contains(@a, 'b')`.
    pub fn subject(&self, id: Id) -> Option<Id> {
        let mut subject = None;
        let applies = self.gives(id) != Type::Nodes && self.search(id).is_none() && self.find_subject(id, &mut subject);
        subject.filter(|_| applies)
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
            Expr::Path(Start::Context, _) => {
                subject.replace(id).is_none_or(|other| expr.is_context() && self.expr(other).is_context())
            }
            _ if self.gives(id) == Type::Nodes || self.facts(id).reads_place() => false,
            _ => expr.operands().all(|operand| {
                let is_path = self.gives(operand) == Type::Nodes && !self.facts(operand).is_free();
                (!is_path || is_read_as_string(operand)) && self.find_subject(operand, subject)
            }),
        }
    }

    /// An expression as a boolean, given the string-value of its subject.
    pub fn holds_for(&self, id: Id, value: &[u8]) -> Result<bool> {
        self.boolean(id, &Row { value: Some(value), ..Row::REPEATED })
    }

    fn truth_by_value(&self, items: &[Item], id: Id, subject: Id) -> Result<Vec<bool>> {
        let probe = Probe { passes: &|value| self.holds_for(id, value), only: None };
        let steps @ [_, ..] = self.relative_steps(subject).unwrap_or_default() else {
            return self.test_values(items, &probe);
        };
        let groups = self.groups_of(items, steps)?;
        // Only the first node of each context's answer is read.
        let (mut firsts, mut is_read) =
            (memory::with_capacity(items.len())?, memory::filled(groups.items.len(), false)?);
        for context in 0..items.len() {
            let first = groups.first(context, &self.model.budget)?;
            first.into_iter().for_each(|at| is_read[at] = true);
            firsts.push(first);
        }
        let mut read = groups.items;
        item::retain(&mut read, &is_read);
        let (mut verdicts, without) = (is_read, self.holds_for(id, b"")?);
        verdicts
            .iter_mut()
            .filter(|mark| **mark)
            .zip(self.test_values(&read, &probe)?)
            .for_each(|(mark, new)| *mark = new);
        memory::collected(firsts.into_iter().map(|first| first.map_or(without, |at| verdicts[at])))
    }

    fn truth_by_name(&self, items: &[Item], id: Id) -> Result<Vec<bool>> {
        let (mut marks, mut known) = (memory::with_capacity(items.len())?, [None; REMEMBERED_NAMES]);
        for item in items {
            let slot = &mut known[item.label as usize % REMEMBERED_NAMES];
            marks.push(match *slot {
                Some((label, mark)) if label == item.label && item.role == REAL => mark,
                _ => {
                    let mark = self.boolean(id, &Row { contexts: &[*item], ..Row::REPEATED })?;
                    *slot = (item.role == REAL).then_some((item.label, mark));
                    mark
                }
            });
        }
        Ok(marks)
    }

    fn truth_by_row(&self, items: &[Item], id: Id) -> Result<Vec<bool>> {
        let (mut marks, frame) = (memory::with_capacity(items.len())?, self.frame(items, id)?);
        for (index, contexts) in items.chunks(1).enumerate() {
            marks.push(self.boolean(id, &Row { contexts, frame: &frame, index, ..Row::REPEATED })?);
        }
        Ok(marks)
    }

    /// Evaluates those parts of an expression that gain from being evaluated for all contexts together.
    pub fn frame(&self, items: &[Item], id: Id) -> Result<Frame> {
        let mut frame = Vec::new();
        self.prepare_operands(items, id, &mut frame)?;
        frame.sort_unstable_by_key(|&(id, _)| id);
        Ok(frame)
    }

    fn prepare_operands(&self, items: &[Item], id: Id, frame: &mut Frame) -> Result<()> {
        let expr = self.expr(id);
        let takes_booleans = match *expr {
            Expr::Compare(_, left, right) => self.gives(left) == Type::Boolean || self.gives(right) == Type::Boolean,
            _ => matches!(expr, Expr::Or(_) | Expr::And(_) | Expr::Call(Function::Not | Function::Boolean, _)),
        };
        for operand in expr.operands() {
            let facts = self.facts(operand);
            let is_boolean = facts.gives == Type::Boolean || facts.gives == Type::Nodes && takes_booleans;
            match self.relative_steps(operand) {
                _ if facts.is_free() => {}
                _ if is_boolean && !facts.reads_place() => {
                    frame.try_push((operand, Prepared::Truth(self.truth(items, operand)?)))?
                }
                Some(steps) => {
                    frame.try_push((operand, Prepared::Nodes(self.groups_of(items, steps)?, OnceCell::new())))?
                }
                None => self.prepare_operands(items, operand, frame)?,
            }
        }
        Ok(())
    }

    /// The answer of a path for one row, if it has been prepared.
    pub fn prepared_nodes(&self, id: Id, row: &Row<'_>) -> Result<Option<Vec<Item>>> {
        let Some(Prepared::Nodes(groups, _)) = row.prepared(id) else { return Ok(None) };
        memory::collected(groups.members(row.index, &self.model.budget)?.into_iter().map(|at| groups.items[at]))
            .map(Some)
    }
}
