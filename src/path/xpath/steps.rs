//! One step of a path with its predicates, for a whole set of contexts.

use super::groups::Groups;
use super::item::{self, Item};
use super::links::Links;
use super::run::Run;
use super::sweep::Sweep;
use super::syntax::{Axis, Id, Step, Test};
use crate::Result;
use crate::memory::{self, TryPush};

/// So few contexts each get a sweep of their own, if that can stop early.
const FEW_CONTEXTS: usize = 8;

/// So do more on the child axis, if they have this many nodes below them on average.
const LARGE_CONTEXT: u64 = 1024;

impl<'a> Run<'a> {
    /// The predicates before the first that may read a position, and the rest.
    pub fn split_predicates<'p>(&self, predicates: &'p [Id]) -> (&'p [Id], &'p [Id]) {
        predicates.split_at(predicates.iter().take_while(|&&one| !self.facts(one).is_positional()).count())
    }

    pub fn step(&self, contexts: &[Item], step: &Step) -> Result<Vec<Item>> {
        let parents = self.model.parents_for(contexts, step.axis)?;
        let mut targets = self.candidates(contexts, &parents, step)?;
        let (_, positional) = self.split_predicates(&step.predicates);
        if !positional.is_empty() && !targets.is_empty() {
            let links = Links::new(self.model, contexts, &parents, step.axis, &targets)?;
            self.keep_by_position(&links, &mut targets, positional)?;
        }
        Ok(targets)
    }

    /// Follows a relative path, and remembers what came from where.
    pub fn groups_of(&self, contexts: &[Item], steps: &[Step]) -> Result<Groups> {
        let mut groups = Groups::default();
        if steps.is_empty() {
            groups.items = memory::copied(contexts)?;
        }
        for step in steps {
            let contexts = if groups.steps.is_empty() { contexts } else { &groups.items };
            let parents = self.model.parents_for(contexts, step.axis)?;
            let mut targets = self.candidates(contexts, &parents, step)?;
            let mut links = Links::new(self.model, contexts, &parents, step.axis, &targets)?;
            if let (_, positional @ [_, ..]) = self.split_predicates(&step.predicates) {
                links = self.link_by_position(&links, &mut targets, positional)?;
            }
            groups.steps.try_push(links)?;
            groups.items = targets;
            if groups.items.is_empty() {
                break;
            }
        }
        Ok(groups)
    }

    /// The nodes on the axis that pass the node test and the leading predicates without positions. Those past the
    /// last position that the next predicate allows may be missing.
    fn candidates(&self, contexts: &[Item], parents: &[Item], step: &Step) -> Result<Vec<Item>> {
        let (plain, positional) = self.split_predicates(&step.predicates);
        let are_large = || {
            contexts.iter().map(|one| one.below() / LARGE_CONTEXT).fold(0, u64::saturating_add) >= contexts.len() as u64
        };
        if let Some(&first) = positional.first()
            && Sweep::covers(step.axis)
            && !step.axis.is_reverse()
            && (contexts.len() <= FEW_CONTEXTS || step.axis == Axis::Child && are_large())
            && let Some(enough) = self.last_position(first)?
        {
            return self.first_candidates(contexts, parents, step, enough);
        }
        let mut found = match &self.plan.tests[step.test] {
            Test::Namespace(name) => self.names.namespaces(contexts, name)?,
            _ if step.axis == Axis::Namespace => Vec::new(),
            _ => self.model.reach(contexts, parents, step.axis, self.plan.labels[step.test])?,
        };
        self.filter(&mut found, plain).map(|()| found)
    }

    fn first_candidates(&self, contexts: &[Item], parents: &[Item], step: &Step, enough: usize) -> Result<Vec<Item>> {
        let (mut all, (plain, _)) = (Vec::new(), self.split_predicates(&step.predicates));
        for context in contexts.chunks(1) {
            let mut sweep = Sweep::new(self.model, context, parents, step.axis, self.plan.labels[step.test])?;
            let (before, mut batch) = (all.len(), enough);
            while all.len() - before < enough && !sweep.is_done() {
                let mut found = sweep.next(self.model, batch)?;
                self.filter(&mut found, plain)?;
                item::extend(&mut all, found)?;
                batch = batch.saturating_mul(4);
            }
        }
        item::normalize(&mut all);
        Ok(all)
    }
}
