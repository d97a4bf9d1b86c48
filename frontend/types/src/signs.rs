//! The signs of integers, from which `Natural` is made.
//!
//! They are followed only once a program has mentioned `Natural`. Otherwise a sign would make an
//! inferred type narrower to no purpose: a list that starts as `(0)` could never hold `-1`.

use super::atoms::Atoms;
use super::table::{Arrow, Ty, Type, TypeTable};
use junco_syntax::annotation::{Mark, TypeDefinitionKind, TypeSyntax, TypeSyntaxKind, Unit};

/// The built-ins whose results, if they are exact integers, are at least zero.
pub const NEVER_NEGATIVE: &str = "abs magnitude square gcd lcm denominator exact-integer-sqrt \
    length count list-index vector-length string-length bytevector-length hash-table-size \
    char->integer digit-value bytevector-u8-ref read-u8 peek-u8 integer-length bit-count \
    random-integer u8vector-ref u16vector-ref u32vector-ref u64vector-ref u8vector-length \
    s8vector-length u16vector-length s16vector-length u32vector-length s32vector-length \
    u64vector-length s64vector-length f32vector-length f64vector-length";

/// A case that comes before those of some built-ins' own signatures.
struct Overload {
    names: &'static str,
    params: &'static [Atoms],
    rest: Option<Atoms>,
    result: Atoms,
}

const OVERLOADS: &[Overload] = {
    const INDEX: Atoms = Atoms::INDEX;
    const INTEGER: Atoms = Atoms::INTEGER;
    const NATURAL: Atoms = Atoms::NATURAL;
    const POSITIVE: Atoms = Atoms::POSITIVE;
    const fn case(
        names: &'static str,
        params: &'static [Atoms],
        rest: Option<Atoms>,
        result: Atoms,
    ) -> Overload {
        Overload { names, params, rest, result }
    }
    &[
        case("+", &[POSITIVE, NATURAL], None, POSITIVE),
        case("+", &[NATURAL, POSITIVE], None, POSITIVE),
        case("min max bitwise-and bitwise-ior bitwise-xor", &[INDEX], Some(INDEX), INDEX),
        case("max bitwise-and", &[Atoms::FIXNUM, INDEX], None, INDEX),
        case("max bitwise-and", &[INDEX, Atoms::FIXNUM], None, INDEX),
        case("+ * min max bitwise-and bitwise-ior bitwise-xor", &[NATURAL], Some(NATURAL), NATURAL),
        case("modulo", &[INTEGER, INDEX], None, INDEX),
        case("remainder", &[NATURAL, Atoms::FIXNUM], None, INDEX),
        case("modulo max bitwise-and", &[INTEGER, NATURAL], None, NATURAL),
        case("remainder max bitwise-and arithmetic-shift", &[NATURAL, INTEGER], None, NATURAL),
        case("quotient floor-quotient expt", &[NATURAL, NATURAL], None, NATURAL),
        case("expt", &[INTEGER, NATURAL], None, INTEGER),
    ]
};

/// The type of a built-in, with what it says of signs.
pub fn refine(types: &mut TypeTable, name: &str, ty: Ty) -> Ty {
    let is_among = |names: &str| names.split_whitespace().any(|own| own == name);
    let [only] = *types.members(ty) else { return ty };
    let Type::Procedure(procedure) = types.get(only) else { return ty };
    if !types.tracks_signs {
        return ty;
    }
    let mut arrows = Vec::new();
    for overload in OVERLOADS.iter().filter(|overload| is_among(overload.names)) {
        let params = overload.params.iter().map(|&atoms| types.base(atoms)).collect();
        let rest = overload.rest.map(|atoms| types.base(atoms));
        arrows.push(Arrow { rest, ..Arrow::new(params, types.base(overload.result)) });
    }
    if name == "iota" {
        let [count, natural] = [Atoms::INTEGER, Atoms::NATURAL].map(|atoms| types.base(atoms));
        let naturals = types.listof(natural);
        arrows.extend([vec![count], vec![count, natural]].map(|given| Arrow::new(given, naturals)));
    }
    let mut procedure = std::rc::Rc::unwrap_or_clone(procedure);
    procedure.overloaded |= !arrows.is_empty();
    if is_among(NEVER_NEGATIVE) {
        for arrow in &mut procedure.arrows {
            arrow.result = without_negatives(types, arrow.result);
        }
    }
    // A case that differs only in its result would make a call with a `Dyn` argument ambiguous.
    procedure.arrows.retain(|old| !arrows.iter().any(|new| old.inputs().eq(new.inputs())));
    procedure.arrows.splice(0..0, arrows);
    types.intern(Type::Procedure(procedure.into()))
}

fn without_negatives(types: &mut TypeTable, ty: Ty) -> Ty {
    match types.get(ty) {
        Type::Base(atoms) if !atoms.overlaps(Atoms::COMPLEX) => types.base(atoms - Atoms::NEGATIVE),
        Type::Values(parts) => {
            let parts: Vec<Ty> = parts.iter().map(|&part| without_negatives(types, part)).collect();
            types.values(&parts)
        }
        _ => ty,
    }
}

/// Each added case as text, with its built-in's name, so that a test can try it.
pub fn signatures_for_naturals() -> Vec<(&'static str, String)> {
    let show = |&atoms: &Atoms| match atoms {
        Atoms::INDEX => "Index",
        Atoms::POSITIVE => "Positive",
        Atoms::NATURAL => "Natural",
        Atoms::FIXNUM => "Fixnum",
        _ => "Integer",
    };
    let each = OVERLOADS.iter().flat_map(|Overload { names, params, rest, result }| {
        let rest = rest.iter().flat_map(|rest| [show(rest), "*"]);
        let words: Vec<&str> = params.iter().map(show).chain(rest).chain([show(result)]).collect();
        names.split_whitespace().map(move |name| (name, format!("(-> {})", words.join(" "))))
    });
    each.collect()
}

pub fn mentions_natural(unit: &Unit) -> bool {
    let in_types = unit.types.iter().any(|definition| match &definition.kind {
        TypeDefinitionKind::Alias { body, .. } => is_in(body),
        TypeDefinitionKind::Record { fields, .. } => {
            fields.iter().filter_map(|(_, ty)| ty.as_ref()).any(is_in)
        }
    });
    let is_in_mark = |mark: &Mark| match mark {
        Mark::Result(ty) | Mark::Ann(ty) | Mark::Cast(ty) => is_in(ty),
        Mark::Inst(arguments) => arguments.iter().any(is_in),
        Mark::Typed | Mark::Untyped => false,
    };
    in_types
        || unit.forms.iter().any(|(_, notes)| {
            notes.declared.iter().chain(notes.locals.values()).any(is_in)
                || notes.marks.values().any(is_in_mark)
        })
}

fn is_in(syntax: &TypeSyntax) -> bool {
    match &syntax.kind {
        TypeSyntaxKind::Name(name) => &*name.name == "Natural" && name.defined.is_none(),
        TypeSyntaxKind::List(items) => items.iter().any(is_in),
        TypeSyntaxKind::Other(_) => false,
    }
}
