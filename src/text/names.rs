//! The characters and names that a format allows, for its reader and its writer.

pub mod xml {
    /// Whether XML 1.0 allows the character anywhere.
    pub fn is_char(c: char) -> bool {
        matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
    }

    fn is_name_start(c: char) -> bool {
        if c.is_ascii() {
            return c.is_ascii_alphabetic() || c == '_' || c == ':';
        }
        matches!(u32::from(c), 0xc0..=0xd6 | 0xd8..=0xf6 | 0xf8..=0x2ff | 0x370..=0x37d | 0x37f..=0x1fff
            | 0x200c..=0x200d | 0x2070..=0x218f | 0x2c00..=0x2fef | 0x3001..=0xd7ff | 0xf900..=0xfdcf
            | 0xfdf0..=0xfffd | 0x10000..=0xeffff)
    }

    pub fn is_name_char(c: char) -> bool {
        is_name_start(c)
            || matches!(c, '0'..='9' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}')
    }

    /// The name that `text` starts with, which is empty if it starts with none.
    #[inline]
    pub fn leading_name(text: &str) -> &str {
        const IN_NAME: [bool; 256] = {
            let (mut table, mut byte) = ([false; 256], 0u8);
            while byte < 128 {
                table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':' | b'-' | b'.');
                byte += 1;
            }
            table
        };
        let bytes = text.as_bytes();
        let length = bytes.iter().take_while(|&&byte| IN_NAME[usize::from(byte)]).count();
        match (bytes.first(), bytes.get(length)) {
            (_, Some(0x80..)) => leading_wide_name(text),
            (Some(b'0'..=b'9' | b'-' | b'.'), _) => "",
            _ => &text[..length],
        }
    }

    fn leading_wide_name(text: &str) -> &str {
        if !text.starts_with(is_name_start) {
            return "";
        }
        &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())]
    }

    pub fn is_name(text: &str) -> bool {
        !text.is_empty() && leading_name(text).len() == text.len()
    }
}
