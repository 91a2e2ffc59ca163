//! The streaming builder.

use crate::compress::ShapeBuilder;
use crate::{Label, Options, Result, Tree};

/// A step of a walk around a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Enters a new node: the root, or the open node's next child.
    Open(Label),
    /// Leaves the open node.
    Close,
}

/// Compresses a tree as its events arrive. Memory follows the compressed size, the depth and a
/// fixed window, never the number of nodes.
///
/// A refused event changes nothing. After [`Error::OutOfMemory`](crate::Error::OutOfMemory) or
/// [`Error::TooLarge`](crate::Error::TooLarge) the tree is lost, and every later call gives the same error.
///
/// ```
/// let mut builder = tdag::Builder::new(&tdag::Options::new())?;
/// builder.open_named("list")?;
/// for _ in 0..1000 {
///     builder.open_named("item")?;
///     builder.close()?;
/// }
/// builder.close()?;
/// let tree = builder.finish()?;
/// assert_eq!(tree.name(tree.access(500)?), Some(&b"item"[..]));
/// # Ok::<(), tdag::Error>(())
/// ```
pub struct Builder {
    shape: ShapeBuilder,
}

impl Builder {
    /// A builder with no nodes. The names in `options` keep their labels.
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self { shape: ShapeBuilder::new(options)? })
    }

    /// Opens a node: the root, or the open node's next child.
    #[inline]
    pub fn open(&mut self, label: Label) -> Result<()> {
        self.shape.open(label)
    }

    /// Opens a node with the label that [`Builder::intern`] gives for `name`.
    pub fn open_named(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.shape.open_named(name)
    }

    /// The label of a name. A new name gets the least label above all that have been opened or named.
    pub fn intern(&mut self, name: impl AsRef<[u8]>) -> Result<Label> {
        self.shape.intern(name)
    }

    /// Gives the open node a value, which may be any bytes.
    pub fn value(&mut self, _bytes: impl AsRef<[u8]>) -> Result<()> {
        Err(crate::pack::UNBUILT)
    }

    /// Closes the open node.
    #[inline]
    pub fn close(&mut self) -> Result<()> {
        self.shape.close()
    }

    /// Opens or closes a node.
    #[inline]
    pub fn push(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Open(label) => self.open(label),
            Event::Close => self.close(),
        }
    }

    /// Gives the tree, once its root is closed. Any later call is [`Error::Finished`](crate::Error::Finished).
    pub fn finish(&mut self) -> Result<Tree> {
        self.shape.finish()
    }
}
