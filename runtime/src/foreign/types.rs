//! C's types, and values to and from the words that hold them.

use super::callback;
use crate::data::{elements, proper_length};
use crate::numbers::{self, integer};
use crate::text::symbol_name;
use crate::{Failure, Runtime};
use junco_gc::Value;
use junco_ir::low::{CType, Element};
use std::ffi::{CStr, c_char};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Type {
    Void,
    Bool,
    Int8,
    Int16,
    Int32,
    Int64,
    Uint8,
    Uint16,
    Uint32,
    Uint64,
    Float,
    Double,
    String,
    Pointer,
}

/// The first names are in the order of [`Type`].
const NAMES: [(&str, Type); 17] = [
    ("void", Type::Void),
    ("bool", Type::Bool),
    ("int8", Type::Int8),
    ("int16", Type::Int16),
    ("int32", Type::Int32),
    ("int64", Type::Int64),
    ("uint8", Type::Uint8),
    ("uint16", Type::Uint16),
    ("uint32", Type::Uint32),
    ("uint64", Type::Uint64),
    ("float", Type::Float),
    ("double", Type::Double),
    ("string", Type::String),
    ("pointer", Type::Pointer),
    ("int", Type::Int32),
    ("long", Type::Int64),
    ("size_t", Type::Uint64),
];

impl Type {
    /// The inverse of `as u8`.
    #[inline(always)]
    pub fn from_byte(byte: u8) -> Type {
        NAMES[usize::from(byte)].1
    }

    pub fn named(who: &str, name: Value) -> Result<Type, Failure> {
        let spelling = symbol_name(name).and_then(|text| text.as_ascii());
        let found = NAMES.iter().find(|(own, _)| Some(*own) == spelling);
        found.map(|&(_, found)| found).ok_or_else(|| {
            let names = NAMES.map(|(name, _)| name).join(", ");
            Failure::wrong_type(who, &format!("a C type ({names})"), name)
        })
    }

    /// Any type but `void`.
    pub fn of_value(who: &str, name: Value) -> Result<Type, Failure> {
        match Type::named(who, name)? {
            Type::Void => Err(Failure::wrong_type(who, "a C type that has values", name)),
            found => Ok(found),
        }
    }

    pub fn of_arguments(who: &str, names: Value) -> Result<Vec<Type>, Failure> {
        if proper_length(who, names)? > super::convention::MOST_ARGUMENTS {
            let most = super::convention::MOST_ARGUMENTS;
            return Err(Failure::error(
                format!("{who}: there are more than {most} arguments"),
                &[],
            ));
        }
        elements(names).map(|name| Type::of_value(who, name)).collect()
    }

    #[inline(always)]
    pub fn is_floating(self) -> bool {
        matches!(self, Type::Float | Type::Double)
    }

    pub fn size(self) -> usize {
        match self {
            Type::Void => 0,
            Type::Bool | Type::Int8 | Type::Uint8 => 1,
            Type::Int16 | Type::Uint16 => 2,
            Type::Int32 | Type::Uint32 | Type::Float => 4,
            Type::Int64 | Type::Uint64 | Type::Double | Type::String | Type::Pointer => 8,
        }
    }

    /// The word for a value that needs no memory of its own, extended to 64 bits. So a string can
    /// only be `#f`, and a pointer no vector.
    #[inline(always)]
    pub fn word(self, value: Value) -> Option<u64> {
        #[inline(always)]
        fn narrow<T: TryFrom<i64> + Into<i64>>(value: Value) -> Option<u64> {
            Some(T::try_from(value.as_fixnum()?).ok()?.into() as u64)
        }
        let real = || value.as_immediate_float().or_else(|| numbers::to_float(value));
        match self {
            Type::Void => Some(0),
            Type::Bool => {
                matches!(value, Value::TRUE | Value::FALSE).then_some(value.is_true().into())
            }
            Type::Int8 => narrow::<i8>(value),
            Type::Int16 => narrow::<i16>(value),
            Type::Int32 => narrow::<i32>(value),
            Type::Uint8 => narrow::<u8>(value),
            Type::Uint16 => narrow::<u16>(value),
            Type::Uint32 => narrow::<u32>(value),
            Type::Int64 => Some(i64::try_from(wide(value)?).ok()? as u64),
            Type::Uint64 => u64::try_from(wide(value)?).ok(),
            Type::Float => Some((real()? as f32).to_bits().into()),
            Type::Double => Some(real()?.to_bits()),
            Type::String | Type::Pointer if value == Value::FALSE => Some(0),
            Type::String => None,
            Type::Pointer => callback::address(value).or_else(|| u64::try_from(wide(value)?).ok()),
        }
    }

