//! Checks events and gives labels to names.

use super::names::Names;
use super::options::Options;
use super::stream::Stream;
use crate::format::MAX_NODES;
use crate::{Document, Error, Label, Result, Tree};

/// Nodes gathered between contractions.
const WINDOW: usize = if cfg!(fuzzing) { 1 << 7 } else { 1 << 22 };

/// Why a builder takes no more events.
#[derive(Clone, Copy)]
enum Stop {
    Finished,
    OutOfMemory,
    TooLarge(&'static str),
}

/// Compresses a tree without values as its events arrive, under the rules of [`Builder`](crate::Builder).
pub(crate) struct ShapeBuilder {
    stream: Result<Stream, Stop>,
    names: Names,
    /// The least label above all that have been opened or named.
    next_label: u64,
    /// The least label above those that the options named.
    first_fresh: u64,
    events: u64,
    document: Document,
    values: bool,
}

impl ShapeBuilder {
    /// A builder with no nodes. The names in `options` keep their labels.
    pub fn new(options: &Options) -> Result<Self> {
        Self::with_window(options, WINDOW)
    }

    pub(crate) fn with_window(options: &Options, window: usize) -> Result<Self> {
        let mut names = Names::default();
        options.names.iter().try_for_each(|(label, name)| names.insert(label, name))?;
        let next_label = names.iter().map(|(label, _)| u64::from(label) + 1).max().unwrap_or(0);
        let stream = Ok(Stream::new(options.settings(window)));
        let document = Document::None;
        Ok(Self { stream, names, next_label, first_fresh: next_label, events: 0, document, values: false })
    }

    /// Records what the tree is read from.
    #[cfg_attr(not(any(feature = "xml", feature = "json")), allow(dead_code))]
    pub(crate) fn set_document(&mut self, document: Document, values: bool) {
        (self.document, self.values) = (document, values);
    }

    #[inline]
    fn stream(&mut self) -> Result<&mut Stream> {
        let event = self.events;
        self.stream.as_mut().map_err(|stop| match *stop {
            Stop::Finished => Error::Finished { event },
            Stop::OutOfMemory => Error::OutOfMemory,
            Stop::TooLarge(cause) => Error::TooLarge { cause },
        })
    }

    /// The stream, if a node may be opened.
    #[inline]
    fn stream_to_open(&mut self) -> Result<&mut Stream> {
        let position = self.events;
        let stream = self.stream()?;
        if stream.depth() == 0 && position > 0 { Err(Error::MultipleRoots { position }) } else { Ok(stream) }
    }

    /// Refuses a builder that takes no more events.
    pub fn check(&mut self) -> Result<()> {
        self.stream().map(drop)
    }

    /// Refuses a builder in which no node may be opened.
    pub fn check_open(&mut self) -> Result<()> {
        self.stream_to_open().map(drop)
    }

    /// The label of a name, if it has one yet.
    pub fn label(&self, name: &[u8]) -> Option<Label> {
        self.names.label(name)
    }

    /// Gives up the tree after a lack of memory or room.
    #[cold]
    pub fn fail(&mut self, error: Error) -> Error {
        self.stream =
            Err(if let Error::TooLarge { cause } = error { Stop::TooLarge(cause) } else { Stop::OutOfMemory });
        error
    }

    /// Opens a node: the root, or the open node's next child.
    #[inline]
    pub fn open(&mut self, label: Label) -> Result<()> {
        self.stream_to_open()?;
        self.add(label, Stream::open)
    }

    /// Opens a node above all children of the open node, or above the root once that is closed.
    pub fn wrap(&mut self, label: Label) -> Result<()> {
        self.add(label, Stream::wrap)
    }

    /// Opens a node above the closed root. If all nodes were opened by name, every name then has the
    /// label that it would have, had this node been opened first.
    pub fn wrap_named(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        let label = self.intern(name)?;
        let first = u64::from(label).min(self.first_fresh) as Label;
        let relabel = |old: Label| if old == label { first } else { old + Label::from((first..label).contains(&old)) };
        self.names.relabel(relabel);
        self.stream()?.relabel(relabel);
        self.wrap(first)
    }

    #[inline(always)]
    fn add(&mut self, label: Label, open: impl FnOnce(&mut Stream, Label) -> Result<()>) -> Result<()> {
        let stream = self.stream()?;
        if stream.nodes == MAX_NODES {
            return Err(self.fail(Error::TooLarge { cause: "the tree has 2^62 nodes" }));
        }
        open(stream, label).map_err(|error| self.fail(error))?;
        self.next_label = self.next_label.max(u64::from(label) + 1);
        self.events += 1;
        Ok(())
    }

    /// Opens a node with the label that [`Self::intern`] gives for `name`.
    pub fn open_named(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.stream_to_open()?;
        let label = self.intern(name)?;
        self.open(label)
    }

    /// The label of a name. A new name gets the least label above all that have been opened or named.
    pub fn intern(&mut self, name: impl AsRef<[u8]>) -> Result<Label> {
        self.stream()?;
        if let Some(label) = self.names.label(name.as_ref()) {
            return Ok(label);
        }
        let label = Label::try_from(self.next_label)
            .map_err(|_| Error::InvalidArgument { cause: "no label is left for a new name above those in use" })?;
        self.names.insert(label, name.as_ref()).map_err(|error| self.fail(error))?;
        self.next_label += 1;
        Ok(label)
    }

    /// Closes the open node.
    #[inline]
    pub fn close(&mut self) -> Result<()> {
        let event = self.events;
        let stream = self.stream()?;
        if stream.depth() == 0 {
            return Err(Error::UnbalancedClose { event });
        }
        stream.close();
        self.events += 1;
        Ok(())
    }

    /// Gives the tree, once its root is closed. Any later call is [`Error::Finished`].
    pub fn finish(&mut self) -> Result<Tree> {
        let event = self.events;
        match self.stream()?.depth() {
            0 if event == 0 => return Err(Error::EmptyTree),
            0 => {}
            open => return Err(Error::Unfinished { event, open }),
        }
        let stream = std::mem::replace(&mut self.stream, Err(Stop::Finished)).map_err(|_| Error::Finished { event })?;
        let names = std::mem::take(&mut self.names);
        stream.finish(&names, self.document, self.values).map_err(|error| self.fail(error))
    }
}
