//! `tdag verify`

use std::io::Write;
use std::path::PathBuf;

use crate::common::{Outcome, open_tree};

/// Check a file's checksum, structure and values
///
/// Exits with 0 if the file is sound, and otherwise with 1 after saying what is wrong and where.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tdag verify catalog.tdag")]
pub struct Arguments {
    /// The file to check, or - for standard input
    file: PathBuf,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let tree = open_tree(&arguments.file, false)?;
    tree.verify_values()?;
    let stats = tree.stats();
    Ok(writeln!(out, "ok: {} nodes in {} bytes", stats.nodes, stats.bytes)?)
}
