//! Predicates that read a position or a size.
//!
//! Most name a range of positions, as `[1]`, `[last()]` and `[position() < 4]` do, and then the other nodes of the axis
//! are never listed. The rest are evaluated for each pair of a context and a node, some thousands at a time.

use std::ops::Range;

use super::frame::Frame;
use super::item::{self, Item};
use super::links::Links;
use super::run::{Row, Run};
use super::syntax::{Comparison, Expr, Function, Id, Type};
use crate::Result;
use crate::memory::{self, TryPush};

/// The pairs that are evaluated together.
const BATCH: usize = 1 << 14;

/// The targets that some contexts have left, in the order of the axis.
#[derive(Default)]
struct Lists {
    targets: Vec<usize>,
    ends: Vec<usize>,
}

impl Lists {
    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
    }

    fn retain(&mut self, marks: &[bool]) {
        let (mut at, mut kept) = (0, 0);
        for end in &mut self.ends {
            while at < *end {
                self.targets[kept] = self.targets[at];
                (at, kept) = (at + 1, kept + usize::from(marks[at]));
            }
            *end = kept;
        }
        self.targets.truncate(kept);
    }
}

/// The positions, counted from 0, that stand in a relation to a number.
fn positions(comparison: Comparison, bound: f64, size: usize) -> Range<usize> {
    // The casts saturate.
    let (below, through) = (((bound.ceil() - 1.0) as usize).min(size), (bound as usize).min(size));
    match comparison {
        _ if bound.is_nan() => 0..0,
        Comparison::Less => 0..below,
        Comparison::LessOrEqual => 0..through,
        Comparison::Greater => through..size,
        Comparison::GreaterOrEqual => below..size,
        Comparison::Equal | Comparison::NotEqual => below..through.max(below),
    }
}

