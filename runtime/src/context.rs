//! The block of memory that running code reaches through the pinned register (r15, x21).
//!
//! A [`Context`] starts one mapping, in which three tables follow at fixed offsets.

use cranelift_entity::EntityRef;
use junco_gc::{Header, Mutator, Value};
use junco_ir::program::{FuncId, LiteralId};
use junco_syntax::core::GlobalId;

/// Arguments that travel in registers, after the closure. The others travel in [`Context::args`].
pub const REGISTER_ARGS: usize = 5;

/// Calls that pass more arguments than this are never compiled.
pub const COMPILED_ARGS: usize = 256;

/// A primitive's implementation. It reads only as many arguments as the primitive has, never
/// collects, never recurses deeply, and returns [`Value::FAILED`] with the reason left in the runtime.
pub type Native = unsafe extern "C" fn(*mut Context, Value, Value, Value, Value, Value) -> Value;

#[repr(C)]
pub struct Context {
    pub mutator: Mutator,
    /// A function that starts with the stack pointer below this must enter the machine. An interrupt
    /// sets it to the highest address.
    pub stack_limit: std::sync::atomic::AtomicUsize,
    /// Set by a call to a checked entry: the number of arguments.
    pub argc: u32,
    /// Set with `argc`: the `SiteId` of the call, for the error that a wrong count gives.
    pub call_site: u32,
    /// The checked entry of every procedure that is not compiled. It takes any number of arguments,
    /// so a compiled checked entry jumps here when the count is not its own.
    pub dispatch_stub: usize,
    /// The direct entry of every function that is not compiled. The closure says which function.
    pub direct_stub: usize,
    /// Tail-called to leave compiled code, with the exit's number in the closure's register.
    pub exit_stub: usize,
    /// Called, with every register preserved, when an inline allocation does not fit. It collects if
    /// the heap wants to, and replaces `operand`, a size that may be zero, with the address of that
    /// many bytes. If the heap is full it raises the error, and does not return.
    pub allocate_stub: usize,
    /// Called, with every register preserved, to tell the collector of a store: `operand` is the
    /// slot's address and `second_operand` the value that it held before. It does not collect.
    pub barrier_stub: usize,
    pub operand: usize,
    pub second_operand: usize,
    /// Set by [`crate::Runtime::lend`], for natives.
    pub runtime: *mut crate::Runtime,
    /// What the stubs save for the machine. Compiled code never touches it.
    pub registers: crate::stubs::Registers,
    /// Only the stack and the stubs touch it.
    pub(crate) segment: crate::stack::Segment,
    pub probe: crate::journal::Probe,
    pub c_calls: crate::foreign::CallContext,
    /// Argument `i`, from 0 and not counting the closure, is `args[i]` if it has no register.
    pub args: [Value; COMPILED_ARGS],
}

/// One function's row in the table of functions.
#[repr(C)]
pub struct FunctionEntry {
    /// The whole closure, if the function captures nothing. Collectors ignore pointers to it.
    pub closure: Header,
    /// Takes the procedure's closure, the arguments and [`Context::argc`].
    pub checked_entry: usize,
    /// Takes the parameters of this function's entry block.
    pub direct_entry: usize,
    /// The interpreter's record of the function.
    pub code: *mut (),
    /// Bit `n` is set if this clause or a later one takes `n` arguments.
    pub arities: u64,
}

pub const MAX_GLOBALS: usize = 1 << 21;
pub const MAX_LITERALS: usize = 1 << 23;
pub const MAX_FUNCTIONS: usize = 1 << 22;

pub(crate) const GLOBALS_OFFSET: usize = 1 << 16;
pub(crate) const LITERALS_OFFSET: usize = GLOBALS_OFFSET + MAX_GLOBALS * size_of::<Value>();
pub(crate) const FUNCTIONS_OFFSET: usize = LITERALS_OFFSET + MAX_LITERALS * size_of::<Value>();
pub(crate) const MAPPING_SIZE: usize =
    FUNCTIONS_OFFSET + MAX_FUNCTIONS * size_of::<FunctionEntry>();

pub fn global_offset(id: GlobalId) -> usize {
    GLOBALS_OFFSET + id.index() * size_of::<Value>()
}

pub fn literal_offset(id: LiteralId) -> usize {
    LITERALS_OFFSET + id.index() * size_of::<Value>()
}

/// Also the identity in the headers of the function's closures.
#[inline(always)]
pub fn function_offset(id: FuncId) -> usize {
    FUNCTIONS_OFFSET + id.index() * size_of::<FunctionEntry>()
}

#[inline(always)]
pub fn function_at_offset(offset: u32) -> FuncId {
    FuncId::new((offset as usize - FUNCTIONS_OFFSET) / size_of::<FunctionEntry>())
}

pub fn global_at_offset(offset: u32) -> GlobalId {
    GlobalId::new((offset as usize - GLOBALS_OFFSET) / size_of::<Value>())
}
