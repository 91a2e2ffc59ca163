//! The names of encodings, as the web, Python, Java and Windows spell them.

use encoding_rs::{Encoding, WINDOWS_1252};

#[derive(Clone, Copy, PartialEq)]
pub enum Charset {
    Ascii,
    /// ISO-8859-1 proper. The library, as browsers do, would read it as Windows-1252.
    Latin1,
    /// A code page that the library lacks, by the characters of its upper half.
    Table(&'static str),
    Utf32 {
        big_endian: bool,
    },
    Library(&'static Encoding),
}

/// Names without their punctuation, each with one that the library knows.
#[rustfmt::skip]
const ALIASES: [(&[&str], &str); 21] = [
    (&["utf8", "utf8sig", "utf8bom", "u8", "65001"], "utf-8"),
    (&["utf16", "utf16le", "u16", "ucs2", "ucs2le", "1200", "unicodelittle", "unicodelittleunmarked"], "utf-16le"),
    (&["utf16be", "ucs2be", "1201", "unicodebig", "unicodebigunmarked"], "utf-16be"),
    (&["932", "943", "31j", "shiftjis", "sjis", "mskanji"], "shift_jis"),
    (&["eucjp", "ujis", "51932"], "euc-jp"),
    (&["iso2022jp", "50220"], "iso-2022-jp"),
    (&["936", "gbk", "gb2312", "gb231280", "gb23121980", "euccn"], "gbk"),
    (&["gb18030", "gb180302000", "54936"], "gb18030"),
    (&["949", "euckr", "uhc", "ksc5601", "ksc56011987", "ksx1001"], "euc-kr"),
    (&["950", "big5", "big5hkscs", "big5tw", "hkscs"], "big5"),
    (&["874", "tis620", "thai"], "windows-874"),
    (&["866"], "ibm866"),
    (&["koi8r", "20866"], "koi8-r"),
    (&["koi8u", "21866"], "koi8-u"),
    (&["macroman", "10000"], "macintosh"),
    (&["maccyrillic"], "x-mac-cyrillic"),
    (&["latin", "819", "28591"], "latin1"),
    (&["latin7", "l7"], "iso-8859-13"),
    (&["latin8", "l8"], "iso-8859-14"),
    (&["latin9", "latin0"], "iso-8859-15"),
    (&["latin10", "l10"], "iso-8859-16"),
];

/// The code pages of the Windows console in America and in western Europe.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

impl Charset {
    pub fn named(label: &str) -> Option<Self> {
        let mut room = [0; 32];
        let bare = joined(&mut room, label.bytes().filter(u8::is_ascii_alphanumeric))?;
        // A code page is known by its number, whoever's it is said to be.
        let vendors = ["xwindows", "windows", "win", "cp", "ms", "xibm", "ibm", "ansi"];
        let mut numbers = vendors.iter().filter_map(|vendor| bare.strip_prefix(vendor));
        let name = numbers.find(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).unwrap_or(bare);
        let encoding = match name {
            "ascii" | "usascii" | "us" | "646" | "iso646us" | "ansix341968" | "csascii" | "367" | "20127" => {
                return Some(Self::Ascii);
            }
            "437" => return Some(Self::Table(CP437)),
            "850" => return Some(Self::Table(CP850)),
            "utf32" | "utf32le" | "u32" | "ucs4" | "ucs4le" => return Some(Self::Utf32 { big_endian: false }),
            "utf32be" | "ucs4be" => return Some(Self::Utf32 { big_endian: true }),
            _ => library("", label)
                .or_else(|| library("", ALIASES.iter().find(|(names, _)| names.contains(&name))?.1))
                .or_else(|| library("", name))
                .or_else(|| library("windows-", name))
                .or_else(|| library("iso-ir-", name.strip_prefix("isoir")?))
                .or_else(|| library("iso-8859-", part_of_8859(name)?))?,
        };
        Some(if encoding == WINDOWS_1252 && !name.ends_with("1252") { Self::Latin1 } else { Self::Library(encoding) })
    }
}

/// The number of the part in a name such as `iso885911987`, which may end in a year.
fn part_of_8859(name: &str) -> Option<&str> {
    let digits = name.strip_prefix("iso").unwrap_or(name).strip_prefix("8859")?;
    Some(if digits.len() > 4 { &digits[..digits.len() - 4] } else { digits })
}

fn library(prefix: &str, name: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(joined(&mut [0; 64], prefix.bytes().chain(name.bytes()))?.as_bytes())
}

/// The bytes in lower case, if they fit.
fn joined(room: &mut [u8], bytes: impl Iterator<Item = u8>) -> Option<&str> {
    let mut length = 0;
    for byte in bytes {
        *room.get_mut(length)? = byte.to_ascii_lowercase();
        length += 1;
    }
    str::from_utf8(&room[..length]).ok()
}
