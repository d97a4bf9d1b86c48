//! How strings and bytevectors lie in the heap.
//!
//! A string takes one byte a character until it must hold a character above U+00FF, and then four.
//! The views here last until the next collection, and nothing may store into an object while it is
//! viewed.

use super::short;
use crate::{Answer, Failure, Runtime, fields, is_a};
use junco_gc::{Heap, Kind, OutOfMemory, Value};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// The characters of a string. A wide one may hold only narrow characters, so comparisons and
/// hashes go by the characters alone.
#[derive(Clone, Copy, Debug)]
pub enum Text<'a> {
    Latin1(&'a [u8]),
    Wide(&'a [char]),
}

pub(crate) enum TextMut<'a> {
    Latin1(&'a mut [u8]),
    Wide(&'a mut [char]),
}

/// The object that holds a string's characters.
#[inline(always)]
fn holder(string: Value) -> Value {
    match string.kind() {
        // SAFETY: a widened string's first word is its wide string.
        Some(Kind::WidenedString) => unsafe { *string.field_address(0) },
        _ => string,
    }
}

/// The elements of a raw object of this kind, whose type must be `T`.
#[inline(always)]
fn payload<T>(object: Value, kind: Kind) -> Option<*mut [T]> {
    // SAFETY: an object of any kind starts with its header.
    let header = is_a(object, kind).then(|| unsafe { *object.address() })?;
    let length = (header >> junco_gc::Header::LENGTH_SHIFT) as usize;
    Some(std::ptr::slice_from_raw_parts_mut(object.field_address(0).cast(), length))
}

impl<'a> Text<'a> {
    /// `None` for a value that is no string.
    #[inline(always)]
    pub fn of(string: Value) -> Option<Text<'a>> {
        // SAFETY: a live string holds as many elements as its header says, and a wide one only
        // valid characters.
        unsafe {
            match payload(string, Kind::Latin1String) {
                Some(bytes) => Some(Text::Latin1(&*bytes)),
                None => Some(Text::Wide(&*payload(holder(string), Kind::WideString)?)),
            }
        }
    }

    /// For quick paths: `None` unless the value is a string of one byte a character.
    #[inline(always)]
    pub fn of_narrow(string: Value) -> Option<Text<'a>> {
        // SAFETY: as for `of`.
        payload(string, Kind::Latin1String).map(|bytes| Text::Latin1(unsafe { &*bytes }))
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Text::Latin1(bytes) => bytes.len(),
            Text::Wide(chars) => chars.len(),
        }
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn at(self, index: usize) -> char {
        match self {
            Text::Latin1(bytes) => bytes[index].into(),
            Text::Wide(chars) => chars[index],
        }
    }

    #[inline(always)]
    pub fn slice(self, range: Range<usize>) -> Text<'a> {
        match self {
            Text::Latin1(bytes) => Text::Latin1(&bytes[range]),
            Text::Wide(chars) => Text::Wide(&chars[range]),
        }
    }

    #[inline]
    pub fn chars(self) -> impl DoubleEndedIterator<Item = char> + ExactSizeIterator + Clone + 'a {
        (0..self.len()).map(move |index| self.at(index))
    }

    /// Whether a string needs four bytes a character to hold this.
    #[inline(always)]
    pub(super) fn needs_width(self) -> bool {
        matches!(self, Text::Wide(chars) if chars.iter().copied().any(is_wide))
    }

    /// Out of line, to keep the comparison of narrow strings small.
    #[inline(never)]
    fn has_chars_of(self, other: Text<'_>) -> bool {
        match (self, other) {
            (Text::Wide(a), Text::Wide(b)) => a.is_empty() || a == b,
            _ => self.chars().eq(other.chars()),
        }
    }

    /// The same text, if it is narrow and ASCII.
    #[inline(always)]
    pub fn as_ascii(self) -> Option<&'a str> {
        match self {
            Text::Latin1(bytes) if bytes.is_ascii() => {
                // SAFETY: ASCII is UTF-8.
                Some(unsafe { str::from_utf8_unchecked(bytes) })
            }
            _ => None,
        }
    }

    #[inline]
    pub fn to_str(self) -> Cow<'a, str> {
        self.as_ascii().map_or_else(|| self.chars().collect(), Cow::Borrowed)
    }
}

#[inline(always)]
pub(super) fn is_wide(c: char) -> bool {
    c > '\u{ff}'
}

impl std::fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.to_str())
    }
}

impl PartialEq for Text<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Text::Latin1(a), Text::Latin1(b)) => short::equal(a, b),
            _ => self.len() == other.len() && self.has_chars_of(*other),
        }
    }
}

impl Eq for Text<'_> {}

impl Ord for Text<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Text::Latin1(a), Text::Latin1(b)) => short::compare(a, b),
            (Text::Wide(a), Text::Wide(b)) => a.cmp(b),
            _ => self.chars().cmp(other.chars()),
        }
    }
}

impl PartialOrd for Text<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Text<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Text::Latin1(bytes) => bytes.hash(hasher),
            Text::Wide(chars) if self.needs_width() => chars.hash(hasher),
            Text::Wide(chars) => chars.iter().map(|&c| c as u8).collect::<Vec<_>>().hash(hasher),
        }
    }
}

