//! Seeded values of the kinds that columns have, and documents of them with their plain nodes.

use std::ops::Range;

use fastrand::Rng;
use tdag::Kind;

use crate::Plain;

const WORDS: [&str; 12] =
    ["the ", "river", "Straße", "北京", "é", "<b>", "a&b", "\"", "\\", "\n", "https://example.org/", "0"];

pub const STYLES: u8 = 15;

/// Gives the values of one column.
pub struct Source {
    style: u8,
    counter: i64,
    earlier: Vec<String>,
}

impl Source {
    pub fn new(style: u8, rng: &mut Rng) -> Self {
        Self { style, counter: rng.i64(-500..1 << 40) >> rng.u8(..40), earlier: Vec::new() }
    }

    /// Whether its values are JSON numbers.
    fn is_numeric(&self) -> bool {
        self.style < 3
    }

    pub fn next(&mut self, rng: &mut Rng) -> String {
        self.counter += rng.i64(0..4);
        let (counter, earlier) = (self.counter, &self.earlier);
        let words =
            |count: usize, rng: &mut Rng| (0..count).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<String>();
        let value = match self.style {
            0 => counter.to_string(),
            1 => format!("{}.{:03}{}", rng.i32(-90..90), rng.u32(..1000), ["", "", "0", "E+2", "e-07"][rng.usize(..5)]),
            2 => (rng.u128(..) >> if rng.bool() { 60 } else { rng.u8(..128) }).to_string(),
            3 => format!("20{:02}-{:02}-{:02}", rng.u8(..30), rng.u8(1..13), rng.u8(1..29)),
            4 => format!("{:032x}", rng.u128(..)),
            5 => format!("U+{:04X}", counter as u16),
            6 => words(rng.usize(..4), rng),
            7 => words(rng.usize(..150), rng),
            8 => format!("/usr/{}/{}", WORDS[rng.usize(..4)], words(rng.usize(..3), rng)),
            9 => WORDS[counter.unsigned_abs() as usize / 8 % 4].into(),
            14 => [rng.uppercase()].into_iter().chain((0..rng.usize(1..4)).map(|_| rng.lowercase())).collect(),
            // Old values again: any of them, recent ones, and long stretches in their order.
            _ if earlier.len() < 40 || rng.u8(..8) == 0 => (0..rng.usize(1..9)).map(|_| rng.alphabetic()).collect(),
            10 => earlier[rng.usize(..earlier.len()) >> rng.u8(..6)].clone(),
            11 => earlier[earlier.len() - 1 - rng.usize(..6)].clone(),
            12 => earlier[earlier.len() - 40].clone(),
            _ => earlier[counter.unsigned_abs() as usize % 40].clone(),
        };
        self.earlier.push(value.clone());
        value
    }
}

/// A document as it is written back, and its nodes.
pub struct Sample {
    pub text: String,
    pub nodes: Vec<Plain>,
    /// Some nodes, each with the text of its subtree.
    pub subtrees: Vec<(u64, Range<usize>)>,
    sources: Vec<Source>,
    rng: Rng,
}

