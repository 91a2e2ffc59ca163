//! The streaming builder.

use super::attached::Attached;
use crate::compress::ShapeBuilder;
use crate::memory::TryPush;
use crate::{Error, Label, Node, Options, Result, Tree, Tuning};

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
/// A refused event changes nothing. After [`Error::OutOfMemory`] or
/// [`Error::TooLarge`] the tree is lost, and every later call gives the same error.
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
    open: Vec<OpenNode>,
    nodes: u64,
    threads: usize,
    tuning: Tuning,
    values: Option<Attached>,
}

#[derive(Clone, Copy)]
struct OpenNode {
    node: Node,
    label: Label,
    has_value: bool,
}

impl Builder {
    /// A builder with no nodes. The names in `options` keep their labels.
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            shape: ShapeBuilder::new(options)?,
            open: Vec::new(),
            nodes: 0,
            threads: options.threads,
            tuning: options.tuning,
            values: None,
        })
    }

    /// Opens a node: the root, or the open node's next child.
    #[inline]
    pub fn open(&mut self, label: Label) -> Result<()> {
        self.shape.open(label)?;
        self.nodes += 1;
        self.open
            .try_push(OpenNode { node: self.nodes - 1, label, has_value: false })
            .map_err(|error| self.shape.fail(error))
    }

    /// Opens a node with the label that [`Builder::intern`] gives for `name`.
    pub fn open_named(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.shape.check_open()?;
        let label = self.intern(name)?;
        self.open(label)
    }

    /// The label of a name. A new name gets the least label above all that have been opened or named.
    pub fn intern(&mut self, name: impl AsRef<[u8]>) -> Result<Label> {
        self.shape.intern(name)
    }

    /// Gives the open node a value, which may be any bytes, for [`Tree::value`] to read. A node has at
    /// most one. Values are compressed together with those of the same label.
    ///
    /// It is best given before the node's children. One that comes millions of nodes later waits in
    /// memory, and makes [`finish`](Self::finish) compress all values again.
    ///
    /// ```
    /// let mut builder = tdag::Builder::new(&tdag::Options::new())?;
    /// builder.open_named("call")?;
    /// builder.open_named("identifier")?;
    /// builder.value("print")?;
    /// builder.close()?;
    /// builder.close()?;
    /// let tree = builder.finish()?;
    /// assert_eq!((tree.value(0)?, tree.value(1)?), (None, Some(b"print".to_vec())));
    /// # Ok::<(), tdag::Error>(())
    /// ```
    pub fn value(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.shape.check()?;
        let open = self.open.last_mut().ok_or(Error::InvalidArgument { cause: "no node is open to take a value" })?;
        if std::mem::replace(&mut open.has_value, true) {
            return Err(Error::InvalidArgument { cause: "the open node has a value already" });
        }
        let values = self.values.get_or_insert_with(|| Attached::new(self.threads, self.tuning));
        values.add(open.node, open.label, bytes.as_ref()).map_err(|error| self.shape.fail(error))
    }

    /// Closes the open node.
    #[inline]
    pub fn close(&mut self) -> Result<()> {
        self.shape.close()?;
        self.open.pop();
        Ok(())
    }

    /// Opens or closes a node.
    #[inline]
    pub fn push(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Open(label) => self.open(label),
            Event::Close => self.close(),
        }
    }

    /// Gives the tree, once its root is closed. Any later call is [`Error::Finished`].
    pub fn finish(&mut self) -> Result<Tree> {
        let shape = self.shape.finish()?;
        match self.values.take() {
            Some(values) => values.finish(&shape).map_err(|error| self.shape.fail(error)),
            None => Ok(shape),
        }
    }
}
