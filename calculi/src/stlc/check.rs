//! Type inference by unification. Types that contain themselves are sought once, at the end: an
//! occurs check at each step would take quadratic time.

use super::{E, T, Term, Type};
use crate::derivation::Derivation;
use crate::terms::scope::Scope;
use crate::terms::tree::deeper;
use crate::{Checked, unless_errors};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

/// The most general type of a closed term.
pub fn check(term: &Term, derivation: &mut Derivation) -> Checked<Type> {
    let mut whole = Inference::of(term, usize::MAX);
    let errors = std::mem::take(&mut whole.errors);
    // One solution, so that the result's variables are named from 'a.
    let mut solution = Solution::default();
    let result = solution.resolve(&mut whole.classes, whole.found[0]);
    if derivation.is_recording() && errors.is_empty() {
        Deriver::new(whole, solution, derivation).derive(term);
    } else if derivation.is_recording() {
        // A constraint that fails leaves the types half unified, so infer them again without it.
        let counts: Vec<usize> = (0..=whole.constraints).collect();
        let held = counts.partition_point(|&count| Inference::of(term, count).errors.is_empty());
        Deriver::new(Inference::of(term, held - 1), Solution::default(), derivation).derive(term);
    }
    unless_errors(errors, result)
}

/// A type that is being inferred, by its index in [`Classes`].
type Class = usize;

#[derive(Clone, Copy)]
enum Knowledge {
    Nothing,
    Int,
    Arrow(Class, Class),
    SameAs(Class),
}

/// A union-find forest of types.
#[derive(Default)]
struct Classes(Vec<Knowledge>);

impl Classes {
    fn add(&mut self, knowledge: Knowledge) -> Class {
        self.0.push(knowledge);
        self.0.len() - 1
    }

    fn find(&mut self, mut class: Class) -> Class {
        while let Knowledge::SameAs(parent) = self.0[class] {
            if let grandparent @ Knowledge::SameAs(_) = self.0[parent] {
                self.0[class] = grandparent;
            }
            class = parent;
        }
        class
    }

    fn declared(&mut self, annotation: &Type) -> Class {
        let knowledge = match &**annotation {
            T::Arrow(from, to) => {
                deeper(|| Knowledge::Arrow(self.declared(from), self.declared(to)))
            }
            _ => Knowledge::Int,
        };
        self.add(knowledge)
    }

    /// Makes two types equal, or fails because one has `int` where the other has a function.
    fn unify(&mut self, a: Class, b: Class) -> bool {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            match (self.0[a], self.0[b]) {
                _ if a == b => {}
                (Knowledge::Nothing, _) | (Knowledge::Int, Knowledge::Int) => {
                    self.0[a] = Knowledge::SameAs(b);
                }
                (_, Knowledge::Nothing) => self.0[b] = Knowledge::SameAs(a),
                (Knowledge::Arrow(from_a, to_a), Knowledge::Arrow(from_b, to_b)) => {
                    self.0[a] = Knowledge::SameAs(b);
                    pending.extend([(to_a, to_b), (from_a, from_b)]);
                }
                _ => return false,
            }
        }
        true
    }
}

#[derive(Default)]
struct Inference {
    classes: Classes,
    scope: Scope<Class>,
    /// The type of each subterm, outermost and leftmost first.
    found: Vec<Class>,
    /// The place of each application, innermost first, and the type of its function.
    applications: Vec<(Span, Class)>,
    /// Each variable and each application is a constraint. Those from `limit` on are left out.
    constraints: usize,
    limit: usize,
    errors: Vec<Diagnostic>,
}

impl Inference {
    fn of(term: &Term, limit: usize) -> Self {
        let mut inference = Inference { limit, ..Inference::default() };
        inference.infer(term);
        let mut solution = Solution::default();
        for &(span, function) in &inference.applications {
            let found = solution.resolve(&mut inference.classes, function);
            if solution.circular && inference.errors.is_empty() {
                let error =
                    Diagnostic::error(span, "this term would need a type that contains itself");
                inference
                    .errors
                    .push(error.note(format!("the function would have the type {found}")));
            }
        }
        inference
    }

