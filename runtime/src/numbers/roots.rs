//! Integer roots of any degree.

use dashu_base::BitTest;
use dashu_int::UBig;

/// A root of this many bits can be found to within one by floating point.
const ESTIMATED_BITS: usize = 40;

/// The root of a positive integer, rounded down.
///
/// Newton's method creeps down by a factor of `1 - 1/degree` at each step until it is close, so it
/// starts from the root of the leading half of the digits, which is close already.
pub fn floor_root(n: &UBig, degree: usize) -> UBig {
    let bits = n.bit_len().div_ceil(degree);
    let mut root = if bits <= ESTIMATED_BITS {
        let dropped = n.bit_len().saturating_sub(53);
        let logarithm = (n >> dropped).to_f64().value().log2() + dropped as f64;
        UBig::from((logarithm / degree as f64).exp2().ceil() as u64)
    } else {
        (floor_root(&(n >> (bits / 2 * degree)), degree) + 1_u8) << (bits / 2)
    };
    loop {
        let next = (&root * (degree - 1) + n / root.pow(degree - 1)) / degree;
        if next >= root {
            return root;
        }
        root = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_steps_up_exactly_at_each_power() {
        for degree in [3, 5, 64, 211] {
            for root in [2_u128, 3, 1000, (1 << 40) - 1, 1 << 40, (1 << 41) + 1, u128::MAX] {
                let (root, power) = (UBig::from(root), UBig::from(root).pow(degree));
                assert_eq!(floor_root(&power, degree), root);
                assert_eq!(floor_root(&(&power + 1_u8), degree), root);
                assert_eq!(floor_root(&(&power - 1_u8), degree), &root - 1_u8);
            }
        }
    }
}
