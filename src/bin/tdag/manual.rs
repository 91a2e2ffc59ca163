//! `tdag manual`

use std::io::Write;
use std::path::PathBuf;

use clap::Command;
use clap_complete::{Generator, Shell};

use crate::common::{Failure, Outcome};

/// Print a shell's completions, or write the manual pages
#[derive(clap::Args)]
#[group(required = true, multiple = false)]
#[command(after_help = "\
Examples:
  tdag manual --completions bash > ~/.local/share/bash-completion/completions/tdag
  tdag manual --pages ~/.local/share/man/man1")]
pub struct Arguments {
    /// The shell to print completions for
    #[arg(long, value_name = "SHELL")]
    completions: Option<Shell>,
    /// The folder for tdag.1, and for a page on each subcommand
    #[arg(long, value_name = "FOLDER")]
    pages: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, mut command: Command, out: &mut impl Write) -> Outcome {
    if let Some(folder) = &arguments.pages {
        let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
        return written.map_err(|error| Failure::about(folder, error));
    }
    command.set_bin_name("tdag");
    command.build();
    Ok(arguments.completions.map_or(Ok(()), |shell| shell.try_generate(&command, out))?)
}
