//! Well-typed programs, under every combination of the options.

use crate::random::Random;
use junco_calculi::ml::{T, Type, is_subtype};

struct Generator {
    random: Random,
    scope: Vec<(&'static str, Type)>,
    has_threads: bool,
    assignments_have_values: bool,
}

/// The subtyping rules that random programs seldom need.
const SUBTYPING: &str = "#lang ml
loc l = 0;
let r : ref {a : int, b : bool} = ref {b = true, a = 1} in
let f : {a : int, b : bool} -> proc = fn x : {a : int} => l := #a x in f !r";

pub fn program(seed: u64) -> String {
    if seed == 0 {
        return SUBTYPING.to_owned();
    }
    let mut random = Random(seed);
    let strategy = random.pick(&["cbv", "cbv", "cbn"]);
    let order = random.pick(&["left", "left", "right", "any"]);
    let assign = random.pick(&["skip", "skip", "value"]);
    let scope =
        [("l", T::Int), ("m", T::Int), ("b", T::Bool)].map(|(l, t)| (l, T::Ref(t.into()).into()));
    let (has_threads, assignments_have_values) = (random.one_in(2), assign == "value");
    let mut generator =
        Generator { random, scope: scope.into(), has_threads, assignments_have_values };
    let wanted = if has_threads { T::Proc.into() } else { generator.any_type(2) };
    format!(
        "#lang ml strategy={strategy} order={order} assign={assign}\n\
         loc l = 0; loc m = 5; loc b = true; loc fuel = 2;\n{}",
        generator.term(&wanted, 4)
    )
}

fn record<const N: usize>(fields: [(&str, Type); N]) -> Type {
    T::Record(fields.into_iter().map(|(label, t)| (label.into(), t)).collect()).into()
}

impl Generator {
    fn any_type(&mut self, depth: usize) -> Type {
        let choice = self.random.below(if depth == 0 { 4 } else { 11 });
        let mut part = || self.any_type(depth - 1);
        Type::from(match choice {
            0 | 1 => T::Int,
            2 => T::Bool,
            3 => T::Unit,
            4 => T::Arrow(part(), part()),
            5 => T::Sum(part(), part()),
            6 => T::Product(part(), part()),
            7 => T::Ref(part()),
            10 => T::Arrow(record([("a", part())]), part()),
            8 => return record([("a", part())]),
            _ => return record([("c", part()), ("a", part())]),
        })
    }

    /// A subtype: records gain a field, functions need fewer, and references change their order.
    fn narrower(&mut self, t: &Type) -> Type {
        Type::from(match &**t {
            T::Arrow(from, to) if matches!(**from, T::Record(_)) => {
                T::Arrow(record([]), self.narrower(to))
            }
            T::Arrow(from, to) => T::Arrow(from.clone(), self.narrower(to)),
            T::Sum(a, b) => T::Sum(self.narrower(a), self.narrower(b)),
            T::Product(a, b) => T::Product(self.narrower(a), self.narrower(b)),
            T::Ref(content) if let T::Record(fields) = &**content => T::Ref(
                T::Record(fields.iter().cloned().collect::<Vec<_>>().into_iter().rev().collect())
                    .into(),
            ),
            T::Record(fields) => {
                let mut fields: Vec<_> =
                    fields.iter().map(|(l, t)| (l.clone(), self.narrower(t))).collect();
                if fields.iter().all(|(label, _)| &**label != "z") && self.random.one_in(2) {
                    fields.insert(self.random.below(fields.len() + 1), ("z".into(), T::Int.into()));
                }
                T::Record(fields.into_iter().collect())
            }
            _ => return t.clone(),
        })
    }

    /// `x : T`, and a term in the scope of `x`.
    fn under(&mut self, declared: &Type, wanted: &Type, depth: usize) -> (String, String) {
        let x = self.random.pick(&["x", "y", "m", "value"]);
        self.scope.push((x, declared.clone()));
        let body = self.term(wanted, depth);
        self.scope.pop();
        (format!("{x} : {declared}"), body)
    }

    fn of(&mut self, wanted: T, depth: usize) -> String {
        self.term(&wanted.into(), depth)
    }

    /// A term, in parentheses if it needs them, whose type is a subtype of `wanted`.
    fn term(&mut self, wanted: &Type, depth: usize) -> String {
        let wanted = &self.narrower(wanted);
        if depth == 0 || self.random.one_in(6) {
            let variable = self.random.variable(&self.scope, |t| is_subtype(t, wanted));
            return variable.map_or_else(|| self.introduction(wanted, 0), str::to_owned);
        }
        let is_effect = matches!(**wanted, T::Unit | T::Proc);
        if self.random.one_in(if is_effect { 5 } else { 2 }) {
            return format!("({})", self.elimination(wanted, depth - 1));
        }
        self.introduction(wanted, depth)
    }

