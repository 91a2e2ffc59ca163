//! The state of one run, and the context that an expression is evaluated in.

use std::cell::OnceCell;

use super::comparand::Comparand;
use super::facts::Facts;
use super::frame::{Frame, Prepared};
use super::item::Item;
use super::labels::Labels;
use super::model::{Model, once};
use super::names::Names;
use super::strings::{Text, Translation};
use super::syntax::{Expr, Id, Test, Type};
use crate::path::message::refuse;
use crate::path::{Scope, Variable};
use crate::{Result, memory};

/// A program fitted to a tree and to the values of its variables.
pub(super) struct Plan<'a> {
    pub exprs: &'a [Expr],
    pub facts: &'a [Facts],
    pub tests: &'a [Test],
    /// For each test.
    pub labels: Vec<Labels<'a>>,
    pub scope: &'a Scope<'a>,
}

/// The facts about each expression, now that variables have types.
pub(super) fn bind(exprs: &[Expr], scope: &Scope<'_>) -> Result<Vec<Facts>> {
    let mut facts = memory::with_capacity(exprs.len())?;
    for expr in exprs {
        let Expr::Variable { name, position, must_be_nodes } = expr else {
            facts.push(Facts::of(expr, exprs, &facts));
            continue;
        };
        facts.push(Facts::bound(match scope.variable(name) {
            None => return Err(refuse(*position, format_args!("the variable ${name} has no value"))),
            Some(Variable::Nodes(_) | Variable::Null) => Type::Nodes,
            Some(_) if *must_be_nodes => return Err(refuse(*position, format_args!("${name} must hold nodes here"))),
            Some(Variable::String(_)) => Type::Text,
            Some(Variable::Number(_) | Variable::Integer(_)) => Type::Number,
            Some(Variable::Boolean(_)) => Type::Boolean,
        }));
    }
    Ok(facts)
}

/// The forms in which a free expression has been used within a predicate.
#[derive(Default)]
pub(super) struct Hoisted<'a> {
    pub nodes: OnceCell<Vec<Item>>,
    pub text: OnceCell<Text<'a>>,
    pub number: OnceCell<f64>,
    pub boolean: OnceCell<bool>,
    pub comparand: OnceCell<Comparand>,
    pub finder: OnceCell<Vec<memchr::memmem::Finder<'a>>>,
    pub translation: OnceCell<Vec<Translation>>,
}

pub(super) struct Run<'a> {
    pub model: &'a Model<'a>,
    pub names: &'a Names<'a>,
    pub plan: &'a Plan<'a>,
    /// What `/` is: every document, or within a predicate that of its context.
    pub roots: &'a [Item],
    /// For each expression.
    hoisted: OnceCell<Vec<Hoisted<'a>>>,
}

impl<'a> Run<'a> {
    pub fn new(model: &'a Model<'a>, names: &'a Names<'a>, plan: &'a Plan<'a>) -> Self {
        Self { model, names, plan, roots: &model.roots, hoisted: OnceCell::new() }
    }

    /// Whether a predicate has to be evaluated for one document at a time.
    pub fn must_split(&self, predicate: Id) -> bool {
        self.roots.len() > 1 && self.facts(predicate).reads_document()
    }

    /// The run for the document of an item alone.
    pub fn within(&self, item: &Item) -> Self {
        let at = self.roots.partition_point(|root| root.node <= item.node).max(1) - 1;
        Self { roots: &self.roots[at..=at], hoisted: OnceCell::new(), ..*self }
    }

    #[inline]
    pub fn expr(&self, id: Id) -> &'a Expr {
        &self.plan.exprs[id]
    }

    #[inline]
    pub fn facts(&self, id: Id) -> Facts {
        self.plan.facts[id]
    }

    #[inline]
    pub fn gives(&self, id: Id) -> Type {
        self.facts(id).gives
    }

    #[inline]
    pub fn hoisted(&self, id: Id) -> Result<&Hoisted<'a>> {
        Ok(&once(&self.hoisted, || memory::collected(self.plan.exprs.iter().map(|_| Hoisted::default())))?[id])
    }
}

/// The context of one evaluation.
#[derive(Clone, Copy)]
pub(super) struct Row<'r> {
    /// One node, or at the top of a query all the files of a collection.
    pub contexts: &'r [Item],
    pub position: usize,
    pub size: usize,
    /// Whether other rows follow, so that free expressions are worth keeping.
    pub repeats: bool,
    /// What has been prepared, and the place of the context in it.
    pub frame: Option<&'r Frame>,
    pub index: usize,
    /// The string-value of every path that is not free.
    pub value: Option<&'r [u8]>,
}

impl<'r> Row<'r> {
    /// For a free expression, or with its contexts for a whole query.
    pub const ONCE: Self =
        Self { contexts: &[], position: 1, size: 1, repeats: false, frame: None, index: 0, value: None };

    pub const REPEATED: Self = Self { repeats: true, ..Self::ONCE };

    #[inline]
    pub fn path(&self, id: Id) -> Option<&'r Prepared> {
        self.frame?.path(id)
    }

    #[inline]
    pub fn truth(&self, id: Id) -> Option<bool> {
        Some(self.frame?.truth(id)?[self.index])
    }
}
