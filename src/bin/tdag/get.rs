//! `tdag get`

mod input;
mod printer;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use tdag::path::{Query, Scope, Variable};
use tdag::{Document, Error, Node};

use crate::common::{Failure, Outcome, Tree, note};
use crate::reading::Reading;
use input::Opened;
use printer::{Printer, Style};

/// The characters of a bad query that are shown on either side of its fault.
const SHOWN: usize = 36;

/// Print the results of an XPath or JSONPath query, one on each line
///
/// JSON and JSON Lines take JSONPath (RFC 9535). XML, and any other tree with names, takes XPath 1.0.
/// A document or a folder that is not packed is packed in memory first. Finding nothing is not a
/// failure; if the file shows why, that goes to standard error.
#[derive(clap::Args)]
#[command(
    mut_arg("quiet", |quiet| quiet.help("Print no hints, warnings or progress")),
    after_help = "\
Examples:
  tdag get catalog.tdag '//book[price > 30]/title'
  tdag get catalog.tdag '//book[@id = $id]/title' --var id=b17 --raw
  tdag get events.tdag '$[?@.user.id == 42]' --first 10
  tdag get events.jsonl.gz '$[*].error' --count"
)]
pub struct Arguments {
    /// A tdag file, an XML or JSON document, a folder of those, or - for standard input
    file: PathBuf,
    /// The query
    query: OsString,
    /// Print only how many nodes match
    #[arg(short, long, conflicts_with_all = ["nodes", "raw", "with_file"])]
    count: bool,
    #[command(flatten)]
    style: Style,
    /// Stop after this many results
    #[arg(long, value_name = "N")]
    first: Option<u64>,
    /// Give $NAME a string as its value
    #[arg(long, value_name = "NAME=TEXT", value_parser = string_binding)]
    var: Vec<(String, Variable)>,
    /// Give $NAME a number, true, false or null as its value
    #[arg(long, value_name = "NAME=VALUE", value_parser = literal_binding)]
    literal: Vec<(String, Variable)>,
    /// The node at which a relative path starts; in JSONPath, such a path starts with @
    #[arg(long, value_name = "NODE", default_value_t = 0)]
    context: Node,
    /// Fail after this many steps, each about one node visited or one value read
    #[arg(long, value_name = "STEPS")]
    work_limit: Option<u64>,
    /// Skip verifying the file, which takes time in proportion to its size
    #[arg(long)]
    trusted: bool,
    #[command(flatten)]
    reading: Reading,
}

fn split_binding(text: &str) -> Result<(String, &str), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.trim_start_matches('$').to_owned(), value))
}

fn string_binding(text: &str) -> Result<(String, Variable), &'static str> {
    split_binding(text).map(|(name, value)| (name, Variable::String(value.to_owned())))
}

fn literal_binding(text: &str) -> Result<(String, Variable), &'static str> {
    let (name, value) = split_binding(text)?;
    let literal = (value == "null")
        .then_some(Variable::Null)
        .or_else(|| value.parse().ok().map(Variable::Boolean))
        .or_else(|| value.parse().ok().map(Variable::Integer))
        .or_else(|| value.parse().ok().map(Variable::Number));
    Ok((name, literal.ok_or("expected a number, true, false or null; --var takes a string")?))
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let text = str::from_utf8(arguments.query.as_encoded_bytes()).map_err(|error| Error::QuerySyntax {
        position: error.valid_up_to() as u64,
        cause: "this is not UTF-8".into(),
    })?;
    let tree = match input::open(&arguments.file, arguments.trusted)? {
        Opened::Tree(tree) => *tree,
        Opened::Document(document) => {
            // Packing takes a while, so a query that is bad in both languages is refused first.
            if let (Err(json), Err(xml)) = (Query::jsonpath(text), Query::xpath(text)) {
                return Err(refusal(text, None, if looks_like_jsonpath(text) { json } else { xml }));
            }
            document.pack(&arguments.reading)?
        }
    };
    answer(arguments, text, &tree, out).map_err(|error| refusal(text, Some(tree.document()), error))
}

fn answer(arguments: &Arguments, text: &str, tree: &Tree, out: &mut impl Write) -> tdag::Result<()> {
    let Arguments { context, first, .. } = *arguments;
    let (query, mut scope) = (Query::new(text, tree.document())?, Scope::new());
    for (name, value) in arguments.var.iter().chain(&arguments.literal) {
        scope.bind(name, value.clone())?;
    }
    if let Some(steps) = arguments.work_limit {
        scope.set_work_limit(steps);
    }

    let (mut printer, mut found) = (Printer::new(tree, &arguments.style, out)?, 0);
    let mut take = |x| {
        found += 1;
        if !arguments.count {
            printer.node(x)?;
        }
        Ok(Some(found) != first)
    };
    let outcome = match first {
        Some(0) => Ok(None),
        None if arguments.count => query.count(tree, context, &scope).map(|count| found = count).map(|()| None),
        _ => query.for_each(tree, context, &scope, &mut take),
    };
    // The results before a failure are right, so they are not held back.
    printer.flush()?;
    match outcome? {
        // A scalar has no count, and the library says so.
        Some(_) if arguments.count => query.count(tree, context, &scope).map(drop)?,
        Some(scalar) => return printer.scalar(&scalar),
        None if arguments.count => printer.line(found)?,
        None => {}
    }

    if arguments.reading.quiet || first == Some(0) {
        return Ok(());
    } else if found == 0 {
        query
            .explain_empty(tree, context, &scope)?
            .into_iter()
            .for_each(|hint| note(format_args!("tdag: no match: {hint}")));
    } else if printer.has_left_out_values() {
        note(format_args!("tdag: this is the structure only: the tree was built without values"));
    }
    Ok(())
}

/// Adds to the error of a bad query a line that points at its fault.
fn refusal(query: &str, document: Option<Document>, error: Error) -> Failure {
    let Error::QuerySyntax { position, .. } = error else { return error.into() };
    let Some((before, after)) = query.split_at_checked(position as usize) else { return error.into() };
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let indent = before.chars().count().min(SHOWN);
    let before = before.chars().skip(before.chars().count() - indent);
    let line: String = before.chain(after.chars().take(SHOWN)).map(printable).collect();
    let takes_xpath = matches!(document, Some(Document::Xml | Document::None));
    let is_jsonpath = takes_xpath && query.starts_with('$') && Query::jsonpath(query).is_ok();
    let advice = if is_jsonpath { "\nthis file is not JSON, so it takes XPath, such as `/a/b` or `//b`" } else { "" };
    Failure::Other(format!("{error}\n  {line}\n  {:indent$}^{advice}", ""))
}

/// Takes in jq's `.a.b`, whose writer is best helped by what JSONPath has to say.
fn looks_like_jsonpath(query: &str) -> bool {
    query.starts_with('$') || (query.starts_with(['.', '[']) && !query.contains('/'))
}
