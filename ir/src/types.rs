//! Sets of run-time types.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Types(pub u32);

impl Types {
    pub const NONE: Types = Types(0);
    pub const FIXNUM: Types = Types(1);
    pub const FLOAT: Types = Types(1 << 1);
    pub const BIGNUM: Types = Types(1 << 2);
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
    pub const RATIO_OR_COMPLEX: Types = Types(1 << 16);
    pub const ANY: Types = Types((1 << Types::NAMES.len()) - 1);

    pub const OTHER_NUMBER: Types = Types::BIGNUM.or(Types::RATIO_OR_COMPLEX);
    pub const INTEGER: Types = Types::FIXNUM.or(Types::BIGNUM);
    pub const BOOLEAN: Types = Types::FALSE.or(Types::TRUE);
    pub const NUMBER: Types = Types::FIXNUM.or(Types::FLOAT).or(Types::OTHER_NUMBER);
    pub const LIST: Types = Types::PAIR.or(Types::NULL);
    /// What compiled code can pass to C as a pointer: an address, or a vector's storage.
    pub const C_POINTER: Types = Types::FIXNUM.or(Types::BYTEVECTOR).or(Types::F64VECTOR);
    /// The types whose values are never pointers.
    pub const IMMEDIATE: Types =
        Types::FIXNUM.or(Types::BOOLEAN).or(Types::NULL).or(Types::CHAR).or(Types::OTHER_IMMEDIATE);

    /// The name of each single type, by bit.
    pub const NAMES: [&str; 17] = [
        "fixnum",
        "float",
        "bignum",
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
        "ratio-or-complex",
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

/// The names of common unions, each before those that it contains.
const UNIONS: [(Types, &str); 4] = [
    (Types::ANY, "any"),
    (Types::NUMBER, "number"),
    (Types::INTEGER, "integer"),
    (Types::BOOLEAN, "boolean"),
];

fn named_sets() -> impl Iterator<Item = (Types, &'static str)> {
    UNIONS
        .into_iter()
        .chain(Types::NAMES.into_iter().zip(0..).map(|(name, bit)| (Types(1 << bit), name)))
}

/// Names joined by `|`. A set with most types is shown by those that it lacks, after `not-`.
impl std::fmt::Display for Types {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if *self != Types::ANY && self.0.count_ones() > 11 {
            return write!(f, "not-{}", Types::ANY - *self);
        }
        let (mut left, mut names) = (*self, Vec::new());
        for (set, name) in named_sets() {
            if set.within(left) {
                left = left - set;
                names.push(name);
            }
        }
        f.write_str(&if names.is_empty() { "none".to_owned() } else { names.join("|") })
    }
}

impl std::str::FromStr for Types {
    type Err = ();
    fn from_str(text: &str) -> Result<Types, ()> {
        let union = |text: &str| {
            text.split('|').try_fold(Types::NONE, |all, name| {
                Ok(all | named_sets().find(|&(_, known)| known == name).ok_or(())?.0)
            })
        };
        match text.strip_prefix("not-") {
            _ if text == "none" => Ok(Types::NONE),
            Some(lacking) => Ok(Types::ANY - union(lacking)?),
            None => union(text),
        }
    }
}
