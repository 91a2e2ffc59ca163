//! Applies segments depth first, so that results come in the RFC's order as soon as they are found. The
//! stack holds what each segment has still to give.

use super::children::{Filtering, Slicing};
use super::descend::Descent;
use super::engine::{Engine, Found, Pick};
use super::leap::Leap;
use super::nodes::{Children, has_members, is_container};
use super::sweep::Pace;
use super::syntax::{Segment, Selector};
use crate::memory::{self, TryPush};
use crate::path::Visit;
use crate::{Kind, Node, Result};

#[derive(Clone, Copy)]
enum Move {
    /// Applies a segment to a node. Past the last segment, the node is a result.
    Enter { x: Node, segment: usize },
    /// Applies a segment's selectors to a node, from one of them on.
    Apply { x: Node, segment: usize, selector: usize },
    /// Goes on with the top of the stack.
    Resume,
}

enum Task<'a> {
    Later(Option<Move>),
    /// The values of a key that is repeated.
    Members(std::vec::IntoIter<Node>),
    Wildcard {
        parent: Node,
        children: Children,
        offset: u64,
        pace: Option<Pace>,
    },
    Leap(Leap<'a>),
    Slice(Slicing),
    Filter(Filtering<'a>),
    Descend(Descent<'a>),
}

struct Selecting<'a, 'e> {
    engine: &'e mut Engine<'a>,
    segments: &'a [Segment],
    /// Tasks, each with its segment.
    stack: Vec<(Task<'a>, usize)>,
    /// If only the number of results is wanted, those that were counted without a visit.
    unlisted: Option<u64>,
}

impl<'a> Engine<'a> {
    pub fn select(&mut self, segments: &'a [Segment], x: Node, visit: Visit<'_>) -> Result<()> {
        Selecting { engine: self, segments, stack: Vec::new(), unlisted: None }.run(x, visit)
    }

    /// Counts results until there are `enough`. Only a count that has such a limit tells the last one.
    pub fn tally(&mut self, segments: &'a [Segment], x: Node, enough: u64) -> Result<Found> {
        let unlisted = (enough == u64::MAX).then_some(0);
        let (mut selecting, mut found) =
            (Selecting { engine: self, segments, stack: Vec::new(), unlisted }, Found::default());
        selecting.run(x, &mut |last| {
            found = Found { count: found.count + 1, last };
            Ok(found.count < enough)
        })?;
        Ok(Found { count: found.count.saturating_add(selecting.unlisted.unwrap_or(0)), ..found })
    }
}

impl<'a> Selecting<'a, '_> {
    fn run(&mut self, x: Node, visit: Visit<'_>) -> Result<()> {
        let (mut next, last_node) = (Move::Enter { x, segment: 0 }, self.engine.tree.node_count() - 1);
        loop {
            next = match next {
                Move::Enter { x, segment } => match self.segments.get(segment) {
                    // Only in a damaged buffer is the last node a key.
                    None if visit(x.min(last_node))? => Move::Resume,
                    None => return Ok(()),
                    Some(own) if own.descendant => self.descend(x, segment)?,
                    Some(_) => Move::Apply { x, segment, selector: 0 },
                },
                Move::Apply { x, segment, selector } => self.apply(x, segment, selector)?,
                Move::Resume if self.stack.is_empty() => return Ok(()),
                Move::Resume => self.resume()?.unwrap_or_else(|| {
                    self.stack.truncate(self.stack.len() - 1);
                    Move::Resume
                }),
            };
        }
    }

    /// Whether the nodes that `segments` segments lead to need only be counted.
    fn only_counts(&self, segments: usize) -> bool {
        self.unlisted.is_some() && segments == self.segments.len()
    }

    fn add(&mut self, count: u64) -> Move {
        self.unlisted = self.unlisted.map(|unlisted| unlisted.saturating_add(count));
        Move::Resume
    }

    fn descend(&mut self, x: Node, segment: usize) -> Result<Move> {
        if self.only_counts(segment + 1)
            && let Some(count) = Descent::count(self.engine, &self.segments[segment], x)?
        {
            return Ok(self.add(count));
        }
        self.stack.try_push((Task::Descend(Descent::new(self.engine, x)?), segment)).map(|()| Move::Resume)
    }

    fn apply(&mut self, x: Node, segment: usize, selector: usize) -> Result<Move> {
        let (selectors, only_counts) = (&self.segments[segment].selectors, self.only_counts(segment + 1));
        let engine = &mut *self.engine;
        let enter = |x: Option<Node>| x.map_or(Move::Resume, |x| Move::Enter { x, segment: segment + 1 });
        engine.budget.spend(1)?;
        let kind = engine.json.nodes.kind(x)?;
        if !is_container(kind) {
            return Ok(Move::Resume);
        } else if selector + 1 < selectors.len() {
            self.stack.try_push((Task::Later(Some(Move::Apply { x, segment, selector: selector + 1 })), segment))?;
        }
        let offset = u64::from(has_members(kind));
        let task = match &selectors[selector] {
            Selector::Pick(pick) => match engine.picks[*pick] {
                Pick::Index(index) => return engine.json.element(x, index).map(enter),
                Pick::Name(name) => {
                    engine.json.members(x, name, &mut engine.members)?;
                    if engine.members.len() < 2 {
                        return Ok(enter(engine.members.pop()));
                    }
                    Task::Members(memory::copied(&engine.members)?.into_iter())
                }
            },
            Selector::Wildcard if only_counts => return engine.json.length(x).map(|length| self.add(length)),
            Selector::Wildcard => {
                Task::Wildcard { parent: x, children: engine.json.nodes.children(x)?, offset, pace: engine.pace(x) }
            }
            Selector::Slice(_) if kind != Kind::Array => return Ok(Move::Resume),
            Selector::Slice(slice) => match Slicing::new(engine, x, *slice)? {
                slicing if only_counts => return Ok(self.add(slicing.left)),
                slicing => Task::Slice(slicing),
            },
            Selector::Filter(test) => Task::Filter(Filtering::new(engine, x, offset, test)?),
        };
        self.stack.try_push((task, segment)).map(|()| Move::Resume)
    }

    /// The next move of the task on top, unless it is done.
    #[inline]
    fn resume(&mut self) -> Result<Option<Move>> {
        let (engine, Some((task, segment))) = (&mut *self.engine, self.stack.last_mut()) else { return Ok(None) };
        let segment = *segment;
        let enter = |x| Move::Enter { x, segment: segment + 1 };
        Ok(match task {
            Task::Later(later) => later.take(),
            Task::Members(members) => members.next().map(enter),
            Task::Wildcard { parent, children, offset, pace } => {
                if engine.should_select(pace, &children.rest)
                    && let Some(mut leap) =
                        Leap::new(engine, &self.segments[segment..], *parent, children.rest.clone())?
                {
                    let only_counts = self.unlisted.is_some() && segment + leap.segments() == self.segments.len();
                    let count = if only_counts { leap.count_selected() } else { 0 };
                    *task = Task::Leap(leap);
                    return Ok(Some(self.add(count)));
                }
                engine.json.nodes.next_child(children)?.map(|child| enter(child + *offset))
            }
            Task::Leap(leap) => leap.next(engine)?.map(|(x, taken)| Move::Enter { x, segment: segment + taken }),
            Task::Slice(slicing) => slicing.next(engine)?.map(enter),
            Task::Filter(filtering) => filtering.next(engine)?.map(enter),
            Task::Descend(descent) => descent
                .next(engine, &self.segments[segment])?
                .map(|(x, member)| member.map_or(Move::Apply { x, segment, selector: 0 }, enter)),
        })
    }
}
