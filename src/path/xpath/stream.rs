//! Gives a set of nodes in batches, in document order, and does no more work than the batches that are taken need.
//!
//! Steps that stay below their contexts are a pipeline: a batch of one step's nodes goes through all later steps
//! before the next batch is looked for. A step that leaves its contexts needs all of them first.

use super::item::{self, Item};
use super::lead::Lead;
use super::links::Links;
use super::run::{Row, Run};
use super::sweep::Sweep;
use super::syntax::{Axis, Expr, Id, Start, Step};
use crate::memory::{self, TryPush};
use crate::path::Variable;
use crate::{Node, Result};

/// The nodes in a batch grow fourfold up to this, at which the sets of a step still fit a processor's cache.
/// They grow on if a predicate is wide, since each batch then pays for all.
const LARGEST_BATCH: usize = 1 << 11;

fn any_is_wide(run: &Run<'_>, predicates: &[Id]) -> bool {
    predicates.iter().any(|&predicate| run.facts(predicate).is_wide())
}

pub(super) enum Stream<'a> {
    Ready(Vec<Item>),
    Path(Pipeline<'a>),
    /// Each part with what has been taken from it but not yet given.
    Union(Vec<(Self, Vec<Item>)>),
}

impl<'a> Stream<'a> {
    /// `expected` is how many nodes are likely to be wanted.
    pub fn new(run: &Run<'a>, id: Id, row: &Row<'_>, expected: usize) -> Result<Self> {
        if let Some(items) = run.prepared_nodes(id, row)? {
            return Ok(Self::Ready(items));
        } else if run.hoists(id, row) {
            let items = run.hoisted_nodes(id)?;
            return run.model.budget.spend(items.len() as u64).and_then(|()| memory::copied(items)).map(Self::Ready);
        }
        Ok(match run.expr(id) {
            Expr::Path(start, steps) => {
                let mut items = match *start {
                    Start::Root => memory::copied(run.roots)?,
                    Start::Context => memory::copied(row.contexts)?,
                    Start::Nodes(start) => run.nodes(start, row, usize::MAX)?,
                };
                let mut stretches = steps.chunk_by(|_, next| next.axis.is_downward());
                let last = stretches.next_back().unwrap_or_default();
                for stretch in stretches {
                    items = Self::Path(Pipeline::new(run, items, stretch, usize::MAX)).collect(run, usize::MAX)?;
                }
                Self::Path(Pipeline::new(run, items, last, expected))
            }
            Expr::Union(operands) => {
                let mut parts = memory::with_capacity(operands.len())?;
                for &operand in operands {
                    parts.push((Self::new(run, operand, row, expected)?, Vec::new()));
                }
                Self::Union(parts)
            }
            Expr::Filter(operand, predicates) => Self::Ready(Self::filtered(run, *operand, predicates, row)?),
            Expr::Call(_, arguments) => Self::Ready(run.identified(arguments[0], row)?),
            Expr::Variable { name, .. } if let Some(Variable::Nodes(nodes)) = run.plan.scope.variable(name) => {
                Self::Ready(run.model.items_of(nodes)?)
            }
            _ => Self::Ready(Vec::new()),
        })
    }

    fn filtered(run: &Run<'a>, operand: Id, predicates: &[Id], row: &Row<'_>) -> Result<Vec<Item>> {
        let (plain, positional) = run.split_predicates(predicates);
        let enough = positional.first().map_or(Ok(None), |&first| run.last_position(first))?.unwrap_or(usize::MAX);
        let (mut stream, mut all) = (Self::new(run, operand, row, enough)?, Vec::new());
        if enough == usize::MAX && any_is_wide(run, plain) {
            stream = Self::Ready(stream.collect(run, enough)?);
        }
        while all.len() < enough
            && let Some(mut items) = stream.next(run)?
        {
            run.filter(&mut items, plain)?;
            item::extend(&mut all, items)?;
        }
        if !positional.is_empty() {
            run.keep_by_position(&Links::of_runs(std::iter::once(0..all.len()))?, &mut all, positional)?;
        }
        Ok(all)
    }

    /// A batch that is not empty, or `None` at the end.
    pub fn next(&mut self, run: &Run<'a>) -> Result<Option<Vec<Item>>> {
        match self {
            Self::Ready(items) => Ok(Some(std::mem::take(items)).filter(|items| !items.is_empty())),
            Self::Path(pipeline) => pipeline.next(run),
            Self::Union(parts) => {
                for (part, taken) in parts.iter_mut().filter(|(_, taken)| taken.is_empty()) {
                    *taken = part.next(run)?.unwrap_or_default();
                }
                parts.retain(|(_, taken)| !taken.is_empty());
                // Every part has been read at least this far.
                let Some(last) = parts.iter().filter_map(|(_, taken)| taken.last()).map(Item::key).min() else {
                    return Ok(None);
                };
                let mut items = Vec::new();
                for (_, taken) in parts {
                    let count = taken.partition_point(|item| item.key() <= last);
                    items = item::union(items, &taken[..count])?;
                    run.model.budget.spend(1 + items.len() as u64)?;
                    taken.drain(..count);
                }
                Ok(Some(items))
            }
        }
    }

