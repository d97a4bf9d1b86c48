//! The classes and simple case mappings of characters, from a table that is filled a page at a time.
//! The standard library searches its own tables afresh at each call, which takes several times as long.

use junco_syntax::case::{downcase, foldcase, upcase};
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
}

impl Properties {
    #[inline]
    pub fn of(c: char) -> Properties {
        static TABLE: [OnceLock<Box<[Properties; PAGE]>>; PAGES] =
            [const { OnceLock::new() }; PAGES];
        let (number, position) = (c as usize / PAGE, c as usize % PAGE);
        let Some(page) = TABLE.get(number) else { return Properties::look_up(c) };
        // A page that holds a character holds no surrogate.
        let member = |at| char::from_u32((number * PAGE + at) as u32).unwrap_or(c);
        page.get_or_init(|| Box::new(std::array::from_fn(|at| Properties::look_up(member(at)))))
            [position]
    }

    fn look_up(c: char) -> Properties {
        Properties {
            upper: upcase(c),
            lower: downcase(c),
            folded: foldcase(c),
            is_alphabetic: c.is_alphabetic(),
            is_upper_case: c.is_uppercase(),
            is_lower_case: c.is_lowercase(),
        }
    }
}

#[test]
fn the_table_agrees_with_a_search() {
    for c in ('\0'..'\u{10400}').step_by(7) {
        assert_eq!(Properties::of(c), Properties::look_up(c));
    }
}