impl<'a> TextMut<'a> {
    /// # Safety
    /// `string` must be a string, and no other view of it may be used while this one is.
    #[inline(always)]
    pub unsafe fn of(string: Value) -> TextMut<'a> {
        let wide = || payload(holder(string), Kind::WideString).expect("the value is a string");
        // SAFETY: as for `Text::of`, and no other view of the string is in use.
        unsafe {
            match payload(string, Kind::Latin1String) {
                Some(bytes) => TextMut::Latin1(&mut *bytes),
                None => TextMut::Wide(&mut *wide()),
            }
        }
    }

    /// The string must be wide enough for the character, here and below.
    #[inline(always)]
    pub fn fill(&mut self, range: Range<usize>, c: char) {
        match self {
            TextMut::Latin1(bytes) => short::fill(&mut bytes[range], c as u8),
            TextMut::Wide(chars) => chars[range].fill(c),
        }
    }

    #[inline(always)]
    pub fn write(&mut self, at: usize, source: impl Iterator<Item = char>) {
        match self {
            TextMut::Latin1(bytes) => {
                bytes[at..].iter_mut().zip(source).for_each(|(to, c)| *to = c as u8)
            }
            TextMut::Wide(chars) => chars[at..].iter_mut().zip(source).for_each(|(to, c)| *to = c),
        }
    }

    #[inline(always)]
    pub fn copy(&mut self, at: usize, source: Text<'_>) {
        match (self, source) {
            (TextMut::Latin1(to), Text::Latin1(from)) => short::copy(&mut to[at..], from),
            (TextMut::Wide(to), Text::Wide(from)) => to[at..][..from.len()].copy_from_slice(from),
            (to, from) => to.write(at, from.chars()),
        }
    }

    pub fn copy_within(&mut self, at: usize, source: Range<usize>) {
        match self {
            TextMut::Latin1(bytes) => bytes.copy_within(source, at),
            TextMut::Wide(chars) => chars.copy_within(source, at),
        }
    }
}

/// A string of `length` characters, all of which `fill` writes.
#[inline(always)]
pub(super) fn new_string(
    heap: &mut Heap,
    length: usize,
    wide: bool,
    fill: impl FnOnce(&mut TextMut<'_>),
) -> Result<Value, OutOfMemory> {
    // SAFETY: the object is raw and fresh. Any byte is a Latin-1 character, and a wide string starts
    // as zeros, which are characters too.
    unsafe {
        if wide {
            let string = heap.try_raw(Kind::WideString, length)?;
            fill(&mut TextMut::of(string));
            return Ok(string);
        }
        let string = heap.try_uninitialised(Kind::Latin1String, length)?;
        let bytes = std::slice::from_raw_parts_mut(string.field_address(0).cast(), length);
        fill(&mut TextMut::Latin1(bytes));
        Ok(string)
    }
}

/// A string as narrow as `text` allows.
#[inline(always)]
pub(crate) fn copy_of(heap: &mut Heap, text: Text<'_>) -> Result<Value, OutOfMemory> {
    new_string(heap, text.len(), text.needs_width(), |out| out.copy(0, text))
}

/// Lets a string hold any character.
#[cold]
pub(super) fn widen(heap: &mut Heap, string: Value) -> Result<(), OutOfMemory> {
    if let Some(text @ Text::Latin1(_)) = Text::of(string) {
        let wide = new_string(heap, text.len(), true, |out| out.copy(0, text))?;
        heap.widen_string(string, wide);
    }
    Ok(())
}

impl Runtime {
    /// Like [`Runtime::string`], for text whose length the program chose.
    #[inline]
    pub fn try_string(&mut self, text: &str) -> Answer {
        let string = super::from_utf8(&mut self.heap, text.as_bytes())?;
        Ok(string.expect("a `str` is UTF-8"))
    }
}

#[inline(always)]
pub(crate) fn string_argument<'a>(who: &str, value: Value) -> Result<Text<'a>, Failure> {
    Text::of(value).ok_or_else(|| Failure::wrong_type(who, "a string", value))
}

/// `None` for a value that is no symbol.
#[inline]
pub fn symbol_name<'a>(symbol: Value) -> Option<Text<'a>> {
    Text::of(fields(&symbol, Kind::Symbol)?[0])
}

/// `None` for a value that is no bytevector.
#[inline(always)]
pub fn bytes<'a>(bytevector: Value) -> Option<&'a [u8]> {
    // SAFETY: a live bytevector holds as many bytes as its header says.
    payload(bytevector, Kind::Bytevector).map(|bytes| unsafe { &*bytes })
}

/// # Safety
/// `bytevector` must be one, and no other view of it may be used while this one is.
#[inline(always)]
pub(crate) unsafe fn bytes_mut<'a>(bytevector: Value) -> &'a mut [u8] {
    // SAFETY: as for `bytes`, and no other view of the bytevector is in use.
    unsafe { &mut *payload(bytevector, Kind::Bytevector).expect("the value is a bytevector") }
}

#[inline(always)]
pub(crate) fn bytes_argument<'a>(who: &str, value: Value) -> Result<&'a [u8], Failure> {
    bytes(value).ok_or_else(|| Failure::wrong_type(who, "a bytevector", value))
}

/// A bytevector of `length` bytes, of which `fill` writes all that will be read.
#[inline(always)]
pub(crate) fn new_bytevector(
    heap: &mut Heap,
    length: usize,
    fill: impl FnOnce(&mut [u8]),
) -> Answer {
    // SAFETY: the object is raw and fresh.
    unsafe {
        let bytevector = heap.try_uninitialised(Kind::Bytevector, length)?;
        fill(bytes_mut(bytevector));
        Ok(bytevector)
    }
}
