//! What must lie below a node for a selector to give anything there.
//!
//! `?@.a.b == 1` can pass only above a value 1 under a key `b`. Such *witnesses* are found for the whole
//! tree at once, on the DAG and in the store's columns, and the selector is then tried only above them.
//! Too many witnesses cost time, and never change an answer.

use super::engine::{Engine, Item, Pick};
use super::iregexp::Matcher;
use super::lookup::{Name, steps_for};
use super::nodes::is_container;
use super::syntax::{Condition, Operand, Operator, Path, Segment, Selector, Term, Test};
use super::value::Value;
use crate::memory::{self, TryPush};
use crate::path::budget::Budget;
use crate::{Kind, Result};

/// The most clues that are followed together. A set of them is one word.
pub const MAX_CLUES: usize = u64::BITS as usize;

/// What a witness must be.
pub enum Check<'a> {
    Any,
    Container,
    Array,
    Compare(Operator, Value<'a>),
    /// The same, with a value that was read from the store.
    CompareText(Operator, Kind, Vec<u8>),
    /// A string that the matcher at this site takes.
    Matches(usize),
}

impl Check<'_> {
    pub fn comparison(&self) -> Option<(Operator, Value<'_>)> {
        match self {
            Self::Compare(operator, other) => Some((*operator, *other)),
            Self::CompareText(operator, kind, text) => Some((*operator, Value::of(*kind, text))),
            _ => None,
        }
    }

    /// Whether a value of this kind passes. `None` if that depends on its text.
    pub fn by_kind(&self, kind: Kind) -> Option<bool> {
        match (self, self.comparison()) {
            (Self::Any, _) => Some(true),
            (Self::Container, _) => Some(is_container(kind)),
            (Self::Array, _) => Some(kind == Kind::Array),
            (_, Some((operator, Value::Null))) => {
                Some(kind == Kind::Null && Value::Null.compare(operator, Value::Null))
            }
            (_, Some((_, Value::Boolean(_)))) => (kind != Kind::Boolean).then_some(false),
            (_, Some((_, Value::Number(_)))) => (kind != Kind::Number).then_some(false),
            _ => (kind != Kind::String).then_some(false),
        }
    }

    #[inline]
    pub fn by_text(&self, kind: Kind, text: &[u8], matchers: &mut [Matcher<'_>], budget: &Budget<'_>) -> Result<bool> {
        budget.spend(steps_for(text))?;
        Ok(match self {
            Self::Matches(site) => matchers[*site].matches(text, budget)?,
            _ => self.comparison().is_none_or(|(operator, other)| Value::of(kind, text).compare(operator, other)),
        })
    }

    /// Higher for a check that is likely to have more witnesses.
    fn looseness(&self) -> u8 {
        match (self, self.comparison()) {
            (_, Some((Operator::Equal, Value::String(_)))) => 0,
            (_, Some((Operator::Equal, Value::Number(_)))) => 1,
            (Self::Matches(_), _) | (_, Some(_)) => 2,
            _ => 3,
        }
    }
}

pub struct Clue<'a> {
    /// The key of the witness, if it needs one.
    pub key: Option<Name<'a>>,
    pub check: Check<'a>,
    /// How many containers up from the witness the selector applies. `None` for any number.
    pub height: Option<usize>,
}

/// Alternatives, of which one must have a witness. `None` if there is no telling.
type Clues<'a> = Option<Vec<Clue<'a>>>;

