//! A descendant segment: the containers of a subtree in preorder, but for those where it selects nothing.

use std::ops::Range;

use super::clues::{Check, Clue};
use super::engine::Engine;
use super::nodes::is_container;
use super::sweep::{Pace, Sweep};
use super::syntax::{Segment, Selector};
use crate::memory::{self, TryPush};
use crate::{Node, Result};

/// A container, with the member that is selected there if that is already known.
pub type Place = (Node, Option<Node>);

#[expect(clippy::large_enum_variant, reason = "a query has few, and a box could not report a failed allocation")]
pub enum Descent<'a> {
    Walk {
        rest: Range<Node>,
        pace: Option<Pace>,
    },
    Sweep {
        sweep: Sweep<'a>,
        /// A bit for each height of a clue. `None` for a lone name, whose witnesses are the results.
        heights: Option<u64>,
        /// The latest window's places, the last first.
        places: Vec<Place>,
    },
}

fn has_lone_name(engine: &Engine<'_>, segment: &Segment) -> bool {
    matches!(segment.only_selector(), Some(&Selector::Pick(pick)) if engine.picks[pick].name().is_some())
}

impl<'a> Descent<'a> {
    pub fn new(engine: &mut Engine<'a>, x: Node) -> Result<Self> {
        Ok(Self::Walk { rest: x..engine.json.nodes.end(x)?, pace: engine.pace(x) })
    }

    /// The number of nodes that the segment selects from `x`, where that is quicker than listing them.
    pub fn count(engine: &mut Engine<'a>, segment: &'a Segment, x: Node) -> Result<Option<u64>> {
        let below = x + 1..engine.json.nodes.end(x)?;
        let clues = match segment.only_selector() {
            _ if below.end - x <= engine.pass => return Ok(None),
            Some(Selector::Wildcard) => {
                memory::collected([Clue { key: None, check: Check::Any, height: None }].into_iter())?
            }
            _ if has_lone_name(engine, segment) => engine.clues_of_segment(segment)?,
            _ => return Ok(None),
        };
        let mut sweep = Sweep::of_clues(engine, below, clues)?;
        let mut count = sweep.count_selected();
        while sweep.advance(engine)?.is_some() {
            count = count.saturating_add(sweep.keyed.len() as u64);
        }
        Ok(Some(count))
    }

    #[inline]
    pub fn next(&mut self, engine: &mut Engine<'a>, segment: &'a Segment) -> Result<Option<Place>> {
        loop {
            match self {
                Self::Walk { rest, pace } => {
                    if engine.should_select(pace, rest) {
                        let clues = engine.clues_of_segment(segment)?;
                        let heights = clues.iter().fold(0, |set, clue| set | 1 << clue.height.unwrap_or(0));
                        let heights = (!has_lone_name(engine, segment)).then_some(heights);
                        let sweep = Sweep::of_clues(engine, rest.clone(), clues)?;
                        *self = Self::Sweep { sweep, heights, places: Vec::new() };
                        continue;
                    }
                    let Some(x) = rest.next() else { return Ok(None) };
                    engine.budget.spend(1)?;
                    engine.json.nodes.fetch(x)?;
                    if is_container(engine.json.nodes.kind(x)?) {
                        return Ok(Some((x, None)));
                    }
                }
                Self::Sweep { sweep, heights, places } => {
                    if let Some(place) = places.pop() {
                        return Ok(Some(place));
                    }
                    let Some(window) = sweep.advance_merged(engine)? else { return Ok(None) };
                    list_places(engine, sweep, window, *heights, places)?;
                }
            }
        }
    }
}

/// A container's results come before those of its descendants, wherever its witnesses lie. So it belongs
/// to the window in which it starts, and if it reaches past that window it is tried without a witness.
fn list_places(
    engine: &mut Engine<'_>,
    sweep: &Sweep<'_>,
    window: Range<Node>,
    heights: Option<u64>,
    places: &mut Vec<Place>,
) -> Result<()> {
    let nodes = &mut engine.json.nodes;
    let mut open = Some(window.end).filter(|&next| next < sweep.rest.end);
    while let Some(x) = open {
        open = nodes.parent(x)?.filter(|parent| window.contains(parent));
        open.into_iter().try_for_each(|open| places.try_push((open, None)))?;
    }
    for &witness in &sweep.matches {
        let Some(mut heights) = heights else {
            let object = nodes.parent(witness.saturating_sub(1))?.filter(|object| window.contains(object));
            object.into_iter().try_for_each(|object| places.try_push((object, Some(witness))))?;
            continue;
        };
        let mut above = Some(witness);
        while let Some(x) = above.filter(|&x| x >= window.start) {
            if heights & 1 == 1 && places.last() != Some(&(x, None)) {
                places.try_push((x, None))?;
            }
            heights >>= 1;
            above = if heights == 0 { None } else { nodes.holder(x)?.map(|(holder, _)| holder) };
        }
    }
    places.sort_unstable();
    places.dedup_by(|later, earlier| *earlier == (later.0, None));
    places.reverse();
    Ok(())
}
