//! Reads a shape of runs or of parentheses, and refuses one that breaks a rule of `docs/shape.md`.

use std::collections::BTreeSet;

use super::container::integer;
use super::layout::{Array, tiers, width};
use super::reader::{ascends, read_names, require};

const HEADER_BYTES: u64 = 52;

/// Ranks with their depths, and whether the last node has children.
#[derive(Clone)]
struct Run {
    nodes: Vec<(u64, u64)>,
    hole: bool,
}

impl Run {
    fn height(&self) -> u64 {
        self.nodes.iter().map(|node| node.1).max().unwrap()
    }

    /// Whether a run may follow whose first node is at `depth` in this one's terms.
    fn admits(&self, depth: i64) -> bool {
        let last = self.nodes.last().unwrap().1 as i64;
        if self.hole { depth == last + 1 } else { depth <= last }
    }
}

#[derive(Clone, Copy)]
pub struct Header {
    is_runs: bool,
    /// `label_width`, `named_width`, `depth_width`, `level_width`, `bucket_shift` and `marked`.
    widths: [u64; 6],
    /// `nodes`, `ranks`, `literals`, `joins`, `pool`, `top`, `steep_blocks` and `names`.
    counts: [u64; 8],
    name_bytes: u64,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let bytes = bytes.get(..HEADER_BYTES as usize)?;
        let header = Self {
            is_runs: bytes.starts_with(b"RUNS"),
            widths: std::array::from_fn(|index| bytes[6 + index].into()),
            counts: std::array::from_fn(|index| integer(&bytes[12 + 4 * index..][..4])),
            name_bytes: integer(&bytes[44..]),
        };
        let [label_width, named_width, depth_width, level_width, bucket_shift, marked] = header.widths;
        let [nodes, ranks, literals, joins, pool, top, steep_blocks, _] = header.counts;
        require(bytes[4] <= 3 && bytes[5] <= 1 && label_width <= 32 && named_width <= 32)?;
        require((1..=31).contains(&depth_width) && (1..1 << 31).contains(&nodes) && (1..=1 << 31).contains(&ranks))?;
        require(steep_blocks <= top / 16 + 1 && header.name_bytes <= 1 << 56)?;
        require(if header.is_runs {
            ((1..=31).contains(&level_width) && bucket_shift <= 14 && marked <= 1)
                && (literals >= 1 && literals + joins <= 1 << 24 && pool >= 1)
                && ((1..=nodes).contains(&top) && (marked == 0 || top <= 1 << 24))
        } else {
            bytes.starts_with(b"PARS")
                && top == nodes
                && level_width + bucket_shift + marked + literals + joins + pool == 0
        })?;
        Some(header)
    }

    /// The sections by name, and the shape's length.
    pub fn sections(&self) -> (Vec<(&'static str, Array)>, u64) {
        let [label_width, named_width, depth_width, level_width, bucket_shift, marked] = self.widths;
        let [nodes, ranks, literals, joins, pool, top, steep_blocks, names] = self.counts;
        let (blocks, rank_width) = (top / 16 + 1, width(ranks - 1));
        let tier_entries = tiers(blocks).iter().map(|length| length.next_multiple_of(16)).sum();
        let mut list = vec![("labels", ranks, label_width)];
        if self.is_runs {
            let symbol_width = width(literals + joins - 1);
            list.extend([
                ("sizes", literals + joins, 8),
                ("literals", literals, (5 + width(pool - 1)).max(8)),
                ("joins", joins, 9 + 2 * symbol_width),
                ("pool ranks", pool, rank_width),
                ("pool depths", pool, 4),
                ("blocks", blocks, 16 * (symbol_width + level_width)),
                ("starts", 2 * blocks + 16, 16),
                ("bases", (2 * blocks).div_ceil(32), 32),
                match marked {
                    0 => ("buckets", ((nodes - 1) >> bucket_shift) + 2, width(2 * blocks - 1)),
                    _ => ("marks", nodes.div_ceil(64), 96),
                },
            ]);
        } else {
            list.extend([("ranks", 16 * blocks, rank_width), ("parentheses", 32 * blocks, 1), ("leads", blocks, 5)]);
        }
        list.extend([
            ("lows", tier_entries, depth_width),
            ("highs", tier_entries, depth_width),
            if self.is_runs { ("steep flags", blocks, 1) } else { ("steep list", steep_blocks, 32) },
            ("steep levels", 16 * steep_blocks, depth_width),
            ("named labels", names, named_width),
            ("name ends", names, width(self.name_bytes)),
            ("name order", names, width(names.saturating_sub(1))),
            ("name text", self.name_bytes, 8),
        ]);
        let mut end = HEADER_BYTES;
        let placed = list.into_iter().map(|(name, count, width)| {
            let bit = 8 * end;
            end += (count * width).div_ceil(8);
            (name, Array { bit, count, width })
        });
        (placed.collect(), end + 16)
    }
}

