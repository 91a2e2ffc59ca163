//! Parent arrays: their checks, and their nodes in preorder.

use super::options::Options;
use super::stream::Stream;
use crate::memory::{self, TryPush};
use crate::{Document, Error, Label, NO_NODE, Node, Result, Tree};

/// Nodes gathered between contractions. The array is in memory already, and is larger than their edges.
const WINDOW: usize = 1 << 26;

impl Tree {
    /// Compresses the tree in which entry `i` has the parent `parents[i]` and the label `labels[i]`,
    /// or 0 without labels.
    ///
    /// The entries come in any order, and siblings keep theirs. The one root has [`NO_NODE`] or its
    /// own index as its parent. An array in preorder builds fastest, and its indices are the nodes.
    pub fn from_parents(parents: &[u64], labels: Option<&[Label]>, options: &Options) -> Result<Self> {
        build(parents, labels, options, None)
    }

    /// [`Tree::from_parents`], which also writes each entry's node to `preorder`. On an error the
    /// contents of `preorder` are unspecified.
    pub fn from_parents_with_preorder(
        parents: &[u64],
        labels: Option<&[Label]>,
        options: &Options,
        preorder: &mut [Node],
    ) -> Result<Self> {
        build(parents, labels, options, Some(preorder))
    }
}

fn build(parents: &[u64], labels: Option<&[Label]>, options: &Options, preorder: Option<&mut [Node]>) -> Result<Tree> {
    let lengths = [labels.map(<[_]>::len), preorder.as_ref().map(|preorder| preorder.len())];
    if lengths.into_iter().flatten().any(|length| length != parents.len()) {
        return Err(Error::InvalidArgument { cause: "an array differs in length from the parents" });
    }
    read(parents, labels, options, preorder)?.finish(&options.names, Document::None, false)
}

/// Checks the array, and gives its tree as a stream.
fn read(parents: &[u64], labels: Option<&[Label]>, options: &Options, preorder: Option<&mut [Node]>) -> Result<Stream> {
    if parents.is_empty() {
        return Err(Error::EmptyTree);
    }
    let label = |index: usize| labels.map_or(0, |labels| labels[index]);
    let new_stream = || {
        let mut stream = Stream::new(options.settings(WINDOW));
        stream.reserve(parents.len()).map(|()| stream)
    };
    let mut stream = new_stream()?;
    if read_preorder(parents, label, &mut stream)? {
        if let Some(preorder) = preorder {
            preorder.iter_mut().zip(0..).for_each(|(node, index)| *node = index);
        }
        return Ok(stream);
    }
    drop(stream);
    let mut stream = new_stream()?;
    read_any_order(parents, label, &mut stream, preorder)?;
    Ok(stream)
}

fn is_root(parent: u64, index: usize) -> bool {
    parent == NO_NODE || parent == index as u64
}

/// Reads the array as long as it is a tree in preorder, and tells whether all of it was.
fn read_preorder(parents: &[u64], label: impl Fn(usize) -> Label, stream: &mut Stream) -> Result<bool> {
    if !is_root(parents[0], 0) {
        return Ok(false);
    }
    let mut path = Vec::new();
    for (index, &parent) in parents.iter().enumerate() {
        while let Some(&open) = path.last()
            && open != parent
        {
            path.pop();
            stream.close();
        }
        if path.is_empty() && index > 0 {
            return Ok(false);
        }
        path.try_push(index as u64)?;
        stream.open(label(index))?;
    }
    Ok(true)
}

fn read_any_order(
    parents: &[u64],
    label: impl Fn(usize) -> Label,
    stream: &mut Stream,
    mut preorder: Option<&mut [Node]>,
) -> Result<()> {
    const NONE: usize = usize::MAX;
    let root = find_root(parents)?;
    let (mut next_child, mut next_sibling) =
        (memory::filled(parents.len(), NONE)?, memory::filled(parents.len(), NONE)?);
    for (index, &parent) in parents.iter().enumerate().rev().filter(|&(index, _)| index != root) {
        next_sibling[index] = std::mem::replace(&mut next_child[parent as usize], index);
    }

    let mut index = root;
    'tour: loop {
        if let Some(preorder) = &mut preorder {
            preorder[index] = stream.nodes;
        }
        stream.open(label(index))?;
        while next_child[index] == NONE {
            if index == root {
                break 'tour;
            }
            stream.close();
            index = parents[index] as usize;
        }
        let child = next_child[index];
        next_child[index] = next_sibling[child];
        index = child;
    }

    // An entry that still has a child was not reached, so its ancestors lead into a cycle.
    match next_child.iter().position(|&child| child != NONE) {
        Some(lost) => Err(Error::Cycle { index: parents.iter().fold(lost as u64, |index, _| parents[index as usize]) }),
        None => Ok(()),
    }
}

fn find_root(parents: &[u64]) -> Result<usize> {
    let mut root = None;
    for (index, &parent) in parents.iter().enumerate() {
        if is_root(parent, index) {
            if root.replace(index).is_some() {
                return Err(Error::MultipleRoots { position: index as u64 });
            }
        } else if parent >= parents.len() as u64 {
            return Err(Error::ParentOutOfRange { index: index as u64, parent });
        }
    }
    root.ok_or(Error::NoRoot)
}
