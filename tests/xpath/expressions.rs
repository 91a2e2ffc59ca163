//! Random expressions over every axis and function.
//!
//! They keep clear of where libxml2 departs from the standard, and `standard.rs` covers each such place:
//!
//! - From an attribute or a namespace node, its `following` axis leaves out the children of the element.
//! - It writes numbers with 15 digits, and with an exponent if they are large or small.
//! - It reads `1e3` as a number.
//! - It leaves the context out of `.//.`, unless the query has parentheses. So each is given some.
//! - It has its own order of namespace nodes, and makes one for `xmlns=""`.

use fastrand::Rng;

use crate::documents::{ATTRIBUTES, ELEMENTS, VALUES};

/// An expression, with each name test in braces.
pub struct Expression(pub String);

impl Expression {
    pub fn for_tdag(&self) -> String {
        self.0.replace(['{', '}'], "")
    }

    /// libxml2 matches namespaces, where tdag matches names as they are written.
    pub fn for_libxml2(&self) -> String {
        let spell = |(index, part): (usize, &str)| match part.strip_suffix('*') {
            _ if index % 2 == 0 => part.to_owned(),
            Some(prefix) => format!("*[starts-with(name(), '{prefix}')]"),
            None => format!("*[name() = '{part}']"),
        };
        format!("({})", self.0.split(['{', '}']).enumerate().map(spell).collect::<String>())
    }
}

/// The axes that stay near their contexts come first.
const AXES: [&str; 11] = [
    "child",
    "parent",
    "self",
    "ancestor",
    "ancestor-or-self",
    "descendant",
    "descendant-or-self",
    "following-sibling",
    "preceding-sibling",
    "preceding",
    "following",
];
const NEAR: [&str; 6] = ["@{x}", "@{x}", "@{y}", "{b}/@{x}", "number(@{y})", "concat(@{x}, @{x})"];
const COMPARISONS: [&str; 8] = ["=", "=", "=", "!=", "<", "<=", ">", ">="];

pub struct Generator {
    pub random: Rng,
    /// Keeps to what libxml2 answers quickly on a large document.
    pub is_frugal: bool,
    /// Whether the context may be an attribute.
    pub at_attribute: bool,
    nesting: usize,
}

impl Generator {
    pub fn new(seed: u64, is_frugal: bool) -> Self {
        Self { random: Rng::with_seed(seed), is_frugal, at_attribute: false, nesting: 0 }
    }

