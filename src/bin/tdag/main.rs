//! The `tdag` command: a thin client of the library, with one file for each subcommand.

mod build;
mod common;
mod draw;
mod extract;
mod find;
mod get;
mod info;
mod manual;
mod pack;
mod progress;
mod query;
mod reading;
mod shown;
mod signals;
mod verify;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use common::{Failure, note};

/// Compress XML and JSON into trees that can be queried without unpacking them.
#[derive(Parser)]
#[command(
    name = "tdag",
    version,
    after_help = "\
Nodes are numbered in document order, and the root is 0.

Examples:
  tdag pack catalog.xml.gz
  tdag get catalog.tdag '//book[price < 10]/title'
  tdag info catalog.tdag
  tdag find catalog.tdag //book/title
  tdag query catalog.tdag parent 42
  tdag extract catalog.tdag 42
  tdag draw catalog.tdag 42 | dot -Tsvg > book.svg"
)]
enum Command {
    Pack(pack::Arguments),
    Build(build::Arguments),
    Info(info::Arguments),
    Verify(verify::Arguments),
    Get(get::Arguments),
    Query(query::Arguments),
    Find(find::Arguments),
    Extract(extract::Arguments),
    Draw(draw::Arguments),
    Manual(manual::Arguments),
}

fn main() -> ExitCode {
    let command = Command::parse();
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = match command {
        Command::Pack(arguments) => pack::run(&arguments, &mut out),
        Command::Build(arguments) => build::run(&arguments, &mut out),
        Command::Info(arguments) => info::run(&arguments, &mut out),
        Command::Verify(arguments) => verify::run(&arguments, &mut out),
        Command::Get(arguments) => get::run(&arguments, &mut out),
        Command::Query(arguments) => query::run(&arguments, &mut out),
        Command::Find(arguments) => find::run(&arguments, &mut out),
        Command::Extract(arguments) => extract::run(&arguments, &mut out),
        Command::Draw(arguments) => draw::run(&arguments, &mut out),
        Command::Manual(arguments) => manual::run(&arguments, Command::command(), &mut out),
    };
    let (message, status) = match outcome.and_then(|()| Ok(out.flush()?)) {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Usage(message)) => (message, 2),
        Err(Failure::Other(message)) => (message, 1),
    };
    note(format_args!("tdag: {message}"));
    ExitCode::from(status)
}
