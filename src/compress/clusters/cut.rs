//! The cut: a cluster gets a record only if its uses pay for one, or if it is part of a cluster
//! that does. The others are spelled out in the top.

use super::dag::{Dag, Kind, Vertex};
use super::edges::Edge;
use super::emit::Emitter;
use super::literals;
use crate::format::{ClusterCensus, ClusterParts, max_dag_height, width_of};
use crate::memory;
use crate::{Label, Result, Tuning};

/// How much the buffer may grow for its literals. This trades size for the speed of queries.
fn literal_percent(tuning: Tuning) -> u64 {
    match tuning {
        Tuning::Small => 0,
        Tuning::Balanced => 24,
        Tuning::Fast => 100,
    }
}

/// Which clusters may have a record.
#[derive(Clone, Copy, PartialEq)]
struct Rule {
    /// The symbols that a cluster must save the top.
    saving: u64,
    /// The width that its size must fit. One large cluster would widen every record.
    size_width: u32,
}

/// How the rule in force treats one cluster.
#[derive(Clone, Copy, Default)]
pub(super) struct Verdict {
    /// Its occurrences outside larger clusters that have a record.
    pub uses: u64,
    pub has_record: bool,
}

struct Cut<'a> {
    dag: &'a Dag,
    /// Each cluster's occurrences among the remaining edges.
    uses: Vec<u64>,
    verdicts: Vec<Verdict>,
    ranks: u64,
    max_dag_height: u32,
}

/// The parts of the shape of a contracted tree with these labels.
pub(super) fn cut(dag: &Dag, edges: &[Edge], nodes: u64, labels: &[Label], tuning: Tuning) -> Result<ClusterParts> {
    let mut cut = Cut {
        dag,
        uses: memory::filled(dag.clusters.len(), 0)?,
        verdicts: memory::filled(dag.clusters.len(), Verdict::default())?,
        ranks: labels.len() as u64,
        max_dag_height: max_dag_height(nodes),
    };
    edges.iter().for_each(|edge| cut.uses[edge.cluster as usize] += 1);
    let rule = cut.best_rule();
    let (bits, top) = cut.apply(rule);
    let is_literal = literals::choose(
        dag,
        |id| if cut.verdicts[id].has_record { cut.verdicts[id].uses } else { 0 },
        cut.ranks,
        bits / 100 * literal_percent(tuning),
    )?;

    Emitter::new(dag, &cut.verdicts, &is_literal, labels)?.emit(edges, nodes, memory::length(top)?)
}

/// The symbols that an occurrence takes in the top: a head, and maybe a tail.
fn symbols(cluster: &Vertex) -> u64 {
    1 + u64::from(cluster.extent.tail() > 0)
}

impl Cut<'_> {
    /// Searches along each of the rule's two parameters in turn.
    fn best_rule(&mut self) -> Rule {
        let widest = self.dag.clusters.iter().map(|cluster| width_of(cluster.extent.size)).max().unwrap_or(1);
        let mut best = Rule { saving: 4, size_width: widest };
        let mut least = self.apply(best).0;
        let mut try_rule = |rule, best: &mut Rule| {
            let (bits, _) = self.apply(rule);
            if bits <= least {
                (*best, least) = (rule, bits);
            }
            bits <= least + least / 8
        };
        for size_width in (1..widest).rev() {
            if !try_rule(Rule { size_width, ..best }, &mut best) {
                break;
            }
        }
        for saving in [3, 5, 6, 8, 12, 20, 50] {
            if !try_rule(Rule { saving, ..best }, &mut best) {
                break;
            }
        }
        best
    }

    /// Decides every verdict, from the largest clusters down. Gives the buffer's estimated size in
    /// bits, and the top's length.
    fn apply(&mut self, rule: Rule) -> (u64, u64) {
        let Self { dag, verdicts, .. } = self;
        for (verdict, &uses) in verdicts.iter_mut().zip(&self.uses) {
            *verdict = Verdict { uses, has_record: false };
        }
        let (mut top, mut records, mut tails) = (0, 0, 0);
        let (mut sizes, mut drops, mut heights) = (0, 0, 0);
        for (id, cluster) in dag.clusters.iter().enumerate().rev() {
            let Verdict { uses, has_record } = verdicts[id];
            let Kind::Merge(pair) = cluster.kind() else {
                top += uses;
                continue;
            };
            let (left, right) = (&dag[pair.left()], &dag[pair.right()]);
            let has_record = has_record
                || uses * (symbols(left) + symbols(right) - symbols(cluster)) >= rule.saving
                    && width_of(cluster.extent.size) <= rule.size_width
                    && cluster.dag_height <= self.max_dag_height;
            verdicts[id].has_record = has_record;
            for part in [pair.left(), pair.right()] {
                let part = &mut verdicts[part as usize];
                part.has_record |= has_record;
                part.uses += if has_record { 0 } else { uses };
            }
            if has_record {
                top += uses * symbols(cluster);
                records += 1;
                tails += u64::from(uses > 0 && cluster.extent.tail() > 0);
                sizes |= cluster.extent.size;
                drops |= if pair.vertical() { left.extent.spine } else { 0 };
                heights |= cluster.extent.height;
            }
        }
        (ClusterCensus { ranks: self.ranks, records, tails, top, sizes, drops, heights }.bits(), top)
    }
}
