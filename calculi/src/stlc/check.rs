//! Type inference by unification. Types that contain themselves are sought once, at the end: an
//! occurs check at each step would take quadratic time.

use super::{E, T, Term, Type};
use crate::derivation::Derivation;
use crate::scope::Scope;
use crate::tree::deeper;
use crate::{Checked, unless_errors};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

/// The most general type of a closed term.
pub fn check(term: &Term, derivation: &mut Derivation) -> Checked<Type> {
    let mut inference = Inference::default();
    let result = inference.infer(term);
    let mut solution = Solution::default();
    for &(span, function) in &inference.applications {
        let found = solution.resolve(&mut inference.classes, function);
        if solution.circular && inference.errors.is_empty() {
            let error = Diagnostic::error(span, "this term would need a type that contains itself");
            inference.errors.push(error.note(format!("the function would have the type {found}")));
        }
    }
    // A new solution, so that the result's variables are named from 'a.
    let mut solution = Solution::default();
    let result = solution.resolve(&mut inference.classes, result);
    if derivation.is_recording() && inference.errors.is_empty() {
        let types = inference.found.iter();
        let mut types = types.map(|&found| solution.resolve(&mut inference.classes, found));
        derive(term, &mut Scope::default(), &mut types, derivation);
    }
    unless_errors(inference.errors, result)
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
    errors: Vec<Diagnostic>,
}

impl Inference {
    fn infer(&mut self, term: &Term) -> Class {
        let position = self.found.len();
        self.found.push(0);
        self.found[position] = deeper(|| match &**term {
            E::Const(_) => self.classes.add(Knowledge::Int),
            E::Var(x) => self.scope.get(x).copied().unwrap_or_else(|| {
                self.errors.push(self.scope.unbound(x, term.span()));
                self.classes.add(Knowledge::Nothing)
            }),
            E::Lambda(x, e) => {
                let parameter = self.classes.add(Knowledge::Nothing);
                self.scope.push(x, parameter);
                let body = self.infer(e);
                self.scope.pop();
                self.classes.add(Knowledge::Arrow(parameter, body))
            }
            E::App(e1, e2) => {
                let (function, argument) = (self.infer(e1), self.infer(e2));
                let [parameter, result] = [Knowledge::Nothing; 2].map(|new| self.classes.add(new));
                let arrow = self.classes.add(Knowledge::Arrow(parameter, result));
                if !self.classes.unify(arrow, function) {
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

/// Records `Γ ⊢ e : τ`, given the types of the subterms in the order of [`Inference::found`].
fn derive(
    term: &Term,
    scope: &mut Scope<Type>,
    types: &mut impl Iterator<Item = Type>,
    derivation: &mut Derivation,
) {
    let found = types.next().expect("every subterm has a type");
    let premises = derivation.begin();
    let rule = deeper(|| match (&**term, &*found) {
        (E::Const(_), _) => "T-CONST",
        (E::Var(_), _) => "T-VAR",
        (E::Lambda(x, e), T::Arrow(parameter, _)) => {
            scope.push(x, parameter.clone());
            derive(e, scope, types, derivation);
            scope.pop();
            "T-ABS"
        }
        (E::Lambda(..), _) => unreachable!("a function has an arrow type"),
        (E::App(e1, e2), _) => {
            derive(e1, scope, types, derivation);
            derive(e2, scope, types, derivation);
            "T-APP"
        }
    });
    let context = scope.show(|out, bound| _ = out.tree(bound));
    derivation.conclude(premises, rule, || format!("{context} ⊢ {term} : {found}"));
}
