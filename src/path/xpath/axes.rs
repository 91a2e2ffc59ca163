//! The set that an axis and a node test lead to from a whole set of contexts.

use super::item::{self, Item, REAL};
use super::labels::{CONTENT, ELEMENT, HOLDER, Labels};
use super::model::Model;
use super::scan::{Region, Wanted};
use super::sweep::Sweep;
use super::syntax::Axis;
use crate::memory::{self, TryPush};
use crate::path::Borrowed;
use crate::{Node, Result};

/// Contexts with this many nodes for each are asked for their attributes, which costs less than a scan then.
const SPARSE: u64 = 64;

/// So are this many contexts, wherever they lie.
const FEW: u64 = 8;

/// Whether an item passes a node test on an axis that may hold any kind of node.
fn passes(item: &Item, labels: Labels<'_>) -> bool {
    labels.classes == CONTENT || item.role == REAL && labels.has(item.label)
}

impl<'a> Model<'a> {
    /// Any axis but that of namespaces. `parents` is as [`Self::parents_for`] gives it.
    pub fn reach(&self, contexts: &[Item], parents: &[Item], axis: Axis, labels: Labels<'a>) -> Result<Vec<Item>> {
        if labels.is_empty() || contexts.is_empty() {
            return Ok(Vec::new());
        }
        self.budget.spend(contexts.len() as u64)?;
        let along = |axis| self.reach(contexts, parents, axis, labels);
        let sweep = || Sweep::new(self, contexts, parents, axis, labels)?.next(self, usize::MAX);
        match axis {
            Axis::Itself => item::those(contexts, |item| passes(item, labels)),
            Axis::Attribute
                if (contexts[contexts.len() - 1].node.saturating_sub(contexts[0].node)) / SPARSE + FEW
                    >= contexts.len() as u64 =>
            {
                self.ask_attributes(contexts, labels)
            }
            Axis::AncestorOrSelf => item::union(along(Axis::Ancestor)?, &along(Axis::Itself)?),
            Axis::DescendantOrSelf => item::union(along(Axis::Descendant)?, &along(Axis::Itself)?),
            Axis::ParentBelow => self.parents(&along(Axis::Descendant)?),
            Axis::Parent | Axis::Ancestor => match labels.only() {
                Some(_) if 3 * contexts.len() as u64 > self.cost_of_pass() => self.scan_above(contexts, axis, labels),
                _ => self.climb(contexts, axis, labels),
            },
            Axis::Preceding => {
                let (mut found, mut next) = (sweep()?, 0);
                // The last context of a document has the most nodes before it.
                let lasts = memory::collected(self.by_document(contexts).map(|(_, own)| own[own.len() - 1].node))?;
                found.retain(|item| {
                    next += lasts[next..].iter().take_while(|&&last| last <= item.node).count();
                    lasts.get(next).is_some_and(|&last| item.end <= last)
                });
                Ok(found)
            }
            _ => sweep(),
        }
    }

    /// What the sibling axes need beside their contexts. Nothing for the others.
    pub fn parents_for(&self, contexts: &[Item], axis: Axis) -> Result<Vec<Item>> {
        if axis.is_sibling() { self.parents(contexts) } else { Ok(Vec::new()) }
    }

    pub fn parents(&self, contexts: &[Item]) -> Result<Vec<Item>> {
        self.climb(contexts, Axis::Parent, Labels::of(self.tree, CONTENT))
    }

    /// Looks at the first attribute of each context, then at the second, and so on. They are two nodes apart.
    fn ask_attributes(&self, contexts: &[Item], labels: Labels<'a>) -> Result<Vec<Item>> {
        let (mut open, mut found, mut offset) = (item::those(contexts, |one| one.below() >= 2)?, Vec::new(), 0);
        while !open.is_empty() {
            let own_labels = self.ask(open.iter().map(|element| element.next() + offset), Borrowed::access_batch)?;
            found.try_reserve(open.len())?;
            let mut own_labels = own_labels.into_iter();
            open.retain(|element| {
                let (node, label) = (element.next() + offset, own_labels.next().unwrap_or_default());
                let is_attribute = self.known(label).class & HOLDER != 0;
                let is_wanted = is_attribute && labels.has(label);
                if is_wanted {
                    found.push(Item { node, end: node + 2, depth: element.depth.wrapping_add(1), label, role: REAL });
                }
                is_attribute && node + 4 <= element.end && !(is_wanted && labels.only().is_some())
            });
            offset += 2;
        }
        item::normalize(&mut found);
        Ok(found)
    }

