//! `tdag extract`

use std::io::Write;

use tdag::{Document, Node, text};

use crate::common::{Format, Outcome, TreeFile};

/// Write a subtree as XML or JSON
///
/// A tree built with --values comes back as an equal document. One built without has empty
/// elements, or "", 0 and false for its values. In another format than its own, a tree is written
/// as an outline of its labels.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag extract catalog.tdag > copy.xml
  tdag extract catalog.tdag 42
  tdag extract events.tdag --format json    the records as one array")]
pub struct Arguments {
    #[command(flatten)]
    tree: TreeFile,
    /// The root of the subtree
    #[arg(default_value_t = 0)]
    node: Node,
    /// The format to write [default: the one that the tree was read from, or else xml]
    #[arg(long)]
    format: Option<Format>,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    Ok(text::write(&arguments.tree.open()?, arguments.node, arguments.format.map(Document::from), out)?)
}
