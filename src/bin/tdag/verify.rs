//! `tdag verify`

use std::io::Write;
use std::path::PathBuf;

use crate::common::{Outcome, open_tree};

/// Check a file's checksum and structure
///
/// Exits with 0 if the file is sound, and otherwise with 1 after saying what is wrong and where.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tdag verify catalog.tdag")]
pub struct Arguments {
    /// The file to check, or - for standard input
    file: PathBuf,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let stats = open_tree(&arguments.file, false)?.stats();
    Ok(writeln!(out, "ok: {} nodes in {} bytes", stats.nodes, stats.bytes)?)
}
