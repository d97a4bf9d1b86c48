//! Bytes to text, for files as editors and word processors save them.

use encoding_rs::{Encoding, WINDOWS_1252};
use std::borrow::Cow;

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Nothing marked the encoding and it was not UTF-8, so it was taken for Windows-1252.
    pub guessed: bool,
}

/// Decodes UTF-8, marked UTF-16 or Windows-1252. An error names the cause.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is UTF-32".to_owned());
    }
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        return text.map(|text| Decoded { text, guessed: false }).ok_or_else(|| {
            format!("its byte-order mark says {}, but its text is not", encoding.name())
        });
    }
    if bytes.iter().take(4).any(|&byte| byte == 0) {
        return Err("it is binary, or UTF-16 without a byte-order mark".to_owned());
    }
    Ok(match std::str::from_utf8(bytes) {
        Ok(text) => Decoded { text: text.into(), guessed: false },
        Err(_) => {
            Decoded { text: WINDOWS_1252.decode_without_bom_handling(bytes).0, guessed: true }
        }
    })
}

/// Makes every line end a linefeed, and drops a byte-order mark and a DOS end-of-file mark.
pub fn normalise(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// White space, with the invisible characters that copying from a page or joining files brings in.
#[inline]
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// For a character that typesetting puts in the place of plain ones: its name, and what to type.
pub fn typographic(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '‘' | '’' | '‚' => ("curly quote", "'"),
        '“' | '”' | '„' => ("curly quote", "\""),
        '‐' | '‑' => ("typographic hyphen", "-"),
        '–' => ("en dash", "-"),
        '—' => ("em dash", "-"),
        '−' => ("typographic minus sign", "-"),
        '∗' => ("typographic asterisk", "*"),
        '…' => ("one-character ellipsis", "..."),
        '\u{ad}' => ("soft hyphen", ""),
        'ﬀ' => ("ligature", "ff"),
        'ﬁ' => ("ligature", "fi"),
        'ﬂ' => ("ligature", "fl"),
        'ﬃ' => ("ligature", "ffi"),
        'ﬄ' => ("ligature", "ffl"),
        _ => return None,
    })
}

/// Says what a [`typographic`] character is and what to type in its place.
pub fn typographic_advice(c: char) -> Option<String> {
    let (name, plain) = typographic(c)?;
    let advice =
        if plain.is_empty() { "delete it".to_owned() } else { format!("type {plain} instead") };
    Some(format!("{name} {c} (U+{:04X}): {advice}", c as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> (String, bool) {
        let decoded = decode(bytes).unwrap();
        (normalise(&decoded.text).into_owned(), decoded.guessed)
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        assert_eq!(text(b"\xef\xbb\xbf\xc3\xa9\r\nx\r"), ("é\nx\n".to_owned(), false));
        assert_eq!(text(b"\xff\xfe\xe9\0\n\0"), ("é\n".to_owned(), false));
        assert_eq!(text(b"\xfe\xff\0\xe9\0\n"), ("é\n".to_owned(), false));
        assert_eq!(text(b"\xe9\n\x1a"), ("é\n".to_owned(), true));
    }

    #[test]
    fn what_cannot_be_decoded_is_named() {
        let cause = |bytes| decode(bytes).err().unwrap();
        assert!(cause(b"(\0a\0").contains("UTF-16 without"));
        assert!(cause(b"\xff\xfe\0\0(\0\0\0").contains("UTF-32"));
        assert!(cause(b"\xef\xbb\xbf\xe9").contains("says UTF-8"));
    }
}