    fn elimination(&mut self, wanted: &Type, depth: usize) -> String {
        let other = self.any_type(1);
        match self.random.below(10) {
            0 => format!(
                "if {} then {} else {}",
                self.of(T::Bool, depth),
                self.term(wanted, depth),
                self.term(wanted, depth)
            ),
            1 => format!("{}; {}", self.of(T::Unit, depth), self.term(wanted, depth)),
            2 => {
                let first = if self.has_threads { T::Proc.into() } else { other };
                format!("do {} return {}", self.term(&first, depth), self.term(wanted, depth))
            }
            3 => format!(
                "{} {}",
                self.of(T::Arrow(other.clone(), wanted.clone()), depth),
                self.term(&other, depth)
            ),
            4 | 5 => {
                let (value, (x, body)) =
                    (self.term(&other, depth), self.under(&other, wanted, depth));
                format!("let {x} = {value} in {body}")
            }
            6 if self.random.one_in(3) => {
                format!("let inferred = {} in inferred", self.term(wanted, depth))
            }
            6 => format!("#a {}", self.term(&record([("a", wanted.clone())]), depth)),
            7 if self.random.one_in(2) => {
                format!("#1 {}", self.of(T::Product(wanted.clone(), other), depth))
            }
            7 => format!("#2 {}", self.of(T::Product(other, wanted.clone()), depth)),
            8 => {
                let sum = self.of(T::Sum(other.clone(), T::Int.into()), depth);
                let ((x, left), (y, right)) =
                    (self.under(&other, wanted, depth), self.under(&T::Int.into(), wanted, depth));
                format!("case {sum} of inl ({x}) => {left} | inr ({y}) => {right}")
            }
            _ => format!("!{}", self.of(T::Ref(wanted.clone()), depth)),
        }
    }

    fn introduction(&mut self, wanted: &Type, depth: usize) -> String {
        let next = depth.saturating_sub(1);
        let text = match &**wanted {
            T::Int | T::Bool if self.random.one_in(3) => {
                format!("!{}", self.of(T::Ref(wanted.clone()), 0))
            }
            T::Int if depth == 0 => self.random.integer().to_owned(),
            T::Int if self.random.one_in(5) => self.recursion(next),
            T::Int => format!(
                "{} {} {}",
                self.of(T::Int, next),
                self.random.pick(&["+", "-", "*"]),
                self.of(T::Int, next)
            ),
            T::Bool if depth == 0 => self.random.pick(&["true", "true", "false"]).to_owned(),
            T::Bool if self.random.one_in(2) => {
                format!("{} >= {}", self.of(T::Int, next), self.of(T::Int, next))
            }
            T::Bool => format!(
                "{} {} {}",
                self.of(T::Bool, next),
                self.random.pick(&["and", "or"]),
                self.of(T::Bool, next)
            ),
            T::Proc if depth > 0 && self.has_threads => {
                let operator = self.random.pick(&["||", "||", "||", ";"]);
                format!("{} {operator} {}", self.of(T::Proc, next), self.of(T::Unit, next))
            }
            T::Unit | T::Proc | T::Unknown => self.effect(depth),
            T::Arrow(from, to) => {
                let (x, body) = self.under(from, to, next);
                format!("fn {x} => {body}")
            }
            T::Sum(left, _) if self.random.one_in(2) => {
                format!("inl {} : {wanted}", self.term(left, next))
            }
            T::Sum(_, right) => format!("inr {} : {wanted}", self.term(right, next)),
            T::Product(a, b) => format!("{}, {}", self.term(a, next), self.term(b, next)),
            T::Ref(t) if matches!(**t, T::Int | T::Bool) => format!("ref {}", self.term(t, next)),
            T::Ref(t) => format!("let exact : {t} = {} in ref exact", self.term(t, next)),
            T::Record(fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|(l, t)| format!("{l} = {}", self.term(t, next))).collect();
                return format!("{{{}}}", fields.join(", "));
            }
        };
        format!("({text})")
    }

    fn recursion(&mut self, depth: usize) -> String {
        let (step, base) = (self.of(T::Int, depth), self.of(T::Int, depth));
        let before = self.random.pick(&["", "skip; "]);
        format!(
            "fix.({before}fn f : int -> int => fn n : int => if n >= 1 then {step} + f (n - 1) else {base}) 2"
        )
    }

    fn effect(&mut self, depth: usize) -> String {
        let next = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 3 } else { 8 }) {
            0 if depth == 0 => "skip".to_owned(),
            3 => format!("while !fuel >= 1 do (fuel := !fuel - 1; {})", self.of(T::Unit, next)),
            4 | 5 => {
                format!("await {} protect {} end", self.of(T::Bool, next), self.of(T::Unit, next))
            }
            6 | 7 if self.has_threads => {
                format!("{} (+) {}", self.of(T::Unit, next), self.of(T::Unit, next))
            }
            _ => {
                let content = self.any_type(0);
                let text = format!(
                    "{} := {}",
                    self.of(T::Ref(content.clone()), next.min(1)),
                    self.term(&content, next)
                );
                if self.assignments_have_values { text + "; skip" } else { text }
            }
        }
    }
}
