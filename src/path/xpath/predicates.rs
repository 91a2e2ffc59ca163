//! Predicates that read no position, for a whole set of contexts.
//!
//! A path that must exist, or that is compared with something free, is followed from all contexts together, and the
//! verdicts on its ends are carried back along its links. That takes linear time on every axis. Any other predicate
//! is evaluated for one context after another, once its paths have been followed in the same way.

use super::frame::Frame;
use super::item::{self, Item, REAL};
use super::probe::Probe;
use super::run::{Row, Run};
use super::syntax::{Expr, Function, Id, Start};
use crate::{Result, memory};

/// The labels whose verdicts are remembered for a predicate that reads only names.
const REMEMBERED_NAMES: usize = 256;

/// Gives an operand's verdict on each item.
type Ask<'a> = &'a dyn Fn(&[Item], Id) -> Result<Vec<bool>>;

impl Run<'_> {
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
            _ if let Some(probe) = self.probe(id) => match probe {
                Probe::Any { paths, .. } => self.reaches(items, paths, Some(probe)),
                Probe::First { .. } => self.first_passes(items, probe),
            },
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

    /// For each item, whether relative paths lead from it to a node, and to one whose value passes if there is a probe.
    fn reaches(&self, items: &[Item], paths: Id, probe: Option<Probe>) -> Result<Vec<bool>> {
        if let Expr::Union(operands) = self.expr(paths) {
            return self.decide(items, operands, true, &|items, one| self.reaches(items, one, probe));
        }
        let groups = match (self.relative_steps(paths).unwrap_or_default(), probe) {
            ([], Some(probe)) => return self.test_values(items, probe),
            (steps, _) => self.groups_of(items, steps)?,
        };
        groups.any(match probe {
            Some(probe) => self.test_values(&groups.items, probe)?,
            None => memory::filled(groups.items.len(), true)?,
        })
    }

    fn first_passes(&self, items: &[Item], probe: Probe) -> Result<Vec<bool>> {
        let steps @ [_, ..] = self.relative_steps(probe.paths()).unwrap_or_default() else {
            return self.test_values(items, probe);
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
        let (mut verdicts, without) = (is_read, self.passes_without_node(probe)?);
        verdicts
            .iter_mut()
            .filter(|mark| **mark)
            .zip(self.test_values(&read, probe)?)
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
        let (mut marks, frame) = (memory::with_capacity(items.len())?, Frame::new(self, items, id)?);
        for (index, contexts) in items.chunks(1).enumerate() {
            marks.push(self.boolean(id, &Row { contexts, frame: Some(&frame), index, ..Row::REPEATED })?);
        }
        Ok(marks)
    }
}
