//! The paper's merge order: rounds of horizontal merges and then vertical ones, each of which
//! shrinks the tree by 8/7 or more.

use super::dag::{Dag, Pair};
use super::edges::{Edge, Predecessors};
use crate::{Result, memory};

/// An edge's note during the horizontal step: how it stands to its next sibling.
const ENDS_PAIR: u32 = 0;
const STARTS_PAIR: u32 = 1;

/// Contracts the edges as far as they go, to one if they are a whole tree. Gives how many remain.
pub(super) fn contract(edges: &mut [Edge], dag: &mut Dag) -> Result<usize> {
    let mut room = memory::filled(edges.len() + 2, 0)?;
    let mut length = edges.len();
    loop {
        let shorter = round(&mut edges[..length], dag, &mut room)?;
        // Only the open path of an unfinished tree holds a round below the paper's rate.
        if shorter == 1 || shorter * 16 > length * 15 {
            return Ok(shorter);
        }
        length = shorter;
    }
}

pub(in crate::compress) fn round(edges: &mut [Edge], dag: &mut Dag, room: &mut [u32]) -> Result<usize> {
    let length = merge_siblings(edges, dag, room)?;
    merge_paths(&mut edges[..length], dag)
}

fn merge(dag: &mut Dag, first: Edge, second: Edge, vertical: bool) -> Result<Edge> {
    Ok(first.merged(second, vertical, dag.merge(Pair::new(first.cluster, second.cluster, vertical))?))
}

/// Takes each node's children in pairs, and merges those of which one is a leaf. An odd last child
/// that is a leaf joins the child before it, if that one's pair could not merge.
fn merge_siblings(edges: &mut [Edge], dag: &mut Dag, room: &mut [u32]) -> Result<usize> {
    let mut predecessors = Predecessors::new(room);
    let mut length = 0;
    for index in 0..edges.len() {
        let (edge, position) = (edges[index], predecessors.position);
        let sibling = edges.get(position as usize).copied().filter(|_| !predecessors.vertical);
        let ends_pair = sibling.is_some_and(|sibling| sibling.note() == STARTS_PAIR);
        let is_odd_leaf = !edge.has_sibling() && !edge.has_children();
        match sibling {
            Some(sibling) if (ends_pair || is_odd_leaf) && !sibling.is_fresh() && sibling.can_merge(edge, false) => {
                edges[position as usize] = merge(dag, sibling, edge, false)?.with_note(ENDS_PAIR);
                predecessors.pass(edge, position);
            }
            _ => {
                edges[length] = edge.with_note(if ends_pair { ENDS_PAIR } else { STARTS_PAIR });
                predecessors.pass(edge, length as u32);
                length += 1;
            }
        }
    }
    Ok(length)
}

/// Pairs the edges of each path from its bottom, skipping those just merged with a sibling.
fn merge_paths(edges: &mut [Edge], dag: &mut Dag) -> Result<usize> {
    let (mut unread, mut first) = (edges.len(), edges.len());
    while unread > 0 {
        unread -= 1;
        let mut edge = edges[unread];
        if let Some(&parent) = edges[..unread].last()
            && parent.has_children()
            && parent.can_merge(edge, true)
            && !parent.is_fresh()
            && !edge.is_fresh()
        {
            edge = merge(dag, parent, edge, true)?;
            unread -= 1;
        }
        edge.settle();
        first -= 1;
        edges[first] = edge;
    }
    edges.copy_within(first.., 0);
    Ok(edges.len() - first)
}
