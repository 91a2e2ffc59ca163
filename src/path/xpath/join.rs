//! Equality with a path whose answers overlap from one context to the next, as in `. = preceding::a` and
//! `@to = ../a/@id`. The path's values are sorted once, and each context then takes a search.

use super::frame::Prepared;
use super::groups::{Groups, follow};
use super::run::Run;
use super::syntax::Step;
use super::text::Values;
use crate::Result;
use crate::memory::{self, TryPush};
use crate::path::budget::Budget;

/// Sorting pays once the answers are this many times as long as the contexts and the distinct nodes together.
const LEAST_OVERLAP: f64 = 8.0;

pub(super) struct Join {
    /// The last step that leaves its contexts.
    step: usize,
    /// Each node of the answers, and the place among that step's targets of one that leads to it. They are in order
    /// of value and then of place.
    nodes: Vec<usize>,
    places: Vec<usize>,
}

impl Join {
    /// `None` if the answers overlap little.
    pub fn new(run: &Run<'_>, path: &Prepared, steps: &[Step]) -> Result<Option<Self>> {
        let (Groups { items, steps: links, .. }, budget) = (&path.groups, &run.model.budget);
        let leaving = steps.iter().rposition(|step| !step.axis.is_downward());
        let Some(step) = leaving.filter(|_| !items.is_empty()) else { return Ok(None) };
        let (contexts, own) = (links[0].contexts() as f64, &links[step]);
        let places = own.places(links.get(step + 1).map_or(items.len(), |next| next.contexts()));
        let pairs: f64 = (0..own.contexts()).map(|context| own.count(context) as f64).sum();
        let length = pairs / own.contexts() as f64 * items.len() as f64 / places as f64;
        if contexts * length < LEAST_OVERLAP * (contexts + items.len() as f64) {
            return Ok(None);
        }
        let (values, mut pairs, mut members) = (path.values(run)?, Vec::new(), Vec::new());
        for place in 0..places {
            follow(&links[step + 1..], own.at(place), &mut members, budget)?;
            members.iter().try_for_each(|&member| pairs.try_push((member, place)))?;
        }
        budget.spend(pairs.len() as u64)?;
        pairs.sort_unstable_by_key(|&(node, place)| (values.get(node), place));
        pairs.dedup_by_key(|&mut (node, place)| (values.get(node), place));
        let nodes = memory::collected(pairs.iter().map(|&(node, _)| node))?;
        Ok(Some(Self { step, nodes, places: memory::collected(pairs.iter().map(|&(_, place)| place))? }))
    }

    /// Whether a context's answer has a node with a value.
    pub fn has(
        &self,
        groups: &Groups,
        values: &Values,
        context: usize,
        value: &[u8],
        budget: &Budget<'_>,
    ) -> Result<bool> {
        let first = self.nodes.partition_point(|&node| values.get(node) < value);
        let places = &self.places[first..][..self.nodes[first..].partition_point(|&node| values.get(node) == value)];
        let mut contexts = Vec::new();
        follow(&groups.steps[..self.step], context, &mut contexts, budget)?;
        for context in contexts {
            if groups.steps[self.step].has_any(context, places, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
