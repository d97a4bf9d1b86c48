//! Complex numbers of doubles, with the branch cuts of Kahan's "Branch cuts for complex elementary
//! functions".

use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

impl Complex {
    #[inline(always)]
    pub const fn new(re: f64, im: f64) -> Complex {
        Complex { re, im }
    }

    pub fn polar(magnitude: f64, angle: f64) -> Complex {
        let im = if angle == 0.0 { angle } else { magnitude * angle.sin() };
        Complex::new(magnitude * angle.cos(), im)
    }

    pub fn magnitude(self) -> f64 {
        self.re.hypot(self.im)
    }

    pub fn angle(self) -> f64 {
        self.im.atan2(self.re)
    }

    pub fn exp(self) -> Complex {
        Complex::polar(self.re.exp(), self.im)
    }

    pub fn ln(self) -> Complex {
        Complex::new(self.magnitude().ln(), self.angle())
    }

    pub fn sqrt(self) -> Complex {
        if self.im.is_infinite() {
            return Complex::new(f64::INFINITY, self.im);
        }
        let larger = (self.re.abs() / 2.0 + self.magnitude() / 2.0).sqrt();
        let smaller = if larger == 0.0 { 0.0 } else { self.im.abs() / (2.0 * larger) };
        let (re, im) = if self.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
        Complex::new(re, im.copysign(self.im))
    }

    pub fn sin(self) -> Complex {
        Complex::new(self.re.sin() * self.im.cosh(), self.re.cos() * self.im.sinh())
    }

    pub fn cos(self) -> Complex {
        Complex::new(self.re.cos() * self.im.cosh(), -self.re.sin() * self.im.sinh())
    }

    pub fn tan(self) -> Complex {
        let (tan, tanh) = (self.re.tan(), self.im.tanh());
        Complex::new(tan, tanh) / Complex::new(1.0, -tan * tanh)
    }

    /// The square roots of `1 - self` and `1 + self`.
    fn roots_about_one(self) -> (Complex, Complex) {
        (Complex::new(1.0 - self.re, -self.im).sqrt(), Complex::new(1.0 + self.re, self.im).sqrt())
    }

    pub fn asin(self) -> Complex {
        let (a, b) = self.roots_about_one();
        Complex::new(self.re.atan2(a.re * b.re - a.im * b.im), (a.re * b.im - a.im * b.re).asinh())
    }

    pub fn acos(self) -> Complex {
        let (a, b) = self.roots_about_one();
        Complex::new(2.0 * a.re.atan2(b.re), (b.re * a.im - b.im * a.re).asinh())
    }

    pub fn atan(self) -> Complex {
        if self.magnitude().is_infinite() {
            return Complex::new(FRAC_PI_2.copysign(self.re), 0.0);
        }
        let difference =
            Complex::new(1.0 - self.im, self.re).ln() - Complex::new(1.0 + self.im, -self.re).ln();
        Complex::new(difference.im / 2.0, -difference.re / 2.0)
    }
}

impl Add for Complex {
    type Output = Complex;
    fn add(self, other: Complex) -> Complex {
        Complex::new(self.re + other.re, self.im + other.im)
    }
}

impl Sub for Complex {
    type Output = Complex;
    fn sub(self, other: Complex) -> Complex {
        Complex::new(self.re - other.re, self.im - other.im)
    }
}

impl Mul for Complex {
    type Output = Complex;
    fn mul(self, Complex { re, im }: Complex) -> Complex {
        Complex::new(self.re * re - self.im * im, self.re * im + self.im * re)
    }
}

impl Div for Complex {
    type Output = Complex;

    /// Smith's method, which does not overflow in the squares of the divisor's parts.
    fn div(self, Complex { re, im }: Complex) -> Complex {
        if re.abs() >= im.abs() {
            let slope = im / re;
            let scale = re + im * slope;
            Complex::new((self.re + self.im * slope) / scale, (self.im - self.re * slope) / scale)
        } else {
            let slope = re / im;
            let scale = re * slope + im;
            Complex::new((self.re * slope + self.im) / scale, (self.im * slope - self.re) / scale)
        }
    }
}
