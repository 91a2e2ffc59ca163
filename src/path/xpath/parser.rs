//! Parses a query by recursive descent, and checks its types as far as they are known without its variables.

use super::facts::Facts;
use super::syntax::{AXES, Axis, Comparison, Expr, FUNCTIONS, Function, Id, Name, Operator, Start, Step, Test, Type};
use super::tokens::Tokens;
use crate::memory::{self, TryPush};
use crate::path::message::{refuse, text};
use crate::path::{MAX_NESTING, Mention, TOO_DEEP};
use crate::{Error, Kind, Result};

const EQUALITIES: &[(&str, Comparison)] = &[("=", Comparison::Equal), ("!=", Comparison::NotEqual)];
const RELATIONS: &[(&str, Comparison)] = &[
    ("<=", Comparison::LessOrEqual),
    ("<", Comparison::Less),
    (">=", Comparison::GreaterOrEqual),
    (">", Comparison::Greater),
];
const SUMS: &[(&str, Operator)] = &[("+", Operator::Add), ("-", Operator::Subtract)];
const PRODUCTS: &[(&str, Operator)] =
    &[("*", Operator::Multiply), ("div", Operator::Divide), ("mod", Operator::Remainder)];
const NODE_TYPES: [&str; 4] = ["node", "text", "comment", "processing-instruction"];

/// The place of `node()` among the tests.
const ANY_NODE: usize = 0;

#[derive(Debug, Default)]
pub(super) struct Parsed {
    /// The whole query is the last.
    pub exprs: Vec<Expr>,
    pub facts: Vec<Facts>,
    pub tests: Vec<Test>,
    pub mentions: Vec<Mention>,
}

pub(super) fn parse(text: &str) -> Result<Parsed> {
    let mut parser = Parser { tokens: Tokens::new(text), parsed: Parsed::default(), nesting: 0, chained: 0 };
    parser.parsed.tests.try_push(Test::Node)?;
    parser.or()?;
    if !parser.tokens.rest().is_empty() {
        return Err(parser.tokens.unexpected("an operator or the end of the query"));
    }
    Ok(parser.parsed)
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    parsed: Parsed,
    nesting: usize,
    /// The comparisons so far that follow another, as in `a = b = c`. They nest without brackets.
    chained: usize,
}

type Rule<'a> = fn(&mut Parser<'a>) -> Result<Id>;

impl<'a> Parser<'a> {
    fn add(&mut self, expr: Expr) -> Result<Id> {
        let Parsed { exprs, facts, .. } = &mut self.parsed;
        facts.try_push(Facts::of(&expr, exprs, facts))?;
        exprs.try_push(expr)?;
        Ok(exprs.len() - 1)
    }

    /// An expression within brackets of some kind.
    fn nested(&mut self) -> Result<Id> {
        if self.nesting == MAX_NESTING {
            return Err(TOO_DEEP);
        }
        self.nesting += 1;
        let inner = self.or()?;
        self.nesting -= 1;
        Ok(inner)
    }

    fn or(&mut self) -> Result<Id> {
        self.joined("or", Expr::Or, |parser| parser.joined("and", Expr::And, Self::equality))
    }

    fn equality(&mut self) -> Result<Id> {
        self.comparisons(EQUALITIES, |parser| parser.comparisons(RELATIONS, Self::sum))
    }

    fn sum(&mut self) -> Result<Id> {
        self.arithmetic(SUMS, |parser| parser.arithmetic(PRODUCTS, Self::unary))
    }

    fn joined(&mut self, word: &str, make: fn(Vec<Id>) -> Expr, operand: Rule<'a>) -> Result<Id> {
        let (mut all, mut last) = (Vec::new(), operand(self)?);
        while self.tokens.eat(word) {
            all.try_push(last)?;
            last = operand(self)?;
        }
        if all.is_empty() { Ok(last) } else { all.try_push(last).and_then(|()| self.add(make(all))) }
    }

    fn comparisons(&mut self, table: &[(&str, Comparison)], operand: Rule<'a>) -> Result<Id> {
        let first = operand(self)?;
        let mut left = first;
        while let Some(comparison) = self.tokens.eat_one_of(table) {
            self.chained += usize::from(left != first);
            if self.chained > MAX_NESTING {
                return Err(Error::QueryLimit { limit: MAX_NESTING as u64, what: "comparisons of comparisons" });
            }
            let right = operand(self)?;
            left = self.add(Expr::Compare(comparison, left, right))?;
        }
        Ok(left)
    }

