//! The disjoint classes of values that one run-time test tells apart.

use junco_syntax::element::Element;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Atoms(u64);

impl Atoms {
    pub const NONE: Atoms = Atoms(0);
    pub const ZERO: Atoms = Atoms(1);
    pub const POSITIVE_FIXNUM: Atoms = Atoms(1 << 1);
    pub const RATIO: Atoms = Atoms(1 << 2);
    pub const FLOAT: Atoms = Atoms(1 << 3);
    pub const COMPLEX: Atoms = Atoms(1 << 4);
    pub const TRUE: Atoms = Atoms(1 << 5);
    pub const FALSE: Atoms = Atoms(1 << 6);
    pub const NULL: Atoms = Atoms(1 << 7);
    pub const VOID: Atoms = Atoms(1 << 8);
    pub const EOF: Atoms = Atoms(1 << 9);
    pub const CHAR: Atoms = Atoms(1 << 10);
    pub const STRING: Atoms = Atoms(1 << 11);
    pub const SYMBOL: Atoms = Atoms(1 << 12);
    pub const BYTEVECTOR: Atoms = Atoms(1 << 13);
    pub const F64VECTOR: Atoms = Atoms(1 << 14);
    pub const INPUT_PORT: Atoms = Atoms(1 << 15);
    pub const OUTPUT_PORT: Atoms = Atoms(1 << 16);
    pub const ERROR_OBJECT: Atoms = Atoms(1 << 17);
    pub const PROCEDURE: Atoms = Atoms(1 << 18);
    pub const PAIR: Atoms = Atoms(1 << 19);
    pub const VECTOR: Atoms = Atoms(1 << 20);
    pub const BOX: Atoms = Atoms(1 << 21);
    pub const INL: Atoms = Atoms(1 << 22);
    pub const INR: Atoms = Atoms(1 << 23);
    pub const PROMISE: Atoms = Atoms(1 << 24);
    pub const HASH_TABLE: Atoms = Atoms(1 << 25);
    pub const NEGATIVE_FIXNUM: Atoms = Atoms(1 << 26);
    pub const POSITIVE_BIGNUM: Atoms = Atoms(1 << 27);
    pub const NEGATIVE_BIGNUM: Atoms = Atoms(1 << 28);

    pub const POSITIVE: Atoms = Atoms::POSITIVE_FIXNUM.or(Atoms::POSITIVE_BIGNUM);
    pub const NEGATIVE: Atoms = Atoms::NEGATIVE_FIXNUM.or(Atoms::NEGATIVE_BIGNUM);
    pub const NATURAL: Atoms = Atoms::ZERO.or(Atoms::POSITIVE);
    /// The fixnums that are not negative.
    pub const INDEX: Atoms = Atoms::ZERO.or(Atoms::POSITIVE_FIXNUM);
    pub const FIXNUM: Atoms = Atoms::INDEX.or(Atoms::NEGATIVE_FIXNUM);
    pub const BIGNUM: Atoms = Atoms::POSITIVE_BIGNUM.or(Atoms::NEGATIVE_BIGNUM);
    pub const INTEGER: Atoms = Atoms::FIXNUM.or(Atoms::BIGNUM);
    pub const RATIONAL: Atoms = Atoms::INTEGER.or(Atoms::RATIO);
    pub const REAL: Atoms = Atoms::RATIONAL.or(Atoms::FLOAT);
    pub const NUMBER: Atoms = Atoms::REAL.or(Atoms::COMPLEX);
    pub const BOOLEAN: Atoms = Atoms::TRUE.or(Atoms::FALSE);
    pub const PORT: Atoms = Atoms::INPUT_PORT.or(Atoms::OUTPUT_PORT);

