//! Reads a program, and rejects the data that Scheme has and `j` lacks.

use crate::translation::emit::Emitter;
use crate::{Checked, unless_errors};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Node, Number, Real};
use junco_syntax::read::{Text, read, read_literals};
use junco_syntax::source::{SourceFile, Span};
use junco_syntax::syntax::{Datum, Stx, Symbol, Syntax};
use rustc_hash::{FxHashMap, FxHashSet};

/// A built-in library cannot define a type, so a program that mentions one of these is given it.
const TYPES: &[(&str, &str)] = &[
    ("Listof", "(define-type (Listof a) (Sum Void (Pairof a (Listof a))))"),
    ("Nat", "(define-type Nat Integer)"),
    ("Str", "(define-type Str String)"),
    ("Unit", "(define-type Unit Void)"),
];

/// What a text is to the top level that it runs in.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Program,
    /// The first at the REPL, which brings in all that later ones may need.
    FirstEntry,
    LaterEntry,
}

/// Reads a file from the byte `start`.
pub fn read_program(
    file: &SourceFile,
    start: usize,
    role: Role,
    syntax: &mut Syntax,
) -> Checked<Vec<Stx>> {
    let mut forms = Vec::new();
    let mut text = Text::new(&file.text[start..], file.start + start as u32);
    let mut errors = Vec::new();
    while let Some(form) =
        read(&mut text, syntax, &mut false).map_err(|error| vec![error.into()])?
    {
        find_foreign_data(form, syntax, &mut errors);
        forms.extend(split_rules(form, syntax).unwrap_or_else(|| vec![form]));
    }
    let mut preamble = Vec::new();
    if role != Role::LaterEntry {
        preamble.push(Emitter::with(syntax, file.span(start..start), |out| out.import("j")));
    }
    for (name, definition) in TYPES {
        if role == Role::FirstEntry
            || role == Role::Program && errors.is_empty() && needs_type(name, &forms, syntax)
        {
            let data = read_literals(definition).unwrap_or_default();
            preamble.extend(data.iter().map(|datum| syntax.add_literal(datum, Span::NONE)));
        }
    }
    unless_errors(errors, [preamble, forms].concat())
}

/// Whether the forms mention a name, and no definition among them is of that name.
fn needs_type(name: &str, forms: &[Stx], syntax: &Syntax) -> bool {
    let spelling = |stx| syntax.ident(stx).map_or("", |ident| &**syntax.name(ident));
    let (mut pending, mut is_mentioned) = (forms.to_vec(), false);
    while let Some(stx) = pending.pop() {
        is_mentioned |= spelling(stx) == name;
        let items = syntax.items(stx).unwrap_or_default();
        if let [keyword, target, ..] = items[..]
            && spelling(keyword).starts_with("define")
            && spelling(syntax.pair(target).map_or(target, |(head, _)| head)) == name
        {
            return false;
        }
        pending.extend(items);
    }
    is_mentioned
}

/// The items after the first, if `form` is a list that starts with `keyword`.
fn operands(form: Stx, keyword: &str, syntax: &Syntax) -> Option<Vec<Stx>> {
    let (head, tail) = syntax.pair(form)?;
    (&**syntax.name(syntax.ident(head)?) == keyword).then(|| syntax.items(tail))?
}

fn find_foreign_data(form: Stx, syntax: &Syntax, errors: &mut Vec<Diagnostic>) {
    let (mut pending, mut seen) = (vec![form], FxHashSet::default());
    while let Some(stx) = pending.pop() {
        let message = match syntax[stx] {
            // These need no import, and would reach the libraries that are internal to junco.
            Datum::Ident(name) if matches!(&**syntax.name(name), "import" | "define-library") => {
                "j has no libraries, and this name is reserved"
            }
            Datum::Null | Datum::Ident(_) => continue,
            Datum::Pair { .. } if !seen.insert(stx) => "j has no shared or circular text",
            Datum::Pair { .. } => {
                match (operands(stx, "quote", syntax).as_deref(), syntax.items(stx)) {
                    (Some(&[datum]), _) if syntax.ident(datum).is_none() => {
                        "in j only a name can be quoted"
                    }
                    (_, Some(items)) => {
                        pending.extend(items);
                        continue;
                    }
                    (_, None) => "j has no dotted lists",
                }
            }
            Datum::Vector(_) => "j has no vectors",
            Datum::Constant(index) => match syntax.constant(index) {
                Node::Boolean(_) | Node::String(_) => continue,
                Node::Number(Number::Real(Real::Integer(_) | Real::Ratio(_))) => continue,
                Node::Number(_) => {
                    "the numbers of j are exact: write an integer, or a ratio such as 3/2"
                }
                _ => "j has no such constant",
            },
        };
        errors.push(Diagnostic::error(syntax.span(stx), message));
    }
}

/// One `define-desugar-rules` for each name that the rules of this one define.
fn split_rules(form: Stx, syntax: &mut Syntax) -> Option<Vec<Stx>> {
    let (keyword, _) = syntax.pair(form)?;
    let mut groups: Vec<Vec<Stx>> = Vec::new();
    let mut positions: FxHashMap<Symbol, usize> = FxHashMap::default();
    for rule in operands(form, "define-desugar-rules", syntax)? {
        let (pattern, _) = syntax.pair(rule)?;
        let name = syntax.ident(syntax.pair(pattern)?.0)?.symbol;
        let position = *positions.entry(name).or_insert_with(|| {
            groups.push(vec![keyword]);
            groups.len() - 1
        });
        groups[position].push(rule);
    }
    let span = syntax.span(form);
    (groups.len() > 1).then(|| groups.iter().map(|group| syntax.proper_list(group, span)).collect())
}
