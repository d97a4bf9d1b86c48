//! What the checker knows about built-in procedures. A signature is parsed when a program that
//! has annotations first mentions its name.

use super::atoms::Atoms;
use super::narrow::{Filter, PathElement};
use super::resolve::{Author, TypeResolver};
use super::table::{Ty, Type, TypeTable};
use cranelift_entity::EntityRef;
use junco_syntax::Name;
use junco_syntax::annotation::{Host, Primitive, TypeName, TypeSyntax, TypeSyntaxKind};
use junco_syntax::core::{ExprKind, Global, GlobalId};
use junco_syntax::element::Element;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::powers::{Mention, Powers};
use junco_syntax::read::read_literals;
use junco_syntax::source::Span;
use junco_syntax::syntax::Symbol;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::OnceLock;

/// An entry is `NAME … : TYPE`, and its further lines are indented. `case->` lists overloads from
/// the narrowest to the widest. `Dyn` becomes `Any` inside `typed`. `Whole` is `(U Integer Float)`,
/// and `Inexact` is a float or a complex number.
const SIGNATURES: &[&str] = &[
    include_str!("signatures/numbers.txt"),
    include_str!("signatures/data.txt"),
    include_str!("signatures/text.txt"),
    include_str!("signatures/control.txt"),
    include_str!("signatures/srfi.txt"),
    include_str!("signatures/vectors.txt"),
    include_str!("signatures/strings.txt"),
    include_str!("signatures/collections.txt"),
    include_str!("signatures/sequences.txt"),
    include_str!("signatures/system.txt"),
    include_str!("signatures/calculi.txt"),
];

/// The libraries whose definitions the signatures and rules describe. Another library may give one of
/// their names to a procedure of its own, which is then `Dyn`.
#[rustfmt::skip]
const DESCRIBED: &[&str] = &[
    "(scheme base)", "(scheme char)", "(scheme cxr)", "(scheme eval)", "(scheme file)",
    "(scheme inexact)", "(scheme lazy)", "(scheme load)", "(scheme process-context)", "(scheme read)",
    "(scheme write)", "(junco base)", "(junco types)", "(srfi 1)", "(srfi 4)", "(srfi 27)", "(srfi 28)",
    "(srfi 69)", "(srfi 111)", "(srfi 132)", "(srfi 133)", "(srfi 143)", "(srfi 144)", "(srfi 151)",
    "(srfi 13)", "(srfi 14)", "(srfi 19)", "(srfi 106)", "(srfi 113)", "(srfi 115)", "(srfi 117)",
    "(srfi 125)", "(srfi 128)", "(srfi 146)", "(srfi 158)", "(srfi 170)",
];

/// Whether what is known under this name is about the built-in `id`.
fn is_described(host: &dyn Host, name: &str, id: GlobalId) -> bool {
    let mut exports = DESCRIBED.iter().filter_map(|library| host.builtin(library, name)).peekable();
    exports.peek().is_none()
        || exports.any(|export| matches!(export, ExprKind::Global(own) if own == id))
}

/// The type of each built-in that is defined in Scheme and has one, by name. A primitive's is in its row.
pub fn signatures() -> &'static FxHashMap<&'static str, &'static str> {
    static INDEX: OnceLock<FxHashMap<&str, &str>> = OnceLock::new();
    INDEX.get_or_init(|| index_of(SIGNATURES))
}

/// The same for the procedures of `(rnrs)`, some of whose names mean something else elsewhere.
pub fn r6rs_signatures() -> &'static FxHashMap<&'static str, &'static str> {
    static INDEX: OnceLock<FxHashMap<&str, &str>> = OnceLock::new();
    INDEX.get_or_init(|| index_of(&[include_str!("signatures/r6rs.txt")]))
}

fn r6rs_signature(host: &dyn Host, name: &str, id: GlobalId) -> Option<&'static str> {
    let is_it = || matches!(host.builtin("(rnrs)", name), Some(ExprKind::Global(own)) if own == id);
    r6rs_signatures().get(name).copied().filter(|_| is_it())
}