    /// The types that are sets of atoms, each before its subsets.
    pub const NAMED: &[(&str, Atoms)] = &[
        ("Number", Atoms::NUMBER),
        ("Real", Atoms::REAL),
        ("Exact-Rational", Atoms::RATIONAL),
        ("Integer", Atoms::INTEGER),
        ("Natural", Atoms::NATURAL),
        ("Fixnum", Atoms::FIXNUM),
        ("Float", Atoms::FLOAT),
        ("Char", Atoms::CHAR),
        ("String", Atoms::STRING),
        ("Symbol", Atoms::SYMBOL),
        ("Boolean", Atoms::BOOLEAN),
        ("True", Atoms::TRUE),
        ("False", Atoms::FALSE),
        ("Null", Atoms::NULL),
        ("Void", Atoms::VOID),
        ("Eof", Atoms::EOF),
        ("Bytevector", Atoms::BYTEVECTOR),
        ("F64Vector", Atoms::F64VECTOR),
        ("U8Vector", Atoms::numeric_vector(Element::U8)),
        ("S8Vector", Atoms::numeric_vector(Element::S8)),
        ("U16Vector", Atoms::numeric_vector(Element::U16)),
        ("S16Vector", Atoms::numeric_vector(Element::S16)),
        ("U32Vector", Atoms::numeric_vector(Element::U32)),
        ("S32Vector", Atoms::numeric_vector(Element::S32)),
        ("U64Vector", Atoms::numeric_vector(Element::U64)),
        ("S64Vector", Atoms::numeric_vector(Element::S64)),
        ("F32Vector", Atoms::numeric_vector(Element::F32)),
        ("Port", Atoms::PORT),
        ("Input-Port", Atoms::INPUT_PORT),
        ("Output-Port", Atoms::OUTPUT_PORT),
        ("Error-Object", Atoms::ERROR_OBJECT),
        ("Char-Set", Atoms::library_record(0)),
        ("Comparator", Atoms::library_record(1)),
        ("Set", Atoms::library_record(2)),
        ("Bag", Atoms::library_record(3)),
        ("Mapping", Atoms::library_record(4)),
        ("Hashmap", Atoms::library_record(5)),
        ("List-Queue", Atoms::library_record(6)),
        ("Stream", Atoms::library_record(7)),
        ("Regexp", Atoms::library_record(8)),
        ("Regexp-Match", Atoms::library_record(9)),
        ("Time", Atoms::library_record(10)),
        ("Date", Atoms::library_record(11)),
        ("File-Info", Atoms::library_record(12)),
        ("User-Info", Atoms::library_record(13)),
        ("Group-Info", Atoms::library_record(14)),
        ("Directory", Atoms::library_record(15)),
        ("Socket", Atoms::library_record(16)),
        ("Procedure", Atoms::PROCEDURE),
        ("VectorTop", Atoms::VECTOR),
        ("HashTableTop", Atoms::HASH_TABLE),
    ];

    /// One of SRFI 4's kinds of vector.
    pub const fn numeric_vector(element: Element) -> Atoms {
        match element {
            Element::U8 => Atoms::BYTEVECTOR,
            Element::F64 => Atoms::F64VECTOR,
            _ => Atoms(1 << (32 + element as u32)),
        }
    }

    /// One of the SRFIs' record types, by a number of its own.
    pub const fn library_record(number: u32) -> Atoms {
        Atoms(1 << (44 + number))
    }

    /// Whether there is just one value.
    pub fn is_singleton(self) -> bool {
        matches!(self, Atoms::TRUE | Atoms::FALSE | Atoms::NULL | Atoms::EOF | Atoms::ZERO)
    }

    pub const fn or(self, other: Atoms) -> Atoms {
        Atoms(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn within(self, other: Atoms) -> bool {
        (self - other).is_empty()
    }

    pub fn overlaps(self, other: Atoms) -> bool {
        !(self & other).is_empty()
    }

    /// The least named type of numbers that holds the numbers among these.
    pub fn named_numbers(self) -> Atoms {
        let numbers = self & Atoms::NUMBER;
        let named = Atoms::NAMED.iter().rev().map(|&(_, atoms)| atoms);
        named.filter(|_| !numbers.is_empty()).find(|&set| numbers.within(set)).unwrap_or_default()
    }
}

impl BitOr for Atoms {
    type Output = Atoms;
    fn bitor(self, other: Atoms) -> Atoms {
        self.or(other)
    }
}

impl BitOrAssign for Atoms {
    fn bitor_assign(&mut self, other: Atoms) {
        self.0 |= other.0;
    }
}

impl BitAnd for Atoms {
    type Output = Atoms;
    fn bitand(self, other: Atoms) -> Atoms {
        Atoms(self.0 & other.0)
    }
}

impl Sub for Atoms {
    type Output = Atoms;
    fn sub(self, other: Atoms) -> Atoms {
        Atoms(self.0 & !other.0)
    }
}
