//! What the interpreter has seen of one baseline function.

use crate::function::{Block, ValueId};
use crate::program::FuncId;
use cranelift_entity::SecondaryMap;

#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// How often each block ran, without wrapping. It is zero only for a block that never ran.
    pub counts: SecondaryMap<Block, u32>,
    pub seen: SecondaryMap<ValueId, Seen>,
    pub callees: SecondaryMap<ValueId, Callees>,
    /// For each loop that compiled code has taken over, about how many rounds `counts` has missed.
    pub uncounted_rounds: Vec<(Block, f32)>,
}

/// For an arithmetic or comparison intrinsic, the kinds of operand that it met. For any other
/// intrinsic, `OTHER` once it has needed its general implementation, as for a wide string. For
/// `vector-set!`, whether it stored a `FIXNUM` or any `OTHER` value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Seen(pub u8);

impl Seen {
    /// Only fixnums, with a fixnum or boolean result. `inexact` of a fixnum counts too.
    pub const FIXNUM: u8 = 1;
    /// Only floats, with a float, fixnum or boolean result.
    pub const FLOAT: u8 = 2;
    /// A fixnum on the left and a float on the right.
    pub const FIXNUM_FLOAT: u8 = 4;
    /// A float on the left and a fixnum on the right.
    pub const FLOAT_FIXNUM: u8 = 8;
    /// Anything else, failure included.
    pub const OTHER: u8 = 16;
    /// Only exact integers, with a bignum among the operands or as the result. A shift of a fixnum by
    /// more places than it has counts too.
    pub const BIGNUM: u8 = 32;
    /// With `BIGNUM`, or in a division: a negative operand. For a shift, a negative count.
    pub const NEGATIVE: u8 = 64;
    /// With `BIGNUM`: an operand of more than one limb.
    pub const LONG: u8 = 128;
    pub const ANY_BIGNUM: u8 = Seen::BIGNUM | Seen::NEGATIVE | Seen::LONG;

    /// For an operation on records, which is `OTHER` once it has stored a non-float in a flat one.
    pub const ORDINARY_RECORD: u8 = Seen::FIXNUM;
    pub const FLAT_RECORD: u8 = Seen::FLOAT;

    /// Whether it met floats and also exact numbers alone, or ratios and also anything else.
    pub fn is_mixed(self) -> bool {
        let floats = Seen::FLOAT | Seen::FIXNUM_FLOAT | Seen::FLOAT_FIXNUM;
        let kinds = [Seen::FIXNUM | Seen::BIGNUM, floats, Seen::OTHER];
        kinds.into_iter().filter(|kind| self.0 & kind != 0).count() > 1
    }

    pub fn with_bignums_as_other(self) -> Seen {
        let other = if self.0 & Seen::BIGNUM == 0 { 0 } else { Seen::OTHER };
        Seen(self.0 & !Seen::ANY_BIGNUM | other)
    }
}

/// The procedures that a `Call` or `TailCall` has called, each by its first clause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Callees {
    #[default]
    None,
    One(FuncId),
    Two(FuncId, FuncId),
    Many,
}
