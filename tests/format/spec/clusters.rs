//! Clusters, the top, and all that follows from them.

use super::layout::{Array, Header, Sections};

#[derive(Clone, Copy, Default)]
pub struct Cluster {
    pub size: u64,
    pub weight: u64,
    pub spine: u64,
    pub height: u64,
    pub dag_height: u64,
    pub single: bool,
    /// `split`, `length`, `drop`, `open`, L and R.
    pub record: [u64; 6],
}

impl Cluster {
    pub fn tail(self) -> u64 {
        self.size - self.weight
    }
}

/// A compressed tree, with labels as ranks.
#[derive(Clone, Default)]
pub struct Dag {
    pub ranks: u64,
    pub merges: Vec<Cluster>,
    /// The cluster of each tail.
    pub tails: Vec<u64>,
    /// Symbols with their levels.
    pub top: Vec<(u64, u64)>,
}

impl Dag {
    pub fn first_tail(&self) -> u64 {
        2 * self.ranks + self.merges.len() as u64
    }

    pub fn cluster(&self, symbol: u64) -> Option<Cluster> {
        if symbol < 2 * self.ranks {
            return Some(Cluster { size: 1, weight: 1, spine: symbol % 2, single: true, ..Cluster::default() });
        }
        self.merges.get((symbol - 2 * self.ranks) as usize).copied()
    }

    /// The cluster whose tail a symbol is.
    pub fn owner(&self, symbol: u64) -> Option<u64> {
        self.tails.get(symbol.checked_sub(self.first_tail())? as usize).copied()
    }

    pub fn weight(&self, symbol: u64) -> u64 {
        let tail = |owner| self.cluster(owner).unwrap().tail();
        self.owner(symbol).map_or_else(|| self.cluster(symbol).unwrap().weight, tail)
    }

    /// The merge of two clusters, if it is of one of the five types.
    pub fn merged(&self, left: u64, right: u64, vertical: bool) -> Option<Cluster> {
        let (l, r) = (self.cluster(left)?, self.cluster(right)?);
        let size = l.size + r.size;
        let (split, drop, weight, spine) = match (vertical, l.spine > 0, r.spine > 0) {
            (true, true, true) => (l.weight, l.spine, l.weight + r.weight, l.spine + r.spine),
            (true, true, false) => (l.weight, l.spine, size, 0),
            (false, true, false) => (l.size, 0, l.weight, l.spine),
            (false, false, true) => (l.size, 0, l.size + r.weight, r.spine),
            (false, false, false) => (l.size, 0, size, 0),
            _ => return None,
        };
        let (height, dag_height) = (l.height.max(drop + r.height), 1 + l.dag_height.max(r.dag_height));
        let record = [split, r.size, drop, (r.spine > 0).into(), left, right];
        Some(Cluster { size, weight, spine, height, dag_height, single: vertical && l.single, record })
    }

    pub fn dag_height(&self) -> u64 {
        self.merges.iter().map(|merge| merge.dag_height).max().unwrap_or(0)
    }

    /// The rank and the depth of a cluster's node `k`.
    pub fn node_of(&self, mut cluster: u64, mut k: u64) -> (u64, u64) {
        let mut depth = 0;
        while cluster >= 2 * self.ranks {
            let [split, length, drop, _, left, right] = self.cluster(cluster).unwrap().record;
            if (split..split + length).contains(&k) {
                (cluster, k, depth) = (right, k - split, depth + drop);
            } else {
                (cluster, k) = (left, if k >= split { k - length } else { k });
            }
        }
        (cluster / 2, depth)
    }

    /// A literal's entry, but for its start.
    pub fn literal_entry(&self, cluster: u64) -> u64 {
        let Cluster { size, spine, .. } = self.cluster(cluster).unwrap();
        size + 256 * u64::from(spine > 0)
    }

    /// The places of a block, with those past the end.
    pub fn places(&self, block: u64) -> [(u64, u64); 16] {
        std::array::from_fn(|slot| self.top.get(16 * block as usize + slot).copied().unwrap_or((0, 0)))
    }

    /// The greatest level + height of the heads among some places.
    pub fn high(&self, places: &[(u64, u64)]) -> u64 {
        places.iter().filter_map(|&(symbol, level)| Some(level + self.cluster(symbol)?.height)).max().unwrap_or(0)
    }

    /// The arrays that only repeat what follows from the clusters and the top, with their entries.
    pub fn derived(&self, header: &Header, sections: &Sections) -> Vec<(Array, Vec<u64>)> {
        let symbols = 2 * self.ranks..self.first_tail() + header.tails;
        let weights = [1].into_iter().chain(symbols.map(|symbol| self.weight(symbol))).collect();
        let heights = [0].into_iter().chain(self.merges.iter().map(|merge| merge.height)).collect();

        let mut starts = vec![0];
        for block in self.top.chunks_exact(16) {
            starts.push(starts[starts.len() - 1] + block.iter().map(|place| self.weight(place.0)).sum::<u64>());
        }
        let last_before = |bucket| starts.partition_point(|&start| start <= bucket << header.bucket_shift) as u64 - 1;
        let buckets = (0..sections.buckets.count).map(last_before).collect();
        starts.extend([header.nodes; 16]);
        let mut arrays = vec![(sections.weights, weights), (sections.heights, heights)];
        arrays.extend([(sections.starts, starts), (sections.buckets, buckets)]);

        let blocks = (0..header.blocks()).map(|block| self.places(block));
        let mut lows: Vec<u64> =
            blocks.clone().map(|block| block.map(|place| place.1).into_iter().min().unwrap()).collect();
        let mut highs: Vec<u64> = blocks.map(|block| self.high(&block)).collect();
        let mut first = 0;
        for length in header.tiers() {
            arrays.push((sections.lows.inside(first, 0, length, header.depth_width), lows.clone()));
            arrays.push((sections.highs.inside(first, 0, length, header.depth_width), highs.clone()));
            lows = lows.chunks(16).map(|row| *row.iter().min().unwrap()).collect();
            highs = highs.chunks(16).map(|row| *row.iter().max().unwrap()).collect();
            first += length.next_multiple_of(16);
        }
        arrays
    }
}
