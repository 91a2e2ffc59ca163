//! The grammar and the type rules of RFC 9535, with two additions where it has only errors: `$name` is a
//! variable, and a query may start with `@`.

use super::iregexp;
use super::scanner::{Scanner, starts_name};
use super::syntax::{
    Call, Condition, Constant, Operand, Operator, Path, Pick, Reference, Segment, Selector, Slice, Tables, Term, Test,
};
use crate::memory::{self, TryPush};
use crate::path::message::{self, refuse};
use crate::path::{MAX_NESTING, TOO_DEEP};
use crate::{Error, Result};

/// The most steps in all of a query's literal regular expressions.
const MAX_REGEX_STEPS: usize = 1 << 21;

const OPERATORS: [(&str, Operator); 6] = [
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
    ("<=", Operator::LessOrEqual),
    (">=", Operator::GreaterOrEqual),
    ("<", Operator::Less),
    (">", Operator::Greater),
];

pub fn parse(text: &str) -> Result<(Path, Tables)> {
    let mut parser = Parser { input: Scanner::new(text), tables: Tables::default(), depth: 0, regex_steps: 0 };
    match parser.input.peek() {
        Some('$' | '@') => {}
        Some('/') => return Err(parser.input.fault("JSON takes JSONPath, such as `$.a.b` or `$..b`, and not XPath")),
        _ => return Err(parser.input.fault("JSONPath starts with `$`, as in `$.a[0].b`")),
    }
    let path = parser.path()?;
    match parser.input.peek() {
        None => Ok((path, parser.tables)),
        Some(_) if parser.input.rest().trim_ascii().is_empty() => {
            Err(parser.input.fault("a query may not end in blanks"))
        }
        Some('(') => Err(parser.input.fault("functions stand only in filters, as in `$[?length(@.a) > 1]`")),
        Some(_) if text[..parser.input.at].ends_with([']', '*']) || path.segments.is_empty() => {
            Err(parser.input.expected("`.`, `[` or the end of the query"))
        }
        Some(_) => {
            Err(parser.input.fault("a key that has more than letters, digits and `_` is written `['like-this']`"))
        }
    }
}

/// What stands on either side of an operator, or alone as a test.
enum Primary {
    Path(Path),
    Operand(Operand),
    Call(Call),
}

struct Parser<'a> {
    input: Scanner<'a>,
    tables: Tables,
    depth: usize,
    regex_steps: usize,
}

/// Adds an entry to a table, and gives its number.
fn enter<T>(table: &mut Vec<T>, entry: T) -> Result<usize> {
    table.try_push(entry).map(|()| table.len() - 1)
}

