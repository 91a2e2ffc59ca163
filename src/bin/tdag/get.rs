//! `tdag get`: the results of an XPath or JSONPath query.

use std::io::Write;
use std::path::PathBuf;

use crate::common::Failure;

/// Print the results of an XPath or JSONPath query, one on each line.
#[derive(clap::Args)]
pub struct Arguments {
    /// The compressed file.
    file: PathBuf,
    /// JSONPath for a JSON document, and XPath for any other tree with names.
    query: String,
}

pub fn run(arguments: &Arguments, _out: &mut impl Write) -> Result<(), Failure> {
    let Arguments { file, query } = arguments;
    Err(Failure::Other(format!("{}: cannot evaluate {query} yet", file.display())))
}
