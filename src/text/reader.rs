//! Reading with everything that a program may want: streamed output, collections, warnings and progress.

use std::fs::File;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::Path;

use super::collection::{Listing, check_not_an_input};
use super::options::ReadOptions;
use super::read;
use super::shape::Shape;
use super::task::{Detail, Task};
use super::warning::Warning;
use crate::memory::{InMemory, TryPush};
use crate::pack::Packer;
use crate::sink::Sink;
use crate::{Document, Error, Kind, Options, Result, Tree, file};

/// The files of a collection that get a warning of their own. One more warning counts the rest.
const WARNED_FILES: u64 = 20;

/// Where documents come from.
#[non_exhaustive]
pub enum Input<'a> {
    /// A file, or a folder of them.
    Path(&'a Path),
    /// A stream, which needs no buffering, and the name that stands for its path. That may be empty,
    /// except in a collection.
    Stream(&'a mut dyn Read, &'a Path),
}

/// How far a reader has come, in bytes of the input as it is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The bytes read.
    pub done: u64,
    /// The bytes in all, if every input is a regular file.
    pub total: Option<u64>,
}

/// What was packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The format that was read.
    pub document: Document,
    /// The files in the collection, or 1.
    pub files: u64,
    /// The bytes read, as they were stored.
    pub input_bytes: u64,
    /// The nodes of the tree.
    pub nodes: u64,
    /// The bytes written.
    pub bytes: u64,
}

/// Reads or packs documents, and keeps the warnings.
///
/// One file or stream gives its document. Several, or a folder, give a collection, which is always
/// packed. A fault of an input that has a name is [`Error::InFile`].
///
/// ```
/// use tdag::text::{Input, ReadOptions, Reader};
///
/// let (read_options, options) = (ReadOptions::default(), tdag::Options::new());
/// let mut reader = Reader::new(&read_options, &options);
/// let mut document = &b"[1, 2, /* three */]"[..];
/// let tree = reader.read(&mut [Input::Stream(&mut document, "".as_ref())])?;
/// assert_eq!((tree.node_count(), reader.warnings().len()), (3, 1));
/// # Ok::<(), tdag::Error>(())
/// ```
///
/// Packing a folder, and writing one of its files out again:
///
/// ```
/// use tdag::text::{self, Input, ReadOptions, Reader};
///
/// # let folder = tempfile::tempdir()?;
/// # let (reports, packed) = (folder.path(), folder.path().join("reports.tdag"));
/// # std::fs::write(reports.join("may.xml"), "<sales>7</sales>")?;
/// let (read_options, options) = (ReadOptions::default(), tdag::Options::new());
/// Reader::new(&read_options, &options).pack_to_file(&mut [Input::Path(reports)], &packed)?;
///
/// let (tree, mut xml) = (tdag::Tree::open(&packed)?, Vec::new());
/// text::write(&tree, text::find_file(&tree, "may.xml")?.unwrap(), None, &mut xml)?;
/// assert_eq!(xml, b"<sales>7</sales>\n");
/// # Ok::<(), tdag::Error>(())
/// ```
pub struct Reader<'a> {
    read_options: &'a ReadOptions,
    options: &'a Options,
    watcher: Option<&'a mut dyn FnMut(Progress) -> ControlFlow<()>>,
    progress: Progress,
    warnings: Vec<Warning>,
    /// Whether the fault of a lone input is [`Error::InFile`] too.
    names_lone_input: bool,
}

impl<'a> Reader<'a> {
    /// A reader that nobody watches.
    pub fn new(read_options: &'a ReadOptions, options: &'a Options) -> Self {
        let progress = Progress::default();
        Self { read_options, options, watcher: None, progress, warnings: Vec::new(), names_lone_input: true }
    }

    /// For callers that know which input they gave.
    pub(crate) fn with_bare_errors(self) -> Self {
        Self { names_lone_input: false, ..self }
    }

    /// Calls `watcher` on the caller's thread for about every 64 KiB of text, and when a signal breaks
    /// into a wait for input. If it breaks, the work ends with [`Error::Interrupted`].
    pub fn watch(&mut self, watcher: &'a mut dyn FnMut(Progress) -> ControlFlow<()>) -> &mut Self {
        self.watcher = Some(watcher);
        self
    }

    /// The warnings of the last call: at most one for each file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Builds the tree in memory.
    pub fn read(&mut self, inputs: &mut [Input]) -> Result<Tree> {
        let ReadOptions { values, packed, .. } = *self.read_options;
        if packed {
            let mut buffer = InMemory::default();
            self.pack(inputs, &mut buffer).map_err(|error| match error {
                Error::Io(error) if error.kind() == std::io::ErrorKind::OutOfMemory => Error::OutOfMemory,
                error => error,
            })?;
            return Tree::from_bytes_trusted(buffer.0);
        }
        let [input] = inputs else {
            return Err(Error::InvalidArgument { cause: "a tree that is not packed is read from exactly one input" });
        };
        let mut shape = Shape::new(self.options, values)?;
        let document = self.send_lone(input, if values { Detail::Values } else { Detail::Structure }, &mut shape)?;
        shape.finish(document)
    }

    /// Packs, whatever the options say of values, and writes the buffer as it goes, so memory stays
    /// bounded. The output needs no buffering. After an error, what was written is of no use.
    pub fn pack(&mut self, inputs: &mut [Input], mut output: impl Write) -> Result<Summary> {
        let listing = self.list(inputs)?;
        self.pack_listed(inputs, listing, &mut output)
    }

