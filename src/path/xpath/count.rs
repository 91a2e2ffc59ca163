//! Counts the nodes of a plain path on the DAG, without listing them.

use super::item::Item;
use super::labels::{CONTENT, HOLDER, Labels, TEXT};
use super::run::{Row, Run};
use super::scan::Wanted;
use super::stream::Stream;
use super::syntax::{Axis, Expr, Id, Start};
use crate::memory;
use crate::select::{self, MAX_STEPS};
use crate::{Error, Label, Result};

/// A path of child steps is first listed for this many nodes, which spares a short answer the pass over the DAG.
const LISTED_FIRST: usize = 64;

/// A step without predicates: whether it goes down any distance, and the labels that it takes.
pub(super) type Plain<'a> = (bool, Labels<'a>);

impl<'a> Run<'a> {
    pub fn plain(&self, axis: Axis, test: usize) -> Option<Plain<'a>> {
        let classes = match axis {
            Axis::Child | Axis::Descendant => CONTENT,
            Axis::Attribute | Axis::AttributeBelow => HOLDER,
            _ => return None,
        };
        Some((matches!(axis, Axis::Descendant | Axis::AttributeBelow), self.plan.labels[test].among(classes)))
    }

    /// `None` if the path is not plain.
    pub fn count_plain(&self, id: Id, row: &Row<'_>) -> Result<Option<u64>> {
        let (contexts, steps) = match self.expr(id) {
            Expr::Path(Start::Root, steps) => (self.roots, steps),
            Expr::Path(Start::Context, steps) => (row.contexts, steps),
            _ => return Ok(None),
        };
        let plain =
            steps.iter().map_while(|step| self.plain(step.axis, step.test).filter(|_| step.predicates.is_empty()));
        let mut plain = memory::collected(plain)?;
        let (Some((&(descends, last), before)), Some(first)) = (plain.split_last(), contexts.first()) else {
            return Ok(None);
        };
        let passes_attribute =
            self.model.is_attached(first) || before.iter().any(|(_, labels)| labels.classes & HOLDER != 0);
        if plain.len() < steps.len()
            || first.depth > MAX_STEPS.saturating_sub(plain.len()) as u64
            || plain.len() > MAX_STEPS
            || passes_attribute
        {
            return Ok(None);
        }
        if plain.iter().all(|&(descends, _)| !descends) {
            let listed = Stream::new(self, id, row, LISTED_FIRST)?.collect(self, LISTED_FIRST)?.len();
            if listed < LISTED_FIRST {
                return Ok(Some(listed as u64));
            }
        }
        let count = self.count_below(contexts, &plain)?;
        if !descends || last.classes & TEXT == 0 {
            return Ok(count);
        }
        // Each attribute on the way has a text as its value, which the count took in.
        plain.last_mut().into_iter().for_each(|step| step.1 = Labels::of(self.model.tree, HOLDER));
        Ok(count.zip(self.count_below(contexts, &plain)?).map(|(all, values)| all.saturating_sub(values)))
    }

    /// The contexts are neighbours at one depth.
    fn count_below(&self, contexts: &[Item], steps: &[Plain<'a>]) -> Result<Option<u64>> {
        let tests = memory::collected(steps.iter().map(|&(_, labels)| move |label: Label| labels.has(label)))?;
        let above = (0..contexts[0].depth).map(|_| select::Step { descendant: false, test: select::Test::Any });
        let own = steps
            .iter()
            .zip(&tests)
            .map(|(&(descendant, _), test)| select::Step { descendant, test: select::Test::Labels(test) });
        self.model.budget.spend(self.model.cost_of_pass())?;
        match self.model.tree.select_steps(&memory::collected(above.chain(own))?) {
            Ok(selection) => Ok(Some(selection.count_among(contexts[0].node..contexts[contexts.len() - 1].end))),
            Err(Error::PatternTooComplex { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }
}
