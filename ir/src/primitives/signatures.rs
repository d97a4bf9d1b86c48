//! The longer signatures that several primitives share.

pub const BITWISE: &str = "(case-> (-> Fixnum * Fixnum) (-> Integer * Integer))";

pub const SUM_OR_PRODUCT: &str =
    "(case-> (-> Integer * Integer) (-> Exact-Rational * Exact-Rational)
     (-> Float Real * Float) (-> Real Float Real * Float)
     (-> Real Real Float Real * Float) (-> Real Real Real Float Real * Float)
     (-> Whole * Whole) (-> Real * Real) (-> Number * Number))";

pub const EXTREME: &str = "(case-> (-> Fixnum Fixnum * Fixnum) (-> Integer Integer * Integer)
     (-> Exact-Rational Exact-Rational * Exact-Rational) (-> Float Real * Float)
     (-> Real Float Real * Float) (-> Real Real Float Real * Float)
     (-> Whole Whole * Whole) (-> Real Real * Real))";

pub const REMAINDER: &str = "(case-> (-> Integer Fixnum Fixnum) (-> Integer Integer Integer)
     (-> Whole Whole Whole))";

pub const DIVISOR_OR_MULTIPLE: &str = "(case-> (-> Integer * Integer) (-> Whole * Whole))";

pub const TO_WHOLE: &str = "(case-> (-> Exact-Rational Integer) (-> Float Float) (-> Real Whole))";

pub const TRANSCENDENTAL: &str = "(case-> (-> Real Float) (-> Number Number))";

pub const INVERSE_TRIGONOMETRIC: &str = "(case-> (-> Real Inexact) (-> Number Number))";
