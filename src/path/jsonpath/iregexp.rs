//! I-Regexp (RFC 9485), checked and rewritten for an engine that takes linear time.

use std::fmt::Write;
use std::str::Chars;

pub use engine::{Cache, Regex};

use crate::path::{MAX_NESTING, TOO_DEEP};
use crate::{Error, Result, memory};

/// The most bytes in a pattern. Each `\p{L}` takes some kilobytes before the engine's own limit applies.
const MAX_LENGTH: usize = 8 << 10;

/// The most bytes in the automata of all of a query's literal patterns.
pub const MAX_TOTAL_SIZE: usize = 32 << 20;

/// Each major category of Unicode, followed by its minor ones.
const CATEGORIES: [&str; 7] = ["Llmotu", "Mcen", "Ndlo", "Pcdefios", "Zlps", "Sckmo", "Ccfno"];

/// Gives `None` for a pattern that is no I-Regexp, which by RFC 9535 matches nothing.
pub fn compile(pattern: &[u8], whole: bool) -> Result<Option<Regex>> {
    if pattern.len() > MAX_LENGTH {
        return Err(Error::QueryLimit { limit: MAX_LENGTH as u64, what: "bytes in a regular expression" });
    }
    let Ok(pattern) = str::from_utf8(pattern) else { return Ok(None) };
    let mut translator = Translator { input: pattern.chars(), output: String::new(), deepest: 0 };
    // No byte becomes more than the seven of `[^\n\r]`, so nothing below allocates.
    translator.output.try_reserve(7 * pattern.len() + 8)?;
    translator.output.push_str(if whole { "^(?:" } else { "(?:" });
    if translator.expression().is_none() {
        return Ok(None);
    } else if translator.deepest > MAX_NESTING {
        return Err(TOO_DEEP);
    }
    translator.output.push_str(if whole { ")$" } else { ")" });
    Regex::new(&translator.output)
}

/// The state of one call of `match` or `search` during a run: its latest pattern, compiled.
#[derive(Default)]
pub struct Matcher {
    pattern: Option<Vec<u8>>,
    regex: Option<(Regex, Cache)>,
}

impl Matcher {
    /// Takes up a pattern, which may already be `compiled`. Gives the steps of work that it took.
    pub fn prepare(&mut self, pattern: &[u8], whole: bool, compiled: Option<&Regex>) -> Result<u64> {
        if self.pattern.as_deref() == Some(pattern) {
            return Ok(0);
        }
        let regex = if compiled.is_some() { compiled.cloned() } else { compile(pattern, whole)? };
        let size = regex.as_ref().filter(|_| compiled.is_none()).map_or(0, Regex::size);
        self.pattern = Some(memory::copied(pattern)?);
        self.regex = regex.map(Regex::with_cache);
        Ok((pattern.len() + size / 16) as u64)
    }

    pub fn matches(&mut self, text: &[u8]) -> bool {
        self.regex.as_mut().is_some_and(|(regex, cache)| regex.matches(cache, text))
    }
}

/// Each method gives `None` for a pattern that is not valid.
struct Translator<'a> {
    input: Chars<'a>,
    output: String,
    deepest: usize,
}