pub struct Flat<'a> {
    bytes: &'a [u8],
    header: Header,
    sections: Vec<(&'static str, Array)>,
    runs: Vec<Run>,
    /// The first node, the run and the level at each place of the top.
    top: Vec<(u64, usize, u64)>,
    pub names: Vec<(u32, &'a [u8])>,
}

impl<'a> Flat<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let header = Header::read(bytes)?;
        let (sections, length) = header.sections();
        require(length == bytes.len() as u64)?;
        let mut flat = Self { bytes, header, sections, runs: Vec::new(), top: Vec::new(), names: Vec::new() };
        if header.widths[0] > 0 {
            ascends(&flat.all("labels"))?;
        }
        let extremes = if header.is_runs {
            flat.read_runs()?;
            flat.read_top()?
        } else {
            flat.read_parentheses()?
        };
        flat.check_tiers(extremes)?;
        let names = ["named labels", "name ends", "name order", "name text"].map(|name| flat.array(name));
        flat.names = read_names(bytes, names)?;
        Some(flat)
    }

    /// The depth and the label of a node.
    pub fn node(&self, x: u64) -> (u64, u32) {
        let (start, run, level) = self.top[self.top.partition_point(|place| place.0 <= x) - 1];
        let (rank, depth) = self.runs[run].nodes[(x - start) as usize];
        (level + depth, if self.header.widths[0] == 0 { rank } else { self.get("labels", rank) } as u32)
    }

    /// The sections that have any bits, each after the codec's tag.
    pub fn used(&self) -> BTreeSet<String> {
        let used = self.sections.iter().filter(|(_, array)| array.count * array.width > 0);
        used.map(|(name, _)| format!("{} {name}", String::from_utf8_lossy(&self.bytes[..4]))).collect()
    }

    fn array(&self, name: &str) -> Array {
        self.sections.iter().find(|section| section.0 == name).unwrap().1
    }

    fn get(&self, name: &str, index: u64) -> u64 {
        self.array(name).get(self.bytes, index)
    }

    fn all(&self, name: &str) -> Vec<u64> {
        self.array(name).all(self.bytes)
    }

    fn read_runs(&mut self) -> Option<()> {
        let (ranks, depths, sizes) = (self.all("pool ranks"), self.all("pool depths"), self.all("sizes"));
        require(ranks.iter().all(|&rank| rank < self.header.counts[1]))?;
        require(depths.windows(2).all(|pair| pair[1] <= pair[0] + 1))?;
        let (literals, symbol_width) = (self.all("literals"), width(sizes.len() as u64 - 1));
        for (symbol, entry) in literals.iter().copied().chain(self.all("joins")).enumerate() {
            let (hole, height, rest) = (entry % 2 == 1, entry / 2 % 16, entry as usize / 32);
            let nodes: Vec<_> = if symbol < literals.len() {
                let node = |at: usize| Some((*ranks.get(at)?, depths[at].checked_sub(depths[rest])?));
                (rest..rest + sizes[symbol] as usize).map(node).collect::<Option<_>>()?
            } else {
                let (drop, parts) = (rest as u64 % 16, rest / 16);
                let (left, right) =
                    (self.runs.get(parts % (1 << symbol_width))?, self.runs.get(parts >> symbol_width)?);
                require(left.admits(drop as i64) && right.hole == hole)?;
                left.nodes
                    .iter()
                    .copied()
                    .chain(right.nodes.iter().map(|&(rank, depth)| (rank, depth + drop)))
                    .collect()
            };
            let run = Run { nodes, hole };
            require(sizes[symbol] > 0 && run.nodes.len() as u64 == sizes[symbol] && run.height() == height)?;
            self.runs.push(run);
        }
        Some(())
    }

    /// Gives each block's least level and greatest depth.
    fn read_top(&mut self) -> Option<Vec<(u64, u64)>> {
        let ([nodes, .., top, steep_blocks, _], level_width) = (self.header.counts, self.header.widths[3]);
        let (blocks, symbol_width) = (self.array("blocks"), width(self.runs.len() as u64 - 1));
        let (mut extremes, mut starts, mut start) = (Vec::new(), Vec::new(), 0);
        for block in 0..blocks.count {
            let field = |offset, width| blocks.inside(block, offset, 1, width).get(self.bytes, 0);
            let row = field(16 * symbol_width, (16 * level_width).min(48));
            let is_steep = self.get("steep flags", block) == 1;
            require(!is_steep || row < steep_blocks)?;
            let (mut low, mut high) = (u64::MAX, 0);
            for slot in 0..16 {
                let symbol = field(slot * symbol_width, symbol_width) as usize;
                let level = match is_steep {
                    true => self.get("steep levels", 16 * row + slot),
                    false => self.get("lows", block) + field(16 * symbol_width + slot * level_width, level_width),
                };
                low = low.min(level);
                starts.extend((slot % 8 == 0).then_some(start));
                if 16 * block + slot >= top {
                    require((symbol, level) == (0, 0))?;
                    continue;
                }
                let run = self.runs.get(symbol)?;
                require(match self.top.last() {
                    Some(&(_, last, above)) => level > 0 && self.runs[last].admits(level as i64 - above as i64),
                    None => level == 0 && run.nodes[1..].iter().all(|node| node.1 > 0),
                })?;
                self.top.push((start, symbol, level));
                (start, high) = (start + run.nodes.len() as u64, high.max(level + run.height()));
            }
            extremes.push((low, high));
        }
        require(start == nodes && !self.runs[self.top.last()?.1].hole)?;
        require(starts.iter().chain(&[nodes; 16]).map(|start| start % 0x1_0000).eq(self.all("starts")))?;
        require(starts.iter().copied().step_by(32).eq(self.all("bases")))?;
        if self.header.widths[5] == 1 {
            return self.check_marks().map(|()| extremes);
        }
        let half = |bucket: u64| starts.partition_point(|&start| start <= bucket << self.header.widths[4]) as u64 - 1;
        require((0..self.array("buckets").count).map(half).eq(self.all("buckets"))).map(|()| extremes)
    }

    fn check_marks(&self) -> Option<()> {
        let marks = self.array("marks");
        (0..marks.count).try_for_each(|entry| {
            let first = 64 * entry;
            let place = self.top.partition_point(|place| place.0 <= first) - 1;
            let later = self.top[place + 1..].iter().map(|place| place.0 - first).take_while(|&offset| offset < 64);
            let stored =
                [(0, 8), (8, 24), (32, 64)].map(|(at, width)| marks.inside(entry, at, 1, width).get(self.bytes, 0));
            require(stored == [first - self.top[place].0, place as u64, later.map(|offset| 1 << offset).sum()])
        })
    }

    /// Gives each block's least and greatest depth.
    fn read_parentheses(&mut self) -> Option<Vec<(u64, u64)>> {
        let ([nodes, rank_count, ..], ranks) = (self.header.counts, self.all("ranks"));
        let opens = (0u64..).zip(self.all("parentheses")).filter(|&(_, bit)| bit == 1);
        let depths = (0..).zip(opens).map(|(x, (bit, _))| u64::checked_sub(2 * x, bit)).collect::<Option<Vec<_>>>()?;
        require(depths.len() == ranks.len() && ranks.iter().all(|&rank| rank < rank_count))?;
        require((0..).zip(&depths).all(|(x, &depth)| (depth == 0) == (x == 0 || x >= nodes)))?;
        let (mut extremes, mut steep_list, mut steep_levels) = (Vec::new(), Vec::new(), Vec::<u64>::new());
        for (block, depths) in (0..).zip(depths.chunks(16)) {
            let low = *depths.iter().min()?;
            require(self.get("leads", block) == (depths[0] - low).min(27))?;
            if depths[0] - low >= 27 {
                steep_list.push(block);
                steep_levels.extend(depths);
            }
            extremes.push((low, *depths.iter().max()?));
        }
        require(self.all("steep list") == steep_list && self.all("steep levels") == steep_levels)?;
        self.runs = ranks.into_iter().map(|rank| Run { nodes: vec![(rank, 0)], hole: false }).collect();
        self.top = (0..nodes).map(|x| (x, x as usize, depths[x as usize])).collect();
        Some(extremes)
    }

    fn check_tiers(&self, mut entries: Vec<(u64, u64)>) -> Option<()> {
        let mut first = 0;
        for length in tiers(entries.len() as u64) {
            let stored = (first..first + length).map(|entry| (self.get("lows", entry), self.get("highs", entry)));
            require(stored.eq(entries.iter().copied()))?;
            let sum_up = |row: &[(u64, u64)]| row.iter().fold(row[0], |all, one| (all.0.min(one.0), all.1.max(one.1)));
            (entries, first) = (entries.chunks(16).map(sum_up).collect(), first + length.next_multiple_of(16));
        }
        Some(())
    }
}
