//! The syntax of numbers, shared by the reader and `string->number`.

use crate::literal::{Number, Real};
use dashu_base::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;

/// `#e1e100000` is a number, and larger exact powers are refused as too costly to build.
const LARGEST_EXACT_EXPONENT: u64 = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum Exactness {
    AsWritten,
    Exact,
    Inexact,
}

/// Parses the whole of `text`. `radix`, from 2 to 36, applies unless the text has a prefix.
pub fn parse_number(text: &str, radix: u32) -> Option<Number> {
    if let Ok(small) = i64::from_str_radix(text, radix) {
        return Some(Number::Real(Real::Integer(small.into())));
    }
    // Rust's notation for floats is part of Scheme's, once its words and integers are left out.
    if radix == 10
        && text.bytes().any(|byte| byte == b'.')
        && let Ok(x) = text.parse()
    {
        return Some(Number::Real(Real::Float(x)));
    }
    if !text.is_ascii() {
        return None;
    }
    let (mut text, mut given_radix, mut exactness) = (text, None, Exactness::AsWritten);
    while let [b'#', letter, ..] = text.as_bytes() {
        match (letter.to_ascii_lowercase(), given_radix, exactness) {
            (b'b', None, _) => given_radix = Some(2),
            (b'o', None, _) => given_radix = Some(8),
            (b'd', None, _) => given_radix = Some(10),
            (b'x', None, _) => given_radix = Some(16),
            (b'e', _, Exactness::AsWritten) => exactness = Exactness::Exact,
            (b'i', _, Exactness::AsWritten) => exactness = Exactness::Inexact,
            _ => return None,
        }
        text = &text[2..];
    }
    Notation { radix: given_radix.unwrap_or(radix), exactness }.complex(text)
}

struct Notation {
    radix: u32,
    exactness: Exactness,
}

impl Notation {
    fn complex(&self, text: &str) -> Option<Number> {
        if let Some(real) = self.real(text) {
            return Some(Number::Real(real));
        }
        if let Some((magnitude, angle)) = text.split_once('@') {
            return self.polar(self.real(magnitude)?, self.real(angle)?);
        }
        let text = text.strip_suffix(['i', 'I'])?;
        // The imaginary part starts at the last sign, or the one before if that is an exponent's.
        text.rmatch_indices(['+', '-']).take(2).find_map(|(sign, _)| {
            let (real, imaginary) = text.split_at(sign);
            let real = if real.is_empty() { self.real("0") } else { self.real(real) }?;
            let imaginary = match imaginary {
                "+" => self.real("1"),
                "-" => self.real("-1"),
                _ => self.real(imaginary),
            }?;
            Some(rectangular(real, imaginary))
        })
    }

    fn polar(&self, magnitude: Real, angle: Real) -> Option<Number> {
        if is_exact_zero(&angle) || is_exact_zero(&magnitude) {
            return Some(Number::Real(magnitude));
        }
        let (magnitude, angle) = (to_float(&magnitude), to_float(&angle));
        let part = |x: f64| match self.exactness {
            Exactness::Exact => Relaxed::try_from(x).ok().map(from_ratio),
            _ => Some(Real::Float(x)),
        };
        Some(rectangular(part(magnitude * angle.cos())?, part(magnitude * angle.sin())?))
    }

    fn real(&self, text: &str) -> Option<Real> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let may_be_special = unsigned.len() < text.len() && self.exactness != Exactness::Exact;
        let magnitude = if may_be_special && unsigned.eq_ignore_ascii_case("inf.0") {
            Real::Float(f64::INFINITY)
        } else if may_be_special && unsigned.eq_ignore_ascii_case("nan.0") {
            return Some(Real::Float(f64::NAN));
        } else {
            self.unsigned_real(unsigned)?
        };
        Some(match magnitude {
            _ if !text.starts_with('-') => magnitude,
            Real::Integer(n) => Real::Integer(-n),
            Real::Ratio(q) => Real::Ratio(-q),
            Real::Float(x) => Real::Float(-x),
        })
    }

    fn unsigned_real(&self, text: &str) -> Option<Real> {
        let exact = if let Some(integer) = self.digits(text) {
            Real::Integer(integer.into())
        } else if let Some((numerator, denominator)) = text.split_once('/') {
            let (numerator, denominator) = (self.digits(numerator)?, self.digits(denominator)?);
            if denominator.is_zero() {
                let quotient = numerator.to_f64().value() / 0.0;
                return (self.exactness == Exactness::Inexact).then_some(Real::Float(quotient));
            }
            from_ratio(Relaxed::from_parts(numerator.into(), denominator))
        } else {
            return self.positional(text);
        };
        Some(if self.exactness == Exactness::Inexact {
            Real::Float(to_float(&exact))
        } else {
            exact
        })
    }

    /// Digits with a point, in any radix, or with an exponent, in decimal.
    fn positional(&self, text: &str) -> Option<Real> {
        let is_marker = |c: char| self.radix == 10 && "esfdlESFDL".contains(c);
        let (mantissa, exponent) = text.split_once(is_marker).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let well_formed = self.all_digits(whole)
            && self.all_digits(fraction)
            && self.all_digits(exponent_digits)
            && whole.len() + fraction.len() > 0
            && !exponent_digits.is_empty();
        if !well_formed {
            return None;
        }
        if self.radix == 10 && self.exactness != Exactness::Exact {
            let parsed = text.parse().or_else(|_| format!("{mantissa}e{exponent}").parse());
            return parsed.ok().map(Real::Float);
        }
        let exponent =
            exponent.parse::<i64>().ok().filter(|e| e.unsigned_abs() <= LARGEST_EXACT_EXPONENT)?;
        let digits = self.digits(&format!("{whole}{fraction}"))?;
        let shift = exponent - fraction.len() as i64;
        let scale = UBig::from(self.radix).pow(shift.unsigned_abs() as usize);
        let exact = match shift {
            0.. => Real::Integer((digits * scale).into()),
            _ => from_ratio(Relaxed::from_parts(digits.into(), scale)),
        };
        Some(if self.exactness == Exactness::Exact { exact } else { Real::Float(to_float(&exact)) })
    }

    fn all_digits(&self, text: &str) -> bool {
        text.chars().all(|c| c.is_digit(self.radix))
    }

    fn digits(&self, text: &str) -> Option<UBig> {
        self.all_digits(text).then(|| UBig::from_str_radix(text, self.radix).ok())?
    }
}

