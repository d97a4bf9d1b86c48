//! The rules for the primitives: arithmetic, tests, pairs, sums and boxes.

use super::check::{Checker, Use};
use super::proposition::Proposition;
use super::term::{E, Term};
use super::types::{T, Type, nothing};
use crate::derivation::Rule;

/// `Δ(p)`, the type of a primitive that is not being applied.
pub(super) fn delta(rule: &mut Use, name: &str, hint: Option<&Type>) -> Type {
    let arrow = |takes: fn() -> T, count, gives: T| {
        Type::from(T::Arrow((0..count).map(|_| takes().into()).collect(), gives.into()))
    };
    let count = if matches!(name, "neg" | "sub1" | "zero?") { 1 } else { 2 };
    let on_integers = arrow(|| T::Nat, count, T::Nat);
    match name {
        "+" | "-" | "*" | "neg" | "sub1"
            if hint.is_some_and(|hint| on_integers.is_subtype_of(hint)) =>
        {
            on_integers
        }
        "+" | "-" | "*" | "/" | "neg" | "sub1" => arrow(|| T::Num, count, T::Num),
        "<" | "<=" | "=" | ">=" | ">" | "zero?" => arrow(|| T::Num, count, T::Bool),
        "string=?" => arrow(|| T::Str, 2, T::Bool),
        "not" => arrow(|| T::Bool, 1, T::Bool),
        "number?" | "boolean?" | "string?" | "function?" => arrow(|| T::Any, 1, T::Bool),
        _ => {
            rule.is_beyond = true;
            T::Dyn.into()
        }
    }
}

/// The parts of the first alternative of `hint` that `open` can take apart.
fn hinted<'a, P>(hint: Option<&'a Type>, open: impl Fn(&'a T) -> Option<P>) -> Option<P> {
    hint?.members().iter().find_map(|member| open(member))
}

impl Checker<'_> {
    /// The rule for a primitive with these operands, if the notes have one.
    pub(super) fn primitive(
        &mut self,
        rule: &mut Use,
        name: &str,
        operands: &[Term],
        hint: Option<&Type>,
    ) -> Option<(Rule, Type)> {
        let (number, boolean) = (Type::from(T::Num), Type::from(T::Bool));
        let content = |t: &T| if let T::Box(content) = t { Some([content.clone()]) } else { None };
        Some(match (name, operands) {
            ("+" | "*", _) | ("-" | "/", [_, ..]) | ("neg" | "sub1", [_]) => {
                // An `untyped` operand is checked against the type that it is given here.
                let wants_integer = hint.is_some_and(|hint| matches!(**hint, T::Nat));
                let operand = if wants_integer { T::Nat.into() } else { number.clone() };
                let all = self.operands(rule, operands, &operand, &number);
                let is_integer = name != "/" && all.is_subtype_of(&T::Nat.into());
                ("arith", if is_integer { T::Nat.into() } else { number })
            }
            ("<" | "<=" | "=" | ">=" | ">", [_, _, ..]) | ("zero?", [_]) => {
                self.operands(rule, operands, &number, &number);
                ("compare", boolean)
            }
            ("string=?", [_, _, ..]) => {
                self.operands(rule, operands, &T::Str.into(), &T::Str.into());
                ("compare", boolean)
            }
            ("not", [e]) => {
                let [yes, no] = self.expect(rule, e, &boolean);
                rule.facts = Some([no, yes]);
                ("not", boolean)
            }
            ("number?" | "boolean?" | "string?" | "function?", [e]) => {
                let (found, _) = rule.add(self.judge(e, None));
                if let E::Var(x, false) = &**e {
                    rule.facts =
                        Some(split(name, &found).map(|narrowed| Proposition::is(x, narrowed)));
                }
                ("test", boolean)
            }

            ("pair", [e1, e2]) => {
                let hints =
                    hinted(hint, |t| if let T::Product(a, b) = t { Some((a, b)) } else { None });
                let (t1, _) = rule.add(self.judge(e1, hints.map(|(a, _)| a)));
                let (t2, _) = rule.add(self.judge(e2, hints.map(|(_, b)| b)));
                ("pair", T::Product(t1, t2).into())
            }
            ("fst" | "snd", [e]) => {
                let [t1, t2] = self.parts_of(rule, e, "T₁ × T₂", |t| {
                    if let T::Product(a, b) = t { Some([a.clone(), b.clone()]) } else { None }
                });
                if name == "fst" { ("fst", t1) } else { ("snd", t2) }
            }
            ("inl" | "inr", [e]) => {
                let sides = hinted(hint, |t| {
                    if let T::Sum(a, b) = t { Some([a.clone(), b.clone()]) } else { None }
                });
                let (side, has_hint) = (usize::from(name == "inr"), sides.is_some());
                let mut sides = sides.unwrap_or_else(|| [nothing(), nothing()]);
                sides[side] = rule.add(self.judge(e, has_hint.then_some(&sides[side]))).0;
                let [left, right] = sides;
                (["inl", "inr"][side], T::Sum(left, right).into())
            }

            ("box", [e]) => match hinted(hint, content) {
                Some([wanted]) => {
                    self.expect(rule, e, &wanted);
                    ("box", T::Box(wanted).into())
                }
                None => ("box", T::Box(rule.add(self.judge(e, None)).0).into()),
            },
            ("unbox", [e]) => {
                let [held] = self.parts_of(rule, e, "Box(T)", content);
                ("unbox", held)
            }
            ("set-box!", [e1, e2]) => {
                let [held] = self.parts_of(rule, e1, "Box(T)", content);
                self.expect(rule, e2, &held);
                ("set-box!", held)
            }
            _ => return None,
        })
    }

    /// Premises that each operand has a subtype of `wanted`. Gives the union of their types.
    fn operands(&mut self, rule: &mut Use, operands: &[Term], hint: &Type, wanted: &Type) -> Type {
        operands.iter().fold(nothing(), |all, e| {
            let judged = self.judge(e, Some(hint));
            all.union(&self.demand(rule, e, judged, wanted).0)
        })
    }
}

/// What is left of a type if a test passes, and if it fails.
fn split(test: &str, found: &Type) -> [Type; 2] {
    let passes = |t: &T| match t {
        T::Nat | T::Num => test == "number?",
        T::Bool => test == "boolean?",
        T::Str => test == "string?",
        T::Arrow(..) | T::All(..) => test == "function?",
        _ => false,
    };
    let may_be_anything = |t: &Type| matches!(**t, T::Any | T::Dyn | T::Var(_) | T::Other(_));
    let tested = match test {
        _ if !found.members().iter().any(may_be_anything) => found.only(passes),
        "number?" => T::Num.into(),
        "boolean?" => T::Bool.into(),
        "string?" => T::Str.into(),
        _ => T::Other("Procedure".to_owned()).into(),
    };
    [tested, found.only(|t| !passes(t))]
}
