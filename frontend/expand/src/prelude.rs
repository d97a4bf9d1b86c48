//! The names that a program sees without `import`. Each is looked up in the image when it is first
//! mentioned, so their number costs nothing.
//!
//! The names that junco 0.1 lacked are *provisional*: a program of its time may use one for a
//! definition of its own that comes later. See `provisional` for what that takes.

use super::Expander;
use super::binding::Binding;
use junco_syntax::syntax::Symbol;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The libraries of junco 0.1. Those under `scheme` made up its prelude, with the first four here.
const RELEASED_JUNCO: [&str; 5] = ["base", "contract", "gc", "types", "unsafe"];
const RELEASED_SCHEME: &str = "base case-lambda char complex cxr eval file inexact lazy load \
                               process-context r5rs read repl time write";
const RELEASED_SRFIS: &str = "1 2 4 8 9 11 26 27 28 39 64 69 111 132 133 143 144 151";

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct PreludeName {
    pub binding: Binding,
    pub provisional: bool,
}

/// Whether junco 0.1 had the library.
pub fn is_released(library: &str) -> bool {
    match library.trim_matches(['(', ')']).split_once(' ') {
        Some(("junco", name)) => RELEASED_JUNCO.contains(&name),
        Some(("scheme", name)) => RELEASED_SCHEME.split(' ').any(|known| known == name),
        Some(("srfi", number)) => RELEASED_SRFIS.split(' ').any(|known| known == number),
        _ => false,
    }
}

/// Whether a library's export is provisional, or `None` if the prelude leaves it out.
fn is_provisional(library: &str, name: &str, binding: Binding) -> Option<bool> {
    match library {
        "(junco prelude)" => Some(true),
        "(junco gc)" => Some(!matches!(name, "collect-garbage" | "gc-statistics")),
        "(junco types)" => {
            Some(name != "->" && !matches!(binding, Binding::Keyword(_) | Binding::BuiltinType(_)))
        }
        "(junco unsafe)" => None,
        _ => (is_released(library) && !library.starts_with("(srfi ")).then_some(false),
    }
}

/// The prelude, given the exports of every built-in library.
pub fn prelude_of<'a>(
    libraries: &[(&str, Vec<(&'a str, Binding)>)],
) -> BTreeMap<&'a str, PreludeName> {
    let mut prelude = BTreeMap::new();
    for (library, exports) in libraries {
        for &(name, binding) in exports {
            let Some(provisional) = is_provisional(library, name, binding) else { continue };
            // The prelude's own form takes R7RS's syntax too, so it may replace that.
            let widens = (*library, name) == ("(junco prelude)", "define-record-type");
            let new = PreludeName { binding, provisional: provisional && !widens };
            let known = prelude.entry(name).or_insert(new);
            if widens || known.provisional && !provisional {
                *known = new;
            }
        }
    }
    prelude
}

impl Expander {
    /// Lets the current top level see the prelude, behind whatever it has imported.
    pub fn add_prelude(&mut self) {
        self.scopes.environment().has_prelude = true;
    }

    pub(super) fn prelude_name(&self, symbol: Symbol) -> Option<PreludeName> {
        let mut known = self.prelude.borrow_mut();
        *known.entry(symbol).or_insert_with(|| {
            let name = self.syntax.name(symbol);
            let found = self.image.prelude_name(name)?;
            let Some(allowed) = &self.options.allowed_libraries else { return Some(found) };
            let binding = allowed.iter().find_map(|library| self.image.export(library, name))?;
            Some(PreludeName { binding, ..found })
        })
    }
}
