//! Builds the DAG of a packed document, and samples the children of its wide nodes.

use std::io::Write;

use crate::compress::ShapeBuilder;
use crate::format::{ChildSamples, ContainerWriter, SAMPLE_STRIDE, Section, WideNode};
use crate::memory::TryPush;
use crate::{Document, Label, Node, Options, Result, Tree};

/// In a list of events, where a label opens a node.
pub(super) const CLOSE: Label = Label::MAX;

pub(super) struct Shape {
    pub builder: ShapeBuilder,
    /// The events that the builder has not had yet.
    pub events: Vec<Label>,
    nodes: u64,
    /// Each open node, with its children so far.
    open: Vec<(Node, u64)>,
    /// The samples of the open nodes, and those of the closed ones.
    open_samples: Vec<Node>,
    samples: Vec<Node>,
    wide: Vec<WideNode>,
    tree: Option<Tree>,
}

impl Shape {
    pub fn new(options: &Options) -> Result<Self> {
        let (events, open, open_samples, samples, wide) = Default::default();
        Ok(Self {
            builder: ShapeBuilder::new(options)?,
            events,
            nodes: 0,
            open,
            open_samples,
            samples,
            wide,
            tree: None,
        })
    }

    /// Gives the events to the builder.
    pub fn catch_up(&mut self) -> Result<()> {
        for event in std::mem::take(&mut self.events) {
            if event != CLOSE {
                self.builder.open(event)?;
                if let Some((_, children)) = self.open.last_mut() {
                    if children.is_multiple_of(SAMPLE_STRIDE) && *children > 0 {
                        self.open_samples.try_push(self.nodes)?;
                    }
                    *children += 1;
                }
                self.open.try_push((self.nodes, 0))?;
                self.nodes += 1;
                continue;
            }
            self.builder.close()?;
            if let Some((node, children)) = self.open.pop().filter(|&(_, children)| children > SAMPLE_STRIDE) {
                let count = ((children - 1) / SAMPLE_STRIDE) as usize;
                self.wide.try_push(WideNode { node, children, first_sample: self.samples.len() })?;
                self.samples.try_reserve(count)?;
                self.samples.extend(self.open_samples.drain(self.open_samples.len() - count..));
            }
        }
        Ok(())
    }

    /// Opens a node above `first`, which is closed, and is the root or the open node's only child.
    pub fn wrap(&mut self, first: Node, label: Label) -> Result<()> {
        self.catch_up()?;
        self.builder.wrap(label)?;
        let moved = self.samples.iter_mut().chain(self.wide.iter_mut().map(|wide| &mut wide.node));
        moved.filter(|node| **node >= first).for_each(|node| *node += 1);
        self.nodes += 1;
        self.open.try_push((first, 1))
    }

    /// Builds the DAG, unless that is done.
    pub fn finish(&mut self, document: Document) -> Result<()> {
        if self.tree.is_none() {
            self.catch_up()?;
            self.builder.set_document(document, true);
            self.tree = Some(self.builder.finish()?);
        }
        Ok(())
    }

    /// Writes its sections, once it is finished.
    pub fn write(mut self, container: &mut ContainerWriter<impl Write>) -> Result<()> {
        container.append(Section::Dag, self.tree.as_ref().map_or(&[], |tree| tree.buffer().bytes))?;
        if !self.wide.is_empty() {
            container.append(Section::Children, &ChildSamples::write(&mut self.wide, &self.samples)?)?;
        }
        Ok(())
    }
}