    /// The first `enough` nodes, or more.
    pub fn collect(mut self, run: &Run<'a>, enough: usize) -> Result<Vec<Item>> {
        let mut all = Vec::new();
        while all.len() < enough
            && let Some(items) = self.next(run)?
        {
            item::extend(&mut all, items)?;
        }
        // A damaged buffer may have put batches out of order.
        item::normalize(&mut all);
        Ok(all)
    }
}

/// Steps of which only the first may leave its contexts.
pub(super) struct Pipeline<'a> {
    steps: &'a [Step],
    /// The contexts of the first step, until it starts.
    start: Vec<Item>,
    /// The steps that have more to give, the latest last.
    stages: Vec<Stage<'a>>,
    batch: usize,
    largest_batch: usize,
}

struct Stage<'a> {
    step: usize,
    sweep: Sweep<'a>,
    /// It finds the candidates in place of the sweep, for as long as that pays.
    lead: Option<Lead<'a>>,
    /// Nodes that wait because a later one may lie below them, and so have its answers among theirs.
    held: Vec<Item>,
    /// The end of their subtrees.
    reach: Node,
}

impl<'a> Stage<'a> {
    fn source(&self) -> &Sweep<'a> {
        self.lead.as_ref().map_or(&self.sweep, |lead| &lead.attributes)
    }

    fn candidates(&mut self, run: &Run<'a>, enough: usize) -> Result<Vec<Item>> {
        let Some(lead) = &mut self.lead else { return self.sweep.next(run.model, enough) };
        let (found, is_over) = lead.next(run, &mut self.sweep, enough)?;
        self.lead.take_if(|_| is_over);
        Ok(found)
    }

    /// Adds nodes, and gives those whose subtrees hold none that is still to come.
    fn release(&mut self, found: Vec<Item>) -> Result<Vec<Item>> {
        let (first, mut cut) = (self.held.len(), 0);
        item::extend(&mut self.held, found)?;
        for (at, item) in self.held.iter().enumerate().skip(first) {
            cut = if item.node >= self.reach { at } else { cut };
            self.reach = self.reach.max(item.end);
        }
        if self.source().is_done() || self.source().position() >= self.reach {
            return Ok(std::mem::take(&mut self.held));
        } else if cut == 0 {
            return Ok(Vec::new());
        }
        let rest = memory::copied(&self.held[cut..])?;
        self.held.truncate(cut);
        Ok(std::mem::replace(&mut self.held, rest))
    }
}

impl<'a> Pipeline<'a> {
    fn new(run: &Run<'a>, start: Vec<Item>, steps: &'a [Step], expected: usize) -> Self {
        let is_wide = steps.iter().any(|step| any_is_wide(run, &step.predicates));
        let largest_batch = if is_wide { usize::MAX } else { LARGEST_BATCH };
        Self { steps, start, stages: Vec::new(), batch: expected.clamp(1, largest_batch), largest_batch }
    }

    /// Out of line, to keep it off the stack of nested expressions.
    #[inline(never)]
    fn add_stage(&mut self, run: &Run<'a>, contexts: &[Item], number: usize) -> Result<()> {
        let step = &self.steps[number];
        let (parents, lead) = (run.model.parents_for(contexts, step.axis)?, Lead::new(run, contexts, step)?);
        let sweep = Sweep::new(run.model, contexts, &parents, step.axis, run.plan.labels[step.test])?;
        self.stages.try_push(Stage { step: number, sweep, lead, held: Vec::new(), reach: 0 })
    }

    fn next(&mut self, run: &Run<'a>) -> Result<Option<Vec<Item>>> {
        let (mut items, mut next) = (std::mem::take(&mut self.start), 0);
        loop {
            if items.is_empty() {
                let Some(batch) = self.advance(run)? else { return Ok(None) };
                (items, next) = batch;
                continue;
            }
            let Some(step) = self.steps.get(next) else { return Ok(Some(items)) };
            let is_long = Sweep::covers(step.axis) && step.axis != Axis::Attribute;
            if is_long && run.split_predicates(&step.predicates).1.is_empty() {
                self.add_stage(run, &items, next)?;
                items.clear();
            } else {
                (items, next) = (run.step(&items, step)?, next + 1);
            }
        }
    }

    /// Takes a batch from the latest stage, and gives it with the step that it goes to.
    fn advance(&mut self, run: &Run<'a>) -> Result<Option<(Vec<Item>, usize)>> {
        let Some(stage) = self.stages.last_mut() else { return Ok(None) };
        let (mut found, next) = (stage.candidates(run, self.batch)?, stage.step + 1);
        run.filter(&mut found, &self.steps[stage.step].predicates)?;
        // An element's attributes come before all that is below it.
        if !self.steps[next..].iter().all(|step| matches!(step.axis, Axis::Attribute | Axis::Namespace | Axis::Itself))
        {
            found = stage.release(found)?;
        }
        if stage.source().is_done() {
            self.stages.pop();
        } else {
            self.batch = self.batch.saturating_mul(4).min(self.largest_batch);
        }
        Ok(Some((found, next)))
    }
}
