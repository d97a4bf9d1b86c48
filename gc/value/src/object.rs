//! The layout of objects. All are word-aligned, and all but pairs start with a header.
//!
//! The accessors here are safe to call because of one rule, which every holder of a [`Value`] keeps:
//! a pointer value is made only by a heap, and is not used after that heap's next collection unless
//! the collection saw it as a root.

use crate::value::{Value, tag};

/// Above the identity of every opaque object, so that the identity alone tells a record's type.
/// SRFI 4's vectors take the first numbers, in the order of their element types.
pub const FIRST_RECORD_TYPE: usize = 1 << 24;

/// Bits 3 to 7 of a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    /// Zero, so that a header shifted right by five is the vector's length as a fixnum.
    Vector = 0,
    /// Its identity is the offset of its function's entry from the context.
    Closure,
    /// Its identity is the number of its record type.
    Record,
    /// Several values on their way to `call-with-values`.
    Values,
    /// One byte a character, and at least one word of payload even when empty.
    Latin1String,
    /// Four bytes a character.
    WideString,
    /// A Latin-1 string that was given a wider character. It keeps its size, and its first word
    /// holds the wide string that replaces its bytes.
    WidenedString,
    /// Its name as a string, and its hash as a fixnum.
    Symbol,
    /// The eight bytes of a double that does not fit a tagged word.
    Float,
    /// Raw bytes.
    Bignum,
    Ratio,
    Complex,
    Bytevector,
    F64Vector,
    /// The one value of an assigned variable.
    Cell,
    /// Fields that only the runtime interprets, such as a port's. Its identity says whose they are.
    Opaque,
    /// A record whose fields are all floats, which it holds raw. Its identity is as a record's.
    FlatRecord,
    /// A key, and a datum that lives only as long as the key does. Its layout is raw, since neither
    /// may be read or traced like an ordinary field.
    Ephemeron,
    /// Raw bytes of stack frames, in which only the runtime can find the values.
    Frames,
}

/// How the bits above a header's low byte size the object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A count of values in bits 8 to 63.
    Values,
    /// A count of values in bits 8 to 31, and an identity in bits 32 to 63.
    Identified,
    /// As `Identified`, with raw doubles in place of the values.
    Flat,
    /// A count, in bits 8 to 63, of raw elements of this many bytes.
    Raw(usize),
}

/// [`Kind::layout`] as bits, by kind. A `match` on a header's kind would compile to an indirect
/// jump, which a collector would take for every object.
struct LayoutBits {
    is_identified: u32,
    is_raw: u32,
    /// Two bits each: the logarithm of a raw element's size.
    width: u64,
}

const LAYOUTS: LayoutBits = {
    let (mut bits, mut number) = (LayoutBits { is_identified: 0, is_raw: 0, width: 0 }, 0);
    while number <= Kind::Frames as u64 {
        match Header(number << 3).kind().layout() {
            Layout::Values => {}
            Layout::Identified => bits.is_identified |= 1 << number,
            Layout::Flat => {
                bits.is_identified |= 1 << number;
                bits.is_raw |= 1 << number;
                bits.width |= 3 << (2 * number);
            }
            Layout::Raw(width) => {
                bits.is_raw |= 1 << number;
                bits.width |= (width.ilog2() as u64) << (2 * number);
            }
        }
        number += 1;
    }
    bits
};

impl Kind {
    #[inline(always)]
    pub const fn layout(self) -> Layout {
        use Kind::*;
        match self {
            Vector | Values | Symbol | Ratio | Complex | Cell => Layout::Values,
            Closure | Record | Opaque => Layout::Identified,
            FlatRecord => Layout::Flat,
            Latin1String | WidenedString | Bytevector | Bignum | Frames => Layout::Raw(1),
            WideString => Layout::Raw(4),
            Float | F64Vector | Ephemeron => Layout::Raw(8),
        }
    }

    /// The low byte of this kind's headers.
    #[inline(always)]
    pub const fn header_byte(self) -> u8 {
        (self as u8) << 3 | tag::HEADER as u8
    }

