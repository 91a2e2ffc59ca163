//! Random expressions on random documents, held against libxml2.

use std::fmt::Write;
use std::fs::File;
use std::process::Command;
use std::sync::LazyLock;

use tdag::path::{Answer, Query, Scope};
use tdag::{Error, Kind, Node, Tree};

use crate::documents::{Document, Style};
use crate::expressions::{Expression, Generator};
use crate::{named, packed, seeds, structure, with_values};

fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The path of the compiled oracle.
static ORACLE: LazyLock<&str> = LazyLock::new(|| {
    let program = concat!(env!("CARGO_TARGET_TMPDIR"), "/xpath-oracle");
    let flags = stdout_of(Command::new("xml2-config").args(["--cflags", "--libs"]));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/xpath/oracle.c");
    stdout_of(
        Command::new("cc")
            .args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-o", program, source])
            .args(flags.split_whitespace()),
    );
    program
});

/// The nodes of the tree in the oracle's numbering.
fn numbering(tree: &Tree) -> Vec<Node> {
    let is_seen = |&x: &Node| match tree.kind(x).unwrap() {
        Kind::Attribute => !tree.node_name(x).unwrap().unwrap().starts_with(b"xmlns"),
        Kind::Text => tree.kind(x - 1).unwrap() != Kind::Attribute,
        kind => !matches!(kind, Kind::Document | Kind::Doctype),
    };
    [0].into_iter().chain((0..tree.node_count()).filter(is_seen)).collect()
}

/// The oracle's numbers of the root and the elements.
fn elements(document: &str) -> Vec<usize> {
    let tree = with_values(document);
    let kinds = numbering(&tree).into_iter().map(|x| tree.kind(x).unwrap());
    kinds.enumerate().filter(|&(_, kind)| kind == Kind::Element).map(|(number, _)| number).collect()
}

fn parse_answer(line: &str, node: impl Fn(usize) -> Node) -> Answer {
    let mut words = line.split(' ');
    match words.next().unwrap() {
        "nodes" => {
            let mut found: Vec<Node> = words.map(|number| node(number.parse().unwrap())).collect();
            found.sort_unstable();
            // A virtual root and the root element are both node 0.
            found.dedup();
            Answer::Nodes(found)
        }
        "text" => Answer::String(
            String::from_utf8(words.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()).unwrap(),
        ),
        "number" => Answer::Number(words.next().unwrap().parse().unwrap()),
        "boolean" => Answer::Boolean(words.next() == Some("1")),
        _ => panic!("libxml2 refused a query"),
    }
}

/// libxml2 reads long numbers digit by digit, which rounds more than once.
fn agree(ours: &Answer, theirs: &Answer) -> bool {
    match (ours, theirs) {
        (&Answer::Number(ours), &Answer::Number(theirs)) => {
            ours == theirs || ours.is_nan() && theirs.is_nan() || (ours / theirs - 1.0).abs() < 1e-12
        }
        _ => ours == theirs,
    }
}

/// Puts queries to documents of some size.
fn compare(seeds: std::ops::Range<u64>, size: usize, repeats: usize, queries: usize) {
    let (mut input, mut cases) = (String::new(), Vec::new());
    for seed in seeds {
        use Style::*;
        let style = [Whole, Values, Whole, Bare, Values, Built][seed as usize % 6];
        let document = Document::random(seed, size, repeats, style);
        let trees = match style {
            Bare => vec![structure(&document), named(&document)],
            Built => vec![named(&document)],
            Values => vec![packed(&document), with_values(&document)],
            Whole => vec![packed(&document)],
        };
        let (mut generator, nodes) = (Generator::new(seed, size > 200), numbering(&trees[0]));
        writeln!(input, "{document}").unwrap();
        let renumbered = if style == Built { elements(&document) } else { (0..nodes.len()).collect() };
        let mut ask = |_| {
            // Without a node for the root, a tree cannot have that as the context.
            let context = if generator.random.u8(..4) == 0 {
                generator.random.usize(1..nodes.len())
            } else {
                usize::from(style != Whole)
            };
            generator.at_attribute = trees[0].kind(nodes[context]).unwrap() == Kind::Attribute;
            // A built tree has no namespaces, and its values are no nodes.
            let unseen: &[_] = match style {
                Bare => &["namespace::"],
                Built => &["namespace::", "node()", "text()", "//.", "//parent", "//anc", "//fol", "//prec", "//self"],
                _ => &[],
            };
            let fits = |one: &Expression| !unseen.iter().any(|part| one.0.contains(part));
            let expression = std::iter::repeat_with(|| generator.expression()).find(fits).unwrap();
            writeln!(input, "{} {}", renumbered[context], expression.for_libxml2()).unwrap();
            (context, expression.for_tdag())
        };
        let asked: Vec<_> = (0..queries).map(&mut ask).collect();
        cases.push((seed, document, trees, renumbered, asked));
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let output = stdout_of(Command::new(*ORACLE).stdin(File::open(&file).unwrap()));

    let (mut lines, mut faults, mut with_nodes) = (output.lines(), Vec::new(), 0);
    for (seed, document, trees, renumbered, asked) in &cases {
        let numberings: Vec<_> = trees.iter().map(numbering).collect();
        for (context, text) in asked {
            let (line, query) =
                (lines.next().unwrap(), Query::xpath(text).unwrap_or_else(|error| panic!("{text}: {error}")));
            for (tree, nodes) in trees.iter().zip(&numberings) {
                let ours = match query.run(tree, nodes[*context], &Scope::new()) {
                    Err(Error::NeedsValues { .. }) if !tree.has_values() => continue,
                    ours => ours.unwrap(),
                };
                let theirs = parse_answer(line, |number| nodes[renumbered.binary_search(&number).unwrap()]);
                if !agree(&ours, &theirs) {
                    faults.push(format!(
                        "{text}\nat {context} of {document:.900} (seed {seed})\ngives {:.200}\nnot {:.200}",
                        format!("{ours:?}"),
                        format!("{theirs:?}")
                    ));
                } else if let Answer::Nodes(found) = ours {
                    assert_eq!(
                        query.count(tree, nodes[*context], &Scope::new()).unwrap(),
                        found.len() as u64,
                        "{text}"
                    );
                    with_nodes += usize::from(!found.is_empty());
                }
            }
        }
    }
    faults.sort_by_key(|fault| fault.find('\n'));
    assert!(
        faults.is_empty(),
        "{} answers differ, such as:\n{}",
        faults.len(),
        faults[..faults.len().min(6)].join("\n\n")
    );
    assert!(8 * with_nodes > cases.len() * queries, "only {with_nodes} queries matched anything");
}

#[test]
fn small_documents_agree() {
    compare(seeds(42), 8, 1, 250);
}

#[test]
fn middling_documents_agree() {
    compare(seeds(18), 48, 4, 250);
}

/// These reach the plans that only large sets get, and have columns and shared clusters.
#[test]
fn large_documents_agree() {
    compare(seeds(2), 500, 1, 300);
    compare(seeds(6), 900, 100, 200);
}
