//! Evaluates an expression for one context, as a boolean, a number or a string.

use std::borrow::Cow;

use memchr::memmem;

use super::item::Item;
use super::model::once;
use super::number;
use super::run::{Row, Run};
use super::strings::{self, Text, Translation};
use super::syntax::{Expr, Function, Id, Operator, Type};
use super::text::BYTES_PER_STEP;
use crate::Result;
use crate::memory;
use crate::path::Variable;

impl<'a> Run<'a> {
    /// Whether an expression is to be evaluated once for all rows.
    #[inline]
    pub fn hoists(&self, id: Id, row: &Row<'_>) -> bool {
        row.repeats && self.facts(id).is_free()
    }

    fn variable(&self, id: Id) -> Option<&'a Variable> {
        if let Expr::Variable { name, .. } = self.expr(id) { self.plan.scope.variable(name) } else { None }
    }

    pub fn boolean(&self, id: Id, row: &Row<'_>) -> Result<bool> {
        if self.hoists(id, row) {
            return once(&self.hoisted(id)?.boolean, || self.boolean(id, &Row::ONCE)).copied();
        } else if let Some(truth) = row.truth(id) {
            return Ok(truth);
        }
        self.model.budget.spend(1)?;
        match (self.gives(id), self.expr(id)) {
            (Type::Nodes, _) => Ok(self.first_node(id, row)?.is_some()),
            (Type::Text, _) => Ok(!self.text(id, row)?.is_empty()),
            (Type::Number, _) => self.number(id, row).map(|number| number != 0.0 && !number.is_nan()),
            (_, expr @ (Expr::Or(operands) | Expr::And(operands))) => {
                let decisive = matches!(expr, Expr::Or(_));
                for &operand in operands {
                    if self.boolean(operand, row)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            (_, &Expr::Compare(comparison, left, right)) => self.compare(comparison, left, right, row),
            (_, Expr::Call(function, arguments)) => self.boolean_function(*function, arguments, row),
            _ => Ok(self.variable(id) == Some(&Variable::Boolean(true))),
        }
    }

    fn boolean_function(&self, function: Function, arguments: &[Id], row: &Row<'_>) -> Result<bool> {
        let text = |at: usize| self.text(arguments[at], row);
        Ok(match function {
            Function::Boolean => self.boolean(arguments[0], row)?,
            Function::Not => !self.boolean(arguments[0], row)?,
            Function::StartsWith => text(0)?.starts_with(&text(1)?),
            Function::Contains => self.find(&text(0)?, arguments[1], row)?.is_some(),
            Function::Lang => match self.first_node(arguments[1], row)? {
                Some(item) => self.names.has_language(&item, &text(0)?)?,
                None => false,
            },
            _ => function == Function::True,
        })
    }

    /// The string of a literal or a variable.
    pub fn fixed_text(&self, id: Id) -> Option<&'a [u8]> {
        match (self.expr(id), self.variable(id)) {
            (Expr::Literal(text), _) | (_, Some(Variable::String(text))) => Some(text.as_bytes()),
            _ => None,
        }
    }

    /// For an expression with a [`fixed_text`](Self::fixed_text).
    pub fn finder(&self, id: Id) -> Result<&memmem::Finder<'a>> {
        let make = || memory::collected(std::iter::once(memmem::Finder::new(self.fixed_text(id).unwrap_or_default())));
        Ok(&once(&self.hoisted(id)?.finder, make)?[0])
    }

    /// The bytes of the first occurrence of an expression's string.
    fn find(&self, text: &[u8], sought: Id, row: &Row<'_>) -> Result<Option<std::ops::Range<usize>>> {
        if row.repeats && self.fixed_text(sought).is_some() {
            let finder = self.finder(sought)?;
            return Ok(finder.find(text).map(|at| at..at + finder.needle().len()));
        }
        let sought = self.text(sought, row)?;
        Ok(memmem::find(text, &sought).map(|at| at..at + sought.len()))
    }

    pub fn number(&self, id: Id, row: &Row<'_>) -> Result<f64> {
        if let Expr::Number(number) = self.expr(id) {
            return Ok(*number);
        } else if self.hoists(id, row) {
            return once(&self.hoisted(id)?.number, || self.number(id, &Row::ONCE)).copied();
        }
        self.model.budget.spend(1)?;
        match (self.gives(id), self.expr(id)) {
            (Type::Nodes | Type::Text, _) => Ok(number::parse(&self.text(id, row)?)),
            (Type::Boolean, _) => self.boolean(id, row).map(f64::from),
            (_, Expr::Negate(operand)) => Ok(-self.number(*operand, row)?),
            (_, Expr::Arithmetic(first, rest)) => {
                rest.iter().try_fold(self.number(*first, row)?, |left, &(operator, right)| {
                    let right = self.number(right, row)?;
                    Ok(match operator {
                        Operator::Add => left + right,
                        Operator::Subtract => left - right,
                        Operator::Multiply => left * right,
                        Operator::Divide => left / right,
                        Operator::Remainder => left % right,
                    })
                })
            }
            (_, Expr::Call(function, arguments)) => self.number_function(*function, arguments, row),
            _ => Ok(match self.variable(id) {
                Some(&Variable::Number(number)) => number,
                Some(&Variable::Integer(number)) => number as f64,
                _ => f64::NAN,
            }),
        }
    }

    fn number_function(&self, function: Function, arguments: &[Id], row: &Row<'_>) -> Result<f64> {
        Ok(match function {
            Function::Last => row.size as f64,
            Function::Position => row.position as f64,
            Function::Count => self.count_nodes(arguments[0], row)? as f64,
            Function::StringLength => strings::length(&self.text(arguments[0], row)?) as f64,
            Function::Sum => self.sum(arguments[0], row)?,
            Function::Floor => self.number(arguments[0], row)?.floor(),
            Function::Ceiling => self.number(arguments[0], row)?.ceil(),
            Function::Round => number::round(self.number(arguments[0], row)?),
            _ => self.number(arguments[0], row)?,
        })
    }

    pub fn text<'r>(&'r self, id: Id, row: &Row<'r>) -> Result<Text<'r>> {
        let text = match (self.gives(id), self.expr(id)) {
            (_, Expr::Literal(literal)) => Cow::Borrowed(literal.as_bytes()),
            _ if self.hoists(id, row) => {
                let make = || strings::owned(self.text(id, &Row::ONCE)?).map(Cow::Owned);
                Cow::Borrowed(&**once(&self.hoisted(id)?.text, make)?)
            }
            (Type::Nodes, _) => match row.value {
                Some(value) => Cow::Borrowed(value),
                None => self.first_text(id, row)?,
            },
            (Type::Number, _) => Cow::Owned(number::format(self.number(id, row)?)?.into_bytes()),
            (Type::Boolean, _) => Cow::Borrowed(if self.boolean(id, row)? { &b"true"[..] } else { b"false" }),
            (_, Expr::Call(function, arguments)) => self.text_function(*function, arguments, row)?,
            _ => Cow::Borrowed(self.fixed_text(id).unwrap_or_default()),
        };
        self.model.budget.spend((1 + text.len() / BYTES_PER_STEP) as u64).map(|()| text)
    }

    fn text_function<'r>(&'r self, function: Function, arguments: &[Id], row: &Row<'r>) -> Result<Text<'r>> {
        let text = |at: usize| self.text(arguments[at], row);
        Ok(match function {
            Function::Concat => {
                let mut whole = Vec::new();
                (0..arguments.len()).try_for_each(|at| strings::append(&mut whole, &text(at)?))?;
                whole.into()
            }
            Function::SubstringBefore | Function::SubstringAfter => {
                let whole = text(0)?;
                let part = match self.find(&whole, arguments[1], row)? {
                    Some(found) if function == Function::SubstringBefore => 0..found.start,
                    Some(found) => found.end..whole.len(),
                    None => 0..0,
                };
                strings::slice(whole, part)
            }
            Function::Substring => {
                let length = arguments.get(2).map(|&length| self.number(length, row)).transpose()?;
                strings::substring(text(0)?, self.number(arguments[1], row)?, length)
            }
            Function::NormalizeSpace => strings::normalize_space(&text(0)?)?.into(),
            Function::Translate => {
                let make = || memory::collected(std::iter::once(Translation::new(&text(1)?, &text(2)?)?));
                if self.hoists(arguments[1], row) && self.hoists(arguments[2], row) {
                    once(&self.hoisted(arguments[1])?.translation, make)?[0].apply(&text(0)?)?.into()
                } else {
                    make()?[0].apply(&text(0)?)?.into()
                }
            }
            Function::String => text(0)?,
            _ => self.first_node(arguments[0], row)?.map_or(Ok(Text::default()), |item| self.name(function, &item))?,
        })
    }

    fn name(&self, function: Function, item: &Item) -> Result<Text<'a>> {
        Ok(match function {
            Function::Name => self.names.name(item).into(),
            Function::LocalName => self.names.local_name(item).into(),
            Function::NamespaceUri => self.names.namespace_uri(item)?.into(),
            _ => self.names.file(item)?.into(),
        })
    }
}