    /// The value in a word, whose bits beyond the type's size may be anything.
    ///
    /// # Safety
    /// A string's word must be null, or the address of bytes that end in a zero.
    #[inline(always)]
    pub unsafe fn value(self, rt: &mut Runtime, word: u64) -> Value {
        let mut integer = |n: i128| match i64::try_from(n).ok().and_then(Value::try_fixnum) {
            Some(fixnum) => fixnum,
            None => integer::from_i128(&mut rt.heap, n),
        };
        match self {
            Type::Void => Value::VOID,
            Type::Bool => Value::boolean(word as u8 != 0),
            Type::Int8 => Value::fixnum((word as i8).into()),
            Type::Int16 => Value::fixnum((word as i16).into()),
            Type::Int32 => Value::fixnum((word as i32).into()),
            Type::Uint8 => Value::fixnum((word as u8).into()),
            Type::Uint16 => Value::fixnum((word as u16).into()),
            Type::Uint32 => Value::fixnum((word as u32).into()),
            Type::Int64 => integer((word as i64).into()),
            Type::Uint64 | Type::Pointer => integer(word.into()),
            Type::Float => rt.float(f32::from_bits(word as u32).into()),
            Type::Double => rt.float(f64::from_bits(word)),
            Type::String if word == 0 => Value::FALSE,
            Type::String => {
                // SAFETY: the caller has promised that the bytes end in a zero.
                rt.string(&unsafe { CStr::from_ptr(word as *const c_char) }.to_string_lossy())
            }
        }
    }

    /// The error for a value that [`Type::word`] refuses.
    #[cold]
    pub fn mismatch(self, who: &str, given: Value) -> Failure {
        let expected = match self {
            Type::Bool => "a boolean".to_owned(),
            Type::Float | Type::Double => "a real number".to_owned(),
            Type::String => "#f or a string with no null character".to_owned(),
            Type::Pointer => "a pointer".to_owned(),
            _ => format!("an exact integer that fits in {}", NAMES[self as usize].0),
        };
        Failure::wrong_type(who, &expected, given)
    }
}

/// A list of types' names, for the optimiser.
pub fn types_named(names: Value) -> Option<Vec<CType>> {
    let for_optimiser = |own| match own {
        Type::Void => CType::Void,
        Type::Bool => CType::Bool,
        Type::Int8 => CType::Number(Element::S8),
        Type::Int16 => CType::Number(Element::S16),
        Type::Int32 => CType::Number(Element::S32),
        Type::Int64 => CType::Number(Element::S64),
        Type::Uint8 => CType::Number(Element::U8),
        Type::Uint16 => CType::Number(Element::U16),
        Type::Uint32 => CType::Number(Element::U32),
        Type::Uint64 => CType::Number(Element::U64),
        Type::Float => CType::Number(Element::F32),
        Type::Double => CType::Number(Element::F64),
        Type::String => CType::String,
        Type::Pointer => CType::Pointer,
    };
    elements(names).map(|name| Type::named("", name).ok().map(for_optimiser)).collect()
}

#[inline(always)]
fn wide(value: Value) -> Option<i128> {
    #[inline(never)]
    fn large(value: Value) -> Option<i128> {
        integer::is_integer(value).then(|| i128::try_from(integer::to_big(value)).ok())?
    }
    value.as_fixnum().map(i128::from).or_else(|| large(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_comes_back_from_its_byte() {
        for (name, found) in NAMES {
            assert_eq!(Type::from_byte(found as u8), found, "{name}");
        }
    }
}
