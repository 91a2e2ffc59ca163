//! Packs a document as its parts arrive.

use std::io::Write;

use super::labels::{Labeller, Part};
use super::shape::Shape;
use crate::kind::RECORDS;
use crate::memory::TryPush;
use crate::sink::Sink;
use crate::values::{Batch, StoreWriter, Strings};
use crate::{Document, Error, Kind, Node, Options, Result};

type Writer<'a> = StoreWriter<&'a mut dyn Write>;

/// Packs a document, and writes the buffer to `output` as it goes. The root of XML must be a
/// [`Kind::Document`] or a [`Kind::Collection`].
pub(crate) struct Packer<'a> {
    store: Writer<'a>,
    shape: Shape,
    labeller: Labeller,
    /// The segment that is being gathered.
    parts: Vec<Part>,
    strings: Strings,
    first: Node,
    nodes: u64,
    /// The first node of the latest file, or else the root, and the index of its part while that is here.
    content: (Node, usize),
    /// Whether a segment ends just before that node.
    content_starts_segment: bool,
}

impl<'a> Packer<'a> {
    pub fn new(options: &Options, output: &'a mut dyn Write) -> Result<Self> {
        Ok(Self {
            store: StoreWriter::new(output, options.threads),
            shape: Shape::new(options)?,
            labeller: Labeller::new(),
            parts: Vec::new(),
            strings: Strings::default(),
            first: 0,
            nodes: 0,
            content: (0, 0),
            content_starts_segment: true,
        })
    }

    /// Writes the rest, once the root is closed. Gives the number of nodes and of bytes written.
    pub fn finish(mut self, document: Document) -> Result<(u64, u64)> {
        let batch = self.take_batch()?;
        self.store.add(batch, &mut || self.shape.finish(document))?;
        self.store.drain(&mut || self.shape.finish(document))?;
        let mut container = self.store.finish()?;
        self.shape.write(&mut container)?;
        Ok((self.nodes, container.finish()?.1))
    }

    fn take_batch(&mut self) -> Result<Batch> {
        let (parts, strings) = (std::mem::take(&mut self.parts), std::mem::take(&mut self.strings));
        let columns = self.labeller.label(&parts, &strings, &mut self.shape)?;
        Ok(Batch { nodes: std::mem::replace(&mut self.first, self.nodes)..self.nodes, strings, columns })
    }

    #[cold]
    fn end_segment(&mut self) -> Result<()> {
        let batch = self.take_batch()?;
        self.store.add(batch, &mut || self.shape.catch_up())
    }

    /// Adds a node with a text: one that stays open, or a leaf.
    #[inline(always)]
    fn add(&mut self, kind: Kind, text: &[u8]) -> Result<()> {
        if Writer::is_long(text) {
            return self.add_long(kind, text, text);
        }
        self.make_room()?;
        let part = Part::new(kind, self.strings.intern(text)?);
        self.push(part)
    }

    #[inline(always)]
    fn make_room(&mut self) -> Result<()> {
        if Batch::fills(self.nodes - self.first, &self.strings, 1) { self.end_segment() } else { Ok(()) }
    }

    #[inline(always)]
    fn push(&mut self, part: Part) -> Result<()> {
        self.nodes += 1;
        self.parts.try_push(part)
    }

    #[cold]
    fn add_long(&mut self, kind: Kind, name: &[u8], text: &[u8]) -> Result<()> {
        self.end_segment()?;
        let label = self.labeller.label_alone(kind, name, &mut self.shape)?;
        if !matches!(kind, Kind::Element | Kind::Attribute) {
            self.store.add_long(self.nodes, label, text)?;
        }
        self.nodes += 1;
        self.first = self.nodes;
        Ok(())
    }
}

impl Sink for Packer<'_> {
    fn open(&mut self, kind: Kind, text: &[u8]) -> Result<()> {
        match kind {
            Kind::Element | Kind::Key => self.add(kind, text),
            Kind::File => {
                self.add(kind, text)?;
                self.content_starts_segment = Batch::fills(self.nodes - self.first, &self.strings, 2);
                if self.content_starts_segment {
                    self.end_segment()?;
                }
                self.content = (self.nodes, self.parts.len());
                Ok(())
            }
            _ => self.make_room().and_then(|()| self.push(Part::new(kind, 0))),
        }
    }

    fn open_records(&mut self) -> Result<()> {
        self.make_room().and_then(|()| self.push(Part::RECORDS))
    }

    fn close(&mut self) -> Result<()> {
        self.parts.try_push(Part::CLOSE)
    }

    fn leaf(&mut self, kind: Kind, value: &[u8]) -> Result<()> {
        self.add(kind, value)
    }

    fn attribute(&mut self, name: &[u8], value: &[u8]) -> Result<()> {
        self.add(Kind::Attribute, name)?;
        self.add(Kind::Text, value)?;
        self.close()
    }

    fn instruction(&mut self, target: &[u8], data: &[u8]) -> Result<()> {
        if Writer::is_long(data) || Writer::is_long(target) {
            return self.add_long(Kind::Instruction, target, data);
        }
        self.make_room()?;
        self.parts.try_push(Part::target(self.strings.intern(target)?))?;
        let part = Part::new(Kind::Instruction, self.strings.intern(data)?);
        self.push(part)
    }

    fn wrap_in_records(&mut self) -> Result<()> {
        let (node, index) = self.content;
        if node >= self.first {
            self.parts.try_reserve(1)?;
            self.parts.insert(index, Part::RECORDS);
        } else if self.content_starts_segment {
            self.end_segment()?;
            let label = self.shape.builder.intern(RECORDS)?;
            self.shape.wrap(node, label)?;
            self.labeller.enter_records()?;
            self.store.shift(node);
            self.first += 1;
        } else {
            let cause =
                "the first record is too large to tell JSON Lines by; name the file *.jsonl, or state the format";
            return Err(Error::TooLarge { cause });
        }
        self.nodes += 1;
        Ok(())
    }
}
