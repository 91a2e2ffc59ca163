//! The cut: a cluster gets a record only if its uses pay for one, or if it is part of a cluster
//! that does. The others are spelled out in the top.

use super::dag::{Cluster, Dag, Id, Kind, Pair};
use super::edges::Edge;
use super::literals::{self, Spelling};
use crate::format::{Merge, Parts, max_dag_height, record_bytes, weight_width, width_of};
use crate::memory::{self, TryPush};
use crate::{Error, Label, Result};

/// A symbol's level and its share of the samples, in bits, as real trees have them.
const SYMBOL_OVERHEAD: u64 = 6;

/// How much the buffer may grow for its literals. This trades size for the speed of queries.
const LITERAL_PERCENT: u64 = 24;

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
struct Fate {
    /// Its occurrences outside larger clusters that have a record.
    uses: u64,
    has_record: bool,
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
pub(super) fn cut(dag: &Dag, edges: &[Edge], nodes: u64) -> Result<Parts<'static>> {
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
    let spellings = literals::choose(
        dag,
        |id| if cut.fates[id].has_record { cut.fates[id].uses } else { 0 },
        cut.leaf_symbols,
        bits / 100 * LITERAL_PERCENT,
    )?;

    let mut speller = Speller::new(dag, &cut.fates, &spellings, Parts { nodes, labels, ..Parts::default() })?;
    speller.spell(edges, memory::length(top)?)?;
    Ok(speller.parts)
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

/// In place of a symbol: the cluster has none.
const NO_SYMBOL: u32 = u32::MAX;

/// Writes the records and the top.
struct Speller<'a> {
    dag: &'a Dag,
    /// The symbols of each cluster's head and tail.
    symbols: Vec<[u32; 2]>,
    parts: Parts<'static>,
}

impl<'a> Speller<'a> {
    fn new(dag: &'a Dag, fates: &[Fate], spellings: &[Spelling], parts: Parts<'static>) -> Result<Self> {
        let mut speller = Self { dag, symbols: memory::filled(fates.len(), [NO_SYMBOL; 2])?, parts };
        let (mut literals, mut others) = (Vec::new(), Vec::new());
        for (id, cluster) in (0..).zip(&dag.clusters) {
            match cluster.kind() {
                Kind::Leaf(label) => {
                    speller.symbols[id as usize][0] = 2 * speller.rank(label) + u32::from(cluster.extent.has_hole())
                }
                Kind::Merge(pair) if spellings[id as usize] != Spelling::None => literals.try_push((id, pair))?,
                Kind::Merge(pair) if fates[id as usize].has_record => others.try_push((id, pair))?,
                Kind::Merge(_) => {}
            }
        }
        let (first_merge, records) = (2 * speller.parts.labels.len(), literals.len() + others.len());
        if first_merge as u64 + 2 * records as u64 >= NO_SYMBOL.into() {
            return Err(Error::TooLarge { cause: "the tree needs more than 2^32 symbols" });
        }
        let Self { symbols, parts, .. } = &mut speller;
        parts.merges.try_reserve_exact(records)?;
        for (head, &(id, pair)) in (first_merge as u32..).zip(literals.iter().chain(&others)) {
            let (merge, extent) = dag[pair.left()].extent.merge(dag[pair.right()].extent, pair.vertical());
            let [left, right] = [pair.left(), pair.right()].map(|part| symbols[part as usize][0].into());
            parts.merges.try_push((Merge { left, right, ..merge }, extent))?;
            parts.dag_height = parts.dag_height.max(dag[id].dag_height as u16);
            symbols[id as usize][0] = head;
            if fates[id as usize].uses > 0 && extent.tail() > 0 {
                symbols[id as usize][1] = (first_merge + records + parts.tails.len()) as u32;
                parts.tails.try_push(head.into())?;
            }
        }
        speller.fill_pool(literals.len())?;
        Ok(speller)
    }

    fn rank(&self, label: Label) -> u32 {
        let labels = &self.parts.labels;
        if labels.get(label as usize) == Some(&label) {
            label
        } else {
            labels.partition_point(|&other| other < label) as u32
        }
    }

