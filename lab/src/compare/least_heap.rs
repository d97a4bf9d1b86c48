//! The search for the least heap in which a program runs.

/// No smaller heap is tried, as a collector's own tables would dominate it.
const SMALLEST: usize = 256 << 10;
const FIRST_TRY: usize = 4 << 20;
/// The answer is at most one part in this many too large.
const PRECISION: usize = 32;

/// Doubles a size until the program `fits`, and then halves the gap. `None` if it fits in no heap up to
/// `largest`.
pub fn search<E>(
    largest: usize,
    mut fits: impl FnMut(usize) -> Result<bool, E>,
) -> Result<Option<usize>, E> {
    let (mut too_small, mut enough) = (SMALLEST, FIRST_TRY);
    while !fits(enough)? {
        if enough >= largest {
            return Ok(None);
        }
        (too_small, enough) = (enough, largest.min(2 * enough));
    }
    while enough - too_small > enough / PRECISION {
        let middle = too_small.midpoint(enough);
        *(if fits(middle)? { &mut enough } else { &mut too_small }) = middle;
    }
    Ok(Some(enough))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_size_is_found_from_above() {
        for needed in [300 << 10, 4 << 20, 5 << 20, 777 << 20] {
            let found = search::<()>(1 << 30, |size| Ok(size >= needed)).unwrap().unwrap();
            assert!((needed..needed + needed / 30).contains(&found), "{found} for {needed}");
        }
        assert_eq!(search::<()>(1 << 30, |_| Ok(false)), Ok(None));
    }
}
