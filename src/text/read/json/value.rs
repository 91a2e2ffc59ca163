//! One JSON value, from the parser's events to the builder's.

use json_event_parser::{JsonEvent, JsonSyntaxError};

use super::parser::Parser;
use super::string::read_string;
use crate::Result;
use crate::compress::ShapeBuilder as Builder;
use crate::memory::TryPush;
use crate::text::names::TEXT;
use crate::text::names::json::{ARRAY, BOOLEAN, KEY, LITERAL, NULL, NUMBER, OBJECT, STRING};
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};
use crate::text::read::source::Source;
use crate::text::read::{MarkedName, NO_COMMENTS};

/// The most that the parser sees at once. This bounds its copy of a string, and is the limit on
/// the length of a number.
const VIEW: usize = 64 << 10;

pub struct ValueReader {
    values: bool,
    /// For each open container, whether it is an object.
    containers: Vec<bool>,
    name: MarkedName,
}

impl ValueReader {
    pub fn new(values: bool) -> Self {
        Self { values, containers: Vec::new(), name: MarkedName::default() }
    }

    /// Consumes the value that the source starts with.
    pub fn read(&mut self, source: &mut Source, builder: &mut Builder) -> Parsed<()> {
        let mut parser = Parser::default();
        loop {
            self.read_event(&mut parser, source, builder)?;
            if self.containers.is_empty() {
                return Ok(());
            }
            parser.follow(&self.containers);
        }
    }

    fn read_event(&mut self, parser: &mut Parser, source: &mut Source, builder: &mut Builder) -> Parsed<()> {
        // The loop ends at a string that the parser cannot read: a long one, one with half of a
        // surrogate pair, or a faulty one.
        let string_start = loop {
            let text = source.text().as_bytes();
            let view = &text[..text.len().min(VIEW)];
            let view_start = parser.fed();
            let step = parser.parse_next(view, source.is_complete() && view.len() == text.len());
            match step.event {
                Some(Ok(event)) => {
                    self.add(&event, text_of(&event).as_bytes(), builder)?;
                    source.consume(step.consumed_bytes);
                    return Ok(());
                }
                Some(Err(error)) => {
                    let at = view.len().min(error.location().start.offset.saturating_sub(view_start) as usize);
                    match view.iter().position(|&byte| byte == b'"') {
                        Some(quote) if quote < at || quote == at && is_cut_off(&error) => break quote,
                        _ => {
                            let fault = explain(&error, &text[at..]);
                            source.consume(at);
                            return Err(fault);
                        }
                    }
                }
                None if step.consumed_bytes > 0 => source.consume(step.consumed_bytes),
                None if view.first() == Some(&b'"') => break 0,
                None if view.len() == VIEW => {
                    return Err(Fault::limit(0, format_args!("a number may not be as long as {} KiB", VIEW >> 10)));
                }
                None => source.read_more()?,
            }
        };

        // The parser is still waiting for that token. An empty string stands in for it.
        source.consume(string_start);
        let event =
            parser.parse_next(b"\"\"", false).event.ok_or_else(|| syntax!(0, "a string is not allowed here"))?;
        let event = event.map_err(|error| explain(&error, b"\""))?;
        let wanted = self.values || matches!(event, JsonEvent::ObjectKey(_));
        let mut text = Vec::new();
        read_string(source, wanted.then_some(&mut text))?;
        Ok(self.add(&event, &text, builder)?)
    }

    fn add(&mut self, event: &JsonEvent, text: &[u8], builder: &mut Builder) -> Result<()> {
        let (mark, kind) = match event {
            JsonEvent::StartObject | JsonEvent::StartArray => {
                let is_object = matches!(event, JsonEvent::StartObject);
                self.containers.try_push(is_object)?;
                return builder.open_named(if is_object { OBJECT } else { ARRAY });
            }
            JsonEvent::EndObject | JsonEvent::EndArray => {
                self.containers.pop();
                return self.close_value(builder);
            }
            JsonEvent::ObjectKey(_) => return builder.open_named(self.name.start(KEY)?.append(text)?.as_bytes()),
            JsonEvent::String(_) => (TEXT, STRING),
            JsonEvent::Number(_) => (LITERAL, NUMBER),
            JsonEvent::Boolean(_) => (LITERAL, BOOLEAN),
            JsonEvent::Null => (LITERAL, NULL),
        };
        builder.open_named(if self.values { self.name.start(mark)?.append(text)?.as_bytes() } else { kind })?;
        self.close_value(builder)
    }

    /// Closes a value, and its key if it has one.
    fn close_value(&self, builder: &mut Builder) -> Result<()> {
        if self.containers.last() == Some(&true) {
            builder.close()?;
        }
        builder.close()
    }
}

fn text_of<'a>(event: &'a JsonEvent) -> &'a str {
    match event {
        JsonEvent::String(text) | JsonEvent::Number(text) | JsonEvent::ObjectKey(text) => text,
        JsonEvent::Boolean(true) => "true",
        JsonEvent::Boolean(false) => "false",
        JsonEvent::Null => "null",
        _ => "",
    }
}

fn is_cut_off(error: &JsonSyntaxError) -> bool {
    error.message().contains("end of file")
}

/// Words the parser's error, naming the extensions of JSON that people meet most. `rest` is the
/// text from the error on.
fn explain(error: &JsonSyntaxError, rest: &[u8]) -> Fault {
    let next = rest.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    match (rest, next) {
        _ if is_cut_off(error) => syntax!(0, "the document is cut off: it ends inside a value"),
        ([b'/', b'/' | b'*', ..] | [b'#', ..], _) => syntax!(0, "{NO_COMMENTS}"),
        ([b'\'', ..], _) => syntax!(0, "JSON strings need double quotes"),
        _ if rest.starts_with(b"NaN") || rest.starts_with(b"Infinity") => {
            syntax!(0, "JSON has no NaN or Infinity; write null or a string instead")
        }
        (_, Some(c)) if !c.is_ascii_graphic() && c != ' ' && c != '\n' => syntax!(0, "unexpected character {c:?}"),
        _ => {
            let (initial, tail) = error.message().split_at_checked(1).unwrap_or_default();
            syntax!(0, "{}{}", initial.chars().next().unwrap_or(' ').to_ascii_lowercase(), Excerpt(tail))
        }
    }
}
