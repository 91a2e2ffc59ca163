//! Samples of the children of wide nodes, which lead to a child by its rank in O(log n) time.

use std::ops::Range;

use super::ramp::Ramp;
use super::stream::{Scanner, Stream, damaged};
use crate::{Node, Result, memory};

/// A node with more children than this has a sample for each of these ranks' multiples but 0.
pub(crate) const SAMPLE_STRIDE: u64 = 128;

/// A node that has samples, for the writer.
pub(crate) struct WideNode {
    pub node: Node,
    pub children: u64,
    /// Where its samples start in the writer's list.
    pub first_sample: usize,
}

fn samples_for(children: u64) -> u64 {
    children.saturating_sub(1) / SAMPLE_STRIDE
}

pub(crate) struct ChildSamples<'a> {
    section: Range<usize>,
    /// The offset after the last array.
    end: u64,
    count: u64,
    sample_count: u64,
    nodes: Ramp<'a>,
    children: Ramp<'a>,
    first_samples: Ramp<'a>,
    samples: Ramp<'a>,
}

impl<'a> ChildSamples<'a> {
    pub(super) fn new(bytes: &'a [u8], section: Range<usize>) -> Self {
        let scanner = &mut Scanner { bytes: if section.is_empty() { &[] } else { bytes }, at: section.start as u64 };
        let (count, sample_count) = (scanner.varint(), scanner.varint());
        let [nodes, children, first_samples, samples] =
            [count, count, count, sample_count].map(|count| Ramp::read(scanner, count));
        Self { section, end: scanner.at, count, sample_count, nodes, children, first_samples, samples }
    }

    fn entry(&self, x: Node) -> Option<u64> {
        Some(self.nodes.last_at_most(self.count, x)).filter(|&entry| entry < self.count && self.nodes.get(entry) == x)
    }

    /// The number of children, if `x` has samples.
    pub fn children(&self, x: Node) -> Option<u64> {
        self.entry(x).map(|entry| self.children.get(entry))
    }

    /// The last sampled child of `x` up to the one of `rank`, with its own rank.
    pub fn sample(&self, x: Node, rank: u64) -> Option<(Node, u64)> {
        let entry = self.entry(x).filter(|&entry| rank < self.children.get(entry))?;
        let child = match (rank / SAMPLE_STRIDE).checked_sub(1) {
            Some(sample) => self.samples.get(self.first_samples.get(entry).wrapping_add(sample)),
            None => x + 1,
        };
        Some((child, rank - rank % SAMPLE_STRIDE))
    }

    /// Holds the samples against the tree, whose nodes' children `children` gives.
    pub fn compare<I: Iterator<Item = Result<Node>>>(&self, children: impl Fn(Node) -> I) -> Result<()> {
        let mut least = 0;
        for x in (0..self.count).map(|entry| self.nodes.get(entry)) {
            let (mut count, mut agrees) = (0, x >= least);
            for child in children(x) {
                let child = child?;
                agrees &= count % SAMPLE_STRIDE != 0 || self.sample(x, count) == Some((child, count));
                count += 1;
                if !agrees {
                    break;
                }
            }
            if !agrees || self.children(x) != Some(count) {
                return Err(damaged(self.section.start as u64, "the samples of children are not the tree's"));
            }
            least = x + 1;
        }
        Ok(())
    }

    pub(super) fn verify(&self) -> Result<()> {
        let fits = self.end == self.section.end as u64
            && self.count <= self.sample_count
            && self.sample_count <= 1 << 48
            && self.first_samples.get(0) == 0;
        if fits || self.section.is_empty() {
            return Ok(());
        }
        Err(damaged(self.section.start as u64, "the samples of children do not fill their section"))
    }

    /// The section's bytes.
    pub fn write(wide: &mut [WideNode], samples: &[Node]) -> Result<Vec<u8>> {
        wide.sort_unstable_by_key(|wide| wide.node);
        let (mut sorted, mut first_samples) =
            (memory::with_capacity(samples.len())?, memory::with_capacity(wide.len())?);
        for wide in &*wide {
            first_samples.push(sorted.len() as u64);
            sorted.extend_from_slice(&samples[wide.first_sample..][..samples_for(wide.children) as usize]);
        }
        let mut stream = Stream::default();
        stream.put_varint(wide.len() as u64)?;
        stream.put_varint(sorted.len() as u64)?;
        Ramp::write(&memory::collected(wide.iter().map(|wide| wide.node))?, &mut stream)?;
        Ramp::write(&memory::collected(wide.iter().map(|wide| wide.children))?, &mut stream)?;
        Ramp::write(&first_samples, &mut stream)?;
        Ramp::write(&sorted, &mut stream)?;
        Ok(stream.into_bytes())
    }
}
