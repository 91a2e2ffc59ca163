//! Files as people have them give the same tree as clean ones.

use std::io::{self, ErrorKind, Read};

use crate::*;

const XML: &str = "<r é='😀'>\n<a>]]&amp;\u{feff}&#233;</a><![CDATA[\n]]><!--c--><?p?>\n<b/></r>";
const JSON: &str = "{\"é\":[-1.5e3,true,\n\"😀\\ud83d\\ude00\\ud800\\n\"],\n\"b\":null}";
const JSON_LINES: &str = "{\"é\":1}\n12\n\"😀\"\n345";
const LENIENT: &str = "\u{1e}/* é **/[NaN, // é\n-Infinity,]{}#\n\u{feff}Infinity";
const SEVERAL: &str = "<a b = '1' ></a >\u{feff}<?xml version='1.1'?>\n<!DOCTYPE b SYSTEM '>'><b>&#1;&c;</b>";

fn wide_encodings(text: &str) -> [Vec<u8>; 4] {
    let (narrow, wide) = (|| text.encode_utf16(), || text.chars().map(u32::from));
    [
        narrow().flat_map(u16::to_le_bytes).collect(),
        narrow().flat_map(u16::to_be_bytes).collect(),
        wide().flat_map(u32::to_le_bytes).collect(),
        wide().flat_map(u32::to_be_bytes).collect(),
    ]
}