fn rectangular(real: Real, imaginary: Real) -> Number {
    if is_exact_zero(&imaginary) {
        Number::Real(real)
    } else {
        Number::Complex(Box::new((real, imaginary)))
    }
}

fn is_exact_zero(real: &Real) -> bool {
    matches!(real, Real::Integer(n) if *n == IBig::ZERO)
}

fn from_ratio(ratio: Relaxed) -> Real {
    let (numerator, denominator) = ratio.into_parts();
    let common = gcd((&numerator).unsigned_abs(), denominator.clone());
    match (numerator / &common, denominator / &common) {
        (numerator, denominator) if denominator.is_one() => Real::Integer(numerator),
        (numerator, denominator) => Real::Ratio(Relaxed::from_parts(numerator, denominator)),
    }
}

/// The greatest common divisor of two integers that are not both zero.
///
/// dashu 0.4.3 sizes its scratch space by the first division, and panics if a later one needs more.
/// Adding a large multiple of one operand to the other makes the first division the largest. `RBig`
/// calls that gcd unguarded, which is why ratios are held as `Relaxed`.
pub fn gcd(a: UBig, b: UBig) -> UBig {
    const NEEDS_NO_SCRATCH: usize = 32;
    let (large, small) = if a >= b { (a, b) } else { (b, a) };
    match small.as_words().len() {
        ..=NEEDS_NO_SCRATCH => large.gcd(small),
        length => (large + (&small << (64 * length))).gcd(small),
    }
}

pub fn to_float(real: &Real) -> f64 {
    match real {
        Real::Integer(n) => nearest_float(n, &UBig::ONE),
        Real::Ratio(q) => nearest_float(q.numerator(), q.denominator()),
        Real::Float(x) => *x,
    }
}

/// Rounds once, with ties to even. dashu's own conversions miss some ties.
fn nearest_float(numerator: &IBig, denominator: &UBig) -> f64 {
    const LEAST_EXPONENT: isize = -1074;
    let magnitude = numerator.unsigned_abs();
    let divide = |exponent: isize| {
        let divisor = denominator << exponent.max(0) as usize;
        ((&magnitude << (-exponent).max(0) as usize).div_rem(&divisor), divisor)
    };
    // The weight of the last of 53 bits is one of two powers.
    let mut exponent = magnitude.bit_len() as isize - denominator.bit_len() as isize - 53;
    exponent += isize::from(divide(exponent).0.0.bit_len() > 53);
    exponent = exponent.max(LEAST_EXPONENT);
    let ((digits, rest), divisor) = divide(exponent);
    let (digits, twice_rest) = (u64::try_from(digits).unwrap_or_default(), rest << 1);
    let rounds_up = twice_rest > divisor || (twice_rest == divisor && digits % 2 == 1);
    // The leading bit, and any carry from rounding, add themselves to the exponent's field.
    let field = (exponent - LEAST_EXPONENT).min(0x7ff) as u64;
    let bits = ((field << 52) + digits + u64::from(rounds_up)).min(f64::INFINITY.to_bits());
    let nearest = if digits == 0 && !rounds_up { 0.0 } else { f64::from_bits(bits) };
    if *numerator < IBig::ZERO { -nearest } else { nearest }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_notation_gives_its_value() {
        let table = [
            ("+7", "7"),
            ("#x-1A", "-26"),
            ("#b11/100", "3/4"),
            ("#e1.25", "5/4"),
            ("#x#i10", "16.0"),
            ("#e25e-3", "1/40"),
            ("#i-0", "-0.0"),
            ("-.5E1", "-5.0"),
            ("1d2", "100.0"),
            ("#x1.8", "1.5"),
            ("1e999999999999999999999", "+inf.0"),
            ("-i", "0-1i"),
            ("1e+2-1e-1i", "100.0-0.1i"),
            ("+INF.0+nan.0i", "+inf.0+nan.0i"),
            ("3+0i", "3"),
            ("2@0", "2"),
            ("123456789012345678901234567890", "123456789012345678901234567890"),
        ];
        for (text, expected) in table {
            assert_eq!(parse_number(text, 10).map(|n| n.to_string()).as_deref(), Some(expected));
        }
    }

    #[test]
    fn a_long_ratio_whose_second_quotient_is_huge_is_reduced() {
        let small = UBig::from(3_u8).pow(9000);
        let large = &small + UBig::from(3_u8).pow(4500) * 2_u8;
        let reduced =
            format!("{0}/{1}", UBig::from(3_u8).pow(4500) + 2_u8, UBig::from(3_u8).pow(4500));
        assert_eq!(parse_number(&format!("{large}/{small}"), 10).unwrap().to_string(), reduced);
    }

    #[test]
    fn near_misses_are_not_numbers() {
        let texts =
            "- . 1/ 1/0 1.2.3 1e e1 #x --1 i 1i 1_0 inf.0 nan #e+inf.0 #x#x1 1/-2 1@ #e1e9999999";
        for text in texts.split(' ').chain([""]) {
            assert_eq!(parse_number(text, 10), None, "{text}");
        }
    }
}
