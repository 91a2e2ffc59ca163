//! Writes a subtree as arrays. A cluster or a run that has been written once is copied from there.

use super::navigator::{Navigator, with_navigator};
use super::reader::{Piece, Reader};
use crate::format::{Buffer, Kernel, SPELLED};
use crate::{Error, Label, NO_NODE, Node, Result, Tree, memory};

/// Nodes copied at a time. Copying past a cluster's end is harmless, since later nodes overwrite
/// the excess, and spares most clusters a loop of unpredictable length.
const STRIDE: usize = 16;

/// The arrays as far as they are written.
struct Output<'a> {
    parents: Option<&'a mut [u64]>,
    labels: Option<&'a mut [Label]>,
    written: usize,
    /// The level of the latest piece, and its top boundary.
    level: u64,
    top: u64,
    /// If that piece is a run, the level of its last node's children. Otherwise 0.
    below: u64,
}

impl Output<'_> {
    /// Finds the top boundary of the next piece.
    #[inline(always)]
    fn enter(&mut self, level: u64) {
        let Some(parents) = &self.parents else { return };
        if level > self.level {
            (self.top, self.level) = ((self.written as u64).wrapping_sub(1), level.max(self.below));
        }
        for _ in level..self.level {
            match parents.get(self.top as usize) {
                Some(&parent) if parent < self.top => self.top = parent,
                _ => break,
            }
        }
        (self.level, self.below) = (level, 0);
    }

    #[inline(always)]
    fn put(&mut self, label: Label) {
        if let Some(parents) = &mut self.parents {
            parents[self.written] = self.top;
        }
        if let Some(labels) = &mut self.labels {
            labels[self.written] = label;
        }
        self.written += 1;
    }

    /// Repeats the `count` nodes of a head that starts at `source`.
    #[inline(always)]
    fn copy(&mut self, source: usize, count: usize) {
        let (top, shift) = (self.top, (self.written - source) as u64);
        if let Some(parents) = &mut self.parents {
            let moved = |parent: u64| if (parent as i64) < source as i64 { top } else { parent.wrapping_add(shift) };
            repeat(parents, source, self.written, count, moved);
        }
        if let Some(labels) = &mut self.labels {
            repeat(labels, source, self.written, count, |label| label);
        }
        self.written += count;
    }
}

#[inline(always)]
fn repeat<T: Copy>(items: &mut [T], source: usize, target: usize, count: usize, change: impl Fn(T) -> T) {
    if target + count + STRIDE > items.len() {
        for offset in 0..count {
            items[target + offset] = change(items[source + offset]);
        }
        return;
    }
    for offset in (0..count).step_by(STRIDE) {
        let mut run: [T; STRIDE] = *items[source + offset..].first_chunk().expect("the source is before the target");
        for item in &mut run {
            *item = change(*item);
        }
        *items[target + offset..].first_chunk_mut().expect("there is room for a stride") = run;
    }
}

/// Where a symbol's head was last written.
#[derive(Clone, Copy)]
struct Seen {
    symbol: u64,
    source: usize,
}

impl<K: Kernel> Navigator<'_, K> {
    /// Writes the `size` nodes from `x` on.
    #[inline(always)]
    fn decompress(self, x: Node, size: usize, mut output: Output<'_>) -> Result<()> {
        let mut reader = Reader::new(self.layout)?;
        // Symbols share entries if the output is short.
        let entries = (self.layout.shared().min(size as u64 / 2) as usize).next_power_of_two();
        let mut seen = memory::filled(entries, Seen { symbol: u64::MAX, source: 0 })?;
        let (mut depths, mut labels) = ([0; SPELLED], [0; SPELLED]);
        reader.seek(self, x);
        while output.written < size {
            if output.written > 0 && !reader.is_in_literal() && !self.has_only_leaves() {
                let piece = reader.next_piece(self);
                let is_spelled = reader.begin(
                    self,
                    piece,
                    #[inline(always)]
                    |piece| self.copy_if_seen(piece, size, &mut seen, &mut output),
                );
                if !is_spelled {
                    continue;
                }
            }
            let count = reader.read(self, &mut depths, &mut labels).min(size - output.written);
            self.label_all(&mut labels[..count]);
            if output.written == 0 {
                output.level = depths[0];
            }
            for (&depth, &label) in depths[..count].iter().zip(&labels) {
                output.enter(depth);
                output.put(label);
            }
        }
        Ok(())
    }

    /// Writes a leaf, or a piece that the output has and has room for. Gives whether it did.
    #[inline(always)]
    fn copy_if_seen(self, piece: Piece, size: usize, seen: &mut [Seen], output: &mut Output<'_>) -> bool {
        let Piece { cluster, level, nodes, is_tail } = piece;
        if let Some(leaf) = self.leaf(cluster) {
            output.enter(level);
            output.put(self.label(leaf.rank()));
            return true;
        }
        if is_tail || nodes.wrapping_sub(1) >= (size - output.written) as u64 {
            return false;
        }
        let entry = &mut seen[cluster as usize & (seen.len() - 1)];
        let Seen { symbol, source } = std::mem::replace(entry, Seen { symbol: cluster, source: output.written });
        if symbol != cluster {
            return false;
        }
        output.enter(level);
        output.copy(source, nodes as usize);
        if self.has_runs() {
            output.below = level.wrapping_add(self.literal(cluster).depth(nodes - 1) + 1);
        }
        true
    }
}

fn decompress(buffer: Buffer<'_>, x: Node, size: usize, output: Output<'_>) -> Result<()> {
    with_navigator!(buffer, |tree| tree.decompress(x, size, output))
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// The subtree of `x` as a parent array and its labels, in preorder. `x` becomes node 0, with
    /// parent [`NO_NODE`]. Takes O(log n) time, plus the output's length.
    pub fn decompress(&self, x: Node) -> Result<(Vec<u64>, Vec<Label>)> {
        let size = memory::length(self.subtree_length(x)?)?;
        let (mut parents, mut labels) = (memory::filled(size, 0)?, memory::filled(size, 0)?);
        self.decompress_into(x, Some(&mut parents), Some(&mut labels))?;
        Ok((parents, labels))
    }

    /// [`Tree::decompress`] into the start of either array or both. Gives the number of nodes. If an
    /// array is too short, gives [`Error::Capacity`] and writes nothing.
    pub fn decompress_into(&self, x: Node, parents: Option<&mut [u64]>, labels: Option<&mut [Label]>) -> Result<usize> {
        fn fit<T>(array: Option<&mut [T]>, needed: u64) -> Result<Option<&mut [T]>> {
            let size = usize::try_from(needed).unwrap_or(usize::MAX);
            array.map(|array| array.get_mut(..size).ok_or(Error::Capacity { needed })).transpose()
        }
        let needed = self.subtree_length(x)?;
        let (parents, labels) = (fit(parents, needed)?, fit(labels, needed)?);
        let size = usize::try_from(needed).map_err(|_| Error::Capacity { needed })?;
        if parents.is_some() || labels.is_some() {
            let output = Output { parents, labels, written: 0, level: 0, top: NO_NODE, below: 0 };
            decompress(self.buffer(), x, size, output)?;
        }
        Ok(size)
    }

    /// The size of the subtree, kept within the tree even if the buffer is damaged.
    fn subtree_length(&self, x: Node) -> Result<u64> {
        Ok(self.size(x)?.clamp(1, self.node_count() - x))
    }
}
