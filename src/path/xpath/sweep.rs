//! The axes whose nodes lie in ranges: one pass from left to right finds them for a whole set of contexts.

use super::item::{self, Item};
use super::labels::{CONTENT, HOLDER, Labels, TEXT};
use super::model::Model;
use super::scan::Region;
use super::syntax::Axis;
use crate::memory::{self, TryPush};
use crate::{Node, Result};

/// Zones with at most this many nodes between them are scanned as one, which costs less than starting anew.
const BRIDGED_GAP: u64 = 48;

/// Below an element with more nodes, a probe for the end of its attributes costs less than a scan of them all.
const PROBED_SIZE: u64 = 192;

/// A sweep hands over what it has after this many steps for each node that was asked for.
const PATIENCE: u64 = 64;

const ANY_DEPTH: u64 = u64::MAX;

/// The nodes of a range that are at one depth, or at any. Two zones do not cross, unless the later one starts
/// after the last match of the earlier.
#[derive(Clone, Copy)]
struct Zone {
    start: Node,
    end: Node,
    /// That of their parent as an item, which is their own in the tree.
    depth: u64,
}

pub(super) struct Sweep<'a> {
    labels: Labels<'a>,
    /// Whether the scan also finds attributes, only so that their values can be told from text.
    hides_values: bool,
    zones: Vec<Zone>,
    /// The zones that have become part of a region, and those that a match has reached.
    scanned: usize,
    entered: usize,
    /// The zones around the latest match, the innermost last.
    open: Vec<Zone>,
    region: Region,
}

impl<'a> Sweep<'a> {
    pub fn covers(axis: Axis) -> bool {
        use Axis::*;
        matches!(axis, Child | Attribute | Descendant | AttributeBelow | Following) || axis.is_sibling()
    }

    /// Only the sibling axes read `parents`, which are those of the contexts. On the preceding axis the sweep
    /// finds ancestors too.
    pub fn new(model: &Model<'a>, contexts: &[Item], parents: &[Item], axis: Axis, labels: Labels<'a>) -> Result<Self> {
        let labels =
            labels.among(if matches!(axis, Axis::Attribute | Axis::AttributeBelow) { HOLDER } else { CONTENT });
        let mut zones = if labels.is_empty() { Vec::new() } else { zones(model, contexts, parents, axis, labels)? };
        zones.retain(|zone| zone.start < zone.end);
        let hides_values = labels.classes & TEXT != 0 && zones.first().is_some_and(|zone| zone.depth == ANY_DEPTH);
        let region = Region { nodes: 0..0, deepest: 0 };
        Ok(Self { labels, hides_values, zones, scanned: 0, entered: 0, open: Vec::new(), region })
    }

    pub fn is_done(&self) -> bool {
        self.region.nodes.is_empty() && self.scanned == self.zones.len()
    }

    /// No match that is still to come is before this node.
    pub fn position(&self) -> Node {
        self.region.nodes.start
    }

    /// Has a sweep that has not begun leave out the nodes before one.
    pub fn start_at(&mut self, node: Node) {
        self.scanned = self.zones.iter().take_while(|zone| zone.end <= node).count();
        self.region.nodes = node..node;
    }

    /// The next matches: about `enough`, or fewer if they are rare, and none only at the end.
    pub fn next(&mut self, model: &Model<'a>, enough: usize) -> Result<Vec<Item>> {
        let wanted = if self.hides_values { Labels::of(model.tree, self.labels.classes | HOLDER) } else { self.labels };
        let (mut found, mut steps) = (Vec::new(), 0);
        while found.len() < enough && (found.is_empty() || steps / PATIENCE < enough as u64) && !self.is_done() {
            if self.region.nodes.is_empty() {
                self.next_region();
                continue;
            }
            let first = found.len();
            steps += model.scan(wanted, &mut self.region, first.saturating_add(enough), &mut found)?;
            if self.hides_values {
                self.hide_values(model, &mut found, first);
            }
            if !matches!(self.zones[..], [Zone { depth: ANY_DEPTH, .. }]) {
                self.keep_within_zones(&mut found, first)?;
            }
        }
        Ok(found)
    }

