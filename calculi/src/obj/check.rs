//! The typing and subtyping rules.

use super::{E, Operator, T, Term, Type};
use crate::derivation::{Derivation, Rule};
use crate::terms::scope::Scope;
use crate::terms::tree::deeper;
use crate::{Checked, unless_errors};
use junco_syntax::Name;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub struct Typing {
    pub result: Type,
    /// The types of variables, objects and `if` expressions, by their places.
    inferred: FxHashMap<Span, Type>,
}

pub fn check(program: &Term, derivation: &mut Derivation) -> Checked<Typing> {
    check_with(program, FxHashMap::default(), Wanted::Effect, derivation)
}

impl Typing {
    /// Checks a state that the program has reached, with the types first inferred.
    pub fn recheck(&self, state: &Term) -> Checked<Type> {
        Ok(check_with(state, self.inferred.clone(), Wanted::Effect, &mut Derivation::default())?
            .result)
    }

    pub(super) fn empty() -> Self {
        Typing { result: T::Top.into(), inferred: FxHashMap::default() }
    }

    /// Checks statements that use the store typed so far. The result is that of the last.
    pub(super) fn extended(&self, list: &Term) -> Checked<Typing> {
        check_with(list, self.inferred.clone(), Wanted::Result, &mut Derivation::default())
    }
}

fn check_with(
    program: &Term,
    inferred: FxHashMap<Span, Type>,
    wanted: Wanted,
    derivation: &mut Derivation,
) -> Checked<Typing> {
    let mut checker = Checker { scope: Scope::default(), inferred, derivation, errors: Vec::new() };
    let result = checker.list(program, wanted);
    unless_errors(checker.errors, Typing { result, inferred: checker.inferred })
}

/// `T₁ <: T₂`. What it records is a derivation only if that holds.
fn subtype(t1: &Type, t2: &Type, derivation: &mut Derivation) -> bool {
    let premises = derivation.begin();
    let (rule, holds) = deeper(|| match (&**t1, &**t2) {
        _ if t1 == t2 => ("S-Refl", true),
        (_, T::Top | T::Unknown) | (T::Unknown, _) => ("S-Top", true),
        (T::Arrow(from1, to1), T::Arrow(from2, to2)) => {
            ("S-Fun", subtype(from2, from1, derivation) && subtype(to1, to2, derivation))
        }
        (T::Object(has), T::Object(needs)) => {
            ("S-Object", needs.iter().all(|(i, t)| has.get(i) == Some(t)))
        }
        _ => ("", false),
    });
    derivation.conclude(premises, rule, || format!("{t1} <: {t2}"));
    holds
}

fn is_subtype(t1: &Type, t2: &Type) -> bool {
    subtype(t1, t2, &mut Derivation::default())
}

/// What a list of statements is run for.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Effect,
    Result,
}

