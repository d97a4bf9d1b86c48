//! The interpreter's instructions.
//!
//! An instruction is a [`Head`] and then operands, each 32 bits. A register is an offset in bytes
//! from the frame pointer, a slot is one from the context, and a target is one from the head.
//!
//! A frame holds its place in the code and then its registers. A call leaves the closure in the first
//! register and the parameters in the next ones.

use junco_ir::primitives::{Intrinsic, Prim};
use junco_ir::profile::Seen;

/// Calls with more arguments than this use the `Many` instructions.
pub const FEW_ARGS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Opcode {
    /// `to from`
    Move,
    /// `to word`, sign-extended.
    Small,
    /// `to low high`
    Word,
    /// `to slot`: the slot's content.
    Literal,
    /// `to slot`: the closure that lies in the slot.
    Procedure,
    /// `to`: gives `#t`, and skips the `Small` that follows.
    TrueAndSkip,
    /// `to slot`
    GlobalGet,
    /// `slot value`
    GlobalSet,
    GlobalDefine,
    /// `to object offset`
    Load,
    /// `object offset value`
    Store,
    /// `to low high count field…`, for an object with this header.
    Make,
    /// `to type count field…`
    MakeRecord,
    /// `value`
    CheckBound,
    /// `value count`
    CheckValues,
    /// `to primitive a b c d e`
    Native,

    // Intrinsics: `to` if there is a result, and then the arguments. The head names the intrinsic,
    // whose native takes over from the quick path. `Small` marks a last operand that is a word.
    /// `to a b c`, for an intrinsic with no quick path.
    General,
    Add,
    AddSmall,
    Subtract,
    SubtractSmall,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Modulo,
    BitAnd,
    Cons,
    Car,
    Cdr,
    SetCar,
    SetCdr,
    VectorLength,
    VectorRef,
    VectorSet,
    StringLength,
    StringRef,
    StringSet,
    BytevectorRef,
    BytevectorSet,
    F64VectorRef,
    F64VectorSet,
    CharToInteger,

    // Tests: `then else a b`.
    IfSameSmall,
    /// `b` is a slot.
    IfSameLiteral,
    /// `b` is a tag.
    IfTag,
    /// `b` is the low byte of a header.
    IfKind,
    IfRecord,
    /// `b` is the type's number.
    IfRecordSmall,
    IfEqv,
    IfEqual,
    IfCharEq,
    IfNumEq,
    IfNumEqSmall,
    IfLess,
    IfLessSmall,
    IfGreater,
    IfGreaterSmall,
    IfLessEq,
    IfLessEqSmall,
    IfGreaterEq,
    IfGreaterEqSmall,

    /// `target`
    Jump,
    /// `target`: jumps back, unless an interrupt is waiting.
    Loop,
    /// `value`
    Return,

    // Calls: `callee argument… kept to`. The callee's record goes beneath the `kept` bytes of the
    // frame that are still needed, and a return finds `to` just before the frame's place. A tail
    // call ends with its site instead. A known callee is the slot of a function with no captures.
    Call0,
    Call1,
    Call2,
    Call3,
    Call4,
    Known0,
    Known1,
    Known2,
    Known3,
    Known4,
    TailCall0,
    TailCall1,
    TailCall2,
    TailCall3,
    TailCall4,
    TailKnown0,
    TailKnown1,
    TailKnown2,
    TailKnown3,
    TailKnown4,
    /// `closure function count argument… kept to`, where `function` is a slot if known, or zero.
    CallMany,
    TailCallMany,

    // These gather the profile and hand over to compiled code, so they exist only with a compiler.
    /// `function countdown`: starts a function.
    Enter,
    /// `count`: starts a block.
    Count,
    /// `count countdown`: starts the head of a loop.
    CountHead,
    /// `target block`: as `Loop`.
    CountLoop,
    /// `callee first second`: notes the first two functions' slots, and any other in the head.
    NoteCallee,
}

#[derive(Clone, Copy)]
#[repr(C, align(4))]
pub struct Head {
    pub opcode: Opcode,
    pub intrinsic: Intrinsic,
    /// [`Seen::FIXNUM`] or zero. It has its own byte so that noting it needs no load.
    pub seen_fixnums: u8,
    pub seen_others: u8,
}

impl Head {
    pub fn new(opcode: Opcode, intrinsic: Intrinsic) -> Head {
        Head { opcode, intrinsic, seen_fixnums: 0, seen_others: 0 }
    }

    pub fn to_word(self) -> u32 {
        u32::from_ne_bytes([self.opcode as u8, Prim::from(self.intrinsic).0 as u8, 0, 0])
    }

    pub fn seen(self) -> Seen {
        Seen(self.seen_fixnums | self.seen_others)
    }
}

/// The offset of register `index`.
#[inline(always)]
pub const fn register_offset(index: usize) -> i32 {
    -16 - 8 * index as i32
}

/// The size of a frame with this many registers.
pub const fn frame_bytes(registers: usize) -> usize {
    (8 + 8 * registers).next_multiple_of(16)
}

/// An address in some function's instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pc(pub *mut u32);

impl Pc {
    #[inline(always)]
    pub fn skip(self, words: usize) -> Pc {
        Pc(self.0.wrapping_add(words))
    }

    #[inline(always)]
    pub fn head(self) -> *mut Head {
        self.0.cast()
    }

    /// Operand `index`, from 1. A negative index reaches the end of the instruction before.
    ///
    /// # Safety
    /// There must be such an operand.
    #[inline(always)]
    pub unsafe fn operand(self, index: isize) -> u32 {
        // SAFETY: this instruction has such an operand.
        unsafe { *self.0.offset(index) }
    }

    /// # Safety
    /// As for [`Pc::operand`].
    #[inline(always)]
    pub unsafe fn target(self, index: isize) -> Pc {
        // SAFETY: this instruction has such an operand.
        Pc(self.0.wrapping_byte_offset(unsafe { self.operand(index) } as i32 as isize))
    }
}
