//! A parsed expression. Its parts lie in one vector, each after its own parts, and chains of operators
//! are flat, so only brackets make anything recurse.

/// The place of an expression in its program.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Nodes,
    Text,
    Number,
    Boolean,
    /// A variable, before a run.
    Unknown,
}

#[derive(Debug)]
pub(super) enum Expr {
    Number(f64),
    Literal(String),
    Variable { name: String, position: usize, must_be_nodes: bool },
    Or(Vec<Id>),
    And(Vec<Id>),
    Compare(Comparison, Id, Id),
    Arithmetic(Id, Vec<(Operator, Id)>),
    Negate(Id),
    Call(Function, Vec<Id>),
    Union(Vec<Id>),
    Filter(Id, Vec<Id>),
    Path(Start, Vec<Step>),
}

impl Expr {
    /// Whether this is `.`.
    pub fn is_context(&self) -> bool {
        matches!(self, Self::Path(Start::Context, steps) if steps.is_empty())
    }

    /// The expressions that are evaluated in the same context as this one.
    pub fn operands(&self) -> impl Iterator<Item = Id> {
        let (fixed, listed, chained): (_, &[Id], &[(Operator, Id)]) = match self {
            Self::Or(all) | Self::And(all) | Self::Call(_, all) | Self::Union(all) => ([None, None], all, &[]),
            Self::Compare(_, left, right) => ([Some(*left), Some(*right)], &[], &[]),
            Self::Arithmetic(first, rest) => ([Some(*first), None], &[], rest),
            Self::Negate(one) | Self::Filter(one, _) | Self::Path(Start::Nodes(one), _) => {
                ([Some(*one), None], &[], &[])
            }
            _ => ([None, None], &[], &[]),
        };
        fixed.into_iter().flatten().chain(listed.iter().copied()).chain(chained.iter().map(|&(_, operand)| operand))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    Root,
    Context,
    Nodes(Id),
}

#[derive(Debug)]
pub(super) struct Step {
    pub axis: Axis,
    /// The place of its node test in the program.
    pub test: usize,
    pub predicates: Vec<Id>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
    Itself,
    /// `//@`, as one step.
    AttributeBelow,
    /// The `//` of `//a[1]`: of the context and its descendants, only those with a child that passes the test.
    ParentBelow,
}

pub(super) const AXES: [(&str, Axis); 13] = [
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("attribute", Axis::Attribute),
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("following", Axis::Following),
    ("following-sibling", Axis::FollowingSibling),
    ("namespace", Axis::Namespace),
    ("parent", Axis::Parent),
    ("preceding", Axis::Preceding),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("self", Axis::Itself),
];

impl Axis {
    /// Whether positions count against document order.
    pub fn is_reverse(self) -> bool {
        matches!(self, Self::Ancestor | Self::AncestorOrSelf | Self::Preceding | Self::PrecedingSibling)
    }

    pub fn is_sibling(self) -> bool {
        matches!(self, Self::FollowingSibling | Self::PrecedingSibling)
    }

    /// Whether it stays within the subtree of the context.
    pub fn is_downward(self) -> bool {
        !self.is_reverse() && !matches!(self, Self::Parent | Self::Following | Self::FollowingSibling)
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum Test {
    /// `node()`.
    Node,
    Text,
    Comment,
    /// With the name of the label, if a target is given.
    Instruction(Option<String>),
    Element(Name),
    Attribute(Name),
    Namespace(Name),
}

/// Each text starts with the mark of its kind, as a label's name does.
#[derive(Debug, PartialEq)]
pub(super) enum Name {
    Any,
    /// With its colon.
    Prefix(String),
    Exact(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// The same comparison with its operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Last,
    Position,
    Count,
    Id,
    LocalName,
    NamespaceUri,
    Name,
    String,
    Concat,
    StartsWith,
    Contains,
    SubstringBefore,
    SubstringAfter,
    Substring,
    StringLength,
    NormalizeSpace,
    Translate,
    Boolean,
    Not,
    True,
    False,
    /// The parser adds `.` as a second argument.
    Lang,
    Number,
    Sum,
    Floor,
    Ceiling,
    Round,
    /// The one extension: the path of a node's file in a collection.
    File,
}

/// Each function with its least and its greatest number of arguments. Where those are 0 and 1, the parser
/// supplies `.`.
pub(super) const FUNCTIONS: [(&str, Function, usize, usize); 28] = [
    ("last", Function::Last, 0, 0),
    ("position", Function::Position, 0, 0),
    ("count", Function::Count, 1, 1),
    ("id", Function::Id, 1, 1),
    ("local-name", Function::LocalName, 0, 1),
    ("namespace-uri", Function::NamespaceUri, 0, 1),
    ("name", Function::Name, 0, 1),
    ("string", Function::String, 0, 1),
    ("concat", Function::Concat, 2, usize::MAX),
    ("starts-with", Function::StartsWith, 2, 2),
    ("contains", Function::Contains, 2, 2),
    ("substring-before", Function::SubstringBefore, 2, 2),
    ("substring-after", Function::SubstringAfter, 2, 2),
    ("substring", Function::Substring, 2, 3),
    ("string-length", Function::StringLength, 0, 1),
    ("normalize-space", Function::NormalizeSpace, 0, 1),
    ("translate", Function::Translate, 3, 3),
    ("boolean", Function::Boolean, 1, 1),
    ("not", Function::Not, 1, 1),
    ("true", Function::True, 0, 0),
    ("false", Function::False, 0, 0),
    ("lang", Function::Lang, 1, 1),
    ("number", Function::Number, 0, 1),
    ("sum", Function::Sum, 1, 1),
    ("floor", Function::Floor, 1, 1),
    ("ceiling", Function::Ceiling, 1, 1),
    ("round", Function::Round, 1, 1),
    ("file", Function::File, 0, 1),
];

impl Function {
    pub fn result(self) -> Type {
        use Function::*;
        match self {
            Id => Type::Nodes,
            Last | Position | Count | StringLength | Number | Sum | Floor | Ceiling | Round => Type::Number,
            StartsWith | Contains | Boolean | Not | True | False | Lang => Type::Boolean,
            LocalName | NamespaceUri | Name | String | Concat | SubstringBefore | SubstringAfter | Substring
            | NormalizeSpace | Translate | File => Type::Text,
        }
    }

    /// Whether its argument must be a set of nodes.
    pub fn takes_nodes(self) -> bool {
        matches!(self, Self::Count | Self::Sum | Self::LocalName | Self::NamespaceUri | Self::Name | Self::File)
    }

    /// Whether all that it reads of a set of nodes is the string-value of the first.
    pub fn takes_strings(self) -> bool {
        !self.takes_nodes() && !matches!(self, Self::Id | Self::Lang | Self::Boolean | Self::Not)
    }
}
