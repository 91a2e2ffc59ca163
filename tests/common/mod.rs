//! An uncompressed tree that gives the right answers, and seeded trees of many kinds.

#![allow(dead_code)] // Each test program uses its own share.

use fastrand::Rng;

/// A tree in preorder, as plain arrays.
#[derive(Clone, Debug, PartialEq)]
pub struct Plain {
    pub parents: Vec<u64>,
    pub labels: Vec<u32>,
    pub depths: Vec<u64>,
    pub sizes: Vec<u64>,
    pub heights: Vec<u64>,
}

impl Plain {
    pub fn new(parents: Vec<u64>, labels: Vec<u32>) -> Self {
        let count = parents.len();
        let (mut depths, mut sizes, mut heights) = (vec![0; count], vec![1; count], vec![0; count]);
        for x in 1..count {
            depths[x] = depths[parents[x] as usize] + 1;
        }
        for x in (1..count).rev() {
            let parent = parents[x] as usize;
            sizes[parent] += sizes[x];
            heights[parent] = heights[parent].max(heights[x] + 1);
        }
        Self { parents, labels, depths, sizes, heights }
    }

    /// The tree whose nodes have these depths and labels. A depth is clamped to what is possible.
    pub fn from_depths(nodes: impl IntoIterator<Item = (u64, u32)>) -> Self {
        let (mut parents, mut labels, mut path) = (Vec::new(), Vec::new(), Vec::new());
        for (x, (depth, label)) in (0..).zip(nodes) {
            path.truncate(depth.max(1) as usize);
            parents.push(path.last().copied().unwrap_or(u64::MAX));
            labels.push(label);
            path.push(x);
        }
        Self::new(parents, labels)
    }

    pub fn count(&self) -> u64 {
        self.parents.len() as u64
    }

    pub fn parent(&self, x: u64) -> Option<u64> {
        (x > 0).then(|| self.parents[x as usize])
    }

    pub fn contains(&self, ancestor: u64, x: u64) -> bool {
        (ancestor..ancestor + self.sizes[ancestor as usize]).contains(&x)
    }

    pub fn first_child(&self, x: u64) -> Option<u64> {
        (self.sizes[x as usize] > 1).then_some(x + 1)
    }

    pub fn next_sibling(&self, x: u64) -> Option<u64> {
        let next = x + self.sizes[x as usize];
        self.contains(self.parent(x)?, next).then_some(next)
    }

    pub fn children(&self, x: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(self.first_child(x), |&child| self.next_sibling(child))
    }

    /// `x` and its ancestors, upwards.
    pub fn ancestors(&self, x: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(x), |&x| self.parent(x))
    }

    pub fn level_ancestor(&self, x: u64, distance: u64) -> Option<u64> {
        self.ancestors(x).nth(distance as usize)
    }

    pub fn nca(&self, x: u64, y: u64) -> u64 {
        self.ancestors(x).find(|&ancestor| self.contains(ancestor, y)).unwrap()
    }

    /// The subtree of `x`, renumbered from 0.
    pub fn subtree(&self, x: u64) -> (Vec<u64>, Vec<u32>) {
        let range = x as usize..(x + self.sizes[x as usize]) as usize;
        let parents = range.clone().map(|y| if y as u64 == x { u64::MAX } else { self.parents[y] - x });
        (parents.collect(), self.labels[range].to_vec())
    }

    /// The tour: a label for each node entered, and `None` for each node left.
    pub fn events(&self) -> Vec<Option<u32>> {
        let mut events = Vec::new();
        for (x, &label) in self.labels.iter().enumerate() {
            events.push(Some(label));
            let closed = self.depths[x] + 1 - self.depths.get(x + 1).unwrap_or(&0);
            events.extend((0..closed).map(|_| None));
        }
        events
    }
}

pub fn path(count: u64) -> Plain {
    Plain::from_depths((0..count).map(|x| (x, 0)))
}

pub fn star(count: u64) -> Plain {
    Plain::from_depths((0..count).map(|_| (1, 0)))
}

/// A path with a leaf before each of its nodes.
pub fn caterpillar(count: u64) -> Plain {
    Plain::from_depths((0..count).map(|x| (x.div_ceil(2), 0)))
}

/// A path with a leaf after each of its nodes.
pub fn comb(count: u64) -> Plain {
    Plain::from_depths((0..count).map(|x| (x.min(count - x), 0)))
}

/// The first `count` nodes of the lowest complete binary tree that has as many.
pub fn binary(count: u64) -> Plain {
    let (height, mut pending) = (u64::from(count.ilog2()), vec![0]);
    let next = || {
        let depth = pending.pop()?;
        pending.extend((0..2).filter(|_| depth < height).map(|_| depth + 1));
        Some((depth, 0))
    };
    Plain::from_depths(std::iter::from_fn(next).take(count as usize))
}

/// A tree of `count` nodes. The seed chooses how deep it runs, how many labels it has and how
/// sparse they are, and how much of it repeats earlier runs of nodes.
pub fn seeded(seed: u64, count: usize) -> Plain {
    let mut rng = Rng::with_seed(seed);
    let descend = rng.choice([0.05, 0.3, 0.45, 0.5, 0.55, 0.9]).unwrap();
    let alphabet = rng.choice([1, 2, 3, 20, 1000]).unwrap();
    let spread = rng.choice([1, 1, 0x9e37_79b9u32]).unwrap();
    let repeat = rng.choice([0.0, 0.1, 0.5, 0.9]).unwrap();
    let longest = rng.choice([4, 30, 300]).unwrap();
    let fall = rng.choice([0.0, 0.002]).unwrap();

    // Each node's label, and how many nodes are left before it.
    let mut steps: Vec<(u64, u32)> = vec![(0, 0)];
    while steps.len() < count {
        if rng.f64() < repeat {
            let start = rng.usize(..steps.len().min(500));
            let run = start..steps.len().min(start + rng.usize(1..longest));
            for _ in 0..rng.usize(1..4) {
                steps.extend_from_within(run.clone());
            }
        } else {
            let left = if rng.f64() < fall { rng.u64(..200) } else { (0..).find(|_| rng.f64() < descend).unwrap() };
            steps.push((left, rng.u32(..alphabet).wrapping_mul(spread)));
        }
    }
    let mut next_depth = 0u64;
    Plain::from_depths(steps.into_iter().take(count).enumerate().map(|(x, (left, label))| {
        let depth = next_depth.saturating_sub(left).max(u64::from(x > 0));
        next_depth = depth + 1;
        (depth, label)
    }))
}

/// Seeded trees from one node to a few thousand, and the extreme shapes.
pub fn assorted(seeds: u64) -> impl Iterator<Item = Plain> {
    let shapes = [path, star, caterpillar, comb, binary].into_iter().flat_map(|shape| [1, 2, 17, 1500].map(shape));
    // A tree of up to 1,024 nodes is always a top DAG.
    let count = |seed: u64| if seed % 5 == 4 { 1025 } else { 1 } + Rng::with_seed(!seed).usize(..2 << (seed % 12));
    shapes.chain((0..seeds).map(move |seed| seeded(seed, count(seed))))
}