    fn next_region(&mut self) {
        let Zone { start, mut end, mut depth } = self.zones[self.scanned];
        while let Some(zone) = self.zones.get(self.scanned).filter(|zone| zone.start <= end + BRIDGED_GAP) {
            (end, depth) = (end.max(zone.end), depth.max(zone.depth));
            self.scanned += 1;
        }
        self.region = Region { nodes: start.max(self.position())..end, deepest: depth };
    }

    fn hide_values(&mut self, model: &Model<'a>, found: &mut Vec<Item>, first: usize) {
        let (mut kept, mut hidden_until) = (first, 0);
        for at in first..found.len() {
            let item = found[at];
            if model.is_attached(&item) {
                hidden_until = item.end;
            }
            found[kept] = item;
            kept += usize::from(item.node >= hidden_until);
        }
        found.truncate(kept);
        self.region.nodes.start = self.position().max(hidden_until);
    }

    /// Drops those of `found` from `first` on that are in no zone. They must come after all earlier ones.
    pub fn keep_within_zones(&mut self, found: &mut Vec<Item>, first: usize) -> Result<()> {
        let (mut kept, mut inner) = (first, self.open.pop().unwrap_or(Zone { start: 0, end: 0, depth: 0 }));
        for at in first..found.len() {
            let item = found[at];
            while let Some(&zone) = self.zones.get(self.entered).filter(|zone| zone.start <= item.node) {
                if inner.end > zone.start {
                    self.open.try_push(inner)?;
                }
                (inner, self.entered) = (zone, self.entered + 1);
            }
            while inner.end <= item.node
                && let Some(outer) = self.open.pop()
            {
                inner = outer;
            }
            let is_at_depth = (inner.depth == ANY_DEPTH) | (inner.depth.wrapping_add(1) == item.depth);
            found[kept] = item;
            kept += usize::from((item.node < inner.end) & is_at_depth);
        }
        found.truncate(kept);
        self.open.try_push(inner)
    }
}

/// In order of their starts.
fn zones(model: &Model<'_>, contexts: &[Item], parents: &[Item], axis: Axis, labels: Labels<'_>) -> Result<Vec<Zone>> {
    let mut zones = memory::with_capacity(contexts.len())?;
    model.budget.spend(contexts.len() as u64)?;
    let below = |item: &Item, depth| Zone { start: item.next(), end: item.end, depth };
    match axis {
        Axis::Attribute => {
            for context in contexts.iter().filter(|context| context.below() >= 2) {
                zones.push(Zone { end: past_attributes(model, context)?, ..below(context, context.depth) });
            }
        }
        Axis::Following | Axis::Preceding => {
            for (root, own) in model.by_document(contexts) {
                zones.push(match axis {
                    Axis::Following => {
                        Zone { start: own.iter().map(Item::after).fold(root.end, Node::min), ..below(&root, ANY_DEPTH) }
                    }
                    _ => Zone { end: own[own.len() - 1].node, ..below(&root, ANY_DEPTH) },
                });
            }
        }
        Axis::FollowingSibling | Axis::PrecedingSibling => {
            zones = memory::collected(parents.iter().map(|parent| Zone { start: 0, end: 0, depth: parent.depth }))?;
            for (at, context) in item::parents_among(parents, contexts)?.into_iter().zip(contexts) {
                match (zones.get_mut(at).filter(|_| !model.is_attached(context)), axis) {
                    (Some(zone), Axis::PrecedingSibling) => (zone.start, zone.end) = (parents[at].next(), context.node),
                    (Some(zone), _) if zone.end == 0 => (zone.start, zone.end) = (context.end, parents[at].end),
                    _ => {}
                }
            }
            zones.sort_unstable_by_key(|zone| zone.start);
        }
        _ => {
            let may_meet_value = |context: &Item| labels.classes & TEXT != 0 && model.is_attached(context);
            let zone = |context: &Item| below(context, if axis == Axis::Child { context.depth } else { ANY_DEPTH });
            zones.extend(contexts.iter().filter(|context| !may_meet_value(context)).map(zone));
        }
    }
    Ok(zones)
}

/// A node that none of an element's attributes comes after. They are at every second node from its first child on.
fn past_attributes(model: &Model<'_>, element: &Item) -> Result<Node> {
    let mut distance = if element.below() > PROBED_SIZE { 16 } else { element.below() };
    while distance < element.below() && model.known(model.tree.access(element.next() + distance)?).class & HOLDER != 0 {
        distance *= 2;
    }
    Ok(element.end.min(element.next() + distance))
}
