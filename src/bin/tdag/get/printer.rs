//! Prints results, one on each line.

use std::fmt::Display;
use std::io::Write;
use std::time::{Duration, Instant};

use tdag::path::{Answer, Query, Scope};
use tdag::text::{self, Writer};
use tdag::{Document, Error, Kind, Node, Result};

use crate::common::Tree;
use crate::shown::Escaped;

/// A result that comes this long after the last flush is passed on at once, as the first one is.
const PATIENCE: Duration = Duration::from_millis(50);

#[derive(clap::Args)]
pub struct Style {
    /// Print the numbers of the nodes, for `extract`, `query` or --context
    #[arg(short, long, conflicts_with = "raw")]
    nodes: bool,
    /// Print JSON strings without quotes or escapes, and XML nodes as their text
    #[arg(short, long)]
    raw: bool,
    /// In a collection, start each line with the path of its file and a tab
    #[arg(short = 'H', long)]
    with_file: bool,
}

pub struct Printer<'a> {
    tree: &'a Tree,
    style: &'a Style,
    writer: Writer<'a>,
    is_json: bool,
    /// For the text of an element.
    string: Query,
    text: Vec<u8>,
    flushed: Option<Instant>,
    wrote_subtree: bool,
}

impl<'a> Printer<'a> {
    pub fn new(tree: &'a Tree, style: &'a Style, out: &'a mut dyn Write) -> Result<Self> {
        let is_json = matches!(tree.document(), Document::Json | Document::JsonLines);
        // The root of JSON Lines is one result, and so one array.
        let writer = Writer::new(tree, is_json.then_some(Document::Json), out)?;
        let string = Query::xpath("string()")?;
        Ok(Self { tree, style, writer, is_json, string, text: Vec::new(), flushed: None, wrote_subtree: false })
    }

    pub fn node(&mut self, x: Node) -> Result<()> {
        let tree = self.tree;
        if self.style.with_file
            && let Some(file) = text::file_of(tree, x)?
        {
            write!(cleared(&mut self.text), "{}", Escaped(&tree.value(file)?.unwrap_or_default()))?;
            self.put_text(b"\t")?;
        }
        if self.style.nodes {
            writeln!(cleared(&mut self.text), "{x}")?;
            self.put_text(b"")?;
        } else if self.style.raw && self.read_raw(x)? {
            self.put_text(b"\n")?;
        } else if !tree.has_values() && matches!(tree.kind(x)?, Kind::String | Kind::Number | Kind::Boolean) {
            // What `extract` puts in its place would pass for the answer.
            return Err(Error::NeedsValues { what: "strings, numbers or booleans to print" });
        } else {
            self.writer.write(x)?;
            self.wrote_subtree = true;
        }
        if self.flushed.is_none_or(|flushed| flushed.elapsed() > PATIENCE) { self.flush() } else { Ok(()) }
    }

    /// Reads the text of a node, unless it is JSON other than a string.
    fn read_raw(&mut self, x: Node) -> Result<bool> {
        if self.is_json {
            return Ok(self.tree.kind(x)? == Kind::String && self.tree.value_into(x, &mut self.text)?);
        }
        let is_own = self.tree.document() == Document::Xml && self.tree.value_into(x, &mut self.text)?;
        if !is_own && let Answer::String(text) = self.string.run(self.tree, x, &Scope::new())? {
            self.text = text.into_bytes();
        }
        Ok(true)
    }

    fn put_text(&mut self, end: &[u8]) -> Result<()> {
        self.writer.write_verbatim(&self.text)?;
        self.writer.write_verbatim(end)
    }

    /// Prints an answer as XPath's `string()` gives it.
    pub fn scalar(&mut self, answer: &Answer) -> Result<()> {
        match answer {
            Answer::String(text) => self.line(text),
            Answer::Boolean(boolean) => self.line(boolean),
            Answer::Number(f64::INFINITY) => self.line("Infinity"),
            Answer::Number(f64::NEG_INFINITY) => self.line("-Infinity"),
            // The sum drops the sign of zero.
            Answer::Number(number) => self.line(number + 0.0),
            _ => Ok(()),
        }
    }

    pub fn line(&mut self, text: impl Display) -> Result<()> {
        write!(cleared(&mut self.text), "{text}")?;
        self.put_text(b"\n")?;
        self.flush()
    }

    pub fn flush(&mut self) -> Result<()> {
        self.flushed = Some(Instant::now());
        self.writer.flush()
    }

    pub fn has_left_out_values(&self) -> bool {
        self.wrote_subtree && self.tree.document() != Document::None && !self.tree.has_values()
    }
}

fn cleared(text: &mut Vec<u8>) -> &mut Vec<u8> {
    text.clear();
    text
}
