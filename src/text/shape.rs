//! The sink for trees without a store: the structure alone, or with every value as a label.

use crate::compress::ShapeBuilder;
use crate::kind::RECORDS;
use crate::sink::Sink;
use crate::{Document, Kind, Options, Result, Tree};

pub struct Shape {
    builder: ShapeBuilder,
    values: bool,
    /// The name of a label, while it is put together.
    name: Vec<u8>,
    /// Open nodes, but for the document's own.
    depth: u64,
    /// XML gets a node for the document only when a second root element needs one.
    root_elements: u64,
}

impl Shape {
    pub fn new(options: &Options, values: bool) -> Result<Self> {
        Ok(Self { builder: ShapeBuilder::new(options)?, values, name: Vec::new(), depth: 0, root_elements: 0 })
    }

    pub fn finish(mut self, document: Document) -> Result<Tree> {
        self.builder.set_document(document, self.values);
        self.builder.finish()
    }

    fn open_marked(&mut self, kind: Kind, text: &[u8]) -> Result<()> {
        self.name.clear();
        self.name.try_reserve(1 + text.len())?;
        self.name.extend_from_slice(kind.mark());
        self.name.extend_from_slice(text);
        self.builder.open_named(&self.name)
    }
}

impl Sink for Shape {
    fn open(&mut self, kind: Kind, text: &[u8]) -> Result<()> {
        match kind {
            Kind::Document => return Ok(()),
            Kind::Element => {
                if self.depth == 0 {
                    self.root_elements += 1;
                    if self.root_elements == 2 {
                        self.builder.wrap_named(Kind::Document.fixed_name())?;
                    }
                }
                self.builder.open_named(text)?;
            }
            Kind::Key => self.open_marked(kind, text)?,
            _ => self.builder.open_named(kind.fixed_name())?,
        }
        self.depth += 1;
        Ok(())
    }

    fn open_records(&mut self) -> Result<()> {
        self.depth += 1;
        self.builder.open_named(RECORDS)
    }

    fn close(&mut self) -> Result<()> {
        match self.depth.checked_sub(1) {
            Some(depth) => self.depth = depth,
            None if self.root_elements < 2 => return Ok(()),
            None => {}
        }
        self.builder.close()
    }

    fn leaf(&mut self, kind: Kind, value: &[u8]) -> Result<()> {
        match kind {
            Kind::Comment | Kind::Doctype | Kind::Declaration => return Ok(()),
            _ if self.values => self.open_marked(kind, value)?,
            Kind::Text => return Ok(()),
            _ => self.builder.open_named(kind.fixed_name())?,
        }
        self.builder.close()
    }

    fn attribute(&mut self, name: &[u8], value: &[u8]) -> Result<()> {
        if !self.values {
            return Ok(());
        }
        self.open_marked(Kind::Attribute, name)?;
        self.leaf(Kind::Text, value)?;
        self.builder.close()
    }

    fn instruction(&mut self, _target: &[u8], _data: &[u8]) -> Result<()> {
        Ok(())
    }

    fn wrap_in_records(&mut self) -> Result<()> {
        self.depth += 1;
        self.builder.wrap_named(RECORDS)
    }
}
