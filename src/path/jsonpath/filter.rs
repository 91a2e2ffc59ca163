//! A filter's test of one node.

use std::cmp::{Ordering, Reverse};

use super::engine::{Engine, Found, Item, Pick};
use super::lookup::steps_for;
use super::nodes::has_members;
use super::syntax::{Call, Condition, Operand, Operator, Path, Selector, Term, Test};
use super::value::{Value, holds};
use crate::memory::{self, TryPush};
use crate::{Kind, Node, Result};

const NOTHING: Item<'static> = Item::Known(Value::Nothing);

impl<'a> Engine<'a> {
    pub fn passes(&mut self, test: &'a Test, x: Node) -> Result<bool> {
        self.budget.spend(1)?;
        let holds = match &test.condition {
            Condition::Any(tests) => self.any_gives(true, tests, x)?,
            Condition::All(tests) => !self.any_gives(false, tests, x)?,
            Condition::Exists(path) => self.look_up(path, x, 1)?.count > 0,
            Condition::Compare(left, operator, right) => {
                let (left, right) = (self.operand(left, x)?, self.operand(right, x)?);
                self.compare(left, *operator, right)?
            }
            Condition::Matches(call) => self.matches(call, x)?,
        };
        Ok(holds != test.negated)
    }

    fn any_gives(&mut self, answer: bool, tests: &'a [Test], x: Node) -> Result<bool> {
        for test in tests {
            if self.passes(test, x)? == answer {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Counts what a path selects, up to `enough`.
    fn look_up(&mut self, path: &'a Path, x: Node, enough: u64) -> Result<Found> {
        let Some(number) = path.absolute else { return self.tally(&path.segments, x, enough) };
        let found = self.absolute[number].map_or_else(|| self.tally(&path.segments, 0, enough), Ok)?;
        self.absolute[number] = Some(found);
        Ok(found)
    }

    /// Follows names and indices. Of members with the same key it takes the last, as most parsers do.
    fn follow(&mut self, path: &'a Path, x: Node) -> Result<Found> {
        if let Some(found) = path.absolute.and_then(|number| self.absolute[number]) {
            return Ok(found);
        }
        let mut node = Some(if path.absolute.is_some() { 0 } else { x });
        for segment in &path.segments {
            let (Some(x), Selector::Pick(pick)) = (node, &segment.selectors[0]) else { break };
            node = match self.picks[*pick] {
                Pick::Name(name) => self.json.members(x, name, &mut self.members).map(|()| self.members.pop())?,
                Pick::Index(index) => self.json.element(x, index)?,
            };
        }
        let found = node.map_or(Found::default(), |last| Found { count: 1, last });
        if let Some(number) = path.absolute {
            self.absolute[number] = Some(found);
        }
        Ok(found)
    }

    pub fn operand(&mut self, operand: &'a Operand, x: Node) -> Result<Item<'a>> {
        let only =
            |engine: &mut Self, found: Found| if found.count == 1 { engine.item(found.last) } else { Ok(NOTHING) };
        let item = match &operand.term {
            Term::Constant(entry) => self.constants[*entry],
            Term::Singular(path) => self.follow(path, x).and_then(|found| only(self, found))?,
            Term::Value(path) => self.look_up(path, x, 2).and_then(|found| only(self, found))?,
            Term::Count(path) => Item::Known(Value::count(self.look_up(path, x, u64::MAX)?.count)),
        };
        match operand.lengths {
            0 => Ok(item),
            1 => self.length(item),
            // A length is a number, which has none.
            _ => Ok(NOTHING),
        }
    }

    fn length(&mut self, item: Item<'a>) -> Result<Item<'a>> {
        if matches!(item, Item::Unread { kind, .. } if kind != Kind::String) {
            return Ok(NOTHING);
        }
        self.with_values(item, NOTHING, |engine, value, _| {
            Ok(Item::Known(match value {
                Value::String(text) => Value::count(text.iter().filter(|&byte| byte & 0xc0 != 0x80).count() as u64),
                Value::Container(x) => Value::count(engine.json.length(x)?),
                _ => Value::Nothing,
            }))
        })
    }

    #[inline]
    fn with_values<T>(
        &mut self,
        left: Item<'a>,
        right: Item<'a>,
        then: impl FnOnce(&mut Self, Value<'_>, Value<'_>) -> Result<T>,
    ) -> Result<T> {
        let [mut first, mut second] = std::mem::take(&mut self.texts);
        let (left, right) = (self.read(left, &mut first)?, self.read(right, &mut second)?);
        let answer = then(self, left, right);
        self.texts = [first, second];
        answer
    }

    fn matches(&mut self, call: &'a Call, x: Node) -> Result<bool> {
        let (text, pattern) = (self.operand(&call.text, x)?, self.operand(&call.pattern, x)?);
        self.with_values(text, pattern, |engine, text, pattern| {
            let (Value::String(text), Value::String(pattern)) = (text, pattern) else { return Ok(false) };
            engine.prepare(call, pattern)?;
            engine.budget.spend(steps_for(text))?;
            engine.matchers[call.site].matches(text, engine.budget)
        })
    }

    pub fn prepare(&mut self, call: &Call, pattern: &[u8]) -> Result<()> {
        let compiled = self.tables.regexes[call.site].as_ref();
        self.matchers[call.site].prepare(pattern, call.whole, compiled, self.budget)
    }

    fn compare(&mut self, left: Item<'a>, operator: Operator, right: Item<'a>) -> Result<bool> {
        use Value::{Container, Nothing, Null};
        match (left, right) {
            (Item::Known(Container(left)), Item::Known(Container(right))) => {
                Ok(holds(operator, self.are_equal(left, right)?.then_some(Ordering::Equal)))
            }
            (Item::Known(left), Item::Known(right)) => Ok(left.compare(operator, right)),
            // The text makes no difference, so these work on a tree without values too.
            (Item::Known(Nothing | Null | Container(_)), _) | (_, Item::Known(Nothing | Null | Container(_))) => {
                Ok(holds(operator, None))
            }
            _ => self.with_values(left, right, |_, left, right| Ok(left.compare(operator, right))),
        }
    }

    fn are_equal(&mut self, left: Node, right: Node) -> Result<bool> {
        let mut pairs = memory::filled(usize::from(left != right), (left, right))?;
        // Only in a damaged buffer are there more pairs than nodes.
        for _ in 0..self.tree.node_count() {
            let Some((left, right)) = pairs.pop() else { return Ok(true) };
            let may_be_equal = match (self.item(left)?, self.item(right)?) {
                (Item::Known(Value::Container(_)), Item::Known(Value::Container(_))) => {
                    self.pair_children(left, right, &mut pairs)?
                }
                (left, right) => self.compare(left, Operator::Equal, right)?,
            };
            if !may_be_equal {
                break;
            }
        }
        Ok(false)
    }

    /// Adds the pairs of values that must be equal for two containers to be, unless they cannot be.
    fn pair_children(&mut self, left: Node, right: Node, pairs: &mut Vec<(Node, Node)>) -> Result<bool> {
        let nodes = &mut self.json.nodes;
        match (has_members(nodes.kind(left)?), has_members(nodes.kind(right)?)) {
            (true, true) => {
                let (left, right) = (self.sorted_members(left)?, self.sorted_members(right)?);
                left.iter().zip(&right).try_for_each(|(left, right)| pairs.try_push((left.1.0, right.1.0)))?;
                Ok(left.iter().map(|member| &member.0).eq(right.iter().map(|member| &member.0)))
            }
            (false, false) => {
                let (mut left, mut right) = (nodes.children(left)?, nodes.children(right)?);
                loop {
                    match (nodes.next_child(&mut left)?, nodes.next_child(&mut right)?) {
                        (Some(left), Some(right)) => pairs.try_push((left, right))?,
                        (left, right) => return Ok(left == right),
                    }
                }
            }
            _ => Ok(false),
        }
    }

    /// Each key, in order, with its last value.
    fn sorted_members(&mut self, object: Node) -> Result<Vec<(Vec<u8>, Reverse<Node>)>> {
        let (mut children, mut members) = (self.json.nodes.children(object)?, Vec::new());
        while let Some(key) = self.json.nodes.next_child(&mut children)? {
            members.try_push((memory::copied(self.json.key(key)?)?, Reverse(key + 1)))?;
        }
        members.sort_unstable();
        members.dedup_by(|later, earlier| later.0 == earlier.0);
        Ok(members)
    }
}
