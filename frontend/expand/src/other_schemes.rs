//! Advice for a program that was written for another Scheme.

const USE_IMPORT: &str = "junco has import, as in (import (srfi 1)), and define-library";
const USE_PRELUDE: &str = "a file without import sees the standard names and many everyday ones";

/// For a name that is unbound.
pub fn advice_on_name(name: &str) -> Option<String> {
    let (owner, what, remedy) = match name {
        "use-modules" | "define-module" | "define-public" | "add-to-load-path" => {
            ("Guile", "module syntax", USE_IMPORT)
        }
        "require" | "provide" | "module+" => ("Racket", "module syntax", USE_IMPORT),
        "use" | "require-extension" | "require-library" => {
            ("Chicken or Gauche", "module syntax", USE_IMPORT)
        }
        "select-module" => ("Gauche", "module syntax", USE_IMPORT),
        "module" => ("Chez Scheme, Chicken or Racket", "module syntax", USE_IMPORT),
        "load-option" => ("MIT Scheme", "module syntax", USE_IMPORT),
        "declare" => ("MIT Scheme, Chicken or Gambit", "syntax", "leave the form out"),
        "define*" | "lambda*" => {
            ("Guile", "syntax for optional and keyword arguments", "use case-lambda or (srfi 227)")
        }
        "named-lambda" => ("MIT Scheme", "syntax", "use lambda"),
        "sc-macro-transformer" | "rsc-macro-transformer" | "ir-macro-transformer" => {
            ("MIT Scheme or Chicken", "macro system", "use syntax-case or er-macro-transformer")
        }
        "struct" | "define-struct" | "define-structure" => {
            ("Racket or MIT Scheme", "syntax for records", "use define-record-type")
        }
        _ if name.len() > 1 && (name.starts_with(':') || name.ends_with(':')) => {
            ("Chicken, Gambit or Gauche", "keyword syntax", "quote it, to pass a symbol")
        }
        _ => return None,
    };
    Some(format!("this is another Scheme's {what}, from {owner}; {remedy}"))
}

/// For a library that cannot be found, by the first part of its name.
pub fn advice_on_library(family: &str) -> Option<String> {
    let owner = match family {
        "chezscheme" => "Chez Scheme",
        "guile" | "ice-9" | "oop" => "Guile",
        "chicken" => "Chicken",
        "chibi" => "Chibi",
        "gauche" => "Gauche",
        "gambit" => "Gambit",
        "racket" => "Racket",
        "mit" => "MIT Scheme",
        "ikarus" | "vicare" => "Ikarus or Vicare",
        _ => return None,
    };
    Some(format!("this is another Scheme's own library, from {owner}; {USE_PRELUDE}"))
}

/// For `(import name)`.
pub fn advice_on_bare_import(name: &str) -> String {
    let remedy = match name.strip_prefix("srfi-") {
        Some(number) => format!("write (srfi {number})"),
        None => USE_PRELUDE.to_owned(),
    };
    format!("a bare name is another Scheme's module syntax, from Chicken or Chez Scheme; {remedy}")
}
