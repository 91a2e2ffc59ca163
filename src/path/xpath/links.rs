//! Which targets belong to which context along an axis. This takes memory in proportion to the two sets, however
//! many pairs there are, and gives any context's number of targets at once.

use std::ops::Range;

use super::item::{self, Item, NONE};
use super::model::Model;
use super::syntax::Axis;
use crate::memory::{self, TryPush};
use crate::path::budget::Budget;
use crate::{Node, Result};

/// Each context has a run of the targets, less its ancestors among them; or else just those ancestors.
#[derive(Default)]
pub(super) struct Links {
    /// For each context, a range of `order`. Runs ascend.
    runs: Option<Vec<Range<usize>>>,
    /// Indices of targets; `None` for all of them as they are.
    order: Option<Vec<usize>>,
    ancestors: Option<Chains>,
    /// Whether positions count from the end of a run.
    is_reverse: bool,
}

struct Chains {
    /// For each context, and for each target, the nearest target above it.
    nearest: Vec<usize>,
    up: Vec<usize>,
    /// For each target, the targets from it upwards.
    lengths: Vec<usize>,
}

impl Chains {
    fn new(contexts: &[Item], targets: &[Item], or_self: bool) -> Result<Self> {
        let (nearest, up) = (item::enclosing(targets, contexts, or_self)?, item::enclosing(targets, targets, false)?);
        Ok(Self { lengths: sums_upwards(&up, |_| true)?, nearest, up })
    }

    fn of(&self, context: usize) -> impl Iterator<Item = usize> {
        let within = |target: usize| (target != NONE).then_some(target);
        std::iter::successors(within(self.nearest[context]), move |&target| within(self.up[target]))
    }
}

/// For each target, how many from it upwards are marked.
fn sums_upwards(up: &[usize], is_marked: impl Fn(usize) -> bool) -> Result<Vec<usize>> {
    let mut sums = memory::with_capacity(up.len())?;
    for (target, &above) in up.iter().enumerate() {
        sums.push(usize::from(is_marked(target)) + sums.get(above).copied().unwrap_or(0));
    }
    Ok(sums)
}

/// The index of the first item at or after a node, which is not before `from`. Takes time in proportion to the
/// logarithm of the distance.
fn seek(items: &[Item], from: usize, node: Node) -> usize {
    let mut reach = 1;
    while items.get(from + reach - 1).is_some_and(|item| item.node < node) {
        reach *= 2;
    }
    from + items[from..items.len().min(from + reach)].partition_point(|item| item.node < node)
}

impl Links {
    /// `targets` must all be on the axis of some context, and `parents` is as [`Model::parents_for`] gives it.
    pub fn new(model: &Model<'_>, contexts: &[Item], parents: &[Item], axis: Axis, targets: &[Item]) -> Result<Self> {
        model.budget.spend((contexts.len() + targets.len()) as u64)?;
        let mut next = 0;
        // The first target that is not before a context.
        let mut from = |context: &Item| {
            next += targets[next..].iter().take_while(|target| target.key() < context.key()).count();
            next
        };
        let mut links = match axis {
            Axis::Child | Axis::Attribute | Axis::Namespace => Self::by_parent(contexts, targets)?,
            Axis::FollowingSibling | Axis::PrecedingSibling => Self::siblings(model, contexts, parents, axis, targets)?,
            Axis::Ancestor | Axis::AncestorOrSelf => {
                Self { ancestors: Some(Chains::new(contexts, targets, axis != Axis::Ancestor)?), ..Self::default() }
            }
            Axis::Parent => {
                let parents = item::parents_among(targets, contexts)?;
                Self::of_runs(parents.into_iter().map(|at| if at == NONE { 0..0 } else { at..at + 1 }))?
            }
            Axis::Itself => Self::of_runs(contexts.iter().map(|context| {
                let at = from(context);
                at..at + usize::from(targets.get(at).is_some_and(|target| target.key() == context.key()))
            }))?,
            Axis::Descendant | Axis::AttributeBelow => Self::of_runs(contexts.iter().map(|context| {
                let first = seek(targets, from(context), context.next());
                first..seek(targets, first, context.end)
            }))?,
            Axis::DescendantOrSelf | Axis::ParentBelow => Self::with_self(model, contexts, targets)?,
            Axis::Following => Self::of_runs(contexts.iter().map(|context| {
                let first = seek(targets, from(context), context.after());
                first..seek(targets, first, model.root_of(context).end)
            }))?,
            Axis::Preceding => {
                let run = |context: &Item| {
                    let end = from(context);
                    seek(&targets[..end], 0, model.root_of(context).node)..end
                };
                let ancestors = Some(Chains::new(contexts, targets, false)?);
                Self { ancestors, ..Self::of_runs(contexts.iter().map(run))? }
            }
        };
        links.is_reverse = axis.is_reverse();
        Ok(links)
    }

