//! All the nodes of one literal, unpacked.

use super::kernel::Kernel;
use super::literal::{LITERAL_DEPTHS, LITERAL_NODES, Literal, SPELLED};
use super::view::Leaf;

pub(crate) struct Spelled {
    /// After the last node's comes a depth that tells whether it has children.
    depths: [u8; LITERAL_NODES + SPELLED],
    ranks: [u32; LITERAL_NODES + SPELLED],
}

impl Spelled {
    pub fn new() -> Self {
        Self { depths: [0; _], ranks: [0; _] }
    }

    /// Unpacks a literal that is no leaf, and gives its size.
    #[inline(always)]
    pub fn fill<K: Kernel>(&mut self, literal: Literal<'_, K>) -> usize {
        let (size, mut node) = (LITERAL_NODES.min(literal.size as usize), 0);
        while node < size
            && let Some(depths) = self.depths[node..].first_chunk_mut()
            && let Some(ranks) = self.ranks[node..].first_chunk_mut()
        {
            node += literal.spell_bytes(node as u64, depths, ranks).max(1);
        }
        self.depths[size] = if literal.has_hole { u8::MAX } else { 0 };
        size
    }

    /// A node's depth, which is below [`LITERAL_DEPTHS`], and the node itself, whose rank the buffer has.
    #[inline(always)]
    pub fn node(&self, node: usize) -> (usize, Leaf) {
        let depth = self.depths[node];
        (usize::from(depth) % LITERAL_DEPTHS, Leaf::new(self.ranks[node].into(), self.depths[node + 1] > depth))
    }
}
