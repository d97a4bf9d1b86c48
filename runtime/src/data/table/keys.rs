//! How the tables with a standard equivalence hash and compare their keys.

use super::index::Code;
use crate::data::hash::{equal_code, scramble};
use crate::text::Text;
use crate::{Failure, Runtime, fields, numbers};
use junco_gc::{Kind, Value, tag};

/// The numbers are known to `(junco internal tables)`.
#[derive(Clone, Copy, PartialEq)]
pub enum Equivalence {
    Eqv,
    Equal,
    /// As `Equal`, but every key must be a string.
    String,
}

impl Equivalence {
    #[inline(always)]
    pub fn from_number(number: usize) -> Equivalence {
        match number {
            0 => Equivalence::Eqv,
            1 => Equivalence::Equal,
            _ => Equivalence::String,
        }
    }
}

/// A key's hash code, and what an equivalent key has in common with it.
pub enum Hashed {
    /// The same word, whose code never changes.
    Word(Code),
    /// The same object, whose code changes when it moves.
    Address(Code),
    /// The same code.
    Spelling(Code),
    /// What `equal?` compares.
    Contents(Code),
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline(always)]
fn widen(hash: u32) -> Code {
    Code::from(hash) << 32
}

/// A string of up to seven narrow characters fits in its code, which is then odd as no other is. That
/// saves a search the load of a stored key, which seldom is in the cache.
#[inline(always)]
fn short_string_code(text: Text<'_>) -> Option<Code> {
    if text.len() > 7 {
        return None;
    }
    let bytes = match text {
        Text::Latin1(bytes) => match (bytes.first_chunk(), bytes.last_chunk(), bytes.len()) {
            (Some(&first), Some(&last), length) => {
                let [first, last] = [first, last].map(|word| u64::from(u32::from_le_bytes(word)));
                first | last << (8 * (length - 4))
            }
            _ => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        },
        Text::Wide(chars) => chars
            .iter()
            .try_rfold(0, |word, &c| Some(word << 8 | u64::from(u8::try_from(c).ok()?)))?,
    };
    // Each step can be undone, so no two strings share a code.
    let word = bytes << 3 | text.len() as u64;
    Some(((word ^ word >> 29) << 1 | 1).wrapping_mul(GOLDEN_RATIO))
}

/// Fibonacci hashing, which spreads consecutive integers more evenly than chance would.
#[inline(always)]
pub fn integer_code(n: i64) -> Code {
    (n as u64).wrapping_mul(GOLDEN_RATIO) & !1
}

/// The code of a value that is no pointer.
#[inline(always)]
pub fn immediate_code(key: Value) -> Code {
    match key.tag() {
        tag::FIXNUM => integer_code(key.0 as i64 >> Value::FIXNUM_SHIFT),
        tag::IMMEDIATE => integer_code((key.0 >> Value::CHAR_SHIFT) as i64),
        _ => widen(scramble(key.0)),
    }
}

/// `None` unless the key is an object that only itself is equivalent to, and has no hash of its own.
#[inline(always)]
pub fn address_code(equivalence: Equivalence, key: Value) -> Option<Code> {
    let has_identity = match key.tag() {
        tag::PAIR | tag::VECTOR | tag::CLOSURE => equivalence == Equivalence::Eqv,
        tag::OBJECT => match key.kind()? {
            Kind::Symbol | Kind::Float | Kind::Bignum | Kind::Ratio | Kind::Complex => false,
            _ if equivalence == Equivalence::Eqv => true,
            Kind::Record => numbers::numeric_vector(key).is_none(),
            kind => matches!(kind, Kind::FlatRecord | Kind::Opaque | Kind::Ephemeron),
        },
        _ => false,
    };
    has_identity.then(|| widen(scramble(key.0)))
}

#[inline(always)]
pub fn hash_key(rt: &mut Runtime, equivalence: Equivalence, key: Value) -> Result<Hashed, Failure> {
    if equivalence != Equivalence::Eqv
        && let Some(text) = Text::of(key)
    {
        if let Some(code) = short_string_code(text) {
            return Ok(Hashed::Spelling(code));
        }
    } else if equivalence == Equivalence::String {
        return Err(Failure::wrong_type("string-hash", "a string", key));
    } else if !key.is_pointer() {
        return Ok(Hashed::Word(immediate_code(key)));
    } else if let Some(&[_, hash]) = fields(&key, Kind::Symbol) {
        return Ok(Hashed::Word(integer_code(hash.0 as i64)));
    } else if let Some(code) = address_code(equivalence, key) {
        return Ok(Hashed::Address(code));
    }
    // All that is left in a table of `eqv?` is a boxed number, for which `equal?` is the same.
    Ok(Hashed::Contents(widen(equal_code(rt, key))))
}
