//! The state of one run: the query's names and variables, bound to a tree.

use super::iregexp::Matcher;
use super::lookup::{Json, Name, steps_for, steps_of_a_pass};
use super::nodes::{is_container, is_key};
use super::syntax::{self, Constant, Reference, Tables};
use super::value::{Number, Value};
use crate::kind::Source;
use crate::memory::{self, TryPush};
use crate::path::budget::Budget;
use crate::path::message::refuse;
use crate::path::{Borrowed, Scope, Variable};
use crate::{Error, Kind, Label, Node, Result};

#[derive(Clone, Copy)]
pub enum Pick<'a> {
    Name(Name<'a>),
    Index(i64),
}

impl<'a> Pick<'a> {
    pub fn name(self) -> Option<Name<'a>> {
        match self {
            Self::Name(name) => Some(name),
            Self::Index(_) => None,
        }
    }
}

/// A value that may still have to be read.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Known(Value<'a>),
    /// A scalar whose text is in the store, or was not kept.
    Unread {
        node: Node,
        label: Label,
        kind: Kind,
    },
}

/// What a path in a filter selects, as far as the filter cares.
#[derive(Clone, Copy, Default)]
pub struct Found {
    pub count: u64,
    pub last: Node,
}

pub struct Engine<'a> {
    pub tree: &'a Borrowed<'a>,
    pub budget: &'a Budget<'a>,
    pub json: Json<'a>,
    pub tables: &'a Tables,
    pub picks: Vec<Pick<'a>>,
    pub constants: Vec<Item<'a>>,
    pub matchers: Vec<Matcher<'a>>,
    /// What each path from `$` gave. It is the same for every node that a filter tests.
    pub absolute: Vec<Option<Found>>,
    /// The steps of work in making a selection.
    pub pass: u64,
    /// Room for the members with one key, and for the texts of two operands.
    pub members: Vec<Node>,
    pub texts: [Vec<u8>; 2],
}

fn variable<'a>(scope: &'a Scope<'_>, Reference { name, position }: &Reference) -> Result<&'a Variable> {
    scope.variable(name).ok_or_else(|| refuse(*position, format_args!("the variable ${name} has no value")))
}

impl<'a> Engine<'a> {
    pub fn new(
        tree: &'a Borrowed<'a>,
        tables: &'a Tables,
        scope: &'a Scope<'a>,
        budget: &'a Budget<'a>,
    ) -> Result<Self> {
        let mut engine = Self {
            tree,
            budget,
            json: Json::new(tree, budget),
            tables,
            picks: memory::with_capacity(tables.picks.len())?,
            constants: memory::with_capacity(tables.constants.len())?,
            matchers: memory::collected(tables.regexes.iter().map(|_| Matcher::default()))?,
            absolute: memory::filled(tables.absolute_paths, None)?,
            pass: steps_of_a_pass(tree),
            members: Vec::new(),
            texts: Default::default(),
        };
        for pick in &tables.picks {
            let pick = engine.bind_pick(pick, scope)?;
            engine.picks.try_push(pick)?;
        }
        for constant in &tables.constants {
            let constant = engine.bind_constant(constant, scope)?;
            engine.constants.try_push(constant)?;
        }
        Ok(engine)
    }

    fn bind_pick(&self, pick: &'a syntax::Pick, scope: &'a Scope<'a>) -> Result<Pick<'a>> {
        let name = match pick {
            syntax::Pick::Name(name) => name,
            syntax::Pick::Index(index) => return Ok(Pick::Index(*index)),
            syntax::Pick::Variable(reference) => match variable(scope, reference)? {
                Variable::String(name) => name,
                Variable::Integer(index) => return Ok(Pick::Index(*index)),
                Variable::Number(index) if index.fract() == 0.0 => return Ok(Pick::Index(*index as i64)),
                _ => {
                    let cause = "a variable that selects must be a string or a whole number";
                    return Err(refuse(reference.position, format_args!("{cause}")));
                }
            },
        };
        Name::new(self.tree, name.as_bytes()).map(Pick::Name)
    }

    fn bind_constant(&mut self, constant: &'a Constant, scope: &'a Scope<'a>) -> Result<Item<'a>> {
        Ok(Item::Known(match constant {
            Constant::Null => Value::Null,
            Constant::Boolean(boolean) => Value::Boolean(*boolean),
            Constant::Number(text) => Value::of(Kind::Number, text.as_bytes()),
            Constant::String(text) => Value::String(text.as_bytes()),
            Constant::Variable(reference) => match variable(scope, reference)? {
                Variable::Null => Value::Null,
                Variable::Boolean(boolean) => Value::Boolean(*boolean),
                Variable::Integer(integer) => Value::Number(Number::Integer(*integer)),
                Variable::Number(real) => Value::Number(Number::Real(*real)),
                Variable::String(text) => Value::String(text.as_bytes()),
                Variable::Nodes(nodes) => match nodes[..] {
                    [] => Value::Nothing,
                    [x] => return self.value_node(x).and_then(|x| self.item(x)),
                    _ => return Err(refuse(reference.position, format_args!("several nodes have no one value"))),
                },
            },
        }))
    }

    /// A caller's node, or its value if it is a key or a file.
    pub fn value_node(&mut self, x: Node) -> Result<Node> {
        Ok(x + u64::from(is_key(self.json.nodes.kind(x)?)))
    }

    #[inline]
    pub fn item(&mut self, node: Node) -> Result<Item<'a>> {
        let sort = self.json.nodes.sort(node)?;
        let unread = Item::Unread { node, label: sort.label, kind: sort.kind };
        Ok(match sort.kind {
            kind if is_container(kind) => Item::Known(Value::Container(node)),
            Kind::Null => Item::Known(Value::Null),
            _ if sort.is_stored => unread,
            kind => match self.tree.meaning(sort.label).value {
                Source::Label(text) => Item::Known(Value::of(kind, text)),
                _ => unread,
            },
        })
    }

    /// The value of an item, with its text in `room` if it had to be read.
    #[inline]
    pub fn read<'b>(&mut self, item: Item<'b>, room: &'b mut Vec<u8>) -> Result<Value<'b>> {
        let (node, label, kind) = match item {
            Item::Known(value) => return Ok(value),
            _ if !self.tree.has_values() => return Err(Error::NeedsValues { what: "strings, numbers or booleans" }),
            Item::Unread { node, label, kind } => (node, label, kind),
        };
        let text = self.json.values.get(node, label)?.unwrap_or_default();
        self.budget.spend(steps_for(text))?;
        room.clear();
        room.try_reserve(text.len())?;
        room.extend_from_slice(text);
        Ok(Value::of(kind, room))
    }
}
