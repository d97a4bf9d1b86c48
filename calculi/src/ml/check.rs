//! The typing rules. Each term gets its least type, and `sub` is used only where a rule needs more.

use super::subtype::{alike, derive, is_subtype, join};
use super::{Assign, Binder, E, Operator, Program, T, Term, Type};
use crate::derivation::{Derivation, Premises, Rule};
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
    assign: Assign,
    /// The types of the declared locations, by their positions.
    declared: FxHashMap<usize, Type>,
    /// The type of each `ref e`, and of the variable of each `let x = e`, by the place of the whole.
    inferred: FxHashMap<Span, Type>,
}

pub fn check(program: &Program, derivation: &mut Derivation) -> Checked<Typing> {
    Typing::new(program.options.assign).extended(program, &[], derivation)
}

impl Typing {
    pub(super) fn new(assign: Assign) -> Self {
        let (declared, inferred) = Default::default();
        Typing { result: T::Unknown.into(), assign, declared, inferred }
    }

    /// Checks a program that also sees the locations typed so far, and these variables.
    pub(super) fn extended(
        self,
        program: &Program,
        variables: &[(Name, Type)],
        derivation: &mut Derivation,
    ) -> Checked<Typing> {
        let mut checker = Checker::new(self);
        variables.iter().for_each(|(x, t)| checker.scope.push(x, t.clone()));
        for (location, value) in &program.locations {
            let found = Type::from(T::Ref(checker.infer(value)));
            checker.scope.push(&location.to_string().into(), found.clone());
            if let E::Loc(position, _) = **location {
                checker.typing.declared.insert(position, found);
            }
        }
        // A location's value has no place in the tree, unless that is where the error is.
        let is_well_stored = checker.errors.is_empty();
        let errors = std::mem::take(&mut checker.errors);
        std::mem::swap(&mut checker.derivation, derivation);
        if !is_well_stored {
            program.locations.iter().for_each(|(_, value)| _ = checker.infer(value));
            checker.errors = errors;
        }
        checker.typing.result = checker.infer(&program.body);
        std::mem::swap(&mut checker.derivation, derivation);
        unless_errors(checker.errors, checker.typing)
    }

    /// Checks a term that the program has become, with the types first inferred.
    pub fn recheck(&self, term: &Term) -> Checked<Type> {
        let mut checker = Checker::new(self.clone());
        let found = checker.infer(term);
        unless_errors(checker.errors, found)
    }
}

struct Checker {
    typing: Typing,
    scope: Scope<Type>,
    derivation: Derivation,
    errors: Vec<Diagnostic>,
}

impl Checker {
    fn new(typing: Typing) -> Self {
        Checker {
            typing,
            scope: Scope::default(),
            derivation: Derivation::default(),
            errors: vec![],
        }
    }

    fn conclude(&mut self, premises: Premises, rule: Rule, term: &Term, found: &Type) {
        let subject = || format!("{} ⊢ {term}", self.scope.show(|out, t| _ = out.tree(t)));
        self.derivation.conclude_typing(premises, rule, subject, found);
    }

    /// `Γ ⊢ e : T`, for the least `T`.
    fn infer(&mut self, term: &Term) -> Type {
        let premises = self.derivation.begin();
        let (rule, found) = deeper(|| self.apply_rule(term));
        self.conclude(premises, rule, term, &found);
        found
    }