    fn arithmetic(&mut self, table: &[(&str, Operator)], operand: Rule<'a>) -> Result<Id> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(operator) = self.tokens.eat_one_of(table) {
            rest.try_push((operator, operand(self)?))?;
        }
        if rest.is_empty() { Ok(first) } else { self.add(Expr::Arithmetic(first, rest)) }
    }

    fn unary(&mut self) -> Result<Id> {
        let signs = std::iter::from_fn(|| self.tokens.eat("-").then_some(())).count();
        let operand = self.union()?;
        match signs {
            0 => Ok(operand),
            _ if signs % 2 == 1 => self.add(Expr::Negate(operand)),
            _ => self.add(Expr::Call(Function::Number, memory::copied(&[operand])?)),
        }
    }

    fn union(&mut self) -> Result<Id> {
        let mut all = Vec::new();
        loop {
            let (at, operand) = (self.tokens.at, self.path()?);
            let has_more = !self.tokens.rest().starts_with("||") && self.tokens.eat("|");
            if all.is_empty() && !has_more {
                return Ok(operand);
            }
            self.require_nodes(operand, at, "`|`", "")?;
            all.try_push(operand)?;
            if !has_more {
                return self.add(Expr::Union(all));
            }
        }
    }

    fn require_nodes(&mut self, operand: Id, at: usize, user: &str, brackets: &str) -> Result<()> {
        let found = match (&mut self.parsed.exprs[operand], self.parsed.facts[operand].gives) {
            (Expr::Variable { must_be_nodes, .. }, _) => {
                *must_be_nodes = true;
                return Ok(());
            }
            (_, Type::Nodes | Type::Unknown) => return Ok(()),
            (_, Type::Text) => "a string",
            (_, Type::Number) => "a number",
            (_, Type::Boolean) => "a boolean",
        };
        Err(refuse(at, format_args!("{user}{brackets} takes nodes, and this is {found}")))
    }

    fn path(&mut self) -> Result<Id> {
        let at = self.tokens.at;
        if let Some(mut start) = self.primary()? {
            let predicates = self.predicates()?;
            if !predicates.is_empty() {
                self.require_nodes(start, at, "a predicate", "")?;
                start = self.add(Expr::Filter(start, predicates))?;
            }
            let Some(descends) = self.slashes() else { return Ok(start) };
            self.require_nodes(start, at, "`/`", "")?;
            return self.steps(Start::Nodes(start), descends);
        }
        match (self.slashes(), self.sees_step()) {
            (Some(false), false) => self.add(Expr::Path(Start::Root, Vec::new())),
            (Some(descends), _) => self.steps(Start::Root, descends),
            (None, true) => self.steps(Start::Context, false),
            (None, false) => Err(self.tokens.unexpected("an expression")),
        }
    }

    /// Whether the slashes that are next are two.
    fn slashes(&mut self) -> Option<bool> {
        self.tokens.eat_one_of(&[("//", true), ("/", false)])
    }

    fn sees_step(&self) -> bool {
        let mut ahead = self.tokens;
        ahead.rest().starts_with(['.', '@', '*']) || ahead.name().is_some()
    }

    fn primary(&mut self) -> Result<Option<Id>> {
        let (at, mut ahead) = (self.tokens.at, self.tokens);
        let expr = if self.tokens.eat("(") {
            let inner = self.nested()?;
            return self.tokens.expect(")", "an operator or `)`").map(|()| Some(inner));
        } else if self.tokens.eat("$") {
            let name = self.tokens.name().ok_or_else(|| self.tokens.unexpected("the name of a variable"))?;
            Expr::Variable { name: text(format_args!("{name}"))?, position: at, must_be_nodes: false }
        } else if let Some(literal) = self.tokens.literal()? {
            Expr::Literal(text(format_args!("{literal}"))?)
        } else if let Some(number) = self.tokens.number() {
            Expr::Number(number)
        } else if let Some(name) = ahead.name().filter(|name| !NODE_TYPES.contains(name) && ahead.eat("(")) {
            self.tokens = ahead;
            self.call(name, at)?
        } else {
            return Ok(None);
        };
        self.add(expr).map(Some)
    }

    /// From after the opening parenthesis.
    fn call(&mut self, name: &str, at: usize) -> Result<Expr> {
        let Some(&(_, function, least, most)) = FUNCTIONS.iter().find(|entry| entry.0 == name) else {
            return Err(refuse(at, format_args!("XPath 1.0 has no function {name}()")));
        };
        let mut arguments = Vec::new();
        while !self.tokens.eat(")") {
            if !arguments.is_empty() {
                self.tokens.expect(",", "an operator, `,` or `)`")?;
            }
            let (at, argument) = (self.tokens.at, self.nested()?);
            if function.takes_nodes() {
                self.require_nodes(argument, at, name, "()")?;
            }
            arguments.try_push(argument)?;
        }
        let given = arguments.len();
        if given < least || given > most {
            let (bound, count) = if given < least { ("at least ", least) } else { ("at most ", most) };
            let (bound, plural) = (if least == most { "" } else { bound }, if count == 1 { "" } else { "s" });
            return Err(refuse(at, format_args!("{name}() takes {bound}{count} argument{plural}, not {given}")));
        }
        if (given, most) == (0, 1) || function == Function::Lang {
            arguments.try_push(self.add(Expr::Path(Start::Context, Vec::new()))?)?;
        }
        Ok(Expr::Call(function, arguments))
    }

    fn predicates(&mut self) -> Result<Vec<Id>> {
        let mut predicates = Vec::new();
        while self.tokens.eat("[") {
            predicates.try_push(self.nested()?)?;
            self.tokens.expect("]", "an operator or `]`")?;
        }
        Ok(predicates)
    }

    /// Leaves out steps that stay in place, and joins `//` to the next step where it can.
    fn steps(&mut self, start: Start, mut descends: bool) -> Result<Id> {
        let mut steps = Vec::new();
        loop {
            let mut step = self.step()?;
            if descends {
                let counts = step.predicates.iter().any(|&predicate| self.parsed.facts[predicate].is_positional());
                let before = |axis, test| Step { axis, test, predicates: Vec::new() };
                match (step.axis, counts) {
                    (Axis::Child | Axis::Descendant, false) => step.axis = Axis::Descendant,
                    (Axis::Attribute, false) => step.axis = Axis::AttributeBelow,
                    (Axis::Child, true) => steps.try_push(before(Axis::ParentBelow, step.test))?,
                    _ => steps.try_push(before(Axis::DescendantOrSelf, ANY_NODE))?,
                }
            }
            if (step.axis, step.test) != (Axis::Itself, ANY_NODE) || !step.predicates.is_empty() {
                steps.try_push(step)?;
            }
            match self.slashes() {
                Some(two) => descends = two,
                None => return self.add(Expr::Path(start, steps)),
            }
        }
    }

    fn step(&mut self) -> Result<Step> {
        let (at, mut ahead) = (self.tokens.at, self.tokens);
        if let Some(axis) = self.tokens.eat_one_of(&[("..", Axis::Parent), (".", Axis::Itself)]) {
            if self.tokens.rest().starts_with('[') {
                let advice = "write self::node() or parent::node()";
                return Err(refuse(self.tokens.at, format_args!("`.` and `..` take no predicate; {advice}")));
            }
            return Ok(Step { axis, test: ANY_NODE, predicates: Vec::new() });
        }
        let axis = if self.tokens.eat("@") {
            Axis::Attribute
        } else if let Some(name) = ahead.name().filter(|_| ahead.eat("::")) {
            self.tokens = ahead;
            let known = AXES.iter().find(|entry| entry.0 == name);
            known.ok_or_else(|| refuse(at, format_args!("XPath has no axis {name}")))?.1
        } else {
            Axis::Child
        };
        let test = match self.test(axis)? {
            Test::Node => ANY_NODE,
            test => {
                self.parsed.tests.try_push(test)?;
                self.parsed.tests.len() - 1
            }
        };
        Ok(Step { axis, test, predicates: self.predicates()? })
    }

    /// The attribute and namespace axes hold one kind of node, so there `node()` is `*`.
    fn test(&mut self, axis: Axis) -> Result<Test> {
        let (principal, kind): (fn(Name) -> Test, _) = match axis {
            Axis::Attribute => (Test::Attribute, Some(Kind::Attribute)),
            Axis::Namespace => (Test::Namespace, None),
            _ => (Test::Element, Some(Kind::Element)),
        };
        let marked = |kind: Option<Kind>, name: &str| {
            text(format_args!("{}{name}", str::from_utf8(kind.map_or(&[], Kind::mark)).unwrap_or_default()))
        };
        let at = self.tokens.at;
        if self.tokens.eat("*") {
            return Ok(principal(Name::Any));
        }
        let name = self.tokens.name().ok_or_else(|| self.tokens.unexpected("a name, `*` or a test such as text()"))?;
        if let Some(prefix) = name.strip_suffix('*') {
            return Ok(principal(Name::Prefix(marked(kind, prefix)?)));
        } else if !self.tokens.eat("(") {
            if let Some(kind) = kind {
                self.parsed.mentions.try_push(Mention { kind, span: at..at + name.len(), outer: self.nesting == 0 })?;
            }
            return Ok(principal(Name::Exact(marked(kind, name)?)));
        }
        let test = match name {
            "node" if kind == Some(Kind::Element) => Test::Node,
            "node" => principal(Name::Any),
            "text" => Test::Text,
            "comment" => Test::Comment,
            "processing-instruction" => {
                let target = self.tokens.literal()?;
                Test::Instruction(target.map(|target| marked(Some(Kind::Instruction), target)).transpose()?)
            }
            _ => return Err(refuse(at, format_args!("a step cannot call {name}(); put the path in its parentheses"))),
        };
        self.tokens.expect(")", "`)`").map(|()| test)
    }
}
