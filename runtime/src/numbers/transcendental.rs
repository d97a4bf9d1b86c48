//! Roots, powers, logarithms, trigonometry and polar form.
//!
//! `sqrt`, `expt` and `magnitude` give exact results where they can. The other functions are always
//! inexact, so that their type depends only on their argument's.

use super::bignum::Int;
use super::complex::Complex;
use super::integer::{self, ONE, ZERO};
use super::tower::{self, Computed, from_complex, parts, to_complex, to_float};
use super::{Level, division_by_zero, level, number, rational, real};
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::{Heap, OutOfMemory, Value};
use std::f64::consts::{LN_2, PI};

pub(crate) fn exp(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    total(rt, who, z, f64::exp, Complex::exp)
}

pub(crate) fn sin(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    total(rt, who, z, f64::sin, Complex::sin)
}

pub(crate) fn cos(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    total(rt, who, z, f64::cos, Complex::cos)
}

pub(crate) fn tan(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    total(rt, who, z, f64::tan, Complex::tan)
}

pub(crate) fn asin(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    inverse(rt, who, z, f64::asin, Complex::asin)
}

pub(crate) fn acos(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    inverse(rt, who, z, f64::acos, Complex::acos)
}

pub(crate) fn square_root(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    Ok(sqrt(&mut rt.heap, number(who, z)?)?)
}

pub(crate) fn magnitude_of(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    Ok(magnitude(&mut rt.heap, number(who, z)?)?)
}

/// A function that takes every real to a real.
#[inline(always)]
fn total(
    rt: &mut Runtime,
    who: &str,
    z: Value,
    on_real: impl Fn(f64) -> f64,
    on_complex: fn(Complex) -> Complex,
) -> Answer {
    Ok(match level(number(who, z)?) {
        Level::Complex => from_complex(&mut rt.heap, on_complex(to_complex(z))),
        _ => rt.float(on_real(to_float(z))),
    })
}

/// A function that is real only from -1 to 1.
fn inverse(
    rt: &mut Runtime,
    who: &str,
    z: Value,
    on_real: fn(f64) -> f64,
    on_complex: fn(Complex) -> Complex,
) -> Answer {
    match super::to_float(z) {
        // R7RS's formulas reach the right-hand cut from below, and the left-hand one from above.
        Some(x) if x.abs() > 1.0 => {
            Ok(from_complex(&mut rt.heap, on_complex(Complex::new(x, 0.0_f64.copysign(-x)))))
        }
        _ => total(rt, who, z, on_real, on_complex),
    }
}

pub(crate) fn atan(rt: &mut Runtime, y: Value, x: Value) -> Answer {
    if x == Value::ABSENT {
        return total(rt, "atan", y, f64::atan, Complex::atan);
    }
    let (mut y, mut x) = (real("atan", y)?, real("atan", x)?);
    let is_ordinary = |n: Value| n.as_float().is_none_or(|n| n.is_finite() && n != 0.0);
    if [y, x].into_iter().any(tower::is_beyond_floats) {
        if is_ordinary(y) && is_ordinary(x) {
            (y, x) = (tower::to_exact(&mut rt.heap, y)?, tower::to_exact(&mut rt.heap, x)?);
        } else {
            // Beside a zero or an infinity, only the sign counts.
            let sign = |n| Value::fixnum(if tower::is_negative(n) { -1 } else { 1 });
            [y, x] = [y, x].map(|n| if tower::is_beyond_floats(n) { sign(n) } else { n });
        }
    }
    if level(y).max(level(x)) == Level::Float || y.as_fixnum().and(x.as_fixnum()).is_some() {
        return Ok(rt.float(to_float(y).atan2(to_float(x))));
    }
    let scale = -rational::binary_exponent(y).max(rational::binary_exponent(x));
    let [y, x] = [y, x].map(|q| rational::to_scaled_float(q, scale));
    Ok(rt.float(y.atan2(x)))
}

