//! `tdag extract`

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tdag::{Document, Error, Kind, Node, text};

use crate::common::{Failure, Format, Outcome, Tree, TreeFile, note};
use crate::shown::{Escaped, readings};

/// Write a subtree as XML or JSON, or the files of a collection
///
/// A packed file, or a tree built with --values, comes back as an equal document. One built without
/// has empty elements, or "", 0 and false for its values. In another format than its own, a tree is
/// written as an outline of its labels.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag extract catalog.tdag > copy.xml
  tdag extract catalog.tdag 42
  tdag extract events.tdag --format json         the records as one array
  tdag extract reports.tdag --file 2025/may.xml
  tdag extract reports.tdag --into restored/")]
pub struct Arguments {
    #[command(flatten)]
    tree: TreeFile,
    /// The root of the subtree
    #[arg(default_value_t = 0)]
    node: Node,
    /// The format to write [default: the one that the tree was read from, or else xml]
    #[arg(long)]
    format: Option<Format>,
    /// Take the file of a collection that has this path
    #[arg(long = "file", value_name = "PATH", conflicts_with = "node")]
    member: Option<OsString>,
    /// Write the files of a collection under this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "format")]
    into: Option<PathBuf>,
    /// Replace files that exist in that folder
    #[arg(short, long, requires = "into")]
    force: bool,
    /// Print the paths of a collection's files
    #[arg(long, conflicts_with_all = ["node", "format", "member", "into"])]
    list: bool,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let tree = &arguments.tree.open()?;
    if (arguments.list || arguments.member.is_some() || arguments.into.is_some()) && tree.kind(0)? != Kind::Collection {
        return Err(Failure::Other("this is one document, not a collection; extract it without that option".into()));
    }
    if arguments.list {
        return text::files(tree)
            .try_for_each(|file| Ok(writeln!(out, "{}", Escaped(&tree.value(file?)?.unwrap_or_default()))?));
    }
    let node = arguments.member.as_ref().map_or(Ok(arguments.node), |path| find(tree, path))?;
    if let Some(folder) = &arguments.into {
        return write_into(tree, node, folder, arguments.force);
    }
    text::write(tree, node, arguments.format.map(Document::from), out)?;
    if tree.document() != Document::None && !tree.has_values() && io::stderr().is_terminal() {
        note(format_args!("this is the structure only: `tdag pack` keeps the values too"));
    }
    Ok(())
}

fn find(tree: &Tree, path: &OsStr) -> Outcome<Node> {
    for reading in readings(path.as_encoded_bytes()) {
        if let Some(file) = text::find_file(tree, reading.strip_prefix(b"./").unwrap_or(&reading))? {
            return Ok(file);
        }
    }
    Err(Failure::Other(format!("the collection has no file {}; --list shows its files", path.display())))
}

fn write_into(tree: &Tree, node: Node, folder: &Path, force: bool) -> Outcome {
    match text::write_files(tree, node, folder, force) {
        Ok(_) => Ok(()),
        Err(Error::InFile { path, error }) if matches!(&*error, Error::Io(io) if io.kind() == ErrorKind::AlreadyExists) => {
            Err(Failure::about(&path, "the file exists; --force replaces it"))
        }
        Err(error) => Err(error.into()),
    }
}
