//! Any parent array is either built into its tree or refused for a fault that it has.
//!
//! The input is a byte of choices, and then two bytes for each entry: its parent and its label.

use fastrand::Rng;
use tdag::{Error, NO_NODE, Tree};

use super::{ORDERS, answers, label_of, options, verified};
use crate::common::Plain;

pub fn check(input: &[u8]) {
    let Some((&choices, entries)) = input.split_first() else { return };
    let (parents, labels) = decode(choices, entries);
    let mut options = options(ORDERS[usize::from(choices & 1)]);
    let mut preorder = vec![0; parents.len()];
    let built = Tree::from_parents_with_preorder(&parents, Some(&labels), &options, &mut preorder);

    let is_root = |index: u64| [NO_NODE, index].contains(&parents[index as usize]);
    let roots = || (0..parents.len() as u64).filter(|&index| is_root(index));
    match built {
        Ok(tree) => {
            assert_eq!(roots().count(), 1);
            let (plain, nodes) = arrange(&parents, &labels, roots().next().unwrap());
            assert_eq!(preorder, nodes);
            answers::check(&verified(&tree), &plain, 6, &mut Rng::with_seed(input.len() as u64));
            // The same tree gives the same bytes, in whatever order it came and on however many threads.
            let threads = if choices >= 0xf0 { 3 } else { 0 };
            let again = Tree::from_parents(&plain.parents, Some(&plain.labels), options.set_threads(threads));
            assert!(again.unwrap().as_bytes() == tree.as_bytes());
        }
        Err(Error::EmptyTree) => assert!(parents.is_empty()),
        Err(Error::NoRoot) => assert_eq!(roots().next(), None),
        Err(Error::MultipleRoots { position }) => assert_eq!(roots().nth(1), Some(position)),
        Err(Error::ParentOutOfRange { index, parent }) => {
            assert!(parents[index as usize] == parent && (parents.len() as u64..NO_NODE).contains(&parent));
        }
        Err(Error::Cycle { index }) => {
            let ancestors = std::iter::successors(Some(index), |&entry| parents.get(entry as usize).copied());
            assert!(!is_root(index) && ancestors.skip(1).take(parents.len()).any(|entry| entry == index));
        }
        Err(other) => panic!("{other}"),
    }
}

fn decode(choices: u8, entries: &[u8]) -> (Vec<u64>, Vec<u32>) {
    let repeats = if choices & 2 == 0 { 1 } else { 1 + usize::from(choices >> 3 & 7) };
    let entries: Vec<&[u8]> = entries.chunks_exact(2).collect::<Vec<_>>().repeat(repeats);
    let labels = entries.iter().map(|entry| label_of(entry[1])).collect();
    let (mut parents, mut path) = (Vec::new(), Vec::new());
    for (index, entry) in (0u64..).zip(entries) {
        parents.push(match (choices & 6, entry[0]) {
            // Values at the edges of the types that a parent passes through.
            (_, byte @ 250..) => [1 << 32, 1 << 63, index, index + 1, NO_NODE - 1, NO_NODE][usize::from(byte - 250)],
            (0, byte) => byte.into(),
            (2, byte) => {
                path.truncate(path.len().saturating_sub(usize::from(byte % 4)).max(1));
                path.last().copied().unwrap_or(NO_NODE)
            }
            (_, byte) => index.saturating_sub(1 + u64::from(byte)),
        });
        path.push(index);
    }
    (parents, labels)
}

/// The tree in preorder, and the node of each entry. All entries must hang from `root`.
fn arrange(parents: &[u64], labels: &[u32], root: u64) -> (Plain, Vec<u64>) {
    let mut children = vec![Vec::new(); parents.len()];
    for (index, &parent) in parents.iter().enumerate().rev().filter(|&(index, _)| index as u64 != root) {
        children[parent as usize].push(index);
    }
    let (mut nodes, mut visited, mut pending) = (vec![0; parents.len()], Vec::new(), vec![(root as usize, 0)]);
    while let Some((index, depth)) = pending.pop() {
        nodes[index] = visited.len() as u64;
        visited.push((depth, labels[index]));
        pending.extend(children[index].iter().map(|&child| (child, depth + 1)));
    }
    assert_eq!(visited.len(), parents.len(), "an array with a cycle was accepted");
    (Plain::from_depths(visited), nodes)
}
