//! δ: what the primitives do.

use super::ratio::Ratio;
use super::reduce::{Contraction, Failure, Reduced, Store};
use super::term::{J, Term, items, list};
use super::{boundary, contract};
use std::cmp::Ordering;
use std::ops::RangeInclusive;

const ANY: usize = usize::MAX;

macro_rules! primitives {
    ($($variant:ident = $name:literal, $arity:expr;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Primitive {
            $($variant,)*
        }

        impl Primitive {
            pub const ALL: &[Primitive] = &[$(Primitive::$variant,)*];

            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

            pub fn arity(self) -> RangeInclusive<usize> {
                match self {
                    $(Primitive::$variant => $arity,)*
                }
            }
        }
    };
}

primitives! {
    Add = "+", 0..=ANY;
    Subtract = "-", 1..=ANY;
    Multiply = "*", 0..=ANY;
    Divide = "/", 1..=ANY;
    Less = "<", 1..=ANY;
    AtMost = "<=", 1..=ANY;
    Equal = "=", 1..=ANY;
    AtLeast = ">=", 1..=ANY;
    Greater = ">", 1..=ANY;
    StringEqual = "string=?", 1..=ANY;
    Negate = "neg", 1..=1;
    Decrement = "sub1", 1..=1;
    IsZero = "zero?", 1..=1;
    Not = "not", 1..=1;
    IsNumber = "number?", 1..=1;
    IsBoolean = "boolean?", 1..=1;
    IsString = "string?", 1..=1;
    IsFunction = "function?", 1..=1;
    FunctionArity = "function-arity", 1..=1;
    Pair = "pair", 2..=2;
    Fst = "fst", 1..=1;
    Snd = "snd", 1..=1;
    Inl = "inl", 1..=1;
    Inr = "inr", 1..=1;
    List = "list", 0..=ANY;
    Apply = "apply", 2..=2;
    Box = "box", 1..=1;
    Unbox = "unbox", 1..=1;
    SetBox = "set-box!", 2..=2;
    Throw = "throw", 1..=1;
    CallCc = "callcc", 1..=1;
    Fail = "fail", 3..=3;
    Protect = "protect", 4..=4;
    Blame = "blame", 3..=3;
    Admits = "admits?", 2..=2;
    AnyC = "any/c", 1..=1;
    AndC = "and/c", 0..=ANY;
    OrC = "or/c", 0..=ANY;
    ConsC = "cons/c", 2..=2;
    ListOf = "listof", 1..=1;
    Arrow = "->", 1..=ANY;
    // Only the type checker calls the rest.
    IsInteger = "exact-integer?", 1..=1;
    IsFixnum = "fixnum?", 1..=1;
    IsSymbol = "symbol?", 1..=1;
    IsPair = "pair?", 1..=1;
    IsInl = "inl?", 1..=1;
    IsInr = "inr?", 1..=1;
    IsBox = "box?", 1..=1;
    IsError = "error-object?", 1..=1;
    IsForeign = "foreign?", 1..=1;
    Same = "eq?", 2..=2;
    Accepts = "%accepts?", 2..=2;
    BlameUntyped = "%blame", 3..=3;
    GuardOnce = "%guard-once", 3..=3;
    Cast = "%cast", 3..=3;
    Conforms = "%conforms?", 3..=3;
}

/// Applies a primitive to as many values as it takes. `redex` is the application.
pub fn apply(primitive: Primitive, redex: &Term, operands: &[Term], store: &mut Store) -> Reduced {
    use Primitive as P;
    let expected = |what, given| Failure::expected(primitive.name(), what, given);
    let value = |rule, kind| Ok((rule, Contraction::Value(redex.with(kind))));
    let existing = |rule, v: &Term| Ok((rule, Contraction::Value(v.clone())));
    let truth = |holds| value("delta", J::Boolean(holds));
    match (primitive, operands) {
        (P::Add | P::Subtract | P::Multiply | P::Divide, _) => {
            value("delta", J::Number(arithmetic(primitive, operands)?))
        }
        (P::Negate, _) => {
            value("delta", J::Number(Ratio::from(0).minus(numbers(primitive, operands)?[0])?))
        }
        (P::Decrement, _) => {
            value("delta", J::Number(numbers(primitive, operands)?[0].minus(&1.into())?))
        }
        (P::IsZero, _) => truth(numbers(primitive, operands)?[0].is_zero()),
        (P::Less, _) => truth(ordered(primitive, operands, Ordering::is_lt)?),
        (P::AtMost, _) => truth(ordered(primitive, operands, Ordering::is_le)?),
        (P::Equal, _) => truth(ordered(primitive, operands, Ordering::is_eq)?),
        (P::AtLeast, _) => truth(ordered(primitive, operands, Ordering::is_ge)?),
        (P::Greater, _) => truth(ordered(primitive, operands, Ordering::is_gt)?),
        (P::StringEqual, _) => {
            let strings = operands.iter().map(|v| match &**v {
                J::String(text) => Ok(text),
                _ => Err(expected("a string", v)),
            });
            truth(strings.collect::<Result<Vec<_>, _>>()?.is_sorted_by(|a, b| a == b))
        }
        (P::Not, [v]) => truth(matches!(**v, J::Boolean(false))),
        (P::IsNumber, [v]) => truth(matches!(**v, J::Number(_))),
        (P::IsBoolean, [v]) => truth(matches!(**v, J::Boolean(_))),
        (P::IsString, [v]) => truth(matches!(**v, J::String(_))),
        (P::IsFunction, [v]) => truth(store.arity(v).is_some()),
        (P::FunctionArity, [v]) => {
            let arity = store.arity(v).ok_or_else(|| expected("a function", v))?;
            value("delta", J::Number(if arity.contains(&2) { 2 } else { *arity.start() }.into()))
        }

        (P::Pair, [v1, v2]) => value("delta", J::Pair(v1.clone(), v2.clone())),
        (P::Fst, [pair]) if let J::Pair(v, _) = &**pair => existing("fst", v),
        (P::Snd, [pair]) if let J::Pair(_, v) = &**pair => existing("snd", v),
        (P::Fst | P::Snd, [other]) => Err(expected("a pair", other)),
        (P::Inl, [v]) => value("delta", J::Inl(v.clone())),
        (P::Inr, [v]) => value("delta", J::Inr(v.clone())),
        (P::List, _) => existing("delta", &list(operands)),
        (P::Apply, [f, arguments]) => {
            let arguments = items(arguments).ok_or_else(|| expected("a list", arguments))?;
            let parts = std::iter::once(f.clone()).chain(arguments).collect();
            Ok(("apply", Contraction::Term(redex.with(J::App(parts)))))
        }

        (P::Box, [v]) => value("box", J::Box(store.allocate(v.clone()))),
        (P::Unbox, [b]) if let J::Box(pointer) = **b => existing("unbox", &store.cells[pointer]),
        (P::SetBox, [b, v]) if let J::Box(pointer) = **b => {
            store.cells[pointer] = v.clone();
            existing("set-box!", v)
        }
        (P::Unbox | P::SetBox, [other, ..]) => Err(expected("a box", other)),

        (P::Throw, [v]) => Ok(("throw", Contraction::Throw(v.clone()))),
        (P::CallCc, [f]) => Ok(("callcc", Contraction::CallCc(f.clone()))),
        (P::Fail, [who, what, v]) if let (J::Symbol(who), J::String(what)) = (&**who, &**what) => {
            Err(Failure::expected(who, what, v))
        }

        (P::AnyC, _) => truth(true),
        (P::AndC | P::OrC | P::ConsC | P::ListOf | P::Arrow, _) => {
            value("delta", contract::make(primitive, operands, store)?)
        }
        (P::Protect, [c, v, p, n]) => {
            Ok(("protect", Contraction::Term(contract::protect(redex, [c, v, p, n], store)?)))
        }
        (P::Admits, [c, v]) if let J::Contract(contract) = &**c => {
            Ok(("protect", Contraction::Term(contract::test(redex, contract, v, store))))
        }
        (P::Blame, [c, v, p]) => Err(contract::violation(c, v, p)),
        _ => boundary::apply(primitive, redex, operands, store),
    }
}

fn numbers(primitive: Primitive, operands: &[Term]) -> Result<Vec<&Ratio>, Failure> {
    let numbers = operands.iter().map(|v| match &**v {
        J::Number(n) => Ok(n),
        _ => Err(Failure::expected(primitive.name(), "a number", v)),
    });
    numbers.collect()
}

fn ordered(
    primitive: Primitive,
    operands: &[Term],
    holds: fn(Ordering) -> bool,
) -> Result<bool, Failure> {
    Ok(numbers(primitive, operands)?.is_sorted_by(|a, b| holds(a.compare(b))))
}

fn arithmetic(primitive: Primitive, operands: &[Term]) -> Result<Ratio, Failure> {
    let (identity, operate): (Ratio, fn(&Ratio, &Ratio) -> _) = match primitive {
        Primitive::Add => (0.into(), Ratio::plus),
        Primitive::Subtract => (0.into(), Ratio::minus),
        Primitive::Multiply => (1.into(), Ratio::times),
        _ => (1.into(), Ratio::over),
    };
    let mut numbers = numbers(primitive, operands)?;
    let first = if numbers.len() > 1 { numbers.remove(0).clone() } else { identity };
    if primitive == Primitive::Divide && numbers.iter().any(|divisor| divisor.is_zero()) {
        return Err(Failure::Error("/: division by zero".to_owned()));
    }
    Ok(numbers.into_iter().try_fold(first, |result, n| operate(&result, n))?)
}
