//! Open and close events in, a top DAG out. The edges are contracted whenever a window of them has
//! gathered, so memory follows the compressed size and the depth.

use super::dag::Dag;
use super::edges::Edge;
use super::{cut, greedy};
use crate::compress::options::{MergeOrder, Settings};
use crate::compress::{frequent, labels};
use crate::format::ClusterParts;
use crate::memory::{self, TryPush};
use crate::{Label, Result};

/// The most edges contracted together. It keeps positions and the entries of pairs within 32 bits.
const MAX_WINDOW: usize = 1 << 27;

pub(in crate::compress) struct ClusterStream {
    pub dag: Dag,
    pub edges: Vec<Edge>,
    /// The positions of the open nodes. They, and the latest closed one, seem to have a next
    /// sibling, which keeps them out of any merge that a later event could make wrong.
    open: Vec<usize>,
    /// The position of the open node's latest child, if it has one.
    last_child: Option<usize>,
    nodes: u64,
    /// The length at which the edges are next contracted.
    limit: usize,
    settings: Settings,
}

impl ClusterStream {
    pub fn new(settings: Settings) -> Self {
        let (edges, open) = (Vec::new(), Vec::new());
        Self { dag: Dag::new(), edges, open, last_child: None, nodes: 0, limit: settings.window, settings }
    }

    /// The number of open nodes.
    #[inline]
    fn depth(&self) -> usize {
        self.open.len()
    }

    /// Opens the root, or a child of the open node.
    #[inline]
    pub fn open(&mut self, label: Label) -> Result<()> {
        if self.last_child.take().is_none()
            && let Some(parent) = self.edges.last_mut()
        {
            parent.add_children();
        }
        if self.edges.len() >= self.limit {
            self.make_room()?;
        }
        self.open.try_push(self.edges.len())?;
        self.edges.try_push(Edge::new(self.dag.leaf(label)?))?;
        self.nodes += 1;
        Ok(())
    }

    /// Opens a node above all children of the open node, or above the root once that is closed.
    pub fn wrap(&mut self, label: Label) -> Result<()> {
        let Some(last_child) = self.last_child else { return self.open(label) };
        let position = self.open.last().map_or(0, |parent| parent + 1);
        let mut edge = Edge::new(self.dag.leaf(label)?);
        edge.add_children();
        self.edges.try_reserve(1)?;
        self.open.try_push(position)?;
        self.edges.insert(position, edge);
        self.last_child = Some(last_child + 1);
        self.nodes += 1;
        Ok(())
    }

    /// Closes the open node.
    #[inline]
    pub fn close(&mut self) {
        if let Some(child) = self.last_child {
            self.edges[child].make_last();
        }
        self.last_child = self.open.pop();
    }

    #[cold]
    fn make_room(&mut self) -> Result<()> {
        self.contract()?;
        self.open.clear();
        for (position, edge) in self.edges.iter().enumerate() {
            match (edge.has_children(), edge.has_sibling()) {
                (true, true) => self.open.try_push(position)?,
                (false, false) => drop(self.open.pop()),
                _ => {}
            }
        }
        // Waiting for as many new edges as there are old ones keeps the total work linear.
        let room = self.settings.window.max(self.edges.len()).min(MAX_WINDOW / 2);
        self.limit = self.edges.len() + room;
        Ok(self.edges.try_reserve_exact(room)?)
    }

    fn contract(&mut self) -> Result<()> {
        let settled = self.edges.len().saturating_sub(MAX_WINDOW);
        let edges = &mut self.edges[settled..];
        let remaining = match self.settings.merge_order {
            MergeOrder::FrequentPairs => frequent::contract(edges, &mut self.dag, self.settings.threads)?,
            MergeOrder::Greedy => greedy::contract(edges, &mut self.dag)?,
        };
        self.edges.truncate(settled + remaining);
        Ok(())
    }

    /// Closes the nodes that are still open. No event may follow.
    pub fn end(&mut self) {
        for _ in 0..=self.depth() {
            self.close();
        }
    }

    /// Ends the tree, which must have a node. Gives its parts, and the label of each rank.
    pub fn finish(mut self) -> Result<(ClusterParts, Vec<Label>)> {
        self.end();
        self.contract()?;
        let labels = labels::ranked(memory::collected(self.dag.labels())?)?;
        Ok((cut::cut(&self.dag, &self.edges, self.nodes, &labels, self.settings.tuning)?, labels))
    }
}