    /// Spells out each of the first `literals` merges that is no part of a later one. Its parts
    /// share its nodes.
    fn fill_pool(&mut self, literals: usize) -> Result<()> {
        let Parts { labels, merges, literal_starts, pool, .. } = &mut self.parts;
        let first_merge = 2 * labels.len() as u64;
        *literal_starts = memory::filled(literals, 0)?;
        let mut pending = Vec::new();
        for literal in (0..literals).rev() {
            if literal_starts[literal] == 0 {
                pending.try_push((first_merge + literal as u64, 0))?;
            }
            while let Some((symbol, depth)) = pending.pop() {
                let Some(part) = symbol.checked_sub(first_merge) else {
                    pool.try_push((symbol as u32 / 2, depth as u8))?;
                    continue;
                };
                let (merge, _) = merges[part as usize];
                literal_starts[part as usize] = 1 + pool.len() as u64;
                pending.try_push((merge.right, depth + merge.drop))?;
                pending.try_push((merge.left, depth))?;
            }
        }
        Ok(())
    }

    /// Writes the top, which has `length` symbols.
    fn spell(&mut self, edges: &[Edge], length: usize) -> Result<()> {
        self.parts.symbols.try_reserve_exact(length)?;
        self.parts.levels.try_reserve_exact(length)?;
        let (mut open, mut pending) = (Vec::new(), Vec::new());
        let mut level = 0;
        for &edge in edges {
            self.spell_half(Half::head(edge.cluster, level), &mut pending)?;
            if edge.has_children() {
                open.try_push((edge, level))?;
                level += self.dag[edge.cluster].extent.spine;
                continue;
            }
            let mut closed = edge;
            while !closed.has_sibling()
                && let Some(parent) = open.pop()
            {
                (closed, level) = parent;
                if self.dag[closed.cluster].extent.tail() > 0 {
                    self.spell_half(Half::tail(closed.cluster, level), &mut pending)?;
                }
            }
        }
        Ok(())
    }

    /// Writes a half as its own symbol, or else as the halves that it consists of.
    #[inline]
    fn spell_half(&mut self, mut half: Half, pending: &mut Vec<Half>) -> Result<()> {
        loop {
            let symbol = self.symbols[half.cluster as usize][usize::from(half.is_tail)];
            if symbol != NO_SYMBOL {
                self.parts.symbols.try_push(symbol)?;
                self.parts.levels.try_push(half.level)?;
            } else if let Kind::Merge(pair) = self.dag[half.cluster].kind() {
                for part in half.parts(pair, self.dag).into_iter().flatten().rev() {
                    pending.try_push(part)?;
                }
            }
            match pending.pop() {
                Some(next) => half = next,
                None => return Ok(()),
            }
        }
    }
}

/// The head or the tail of one occurrence of a cluster.
#[derive(Clone, Copy)]
struct Half {
    cluster: Id,
    is_tail: bool,
    level: u64,
}

impl Half {
    fn head(cluster: Id, level: u64) -> Self {
        Self { cluster, is_tail: false, level }
    }

    fn tail(cluster: Id, level: u64) -> Self {
        Self { cluster, is_tail: true, level }
    }

    /// The halves of `pair`, this cluster's parts, that make up this half and have nodes.
    fn parts(self, pair: Pair, dag: &Dag) -> [Option<Self>; 3] {
        let (left, right) = (dag[pair.left()].extent, dag[pair.right()].extent);
        let right_level = self.level + if pair.vertical() { left.spine } else { 0 };
        let (left_head, right_head) =
            (Some(Self::head(pair.left(), self.level)), Some(Self::head(pair.right(), right_level)));
        let left_tail = (left.tail() > 0).then_some(Self::tail(pair.left(), self.level));
        let right_tail = (right.tail() > 0).then_some(Self::tail(pair.right(), right_level));
        let hole_is_left = left.has_hole() && !pair.vertical();
        match (self.is_tail, right.has_hole(), hole_is_left) {
            (false, _, true) => [left_head, None, None],
            (false, true, _) => [left_head, right_head, None],
            (false, false, false) => [left_head, right_head, left_tail],
            (true, _, true) => [left_tail, right_head, None],
            (true, _, false) => [right_tail, left_tail, None],
        }
    }
}
