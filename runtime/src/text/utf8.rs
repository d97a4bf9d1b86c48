//! Strings to and from UTF-8. Each way takes two passes: a count, which the compiler turns into vector
//! instructions, and then a copy into an object of just that size.

use super::storage::{Text, TextMut, copy_of, new_bytevector, new_string};
use crate::Answer;
use junco_gc::{Heap, OutOfMemory, Value};

fn encoded_length(text: Text<'_>) -> usize {
    let extra =
        |code: u32| u32::from(code > 0x7f) + u32::from(code > 0x7ff) + u32::from(code > 0xffff);
    let in_block = |block: &[char]| block.iter().map(|&c| extra(c.into())).sum::<u32>() as usize;
    text.len()
        + match text {
            Text::Latin1(bytes) => count(bytes, |byte| !byte.is_ascii()),
            Text::Wide(chars) => chars.chunks(1 << 20).map(in_block).sum(),
        }
}

/// How many of the bytes pass the test.
#[inline(always)]
pub fn count(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    // Sums that fit a byte are taken many at a time.
    let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(test(byte))).sum::<u8>();
    bytes.chunks(128).map(|block| usize::from(in_block(block))).sum()
}

/// Writes the text at the start of `out`, which must have room, and gives its size.
pub fn encode(text: Text<'_>, out: &mut [u8]) -> usize {
    let put = |at: usize, c: char| at + c.encode_utf8(&mut out[at..]).len();
    match text {
        Text::Latin1(bytes) => bytes.iter().map(|&byte| char::from(byte)).fold(0, put),
        Text::Wide(chars) => chars.iter().copied().fold(0, put),
    }
}

pub fn to_utf8(heap: &mut Heap, text: Text<'_>) -> Answer {
    match text.as_ascii() {
        Some(ascii) => {
            new_bytevector(heap, ascii.len(), |out| out.copy_from_slice(ascii.as_bytes()))
        }
        None => new_bytevector(heap, encoded_length(text), |out| _ = encode(text, out)),
    }
}

/// The first character and what follows it, or `None` unless the bytes start with a whole one.
#[inline(always)]
pub fn split_char(bytes: &[u8]) -> Option<(char, &[u8])> {
    let low = |byte: u8| u32::from(byte & 0x3f);
    let (code, least, rest) = match *bytes {
        [a @ ..0x80, ref rest @ ..] => (a.into(), 0, rest),
        [a @ 0xc2..0xe0, b @ 0x80..0xc0, ref rest @ ..] => (low(a & 0x1f) << 6 | low(b), 0, rest),
        [a @ 0xe0..0xf0, b @ 0x80..0xc0, c @ 0x80..0xc0, ref rest @ ..] => {
            (low(a & 0xf) << 12 | low(b) << 6 | low(c), 0x800, rest)
        }
        [a @ 0xf0..0xf8, b @ 0x80..0xc0, c @ 0x80..0xc0, d @ 0x80..0xc0, ref rest @ ..] => {
            (low(a & 7) << 18 | low(b) << 12 | low(c) << 6 | low(d), 0x1_0000, rest)
        }
        _ => return None,
    };
    Some((char::from_u32(code).filter(|_| code >= least)?, rest))
}

/// Fills `out`, and says whether that took just the bytes.
#[inline(always)]
fn decode<T>(mut bytes: &[u8], out: &mut [T], element: impl Fn(char) -> T) -> bool {
    for place in out {
        // Any code of two bytes is a character, so the alphabets that use them need no more tests.
        if let [a @ 0xc2..0xe0, b @ 0x80..0xc0, ref rest @ ..] = *bytes
            && let Some(c) = char::from_u32(u32::from(a & 0x1f) << 6 | u32::from(b & 0x3f))
        {
            (*place, bytes) = (element(c), rest);
            continue;
        }
        let Some((c, rest)) = split_char(bytes) else { return false };
        (*place, bytes) = (element(c), rest);
    }
    bytes.is_empty()
}

/// `None` if the bytes are not UTF-8.
#[inline]
pub fn from_utf8(heap: &mut Heap, bytes: &[u8]) -> Result<Option<Value>, OutOfMemory> {
    if bytes.is_ascii() {
        return copy_of(heap, Text::Latin1(bytes)).map(Some);
    }
    let length = count(bytes, |byte| !matches!(byte, 0x80..0xc0));
    let is_wide = bytes.iter().fold(0, |greatest, &byte| byte.max(greatest)) > 0xc3;
    let mut is_valid = false;
    let string = new_string(heap, length, is_wide, |out| {
        is_valid = match out {
            TextMut::Latin1(out) => decode(bytes, out, |c| c as u8),
            TextMut::Wide(out) => decode(bytes, out, |c| c),
        }
    })?;
    Ok(is_valid.then_some(string))
}

#[test]
fn decoding_agrees_with_the_standard_library() {
    let edges = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
    for first in 0..=u8::MAX {
        for n in 0..edges.len().pow(3) {
            let bytes = [first, edges[n % 9], edges[n / 9 % 9], edges[n / 81]];
            let expected = bytes.utf8_chunks().next().and_then(|it| it.valid().chars().next());
            assert_eq!(split_char(&bytes).map(|(c, _)| c), expected, "{bytes:x?}");
        }
    }
}
