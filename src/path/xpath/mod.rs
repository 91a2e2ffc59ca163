//! XPath 1.0.
//!
//! A step from node to node costs a query on the DAG, so paths are followed for a set of contexts at a time.
//!
//! | Layer | Modules |
//! | --- | --- |
//! | From text to a checked expression | [`tokens`], [`parser`], [`syntax`], [`facts`] |
//! | The tree as XPath sees it | [`item`], [`labels`], [`model`], [`text`], [`names`], [`inherited`], [`ids`] |
//! | From a set to a set along an axis | [`scan`], [`sweep`], [`axes`], and [`links`] and [`groups`] for what came from where |
//! | Paths and predicates | [`stream`], [`steps`], [`lead`], [`predicates`], [`probe`], [`frame`], [`positions`], [`count`] |
//! | Expressions in one context | [`run`], [`scalar`], [`nodes`], [`compare`], [`comparand`], [`join`], [`number`], [`strings`] |

mod axes;
mod comparand;
mod compare;
mod count;
mod facts;
mod frame;
mod groups;
mod ids;
mod inherited;
mod item;
mod join;
mod labels;
mod lead;
mod links;
mod model;
mod names;
mod nodes;
mod number;
mod parser;
mod positions;
mod predicates;
mod probe;
mod run;
mod scalar;
mod steps;
mod stream;
mod strings;
mod sweep;
mod syntax;
mod text;
mod tokens;

use self::item::VIRTUAL_ROOT;
use self::labels::Labels;
use self::model::Model;
use self::names::Names;
use self::parser::Parsed;
use self::run::{Plan, Row, Run};
use self::stream::Stream;
use self::syntax::{Id, Test, Type};
use super::budget::Budget;
use super::{Answer, Borrowed, Mention, Scope, Visit};
use crate::select::scan;
use crate::{Node, Result, memory};

/// The nodes that are looked for before the caller is given any.
const FIRST_BATCH: usize = 16;

#[derive(Debug)]
pub(super) struct Program(Parsed);

impl Program {
    pub fn parse(text: &str) -> Result<Self> {
        parser::parse(text).map(Self)
    }

    pub fn mentions(&self) -> &[Mention] {
        &self.0.mentions
    }

    pub fn run(
        &self,
        tree: &Borrowed<'_>,
        context: Node,
        scope: &Scope<'_>,
        visit: Visit<'_>,
    ) -> Result<Option<Answer>> {
        self.start(tree, context, scope, |run, whole, row| {
            Ok(Some(match run.gives(whole) {
                Type::Text => Answer::String(strings::into_string(run.text(whole, row)?)?),
                Type::Number => Answer::Number(run.number(whole, row)?),
                Type::Boolean => Answer::Boolean(run.boolean(whole, row)?),
                Type::Nodes | Type::Unknown => return list(run, whole, row, visit).map(|()| None),
            }))
        })
    }

    /// `None` if the answer is no set of nodes.
    pub fn count(&self, tree: &Borrowed<'_>, context: Node, scope: &Scope<'_>) -> Result<Option<u64>> {
        self.start(tree, context, scope, |run, whole, row| {
            if run.gives(whole) != Type::Nodes {
                return Ok(None);
            } else if let Some(count) = run.count_plain(whole, row)? {
                return Ok(Some(count));
            }
            let mut count = 0;
            list(run, whole, row, &mut |_| {
                count += 1;
                Ok(true)
            })?;
            Ok(Some(count))
        })
    }

    fn start<T>(
        &self,
        tree: &Borrowed<'_>,
        context: Node,
        scope: &Scope<'_>,
        work: impl FnOnce(&Run<'_>, Id, &Row<'_>) -> Result<T>,
    ) -> Result<T> {
        let Parsed { exprs, tests, .. } = &self.0;
        let (model, facts) = (Model::new(tree, Budget::new(scope))?, run::bind(exprs, scope)?);
        if model.is_xml() {
            tests.iter().filter_map(values_needed).try_for_each(|what| model.require_values(what))?;
        }
        let labels = memory::collected(tests.iter().map(|test| Labels::passing(tree, test)))?;
        let (names, plan) = (Names::new(&model), Plan { exprs, facts: &facts, tests, labels, scope });
        let contexts = model.items_of(&[context])?;
        work(&Run::new(&model, &names, &plan), exprs.len() - 1, &Row { contexts: &contexts, ..Row::ONCE })
    }
}

/// What a test looks for, if the structure of a document alone does not have it.
fn values_needed(test: &Test) -> Option<&'static str> {
    match test {
        Test::Node | Test::Element(_) => None,
        Test::Text => Some("text"),
        Test::Comment => Some("comments"),
        Test::Instruction(_) => Some("processing instructions"),
        Test::Attribute(_) => Some("attributes"),
        Test::Namespace(_) => Some("namespaces"),
    }
}

/// A virtual root is given as node 0, and then that is not given again.
fn list(run: &Run<'_>, id: Id, row: &Row<'_>, visit: Visit<'_>) -> Result<()> {
    let (mut stream, mut follows_root) = (Stream::new(run, id, row, FIRST_BATCH)?, false);
    while let Some(items) = stream.next(run)? {
        for item in &items {
            if let Some(node) = run.names.node_of(item).filter(|&node| node > 0 || !follows_root)
                && !visit(node)?
            {
                return Ok(());
            }
            follows_root = item.role == VIRTUAL_ROOT;
        }
    }
    Ok(())
}
