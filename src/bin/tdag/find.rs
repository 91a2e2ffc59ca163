//! `tdag find`

use std::ffi::OsString;
use std::io::Write;

use crate::common::{Outcome, TreeFile, note};

/// List the nodes that match a path pattern
///
/// Prints their numbers in document order, one on each line. A pattern is a path of steps: /name
/// for a child, //name for a descendant, and * for any name. @name is an attribute, .name a JSON key,
/// #12 a label number, and 'a name' any name in quotes. Finding nothing is not a failure.
/// For values and predicates, use `tdag get`.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag find catalog.tdag /catalog/book
  tdag find catalog.tdag '//book/*' --count
  tdag find catalog.tdag //book/@id     attributes, in a tree built with --values
  tdag find events.tdag //.user         a JSON key")]
pub struct Arguments {
    #[command(flatten)]
    tree: TreeFile,
    /// The path to match
    pattern: OsString,
    /// Print only how many nodes match
    #[arg(short, long)]
    count: bool,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let tree = arguments.tree.open()?;
    let pattern = arguments.pattern.as_encoded_bytes();
    let selection = tree.select(pattern)?;
    if selection.count() == 0
        && let Some(hint) = tree.explain_pattern(pattern)?
    {
        note(format_args!("tdag: no match: {hint}"));
    }
    if arguments.count {
        return Ok(writeln!(out, "{}", selection.count())?);
    }
    let mut nodes = [0; 4096];
    for first_rank in (0..selection.count()).step_by(nodes.len()) {
        let length = selection.list(first_rank, &mut nodes);
        nodes[..length].iter().try_for_each(|node| writeln!(out, "{node}"))?;
    }
    Ok(())
}
