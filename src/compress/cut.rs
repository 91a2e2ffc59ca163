//! The cut: a cluster gets a record only if its uses pay for one, or if it is part of a cluster
//! that does. The others are spelled out in the top.

use super::dag::{Cluster, Dag, Kind};
use super::edges::Edge;
use super::literals;
use super::speller::Speller;
use crate::format::{Parts, max_dag_height, record_bytes, weight_width, width_of};
use crate::memory;
use crate::{Label, Result, Tuning};

/// A symbol's level and its share of the samples, in bits, as real trees have them.
const SYMBOL_OVERHEAD: u64 = 6;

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
pub(super) struct Fate {
    /// Its occurrences outside larger clusters that have a record.
    pub uses: u64,
    pub has_record: bool,
}

struct Cut<'a> {
    dag: &'a Dag,
    /// Each cluster's occurrences among the remaining edges.
    uses: Vec<u64>,
    fates: Vec<Fate>,
    leaf_symbols: u64,
    max_dag_height: u32,
}

/// The parts of the buffer for a contracted tree, but for the names.
pub(super) fn cut(dag: &Dag, edges: &[Edge], nodes: u64, tuning: Tuning) -> Result<Parts<'static>> {
    let labels = ranked_labels(dag)?;
    let mut cut = Cut {
        dag,
        uses: memory::filled(dag.clusters.len(), 0)?,
        fates: memory::filled(dag.clusters.len(), Fate::default())?,
        leaf_symbols: 2 * labels.len() as u64,
        max_dag_height: max_dag_height(nodes),
    };
    edges.iter().for_each(|edge| cut.uses[edge.cluster as usize] += 1);
    let rule = cut.best_rule();
    let (bits, top) = cut.apply(rule);
    let is_literal = literals::choose(
        dag,
        |id| if cut.fates[id].has_record { cut.fates[id].uses } else { 0 },
        cut.leaf_symbols,
        bits / 100 * literal_percent(tuning),
    )?;

    Speller::new(dag, &cut.fates, &is_literal, Parts { nodes, labels, ..Parts::default() })?
        .spell(edges, memory::length(top)?)
}

/// The labels in ascending order. Small gaps are filled, since labels from 0 on need no table.
fn ranked_labels(dag: &Dag) -> Result<Vec<Label>> {
    let greatest = dag.labels().max().unwrap_or(0);
    let mut labels = memory::collected(dag.labels())?;
    if greatest as usize <= labels.len() + labels.len() / 4 {
        return memory::collected(0..=greatest);
    }
    labels.sort_unstable();
    Ok(labels)
}

/// The symbols that an occurrence takes in the top: a head, and maybe a tail.
fn symbols(cluster: &Cluster) -> u64 {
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

    /// Decides every fate, from the largest clusters down. Gives the buffer's estimated size in
    /// bits, and the top's length.
    fn apply(&mut self, rule: Rule) -> (u64, u64) {
        let Self { dag, fates, .. } = self;
        for (fate, &uses) in fates.iter_mut().zip(&self.uses) {
            *fate = Fate { uses, has_record: false };
        }
        let (mut top, mut records, mut tails) = (0, 0, 0);
        let (mut sizes, mut drops, mut heights) = (0, 0, 0);
        for (id, cluster) in dag.clusters.iter().enumerate().rev() {
            let Fate { uses, has_record } = fates[id];
            let Kind::Merge(pair) = cluster.kind() else {
                top += uses;
                continue;
            };
            let (left, right) = (&dag[pair.left()], &dag[pair.right()]);
            let has_record = has_record
                || uses * (symbols(left) + symbols(right) - symbols(cluster)) >= rule.saving
                    && width_of(cluster.extent.size) <= rule.size_width
                    && cluster.dag_height <= self.max_dag_height;
            fates[id].has_record = has_record;
            for part in [pair.left(), pair.right()] {
                let part = &mut fates[part as usize];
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
        let (symbol, size) = (width_of(self.leaf_symbols + records + tails - 1), width_of(sizes));
        let record = 8 * record_bytes(symbol, size, width_of(drops)) + weight_width(size) + width_of(heights);
        let tables = records * u64::from(record) + tails * u64::from(symbol + weight_width(size));
        (top.saturating_mul(u64::from(symbol) + SYMBOL_OVERHEAD).saturating_add(tables).min(u64::MAX / 2), top)
    }
}
