//! The letters of names, beyond ASCII, in LaTeX that needs no package.

use unicode_normalization::char::{decompose_canonical, decompose_compatible};

/// From `α` and from `Α`. A capital that has no command looks like the Latin letter given.
const GREEK: [(&str, &str); 25] = [
    (r"\alpha", "A"),
    (r"\beta", "B"),
    (r"\gamma", r"\Gamma"),
    (r"\delta", r"\Delta"),
    (r"\epsilon", "E"),
    (r"\zeta", "Z"),
    (r"\eta", "H"),
    (r"\theta", r"\Theta"),
    (r"\iota", "I"),
    (r"\kappa", "K"),
    (r"\lambda", r"\Lambda"),
    (r"\mu", "M"),
    (r"\nu", "N"),
    (r"\xi", r"\Xi"),
    ("o", "O"),
    (r"\pi", r"\Pi"),
    (r"\rho", "P"),
    (r"\varsigma", r"\Sigma"),
    (r"\sigma", r"\Sigma"),
    (r"\tau", "T"),
    (r"\upsilon", r"\Upsilon"),
    (r"\phi", r"\Phi"),
    (r"\chi", "X"),
    (r"\psi", r"\Psi"),
    (r"\omega", r"\Omega"),
];

/// Each combining mark, with its commands for text and for mathematics.
const ACCENTS: &[(char, &str, &str)] = &[
    ('\u{300}', r"\`", r"\grave"),
    ('\u{301}', r"\'", r"\acute"),
    ('\u{302}', r"\^", r"\hat"),
    ('\u{303}', r"\~", r"\tilde"),
    ('\u{304}', r"\=", r"\bar"),
    ('\u{306}', r"\u", r"\breve"),
    ('\u{307}', r"\.", r"\dot"),
    ('\u{308}', "\\\"", r"\ddot"),
    ('\u{30a}', r"\r", r"\mathring"),
    ('\u{30b}', r"\H", r"\ddot"),
    ('\u{30c}', r"\v", r"\check"),
    ('\u{323}', r"\d", r"\underline"),
    ('\u{326}', r"\c", r"\underline"),
    ('\u{327}', r"\c", r"\underline"),
    // The default font encoding has no ogonek.
    ('\u{328}', r"\c", r"\underline"),
];

/// The Latin letters that are not another with an accent.
const LATIN: &[(char, &str)] = &[
    ('ß', r"\ss"),
    ('æ', r"\ae"),
    ('Æ', r"\AE"),
    ('œ', r"\oe"),
    ('Œ', r"\OE"),
    ('ø', r"\o"),
    ('Ø', r"\O"),
    ('ł', r"\l"),
    ('Ł', r"\L"),
    ('ı', r"\i"),
];

/// A letter's base and its accents.
fn parts(letter: char) -> Option<(char, Vec<(&'static str, &'static str)>)> {
    let mut pieces = Vec::new();
    decompose_canonical(letter, |piece| pieces.push(piece));
    let accent = |mark: &char| ACCENTS.iter().find(|row| row.0 == *mark).map(|row| (row.1, row.2));
    Some((pieces[0], pieces[1..].iter().map(accent).collect::<Option<_>>()?))
}

/// A Latin letter, for text mode.
pub fn latin(letter: char) -> Option<String> {
    let (base, accents) = parts(letter)?;
    let base = match LATIN.iter().find(|row| row.0 == base) {
        Some((_, command)) => format!("{{{command}}}"),
        None if base == 'i' && !accents.is_empty() => r"\i".to_owned(),
        None => Some(base).filter(char::is_ascii_alphabetic)?.to_string(),
    };
    Some(accents.iter().fold(base, |inner, (accent, _)| format!("{accent}{{{inner}}}")))
}

/// A Greek letter, for mathematics.
pub fn greek(letter: char) -> Option<String> {
    let (base, accents) = parts(letter)?;
    let base = match base {
        'α'..='ω' => format!("{} ", GREEK[base as usize - 'α' as usize].0),
        'Α'..='Ω' => match GREEK[base as usize - 'Α' as usize].1 {
            command if command.starts_with('\\') => format!("{command} "),
            latin => format!(r"\mathrm{{{latin}}}"),
        },
        'µ' => r"\mu ".to_owned(),
        'ϵ' => r"\epsilon ".to_owned(),
        'ϑ' => r"\vartheta ".to_owned(),
        'ϕ' => r"\phi ".to_owned(),
        _ => return None,
    };
    Some(accents.iter().fold(base, |inner, (_, accent)| format!("{accent}{{{inner}}}")))
}

/// For a subscript or a superscript, `_` or `^`, and the character at its usual size.
pub fn script(small: char) -> Option<(char, char)> {
    let position = match small {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => '_',
        '⁰'..='ⁿ' | '¹' | '²' | '³' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶜ' | 'ᶠ' | 'ᶻ' => {
            '^'
        }
        _ => return None,
    };
    let mut plain = small;
    decompose_compatible(small, |piece| plain = piece);
    (plain != small).then_some((position, if plain == '−' { '-' } else { plain }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_are_built_from_their_parts() {
        let word: Option<String> = "Çàíß".chars().map(latin).collect();
        assert_eq!(word.unwrap(), r"\c{C}\`{a}\'{\i}{\ss}");
        let word: Option<String> = "ωΩΑά".chars().map(greek).collect();
        assert_eq!(word.unwrap(), r"\omega \Omega \mathrm{A}\acute{\alpha }");
        assert_eq!(
            ['₁', '²', 'ₖ', 'x'].map(script),
            [Some(('_', '1')), Some(('^', '2')), Some(('_', 'k')), None]
        );
    }
}
