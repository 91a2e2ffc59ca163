//! A path's answer for each of many contexts, kept as the links of its steps.

use super::item::Item;
use super::links::Links;
use crate::path::budget::Budget;
use crate::{Result, memory};

pub(super) struct Groups {
    /// All the answers together.
    pub items: Vec<Item>,
    pub steps: Vec<Links>,
}

impl Groups {
    /// For each context, whether its answer has a marked item.
    pub fn any(&self, marks: Vec<bool>) -> Result<Vec<bool>> {
        self.steps.iter().rev().try_fold(marks, |marks, links| links.any(&marks))
    }

    /// Follows the steps that lead to just one node, up to the last step. Gives that node and the steps left.
    #[inline]
    fn narrow(&self, mut at: usize) -> (usize, &[Links]) {
        let mut rest = &self.steps[..];
        while let [links, _, ..] = rest
            && links.count(at) == 1
            && let Some(Some(next)) = links.first(at)
        {
            (at, rest) = (next, &rest[1..]);
        }
        (at, rest)
    }

    /// The indices of a context's answer, in order.
    pub fn members(&self, context: usize, budget: &Budget<'_>) -> Result<Vec<usize>> {
        let tidy = |indices: &mut Vec<usize>| {
            indices.sort_unstable();
            indices.dedup();
        };
        let (at, rest) = self.narrow(context);
        let mut members = memory::copied(&[at])?;
        for links in rest {
            let (mut next, mut distinct) = (Vec::new(), 64);
            for &member in &members {
                budget.spend(links.append(member, 0..links.count(member), &mut next)?)?;
                // Neighbours may share most of their targets.
                if next.len() > 2 * distinct {
                    tidy(&mut next);
                    distinct = distinct.max(next.len());
                }
            }
            tidy(&mut next);
            members = next;
        }
        Ok(members)
    }

    pub fn count(&self, context: usize, budget: &Budget<'_>) -> Result<usize> {
        match self.narrow(context) {
            (_, []) => Ok(1),
            (at, [links, rest @ ..]) if rest.is_empty() || links.count(at) == 0 => Ok(links.count(at)),
            _ => Ok(self.members(context, budget)?.len()),
        }
    }

    pub fn first(&self, context: usize, budget: &Budget<'_>) -> Result<Option<usize>> {
        match self.narrow(context) {
            (at, []) => Ok(Some(at)),
            (at, [links, ..]) if links.count(at) == 0 => Ok(None),
            (at, [links]) if let Some(first) = links.first(at) => Ok(first),
            _ => Ok(self.members(context, budget)?.first().copied()),
        }
    }
}