    /// The tag of pointers to this kind.
    #[inline(always)]
    pub const fn tag(self) -> u64 {
        match self {
            Kind::Vector => tag::VECTOR,
            Kind::Closure => tag::CLOSURE,
            _ => tag::OBJECT,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Header(pub u64);

impl Header {
    pub const LENGTH_SHIFT: u32 = 8;
    pub const IDENTITY_SHIFT: u32 = 32;

    #[inline(always)]
    pub const fn new(kind: Kind, length: usize) -> Header {
        Header((length as u64) << Self::LENGTH_SHIFT | kind.header_byte() as u64)
    }

    #[inline(always)]
    pub const fn identified(kind: Kind, length: usize, identity: u32) -> Header {
        Header(Self::new(kind, length).0 | (identity as u64) << Self::IDENTITY_SHIFT)
    }

    #[inline(always)]
    pub const fn kind(self) -> Kind {
        // SAFETY: headers are only built from a `Kind`.
        unsafe { std::mem::transmute::<u8, Kind>(self.0 as u8 >> 3) }
    }

    /// The number of values or raw elements.
    #[inline(always)]
    pub const fn length(self) -> usize {
        let is_identified = LAYOUTS.is_identified >> self.kind() as u32 & 1 != 0;
        (if is_identified { self.0 as u32 as u64 } else { self.0 } >> Self::LENGTH_SHIFT) as usize
    }

    /// Whether the layout is [`Layout::Raw`] or [`Layout::Flat`].
    #[inline(always)]
    pub const fn is_raw(self) -> bool {
        LAYOUTS.is_raw >> self.kind() as u32 & 1 != 0
    }

    #[inline(always)]
    pub const fn identity(self) -> u32 {
        (self.0 >> Self::IDENTITY_SHIFT) as u32
    }

    /// The object's size, header included. A raw object has at least one word of payload.
    #[inline(always)]
    pub const fn size_in_bytes(self) -> usize {
        if !self.is_raw() {
            return 8 + self.length() * 8;
        }
        let bytes = self.length() << (LAYOUTS.width >> (2 * self.kind() as u32) & 3);
        if bytes == 0 { 16 } else { (8 + bytes + 7) & !7 }
    }
}

impl Value {
    /// Where the object starts. Meaningful only for a pointer.
    #[inline(always)]
    pub const fn address(self) -> *mut u64 {
        (self.0 & !tag::MASK) as *mut u64
    }

    #[inline(always)]
    pub fn as_pair(self) -> Option<(Value, Value)> {
        // SAFETY: a pair pointer refers to two live words (the module's rule).
        (self.tag() == tag::PAIR)
            .then(|| unsafe { (Value(*self.address()), Value(*self.address().add(1))) })
    }

    #[inline(always)]
    pub fn header(self) -> Option<Header> {
        // SAFETY: any other pointer refers to a live object with a header (the module's rule).
        (self.is_pointer() && self.tag() != tag::PAIR).then(|| Header(unsafe { *self.address() }))
    }

    #[inline(always)]
    pub fn kind(self) -> Option<Kind> {
        self.header().map(Header::kind)
    }

    /// The address of word `index` after the header.
    #[inline(always)]
    pub const fn field_address(self, index: usize) -> *mut Value {
        self.address().wrapping_add(1 + index).cast()
    }

    /// The number of a record's type, whether it is flat or not.
    #[inline(always)]
    pub fn record_type(self) -> Option<u32> {
        let header = self.header()?;
        matches!(header.kind(), Kind::Record | Kind::FlatRecord).then(|| header.identity())
    }

    /// The fields of a flat record, which last until the next collection.
    #[inline(always)]
    pub fn as_flat_record<'a>(self) -> Option<&'a [f64]> {
        let header = self.header().filter(|header| header.kind() == Kind::FlatRecord)?;
        // SAFETY: its header counts the doubles that follow it.
        Some(unsafe { std::slice::from_raw_parts(self.field_address(0).cast(), header.length()) })
    }

    /// An ephemeron's key and datum, or what stands for them once it has broken. A program must get
    /// them from the heap, which may need to know.
    #[inline]
    pub fn as_ephemeron(self) -> Option<[Value; 2]> {
        // SAFETY: an ephemeron's payload is two values.
        (self.kind() == Some(Kind::Ephemeron)).then(|| unsafe { *self.field_address(0).cast() })
    }

    /// The value of a float, whether immediate or boxed.
    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        self.as_immediate_float().or_else(|| {
            // SAFETY: a boxed float's payload is its eight bytes.
            (self.kind() == Some(Kind::Float))
                .then(|| unsafe { *self.field_address(0).cast::<f64>() })
        })
    }
}
