//! Tells a tdag file from a document, without losing the bytes of a pipe.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tdag::Error;
use tdag::text::Input;

use crate::common::{Bytes, Failure, Outcome, Tree, is_standard_stream, open_tree};
use crate::reading::Reading;

/// Enough bytes for the magic number.
const HEAD: u64 = 16;

pub enum Opened {
    Tree(Box<Tree>),
    Document(Unpacked),
}

pub struct Unpacked {
    path: PathBuf,
    /// The whole input, if the path cannot be read again.
    stream: Option<Box<dyn Read>>,
}

pub fn open(path: &Path, trusted: bool) -> Outcome<Opened> {
    let unpacked = |stream| Ok(Opened::Document(Unpacked { path: path.to_owned(), stream }));
    let about = |error: io::Error| Failure::about(path, error);
    let is_stream = is_standard_stream(path) || !(path.is_file() || path.is_dir());
    if !is_stream && path.is_dir() {
        return unpacked(None);
    }
    let mut source: Box<dyn Read> =
        if is_standard_stream(path) { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(about)?) };
    let mut bytes = Vec::new();
    source.by_ref().take(HEAD).read_to_end(&mut bytes).map_err(about)?;
    if bytes.is_empty() || matches!(tdag::Tree::from_bytes_trusted(&bytes[..]), Err(Error::BadMagic)) {
        return unpacked(is_stream.then(|| Box::new(io::Cursor::new(bytes).chain(source)) as _));
    }
    let tree = if is_stream {
        source.read_to_end(&mut bytes).map_err(about)?;
        let open = if trusted { Tree::from_bytes_trusted } else { Tree::from_bytes };
        open(Bytes::Read(bytes)).map_err(|error| Failure::about(path, error))?
    } else {
        open_tree(path, trusted)?
    };
    Ok(Opened::Tree(Box::new(tree)))
}

impl Unpacked {
    pub fn pack(mut self, reading: &Reading) -> Outcome<Tree> {
        let mut options = reading.options();
        options.0.packed = true;
        let tree =
            reading.run(std::slice::from_ref(&self.path), &options, |reader, inputs| match &mut self.stream {
                Some(stream) => reader.read(&mut [Input::Stream(stream, &self.path)]),
                None => reader.read(inputs),
            })?;
        Ok(Tree::from_bytes_trusted(Bytes::Read(tree.into_inner()))?)
    }
}