    /// [`Reader::pack`] to a file, atomically as in [`Tree::save`]. It may not be one of the inputs.
    pub fn pack_to_file(&mut self, inputs: &mut [Input], path: impl AsRef<Path>) -> Result<Summary> {
        let listing = self.list(inputs)?;
        let given = inputs.iter().filter_map(|input| if let Input::Path(path) = input { Some(*path) } else { None });
        let found = listing.iter().flat_map(|listing| &listing.members).filter(|member| member.stream.is_none());
        check_not_an_input(path.as_ref(), given.chain(found.map(|member| member.path.as_path())))?;
        let mut summary = Err(Error::EmptyTree);
        file::write_atomically(path.as_ref(), |output| {
            summary = Ok(self.pack_listed(inputs, listing, output)?);
            Ok(())
        })?;
        summary
    }

    /// The files of the collection, if the inputs make one.
    fn list(&self, inputs: &[Input]) -> Result<Option<Listing>> {
        match inputs {
            [] => return Err(Error::InvalidArgument { cause: "there is no input" }),
            [Input::Stream(..)] => return Ok(None),
            [Input::Path(path)] if !path.is_dir() => return Ok(None),
            _ => {}
        }
        let mut listing = Listing::default();
        for (index, input) in inputs.iter().enumerate() {
            match input {
                Input::Path(path) => listing.add_path(path, self.read_options.encoding.as_deref())?,
                Input::Stream(_, name) => listing.add_stream(index, name)?,
            }
        }
        listing.finish().map(Some)
    }

    fn pack_listed(
        &mut self,
        inputs: &mut [Input],
        listing: Option<Listing>,
        output: &mut dyn Write,
    ) -> Result<Summary> {
        let mut packer = Packer::new(self.options, output)?;
        let (document, files) = match &listing {
            Some(listing) => (self.send_collection(inputs, listing, &mut packer)?, listing.members.len() as u64),
            None => (self.send_lone(&mut inputs[0], Detail::Everything, &mut packer)?, 1),
        };
        let (nodes, bytes) = packer.finish(document)?;
        Ok(Summary { document, files, input_bytes: self.progress.done, nodes, bytes })
    }

    fn send_lone(&mut self, input: &mut Input, detail: Detail, sink: &mut dyn Sink) -> Result<Document> {
        self.warnings.clear();
        self.progress = Progress::default();
        let (stream, name): (Option<&mut dyn Read>, _) = match input {
            Input::Stream(stream, name) => (Some(stream), *name),
            Input::Path(path) => {
                self.progress.total = path.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
                (None, *path)
            }
        };
        let names_errors = self.names_lone_input && !name.as_os_str().is_empty();
        let (document, warning) = self.send(stream, &Task { detail, names_errors, ..self.task(name) }, sink)?;
        warning.map_or(Ok(()), |warning| self.warnings.try_push(warning))?;
        Ok(document)
    }

    fn send_collection(&mut self, inputs: &mut [Input], listing: &Listing, sink: &mut dyn Sink) -> Result<Document> {
        self.warnings.clear();
        self.warnings.extend(listing.warning());
        self.progress = Progress { done: 0, total: listing.members.iter().map(|member| member.length).sum() };
        let (mut first, mut warned) = (None, 0);
        sink.open(Kind::Collection, b"")?;
        for member in &listing.members {
            let stream: Option<&mut dyn Read> = match member.stream.map(|index| &mut inputs[index]) {
                Some(Input::Stream(stream, _)) => Some(stream),
                _ => None,
            };
            sink.open(Kind::File, &member.name)?;
            let task = Task { in_collection: true, like: first, ..self.task(&member.path) };
            let (document, warning) = self.send(stream, &task, sink)?;
            sink.close()?;
            first.get_or_insert((if document == Document::Xml { document } else { Document::Json }, &*member.path));
            warned += u64::from(warning.is_some());
            if let Some(warning) = warning.filter(|_| warned <= WARNED_FILES) {
                self.warnings.try_push(Warning { path: Some(member.path.clone()), ..warning })?;
            }
        }
        sink.close()?;
        if warned > WARNED_FILES {
            let message = format!("{} more files have warnings", warned - WARNED_FILES);
            self.warnings.try_push(Warning { path: None, place: None, message })?;
        }
        Ok(first.map_or(Document::None, |(document, _)| document))
    }

    fn task<'t>(&self, name: &'t Path) -> Task<'t>
    where
        'a: 't,
    {
        Task {
            name,
            format: self.read_options.format.filter(|&format| format != Document::None),
            encoding: self.read_options.encoding.as_deref(),
            detail: Detail::Everything,
            in_collection: false,
            like: None,
            names_errors: true,
        }
    }

    /// Reads the stream, or else the file that the task names.
    fn send(
        &mut self,
        stream: Option<&mut dyn Read>,
        task: &Task,
        sink: &mut dyn Sink,
    ) -> Result<(Document, Option<Warning>)> {
        let mut advance = |bytes| {
            self.progress.done += bytes;
            match self.watcher.as_mut().map(|watcher| watcher(self.progress)) {
                Some(ControlFlow::Break(())) => Err(Error::Interrupted),
                _ => Ok(()),
            }
        };
        match stream {
            Some(stream) => read::read(stream, task, &mut advance, sink),
            None => {
                let mut file = File::open(task.name).map_err(|error| task.blame(error.into()))?;
                read::read(&mut file, task, &mut advance, sink)
            }
        }
    }
}
