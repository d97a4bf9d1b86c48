//! The text of a judgement as LaTeX mathematics, in ASCII and with no package needed.

use super::letters::{greek, latin, script};
use std::fmt::{self, Display};

/// A longer word is broken, so that a line can be.
const LONGEST_WORD: usize = 20;

/// The number of lines at which a formula is cut short.
const MAX_LINES: usize = 10;

/// Braces make a symbol ordinary, as the text has its own spaces.
const SYMBOLS: &[(&str, &str)] = &[
    ("->", r"{\to}"),
    ("=>", r"{\Rightarrow}"),
    (">=", r"{\geq}"),
    ("||", r"{\parallel}"),
    (" ", r"\ "),
    ("{", r"\{"),
    ("}", r"\}"),
    ("#", r"\#"),
    ("$", r"\$"),
    ("%", r"\%"),
    ("&", r"\&"),
    ("_", r"\_"),
    ("\\", r"\backslash "),
    ("^", r"{\wedge}"),
    ("~", r"{\sim}"),
    ("'", r"\mbox{\ttfamily\char13}"),
    ("\"", r"\mbox{\ttfamily\char34}"),
    ("`", r"\mbox{`}"),
    ("ℓ", r"\ell "),
    ("→", r"{\to}"),
    ("←", r"{\leftarrow}"),
    ("×", r"{\times}"),
    ("÷", r"{\div}"),
    ("∪", r"{\cup}"),
    ("∩", r"{\cap}"),
    ("∈", r"{\in}"),
    ("∉", r"{\notin}"),
    ("⊆", r"{\subseteq}"),
    ("∀", r"\forall "),
    ("⊥", r"\bot "),
    ("¬", r"\neg "),
    ("∧", r"{\wedge}"),
    ("∨", r"{\vee}"),
    ("≠", r"{\neq}"),
    ("≡", r"{\equiv}"),
    ("⊬", r"{\not\vdash}"),
    ("✗", r"{\times}"),
    ("⟶*", r"{\longrightarrow^{*}}"),
    ("⟨", r"\langle "),
    ("⟩", r"\rangle "),
    ("↦", r"{\mapsto}"),
    ("⟶", r"{\longrightarrow}"),
    ("⇒", r"{\Rightarrow}"),
    ("⟹", r"{\Longrightarrow}"),
    ("⇓", r"{\Downarrow}"),
    ("⊢", r"{\vdash}"),
    ("⊕", r"{\oplus}"),
    ("⊙", r"{\odot}"),
    ("≤", r"{\leq}"),
    ("≥", r"{\geq}"),
    ("⋄", r"{\diamond}"),
    ("·", r"{\cdot}"),
    ("∅", r"\emptyset "),
    ("□", r"{[\,]}"),
    ("…", r"{\ldots}"),
];

pub struct Formula {
    /// Each with its width in characters.
    lines: Vec<(String, usize)>,
}

impl Formula {
    /// Broken into lines that fit, with the name of a rule, on a page of this many characters.
    pub fn of(mut text: &str, page_width: usize) -> Self {
        let widest = page_width * 6 / 7;
        let (mut lines, mut line, mut width) = (Vec::new(), String::new(), 0);
        while let Some(first) = text.chars().next() {
            let is_good_place =
                "⟶⇓".contains(first) && width > 0 || first == ' ' && width > widest - 15;
            if width > page_width
                || is_good_place && width + text.chars().take(widest).count() > widest
            {
                if lines.len() + 1 == MAX_LINES {
                    line += r"{\ldots}";
                    break;
                }
                lines.push((std::mem::take(&mut line), std::mem::take(&mut width)));
            }
            let (taken, shown) = write_token(text, first, &mut line);
            (text, width) = (&text[taken..], width + shown);
        }
        lines.push((line, width));
        Formula { lines }
    }

    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    pub fn width(&self) -> usize {
        self.lines.iter().map(|&(_, width)| width).max().unwrap_or(0)
    }
}

/// Writes what `text` starts with, and gives its length in bytes and its width in characters.
fn write_token(text: &str, first: char, math: &mut String) -> (usize, usize) {
    if let Some((spelling, symbol)) =
        SYMBOLS.iter().find(|(spelling, _)| text.starts_with(spelling))
    {
        *math += symbol;
        return (spelling.len(), if first.is_ascii() { spelling.len() } else { 2 });
    }
    let word = text.chars().take(LONGEST_WORD).map_while(|c| Some((c, latin(c)?)));
    let (word, typeset): (String, String) = word.unzip();
    let (written, size) = match first {
        _ if !word.is_ascii() => {
            (format!(r"\textsf{{{typeset}}}"), (word.len(), word.chars().count()))
        }
        _ if word.len() > 1 => (format!(r"\mathsf{{{word}}}"), (word.len(), word.len())),
        _ if first.is_ascii_alphanumeric() || "()".contains(first) => (first.to_string(), (1, 1)),
        _ if first.is_ascii_graphic() => (format!("{{{first}}}"), (1, 1)),
        _ if let Some(letter) = greek(first) => (letter, (first.len_utf8(), 1)),
        _ if let Some((position, _)) = script(first) => {
            let run = text.chars().take(LONGEST_WORD).map_while(|c| {
                script(c).filter(|found| found.0 == position).map(|(_, plain)| (c, plain))
            });
            let (small, plain): (String, String) = run.unzip();
            let size = (small.len(), small.chars().count());
            (format!("{{}}{position}{}", Formula::of(&plain, usize::from(u16::MAX))), size)
        }
        _ => (format!(r"\mathtt{{U{{+}}{:04X}}}", first as u32), (first.len_utf8(), 6)),
    };
    *math += &written;
    size
}

impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [(only, _)] = &self.lines[..] {
            return write!(f, "{{{only}}}");
        }
        // An `array` would not do, as `mathpartir` takes `\\` for itself.
        f.write_str("{\\vcenter{\n")?;
        self.lines.iter().try_for_each(|(line, _)| writeln!(f, r"\hbox{{\strut${line}$}}"))?;
        f.write_str("}}")
    }
}

/// A sentence or the name of a rule, for text mode.
pub fn prose(text: &str) -> String {
    let mut typeset = String::new();
    for c in text.chars() {
        if c.is_ascii_alphanumeric() || " .,:;()[]-+*/=?!'".contains(c) {
            typeset.push(c);
        } else {
            typeset.push('$');
            write_token(c.encode_utf8(&mut [0; 4]), c, &mut typeset);
            typeset += "${}";
        }
    }
    typeset
}
