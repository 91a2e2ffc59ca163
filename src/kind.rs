//! What a node stands for, and how the name of its label says so.
//!
//! In the tree of a document, a label's name is a mark and then text. No XML name starts with a mark,
//! so parts of different kinds never share a label. `docs/format.md` lists the marks.

/// The kind of document that a tree was read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Document {
    /// The tree came from arrays or events.
    #[default]
    None = 0,
    /// An XML document.
    Xml = 1,
    /// One JSON value.
    Json = 2,
    /// A sequence of JSON values, under an added root.
    JsonLines = 3,
}

/// What a node stands for. The numbers are those of the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A node of a tree that came from no document.
    Node = 0,
    /// The root over the top-level nodes of XML: elements, comments, instructions and the doctype.
    Document = 1,
    /// An XML element.
    Element = 2,
    /// An XML attribute or namespace declaration. Its one child is a [`Text`](Self::Text) with the same value.
    Attribute = 3,
    /// XML text.
    Text = 4,
    /// An XML comment.
    Comment = 5,
    /// An XML processing instruction. Its name is the target.
    Instruction = 6,
    /// An XML doctype. Its value is all of `<!DOCTYPE ...>`, as written.
    Doctype = 7,
    /// An XML declaration, kept only if it changes how the document is read. Its value is like
    /// `version="1.1" standalone="yes"`.
    Declaration = 8,
    /// A JSON object. Its children are keys.
    Object = 9,
    /// A JSON array, or the root over the records of JSON Lines.
    Array = 10,
    /// A key of a JSON object. Its one child is its value.
    Key = 11,
    /// A JSON string.
    String = 12,
    /// A JSON number.
    Number = 13,
    /// JSON's `true` or `false`.
    Boolean = 14,
    /// JSON's `null`.
    Null = 15,
    /// The root over several files.
    Collection = 16,
    /// A file of a collection. Its value is its path, and its children are its top-level nodes.
    File = 17,
}

/// The mark of XML text, an attribute's value or a JSON string.
pub(crate) const TEXT: u8 = b'"';
pub(crate) const ATTRIBUTE: u8 = b'@';
pub(crate) const KEY: u8 = b'.';
/// The mark of a number, `true`, `false` or `null`.
pub(crate) const LITERAL: u8 = b'=';
pub(crate) const INSTRUCTION: u8 = b'?';
/// Before another mark: the text is in the store.
pub(crate) const STORED: u8 = b'*';

/// The name of the array over the records of JSON Lines.
pub(crate) const RECORDS: &[u8] = b"records";

/// In the value of XML text, stands for the `&` of a reference that could not be resolved. No
/// version of XML allows this character.
pub(crate) const UNRESOLVED: u8 = 0;

/// The kinds that one name stands for in XML, in JSON, and in both.
const XML_NAMES: [(&[u8], Kind); 4] = [
    (b"#document", Kind::Document),
    (b"#comment", Kind::Comment),
    (b"#doctype", Kind::Doctype),
    (b"#declaration", Kind::Declaration),
];
const JSON_NAMES: [(&[u8], Kind); 7] = [
    (b"object", Kind::Object),
    (b"array", Kind::Array),
    (RECORDS, Kind::Array),
    (b"string", Kind::String),
    (b"number", Kind::Number),
    (b"boolean", Kind::Boolean),
    (b"null", Kind::Null),
];
const SHARED_NAMES: [(&[u8], Kind); 2] = [(b"#collection", Kind::Collection), (b"#file", Kind::File)];

impl Kind {
    /// The mark that stands before the text of such a node in the name of its label.
    pub(crate) fn mark(self) -> &'static [u8] {
        match self {
            Self::Text | Self::String => &[TEXT],
            Self::Attribute => &[ATTRIBUTE],
            Self::Key => &[KEY],
            Self::Number | Self::Boolean | Self::Null => &[LITERAL],
            Self::Instruction => &[INSTRUCTION],
            _ => &[],
        }
    }

    /// The name of the label of such a node, where the name holds no text. Empty if it always does.
    pub(crate) fn fixed_name(self) -> &'static [u8] {
        let mut names = XML_NAMES.iter().chain(&JSON_NAMES).chain(&SHARED_NAMES);
        names.find(|(_, kind)| *kind == self).map_or(&[], |(name, _)| name)
    }
}

/// Where the name or the value of a label's nodes is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source<'a> {
    /// They have none.
    None,
    /// In the label, and so the same for all of them.
    Label(&'a [u8]),
    /// In the label's column of the store. In a tree from no document, a node may have none there.
    Store,
    /// It is the value of the next node, the only child.
    Child,
}

/// All that a label says about its nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Meaning<'a> {
    pub kind: Kind,
    pub name: Source<'a>,
    pub value: Source<'a>,
}

impl<'a> Meaning<'a> {
    /// Reads the name of a label. One that means nothing in the document gives [`Kind::Node`].
    pub fn of(document: Document, name: Option<&'a [u8]>) -> Self {
        let named = |kind, name, value| Self { kind, name: Source::Label(name), value };
        let unnamed = |kind, value| Self { kind, name: Source::None, value };
        let Some(name) = name else { return unnamed(Kind::Node, Source::Store) };
        let is_xml = document == Document::Xml;
        let text = if is_xml { Kind::Text } else { Kind::String };
        match (name, is_xml) {
            _ if document == Document::None => named(Kind::Node, name, Source::Store),
            ([TEXT, value @ ..], _) => unnamed(text, Source::Label(value)),
            ([STORED, TEXT, ..], _) => unnamed(text, Source::Store),
            ([ATTRIBUTE, name @ ..], true) => named(Kind::Attribute, name, Source::Child),
            ([INSTRUCTION, target @ ..], true) => named(Kind::Instruction, target, Source::Store),
            ([KEY, key @ ..], false) => named(Kind::Key, key, Source::None),
            ([STORED, KEY, ..], false) => Self { kind: Kind::Key, name: Source::Store, value: Source::None },
            ([STORED, LITERAL, ..], false) => unnamed(Kind::Number, Source::Store),
            ([LITERAL, value @ ..], false) => match value {
                b"true" | b"false" => unnamed(Kind::Boolean, Source::Label(value)),
                b"null" => unnamed(Kind::Null, Source::Label(value)),
                _ => unnamed(Kind::Number, Source::Label(value)),
            },
            ([first, ..], true) if *first != b'#' => named(Kind::Element, name, Source::None),
            _ => {
                let own: &[_] = if is_xml { &XML_NAMES } else { &JSON_NAMES };
                match own.iter().chain(&SHARED_NAMES).find(|(fixed, _)| *fixed == name).map(|&(_, kind)| kind) {
                    Some(kind @ (Kind::Comment | Kind::Doctype | Kind::Declaration | Kind::File)) => {
                        unnamed(kind, Source::Store)
                    }
                    Some(kind) => unnamed(kind, Source::None),
                    None => named(Kind::Node, name, Source::None),
                }
            }
        }
    }
}