impl Sample {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let sources = (0..rng.usize(1..9)).map(|_| Source::new(rng.u8(..STYLES), &mut rng)).collect();
        Self { text: String::new(), nodes: Vec::new(), subtrees: Vec::new(), sources, rng }
    }

    fn add(&mut self, depth: u64, kind: Kind, name: Option<&str>, value: Option<&str>) {
        self.nodes.push(Plain { depth, kind, name: name.map(Into::into), value: value.map(Into::into) });
    }

    /// Two records or more, as JSON Lines.
    pub fn json(seed: u64, records: usize) -> Self {
        let mut sample = Self::new(seed);
        sample.add(0, Kind::Array, None, None);
        for _ in 0..records {
            sample.object(1);
            sample.text += "\n";
        }
        sample
    }

    fn object(&mut self, depth: u64) {
        let (x, start) = (self.nodes.len() as u64, self.text.len());
        self.add(depth, Kind::Object, None, None);
        self.text += "{";
        for column in 0..self.sources.len() {
            // A key may be missing, there twice, or data.
            for _ in 0..[1, 1, 1, 1, 1, 1, 0, 2][self.rng.usize(..8)] {
                let key = if column == 2 { format!("user\"{}", self.rng.u16(..)) } else { format!("k{column}") };
                self.separate();
                self.text += &format!("{}:", serde_json::Value::from(&*key));
                self.add(depth + 1, Kind::Key, Some(&key), None);
                self.member(depth + 2, column);
            }
        }
        self.text += "}";
        self.subtrees.push((x, start..self.text.len()));
    }

    fn separate(&mut self) {
        if !self.text.ends_with(['{', '[']) {
            self.text += ",";
        }
    }

    fn member(&mut self, depth: u64, column: usize) {
        // Now and then from another column, so that columns share values.
        let own = if self.rng.u8(..12) == 0 { 0 } else { column };
        let (kind, value) = match self.rng.u8(..40) {
            0 if depth < 7 => return self.object(depth),
            1 => {
                self.add(depth, Kind::Array, None, None);
                self.text += "[";
                for _ in 0..self.rng.usize(..4) {
                    self.separate();
                    self.member(depth + 1, column);
                }
                return self.text += "]";
            }
            2 => (Kind::Null, "null".into()),
            3 => (Kind::Boolean, self.rng.bool().to_string()),
            4 if let Some(old) = self.sources[0].earlier.last() => (Kind::String, old.clone()),
            _ if self.sources[own].is_numeric() => (Kind::Number, self.sources[own].next(&mut self.rng)),
            _ => (Kind::String, self.sources[own].next(&mut self.rng)),
        };
        self.add(depth, kind, None, Some(&value));
        self.text += &if kind == Kind::String { serde_json::Value::from(value).to_string() } else { value };
    }

    pub fn xml(seed: u64, records: usize) -> Self {
        let (mut sample, doctype) = (Self::new(seed), "<!DOCTYPE list [ <!-- none --> ]>");
        sample.add(0, Kind::Document, None, None);
        sample.add(1, Kind::Doctype, None, Some(doctype));
        sample.add(1, Kind::Element, Some("list"), None);
        sample.text = format!("{doctype}<list>");
        for _ in 0..records {
            sample.add(2, Kind::Text, None, Some("\n  "));
            sample.text += "\n  ";
            sample.element(2, 0);
        }
        sample.text += "</list>\n";
        sample
    }

    fn element(&mut self, depth: u64, column: usize) {
        let (x, start, name) = (self.nodes.len() as u64, self.text.len(), format!("e{column}"));
        self.add(depth, Kind::Element, Some(&name), None);
        self.text += &format!("<{name}");
        let escape = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        if self.rng.bool() {
            let value = self.sources[0].next(&mut self.rng).replace(['\n', '>'], " ");
            self.add(depth + 1, Kind::Attribute, Some("id"), Some(&value));
            self.add(depth + 2, Kind::Text, None, Some(&value));
            self.text += &format!(" id=\"{}\"", escape(&value).replace('"', "&quot;"));
        }
        self.text += ">";
        let (content, value) = (self.text.len(), self.sources[column].next(&mut self.rng));
        let markup = value.replace(['-', '\n', ' '], "_") + ".";
        match self.rng.u8(..30) {
            0 => {
                self.add(depth + 1, Kind::Comment, None, Some(&markup));
                self.text += &format!("<!--{markup}-->");
            }
            1 => {
                self.add(depth + 1, Kind::Instruction, Some("do"), Some(&markup));
                self.text += &format!("<?do {markup}?>");
            }
            _ if value.is_empty() => {}
            _ => {
                self.add(depth + 1, Kind::Text, None, Some(&value));
                self.text += &escape(&value);
            }
        }
        for child in column + 1..self.sources.len() {
            if self.rng.u8(..10) < if column == 0 { 9 } else { 1 } {
                self.element(depth + 1, child);
            }
        }
        if self.text.len() == content {
            self.text.insert(content - 1, '/');
        } else {
            self.text += &format!("</{name}>");
        }
        self.subtrees.push((x, start..self.text.len()));
    }
}
