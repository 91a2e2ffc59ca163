//! Open and close events in, a buffer out, in the codec that suits the tree.
//!
//! A tree starts as runs. It becomes a top DAG, by replaying those, if it has repeats that are too long
//! for runs or if it outgrows them. It ends as parentheses if it has too few repeats to pay for runs.

use super::clusters::ClusterStream;
use super::names::Names;
use super::options::{MergeOrder, Settings, Tuning};
use super::runs::RunStream;
use crate::format::{Legend, enclose};
use crate::{Document, Label, Result, Tree};

/// A tree of up to this many nodes is a top DAG, since the codec makes no difference that matters and
/// every release reads that one.
const SMALL_TREE: u64 = if cfg!(fuzzing) { 24 } else { 1024 };

/// So is one of long repeats whose top DAG takes up to this many bytes.
const SMALL_DAG: u64 = 512;

/// A top DAG is slower than runs. It is chosen if it takes at most this percentage of their bytes.
fn worth_a_dag(tuning: Tuning) -> u64 {
    match tuning {
        Tuning::Small => 100,
        Tuning::Balanced => 75,
        Tuning::Fast => 25,
    }
}

// One stream lives for a whole build, and a box could not report a failed allocation.
#[allow(clippy::large_enum_variant)]
enum Form {
    Runs(RunStream),
    Clusters(ClusterStream),
}

pub(super) struct Stream {
    form: Form,
    settings: Settings,
    pub nodes: u64,
    depth: u64,
}

impl Stream {
    pub fn new(settings: Settings) -> Self {
        let form = match settings.merge_order {
            MergeOrder::FrequentPairs => Form::Runs(RunStream::new(settings)),
            MergeOrder::Greedy => Form::Clusters(ClusterStream::new(settings)),
        };
        Self { form, settings, nodes: 0, depth: 0 }
    }

    /// Makes room for a tree whose size is known.
    pub fn reserve(&mut self, nodes: usize) -> Result<()> {
        let nodes = nodes.min(self.settings.window);
        match &mut self.form {
            Form::Runs(runs) => runs.reserve(nodes),
            Form::Clusters(clusters) => Ok(clusters.edges.try_reserve_exact(nodes)?),
        }
    }

    /// The number of open nodes.
    #[inline]
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// Opens the root, or a child of the open node.
    #[inline(always)]
    pub fn open(&mut self, label: Label) -> Result<()> {
        let is_open = match &mut self.form {
            Form::Runs(runs) => runs.open(label)?,
            Form::Clusters(clusters) => clusters.open(label).map(|()| true)?,
        };
        if !is_open {
            self.clusters()?.open(label)?;
        }
        (self.nodes, self.depth) = (self.nodes + 1, self.depth + 1);
        Ok(())
    }

    /// Opens a node above all children of the open node, or above the root once that is closed.
    pub fn wrap(&mut self, label: Label) -> Result<()> {
        if !matches!(&mut self.form, Form::Runs(runs) if runs.has_room()) {
            self.clusters()?;
        }
        match &mut self.form {
            Form::Runs(runs) => runs.wrap(label)?,
            Form::Clusters(clusters) => clusters.wrap(label)?,
        }
        (self.nodes, self.depth) = (self.nodes + 1, self.depth + 1);
        Ok(())
    }

    /// Closes the open node.
    #[inline(always)]
    pub fn close(&mut self) {
        match &mut self.form {
            Form::Runs(runs) => runs.close(),
            Form::Clusters(clusters) => clusters.close(),
        }
        self.depth -= 1;
    }

    /// Replaces every label. No two may get the same.
    pub fn relabel(&mut self, new: impl Fn(Label) -> Label) {
        match &mut self.form {
            Form::Runs(runs) => runs.relabel(new),
            Form::Clusters(clusters) => clusters.dag.relabel(new),
        }
    }

    /// Goes on as a top DAG.
    #[cold]
    fn clusters(&mut self) -> Result<&mut ClusterStream> {
        if let Form::Runs(runs) = &self.form {
            self.form = Form::Clusters(replay(runs, self.settings)?);
        }
        match &mut self.form {
            Form::Clusters(clusters) => Ok(clusters),
            Form::Runs(_) => unreachable!("the runs have just been replaced"),
        }
    }

    /// Ends the tree, which must have a node.
    pub fn finish(mut self, names: &Names, document: Document, values: bool) -> Result<Tree> {
        if self.nodes <= SMALL_TREE {
            self.clusters()?;
        }
        let mut legend = Legend { labels: Vec::new(), names: names.sorted()?, document, values };
        let write = |clusters: ClusterStream, legend: &mut Legend<'_>| {
            let parts;
            (parts, legend.labels) = clusters.finish()?;
            parts.write(legend)
        };
        Tree::from_bytes_trusted(match self.form {
            Form::Clusters(clusters) => write(clusters, &mut legend)?,
            Form::Runs(mut runs) => {
                runs.end()?;
                let dag = runs.has_long_repeats()?.then(|| write(replay(&runs, self.settings)?, &mut legend));
                let (dag, flat) = (dag.transpose()?, enclose(&runs.write(&mut legend)?)?);
                let text: u64 = legend.names.iter().map(|(_, name)| name.len() as u64).sum();
                let shape = |bytes: &[u8]| bytes.len() as u64 - text;
                let most = (worth_a_dag(self.settings.tuning) * shape(&flat) / 100).max(SMALL_DAG);
                dag.filter(|dag| shape(dag) <= most).unwrap_or(flat)
            }
        })
    }
}

/// The same events, for a top DAG.
fn replay(runs: &RunStream, settings: Settings) -> Result<ClusterStream> {
    let mut clusters = ClusterStream::new(settings);
    runs.each_node(|label, closes| {
        (0..closes).for_each(|_| clusters.close());
        clusters.open(label)
    })?;
    (0..runs.closes()).for_each(|_| clusters.close());
    Ok(clusters)
}