    /// Finds parents or ancestors among all the nodes with a label, which suits many contexts.
    fn scan_above(&self, contexts: &[Item], axis: Axis, labels: Labels<'a>) -> Result<Vec<Item>> {
        let deepest = contexts.iter().fold(0, |deepest, context| context.depth.saturating_sub(2).max(deepest));
        let (mut region, mut found) = (Region { nodes: 0..contexts[contexts.len() - 1].next(), deepest }, Vec::new());
        while !region.nodes.is_empty() {
            self.scan(labels.among(ELEMENT), &mut region, usize::MAX, &mut found)?;
        }
        let mut marks = memory::filled(found.len(), false)?;
        if axis == Axis::Parent {
            for at in item::parents_among(&found, contexts)? {
                marks.get_mut(at).into_iter().for_each(|mark| *mark = true);
            }
        } else {
            let mut rest = contexts;
            for (mark, item) in marks.iter_mut().zip(&found) {
                rest = &rest[rest.iter().take_while(|context| context.key() <= item.key()).count()..];
                *mark = rest.first().is_some_and(|context| context.node < item.end);
            }
        }
        item::retain(&mut found, &marks);
        Ok(found)
    }

    /// Finds parents or ancestors by asking for them.
    fn climb(&self, contexts: &[Item], axis: Axis, labels: Labels<'a>) -> Result<Vec<Item>> {
        let (root_depth, mut above) = (self.root_depth(), Vec::<(Node, u64)>::new());
        let parents = self.ask(contexts.iter().map(|context| context.node), Borrowed::parent_batch)?;
        let mut previous = None;
        for (context, parent) in contexts.iter().zip(parents).filter(|(context, _)| context.depth > root_depth.max(1)) {
            let (mut child, mut node) =
                if context.is_namespace() { (context.next(), context.node) } else { (context.node, parent) };
            let (first, mut depth) = (above.len(), context.depth - 1);
            // What comes before the previous context is an ancestor of that too, and has been found.
            while node < child && previous.is_none_or(|previous| node >= previous) {
                if above.last() != Some(&(node, depth)) {
                    above.try_push((node, depth))?;
                }
                if axis == Axis::Parent || depth <= root_depth.max(1) {
                    break;
                }
                self.budget.spend(1)?;
                (child, node, depth) = (node, self.tree.parent(node)?.unwrap_or(node), depth - 1);
            }
            above[first..].reverse();
            previous = (axis != Axis::Parent).then_some(context.node);
        }
        above.sort_unstable();
        above.dedup_by_key(|(node, _)| *node);
        let mut found = self.describe(&above, labels)?;
        let is_below_root = |context: &Item| context.depth == 1 || context.depth > 1 && axis != Axis::Parent;
        if root_depth == 0 && labels.classes == CONTENT && contexts.iter().any(is_below_root) {
            found = item::union(found, &self.roots)?;
        }
        Ok(found)
    }

    /// The items of those nodes that pass a test. Each comes with its depth.
    pub fn describe(&self, nodes: &[(Node, u64)], labels: Labels<'a>) -> Result<Vec<Item>> {
        let own_labels = self.ask(nodes.iter().map(|&(node, _)| node), Borrowed::access_batch)?;
        let items =
            nodes.iter().zip(own_labels).map(|(&(node, depth), label)| Item { node, end: 0, depth, label, role: REAL });
        let mut items = memory::collected(items)?;
        items.retain(|item| passes(item, labels));
        let sizes = self.ask(items.iter().map(|item| item.node), Borrowed::size_batch)?;
        items.iter_mut().zip(sizes).for_each(|(item, size)| item.end = self.end_of(item.node, size));
        Ok(items)
    }
}
