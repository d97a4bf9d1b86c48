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

/// What an operand stands for. Each takes one word, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The register that gets the result.
    To,
    /// A register that is read.
    Register,
    /// A count, and then that many registers.
    Registers,
    /// A value that fits, sign-extended.
    Constant,
    /// Any 64 bits, in two words, the low half first.
    Bits,
    /// An offset, a count or a tag.
    Number,
    /// The slot of a global, of a literal or of a function.
    Global,
    Literal,
    Function,
    Primitive,
    Target,
    /// The bytes of the frame that are still needed. The callee's record goes beneath them.
    Kept,
    Site,
}

/// Each row gives an opcode and its operands. The translator asserts that it keeps to them, and
/// listings are made from them.
macro_rules! opcodes {
    ($($(#[$doc:meta])* $opcode:ident: $($operand:ident)*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Opcode {
            $($(#[$doc])* $opcode,)*
        }

        impl Opcode {
            pub fn operands(self) -> &'static [Operand] {
                match self {
                    $(Opcode::$opcode => &[$(Operand::$operand),*],)*
                }
            }
        }
    };
}

opcodes! {
    Move: To Register;
    Small: To Constant;
    Word: To Bits;
    Literal: To Literal;
    /// The closure that lies in the function's slot.
    Procedure: To Function;
    /// Gives `#t`, and skips the `Small` that follows.
    TrueAndSkip: To;
    GlobalGet: To Global;
    GlobalSet: Global Register;
    GlobalDefine: Global Register;
    /// From an object, at an offset.
    Load: To Register Number;
    Store: Register Number Register;
    /// An object with this header and these fields.
    Make: To Bits Registers;
    /// A record of the type that a register holds.
    MakeRecord: To Register Registers;
    /// The same, but flat if its fields are floats. This and the next two note which they met.
    MakeFlatRecord: To Register Registers;
    /// Of a record that may be flat, at an offset.
    LoadField: To Register Number;
    StoreField: Register Number Register;
    CheckBound: Register;
    CheckValues: Register Number;
    Native: To Primitive Register Register Register Register Register;

    // Intrinsics. The head names the intrinsic, whose native takes over from the quick path.
    /// For one that has no quick path.
    General: To Register Register Register;
    Add: To Register Register;
    AddSmall: To Register Constant;
    Subtract: To Register Register;
    SubtractSmall: To Register Constant;
    Multiply: To Register Register;
    Divide: To Register Register;
    Quotient: To Register Register;
    Remainder: To Register Register;
    Modulo: To Register Register;
    BitAnd: To Register Register;
    Cons: To Register Register;
    Car: To Register;
    Cdr: To Register;
    SetCar: Register Register;
    SetCdr: Register Register;
    VectorLength: To Register;
    VectorRef: To Register Register;
    VectorSet: Register Register Register;
    StringLength: To Register;
    StringRef: To Register Register;
    StringSet: Register Register Register;
    BytevectorRef: To Register Register;
    BytevectorSet: Register Register Register;
    F64VectorRef: To Register Register;
    F64VectorSet: Register Register Register;
    CharToInteger: To Register;

    // Tests, which go to the first target if they hold, and otherwise to the second.
    IfSameSmall: Target Target Register Constant;
    IfSameLiteral: Target Target Register Literal;
    IfTag: Target Target Register Number;
    /// The number is the low byte of a header.
    IfKind: Target Target Register Number;
    IfRecord: Target Target Register Register;
    /// The number is the type's.
    IfRecordSmall: Target Target Register Number;
    IfEqv: Target Target Register Register;
    IfEqual: Target Target Register Register;
    IfCharEq: Target Target Register Register;
    IfNumEq: Target Target Register Register;
    IfNumEqSmall: Target Target Register Constant;
    IfLess: Target Target Register Register;
    IfLessSmall: Target Target Register Constant;
    IfGreater: Target Target Register Register;
    IfGreaterSmall: Target Target Register Constant;
    IfLessEq: Target Target Register Register;
    IfLessEqSmall: Target Target Register Constant;
    IfGreaterEq: Target Target Register Register;
    IfGreaterEqSmall: Target Target Register Constant;

    Jump: Target;
    /// Jumps back, unless an interrupt is waiting.
    Loop: Target;
    Return: Register;

    // Calls: the callee and then the arguments. A return finds `To` just before the frame's place.
    // A known callee is a function with no captures.
    Call0: Register Kept To;
    Call1: Register Register Kept To;
    Call2: Register Register Register Kept To;
    Call3: Register Register Register Register Kept To;
    Call4: Register Register Register Register Register Kept To;
    Known0: Function Kept To;
    Known1: Function Register Kept To;
    Known2: Function Register Register Kept To;
    Known3: Function Register Register Register Kept To;
    Known4: Function Register Register Register Register Kept To;
    TailCall0: Register Site;
    TailCall1: Register Register Site;
    TailCall2: Register Register Register Site;
    TailCall3: Register Register Register Register Site;
    TailCall4: Register Register Register Register Register Site;
    TailKnown0: Function Site;
    TailKnown1: Function Register Site;
    TailKnown2: Function Register Register Site;
    TailKnown3: Function Register Register Register Site;
    TailKnown4: Function Register Register Register Register Site;
    /// The function is zero unless it is known.
    CallMany: Register Function Registers Kept To;
    TailCallMany: Register Function Registers Site;

    // These gather the profile and hand over to compiled code, so they exist only with a compiler.
    /// Starts a function, and counts down to its being hot.
    Enter: Function Number;
    /// Starts a block, and counts its runs.
    Count: Number;
    /// Likewise for the head of a loop, with a countdown.
    CountHead: Number Number;
    /// As `Loop`, with the head's block.
    CountLoop: Target Number;
    /// Notes the first two functions that a register holds, and any other in the head.
    NoteCallee: Register Function Function;
}

impl Opcode {
    pub fn has_result(self) -> bool {
        self.operands().contains(&Operand::To)
    }

    /// Each operand with its words, which `words` starts with.
    pub fn decode(self, mut words: &[u32]) -> impl Iterator<Item = (Operand, &[u32])> {
        self.operands().iter().map(move |&operand| {
            let size = match operand {
                Operand::Registers => 1 + words[0] as usize,
                Operand::Bits => 2,
                _ => 1,
            };
            let own;
            (own, words) = words.split_at(size);
            (operand, own)
        })
    }

    /// How many of `words` its operands take.
    pub fn size(self, words: &[u32]) -> usize {
        self.decode(words).map(|(_, own)| own.len()).sum()
    }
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
