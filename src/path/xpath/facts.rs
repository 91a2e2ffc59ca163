//! What an expression gives, and what it reads of its context. The choice of a plan rests on these.

use super::syntax::{Axis, Expr, Function, Start, Step, Type};

/// The context node, beyond its name.
const NODE: u8 = 1;
const NAME: u8 = 2;
const POSITION: u8 = 4;
const SIZE: u8 = 8;
/// The document that the context node is in, here or in a predicate.
const DOCUMENT: u8 = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Facts {
    pub gives: Type,
    reads: u8,
    is_wide: bool,
}

/// Whether steps may reach much that is neither above nor below their context.
fn look_around(steps: &[Step]) -> bool {
    let stays_above = |step: &Step| {
        matches!(step.axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf | Axis::Attribute)
            && step.predicates.is_empty()
    };
    !steps.iter().skip_while(|step| step.axis.is_downward()).all(stays_above)
}

impl Facts {
    /// `exprs` and `known` reach at least as far as the parts of `expr`.
    pub fn of(expr: &Expr, exprs: &[Expr], known: &[Self]) -> Self {
        let inherited = expr.operands().fold(0, |reads, operand| reads | known[operand].reads);
        let in_predicates = |predicates: &[usize]| predicates.iter().fold(0, |all, &one| all | known[one].reads);
        let (gives, reads) = match expr {
            Expr::Number(_) | Expr::Arithmetic(..) | Expr::Negate(_) => (Type::Number, inherited),
            Expr::Literal(_) => (Type::Text, 0),
            Expr::Variable { .. } => (Type::Unknown, 0),
            Expr::Or(_) | Expr::And(_) | Expr::Compare(..) => (Type::Boolean, inherited),
            Expr::Union(_) => (Type::Nodes, inherited),
            Expr::Filter(_, predicates) => (Type::Nodes, inherited | in_predicates(predicates) & DOCUMENT),
            Expr::Path(start, steps) => {
                let own = match start {
                    Start::Root => DOCUMENT,
                    Start::Context => NODE,
                    Start::Nodes(_) => inherited,
                };
                (Type::Nodes, steps.iter().fold(own, |all, step| all | in_predicates(&step.predicates) & DOCUMENT))
            }
            Expr::Call(function, arguments) => {
                let reads = match function {
                    Function::Position => POSITION,
                    Function::Last => SIZE,
                    Function::Id => inherited | DOCUMENT,
                    Function::Name | Function::LocalName if exprs[arguments[0]].is_context() => NAME,
                    _ => inherited,
                };
                (function.result(), reads)
            }
        };
        let any_is_wide = |predicates: &[usize]| predicates.iter().any(|&one| known[one].is_wide);
        let is_wide = expr.operands().any(|operand| known[operand].is_wide)
            || match expr {
                Expr::Filter(_, predicates) => any_is_wide(predicates),
                Expr::Path(_, steps) => look_around(steps) || steps.iter().any(|step| any_is_wide(&step.predicates)),
                _ => false,
            };
        Self { gives, reads, is_wide: is_wide && reads & !DOCUMENT != 0 }
    }

    /// A variable that has been given a value.
    pub fn bound(gives: Type) -> Self {
        Self { gives, reads: 0, is_wide: false }
    }

    /// Whether it is the same for every context in a document.
    pub fn is_free(self) -> bool {
        self.reads & !DOCUMENT == 0
    }

    /// Whether it may cost as much for one context as for all together.
    pub fn is_wide(self) -> bool {
        self.is_wide
    }

    pub fn reads_document(self) -> bool {
        self.reads & DOCUMENT != 0
    }

    pub fn reads_place(self) -> bool {
        self.reads & (POSITION | SIZE) != 0
    }

    pub fn reads_only_name(self) -> bool {
        self.reads & !DOCUMENT == NAME
    }

    pub fn reads_at_most_size(self) -> bool {
        self.reads & !(DOCUMENT | SIZE) == 0
    }

    /// Whether, as a predicate, it may tell apart two places of one node.
    pub fn is_positional(self) -> bool {
        self.reads_place() || matches!(self.gives, Type::Number | Type::Unknown)
    }
}
