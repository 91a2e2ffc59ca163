//! A parsed query. It is well typed, and no deeper than `MAX_NESTING`.

use std::ops::Range;

use super::iregexp::Regex;

#[derive(Debug, Default)]
pub struct Tables {
    pub picks: Vec<Pick>,
    pub constants: Vec<Constant>,
    /// One for each call of `match` or `search`: its pattern, if that is a literal and valid.
    pub regexes: Vec<Option<Regex>>,
    /// The number of paths in filters that start at `$`.
    pub absolute_paths: usize,
}

#[derive(Debug)]
pub struct Path {
    /// For a path from `$`, its number. `None` for one from `@`.
    pub absolute: Option<usize>,
    pub segments: Vec<Segment>,
    /// Its bytes in the query.
    pub span: Range<usize>,
}

impl Path {
    /// Whether it has only names and indices, one in each segment.
    pub fn is_singular(&self) -> bool {
        self.segments.iter().all(|segment| matches!(segment.only_child_selector(), Some(Selector::Pick(_))))
    }
}

#[derive(Debug)]
pub struct Segment {
    pub descendant: bool,
    pub selectors: Vec<Selector>,
    /// The byte of the query at which it starts.
    pub start: usize,
}

impl Segment {
    pub fn only_selector(&self) -> Option<&Selector> {
        self.selectors.first().filter(|_| self.selectors.len() == 1)
    }

    pub fn only_child_selector(&self) -> Option<&Selector> {
        self.only_selector().filter(|_| !self.descendant)
    }
}

#[derive(Debug)]
pub enum Selector {
    /// An entry of [`Tables::picks`].
    Pick(usize),
    Wildcard,
    Slice(Slice),
    Filter(Test),
}

/// A selector of one child.
#[derive(Debug)]
pub enum Pick {
    Name(String),
    Index(i64),
    Variable(Reference),
}

/// `$name` at a byte of the query.
#[derive(Debug)]
pub struct Reference {
    pub name: String,
    pub position: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Slice {
    pub start: Option<i64>,
    pub end: Option<i64>,
    pub step: i64,
}

impl Slice {
    /// The first index that it selects in an array of this length, and how many it selects.
    pub fn within(self, length: u64) -> (u64, u64) {
        let length = i128::from(length);
        let (least, most) = if self.step < 0 { (-1, length - 1) } else { (0, length) };
        let bound = |index: i64| (i128::from(index) + if index < 0 { length } else { 0 }).clamp(least, most);
        let (start, end) = if self.step < 0 { (most, least) } else { (least, most) };
        let (start, end) = (self.start.map_or(start, bound), self.end.map_or(end, bound));
        let distance = ((end - start) * i128::from(self.step.signum())).max(0) as u64;
        (start.max(0) as u64, distance.div_ceil(self.step.unsigned_abs().max(1)))
    }
}

#[derive(Debug)]
pub struct Test {
    pub negated: bool,
    pub condition: Condition,
}

#[derive(Debug)]
pub enum Condition {
    Any(Vec<Test>),
    All(Vec<Test>),
    Exists(Path),
    Compare(Operand, Operator, Operand),
    Matches(Call),
}

/// `match` if `whole`, and otherwise `search`.
#[derive(Debug)]
pub struct Call {
    pub text: Operand,
    pub pattern: Operand,
    pub whole: bool,
    /// Its entry of [`Tables::regexes`].
    pub site: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Operator {
    /// The operator that says the same with its operands swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }
}

/// A term within `lengths` calls of `length`.
#[derive(Debug)]
pub struct Operand {
    pub term: Term,
    pub lengths: usize,
}

impl Operand {
    /// The path from `@` that it depends on.
    pub fn relative_path(&self) -> Option<&Path> {
        match &self.term {
            Term::Singular(path) | Term::Value(path) | Term::Count(path) if path.absolute.is_none() => Some(path),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub enum Term {
    /// An entry of [`Tables::constants`].
    Constant(usize),
    Singular(Path),
    Value(Path),
    Count(Path),
}

#[derive(Debug)]
pub enum Constant {
    Null,
    Boolean(bool),
    /// As written.
    Number(String),
    String(String),
    Variable(Reference),
}