/// The magnitude of a real as a double and an even power of two, which is zero unless the real is
/// exact and beyond the range of doubles.
fn scaled_magnitude(x: Value) -> (f64, i64) {
    let nearest = to_float(x).abs();
    if nearest.is_normal() || level(x) == Level::Float || x == ZERO {
        return (nearest, 0);
    }
    let exponent = rational::binary_exponent(x) & !1;
    (rational::to_scaled_float(x, -exponent).abs(), exponent)
}

fn complex_log(z: Value) -> Complex {
    if level(z) == Level::Complex {
        return to_complex(z).ln();
    }
    let (fraction, exponent) = scaled_magnitude(z);
    Complex::new(
        fraction.ln() + exponent as f64 * LN_2,
        if tower::is_negative(z) { PI } else { 0.0 },
    )
}

fn has_real_log(z: Value) -> bool {
    level(z) != Level::Complex && !tower::is_negative(z)
}

pub(crate) fn log(rt: &mut Runtime, who: Who, z: Value, base: Value) -> Answer {
    let natural = complex_log(number(who, z)?);
    if base == Value::ABSENT {
        let heap = &mut rt.heap;
        return Ok(if z.as_float().is_some_and(|x| x == 0.0 && x.is_sign_negative()) {
            from_complex(heap, Complex::new(natural.re, PI))
        } else if has_real_log(z) {
            heap.float(natural.re)
        } else {
            from_complex(heap, natural)
        });
    }
    let divisor = complex_log(number(who, base)?);
    if !has_real_log(z) || !has_real_log(base) {
        return Ok(from_complex(&mut rt.heap, natural / divisor));
    }
    // The two usual bases have functions that are exact at the base's powers.
    Ok(rt.float(match (scaled_magnitude(z), to_float(base)) {
        ((x, exponent), 2.0) => x.log2() + exponent as f64,
        ((x, 0), 10.0) => x.log10(),
        _ => natural.re / divisor.re,
    }))
}

fn sqrt(heap: &mut Heap, z: Value) -> Computed {
    let root = match level(z) {
        Level::Complex => return complex_sqrt(heap, z),
        Level::Float if tower::is_negative(z) => {
            return Ok(from_complex(heap, Complex::new(0.0, (-to_float(z)).sqrt())));
        }
        Level::Float => return Ok(heap.float(to_float(z).sqrt())),
        _ => rational::square_root(heap, z)?.unwrap_or_else(|| {
            let (fraction, exponent) = scaled_magnitude(z);
            heap.float(super::flonums::scale(fraction.sqrt(), exponent / 2))
        }),
    };
    Ok(if tower::is_negative(z) { tower::rectangular(heap, ZERO, root) } else { root })
}

fn complex_sqrt(heap: &mut Heap, z: Value) -> Computed {
    if let Some(root) = exact_complex_sqrt(heap, z)? {
        return Ok(root);
    }
    let Complex { re, im } = to_complex(z).sqrt();
    // R7RS wants no root on the negative imaginary axis, whatever the sign of a zero.
    Ok(from_complex(heap, Complex::new(re, if re == 0.0 { im.abs() } else { im })))
}

fn exact_complex_sqrt(heap: &mut Heap, z: Value) -> Result<Option<Value>, OutOfMemory> {
    let (x, y) = parts(z);
    let length = magnitude(heap, z)?;
    if !tower::is_exact(length) {
        return Ok(None);
    }
    let sum = tower::add(heap, length, x)?;
    let half = rational::divide(heap, sum, Value::fixnum(2))?;
    let Some(real) = rational::square_root(heap, half)? else { return Ok(None) };
    let twice = tower::add(heap, real, real)?;
    let imaginary = rational::divide(heap, y, twice)?;
    Ok(Some(tower::rectangular(heap, real, imaginary)))
}