    pub fn expression(&mut self) -> Expression {
        Expression(match self.random.u8(..12) {
            0 => self.number(3),
            1 => self.text(3),
            2 => self.boolean(3),
            3 => format!("count({})", self.nodes(0)),
            _ => self.nodes(3),
        })
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn nodes(&mut self, depth: usize) -> String {
        let at_attribute = self.at_attribute;
        let nodes = self.moving(depth);
        self.at_attribute = at_attribute;
        nodes
    }

    /// Leaves `at_attribute` as it is for the nodes of the answer.
    fn moving(&mut self, depth: usize) -> String {
        let start = match self.random.u8(..if depth == 0 { 1 } else { 14 }) {
            1 => {
                let (before, first) = (self.at_attribute, self.moving(depth - 1));
                let after = std::mem::replace(&mut self.at_attribute, before);
                let second = self.moving(depth - 1);
                self.at_attribute |= after;
                format!("({first} | {second})")
            }
            2 => format!("({})", self.moving(depth - 1)),
            // libxml2 leaves the answer of `id()` unsorted unless it is in parentheses.
            3 if self.random.bool() => {
                format!("(id({}))", self.pick(&["'i2 i1'", "@x", ".", "concat('i', position())", "*"]))
            }
            _ => return self.path(depth),
        };
        let predicates = self.predicates(depth);
        if self.random.bool() { start + &predicates } else { format!("{start}{predicates}/{}", self.step(depth - 1)) }
    }

    fn path(&mut self, depth: usize) -> String {
        let starts: &[_] = match (self.nesting, self.is_frugal) {
            (0, _) => &["//", "//", "//", "//", "/*/", "/", "", ".//"],
            (_, true) => &[""],
            _ => &["", "", "", "", "", "", "", ".//", "//", "/*/"],
        };
        let mut path = self.pick(starts).to_owned();
        self.at_attribute &= !path.starts_with('/');
        path += &self.step(depth);
        for _ in 0..[0, 0, 0, 1, 1, 2][self.random.usize(..6)] {
            path += if self.is_frugal { "/" } else { self.pick(&["/", "/", "/", "/", "//"]) };
            path += &self.step(depth.saturating_sub(1));
        }
        path
    }

    fn step(&mut self, depth: usize) -> String {
        let test = match self.random.u8(..16) {
            0..3 => "*".to_owned(),
            3..5 => "node()".to_owned(),
            5 => "text()".to_owned(),
            6 => {
                self.pick(&["comment()", "processing-instruction()", "processing-instruction('t')", "{p:*}"]).to_owned()
            }
            _ => format!("{{{}}}", self.pick(&ELEMENTS)),
        };
        let step = match self.random.u8(..16) {
            0 => return self.pick(&[".", ".", ".."]).to_owned(),
            1..4 => {
                self.at_attribute = true;
                match self.random.u8(..6) {
                    0 => self.pick(&["@*", "attribute::node()", "@{p:*}"]).to_owned(),
                    _ => format!("@{{{}}}", self.pick(&ATTRIBUTES)),
                }
            }
            4..10 => {
                self.at_attribute = false;
                test
            }
            _ => {
                let count = match (self.is_frugal, self.nesting) {
                    (true, 0) => 7,
                    (true, _) => 5,
                    _ => AXES.len() - usize::from(self.at_attribute),
                };
                let axis = self.pick(&AXES[..count]);
                self.at_attribute &= axis.contains("self");
                format!("{axis}::{test}")
            }
        };
        step + &self.predicates(depth)
    }

    fn predicates(&mut self, depth: usize) -> String {
        let count = if depth == 0 { 0 } else { [0, 0, 0, 1, 1, 1, 1, 2][self.random.usize(..8)] };
        self.nesting += 1;
        let predicates = (0..count).map(|_| format!("[{}]", self.predicate(depth - 1))).collect();
        self.nesting -= 1;
        predicates
    }

    fn predicate(&mut self, depth: usize) -> String {
        match self.random.u8(..14) {
            12 => format!("{} {} {}", self.pick(&NEAR), self.pick(&COMPARISONS), self.around()),
            13 => format!("{} {} {}", self.pick(&NEAR), self.pick(&COMPARISONS), self.constant()),
            0 | 1 => self.pick(&["1", "1", "2", "3", "last()", "last() - 1", "1.5", "0"]).to_owned(),
            2 => {
                format!("position() {} {}", self.pick(&COMPARISONS), self.pick(&["2", "2.5", "last()", "last() div 2"]))
            }
            3 => self.pick(&["position() > 1 and 3 >= position()", "position() mod 2 = 1", "last() > 1"]).to_owned(),
            4 => self.any(depth),
            5 => self.nodes(depth),
            6..9 => format!("{} {} {}", self.nodes(depth.saturating_sub(1)), self.pick(&COMPARISONS), self.constant()),
            _ => self.boolean(depth + 1),
        }
    }

    /// What neighbouring contexts have much of in common.
    fn around(&mut self) -> String {
        let ways =
            ["../", "ancestor::*[2]/", "ancestor::", "preceding-sibling::", "../following-sibling::", "preceding::"];
        let way = self.pick(&ways[..if self.is_frugal { 4 } else { 6 }]);
        let path = format!("{way}{}{}", self.pick(&["{a}", "*"]), self.pick(&["/@{x}", "/@*", "/{b}/@{y}"]));
        if self.random.u8(..4) == 0 { format!("{}({path})", self.pick(&["sum", "count", "string"])) } else { path }
    }

    fn constant(&mut self) -> String {
        if self.random.bool() {
            format!("'{}'", self.pick(&VALUES))
        } else {
            self.pick(&["1", "2", "2.5", "10", "-4", "150", "''"]).to_owned()
        }
    }

    fn any(&mut self, depth: usize) -> String {
        match self.random.u8(..8) {
            0 => self.number(depth),
            1 => self.text(depth),
            2 => self.boolean(depth),
            3 => self.constant(),
            _ => self.nodes(depth),
        }
    }

    /// Anything that is read as a string.
    fn stringy(&mut self, depth: usize) -> String {
        match self.random.u8(..10) {
            0 => format!("round({} * 4) mod 999 div 4", self.number(depth)),
            1 => self.boolean(depth),
            2..5 => self.text(depth),
            5 => ".".to_owned(),
            _ => self.nodes(depth),
        }
    }

    fn boolean(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.pick(&["true()", "false()", "lang('en')", "lang('de')"]).to_owned();
        };
        match self.random.u8(..12) {
            0..4 => format!("({} {} {})", self.any(depth), self.pick(&COMPARISONS), self.any(depth)),
            4 | 5 => format!("({} {} {})", self.any(depth), self.pick(&["and", "or"]), self.any(depth)),
            6 | 7 => format!("{}({})", self.pick(&["not", "not", "boolean"]), self.any(depth)),
            8 => format!("({} = '{}')", self.pick(&["name()", "local-name()"]), self.pick(&ELEMENTS)),
            9 => {
                format!("{}({}, {})", self.pick(&["contains", "starts-with"]), self.stringy(depth), self.stringy(depth))
            }
            _ => format!(
                "{}({}, '{}')",
                self.pick(&["contains", "starts-with"]),
                self.stringy(depth),
                self.pick(&["1", "a", ".", "水", ""])
            ),
        }
    }