impl Translator<'_> {
    fn eat(&mut self, token: char) -> bool {
        self.input.as_str().starts_with(token) && self.input.next().is_some()
    }

    fn expression(&mut self) -> Option<()> {
        let (mut depth, mut follows_atom) = (0usize, false);
        while let Some(c) = self.input.next() {
            match c {
                '(' => {
                    depth += 1;
                    self.deepest = self.deepest.max(depth);
                    self.output.push_str("(?:");
                }
                ')' => {
                    depth = depth.checked_sub(1)?;
                    self.output.push(c);
                }
                // The RFC's grammar has `^` and `$` as plain characters, but its mappings to other engines
                // leave them anchors, as does the compliance suite.
                '|' | '^' | '$' => self.output.push(c),
                '*' | '+' | '?' if follows_atom => self.output.push(c),
                '{' if follows_atom => self.repetition()?,
                '*' | '+' | '?' | '{' | '}' | ']' => return None,
                '.' => self.output.push_str(r"[^\n\r]"),
                '[' => self.class()?,
                '\\' if self.is_at_category() => self.category()?,
                '\\' => self.escaped().and_then(|c| self.literal(c))?,
                _ => self.literal(c)?,
            }
            follows_atom = !matches!(c, '(' | '|' | '*' | '+' | '?' | '{');
        }
        (depth == 0).then_some(())
    }

    /// The text up to the next `}`, which is passed.
    fn braced(&mut self) -> Option<&str> {
        let (inside, rest) = self.input.as_str().split_once('}')?;
        self.output.push('{');
        self.output.push_str(inside);
        self.output.push('}');
        self.input = rest.chars();
        Some(inside)
    }

    fn repetition(&mut self) -> Option<()> {
        let counts = self.braced()?;
        let is_valid = counts.starts_with(|c: char| c.is_ascii_digit())
            && counts.splitn(2, ',').all(|count| count.bytes().all(|byte| byte.is_ascii_digit()));
        is_valid.then_some(())
    }

    fn is_at_category(&self) -> bool {
        self.input.as_str().starts_with(['p', 'P'])
    }

    fn category(&mut self) -> Option<()> {
        self.output.extend(['\\', self.input.next()?]);
        self.eat('{').then_some(())?;
        let (major, minor) = self.braced()?.split_at_checked(1)?;
        let minors = CATEGORIES.iter().find_map(|category| category.strip_prefix(major))?;
        (minor.len() <= 1 && minors.contains(minor)).then_some(())
    }

    fn escaped(&mut self) -> Option<char> {
        match self.input.next()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            c => r"()*+-.?[\]^{|}".contains(c).then_some(c),
        }
    }

    fn literal(&mut self, c: char) -> Option<()> {
        if c.is_ascii() { write!(self.output, "\\x{:02x}", c as u8) } else { self.output.write_char(c) }.ok()
    }

    fn class(&mut self) -> Option<()> {
        let negated = self.eat('^');
        self.output.push_str(if negated { "[^" } else { "[" });
        let mut is_first = true;
        while is_first || !self.eat(']') {
            let rest = self.input.as_str();
            if rest.starts_with("-]") || (is_first && rest.starts_with('-')) {
                self.input.next().and_then(|c| self.literal(c))?;
            } else if rest.starts_with(r"\p") || rest.starts_with(r"\P") {
                self.input.next().and_then(|_| self.category())?;
            } else {
                self.class_character()?;
                if !self.input.as_str().starts_with("-]") && self.eat('-') {
                    self.output.push('-');
                    self.class_character()?;
                }
            }
            is_first = false;
        }
        self.output.push(']');
        Some(())
    }

    fn class_character(&mut self) -> Option<()> {
        match self.input.next()? {
            '-' | '[' | ']' => None,
            '\\' => self.escaped().and_then(|c| self.literal(c)),
            c => self.literal(c),
        }
    }
}

#[cfg(feature = "json")]
mod engine {
    pub use regex_automata::meta::Cache;
    use regex_automata::nfa::thompson::WhichCaptures;
    use regex_automata::{Input, meta};

    use crate::{Error, Result};

    /// The most bytes in one pattern's automaton.
    const MAX_SIZE: usize = 8 << 20;

    #[derive(Clone, Debug)]
    pub struct Regex(meta::Regex);

    impl Regex {
        /// The engine refuses what only the grammar allows, such as `[z-a]` and `a{2,1}`.
        pub fn new(pattern: &str) -> Result<Option<Self>> {
            let config = meta::Config::new().nfa_size_limit(Some(MAX_SIZE)).which_captures(WhichCaptures::Implicit);
            // A group, its alternatives, their sequence and a repetition are a level each.
            let syntax = regex_automata::util::syntax::Config::new().nest_limit(4 * super::MAX_NESTING as u32 + 16);
            match meta::Regex::builder().configure(config).syntax(syntax).build(pattern) {
                Ok(regex) => Ok(Some(Self(regex))),
                Err(error) if error.syntax_error().is_some() => Ok(None),
                Err(_) => {
                    Err(Error::QueryLimit { limit: MAX_SIZE as u64, what: "bytes in a compiled regular expression" })
                }
            }
        }

        pub fn size(&self) -> usize {
            self.0.memory_usage()
        }

        /// A cache of our own keeps the engine from its pool, which is keyed by thread.
        pub fn with_cache(self) -> (Self, Cache) {
            let cache = self.0.create_cache();
            (self, cache)
        }

        pub fn matches(&self, cache: &mut Cache, text: &[u8]) -> bool {
            self.0.search_half_with(cache, &Input::new(text).earliest(true)).is_some()
        }
    }
}

#[cfg(not(feature = "json"))]
mod engine {
    use crate::{Error, Result};

    pub enum Cache {}

    #[derive(Clone, Debug)]
    pub enum Regex {}

    impl Regex {
        pub fn new(_: &str) -> Result<Option<Self>> {
            Err(Error::InvalidArgument { cause: "`match` and `search` need a library built with the feature `json`" })
        }

        pub fn size(&self) -> usize {
            match *self {}
        }

        pub fn with_cache(self) -> (Self, Cache) {
            match self {}
        }

        pub fn matches(&self, _: &mut Cache, _: &[u8]) -> bool {
            match *self {}
        }
    }
}
