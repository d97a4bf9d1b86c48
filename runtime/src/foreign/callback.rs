//! Calls from C to Scheme.
//!
//! C tells callbacks apart only by their addresses. So the executable holds a row of entry points,
//! each of which passes its own address to [`arrive`], and a callback takes one while it lives.

use super::convention::{ArgumentHome, Places, Registers};
use super::require_permission;
use super::types::Type;
use crate::{Answer, Failure, Runtime, Who, fields};
use junco_gc::{Kind, Value};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

/// Marks a callback's object, whose fields are its entry point and its procedure.
const CALLBACK: u32 = u32::from_be_bytes(*b"\0cbk");
const ENTRY_POINTS: usize = 4096;
const ENTRY_BYTES: usize = 16;

#[cfg(target_arch = "x86_64")]
std::arch::global_asm!(include_str!("x86_64.s"), count = const ENTRY_POINTS, arrive = sym arrive);
#[cfg(target_arch = "aarch64")]
std::arch::global_asm!(include_str!("aarch64.s"), count = const ENTRY_POINTS, arrive = sym arrive);

unsafe extern "C" {
    fn junco_callbacks();
}

/// How many entry points the process has ever used, and those of them that are free again.
static POOL: Mutex<(usize, Vec<usize>)> = Mutex::new((0, Vec::new()));

fn take_entry_point() -> Option<usize> {
    let (used, free) = &mut *POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // Fresh ones come first, so that C's stale pointer seldom leads to another procedure.
    if *used == ENTRY_POINTS {
        return free.pop();
    }
    *used += 1;
    Some(junco_callbacks as *const () as usize + (*used - 1) * ENTRY_BYTES)
}

/// A VM's callbacks: by entry point, the number of the object's foreign data.
#[derive(Clone, Default)]
pub(super) struct Living(Rc<RefCell<FxHashMap<usize, u32>>>);

struct Callback {
    entry_point: usize,
    arguments: Rc<[Type]>,
    result: Type,
    living: Living,
}

impl Drop for Callback {
    fn drop(&mut self) {
        self.living.0.borrow_mut().remove(&self.entry_point);
        POOL.lock().unwrap_or_else(PoisonError::into_inner).1.push(self.entry_point);
    }
}

pub(crate) fn make(
    rt: &mut Runtime,
    who: Who,
    procedure: Value,
    arguments: Value,
    result_name: Value,
) -> Answer {
    require_permission(rt, who)?;
    let (arguments, result) = (Type::of_arguments(who, arguments)?, Type::named(who, result_name)?);
    if result == Type::String {
        let expected = "a result that needs no memory of its own, such as a pointer";
        return Err(Failure::wrong_type(who, expected, result_name));
    }
    let Some(entry_point) = take_entry_point() else { return Ok(Value::FALSE) };
    let living = rt.c_calls.callbacks.clone();
    living.0.borrow_mut().insert(entry_point, rt.foreign.next_index());
    let callback = Callback { entry_point, arguments: arguments.into(), result, living };
    Ok(rt.foreign(CALLBACK, &[Value::fixnum(entry_point as i64), procedure], Box::new(callback)))
}

pub(crate) fn are_alive(rt: &mut Runtime) -> Answer {
    Ok(Value::boolean(!rt.c_calls.callbacks.0.borrow().is_empty()))
}

/// The entry point, if the value is a callback.
#[inline(always)]
pub(super) fn address(value: Value) -> Option<u64> {
    let &[_, entry_point, _] = fields(&value, Kind::Opaque)? else { return None };
    entry_point
        .as_fixnum()
        .filter(|_| value.header().is_some_and(|header| header.identity() == CALLBACK))
        .map(|address| address as u64)
}

/// A call that C has made, and that waits for its result.
pub struct Incoming<'a> {
    entry_point: usize,
    registers: &'a Registers,
    stack: *const u64,
    result: Type,
    /// Zero, unless [`Incoming::give`] has succeeded.
    word: u64,
}

impl Incoming<'_> {
    /// The procedure to call, and its arguments.
    pub fn receive(&mut self, rt: &mut Runtime) -> Result<(Value, Vec<Value>), Failure> {
        let index = rt.c_calls.callbacks.0.borrow().get(&self.entry_point).copied();
        let found = index.and_then(|index| rt.foreign.get_mut(index as usize));
        let found =
            found.and_then(|(object, data)| Some((*object, data.downcast_ref::<Callback>()?)));
        let Some((object, callback)) = found else {
            return Err(Failure::error("C called a callback that this VM no longer holds", &[]));
        };
        let (types, mut places) = (callback.arguments.clone(), Places::default());
        self.result = callback.result;
        rt.heap.revive(object);
        // SAFETY: by the module's promise C has passed arguments of the declared types.
        let arguments = types.iter().map(|&argument| unsafe {
            let word = match places.next(argument) {
                ArgumentHome::Integer(index) => self.registers.integers[index],
                ArgumentHome::Float(index) => self.registers.floats[index],
                ArgumentHome::Stack(index) => *self.stack.add(index),
            };
            argument.value(rt, word)
        });
        let procedure = fields(&object, Kind::Opaque).map_or(Value::FALSE, |fields| fields[2]);
        Ok((procedure, arguments.collect()))
    }

    pub fn give(&mut self, result: Value) -> Result<(), Failure> {
        let word = self.result.word(result);
        self.word = word.ok_or_else(|| self.result.mismatch("the result of a callback", result))?;
        Ok(())
    }
}

type Handler<'a> = &'a mut dyn FnMut(&mut Incoming);

thread_local! {
    /// Set while this thread runs C on behalf of a VM that can take callbacks.
    static HANDLER: Cell<Option<NonNull<Handler<'static>>>> = const { Cell::new(None) };
}

/// Runs `call`, and has `handler` answer the callbacks that C makes meanwhile.
pub fn with_callbacks(mut handler: Handler<'_>, call: impl FnOnce()) {
    let outer = HANDLER.replace(Some(NonNull::from(&mut handler).cast()));
    call();
    HANDLER.set(outer);
}

/// A callback from another thread, or from a signal handler while Scheme runs, only gets zero.
extern "C" fn arrive(entry_point: usize, registers: &Registers, stack: *const u64) -> u64 {
    let Some(mut handler) = HANDLER.take() else { return 0 };
    let mut incoming = Incoming { entry_point, registers, stack, result: Type::Void, word: 0 };
    // SAFETY: `with_callbacks` is waiting further up this thread's stack, and the handler has been
    // taken out so that nothing else can use it meanwhile.
    unsafe { handler.as_mut()(&mut incoming) };
    HANDLER.set(Some(handler));
    incoming.word
}