    pub fn of_runs(runs: impl Iterator<Item = Range<usize>>) -> Result<Self> {
        Ok(Self { runs: Some(memory::collected(runs)?), ..Self::default() })
    }

    /// Each context has the ascending indices in its range of `order`.
    pub fn of_lists(runs: Vec<Range<usize>>, order: Vec<usize>) -> Self {
        Self { runs: Some(runs), order: Some(order), ..Self::default() }
    }

    fn by_parent(parents: &[Item], children: &[Item]) -> Result<Self> {
        let owners = item::parents_among(parents, children)?;
        let (mut runs, mut total) = (memory::filled(parents.len(), 0..0)?, 0);
        for &owner in owners.iter().filter(|&&owner| owner != NONE) {
            runs[owner].end += 1;
        }
        for run in &mut runs {
            *run = total..total + run.end;
            total = run.end;
        }
        if total == children.len() && owners.is_sorted() {
            return Ok(Self { runs: Some(runs), ..Self::default() });
        }
        let mut order = memory::filled(total, 0)?;
        runs.iter_mut().for_each(|run| run.end = run.start);
        for (child, &owner) in owners.iter().enumerate().filter(|&(_, &owner)| owner != NONE) {
            order[runs[owner].end] = child;
            runs[owner].end += 1;
        }
        Ok(Self::of_lists(runs, order))
    }

    fn siblings(model: &Model<'_>, contexts: &[Item], parents: &[Item], axis: Axis, targets: &[Item]) -> Result<Self> {
        let families = Self::by_parent(parents, targets)?;
        let all = families.runs.as_deref().unwrap_or_default();
        // Contexts come in order, so the start of each family's rest only moves on.
        let mut rests = memory::collected(all.iter().map(|run| run.start))?;
        let owners = item::parents_among(parents, contexts)?;
        let runs = contexts.iter().zip(owners).map(|(context, owner)| {
            let Some(family) = all.get(owner).filter(|_| !model.is_attached(context)) else { return 0..0 };
            let bound = if axis == Axis::PrecedingSibling { context.node } else { context.end };
            rests[owner] += (rests[owner]..family.end).take_while(|&at| targets[families.at(at)].node < bound).count();
            if axis == Axis::PrecedingSibling { family.start..rests[owner] } else { rests[owner]..family.end }
        });
        Ok(Self { runs: Some(memory::collected(runs)?), order: families.order, ..Self::default() })
    }

    /// An attribute among the targets is there as a context, and belongs to no other. Those go to the end of the order.
    fn with_self(model: &Model<'_>, contexts: &[Item], targets: &[Item]) -> Result<Self> {
        let indices = |attached| (0..targets.len()).filter(move |&at| model.is_attached(&targets[at]) == attached);
        let (mut order, mut runs) = (memory::collected(indices(false))?, memory::with_capacity(contexts.len())?);
        let (content, mut apart) = (order.len(), indices(true).peekable());
        for context in contexts {
            if let Some(itself) = apart.next_if(|&at| targets[at].key() == context.key()) {
                order.try_push(itself)?;
                runs.push(order.len() - 1..order.len());
            } else {
                let first = order[..content].partition_point(|&at| targets[at].key() < context.key());
                runs.push(first..first + order[first..content].partition_point(|&at| targets[at].node < context.end));
            }
        }
        Ok(Self::of_lists(runs, order))
    }

    /// The number of places in the order, given that of the targets.
    pub fn places(&self, targets: usize) -> usize {
        self.order.as_ref().map_or(targets, Vec::len)
    }

    /// The target at a place.
    #[inline]
    pub fn at(&self, place: usize) -> usize {
        self.order.as_ref().map_or(place, |order| order[place])
    }

    pub fn is_reverse(&self) -> bool {
        self.is_reverse
    }

