//! A value is one word, whose low three bits are its tag. Pointers are the odd tags.

/// The low three bits of a word.
pub mod tag {
    pub const MASK: u64 = 7;
    pub const FIXNUM: u64 = 0;
    /// Two words and no header.
    pub const PAIR: u64 = 1;
    pub const FLOAT: u64 = 2;
    pub const CLOSURE: u64 = 3;
    /// Characters and the named constants.
    pub const IMMEDIATE: u64 = 4;
    pub const VECTOR: u64 = 5;
    /// Never a value, so a scan can tell an object with a header from a pair.
    pub const HEADER: u64 = 6;
    /// Every other object; its header gives its kind.
    pub const OBJECT: u64 = 7;
}

/// The only NaN that a value holds. Which one an operation gives depends on the processor and on the
/// order of its operands, so each is replaced by this one when it is boxed.
pub const CANONICAL_NAN: f64 = f64::from_bits(0x7ff8 << 48);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(pub u64);

impl Value {
    pub const FALSE: Value = Value(0x04);
    pub const TRUE: Value = Value(0x0c);
    pub const NULL: Value = Value(0x14);
    pub const VOID: Value = Value(0x1c);
    pub const EOF: Value = Value(0x24);
    /// Stands for an optional argument that was left out.
    pub const ABSENT: Value = Value(0x2c);
    /// The content of a variable before its definition has run. Programs never hold it.
    pub const UNBOUND: Value = Value(0x34);
    /// What a primitive returns when it fails. Programs never hold it.
    pub const FAILED: Value = Value(0x3c);

    /// The low byte of a character, whose code point lies above it.
    pub const CHAR_TAG: u64 = 0x44;
    pub const CHAR_SHIFT: u32 = 8;

    pub const FIXNUM_SHIFT: u32 = 3;
    pub const FIXNUM_MAX: i64 = i64::MAX >> Self::FIXNUM_SHIFT;
    pub const FIXNUM_MIN: i64 = i64::MIN >> Self::FIXNUM_SHIFT;

    /// Self-tagging: adding this to a double's bits and rotating left by [`Self::FLOAT_ROTATION`]
    /// yields the float tag for zero and for magnitudes from about 1e-19 to 4e19.
    pub const FLOAT_BIAS: u64 = (1 + 2 * tag::FLOAT) << 58;
    pub const FLOAT_ROTATION: u32 = 5;

    #[inline(always)]
    pub const fn tag(self) -> u64 {
        self.0 & tag::MASK
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.0 & 1 != 0
    }

    /// `n` must lie in the fixnum range.
    #[inline(always)]
    pub const fn fixnum(n: i64) -> Value {
        Value((n << Self::FIXNUM_SHIFT) as u64)
    }

    #[inline(always)]
    pub const fn try_fixnum(n: i64) -> Option<Value> {
        if n >= Self::FIXNUM_MIN && n <= Self::FIXNUM_MAX { Some(Self::fixnum(n)) } else { None }
    }

    #[inline(always)]
    pub const fn as_fixnum(self) -> Option<i64> {
        if self.tag() == tag::FIXNUM { Some(self.0 as i64 >> Self::FIXNUM_SHIFT) } else { None }
    }

    #[inline(always)]
    pub const fn boolean(b: bool) -> Value {
        if b { Value::TRUE } else { Value::FALSE }
    }

    #[inline(always)]
    pub const fn is_true(self) -> bool {
        self.0 != Value::FALSE.0
    }

    #[inline(always)]
    pub const fn char(c: char) -> Value {
        Value((c as u64) << Self::CHAR_SHIFT | Self::CHAR_TAG)
    }

    #[inline(always)]
    pub const fn as_char(self) -> Option<char> {
        if self.0 & 0xff == Self::CHAR_TAG {
            char::from_u32((self.0 >> Self::CHAR_SHIFT) as u32)
        } else {
            None
        }
    }

    /// `None` if the double needs a box. A double that fits a word is never boxed.
    #[inline(always)]
    pub const fn immediate_float(x: f64) -> Option<Value> {
        let word = x.to_bits().wrapping_add(Self::FLOAT_BIAS).rotate_left(Self::FLOAT_ROTATION);
        if word & tag::MASK == tag::FLOAT { Some(Value(word)) } else { None }
    }

    #[inline(always)]
    pub const fn as_immediate_float(self) -> Option<f64> {
        if self.tag() == tag::FLOAT {
            let bits = self.0.rotate_right(Self::FLOAT_ROTATION).wrapping_sub(Self::FLOAT_BIAS);
            Some(f64::from_bits(bits))
        } else {
            None
        }
    }
}
