//! The classes and simple case mappings of characters, from a table that is filled a page at a time.
//! Searching Unicode's own tables at each call takes several times as long.
//!
//! The classes come from ICU, as the character sets of `classes.rs` do.

use icu_properties::props::{Alphabetic, GeneralCategory, Lowercase, Uppercase, WhiteSpace};
use icu_properties::{CodePointMapData, CodePointSetData};
use junco_syntax::case::{downcase, fold_fully, foldcase, upcase};
use std::sync::OnceLock;

const PAGE: usize = 128;
/// The table covers the Basic Multilingual Plane.
const PAGES: usize = 0x10000 / PAGE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Properties {
    pub upper: char,
    pub lower: char,
    pub folded: char,
    pub is_alphabetic: bool,
    pub is_upper_case: bool,
    pub is_lower_case: bool,
    /// In a string it changes case as it does alone, whatever stands beside it.
    pub has_simple_cases: bool,
}

impl Properties {
    /// One of a character's properties, which is all that is loaded.
    #[inline(always)]
    pub fn get<T>(c: char, property: impl Fn(&Properties) -> T) -> T {
        match TABLE.get(c as usize / PAGE).and_then(OnceLock::get) {
            Some(page) => property(&page[c as usize % PAGE]),
            None => property(&Properties::fill_page(c)),
        }
    }

    #[cold]
    fn fill_page(c: char) -> Properties {
        let (number, position) = (c as usize / PAGE, c as usize % PAGE);
        let Some(page) = TABLE.get(number) else { return Properties::look_up(c) };
        // A page that holds a character holds no surrogate.
        let member = |at| char::from_u32((number * PAGE + at) as u32).unwrap_or(c);
        page.get_or_init(|| Box::new(std::array::from_fn(|at| Properties::look_up(member(at)))))
            [position]
    }

    fn look_up(c: char) -> Properties {
        let (upper, lower, folded) = (upcase(c), downcase(c), foldcase(c));
        Properties {
            upper,
            lower,
            folded,
            is_alphabetic: CodePointSetData::new::<Alphabetic>().contains(c),
            is_upper_case: CodePointSetData::new::<Uppercase>().contains(c),
            is_lower_case: CodePointSetData::new::<Lowercase>().contains(c),
            has_simple_cases: c != 'Σ'
                && c.to_uppercase().eq([upper])
                && c.to_lowercase().eq([lower])
                && fold_fully(c).eq([folded]),
        }
    }
}

static TABLE: [OnceLock<Box<[Properties; PAGE]>>; PAGES] = [const { OnceLock::new() }; PAGES];

pub fn is_whitespace(c: char) -> bool {
    CodePointSetData::new::<WhiteSpace>().contains(c)
}

/// Unicode's decimal digits come in runs of ten, from zero up. Several runs may adjoin.
#[inline]
pub fn digit(c: char) -> Option<u32> {
    if c.is_ascii() {
        return c.to_digit(10);
    }
    let categories = CodePointMapData::<GeneralCategory>::new();
    let is_digit = |&code: &u32| categories.get32(code) == GeneralCategory::DecimalNumber;
    let run = (0..=u32::from(c)).rev().take_while(is_digit).count() as u32;
    Some(run.checked_sub(1)? % 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_a_search() {
        for c in ('\0'..'\u{10400}').step_by(7) {
            assert_eq!(Properties::get(c, |&all| all), Properties::look_up(c));
        }
    }

    #[test]
    fn every_run_of_digits_is_whole() {
        let categories = CodePointMapData::<GeneralCategory>::new();
        for run in categories.iter_ranges_for_value(GeneralCategory::DecimalNumber) {
            assert_eq!(char::from_u32(*run.end()).and_then(digit), Some(9), "{run:x?}");
        }
        assert_eq!(['٣', '𝟠', 'Ⅷ', 'я'].map(digit), [Some(3), Some(8), None, None]);
    }
}
