//! Memory outside the heap.

use super::require_permission;
use super::types::Type;
use crate::argument::requested_length;
use crate::numbers::numeric_vector;
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::Value;
use junco_os::c_library;

/// No system maps the first page, so an address in it comes from a null pointer.
const FIRST_ADDRESS: u64 = 4096;

pub(crate) fn allocate(rt: &mut Runtime, who: Who, size: Value) -> Answer {
    require_permission(rt, who)?;
    let refused = || Failure::error(format!("{who}: out of memory, for a size of"), &[size]);
    let address = c_library::allocate(requested_length(who, size)?).ok_or_else(refused)?;
    // SAFETY: a pointer is not followed.
    Ok(unsafe { Type::Pointer.value(rt, address as u64) })
}

pub(crate) fn free(rt: &mut Runtime, who: Who, address: Value) -> Answer {
    require_permission(rt, who)?;
    let word = Type::Uint64.word(address).filter(|word| !(1..FIRST_ADDRESS).contains(word));
    let word = word.ok_or_else(|| Type::Pointer.mismatch(who, address))?;
    // SAFETY: by the module's promise it is null, or came from the C allocator.
    unsafe { c_library::free(word as usize) };
    Ok(Value::VOID)
}

/// The place at an offset from an address, or within a vector.
fn place(who: &str, kind: Type, base: Value, offset: Value) -> Result<*mut u8, Failure> {
    let distance =
        offset.as_fixnum().ok_or_else(|| Failure::wrong_type(who, "an offset", offset))?;
    if let Some((_, bytes)) = numeric_vector(base) {
        let start = usize::try_from(distance).ok();
        let part = start.and_then(|start| bytes.get(start..start + kind.size()));
        return Ok(part.ok_or_else(|| Failure::out_of_range(who, offset))?.as_ptr().cast_mut());
    }
    let address = Type::Uint64.word(base).filter(|&address| address >= FIRST_ADDRESS);
    let address =
        address.ok_or_else(|| Failure::wrong_type(who, "an address that is not null", base))?;
    Ok(address.wrapping_add_signed(distance) as *mut u8)
}

pub(crate) fn load(rt: &mut Runtime, who: Who, name: Value, base: Value, offset: Value) -> Answer {
    require_permission(rt, who)?;
    let (kind, mut word) = (Type::of_value(who, name)?, [0; 8]);
    let place = place(who, kind, base, offset)?;
    // SAFETY: the place lies in a vector, or by the module's promise holds a value of this type.
    unsafe {
        place.copy_to_nonoverlapping(word.as_mut_ptr(), kind.size());
        Ok(kind.value(rt, u64::from_le_bytes(word)))
    }
}

pub(crate) fn store(
    rt: &mut Runtime,
    who: Who,
    name: Value,
    base: Value,
    offset: Value,
    value: Value,
) -> Answer {
    require_permission(rt, who)?;
    let kind = Type::of_value(who, name)?;
    let word = kind.word(value).ok_or_else(|| match kind {
        Type::String | Type::Pointer => {
            Failure::wrong_type(who, "an address that outlasts the call", value)
        }
        _ => kind.mismatch(who, value),
    })?;
    let place = place(who, kind, base, offset)?;
    // SAFETY: the place lies in a vector, or by the module's promise has room for this type.
    unsafe { place.copy_from_nonoverlapping(word.to_le_bytes().as_ptr(), kind.size()) };
    Ok(Value::VOID)
}
