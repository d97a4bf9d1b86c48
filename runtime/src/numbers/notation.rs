//! Numbers to and from text, and the front end's literals.

use super::bignum::Int;
use super::{Level, integer, level, number, rational, tower};
use crate::text::string_argument;
use crate::{Answer, Failure, Runtime, Who};
use dashu_int::IBig;
use dashu_ratio::Relaxed;
use junco_gc::{Heap, Kind, Value};
use junco_syntax::literal::{Number, Real};
use junco_syntax::number::parse_number;
use junco_syntax::write::write_float;
use std::fmt::Write;

const DIGITS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";

pub fn from_literal(heap: &mut Heap, literal: &Number) -> Value {
    match literal {
        Number::Real(real) => from_real(heap, real),
        Number::Complex(parts) => {
            let (real, imaginary) = (from_real(heap, &parts.0), from_real(heap, &parts.1));
            tower::rectangular(heap, real, imaginary)
        }
    }
}

fn from_real(heap: &mut Heap, real: &Real) -> Value {
    match real {
        Real::Integer(n) => integer::from_big(heap, n),
        Real::Float(x) => heap.float(*x),
        Real::Ratio(q) => {
            let numerator = integer::from_big(heap, q.numerator());
            let denominator = integer::from_limbs(heap, false, q.denominator().as_words());
            rational::from_lowest_terms(heap, numerator, denominator)
        }
    }
}

/// `None` for a value that is no number.
pub fn to_literal(value: Value) -> Option<Number> {
    let (real, imaginary) = tower::parts(value);
    match level(value) {
        Level::NotANumber => None,
        Level::Complex => Some(Number::Complex(Box::new((to_real(real), to_real(imaginary))))),
        _ => Some(Number::Real(to_real(value))),
    }
}

fn to_real(x: Value) -> Real {
    match (x.as_float(), rational::parts(x)) {
        (Some(x), _) => Real::Float(x),
        (None, (n, integer::ONE)) => Real::Integer(integer::to_big(n)),
        (None, (n, d)) => {
            Real::Ratio(Relaxed::from_parts(integer::to_big(n), Int::of(d).magnitude()))
        }
    }
}

/// How many bits the exact parts of a number hold, which bounds the length of its text.
pub fn size_in_bits(z: Value) -> usize {
    let exact_parts =
        <[Value; 2]>::from(tower::parts(z)).into_iter().filter(|x| x.as_float().is_none());
    let integers = exact_parts.flat_map(|q| <[Value; 2]>::from(rational::parts(q)));
    integers.map(|n| Int::of(n).bit_length()).sum()
}

/// Appends the text of `z`, a number, in a radix from 2 to 36.
pub fn write_number(out: &mut String, z: Value, radix: u32) {
    let (real, imaginary) = tower::parts(z);
    if imaginary == integer::ZERO {
        return write_real(out, real, radix);
    }
    if real != integer::ZERO {
        write_real(out, real, radix);
    }
    let mut factor = String::new();
    write_real(&mut factor, imaginary, radix);
    if !factor.starts_with(['+', '-']) {
        factor.insert(0, '+');
    }
    out.push_str(if matches!(&*factor, "+1" | "-1") { &factor[..1] } else { &factor });
    out.push('i');
}

fn write_real(out: &mut String, x: Value, radix: u32) {
    match (x.as_float(), rational::parts(x)) {
        (Some(x), _) if radix == 10 || !x.is_finite() => _ = write_float(out, x),
        (Some(x), _) => write_positional(out, x, radix),
        (None, (numerator, denominator)) => {
            write_integer(out, numerator, radix);
            if denominator != integer::ONE {
                out.push('/');
                write_integer(out, denominator, radix);
            }
        }
    }
}

fn write_integer(out: &mut String, n: Value, radix: u32) {
    match n.as_fixnum() {
        Some(n) => out.extend(fixnum_digits(&mut [0; 64], n, radix).iter().map(|&b| char::from(b))),
        None => _ = write!(out, "{}", integer::to_big(n).in_radix(radix)),
    }
}

/// The text of a fixnum, which ends `buffer`.
#[inline(always)]
pub fn fixnum_digits(buffer: &mut [u8; 64], n: i64, radix: u32) -> &[u8] {
    let (mut start, mut rest) = (buffer.len(), n.unsigned_abs());
    loop {
        // A constant divisor becomes a multiplication.
        let next = if radix == 10 { rest / 10 } else { rest / u64::from(radix) };
        start -= 1;
        buffer[start] = DIGITS[(rest - next * u64::from(radix)) as usize];
        rest = next;
        if rest == 0 {
            break;
        }
    }
    if n < 0 {
        start -= 1;
        buffer[start] = b'-';
    }
    &buffer[start..]
}

/// Writes a finite double with enough places that it reads back. Only decimal has exponents.
fn write_positional(out: &mut String, x: f64, radix: u32) {
    let (mantissa, exponent) = rational::decompose(x.abs());
    let leading_bit = exponent + 63 - mantissa.leading_zeros() as i32;
    let places = match exponent {
        0.. => 1,
        _ => (55 - leading_bit) as usize / radix.ilog2() as usize + 1,
    };
    let scaled = IBig::from(mantissa) * IBig::from(radix).pow(places);
    let scaled = (scaled << exponent.max(0) as usize) >> (-exponent).max(0) as usize;
    let digits = format!("{:0>1$}", scaled.in_radix(radix).to_string(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let fraction = &fraction[..fraction.trim_end_matches('0').len().max(1)];
    out.extend([if x.is_sign_negative() { "-" } else { "" }, whole, ".", fraction]);
}

fn radix_argument(who: &str, radix: Value) -> Result<u32, Failure> {
    match radix.as_fixnum() {
        Some(radix @ 2..=36) => Ok(radix as u32),
        None if radix == Value::ABSENT => Ok(10),
        _ => Err(Failure::wrong_type(who, "a radix from 2 to 36", radix)),
    }
}

pub(crate) fn number_to_string(rt: &mut Runtime, who: Who, z: Value, radix: Value) -> Answer {
    let (z, radix) = (number(who, z)?, radix_argument(who, radix)?);
    if let Some(n) = z.as_fixnum() {
        return Ok(rt.heap.raw(Kind::Latin1String, fixnum_digits(&mut [0; 64], n, radix)));
    }
    if z.is_pointer() {
        rt.heap.check_room(size_in_bits(z) / radix.ilog2() as usize)?;
    }
    let mut text = String::with_capacity(32);
    write_number(&mut text, z, radix);
    rt.try_string(&text)
}

pub(crate) fn string_to_number(rt: &mut Runtime, who: Who, text: Value, radix: Value) -> Answer {
    let text = string_argument(who, text)?.to_str();
    let parsed = parse_number(&text, radix_argument(who, radix)?);
    Ok(parsed.map_or(Value::FALSE, |literal| from_literal(&mut rt.heap, &literal)))
}
