//! Subtyping: deciding it, deriving it, and joins.

use super::{T, Type};
use crate::derivation::Derivation;
use crate::terms::fields::Fields;
use crate::terms::tree::deeper;

/// `T₁ <: T₂`. Types that differ only in the order of their fields are equal.
pub fn is_subtype(t1: &Type, t2: &Type) -> bool {
    t1 == t2
        || deeper(|| match (&**t1, &**t2) {
            (T::Unit, T::Proc) | (T::Unknown, _) | (_, T::Unknown) => true,
            (T::Arrow(from1, to1), T::Arrow(from2, to2)) => {
                is_subtype(from2, from1) && is_subtype(to1, to2)
            }
            (T::Sum(a1, b1), T::Sum(a2, b2)) | (T::Product(a1, b1), T::Product(a2, b2)) => {
                is_subtype(a1, a2) && is_subtype(b1, b2)
            }
            (T::Record(has), T::Record(needs)) => {
                needs.iter().all(|(label, t)| has.get(label).is_some_and(|s| is_subtype(s, t)))
            }
            _ => false,
        })
}

/// Whether the types are written alike, so that no rule is needed to get from one to the other.
pub fn alike(t1: &Type, t2: &Type) -> bool {
    t1 == t2 && t1.to_string() == t2.to_string()
}

/// Records the derivation of `T₁ <: T₂`, which must hold.
pub fn derive(t1: &Type, t2: &Type, derivation: &mut Derivation) {
    let premises = derivation.begin();
    let mut from = |rule, pairs: &[(&Type, &Type)]| {
        pairs.iter().for_each(|(lower, upper)| deeper(|| derive(lower, upper, derivation)));
        rule
    };
    let rule = match (&**t1, &**t2) {
        _ if alike(t1, t2) => "s-refl",
        (T::Unit, T::Proc) => "unit-proc",
        (T::Arrow(from1, to1), T::Arrow(from2, to2)) => {
            from("fun-sub", &[(from2, from1), (to1, to2)])
        }
        (T::Sum(a1, b1), T::Sum(a2, b2)) => from("sum-sub", &[(a1, a2), (b1, b2)]),
        (T::Product(a1, b1), T::Product(a2, b2)) => from("prod-sub", &[(a1, a2), (b1, b2)]),
        (T::Ref(s), T::Ref(t)) => from("ref-sub", &[(s, t), (t, s)]),
        (T::Record(has), T::Record(needs)) if has.labels().eq(needs.labels()) => {
            let pairs = has.iter().zip(needs.iter()).map(|((_, s), (_, t))| (s, t));
            from("rec-depth", &pairs.collect::<Vec<_>>())
        }
        (T::Record(has), T::Record(needs)) => match one_record_rule(has, needs) {
            (rule, reached) if alike(&reached, t2) => rule,
            (_, between) => from("s-trans", &[(t1, &between), (&between, t2)]),
        },
        _ => "s-refl",
    };
    derivation.conclude(premises, rule, || format!("{t1} <: {t2}"));
}

/// The rule that brings the labels of `has` nearer to those of `needs`, and the type that it gives.
fn one_record_rule(has: &Fields<Type>, needs: &Fields<Type>) -> (&'static str, Type) {
    let kept = needs.labels().filter_map(|label| Some((label.clone(), has.get(label)?.clone())));
    if has.labels().zip(needs.labels()).all(|(a, b)| a == b) {
        return ("rec-width", T::Record(kept.collect()).into());
    }
    let others = has.iter().filter(|(label, _)| needs.get(label).is_none()).cloned();
    ("rec-perm", T::Record(kept.chain(others).collect()).into())
}

/// The least type of which both are subtypes.
pub fn join(t1: &Type, t2: &Type) -> Option<Type> {
    bound(t1, t2, true)
}

/// The join if `upper`, and otherwise the meet.
fn bound(t1: &Type, t2: &Type, upper: bool) -> Option<Type> {
    if t1 == t2 {
        return Some(t1.clone());
    }
    let part = |a, b| deeper(|| bound(a, b, upper));
    Some(Type::from(match (&**t1, &**t2) {
        (T::Unknown, _) | (_, T::Unknown) => T::Unknown,
        (T::Unit, T::Proc) | (T::Proc, T::Unit) if upper => T::Proc,
        (T::Unit, T::Proc) | (T::Proc, T::Unit) => T::Unit,
        (T::Arrow(from1, to1), T::Arrow(from2, to2)) => {
            T::Arrow(deeper(|| bound(from1, from2, !upper))?, part(to1, to2)?)
        }
        (T::Sum(a1, b1), T::Sum(a2, b2)) => T::Sum(part(a1, a2)?, part(b1, b2)?),
        (T::Product(a1, b1), T::Product(a2, b2)) => T::Product(part(a1, a2)?, part(b1, b2)?),
        (T::Record(fields1), T::Record(fields2)) if upper => {
            let common = (fields1.iter())
                .filter_map(|(label, s)| Some((label.clone(), part(s, fields2.get(label)?)?)));
            T::Record(common.collect())
        }
        (T::Record(fields1), T::Record(fields2)) => {
            let only_second = fields2.iter().filter(|(label, _)| fields1.get(label).is_none());
            let first = fields1.iter().map(|(label, s)| {
                Some((label.clone(), fields2.get(label).map_or(Some(s.clone()), |t| part(s, t))?))
            });
            T::Record(first.chain(only_second.cloned().map(Some)).collect::<Option<_>>()?)
        }
        _ => return None,
    }))
}