    pub fn contexts(&self) -> usize {
        self.runs.as_ref().map(Vec::len).or(self.ancestors.as_ref().map(|chains| chains.nearest.len())).unwrap_or(0)
    }

    /// The sum over a context's targets, given the sums over ranges of the order and from each target upwards.
    #[inline]
    fn sum(&self, context: usize, over: impl Fn(&Range<usize>) -> usize, upwards: &[usize]) -> usize {
        let above = self.ancestors.as_ref().and_then(|chains| upwards.get(chains.nearest[context]));
        let above = above.copied().unwrap_or(0);
        self.runs.as_ref().map_or(above, |runs| over(&runs[context]).saturating_sub(above))
    }

    #[inline]
    pub fn count(&self, context: usize) -> usize {
        self.sum(context, Range::len, self.ancestors.as_ref().map_or(&[], |chains| &chains.lengths))
    }

    /// For each context, whether one of its targets is marked.
    pub fn any(&self, marks: &[bool]) -> Result<Vec<bool>> {
        let places = self.places(marks.len());
        let mut before = memory::filled(places + 1, 0)?;
        (0..places).for_each(|place| before[place + 1] = before[place] + usize::from(marks[self.at(place)]));
        let upwards = sums_upwards(self.ancestors.as_ref().map_or(&[], |chains| &chains.up), |target| marks[target])?;
        let over = |run: &Range<usize>| before[run.end] - before[run.start];
        memory::collected((0..self.contexts()).map(|context| self.sum(context, over, &upwards) > 0))
    }

    /// Whether a context has a target at one of some ascending places.
    pub fn has_any(&self, context: usize, places: &[usize], budget: &Budget<'_>) -> Result<bool> {
        let before = |end: usize| places.partition_point(|&place| place < end);
        let in_run = self.runs.as_ref().map(|runs| before(runs[context].end) - before(runs[context].start));
        let mut above = 0;
        for ancestor in self.ancestors.iter().flat_map(|chains| chains.of(context)) {
            budget.spend(1)?;
            above += usize::from(places.binary_search(&ancestor).is_ok());
        }
        Ok(in_run.map_or(above > 0, |in_run| in_run > above))
    }

    /// A context's first target in document order, if it has one and no search is needed.
    #[inline]
    pub fn first(&self, context: usize) -> Option<usize> {
        let run = &self.runs.as_ref().filter(|_| self.ancestors.is_none())?[context];
        run.clone().next().map(|place| self.at(place))
    }

    /// A context's target, if it has just one and no search is needed.
    #[inline]
    pub fn only(&self, context: usize) -> Option<usize> {
        match (&self.runs, &self.ancestors) {
            (Some(runs), None) => (runs[context].len() == 1).then(|| self.at(runs[context].start)),
            (None, Some(chains)) => (self.count(context) == 1).then(|| chains.nearest[context]),
            _ => None,
        }
    }

    /// Appends a context's targets at some positions, which count from 0 along the axis and are below their
    /// [`count`](Self::count). Gives the steps taken.
    pub fn append(&self, context: usize, positions: Range<usize>, targets: &mut Vec<usize>) -> Result<u64> {
        targets.try_reserve(positions.len())?;
        let mut steps = positions.len() + 1;
        match (self.runs.as_ref().map(|runs| &runs[context]), &self.ancestors) {
            (Some(run), None) if self.is_reverse => targets.extend(positions.map(|nth| self.at(run.end - 1 - nth))),
            (Some(run), None) => targets.extend(positions.map(|nth| self.at(run.start + nth))),
            (None, Some(chains)) => {
                steps += positions.start;
                targets.extend(chains.of(context).take(positions.end).skip(positions.start));
            }
            (Some(run), Some(chains)) => {
                // The stretches between ancestors, from the last.
                let (mut end, mut skipped, mut wanted) = (run.end, positions.start, positions.len());
                for start in chains.of(context).map(|ancestor| ancestor + 1).chain([run.start]) {
                    if wanted == 0 {
                        break;
                    }
                    let stretch = (start.max(run.start)..end).rev();
                    let taken = stretch.clone().skip(skipped).take(wanted);
                    (skipped, wanted) = (skipped.saturating_sub(stretch.len()), wanted - taken.len());
                    (end, steps) = (start.saturating_sub(1), steps + 1);
                    targets.extend(taken);
                }
            }
            (None, None) => {}
        }
        Ok(steps as u64)
    }
}
