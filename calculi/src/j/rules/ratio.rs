//! Exact rational numbers.

use crate::machine::{Halt, bounded};
use crate::terms::print::Printer;
use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use junco_syntax::number::gcd;
use std::cmp::Ordering;

/// In lowest terms, with a positive denominator.
#[derive(Clone)]
pub struct Ratio {
    numerator: IBig,
    denominator: IBig,
}

impl<T: Into<IBig>> From<T> for Ratio {
    fn from(n: T) -> Self {
        Ratio { numerator: n.into(), denominator: IBig::ONE }
    }
}

impl Ratio {
    /// The denominator is not zero.
    pub fn new(numerator: IBig, denominator: IBig) -> Result<Self, Halt> {
        let common = if denominator.is_one() || numerator.is_zero() {
            denominator.clone()
        } else {
            gcd((&numerator).unsigned_abs(), (&denominator).unsigned_abs()) * denominator.signum()
        };
        Ok(Ratio {
            numerator: bounded(numerator / &common)?,
            denominator: bounded(denominator / common)?,
        })
    }

    pub fn integer(&self) -> Option<&IBig> {
        self.denominator.is_one().then_some(&self.numerator)
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// The two numerators over the product of the denominators.
    fn scaled(&self, other: &Self) -> (IBig, IBig) {
        (&self.numerator * &other.denominator, &other.numerator * &self.denominator)
    }

    pub fn plus(&self, other: &Self) -> Result<Self, Halt> {
        let (a, b) = self.scaled(other);
        Ratio::new(a + b, &self.denominator * &other.denominator)
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Halt> {
        let (a, b) = self.scaled(other);
        Ratio::new(a - b, &self.denominator * &other.denominator)
    }

    pub fn times(&self, other: &Self) -> Result<Self, Halt> {
        Ratio::new(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }

    /// `other` is not zero.
    pub fn over(&self, other: &Self) -> Result<Self, Halt> {
        let (a, b) = self.scaled(other);
        Ratio::new(a, b)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let (a, b) = self.scaled(other);
        a.cmp(&b)
    }

    pub fn print<'a>(&self, out: &'a mut Printer) -> &'a mut Printer {
        out.integer(&self.numerator);
        if self.denominator.is_one() { out } else { out.text("/").integer(&self.denominator) }
    }
}