    fn number(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.pick(&["1", "2", ".5", "0", "position()", "last()", "number()", "string-length()"]).to_owned();
        };
        match self.random.u8(..12) {
            0..3 => {
                format!("({} {} {})", self.any(depth), self.pick(&["+", "-", "*", "div", "mod"]), self.number(depth))
            }
            3..7 => format!("{}({})", self.pick(&["count", "count", "sum"]), self.nodes(depth)),
            7 => format!("{}({})", self.pick(&["floor", "ceiling", "round", "number", "-", "--"]), self.any(depth)),
            8 => format!("string-length({})", self.stringy(depth)),
            9 => format!(
                "count({}/namespace::{})",
                self.nodes(depth),
                self.pick(&["*", "p", "xml", "*[. = 'urn:p']", "*/..", "q/ancestor::*"])
            ),
            _ => self.number(0),
        }
    }

    fn text(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self
                .pick(&["'a'", "\"1\"", "string()", "name()", "local-name()", "namespace-uri()", "normalize-space()"])
                .to_owned();
        };
        match self.random.u8(..10) {
            0 | 1 => format!("{}({})", self.pick(&["name", "local-name", "namespace-uri"]), self.nodes(depth)),
            2 | 3 => format!("{}({})", self.pick(&["string", "normalize-space"]), self.stringy(depth)),
            4 => format!("concat({}, '|', {})", self.stringy(depth), self.stringy(depth)),
            5 => format!("substring-{}({}, {})", self.pick(&["before", "after"]), self.stringy(depth), self.text(0)),
            6 => format!(
                "substring({}, {}{})",
                self.stringy(depth),
                self.number(depth),
                self.pick(&["", ", 1", ", 2.5"])
            ),
            7 => format!("translate({}, {}, 'ßA')", self.stringy(depth), self.pick(&["'a水1a'", "."])),
            _ => self.text(0),
        }
    }
}
