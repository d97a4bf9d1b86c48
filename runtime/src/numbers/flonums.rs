//! The primitives of SRFI 144, which take only doubles.

use super::tower;
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::Value;
use std::ffi::c_int;

// SAFETY: these are the signatures of the C library's functions, which are defined for every
// argument.
unsafe extern "C" {
    safe fn acosh(x: f64) -> f64;
    safe fn asinh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
    safe fn erf(x: f64) -> f64;
    safe fn erfc(x: f64) -> f64;
    safe fn jn(order: c_int, x: f64) -> f64;
    safe fn ldexp(x: f64, exponent: c_int) -> f64;
    safe fn lgamma_r(x: f64, sign: &mut c_int) -> f64;
    safe fn logb(x: f64) -> f64;
    safe fn nextafter(x: f64, towards: f64) -> f64;
    safe fn tgamma(x: f64) -> f64;
    safe fn yn(order: c_int, x: f64) -> f64;
}

/// Defines primitives from doubles to a double.
macro_rules! on_floats {
    ($($function:ident($($x:ident),+) = $result:expr;)*) => {$(
        pub(crate) fn $function(rt: &mut Runtime, who: Who, $($x: Value),+) -> Answer {
            $(let $x = flonum(who, $x)?;)+
            Ok(rt.float($result))
        }
    )*};
}

on_floats! {
    flsqrt(x) = x.sqrt();
    flcbrt(x) = x.cbrt();
    fllog(x) = x.ln();
    fllog1p(x) = x.ln_1p();
    fllog2(x) = x.log2();
    fllog10(x) = x.log10();
    flexp2(x) = x.exp2();
    flexpm1(x) = x.exp_m1();
    flasin(x) = x.asin();
    flacos(x) = x.acos();
    flsinh(x) = x.sinh();
    flcosh(x) = x.cosh();
    fltanh(x) = x.tanh();
    flasinh(x) = asinh(x);
    flacosh(x) = acosh(x);
    flatanh(x) = atanh(x);
    flgamma(x) = tgamma(x);
    flloggamma(x) = lgamma_r(x, &mut 0);
    flerf(x) = erf(x);
    flerfc(x) = erfc(x);
    flexponent(x) = logb(x);
    flexpt(x, y) = x.powf(y);
    flhypot(x, y) = x.hypot(y);
    flcopysign(x, y) = x.copysign(y);
    fladjacent(x, y) = nextafter(x, y);
    flremainder(x, y) = x % y;
    fused_multiply_add(x, y, z) = x.mul_add(y, z);
}

pub(crate) fn flfirst_bessel(rt: &mut Runtime, who: Who, n: Value, x: Value) -> Answer {
    bessel(rt, who, n, x, jn)
}

pub(crate) fn flsecond_bessel(rt: &mut Runtime, who: Who, n: Value, x: Value) -> Answer {
    bessel(rt, who, n, x, yn)
}

fn flonum(who: &str, x: Value) -> Result<f64, Failure> {
    x.as_float().ok_or_else(|| Failure::wrong_type(who, "a flonum", x))
}

/// `x` times two to the `exponent`.
pub fn scale(x: f64, exponent: i64) -> f64 {
    ldexp(x, exponent.clamp(c_int::MIN.into(), c_int::MAX.into()) as c_int)
}

pub(crate) fn make_flonum(rt: &mut Runtime, who: Who, x: Value, exponent: Value) -> Answer {
    let x = flonum(who, x)?;
    let exponent = tower::to_float(super::exact_integer(who, exponent)?);
    Ok(rt.float(scale(x, exponent as i64)))
}

fn bessel(
    rt: &mut Runtime,
    who: &str,
    order: Value,
    x: Value,
    function: extern "C" fn(c_int, f64) -> f64,
) -> Answer {
    let small = super::exact_integer(who, order)?.as_fixnum().and_then(|n| c_int::try_from(n).ok());
    let order = small.ok_or_else(|| Failure::out_of_range(who, order))?;
    Ok(rt.float(function(order, flonum(who, x)?)))
}
