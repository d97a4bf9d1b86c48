//! Sets of run-time types.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Types(pub u16);

impl Types {
    pub const NONE: Types = Types(0);
    pub const FIXNUM: Types = Types(1);
    pub const FLOAT: Types = Types(1 << 1);
    /// Bignums, ratios and complex numbers.
    pub const OTHER_NUMBER: Types = Types(1 << 2);
    pub const FALSE: Types = Types(1 << 3);
    pub const TRUE: Types = Types(1 << 4);
    pub const NULL: Types = Types(1 << 5);
    pub const CHAR: Types = Types(1 << 6);
    /// The unspecified value, the end-of-file object and the internal markers.
    pub const OTHER_IMMEDIATE: Types = Types(1 << 7);
    pub const PAIR: Types = Types(1 << 8);
    pub const PROCEDURE: Types = Types(1 << 9);
    pub const VECTOR: Types = Types(1 << 10);
    pub const STRING: Types = Types(1 << 11);
    pub const SYMBOL: Types = Types(1 << 12);
    pub const BYTEVECTOR: Types = Types(1 << 13);
    pub const F64VECTOR: Types = Types(1 << 14);
    /// Records, ports, cells, multiple values and the like.
    pub const OTHER_OBJECT: Types = Types(1 << 15);
    pub const ANY: Types = Types(u16::MAX);

    pub const BOOLEAN: Types = Types::FALSE.or(Types::TRUE);
    pub const NUMBER: Types = Types::FIXNUM.or(Types::FLOAT).or(Types::OTHER_NUMBER);
    pub const LIST: Types = Types::PAIR.or(Types::NULL);
    /// The types whose values are never pointers.
    pub const IMMEDIATE: Types =
        Types::FIXNUM.or(Types::BOOLEAN).or(Types::NULL).or(Types::CHAR).or(Types::OTHER_IMMEDIATE);

    /// The name of each single type, by bit.
    pub const NAMES: [&str; 16] = [
        "fixnum",
        "float",
        "other-number",
        "false",
        "true",
        "null",
        "char",
        "other-immediate",
        "pair",
        "procedure",
        "vector",
        "string",
        "symbol",
        "bytevector",
        "f64vector",
        "other-object",
    ];

    pub const fn or(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub const fn within(self, other: Types) -> bool {
        self.0 & !other.0 == 0
    }

    pub const fn overlaps(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Types {
    type Output = Types;
    fn bitor(self, other: Types) -> Types {
        self.or(other)
    }
}

impl BitOrAssign for Types {
    fn bitor_assign(&mut self, other: Types) {
        self.0 |= other.0;
    }
}

impl BitAnd for Types {
    type Output = Types;
    fn bitand(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }
}

impl Sub for Types {
    type Output = Types;
    fn sub(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }
}

impl std::fmt::Display for Types {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Types::ANY => f.write_str("any"),
            Types::NONE => f.write_str("none"),
            _ => {
                let members = (0..16).filter(|bit| self.0 >> bit & 1 == 1);
                f.write_str(&members.map(|bit| Types::NAMES[bit]).collect::<Vec<_>>().join("|"))
            }
        }
    }
}

impl std::str::FromStr for Types {
    type Err = ();
    fn from_str(text: &str) -> Result<Types, ()> {
        match text {
            "any" => Ok(Types::ANY),
            "none" => Ok(Types::NONE),
            _ => text.split('|').try_fold(Types::NONE, |set, name| {
                let bit = Types::NAMES.iter().position(|known| *known == name).ok_or(())?;
                Ok(set | Types(1 << bit))
            }),
        }
    }
}