fn index_of(files: &[&'static str]) -> FxHashMap<&'static str, &'static str> {
    let mut index = FxHashMap::default();
    for mut text in files.iter().copied() {
        while !text.is_empty() {
            let next = |(at, _): &(usize, &str)| !text[at + 1..].starts_with(' ');
            let end = text.match_indices('\n').find(next).map_or(text.len(), |(at, _)| at + 1);
            let entry = Some(&text[..end]).filter(|entry| !entry.starts_with(';'));
            if let Some((names, ty)) = entry.and_then(|entry| entry.split_once(" :")) {
                index.extend(names.split_whitespace().map(|name| (name, ty.trim())));
            }
            text = &text[end..];
        }
    }
    index
}

/// How a direct call is typed, where a signature cannot say it.
#[derive(Clone, Debug, PartialEq)]
pub enum TypingRule {
    /// `car`, `cadr` and their kin, with the fields in the order that they are taken.
    Path(Vec<PathElement>),
    Predicate(Filter),
    /// A predicate that takes only numbers.
    Exactness(Filter),
    Not,
    /// `list-ref`, whose index may be a constant.
    Index,
    /// `eq?` and its kin, which narrow a variable that is compared with a constant.
    Same,
    Cons,
    List,
    Values,
    CallWithValues,
    Apply,
    CallCc,
    /// `(exact (round x))` is an integer.
    Exact,
    Rounding,
    /// The result is nearly always of a narrower type than can be proved, so a context that wants
    /// that type gets a contract.
    Optimistic,
    /// `expt`: optimistic, unless the exponent is a positive constant.
    Power,
    /// `vector`, `vector-ref` and `vector-set!`, which also serve for tuples.
    Vector,
    VectorRef,
    VectorSet,
    /// It reads or writes one of SRFI 4's vectors.
    NumericVector,
    /// `memq` and its kin, which narrow what they look for.
    Member,
    /// It takes a predicate and a list.
    Search(ListSearch),
    Map,
    /// It is true if its operands, or its one operand and zero, stand in one of these orders.
    Compare(&'static [Ordering]),
    /// One less than a positive integer is a `Natural`.
    Subtract,
    /// What `parameterize` does with each parameter and its value.
    Parameterize,
    /// What `match` tests a record with: for the type itself, and if that fails, for a descendant.
    RecordTest {
        is_exact: bool,
    },
    /// What `match` reads a field with, once it has tested the record.
    RecordField,
}

/// What a procedure that takes a predicate and a list gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ListSearch {
    /// The elements for which the predicate gives this answer.
    Keep(bool),
    Partition,
    Find,
    /// Whether it gives this answer for every element, which is then also the truth of the result.
    Always(bool),
}

#[derive(Debug)]
pub struct Builtin {
    pub name: Name,
    /// `Dyn` if it has no signature.
    pub ty: Ty,
    /// Its type inside `typed`.
    pub strict_ty: Ty,
    pub rule: Option<TypingRule>,
    /// It stores a value of its caller's choice in a container.
    pub stores: bool,
    pub calls_arguments: bool,
    /// Given only a length, it makes a container whose elements have no type.
    pub may_leave_unset: bool,
    /// Merely mentioning it may let a value of the wrong type reach typed code.
    pub unseals: bool,
}

#[derive(Default)]
pub struct Builtins {
    loaded: FxHashMap<Mention, Rc<Builtin>>,
    resolver: TypeResolver,
}

impl Builtins {
    /// `None` unless the expression is a primitive or a built-in variable.
    pub fn get(
        &mut self,
        types: &mut TypeTable,
        host: &dyn Host,
        kind: &ExprKind,
    ) -> Option<Rc<Builtin>> {
        let mention = match *kind {
            ExprKind::Primitive(index) => Mention::Primitive(index),
            ExprKind::Global(id) if host.global(id).builtin => Mention::Global(id, None),
            _ => return None,
        };
        if let Some(builtin) = self.loaded.get(&mention) {
            return Some(builtin.clone());
        }
        let builtin = Rc::new(match mention {
            Mention::Primitive(index) => {
                let Primitive { name, signature, powers, .. } =
                    host.primitives()[usize::from(index)];
                self.describe(types, name, rule(name), signature, powers)
            }
            Mention::Global(id, _) => {
                let Global { name, powers, .. } = host.global(id);
                let (rule, signature) = match is_described(host, name, id) {
                    true => (rule(name), signatures().get(&**name).copied()),
                    false => (None, None),
                };
                let signature = r6rs_signature(host, name, id).or(signature);
                self.describe(types, name, rule, signature, powers.any_use)
            }
        });
        self.loaded.insert(mention, builtin.clone());
        Some(builtin)
    }

    fn describe(
        &mut self,
        types: &mut TypeTable,
        name: &str,
        rule: Option<TypingRule>,
        signature: Option<&str>,
        powers: Powers,
    ) -> Builtin {
        let text = match &rule {
            Some(TypingRule::Predicate(_)) => Some("(-> Any Boolean)".to_owned()),
            Some(TypingRule::Path(fields)) => Some(path_signature(fields)),
            _ => signature.map(str::to_owned),
        };
        let mentions = |word: &str| text.as_ref().is_some_and(|text| text.contains(word));
        let mut parse = |dynamic| text.as_ref().map_or(Ty::DYN, |t| self.parse(types, t, dynamic));
        let ty = parse(Ty::DYN);
        let strict_ty = if mentions("Dyn") { parse(Ty::ANY) } else { ty };
        Builtin {
            name: name.into(),
            ty,
            strict_ty,
            stores: powers.has(Powers::STORE | Powers::MUTATE_PAIRS) && mentions("All"),
            calls_arguments: takes_procedures(types, ty),
            may_leave_unset: name == "make-vector",
            unseals: text.is_none() || powers.has(Powers::MUTATE_PAIRS | Powers::CAPTURE),
            rule,
        }
    }

    fn parse(&mut self, types: &mut TypeTable, text: &str, dynamic: Ty) -> Ty {
        let literals = read_literals(text).unwrap_or_default();
        let [literal] = &literals[..] else { unreachable!("a signature is one datum: {text}") };
        let syntax = syntax_of(literal, literal.root);
        let ty = self.resolver.resolve(types, &syntax, Author::Signature(dynamic));
        debug_assert!(self.resolver.errors.is_empty(), "{text}: {:?}", self.resolver.errors);
        ty
    }
}

fn takes_procedures(types: &mut TypeTable, ty: Ty) -> bool {
    let procedures = types.procedures(ty);
    let mut inputs = procedures.iter().flat_map(|p| &p.arrows).flat_map(|arrow| arrow.inputs());
    inputs.any(|input| {
        types.any_part(input, |types, part| match types.get(part) {
            Type::Base(atoms) => atoms.overlaps(Atoms::PROCEDURE),
            other => matches!(other, Type::Procedure(_)),
        })
    })
}

fn syntax_of(literal: &Literal, mut node: u32) -> TypeSyntax {
    let kind = match &literal.nodes[node as usize] {
        Node::Symbol(name) => {
            // Signatures come from no macro, so their names differ only by their spelling.
            let ident = Symbol::new(0).into();
            TypeSyntaxKind::Name(TypeName { name: name.clone(), ident, defined: None })
        }
        _ => {
            let mut items = Vec::new();
            while let Node::Pair(item, rest) = literal.nodes[node as usize] {
                items.push(syntax_of(literal, item));
                node = rest;
            }
            TypeSyntaxKind::List(items)
        }
    };
    TypeSyntax { kind, span: Span::NONE }
}

/// For an accessor that is passed as a value.
fn path_signature(fields: &[PathElement]) -> String {
    let param = fields.iter().rev().fold("a".to_owned(), |inner, field| match field {
        PathElement::Car => format!("(U Null (Pairof {inner} Any))"),
        _ => format!("(U Null (Pairof Any {inner}))"),
    });
    format!("(All (a) (-> {param} a))")
}

fn rule(name: &str) -> Option<TypingRule> {
    Some(match name {
        "exact?" | "inexact?" => {
            let surely = if name == "exact?" { Atoms::RATIONAL } else { Atoms::FLOAT };
            TypingRule::Exactness(Filter::Atoms { maybe: surely | Atoms::COMPLEX, surely })
        }
        "not" => TypingRule::Not,
        "list-ref" => TypingRule::Index,
        "eq?" | "eqv?" | "equal?" | "symbol=?" => TypingRule::Same,
        "cons" => TypingRule::Cons,
        "list" => TypingRule::List,
        "values" => TypingRule::Values,
        "call-with-values" => TypingRule::CallWithValues,
        "apply" => TypingRule::Apply,
        "call-with-current-continuation" | "j:callcc" => TypingRule::CallCc,
        "exact" => TypingRule::Exact,
        "floor" | "ceiling" | "round" | "truncate" => TypingRule::Rounding,
        "sqrt" | "log" | "asin" | "acos" => TypingRule::Optimistic,
        "expt" => TypingRule::Power,
        "vector" => TypingRule::Vector,
        "vector-ref" => TypingRule::VectorRef,
        "vector-set!" => TypingRule::VectorSet,
        "memq" | "memv" | "member" => TypingRule::Member,
        "filter" | "filter!" | "take-while" => TypingRule::Search(ListSearch::Keep(true)),
        "remove" | "remove!" | "prelude:remove" => TypingRule::Search(ListSearch::Keep(false)),
        "partition" => TypingRule::Search(ListSearch::Partition),
        "find" => TypingRule::Search(ListSearch::Find),
        "every" => TypingRule::Search(ListSearch::Always(true)),
        "any" => TypingRule::Search(ListSearch::Always(false)),
        "map" => TypingRule::Map,
        "<" | "negative?" => TypingRule::Compare(&[Ordering::Less]),
        "=" | "zero?" => TypingRule::Compare(&[Ordering::Equal]),
        ">" | "positive?" => TypingRule::Compare(&[Ordering::Greater]),
        "<=" => TypingRule::Compare(&[Ordering::Less, Ordering::Equal]),
        ">=" => TypingRule::Compare(&[Ordering::Greater, Ordering::Equal]),
        "-" => TypingRule::Subtract,
        "make-swap" => TypingRule::Parameterize,
        "%record-of?" => TypingRule::RecordTest { is_exact: true },
        "%record-extends?" => TypingRule::RecordTest { is_exact: false },
        "%record-ref" => TypingRule::RecordField,
        _ if takes_numeric_vector(name) => TypingRule::NumericVector,
        _ => {
            return filter(name)
                .map(TypingRule::Predicate)
                .or_else(|| path(name).map(TypingRule::Path));
        }
    })
}

fn takes_numeric_vector(name: &str) -> bool {
    name.split_once("vector-")
        .is_some_and(|(tag, _)| Element::tagged(tag).is_some_and(|e| e != Element::F64))
}

fn path(name: &str) -> Option<Vec<PathElement>> {
    const ORDINALS: [&str; 10] = [
        "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth",
        "tenth",
    ];
    if let Some(skipped) = ORDINALS.iter().position(|&ordinal| ordinal == name) {
        return Some(
            std::iter::repeat_n(PathElement::Cdr, skipped).chain([PathElement::Car]).collect(),
        );
    }
    let letters =
        name.strip_prefix('c')?.strip_suffix('r').filter(|l| (1..=4).contains(&l.len()))?;
    let field = |letter| match letter {
        'a' => Some(PathElement::Car),
        'd' => Some(PathElement::Cdr),
        _ => None,
    };
    letters.chars().rev().map(field).collect()
}

/// The predicates that hold of exactly these atoms, each before those of its subsets.
pub const PREDICATES: &[(&str, Atoms)] = &[
    ("null?", Atoms::NULL),
    ("pair?", Atoms::PAIR),
    ("number?", Atoms::NUMBER),
    ("real?", Atoms::REAL),
    ("exact-integer?", Atoms::INTEGER),
    ("fixnum?", Atoms::FIXNUM),
    ("flonum?", Atoms::FLOAT),
    ("boolean?", Atoms::BOOLEAN),
    ("char?", Atoms::CHAR),
    ("string?", Atoms::STRING),
    ("symbol?", Atoms::SYMBOL),
    ("eof-object?", Atoms::EOF),
    ("vector?", Atoms::VECTOR),
    ("bytevector?", Atoms::BYTEVECTOR),
    ("f64vector?", Atoms::F64VECTOR),
    ("u8vector?", Atoms::numeric_vector(Element::U8)),
    ("s8vector?", Atoms::numeric_vector(Element::S8)),
    ("u16vector?", Atoms::numeric_vector(Element::U16)),
    ("s16vector?", Atoms::numeric_vector(Element::S16)),
    ("u32vector?", Atoms::numeric_vector(Element::U32)),
    ("s32vector?", Atoms::numeric_vector(Element::S32)),
    ("u64vector?", Atoms::numeric_vector(Element::U64)),
    ("s64vector?", Atoms::numeric_vector(Element::S64)),
    ("f32vector?", Atoms::numeric_vector(Element::F32)),
    ("procedure?", Atoms::PROCEDURE),
    ("box?", Atoms::BOX),
    ("inl?", Atoms::INL),
    ("inr?", Atoms::INR),
    ("promise?", Atoms::PROMISE),
    ("hash-table?", Atoms::HASH_TABLE),
    ("error-object?", Atoms::ERROR_OBJECT),
    ("char-set?", Atoms::library_record(0)),
    ("comparator?", Atoms::library_record(1)),
    ("set?", Atoms::library_record(2)),
    ("bag?", Atoms::library_record(3)),
    ("mapping?", Atoms::library_record(4)),
    ("hashmap?", Atoms::library_record(5)),
    ("list-queue?", Atoms::library_record(6)),
    ("stream?", Atoms::library_record(7)),
    ("regexp?", Atoms::library_record(8)),
    ("regexp-match?", Atoms::library_record(9)),
    ("time?", Atoms::library_record(10)),
    ("date?", Atoms::library_record(11)),
    ("file-info?", Atoms::library_record(12)),
    ("user-info?", Atoms::library_record(13)),
    ("group-info?", Atoms::library_record(14)),
    ("directory?", Atoms::library_record(15)),
    ("socket?", Atoms::library_record(16)),
    ("port?", Atoms::PORT),
    ("input-port?", Atoms::INPUT_PORT),
    ("output-port?", Atoms::OUTPUT_PORT),
];

fn filter(name: &str) -> Option<Filter> {
    let (maybe, surely) = match name {
        "list?" | "proper-list?" => return Some(Filter::List),
        "integer?" => (Atoms::INTEGER | Atoms::FLOAT, Atoms::INTEGER),
        "rational?" => (Atoms::REAL, Atoms::RATIONAL),
        "textual-port?" | "binary-port?" => (Atoms::PORT, Atoms::NONE),
        "file-error?" | "read-error?" | "json-error?" | "posix-error?" | "contract-violation?" => {
            (Atoms::ERROR_OBJECT, Atoms::NONE)
        }
        _ => PREDICATES.iter().find(|(own, _)| *own == name).map(|&(_, atoms)| (atoms, atoms))?,
    };
    Some(Filter::Atoms { maybe, surely })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_signature_but_a_constants_is_the_type_of_one_procedure() {
        let constants = ["j:true", "j:false", "j:unit", "j:empty"];
        let (mut types, mut builtins) = (TypeTable::default(), Builtins::default());
        for (name, signature) in signatures().iter().chain(r6rs_signatures()) {
            let ty =
                builtins.describe(&mut types, name, rule(name), Some(signature), Powers::NONE).ty;
            assert_eq!(
                types.procedures(ty).len(),
                usize::from(!constants.contains(name)),
                "{name}"
            );
        }
        assert!(builtins.resolver.errors.is_empty(), "{:?}", builtins.resolver.errors);
    }
}
