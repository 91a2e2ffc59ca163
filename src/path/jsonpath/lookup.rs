//! A member by its key, and an element by its index.

use std::ops::Range;

use super::nodes::{Children, Nodes, has_members, is_container};
use crate::kind::{KEY, STORED, Source};
use crate::memory::{self, TryPush};
use crate::path::budget::Budget;
use crate::path::{Borrowed, Scope};
use crate::select::{DEAD, State};
use crate::values::ValueReader;
use crate::{ChildIndex, Kind, Label, Node, Result, Tree};

/// The children that are walked before a quicker way to the others is sought.
const FEW: u64 = 32;

/// The nodes that must be left in an object for a search among its keys to beat the walk.
const WIDE: u64 = 1024;

/// The most ancestors of the nodes that a selection looks at. Each is a state of it.
pub const MAX_DEPTH: u64 = 128;

/// A key to look for.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a [u8],
    /// The label that holds it. It may be in the store at other nodes all the same.
    pub label: Option<Label>,
}

impl<'a> Name<'a> {
    pub fn new(tree: &Borrowed<'_>, text: &'a [u8]) -> Result<Self> {
        let mut marked = memory::with_capacity(text.len() + 1)?;
        marked.push(KEY);
        marked.extend_from_slice(text);
        Ok(Self { text, label: tree.label(marked) })
    }
}

/// The steps of work in a pass over the compressed tree, such as the making of a selection.
pub fn steps_of_a_pass(tree: &Borrowed<'_>) -> u64 {
    let stats = tree.stats();
    stats.top_symbols / 4 + stats.clusters / 2
}

/// The steps of work in going through one column, which has few of the nodes in `range` and takes little
/// for each.
pub fn steps_of_a_search(range: &Range<Node>) -> u64 {
    1 + range.end.saturating_sub(range.start) / 256
}

/// The steps of work in reading or testing a text.
pub fn steps_for(text: &[u8]) -> u64 {
    1 + text.len() as u64 / 64
}

/// Counts the decoding of a long text that is only compared. A short one is within the steps of its search.
#[inline(always)]
fn paid_for<'t>(text: &'t [u8], budget: &Budget<'_>) -> Result<&'t [u8]> {
    match steps_for(text) - 1 {
        0 => Ok(text),
        steps => budget.spend(steps).map(|()| text),
    }
}

/// A tree of JSON, as one run reads it.
pub struct Json<'a> {
    pub nodes: Nodes<'a>,
    pub values: ValueReader<'a>,
    /// The labels of stored keys and of files.
    key_columns: Option<[Option<Label>; 2]>,
    child_index: Option<ChildIndex<'a>>,
    /// The steps of walking that would have paid for the child index.
    patience: u64,
}

impl<'a> Json<'a> {
    pub fn new(tree: &'a Borrowed<'a>, budget: &'a Budget<'a>) -> Self {
        let (nodes, values) = (Nodes::new(tree, budget), ValueReader::new(tree));
        Self { nodes, values, key_columns: None, child_index: None, patience: steps_of_a_pass(tree).max(1024) }
    }

    fn key_columns(&mut self) -> impl Iterator<Item = Label> + use<> {
        let (tree, names) = (self.nodes.tree, [&[STORED, KEY], Kind::File.fixed_name()]);
        (*self.key_columns.get_or_insert_with(|| names.map(|name| tree.label(name)))).into_iter().flatten()
    }

    pub fn has_stored_keys(&mut self) -> bool {
        self.key_columns().next().is_some()
    }

    /// Gives `found` the nodes among `range` that have this label and this stored text, until it gives `false`.
    pub fn find_stored(
        &mut self,
        label: Label,
        range: Range<Node>,
        text: &[u8],
        mut found: impl FnMut(Node) -> Result<bool>,
    ) -> Result<()> {
        let budget = self.nodes.budget;
        self.values.scan(label, range, &mut |other| Ok(paid_for(other, budget)? == text), &mut found)
    }