#[test]
fn marks_encodings_line_ends_and_gzip_make_no_difference() {
    for clean in [XML, JSON, JSON_LINES] {
        let mut files = Vec::new();
        for text in [
            clean.to_owned(),
            format!("\u{feff}{clean}"),
            format!("\n \n{clean}\n\n"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
        ] {
            files.extend(wide_encodings(&text));
            files.push(text.into_bytes());
        }
        let expected = with_values(clean);
        for file in files {
            let members = file.chunks(file.len() / 3).flat_map(gzip).collect();
            for bytes in [gzip(&file), members, file] {
                assert_eq!(with_values(&bytes).as_bytes(), expected.as_bytes(), "{bytes:?}");
            }
        }
    }
}

#[test]
fn a_block_may_end_anywhere() {
    let with_doctype = format!("<?xml version='1.0'?><!DOCTYPE r [<!ENTITY e '>'><!--]>-->]>{XML}");
    for clean in [&with_doctype, JSON, JSON_LINES, LENIENT, SEVERAL] {
        let expected = shape(&with_values(clean));
        let document = clean.replace('\n', "\r\n");
        for inside in 0..=document.len() {
            assert_eq!(shape(&with_values(" ".repeat(BLOCK - inside) + &document)), expected, "after {inside} bytes");
        }
    }
    for inside in 0..7 {
        assert_malformed("\n".repeat(BLOCK - inside) + "<a>]]></a>", ((BLOCK - inside + 1) as u64, 4), "]]>");
    }
}

#[test]
fn declared_encodings_are_followed() {
    for (encoding, bytes, text) in [
        ("ISO-8859-1", &b"\xe9\x80"[..], "é\u{80}"),
        ("latin-1", b"\xe9", "é"),
        ("windows-1252", b"\xe9\x80", "é€"),
        ("iso-8859-15", b"\xa4", "€"),
        ("KOI8-R", b"\xc4\xc1", "да"),
        ("Shift_JIS", b"\x95\x5c", "表"),
        ("EUC-JP", b"\xc6\xfc", "日"),
        ("GB2312", b"\xd6\xd0", "中"),
        ("cp932", b"\x93\x8c", "東"),
        ("MS936", b"\xd6\xd0", "中"),
        ("cp949", b"\xc7\xd1", "한"),
        ("cp950", b"\xa4\xa4", "中"),
        ("euc_jp", b"\xc6\xfc", "日"),
        ("EUC_KR", b"\xc7\xd1", "한"),
        ("iso2022_jp", b"\x1b$BF|\x1b(B", "日"),
        ("ISO8859_1", b"\xe9\x80", "é\u{80}"),
        ("iso_8859_15", b"\xa4", "€"),
        ("latin_2", b"\xb1", "ą"),
        ("latin9", b"\xa4", "€"),
        ("Cp1252", b"\x80", "€"),
        ("win-1251", b"\xe4", "д"),
        ("cp874", b"\xa1", "ก"),
        ("koi8_u", b"\xa4", "є"),
        ("mac_roman", b"\x8e", "é"),
        ("cp437", b"\x80\xe1\xfe", "Çß■"),
        ("IBM850", b"\x9d\xff", "Ø\u{a0}"),
        ("iso_8859_2_1987", b"\xb1", "ą"),
        ("iso_ir_100", b"\xe9\x80", "é\u{80}"),
        ("UTF8", "é".as_bytes(), "é"),
        ("utf_16_le", "é".as_bytes(), "é"),
        ("US-ASCII", b"&#233;", "é"),
        ("utf-16", "é".as_bytes(), "é"),
    ] {
        let start = format!("\n<?xml version='1.0' encoding = '{encoding}'?><a>");
        assert_eq!(shape(&with_values([start.as_bytes(), bytes, b"</a>"].concat())), format!("a(\"{text})"));
    }
    assert_eq!(shape(&with_values("\u{feff}<?xml version='1.0' encoding='latin1'?><é/>")), "é");
}

#[test]
fn a_stated_encoding_overrides_a_declaration_but_not_a_mark() {
    let read = |document: &[u8], encoding: &str| {
        let mut read_options = ReadOptions::default();
        (read_options.values, read_options.encoding) = (true, Some(encoding.into()));
        text::read(document, &read_options, &Options::new()).map(|tree| shape(&tree))
    };
    assert_eq!(read(b"\"\xe7\x80\"", "windows-1252").unwrap(), "\"ç€");
    assert_eq!(read(b"<?xml version='1.0' encoding='EBCDIC'?><a>\xe7</a>", "latin1").unwrap(), "a(\"ç)");
    assert_eq!(read("<?xml version='1.0' encoding='ascii'?><ç/>".as_bytes(), "utf8").unwrap(), "ç");
    assert_eq!(read("\u{feff}\"ç\"".as_bytes(), "cp1252").unwrap(), "\"ç");
    assert_eq!(read(&wide_encodings("\"ç\"")[1], "utf-16").unwrap(), "\"ç");
    assert!(matches!(read(b"\"\xe7\"", "ascii"), Err(Error::Syntax { column: 2, .. })));
    assert!(matches!(read(b"1", "klingon"), Err(Error::InvalidArgument { .. })));
}

#[test]
fn bytes_that_cannot_be_decoded_are_never_guessed_at() {
    assert_malformed(b"<a>\ncaf\xe9</a>", (2, 4), "byte 0xe9 does not start a valid UTF-8");
    assert_malformed(b"[\"caf\xe9\"]", (1, 6), "--encoding");
    assert_malformed("<?xml version='1.0' encoding='US-ASCII'?>\n<a>é</a>", (2, 4), "0xc3 is not US-ASCII");
    assert_malformed(b"[\"\x1b$BF|\x1b(B\"]", (1, 3), "--encoding");
    assert_malformed(b"<a/>\xc3", (1, 5), "UTF-8");
    assert_malformed(b"\xff\xfe[\0]\0\n", (1, 3), "UTF-16LE");
    assert_malformed(b"[\0\0\0\0\xd8\0\0", (1, 2), "UTF-32");
    assert_malformed("<?xml version='1.0' encoding='EBCDIC'?><a/>", (1, 1), "\"EBCDIC\" is not supported");
    // The first fault is the one reported.
    assert_malformed(b"<a></b>\xe9", (1, 4), "expected </a>");
}

#[test]
fn what_is_no_document_is_called_so() {
    assert_malformed("", (1, 1), "empty");
    assert_malformed("\u{feff}\n", (2, 1), "empty");
    assert_malformed("id,name\n1,x", (1, 1), "neither XML nor JSON");
    for (document, words) in [
        (&b"```json\n{}\n```"[..], "Markdown fence"),
        (b"HTTP/1.1 200 OK\r\n\r\n{}", "HTTP headers"),
        (b"<!doctype html>", "HTML"),
        (b"\x4c\x6f\xa7\x94\x93", "EBCDIC"),
        (b"\x5d\0\0\x80\0", "lzma"),
        (b"\x78\x9c\xab", "zlib"),
        (b"nan", "NaN"),
    ] {
        assert_malformed(document, (1, 1), words);
    }
    assert_malformed(b"\xfd7zXZ\0\0", (1, 1), "xz");
    assert_malformed(structure("[]").as_bytes(), (1, 1), "compressed tree already");
    assert_malformed(gzip(gzip("[]")), (1, 1), "gzip data inside");
}

#[test]
fn every_cut_is_refused() {
    for whole in [XML.into(), JSON.into(), gzip(XML), gzip(JSON_LINES)] {
        for length in 0..whole.len() {
            assert!(
                matches!(read_as(&whole[..length], None, true), Err(Error::Syntax { .. })),
                "{length} of {whole:?}"
            );
        }
    }
    let mut damaged = gzip("[1]");
    let checksum = damaged.len() - 8;
    damaged[checksum] ^= 1;
    assert_malformed(damaged, (1, 4), "gzip data is damaged");
}

#[test]
fn the_name_of_a_file_settles_only_what_its_content_cannot() {
    let folder = tempfile::tempdir().unwrap();
    for (name, content, expected) in [
        ("a.json", "<a/>", Document::Xml),
        ("a.xml", "[]", Document::Json),
        ("a", "[]\n[]", Document::JsonLines),
        ("a.jsonl", "[\n]", Document::Json),
        ("a.jsonl", "[]\n", Document::JsonLines),
        ("a.NDJSON.gz", "[]", Document::JsonLines),
        ("a.jsonl.zst", "[]", Document::JsonLines),
        ("a.jsonl", "", Document::JsonLines),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        assert_eq!(text::read_file(&path, &ReadOptions::default(), &Options::new()).unwrap().document(), expected);
    }
}

/// Gives a byte at a time, is interrupted before each, and ends as told.
struct Awkward<'a> {
    bytes: &'a [u8],
    interrupted: bool,
    end: Option<ErrorKind>,
}

impl Read for Awkward<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted ^= true;
        match self.end {
            _ if self.interrupted => Err(ErrorKind::Interrupted.into()),
            Some(kind) if self.bytes.is_empty() => Err(kind.into()),
            _ => self.bytes.read(&mut buffer[..1]),
        }
    }
}

#[test]
fn a_slow_reader_is_waited_for_and_a_failing_one_is_reported() {
    for bytes in [JSON_LINES.into(), gzip(XML)] {
        let read = |end| {
            text::read(Awkward { bytes: &bytes, interrupted: false, end }, &ReadOptions::default(), &Options::new())
        };
        assert_eq!(read(None).unwrap().as_bytes(), structure(&bytes).as_bytes());
        assert!(
            matches!(read(Some(ErrorKind::TimedOut)), Err(Error::Io(error)) if error.kind() == ErrorKind::TimedOut)
        );
    }
}
