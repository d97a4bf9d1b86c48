//! Shared libraries, and the functions in them. A library is never closed, so an address stays good.

use super::call::Function;
use super::require_permission;
use super::types::Type;
use crate::text::string_argument;
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::{Kind, Value};
use junco_os::c_library;
use std::ffi::CString;

fn c_string(who: &str, name: Value) -> Result<CString, Failure> {
    CString::new(string_argument(who, name)?.to_string())
        .map_err(|_| Failure::wrong_type(who, "a string with no null character", name))
}

pub(crate) fn open(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    require_permission(rt, who)?;
    let path = name.is_true().then(|| c_string(who, name)).transpose()?;
    // SAFETY: the module's promise covers the library's initialisers.
    let handle = unsafe { c_library::open(path.as_deref()) };
    let handle = handle.map_err(|cause| Failure::file(format!("{who}: {cause}:"), &[name]))?;
    // SAFETY: a pointer is not followed.
    Ok(unsafe { Type::Pointer.value(rt, handle as u64) })
}

pub(crate) fn find(
    rt: &mut Runtime,
    who: Who,
    handle: Value,
    name: Value,
    arguments: Value,
    result: Value,
) -> Answer {
    require_permission(rt, who)?;
    let handle = Type::Pointer.word(handle).ok_or_else(|| Type::Pointer.mismatch(who, handle))?;
    let (arguments, result) = (Type::of_arguments(who, arguments)?, Type::named(who, result)?);
    let symbol = c_string(who, name)?;
    // SAFETY: the library passes only handles that `open` gave.
    let address = unsafe { c_library::symbol(handle as usize, &symbol) };
    let address = address
        .ok_or_else(|| Failure::error(format!("{who}: the library has no symbol"), &[name]))?;
    let description = Function::describe(address, &arguments, result, symbol.as_bytes());
    Ok(rt.heap.raw(Kind::Bytevector, &description))
}
