//! Compresses batches of values, on several threads if it may, and writes them as they are done.

use std::io::Write;

use super::effort::Effort;
use super::encode::Batch;
use super::strings::Strings;
use crate::compress::for_each;
use crate::format::store::{MAX_PIECE, Span, write_spans};
use crate::format::{ContainerWriter, Section};
use crate::memory::{self, TryPush};
use crate::{Label, Node, Result, Tuning};

/// More threads would only wait for the reader, each with a batch in memory.
const MAX_THREADS: usize = 8;

/// Work of the caller's that may run beside the compression of batches.
pub(crate) type Beside<'a> = &'a mut (dyn FnMut() -> Result<()> + Send);

pub(crate) struct StoreWriter<W> {
    container: ContainerWriter<W>,
    spans: Vec<Span>,
    waiting: Vec<Batch>,
    threads: usize,
    effort: Effort,
}

enum Job<'a> {
    Beside(Beside<'a>),
    Encode(&'a Batch, &'a mut Vec<u8>),
}

impl<W: Write> StoreWriter<W> {
    pub fn new(output: W, threads: usize, tuning: Tuning) -> Self {
        let (threads, effort) = (threads.clamp(1, MAX_THREADS), Effort::of(tuning));
        Self { container: ContainerWriter::new(output), spans: Vec::new(), waiting: Vec::new(), threads, effort }
    }

    /// Whether a value needs [`add_long`](Self::add_long).
    #[inline]
    pub fn is_long(value: &[u8]) -> bool {
        value.len() > MAX_PIECE
    }

    /// Takes a batch, whose nodes follow all earlier ones. Runs `beside` if it compresses now.
    pub fn add(&mut self, batch: Batch, beside: Beside<'_>) -> Result<()> {
        if !batch.columns.is_empty() {
            self.waiting.try_push(batch)?;
        } else if self.waiting.is_empty() {
            return beside();
        }
        if self.waiting.len() >= self.threads { self.drain(beside) } else { Ok(()) }
    }

    /// Takes a value that is too long for a batch.
    pub fn add_long(&mut self, node: Node, label: Label, value: &[u8]) -> Result<()> {
        value.chunks(MAX_PIECE).try_for_each(|piece| {
            let (mut strings, mut columns) = (Strings::default(), Vec::new());
            columns.try_push((label, memory::copied(&[(0, strings.intern(piece)?)])?))?;
            self.add(Batch { nodes: node..node + 1, strings, columns }, &mut || Ok(()))
        })
    }

    /// Compresses and writes all batches, and runs `beside`.
    pub fn drain(&mut self, beside: Beside<'_>) -> Result<()> {
        let mut segments = memory::filled(self.waiting.len(), Vec::new())?;
        let encodings = self.waiting.iter().zip(&mut segments).map(|(batch, segment)| Job::Encode(batch, segment));
        let jobs = memory::collected(encodings.chain([Job::Beside(beside)]))?;
        let effort = self.effort;
        let run = |job: Job<'_>| match job {
            Job::Beside(work) => work(),
            Job::Encode(batch, segment) => batch.encode(effort).map(|bytes| *segment = bytes),
        };
        if self.threads > 1 { for_each(jobs.into_iter(), run) } else { jobs.into_iter().try_for_each(run) }?;
        for (batch, segment) in self.waiting.drain(..).zip(segments) {
            self.spans
                .try_push(Span { nodes: batch.nodes, offset: self.container.append(Section::Values, &segment)? })?;
        }
        Ok(())
    }

    /// Makes room for a node before all those that it has, from `first` on.
    pub fn shift(&mut self, first: Node) {
        let ranges = self
            .spans
            .iter_mut()
            .map(|span| &mut span.nodes)
            .chain(self.waiting.iter_mut().map(|batch| &mut batch.nodes));
        ranges.filter(|nodes| nodes.start >= first).for_each(|nodes| *nodes = nodes.start + 1..nodes.end + 1);
    }

    /// Ends the store, once it is drained. The other sections follow.
    pub fn finish(mut self) -> Result<ContainerWriter<W>> {
        self.container.append(Section::Values, &[])?;
        self.container.append(Section::Segments, &write_spans(&self.spans)?)?;
        Ok(self.container)
    }
}