    /// Gives `found` the stored keys and the files among `range` that have this name.
    pub fn stored_keys(
        &mut self,
        name: &[u8],
        range: Range<Node>,
        mut found: impl FnMut(Node) -> Result<()>,
    ) -> Result<()> {
        let budget = self.nodes.budget;
        for column in self.key_columns() {
            budget.spend(steps_of_a_search(&range))?;
            self.find_stored(column, range.clone(), name, |key| {
                budget.spend(1)?;
                if range.contains(&key) { found(key) } else { Ok(()) }.map(|()| true)
            })?;
        }
        Ok(())
    }

    /// The text of a key, or the path of a file.
    pub fn key(&mut self, key: Node) -> Result<&[u8]> {
        let label = self.nodes.sort(key)?.label;
        match self.nodes.tree.meaning(label).name {
            Source::Label(text) => Ok(text),
            _ => self.stored_key(key, label),
        }
    }

    fn stored_key(&mut self, key: Node, label: Label) -> Result<&[u8]> {
        paid_for(self.values.get(key, label)?.unwrap_or_default(), self.nodes.budget)
    }

    /// Puts the values of the members of `x` with this key into `found`, in order.
    #[inline]
    pub fn members(&mut self, x: Node, name: Name<'_>, found: &mut Vec<Node>) -> Result<()> {
        found.clear();
        if !has_members(self.nodes.kind(x)?) {
            return Ok(());
        }
        let (mut children, mut walked) = (self.nodes.children(x)?, 0);
        while let Some(key) = self.nodes.next_child(&mut children)? {
            let sort = self.nodes.sort(key)?;
            if Some(sort.label) == name.label || (sort.is_stored && self.stored_key(key, sort.label)? == name.text) {
                found.try_push(key + 1)?;
            }
            walked += 1;
            if walked == FEW && children.rest.end.saturating_sub(children.rest.start) > WIDE {
                return self.search_members(x, name, children.rest, found);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn search_members(&mut self, x: Node, name: Name<'_>, rest: Range<Node>, found: &mut Vec<Node>) -> Result<()> {
        let tree = self.nodes.tree;
        if let Some(label) = name.label
            && let Some(first) = tree.child_by_label(x, label)?
        {
            self.labelled_members(label, first.max(rest.start)..rest.end, found)?;
        }
        self.stored_keys(
            name.text,
            rest,
            |key| if tree.parent(key)? == Some(x) { found.try_push(key + 1) } else { Ok(()) },
        )?;
        found.sort_unstable();
        Ok(())
    }

    /// Adds the values of those keys that have a label, among the siblings whose subtrees are `rest`. A key
    /// may be repeated, so the first does not end the search.
    fn labelled_members(&mut self, label: Label, rest: Range<Node>, found: &mut Vec<Node>) -> Result<()> {
        let Nodes { tree, budget, .. } = self.nodes;
        let (depth, pass) = (tree.depth(rest.start)?, steps_of_a_pass(tree));
        let mut children = Children::among(rest);
        for _ in 0..if depth > MAX_DEPTH { u64::MAX } else { pass } {
            let Some(key) = self.nodes.next_child(&mut children)? else { return Ok(()) };
            if self.nodes.sort(key)?.label == label {
                found.try_push(key + 1)?;
            }
        }
        budget.spend(pass)?;
        // A node's state is one more than its depth.
        let keys = tree.select_with(&mut |state: State, own| match u64::from(state) > depth {
            true => Ok((own == label, DEAD)),
            false => Ok((false, state + 1)),
        })?;
        budget.spend(keys.count_among(children.rest.clone()))?;
        let old = found.len();
        keys.append(children.rest, found)?;
        found[old..].iter_mut().for_each(|key| *key = key.saturating_add(1));
        Ok(())
    }

    /// The number of children of a container.
    pub fn length(&mut self, x: Node) -> Result<u64> {
        let mut children = self.nodes.children(x)?;
        let mut length = 0;
        while self.nodes.next_child(&mut children)?.is_some() {
            length += 1;
            if length == FEW
                && let Some(counted) = self.nodes.tree.counted_children(x)
            {
                return Ok(counted);
            } else if length >= FEW
                && let Some(index) = self.child_index()?
            {
                return index.child_count(x);
            }
        }
        Ok(length)
    }

    /// The element of `x` at an index, which counts from the end if it is negative.
    pub fn element(&mut self, x: Node, index: i64) -> Result<Option<Node>> {
        if self.nodes.kind(x)? != Kind::Array {
            return Ok(None);
        }
        let rank = if index < 0 { self.length(x)?.checked_add_signed(index) } else { Some(index as u64) };
        rank.map_or(Ok(None), |rank| self.child(x, rank))
    }

    pub fn child(&mut self, x: Node, rank: u64) -> Result<Option<Node>> {
        let (tree, mut children) = (self.nodes.tree, self.nodes.children(x)?);
        if rank >= FEW && tree.counted_children(x).is_some() {
            let Some((sample, own)) = tree.sampled_child(x, rank) else { return Ok(None) };
            children.rest.start = sample.max(x + 1);
            return self.skip(&mut children, rank.saturating_sub(own));
        }
        for walked in 0..rank {
            if self.nodes.next_child(&mut children)?.is_none() {
                return Ok(None);
            } else if walked >= FEW
                && let Some(index) = self.child_index()?
            {
                return index.child(x, rank);
            }
        }
        self.nodes.next_child(&mut children)
    }

    /// The child that comes after `count` more.
    pub fn skip(&mut self, children: &mut Children, count: u64) -> Result<Option<Node>> {
        for _ in 0..count {
            if self.nodes.next_child(children)?.is_none() {
                break;
            }
        }
        self.nodes.next_child(children)
    }

    /// For one more step of a long walk: the index, once such steps have cost as much as making it.
    fn child_index(&mut self) -> Result<Option<&ChildIndex<'a>>> {
        self.patience = self.patience.saturating_sub(1);
        if self.patience == 0 && self.child_index.is_none() {
            self.child_index = Some(self.nodes.tree.child_index()?);
        }
        Ok(self.child_index.as_ref())
    }
}

/// Steps into a tree of JSON without a query. JSON Lines is an array of its records, and a collection an
/// object keyed by path.
impl<B: AsRef<[u8]>> Tree<B> {
    /// The value of an object's member with this key, or of the last if there are several. `None` if there
    /// is none, or the node is no object.
    pub fn member(&self, object: Node, key: impl AsRef<[u8]>) -> Result<Option<Node>> {
        with_json(&self.borrowed(), |json| {
            let mut found = Vec::new();
            json.members(object, Name::new(json.nodes.tree, key.as_ref())?, &mut found)?;
            Ok(found.pop())
        })
    }

    /// The element of an array that has `index` elements before it. `None` if there is none, or the node
    /// is no array. In a packed document it takes O(log n) time.
    pub fn item(&self, array: Node, index: u64) -> Result<Option<Node>> {
        with_json(&self.borrowed(), |json| json.element(array, index.try_into().unwrap_or(i64::MAX)))
    }

    /// The number of an array's elements or of an object's members, and 0 for any other node. In a packed
    /// document it takes O(log n) time.
    pub fn item_count(&self, x: Node) -> Result<u64> {
        with_json(&self.borrowed(), |json| if is_container(json.nodes.kind(x)?) { json.length(x) } else { Ok(0) })
    }
}

fn with_json<T>(tree: &Borrowed<'_>, ask: impl FnOnce(&mut Json<'_>) -> Result<T>) -> Result<T> {
    ask(&mut Json::new(tree, &Budget::new(&Scope::new())))
}
