//! The distinct clusters made so far. Equal clusters are one entry, found by their exact parts.

pub(super) use crate::compress::shard::{Id, Pair};
use crate::format::Extent;
use crate::hash::{Map, hasher, out_of_memory};
use crate::memory::TryPush;
use crate::{Error, Label, Result};

/// Ids fit in 31 bits, so that two of them and a flag make one word.
const MAX_CLUSTERS: usize = (1 << 31) - 2;

/// Labels below this find their leaves in an array, and the others in a hash table.
const SMALL_LABELS: usize = 512;

/// Two clusters, and the direction in which they merge. Their boundaries decide the type.
impl Pair {
    #[inline(always)]
    pub fn new(left: Id, right: Id, vertical: bool) -> Self {
        Self(u64::from(left) << 32 | u64::from(right) << 1 | u64::from(vertical))
    }

    pub fn left(self) -> Id {
        (self.0 >> 32) as Id
    }

    pub fn right(self) -> Id {
        self.0 as Id >> 1
    }

    pub fn vertical(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Clone, Copy)]
pub(in crate::compress) enum Kind {
    Leaf(Label),
    Merge(Pair),
}

/// A distinct cluster.
#[derive(Clone, Copy)]
pub(in crate::compress) struct Vertex {
    /// The parts of a merge, or a leaf's label.
    content: u64,
    pub extent: Extent,
    /// The most merges on a path down from here.
    pub dag_height: u32,
}

impl Vertex {
    #[inline]
    pub fn kind(&self) -> Kind {
        if self.dag_height == 0 { Kind::Leaf(self.content as Label) } else { Kind::Merge(Pair(self.content)) }
    }
}

pub(in crate::compress) struct Dag {
    pub clusters: Vec<Vertex>,
    small_leaves: [Id; SMALL_LABELS],
    leaves: Map<Label, Id>,
    pub merges: Map<Pair, Id>,
}

impl std::ops::Index<Id> for Dag {
    type Output = Vertex;

    #[inline]
    fn index(&self, id: Id) -> &Vertex {
        &self.clusters[id as usize]
    }
}

impl Dag {
    pub fn new() -> Self {
        let (leaves, merges) = (Map::with_hasher(hasher()), Map::with_hasher(hasher()));
        Self { clusters: Vec::new(), small_leaves: [Id::MAX; SMALL_LABELS], leaves, merges }
    }

    fn add(&mut self, cluster: Vertex) -> Result<Id> {
        if self.clusters.len() >= MAX_CLUSTERS {
            return Err(Error::TooLarge { cause: "the tree has more than 2^31 distinct clusters" });
        }
        self.clusters.try_push(cluster)?;
        Ok(self.clusters.len() as Id - 1)
    }

    /// The edge to a node with this label and no children. The next id is the same with children.
    #[inline]
    pub fn leaf(&mut self, label: Label) -> Result<Id> {
        match self.small_leaves.get(label as usize) {
            Some(&id) if id != Id::MAX => Ok(id),
            _ => self.other_leaf(label),
        }
    }

    fn other_leaf(&mut self, label: Label) -> Result<Id> {
        if let Some(&id) = self.leaves.get(&label) {
            return Ok(id);
        }
        self.leaves.try_reserve(1).map_err(out_of_memory)?;
        let id = self.clusters.len() as Id;
        for bottom in [false, true] {
            self.add(Vertex { content: label.into(), extent: Extent::leaf(bottom), dag_height: 0 })?;
        }
        self.leaves.insert(label, id);
        if let Some(small) = self.small_leaves.get_mut(label as usize) {
            *small = id;
        }
        Ok(id)
    }

    /// Replaces every label. No two may get the same.
    pub fn relabel(&mut self, new: impl Fn(Label) -> Label) {
        self.small_leaves.fill(Id::MAX);
        self.leaves.clear();
        for (id, cluster) in (0..).zip(&mut self.clusters) {
            let Kind::Leaf(old) = cluster.kind() else { continue };
            cluster.content = new(old).into();
            if !cluster.extent.has_hole() {
                self.leaves.insert(new(old), id);
                if let Some(small) = self.small_leaves.get_mut(new(old) as usize) {
                    *small = id;
                }
            }
        }
    }

    /// Every label so far, in no order.
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.leaves.keys().copied()
    }

    /// What the merge of a pair would be.
    pub fn combine(&self, pair: Pair) -> Vertex {
        let (left, right) = (&self[pair.left()], &self[pair.right()]);
        let (_, extent) = left.extent.merge(right.extent, pair.vertical());
        Vertex { content: pair.0, extent, dag_height: 1 + left.dag_height.max(right.dag_height) }
    }

    /// The merge of a pair, made if it is new.
    pub fn merge(&mut self, pair: Pair) -> Result<Id> {
        if let Some(&id) = self.merges.get(&pair) {
            return Ok(id);
        }
        self.merges.try_reserve(1).map_err(out_of_memory)?;
        let id = self.add(self.combine(pair))?;
        self.merges.insert(pair, id);
        Ok(id)
    }
}