fn magnitude(heap: &mut Heap, z: Value) -> Computed {
    match parts(z) {
        (x, ZERO) => Ok(tower::abs(heap, x)),
        (x, y) if tower::is_exact(z) => {
            let (xx, yy) = (rational::multiply(heap, x, x)?, rational::multiply(heap, y, y)?);
            let sum = tower::add(heap, xx, yy)?;
            sqrt(heap, sum)
        }
        _ => Ok(heap.float(to_complex(z).magnitude())),
    }
}

pub(crate) fn angle(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    match parts(number(who, z)?) {
        (x, ZERO) if tower::is_exact(x) && !tower::is_negative(x) => Ok(ZERO),
        (x, y) => atan(rt, y, x),
    }
}

pub(crate) fn make_polar(rt: &mut Runtime, who: Who, magnitude: Value, angle: Value) -> Answer {
    match (real(who, magnitude)?, real(who, angle)?) {
        (ZERO, _) | (_, ZERO) => Ok(magnitude),
        _ => Ok(from_complex(&mut rt.heap, Complex::polar(to_float(magnitude), to_float(angle)))),
    }
}

pub(crate) fn expt(rt: &mut Runtime, who: Who, base: Value, exponent: Value) -> Answer {
    let (heap, base, exponent) = (&mut rt.heap, number(who, base)?, number(who, exponent)?);
    if level(exponent) == Level::Integer {
        return whole_power(heap, base, exponent);
    }
    if level(exponent) == Level::Ratio {
        let (numerator, denominator) = rational::parts(exponent);
        if let Some(root) = exact_root(heap, base, denominator)? {
            return whole_power(heap, root, numerator);
        }
    }
    if let (Some(x), Some(y)) = (super::to_float(base), super::to_float(exponent)) {
        let is_real = has_real_log(base) || (level(exponent) == Level::Float && y == y.trunc());
        match scaled_magnitude(base) {
            (_, 0) if is_real || y.is_nan() => return Ok(heap.float(x.powf(y))),
            _ if is_real => {
                let sign = x.signum().powf(y);
                return Ok(heap.float(sign * (complex_log(base).re * y).exp()));
            }
            _ => {}
        }
    }
    if tower::equal(base, ZERO) {
        return match tower::sign(parts(exponent).0) {
            Some(std::cmp::Ordering::Greater) => Ok(base),
            _ if tower::equal(exponent, ZERO) => Ok(heap.float(1.0)),
            _ => Err(Failure::out_of_range(who, exponent)),
        };
    }
    Ok(from_complex(heap, (complex_log(base) * to_complex(exponent)).exp()))
}

/// The principal root of this degree, if it is exact and cheap to find.
fn exact_root(heap: &mut Heap, z: Value, degree: Value) -> Result<Option<Value>, OutOfMemory> {
    match degree.as_fixnum() {
        _ if !tower::is_exact(z) => Ok(None),
        Some(2) => Ok(Some(sqrt(heap, z)?).filter(|&root| tower::is_exact(root))),
        Some(degree) if has_real_log(z) => rational::root(heap, z, degree as u64),
        _ => Ok(None),
    }
}

fn whole_power(heap: &mut Heap, base: Value, exponent: Value) -> Answer {
    if let Some(x) = base.as_float() {
        // The exponent's parity would not survive rounding.
        let magnitude = x.abs().powf(integer::to_float(exponent));
        return Ok(heap.float(if integer::is_odd(exponent) {
            magnitude.copysign(x)
        } else {
            magnitude
        }));
    }
    let count = match *Int::of(exponent).limbs() {
        [] => return Ok(if tower::is_exact(base) { ONE } else { heap.float(1.0) }),
        [count] => count,
        _ if !tower::is_exact(base) => {
            return Ok(from_complex(heap, (complex_log(base) * to_complex(exponent)).exp()));
        }
        // Only zero and the fourth roots of one have such powers that fit, and theirs repeat.
        [low, ..] => low | 1 << 63,
    };
    let power = tower::power(heap, base, count)?;
    match integer::is_negative(exponent) {
        true if power == ZERO => Err(division_by_zero("expt", base)),
        true => Ok(tower::divide(heap, ONE, power)?),
        false => Ok(power),
    }
}
