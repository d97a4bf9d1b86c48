//! The few lines of assembly that pass control between compiled code and the machine.
//!
//! Each stub completes a frame record on the Scheme stack, saves the registers in the context, and
//! calls a [`Handler`] on the host's stack. The handler's [`Transfer`] says where to go next. So no
//! Rust frame is ever suspended while Scheme code runs, apart from the one that called [`enter`].
//!
//! The usual cases of capturing a continuation and of returning into one need no handler.

use crate::context::{Context, FunctionEntry};
use crate::stack::{Record, chunk};
use junco_gc::{Header, Kind, Value, tag};
use junco_ir::primitives::Control;
use std::mem::offset_of;

#[cfg(target_arch = "x86_64")]
const CALLEE_SAVED: usize = 4;
#[cfg(target_arch = "aarch64")]
const CALLEE_SAVED: usize = 17;

/// The registers that a call preserves, but for the context and the frame pointer. They never hold
/// pointers to objects.
pub type CalleeSaved = [u64; CALLEE_SAVED];

/// Takes the word that the stub received, the newest frame record and [`Registers::machine`].
pub type Handler = unsafe extern "C" fn(Value, Record, *mut ()) -> Transfer;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Handlers {
    /// For a checked call. The word is the closure, and all the arguments are in the context.
    pub dispatch: Option<Handler>,
    /// Likewise for a direct call.
    pub direct: Option<Handler>,
    /// For a side exit. The word is its number.
    pub exit: Option<Handler>,
    /// For an allocation that does not fit. Only this one may answer [`Transfer::preserving`].
    pub allocate: Option<Handler>,
    /// For a return to [`interpreted_return`]. The word is the result.
    pub resume: Option<Handler>,
    /// For a return to [`barrier_return`].
    pub barrier: Option<Handler>,
    /// For a return to [`final_return`] or [`failed_return`].
    pub finish: Option<Handler>,
}

#[repr(C)]
pub struct Registers {
    pub handlers: Handlers,
    pub machine: *mut (),
    /// The closure or the result that a [`Transfer`] passes.
    pub word: Value,
    pub callee_saved: CalleeSaved,
    /// The stack pointer of [`enter`], on which handlers run.
    pub host_stack: usize,
}

/// What a stub does once its handler has returned.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Transfer {
    pub record: Record,
    /// An entry's address, or one of the constants below.
    pub target: usize,
}

const RETURN: usize = 0;
const JUMP_BACK: usize = 1;
const LEAVE: usize = 2;
const PRESERVE: usize = 3;

impl Transfer {
    /// Returns from [`enter`].
    pub const LEAVE: Transfer = Transfer { record: Record::NONE, target: LEAVE };

    /// Calls compiled code, which takes over `record`.
    #[inline(always)]
    pub fn call(record: Record, entry: usize) -> Transfer {
        Transfer { record, target: entry }
    }

    /// Returns through a record that a call instruction made.
    #[inline(always)]
    pub fn returning(record: Record) -> Transfer {
        Transfer { record, target: RETURN }
    }

    /// Returns through a record that was copied in, where the processor would mispredict a return.
    #[inline(always)]
    pub fn jumping_back(record: Record) -> Transfer {
        Transfer { record, target: JUMP_BACK }
    }

    /// Returns from the allocation stub, with every register as it was.
    #[inline(always)]
    pub fn preserving(record: Record) -> Transfer {
        Transfer { record, target: PRESERVE }
    }
}

// The stubs build and take apart headers with these shifts.
const _: () = assert!(Header::LENGTH_SHIFT == 8 && Header::IDENTITY_SHIFT == 32);

macro_rules! assemble {
    ($file:literal) => {
        std::arch::global_asm!(
            include_str!($file),
            args = const offset_of!(Context, args),
            machine = const offset_of!(Context, registers.machine),
            word = const offset_of!(Context, registers.word),
            saved = const offset_of!(Context, registers.callee_saved),
            host_stack = const offset_of!(Context, registers.host_stack),
            on_dispatch = const offset_of!(Context, registers.handlers.dispatch),
            on_direct = const offset_of!(Context, registers.handlers.direct),
            on_exit = const offset_of!(Context, registers.handlers.exit),
            on_allocate = const offset_of!(Context, registers.handlers.allocate),
            on_resume = const offset_of!(Context, registers.handlers.resume),
            on_barrier = const offset_of!(Context, registers.handlers.barrier),
            on_finish = const offset_of!(Context, registers.handlers.finish),
            argc = const offset_of!(Context, argc),
            cursor = const offset_of!(Context, mutator.cursor),
            heap_limit = const offset_of!(Context, mutator.limit),
            base = const offset_of!(Context, segment.base),
            older = const offset_of!(Context, segment.older),
            intact = const offset_of!(Context, segment.intact),
            run = const offset_of!(Context, segment.run),
            watermark = const offset_of!(Context, segment.watermark),
            floor = const offset_of!(Context, segment.floor),
            checked_entry = const offset_of!(FunctionEntry, checked_entry),
            closure_tag = const tag::CLOSURE,
            object_tag = const tag::OBJECT,
            chunk_kind = const Kind::Frames.header_byte(),
            chunk_header = const chunk::header(0).0,
            chunk_older = const offset_of!(chunk::Head, older),
            chunk_run = const offset_of!(chunk::Head, run),
            chunk_newest = const offset_of!(chunk::Head, newest),
            chunk_saved = const offset_of!(chunk::Head, callee_saved),
            chunk_frames = const size_of::<chunk::Head>(),
            chunk_target = const chunk::TARGET_BYTES,
            jump_back = const JUMP_BACK,
            leave = const LEAVE,
            preserve = const PRESERVE,
            report_store = sym report_store,
        );
    };
}

