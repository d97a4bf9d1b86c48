//! Conversions of values with no values inside them.

use super::{FromScheme, IntoScheme, Raw, Value};
use crate::{Result, Vm};
use dashu_int::IBig;
use junco_gc::Kind;
use junco_runtime::text::{Text, bytes, symbol_name};
use junco_runtime::{Runtime, numbers};
use junco_syntax::literal::{Number, Real};

/// A symbol, by its name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub String);

/// A copy of a bytevector.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bytes(pub Vec<u8>);

macro_rules! into_scheme {
    ($($type:ty: |$value:pat_param, $runtime:pat_param| $raw:expr;)*) => {$(
        impl IntoScheme for $type {
            #[inline]
            fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
                vm.make_room()?;
                let ($value, $runtime) = (self, &mut vm.machine.runtime);
                let raw = $raw;
                Ok(vm.hold(raw))
            }
        }
    )*};
}

macro_rules! from_scheme {
    ($($type:ty: $expected:expr, $extract:expr;)*) => {$(
        impl FromScheme for $type {
            #[inline]
            fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
                vm.extract(value, $expected, $extract)
            }
        }
    )*};
}

into_scheme! {
    (): |(), _| Raw::VOID;
    bool: |flag, _| Raw::boolean(flag);
    char: |c, _| Raw::char(c);
    f64: |x, runtime| runtime.float(x);
    f32: |x, runtime| runtime.float(x.into());
    &str: |text, runtime| runtime.string(text);
    String: |text, runtime| runtime.string(&text);
    Symbol: |Symbol(name), runtime| runtime.symbol(&name);
    Bytes: |Bytes(bytes), runtime| runtime.heap.raw(Kind::Bytevector, &bytes);
}

from_scheme! {
    (): "anything", |_| Some(());
    bool: "a boolean", |raw| matches!(raw, Raw::TRUE | Raw::FALSE).then_some(raw.is_true());
    char: "a character", Raw::as_char;
    f64: "a real number", numbers::to_float;
    f32: "a real number", |raw| numbers::to_float(raw).map(|x| x as f32);
    String: "a string", |raw| Text::of(raw).map(|text| text.to_string());
    Symbol: "a symbol", |raw| symbol_name(raw).map(|name| Symbol(name.to_string()));
    Bytes: "a bytevector", |raw| bytes(raw).map(|bytes| Bytes(bytes.to_vec()));
}

// These are apart so that the conversions of fixnums are small enough to be inlined.
#[cold]
#[inline(never)]
fn large_integer(runtime: &mut Runtime, n: impl Into<IBig>) -> Raw {
    numbers::from_literal(&mut runtime.heap, &Number::Real(Real::Integer(n.into())))
}

#[cold]
#[inline(never)]
fn from_large_integer<T: TryFrom<IBig>>(raw: Raw) -> Option<T> {
    let Number::Real(Real::Integer(n)) = numbers::to_literal(raw)? else { return None };
    n.try_into().ok()
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        into_scheme! {
            $type: |n, runtime| match i64::try_from(n).ok().and_then(Raw::try_fixnum) {
                Some(fixnum) => fixnum,
                None => large_integer(runtime, n),
            };
        }
        from_scheme! {
            $type: concat!("an exact integer that fits in ", stringify!($type)), |raw| match raw.as_fixnum() {
                Some(n) => n.try_into().ok(),
                None => from_large_integer(raw),
            };
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