    fn heeds_next_constraint(&mut self) -> bool {
        self.constraints += 1;
        self.constraints <= self.limit
    }
    fn infer(&mut self, term: &Term) -> Class {
        let position = self.found.len();
        self.found.push(0);
        self.found[position] = deeper(|| match &**term {
            E::Const(_) => self.classes.add(Knowledge::Int),
            E::Var(x) => {
                if self.heeds_next_constraint() && self.scope.get(x).is_none() {
                    self.errors.push(self.scope.unbound(x, term.span()));
                }
                self.scope.get(x).copied().unwrap_or_else(|| self.classes.add(Knowledge::Nothing))
            }
            E::Lambda(x, annotation, e) => {
                let parameter = match annotation {
                    Some(annotation) => self.classes.declared(annotation),
                    None => self.classes.add(Knowledge::Nothing),
                };
                self.scope.push(x, parameter);
                let body = self.infer(e);
                self.scope.pop();
                self.classes.add(Knowledge::Arrow(parameter, body))
            }
            E::App(e1, e2) => {
                let (function, argument) = (self.infer(e1), self.infer(e2));
                let [parameter, result] = [Knowledge::Nothing; 2].map(|new| self.classes.add(new));
                let arrow = self.classes.add(Knowledge::Arrow(parameter, result));
                if !self.heeds_next_constraint() {
                    return result;
                } else if !self.classes.unify(arrow, function) {
                    let message = "expected a function, but this has the type int";
                    self.errors.push(Diagnostic::error(e1.span(), message));
                } else if !self.classes.unify(parameter, argument) {
                    let message = "this argument does not have the type that the function takes";
                    let error =
                        Diagnostic::error(e2.span(), message).label(e1.span(), "the function");
                    self.errors.push(error.note("one has int where the other has a function type"));
                }
                self.applications.push((term.span(), function));
                result
            }
        });
        self.found[position]
    }
}

/// The types that classes stand for, once all is unified.
#[derive(Default)]
struct Solution {
    /// `None` while the class is being resolved.
    types: FxHashMap<Class, Option<Type>>,
    variables: usize,
    circular: bool,
}

impl Solution {
    fn resolve(&mut self, classes: &mut Classes, class: Class) -> Type {
        let class = classes.find(class);
        if let Some(known) = self.types.get(&class) {
            self.circular |= known.is_none();
            return known.clone().unwrap_or_else(|| T::Itself.into());
        }
        self.types.insert(class, None);
        let resolved = Type::from(match classes.0[class] {
            Knowledge::Int => T::Int,
            Knowledge::Arrow(from, to) => {
                deeper(|| T::Arrow(self.resolve(classes, from), self.resolve(classes, to)))
            }
            Knowledge::Nothing | Knowledge::SameAs(_) => {
                self.variables += 1;
                T::Var(self.variables - 1)
            }
        });
        self.types.insert(class, Some(resolved.clone()));
        resolved
    }
}

/// Records `Γ ⊢ e : τ`, as far as the first constraint that the inference left out.
struct Deriver<'a> {
    inference: Inference,
    solution: Solution,
    scope: Scope<Type>,
    /// How many subterms have been entered, and how many constraints passed.
    visited: usize,
    constraints: usize,
    derivation: &'a mut Derivation,
}

impl<'a> Deriver<'a> {
    fn new(inference: Inference, solution: Solution, derivation: &'a mut Derivation) -> Self {
        let scope = Scope::default();
        Deriver { inference, solution, scope, visited: 0, constraints: 0, derivation }
    }

    fn derive(&mut self, term: &Term) -> Type {
        let class = self.inference.found[self.visited];
        let found = self.solution.resolve(&mut self.inference.classes, class);
        self.visited += 1;
        let premises = self.derivation.begin();
        let rule = deeper(|| match (&**term, &*found) {
            (E::Const(_), _) => "T-CONST",
            (E::Var(x), _) => {
                self.constraint(|| format!("{x} ∈ dom(Γ)"));
                "T-VAR"
            }
            (E::Lambda(x, _, e), T::Arrow(parameter, _)) => {
                self.scope.push(x, parameter.clone());
                self.derive(e);
                self.scope.pop();
                "T-ABS"
            }
            (E::Lambda(..), _) => unreachable!("a function has an arrow type"),
            (E::App(e1, e2), _) => {
                let (function, argument) = (self.derive(e1), self.derive(e2));
                let needed = Type::from(T::Arrow(argument, found.clone()));
                self.constraint(|| format!("{function} = {needed}"));
                "T-APP"
            }
        });
        let subject = || format!("{} ⊢ {term}", self.scope.show(|out, t| _ = out.tree(t)));
        self.derivation.conclude_typing(premises, rule, subject, &found);
        found
    }

    fn constraint(&mut self, text: impl FnOnce() -> String) {
        if self.constraints == self.inference.limit {
            self.derivation.fail(text);
        }
        self.constraints += 1;
    }
}
