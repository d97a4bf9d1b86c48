//! What is known of a value: its possible types, its range as an exact integer, and which object it is.
//!
//! The fact of a raw word is the range of its signed reading.

use super::range::{INFINITE, Range};
use crate::function::Constant;
use crate::program::FuncId;
use crate::table::{Words, named_enum};
use crate::types::Types;
use std::fmt;

pub const FIXNUM_MAX: i64 = junco_value::Value::FIXNUM_MAX;
pub const FIXNUM_MIN: i64 = junco_value::Value::FIXNUM_MIN;
/// No object has more elements than there are addresses.
pub const MAX_LENGTH: i64 = 1 << 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub types: Types,
    /// Empty exactly when it cannot be an exact integer.
    pub range: Range,
    pub identity: Identity,
}

named_enum! {
    pub enum Identity {
        Unknown = "unknown";
        Closure(function: FuncId) = "closure";
        /// A record of the type with this number.
        Record(number: i64) = "record";
        /// The object that holds this many values.
        Values(count: u32) = "values";
        /// A vector or string of this length.
        Length(length: u32) = "length";
    }
}

impl Default for Fact {
    fn default() -> Fact {
        Fact::of(Types::ANY)
    }
}

impl Fact {
    pub const fn of(types: Types) -> Fact {
        let range = match (types.overlaps(Types::BIGNUM), types.overlaps(Types::FIXNUM)) {
            (true, _) => Range::ALL,
            (false, true) => Range::FIXNUM,
            (false, false) => Range::EMPTY,
        };
        Fact { types, range, identity: Identity::Unknown }
    }

    pub const fn object(types: Types, identity: Identity) -> Fact {
        Fact { identity, ..Fact::of(types) }
    }

    /// The fixnums between these bounds, which may lie outside the fixnum range.
    pub fn fixnums(low: impl Into<i128>, high: impl Into<i128>) -> Fact {
        Fact::integers(Range::new(low, high).meet(Range::FIXNUM))
    }

    pub fn integers(range: Range) -> Fact {
        let types = match range {
            _ if range.is_empty() => return Fact::of(Types::NONE),
            _ if range.within(Range::FIXNUM) => Types::FIXNUM,
            _ if range.meet(Range::FIXNUM).is_empty() => Types::BIGNUM,
            _ => Types::INTEGER,
        };
        Fact { types, range, identity: Identity::Unknown }
    }

    pub fn of_constant(constant: Constant) -> Fact {
        use Constant::*;
        match constant {
            Fixnum(n) | Word(n) => Fact::integers(Range::only(n)),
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

    /// The one tagged value that fits, if there is just one.
    pub fn constant(self) -> Option<Constant> {
        match self.types {
            Types::TRUE => Some(Constant::Boolean(true)),
            Types::FALSE => Some(Constant::Boolean(false)),
            Types::NULL => Some(Constant::Null),
            _ => self.fixnum().map(Constant::Fixnum),
        }
    }

    pub fn fixnum(self) -> Option<i64> {
        self.range.single().filter(|_| self.types == Types::FIXNUM).map(|n| n as i64)
    }

    /// The range of a value that some guard has shown to be a fixnum.
    pub fn fixnum_range(self) -> Range {
        self.range.meet(Range::FIXNUM)
    }

    /// Whether it is an exact integer in this range.
    pub fn is_integer_within(self, range: Range) -> bool {
        self.types.within(Types::INTEGER) && self.range.within(range)
    }

    /// Whether every value that fits this also fits `other`.
    pub fn within(self, other: Fact) -> bool {
        self.types.within(other.types)
            && self.range.within(other.range)
            && (self.types.is_empty()
                || [Identity::Unknown, self.identity].contains(&other.identity))
    }

    /// What holds of a value that fits one or the other.
    pub fn join(self, other: Fact) -> Fact {
        let identity = match (self.types.is_empty(), other.types.is_empty()) {
            (true, _) => other.identity,
            (_, true) => self.identity,
            _ if self.identity == other.identity => self.identity,
            _ => Identity::Unknown,
        };
        Fact { types: self.types | other.types, range: self.range.join(other.range), identity }
    }

    /// What holds of a value that fits both.
    pub fn meet(self, other: Fact) -> Fact {
        let common = self.types & other.types;
        let range = self.range.meet(other.range).meet(Fact::of(common).range);
        let types = (common - Types::INTEGER) | (common & Fact::integers(range).types);
        let known = if self.identity == Identity::Unknown { other } else { self };
        Fact { types, range: range.meet(Fact::of(types).range), identity: known.identity }
    }

    pub fn without(self, types: Types) -> Fact {
        self.meet(Fact::of(Types::ANY - types))
    }

    /// As [`Fact::join`], but so that the facts of a loop settle in a few rounds.
    pub fn widen(self, other: Fact) -> Fact {
        let joined = self.join(other);
        let range = self.range.widen(other.range).meet(Fact::of(joined.types).range);
        Fact { range, ..joined }
    }
}

/// As in `fixnum|false[0..9]` and `vector.length.3`. An infinite bound is left out.
impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.types)?;
        if self.identity != Identity::Unknown {
            write!(f, ".{}", self.identity.token())?;
        }
        let implied = Fact::of(self.types).range;
        let bound = |n: i128, implied| if n == implied { String::new() } else { n.to_string() };
        if self.range != implied {
            let Range { low, high } = self.range;
            write!(f, "[{}..{}]", bound(low, implied.low), bound(high, implied.high))?;
        }
        Ok(())
    }
}

impl std::str::FromStr for Fact {
    type Err = ();
    fn from_str(text: &str) -> Result<Fact, ()> {
        let (text, range) = text.split_once('[').unwrap_or((text, "..]"));
        let (types, identity) = text.split_once('.').unwrap_or((text, "unknown"));
        let (low, high) =
            range.strip_suffix(']').and_then(|both| both.split_once("..")).ok_or(())?;
        let bound = |text: &str, absent| {
            if text.is_empty() { Ok(absent) } else { text.parse().or(Err(())) }
        };
        let range = Range::new(bound(low, -INFINITE)?, bound(high, INFINITE)?);
        let fact = Fact::object(types.parse()?, Identity::from_token(identity).ok_or(())?);
        Ok(fact.meet(Fact { range, ..Fact::default() }))
    }
}
