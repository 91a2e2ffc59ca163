//! Compressed trees that no build would give: random ones, and ones of 2^60 nodes.

use fastrand::Rng;

use super::clusters::{Cluster, Dag};
use super::layout::width;

/// Names that documents have, and some that they cannot have.
const NAMES: [&str; 14] =
    ["a", "p:b", "@a", "@xmlns:p", "\"t<", "\"", ".k", "=1", "=x", "object", "array", "records", "", "\0"];

#[derive(Clone, Default)]
pub struct Draft {
    pub dag: Dag,
    /// Empty if each rank is its own label.
    pub labels: Vec<u64>,
    pub literals: usize,
    /// In ascending order of label.
    pub names: Vec<(u32, &'static str)>,
}

impl Draft {
    fn new(ranks: u64) -> Self {
        Self { dag: Dag { ranks, ..Dag::default() }, ..Self::default() }
    }

    fn merge(&mut self, left: u64, right: u64, vertical: bool) -> u64 {
        self.dag.merges.push(self.dag.merged(left, right, vertical).unwrap());
        self.dag.first_tail() - 1
    }

    /// A root of label 2 over a complete binary tree of 2^60 - 1 nodes, whose labels are the
    /// parities of their depths. The first levels are spelled out in the top.
    pub fn binary() -> Self {
        const SPELLED: u64 = 6;
        let mut draft = Self::new(3);
        let subtree = (SPELLED..60).rev().fold(0, |below, depth| {
            let pair = draft.merge(below, below, false);
            draft.merge(2 * (depth % 2) + 1, pair, true)
        });
        let mut pending = vec![1];
        draft.dag.top.push((5, 0));
        while let Some(depth) = pending.pop() {
            draft.dag.top.push((if depth == SPELLED { subtree } else { 2 * (depth % 2) + 1 }, depth));
            pending.extend(if depth == SPELLED { vec![] } else { vec![depth + 1; 2] });
        }
        draft
    }

    /// 2^60 nodes: a path of label 0 from the root down to depth 2^59, in which each node but the
    /// first and the last is followed by a sibling of label 1.
    pub fn comb() -> Self {
        let mut draft = Self::new(2);
        let mut teeth = vec![draft.merge(1, 2, false)];
        for power in 0..58 {
            teeth.push(draft.merge(teeth[power], teeth[power], true));
        }
        let Dag { tails, top, .. } = &mut draft.dag;
        *tails = teeth.clone();
        top.push((1, 0));
        top.extend((0..59).map(|power| (teeth[power], 1 << power)));
        top.push((0, 1 << 59));
        top.extend((0..59).rev().map(|power| (teeth[58] + 1 + power, 1 << power)));
        draft
    }

    /// A root of label 1 over 2^60 - 1 leaves of label 0.
    pub fn star() -> Self {
        let mut draft = Self::new(2);
        draft.dag.top.extend([(3, 0), (0, 1)]);
        (0..59).fold(0, |half, _| {
            let row = draft.merge(half, half, false);
            draft.dag.top.push((row, 1));
            row
        });
        draft
    }

    /// Up to `merges` clusters of at most `largest` nodes each, and a top with about `items` of them.
    pub fn random(merges: usize, largest: u64, items: usize, rng: &mut Rng) -> Self {
        let mut draft = Self::new(rng.choice([1, 2, 3, 3, 8, 8, 300, 1 << 24, 1 << 32]).unwrap());
        if draft.dag.ranks <= 8 && rng.bool() {
            let step = rng.choice([2, u64::from(u32::MAX) / 8]).unwrap();
            draft.labels = (0..draft.dag.ranks).map(|rank| rank * step + rng.u64(..step)).collect();
        }
        let (mut names, step) = (NAMES, rng.u32(1..3));
        rng.shuffle(&mut names);
        draft.names = (0..rng.u32(..12)).map(|entry| entry * step).zip(names).collect();

        let can_be_literal = |cluster: Cluster| cluster.tail() == 0 && cluster.size < 256 && cluster.height < 16;
        draft.add_merges(rng.usize(..=merges / 2), |cluster| can_be_literal(cluster) && cluster.size <= largest, rng);
        draft.literals = draft.dag.merges.len();
        draft.add_merges(merges - draft.literals, |cluster| cluster.size <= largest, rng);

        let dag = &mut draft.dag;
        let owners = (2 * dag.ranks..dag.first_tail()).filter(|&cluster| dag.cluster(cluster).unwrap().tail() > 0);
        dag.tails = owners.collect::<Vec<_>>().repeat(rng.usize(1..4));
        dag.tails.truncate(dag.merges.len());
        draft.add_top(items, rng);
        draft
    }

    /// Any cluster, but mostly a recent one, so that merges grow.
    fn pick(&self, rng: &mut Rng) -> u64 {
        let (first_merge, end) = (2 * self.dag.ranks, self.dag.first_tail());
        match rng.u8(..8) {
            0 => rng.u64(..first_merge),
            _ if first_merge == end => rng.u64(..first_merge),
            1 | 2 => rng.u64(first_merge..end),
            _ => rng.u64(first_merge.max(end.saturating_sub(3))..end),
        }
    }

    fn add_merges(&mut self, count: usize, fits: impl Fn(Cluster) -> bool, rng: &mut Rng) {
        for _ in 0..count {
            let mut tries = (0..20).filter_map(|_| self.dag.merged(self.pick(rng), self.pick(rng), rng.bool()));
            let found = tries.find(|&cluster| fits(cluster) && cluster.dag_height <= 6 * width(cluster.size));
            self.dag.merges.extend(found);
        }
    }

    fn add_top(&mut self, items: usize, rng: &mut Rng) {
        let cluster = |symbol| self.dag.cluster(symbol).unwrap();
        let root = (0..20).map(|_| self.pick(rng)).find(|&root| cluster(root).single && cluster(root).spine > 0);
        // The largest cluster is used, since none may be larger than the tree.
        let largest = (2 * self.dag.ranks..self.dag.first_tail()).max_by_key(|&symbol| cluster(symbol).size);
        let mut heads: Vec<u64> = [root.unwrap_or(1)].into_iter().chain(largest).collect();
        heads.extend((0..items).map(|_| self.pick(rng)).chain([0]));

        let (mut top, mut open, mut level) = (Vec::new(), Vec::new(), 0);
        let climb = rng.choice([0.1, 0.5, 0.8]).unwrap();
        for (number, &head) in heads.iter().enumerate() {
            top.push((head, level));
            if cluster(head).spine > 0 {
                open.push((head, level));
                level += cluster(head).spine;
                continue;
            }
            while (number + 1 == heads.len() || open.len() > 1 && rng.f64() < climb)
                && let Some((owner, own_level)) = open.pop()
            {
                level = own_level;
                let tails = (self.dag.first_tail()..).zip(&self.dag.tails).filter(|tail| *tail.1 == owner);
                top.extend(rng.choice(tails.collect::<Vec<_>>()).map(|tail| (tail.0, level)));
            }
        }
        self.dag.top = top;
    }
}