impl Parser<'_> {
    /// Reads what stands between an opening bracket, already read, and `close`.
    fn nested<T>(&mut self, close: &str, expected: &str, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            return Err(TOO_DEEP);
        }
        self.depth += 1;
        let parsed = inner(self)?;
        self.depth -= 1;
        if self.input.skip_blanks().eat(close) { Ok(parsed) } else { Err(self.input.expected(expected)) }
    }

    fn list<T>(&mut self, separator: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = memory::with_capacity(1)?;
        loop {
            items.try_push(item(self)?)?;
            if !self.input.skip_blanks().eat(separator) {
                return Ok(items);
            }
        }
    }

    /// Reads from a `$` or an `@` on.
    fn path(&mut self) -> Result<Path> {
        let start = self.input.at;
        let absolute = (self.input.peek() == Some('$')).then_some(self.tables.absolute_paths);
        self.tables.absolute_paths += usize::from(absolute.is_some());
        self.input.at += 1;
        let mut segments = Vec::new();
        loop {
            let end = self.input.at;
            if !matches!(self.input.skip_blanks().peek(), Some('.' | '[')) {
                self.input.at = end;
                return Ok(Path { absolute, segments, span: start..end });
            }
            segments.try_push(self.segment(end)?)?;
        }
    }

    fn segment(&mut self, start: usize) -> Result<Segment> {
        let descendant = self.input.eat("..");
        let selectors = if self.input.eat("[") {
            self.nested("]", "`,` or `]`", |parser| parser.list(",", Self::selector))?
        } else {
            self.input.at += usize::from(!descendant);
            memory::collected([self.shorthand()?].into_iter())?
        };
        Ok(Segment { descendant, selectors, start })
    }

    fn shorthand(&mut self) -> Result<Selector> {
        if self.input.eat("*") {
            return Ok(Selector::Wildcard);
        }
        match (self.input.name(), self.input.peek()) {
            (Some(name), _) => self.pick(Pick::Name(message::copy(name)?)),
            (_, Some('[')) => Err(self.input.fault("no dot stands before `[`")),
            (_, Some('0'..='9')) => Err(self.input.fault("write `[0]` for an element, or `['0']` for such a key")),
            (_, Some('@' | '$' | '"' | '\'' | '#' | '-')) => Err(self.input.fault("write such a key as `['key']`")),
            _ => Err(self.input.expected("a key or `*`")),
        }
    }

    fn pick(&mut self, pick: Pick) -> Result<Selector> {
        enter(&mut self.tables.picks, pick).map(Selector::Pick)
    }

    fn selector(&mut self) -> Result<Selector> {
        if self.input.skip_blanks().eat("*") {
            return Ok(Selector::Wildcard);
        } else if self.input.eat("?") {
            return self.disjunction().map(Selector::Filter);
        } else if let Some(name) = self.input.string()? {
            return self.pick(Pick::Name(name));
        } else if let Some(reference) = self.variable()? {
            return self.pick(Pick::Variable(reference));
        }
        let start = self.input.index()?;
        if !self.input.skip_blanks().eat(":") {
            let missing = || self.input.expected("a quoted key, an index, a slice, `*` or `?`");
            return self.pick(Pick::Index(start.ok_or_else(missing)?));
        }
        let end = self.input.skip_blanks().index()?;
        let step = if self.input.skip_blanks().eat(":") { self.input.skip_blanks().index()? } else { None };
        Ok(Selector::Slice(Slice { start, end, step: step.unwrap_or(1) }))
    }

    fn variable(&mut self) -> Result<Option<Reference>> {
        let position = self.input.at;
        if !self.input.rest().strip_prefix('$').is_some_and(|rest| rest.starts_with(starts_name)) {
            return Ok(None);
        }
        self.input.at += 1;
        Ok(Some(Reference { name: message::copy(self.input.name().unwrap_or_default())?, position }))
    }

    fn disjunction(&mut self) -> Result<Test> {
        Ok(joined(self.list("||", Self::conjunction)?, Condition::Any))
    }

    fn conjunction(&mut self) -> Result<Test> {
        Ok(joined(self.list("&&", Self::test)?, Condition::All))
    }

    fn test(&mut self) -> Result<Test> {
        let negated = self.input.skip_blanks().eat("!");
        if self.input.skip_blanks().eat("(") {
            let inner = self.nested(")", "`&&`, `||` or `)`", Self::disjunction)?;
            return Ok(Test { negated: negated != inner.negated, ..inner });
        }
        let (start, primary) = (self.input.at, self.primary()?);
        self.input.skip_blanks();
        let operator = OPERATORS.iter().find(|(token, _)| self.input.eat(token));
        let condition = match (primary, operator) {
            (_, Some(_)) if negated => {
                return Err(refuse(start, format_args!("a comparison after `!` needs parentheses")));
            }
            (left, Some(&(_, operator))) => Condition::Compare(as_operand(left, start)?, operator, self.operand()?),
            _ if self.input.rest().starts_with("=~") => {
                return Err(self.input.fault("a regular expression is written `search(@.a, 'pattern')`"));
            }
            _ if self.input.peek() == Some('=') => return Err(self.input.fault("equality is written `==`")),
            (Primary::Path(path), None) => Condition::Exists(path),
            (Primary::Call(call), None) => Condition::Matches(call),
            (Primary::Operand(_), None) => return Err(self.input.expected("an operator to compare this value with")),
        };
        Ok(Test { negated, condition })
    }

    fn operand(&mut self) -> Result<Operand> {
        let start = self.input.skip_blanks().at;
        as_operand(self.primary()?, start)
    }

    fn primary(&mut self) -> Result<Primary> {
        let start = self.input.at;
        let constant = if let Some(reference) = self.variable()? {
            Constant::Variable(reference)
        } else if matches!(self.input.peek(), Some('$' | '@')) {
            return self.path().map(Primary::Path);
        } else if let Some(string) = self.input.string()? {
            Constant::String(string)
        } else if self.input.is_at_number() {
            Constant::Number(self.input.number()?)
        } else {
            match self.input.name() {
                Some(name) if self.input.eat("(") => return self.nested(")", "`)`", |parser| parser.call(name, start)),
                Some("null") => Constant::Null,
                Some("true") => Constant::Boolean(true),
                Some("false") => Constant::Boolean(false),
                Some(name) => {
                    return Err(refuse(start, format_args!("write `@.{name}` for a key, or `'{name}'` for a string")));
                }
                None => return Err(self.input.expected("`@`, `$`, a value or a function")),
            }
        };
        Ok(Primary::Operand(Operand { term: Term::Constant(enter(&mut self.tables.constants, constant)?), lengths: 0 }))
    }

    /// Reads a function's arguments.
    fn call(&mut self, name: &str, start: usize) -> Result<Primary> {
        Ok(Primary::Operand(match name {
            "length" => self.operand().map(|inner| Operand { lengths: inner.lengths + 1, ..inner })?,
            "count" => Operand { term: Term::Count(self.argument_path()?), lengths: 0 },
            "value" => Operand { term: Term::Value(self.argument_path()?), lengths: 0 },
            "match" | "search" => return self.regex_call(name == "match").map(Primary::Call),
            _ => {
                let known = "length, count, match, search and value";
                return Err(refuse(start, format_args!("there is no function `{name}`, only {known}")));
            }
        }))
    }

    fn argument_path(&mut self) -> Result<Path> {
        match (self.input.skip_blanks().at, self.primary()?) {
            (_, Primary::Path(path)) => Ok(path),
            (start, _) => Err(refuse(start, format_args!("this function takes a path"))),
        }
    }

    fn regex_call(&mut self, whole: bool) -> Result<Call> {
        let text = self.operand()?;
        if !self.input.skip_blanks().eat(",") {
            return Err(self.input.expected("`,` and a regular expression"));
        }
        let pattern = self.operand()?;
        let regex = match pattern {
            Operand { term: Term::Constant(entry), lengths: 0 } => match &self.tables.constants[entry] {
                Constant::String(literal) => iregexp::compile(literal.as_bytes(), whole)?,
                _ => None,
            },
            _ => None,
        };
        self.regex_steps += regex.as_ref().map_or(0, |regex| regex.cost);
        if self.regex_steps > MAX_REGEX_STEPS {
            return Err(Error::QueryLimit {
                limit: MAX_REGEX_STEPS as u64,
                what: "steps in compiled regular expressions",
            });
        }
        Ok(Call { text, pattern, whole, site: enter(&mut self.tables.regexes, regex)? })
    }
}

fn joined(mut tests: Vec<Test>, join: fn(Vec<Test>) -> Condition) -> Test {
    if tests.len() == 1 { tests.remove(0) } else { Test { negated: false, condition: join(tests) } }
}

fn as_operand(primary: Primary, start: usize) -> Result<Operand> {
    let cause = match primary {
        Primary::Operand(operand) => return Ok(operand),
        Primary::Path(path) if path.is_singular() => return Ok(Operand { term: Term::Singular(path), lengths: 0 }),
        Primary::Path(_) => {
            "this path can give several nodes, so it has no one value; use a filter, as in `@.a[?@ == 1]`"
        }
        Primary::Call(_) => "`match` and `search` are tests, and give no value",
    };
    Err(refuse(start, format_args!("{cause}")))
}
