//! Attributes that hold for all below their element: `xml:lang`, and the declarations of namespaces.

use super::item::{self, Item, NONE};
use super::labels::Labels;
use super::model::Model;
use super::syntax::Axis;
use super::text::Values;
use crate::memory::{self, TryPush};
use crate::{Node, Result};

/// All such attributes of one kind, found in one pass, so that no node has to search its ancestors.
pub(super) struct Inherited {
    pub attributes: Vec<Item>,
    pub values: Values,
    /// For each, the one that held before it.
    outer: Vec<usize>,
    /// From each of these nodes on, the innermost one that holds.
    changes: Vec<(Node, usize)>,
}

impl Inherited {
    pub fn new<'a>(model: &Model<'a>, labels: Labels<'a>) -> Result<Self> {
        let attributes = model.reach(&model.roots, &[], Axis::AttributeBelow, labels)?;
        let elements = model.parents(&attributes)?;
        let (mut outer, mut changes) = (memory::with_capacity(attributes.len())?, Vec::new());
        let mut open = Vec::<(Node, usize)>::new();
        let innermost = |open: &[(Node, usize)]| open.last().map_or(NONE, |&(_, attribute)| attribute);
        let owners = item::parents_among(&elements, &attributes)?;
        let ranges = owners.iter().map(|&owner| elements.get(owner).map_or((0, 0), |one| (one.node, one.end)));
        // A last range past the tree closes the others.
        for (at, (start, end)) in ranges.chain([(Node::MAX, Node::MAX)]).enumerate() {
            while let Some((end, _)) = open.pop_if(|(end, _)| *end <= start) {
                changes.try_push((end, innermost(&open)))?;
            }
            outer.try_push(innermost(&open))?;
            open.try_push((end, at))?;
            changes.try_push((start, at))?;
        }
        Ok(Self { values: model.values(&attributes)?, attributes, outer, changes })
    }

    /// The indices of those on an item's ancestors or itself, from the innermost.
    pub fn around(&self, item: &Item) -> impl Iterator<Item = usize> {
        let after = self.changes.partition_point(|&(node, _)| node < item.next());
        let within = |at: usize| (at < self.attributes.len()).then_some(at);
        let first = self.changes.get(after.wrapping_sub(1)).and_then(|&(_, at)| within(at));
        std::iter::successors(first, move |&at| within(self.outer[at]))
    }
}
