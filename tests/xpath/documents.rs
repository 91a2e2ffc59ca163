//! Random documents, each on one line. Few names and values make queries match, and repeated records make clusters.

use std::fmt::Write;

use fastrand::Rng;

pub const ELEMENTS: [&str; 7] = ["a", "b", "c", "a", "b", "p:a", "div"];
pub const ATTRIBUTES: [&str; 5] = ["x", "y", "x", "p:x", "id"];
pub const VALUES: [&str; 12] = ["1", "2", "10", "2.5", " 3 ", "-4", "k", "ab", "b a", "水ü", "i1 i3", "i2"];

/// What a document may have. Each style is all that some kind of tree keeps.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Style {
    /// Elements without prefixes.
    Bare,
    /// With text before their children.
    Built,
    /// With attributes, namespaces and text anywhere.
    Values,
    /// With comments, instructions and a doctype.
    Whole,
}

pub struct Document {
    random: Rng,
    style: Style,
    text: String,
    ids: usize,
}

impl Document {
    /// About `size` elements, in records that repeat if `repeats` is above 1.
    pub fn random(seed: u64, size: usize, repeats: usize, style: Style) -> String {
        let mut document = Self { random: Rng::with_seed(seed), style, text: String::new(), ids: 0 };
        if style == Style::Whole {
            document.text += "<!DOCTYPE a [<!ATTLIST a id ID #IMPLIED><!ATTLIST c y CDATA #IMPLIED id ID #IMPLIED>]>";
            document.remark();
        }
        document.text += if style >= Style::Values { "<a xmlns:p='urn:p'>" } else { "<a>" };
        let shapes: Vec<u64> = (0..3).map(|_| document.random.u64(..)).collect();
        for _ in 0..repeats {
            let mut shape = Rng::with_seed(shapes[document.random.usize(..shapes.len())]);
            document.content(&mut shape, size / repeats);
        }
        document.text += "</a>";
        document.remark();
        document.text
    }

    /// Mostly what the shape says, so that records are alike, and sometimes a value of its own.
    fn value(&mut self, shape: &mut Rng) -> String {
        let usual = VALUES[shape.usize(..VALUES.len())];
        match shape.u8(..6) {
            0 => VALUES[self.random.usize(..VALUES.len())].to_owned(),
            1 => format!("{}.", self.random.u32(..300)),
            2 if self.random.u8(..8) == 0 => "k&amp;&#10;".to_owned(),
            _ => usual.to_owned(),
        }
    }

    fn remark(&mut self) {
        if self.style == Style::Whole {
            self.text += ["<!--k-->", "<!--2-->", "<?t 1?>", "<?u?>", ""][self.random.usize(..5)];
        }
    }

    fn content(&mut self, shape: &mut Rng, mut size: usize) {
        loop {
            let is_first = || self.text.rsplit('<').next().is_some_and(|tag| !tag.starts_with('/'));
            match shape.u8(..if size == 0 { 4 } else { 12 }) {
                0..3 if self.style >= Style::Values || self.style == Style::Built && is_first() => {
                    let value = self.value(shape);
                    self.text += &value;
                }
                3 if shape.bool() => self.remark(),
                _ => {}
            }
            if size == 0 {
                return;
            }
            let most = if shape.u8(..3) == 0 { size } else { size.min(4) };
            let taken = shape.usize(1..=most);
            self.element(shape, taken - 1);
            size -= taken;
        }
    }

    fn element(&mut self, shape: &mut Rng, size: usize) {
        let name = ELEMENTS[shape.usize(..ELEMENTS.len())];
        let name = if self.style >= Style::Values { name } else { name.trim_start_matches("p:") };
        write!(self.text, "<{name}").unwrap();
        if self.style >= Style::Values {
            self.attributes(shape);
        }
        self.text += ">";
        self.content(shape, size);
        write!(self.text, "</{name}>").unwrap();
    }

    fn attributes(&mut self, shape: &mut Rng) {
        let declarations =
            ["xmlns='urn:d'", "xmlns:p='urn:other'", "xmlns:q='urn:q'", "xml:lang='en-GB'", "xml:lang='DE'"];
        if let Some(declaration) = declarations.get(shape.usize(..24)) {
            write!(self.text, " {declaration}").unwrap();
        }
        for attribute in ["x", "y", "p:x"] {
            if shape.u8(..3) == 0 {
                let value = if shape.u8(..16) == 0 { String::new() } else { self.value(shape) };
                write!(self.text, " {attribute}='{value}'").unwrap();
            }
        }
        if let Some(attribute) = ["id", "xml:id"].get(shape.usize(..8)) {
            self.ids += 1;
            write!(self.text, " {attribute}='i{}'", self.ids).unwrap();
        }
    }
}