    fn apply_rule(&mut self, term: &Term) -> (Rule, Type) {
        match &**term {
            E::Int(_) => ("int", T::Int.into()),
            E::Bool(_) => ("bool", T::Bool.into()),
            E::Skip => ("skip", T::Unit.into()),
            E::Var(x) => match self.scope.get(x) {
                Some(declared) => ("var", declared.clone()),
                None => ("var", self.fail(self.scope.unbound(x, term.span()))),
            },
            E::Loc(position, Some(_)) => ("loc", self.typing.declared[position].clone()),
            E::Loc(_, None) => ("loc", self.typing.inferred[&term.span()].clone()),
            E::Op(operator, e1, e2) => self.operator(*operator, e1, e2),
            E::If(e, e1, e2) => {
                self.expect(e, &T::Bool.into());
                ("if", self.branches(term, [(e1, None), (e2, None)]))
            }
            E::Seq(e1, e2) => self.sequence(e1, e2),
            E::While(e1, e2) => {
                self.expect(e1, &T::Bool.into());
                self.discarded(e2);
                ("while", T::Unit.into())
            }
            E::Do(e1, e2) => {
                self.infer(e1);
                ("do", self.infer(e2))
            }
            E::Ref(e) => ("ref", self.reference(term.span(), e)),
            E::Deref(e) => ("deref", self.content(e)),
            E::Assign(e1, e2) => {
                let content = self.content(e1);
                self.expect(e2, &content);
                match self.typing.assign {
                    Assign::Skip => ("assign", T::Unit.into()),
                    Assign::Value => ("assignb", content),
                }
            }
            E::Fn(x) => ("fn", T::Arrow(x.declared.clone(), self.body(x)).into()),
            E::App(e1, e2) => {
                let function = self.infer(e1);
                let T::Arrow(parameter, result) = &*function else {
                    let unknown = self.mismatch(e1, "a function", &function);
                    self.infer(e2);
                    return ("app", unknown);
                };
                self.expect(e2, parameter);
                ("app", result.clone())
            }
            E::Let(e, x) if x.is_annotated() => {
                self.expect(e, &x.declared);
                ("let", self.body(x))
            }
            E::Let(e, x) => {
                let declared = self.as_first_inferred(term.span(), e);
                ("let", self.body(&Binder { declared, ..x.clone() }))
            }
            E::Fix(e) => ("T-fix", self.fixed_point(e)),
            E::Record(fields) => {
                let fields = fields.iter().map(|(label, e)| (label.clone(), self.infer(e)));
                ("record", T::Record(fields.collect()).into())
            }
            E::Field(label, e) => {
                let record = self.infer(e);
                let field = if let T::Record(fields) = &*record { fields.get(label) } else { None };
                let missing = || self.mismatch(e, &format!("a record with `{label}`"), &record);
                ("recordproj", field.cloned().unwrap_or_else(missing))
            }
            E::Pair(e1, e2) => ("pair", T::Product(self.infer(e1), self.infer(e2)).into()),
            E::Project(side, e) => match (side.pick("proj1", "proj2"), self.infer(e)) {
                (rule, ref pair) if let T::Product(t1, t2) = &**pair => {
                    (rule, side.pick(t1, t2).clone())
                }
                (rule, other) => (rule, self.mismatch(e, "a pair", &other)),
            },
            E::Inject(side, e, sum) => {
                let T::Sum(t1, t2) = &**sum else {
                    let error = Diagnostic::error(sum.span(), format!("{sum} is not a sum type"));
                    return (
                        "inl",
                        self.fail(error.help("give the whole sum, such as `int + bool`")),
                    );
                };
                self.expect(e, side.pick(t1, t2));
                (side.pick("inl", "inr"), sum.clone())
            }
            E::Case(e, x, y) => {
                self.expect(e, &T::Sum(x.declared.clone(), y.declared.clone()).into());
                ("case", self.branches(term, [(&x.body, Some(x)), (&y.body, Some(y))]))
            }
            E::Par(e1, e2) => {
                [e1, e2].into_iter().for_each(|thread| self.thread(thread));
                ("T-par", T::Proc.into())
            }
            E::Choice(e1, e2) => {
                [e1, e2].into_iter().for_each(|side| self.discarded(side));
                ("T-choice", T::Unit.into())
            }
            E::Await(e1, e2) => {
                self.expect(e1, &T::Bool.into());
                self.discarded(e2);
                ("T-await", T::Unit.into())
            }
        }
    }

    fn operator(&mut self, operator: Operator, e1: &Term, e2: &Term) -> (Rule, Type) {
        let (rule, takes, gives) = match operator {
            Operator::Add => ("op +", T::Int, T::Int),
            Operator::Subtract => ("op -", T::Int, T::Int),
            Operator::Multiply => ("op *", T::Int, T::Int),
            Operator::AtLeast => ("op ≥", T::Int, T::Bool),
            Operator::And => ("op and", T::Bool, T::Bool),
            Operator::Or => ("op or", T::Bool, T::Bool),
        };
        let takes = takes.into();
        self.expect(e1, &takes);
        self.expect(e2, &takes);
        (rule, gives.into())
    }

    fn sequence(&mut self, e1: &Term, e2: &Term) -> (Rule, Type) {
        let first = self.infer(e1);
        match (&*first, self.typing.assign) {
            (_, Assign::Value) => ("seqb", self.infer(e2)),
            (T::Proc, Assign::Skip) => {
                let second = self.derivation.begin();
                let found = self.infer(e2);
                if let Err(error) = self.subsume(second, e2, &found, &first) {
                    self.fail(
                        error.help("to go on to a value after threads, write `do … return …`"),
                    );
                }
                ("T-sq2", first)
            }
            (other, Assign::Skip) => {
                if !matches!(other, T::Unit) {
                    self.mismatch(e1, "unit before `;`", &first);
                }
                ("seq", self.infer(e2))
            }
        }
    }

    /// A term whose value is thrown away. Unless assignments have values, it must be a unit.
    fn discarded(&mut self, term: &Term) {
        match self.typing.assign {
            Assign::Skip => self.expect(term, &T::Unit.into()),
            Assign::Value => _ = self.infer(term),
        }
    }

