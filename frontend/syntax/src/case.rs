//! Unicode's case mappings, for `#!fold-case` and for the procedures on characters and strings.

fn only(mut mapping: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if mapping.len() == 1 { mapping.next() } else { None }
}

pub fn upcase(c: char) -> char {
    // Greek letters with an iota below become two letters in a string, but have a capital too.
    let distance = match u32::from(c) {
        0x1f80..=0x1f87 | 0x1f90..=0x1f97 | 0x1fa0..=0x1fa7 => 8,
        0x1fb3 | 0x1fc3 | 0x1ff3 => 9,
        _ => return only(c.to_uppercase()).unwrap_or(c),
    };
    char::from_u32(u32::from(c) + distance).unwrap_or(c)
}

pub fn downcase(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

pub fn foldcase(c: char) -> char {
    match c {
        '\0'..='\x7f' => c.to_ascii_lowercase(),
        // The Turkish dotted and dotless i fold to no plain i.
        'İ' | 'ı' => c,
        // These fold to a letter of the same case.
        '\u{1fd3}' => '\u{390}',
        '\u{1fe3}' => '\u{3b0}',
        '\u{fb05}' => '\u{fb06}',
        // Cherokee folds to its capitals.
        '\u{13a0}'..='\u{13fd}' | '\u{ab70}'..='\u{abbf}' => upcase(c),
        _ => downcase(upcase(c)),
    }
}

pub fn fold_fully(c: char) -> impl Iterator<Item = char> {
    let keeps_case = c == 'ı';
    let expanded = c.to_lowercase().flat_map(char::to_uppercase);
    expanded.map(move |part| if keeps_case { c } else { foldcase(part) })
}

pub fn fold_text(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.chars().flat_map(fold_fully).collect()
    }
}
