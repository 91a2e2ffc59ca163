//! A node as XPath sees it, and sets of them. A set is a vector in document order without repeats.

use super::scan::Found;
use crate::memory::{self, TryPush};
use crate::{Label, Node, Result};

/// In place of an index into a set.
pub(super) const NONE: usize = usize::MAX;

/// The role of the root above a tree whose node 0 is an element.
pub(super) const VIRTUAL_ROOT: u32 = 0;
/// The role of a node of the tree.
pub(super) const REAL: u32 = 1;
/// The role of an element's namespace node for the prefix `xml`. The other prefixes follow, by the place of
/// their declaration among all.
pub(super) const XML_NAMESPACE: u32 = 2;

/// It carries all that relates it to another, so that joins never ask the DAG.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// For a namespace node, its element.
    pub node: Node,
    /// The first node that is neither before it nor below it.
    pub end: Node,
    /// One more than in the tree, which leaves 0 for a virtual root.
    pub depth: u64,
    pub label: Label,
    pub role: u32,
}

impl From<Found> for Item {
    #[inline(always)]
    fn from(Found { node, end, depth, label }: Found) -> Self {
        Self { node, end, depth: depth.wrapping_add(1), label, role: REAL }
    }
}

impl Item {
    /// Its place in document order.
    #[inline]
    pub fn key(&self) -> (Node, u32) {
        (self.node, self.role)
    }

    pub fn is_namespace(&self) -> bool {
        self.role >= XML_NAMESPACE
    }

    /// The first node of the tree that comes after it.
    #[inline]
    pub fn next(&self) -> Node {
        self.node + u64::from(self.role != VIRTUAL_ROOT)
    }

    /// The first node of the tree that follows it and all below it.
    pub fn after(&self) -> Node {
        self.end.max(self.next())
    }

    /// The nodes of the tree below it, with the values of attributes.
    #[inline]
    pub fn below(&self) -> u64 {
        self.end.saturating_sub(self.next())
    }
}

/// Makes a set of any items.
pub(super) fn normalize(items: &mut Vec<Item>) {
    if !items.is_sorted_by(|one, next| one.key() < next.key()) {
        items.sort_unstable_by_key(Item::key);
        items.dedup_by_key(|item| item.key());
    }
}

pub(super) fn extend(items: &mut Vec<Item>, more: Vec<Item>) -> Result<()> {
    if items.is_empty() {
        *items = more;
    } else {
        items.try_reserve(more.len())?;
        items.extend(more);
    }
    Ok(())
}

pub(super) fn union(one: Vec<Item>, other: &[Item]) -> Result<Vec<Item>> {
    if other.is_empty() {
        return Ok(one);
    }
    let (mut all, mut rest) = (memory::with_capacity(one.len() + other.len())?, other.iter().peekable());
    for item in one {
        while let Some(&earlier) = rest.next_if(|next| next.key() < item.key()) {
            all.push(earlier);
        }
        rest.next_if(|next| next.key() == item.key());
        all.push(item);
    }
    all.extend(rest);
    Ok(all)
}

/// Keeps the items whose marks are set.
pub(super) fn retain(items: &mut Vec<Item>, marks: &[bool]) {
    let mut kept = 0;
    for (at, &mark) in marks.iter().enumerate().take(items.len()) {
        items[kept] = items[at];
        kept += usize::from(mark);
    }
    items.truncate(kept);
}

/// The items that pass a test.
pub(super) fn those(items: &[Item], test: impl Fn(&Item) -> bool) -> Result<Vec<Item>> {
    memory::collected(items.iter().copied().filter(test))
}

/// For each of `inner`, the index of its nearest ancestor in `outer`, or of itself if `or_self`.
pub(super) fn enclosing(outer: &[Item], inner: &[Item], or_self: bool) -> Result<Vec<usize>> {
    let (mut nearest, mut open, mut next) = (memory::with_capacity(inner.len())?, Vec::<usize>::new(), 0);
    for item in inner {
        let bound = (item.node, item.role.saturating_add(or_self.into()));
        let mut itself = None;
        while let Some(one) = outer.get(next).filter(|one| one.key() < bound) {
            itself = (one.key() == item.key()).then_some(next);
            if one.end > item.node {
                while open.pop_if(|top| outer[*top].end <= item.node).is_some() {}
                open.try_push(next)?;
            }
            next += 1;
        }
        while open.pop_if(|top| outer[*top].end <= item.node).is_some() {}
        nearest.push(itself.or(open.last().copied()).unwrap_or(NONE));
    }
    Ok(nearest)
}

/// For each of `children`, the index of its parent in `parents`.
pub(super) fn parents_among(parents: &[Item], children: &[Item]) -> Result<Vec<usize>> {
    let mut nearest = enclosing(parents, children, false)?;
    for (at, child) in nearest.iter_mut().zip(children) {
        if parents.get(*at).is_some_and(|parent| parent.depth.wrapping_add(1) != child.depth) {
            *at = NONE;
        }
    }
    Ok(nearest)
}
