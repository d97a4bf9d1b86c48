//! What is known of a value: its possible types, its range as a fixnum, and which object it is.

use crate::function::Constant;
use crate::program::FuncId;
use crate::types::Types;

pub const FIXNUM_MAX: i64 = (1 << 60) - 1;
pub const FIXNUM_MIN: i64 = -(1 << 60);
/// No object has more elements than there are addresses.
pub const MAX_LENGTH: i64 = 1 << 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub types: Types,
    /// The least fixnum that it may be. Above `high` exactly when it cannot be a fixnum.
    pub low: i64,
    pub high: i64,
    pub identity: Identity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Identity {
    Unknown,
    Closure(FuncId),
    /// A record of the type with this number.
    Record(i64),
    /// The object that holds this many values.
    Values(u32),
    /// A vector or string of this length.
    Length(u32),
}

impl Default for Fact {
    fn default() -> Fact {
        Fact::of(Types::ANY)
    }
}

impl Fact {
    pub const fn of(types: Types) -> Fact {
        let (low, high) = match types.overlaps(Types::FIXNUM) {
            true => (FIXNUM_MIN, FIXNUM_MAX),
            false => (FIXNUM_MAX, FIXNUM_MIN),
        };
        Fact { types, low, high, identity: Identity::Unknown }
    }

    pub const fn object(types: Types, identity: Identity) -> Fact {
        Fact { identity, ..Fact::of(types) }
    }

    /// The fixnums between these bounds, which may lie outside the fixnum range.
    pub fn range(low: impl Into<i128>, high: impl Into<i128>) -> Fact {
        let low = low.into().max(FIXNUM_MIN.into());
        let high = high.into().min(FIXNUM_MAX.into());
        if low > high {
            return Fact::of(Types::NONE);
        }
        Fact { low: low as i64, high: high as i64, ..Fact::of(Types::FIXNUM) }
    }

    pub fn of_constant(constant: Constant) -> Fact {
        use Constant::*;
        match constant {
            Fixnum(n) => Fact::range(n, n),
            Float(_) => Fact::of(Types::FLOAT),
            Char(_) => Fact::of(Types::CHAR),
            Boolean(true) => Fact::of(Types::TRUE),
            Boolean(false) => Fact::of(Types::FALSE),
            Null => Fact::of(Types::NULL),
            Void | Eof | Absent | Unbound => Fact::of(Types::OTHER_IMMEDIATE),
            Literal(_) => Fact::default(),
            Procedure(id) => Fact::object(Types::PROCEDURE, Identity::Closure(id)),
        }
    }

    /// The one value that fits, if there is just one.
    pub fn constant(self) -> Option<Constant> {
        match self.types {
            Types::FIXNUM if self.low == self.high => Some(Constant::Fixnum(self.low)),
            Types::TRUE => Some(Constant::Boolean(true)),
            Types::FALSE => Some(Constant::Boolean(false)),
            Types::NULL => Some(Constant::Null),
            _ => None,
        }
    }

    pub fn fixnum(self) -> Option<i64> {
        (self.types == Types::FIXNUM && self.low == self.high).then_some(self.low)
    }

    pub fn may_be_fixnum(self) -> bool {
        self.low <= self.high
    }

    /// What holds of a value that fits one or the other.
    pub fn join(self, other: Fact) -> Fact {
        let identity = match (self.types.is_empty(), other.types.is_empty()) {
            (true, _) => other.identity,
            (_, true) => self.identity,
            _ if self.identity == other.identity => self.identity,
            _ => Identity::Unknown,
        };
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        Fact { types: self.types | other.types, low, high, identity }
    }

    /// What holds of a value that fits both.
    pub fn meet(self, other: Fact) -> Fact {
        let range = Fact::range(self.low.max(other.low), self.high.min(other.high));
        let types = ((self.types & other.types) - Types::FIXNUM) | range.types;
        let known = if self.identity == Identity::Unknown { other } else { self };
        Fact { types, identity: known.identity, ..range }
    }

    pub fn without(self, types: Types) -> Fact {
        self.meet(Fact::of(Types::ANY - types))
    }

    /// As [`Fact::join`], but a bound that moves goes straight to the next of a few landmarks, so
    /// that the facts of a loop settle in a few rounds.
    pub fn widen(self, other: Fact) -> Fact {
        let mut joined = self.join(other);
        if self.may_be_fixnum() && joined.low < self.low {
            joined.low = [0, -1].into_iter().find(|&low| low <= joined.low).unwrap_or(FIXNUM_MIN);
        }
        if self.may_be_fixnum() && joined.high > self.high {
            joined.high = if joined.high <= MAX_LENGTH { MAX_LENGTH } else { FIXNUM_MAX };
        }
        joined
    }
}
