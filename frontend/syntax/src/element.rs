//! The element types of bytevectors and of SRFI 4's other numeric vectors.

use crate::literal::{Number, Real};
use crate::number::to_float;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Element {
    U8,
    S8,
    U16,
    S16,
    U32,
    S32,
    U64,
    S64,
    F32,
    F64,
}

use Element::*;

impl Element {
    /// In the order of their discriminants.
    pub const ALL: [Element; 10] = [U8, S8, U16, S16, U32, S32, U64, S64, F32, F64];

    /// What follows `#` in a literal, and starts the names of the procedures.
    pub fn tag(self) -> &'static str {
        ["u8", "s8", "u16", "s16", "u32", "s32", "u64", "s64", "f32", "f64"][self as usize]
    }

    pub fn tagged(tag: &str) -> Option<Element> {
        Element::ALL.into_iter().find(|element| element.tag().eq_ignore_ascii_case(tag))
    }

    /// In bytes.
    pub fn size(self) -> usize {
        match self {
            U8 | S8 => 1,
            U16 | S16 => 2,
            U32 | S32 | F32 => 4,
            U64 | S64 | F64 => 8,
        }
    }

    /// The least and greatest values of an integer type.
    pub fn bounds(self) -> Option<(i128, i128)> {
        let count = 1_i128 << (8 * self.size());
        match self {
            U8 | U16 | U32 | U64 => Some((0, count - 1)),
            S8 | S16 | S32 | S64 => Some((-count / 2, count / 2 - 1)),
            F32 | F64 => None,
        }
    }

    /// The numbers that it holds, as a phrase.
    pub fn expectation(self) -> String {
        match self.bounds() {
            _ if self == U8 => "a byte, from 0 to 255".into(),
            Some((least, greatest)) => format!("an exact integer from {least} to {greatest}"),
            None => "a real number".into(),
        }
    }

    /// The element's bytes, least significant first and padded, or `None` if it cannot hold `number`.
    pub fn encode(self, number: &Number) -> Option<[u8; 8]> {
        let bits = match (self.bounds(), number) {
            (Some((least, greatest)), Number::Real(Real::Integer(n))) => {
                i128::try_from(n).ok().filter(|n| (least..=greatest).contains(n))? as u64
            }
            (None, Number::Real(x)) if self == F32 => (to_float(x) as f32).to_bits().into(),
            (None, Number::Real(x)) => to_float(x).to_bits(),
            _ => return None,
        };
        Some(bits.to_le_bytes())
    }

    /// The element at `index` in a vector's bytes.
    pub fn decode(self, bytes: &[u8], index: usize) -> Number {
        let own = &bytes[index * self.size()..][..self.size()];
        let bits = own.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
        let padding = 64 - 8 * self.size();
        Number::Real(match self {
            U8 | U16 | U32 | U64 => Real::Integer(bits.into()),
            S8 | S16 | S32 | S64 => Real::Integer(((bits << padding) as i64 >> padding).into()),
            F32 => Real::Float(f32::from_bits(bits as u32).into()),
            F64 => Real::Float(f64::from_bits(bits)),
        })
    }
}
