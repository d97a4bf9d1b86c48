//! Calls from Scheme to C.

use super::convention::{self, ArgumentHome, Places, Registers};
use super::require_permission;
use super::types::Type;
use crate::numbers::numeric_vector;
use crate::text::{Text, bytes, new_bytevector};
use crate::{Answer, Failure, FailureKind, Runtime, Who, fields};
use junco_gc::{Kind, Value};
use std::ffi::CString;

/// A C function, as a bytevector that no program sees describes it. Being plain data, it can be
/// copied to a worker. Compiled code reads the address from its start.
pub(super) struct Function<'a> {
    address: usize,
    result: Type,
    arguments: &'a [u8],
    name: &'a [u8],
}

impl Function<'_> {
    pub fn describe(address: usize, arguments: &[Type], result: Type, name: &[u8]) -> Vec<u8> {
        let [low, high] = (arguments.len() as u16).to_le_bytes();
        let types: Vec<u8> = arguments.iter().map(|&argument| argument as u8).collect();
        [&address.to_le_bytes()[..], &[result as u8, low, high], &types, name].concat()
    }

    #[inline(always)]
    fn of(description: Value) -> Option<Self> {
        let (&address, rest) = bytes(description)?.split_first_chunk()?;
        let (&[result, low, high], rest) = rest.split_first_chunk()?;
        let (arguments, name) = rest.split_at_checked(u16::from_le_bytes([low, high]).into())?;
        let (address, result) = (usize::from_le_bytes(address), Type::from_byte(result));
        Some(Function { address, result, arguments, name })
    }

    #[cold]
    fn mismatch(&self, expected: Type, given: Value) -> Failure {
        expected.mismatch(&String::from_utf8_lossy(self.name), given)
    }

    #[cold]
    fn wrong_count(&self, given: usize) -> Failure {
        let (name, count) = (String::from_utf8_lossy(self.name), self.arguments.len());
        let plural = if count == 1 { "" } else { "s" };
        let message = format!("{name}: expected {count} argument{plural}, given {given}");
        Failure::new(FailureKind::Arity, message, &[])
    }
}

/// A call whose arguments have been checked and put in their places.
pub struct Call {
    address: usize,
    result: Type,
    registers: Registers,
    stack: Vec<u64>,
    /// What the string arguments point to.
    strings: Vec<CString>,
    returned: u64,
    errno: i32,
}

impl Call {
    /// `lend` gives the address that C gets for a vector with these bytes.
    #[inline(always)]
    pub fn prepare(
        description: Value,
        values: &[Value],
        mut lend: impl FnMut(Value, &[u8]) -> *const u8,
    ) -> Result<Call, Failure> {
        let function = Function::of(description).expect("the library passes a description");
        if values.len() != function.arguments.len() {
            return Err(function.wrong_count(values.len()));
        }
        let (mut registers, mut stack, mut strings) =
            (Registers::default(), Vec::new(), Vec::new());
        let mut places = Places::default();
        for (&byte, &value) in function.arguments.iter().zip(values) {
            let argument = Type::from_byte(byte);
            let word = argument.word(value).or_else(|| match argument {
                Type::Pointer => Some(lend(value, numeric_vector(value)?.1) as u64),
                Type::String => copy_string(value, &mut strings),
                _ => None,
            });
            let word = word.ok_or_else(|| function.mismatch(argument, value))?;
            match places.next(argument) {
                ArgumentHome::Integer(index) => registers.integers[index] = word,
                ArgumentHome::Float(index) => registers.floats[index] = word,
                ArgumentHome::Stack(_) => stack.push(word),
            }
        }
        let Function { address, result, .. } = function;
        Ok(Call { address, result, registers, stack, strings, returned: 0, errno: 0 })
    }

    /// # Safety
    /// The VM must allow C calls, and each address that was lent must still be its vector's.
    #[inline(always)]
    pub unsafe fn make(&mut self) {
        // SAFETY: the module's promise covers the call, and each thread has an `errno`.
        unsafe {
            let errno = junco_os::c_library::errno();
            *errno = 0;
            self.returned =
                convention::call(self.address, &self.registers, &self.stack, self.result);
            self.errno = *errno;
        }
    }

    /// The result of the call that was made. A string may lie in one of its arguments.
    #[inline(always)]
    pub fn finish(self, rt: &mut Runtime) -> Value {
        // SAFETY: the context lives as long as the runtime.
        unsafe { (*rt.context()).c_calls.saved_errno = self.errno };
        // SAFETY: the word is null, or by the module's promise a value of the declared type.
        let value = unsafe { self.result.value(rt, self.returned) };
        drop(self.strings);
        value
    }
}

#[inline(never)]
fn copy_string(value: Value, strings: &mut Vec<CString>) -> Option<u64> {
    strings.push(CString::new(Text::of(value)?.to_str().into_owned()).ok()?);
    Some(strings.last()?.as_ptr() as u64)
}

pub(crate) fn without_callbacks(
    rt: &mut Runtime,
    description: Value,
    _types: Value,
    arguments: Value,
) -> Answer {
    require_permission(rt, "foreign-procedure")?;
    let values = fields(&arguments, Kind::Vector).expect("the library passes a vector");
    let Ok(mut call) = Call::prepare(description, values, |_, bytes| bytes.as_ptr()) else {
        return Ok(Value::ABSENT);
    };
    // SAFETY: C calls are allowed. With no callback, nothing can collect and so move a vector.
    unsafe { call.make() };
    Ok(call.finish(rt))
}

/// The storage of an SRFI 4 vector, or a null address for `#f`.
pub(crate) fn pointer_argument(_: &mut Runtime, value: Value) -> Answer {
    Ok(match fields(&value, Kind::Record) {
        Some(&[storage]) if numeric_vector(value).is_some() => storage,
        _ if value == Value::FALSE => Value::fixnum(0),
        _ => Value::FALSE,
    })
}

/// A bytevector that holds the string as C does, or a null address for `#f`.
pub(crate) fn string_argument(rt: &mut Runtime, value: Value) -> Answer {
    if value == Value::FALSE {
        return Ok(Value::fixnum(0));
    }
    let Some(text) = Text::of(value) else { return Ok(Value::FALSE) };
    match text {
        Text::Latin1(bytes) if bytes.iter().all(|&byte| byte as i8 > 0) => terminated(rt, bytes),
        _ if text.chars().any(|c| c == '\0') => Ok(Value::FALSE),
        _ => terminated(rt, text.to_str().as_bytes()),
    }
}

#[inline(always)]
fn terminated(rt: &mut Runtime, bytes: &[u8]) -> Answer {
    let copy = new_bytevector(&mut rt.heap, bytes.len() + 1, |room| {
        room[..bytes.len()].copy_from_slice(bytes);
        room[bytes.len()] = 0;
    });
    // The interpreter takes over, and makes the call without the heap.
    Ok(copy.unwrap_or(Value::FALSE))
}

pub(crate) fn errno(rt: &mut Runtime, who: Who) -> Answer {
    require_permission(rt, who)?;
    // SAFETY: the context lives as long as the runtime.
    Ok(Value::fixnum(unsafe { (*rt.context()).c_calls.saved_errno }.into()))
}
