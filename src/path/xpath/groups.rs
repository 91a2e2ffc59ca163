//! A path's answer for each of many contexts, kept as the links of its steps.

use std::cell::{Ref, RefCell};

use super::item::Item;
use super::links::Links;
use crate::path::budget::Budget;
use crate::{Result, memory};

/// A context of some step, and the number of that step. Contexts whose ways meet have the same answer.
pub(super) type Way = (usize, usize);

#[derive(Default)]
pub(super) struct Groups {
    /// All the answers together.
    pub items: Vec<Item>,
    pub steps: Vec<Links>,
    /// The answer that was last listed.
    latest: RefCell<(Option<Way>, Vec<usize>)>,
}

/// Puts in `members` the indices that some steps lead to from a context of the first, in order.
pub(super) fn follow(steps: &[Links], context: usize, members: &mut Vec<usize>, budget: &Budget<'_>) -> Result<()> {
    let tidy = |indices: &mut Vec<usize>| {
        indices.sort_unstable();
        indices.dedup();
    };
    members.clear();
    members.try_reserve(1)?;
    members.push(context);
    for (step, links) in steps.iter().enumerate() {
        let (contexts, mut distinct) = (if step == 0 { Vec::new() } else { memory::copied(members)? }, 64);
        members.clear();
        for member in contexts.into_iter().chain((step == 0).then_some(context)) {
            budget.spend(links.append(member, 0..links.count(member), members)?)?;
            // Neighbours may share most of their targets.
            if members.len() > 2 * distinct {
                tidy(members);
                distinct = distinct.max(members.len());
            }
        }
        tidy(members);
    }
    Ok(())
}

impl Groups {
    /// For each context, whether its answer has a marked item.
    pub fn any(&self, marks: Vec<bool>) -> Result<Vec<bool>> {
        self.steps.iter().rev().try_fold(marks, |marks, links| links.any(&marks))
    }

    /// Follows the steps that lead to just one node.
    #[inline]
    pub fn way(&self, mut at: usize) -> Way {
        for (step, links) in self.steps.iter().enumerate() {
            match links.only(at) {
                Some(next) => at = next,
                None => return (at, step),
            }
        }
        (at, self.steps.len())
    }

    /// The indices of a context's answer, in order. They must be dropped before the next are asked for.
    pub fn members(&self, context: usize, budget: &Budget<'_>) -> Result<Ref<'_, [usize]>> {
        let way @ (at, step) = self.way(context);
        if self.latest.borrow().0 != Some(way) {
            let (latest, members) = &mut *self.latest.borrow_mut();
            *latest = None;
            follow(&self.steps[step..], at, members, budget)?;
            *latest = Some(way);
        }
        Ok(Ref::map(self.latest.borrow(), |(_, members)| &members[..]))
    }

    #[inline]
    pub fn count(&self, context: usize, budget: &Budget<'_>) -> Result<usize> {
        let (at, step) = self.way(context);
        match &self.steps[step..] {
            [] => Ok(1),
            [links, rest @ ..] if rest.is_empty() || links.count(at) == 0 => Ok(links.count(at)),
            _ => Ok(self.members(context, budget)?.len()),
        }
    }

    #[inline]
    pub fn first(&self, context: usize, budget: &Budget<'_>) -> Result<Option<usize>> {
        let (at, step) = self.way(context);
        match &self.steps[step..] {
            [] => Ok(Some(at)),
            [links, ..] if links.count(at) == 0 => Ok(None),
            [links] if let Some(first) = links.first(at) => Ok(Some(first)),
            _ => Ok(self.members(context, budget)?.first().copied()),
        }
    }
}