#[cfg(target_arch = "x86_64")]
assemble!("x86_64.s");
#[cfg(target_arch = "aarch64")]
assemble!("aarch64.s");

unsafe extern "C" {
    fn junco_enter(context: *mut (), record: Record, target: usize);
    fn junco_leave();
    fn junco_dispatch();
    fn junco_direct();
    fn junco_capture();
    fn junco_continue();
    fn junco_exit();
    fn junco_allocate();
    fn junco_report_store();
    fn junco_interpreted_return();
    fn junco_barrier_return();
    fn junco_final_return();
    fn junco_failed_return();
    fn junco_end_of_stubs();
}

/// Where the stubs' own instructions lie.
pub fn addresses() -> std::ops::Range<usize> {
    junco_enter as *const () as usize..junco_end_of_stubs as *const () as usize
}

/// Makes the transfer, and runs until some handler answers [`Transfer::LEAVE`].
///
/// # Safety
/// Every handler must be set, and all transfers must be to valid frames and entries.
#[inline(always)]
pub unsafe fn enter(context: *mut Context, Transfer { record, target }: Transfer) {
    // Compiled code may leave in the middle of its calls, for a request, and come back to finish them.
    // Going in and out by jumps keeps the processor's prediction of their returns right.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: this is a call in all but its instructions. The stub keeps the C convention, and the
    // caller vouches for the rest.
    unsafe {
        std::arch::asm!(
            "lea rax, [rip + 2f]",
            "push rax",
            "jmp r11",
            "2:",
            in("rdi") context,
            in("rsi") record.0,
            in("rdx") target,
            in("r11") junco_enter,
            out("rax") _,
            clobber_abi("C"),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    // SAFETY: the stub keeps the C convention, and the caller vouches for the rest.
    unsafe {
        junco_enter(context.cast(), record, target);
    }
}

/// The code that returns from [`enter`]. It needs only the stack pointer [`Registers::host_stack`].
pub fn leave() -> usize {
    junco_leave as *const () as usize
}

/// The return address of every call that an interpreted frame makes.
#[inline(always)]
pub fn interpreted_return() -> usize {
    junco_interpreted_return as *const () as usize
}

/// Stands in for a return address where the stack must be told of the return.
#[inline(always)]
pub fn barrier_return() -> usize {
    junco_barrier_return as *const () as usize
}

/// The return address of a run's first call.
#[inline(always)]
pub fn final_return() -> usize {
    junco_final_return as *const () as usize
}

/// The return address of a call of the failure handler, whose caller's frame holds only a site.
#[inline(always)]
pub fn failed_return() -> usize {
    junco_failed_return as *const () as usize
}

/// The checked entry of a function that is not compiled.
pub(crate) fn checked_entry(control: Option<Control>) -> usize {
    let stub = match control {
        Some(Control::CallCc) => junco_capture,
        Some(Control::Continue) => junco_continue,
        _ => junco_dispatch,
    };
    stub as *const () as usize
}

pub(crate) fn install(context: &mut Context) {
    context.dispatch_stub = junco_dispatch as *const () as usize;
    context.direct_stub = junco_direct as *const () as usize;
    context.exit_stub = junco_exit as *const () as usize;
    context.allocate_stub = junco_allocate as *const () as usize;
    context.barrier_stub = junco_report_store as *const () as usize;
    context.c_calls = crate::foreign::CallContext::of_this_thread();
}

unsafe extern "C" fn report_store(context: *mut Context) {
    // SAFETY: compiled code runs with the runtime lent, and passes a field and its old value.
    unsafe {
        let (slot, old) = ((*context).operand as *mut Value, (*context).second_operand);
        (*(*context).runtime).heap.report_store(slot, Value(old as u64));
    }
}
