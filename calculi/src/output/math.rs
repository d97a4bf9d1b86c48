//! The text of a judgement as LaTeX mathematics, in ASCII and with no package needed.

use std::fmt::{self, Display};

/// The size at which a formula is broken into lines, and then cut short.
const MAX_WIDTH: usize = 150;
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
    ("λ", r"\lambda "),
    ("σ", r"\sigma "),
    ("ε", r"\epsilon "),
    ("ℓ", r"\ell "),
    ("Δ", r"\Delta "),
    ("Γ", r"\Gamma "),
    ("Σ", r"\Sigma "),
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
    pub fn of(mut text: &str) -> Self {
        let (mut lines, mut line, mut width) = (Vec::new(), String::new(), 0);
        while let Some(first) = text.chars().next() {
            let is_long_result =
                "⟶⇓".contains(first) && width + text.len().min(MAX_WIDTH) > MAX_WIDTH;
            if width > MAX_WIDTH || width > MAX_WIDTH - 15 && first == ' ' || is_long_result {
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
    let letters = text.bytes().take(20).take_while(u8::is_ascii_alphabetic).count();
    let (written, size) = match first {
        _ if letters > 1 => (format!(r"\mathsf{{{}}}", &text[..letters]), (letters, letters)),
        _ if first.is_ascii_alphanumeric() || "()".contains(first) => (first.to_string(), (1, 1)),
        _ if first.is_ascii_graphic() => (format!("{{{first}}}"), (1, 1)),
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

/// The name of a rule, for text mode.
pub fn label(rule: &str) -> String {
    format!(r"\textnormal{{{}}}", rule.replace('≥', r"$\geq$"))
}
