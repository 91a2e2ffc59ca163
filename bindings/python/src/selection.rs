//! Selections and child indexes, which borrow their tree.

use std::sync::Arc;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use self_cell::self_cell;

use crate::arrays::{Array, Number, Object, ask};
use crate::errors::Outcome;
use crate::handle::{Handle, Tree};
use crate::interrupt::apart;

type Matches<'a> = tdag::Selection<'a>;
type Ranks<'a> = tdag::ChildIndex<'a>;

self_cell!(
    struct OwnedMatches {
        owner: Arc<Tree>,
        #[covariant]
        dependent: Matches,
    }
);

self_cell!(
    struct OwnedRanks {
        owner: Arc<Tree>,
        #[covariant]
        dependent: Ranks,
    }
);

/// A set of a tree's nodes, its matches, as a sequence in preorder. It is never listed unless asked.
#[pyclass(frozen, sequence, module = "tdag")]
pub struct Selection(OwnedMatches, Py<Handle>);

impl Selection {
    pub fn new(
        handle: &Bound<'_, Handle>,
        select: impl FnOnce(&Tree) -> tdag::Result<Matches<'_>> + Send + 'static,
    ) -> Outcome<Self> {
        let tree = handle.get().tree()?;
        let matches = apart(handle.py(), tree.as_bytes().len(), || OwnedMatches::try_new(tree, |tree| select(tree)))?;
        Ok(Self(matches, handle.clone().unbind()))
    }

    fn matches(&self) -> Outcome<&Matches<'_>> {
        self.1.get().tree().map(|_| self.0.borrow_dependent())
    }
}

#[pymethods]
impl Selection {
    fn __len__(&self) -> Outcome<usize> {
        Ok(self.matches()?.count() as usize)
    }

    fn __getitem__(&self, rank: Number) -> Outcome<u64> {
        let matches = self.matches()?;
        let rank = if (rank.0 as i64) < 0 { matches.count().wrapping_add(rank.0) } else { rank.0 };
        Ok(matches.nth(rank).ok_or_else(|| PyIndexError::new_err("the selection has no such match"))?)
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let builtins = this.py().import("builtins")?;
        builtins.call_method1("map", (this.getattr("__getitem__")?, builtins.call_method1("range", (this.len()?,))?))
    }

    fn __contains__(&self, x: &Object<'_>) -> Outcome<bool> {
        let matches = self.matches()?;
        Ok(x.extract().is_ok_and(|Number(x)| matches.contains(x).unwrap_or(false)))
    }

    fn __repr__(&self) -> String {
        format!("<tdag.Selection of {} nodes>", self.0.borrow_dependent().count())
    }

    /// All matches, as an array.
    fn nodes<'py>(&self, py: Python<'py>) -> Outcome<Object<'py>> {
        let matches = self.matches()?;
        Array::filled(py, matches.count(), |start, chunk| {
            matches.list(start as u64, chunk);
            Ok(())
        })
    }

    /// Whether x matches.
    fn contains<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        self.matches().and_then(|matches| ask([x], |[x]| matches.contains(x)))
    }

    /// The number of matches in the subtree of x, x included.
    fn count_in<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        self.matches().and_then(|matches| ask([x], |[x]| matches.count_in(x)))
    }

    /// The number of matches before x.
    fn rank<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        self.matches().and_then(|matches| ask([x], |[x]| matches.rank(x)))
    }

    /// The match that has `rank` matches before it.
    fn nth<'py>(&self, rank: &Object<'py>) -> Outcome<Object<'py>> {
        self.matches().and_then(|matches| ask([rank], |[rank]| Ok(matches.nth(rank))))
    }

    /// The first match after x.
    fn next<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        self.matches().and_then(|matches| ask([x], |[x]| matches.next(x)))
    }

    /// The last match before x.
    fn prev<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        self.matches().and_then(|matches| ask([x], |[x]| matches.prev(x)))
    }
}

/// Counts and indexes the children of any node in O(log n) time.
#[pyclass(frozen, module = "tdag")]
pub struct ChildIndex(OwnedRanks, Py<Handle>);

impl ChildIndex {
    pub fn new(handle: &Bound<'_, Handle>) -> Outcome<Self> {
        let tree = handle.get().tree()?;
        let ranks = apart(handle.py(), tree.as_bytes().len(), || OwnedRanks::try_new(tree, |tree| tree.child_index()))?;
        Ok(Self(ranks, handle.clone().unbind()))
    }

    fn ranks(&self) -> Outcome<&Ranks<'_>> {
        self.1.get().tree().map(|_| self.0.borrow_dependent())
    }
}

#[pymethods]
impl ChildIndex {
    fn __repr__(&self) -> String {
        format!("<tdag.ChildIndex of {} nodes>", self.0.borrow_owner().node_count())
    }

    /// The number of children of x.
    fn child_count<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        self.ranks().and_then(|ranks| ask([x], |[x]| ranks.child_count(x)))
    }

    /// The number of siblings before x.
    fn child_rank<'py>(&self, x: &Object<'py>) -> Outcome<Object<'py>> {
        self.ranks().and_then(|ranks| ask([x], |[x]| ranks.child_rank(x)))
    }

    /// The child of x that has `rank` siblings before it.
    fn child<'py>(&self, x: &Object<'py>, rank: &Object<'py>) -> Outcome<Object<'py>> {
        self.ranks().and_then(|ranks| ask([x, rank], |[x, rank]| ranks.child(x, rank)))
    }
}
