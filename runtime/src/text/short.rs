//! Copying, filling and comparing bytes without a call to the C library when they are few.
//!
//! Most strings are short, and for them the call costs more than the work. Two words that overlap
//! cover any length from one word to two.

use std::cmp::Ordering;

/// The first and last `N` bytes, of at least that many.
#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> Option<(&[u8; N], &[u8; N])> {
    bytes.first_chunk().zip(bytes.last_chunk())
}

#[inline(always)]
fn copy_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
    let last = from.len() - N;
    to[..N].copy_from_slice(&from[..N]);
    to[last..][..N].copy_from_slice(&from[last..]);
}

/// Copies `from` to the start of `to`.
#[inline(always)]
pub fn copy(to: &mut [u8], from: &[u8]) {
    let to = &mut to[..from.len()];
    match from.len() {
        0 => {}
        1 => to[0] = from[0],
        2..4 => copy_ends::<2>(to, from),
        4..8 => copy_ends::<4>(to, from),
        8..=16 => copy_ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}

#[inline(always)]
pub fn fill(to: &mut [u8], byte: u8) {
    match [byte; 16].get(..to.len()) {
        Some(few) => copy(to, few),
        None => to.fill(byte),
    }
}

#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len()
        && match a.len() {
            0..2 => a.first() == b.first(),
            2..4 => ends::<2>(a) == ends(b),
            4..8 => ends::<4>(a) == ends(b),
            8..=16 => ends::<8>(a) == ends(b),
            _ => a == b,
        }
}

/// Strings that are being sorted or searched mostly differ within a few bytes.
#[inline(always)]
pub fn compare(a: &[u8], b: &[u8]) -> Ordering {
    const FEW: usize = 8;
    match a.iter().zip(b).take(FEW).find(|(x, y)| x != y) {
        Some((x, y)) => x.cmp(y),
        None if a.len().min(b.len()) <= FEW => a.len().cmp(&b.len()),
        None => a.cmp(b),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_counts_at_every_length() {
        for length in 0..20 {
            let from: Vec<u8> = (1..=length).collect();
            let mut to = vec![0; from.len() + 1];
            copy(&mut to, &from);
            assert_eq!(to.pop(), Some(0));
            assert_eq!(to, from);
            assert!(equal(&to, &from) && !equal(&to, &[&from[..], &[0]].concat()));
            for at in 0..to.len() {
                let mut changed = from.clone();
                changed[at] = 0;
                assert!(!equal(&changed, &from), "byte {at} of {length}");
                assert_eq!(compare(&changed, &from), Ordering::Less);
                assert_eq!(compare(&from, &from[..at]), Ordering::Greater);
            }
            fill(&mut to, 7);
            assert_eq!(to, vec![7; from.len()]);
        }
    }
}
