//! Seeded documents, spelled in many ways, against the shapes that they were generated from.

use fastrand::Rng;

use crate::*;

const NAMES: [&str; 5] = ["a", "b", "p:a", "é-1", "object"];
const CHARS: [char; 14] = ['a', ' ', '\n', '\r', '\t', '<', '>', '&', '"', '\'', ']', '\\', 'é', '😀'];

/// A document, and the shape of its tree with values.
struct Sample {
    document: String,
    shape: String,
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn some_text(rng: &mut Rng) -> String {
    (0..rng.usize(1..5)).map(|_| pick(rng, &CHARS)).collect()
}

fn with_children(name: &str, children: &[String]) -> String {
    if children.is_empty() { name.to_owned() } else { format!("{name}({})", children.join(" ")) }
}

fn spell_xml(rng: &mut Rng, text: &str, in_content: bool) -> String {
    let spell = |c: char| match rng.u8(..4) {
        0 => format!("&#x{:x};", u32::from(c)),
        1 if in_content && c != '\r' => format!("<![CDATA[{c}]]><!-- -->"),
        _ if c.is_control() || "<>&\"".contains(c) => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    text.chars().map(spell).collect()
}

fn element(rng: &mut Rng, depth: u32) -> Sample {
    let name = pick(rng, &NAMES);
    let mut document = format!("<{name}");
    let mut children = Vec::new();
    for key in &NAMES[rng.usize(2..=NAMES.len())..] {
        let value = some_text(rng);
        document += &format!("\n{key} = \"{}\"", spell_xml(rng, &value, false));
        children.push(format!("@{key}(\"{value})"));
    }
    document += ">";
    for _ in 0..rng.u32(..=depth) {
        let (child, text) = (element(rng, depth - 1), some_text(rng));
        document += &(child.document + &spell_xml(rng, &text, true));
        children.extend([child.shape, format!("\"{text}")]);
    }
    Sample { document: format!("{document}</{name}>"), shape: with_children(name, &children) }
}

fn json_string(rng: &mut Rng, mark: char) -> Sample {
    let text = some_text(rng);
    let spell = |c: char| match rng.bool() || c.is_control() || "\"\\".contains(c) {
        true => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")).collect(),
        false => c.to_string(),
    };
    Sample { document: format!("\"{}\"", text.chars().map(spell).collect::<String>()), shape: format!("{mark}{text}") }
}

fn json_value(rng: &mut Rng, depth: u32) -> Sample {
    match rng.u32(..2 + 2 * depth) {
        0 => json_string(rng, '"'),
        1 => {
            let literal = pick(rng, &["0", "-0.0", "1e5", "1.50E-3", "true", "false", "null"]);
            Sample { document: literal.to_owned(), shape: format!("={literal}") }
        }
        kind => {
            let is_object = kind % 2 == 0;
            let member = |_| {
                let (key, value) = (json_string(rng, '.'), json_value(rng, depth - 1));
                match is_object {
                    true => {
                        (format!("{} :{}", key.document, value.document), with_children(&key.shape, &[value.shape]))
                    }
                    false => (value.document, value.shape),
                }
            };
            let (members, children): (Vec<_>, Vec<_>) = (0..kind / 2 % 4).map(member).unzip();
            let (name, open, close) = if is_object { ("object", '{', '}') } else { ("array", '[', ']') };
            Sample {
                document: format!("{open}{}{close}", members.join(",\r\n")),
                shape: with_children(name, &children),
            }
        }
    }
}

fn samples() -> impl Iterator<Item = (Rng, Sample)> {
    (0..300).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let sample = if seed % 2 == 0 { element(&mut rng, 4) } else { json_value(&mut rng, 4) };
        (rng, sample)
    })
}

#[test]
fn documents_give_their_shape_and_survive_extraction() {
    for (_, sample) in samples() {
        let tree = with_values(&sample.document);
        assert_eq!(shape(&tree), sample.shape, "{}", sample.document);
        assert_eq!(with_values(extract(&tree, 0)).as_bytes(), tree.as_bytes(), "{}", sample.document);
        let bare = structure(&sample.document);
        assert_eq!(structure(extract(&bare, 0)).as_bytes(), bare.as_bytes(), "{}", sample.document);
    }
}

#[test]
fn a_mutated_document_is_refused_in_place_or_survives_extraction() {
    let (mut accepted, mut refused) = (0, 0);
    for (mut rng, sample) in samples() {
        for _ in 0..10 {
            let mut bytes = sample.document.clone().into_bytes();
            let at = rng.usize(..bytes.len());
            bytes[at] = pick(&mut rng, b"<>/&;#\"'=![]{}-?\\:, \n0a\xe9\0");
            match read_as(&bytes, None, true) {
                Ok(tree) => {
                    assert_eq!(with_values(extract(&tree, 0)).as_bytes(), tree.as_bytes());
                    accepted += 1;
                }
                Err(Error::Syntax { line, column, .. }) => {
                    assert!(line >= 1 && column >= 1 && line + column <= bytes.len() as u64 + 2);
                    refused += 1;
                }
                Err(error) => panic!("{error}: {bytes:?}"),
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}
