//! A line of description for each built-in name, for the REPL and for editors.
//!
//! In the files, `= LIBRARY` starts a library's section, and an entry is `NAME OPERAND … | TEXT`. A
//! constant or a type has `-` for its operands. A name is described once, unless two libraries give
//! it different meanings.
//!
//! A name with `{a,b}` in it stands for a name with each of those. The choice in the first braces also
//! replaces `{}` in the text, or else what follows its `~` does, with `_` for a space. The choice `{,!}`
//! is between a procedure and one that may alter its arguments.

use rustc_hash::FxHashMap;
use std::sync::OnceLock;

const FILES: &[&str] = &[
    include_str!("../descriptions/scheme.txt"),
    include_str!("../descriptions/junco.txt"),
    include_str!("../descriptions/srfi.txt"),
    include_str!("../descriptions/rnrs.txt"),
];

#[derive(Clone, Debug)]
pub struct Description {
    /// The library whose meaning of the name this is.
    pub library: &'static str,
    /// The form of a use, such as `(car pair)`.
    pub usage: String,
    pub text: String,
}

/// One for each meaning that the built-in libraries give to the name, the most usual first.
pub fn descriptions(name: &str) -> &'static [Description] {
    static INDEX: OnceLock<FxHashMap<String, Vec<Description>>> = OnceLock::new();
    INDEX.get_or_init(index).get(name).map_or(&[], Vec::as_slice)
}

fn index() -> FxHashMap<String, Vec<Description>> {
    let (mut index, mut library) = (FxHashMap::<String, Vec<Description>>::default(), "");
    for line in FILES.iter().flat_map(|file| file.lines()) {
        library = line.strip_prefix("= ").filter(|_| !line.contains(" | ")).unwrap_or(library);
        let Some((usage, text)) = line.split_once(" | ") else { continue };
        let (pattern, operands) = usage.split_at(usage.find(' ').unwrap_or(usage.len()));
        for (name, word) in names(pattern) {
            let usage = if operands == " -" { name.clone() } else { format!("({name}{operands})") };
            let mut text = text.replace("{}", &word.replace('_', " "));
            if pattern.contains("{,!}") && name.contains('!') {
                text += " It may alter its arguments.";
            }
            index.entry(name).or_default().push(Description { library, usage, text });
        }
    }
    index
}

/// Each name that a pattern stands for, with the word that stands for it in the text.
fn names(pattern: &str) -> Vec<(String, &str)> {
    let Some((before, rest)) = pattern.split_once('{') else {
        return vec![(pattern.to_owned(), "")];
    };
    let (choices, after) = rest.split_once('}').unwrap_or((rest, ""));
    let each = choices.split(',').flat_map(|choice| {
        let (part, word) = choice.split_once('~').unwrap_or((choice, choice));
        names(after).into_iter().map(move |(ending, _)| (format!("{before}{part}{ending}"), word))
    });
    each.collect()
}
