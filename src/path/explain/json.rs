//! Why a JSONPath query gives no nodes.

use super::labels::offer_keys;
use super::nearest::{Nearest, Shown};
use super::probe::Probe;
use crate::memory::TryPush;
use crate::path::jsonpath::syntax::{Condition, Constant, Operand, Path, Pick, Selector, Term, Test};
use crate::path::jsonpath::{Program, has_members};
use crate::path::{Variable, message};
use crate::{Document, Kind, Node, Result};

/// The most keys that are compared with a missing one, tests of a filter that are tried, and filters
/// within each other that are entered.
const KEYS: usize = 1 << 16;
const TESTS: usize = 8;
const FILTERS: usize = 2;

/// The first segment that selects nothing.
struct Failure<'a> {
    probe: &'a Probe<'a>,
    text: &'a str,
    program: &'a Program,
    /// The query up to the segment, and from it on.
    before: &'a str,
    rest: &'a str,
    is_descendant: bool,
    /// Some of the nodes that it is applied to, and never none.
    inputs: Vec<(Node, Kind)>,
    depth: usize,
}

/// `depth` counts the filters that `text` was taken from.
pub fn explain(probe: &Probe<'_>, text: &str, program: &Program, depth: usize) -> Result<Option<String>> {
    let segments = &program.path.segments;
    let (mut matching, mut empty) = (0, segments.len());
    while empty - matching > 1 {
        let middle = matching.midpoint(empty);
        let matches = probe.matches(format_args!("{}", &text[..segments[middle].start]))?;
        *if matches { &mut matching } else { &mut empty } = middle;
    }
    let Some(segment) = segments.get(matching) else { return Ok(None) };
    let ((before, rest), mut inputs) = (text.split_at(segment.start), Vec::new());
    for x in probe.sample(format_args!("{before}"))? {
        inputs.try_push((x, probe.tree.kind(x)?))?;
    }
    let Some(&(_, kind)) = inputs.first() else { return Ok(None) };
    let failure = Failure { probe, text, program, before, rest, is_descendant: segment.descendant, inputs, depth };
    if !failure.meets(|kind| has_members(kind) || kind == Kind::Array) {
        return hint!("`{before}` gives {}, which has nothing in it", with_article(kind));
    }
    match segment.only_selector() {
        Some(Selector::Pick(pick)) => match &program.tables.picks[*pick] {
            Pick::Name(name) => failure.name(name),
            Pick::Index(_) => failure.index(),
            Pick::Variable(reference) => match probe.scope.variable(&reference.name) {
                Some(Variable::String(name)) => failure.name(name),
                _ => failure.index(),
            },
        },
        Some(Selector::Slice(_)) => failure.index(),
        Some(Selector::Filter(test)) if depth < FILTERS => failure.test(test, &mut { TESTS }),
        _ => Ok(None),
    }
}

fn with_article(kind: Kind) -> &'static str {
    match kind {
        Kind::Object => "an object",
        Kind::Collection => "a collection",
        Kind::Array => "an array",
        Kind::String => "a string",
        Kind::Number => "a number",
        Kind::Boolean => "a boolean",
        _ => "null",
    }
}

