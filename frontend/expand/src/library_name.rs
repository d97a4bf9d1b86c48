//! The names of libraries, with R6RS's versions and SRFI 97's spelling.

use super::{Expanded, Expander};
use junco_syntax::literal::{Literal, Node, Number, Real};
use junco_syntax::syntax::{Datum, Stx};

/// What R7RS-large calls each SRFI, as in `(scheme list)`.
#[rustfmt::skip]
const R7RS_LARGE: &[(&str, u8)] = &[
    ("list", 1), ("charset", 14), ("stream", 41), ("box", 111), ("set", 113), ("regex", 115),
    ("list-queue", 117), ("ephemeron", 124), ("hash-table", 125), ("comparator", 128), ("sort", 132),
    ("vector", 133), ("division", 141), ("fixnum", 143), ("flonum", 144), ("mapping", 146),
    ("bitwise", 151), ("generator", 158),
];

/// The name of the SRFI that a name of R7RS-large stands for.
pub fn srfi_behind(library: &str) -> Option<String> {
    let words = library.strip_prefix("(scheme ")?;
    let (word, rest) = words.split_at(words.find([' ', ')'])?);
    let (_, number) = R7RS_LARGE.iter().find(|(known, _)| *known == word)?;
    Some(format!("(srfi {number}{rest}"))
}

pub struct LibraryName {
    /// As it is written, without any version.
    pub text: String,
    pub parts: Vec<String>,
    /// In a definition its version, and in an import the versions that will do.
    pub version: Option<Stx>,
}

impl LibraryName {
    fn new(parts: Vec<String>, version: Option<Stx>) -> LibraryName {
        LibraryName { text: format!("({})", parts.join(" ")), parts, version }
    }

    /// Its file's path, without the extension.
    pub fn stem(&self) -> String {
        self.parts.join("/")
    }

    /// The same, as R6RS systems spell the characters that some file systems refuse.
    pub fn escaped_stem(&self) -> String {
        self.stem().replace(':', "%3a").replace('*', "%2a")
    }

    /// Whether the form is either standard's definition of this library.
    pub fn is_defined_by(&self, form: &Literal) -> bool {
        let node = |index: u32| &form.nodes[index as usize];
        let pair = |index| match *node(index) {
            Node::Pair(head, tail) => Some((head, tail)),
            _ => None,
        };
        let items = |list| std::iter::successors(pair(list), |&(_, tail)| pair(tail));
        let word = |(index, _)| match node(index) {
            Node::Symbol(word) => Some(word.to_string()),
            Node::Number(Number::Real(Real::Integer(number))) => Some(number.to_string()),
            _ => None,
        };
        let mut operands = items(form.root);
        matches!(operands.next().and_then(word).as_deref(), Some("define-library" | "library"))
            && operands.next().is_some_and(|(name, _)| {
                items(name).map_while(word).eq(self.parts.iter().map(String::as_str))
            })
    }

    /// What R7RS may call `(srfi :1 lists)`: with the word after the number, or without.
    pub fn r7rs_spellings(&self) -> Vec<LibraryName> {
        let [srfi, number, rest @ ..] = &self.parts[..] else { return Vec::new() };
        let Some(number) = number.strip_prefix(':').filter(|_| srfi == "srfi") else {
            return Vec::new();
        };
        let head = [srfi.clone(), number.to_owned()];
        let name = |rest| LibraryName::new([&head[..], rest].concat(), self.version);
        [rest, rest.get(1..).unwrap_or_default()].map(name).into()
    }
}

impl Expander {
    pub(super) fn library_name(&self, stx: Stx) -> Expanded<LibraryName> {
        let mut items = self.syntax.items(stx).unwrap_or_default();
        let version = items.pop_if(|last| self.syntax.length(*last).is_some());
        let part = |part| self.spelling(part).map(str::to_owned).or_else(|| self.integer(part));
        match items.into_iter().map(part).collect::<Option<Vec<_>>>() {
            Some(parts) if !parts.is_empty() => Ok(LibraryName::new(parts, version)),
            _ => {
                let (example, found) = ("such as (scheme base)", self.syntax.show(stx));
                let message = format!("expected a library's name, {example}, but found {found}");
                let error = self.error(stx, message);
                Err(match self.spelling(stx) {
                    Some(name) => error.help(super::other_schemes::advice_on_bare_import(name)),
                    None => error,
                })
            }
        }
    }

    /// The digits of an exact integer.
    fn integer(&self, stx: Stx) -> Option<String> {
        let Datum::Constant(index) = self.syntax[stx] else { return None };
        match self.syntax.constant(index) {
            Node::Number(Number::Real(Real::Integer(number))) => Some(number.to_string()),
            _ => None,
        }
    }

    fn sub_version(&self, stx: Stx) -> Expanded<u64> {
        let number = self.integer(stx).and_then(|digits| digits.parse().ok());
        number.ok_or_else(|| self.expected("library", "a number in a version", stx))
    }

    /// The version that a library's definition gives it.
    pub(super) fn version(&self, name: &LibraryName) -> Expanded<Vec<u64>> {
        let parts = name.version.and_then(|version| self.syntax.items(version));
        parts.into_iter().flatten().map(|part| self.sub_version(part)).collect()
    }

    /// Whether a version is among those that an import asks for.
    pub(super) fn version_matches(&mut self, wanted: Stx, version: &[u64]) -> Expanded<bool> {
        self.combination(wanted, &|this, wanted| {
            let parts = this.syntax.items(wanted);
            let parts = parts.ok_or_else(|| this.expected("import", "a version", wanted))?;
            let mut matches = parts.len() <= version.len();
            for (&part, &number) in parts.iter().zip(version) {
                matches &= this.combination(part, &|this, part| this.admits(part, number))?;
            }
            Ok(matches)
        })
    }

    fn admits(&self, wanted: Stx, number: u64) -> Expanded<bool> {
        match (self.head_spelling(wanted), self.syntax.items(wanted).as_deref()) {
            (Some(">="), Some(&[_, least])) => Ok(number >= self.sub_version(least)?),
            (Some("<="), Some(&[_, most])) => Ok(number <= self.sub_version(most)?),
            _ => Ok(number == self.sub_version(wanted)?),
        }
    }

    /// Whether an `and`, `or` or `not` of conditions holds, given a test of the plain ones.
    fn combination(
        &mut self,
        stx: Stx,
        holds: &dyn Fn(&mut Self, Stx) -> Expanded<bool>,
    ) -> Expanded<bool> {
        let items = self.syntax.items(stx).unwrap_or_default();
        let operands = items.get(1..).unwrap_or_default();
        let needed = match self.head_spelling(stx) {
            Some("and") => operands.len()..=operands.len(),
            Some("or") => 1..=operands.len(),
            Some("not") if operands.len() == 1 => 0..=0,
            _ => return holds(self, stx),
        };
        let count = self.nested(self.syntax.span(stx), |this| {
            operands.iter().map(|&part| this.combination(part, holds).map(usize::from)).sum()
        })?;
        Ok(needed.contains(&count))
    }
}
