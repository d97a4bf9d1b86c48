//! A check of everything reachable, made without the collector's own tracing. It checks that:
//!
//! - each word in a slot is a value;
//! - each pointer refers to memory that holds objects, not to memory that was freed;
//! - each object's header is well formed and agrees with the pointer's tag;
//! - the collector's own invariants hold of each object and slot ([`Plan::invariant`]).

use super::worklist::Worklist;
use crate::arena::Arena;
use crate::mutator::Roots;
use crate::plan::{Moment, Plan};
use crate::space::blocks::BlockState;
use crate::space::large::LARGE;
use junco_value::{Header, Kind};
use junco_value::{Value, tag};
use rustc_hash::FxHashSet;

/// Describes the first fault that it finds.
///
/// # Safety
/// Every pointer in the heap must at least refer to mapped memory.
pub unsafe fn verify(
    arena: &Arena,
    plan: &dyn Plan,
    moment: Moment,
    roots: &mut dyn Roots,
) -> Result<(), String> {
    let large: FxHashSet<usize> = arena.large.addresses().collect();
    let invariant = plan.invariant(arena, moment);
    let mut seen = FxHashSet::default();
    let mut fault = None;
    let mut enter = |slot: Option<*mut Value>, object: Value| {
        let first_time = seen.insert(object);
        // SAFETY: every pointer in the heap refers to mapped memory.
        let shape = first_time.then(|| unsafe { check_object(arena, &large, object) });
        if let Err(problem) = shape.unwrap_or(Ok(())).and_then(|()| invariant(slot, object)) {
            let place = slot.map_or("a root".to_owned(), |slot| format!("the slot at {slot:p}"));
            fault.get_or_insert_with(|| format!("{place} holds {:#x}, {problem}", object.0));
        }
        first_time && fault.is_none()
    };
    let mut worklist = Worklist::default();
    roots.visit_roots(false, &mut |slot| {
        // SAFETY: roots hold values.
        let value = unsafe { *slot };
        if value.is_pointer() && enter(None, value) {
            worklist.push(value);
        }
        arena.mutator().is_young_pointer(value)
    });
    for value in arena.weak.values() {
        if value.is_pointer() && enter(None, value) {
            worklist.push(value);
        }
    }
    // SAFETY: only objects that passed the checks are entered.
    unsafe { worklist.walk(roots, usize::MAX, |slot, object| enter(Some(slot), object)) };
    fault.map_or(Ok(()), Err)
}

/// # Safety
/// `object` must point at mapped memory.
unsafe fn check_object(
    arena: &Arena,
    large: &FxHashSet<usize>,
    object: Value,
) -> Result<(), &'static str> {
    let address = object.address() as usize;
    let state = arena.blocks.state(address);
    if matches!(state, BlockState::Free | BlockState::Condemned) {
        return Err("which points into a free block");
    }
    // SAFETY: the memory is mapped, and any bits are a word.
    let first = unsafe { *object.address() };
    if object.tag() != tag::PAIR {
        if first & tag::MASK != tag::HEADER || first as u8 > Kind::Frames.header_byte() {
            return Err("whose object has no valid header");
        }
        if Header(first).kind().tag() != object.tag() {
            return Err("whose tag disagrees with its object's header");
        }
    }
    let outside = state == BlockState::Outside && !arena.mutator().is_young(address);
    if outside && object.size_in_bytes() >= LARGE && !large.contains(&address) {
        return Err("which points at a large object that was freed");
    }
    if let super::Slots::Run(first, count) = object.slots() {
        // SAFETY: the header that gave the count is valid.
        let fields = unsafe { std::slice::from_raw_parts(first, count) };
        if fields.iter().any(|field| field.tag() == tag::HEADER) {
            return Err("whose object holds a word that is not a value");
        }
    }
    Ok(())
}
