//! A pattern to its steps.

use std::str::Chars;

use super::class::{Class, categories_named};
use super::{Regex, Step};
use crate::memory::TryPush;
use crate::path::{MAX_NESTING, TOO_DEEP};
use crate::{Error, Result};

/// The most bytes in a pattern.
const MAX_LENGTH: usize = 8 << 10;

/// The most steps that a pattern has once its repetitions are written out.
const MAX_STEPS: usize = 1 << 18;

/// With `whole`, the pattern must match all of a text. Gives `None` for a pattern that is no I-Regexp,
/// which by RFC 9535 matches nothing.
pub fn compile(pattern: &[u8], whole: bool) -> Result<Option<Regex>> {
    if pattern.len() > MAX_LENGTH {
        return Err(Error::QueryLimit { limit: MAX_LENGTH as u64, what: "bytes in a regular expression" });
    }
    let Ok(pattern) = str::from_utf8(pattern) else { return Ok(None) };
    let mut compiler = Compiler { input: pattern.chars(), regex: Regex::default() };
    match compiler.pattern(whole) {
        Ok(()) => Ok(Some(compiler.regex)),
        Err(Stop::Invalid) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

enum Stop {
    Invalid,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Parsed<T = ()> = Result<T, Stop>;

fn require(condition: bool) -> Parsed {
    if condition { Ok(()) } else { Err(Stop::Invalid) }
}

struct Compiler<'a> {
    input: Chars<'a>,
    regex: Regex,
}

impl<'a> Compiler<'a> {
    fn eat(&mut self, token: char) -> bool {
        self.input.as_str().starts_with(token) && self.input.next().is_some()
    }

    fn next(&mut self) -> Parsed<char> {
        self.input.next().ok_or(Stop::Invalid)
    }

    /// The text up to the next `}`, which is passed.
    fn braced(&mut self) -> Parsed<&'a str> {
        let (inside, rest) = self.input.as_str().split_once('}').ok_or(Stop::Invalid)?;
        self.input = rest.chars();
        Ok(inside)
    }

    fn end(&self) -> usize {
        self.regex.steps.len()
    }

    fn reserve(&mut self, steps: usize) -> Result<()> {
        self.regex.cost = self.regex.cost.saturating_add(steps);
        if self.regex.cost > MAX_STEPS {
            return Err(Error::QueryLimit { limit: MAX_STEPS as u64, what: "steps in a compiled regular expression" });
        }
        Ok(self.regex.steps.try_reserve(steps)?)
    }

    fn insert(&mut self, at: usize, step: Step) -> Parsed {
        Ok(self.reserve(1).map(|()| self.regex.steps.insert(at, step))?)
    }

    fn push(&mut self, step: Step) -> Parsed {
        self.insert(self.end(), step)
    }

    fn pattern(&mut self, whole: bool) -> Parsed {
        if !whole {
            [Step::Fork(3), Step::Any, Step::Jump(-2)].into_iter().try_for_each(|step| self.push(step))?;
        }
        self.alternatives(0)?;
        require(self.input.as_str().is_empty())?;
        if whole { self.push(Step::AtEnd) } else { Ok(()) }
    }

    /// Reads up to a `)` or the end. Each branch but the last has a fork to the next, and a jump to the end.
    fn alternatives(&mut self, depth: usize) -> Parsed {
        let mut jumps = Vec::new();
        loop {
            let start = self.end();
            while !matches!(self.input.as_str().as_bytes(), [] | [b'|' | b')', ..]) {
                let atom = self.end();
                self.atom(depth)?;
                self.quantifier()?.map_or(Ok(()), |(least, most)| self.repeat(atom, least, most))?;
            }
            if !self.eat('|') {
                break;
            }
            self.insert(start, Step::Fork((self.end() - start) as i32 + 2))?;
            jumps.try_push(self.end())?;
            self.push(Step::Jump(0))?;
        }
        jumps.into_iter().for_each(|at| self.regex.steps[at] = Step::Jump((self.end() - at) as i32));
        Ok(())
    }

    fn atom(&mut self, depth: usize) -> Parsed {
        let mut class = Class::default();
        match self.next()? {
            '(' if depth == MAX_NESTING => return Err(TOO_DEEP.into()),
            '(' => return self.alternatives(depth + 1).and_then(|()| require(self.eat(')'))),
            '*' | '+' | '?' | '{' | '}' | ']' => return Err(Stop::Invalid),
            // The RFC's grammar has `^` and `$` as plain characters, but its mappings to other engines
            // leave them anchors, as does the compliance suite.
            '^' => return self.push(Step::AtStart),
            '$' => return self.push(Step::AtEnd),
            '.' => {
                class.negated = true;
                [b'\n', b'\r'].into_iter().try_for_each(|end| class.ranges.try_push(end.into()..=end.into()))?;
            }
            '[' => self.class(&mut class)?,
            '\\' if self.input.as_str().starts_with(['p', 'P']) => class.categories = self.categories()?,
            '\\' => return self.escaped().and_then(|c| self.push(Step::Char(c))),
            c => return self.push(Step::Char(c)),
        }
        self.push(Step::Class(self.regex.classes.len() as u32))?;
        Ok(self.regex.classes.try_push(class)?)
    }

    /// The least and the most repetitions, if a quantifier stands here.
    fn quantifier(&mut self) -> Parsed<Option<(usize, Option<usize>)>> {
        for (token, counts) in [('*', (0, None)), ('+', (1, None)), ('?', (0, Some(1)))] {
            if self.eat(token) {
                return Ok(Some(counts));
            }
        }
        if !self.eat('{') {
            return Ok(None);
        }
        let count = |digits: &str| {
            require(!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
                .map(|()| digits.parse().unwrap_or(usize::MAX))
        };
        let counts = self.braced()?;
        let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
        let (least, most) = (count(least)?, (!most.is_empty()).then(|| count(most)).transpose()?);
        require(most.is_none_or(|most| least <= most)).map(|()| Some((least, most)))
    }

    /// Repeats the steps from `start` on.
    fn repeat(&mut self, start: usize, least: usize, most: Option<usize>) -> Parsed {
        let (length, copies) = (self.end() - start, most.unwrap_or(least.max(1)));
        if length == 0 || copies == 0 {
            self.regex.steps.truncate(start);
            return Ok(());
        }
        let optional = copies - least;
        self.reserve((copies - 1).saturating_mul(length).saturating_add(optional))?;
        let (steps, end) = (&mut self.regex.steps, start + copies * length + optional);
        for copy in 1..copies {
            if copy >= least {
                steps.push(Step::Fork((end - usize::from(least == 0) - steps.len()) as i32));
            }
            steps.extend_from_within(start..start + length);
        }
        if least == 0 {
            steps.insert(start, Step::Fork((end - start) as i32 + i32::from(most.is_none())));
        }
        if most.is_none() { self.push(Step::Fork(-(length as i32))) } else { Ok(()) }
    }

    /// Reads `p{..}` or `P{..}`.
    fn categories(&mut self) -> Parsed<u32> {
        let negated = self.next()? == 'P';
        require(self.eat('{'))?;
        let name = self.braced()?;
        let bits = categories_named(name);
        require(bits != 0 && name != "Cs")?;
        if !cfg!(feature = "json") {
            return Err(Error::InvalidArgument { cause: "`\\p` needs a library built with the feature `json`" }.into());
        }
        Ok(if negated { !bits } else { bits })
    }

    fn escaped(&mut self) -> Parsed<char> {
        match self.next()? {
            'n' => Ok('\n'),
            'r' => Ok('\r'),
            't' => Ok('\t'),
            c => require(r"()*+-.?[\]^{|}".contains(c)).map(|()| c),
        }
    }

    /// Reads what follows a `[`.
    fn class(&mut self, class: &mut Class) -> Parsed {
        class.negated = self.eat('^');
        let mut is_first = true;
        while is_first || !self.eat(']') {
            let rest = self.input.as_str();
            if rest.starts_with("-]") || (is_first && rest.starts_with('-')) {
                let hyphen = self.next()?.into();
                class.ranges.try_push(hyphen..=hyphen)?;
            } else if rest.starts_with(r"\p") || rest.starts_with(r"\P") {
                class.categories |= self.next().and_then(|_| self.categories())?;
            } else {
                let first = self.class_character()?;
                let is_range = !self.input.as_str().starts_with("-]") && self.eat('-');
                let last = if is_range { self.class_character()? } else { first };
                require(first <= last)?;
                class.ranges.try_push(first.into()..=last.into())?;
            }
            is_first = false;
        }
        Ok(())
    }

    fn class_character(&mut self) -> Parsed<char> {
        match self.next()? {
            '-' | '[' | ']' => Err(Stop::Invalid),
            '\\' => self.escaped(),
            c => Ok(c),
        }
    }
}
