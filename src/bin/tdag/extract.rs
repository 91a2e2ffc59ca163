//! `tdag extract`

use std::io::{self, IsTerminal, Write};

use tdag::{Document, Node, text};

use crate::common::{Format, Outcome, TreeFile, note};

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
    let tree = arguments.tree.open()?;
    text::write(&tree, arguments.node, arguments.format.map(Document::from), out)?;
    if tree.document() != Document::None && !tree.has_values() && io::stderr().is_terminal() {
        note(format_args!("this is the structure only: the tree was built without --values"));
    }
    Ok(())
}