impl Failure<'_> {
    fn meets(&self, wanted: impl Fn(Kind) -> bool) -> bool {
        self.inputs.iter().any(|&(_, kind)| wanted(kind))
    }

    fn name(&self, name: &str) -> Result<Option<String>> {
        let Self { probe, before, rest, .. } = *self;
        let (tree, shown, mut nearest) = (probe.tree, Shown(name.as_bytes()), Nearest::to(name.as_bytes()));
        if self.is_descendant {
            offer_keys(tree, false, &mut nearest)?;
            return match nearest.is_exact() {
                true => hint!("the file has the key `{shown}`, but not below `{before}`"),
                false => hint!("the file has no key `{shown}`{nearest}"),
            };
        }
        if !self.meets(|kind| kind == Kind::Object) {
            let what = match self.inputs[0] {
                (0, Kind::Collection) => "a collection, whose keys are its files",
                (0, _) if tree.document() == Document::JsonLines => "the array of the records, which has no keys",
                _ => "an array, which has no keys",
            };
            if probe.matches(format_args!("{before}[*]{rest}"))? {
                return hint!("`{before}` gives {what}; try `{before}[*]{rest}`");
            } else if !self.meets(has_members) {
                return hint!("`{before}` gives {what}");
            }
        }
        self.offer_own_keys(&mut nearest)?;
        let anywhere = rest.trim_start().trim_start_matches('.');
        if !nearest.has_near() && self.depth == 0 && probe.matches(format_args!("{before}..{anywhere}"))? {
            return hint!("`{before}` has no key `{shown}`, but `{before}..{anywhere}` finds it further down");
        }
        hint!("`{before}` has no key `{shown}`{nearest}")
    }

    fn offer_own_keys(&self, nearest: &mut Nearest<'_>) -> Result<()> {
        let (tree, mut text, mut left) = (self.probe.tree, Vec::new(), KEYS);
        for &(object, _) in self.inputs.iter().filter(|&&(_, kind)| has_members(kind)) {
            let mut next = tree.first_child(object)?;
            while let Some(key) = next.filter(|_| left > 0) {
                if tree.node_name_into(key, &mut text)? || tree.value_into(key, &mut text)? {
                    nearest.offer(&text)?;
                }
                (next, left) = (tree.next_sibling(key)?, left - 1);
            }
        }
        Ok(())
    }

    fn index(&self) -> Result<Option<String>> {
        let before = self.before;
        match self.inputs[..] {
            _ if self.is_descendant => Ok(None),
            [(array, Kind::Array)] => {
                hint!("`{before}` gives an array of length {}", self.probe.tree.item_count(array)?)
            }
            _ if self.meets(|kind| kind == Kind::Array) => Ok(None),
            _ => hint!("`{before}` gives an object, which has keys and no indices"),
        }
    }

    /// Looks for a part of a filter that can never hold.
    fn test(&self, test: &Test, tries: &mut usize) -> Result<Option<String>> {
        let literal = |operand: &Operand| match *operand {
            Operand { term: Term::Constant(entry), lengths: 0 } => Some(&self.program.tables.constants[entry]),
            _ => None,
        };
        let (path, wanted) = match &test.condition {
            _ if test.negated || *tries == 0 => return Ok(None),
            Condition::Any(tests) | Condition::All(tests) => {
                return tests.iter().find_map(|test| self.test(test, tries).transpose()).transpose();
            }
            Condition::Exists(path) => (Some(path).filter(|path| path.absolute.is_none()), None),
            Condition::Compare(left, _, right) => {
                let (own, other) = if left.relative_path().is_some() { (left, right) } else { (right, left) };
                let wanted = match literal(other).filter(|_| own.lengths == 0 && !matches!(own.term, Term::Count(_))) {
                    Some(Constant::Number(_)) => Some(Kind::Number),
                    Some(Constant::Boolean(_)) => Some(Kind::Boolean),
                    Some(Constant::String(_)) => Some(Kind::String),
                    Some(Constant::Variable(reference)) => {
                        matches!(self.probe.scope.variable(&reference.name), Some(Variable::String(_)))
                            .then_some(Kind::String)
                    }
                    _ => None,
                };
                (own.relative_path(), wanted)
            }
            Condition::Matches(call) => match literal(&call.pattern) {
                Some(Constant::String(pattern)) if self.program.tables.regexes[call.site].is_none() => {
                    let advice = r"it has no `\d`, `\w`, `\s`, `(?` or `*?`";
                    return hint!(
                        "`{}` is no I-Regexp (RFC 9485), and so matches nothing; {advice}",
                        Shown(pattern.as_bytes())
                    );
                }
                _ => (call.text.relative_path(), Some(Kind::String)),
            },
        };
        *tries -= 1;
        path.map_or(Ok(None), |path| self.path_in_filter(path, wanted))
    }

    /// Says if a path from `@` gives nothing, or values of another kind than is `wanted`.
    fn path_in_filter(&self, path: &Path, wanted: Option<Kind>) -> Result<Option<String>> {
        let Self { probe, before, .. } = *self;
        let (own, dots) = (&self.text[path.span.start + 1..path.span.end], if self.is_descendant { ".." } else { "" });
        let whole = message::text(format_args!("{before}{dots}[*]{own}"))?;
        let mut other = None;
        for x in probe.sample(format_args!("{whole}"))? {
            other = Some(probe.tree.kind(x)?).filter(|&kind| wanted.is_some_and(|wanted| kind != wanted));
            if other.is_none() {
                return Ok(None);
            }
        }
        match other.zip(wanted) {
            Some((other, wanted)) => {
                hint!("`@{own}` gives {}, and the filter wants {}", with_article(other), with_article(wanted))
            }
            None if !own.is_empty() && probe.matches(format_args!("{before}{own}"))? => {
                hint!("a filter tests the members of `{before}`, and `@{own}` is in `{before}` itself")
            }
            None => explain(probe, &whole, &Program::parse(&whole)?, self.depth + 1),
        }
    }
}