fn only(clue: Clue<'_>) -> Result<Clues<'_>> {
    memory::collected([clue].into_iter()).map(Some)
}

impl<'a> Engine<'a> {
    /// The clues to the containers in which some selector of a segment gives anything. All have a height.
    pub fn clues_of_segment(&mut self, segment: &'a Segment) -> Result<Vec<Clue<'a>>> {
        let container = |check| Clue { key: None, check, height: Some(0) };
        let mut all = Vec::new();
        for selector in &segment.selectors {
            let clues = match selector {
                Selector::Pick(pick) => only(match self.picks[*pick] {
                    Pick::Name(name) => Clue { key: Some(name), check: Check::Any, height: Some(1) },
                    Pick::Index(_) => container(Check::Array),
                })?,
                Selector::Slice(_) => only(container(Check::Array))?,
                Selector::Wildcard => None,
                Selector::Filter(test) => self.clues(test)?,
            };
            let has_height = |clue: &Clue<'_>| clue.height.is_some_and(|height| height < MAX_CLUES);
            match clues.filter(|clues| all.len() + clues.len() <= MAX_CLUES && clues.iter().all(has_height)) {
                Some(clues) => clues.into_iter().try_for_each(|clue| all.try_push(clue))?,
                None => return memory::collected([container(Check::Container)].into_iter()),
            }
        }
        Ok(all)
    }

    pub fn clues(&mut self, test: &'a Test) -> Result<Clues<'a>> {
        match &test.condition {
            _ if test.negated => Ok(None),
            Condition::Any(tests) => {
                let mut all = Vec::new();
                for test in tests {
                    let Some(clues) = self.clues(test)? else { return Ok(None) };
                    clues.into_iter().try_for_each(|clue| all.try_push(clue))?;
                }
                Ok((all.len() <= MAX_CLUES).then_some(all))
            }
            Condition::All(tests) => {
                let looseness = |clues: &Clues<'_>| {
                    clues.as_ref().map_or(Some(u8::MAX), |clues| clues.iter().map(|clue| clue.check.looseness()).max())
                };
                tests.iter().try_fold(None, |best, test| Ok(std::cmp::min_by_key(best, self.clues(test)?, looseness)))
            }
            Condition::Exists(path) if path.absolute.is_none() => self.clue(path, Check::Any),
            Condition::Exists(_) => Ok(None),
            Condition::Compare(left, operator, right) => match (left.relative_path(), right.relative_path()) {
                (Some(path), None) => self.clues_of_comparison(path, left, *operator, right),
                (None, Some(path)) => self.clues_of_comparison(path, right, operator.mirrored(), left),
                _ => Ok(None),
            },
            Condition::Matches(call) => {
                let Some(path) = call.text.relative_path() else { return Ok(None) };
                if call.pattern.relative_path().is_some() || !self.tree.has_values() {
                    return self.clue(path, Check::Any);
                }
                let (pattern, mut room) = (self.operand(&call.pattern, 0)?, Vec::new());
                if let Value::String(pattern) = self.read(pattern, &mut room)? {
                    self.prepare(call, pattern)?;
                }
                self.clue(path, Check::Matches(call.site))
            }
        }
    }

    /// `operand` has `path`, and `fixed` is the same for all nodes.
    fn clues_of_comparison(
        &mut self,
        path: &'a Path,
        operand: &Operand,
        operator: Operator,
        fixed: &'a Operand,
    ) -> Result<Clues<'a>> {
        if !self.tree.has_values() {
            return Ok(None);
        }
        let (item, mut room) = (self.operand(fixed, 0)?, Vec::new());
        let other = self.read(item, &mut room)?;
        let is_count = matches!(operand.term, Term::Count(_));
        let when_missing = if is_count && operand.lengths == 0 { Value::count(0) } else { Value::Nothing };
        let check = match item {
            _ if when_missing.compare(operator, other) => return Ok(None),
            _ if is_count || operand.lengths > 0 => Check::Any,
            Item::Known(Value::Nothing | Value::Container(_)) => Check::Any,
            Item::Known(other) => Check::Compare(operator, other),
            Item::Unread { kind, .. } => Check::CompareText(operator, kind, room),
        };
        self.clue(path, check)
    }

    /// The clue to a node of `path` that passes `check`.
    fn clue(&self, path: &Path, check: Check<'a>) -> Result<Clues<'a>> {
        let key_of = |segment: &Segment| match segment.only_selector() {
            Some(&Selector::Pick(pick)) => self.picks[pick].name(),
            _ => None,
        };
        let mut segments = &path.segments[..];
        if matches!(check, Check::Any) {
            let Some(last_named) = segments.iter().rposition(|segment| key_of(segment).is_some()) else {
                return Ok(None);
            };
            segments = &segments[..=last_named];
        }
        let height = segments.iter().all(|segment| !segment.descendant).then_some(segments.len() + 1);
        only(Clue { key: segments.last().and_then(key_of), check, height })
    }
}