struct Checker<'a> {
    scope: Scope<Type>,
    inferred: FxHashMap<Span, Type>,
    derivation: &'a mut Derivation,
    errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    /// Concludes `Γ ⊢ term : T` by the rule that `apply` chooses.
    fn judge(&mut self, term: &Term, apply: impl FnOnce(&mut Self) -> (Rule, Type)) -> Type {
        let premises = self.derivation.begin();
        let (rule, found) = deeper(|| apply(self));
        let subject = || format!("{} ⊢ {term}", self.scope.show(|out, t| _ = out.tree(t)));
        self.derivation.conclude_typing(premises, rule, subject, &found);
        found
    }

    fn list(&mut self, list: &Term, wanted: Wanted) -> Type {
        self.judge(list, |this| {
            let E::Cons(s, rest) = &**list else { return ("T-Empty", T::Top.into()) };
            if wanted == Wanted::Result && s.is_expression() && matches!(**rest, E::Empty) {
                return ("T-Result", this.expression(s));
            }
            let rule = this.statement(s);
            let found = this.list(rest, wanted);
            if let E::Declare(..) = **s {
                this.scope.pop();
            }
            (rule, found)
        })
    }

    /// Derives the premises about `s` in the rule for `s; L`, and names that rule.
    fn statement(&mut self, s: &Term) -> Rule {
        match &**s {
            E::Declare(i, e) => {
                let found = self.expression(e);
                let declared = self.first_inferred(s.span(), found);
                self.derivation.condition(|| format!("{i} ∉ Γ"));
                self.scope.push(i, declared);
                "T-Declare"
            }
            E::Assign(i, e) => {
                let declared = self.expression(i);
                self.expect(e, &declared);
                "T-Assign"
            }
            E::SetField(e1, i, e2) => {
                let field = self.field(e1, i, s.span());
                self.expect(e2, &field);
                "T-SetField"
            }
            E::Block(list) => {
                self.list(list, Wanted::Effect);
                "T-Block"
            }
            E::While(e, list) => {
                self.expect(e, &T::Boolean.into());
                self.list(list, Wanted::Effect);
                "T-While"
            }
            E::IfBlock(e, list1, list2) => {
                self.expect(e, &T::Boolean.into());
                self.list(list1, Wanted::Effect);
                self.list(list2, Wanted::Effect);
                "T-If"
            }
            _ => {
                self.expression(s);
                "T-Expr"
            }
        }
    }

    fn expression(&mut self, term: &Term) -> Type {
        self.judge(term, |this| this.apply_rule(term))
    }

    fn apply_rule(&mut self, term: &Term) -> (Rule, Type) {
        match &**term {
            E::Num(_) => ("T-Num", T::Number.into()),
            E::Bool(_) => ("T-Bool", T::Boolean.into()),
            E::Var(i) => match self.scope.get(i) {
                Some(declared) => {
                    self.derivation.condition(|| format!("Γ({i}) = {declared}"));
                    ("T-Var", declared.clone())
                }
                None => ("T-Var", self.fail(self.scope.unbound(i, term.span()))),
            },
            E::Paren(e) => ("T-Paren", self.expression(e)),
            E::Binary(operator, e1, e2) => {
                self.expect(e1, &T::Number.into());
                self.expect(e2, &T::Number.into());
                match operator {
                    Operator::Add => ("T-Add", T::Number.into()),
                    Operator::Subtract => ("T-Sub", T::Number.into()),
                    Operator::Multiply => ("T-Mul", T::Number.into()),
                    Operator::AtLeast => ("T-Geq", T::Boolean.into()),
                }
            }
            E::Fun(i, parameter, body) => {
                self.scope.push(i, parameter.clone());
                let result = self.list(body, Wanted::Result);
                self.scope.pop();
                ("T-Fun", T::Arrow(parameter.clone(), result).into())
            }
            E::Call(e1, e2) => {
                let function = self.expression(e1);
                let T::Arrow(parameter, result) = &*function else {
                    let unknown = self.mismatch(e1, "a function", &function);
                    self.expression(e2);
                    return ("T-Call", unknown);
                };
                self.expect(e2, parameter);
                ("T-Call", result.clone())
            }
            E::Field(e, i) => ("T-Field", self.field(e, i, term.span())),
            E::Object(members) => ("T-Object", self.object(term.span(), members)),
            E::If(e, e1, e2) => {
                self.expect(e, &T::Boolean.into());
                self.branches(term.span(), e1, e2)
            }
            E::Cell(..) | E::Label(_) => ("T-Store", self.inferred[&term.span()].clone()),
            E::Body(list) => ("T-Body", self.list(list, Wanted::Result)),
            E::Skip => ("T-Skip", T::Top.into()),
            _ => unreachable!("a statement is never an operand"),
        }
    }

    fn object(&mut self, span: Span, members: &[(Name, Term)]) -> Type {
        if let Some(first) = self.inferred.get(&span).cloned()
            && let T::Object(fields) = &*first
        {
            members.iter().zip(fields.iter()).for_each(|((_, e), (_, t))| self.expect(e, t));
            return first;
        }
        let fields = members.iter().map(|(i, e)| (i.clone(), self.expression(e))).collect();
        self.first_inferred(span, T::Object(fields).into())
    }

    fn branches(&mut self, span: Span, e1: &Term, e2: &Term) -> (Rule, Type) {
        if let Some(first) = self.inferred.get(&span).cloned() {
            [e1, e2].into_iter().for_each(|branch| self.expect(branch, &first));
            return ("T-Cond1", first);
        }
        let (t1, t2) = (self.expression(e1), self.expression(e2));
        let (rule, lower, upper) =
            if is_subtype(&t1, &t2) { ("T-Cond1", &t1, &t2) } else { ("T-Cond2", &t2, &t1) };
        if self.require_subtype(lower, upper) {
            return (rule, self.first_inferred(span, upper.clone()));
        }
        let error = Diagnostic::error(span, "neither branch's type is a subtype of the other's");
        (rule, self.fail(error.label(e1.span(), t1.to_string()).label(e2.span(), t2.to_string())))
    }

    /// The type of what stands at `span`: `found`, unless an earlier check gave it a supertype.
    fn first_inferred(&mut self, span: Span, found: Type) -> Type {
        let first = self.inferred.entry(span).or_insert_with(|| found.clone()).clone();
        if first.address() == found.address() || is_subtype(&found, &first) {
            return first;
        }
        self.fail(Diagnostic::error(span, format!("the type {first} has become {found}")))
    }

    fn field(&mut self, object: &Term, label: &str, span: Span) -> Type {
        let found = self.expression(object);
        let T::Object(fields) = &*found else { return self.mismatch(object, "an object", &found) };
        fields.get(label).cloned().unwrap_or_else(|| {
            self.fail(Diagnostic::error(span, format!("the type {found} has no field `{label}`")))
        })
    }

    fn require_subtype(&mut self, lower: &Type, upper: &Type) -> bool {
        let holds = is_subtype(lower, upper);
        if !holds {
            self.derivation.fail(|| format!("{lower} <: {upper}"));
        } else if self.derivation.is_recording() {
            subtype(lower, upper, self.derivation);
        }
        holds
    }

    fn expect(&mut self, term: &Term, wanted: &Type) {
        let found = self.expression(term);
        if found != *wanted && !self.require_subtype(&found, wanted) {
            let message = format!("expected {wanted}, but this has the type {found}");
            let mut error = Diagnostic::error(term.span(), message);
            if let (T::Object(has), T::Object(needs)) = (&*found, &**wanted) {
                error = error.note(match needs.labels().find(|i| has.get(i).is_none()) {
                    Some(missing) => format!("it has no field `{missing}`"),
                    None => "fields can be assigned, so their types must be the same".to_owned(),
                });
            }
            self.fail(error);
        }
    }

    fn mismatch(&mut self, term: &Term, wanted: &str, found: &Type) -> Type {
        if let T::Unknown = **found {
            return found.clone();
        }
        let message = format!("expected {wanted}, but this has the type {found}");
        self.fail(Diagnostic::error(term.span(), message))
    }

    fn fail(&mut self, error: Diagnostic) -> Type {
        self.derivation.fail(|| error.message.clone());
        self.errors.push(error);
        T::Unknown.into()
    }
}
