//! Seeded comparisons of the tower with dashu and with the processor's own arithmetic.

use super::{bits, from_literal, integer, rational, to_literal, tower, write_number};
use crate::Runtime;
use dashu_base::{Abs, Sign};
use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;
use junco_gc::{Heap, Value};
use junco_syntax::literal::Number;
use junco_syntax::number::parse_number;

struct Samples(u64);

impl Samples {
    fn word(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.word() >> 8) as usize % choices.len()]
    }

    /// Favours the limbs that carry, borrow and upset a quotient's estimate, and the fixnum edges.
    fn integer(&mut self) -> IBig {
        let length = self.pick(&[0, 1, 1, 1, 2, 2, 3, 4, 8, 9, 17, 50, 110, 230]);
        let edges = [0, 1, 2, (1 << 60) - 1, 1 << 60, 1 << 63, u64::MAX - 1, u64::MAX];
        let limb = |_| {
            let choices = [self.pick(&edges), self.word()];
            self.pick(&choices)
        };
        let limbs: Vec<u64> = (0..length).map(limb).collect();
        IBig::from_parts(self.pick(&[Sign::Positive, Sign::Negative]), UBig::from_words(&limbs))
    }

    fn ratio(&mut self) -> Relaxed {
        Relaxed::from_parts(self.integer(), self.integer().into_parts().1 + UBig::ONE)
    }
}

fn for_samples(count: usize, check: impl Fn(&mut Heap, &mut Samples)) {
    let mut runtime = Runtime::new(Default::default(), Default::default()).unwrap();
    let mut samples = Samples(0x2545_f491_4f6c_dd1d);
    (0..count).for_each(|_| check(&mut runtime.heap, &mut samples));
}

#[track_caller]
fn assert_integer(actual: Value, expected: IBig) {
    let fits = i64::try_from(&expected).ok().and_then(Value::try_fixnum).is_some();
    assert_eq!((integer::to_big(actual), actual.as_fixnum().is_some()), (expected, fits));
}

fn literal(q: Relaxed) -> Number {
    parse_number(&format!("{}/{}", q.numerator(), q.denominator()), 10).unwrap()
}

fn euclid(mut a: IBig, mut b: IBig) -> IBig {
    while b != IBig::ZERO {
        (b, a) = (a % &b, b);
    }
    a.abs()
}

#[test]
fn integer_arithmetic_agrees_with_dashu() {
    for_samples(4000, |heap, samples| {
        let (a, b) = (samples.integer(), samples.integer());
        let (x, y) = (integer::from_big(heap, &a), integer::from_big(heap, &b));
        assert_eq!(integer::compare(x, y), a.cmp(&b));
        assert_integer(integer::add(heap, x, y), &a + &b);
        assert_integer(integer::subtract(heap, x, y), &a - &b);
        assert_integer(integer::multiply(heap, x, y).unwrap(), &a * &b);
        assert_integer(integer::multiply(heap, x, x).unwrap(), &a * &a);
        assert_eq!(integer::to_float(x), a.to_f64().value());
        if b != IBig::ZERO {
            assert_integer(integer::quotient(heap, x, y), &a / &b);
            assert_integer(integer::remainder(heap, x, y), &a % &b);
            assert_integer(integer::modulo(heap, x, y), (&a % &b + &b) % &b);
            assert_integer(integer::gcd(heap, x, y), euclid(a.clone(), b));
        }
        let root = integer::to_big(integer::square_root(heap, x));
        assert!(root.pow(2) <= (&a).abs() && (root + IBig::ONE).pow(2) > a.abs());
    });
}

#[test]
fn bit_operations_agree_with_dashu() {
    for_samples(4000, |heap, samples| {
        let (a, b) = (samples.integer(), samples.integer());
        let (x, y) = (integer::from_big(heap, &a), integer::from_big(heap, &b));
        assert_integer(bits::combine(heap, x, y, |p, q| p & q), &a & &b);
        assert_integer(bits::combine(heap, x, y, |p, q| p | q), &a | &b);
        assert_integer(bits::combine(heap, x, y, |p, q| p ^ q), &a ^ &b);
        let count = samples.pick(&[0, 1, 3, 60, 63, 64, 65, 128, 700]);
        assert_integer(bits::shift_left(heap, x, count).unwrap(), &a << count);
        let unit = IBig::ONE << count;
        let floor = (&a - (&a % &unit + &unit) % &unit) / &unit;
        assert_eq!(bits::is_set(x, count), &floor % 2 != 0);
        assert_integer(bits::shift_right(heap, x, count), floor);
    });
}

#[test]
fn rational_arithmetic_agrees_with_dashu() {
    for_samples(300, |heap, samples| {
        let (p, q) = (samples.ratio(), samples.ratio());
        let [x, y] = [&p, &q].map(|ratio| from_literal(heap, &literal(ratio.clone())));
        let exactly = |result: tower::Computed| to_literal(result.unwrap()).unwrap().to_string();
        assert_eq!(rational::compare(x, y), p.cmp(&q));
        assert_eq!(exactly(tower::add(heap, x, y)), literal(&p + &q).to_string());
        assert_eq!(exactly(tower::subtract(heap, x, y)), literal(&p - &q).to_string());
        assert_eq!(exactly(tower::subtract(heap, x, x)), literal(Relaxed::ZERO).to_string());
        assert_eq!(exactly(tower::multiply(heap, x, y)), literal(&p * &q).to_string());
        if q != Relaxed::ZERO {
            assert_eq!(exactly(tower::divide(heap, x, y)), literal(&p / &q).to_string());
        }
    });
}

#[test]
fn exact_quotients_round_as_the_processor_does() {
    for_samples(4000, |heap, samples| {
        let [a, b] = [samples.word(), samples.word()].map(f64::from_bits);
        if a.is_finite() && b.is_finite() {
            let [x, y] = [a, b].map(|float| rational::from_float(heap, float).unwrap());
            assert_eq!(rational::to_float(rational::divide(heap, x, y).unwrap()), a / b);
            assert_eq!(rational::compare_with_float(x, b), a.partial_cmp(&b));
        }
    });
}

#[test]
fn doubles_read_back_in_every_radix() {
    for_samples(3000, |heap, samples| {
        let choices =
            [f64::from_bits(samples.word()), samples.word() as f64 / samples.word() as f64];
        let (x, radix) = (samples.pick(&choices), samples.pick(&[2, 3, 8, 10, 10, 16, 36]));
        let mut text = String::new();
        write_number(&mut text, heap.float(x), radix);
        let back = from_literal(heap, &parse_number(&text, radix).unwrap());
        assert!(
            super::eqv(back, heap.float(if x.is_nan() { f64::NAN } else { x })),
            "{x:e} in radix {radix} is {text}"
        );
    });
}
