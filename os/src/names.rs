//! File names, arguments and environment variables, which are any bytes, as text and back.
//!
//! A byte that is not UTF-8 becomes one of the last 128 code points, which are for private use.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

/// The code point of a byte is this much more than the byte.
const BYTE_BASE: u32 = 0x10_ff00;

fn byte_of(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(BYTE_BASE)?).ok().filter(|byte| !byte.is_ascii())
}

fn char_of(byte: u8) -> char {
    char::from_u32(BYTE_BASE + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Text from which [`to_system_name`] gives `name` back.
pub fn from_system_name(name: &OsStr) -> String {
    let mut text = String::with_capacity(name.len());
    for chunk in name.as_bytes().utf8_chunks() {
        for c in chunk.valid().chars() {
            match byte_of(c) {
                // Left as it is, this would be taken for a byte.
                Some(_) => text.extend(c.encode_utf8(&mut [0; 4]).bytes().map(char_of)),
                None => text.push(c),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(char_of));
    }
    text
}

pub fn to_system_name(text: &str) -> OsString {
    let mut bytes = Vec::with_capacity(text.len());
    for c in text.chars() {
        match byte_of(c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    OsString::from_vec(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back() {
        for name in [&b"caf\xe9.txt"[..], b"\xff\x80", b"\xf0\x9f", "a\u{10ffe9}".as_bytes(), b""] {
            let name = OsStr::from_bytes(name);
            assert_eq!(to_system_name(&from_system_name(name)), name);
        }
        assert_eq!(from_system_name("café".as_ref()), "café");
    }
}