    fn thread(&mut self, term: &Term) {
        let found = self.infer(term);
        if self.typing.assign == Assign::Skip && !matches!(*found, T::Unit | T::Proc) {
            self.mismatch(term, "a thread, of type unit or proc", &found);
        }
    }

    fn body(&mut self, x: &Binder) -> Type {
        self.scope.push(&x.name, x.declared.clone());
        let found = self.infer(&x.body);
        self.scope.pop();
        found
    }

    /// The join of the arms of an `if` or a `case`, each perhaps in the scope of a variable.
    fn branches(&mut self, whole: &Term, arms: [(&Term, Option<&Binder>); 2]) -> Type {
        let [t1, t2] =
            arms.map(|(arm, x)| if let Some(x) = x { self.body(x) } else { self.infer(arm) });
        let Some(joined) = join(&t1, &t2) else {
            let error = Diagnostic::error(whole.span(), "these branches have no common type");
            let error = error.label(arms[0].0.span(), t1.to_string());
            return self.fail(error.label(arms[1].0.span(), t2.to_string()));
        };
        // `sub` goes on each arm's derivation, so they are put back one at a time.
        let second = self.derivation.set_aside();
        let first = self.derivation.set_aside();
        for (((arm, x), found), waiting) in arms.into_iter().zip([t1, t2]).zip([first, second]) {
            let premises = self.derivation.begin();
            self.derivation.restore(waiting);
            x.inspect(|x| self.scope.push(&x.name, x.declared.clone()));
            self.derive_sub(premises, arm, &found, &joined);
            x.inspect(|_| self.scope.pop());
        }
        joined
    }

    fn reference(&mut self, span: Span, e: &Term) -> Type {
        if let Some(first) = self.typing.inferred.get(&span).cloned()
            && let T::Ref(content) = &*first
        {
            self.expect(e, content);
            return first;
        }
        let found = Type::from(T::Ref(self.infer(e)));
        self.typing.inferred.insert(span, found.clone());
        found
    }

    /// The type of `e`. A step may make it smaller, so a later check holds it to the first.
    fn as_first_inferred(&mut self, span: Span, e: &Term) -> Type {
        if let Some(first) = self.typing.inferred.get(&span).cloned() {
            self.expect(e, &first);
            return first;
        }
        let found = self.infer(e);
        self.typing.inferred.insert(span, found.clone());
        found
    }

    fn content(&mut self, reference: &Term) -> Type {
        let found = self.infer(reference);
        let T::Ref(content) = &*found else {
            return self.mismatch(reference, "a reference", &found);
        };
        content.clone()
    }

    fn fixed_point(&mut self, e: &Term) -> Type {
        let premises = self.derivation.begin();
        let found = self.infer(e);
        let result = match &*found {
            T::Arrow(from, to) if matches!(**to, T::Arrow(..)) && is_subtype(to, from) => to,
            T::Arrow(_, to) if matches!(**to, T::Unknown) => return to.clone(),
            _ => return self.mismatch(e, "a type of the form (A -> B) -> (A -> B)", &found),
        };
        self.derive_sub(premises, e, &found, &T::Arrow(result.clone(), result.clone()).into());
        result.clone()
    }

    /// `Γ ⊢ e : T`, for a given `T`.
    fn expect(&mut self, term: &Term, wanted: &Type) {
        let premises = self.derivation.begin();
        let found = self.infer(term);
        if let Err(error) = self.subsume(premises, term, &found, wanted) {
            self.fail(error);
        }
    }

    fn subsume(
        &mut self,
        from: Premises,
        term: &Term,
        found: &Type,
        wanted: &Type,
    ) -> Result<(), Diagnostic> {
        if is_subtype(found, wanted) {
            self.derive_sub(from, term, found, wanted);
            return Ok(());
        }
        let context = || self.scope.show(|out, t| _ = out.tree(t));
        self.derivation.fail(|| format!("{} ⊬ {term} : {wanted}", context()));
        let message = format!("expected {wanted}, but this has the type {found}");
        let error = Diagnostic::error(term.span(), message);
        Err(match (&**found, &**wanted) {
            (T::Ref(_), T::Ref(_)) => {
                error.note("references can be assigned, so `ref T` is invariant")
            }
            _ => error,
        })
    }

    /// Extends the derivation of `term : found` by the rule `sub`, if the types differ.
    fn derive_sub(&mut self, from: Premises, term: &Term, found: &Type, wanted: &Type) {
        if self.derivation.is_recording() && !alike(found, wanted) {
            derive(found, wanted, &mut self.derivation);
            self.conclude(from, "sub", term, wanted);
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