impl Run<'_> {
    /// A predicate as a comparison of the position with a number that is the same for all positions.
    fn as_bound(&self, id: Id, is_whole: bool) -> Option<(Comparison, Id)> {
        let is_bound =
            |id| self.gives(id) == Type::Number && self.facts(id).reads_at_most_size() && !self.must_split(id);
        let is_position = |id| matches!(self.expr(id), Expr::Call(Function::Position, _));
        match *self.expr(id) {
            Expr::Compare(Comparison::NotEqual, ..) => None,
            Expr::Compare(comparison, left, right) if is_position(left) && is_bound(right) => Some((comparison, right)),
            Expr::Compare(comparison, left, right) if is_position(right) && is_bound(left) => {
                Some((comparison.mirrored(), left))
            }
            _ => (is_whole && is_bound(id)).then_some((Comparison::Equal, id)),
        }
    }

    /// The bounds that a predicate consists of, if it has nothing else.
    fn bounds(&self, id: Id) -> Result<Option<Vec<(Comparison, Id)>>> {
        let (parts, is_whole) =
            if let Expr::And(parts) = self.expr(id) { (&parts[..], false) } else { (&[id][..], true) };
        let bounds = memory::collected(parts.iter().map_while(|&part| self.as_bound(part, is_whole)))?;
        Ok((bounds.len() == parts.len()).then_some(bounds))
    }

    #[inline]
    fn window(&self, bounds: &[(Comparison, Id)], size: usize) -> Result<Range<usize>> {
        bounds.iter().try_fold(0..size, |window, &(comparison, bound)| {
            let own = positions(comparison, self.number(bound, &Row { size, ..Row::REPEATED })?, size);
            let start = window.start.max(own.start);
            Ok(start..window.end.min(own.end).max(start))
        })
    }

    /// The last position that can pass a predicate, if that is the same for all sizes.
    pub fn last_position(&self, id: Id) -> Result<Option<usize>> {
        match self.bounds(id)? {
            Some(bounds) if bounds.iter().all(|&(_, bound)| self.facts(bound).is_free()) => {
                Ok(Some(self.window(&bounds, usize::MAX)?.end).filter(|&end| end < usize::MAX))
            }
            _ => Ok(None),
        }
    }

    /// Keeps the targets that pass for some context.
    pub fn keep_by_position(&self, links: &Links, targets: &mut Vec<Item>, predicates: &[Id]) -> Result<()> {
        let mut marks = memory::filled(targets.len(), false)?;
        self.choose(links, targets, predicates, &mut |lists| {
            lists.targets.iter().for_each(|&target| marks[target] = true);
            Ok(())
        })?;
        item::retain(targets, &marks);
        Ok(())
    }

    /// The same, and gives the links to those that are kept.
    pub fn link_by_position(&self, links: &Links, targets: &mut Vec<Item>, predicates: &[Id]) -> Result<Links> {
        let (mut runs, mut order) = (memory::with_capacity(links.contexts())?, Vec::new());
        self.choose(links, targets, predicates, &mut |lists| {
            order.try_reserve(lists.targets.len())?;
            for range in lists.ranges() {
                let start = order.len();
                order.extend_from_slice(&lists.targets[range]);
                if links.is_reverse() {
                    order[start..].reverse();
                }
                runs.push(start..order.len());
            }
            Ok(())
        })?;
        *targets = distinct(targets, &mut order)?;
        Ok(Links::of_lists(runs, order))
    }

    /// Gives `take` the targets that pass for each context, for a batch of contexts at a time.
    fn choose(
        &self,
        links: &Links,
        targets: &[Item],
        predicates: &[Id],
        take: &mut dyn FnMut(&Lists) -> Result<()>,
    ) -> Result<()> {
        let mut windows = Vec::new();
        while let Some(&predicate) = predicates.get(windows.len())
            && let Some(bounds) = self.bounds(predicate)?
        {
            windows.try_push(bounds)?;
        }
        let (mut lists, mut last) = (Lists::default(), (0, 0..0));
        for context in 0..links.contexts() {
            let size = links.count(context);
            if size != last.0 && size > 0 {
                last = (size, 0..size);
                for bounds in &windows {
                    let (start, own) = (last.1.start, self.window(bounds, last.1.len())?);
                    last.1 = start + own.start..start + own.end;
                }
            }
            if size > 0 {
                self.model.budget.spend(links.append(context, last.1.clone(), &mut lists.targets)?)?;
            }
            lists.ends.try_push(lists.targets.len())?;
            if lists.targets.len() >= BATCH || context + 1 == links.contexts() {
                for &predicate in &predicates[windows.len()..] {
                    lists.retain(&self.judge(&lists, targets, predicate)?);
                }
                take(&lists)?;
                lists.targets.clear();
                lists.ends.clear();
            }
        }
        Ok(())
    }

    /// A predicate's verdict on each entry of the lists.
    fn judge(&self, lists: &Lists, targets: &[Item], predicate: Id) -> Result<Vec<bool>> {
        let mut indices = memory::copied(&lists.targets)?;
        let items = distinct(targets, &mut indices)?;
        if !self.facts(predicate).is_positional() {
            let marks = self.truth(&items, predicate)?;
            return memory::collected(indices.into_iter().map(|index| marks[index]));
        }
        let mut pairs = memory::with_capacity(indices.len())?;
        for range in lists.ranges() {
            pairs.extend(range.clone().map(|at| Pair {
                index: indices[at],
                at,
                position: at - range.start + 1,
                size: range.len(),
            }));
        }
        let mut marks = memory::filled(pairs.len(), false)?;
        if !self.must_split(predicate) {
            return self.judge_pairs(&items, 0, &pairs, predicate, &mut marks).map(|()| marks);
        }
        pairs.sort_unstable_by_key(|pair| pair.index);
        let (mut first, mut rest) = (0, &pairs[..]);
        for (root, own) in self.model.by_document(&items) {
            let theirs;
            (theirs, rest) = rest.split_at(rest.partition_point(|pair| pair.index < first + own.len()));
            self.within(&root).judge_pairs(own, first, theirs, predicate, &mut marks)?;
            first += own.len();
        }
        Ok(marks)
    }

    /// The indices in `pairs` count from `first`.
    fn judge_pairs(
        &self,
        items: &[Item],
        first: usize,
        pairs: &[Pair],
        predicate: Id,
        marks: &mut [bool],
    ) -> Result<()> {
        let frame = Frame::new(self, items, predicate)?;
        for &Pair { index, at, position, size } in pairs {
            let index = index - first;
            let row =
                Row { contexts: &items[index..=index], position, size, frame: Some(&frame), index, ..Row::REPEATED };
            marks[at] = match self.gives(predicate) {
                Type::Number => self.number(predicate, &row)? == position as f64,
                _ => self.boolean(predicate, &row)?,
            };
        }
        Ok(())
    }
}

/// An entry of the lists.
#[derive(Clone, Copy)]
struct Pair {
    /// That of its node among the distinct ones.
    index: usize,
    at: usize,
    position: usize,
    size: usize,
}

/// The set of the targets at some indices, which become indices into that set.
fn distinct(targets: &[Item], indices: &mut [usize]) -> Result<Vec<Item>> {
    let mut used = memory::copied(indices)?;
    if used.is_sorted_by(|one, next| one < next) {
        indices.iter_mut().enumerate().for_each(|(at, index)| *index = at);
    } else {
        used.sort_unstable();
        used.dedup();
        indices.iter_mut().for_each(|index| *index = used.partition_point(|other| other < index));
    }
    memory::collected(used.into_iter().map(|index| targets[index]))
}
